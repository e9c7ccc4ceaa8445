"""Distances to regions of the plane. Plain arithmetic, for arrays and for terms alike."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations, pairwise

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.spec.constraints import Region, twice_area

Point = tuple[Real, Real]
Corners = Sequence[tuple[float, float]]
"""Of a polygon, anticlockwise. A circle has one, its centre."""


def greatest(numbers: Iterable[Real]) -> Real:
    return reduce(np.maximum, numbers)


def least(numbers: Iterable[Real]) -> Real:
    return reduce(np.minimum, numbers)


def _edges(corners: Corners) -> list[tuple[Point, Point]]:
    return [(start, end) for start, end in pairwise([*corners, corners[0]]) if start != end]


def signed_distance(x: Real, y: Real, corners: Corners, radius: float) -> Real:
    """From a point to the edge of a polygon or circle, negative inside."""
    if len(corners) == 1:
        return np.hypot(x - corners[0][0], y - corners[0][1]) - radius
    squares: list[Real] = []
    sign: Real = 1.0
    for (start_x, start_y), (end_x, end_y) in _edges(corners):
        from_x, from_y, edge_x, edge_y = x - start_x, y - start_y, end_x - start_x, end_y - start_y
        along = np.minimum(np.maximum((from_x * edge_x + from_y * edge_y) / (edge_x**2 + edge_y**2), 0.0), 1.0)
        squares.append((from_x - along * edge_x) ** 2 + (from_y - along * edge_y) ** 2)
        if edge_y:
            # A ray to the right crosses an odd number of edges from inside.
            straddles = np.where(y >= start_y, 1.0, -1.0) * np.where(y >= end_y, 1.0, -1.0)
            sign = sign * np.where((edge_x * from_y - edge_y * from_x) * edge_y >= 0, straddles, 1.0)
    return sign * np.sqrt(least(squares)) - radius


def beyond_edges(x: Real, y: Real, corners: Corners) -> list[Real]:
    """How far a point lies outside the line of each edge of a polygon."""
    return [
        (x - start[0]) * ((end[1] - start[1]) / math.dist(start, end))
        - (y - start[1]) * ((end[0] - start[0]) / math.dist(start, end))
        for start, end in _edges(corners)
    ]


def separation(points: Sequence[Point], corners: Corners, radius: float, exact: bool = True) -> Real:
    """The distance from the convex hull of some points to a convex polygon or circle; negative if they overlap.

    It is the widest gap on any separating axis: square to an edge of either shape, or joining two corners. Unless it
    must be `exact`, the last are left out where they cannot change its sign.
    """

    def shadows(axis: Point, origin: Point, shape: Iterable[Point]) -> list[Real]:
        return [axis[0] * (x - origin[0]) + axis[1] * (y - origin[1]) for x, y in shape]

    def scaled(gap: Real, axis: Point) -> Real:
        # An axis of no length says nothing, so it gets a gap that never wins.
        return (gap - TINY) / np.maximum(np.hypot(*axis), TINY**2)

    gaps = [least(edge) for edge in zip(*(beyond_edges(*point, corners) for point in points), strict=True)]
    for first, second in combinations(range(len(points)), 2):
        start, end = points[first], points[second]
        axis = start[1] - end[1], end[0] - start[0]
        others = [point for rank, point in enumerate(points) if rank not in (first, second)]
        own, theirs = [0.0, *shadows(axis, start, others)], shadows(axis, start, corners)
        gaps.append(scaled(np.maximum(least(theirs) - greatest(own), least(own) - greatest(theirs)), axis))
    for corner in corners if exact or radius else ():
        for x, y in points:
            axis = x - corner[0], y - corner[1]
            gaps.append(scaled(least(shadows(axis, corner, points)) - greatest(shadows(axis, corner, corners)), axis))
    return greatest(gaps) - radius


def greatest_distance(points: Sequence[Point]) -> Real:
    """The longest distance between any two of the points."""
    return np.sqrt(greatest((x - to_x) ** 2 + (y - to_y) ** 2 for (x, y), (to_x, to_y) in combinations(points, 2)))


def convex_pieces(region: Region) -> list[Corners]:
    """The region itself if it is convex, or else triangles cut off it until what is left is."""
    corners = region.corners
    pieces: list[Corners] = []
    while True:
        ears = [
            (corners[(index - 2) % len(corners)], corners[index - 1], corners[index]) for index in range(len(corners))
        ]
        if all(twice_area(*ear) >= 0 for ear in ears):
            return [*pieces, corners]
        index = min(range(len(ears)), key=lambda index: _intruders(ears[index], corners))
        if twice_area(*ears[index]) > 0:
            pieces.append(ears[index])
        del corners[index - 1]


def _intruders(ear: tuple[tuple[float, float], ...], corners: list[tuple[float, float]]) -> int:
    """How many other corners lie in a triangle. One that turns inwards counts as full of them."""
    a, b, c = ear
    if twice_area(a, b, c) < 0:
        return len(corners)
    others = (corner for corner in corners if corner not in ear)
    return sum(min(twice_area(a, b, p), twice_area(b, c, p), twice_area(c, a, p)) >= 0 for p in others)
