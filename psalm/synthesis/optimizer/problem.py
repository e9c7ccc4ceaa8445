"""Lay a spec's synthesis out for the kernel: say which number in a candidate is which, and where each target goes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.algebra.terms import Term, leaf, leaves
from psalm.kinematics.kernel import table
from psalm.kinematics.plan import Plan, make_plan
from psalm.kinematics.steps import CONSTANTS
from psalm.measures.model import Model
from psalm.measures.reductions import MOTION, Window, whole, within
from psalm.spec.curves import GAPS, STRIDE, Curve
from psalm.spec.goals import Goal, Synthesis, Target
from psalm.spec.model import Spec
from psalm.synthesis.asked.constraints import constraints_of, never_negative
from psalm.synthesis.asked.requirements import ERRORS, Requirement, demands_of
from psalm.synthesis.asked.schedule import Run, anchors, goes_round, possible_directions, runs_of, timing_limits
from psalm.synthesis.asked.spacing import Spacing
from psalm.synthesis.asked.targets import (
    achieved,
    error_weight,
    speed_along,
    unevenness,
    wanted_columns,
    weight_factors,
)
from psalm.synthesis.asked.validation import check_synthesis
from psalm.synthesis.optimizer.assemblies import Assemblies
from psalm.synthesis.optimizer.kernels.tables import JOINT, SIDES, Leg, Station, Sweep, Timing, Variable
from psalm.topology.builder import build_linkage

LEAST_SPAN = 1e-3
_BEND = 100
"""A usual acceleration along a curve, in its size, where the whole of it takes a time of 1."""


@dataclass(frozen=True)
class GoalLayout:
    """Where a goal stands in the tables. Each target has a lane and, if its timing is free, a slot."""

    runs: list[Run]
    legs: range
    lanes: list[int]
    fraction_slots: list[int]
    speed_slots: dict[int, int] = field(default_factory=dict)  # by part


class Residual(NamedTuple):
    """A row of the kernel's, with a term in place of its register."""

    measure: Real
    lane: int
    wraps: bool
    wanted: float
    weight: float
    goal: int
    kind: str  # of error
    allowed: float | None
    usual: float  # the error of a design that does not move


