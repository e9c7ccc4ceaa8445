"""A linkage with a number for every dimension, and its state at any inputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.jet import Jet, as_jet
from psalm.algebra.reals import Flags, Floats, Real
from psalm.kinematics.course import Bridge, Course
from psalm.kinematics.placing import local_points
from psalm.kinematics.plan import Plan
from psalm.kinematics.solver import Registers, drives_at
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Dyad, Linkage, Slide

WITHIN_PLAY = 3e-5
"""A loop that misses a change point by less than this share of its links passes through it, as any real pin lets it."""

_FOLDING = 4
"""A side that folds counts in its loop's margin once this many of it fit in the linkage's size."""


@dataclass(frozen=True, eq=False)
class Dimensioned:
    """`values` follows the spec's table of dimensions, and `closures` its loops."""

    spec: Spec
    linkage: Linkage
    plan: Plan
    values: Floats
    closures: tuple[int, ...]

    @cached_property
    def _frame(self) -> dict[str, tuple[float, float]]:
        return {
            name: (float(x), float(y)) for name, (x, y) in local_points(self.linkage, FRAME, list(self.values)).items()
        }

    def frame_point(self, name: str) -> tuple[float, float]:
        return self._frame[name]

    @cached_property
    def scale(self) -> float:
        """A length typical of the linkage, whatever its origin: its longest arc or frame distance."""
        frame = np.array(list(self._frame.values()))
        dimensions, drive = self.spec.dimensions, self.spec.drive
        arcs = (
            abs(self.values[index])
            for place, index in dimensions.index.items()
            if place[0] in ("loops", "points")[: 1 if self.plan.is_flat and self.plan.loops else 2]
            and dimensions.slots[index].kind == "length"
        )
        stroke = (abs(end) for end in (drive.start, drive.stop) if drive.straight)
        return float(max(np.ptp(frame, axis=0).max(), 0.0, *arcs, *stroke)) or 1.0

    @cached_property
    def tolerance(self) -> float:
        """How near to ±1 a transmission cosine counts as ±1. Far from the origin, rounding is coarser."""
        return 1e-12 + 2e-14 * float(np.hypot(*self.frame_point(self.linkage.input_pivot))) / self.scale


