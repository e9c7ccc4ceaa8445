"""Inverse dynamics: the forces that give a linkage its motion, from the equilibrium of every link. No friction."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.algebra.terms import Term
from psalm.algebra.vectors import Vector
from psalm.measures.bodies import bodies, metres
from psalm.measures.model import REGULAR, Model
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Slide
from psalm.topology.names import masses_of

_Equation = dict[Any, Real]
"""The coefficient of each unknown, and under None the constant. They sum to 0."""


class Action(NamedTuple):
    """A force on a link in newtons, where it acts in the spec's units, and a couple in newton-metres."""

    link: str
    force: Vector = Vector()
    at: Vector = Vector()
    couple: Real = 0.0


def check_loaded(spec: Spec) -> None:
    if not spec.masses and not spec.loads.model_fields_set:
        mend = "Add masses: {coupler: {mass: 0.8, centre: [60, 5], inertia: 1200}}, or loads."
        raise spec.error((), "the spec has no masses and no loads, so there are no forces", mend)
    if spec.masses and not spec.drive.has_speed:
        mend = f"Add one to 'input', as in speed: {'50 mm/s' if spec.drive.straight else '240 rpm'}. 0 gives statics."
        raise spec.error(("input",), "the masses need the input's speed", mend)


class Equilibrium:
    """Newtons and newton-metres. The shaking force and moment are those of inertia alone, about the input pivot."""

    def __init__(self, model: Model) -> None:
        self.model, self.metres, self.bodies = model, metres(model.spec), bodies(model)

    def _origin(self, link: str) -> Vector:
        return self.model.point(self.model.linkage.links[link][0])

    def _centre(self, link: str) -> Vector:
        return self._origin(link) + (self.bodies[link].centre * (1 / self.metres)).turned(self.model.axis(link))

    @cached_property
    def _inertia(self) -> list[Action]:
        model, actions = self.model, []
        for link, (mass, _, inertia) in self.bodies.items():
            if link in masses_of(model.spec, model.linkage):
                force = Vector(*map(model.acceleration, self._centre(link))) * (-mass * self.metres)
                actions.append(Action(link, force, self._centre(link), -inertia * model.alpha(link)))
        return actions

    def point_loads(self) -> Iterator[tuple[str, str, Vector]]:
        """Each force and each end of a spring: the link that takes it, the point, and the force."""
        model, loads, carriers = self.model, self.model.spec.loads, self.model.linkage.points
        for force in loads.forces:
            yield force.link or carriers[force.point][0], force.point, Vector(force.x, force.y)
        for index, spring in enumerate(loads.springs):
            stiffness, free_length = (
                model.dimension(("loads", "springs", index, key), getattr(spring, key))
                for key in ("stiffness", "free_length")
            )
            stretch = model.point(spring.between[1]) - model.point(spring.between[0])
            pull = stretch * (stiffness * (1 - (np.divide(free_length, abs(stretch)) if free_length != 0 else 0)))
            first, second = spring.links or (carriers[point][0] for point in spring.between)
            yield first, spring.between[0], pull
            yield second, spring.between[1], -pull

    @cached_property
    def _loads(self) -> list[Action]:
        model, loads = self.model, self.model.spec.loads
        actions = [
            Action(link, Vector(*loads.gravity) * body.mass, self._centre(link), loads.torques.get(link, 0.0))
            for link, body in self.bodies.items()
        ]
        actions += [Action(link, force, model.point(point)) for link, point, force in self.point_loads()]
        for index, torsion in enumerate(loads.torsion_springs):
            stiffness = model.dimension(("loads", "torsion_springs", index, "stiffness"), torsion.stiffness)
            twist = model.angle(torsion.link) - torsion.free_angle
            actions.append(Action(torsion.link, couple=-stiffness * (twist - 360 * np.floor(twist / 360 + 0.5))))
        return actions

    def _unknowns(self) -> Iterator[tuple[Any, Action, str]]:
        """What a unit of each unknown does to one link, and the link that takes its reaction."""
        model, linkage = self.model, self.model.linkage
        for pin, (first, *others) in linkage.pins.items():
            for link in others:
                for axis, way in enumerate((Vector(1.0, 0.0), Vector(0.0, 1.0))):
                    yield (pin, link, axis), Action(link, way, model.point(pin)), first
        for slide in linkage.slides:
            normal = Action(slide.link, model.axis(slide.link).normal, model.point(slide.origin))
            yield (slide, "normal"), normal, slide.guide
            yield (slide, "couple"), Action(slide.link, couple=1.0), slide.guide
        driver = linkage.driver
        if isinstance(driver, Slide):
            outwards = model.axis(driver.link) * (1 if driver.origin == driver.ends[1] else -1)
            yield "effort", Action(driver.link, outwards, model.point(driver.origin)), driver.guide
        else:
            yield "effort", Action(driver.link, couple=1.0), FRAME

    def _moment(self, action: Action, about: Vector) -> Real:
        return (action.at - about).cross(action.force) * self.metres + action.couple

    @cached_property
    def _solved(self) -> dict[Any, Real]:
        """From the last dyad back to the input, each group of links takes the forces of those that hang on it."""
        linkage = self.model.linkage
        acting: dict[str, list[tuple[Any, Action]]] = {link: [] for link in linkage.links}
        for action in (*self._inertia, *self._loads):
            acting[action.link].append((None, action))
        for unknown, action, other in self._unknowns():
            acting[action.link].append((unknown, action))
            acting[other].append((unknown, Action(other, -action.force, action.at, -action.couple)))
        groups = [[arc.link for arc in dyad.arcs] for dyad in linkage.dyads]
        groups = (
            [[*groups[0], linkage.driver.link], *groups[1:]] if linkage.cylinder else [[linkage.driver.link], *groups]
        )
        solved: dict[Any, Real] = {}
        for group in reversed(groups):
            by_link = [self._equations(link, acting[link], solved) for link in group]
            solved |= _solve([rows[kind] for kind in range(3) for rows in by_link])
        return {unknown: value * REGULAR for unknown, value in solved.items()}

    def _equations(self, link: str, acting: Iterable[tuple[Any, Action]], solved: dict[Any, Real]) -> list[_Equation]:
        rows: list[_Equation] = [{None: 0.0}, {None: 0.0}, {None: 0.0}]
        for unknown, action in acting:
            key, size = (None, solved[unknown]) if unknown in solved else (unknown, 1.0)
            for row, effect in zip(rows, (*action.force, self._moment(action, self._origin(link))), strict=True):
                row[key] = row.get(key, 0.0) + size * effect
        return rows

    @property
    def effort(self) -> Real:
        """The torque on the crank, anticlockwise, or the force along a driven slide."""
        return self._solved["effort"]

    @cached_property
    def pins(self) -> dict[str, dict[str, Vector]]:
        """The force of each pin on each of its links."""
        pins = {}
        for pin, (first, *others) in self.model.linkage.pins.items():
            on_others = {link: Vector(self._solved[pin, link, 0], self._solved[pin, link, 1]) for link in others}
            pins[pin] = {first: -sum(on_others.values(), Vector())} | on_others
        return pins

    @property
    def slides(self) -> dict[str, tuple[Real, Real]]:
        """The guide's force on each sliding link, along the slide's normal at that link's origin, and its couple."""
        return {
            one.name: (self._solved[one, "normal"], self._solved[one, "couple"]) for one in self.model.linkage.slides
        }

    @property
    def shaking_force(self) -> Vector:
        return sum((action.force for action in self._inertia), Vector())

    @property
    def shaking_moment(self) -> Real:
        pivot = self.model.point(self.model.linkage.input_pivot)
        return sum((self._moment(action, pivot) for action in self._inertia), 0.0)

    @property
    def frame_force(self) -> Vector:
        return sum((action.force for action in self._loads), self.shaking_force)


