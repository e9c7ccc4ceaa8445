"""Springs, gas springs and dampers: how long each is, how far it may go, and its force."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.vectors import Vector
from psalm.measures.model import Model
from psalm.spec.document import Place
from psalm.spec.loads import Damper, GasSpring, Spring, Strut, TorsionSpring

_AT_REST = 1e-9
_MOST_TWIST = 179.0
"""Just short of half a turn, where a torsion spring's torque flips."""


class Stroke(NamedTuple):
    """A strut's length or a torsion spring's twist, with the least and the greatest that it can have, if any."""

    name: str
    place: Place
    length: Real
    shortest: Real | None
    longest: Real | None
    is_twist: bool = False

    @property
    def overruns(self) -> dict[str, Real]:
        """How far it is past each end that it has."""
        ends = {"shortest": (self.shortest, -1), "longest": (self.longest, 1)}
        return {name: way * (self.length - end) for name, (end, way) in ends.items() if end is not None}


def sense(rate: Real) -> Real:
    """1 or -1, and 0 where there is no motion but that of rounding."""
    return rate / np.sqrt(rate * rate + _AT_REST**2)


def folded(degrees: Real, cycle: float = 360) -> Real:
    """To within half a cycle of 0."""
    return degrees - cycle * np.floor(degrees / cycle + 0.5)


def span(model: Model, strut: Strut) -> Vector:
    return model.point(strut.between[1]) - model.point(strut.between[0])


def _numbers(model: Model, place: Place, load: object, *keys: str) -> list[Real]:
    return [model.dimension((*place, key), getattr(load, key)) for key in keys]


def strokes(model: Model) -> Iterator[Stroke]:
    for name, place, strut in model.spec.loads.struts:
        if isinstance(strut, GasSpring):
            extended, stroke = _numbers(model, place, strut, "extended", "stroke")
            ends = [extended - stroke, extended]
        else:
            ends = _numbers(model, place, strut, "shortest", "longest")
        yield Stroke(name, place, abs(span(model, strut)), *ends)
    for name, place, spring in (one for one in model.spec.loads.each() if isinstance(one[2], TorsionSpring)):
        yield Stroke(name, place, abs(twist(model, place, spring)), None, _MOST_TWIST, is_twist=True)


def strut_force(model: Model, place: Place, strut: Spring | GasSpring | Damper, rubbing: int) -> Real:
    """Of one strut: a spring's pull, or the push of a gas spring or a damper."""
    length = abs(span(model, strut))
    if isinstance(strut, Damper):
        return -_numbers(model, place, strut, "damping")[0] * model.velocity(length)
    if isinstance(strut, Spring):
        stiffness, free_length, preload = _numbers(model, place, strut, "stiffness", "free_length", "preload")
        pull = preload + stiffness * (length - free_length)
        if not strut.slack:
            return pull
        return np.maximum(pull, 0.0) * (model.gate(length - free_length) if preload != 0 else 1.0)
    force, extended, stroke, progression, friction = _numbers(
        model, place, strut, "force", "extended", "stroke", "progression", "friction"
    )
    # Past its stroke the force stays as it is, so that a search can find its way back.
    share = np.minimum(np.maximum((extended - length) / stroke, 0.0), 1.0)
    return force * (1 + (progression - 1) * share) - friction * rubbing * model.way * sense(model.slope(length))


def twist(model: Model, place: Place, spring: TorsionSpring) -> Real:
    """Degrees from the free angle."""
    turn = model.axis(spring.link).seen_from(model.axis(spring.against)).angle
    return folded(turn - _numbers(model, place, spring, "free_angle")[0])


def torsion(model: Model, place: Place, spring: TorsionSpring) -> Real:
    stiffness, preload = _numbers(model, place, spring, "stiffness", "preload")
    return preload - stiffness * twist(model, place, spring)
