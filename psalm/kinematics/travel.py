"""What a design does over an unbroken range of input: extremes, strokes, time ratios and worst angles."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from psalm.kinematics import scan
from psalm.kinematics.design import Design, Floats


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


def extents(function: Callable[[Floats], Floats], start: float, stop: float, zooms: int = 4) -> list[Extent]:
    """The extent of each row of a function of the input."""

    def both_ways(inputs: Floats) -> Floats:
        values = function(inputs)
        return np.vstack([-values, values])

    values, where = (part.reshape(2, -1) for part in scan.maxima(both_ways, start, stop, zooms))
    return [Extent(*row) for row in np.array([-values[0], values[1], *where]).T.tolist()]


def transmission_extents(design: Design, start: float, stop: float) -> tuple[Transmission, ...]:
    found = extents(lambda inputs: design.at(inputs).transmission, start, stop, zooms=6)
    return tuple(Transmission(**vars(extent)) for extent in found)


def measure_travel(design: Design, start: float, stop: float) -> Travel:
    linkage = design.linkage
    points = linkage.moving_points
    links = [link for link in linkage.moving_links if link != linkage.crank.link]
    samples = scan.grid(start, stop)
    sampled = design.at(samples)
    unwrapped = np.array([unwrap(np.degrees(sampled.angle(link))) for link in links])

    def positions(inputs: Floats) -> Floats:
        state = design.at(inputs)
        angles = np.degrees([state.angle(link) for link in links])
        near = unwrapped[:, np.clip(np.searchsorted(samples, inputs), 0, len(samples) - 1)]
        slides = [state.slide_length(slide) for slide in linkage.slides]
        return np.array([*(near + wrap(angles - near)), *slides, *(xy for name in points for xy in state.point(name))])

    def rates(inputs: Floats) -> Floats:
        state = design.moving_at(inputs)
        parts = [
            *(state.angle(link) for link in links),
            *(state.slide_length(slide) for slide in linkage.slides),
        ]
        return np.abs([part.first for part in parts])

    found = extents(positions, start, stop)
    fastest, _ = scan.maxima(rates, start, stop, zooms=2)
    locked = ~np.asarray(design.at([start - 1e-6, stop + 1e-6]).solved.all(axis=1))
    registers = [design.plan.axes[link] for link in links]
    registers += [design.plan.points[slide.origin] for slide in linkage.slides]
    strokes = []
    for index, (register, path) in enumerate(zip(registers, positions(samples), strict=False)):
        is_link, extent = index < len(links), found[index]
        speed = np.inf if locked[list(design.plan.needs[register])].any() else float(fastest[index])
        turns = is_link and bool(abs(path[-1] - path[0]) > 359.9)
        still = extent.span < 1e-9 * (1 if is_link else design.scale)
        ratio = None if stop - start < 360 or turns or still else _time_ratio(extent, path)
        advantage = None if still or not speed > 0 else 1 / speed
        strokes.append(
            Stroke(**vars(extent), turns_fully=turns, time_ratio=ratio, least_mechanical_advantage=advantage)
        )
    coordinates = found[len(strokes) :]
    return Travel(
        start,
        stop,
        dict(zip(points, zip(coordinates[::2], coordinates[1::2], strict=True), strict=True)),
        dict(zip(links, strokes, strict=False)),
        dict(zip((slide.name for slide in linkage.slides), strokes[len(links) :], strict=True)),
        transmission_extents(design, start, stop),
    )


def _time_ratio(extent: Extent, path: Floats) -> float | None:
    """Only a part that goes out and back once in a turn has one."""
    moves = np.diff(path)
    directions = np.sign(moves[np.abs(moves) > 1e-12 * extent.span])
    if np.isnan(moves).any() or np.count_nonzero(directions != np.roll(directions, 1)) != 2:
        return None
    out = (extent.greatest_at - extent.least_at) % 360
    return max(out, 360 - out) / min(out, 360 - out)


def wrap(angle: Floats) -> Floats:
    """Degrees brought within ±180."""
    return (angle + 180) % 360 - 180


def unwrap(angles: Floats) -> Floats:
    """Degrees made continuous, passing over NaN."""
    known = ~np.isnan(angles)
    continuous = angles.copy()
    continuous[known] = np.unwrap(angles[known], period=360)
    return continuous
