"""What acts on the links besides their joints and drives: inertia, weight and the spec's loads."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term
from psalm.algebra.vectors import Vector
from psalm.measures import springs
from psalm.measures.bodies import bodies, metres
from psalm.measures.model import Model
from psalm.spec.actuators import INPUT
from psalm.spec.document import Place
from psalm.spec.fields import Kind
from psalm.spec.formula import Expression, Formula, parts_of
from psalm.spec.loads import WAYS, Force, Hand, Load, LoadTable, Payload, Spring, Strut, Torque, TorsionSpring
from psalm.spec.model import Spec
from psalm.topology.names import masses_of

Read = Callable[[Place, Formula, Expression, Kind], Real]
"""Gives the value of a part of a load's formula, which must be of this kind."""

_RATES = ("vx", "vy", "omega", "velocity", "speed", "ax", "ay", "alpha", "acceleration")
_MOST_CORNERS = 24


class Action(NamedTuple):
    """A force on a link in newtons, where it acts in the spec's units, and a couple in newton-metres."""

    link: str
    force: Vector = Vector()
    at: Vector = Vector()
    couple: Real = 0.0

    def against(self, other: str) -> list["Action"]:
        """With its reaction."""
        return [self, Action(other, -self.force, self.at, -self.couple)]


def needing_rates(spec: Spec) -> list[Place]:
    """The places of the loads' formulas that depend on the speed."""
    return [
        place
        for place, formula, _ in spec.loads.formulas
        if any(part.operands and part.word in _RATES for part in parts_of([formula], spec.measures))
    ]


def check_loaded(spec: Spec) -> None:
    loads, drive = spec.loads, spec.drive
    if not spec.masses and not loads.model_fields_set - {"hand"}:
        mend = "Add masses: {coupler: {mass: 0.8, centre: [60, 5], inertia: 1200}}, or loads."
        raise spec.error((), "the spec has no masses and no loads, so there are no forces", mend)
    rates = needing_rates(spec)
    needs = {"masses": spec.masses, "payloads": loads.payloads, "dampers": loads.dampers, "loads' formulas": rates}
    for name in (name for name, given in needs.items() if given and not drive.has_speed):
        example = "50 mm/s" if drive.straight else "240 rpm"
        mend = f"Add one to '{spec.running}', as in speed: {example}. 0 gives statics."
        whose = "the input's speed" if spec.running == INPUT else f"the speed of {spec.running}"
        raise spec.error(spec.range_place, f"the {name} need {whose}", mend)
    for place in (place for place in rates if place[-1] == "when" and not drive.speed):
        mend = "For one stroke, write 'rising(P.y)' or 'falling(P.y)', which need no speed."
        raise spec.error(place, "this condition is on a rate, and the speed is 0", mend)


