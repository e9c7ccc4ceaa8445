"""Choose the inputs at which each series is watched: its peaks, or the nodes of its mean."""

import math
from typing import Any

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import formulas, inner, part, run_time
from psalm.kinematics.kernel import Records, run_steps
from psalm.measures.interpreter import run_program
from psalm.synthesis.optimizer.kernels.tables import (
    AT,
    MEAN,
    NEAR,
    PEAK,
    STILL_BOUND,
    ZOOMED_AT_A_TIME,
    Effort,
    Tables,
    Workspace,
)
from psalm.synthesis.optimizer.kernels.timing import place

_GAUSS = 0.5 / math.sqrt(3)


def _note(watch: Any, scan: Any, reduction: int, register: int, fraction: float, share: float) -> None:
    watch.leg, watch.branch, watch.reduction = scan.leg, scan.branch, reduction
    watch.register, watch.fraction, watch.share = register, fraction, share


formulas(_note)


@part
def add_watches(tables: Tables, work: Workspace, samples: int, scan: Any, watches: Records, count: int) -> int:
    """Add the watches of a scan whose samples are in the grid, and return the new count."""
    memory = work.grid.memory
    for index in range(scan.first, scan.last):
        reduction = tables.reductions[index]
        if reduction.kind >= MEAN:
            nodes = 1 if reduction.kind == AT else samples // 2 * 2 if reduction.kind < AT else 0
            for node in range(nodes):
                fraction = (node // 2 + 0.5 + (_GAUSS if node % 2 else -_GAUSS)) * 2 / nodes
                _note(watches[count + node], scan, index, tables.series[reduction.first], fraction, 1 / nodes)
            count += nodes
            continue
        floor = -NEAR
        if reduction.kind == PEAK:
            top, bottom = -np.inf, np.inf
            for rank in range(reduction.first, reduction.last):
                for sample in range(samples):
                    level = memory[tables.series[rank], sample]
                    top, bottom = max(top, level), min(bottom, level)
            floor = top - (top - bottom) / 2
        for rank in range(reduction.first, reduction.last):
            register = tables.series[rank]
            levels = memory[register, : 1 if reduction.kind == STILL_BOUND else samples]
            highest = _highest(levels)
            for sample in range(0 if levels[highest] < floor else len(levels)):
                # Half the room is kept for the highest of each series, which is always watched.
                is_lesser = levels[sample] >= floor and 2 * count < len(watches)
                if sample == highest or (is_lesser and _is_peak(levels, sample, scan.repeats)):
                    fraction = _summit(levels, sample)
                    if reduction.loop or not _is_dead_end(tables.legs, work.ends, scan.leg, fraction):
                        _note(watches[count], scan, index, register, fraction, 0.0)
                        count += 1
    return count


@part
def _highest(levels: Floats) -> int:
    """The highest sample, or one that is not a number. Where a level is flat it may be no peak by any other test."""
    highest, top = 0, levels[0]
    for sample in range(1, len(levels)):
        if not levels[sample] <= top and top == top:
            highest, top = sample, levels[sample]
    return highest


@part
def _is_peak(levels: Floats, sample: int, repeats: bool) -> bool:
    before = levels[sample - 1] if sample else levels[-2] if repeats else -np.inf
    after = levels[sample + 1] if sample + 1 < len(levels) else levels[1] if repeats else -np.inf
    noise = 1e-12 * (1.0 + abs(levels[sample]))
    return bool(levels[sample] > before + noise and levels[sample] >= after - noise)


@part
def _summit(levels: Floats, sample: int) -> float:
    """Where a parabola puts the peak at this sample, as a fraction of the leg."""
    steps = len(levels) - 1
    if not steps:
        return 0.0
    middle = min(max(sample, 1), steps - 1)
    before, after = levels[middle - 1], levels[middle + 1]
    bend = 2.0 * levels[middle] - before - after
    summit = middle + (after - before) / (2.0 * bend) if bend > 1e-13 else float(sample)
    return float(min(max(summit, sample - 0.5, 0.0), sample + 0.5, steps) / steps)


@inner
def _is_dead_end(legs: Records, ends: Floats, leg: int, fraction: float) -> bool:
    """Whether this is an end of a leg at which the first loop is meant to lock."""
    if 0.0 < fraction < 1.0:
        return False
    angle = ends[leg, 1 if fraction else 0]
    for index in range(len(legs)):
        if legs[index].to_dead_point and abs((angle - ends[index, 1] + 180.0) % 360.0 - 180.0) < 1e-7:
            return True
    return False


@part
def zoom(
    tables: Tables,
    work: Workspace,
    effort: Effort,
    candidate: Floats,
    watches: Records,
    series: Records,
    reductions: Floats,
) -> None:
    """Close in on each peak by halving, which also serves where it is a sharp corner."""
    grid, start = work.grid, run_time(0)
    for first in range(0, len(watches) if effort.zooms else 0, ZOOMED_AT_A_TIME):
        batch, wanted, width = watches[first : first + ZOOMED_AT_A_TIME], 0, 1.0 / (effort.samples - 1)
        for watch in batch:
            wanted |= 0 if watch.share else tables.reductions[watch.reduction].group
        for _ in range(effort.zooms if wanted else 0):
            width /= 2
            for lane in range(3 * len(batch)):
                watch = batch[lane // 3]
                fraction = min(max(watch.fraction + width * (lane % 3 - 1), 0.0), 1.0)
                place(work.ends, grid, lane, watch.leg, watch.branch, fraction)
            count, closures = 3 * len(batch), candidate[tables.closure_slot :]
            run_steps(tables.steps, candidate, closures, grid, count, start, len(tables.steps))
            run_program(series, wanted, grid.memory, start, count, candidate, reductions, work.notes, start)
            for rank in range(len(batch)):
                watch = batch[rank]
                levels = grid.memory[watch.register, 3 * rank :]
                if not watch.share and max(levels[0], levels[2]) > levels[1]:
                    watch.fraction = min(max(watch.fraction + (width if levels[2] > levels[0] else -width), 0.0), 1.0)
