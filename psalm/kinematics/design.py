"""A linkage with a number for every dimension, and its state at any input angles."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from psalm.algebra.jet import Jet, as_jet
from psalm.algebra.reals import Flags, Floats, Real
from psalm.kinematics import solver
from psalm.kinematics.plan import Plan, make_plan
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.builder import build_linkage
from psalm.topology.linkage import Dyad, Linkage, Slide


@dataclass(frozen=True, eq=False)
class Design:
    """`values` follows the spec's table of dimensions, and `closures` its loops."""

    spec: Spec
    linkage: Linkage
    plan: Plan
    values: Floats
    closures: tuple[int, ...]

    @classmethod
    def of(cls, spec: Spec) -> "Design":
        """The design that a spec states. Every dimension needs a value, and every closure a sign."""
        linkage = build_linkage(spec)
        values = spec.dimensions.values()
        return cls(spec, linkage, make_plan(linkage, len(values)), values, decided_closures(spec, linkage))

    def at(self, inputs: ArrayLike) -> "State":
        """Positions at the input angles, in degrees."""
        return State(self, np.atleast_1d(np.asarray(inputs, dtype=float)), list(self.values))

    def moving_at(self, inputs: ArrayLike) -> "State":
        """Positions as jets, with their derivatives per radian of a crank or per unit length of a slide."""
        return State(
            self, Jet(np.atleast_1d(np.asarray(inputs, dtype=float)), self.spec.drive.rate_unit), list(self.values)
        )

    @cached_property
    def _placed(self) -> solver.Registers:
        return solver.run(self.plan, list(self.values), self.closures, 0.0)

    def frame_point(self, name: str) -> tuple[float, float]:
        register = self.plan.points[name]
        return float(self._placed.x[register]), float(self._placed.y[register])

    @cached_property
    def scale(self) -> float:
        """A length typical of the linkage, whatever its origin: its longest arc or frame distance."""
        frame = np.array([self.frame_point(name) for name in self.linkage.links[FRAME]])
        dimensions, drive = self.spec.dimensions, self.spec.drive
        arcs = (
            abs(self.values[index])
            for place, index in dimensions.index.items()
            if place[0] == "loops" and dimensions.slots[index].kind == "length"
        )
        stroke = (abs(end) for end in (drive.start, drive.stop) if drive.straight)
        return float(max(np.ptp(frame, axis=0).max(), 0.0, *arcs, *stroke)) or 1.0

    @cached_property
    def tolerance(self) -> float:
        """How near to ±1 a transmission cosine counts as ±1. Far from the origin, rounding is coarser."""
        return 1e-12 + 2e-14 * float(np.hypot(*self.frame_point(self.linkage.input_pivot))) / self.scale


def decided_closures(spec: Spec, linkage: Linkage) -> tuple[int, ...]:
    for dyad in linkage.dyads:
        if dyad.closure is None:
            cause = f"loop {dyad.loop + 1} has 'closure: any', which only synthesis can decide"
            raise spec.error(("loops", dyad.loop, "closure"), cause, "Use 1 or -1, or run 'psalm synthesize' first.")
    return tuple(dyad.closure or 1 for dyad in linkage.dyads)


