"""What a point does between the targets: how closely it follows a curve, and how far it strays from a straight line."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.design import Design
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.spec.curves import STRIDE, Curve, Points, nearest, shares_along
from psalm.spec.goals import Goal
from psalm.synthesis.asked.targets import speed_along, unevenness

_SAMPLES = 1441
_BLOCK = 24
_FINER = 8
"""Steps into which each is cut again where the point moves fast."""
_REACH = np.arange(-4 * STRIDE, 4 * STRIDE + 5) / 4
"""In gaps between targets: the piece of a curve with which the path in one gap is compared."""


@dataclass(frozen=True)
class CurveFit:
    """The whole path against the whole curve, both ways, each evenly along its length.

    `chamfer` is the sum of the two mean distances and `stray` the greatest, in the curve's rms radius. The distances
    are in the spec's units. `greatest_at` is an input. `speed_variations` has, by part from 1, the greatest share by
    which the speed is out.
    """

    chamfer: float
    stray: float
    mean_distance: float
    greatest_distance: float
    greatest_at: float
    speed_variations: dict[int, float]


class Followed(NamedTuple):
    """For each target: what the path after it adds to the mean square, how far out that gets, and its `unevenness`."""

    fit: CurveFit
    squares: Floats
    distances: Floats
    uneven: Floats


def _path(design: Design, point: str, inputs: Floats) -> tuple[Floats, Points]:
    """Dense inputs from the first to the last, with these among them, and where the point is at each."""

    def at(times: Floats) -> Points:
        state = design.at(times)
        x, y = state.point(point)
        return np.asarray(np.where(state.assembled, x + 1j * y, np.nan))

    way = 1 if inputs[-1] >= inputs[0] else -1
    times = way * np.union1d(np.linspace(way * inputs[0], way * inputs[-1], _SAMPLES), way * inputs)
    moves = np.nan_to_num(np.abs(np.diff(at(times))))
    fast = np.flatnonzero(moves > 3 * moves.mean())
    more = times[fast, None] + np.diff(times)[fast, None] * np.arange(1, _FINER) / _FINER
    times = way * np.union1d(way * times, way * more.ravel())
    return times, at(times)


def _gaps(inputs: Floats, times: Floats) -> np.ndarray:
    way = 1 if inputs[-1] >= inputs[0] else -1
    return np.clip(np.searchsorted(way * inputs, way * times, side="right") - 1, 0, len(inputs) - 2)


def _distances(points: Points, line: Points) -> Floats:
    """From a line of many sides. Only the blocks of those that could hold the nearest place are searched."""
    line = np.pad(line, (0, -(len(line) - 1) % _BLOCK), mode="edge")
    blocks = line[np.arange(0, len(line) - 1, _BLOCK)[:, None] + np.arange(_BLOCK + 1)]
    middles = blocks[:, _BLOCK // 2]
    apart = np.abs(points[:, None] - middles)
    rows, near = np.nonzero(apart - np.abs(blocks - middles[:, None]).max(axis=1) <= apart.min(axis=1, keepdims=True))
    found = np.full(len(points), np.inf)
    np.minimum.at(found, rows, nearest(points[rows], blocks[near])[0])
    return found


def followed(design: Design, model: Model, goal: Goal, shape: Curve, inputs: Floats) -> Followed:
    times, path = _path(design, str(goal.point), inputs)
    if np.isnan(path).any() or len(path) < 2:
        return Followed(CurveFit(np.nan, np.nan, np.nan, np.nan, np.nan, {}), *np.full((3, len(inputs)), np.nan))
    places = np.union1d(np.linspace(0, 1, max(_SAMPLES, 4 * len(shape.along))), [*shape.along, *shape.places])
    curve = shape.at(places)
    out, back = _distances(path, curve), _distances(curve, path)
    along = shares_along(path)
    means = np.trapezoid(out, along) if along[-1] else out[0], np.trapezoid(back, places)
    worst = times[out.argmax()] if out.max() >= back.max() else np.interp(places[back.argmax()], shape.places, inputs)
    # The objective keeps to the order: the path in each gap is compared with that piece of the curve alone.
    gaps, ranks = _gaps(inputs, times), np.arange(len(inputs))
    near = (ranks[:, None] + _REACH) % ranks[-1] if shape.closed else ranks[:, None] + _REACH
    pieces = shape.at(np.interp(near, ranks, shape.places))
    apart = nearest(path, pieces[gaps])[0]
    squares = np.bincount(gaps, np.convolve(np.diff(along), [0.5, 0.5]) * apart**2, len(inputs))
    distances, uneven = np.zeros((2, len(inputs)))
    np.maximum.at(distances, gaps, apart)
    for side in (places, places - 1e-12):  # a target ends one gap and starts the next
        np.maximum.at(distances, _gaps(shape.places, side), back)
    variations = {}
    for part in shape.steady:
        own, takes = shape.paces(part, shape.places), goal.parts[part].takes
        if not (count := np.count_nonzero(own)):
            continue
        between = times[shape.paces(part, shape.middles)[gaps]]
        speeds = Gauge(design).along([speed_along(model, goal)], np.append(inputs[own], between))[0]
        usual = shape.part_length(part) / takes if takes else speeds[:count].mean()
        uneven[own] = unevenness(shape, part, speeds[:count], usual)
        variations[part + 1] = float(np.abs(speeds / usual - 1).max())
    total, greatest = float(sum(means)), float(max(out.max(), back.max()))
    fit = CurveFit(total / shape.radius, greatest / shape.radius, total / 2, greatest, float(worst), variations)
    return Followed(fit, np.asarray(squares), distances, uneven)


class Detour(NamedTuple):
    """Between this target, from 1, and the next, the point goes this far from the straight line."""

    target: int
    distance: float
    share: float  # of what is allowed


def may_stray(goal: Goal) -> bool:
    """Whether its targets are points of a path with free timing."""
    are_points = all(None not in (one.x, one.y) and not one.closure for one in goal.targets)
    return are_points and len(goal.targets) > 2 and not (goal.timed or goal.curve)


def detour(design: Design, goal: Goal, inputs: Floats) -> Detour | None:
    """The worst."""
    if not may_stray(goal):
        return None
    targets = np.array([complex(one.x or 0, one.y or 0) for one in goal.targets])
    times, path = _path(design, str(goal.point), inputs)
    gaps = _gaps(inputs, times)
    lines = np.stack(
        [path[np.searchsorted(gaps, gaps)], path[np.minimum(np.searchsorted(gaps, gaps + 1), len(path) - 1)]], axis=1
    )
    distances = np.nan_to_num(nearest(path, lines)[0])
    size = np.hypot(np.ptp(targets.real), np.ptp(targets.imag))
    # An arc through a few targets bulges by less than the distance between them.
    shares = distances / np.maximum(np.abs(np.diff(targets))[gaps], 0.15 * size + 1e-300)
    worst = int(shares.argmax())
    return Detour(int(gaps[worst]) + 1, float(distances[worst]), float(shares[worst]))