class State:
    """A design solved at some inputs. Anything that an open loop leaves undetermined is NaN.

    If `inputs` or any of `values` is a jet, the results are jets. Their derivatives are NaN at a singular position.
    With no `values` they are the design's own, which go smoothly through the course's change points. `drives` takes
    the place of the spec's actuators.
    """

    def __init__(
        self,
        design: Dimensioned,
        course: Course,
        inputs: Real,
        values: Sequence[Real] | None = None,
        drives: Mapping[str, Real] | None = None,
    ) -> None:
        self.design, self.course, is_own = design, course, values is None
        self.inputs: Floats = as_jet(inputs).value
        values = list(design.values) if values is None else values
        self._jets = any(isinstance(number, Jet) for number in (inputs, *values))
        self.branch = course.branch(self.inputs)
        self.registers = Registers(design.plan, values, self.branch, drives or drives_at(design.spec, values, inputs))
        self.bridges = list(course.bridges(self.inputs)) if is_own and not drives else []
        for bridge in self.bridges:
            self._interpolate(bridge, values, as_jet(inputs).first)

    def _interpolate(self, bridge: Bridge, values: Sequence[Real], rate: float) -> None:
        """At a change point the formulas give 0/0. Positions that only nearly make one stay as they are."""
        design, change = self.design, bridge.change
        nodes = Jet(bridge.nodes, rate) if self._jets else bridge.nodes
        beside = Registers(design.plan, values, self.course.branch(bridge.nodes), drives_at(design.spec, values, nodes))
        for register in (rank for rank, loops in enumerate(design.plan.needs) if change.loop in loops):
            for own, other in ((self.registers.x, beside.x), (self.registers.y, beside.y)):
                parts, known = (list(vars(as_jet(one[register])).values()) for one in (own, other))
                for order in range(bool(change.miss and not change.blind), 3 if self._jets else 1):
                    parts[order] = self._filled(parts[order]).copy()
                    parts[order][bridge.chosen] = (bridge.weights * known[order]).sum(axis=1)
                own[register] = Jet(*parts) if self._jets else parts[0]

    def point(self, name: str) -> tuple[Real, Real]:
        return self.vector(self.design.plan.points[name])

    def position(self, name: str) -> complex:
        """A point as x + iy, in a state of one input."""
        return complex(*np.ravel(self.point(name)))

    def axis(self, link: str) -> tuple[Real, Real]:
        """The cosine and sine of a link's angle."""
        return self.vector(self.design.plan.axes[link])

    def path(self, name: str) -> NDArray[np.complex128]:
        """A point as x + iy, in a state with no jets."""
        x, y = self.point(name)
        return np.asarray(x + 1j * y)

    def pose(self, link: str) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
        """A link's origin and its axis, in the same way. The frame's are the global ones."""
        origin, (cosine, sine) = self.path(self.design.linkage.links[link][0]), self.axis(link)
        return (np.zeros_like(origin) if link == FRAME else origin), np.asarray(cosine + 1j * sine)

    def angle(self, link: str) -> Real:
        """A link's angle in radians, from −π to π."""
        cosine, sine = self.axis(link)
        return np.arctan2(sine, cosine)

    def slide_length(self, slide: Slide) -> Real:
        (tail_x, tail_y), (head_x, head_y) = (self.point(end) for end in slide.ends)
        cosine, sine = self.axis(slide.link)
        return (head_x - tail_x) * cosine + (head_y - tail_y) * sine

    def _rows(self, numbers: Iterable[Real]) -> Floats:
        return np.array(list(map(self._filled, numbers)), dtype=float).reshape(-1, *self.inputs.shape)

    @cached_property
    def cosines(self) -> Floats:
        """Each loop's transmission cosine, shape (loops, inputs). It lies past ±1 where the loop is open."""
        return self._rows(as_jet(cosine).value for cosine in self.registers.cosines)

    @property
    def cosine_slopes(self) -> Floats:
        """The first derivatives of `cosines`."""
        return self._rows(as_jet(cosine).first for cosine in self.registers.cosines)

    @property
    def transmission(self) -> Floats:
        """Each loop's transmission angle in degrees, shape (loops, inputs). A group's loops have the same."""
        angles = np.where(self.solved, np.degrees(np.arccos(np.clip(self.cosines, -1, 1))), np.nan)
        return self._rows(angles[group.loop] if group.transmits else np.nan for group in self.design.linkage.by_loop)

    def pin_distance(self, dyad: Dyad) -> Floats:
        """The gap that a dyad bridges."""
        plan, registers = self.design.plan, self.registers
        if dyad.loop in plan.loop_steps:
            step = plan.steps[plan.loop_steps[dyad.loop]]
            gap = [as_jet(part[step.end]).value - as_jet(part[step.start]).value for part in (registers.x, registers.y)]
        else:
            gap = [as_jet(part).value for part in registers.of(plan.spreads[dyad.loop].gap)]
        return self._filled(np.hypot(*gap))

    def shortest_reach(self, dyad: Dyad) -> Floats:
        """Of its sides that a drive folds. Where one has no length, it points nowhere. Infinite if it has none."""
        reaches = self.design.plan.folding.get(dyad.loop, []) if dyad.type in (1, 4, 5) else []
        lengths = self._rows(as_jet(one).value for one in self.registers.of(reaches))
        return np.asarray(lengths.min(axis=0, initial=np.inf))

    def nearest_pins(self, dyad: Dyad) -> Floats:
        """The distance between the two of a dyad's pins that are nearest to meeting, of those that can."""
        ends = self.pin_distance(dyad) if dyad.type <= 3 else self._filled(np.inf)
        return np.minimum(ends, self.shortest_reach(dyad)) if dyad.loop in self.design.plan.folding else ends

    @cached_property
    def own_margins(self) -> Floats:
        """As `margins`, by the geometry alone."""
        margins: Floats = 1 - np.abs(self.cosines)
        for group in self.design.linkage.groups:
            # A swinging slide with no offset keeps a perfect angle right up to where its pins meet.
            if isinstance(group, Dyad) and group.type in (2, 3):
                margins[group.loop] = np.minimum(
                    margins[group.loop], (self.pin_distance(group) / self.design.scale) ** 2
                )
            elif isinstance(group, Dyad) and group.loop in self.design.plan.folding:
                share, own = self.shortest_reach(group) / self.design.scale, margins[group.loop]
                is_folded = share * np.maximum(1 - own, 1) < WITHIN_PLAY
                margins[group.loop] = np.minimum(np.where(is_folded, 1, own), (_FOLDING * share) ** 2)
            if group.rigid:
                margins[group.loop] = np.where(margins[group.loop] > -1e-9, 1.0, margins[group.loop])
        return margins

    @cached_property
    def margins(self) -> Floats:
        """How far each loop is from a singular position: 0 at one, and below 0 where the loop is open."""
        margins = self.own_margins.copy() if self.bridges or any(self.course.ends) else self.own_margins
        for change, chosen, _, _ in self.bridges:
            margins[change.loop, chosen] = np.maximum(margins[change.loop, chosen], 2 * self.design.tolerance)
        for loop, past in self.course.beyond(self.inputs):
            open_ = -1e-9 - past / self.design.spec.drive.degree * 1e-3
            margins[loop] = np.where(
                past > 0, np.fmin(np.where(margins[loop] == -1, 0, margins[loop]), open_), margins[loop]
            )
        return margins

    @cached_property
    def reached(self) -> Flags:
        """Where all the earlier loops that each loop needs can close."""
        closes = self.margins >= -self.design.tolerance
        return self._rows(closes[list(needs)].all(axis=0) for needs in self.design.plan.loop_needs).astype(bool)

    @cached_property
    def solved(self) -> Flags:
        """Where each loop has a position, shape (loops, inputs)."""
        solved: Flags = self.margins >= -self.design.tolerance
        for group in self.design.linkage.groups:
            if isinstance(group, Dyad) and (
                group.type <= 3 or (group.type <= 5 and group.loop in self.design.plan.folding)
            ):
                is_apart = self.nearest_pins(group) > 100 * self.design.tolerance * self.design.scale
                bridged = [bridge.chosen for bridge in self.bridges if bridge.change.loop == group.loop]
                solved[group.loop] &= np.any([is_apart, *bridged], axis=0)
            elif isinstance(group, Dyad) and group.type >= 6:
                solved[group.loop] &= self.margins[group.loop] > self.design.tolerance
            solved[group.loop] &= solved[list(self.design.plan.loop_needs[group.loop])].all(axis=0)
        return solved

    @property
    def assembled(self) -> Flags:
        return np.asarray(self.solved.all(axis=0))

    def _filled(self, number: Real) -> Floats:
        is_full = isinstance(number, np.ndarray) and number.shape == self.inputs.shape
        return np.asarray(number) if is_full else np.broadcast_to(number, self.inputs.shape)

    def vector(self, register: int) -> tuple[Real, Real]:
        loops = tuple(self.design.plan.needs[register])
        if loops not in self._masks:
            solved = np.asarray(self.solved[list(loops)].all(axis=0))
            is_regular = self._jets and (self.margins[list(loops)] > self.design.tolerance).all(axis=0)
            self._masks[loops] = np.asarray(solved), np.asarray(solved & is_regular)
        masks = self._masks[loops]
        return self._masked(self.registers.x[register], *masks), self._masked(self.registers.y[register], *masks)

    @cached_property
    def _masks(self) -> dict[tuple[int, ...], tuple[Flags, Flags]]:
        """Where each set of loops has a position, and where it has rates too."""
        return {}

    def _masked(self, number: Real, solved: Flags, regular: Flags) -> Real:
        if not self._jets:
            return np.where(solved, number, np.nan)
        jet = as_jet(number)
        rates = (np.where(regular, rate, np.nan) for rate in (jet.first, jet.second))
        return Jet(np.where(solved, jet.value, np.nan), *rates)
