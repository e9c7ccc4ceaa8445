"""The step of one iteration: the least of the linear model, within the bounds and with a penalty on the limits.

It is solved through its dual. Each pass asks the model what the step so far would break, and adds one linear cut for
each such bound or limit. So a limit may be the greatest of many peaks, or of many lengths, and still cost few rows.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import formulas, inner, part
from psalm.kinematics.kernel import Records, table
from psalm.synthesis.optimizer.kernels.evaluation import copy, piece_length
from psalm.synthesis.optimizer.kernels.tables import Integers, Tables, Workspace


class Cut(NamedTuple):
    """`owner` is a limit or, below 0, a bound. `key` tells its cuts apart, and `level` is at the free step."""

    owner: int
    key: int
    level: float
    softness: float
    multiplier: float


class Model(NamedTuple):
    """The linear model of one iteration, in each variable's own unit. Columns are stored as rows."""

    jacobian: Floats  # (variables + 1, results); the last is each residual's slope to its own timing
    normal: Floats  # (variables, variables)
    coupling: Floats  # (timings, variables + 1): each timing's products with the variables, and with itself
    factor: Floats  # (variables, variables): Cholesky's, of the damped normal matrix
    units: Floats
    steps: Floats  # (2, variables + timings): the plain step, and the corrected one
    trial: Floats
    predicted: Floats  # (results,)
    highest: Integers  # (reductions,): the watch that is predicted to lead each
    holding: Integers  # 1 for each limit, and then each variable, that held the last step back
    cuts: Records
    order: Integers  # the cuts in use come first
    rows: Floats  # (cuts + 2, variables), in the axes of `factor`; then the free step, and the step
    products: Floats  # (2, cuts + 1, cuts): of the rows, and their factor; then the multipliers being tried


def make_model(tables: Tables, work: Workspace, slots: int) -> Model:
    variables, timings, results = len(tables.variables), len(tables.timings), work.results.shape[1]
    cuts = 2 * variables + min(len(tables.limits), 48) + 4
    return Model(
        np.zeros((variables + 1, results)),
        np.zeros((variables, variables)),
        np.zeros((timings, variables + 1)),
        np.zeros((variables, variables)),
        np.zeros(variables),
        np.zeros((2, variables + timings)),
        np.zeros(slots),
        np.zeros(results),
        np.zeros(len(tables.reductions), np.int64),
        np.zeros(len(tables.limits) + variables, np.int64),
        np.zeros(cuts, table(Cut, []).dtype),
        np.arange(cuts),
        np.zeros((cuts + 2, variables)),
        np.zeros((2, cuts + 1, cuts)),
    )


@inner
def dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@inner
def add(factor: float, source: Floats, destination: Floats) -> None:
    for index in range(len(source)):
        destination[index] += factor * source[index]


@inner
def _forward(factor: Floats, vector: Floats) -> None:
    """A factor is lower triangular, with its diagonal inverted."""
    for index in range(len(vector)):
        total = vector[index]
        for other in range(index):
            total -= factor[index, other] * vector[other]
        vector[index] = total * factor[index, index]


@inner
def _backward(factor: Floats, vector: Floats) -> None:
    for index in range(len(vector) - 1, -1, -1):
        value = vector[index] = vector[index] * factor[index, index]
        for other in range(index):
            vector[other] -= value * factor[index, other]


def _factor_row(factor: Floats, index: int, floor: float) -> None:
    """Turn a row of a matrix into that of its factor, given the rows above."""
    line = factor[index, :index]
    _forward(factor, line)
    factor[index, index] = 1.0 / math.sqrt(max(factor[index, index] - dot(line, line), floor))


formulas(_factor_row)


@part
def factorize(tables: Tables, model: Model, damping: float, timing_damping: float) -> None:
    """The timings are eliminated first, so the cost grows only in step with the targets."""
    variables = len(model.units)
    for index in range(variables):
        line = model.factor[index, : index + 1]
        copy(model.normal[index, : index + 1], line)
        line[index] += damping
        for coupling in model.coupling[: len(model.coupling) if tables.squares else 0]:
            add(-coupling[index] / (coupling[variables] + timing_damping), coupling[: index + 1], line)
        _factor_row(model.factor, index, max(damping, 1e-15 * line[index]))


