"""Coulomb friction in pins and slides, made linear in the joints' forces by taking their directions as known.

Solving again with the new directions is Newton's method, and is the classic construction with friction circles.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.vectors import Vector
from psalm.measures.bodies import metres
from psalm.measures.loading import Action
from psalm.measures.model import Model
from psalm.measures.springs import sense
from psalm.spec.model import Spec
from psalm.topology.names import friction_of

Solution = Mapping[Any, Real]


class Contact(NamedTuple):
    """Where a link rubs on another. `drag` is what a newton of its load does to the link.

    The load is the size of its two `unknowns`, or for a slide the greater of the first and of the second times `lever`.
    """

    unknowns: tuple[Any, Any]
    drag: Action
    other: str
    lever: float | None = None

    def shares(self, solution: Solution) -> Vector:
        """The load for a unit of each unknown, while they keep the directions that they have in a solution."""
        first, second = (solution[unknown] for unknown in self.unknowns)
        if self.lever is None:
            return Vector(first, second).unit
        is_flat = np.where(abs(first) >= abs(second) * self.lever, 1.0, 0.0) if self.lever else 1.0
        return Vector(_sign(first) * is_flat, _sign(second) * (1 - is_flat) * self.lever)

    def load(self, solution: Solution, directions: Solution) -> Real:
        return self.shares(directions).dot(Vector(*(solution[unknown] for unknown in self.unknowns)))

    def actions(self, solution: Solution) -> Iterator[tuple[Any, Action]]:
        link, force, at, couple = self.drag
        for unknown, share in zip(self.unknowns, self.shares(solution), strict=True):
            yield from ((unknown, one) for one in Action(link, force * share, at, couple * share).against(self.other))


def has_friction(spec: Spec) -> bool:
    return bool(spec.friction or any(one.friction for one in spec.loads.gas_springs))


def _sign(number: Real) -> Real:
    return np.where(number >= 0, 1.0, -1.0)


def contacts(model: Model, hubs: Mapping[str, str], way: Real) -> Iterator[Contact]:
    """Each pin is fixed in its hub, and its other links turn on it. The input moves this `way`."""
    (pins, slides), scale = friction_of(model.spec, model.linkage), metres(model.spec)
    for pin, given in pins.items():
        radius = (given.coefficient or 0) * (given.diameter or 0) / 2 * scale
        for link in (link for link in model.linkage.pins[pin] if link != hubs[pin]):
            turn = way * sense(model.turning(link) - model.turning(hubs[pin]))
            unknowns = ("pin", pin, link, 0), ("pin", pin, link, 1)
            yield Contact(unknowns, Action(link, couple=-radius * turn), hubs[pin])
    for slide, given in slides.items():
        origin, axis = model.point(slide.origin), model.axis(slide.link)
        move = way * sense(model.slope((origin - model.point(slide.guide_point)).dot(axis)))
        drag = Action(slide.link, axis * (-(given.coefficient or 0) * move), origin)
        # A couple that tips the bearing loads its two ends, on opposite sides.
        lever = 2 / (given.length * scale) if given.length else 0.0
        yield Contact((("slide", slide.name, "normal"), ("slide", slide.name, "couple")), drag, slide.guide, lever)
