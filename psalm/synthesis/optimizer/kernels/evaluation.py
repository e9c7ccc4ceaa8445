"""Evaluate a candidate: its residuals, and its limits over the whole motion.

A limit holds everywhere if it holds at its peaks. So a scan finds the peaks that matter, and the optimizers then
follow only those few inputs.
"""

import math

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import formulas, inner, part, run_time
from psalm.kinematics.kernel import Records, run_steps
from psalm.measures.interpreter import run_program
from psalm.measures.program import EVERYONE
from psalm.synthesis.optimizer.kernels.peaks import add_watches, zoom
from psalm.synthesis.optimizer.kernels.sweeps import measure_sweeps
from psalm.synthesis.optimizer.kernels.tables import (
    CREST,
    MEAN,
    NEAR,
    PEAK,
    SHORTFALL,
    Effort,
    Integers,
    Tables,
    Workspace,
)
from psalm.synthesis.optimizer.kernels.timing import place, place_targets, set_legs


def copy(source: Floats, destination: Floats) -> None:
    # A slice assignment would bring in numba's broadcasting, which is slow to compile.
    for index in range(len(source)):
        destination[index] = source[index]


def piece_length(pieces: Records, index: int, results: Floats) -> float:
    square = 0.0
    for row in range(pieces[index].first_row, pieces[index].last_row):
        square += results[row] ** 2
    return float(pieces[index].scale * math.sqrt(square))


formulas(copy, piece_length)


@inner
def evaluate(tables: Tables, work: Workspace, effort: Effort, candidate: Floats, side: int) -> tuple[float, float, int]:
    """The objective, the sum of squared violations, and how many watches went into `work.watches[side]`."""
    watches, results, rows, grid = work.watches[side], work.results[side], len(tables.rows), work.grid
    reductions, closures = results[rows + len(tables.limits) :], candidate[tables.closure_slot :]
    series, start = tables.instructions[tables.programs[1] : tables.programs[2]], run_time(0)
    set_legs(tables, work, candidate)
    count = zoomed = 0
    for scan in tables.scans:
        if scan.wanted:
            for lane in range(effort.samples):
                place(work.ends, grid, lane, scan.leg, scan.branch, lane / (effort.samples - 1))
            run_steps(tables.steps, candidate, closures, grid, effort.samples, start, len(tables.steps))
            run_program(
                series,
                scan.wanted,
                grid.memory,
                start,
                effort.samples,
                candidate,
                reductions,
                work.notes,
                scan.notes,
            )
        count = add_watches(tables, work, effort.samples, scan, watches, count)
        if scan.completes:
            zoom(tables, work, effort, candidate, watches[zoomed:count], series, reductions)
            follow(tables, work, candidate, watches[:count], run_time(-1), results)
            zoomed = count
    objective = violation = 0.0
    for row in range(rows):
        objective += tables.squares * results[row] ** 2
    for loop in range(len(work.violations)):
        work.violations[loop] = 0.0
    for index in range(len(tables.limits)):
        limit, level = tables.limits[index], results[rows + index]
        softening = 1.0 if limit.is_objective or level < 1.0 else 2.0 / (level + 1.0)
        for rank in range(limit.first_part, limit.last_part):
            work.slopes[side, rank] = softening * work.lanes.memory[tables.parts[rank].register, 0]
        if limit.is_objective:
            objective += level**2
        elif not level + limit.backoff * effort.backoff <= 0.0:
            square = (level + limit.backoff * effort.backoff) ** 2
            work.violations[limit.loop] += square
            violation += square
    if not objective + violation < np.inf:
        return np.inf, np.inf, count
    return objective, violation, count


