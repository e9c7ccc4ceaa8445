"""Evaluate a candidate: its residuals, and the peaks of its constraints over the whole motion.

A constraint holds everywhere if it holds at its peaks. So a scan finds the peaks that are near their limits,
and the optimizers then follow only those few input angles.
"""

import numpy as np

from psalm.kinematics.compiling import formulas, inner, part, run_time
from psalm.kinematics.design import Floats
from psalm.kinematics.kernel import Records, run_steps
from psalm.synthesis.optimizer.kernels.measures import NEAR, measure_levels, measure_residuals
from psalm.synthesis.optimizer.kernels.tables import COSINE, Effort, Tables, Workspace
from psalm.synthesis.optimizer.kernels.timing import place_on_stretch, place_targets, set_legs


def copy(source: Floats, destination: Floats) -> None:
    # A slice assignment would bring in numba's broadcasting, which is slow to compile.
    for index in range(len(source)):
        destination[index] = source[index]


formulas(copy)


@inner
def evaluate(tables: Tables, work: Workspace, effort: Effort, candidate: Floats, side: int) -> tuple[float, float, int]:
    """The objective, the sum of squared violations, and how many watches went into `work.watches[side]`."""
    watches, results, rows = work.watches[side], work.results[side], len(tables.rows)
    for loop in range(len(work.violations)):
        work.violations[loop] = 0.0
    count = _scan(tables, work, effort, candidate, watches)
    if effort.zooms:
        _zoom(tables, work, effort, candidate, watches[:count])
    follow(tables, work, candidate, watches[:count], run_time(-1), results)
    objective = violation = 0.0
    for index in range(rows):
        objective += results[index] ** 2
    for index in range(count):
        work.violations[tables.limits[watches[index].limit].loop] += (
            max(results[rows + index] + effort.backoff, 0.0) ** 2
        )
    for loop in range(len(work.violations)):
        violation += work.violations[loop]
    if not objective + violation < np.inf:
        return np.inf, np.inf, count
    return objective, violation, count


@inner
def follow(
    tables: Tables, work: Workspace, candidate: Floats, watches: Records, first_step: int, results: Floats
) -> None:
    """Residuals, then the watches' levels. With `first_step` from 0 up, the input angles stay as they were."""
    lanes = work.lanes
    if first_step < 0:
        set_legs(tables, work, candidate)
        place_targets(tables, work, candidate)
        for watch in watches:
            place_on_stretch(tables.legs, work.ends, lanes, watch.lane, watch.stretch, watch.fraction)
    closures, count = candidate[tables.closure_slot :], len(tables.stations) + len(watches)
    run_steps(tables.steps, candidate, closures, lanes, count, max(first_step, 0), len(tables.steps))
    measure_residuals(tables.rows, lanes.x, lanes.y, candidate, results)
    measure_levels(tables, lanes, work.shortfall[0], watches, results[len(tables.rows) :])


@part
def _scan(tables: Tables, work: Workspace, effort: Effort, candidate: Floats, watches: Records) -> int:
    """Watch the peaks of the limits, and return their count. Any that do not fit still count as violations."""
    set_legs(tables, work, candidate)
    grid, probes, levels, samples = work.grid, work.probes, work.levels, effort.samples
    for rank in range(len(tables.stretches)):
        for sample in range(samples):
            fraction = sample / (samples if tables.full_rotation else samples - 1)
            place_on_stretch(tables.legs, work.ends, grid, rank * samples + sample, tables.stretches[rank], fraction)
    closures = candidate[tables.closure_slot :]
    run_steps(
        tables.steps,
        candidate,
        closures,
        grid,
        samples * len(tables.stretches),
        run_time(0),
        len(tables.steps),
    )
    count = 0
    for index in range(len(tables.limits)):
        limit = tables.limits[index]
        used = samples if limit.moving else 1
        for rank in range(len(tables.stretches) if limit.moving else 1):
            for sample in range(used):
                probes[sample].limit, probes[sample].lane = index, rank * samples + sample
            measure_levels(tables, grid, work.shortfall[0], probes[:used], levels)
            for sample in range(used):
                if levels[sample] < -NEAR:
                    continue
                fraction = _peak(levels, used, sample, tables.full_rotation)
                if fraction < -0.5 or (
                    limit.kind == COSINE
                    and limit.loop == 0
                    and _is_dead_end(tables.legs, work.ends, tables.stretches[rank], fraction)
                ):
                    continue
                if count == len(watches):
                    work.violations[limit.loop] += max(levels[sample] + effort.backoff, 0.0) ** 2
                    continue
                watch = watches[count]
                watch.limit, watch.lane = index, len(tables.stations) + count
                watch.stretch, watch.fraction = tables.stretches[rank], fraction
                count += 1
    return count


@inner
def _peak(levels: Floats, count: int, sample: int, cyclic: bool) -> float:
    """Where a parabola puts the peak at this sample, as a fraction of the stretch. -1 if there is no peak."""
    if count == 1:
        return 0.0
    before = levels[sample - 1] if sample else levels[count - 1] if cyclic else -np.inf
    after = levels[sample + 1] if sample + 1 < count else levels[0] if cyclic else -np.inf
    # A level that never changes, such as the angle of two fixed slides, counts as one peak at the start.
    flat = abs(levels[sample] - before) < 1e-13 and abs(levels[sample] - after) < 1e-13
    if (flat and sample) or not (flat or (levels[sample] > before and levels[sample] >= after)):
        return -1.0
    middle = sample if cyclic else min(max(sample, 1), count - 2)
    if middle != sample:
        before, after = levels[middle - 1], levels[middle + 1]
    bend = 2.0 * levels[middle] - before - after
    place = middle + (after - before) / (2.0 * bend) if bend > 1e-13 else float(sample)
    return place / count if cyclic else min(max(place / (count - 1), 0.0), 1.0)


@inner
def _is_dead_end(legs: Records, ends: Floats, stretch: int, fraction: float) -> bool:
    """Whether this is an end of a stretch at which the first loop is meant to lock."""
    if 0.0 < fraction < 1.0:
        return False
    angle = ends[stretch if stretch else len(legs), 1 if fraction else 0]
    for index in range(len(legs)):
        if legs[index].to_dead_point and abs((angle - ends[index, 1] + 180.0) % 360.0 - 180.0) < 1e-7:
            return True
    return False


@part
def _zoom(tables: Tables, work: Workspace, effort: Effort, candidate: Floats, watches: Records) -> None:
    """Close in on each peak by halving, which also serves where it is a sharp corner."""
    grid, probes, levels = work.grid, work.probes[: 3 * len(watches)], work.levels
    width = 1.0 / effort.samples
    for _ in range(effort.zooms):
        width /= 2
        for lane in range(len(probes)):
            watch, probe = watches[lane // 3], probes[lane]
            fraction = watch.fraction + width * (0, -1, 1)[lane % 3]
            probe.limit, probe.lane = watch.limit, lane
            probe.fraction = fraction if tables.full_rotation else min(max(fraction, 0.0), 1.0)
            place_on_stretch(tables.legs, work.ends, grid, lane, watch.stretch, probe.fraction)
        closures = candidate[tables.closure_slot :]
        run_steps(tables.steps, candidate, closures, grid, len(probes), run_time(0), len(tables.steps))
        measure_levels(tables, grid, work.shortfall[0], probes, levels)
        for lane in range(len(probes)):
            if levels[lane] > levels[lane - lane % 3]:
                levels[lane - lane % 3] = levels[lane]
                watches[lane // 3].fraction = probes[lane].fraction
