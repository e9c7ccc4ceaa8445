"""Find where a finished design best meets targets whose timing is free.

Dynamic programming over a grid of the motion finds the best of all orders, so nothing depends on a first guess. It is
then run again on ever finer grids round its answer.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from psalm.algebra.reals import Flags, Floats, Real
from psalm.kinematics import scan
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import is_reached
from psalm.kinematics.travel import wrap
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.spec.goals import Synthesis
from psalm.synthesis.asked.schedule import Run, goes_round, keeps_to_its_range, possible_directions, runs_of
from psalm.synthesis.asked.targets import achieved, error_weight, wanted_columns, weight_factors
from psalm.synthesis.asked.validation import must_be_reached
from psalm.synthesis.verifier.motion import Timing, given_inputs, on_closure

Span = tuple[float, float]
Errors = Callable[[Floats], Floats]
"""Takes inputs of shape (targets or 1, samples), and gives scaled errors of shape (quantities, targets, samples)."""

_CELLS = 720
_ZOOM = np.linspace(-1, 1, 17)
_CLEAR_OF_DEAD_POINT = 2e-4


def timings(design: Design, model: Model, synthesis: Synthesis, levels: Sequence[Real]) -> list[Timing]:
    """The best timing in each direction, on each span of input over which no level is above 0. Best first."""
    schedules = [runs_of(goal, design.linkage) for goal in synthesis.goals]
    closures = {run.closure for runs in schedules for run in runs}
    spans = {closure: _spans(on_closure(design, closure), levels) for closure in closures}
    drive, found = design.spec.drive, []
    choices = list(_with_own_range(design, spans[schedules[0][0].closure]))
    own = [choice for choice in choices if choice[1] and keeps_to_its_range(design.spec)]
    for span, is_own in own or choices:
        for direction in possible_directions(design.spec, synthesis, design.linkage):
            goals = [
                _goal(design, model, synthesis, index, runs, spans, span, direction)
                for index, runs in enumerate(schedules)
            ]
            costs, inputs = [cost for _, cost in goals], [own for own, _ in goals]
            total = max(costs) if synthesis.objective == "minimax" else sum(costs)
            found.append((total, (not is_own, sum(map(np.ptp, inputs))), Timing(inputs, direction)))
    # Of those that are as good as the best, one within the user's range comes first, and then the shortest.
    everywhere = (np.arange(0.0, 360, 4) if drive.wraps else np.linspace(drive.start, drive.stop, 90))[None]
    usual = sum(
        np.nan_to_num(_errors(design, model, synthesis, index, runs[0], 1)(everywhere) ** 2).sum(axis=(0, 1)).mean()
        for index, runs in enumerate(schedules)
        if runs[0].inputs is None
    )
    as_good = min((entry[0] for entry in found), default=0.0) * (1 + 1e-7) + 1e-10 * usual
    return [timing for *_, timing in sorted(found, key=lambda entry: (max(entry[0], as_good), entry[1]))]


def _with_own_range(design: Design, spans: list[Span]) -> Iterator[tuple[Span, bool]]:
    """Each span, and each part of one that lies within a crank's own range."""
    yield from ((span, False) for span in spans)
    low, high = sorted((design.spec.drive.start, design.spec.drive.stop))
    if design.spec.has_own_range and design.linkage.wraps and high - low < 360:
        for start, stop in spans:
            turns = [360 * (math.floor((low - start) / 360) + more) for more in (0, 1)]
            parts = [(max(start + turn, low), min(stop + turn, high)) for turn in turns]
            yield from ((part, True) for part in ([(low, high)] if stop - start >= 360 else parts) if part[0] < part[1])


def _spans(design: Design, levels: Sequence[Real]) -> list[Span]:
    drive, gauge = design.spec.drive, Gauge(design)
    whole = [0.0, 360.0] if drive.wraps else sorted((drive.start, drive.stop))
    assembly, spans = examine(design, *whole), []
    is_bound = must_be_reached(design.spec, design.plan)

    def fails(inputs: Floats) -> Flags:
        return np.asarray(~(gauge.along(levels, inputs) <= 0).all(axis=0, keepdims=True))

    for low, high in (span for span in assembly.ranges if not is_bound or is_reached(design, span)):
        clear = min(_CLEAR_OF_DEAD_POINT * drive.degree, (high - low) / 2) * bool(assembly.gaps)
        inputs = scan.grid(low + clear, high - clear)
        if levels:
            inputs = np.union1d(inputs, scan.peaks(partial(gauge.along, levels), inputs, most=8, zooms=3).inputs)
        first, last = ~fails(inputs[[0, -1]])[0]
        ends = [*inputs[:1][[first]], *scan.edges(fails, inputs).inputs, *inputs[-1:][[last]]]
        own = [(float(start), float(stop)) for start, stop in zip(ends[::2], ends[1::2], strict=True)]
        if first and last and len(own) > 1 and not assembly.gaps and high - low >= drive.period:
            own = [(own[-1][0] - drive.period, own[0][1]), *own[1:-1]]
        spans += own
    return spans


