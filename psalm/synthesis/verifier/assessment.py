"""Measure a design against its goals and constraints with the analysis code alone."""

import math
from collections.abc import Iterator

import numpy as np

from psalm.kinematics import scan
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_lengths, grashof_sums
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.measures.sizes import Sizes
from psalm.spec.loops import FRAME
from psalm.synthesis.asked.constraints import BUILDABLE, constraints_of
from psalm.synthesis.asked.requirements import Allowance, demands_of
from psalm.synthesis.asked.schedule import keeps_to_its_range, timing_limits
from psalm.synthesis.asked.steps import Steps
from psalm.synthesis.verifier.conditions import Condition, Inspection
from psalm.synthesis.verifier.coverage import left_out
from psalm.synthesis.verifier.margins import Margin, allowance_margin, margin_of
from psalm.synthesis.verifier.motion import Motion, Stretch, Timing, motion_of
from psalm.synthesis.verifier.paths import detour
from psalm.synthesis.verifier.result import Outcome, PoorTransmission, Result
from psalm.synthesis.verifier.scoring import GoalResult, score_goal, total
from psalm.topology.doubts import assumptions, doubts

POOR_TRANSMISSION = 30
SHRUNKEN = 0.01
NEAR_GRASHOF_LIMIT = 0.005
"""A four-bar is close to a change point if a change of this share of its longest link would make one."""