class Problem:
    """A spec's synthesis, ready for the kernels.

    `shares` gives each target of each goal a factor on its weight. A target whose share is 0 is left out, but
    keeps its slot, so a thinned problem and the whole one have the same candidates.
    """

    def __init__(self, spec: Spec, synthesis: Synthesis, shares: Sequence[Floats] | None = None) -> None:
        self.spec, self.synthesis = spec, synthesis
        self.linkage = build_linkage(spec)
        check_synthesis(spec, synthesis, self.linkage)
        self.zero, self.one = len(spec.dimensions.slots), len(spec.dimensions.slots) + 1
        self.plan: Plan = make_plan(self.linkage, self.zero)
        self.model = Model(spec, self.linkage, self.plan, followed=False)
        self.centre, self.size = self._target_region()
        self.constraints = tuple(constraints_of(self.model, synthesis.constraints, self.size))
        self.demands = demands_of(self.model, synthesis)
        self.turns_fully = synthesis.constraints.full_rotation or (spec.holds_its_range and spec.repeats)
        self.formula_slots = {
            index: self.model.values[index]
            for index, slot in enumerate(spec.dimensions.slots)
            if slot.follows and isinstance(self.model.values[index], Term)
        }
        self.constraints += tuple(never_negative(self.model, self.size))
        self.spacing = (
            Spacing(self.model, spec.parts, self.size) if spec.parts and synthesis.constraints.buildable else None
        )
        self.constraints += tuple(self.spacing.room() if self.spacing else ())
        self.windows: dict[Window, int] = {}
        self.backwards = False
        self.spread = 0.0
        # A dimension that follows free ones may still be a constant, as a parallelogram's coupler is.
        pairs = zip(self.model.values, spec.dimensions.guesses(), strict=True)
        self._values = [*(guess if isinstance(own, Term) else float(own) for own, guess in pairs), *CONSTANTS]
        self.variables: list[Variable] = []
        self.timings: list[Timing] = []
        self.legs: list[Leg] = []
        self.stations: list[Station] = []
        self.rows: list[Residual] = []
        self.sweeps: list[Sweep] = []
        self.corners: list[tuple[float, float, float]] = []
        self._anchors = anchors(spec, synthesis, self.linkage)
        self.goals = [
            self._add_goal(index, goal, shares[index] if shares else np.ones(len(goal.targets)))
            for index, goal in enumerate(synthesis.goals)
        ]
        self.has_dead_point = any(len(goal.runs) > 1 for goal in self.goals)
        if spec.holds_its_range:
            self._add_windows()
        self.assemblies = Assemblies(self.model, self._slot_of)
        self.closure_slot = len(self._values)
        self.formula_slots |= {self.closure_slot + loop: term for loop, term in self.assemblies.closures.items()}
        self.choices = self._choices()
        self.blank = np.array([*self._values, *(choice[0] for choice in self.choices)])
        self.blank[list(self.formula_slots)] = 0.0
        self._add_dimensions()
        self.variable_table = table(Variable, sorted(self.variables, key=lambda variable: -variable.first_step))
        self.spread = self.spread or 1.0

    def _target_region(self) -> tuple[Floats, float]:
        """The middle of the targets, and a length that the answer is likely to be near."""
        targets = [target for goal in self.synthesis.goals for target in goal.targets]
        columns = [[value for target in targets if (value := getattr(target, axis)) is not None] for axis in "xy"]
        centre = np.array([np.mean(column) if column else np.nan for column in columns])
        lengths = [
            abs(slot.written.value or 0)
            if slot.written.max is None or slot.written.min is None
            else (slot.written.max - slot.written.min) / 4
            for slot in self.spec.dimensions.slots
            if slot.kind == "length" and slot.place[0] != "loads" and not slot.drawn
        ]
        typical = float(np.median([length for length in lengths if length > 0] or [1.0]))
        size = math.hypot(*(np.ptp(column) for column in columns if column))
        return centre, size if size > 1e-4 * typical else typical

    @property
    def input_limits(self) -> tuple[float, float]:
        return timing_limits(self.spec)

    def _new_slot(self, value: float) -> int:
        self._values.append(value)
        return len(self._values) - 1

    def _slot_of(self, number: Real) -> int:
        """A new slot, which the kernel works out if the number is a term."""
        slot = self._new_slot(math.nan if isinstance(number, Term) else float(number))
        self.formula_slots |= {slot: number} if isinstance(number, Term) else {}
        return slot

    def _timing_variable(self, lower: float, upper: float, wraps: bool) -> int:
        slot = self._new_slot(math.nan)
        self.variables.append(Variable(slot, -1, 0, wraps, False, math.degrees(self.spec.drive.degree), lower, upper))
        return slot

    def _add_goal(self, index: int, goal: Goal, shares: Floats) -> GoalLayout:
        runs, place = runs_of(goal, self.linkage), ("synthesis", "goals", index)
        spec, slots = self.spec, self.spec.dimensions.index
        measures = {quantity: achieved(self.model, index, goal, quantity) for quantity in wanted_columns(goal)}
        start, span = slots.get((*place, "input_offset"), self.zero), -1
        if not goal.timed:
            drive, (low, high) = self.spec.drive, self.input_limits
            start = self._timing_variable(*(-180, 180, True) if math.isinf(low) else (low, high, False))
            spans = LEAST_SPAN * drive.degree, min(high - low, drive.period - 1e-9)
            spans = (spans[1], spans[1]) if goes_round(spec, goal) else spans
            span = self._timing_variable(*spans, wraps=False) if len(goal.targets) > 1 else self.zero
        layout = GoalLayout(runs, range(len(self.legs), len(self.legs) + len(runs)), [], [])
        speeds, shares = self._speeds(goal, layout), shares * weight_factors(goal, self.synthesis)
        for run, leg in zip(runs, layout.legs, strict=True):
            branch = 1.0 if run.closure is None else float(run.closure * (next(iter(self.linkage.closures), 1) or 1))
            ends = (
                [0.0, 0.0]
                if run.inputs is None
                else run.inputs[[0, -1]]
                if len(runs) > 1
                else np.sort(run.inputs)[[0, -1]]
            )
            is_first, is_last = run is runs[0], run is runs[-1]
            stop = start if goal.timed else span
            own = Leg(
                start, stop, not goal.timed, is_first and not goal.motion, not is_first, not is_last, branch, *ends
            )
            self.legs.append(own._replace(**self._anchors[index]._asdict()))
            for rank, number in enumerate(run.targets):
                if run.inputs is not None:
                    station = Station(-1, start, branch, run.inputs[rank])
                else:
                    end = {len(goal.targets) - 1: self.one, 0: self.zero}.get(number)
                    station = Station(leg, self._new_slot(math.nan) if end is None else end, branch, 0.0)
                    layout.fraction_slots.append(station.slot)
                layout.lanes.append(len(self.stations))
                if shares[number]:
                    self._add_target(index, goal.targets[number], measures, station, shares[number], speeds.get(number))
        if goal.shape:
            self._add_sweeps(index, goal.shape, layout.legs[0], measures, 1 if shares.all() else STRIDE)
        return layout

    def _speeds(self, goal: Goal, layout: GoalLayout) -> dict[int, Real]:
        """By target, its error of speed. A part that does not say how long it takes gets a variable for that."""
        errors: dict[int, Real] = {}
        for part in goal.shape.steady if goal.shape else ():
            assert goal.shape
            length, takes, degree = goal.shape.part_length(part), goal.parts[part].takes, self.spec.drive.degree
            if not takes:
                slot = layout.speed_slots[part] = self._timing_variable(degree, 720 * degree, wraps=False)
            error = unevenness(goal.shape, part, speed_along(self.model, goal), length / (takes or leaf("slot", slot)))
            errors |= dict.fromkeys(np.flatnonzero(goal.shape.paces(part, goal.shape.places)).tolist(), error)
        return errors

    def _add_sweeps(self, index: int, shape: Curve, leg: int, measures: dict[str, Real], stride: int) -> None:
        """They keep the path near the curve between the targets, however fast it moves there."""
        goal, count, first = self.synthesis.goals[index], STRIDE * GAPS // stride, len(self.corners)
        places = np.interp(np.arange(count * SIDES + 1) * stride / SIDES, np.arange(len(shape.places)), shape.places)
        self.corners += zip(
            shape.at(places).real, shape.at(places).imag, np.sqrt(shape.values("weight", places, 1)), strict=True
        )
        allowed = None if any(one.weight is not None or one.within for one in shape.parts) else goal.within
        share = stride if self.synthesis.objective == "minimax" else 1 / count
        weight, timings = math.sqrt(share) / self.synthesis.position_scale, len(self.timings)
        for time in ((np.arange(count) + 0.5) / count).tolist():
            self.sweeps.append(Sweep(len(self.rows), time, timings - count + 1, timings, first, STRIDE // stride))
            self.rows += [
                Residual(
                    measures[axis], len(self.stations), False, 0.0, weight, index, "position", allowed, self.size / 3
                )
                for axis in "xy"
            ]
            self.stations.append(Station(leg, self.zero, self.legs[leg].branch, time))

    def settle(self, candidates: Floats) -> None:
        """Give each steady part the time that the targets' timing says. It works in place."""
        for goal, layout in zip(self.synthesis.goals, self.goals, strict=True):
            for part, slot in layout.speed_slots.items():
                assert goal.shape
                gaps = goal.shape.within(part, goal.shape.middles)
                share = np.diff(candidates[..., layout.fraction_slots])[..., gaps].sum(axis=-1)
                candidates[..., slot] = share * candidates[..., self.legs[layout.legs[0]].stop_slot]

    def _add_target(
        self, index: int, target: Target, measures: dict[str, Real], station: Station, share: float, speed: Real | None
    ) -> None:
        lane, first_row, synthesis = len(self.stations), len(self.rows), self.synthesis
        self.stations.append(station)
        for quantity, wanted in target.wanted.items():
            kind = next(kind for kind, (names, _) in ERRORS.items() if quantity in names)
            allowed, per_unit = (
                synthesis.goals[index].allowance(target, quantity),
                error_weight(quantity, synthesis, self.spec.during(synthesis.goals[index].motion).drive.pace),
            )
            miss = (
                30 / synthesis.angle_scale if kind in ("angle", "omega") else self.size / 3 / synthesis.position_scale
            )
            # An allowance is read off the same row, so that must not vanish.
            weight = math.sqrt(share * (target.weight or 1e-16 * bool(allowed))) * per_unit
            row = Residual(
                measures[quantity], lane, quantity == "angle", wanted, weight, index, kind, allowed, miss / per_unit
            )
            self.rows.append(row)
            self.spread += share * target.weight * miss**2
        if speed is not None:
            weight = math.sqrt(share * target.weight) / synthesis.position_scale
            self.rows.append(Residual(speed, lane, False, 0.0, weight, index, "speed", None, self.size / 3))
        if station.leg >= 0 and station.slot > self.one:
            bend = _BEND * self.size * self.rows[first_row].weight * bool(synthesis.goals[index].curve)
            self.timings.append(Timing(station.slot, station.leg, first_row, len(self.rows), bend))

    def _add_windows(self) -> None:
        """The motion is a leg that joins the goals', and every other window of a formula is a leg apart."""
        spec, drive, (requirements, objectives) = self.spec, self.spec.drive, self.demands
        if not spec.moves_with_targets:
            self._add_window(MOTION, self.model.ends, joins=True)
        # Where the two are the same, one scan serves the constraints and the formulas.
        if spec.moves_with_targets or not (
            self.turns_fully or self.goals or abs(drive.stop - drive.start) > drive.period
        ):
            self.windows[MOTION], self.backwards = JOINT, drive.speed < 0 if self.goals else drive.stop < drive.start
        elif self.turns_fully and self.model.ends == (0, drive.period):
            self.windows[MOTION] = JOINT
        for motion in spec.motions:
            self._add_window(whole(motion), self.model.during(motion).ends, joins=False)
        roots = [one.excess for one in requirements if isinstance(one, Requirement)]
        for reduction in within([*roots, *(one.measure for one in objectives)]):
            if (window := reduction.operands[:2]) not in self.windows:
                self._add_window(window, window, joins=False)

    def _add_window(self, window: Window, ends: Window, joins: bool) -> None:
        slots = list(map(self._slot_of, ends))
        self.windows[window] = len(self.legs)
        self.legs.append(Leg(slots[0], slots[1], joins=joins, **self._anchors[-1]._asdict()))

    def _choices(self) -> list[tuple[int, ...]]:
        """What each loop's closure, and then the input's direction, may be."""
        closures = [(1, -1) if closure is None else (closure,) for closure in self.linkage.closures]
        return [*closures, possible_directions(self.spec, self.synthesis, self.linkage)]

    def _add_dimensions(self) -> None:
        dimensions, steps = self.spec.dimensions, self.plan.steps
        offsets = {slot for leg in self.legs for slot in leg[:2]} | {self.assemblies.drawn_slot}
        cosines = [] if self.plan.is_flat else self.model.registers.cosines
        used = [{one.operands[0] for one in leaves([cosine], "slot")} for cosine in cosines]
        sources = {
            slot: {one.operands[0] for one in leaves([term], "slot")} for slot, term in self.formula_slots.items()
        }
        for index in dimensions.free:
            slot = dimensions.slots[index]
            lower, upper = slot.written.min or 0.0, slot.written.max or 0.0
            if lower == upper:
                self.blank[index] = lower
                continue
            moved = {index, *(slot for slot, own in sources.items() if index in own)}
            first = next(
                (rank for rank, step in enumerate(steps) if moved & {step.slot, step.second_slot}),
                len(steps),
            )
            is_joined = any(leg.joins and moved & set(leg[:2]) for leg in self.legs)
            loop = sum(step < first for step in self.plan.loop_steps.values())
            loop = 0 if is_joined else next((rank for rank, own in enumerate(used) if index in own), len(used) or loop)
            # A closure that follows it is read by its own loop's step.
            closures = (
                self.plan.loop_steps.get(slot - self.closure_slot, first) for slot in moved if slot >= self.closure_slot
            )
            first = min([first, *closures])
            if moved & offsets or (self.has_dead_point and loop == 0):
                first = -1
            is_length = slot.kind == "length"
            unit = {"length": self.size, "angle": math.degrees(1)}.get(slot.kind, upper - lower)
            # A length scales with its value; a coordinate's value says only where the origin is.
            grows = is_length and not (slot.place[0] in ("frame", "sketch") and slot.place[-1] != "length")
            self.variables.append(Variable(index, first, loop, slot.wraps, grows, unit, lower, upper))
