"""What a design does over an unbroken range of input: extremes, strokes, time ratios and worst angles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.jet import Jet
from psalm.algebra.reals import Floats
from psalm.kinematics import scan
from psalm.kinematics.design import Design


@dataclass(frozen=True)
class Extent:
    """The least and greatest value of a quantity, and the input angles at which it has them."""

    least: float
    greatest: float
    least_at: float
    greatest_at: float

    @property
    def span(self) -> float:
        return self.greatest - self.least


@dataclass(frozen=True)
class Transmission(Extent):
    @property
    def worst(self) -> float:
        """The nearest that the angle comes to 0° or 180°."""
        return min(self.least, 180 - self.greatest)

    @property
    def worst_at(self) -> float:
        return self.least_at if self.least <= 180 - self.greatest else self.greatest_at


@dataclass(frozen=True)
class Stroke(Extent):
    """A link's swing in degrees, or a slide's stroke.

    `time_ratio` is the slow stroke's time over the quick one's, where the input turns fully and the part returns.
    """

    turns_fully: bool
    time_ratio: float | None
    least_mechanical_advantage: float | None


@dataclass(frozen=True)
class Travel:
    start: float
    stop: float
    points: dict[str, tuple[Extent, Extent]]
    links: dict[str, Stroke]
    slides: dict[str, Stroke]
    transmission: tuple[Transmission, ...]


def transmission_extents(design: Design, start: float, stop: float) -> tuple[Transmission, ...]:
    def both_ways(inputs: Floats) -> Floats:
        angles = design.at(inputs).transmission
        return np.vstack([-angles, angles])

    if not design.plan.loops:
        return ()
    values, where = (part.reshape(2, -1) for part in scan.maxima(both_ways, start, stop, zooms=6))
    if stop == start + design.period:
        where[where > stop - 1e-3] = start  # the two ends of a whole turn are one position
    return tuple(Transmission(*row) for row in np.array([-values[0], values[1], *where]).T.tolist())


def _summit(inputs: Floats, values: Floats, slopes: Floats) -> tuple[float, float]:
    """The greatest value and its input. Between two samples it is where the slope, taken as straight, is zero."""
    if np.isnan(values).all():
        return np.nan, np.nan
    before, after = slopes[:-1], slopes[1:]
    crests = np.flatnonzero((before > 0) & (after < 0))
    ahead = (inputs[1] - inputs[0]) * before[crests] / (before[crests] - after[crests])
    heights = np.append(values, values[crests] + before[crests] * ahead / 2)
    best = np.nanargmax(heights)
    return float(heights[best]), float(np.append(inputs, inputs[crests] + ahead)[best])


def _extent(inputs: Floats, values: Floats, slopes: Floats) -> Extent:
    (least, least_at), (greatest, greatest_at) = (_summit(inputs, sign * values, sign * slopes) for sign in (-1, 1))
    return Extent(-least, greatest, least_at, greatest_at)


def measure_travel(design: Design, start: float, stop: float) -> Travel:
    linkage, drive, inputs = design.linkage, design.spec.drive, np.linspace(start, stop, 2 * scan.SAMPLES - 1)
    state, beyond = design.moving_at(inputs), 1e-6 * drive.degree
    locked = ~np.asarray(design.at([start - beyond, stop + beyond]).solved.all(axis=1))

    def stroke(motion: Jet, register: int, is_link: bool) -> Stroke:
        path, per_rate = (unwrap(np.degrees(motion.value)), np.degrees(1)) if is_link else (motion.value, 1.0)
        extent = _extent(inputs, path, motion.first * per_rate / drive.rate_unit)
        fastest, _ = _summit(inputs, np.abs(motion.first), np.sign(motion.first) * motion.second / drive.rate_unit)
        speed = np.inf if locked[list(design.plan.needs[register])].any() else fastest
        turns = is_link and bool(abs(path[-1] - path[0]) > 359.9)
        still = extent.span < 1e-9 * (1 if is_link else design.scale)
        ratio = None if stop < start + design.period or turns or still else _time_ratio(extent, path, design.period)
        advantage = None if still or not speed > 0 else 1 / speed
        return Stroke(**vars(extent), turns_fully=turns, time_ratio=ratio, least_mechanical_advantage=advantage)

    def ranges(point: str) -> tuple[Extent, Extent]:
        x, y = (_extent(inputs, part.value, part.first / drive.rate_unit) for part in state.point(point))
        return x, y

    return Travel(
        start,
        stop,
        {point: ranges(point) for point in linkage.moving_points},
        {
            link: stroke(state.angle(link), design.plan.axes[link], True)
            for link in linkage.moving_links
            if link != linkage.crank
        },
        {
            slide.name: stroke(state.slide_length(slide), design.plan.points[slide.origin], False)
            for slide in linkage.slides
        },
        transmission_extents(design, start, stop),
    )


def _time_ratio(extent: Extent, path: Floats, period: float) -> float | None:
    """Only a part that goes out and back once in a turn has one."""
    moves = np.diff(path)
    directions = np.sign(moves[np.abs(moves) > 1e-12 * extent.span])
    if np.isnan(moves).any() or np.count_nonzero(directions != np.roll(directions, 1)) != 2:
        return None
    out = (extent.greatest_at - extent.least_at) % period
    return max(out, period - out) / min(out, period - out)


def wrap(angle: Floats) -> Floats:
    """Degrees brought within ±180."""
    return (angle + 180) % 360 - 180


def unwrap(angles: Floats) -> Floats:
    """Degrees made continuous, passing over NaN."""
    known = ~np.isnan(angles)
    continuous = angles.copy()
    continuous[known] = np.unwrap(angles[known], period=360)
    return continuous


def runs(flags: NDArray[Any]) -> list[tuple[int, int]]:
    """The first and last index of each run of true flags."""
    changes = np.flatnonzero(np.diff(flags.astype(int), prepend=0, append=0))
    return [(int(first), int(past) - 1) for first, past in changes.reshape(-1, 2)]
