"""Measure a design against its goals and constraints with the analysis code alone."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from psalm.kinematics import scan
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_lengths, grashof_sums
from psalm.spec.constraints import CRANK_TYPES
from psalm.spec.goals import Synthesis
from psalm.spec.model import Spec
from psalm.synthesis.asked.schedule import runs_of
from psalm.synthesis.verifier.conditions import Condition, Inspection, Stretch
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import GoalResult, score_goal, total

POOR_TRANSMISSION = 30
NEAR_GRASHOF_LIMIT = 0.005
"""A four-bar is close to a change point if a change of this share of its longest link would make one."""


def assess(
    design: Design,
    synthesis: Synthesis,
    goals: list[GoalResult],
    stretches: list[Stretch],
    more: Sequence[Condition] = (),
) -> Result:
    inspection = Inspection(design, synthesis.constraints, stretches)
    conditions, objective = [*inspection.conditions(), *more], total(synthesis, goals)
    if math.isnan(objective) and all(condition.met for condition in conditions):
        conditions.append(Condition("targets", "the linkage has no position at one of them", False, False))
    warnings = [*_warnings(inspection), *_beyond_the_targets(inspection), *_beyond_the_stroke(design, goals)]
    return Result(design, objective, goals, conditions, inspection.transmission, _size(stretches), warnings, stretches)


def assess_timed(spec: Spec) -> Result:
    """A spec whose dimensions all have values, and whose one goal gives its inputs and keeps one closure."""
    design, synthesis = Design.of(spec), spec.synthesis
    assert synthesis
    (run,) = runs_of(synthesis.goals[0], design.linkage)
    offset = spec.dimensions.index.get(("synthesis", "goals", 0, "input_offset"))
    inputs = np.asarray(run.inputs) + (0.0 if offset is None else design.values[offset])
    ends = (0.0, 360.0) if synthesis.constraints.full_rotation else (float(inputs.min()), float(inputs.max()))
    goal = score_goal(design, synthesis, 0, inputs, [design.closures[0]] * len(inputs))
    return assess(design, synthesis, [goal], [Stretch(design, *ends)])


def _warnings(inspection: Inspection) -> Iterator[str]:
    drive = inspection.design.spec.drive
    through_dead_point = any(stretch.dead_ends for stretch in inspection.stretches)
    if through_dead_point:
        yield "loop 1 passes a dead point, where the input cannot drive it: a spring or inertia must carry it over"
    for loop, angles in enumerate(inspection.transmission, start=1):
        if angles.worst < POOR_TRANSMISSION - 1e-6 and not (through_dead_point and loop == 1):
            where = drive.text(angles.worst_at if drive.straight else round(angles.worst_at % 360, 1))
            yield (
                f"loop {loop}'s transmission angle comes within {angles.worst:.1f}° of locking, at input "
                f"{where}; under {POOR_TRANSMISSION}° a linkage may jam. "
                "Add 'transmission: [40, 140]' to the constraints"
            )
    near = {
        one.loop: one
        for assembly in inspection.assemblies
        for one in assembly.singularities
        if one.kind == "near change point"
    }
    yield from (one.text(drive) for one in near.values())
    lengths = four_bar_lengths(inspection.design)
    if (
        lengths
        and 1 not in near
        and (margin := min(map(abs, grashof_sums(*lengths)))) < NEAR_GRASHOF_LIMIT * max(lengths)
    ):
        error = f"{margin:.2g}{inspection.units}"
        yield f"loop 1 is close to a change point: an error of {error} in one link would change its class"


def _beyond_the_targets(inspection: Inspection) -> Iterator[str]:
    """Whoever asks for a crank probably means to turn it, but only `full_rotation` says so."""
    constraints, design = inspection.constraints, inspection.design
    if constraints.four_bar_type in CRANK_TYPES and not constraints.full_rotation:
        for condition in Inspection(design, constraints, [Stretch(design, 0, 360)]).conditions():
            if not condition.met:
                yield (
                    f"a full turn, beyond the targets, breaks {condition.name} ({condition.finding}). "
                    "If the input will turn fully, add 'full_rotation: true' to the constraints"
                )


def _beyond_the_stroke(design: Design, goals: list[GoalResult]) -> Iterator[str]:
    drive = design.spec.drive
    inputs = np.concatenate([goal.inputs for goal in goals])
    shortest, longest = sorted((drive.start, drive.stop))
    excess = np.maximum(shortest - inputs, inputs - longest)
    if drive.straight and excess.max() > 1e-6 * design.scale:
        yield (
            f"a target is met at input {drive.text(inputs[excess.argmax()])}, outside the stroke given under 'input'. "
            "Widen that, or narrow input_offset"
        )


def _size(stretches: list[Stretch]) -> float:
    states = [stretch.design.at(scan.grid(*stretch.inside)) for stretch in stretches]
    points = np.hstack([state.point(point) for state in states for point in state.design.linkage.points])
    return float(np.hypot(*(np.nanmax(points, axis=1) - np.nanmin(points, axis=1))))
