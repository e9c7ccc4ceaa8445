"""Levenberg-Marquardt with bounds and constraints.

Each step minimizes the linearized residuals plus a stiff penalty on the linearized constraints, and is then
corrected for curvature. That lets it run along the narrow, bent valleys that linkage problems have.
"""

import math
from typing import NamedTuple

import numpy as np

from psalm.kinematics.compiling import entry, formulas, inner, part, run_time
from psalm.kinematics.design import Floats
from psalm.kinematics.kernel import Records
from psalm.synthesis.optimizer.kernels.evaluation import copy, evaluate, follow
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace, most_watches
from psalm.synthesis.optimizer.kernels.timing import confine

_NUDGE = 2e-8
"""The step of the forward differences that give the Jacobian, in each variable's unit."""


class Model(NamedTuple):
    """The linear model of one iteration, in each variable's own unit. Columns are stored as rows."""

    jacobian: Floats  # (variables + 1, results); the last is each residual's slope to its own timing
    normal: Floats  # (variables, variables)
    coupling: Floats  # (timings, variables + 1): each timing's products with the variables, and with itself
    factor: Floats  # (variables, variables)
    units: Floats
    pressed: Floats  # (variables + watches): ±1 at a bound, and 1 on an active constraint
    steps: Floats  # (2, variables + timings): the plain step, and the corrected one
    trial: Floats


def make_model(tables: Tables, slots: int) -> Model:
    variables, timings, watches = len(tables.variables), len(tables.timings), most_watches(tables)
    return Model(
        np.zeros((variables + 1, len(tables.rows) + watches)),
        np.zeros((variables, variables)),
        np.zeros((timings, variables + 1)),
        np.zeros((variables, variables)),
        np.zeros(variables),
        np.zeros(variables + watches),
        np.zeros((2, variables + timings)),
        np.zeros(slots),
    )


@inner
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


def _add(factor: float, source: Floats, destination: Floats) -> None:
    for index in range(len(source)):
        destination[index] += factor * source[index]


formulas(_add)


@entry
def refine(tables: Tables, work: Workspace, model: Model, effort: Effort, candidates: Floats, outcomes: Floats) -> None:
    """Improve each candidate in place.

    Its outcome is its objective, its violation, the iterations used, and the last design's violation by loop.
    """
    for row in range(len(candidates)):
        candidate, trial, side = candidates[row], model.trial, run_time(0)
        confine(tables, candidate)
        objective, violation, count = evaluate(tables, work, effort, candidate, side)
        for index in range(len(model.pressed)):
            model.pressed[index] = 0.0
        damping, iteration, stalls = -1.0, 0, 0
        while iteration < effort.iterations and stalls < 4 and 0.0 < objective + violation < np.inf:
            iteration += 1
            penalty = effort.stiffness * objective + tables.spread
            merit, watches, results = (
                objective + penalty * violation,
                work.watches[side, :count],
                work.results[side],
            )
            _linearize(tables, work, model, candidate, watches, results)
            if damping < 0.0:
                damping = merit
            gain = -1.0
            for _ in range(12):
                _propose(tables, work, model, effort, candidate, watches, results, damping, penalty)
                new_objective, new_violation, new_count = evaluate(tables, work, effort, trial, 1 - side)
                gain = merit - new_objective - penalty * new_violation
                if gain > 0.0:
                    copy(trial, candidate)
                    objective, violation, count, side = new_objective, new_violation, new_count, 1 - side
                    damping = max(damping / 4, 1e-17 * tables.spread)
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
        first_step = -1
        if index < variables:
            variable = tables.variables[index]
            model.units[index] = variable.unit + variable.is_length * abs(candidate[variable.slot])
            model.trial[variable.slot] += _NUDGE * model.units[index]
            first_step = variable.first_step
        else:
            # Each timing moves only its own target, so one run differences them all.
            for timing in tables.timings:
                model.trial[timing.slot] += _NUDGE
        column = jacobian[index]
        follow(tables, work, model.trial, watches, first_step, column)
        for row in range(rows + len(watches)):
            column[row] = (column[row] - results[row]) * (1 / _NUDGE)
    for index in range(variables):
        for other in range(index + 1):
            model.normal[index, other] = _dot(jacobian[index, :rows], jacobian[other, :rows])
    for rank in range(len(tables.timings)):
        first, last = tables.timings[rank].first_row, tables.timings[rank].last_row
        for index in range(variables + 1):
            model.coupling[rank, index] = _dot(jacobian[index, first:last], jacobian[variables, first:last])


