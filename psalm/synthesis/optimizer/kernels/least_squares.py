"""Levenberg-Marquardt with bounds and limits.

Each step minimizes the linearized objective plus a stiff penalty on the linearized limits, and is then corrected for
curvature. That lets it run along the narrow, bent valleys that linkage problems have.
"""

import math

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import entry, inner, part, run_time
from psalm.kinematics.kernel import Records
from psalm.synthesis.optimizer.kernels.evaluation import copy, evaluate, follow
from psalm.synthesis.optimizer.kernels.quadratic import Model, add, dot, factorize, solve
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace
from psalm.synthesis.optimizer.kernels.timing import confine

_NUDGE = 2e-8
"""The step of the forward differences that give the Jacobian, in each variable's unit."""


@entry
def refine(tables: Tables, work: Workspace, model: Model, effort: Effort, candidates: Floats, outcomes: Floats) -> None:
    """Improve each candidate in place.

    Its outcome is its objective, its violation, the iterations used, and the last design's violation by loop.
    """
    fixed = len(tables.rows) + len(tables.limits) + len(tables.reductions)
    for row in range(len(candidates)):
        candidate, trial, side = candidates[row], model.trial, run_time(0)
        confine(tables, candidate)
        objective, violation, count = evaluate(tables, work, effort, candidate, side)
        for owner in range(len(model.holding)):
            model.holding[owner] = 0
        damping, iteration, stalls = -1.0, 0, 0
        while iteration < effort.iterations and stalls < 4 and 0.0 < objective + violation < np.inf:
            iteration += 1
            penalty = effort.stiffness * max(objective, effort.reference) + tables.spread
            merit = objective + penalty * violation
            watches, results = work.watches[side, :count], work.results[side, : fixed + count]
            _linearize(tables, work, model, candidate, watches, results)
            if damping < 0.0:
                damping = merit
            gain, squares = -1.0, dot(results[: len(tables.rows)], results)
            for attempt in range(12):
                # A timing always seeks its own target's least error, whatever the objective.
                terms = penalty, effort.backoff, damping if tables.squares else damping * squares / merit + 1e-300
                factorize(tables, model, damping, terms[2])
                _propose(tables, work, model, candidate, watches, results, work.slopes[side], terms)
                new_objective, new_violation, new_count = evaluate(tables, work, effort, trial, 1 - side)
                gain = merit - new_objective - penalty * new_violation
                if gain > 0.0:
                    copy(trial, candidate)
                    objective, violation, count, side = new_objective, new_violation, new_count, 1 - side
                    damping = max(damping / (1.5 if attempt else 4), 1e-17 * tables.spread)
                    break
                damping *= 5
            stalls = 0 if gain > effort.tolerance * merit else stalls + 1 if gain > 0.0 else 4
        outcomes[row, 0], outcomes[row, 1], outcomes[row, 2] = objective, violation, iteration
        copy(work.violations, outcomes[row, 3:])


@part
def _linearize(
    tables: Tables, work: Workspace, model: Model, candidate: Floats, watches: Records, results: Floats
) -> None:
    """Difference the last steps' variables first, so that each rerun finds the earlier steps still in place."""
    variables, rows, jacobian = len(tables.variables), len(tables.rows), model.jacobian
    for index in range(variables + (1 if len(tables.timings) else 0)):
        copy(candidate, model.trial)
        first_step, is_held, column = -1, False, jacobian[index]
        if index < variables:
            variable = tables.variables[index]
            model.units[index] = variable.unit + variable.is_length * abs(candidate[variable.slot])
            model.trial[variable.slot] += _NUDGE * model.units[index]
            first_step, is_held = variable.first_step, variable.lower == variable.upper
        else:
            # Each timing moves only its own target, so one run differences them all.
            for timing in tables.timings:
                model.trial[timing.slot] += _NUDGE
        if not is_held:
            follow(tables, work, model.trial, watches, first_step, column)
        for row in range(len(results)):
            column[row] = 0.0 if is_held else (column[row] - results[row]) * (1 / _NUDGE)
    for index in range(variables if tables.squares else 0):
        for other in range(index + 1):
            model.normal[index, other] = dot(jacobian[index, :rows], jacobian[other, :rows])
    for rank in range(len(tables.timings)):
        first, last = tables.timings[rank].first_row, tables.timings[rank].last_row
        for index in range(variables + 1):
            model.coupling[rank, index] = dot(jacobian[index, first:last], jacobian[variables, first:last])
        model.coupling[rank, variables] += tables.timings[rank].bend * math.sqrt(
            dot(results[first:last], results[first:last])
        )


@part
def _propose(
    tables: Tables,
    work: Workspace,
    model: Model,
    candidate: Floats,
    watches: Records,
    results: Floats,
    slopes: Floats,
    terms: tuple[float, float, float],
) -> None:
    """Put the next design to try in `model.trial`."""
    variables, plain, corrected = len(tables.variables), model.steps[0], model.steps[1]
    bent = work.results[2, : len(results)]
    solve(tables, model, candidate, watches, results, slopes, terms, plain)
    _move(tables, model, candidate, plain)
    # What the model missed at the end of the step is added to its constant term, and it is solved again.
    follow(tables, work, model.trial, watches, run_time(-1), bent)
    for index in range(variables):
        add(-plain[index], model.jacobian[index, : len(results)], bent)
    for rank in range(len(tables.timings)):
        first, last = tables.timings[rank].first_row, tables.timings[rank].last_row
        add(-plain[variables + rank], model.jacobian[variables, first:last], bent[first:last])
    solve(tables, model, candidate, watches, bent, slopes, terms, corrected)
    if dot(corrected, corrected) - 2 * dot(corrected, plain) < 0.0:  # the correction is shorter than the step
        _move(tables, model, candidate, corrected)


@inner
def _move(tables: Tables, model: Model, candidate: Floats, step: Floats) -> None:
    copy(candidate, model.trial)
    for index in range(len(tables.variables)):
        model.trial[tables.variables[index].slot] += step[index] * model.units[index]
    for rank in range(len(tables.timings)):
        model.trial[tables.timings[rank].slot] += step[len(tables.variables) + rank]
    confine(tables, model.trial)
