"""A linkage solved in terms, so that one formula of it serves every design and every input."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Derivatives, Term, leaf, varies
from psalm.algebra.vectors import Vector
from psalm.kinematics import solver
from psalm.kinematics.design import Design
from psalm.kinematics.plan import Plan
from psalm.measures.regions import greatest_distance
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage, Offset

INPUT = leaf("input", varies=True)
BRANCH = leaf("branch", varies=True)
"""1, or -1 where a motion has passed through a dead point onto the first loop's other closure."""
REGULAR = leaf("regular", varies=True)
"""1, or NaN at a dead point, where rates and forces have no value."""


class Model:
    """A free dimension is the leaf "slot", and a loop's closure the leaf "closure".

    `values` takes the place of the dimensions, and `rates` that of the input's speed and acceleration.
    """

    def __init__(
        self,
        spec: Spec,
        linkage: Linkage,
        plan: Plan,
        values: Sequence[Real] = (),
        rates: tuple[Real, Real] | None = None,
    ) -> None:
        self.spec, self.linkage, self.plan = spec, linkage, plan
        self.values: list[Real] = list(values) or spec.dimensions.worked_out(
            leaf("slot", index) if slot.written.free else slot.written.value
            for index, slot in enumerate(spec.dimensions.slots)
        )
        self.closures: list[Real] = [leaf("closure", loop) * (1 if loop else BRANCH) for loop in range(plan.loops)]
        self.rates = rates or (self._speed(), spec.drive.acceleration)
        self._along = Derivatives(INPUT, spec.drive.rate_unit)

    @classmethod
    def of(cls, design: Design, rates: tuple[float, float] | None = None) -> "Model":
        """For this design alone, with numbers for its dimensions."""
        return cls(design.spec, design.linkage, design.plan, design.values.tolist(), rates)

    def dimension(self, place: Place, plain: object) -> Real:
        """What stands at a place that may hold either a plain number or a dimension."""
        index = self.spec.dimensions.index.get(place)
        return plain if index is None else self.values[index]

    @cached_property
    def ends(self) -> tuple[Real, Real]:
        """Of the input's range."""
        drive = self.spec.drive
        start = self.dimension(("input", "from"), drive.start)
        is_turn = self.spec.input.end is None and not drive.listed
        return start, start + (drive.stop - drive.start) if is_turn else self.dimension(("input", "to"), drive.stop)

    def _speed(self) -> Real:
        start, stop = self.ends
        given = self.spec.input.given_speed
        return np.where(stop >= start, given, -abs(given)) if isinstance(stop - start, Term) else self.spec.drive.speed

    @cached_property
    def registers(self) -> solver.Registers:
        return solver.run(self.plan, self.values, self.closures, INPUT)

    def point(self, name: str) -> Vector:
        return self._vector(self.plan.points[name])

    def axis(self, link: str) -> Vector:
        """The cosine and sine of a link's angle."""
        return self._vector(self.plan.axes[link])

    def _vector(self, register: int) -> Vector:
        return Vector(self.registers.x[register], self.registers.y[register])

    def angle(self, link: str) -> Real:
        """In degrees, from -180 to 180."""
        cosine, sine = self.axis(link)
        return np.degrees(np.arctan2(sine, cosine))

    @cached_property
    def local(self) -> dict[str, dict[str, Vector]]:
        """Each link's points in its own axes. They hold whether or not the loops close."""
        linkage = self.linkage
        local = {link: {points[0]: Vector()} for link, points in linkage.links.items()}
        local[FRAME] = {point: self.point(point) for point in linkage.links[FRAME]}
        bars = [bar for dyad in linkage.dyads for bar in dyad.bars]
        for bar in [*bars, linkage.cylinder.barrel] if linkage.cylinder else bars:
            local[bar.link][bar.ends[1]] = Vector(self.values[bar.length], 0.0)
        for step in linkage.steps:
            if isinstance(step, Offset) and step.base and step.link != FRAME:
                first, second = (0.0 if slot is None else self.values[slot] for slot in step.slots)
                offset = Vector(*solver.offset(first, second, step.polar))
                local[step.link][step.point] = local[step.link][step.base] + offset * step.sign
        return local

    def own_points(self, link: str) -> list[str]:
        """A link's points, less any that PSALM added to mark the line of a slide."""
        sketch, points = self.spec.sketch, self.linkage.links[link]
        marks = {slide.guide_point for slide in self.linkage.slides} - self.linkage.pins.keys()
        # This is how `convert` names the points that it adds.
        own = [point for point in points if point not in marks or not re.fullmatch(r"S\d+", point)]
        return list(sketch.links[link]) if sketch else own if len(own) > 1 else list(points)

    @cached_property
    def link_lengths(self) -> dict[str, Real]:
        """The distance between its two farthest pins, for each link that has two."""
        pins = {link: [own[pin] for pin in own if pin in self.linkage.pins] for link, own in self.local.items()}
        return {link: greatest_distance(points) for link, points in pins.items() if len(points) > 1}

    def slope(self, number: Real) -> Real:
        """The change for a radian of a crank, or for a unit length of a slide."""
        return self._along(number).first * REGULAR if varies(number) else 0.0

    def velocity(self, number: Real) -> Real:
        return self.slope(number) * self.rates[0]

    def acceleration(self, number: Real) -> Real:
        jet, (speed, acceleration) = self._along(number), self.rates
        return (jet.second * (speed * speed) + jet.first * acceleration) * REGULAR

    def omega(self, link: str) -> Real:
        return self.axis(link).cross(Vector(*map(self.velocity, self.axis(link))))

    def alpha(self, link: str) -> Real:
        return self.axis(link).cross(Vector(*map(self.acceleration, self.axis(link))))