def _solve(equations: list[_Equation]) -> dict[Any, Real]:
    """Terms cannot be pivoted by size. But most unknowns have a coefficient of ±1, and that leaves at most two."""
    rows, eliminated = list(equations), []
    while pivot := next(_unit_pivots(rows), None):
        row, unknown = rows.pop(pivot[0]), pivot[1]
        sign = row.pop(unknown)
        for other in rows:
            factor = other.pop(unknown, 0.0) * sign
            other |= {key: other.get(key, 0.0) - factor * coefficient for key, coefficient in row.items()}
        eliminated.append((unknown, sign, row))
    left = list(dict.fromkeys(key for row in rows for key in row if key is not None))
    solved: dict[Any, Real] = {None: 1.0}
    if left:
        # Cramer's rule. A single equation is made up to two with one that says nothing.
        first, second = [*([row.get(key, 0.0) for key in (*left, "", None)] for row in rows), [0.0, 1.0, 0.0]][:2]
        determinant = first[0] * second[1] - first[1] * second[0]
        inverse = determinant / np.maximum(determinant * determinant, TINY)
        crossed = first[1] * second[-1] - first[-1] * second[1], first[-1] * second[0] - first[0] * second[-1]
        solved |= {unknown: product * inverse for unknown, product in zip(left, crossed, strict=False)}
    for unknown, sign, row in reversed(eliminated):
        solved[unknown] = -sign * sum(coefficient * solved[key] for key, coefficient in row.items())
    return {unknown: value for unknown, value in solved.items() if unknown is not None}


def _unit_pivots(rows: list[_Equation]) -> Iterator[tuple[int, Any]]:
    for index, row in enumerate(rows):
        for unknown, coefficient in row.items():
            if unknown is not None and not isinstance(coefficient, Term) and abs(coefficient) == 1:
                yield index, unknown