class State:
    """A design solved at some input angles. Anything that an open loop leaves undetermined is NaN.

    If `inputs` or any of `values` is a jet, the results are jets. Their derivatives are NaN at a singular position.
    """

    def __init__(self, design: Design, inputs: Real, values: Sequence[Real]) -> None:
        self.design = design
        self.inputs: Floats = as_jet(inputs).value
        self._jets = any(isinstance(number, Jet) for number in (inputs, *values))
        self._registers = solver.run(design.plan, values, design.closures, inputs)

    def point(self, name: str) -> tuple[Real, Real]:
        return self._vector(self.design.plan.points[name])

    def position(self, name: str) -> complex:
        """A point as x + iy, in a state of one input."""
        return complex(*np.ravel(self.point(name)))

    def axis(self, link: str) -> tuple[Real, Real]:
        """The cosine and sine of a link's angle."""
        return self._vector(self.design.plan.axes[link])

    def angle(self, link: str) -> Real:
        """A link's angle in radians, from −π to π."""
        cosine, sine = self.axis(link)
        return np.arctan2(sine, cosine)

    def slide_length(self, slide: Slide) -> Real:
        (tail_x, tail_y), (head_x, head_y) = (self.point(end) for end in slide.ends)
        cosine, sine = self.axis(slide.link)
        return (head_x - tail_x) * cosine + (head_y - tail_y) * sine

    @cached_property
    def cosines(self) -> Floats:
        """Each loop's transmission cosine, shape (loops, inputs). It lies past ±1 where the loop is open."""
        return np.array([self._filled(as_jet(cosine).value) for cosine in self._registers.cosines])

    @property
    def cosine_slopes(self) -> Floats:
        """The first derivatives of `cosines`."""
        return np.array([self._filled(as_jet(cosine).first) for cosine in self._registers.cosines])

    @property
    def transmission(self) -> Floats:
        """Each loop's transmission angle in degrees, shape (loops, inputs)."""
        return np.where(self.solved, np.degrees(np.arccos(np.clip(self.cosines, -1, 1))), np.nan)

    def pin_distance(self, dyad: Dyad) -> Floats:
        """The distance from a dyad's first joint to its last."""
        first, last = (self.design.plan.points[joint] for joint in dyad.joints[::2])
        dx, dy = (as_jet(part[last]).value - as_jet(part[first]).value for part in self._registers[:2])
        return self._filled(np.hypot(dx, dy))

    @cached_property
    def margins(self) -> Floats:
        """How far each loop is from a singular position: 0 at one, and below 0 where the loop is open."""
        margins: Floats = 1 - np.abs(self.cosines)
        for dyad in self.design.linkage.dyads:
            # A swinging slide with no offset keeps a perfect angle right up to where its pins meet.
            if dyad.type in (2, 3):
                margins[dyad.loop] = np.minimum(margins[dyad.loop], (self.pin_distance(dyad) / self.design.scale) ** 2)
        return margins

    @cached_property
    def reached(self) -> Flags:
        """Where all the earlier loops that each loop needs can close."""
        closes = self.margins >= -self.design.tolerance
        return np.array([closes[list(needs)].all(axis=0) for needs in self.design.plan.loop_needs])

    @cached_property
    def solved(self) -> Flags:
        """Where each loop has a position, shape (loops, inputs)."""
        solved: Flags = self.margins >= -self.design.tolerance
        for dyad, needs in zip(self.design.linkage.dyads, self.design.plan.loop_needs, strict=True):
            if dyad.type <= 3:
                solved[dyad.loop] &= self.pin_distance(dyad) > 100 * self.design.tolerance * self.design.scale
            elif dyad.type >= 6:
                solved[dyad.loop] &= self.margins[dyad.loop] > self.design.tolerance
            solved[dyad.loop] &= solved[list(needs)].all(axis=0)
        return solved

    @property
    def assembled(self) -> Flags:
        return np.asarray(self.solved.all(axis=0))

    def _filled(self, number: Real) -> Floats:
        return np.broadcast_to(number, self.inputs.shape)

    def _vector(self, register: int) -> tuple[Real, Real]:
        loops = list(self.design.plan.needs[register])
        x, y = (self._masked(part[register], loops) for part in self._registers[:2])
        return x, y

    def _masked(self, number: Real, loops: Iterable[int]) -> Real:
        solved = self.solved[list(loops)].all(axis=0)
        if not self._jets:
            return np.where(solved, number, np.nan)
        regular = solved & (self.margins[list(loops)] > self.design.tolerance).all(axis=0)
        jet = as_jet(number)
        rates = (np.where(regular, rate, np.nan) for rate in (jet.first, jet.second))
        return Jet(np.where(solved, jet.value, np.nan), *rates)