@part
def _propose(
    tables: Tables,
    work: Workspace,
    model: Model,
    effort: Effort,
    candidate: Floats,
    watches: Records,
    results: Floats,
    damping: float,
    penalty: float,
) -> None:
    """Put the next design to try in `model.trial`."""
    variables, rows, count = len(tables.variables), len(tables.rows), len(watches)
    plain, corrected, bent = model.steps[0], model.steps[1], work.results[2, : rows + count]
    for index in range(count):
        model.pressed[variables + index] = results[rows + index] + effort.backoff > -1e-3
    _solve(tables, model, effort, candidate, results[: rows + count], damping, penalty, plain, run_time(0))
    _move(tables, model, candidate, plain)
    # What the model missed at the end of the step is added to its constant term, and it is solved again.
    follow(tables, work, model.trial, watches, run_time(-1), bent)
    for index in range(variables):
        _add(-plain[index], model.jacobian[index, : rows + count], bent)
    for rank in range(len(tables.timings)):
        first, last = tables.timings[rank].first_row, tables.timings[rank].last_row
        _add(-plain[variables + rank], model.jacobian[variables, first:last], bent[first:last])
    _solve(tables, model, effort, candidate, bent, damping, penalty, corrected, run_time(1))
    if _dot(corrected, corrected) - 2 * _dot(corrected, plain) < 0.0:  # the correction is shorter than the step
        _move(tables, model, candidate, corrected)


@inner
def _move(tables: Tables, model: Model, candidate: Floats, step: Floats) -> None:
    copy(candidate, model.trial)
    for index in range(len(tables.variables)):
        model.trial[tables.variables[index].slot] += step[index] * model.units[index]
    for rank in range(len(tables.timings)):
        model.trial[tables.timings[rank].slot] += step[len(tables.variables) + rank]
    confine(tables, model.trial)


@inner
def _solve(
    tables: Tables,
    model: Model,
    effort: Effort,
    candidate: Floats,
    results: Floats,
    damping: float,
    penalty: float,
    step: Floats,
    factored: int,
) -> None:
    """Minimize the model, settling which bounds and constraints press on it as it goes."""
    variables, rows = len(tables.variables), len(tables.rows)
    jacobian, factor, pressed, count = model.jacobian, model.factor, model.pressed, len(results) - rows
    for attempt in range(8):
        if not factored:
            _factorize(model, rows, count, damping, penalty)
        for index in range(variables):
            step[index] = -_dot(jacobian[index, :rows], results)
            for watch in range(count):
                level = results[rows + watch] + effort.backoff
                step[index] -= pressed[variables + watch] * penalty * level * jacobian[index, rows + watch]
            if pressed[index]:
                room = _room(tables.variables, candidate, index, pressed[index]) / model.units[index]
                step[index] += _bound_weight(model.normal[index, index], damping, penalty) * room
        # The timings are eliminated first, so the cost grows only in step with the targets.
        for rank in range(len(tables.timings)):
            first, last = tables.timings[rank].first_row, tables.timings[rank].last_row
            slope = _dot(jacobian[variables, first:last], results[first:last])
            step[variables + rank] = slope
            _add(slope / (model.coupling[rank, variables] + damping), model.coupling[rank, :variables], step)
        for index in range(variables):
            step[index] = (step[index] - _dot(factor[index, :index], step)) * factor[index, index]
        for index in range(variables - 1, -1, -1):
            step[index] *= factor[index, index]
            _add(-step[index], factor[index, :index], step)
        factored = 1
        for index in range(variables + count):
            if index >= variables:
                level = results[rows + index - variables] + effort.backoff
                for other in range(variables):
                    level += jacobian[other, rows + index - variables] * step[other]
                now = 1.0 if level > 0.0 else 0.0
            else:
                variable = tables.variables[index]
                value = candidate[variable.slot] + step[index] * model.units[index]
                now = (
                    0.0
                    if variable.wraps
                    else -1.0
                    if value <= variable.lower
                    else 1.0
                    if value >= variable.upper
                    else 0.0
                )
            # Late on, nothing is released, which rules out a cycle.
            if now != pressed[index] and (attempt < 3 or (attempt < 7 and not pressed[index])):
                pressed[index], factored = now, 0
        if factored:
            break
    for rank in range(len(tables.timings)):
        slope = step[variables + rank] + _dot(model.coupling[rank, :variables], step)
        step[variables + rank] = -slope / (model.coupling[rank, variables] + damping)


def _room(variables: Records, candidate: Floats, index: int, side: float) -> float:
    variable = variables[index]
    return float((variable.upper if side > 0 else variable.lower) - candidate[variable.slot])


def _bound_weight(curvature: float, damping: float, penalty: float) -> float:
    return 1e4 * (curvature + damping + penalty)


formulas(_room, _bound_weight)


@part
def _factorize(model: Model, rows: int, count: int, damping: float, penalty: float) -> None:
    """Cholesky's factor of the model's matrix, with its diagonal inverted."""
    factor, variables = model.factor, len(model.units)
    for index in range(variables):
        line = factor[index, : index + 1]
        copy(model.normal[index, : index + 1], line)
        line[index] += damping
        if model.pressed[index]:
            line[index] += _bound_weight(model.normal[index, index], damping, penalty)
        for watch in range(count):
            if model.pressed[variables + watch]:
                weight = penalty * model.jacobian[index, rows + watch]
                for other in range(index + 1):
                    line[other] += weight * model.jacobian[other, rows + watch]
        for rank in range(len(model.coupling)):
            coupling = model.coupling[rank]
            _add(-coupling[index] / (coupling[variables] + damping), coupling[: index + 1], line)
        floor = max(damping, 1e-15 * line[index])
        for other in range(index):
            line[other] = (line[other] - _dot(factor[other, :other], line)) * factor[other, other]
        line[index] = 1.0 / math.sqrt(max(line[index] - _dot(line[:index], line), floor))
