"""Shapes that move, and whether two of them ever meet."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from psalm.algebra.reals import Floats
from psalm.spec.curves import Points
from psalm.stacking.sweep import Sweep

QUARTER = 24
"""Sides in a quarter of a circle."""


def coordinates(points: ArrayLike) -> Floats:
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def corners_of(shape: BaseGeometry) -> Points:
    return np.asarray(shapely.get_coordinates(shape) @ [1, 1j])


def hull(points: ArrayLike) -> BaseGeometry:
    """A point, a line or a polygon."""
    return shapely.MultiPoint(coordinates(np.ravel(points))).convex_hull


def moved(shape: BaseGeometry, origin: complex, axis: complex) -> BaseGeometry:
    return shapely.transform(shape, lambda own: coordinates(origin + axis * (own @ [1, 1j])))


def moments(shape: BaseGeometry, holes: Iterable[tuple[complex, float]]) -> tuple[float, complex, float]:
    """The area, the centroid and the polar moment about that, less round holes of these centres and diameters."""
    area, first, second = 0.0, 0j, 0.0
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape))):
        start, stop = corners_of(ring)[:-1], corners_of(ring)[1:]
        triangles = (start.conjugate() * stop).imag / 2
        area, first = area + triangles.sum(), first + (triangles * (start + stop)).sum() / 3
        second += (triangles * (abs(start) ** 2 + abs(stop) ** 2 + (start.conjugate() * stop).real)).sum() / 6
    for centre, diameter in holes:
        own = np.pi * diameter**2 / 4
        area, first, second = area - own, first - own * centre, second - own * (abs(centre) ** 2 + diameter**2 / 8)
    return float(area), complex(first / area), float(second - abs(first) ** 2 / area)


@dataclass(frozen=True, eq=False)
class Piece:
    """Everything within `radius` of a `core`, which is in a link's axes.

    One with `ends` stretches between those two points, as a spring does. Its core is then a line from 0 to 1. One that
    is `around` a point is carried along by that, and does not turn.
    """

    name: str
    link: str
    core: BaseGeometry
    radius: float
    ends: tuple[str, str] | None = None
    around: str | None = None

    @cached_property
    def corners(self) -> Points:
        return np.unique(corners_of(self.core))

    @cached_property
    def outline(self) -> BaseGeometry:
        return self.core.buffer(self.radius, quad_segs=QUARTER) if self.radius else self.core

    def outline_at(self, sweep: Sweep, step: int) -> BaseGeometry:
        return self.core_at(sweep, step).buffer(self.radius, quad_segs=QUARTER)

    def paths(self, sweep: Sweep) -> Points:
        """Of its corners, a row for each."""
        if self.ends:
            return np.array([sweep.paths[end] for end in self.ends])
        return sweep.placed(self.link, self.corners) + self._shift(sweep)

    def _shift(self, sweep: Sweep) -> Points:
        return sweep.paths[self.around] if self.around else np.zeros_like(sweep.poses[self.link][0])

    def core_at(self, sweep: Sweep, step: int) -> BaseGeometry:
        if self.ends:
            return hull([sweep.paths[end][step] for end in self.ends])
        origin, axis = sweep.poses[self.link][:, step]
        return moved(self.core, origin + self._shift(sweep)[step], axis)

    def sees(self, sweep: Sweep, paths: Points) -> Points:
        """Paths in the axes of its core. If it stretches, each point keeps its distance from that."""
        if not self.ends:
            return sweep.seen(self.link, paths - self._shift(sweep))
        start, stop = (sweep.paths[end] for end in self.ends)
        length = np.maximum(np.abs(stop - start), 1e-300)
        own = (paths - start) * np.exp(-1j * np.angle(stop - start))
        along = np.clip(own.real, 0, length)
        return np.asarray(own - along + along / length)

    def tracks_of(self, other: "Piece", sweep: Sweep) -> BaseGeometry:
        """The lines that another's corners draw on it."""
        seen = coordinates(self.sees(sweep, other.paths(sweep)))
        return shapely.multilinestrings(np.concatenate([shapely.linestrings(seen[:, run]) for run in sweep.slices]))  # type: ignore[return-value]


def meet(first: Piece, second: Piece, sweep: Sweep, clearance: float) -> bool:
    """Whether they ever come within the clearance.

    Two shapes that start apart can meet only by a corner of one coming to the other, so the corners' tracks tell.
    """
    reach = first.radius + second.radius + clearance
    (low, high), (other_low, other_high) = _box(first, sweep), _box(second, sweep)
    if np.maximum(low - other_high, other_low - high).max() > reach:
        return False
    if any(first.core_at(sweep, run.start).distance(second.core_at(sweep, run.start)) < reach for run in sweep.slices):
        return True
    pairs = [(one, other) for one, other in ((first, second), (second, first)) if len(one.corners) >= 2]
    return any(one.core.distance(one.tracks_of(other, sweep)) < reach for one, other in pairs or [(first, second)])


@lru_cache(maxsize=256)
def _box(piece: Piece, sweep: Sweep) -> tuple[Floats, Floats]:
    points = coordinates(piece.paths(sweep)).reshape(-1, 2)
    return points.min(axis=0), points.max(axis=0)


def nearest(first: Piece, second: Piece, sweep: Sweep) -> tuple[Sweep, int]:
    """Where they are nearest, or lie deepest in each other: a short sweep, and a step of that."""

    def step_in(sweep: Sweep) -> int:
        gaps = [
            shapely.distance(one.core, shapely.points(coordinates(one.sees(sweep, other.paths(sweep))))).min(axis=0)
            for one, other in ((first, second), (second, first))
        ]
        least = np.minimum(*gaps)
        deepest = np.flatnonzero(least <= least.min() + 1e-9 * sweep.design.scale)
        deepest = np.split(deepest, np.flatnonzero(np.diff(deepest) > 1) + 1)[0]
        return int(deepest[len(deepest) // 2])

    closer = sweep.around(step_in(sweep))
    return closer, step_in(closer)
