"""Write a candidate into its spec, read it back, and measure it with the analysis code alone.

The kernel only says at which input angles to look.
"""

import math
from collections.abc import Iterator

import numpy as np

from psalm.kinematics import scan
from psalm.kinematics.assembly import degrees
from psalm.kinematics.design import Design, Floats
from psalm.kinematics.grashof import four_bar_lengths, grashof_sums
from psalm.spec.constraints import CRANK_TYPES
from psalm.spec.rewrite import with_design
from psalm.synthesis.conditions import Condition, Inspection, Stretch
from psalm.synthesis.engine import Engine
from psalm.synthesis.result import Result
from psalm.synthesis.scoring import on_closure, score_goal, total

POOR_TRANSMISSION = 30
NEAR_GRASHOF_LIMIT = 0.005
"""A four-bar is close to a change point if a change of this share of its longest link would make one."""


def verify(engine: Engine, candidate: Floats) -> Result:
    problem, synthesis = engine.problem, engine.problem.synthesis
    candidate = candidate.copy()
    engine.read(candidate)
    pressed = list(_pressed_bounds(engine, candidate))
    slots = problem.spec.dimensions.slots
    for index in problem.spec.dimensions.free:
        low, high = slots[index].written.min or 0.0, slots[index].written.max or 0.0
        if slots[index].wraps and not low <= candidate[index] <= high:
            candidate[index] = low + (candidate[index] - low) % 360
    reading = Engine(problem, engine.threads).read(candidate)
    closures = candidate[problem.closure_slot : -1].astype(int).tolist()
    values = {index: float(candidate[index]) for index in problem.spec.dimensions.free}
    design = Design.of(with_design(problem.spec, values, closures))

    goals, orders = [], []
    stretches = [Stretch(on_closure(design, problem.goals[0].runs[0].closure or closures[0]), *reading.ends[-1])]
    for index, (goal, layout) in enumerate(zip(synthesis.goals, problem.goals, strict=True)):
        inputs, ends = reading.inputs[layout.lanes], reading.ends[layout.legs]
        dead_ends = tuple(ends[:-1, 1].tolist())
        for rank, (run, (start, stop)) in enumerate(zip(layout.runs, ends.tolist(), strict=True)):
            if rank:
                inputs[run.targets] += 360 * round(((start + stop) / 2 - inputs[run.targets].mean()) / 360)
                stretches.append(Stretch(on_closure(design, run.closure or closures[0]), start, stop, dead_ends))
            orders.append(_in_order(inputs[run.targets], start, stop, strictly=not goal.timed))
        stretches[0] = _with_dead_ends(stretches[0], dead_ends)
        shift = 0 if goal.timed else 360 * math.floor(inputs[0] / 360)
        at_targets = [run.closure or closures[0] for run in layout.runs for _ in run.targets]
        goals.append(score_goal(design, synthesis, index, inputs - shift, at_targets))

    inspection = Inspection(design, synthesis.constraints, stretches)
    conditions, objective = inspection.conditions(), total(synthesis, goals)
    if not all(orders) or (math.isnan(objective) and all(condition.met for condition in conditions)):
        conditions.append(Condition("order", "the input cannot reach the targets in turn", False, False))
    warnings = [*_warnings(inspection), *_beyond_the_targets(inspection)]
    return Result(
        design,
        objective,
        goals,
        conditions + pressed,
        inspection.transmission,
        _size(stretches),
        warnings,
        stretches,
    )


def _with_dead_ends(stretch: Stretch, dead_ends: tuple[float, ...]) -> Stretch:
    ends = (
        end for end in (stretch.start, stretch.stop) for dead in dead_ends if abs((end - dead + 180) % 360 - 180) < 1e-7
    )
    return Stretch(stretch.design, stretch.start, stretch.stop, (*stretch.dead_ends, *ends))


def _in_order(inputs: Floats, start: float, stop: float, strictly: bool) -> bool:
    within = min(start, stop) - 1e-9 <= inputs.min() and inputs.max() <= max(start, stop) + 1e-9
    return bool(
        within and (not strictly or ((np.diff(inputs) * (stop - start) > 0).all() and abs(stop - start) <= 360))
    )


def _pressed_bounds(engine: Engine, candidate: Floats) -> Iterator[Condition]:
    slots = engine.problem.spec.dimensions.slots
    for variable in np.sort(engine.tables.variables, order="slot"):
        index, lower, upper = int(variable["slot"]), variable["lower"], variable["upper"]
        if index >= len(slots) or variable["wraps"]:
            continue
        for name, bound, written in (
            ("min", lower, slots[index].written.min),
            ("max", upper, slots[index].written.max),
        ):
            if abs(candidate[index] - bound) <= 1e-7 * (upper - lower):
                finding = (
                    f"at its {name}, {bound:g}"
                    if bound == written
                    else f"at {bound:.6g}, as far as the local search may go"
                )
                yield Condition(f"bound on {slots[index].name}", finding, True, True)


def _warnings(inspection: Inspection) -> Iterator[str]:
    through_dead_point = any(stretch.dead_ends for stretch in inspection.stretches)
    if through_dead_point:
        yield "loop 1 passes through a dead point, where the input cannot drive it: a spring or inertia must carry it over"
    for loop, angles in enumerate(inspection.transmission, start=1):
        if angles.worst < POOR_TRANSMISSION - 1e-6 and not (through_dead_point and loop == 1):
            yield (
                f"loop {loop}'s transmission angle comes within {angles.worst:.1f}° of locking, at input "
                f"{degrees(round(angles.worst_at % 360, 1))}; under {POOR_TRANSMISSION}° a linkage may jam. "
                "Add 'transmission: [40, 140]' to the constraints"
            )
    near = {
        one.loop: one
        for assembly in inspection.assemblies
        for one in assembly.singularities
        if one.kind == "near change point"
    }
    yield from map(str, near.values())
    lengths = four_bar_lengths(inspection.design)
    if (
        lengths
        and 1 not in near
        and (margin := min(map(abs, grashof_sums(*lengths)))) < NEAR_GRASHOF_LIMIT * max(lengths)
    ):
        yield f"loop 1 is close to a change point: an error of {margin:.2g}{inspection.units} in one link would change its class"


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


def _size(stretches: list[Stretch]) -> float:
    states = [stretch.design.at(scan.grid(*stretch.inside)) for stretch in stretches]
    points = np.hstack([state.point(point) for state in states for point in state.design.linkage.points])
    return float(np.hypot(*(np.nanmax(points, axis=1) - np.nanmin(points, axis=1))))
