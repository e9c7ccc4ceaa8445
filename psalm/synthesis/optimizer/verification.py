"""Hand a candidate to the verifier: write it into its spec, and read that back.

The kernel only says at which inputs to look.
"""

from collections.abc import Iterator

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.design import Design
from psalm.kinematics.following import starting_roots
from psalm.spec.rewrite import with_design
from psalm.synthesis.asked.steps import Steps
from psalm.synthesis.optimizer.engine import POLISH, Engine
from psalm.synthesis.optimizer.kernels.tables import JOINT
from psalm.synthesis.optimizer.pool import EXACT
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.verifier.assessment import Assessor
from psalm.synthesis.verifier.conditions import Condition
from psalm.synthesis.verifier.motion import Timing
from psalm.synthesis.verifier.result import Result
from psalm.topology.from_sketch import with_loops_found
from psalm.topology.linkage import Higher

_PROBE = POLISH._replace(samples=96, zooms=6, stiffness=1e8)


def written_values(problem: Problem, candidate: Floats) -> dict[int, float]:
    """The free dimensions by slot, with each angle that wraps brought within its bounds."""
    values = {}
    for index in problem.spec.dimensions.free:
        slot, value = problem.spec.dimensions.slots[index], float(candidate[index])
        low, high = slot.written.min or 0.0, slot.written.max or 0.0
        value = next((bound for bound in (low, high) if abs(value - bound) < 1e-14 * (high - low)), value)
        values[index] = low + (value - low) % 360 if slot.wraps and not low <= value <= high else value
    return values


def verify(engine: Engine, candidate: Floats, steps: Steps | None = None) -> Result:
    problem, candidate = engine.problem, candidate.copy()
    engine.read(candidate)
    values = written_values(problem, candidate)
    candidate[list(values)] = list(values.values())
    reading = engine.within(problem.variable_table["lower"], problem.variable_table["upper"]).read(candidate)
    *closures, direction = candidate[problem.closure_slot :].astype(int).tolist()
    spec = with_design(problem.spec, values, closures, problem.assemblies.written(candidate), reading.ends[JOINT, 0])
    design = Design.of(with_loops_found(spec))
    return Assessor(design, steps).assess(Timing([reading.inputs[layout.lanes] for layout in problem.goals], direction))


def candidate_of(problem: Problem, result: Result) -> Floats:
    """The candidate that a measured design of the same spec stands for."""
    candidate = problem.blank.copy()
    candidate[: problem.zero] = result.design.values
    candidate[problem.closure_slot :] = *result.design.closures, result.direction
    for group in problem.assemblies.kept:
        own = next(one for one in result.design.linkage.groups if isinstance(one, Higher) and one.loop == group.loop)
        candidate[problem.assemblies.slots(group)] = starting_roots(result.spec, own, list(result.design.values))
    for layout, goal in zip(problem.goals, result.goals, strict=True):
        if layout.fraction_slots:
            legs, inputs = [problem.legs[leg] for leg in layout.legs], goal.inputs
            ends = [inputs[0], *(stretch.start for stretch in result.stretches[1 : len(legs)]), inputs[-1]]
            candidate[legs[0].start_slot] = inputs[0]
            if len(inputs) > 1:
                candidate[legs[0].stop_slot] = abs(ends[-1] - ends[-2])
            for run, start, stop in zip(layout.runs, ends, ends[1:], strict=False):
                for target in (target for target in run.targets if layout.fraction_slots[target] > problem.one):
                    candidate[layout.fraction_slots[target]] = (inputs[target] - start) / (stop - start or 1)
    problem.settle(candidate)
    return candidate


def pressed_bounds(engine: Engine, candidate: Floats, is_feasible: bool) -> Iterator[Condition]:
    """Each bound that a candidate lies on. If that is feasible, one is active only if widening it is seen to help."""
    spec, variables = engine.problem.spec, engine.tables.variables
    slots = spec.dimensions.slots
    settled = engine.refined([candidate], _PROBE, 20)
    score = engine.scores(settled, _PROBE)[0]
    for rank in np.argsort(variables["slot"]):
        index, lower, upper = int(variables["slot"][rank]), variables["lower"][rank], variables["upper"][rank]
        for side, bound in enumerate((lower, upper) if index < len(slots) and not variables["wraps"][rank] else ()):
            if abs(candidate[index] - bound) <= 1e-7 * (upper - lower):
                wider = np.array([variables["lower"], variables["upper"]])
                wider[side, rank] += 0.02 * (upper - lower) * (2 * side - 1)
                gained = engine.scores(engine.within(*wider).refined(settled.candidates, _PROBE, 6), _PROBE)[0]
                helps = not is_feasible or (gained < score * (1 - 1e-6) and score > EXACT * engine.tables.spread)
                name, written = ("max", slots[index].written.max) if side else ("min", slots[index].written.min)
                shown = bound * spec.shown(slots[index].unit(spec.units))[0]
                far = f"at {shown:.6g}, as far as the local search may go"
                finding = f"at its {name}, {shown:g}" if bound == written else far
                yield Condition(f"bound on {slots[index].name}", finding, True, bool(helps))
