"""Distances to regions of the plane. Plain arithmetic, for arrays and for terms alike."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations, pairwise

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.algebra.vectors import Vector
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


def _from_edge(x: Real, y: Real, start: Point, end: Point) -> Point:
    """To a point, from the nearest one of an edge."""
    from_x, from_y, edge_x, edge_y = x - start[0], y - start[1], end[0] - start[0], end[1] - start[1]
    inverse = 1 / np.maximum(edge_x**2 + edge_y**2, TINY**2)
    along = np.minimum(np.maximum((from_x * edge_x + from_y * edge_y) * inverse, 0.0), 1.0)
    return from_x - along * edge_x, from_y - along * edge_y


def _squares(points: Iterable[Point], edges: Sequence[tuple[Point, Point]]) -> list[Real]:
    """Of the distance from each point to each edge."""
    return [x**2 + y**2 for point in points for edge in edges for x, y in [_from_edge(*point, *edge)]]


def signed_distance(x: Real, y: Real, corners: Corners, radius: float) -> Real:
    """From a point to the edge of a polygon or circle, negative inside."""
    if len(corners) == 1:
        return np.hypot(x - corners[0][0], y - corners[0][1]) - radius
    sign: Real = 1.0
    for (start_x, start_y), (end_x, end_y) in _edges(corners):
        from_x, from_y, edge_x, edge_y = x - start_x, y - start_y, end_x - start_x, end_y - start_y
        if edge_y:
            # A ray to the right crosses an odd number of edges from inside.
            straddles = np.where(y >= start_y, 1.0, -1.0) * np.where(y >= end_y, 1.0, -1.0)
            sign = sign * np.where((edge_x * from_y - edge_y * from_x) * edge_y >= 0, straddles, 1.0)
    return sign * np.sqrt(least(_squares([(x, y)], _edges(corners)))) - radius


def nearest_point(x: Real, y: Real, pieces: Sequence[Region]) -> Point:
    """Of some regions, to a point. One that lies in any of them is its own nearest."""
    ways: list[Point] = []
    for piece in pieces:
        ways += [_from_edge(x, y, *edge) for edge in _edges(piece.corners)]
        if piece.circle:
            from_x, from_y = x - piece.circle.centre[0], y - piece.circle.centre[1]
            share = 1 - piece.radius / np.maximum(np.hypot(from_x, from_y), piece.radius)
            ways.append((from_x * share, from_y * share))

    def shorter(one: Point, other: Point) -> Point:
        is_longer = one[0] ** 2 + one[1] ** 2 >= other[0] ** 2 + other[1] ** 2
        return np.where(is_longer, other[0], one[0]), np.where(is_longer, other[1], one[1])

    away_x, away_y = reduce(shorter, ways)
    outside = np.where(least(signed_distance(x, y, one.corners, one.radius) for one in pieces) >= 0, 1.0, 0.0)
    return x - away_x * outside, y - away_y * outside


def beyond_edges(x: Real, y: Real, corners: Corners) -> list[Real]:
    """How far a point lies outside the line of each edge of a polygon."""
    return [
        (x - start[0]) * ((end[1] - start[1]) / math.dist(start, end))
        - (y - start[1]) * ((end[0] - start[0]) / math.dist(start, end))
        for start, end in _edges(corners)
    ]


def separation(points: Sequence[Point], corners: Corners, radius: float, exact: bool = True) -> Real:
    """The distance from the convex hull of some points to a convex polygon or circle; negative if they overlap.

    It is the widest gap on any separating axis: square to an edge of either shape, or through a circle's centre. Two
    corners may be farther apart than that. Unless it must be `exact`, this is left out where it cannot change the sign.
    """

    def shadows(axis: Point, origin: Point, shape: Iterable[Point]) -> list[Real]:
        return [axis[0] * (x - origin[0]) + axis[1] * (y - origin[1]) for x, y in shape]

    def scaled(gap: Real, axis: Point) -> Real:
        # An axis of no length says nothing, so it gets a gap that never wins.
        return (gap - TINY) / np.maximum(np.hypot(*axis), TINY**2)

    gaps = _gaps_at_edges(points, corners)
    for first, second in combinations(range(len(points)), 2):
        start, end = points[first], points[second]
        axis = start[1] - end[1], end[0] - start[0]
        others = [point for rank, point in enumerate(points) if rank not in (first, second)]
        own, theirs = [0.0, *shadows(axis, start, others)], shadows(axis, start, corners)
        gaps.append(scaled(np.maximum(least(theirs) - greatest(own), least(own) - greatest(theirs)), axis))
    if len(corners) == 1:
        axes = [(x - corners[0][0], y - corners[0][1]) for x, y in points]
        gaps += [scaled(least(shadows(axis, corners[0], points)), axis) for axis in axes]
        gaps.append(-np.hypot(*axes[0]))  # for a point at the very centre, which has no axis
    elif exact or radius:
        squares = [*_squares(points, _edges(corners)), *_squares(corners, list(combinations(points, 2)))]
        gaps = [np.where((widest := greatest(gaps)) >= 0, np.sqrt(least(squares)), widest)]
    return greatest(gaps) - radius


def gap_between(first: Corners, first_seen: Sequence[Point], second: Corners, second_seen: Sequence[Point]) -> Real:
    """As `separation`, for two convex polygons or centres, each in its own axes and as seen from the other's.

    Knowing the edges of both saves trying every pair of corners as one.
    """
    views = ((first_seen, second), (second_seen, first))
    for points, corners in views:
        if len(points) == 1:
            return signed_distance(*points[0], corners, 0.0)
    widest = greatest(gap for points, corners in views for gap in _gaps_at_edges(points, corners))
    squares = (one for points, corners in views for one in _squares(points, _edges(corners)))
    return np.where(widest >= 0, np.sqrt(least(squares)), widest)


def _gaps_at_edges(points: Sequence[Point], corners: Corners) -> list[Real]:
    return [least(edge) for edge in zip(*(beyond_edges(*point, corners) for point in points), strict=True)]


def distance_to_hull(point: Vector, points: Sequence[Vector]) -> Real:
    """From a point to the convex hull of others, which may move. Inside it is below 0, though not the true depth."""
    ways = [one - point for one in points]
    squares = [ways[0].dot(ways[0])] * (len(ways) == 1)
    for start, end in combinations(ways, 2):
        side = end - start
        foot = start - side * np.minimum(np.maximum(start.dot(side) / (side.dot(side) + TINY), -1.0), 0.0)
        squares.append(foot.dot(foot))
    # The point is in a triangle if it sees all three sides turn the same way.
    turns = ((a.cross(b), b.cross(c), c.cross(a)) for a, b, c in combinations(ways, 3))
    outside = [np.where(np.minimum(ab * bc, bc * ca) >= TINY, -1.0, 1.0) for ab, bc, ca in turns]
    return np.sqrt(least(squares)) * least(outside or [1.0])


def greatest_distance(points: Sequence[Point]) -> Real:
    """The longest distance between any two of the points."""
    return np.sqrt(greatest((x - to_x) ** 2 + (y - to_y) ** 2 for (x, y), (to_x, to_y) in combinations(points, 2)))


def convex_pieces(region: Region) -> list[Corners]:
    """The region itself if it is convex. Or else triangles are cut off it until it is, and joined where they can be."""
    corners = region.corners
    pieces: list[Corners] = []
    while True:
        ears = [
            (corners[(index - 2) % len(corners)], corners[index - 1], corners[index]) for index in range(len(corners))
        ]
        if all(twice_area(*ear) >= 0 for ear in ears):
            return _joined([*pieces, corners])
        index = min(range(len(ears)), key=lambda index: _intruders(ears[index], corners))
        if twice_area(*ears[index]) > 0:
            pieces.append(ears[index])
        del corners[index - 1]


def _joined(pieces: list[Corners]) -> list[Corners]:
    """Hertel and Mehlhorn's method: take out each cut without which its two sides are still convex."""
    joined: list[Corners] = []
    for piece in pieces:
        for other in joined[::-1]:
            if union := _convex_union(piece, other):
                joined.remove(other)
                piece = union
        joined.append(piece)
    return joined


def _convex_union(first: Corners, second: Corners) -> Corners | None:
    edges = {edge: rank for rank, edge in enumerate(pairwise([*second, second[0]]))}
    for rank, (start, end) in enumerate(pairwise([*first, first[0]]), start=1):
        if (end, start) in edges:
            after = edges[end, start] + 1
            ring = [*first[rank:], *first[:rank]][:-1] + [*second[after:], *second[:after]][:-1]
            turns = [twice_area(ring[index - 2], ring[index - 1], ring[index]) for index in range(len(ring))]
            return [ring[index - 1] for index, turn in enumerate(turns) if turn] if min(turns) >= 0 else None
    return None


def _intruders(ear: tuple[tuple[float, float], ...], corners: list[tuple[float, float]]) -> int:
    """How many other corners lie in a triangle. One that turns inwards counts as full of them."""
    a, b, c = ear
    if twice_area(a, b, c) < 0:
        return len(corners)
    others = (corner for corner in corners if corner not in ear)
    return sum(min(twice_area(a, b, p), twice_area(b, c, p), twice_area(c, a, p)) >= 0 for p in others)