class Assessor:
    """Assesses one design at any timing. `steps` are those to which it was rounded."""

    def __init__(self, design: Design, steps: Steps | None = None) -> None:
        assert design.spec.synthesis
        self.design, self.synthesis, self.steps = design, design.spec.synthesis, steps
        self.doubts = list(dict.fromkeys(doubts(design.spec) + assumptions(design.spec)))
        self.model = Model(design.spec, design.linkage, design.plan)
        self.constraints = list(constraints_of(self.model, self.synthesis.constraints, design.scale))
        self.demands = demands_of(self.model, self.synthesis)

    def assess(self, timing: Timing) -> Result:
        design, synthesis = self.design, self.synthesis
        motion = motion_of(design, synthesis, _in_first_turn(design, timing))
        goals = [score_goal(design, self.model, synthesis, *entry) for entry in enumerate(motion.timing.inputs)]
        inspection = Inspection(design, synthesis.constraints, motion.stretches)
        conditions, objective = inspection.conditions(self.constraints), total(synthesis, goals)
        others = [design.during(name) for name in design.spec.motions]
        inspections = [
            Inspection(one, synthesis.constraints, [Stretch(one, one.spec.drive.start, one.spec.drive.stop)])
            for one in others
        ]
        conditions += [condition for one in inspections for condition in one.conditions(self.constraints)]
        margins, outcomes = self._demands(motion.stretches[0], goals)
        conditions += margins
        if not all(math.isfinite(outcome.value) for outcome in outcomes):
            conditions.append(Condition("objective", "it has no value, or no bound, over the motion", False, False))
        if not motion.is_in_order:
            conditions.append(Condition("order", "the input cannot reach the targets in turn", False, False))
        if math.isnan(objective) and all(condition.met for condition in conditions):
            conditions.append(Condition("targets", "the linkage has no position at one of them", False, False))
        if synthesis.constraints.buildable and all(one.met for one in conditions if one.name.startswith("closure")):
            from psalm.synthesis.verifier.building import stacking

            stacked = stacking(design, motion.stretches)
            conditions.append(Condition(BUILDABLE, stacked.finding, stacked.buildable, False))
        warnings = [
            *self.doubts,
            *_poor_transmission([inspection, *inspections]),
            *(_during(one, warning) for one in (inspection, *inspections) for warning in _warnings(one)),
            *left_out(design, motion.stretches, goals),
            *self._against_the_input(motion),
            *self._half_turns(motion.stretches[0]),
            *_shrunken_links(design),
        ]
        detours = dict(self._detours(goals))
        warnings += detours
        if all(condition.met for condition in conditions):
            warnings += self._beyond_the_targets(motion.stretches)
        warnings += [
            f"with rounded dimensions, '{one.name}' is missed by {-one.margin * factor:.2g} {unit}".rstrip()
            for one in margins
            for factor, unit in [design.spec.shown(one.unit)]
            if self.steps and one.met and -one.margin > 1e-6 * abs(one.bound or design.scale)
        ]
        size, direction = _size(motion.stretches), timing.direction
        return Result(
            design,
            outcomes[0].value if outcomes else objective,
            goals,
            conditions,
            inspection.transmission,
            size,
            warnings,
            motion.stretches,
            direction=direction,
            objectives=outcomes,
            steps=self.steps,
            strays=max(detours.values(), default=0.0),
        )

    def _detours(self, found: list[GoalResult]) -> Iterator[tuple[str, float]]:
        for goal, own in zip(self.synthesis.goals, found, strict=True):
            if (worst := detour(self.design, goal, own.inputs)) and worst.share > 1:
                far = f"{worst.distance:.3g} {self.design.spec.units or ''}".rstrip()
                yield (
                    f"between targets {worst.target} and {worst.target + 1}, {goal.point} strays {far} from the "
                    "straight line. To hold it to the whole path, write 'curve' in place of 'targets'",
                    worst.share,
                )

    def _gauge(self, joint: Stretch) -> Gauge:
        spec = self.design.spec
        ends = (joint.stop, joint.start) if spec.drive.speed < 0 else (joint.start, joint.stop)
        return Gauge(self.design, ends if spec.moves_with_targets else None)

    def _half_turns(self, joint: Stretch) -> Iterator[str]:
        for link in self.design.spec.asked_of("angle", outside=("range", "ratio")):
            gauge = self._gauge(joint)
            start = gauge.along([self.model.angle(link)], np.array(gauge.motion[:1]))[0, 0]
            if abs(start) > 179.5 and link != self.design.linkage.crank:
                yield (
                    f"{link}.angle starts at {start:.1f}°, where it jumps by 360°, and that may hold the design back "
                    "or flatter it. Ask for its change, or write the link's first arc from its other end"
                )

    def _demands(self, joint: Stretch, goals: list[GoalResult]) -> tuple[list[Margin], list[Outcome]]:
        spec, margins = self.design.spec, []
        gauge = self._gauge(joint)
        for one in self.demands.requirements:
            if isinstance(one, Allowance):
                margins.append(allowance_margin(one, self.synthesis.goals[one.goal], goals[one.goal], spec.units))
            elif not (margin := margin_of(gauge, one, self.steps)).met or not one.implied:
                margins.append(margin)
        return margins, [
            Outcome(
                one.name,
                "minimize" if one.sign > 0 else "maximize",
                float(Sizes(gauge.design).settled(gauge.value(one.measure), one.unit)),
                one.unit.text(spec.units),
            )
            for one in self.demands.objectives
        ]

    def _beyond_the_targets(self, stretches: list[Stretch]) -> Iterator[str]:
        """The constraints hold from the first target to the last, but the machine may be meant to go further."""
        design, constraints, drive = self.design, self.synthesis.constraints, self.design.spec.drive
        ends = (drive.start, drive.stop) if design.spec.has_own_range else (0.0, 360.0)
        goes_further = design.spec.has_own_range or self.synthesis.means_to_turn
        if goes_further and len(stretches) == 1 and not drive.covers((stretches[0].start, stretches[0].stop), ends):
            is_turn = drive.covers(ends, (0, 360)) and drive.wraps
            extent = "a full turn" if is_turn else f"the input {drive.span_text(*ends)}"
            mend = "If the input will turn fully, add 'full_rotation: true' to the constraints"
            for condition in Inspection(design, constraints, [Stretch(design, *ends)]).conditions(self.constraints):
                if not condition.met:
                    yield (
                        f"{extent}, beyond the targets, breaks {condition.name} ({condition.finding}). "
                        + (mend if is_turn else "Put a target at each end of it, or narrow 'input'")
                    )

    def _against_the_input(self, motion: Motion) -> Iterator[str]:
        drive = self.design.spec.drive
        if drive.speed == 0 and self.synthesis.has_rates:
            yield "the input stands still, so the velocity targets cannot be met"
        is_ordered = any(not goal.timed and len(goal.targets) > 2 for goal in self.synthesis.goals)
        is_driven = drive.has_speed and self.synthesis.means_to_turn
        if is_ordered and is_driven and drive.speed * motion.timing.direction < 0:
            way = "clockwise" if motion.timing.direction < 0 else "anticlockwise"
            yield f"the targets come in order as the input turns {way}, but 'input' turns it the other way"


