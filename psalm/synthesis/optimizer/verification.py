"""Write a candidate into its spec, read it back, and measure it with the analysis code alone.

The kernel only says at which input angles to look.
"""

import math
from collections.abc import Iterator

import numpy as np

from psalm.kinematics.design import Design, Floats
from psalm.spec.rewrite import with_design
from psalm.synthesis.optimizer.engine import Engine
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.verifier.assessment import assess
from psalm.synthesis.verifier.conditions import Condition, Stretch
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import on_closure, score_goal
from psalm.topology.builder import with_loops_found


def written_values(problem: Problem, candidate: Floats) -> dict[int, float]:
    """The free dimensions by slot, with each angle that wraps brought within its bounds."""
    values = {}
    for index in problem.spec.dimensions.free:
        slot, value = problem.spec.dimensions.slots[index], float(candidate[index])
        low, high = slot.written.min or 0.0, slot.written.max or 0.0
        values[index] = low + (value - low) % 360 if slot.wraps and not low <= value <= high else value
    return values


def verify(engine: Engine, candidate: Floats) -> Result:
    problem, synthesis = engine.problem, engine.problem.synthesis
    candidate = candidate.copy()
    engine.read(candidate)
    pressed = list(_pressed_bounds(engine, candidate))
    values = written_values(problem, candidate)
    candidate[list(values)] = list(values.values())
    reading = Engine(problem, engine.threads).read(candidate)
    closures = candidate[problem.closure_slot : -1].astype(int).tolist()
    design = Design.of(with_loops_found(with_design(problem.spec, values, closures)))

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
        shift = 0 if goal.timed or problem.spec.drive.straight else 360 * math.floor(inputs[0] / 360)
        at_targets = [run.closure or closures[0] for run in layout.runs for _ in run.targets]
        goals.append(score_goal(design, synthesis, index, inputs - shift, at_targets))

    disorder = [] if all(orders) else [Condition("order", "the input cannot reach the targets in turn", False, False)]
    return assess(design, synthesis, goals, stretches, [*disorder, *pressed])


def _with_dead_ends(stretch: Stretch, dead_ends: tuple[float, ...]) -> Stretch:
    apart = stretch.design.spec.drive.apart
    ends = (end for end in (stretch.start, stretch.stop) for dead in dead_ends if apart(end, dead) < 1e-7)
    return Stretch(stretch.design, stretch.start, stretch.stop, (*stretch.dead_ends, *ends))


def _in_order(inputs: Floats, start: float, stop: float, strictly: bool) -> bool:
    within = min(start, stop) - 1e-9 <= inputs.min() and inputs.max() <= max(start, stop) + 1e-9
    return bool(within and (not strictly or ((np.diff(inputs) * (stop - start) > 0).all())))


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