class Loading:
    def __init__(self, model: Model, read: Read) -> None:
        self.model, self._read, self._loads = model, read, list(model.spec.loads.each())

    def origin(self, link: str) -> Vector:
        return self.model.point(self.model.linkage.links[link][0])

    def taker(self, point: str, link: str | None) -> str:
        return link or self.model.linkage.points[point][0]

    @cached_property
    def _masses(self) -> list[tuple[str, Vector, Real, Real]]:
        """Each one's link, centre, kilograms and inertia."""
        model, scale, given = self.model, metres(self.model.spec), masses_of(self.model.spec, self.model.linkage)
        found = [
            (link, self.origin(link) + (centre * (1 / scale)).turned(model.axis(link)), mass, inertia)
            for link, (mass, centre, inertia) in bodies(model).items()
            if link in given
        ]
        for _, place, load in self._loads:
            if isinstance(load, Payload):
                mass, carried = model.dimension((*place, "mass"), load.mass), self.switches[place]
                link, at = self.taker(load.point, load.link), model.point(load.point)
                found.append((link, at, mass * carried, load.inertia * scale**2 * carried))
        return found

    @cached_property
    def inertia(self) -> list[Action]:
        model, scale = self.model, metres(self.model.spec)
        return [
            Action(link, Vector(*map(model.acceleration, at)) * (-mass * scale), at, -inertia * model.alpha(link))
            for link, at, mass, inertia in self._masses
        ]

    @property
    def kinetic_energy(self) -> Real:
        """In joules."""
        model, scale, energy = self.model, metres(self.model.spec), 0.0
        for link, at, mass, inertia in self._masses:
            velocity = Vector(*map(model.velocity, at)) * scale
            energy = energy + (mass * velocity.dot(velocity) + inertia * model.omega(link) ** 2) / 2
        return energy

    def actions(self, rubbing: int) -> list[Action]:
        """All but inertia."""
        model, gravity = self.model, Vector(*self.model.spec.loads.gravity)
        actions = [Action(link, gravity * mass, at) for link, at, mass, _ in self._masses]
        actions += [Action(link, force, model.point(point)) for link, point, force in self.point_loads(rubbing)]
        return actions + list(self.couples())

    def couples(self) -> Iterator[Action]:
        for _, place, load in self._loads:
            if isinstance(load, TorsionSpring):
                couple = load.count * self.spring_force(place, load)
                yield from Action(load.link, couple=couple).against(load.against)
            elif place[1] == "torques":
                yield Action(str(place[-1]), couple=self.torque(place, load))

    def torque(self, place: Place, load: object) -> Real:
        if isinstance(load, Torque):
            return self._value((*place, "torque"), load.torque, "torque") * self.switches[place]
        return self._value(place, load, "torque")

    def force(self, place: Place, load: Force) -> Vector:
        force = Vector(*(self._value((*place, key), getattr(load, key), "force") for key in "xy"))
        return Vector(*(part * self.switches[place] for part in force.turned(self.axis(load))))

    def point_loads(self, rubbing: int = 0) -> Iterator[tuple[str, str, Vector]]:
        """Each force and each end of a strut: the link that takes it, the point, and the force."""
        for _, place, load in self._loads:
            if isinstance(load, Force):
                yield self.taker(load.point, load.link), load.point, self.force(place, load)
            elif isinstance(load, Strut):
                pull = load.count * self.spring_force(place, load, rubbing) * (1 if isinstance(load, Spring) else -1)
                force = springs.span(self.model, load).unit * pull
                for point, link, own in zip(load.between, load.links or (None, None), (force, -force), strict=True):
                    yield self.taker(point, link), point, own

    def axis(self, load: Force | Hand) -> Vector:
        if not load.axis:
            return Vector(1.0, 0.0)
        return (self.model.point(load.axis[1]) - self.model.point(load.axis[0])).unit

    def spring_force(self, place: Place, load: Load, rubbing: int = 1) -> Real:
        """Of one of its `count`. For a torsion spring it is the torque."""
        if isinstance(load, TorsionSpring):
            return springs.torsion(self.model, place, load) * self.switches[place]
        return springs.strut_force(self.model, place, load, rubbing) * self.switches[place]  # type: ignore[arg-type]

    @cached_property
    def switches(self) -> dict[Place, Real]:
        """For each load, 1 where it acts and 0 where it does not."""
        return {place: math.prod(gates, start=1.0) for place, gates in self._conditions.items()}

    @cached_property
    def _conditions(self) -> dict[Place, list[Real]]:
        return {
            place: [gate for formula in load.when for gate in self._gates((*place, "when"), formula)]
            for _, place, load in self._loads
            if isinstance(load, Load)
        }

    @property
    def edges(self) -> list[Real]:
        """Each passes between 0 and 1 where a load comes, goes or turns a corner, however brief that load is."""
        found = [gate for gates in self._conditions.values() for gate in gates]
        for _, place, table in (one for one in self.model.spec.loads.entries() if isinstance(one[2], LoadTable)):
            found += [self.model.gate(self.argument(place, table) - corner) for corner in _corners(table.table)]
        for _, place, band in (one for one in self._loads if isinstance(one[2], Spring) and one[2].slack):
            free_length = self.model.dimension((*place, "free_length"), band.free_length)
            found.append(self.model.gate(abs(springs.span(self.model, band)) - free_length))
        return found

    def _gates(self, place: Place, formula: Formula) -> list[Real]:
        if (first := formula.expressions[0]).word in WAYS:
            return [self._read(place, formula, first, "number")]
        margins = [self._read(place, formula, one, "number") for one in formula.expressions]
        is_window = len(margins) == 2 and formula.expressions[1].kind == first.kind
        if is_window and (cycle := self._cycle(first.operands[1])) < math.inf:
            # It holds in every cycle, and may cross 0° either as 350 to 370 or as 350 to 10.
            room = np.where(margins[0] + margins[1] >= -cycle / 2, 0.0, cycle) + margins[0] + margins[1]
            margins = [room / 2 - abs(springs.folded(margins[0] - room / 2, cycle))]
        return list(map(self.model.gate, margins))

    def _cycle(self, part: Expression) -> float:
        """The degrees after which a load that depends on this repeats, which are infinite if it never does.

        An input that runs through several periods tells them apart, as a four-stroke engine does.
        """
        if not _is_input(part):
            return 360 if part.kind != "name" and part.word == "angle" else math.inf
        spec = self.model.spec.during(None)
        travel = abs(spec.drive.stop - spec.drive.start)
        return spec.drive.period if travel <= spec.drive.period + 1e-9 else travel if spec.repeats else math.inf

    def _value(self, place: Place, written: object, kind: Kind) -> Real:
        if isinstance(written, Formula):
            return self._read(place, written, written.expressions[0], kind)
        if isinstance(written, LoadTable):
            return _interpolated(written.table, self.argument(place, written))
        return self.model.dimension(place, written)

    def argument(self, place: Place, table: LoadTable) -> Real:
        """The value at which a table is read."""
        part, (first, last) = table.against.expressions[0], (table.table[0][0], table.table[-1][0])
        value, middle = self._read((*place, "against"), table.against, part, table.written_in), (first + last) / 2
        if not abs(last - first) <= (cycle := self._cycle(part)) < math.inf:
            return value
        nearest = middle + springs.folded(value - middle, cycle)
        if not _is_input(part):
            return nearest
        # A table that lies within the input's range is read as it is written.
        ends = self.model.during(None).ends
        room = np.minimum(min(first, last) - np.minimum(*ends), np.maximum(*ends) - max(first, last))
        return np.where(room >= 0, value, nearest) + 0.0


def _is_input(part: Expression) -> bool:
    return part.kind == "name" and part.word == INPUT


def _corners(rows: tuple[tuple[float, float], ...]) -> list[float]:
    """The places of a table's steps and of its sharpest bends."""
    places, loads = np.array(rows).T
    slopes = np.diff(loads) / (np.abs(np.diff(places)) + 1e-12 * np.ptp(places))
    bends = np.abs(np.diff(slopes, prepend=0, append=0))
    return np.unique(places[np.argsort(-bends)[:_MOST_CORNERS]]).tolist()  # type: ignore[no-any-return]


def _interpolated(rows: tuple[tuple[float, float], ...], value: Real) -> Real:
    """It keeps its end values beyond the table. Two rows at one place make a step."""
    rows = rows if rows[-1][0] > rows[0][0] else rows[::-1]
    total: Real = rows[0][1]
    for (start, before), (stop, after) in pairwise(rows):
        if stop == start:
            total = total + np.where(value >= start, after - before, 0.0)
        elif after != before:
            total = total + (np.minimum(np.maximum(value, start), stop) - start) * ((after - before) / (stop - start))
    return total if isinstance(total, Term) else float(total)