def _in_first_turn(design: Design, timing: Timing) -> Timing:
    """A goal with free timing starts between 0° and 360°, or within the range that it must keep to."""
    assert design.spec.synthesis
    least = sum(timing_limits(design.spec)) / 2 - 180 if keeps_to_its_range(design.spec) else 0
    inputs = [
        own if goal.timed or not design.linkage.wraps else own - 360 * math.floor((own[0] - least) / 360)
        for goal, own in zip(design.spec.synthesis.goals, timing.inputs, strict=True)
    ]
    return timing._replace(inputs=inputs)


def _during(inspection: Inspection, warning: str) -> str:
    return f"in {motion}, {warning}" if (motion := inspection.design.spec.motion) else warning


def _passes_dead_point(inspection: Inspection) -> bool:
    return any(stretch.dead_ends for stretch in inspection.stretches)


def _poor_transmission(inspections: list[Inspection]) -> Iterator[str]:
    """Each loop once, in the motion where it is worst."""
    for group in inspections[0].design.linkage.groups:
        inspection = min(inspections, key=lambda one: np.nan_to_num(one.transmission[group.loop].worst, nan=90))
        spec, angles = inspection.design.spec, inspection.transmission[group.loop]
        if angles.worst < POOR_TRANSMISSION - 1e-6 and (group.loop or not _passes_dead_point(inspection)):
            where = spec.drive.text(round(angles.worst_at % 360, 1) if spec.drive.wraps else angles.worst_at)
            limits = inspection.constraints.transmission_limits(*group.loops)
            mend = "Add 'transmission: [40, 140]' to the constraints"
            text = _during(
                inspection,
                f"loop {group.loop + 1}'s transmission angle comes within {angles.worst:.1f}° of locking, at "
                f"{spec.running} {where}; under {POOR_TRANSMISSION}° a linkage may jam. "
                + (f"The spec allows {limits[0]:g}° to {limits[1]:g}°: narrow that if you can" if limits else mend),
            )
            yield PoorTransmission(text)


def _warnings(inspection: Inspection) -> Iterator[str]:
    drive = inspection.design.spec.drive
    if _passes_dead_point(inspection):
        yield "loop 1 passes a dead point, where the input cannot drive it: a spring or inertia must carry it over"
    near = {
        one.loop: one
        for assembly in inspection.assemblies
        for one in assembly.singularities
        if one.kind == "near change point"
    }
    yield from (one.text(drive) for one in near.values())
    lengths = None if inspection.design.spec.motion else four_bar_lengths(inspection.design)
    if (
        lengths
        and 1 not in near
        and (margin := min(map(abs, grashof_sums(*lengths)))) < NEAR_GRASHOF_LIMIT * max(lengths)
    ):
        error = f"{margin:.2g} {inspection.design.spec.units or ''}".rstrip()
        error = "the least error" if margin < 1e-9 * max(lengths) else f"an error of {error}"
        yield f"loop 1 is close to a change point: {error} in one link would change its class"


def _shrunken_links(design: Design) -> Iterator[str]:
    """A sketch has no bounds on its lengths, so free joints may run together."""
    spec = design.spec
    lengths = Model.of(design).link_lengths if spec.sketch and spec.dimensions.free else {}
    for link, length in lengths.items():
        if link != FRAME and 0 < length < SHRUNKEN * design.scale:
            size = f"{length:.2g} {spec.units or ''}".rstrip()
            yield f"{link} is only {size} long. If that is too short to make, add a 'link_ratio' or move the bounds"


def _size(stretches: list[Stretch]) -> float:
    states = [stretch.design.at(scan.grid(*stretch.inside)) for stretch in stretches]
    points = np.hstack([state.point(point) for state in states for point in state.design.linkage.points])
    return float(np.hypot(*(np.nanmax(points, axis=1) - np.nanmin(points, axis=1))))