@inner
def solve(
    tables: Tables,
    model: Model,
    candidate: Floats,
    watches: Records,
    results: Floats,
    slopes: Floats,
    terms: tuple[float, float, float],
    step: Floats,
) -> None:
    """Put in `step` the least of the model whose constant terms are `results`.

    `terms` are the penalty, the backoff from each limit, and the damping of the timings.
    """
    timing_damping = terms[2]
    variables, rows, jacobian, predicted = len(model.units), len(tables.rows), model.jacobian, model.predicted
    free, here, moves = model.rows[-2], model.rows[-1], step[:variables]
    for index in range(variables):
        free[index] = -dot(jacobian[index, :rows], results) if tables.squares else 0.0
    for rank in range(len(tables.timings) if tables.squares else 0):
        first, last, coupling = tables.timings[rank].first_row, tables.timings[rank].last_row, model.coupling[rank]
        slope = dot(jacobian[variables, first:last], results[first:last])
        add(slope / (coupling[variables] + timing_damping), coupling[:variables], free)
    _forward(model.factor, free)
    count, first_predicted = 0, 0 if len(tables.pieces) else rows
    for attempt in range(8 + 4 * variables):
        # The first pass takes no step, and brings back the cuts that held the last one.
        for index in range(variables):
            here[index] = free[index] if attempt else 0.0
        for slot in model.order[:count]:
            add(-model.cuts[slot].multiplier, model.rows[slot], here)
        copy(here, moves)
        copy(results[first_predicted:], predicted[first_predicted:])
        if attempt:
            _backward(model.factor, moves)
            for index in range(variables):
                add(moves[index], jacobian[index, first_predicted : len(results)], predicted[first_predicted:])
        for rank in range(len(tables.timings) if attempt else 0):
            first, last, coupling = tables.timings[rank].first_row, tables.timings[rank].last_row, model.coupling[rank]
            slope = dot(jacobian[variables, first:last], results[first:last]) + dot(moves, coupling)
            step[variables + rank] = -slope / (coupling[variables] + timing_damping)
            add(step[variables + rank], jacobian[variables, first:last], predicted[first:last])
        _find_highest(watches, predicted[rows + len(tables.limits) :], model.highest)
        held = count
        for owner in range(-variables, len(tables.limits)):
            if count == len(model.order) or not (attempt or model.holding[owner]):
                continue
            slot = model.order[count]
            cut, row = model.cuts[slot], model.rows[slot]
            cut.owner, cut.softness, cut.multiplier, leeway = owner, 0.0, 0.0, 1e-13 if attempt else -np.inf
            if owner < 0:
                is_cut = _cut_at_bound(tables.variables[owner], candidate, model.units, moves, leeway, cut, row)
            else:
                cut.softness = 1.0 if tables.limits[owner].is_objective else 1.0 / terms[0]
                is_cut = _cut_at_limit(tables, model, held, results, slopes, terms, leeway, cut, row)
            for other in model.order[: held if is_cut and cut.key >= 0 else 0]:
                is_cut &= model.cuts[other].owner != owner or model.cuts[other].key != cut.key
            if is_cut:
                _forward(model.factor, row)
                cut.level += dot(row, free) - dot(row, here)
                count += 1
        if count > held:
            count = _settle(model, held, count)
        elif attempt:
            break
    for owner in range(len(model.holding)):
        model.holding[owner] = 0
    for slot in model.order[:count]:
        model.holding[model.cuts[slot].owner] = 1


@part
def _find_highest(watches: Records, values: Floats, highest: Integers) -> None:
    for index in range(len(highest)):
        highest[index] = index
    for rank in range(len(watches)):
        reduction, place = watches[rank].reduction, len(highest) + rank
        if highest[reduction] == reduction or values[place] > values[highest[reduction]]:
            highest[reduction] = place


@part
def _cut_at_bound(
    variable: Any, candidate: Floats, units: Floats, moves: Floats, leeway: float, cut: Any, row: Floats
) -> bool:
    value = candidate[variable.slot] + moves[cut.owner] * units[cut.owner]
    cut.key = 2 * value > variable.lower + variable.upper
    cut.level = (value - variable.upper if cut.key else variable.lower - value) / units[cut.owner]
    if variable.wraps or not cut.level > leeway:
        return False
    for index in range(len(row)):
        row[index] = 0.0
    row[cut.owner] = 1.0 if cut.key else -1.0
    return True


