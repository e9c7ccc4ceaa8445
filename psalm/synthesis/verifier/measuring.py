"""How a finished design stands against its spec's goals, with no dimension changed."""

import math
from dataclasses import replace

import numpy as np

from psalm.algebra.terms import varies
from psalm.kinematics.design import Design
from psalm.spec.goals import Synthesis
from psalm.synthesis.asked.schedule import possible_directions, runs_of
from psalm.synthesis.asked.steps import Steps, is_rounded
from psalm.synthesis.verifier.assessment import Assessor
from psalm.synthesis.verifier.motion import Timing, given_inputs
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.retiming import timings
from psalm.synthesis.verifier.scoring import total

_MOST_TRIED = 6


def measure(design: Design, steps: Steps | bool = True) -> Result:
    """At the timing that the spec gives or records. If it has none that still holds, the best is found.

    `steps` are those to which it may have been rounded. By default they are the ones that it records.
    """
    synthesis = design.spec.synthesis
    assert synthesis
    if steps is True and synthesis.designed_for and synthesis.designed_for.steps:
        steps = Steps(*synthesis.designed_for.steps)
    assessor = Assessor(design, steps if isinstance(steps, Steps) and is_rounded(design, steps) else None)
    given = [given_inputs(design, index, runs_of(goal, design.linkage)) for index, goal in enumerate(synthesis.goals)]
    if all(inputs is not None for inputs in given):
        directions = possible_directions(design.spec, synthesis, design.linkage)
        return _best([assessor.assess(Timing(list(map(np.asarray, given)), way)) for way in directions])
    results = []
    if (record := synthesis.designed_for) and (timing := _recorded(synthesis, given)):
        results.append(assessor.assess(timing))
        if results[0].feasible and math.isclose(
            total(synthesis, results[0].goals), record.objective or 0.0, rel_tol=1e-9
        ):
            return results[0]
    return _retimed(assessor, results)


def _recorded(synthesis: Synthesis, given: list[np.ndarray | None]) -> Timing | None:
    record = synthesis.designed_for
    assert record
    if list(map(len, record.inputs)) != [len(goal.targets) * (not goal.timed) for goal in synthesis.goals]:
        return None
    pairs = zip(given, record.inputs, strict=True)
    return Timing([np.array(noted) if own is None else own for own, noted in pairs], record.direction)


def _retimed(assessor: Assessor, results: list[Result]) -> Result:
    design, synthesis = assessor.design, assessor.synthesis
    anywhere = timings(design, assessor.model, synthesis, [])
    if not anywhere:
        nowhere = [np.linspace(0, 1, len(goal.targets)) + design.spec.drive.start for goal in synthesis.goals]
        return assessor.assess(Timing(nowhere, 1))
    closest = assessor.assess(anywhere[0])
    results = [*results, closest]
    if not closest.feasible and not synthesis.constraints.full_rotation:
        levels = [level for one in assessor.constraints for level in one.levels if varies(level) and not one.motion]
        for timing in timings(design, assessor.model, synthesis, levels)[:_MOST_TRIED]:
            results.append(assessor.assess(timing))
            if results[-1].feasible:
                break
    best = _best(results)
    if not total(synthesis, closest.goals) < total(synthesis, best.goals) / 2 or closest.feasible:
        return best
    broken = next(condition for condition in closest.constraints if not condition.met)
    warning = (
        f"the targets are met more closely at another timing, with a score of {total(synthesis, closest.goals):.4g}, "
        f"but that breaks {broken.name} ({broken.finding})"
    )
    return replace(best, warnings=[*best.warnings, warning])


def _best(results: list[Result]) -> Result:
    def rank(result: Result) -> tuple[bool, float, int]:
        objective = total(result.spec.synthesis, result.goals)  # type: ignore[arg-type]
        return (
            not result.feasible,
            math.inf if math.isnan(objective) else objective,
            sum(not condition.met for condition in result.constraints),
        )

    return min(results, key=rank)