@inner
def follow(
    tables: Tables, work: Workspace, candidate: Floats, watches: Records, first_step: int, results: Floats
) -> None:
    """Fill in the results for these watches. With `first_step` from 0 up, the inputs stay as they were."""
    lanes, stations, rows, memory = work.lanes, len(tables.stations), len(tables.rows), work.lanes.memory
    reductions, wanted = results[rows + len(tables.limits) :], 0
    if first_step < 0 or tables.programs[0]:
        set_legs(tables, work, candidate)
    if first_step < 0:
        place_targets(tables, work, candidate)
    for rank in range(len(watches)):
        watch = watches[rank]
        wanted |= tables.reductions[watch.reduction].group
        if first_step < 0:
            place(work.ends, lanes, stations + rank, watch.leg, watch.branch, watch.fraction)
    count, closures = stations + len(watches), candidate[tables.closure_slot :]
    run_steps(tables.steps, candidate, closures, lanes, count, max(first_step, 0), len(tables.steps))
    if wanted != work.chosen[0]:
        _choose(tables.instructions[tables.programs[1] : tables.programs[2]], wanted, work.program, work.chosen)
    # The targets' program runs first, then that of the series once for each stage, and last that of the levels.
    for stage in range(-1, tables.stages + 1):
        if stage < 0:
            program, start, stop = tables.instructions[tables.programs[0] : tables.programs[1]], 0, stations
        elif stage < tables.stages:
            program, start, stop = work.program[: work.chosen[1]], stations, count
        else:
            program, start, stop = tables.instructions[tables.programs[2] :], 0, 1
        if len(program):
            everyone = run_time(EVERYONE)
            run_program(program, everyone, memory, start, stop, candidate, reductions, work.notes, run_time(0))
        if stage < 0:
            _residuals(tables.rows, memory, results)
            measure_sweeps(tables, memory, candidate, first_step < 0, work.sides, results)
        elif stage < tables.stages:
            _reduce(tables.reductions, watches, memory, stations, work.shortfall[0], reductions)
    for index in range(len(tables.limits)):
        limit = tables.limits[index]
        level = reductions[-1 - limit.register] if limit.register < 0 else memory[limit.register, 0]
        level = level if limit.first_piece == limit.last_piece else limit.offset
        # Far from its limit a level may grow as a square, which would swamp everything else.
        level = level if limit.is_objective or level < 1.0 else 2.0 * math.sqrt(level) - 1.0
        for piece in range(limit.first_piece, limit.last_piece):
            level = max(level, piece_length(tables.pieces, piece, results) + limit.offset)
        results[rows + index] = level


@part
def _choose(instructions: Records, wanted: int, program: Records, chosen: Integers) -> None:
    """Gather the instructions that the watches need, which seldom change from one run to the next."""
    count = 0
    for index in range(len(instructions)):
        if instructions[index].users & wanted:
            program[count] = instructions[index]
            count += 1
    chosen[0], chosen[1] = wanted, count


@part
def _residuals(rows: Records, memory: Floats, results: Floats) -> None:
    for index in range(len(rows)):
        row = rows[index]
        error = memory[row.register, row.lane] - row.wanted
        results[index] = (error - 360.0 * np.rint(error / 360.0) if row.wraps else error) * row.weight


@part
def _reduce(reductions: Records, watches: Records, memory: Floats, lane: int, shortfall: float, values: Floats) -> None:
    """Each reduction's value, and after those each watch's."""
    for index in range(len(reductions)):
        kind = reductions[index].kind
        values[index] = shortfall if kind == SHORTFALL else -np.inf if kind == PEAK else -NEAR if kind < MEAN else 0.0
    for rank in range(len(watches)):
        watch = watches[rank]
        value = values[len(reductions) + rank] = memory[watch.register, lane + rank]
        if watch.share:
            values[watch.reduction] += watch.share * value
        elif value > values[watch.reduction] or value != value:
            values[watch.reduction] = value
    # A crest's watches lie together and in order, and so far it holds their mean.
    last, mean, total = -1, 0.0, 0.0
    for rank in range(len(watches)):
        index = watches[rank].reduction
        if reductions[index].kind == CREST:
            if index != last:
                last, mean, total = index, values[index], 0.0
                values[index] = 0.0 * mean
            total += watches[rank].share * (values[len(reductions) + rank] - mean)
            values[index] = total if total > values[index] else values[index]
