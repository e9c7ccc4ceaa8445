"""A linkage solved in terms, so that one formula of it serves every design and every input."""

import re
from collections.abc import Hashable, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from psalm.algebra.reals import TINY, Floats, Real
from psalm.algebra.terms import Derivatives, Term, leaf, varies
from psalm.algebra.vectors import Vector
from psalm.kinematics.design import Design
from psalm.kinematics.placing import local_points
from psalm.kinematics.plan import Plan, make_plan
from psalm.kinematics.solver import Branch, Registers, drives_at
from psalm.measures.regions import greatest_distance
from psalm.spec.document import Place
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage

BRANCH = leaf("branch", varies=True)
"""1, or -1 where a motion has passed through a dead point onto the first loop's other closure."""
REGULAR = leaf("regular", varies=True)
"""1, or NaN at a singular position, where the joints' forces have no value."""
SMOOTH = leaf("smooth", varies=True)
"""The same for rates and efforts, which do have a value at a change point that the linkage goes straight through."""
GRAIN, SIDE = leaf("grain"), leaf("side")
"""The share of the motion between a kernel's samples, and 1, 0 or -1 for a ramp outside, across or inside an edge."""

_RAMP = 4
"""Samples across a ramp."""


class Model:
    """A free dimension is the leaf "slot", and a loop's closure the leaf "closure". A "guess" says which assembly
    of a higher group is meant. Each named motion has an `input` of its own.

    `values` takes the place of the dimensions, and `rates` that of the input's speed and acceleration. Unless it
    is `followed`, the guesses are those where it is drawn, for a kernel that does its own following.
    """

    def __init__(
        self,
        spec: Spec,
        linkage: Linkage,
        plan: Plan,
        values: Sequence[Real] = (),
        rates: tuple[Real, Real] | None = None,
        followed: bool = True,
    ) -> None:
        self.spec, self.linkage, self.plan, self.followed = spec, linkage, plan, followed
        self.values: list[Real] = list(values) or spec.dimensions.worked_out(
            leaf("slot", index) if slot.written.free else slot.written.value
            for index, slot in enumerate(spec.dimensions.slots)
        )
        branch = 1 if spec.motion else BRANCH
        self.closures: list[Real] = [leaf("closure", loop) * (1 if loop else branch) for loop in range(plan.loops)]
        self.rates = rates or (self._speed(), spec.drive.acceleration)
        self.input = leaf("input", spec.motion, varies=True)
        self._along = Derivatives(self.input, spec.drive.rate_unit)
        self._others: dict[str | None, Model] = {spec.motion: self}
        self.is_backwards = False

    @classmethod
    def of(cls, design: Design, rates: tuple[float, float] | None = None) -> "Model":
        """For this design alone, with numbers for its dimensions."""
        return cls(design.spec, design.linkage, design.plan, design.values.tolist(), rates)

    def during(self, motion: str | None) -> "Model":
        if motion not in self._others:
            linkage = self.linkage.during(spec := self.spec.during(motion))
            self._others[motion] = Model(
                spec, linkage, make_plan(linkage, len(self.values)), self.values, None, self.followed
            )
        return self._others[motion]

    def running(self, pace: float, keeps_acceleration: bool = True) -> "Model":
        """The same linkage with its speed times `pace`, which is below 0 for the way back."""
        _ = self.registers
        other, (speed, acceleration) = copy(self), self.rates
        other.rates, other.is_backwards = (
            (speed * pace, acceleration * keeps_acceleration),
            self.is_backwards != (pace < 0),
        )
        other._others = {self.spec.motion: other}
        return other

    @cached_property
    def sample(self) -> tuple[Design, Floats] | None:
        """A design of this linkage with some inputs at which it is clear of locking, if one is easily found."""
        for design in Design.samples(self.spec, self.linkage):
            inputs = np.linspace(self.spec.drive.start, self.spec.drive.stop, 47)[1:-1]
            state = design.at(inputs)
            clearness = np.where(state.assembled, state.own_margins.min(axis=0, initial=1), 0)
            if clearness.max() > 1e-6:
                return design, inputs[clearness > clearness.max() / 10]
        return None

    def dimension(self, place: Place, plain: object) -> Real:
        """What stands at a place that may hold either a plain number or a dimension."""
        index = self.spec.dimensions.index.get(place)
        return plain if index is None else self.values[index]

    @cached_property
    def ends(self) -> tuple[Real, Real]:
        """Of the input's range."""
        drive = self.spec.drive
        start = self.dimension((*self.spec.range_place, "from"), drive.start)
        is_turn = self.spec.input.end is None and not drive.listed
        return start, start + (drive.stop - drive.start) if is_turn else self.dimension(
            (*self.spec.range_place, "to"), drive.stop
        )

    def _speed(self) -> Real:
        start, stop = self.ends
        given = self.spec.input.given_speed
        return np.where(stop >= start, given, -abs(given)) if isinstance(stop - start, Term) else self.spec.drive.speed

    @property
    def forwards(self) -> Real:
        """1 or -1: how the input changes as the spec runs it, even at a speed of 0."""
        return np.where(self.ends[1] >= self.ends[0], -1.0 if self.spec.input.given_speed < 0 else 1.0, -1.0) + 0.0

    @property
    def way(self) -> Real:
        return self.forwards * (-1 if self.is_backwards else 1)

    def gate(self, margin: Real) -> Real:
        """1 where the margin is not below 0, and 0 elsewhere.

        A kernel cannot see a step move, so it gets a ramp as steep as its samples can follow.
        """
        if self.followed or not varies(margin):
            return np.where(margin >= 0, 1.0, 0.0) + 0.0
        width = abs(self.ends[1] - self.ends[0]) * (GRAIN * (_RAMP / self.spec.drive.rate_unit))
        share = np.minimum(np.maximum(margin / (abs(self.slope(margin)) * width + TINY) + (1 + SIDE) / 2, 0.0), 1.0)
        return share * share * (3 - 2 * share)

    @cached_property
    def drives(self) -> dict[str, Real]:
        return drives_at(self.spec, self.values, self.input)

    @cached_property
    def registers(self) -> Registers:
        return Registers(self.plan, self.values, Branch(self.closures, self._guesses()), self.drives)

    def _guesses(self) -> dict[Hashable, list[Real]]:
        return {
            one.key: [
                leaf("guess", self.spec.motion, one.key, rank, varies=True) for rank in range(one.system.unknowns)
            ]
            for one in self.plan.roots
            if self.followed or isinstance(one.key, int)
        }

    def point(self, name: str) -> Vector:
        return self._vector(self.plan.points[name])

    def axis(self, link: str) -> Vector:
        """The cosine and sine of a link's angle."""
        return self._vector(self.plan.axes[link])

    def _vector(self, register: int) -> Vector:
        return Vector(self.registers.x[register], self.registers.y[register])

    def angle(self, link: str) -> Real:
        """In degrees, from -180 to 180."""
        return self.axis(link).angle

    @cached_property
    def local(self) -> dict[str, dict[str, Vector]]:
        """Each link's points in its own axes. They hold whether or not the loops close."""
        return {link: local_points(self.linkage, link, self.values) for link in self.linkage.links}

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
        return self._along(number).first * SMOOTH if varies(number) else 0.0

    def velocity(self, number: Real) -> Real:
        return self.slope(number) * self.rates[0]

    def acceleration(self, number: Real) -> Real:
        jet, (speed, acceleration) = self._along(number), self.rates
        return (jet.second * (speed * speed) + jet.first * acceleration) * SMOOTH

    def turning(self, link: str) -> Real:
        """The slope of a link's angle, in radians."""
        return self.axis(link).cross(Vector(*map(self.slope, self.axis(link))))

    def omega(self, link: str) -> Real:
        return self.axis(link).cross(Vector(*map(self.velocity, self.axis(link))))

    def alpha(self, link: str) -> Real:
        return self.axis(link).cross(Vector(*map(self.acceleration, self.axis(link))))