def _goal(
    design: Design,
    model: Model,
    synthesis: Synthesis,
    index: int,
    runs: list[Run],
    spans: dict[int | None, list[Span]],
    span: Span,
    direction: int,
) -> tuple[Floats, float]:
    """A goal's inputs and their cost. After a dead point, a run takes the span of its own closure that ends there."""
    given, drive = given_inputs(design, index, runs), design.spec.drive
    if given is not None:
        return given, 0.0
    is_minimax = synthesis.objective == "minimax"
    parts: list[Floats] = []
    costs: list[float] = []
    for run in runs:
        if parts:
            end, dead_point = (1 - direction) // 2, span[(1 - direction) // 2]
            span = min(spans[run.closure], key=lambda other: drive.apart(other[end], dead_point), default=span)
        errors = _errors(on_closure(design, run.closure), model, synthesis, index, run, direction)
        low, high = sorted(direction * end for end in span)
        travel, terms = _best_order(errors, low, high, high - low >= drive.period, is_minimax)
        if high - low >= drive.period and goes_round(design.spec, synthesis.goals[index]):
            # A path that crosses itself may be back at its start sooner, but the rest of the turn counts too.
            travel[-1] = max(travel[-1], travel[0] + drive.period - 1e-6)
        parts, costs, direction = [*parts, direction * travel], [*costs, *terms], -direction
    return np.concatenate(parts), float(max(costs) if is_minimax else sum(costs))


def _errors(design: Design, model: Model, synthesis: Synthesis, index: int, run: Run, direction: int) -> Errors:
    goal, gauge = synthesis.goals[index], Gauge(design)
    wanted = {name: column[run.targets, None] for name, column in wanted_columns(goal).items()}
    measures = [achieved(model, index, goal, name) for name in wanted]
    weights = np.sqrt(weight_factors(goal, synthesis) * [one.weight for one in goal.targets])[run.targets, None]

    def errors(travel: Floats) -> Floats:
        rows = gauge.along(measures, direction * travel.ravel()).reshape(len(measures), *travel.shape)
        return np.array(
            [
                np.where(np.isnan(column), 0.0, wrap(row - column) if name == "angle" else row - column)
                * (weights * error_weight(name, synthesis, design.spec.drive.pace))
                for (name, column), row in zip(wanted.items(), rows, strict=True)
            ]
        )

    return errors


def _best_order(errors: Errors, low: float, high: float, repeats: bool, is_minimax: bool) -> tuple[Floats, Floats]:
    """Rising inputs from `low` to `high`, or within any one turn if the motion `repeats`, and each target's term."""
    edges, width = np.linspace(low, high, _CELLS + 1, retstep=True)
    costs, shares = _least_in_cells(errors(edges[None]))
    cells, cuts = np.arange(_CELLS * (1 + repeats)), np.array([-np.inf])
    if repeats:
        dips = np.flatnonzero((costs[0] <= np.roll(costs[0], 1)) & (costs[0] <= np.roll(costs[0], -1)))
        cuts = np.append(dips[np.argsort(costs[0, dips])[:8]], cells[:_CELLS:30]).astype(float)
    grid = np.broadcast_to(cells.astype(float), (len(costs), len(cells)))
    chosen = _cheapest(grid, np.tile(costs, 1 + repeats), cuts, _CELLS if repeats else np.inf, is_minimax)
    targets = np.arange(len(costs))
    travel = np.maximum.accumulate(low + width * (chosen + shares[targets, chosen % _CELLS]))
    turn = high - low - 1e-6 if repeats else np.inf
    travel = np.minimum(travel, travel[0] + turn)
    for zoom in range(15):
        grid = travel[:, None] + 2 * width / 5**zoom * _ZOOM
        grid = grid if repeats else np.clip(grid, low, high)
        costs = np.nan_to_num((errors(grid) ** 2).sum(axis=0), nan=1e200)
        chosen = _cheapest(grid, costs, grid[0] if repeats else cuts, turn + 1e-11, is_minimax)
        travel = grid[targets, chosen]
    # Targets that would rather be met out of order end up together, and are parted by a hair.
    hair = 1e-12 * (abs(low) + abs(high)) * targets
    travel = np.maximum.accumulate(travel - hair) + hair
    return travel if repeats else np.minimum(travel, high - hair[::-1]), costs[targets, chosen]


def _least_in_cells(errors: Floats) -> tuple[Floats, Floats]:
    """Each target's least term between each sample and the next, taking the motion as straight, and where it lies."""
    start, change = errors[..., :-1], np.diff(errors)
    with np.errstate(all="ignore"):
        # Where an angle's error wraps round it does not pass through 0.
        change = np.where(np.abs(change) > np.nanmax(np.abs(errors), axis=2, keepdims=True, initial=0), 0.0, change)
        shares = np.clip(np.nan_to_num(-(start * change).sum(axis=0) / (change**2).sum(axis=0)), 0, 1)
        return np.nan_to_num(((start + shares * change) ** 2).sum(axis=0), nan=1e200), shares


def _cheapest(grid: Floats, costs: Floats, cuts: Floats, turn: float, is_minimax: bool) -> np.ndarray:
    """A column for each row, with the grid's values in order and within a turn of one of the cuts, at least cost."""

    def totals(cuts: Floats, combine: np.ufunc, costs: Floats, kept: list[Floats] | None = None) -> Floats:
        total = np.where(grid[0] >= cuts[:, None], costs[0], np.inf)
        for row in range(1, len(grid)):
            if kept is not None:
                kept.append(total[0])
            before = np.searchsorted(grid[row - 1], grid[row], side="right") - 1
            total = np.where(before < 0, np.inf, combine(np.minimum.accumulate(total, axis=1)[:, before], costs[row]))
        return total if turn == np.inf else np.where(grid[-1] <= cuts[:, None] + turn, total, np.inf)

    if is_minimax:
        costs = np.where(costs <= totals(cuts, np.maximum, costs).min(), costs, np.inf)
    if len(cuts) > 1:
        cuts = cuts[[totals(cuts, np.add, costs).min(axis=1).argmin()]]
    rows: list[Floats] = []
    chosen = [int(totals(cuts, np.add, costs, rows)[0].argmin())]
    for row in reversed(range(len(rows))):
        chosen.append(int(np.where(grid[row] <= grid[row + 1, chosen[-1]], rows[row], np.inf).argmin()))
    return np.array(chosen[::-1])