@part
def _cut_at_limit(
    tables: Tables,
    model: Model,
    held: int,
    results: Floats,
    slopes: Floats,
    terms: tuple[float, float, float],
    leeway: float,
    cut: Any,
    row: Floats,
) -> bool:
    """Whether the step would take a limit past what its cuts so far allow for. If so, fill in the cut."""
    limit, predicted, jacobian, variables = tables.limits[cut.owner], model.predicted, model.jacobian, len(row)
    own, reductions = len(tables.rows) + cut.owner, len(tables.rows) + len(tables.limits)
    level, key, longest, allowed = predicted[own], 0, -1, leeway
    for rank in range(limit.first_part, limit.last_part):
        reduction = tables.parts[rank].reduction
        if slopes[rank] > 0.0:
            level += slopes[rank] * (
                predicted[reductions + model.highest[reduction]] - predicted[reductions + reduction]
            )
            key = (key * 1021 + model.highest[reduction]) % 2**40
    if limit.first_piece < limit.last_piece:
        # A length is curved, so each step finds a new cut. They stop once they add little to the gain.
        level, now, key = -np.inf, -np.inf, -1
        for piece in range(limit.first_piece, limit.last_piece):
            length = piece_length(tables.pieces, piece, predicted) + limit.offset
            now = max(now, piece_length(tables.pieces, piece, results) + limit.offset)
            if length > level:
                level, longest = length, piece
        allowed += 0.02 * abs(level - now)
    for slot in model.order[:held]:
        allowed += cut.softness * model.cuts[slot].multiplier if model.cuts[slot].owner == cut.owner else 0.0
    cut.level, cut.key = level + limit.backoff * terms[1], key
    if not cut.level > allowed:
        return False
    for index in range(variables):
        row[index] = jacobian[index, own] if longest < 0 else 0.0
        for rank in range(limit.first_part, limit.last_part):
            reduction = tables.parts[rank].reduction
            rise = jacobian[index, reductions + model.highest[reduction]] - jacobian[index, reductions + reduction]
            row[index] += max(slopes[rank], 0.0) * rise
    if longest >= 0:
        piece = tables.pieces[longest]
        errors, per_length = (
            predicted[piece.first_row : piece.last_row],
            piece.scale**2 / (level - limit.offset + 1e-300),
        )
        for index in range(variables + (piece.timing >= 0)):
            slope = per_length * dot(errors, jacobian[index, piece.first_row :])
            if index < variables:
                row[index] = slope
            else:
                coupling = model.coupling[piece.timing]
                add(-slope / (coupling[variables] + terms[2]), coupling[:variables], row)
    return True


@part
def _settle(model: Model, held: int, count: int) -> int:
    """Find the cuts' multipliers by Lawson and Hanson's method, and return how many cuts are left in use."""
    cuts, order, products, factor = model.cuts, model.order, model.products[0], model.products[1]
    for rank in range(held, count):
        slot = order[rank]
        for other in order[: rank + 1]:
            shared = cuts[slot].softness if cuts[slot].owner == cuts[other].owner else 0.0
            products[slot, other] = products[other, slot] = dot(model.rows[slot], model.rows[other]) + shared
    while count:
        tried = factor[-1, :count]
        for rank in range(count):
            tried[rank] = cuts[order[rank]].level
        for rank in range(held, count):
            for other in range(rank + 1):
                factor[rank, other] = products[order[rank], order[other]]
            _factor_row(factor, rank, 1e-14 * factor[rank, rank] + 1e-300)
        _forward(factor, tried)
        _backward(factor, tried)
        share, held = 1.0, count
        for rank in range(count):
            now = cuts[order[rank]].multiplier
            if tried[rank] < 0.0 and now <= share * (now - tried[rank]):
                share, held = now / (now - tried[rank]), rank
        for rank in range(count):
            cuts[order[rank]].multiplier += share * (tried[rank] - cuts[order[rank]].multiplier)
        if held == count:
            break
        count -= 1
        for rank in range(held, count):
            order[rank], order[rank + 1] = order[rank + 1], order[rank]
    return count
