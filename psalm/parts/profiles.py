"""A plate's edge, slots and holes as lines and true arcs, which every file is written from."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np
import shapely
from shapely import LinearRing, Point, Polygon

from psalm.fourbar.poses import Points
from psalm.parts.kit import Hole, Plate
from psalm.spec.parts import Parts
from psalm.stacking.pieces import coordinates, corners_of, moved

_CHORDS = 3  # fewer may lie on a circle by chance
_WIDEST_CHORD = math.radians(12)
_WIDEST_ARC = math.radians(240)
_FINE_CHORD = math.radians(3)


class Edge(NamedTuple):
    """A line, or an arc whose `bulge` is the tangent of a quarter of its anticlockwise sweep."""

    start: complex
    stop: complex
    bulge: float = 0.0

    @property
    def sweep(self) -> float:
        return 4 * math.atan(self.bulge)

    @property
    def centre(self) -> complex:
        return (self.start + self.stop) / 2 + 0.25j * (self.stop - self.start) * (1 / self.bulge - self.bulge)

    @property
    def middle(self) -> complex:
        return (self.start + self.stop) / 2 - 0.5j * (self.stop - self.start) * self.bulge

    def corners(self) -> Points:
        """Of fine chords along it, without its end."""
        if not self.bulge:
            return np.array([self.start])
        turns = np.linspace(0, self.sweep, math.ceil(abs(self.sweep) / _FINE_CHORD), endpoint=False)
        return np.asarray(self.centre + (self.start - self.centre) * np.exp(1j * turns))


Contour = list[Edge]


class Pose(NamedTuple):
    """It takes a point p to origin + axis × p, so it may scale but never mirrors."""

    origin: complex
    axis: complex

    def point(self, point: complex) -> complex:
        return self.origin + self.axis * point

    def contour(self, contour: Contour) -> Contour:
        return [Edge(self.point(start), self.point(stop), bulge) for start, stop, bulge in contour]

    def shape(self, shape: Polygon) -> Polygon:
        return cast(Polygon, moved(shape, self.origin, self.axis))


@dataclass(frozen=True)
class Profile:
    """`openings` are its slots and keyed holes, and `circles` its round holes, each a centre and a radius."""

    edge: Contour
    openings: list[Contour]
    circles: list[tuple[complex, float]]

    def moved(self, pose: Pose) -> "Profile":
        circles = [(pose.point(centre), abs(pose.axis) * radius) for centre, radius in self.circles]
        return Profile(pose.contour(self.edge), list(map(pose.contour, self.openings)), circles)

    @property
    def inner(self) -> list[Contour]:
        return [*(round_contour(*circle) for circle in self.circles), *self.openings]

    @property
    def polygon(self) -> Polygon:
        return Polygon(_ring(self.edge), list(map(_ring, self.inner)))


def profile_of(plate: Plate, parts: Parts, kerf: float = 0.0) -> Profile:
    """With a kerf, it is the path of the cutter's centre."""
    shape = plate.shape.buffer(kerf / 2, join_style="mitre") if kerf else plate.shape
    holes = [
        replace(hole, diameter=hole.diameter - kerf, flat=hole.flat and hole.flat - kerf / 2) for hole in plate.holes
    ]
    discs = [Polygon(_ring(_hole_contour(hole))) for hole in holes]
    # A hole that runs into anything becomes part of that contour, so that no cuts cross.
    meeting = [not shape.contains_properly(disc) or shapely.intersects(disc, discs).sum() > 1 for disc in discs]
    if any(meeting):
        left = shape.difference(shapely.union_all([disc for disc, meets in zip(discs, meeting, strict=True) if meets]))
        shape = max(shapely.get_parts(left), key=lambda piece: piece.area)
    clear = [hole for hole in holes if shape.contains(Point(hole.centre.real, hole.centre.imag))]
    shape = shapely.orient_polygons(shape)
    # Where two polygons of one circle are united, their chords cross inside it, and the tolerance takes that in.
    rise = min(parts.width / 200, parts.clearance_used / 4)
    tolerance = min(parts.width / 2000, rise)
    edge, *slots = (with_arcs(ring, tolerance, rise) for ring in (shape.exterior, *shape.interiors))
    keyed = [_hole_contour(hole) for hole in clear if hole.flat]
    return Profile(edge, keyed + slots, [(hole.centre, hole.diameter / 2) for hole in clear if not hole.flat])


def round_contour(centre: complex, radius: float, flat: float | None = None) -> Contour:
    """A circle, or one with a flat that far from its centre on its +x side. It runs anticlockwise."""
    half = math.acos(flat / radius) if flat else 0.0
    top, back, bottom = centre + cmath.rect(radius, half), centre - radius, centre + cmath.rect(radius, -half)
    bulge = math.tan((math.pi - half) / 4)
    return [Edge(top, back, bulge), Edge(back, bottom, bulge), *([Edge(bottom, top)] if flat else [])]


@lru_cache(maxsize=256)  # each file asks for the same ones
def with_arcs(ring: LinearRing, tolerance: float, rise: float) -> Contour:
    """Put back the arcs whose chords the ring has.

    An arc passes within `tolerance` of each corner that it replaces, and rises no more than `rise` from any chord.
    """
    corners = corners_of(ring.simplify(tolerance / 100))[:-1]
    # The longest side is the least likely to be in the middle of an arc.
    corners = np.roll(corners, -1 - int(np.abs(np.roll(corners, -1) - corners).argmax()))
    corners, contour, first = np.append(corners, corners[0]), [], 0
    while first < len(corners) - 1:
        last, bulge = first + 1, 0.0
        for end in range(first + _CHORDS, len(corners)):
            if found := _bulge(corners[first : end + 1], tolerance, rise):
                last, bulge = end, found
            elif end > last + _CHORDS:
                break
        contour.append(Edge(complex(corners[first]), complex(corners[last]), bulge))
        first = last
    return contour


def _bulge(corners: Points, tolerance: float, rise: float) -> float:
    """That of the arc through all these corners, or 0 if there is none."""
    start, middle, stop = map(complex, corners[[0, len(corners) // 2, -1]])
    sweep = 2 * cmath.phase((stop - middle) / (middle - start))
    if not 1e-3 < abs(sweep) <= _WIDEST_ARC:
        return 0.0
    arc = Edge(start, stop, math.tan(sweep / 4))
    spokes = corners - arc.centre
    radius, turns = abs(spokes[0]), np.angle(spokes[1:] / spokes[:-1]) * np.sign(sweep)
    is_fine = turns.min() > 0 and turns.max() <= _WIDEST_CHORD and radius * (1 - math.cos(turns.max() / 2)) <= rise
    return arc.bulge if is_fine and np.abs(np.abs(spokes) - radius).max() <= tolerance else 0.0


def _hole_contour(hole: Hole) -> Contour:
    return round_contour(hole.centre, hole.diameter / 2, hole.flat)


def _ring(contour: Contour) -> np.ndarray:
    return coordinates(np.concatenate([edge.corners() for edge in contour]))
