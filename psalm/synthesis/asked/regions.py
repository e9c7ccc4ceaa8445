"""Distances to regions of the plane. Plain arithmetic, for NumPy and for the kernel alike."""

from typing import Any

import numpy as np

from psalm.kinematics.design import Floats
from psalm.kinematics.dyads import TINY, Real
from psalm.spec.constraints import Region, twice_area


def signed_distance(x: Real, y: Real, corners: Floats, radius: float) -> Real:
    """From a point to the edge of a polygon or circle, negative inside."""
    nearest, sign = x * 0.0 + np.inf, x * 0.0 + 1.0
    for index in range(len(corners)):
        from_x, from_y = x - corners[index - 1, 0], y - corners[index - 1, 1]
        edge_x, edge_y = corners[index, 0] - corners[index - 1, 0], corners[index, 1] - corners[index - 1, 1]
        along = (from_x * edge_x + from_y * edge_y) / max(edge_x * edge_x + edge_y * edge_y, TINY)
        along = np.minimum(np.maximum(along, 0.0), 1.0)
        nearest = np.minimum(nearest, (from_x - along * edge_x) ** 2 + (from_y - along * edge_y) ** 2)
        # A ray to the right crosses an odd number of edges from inside.
        straddles = (y >= corners[index - 1, 1]) != (y >= corners[index, 1])
        sign = sign * (1.0 - 2.0 * (straddles & ((edge_x * from_y - edge_y * from_x) * edge_y > 0.0)))
    return sign * np.sqrt(nearest) - radius


def gap_along(
    axis_x: Real, axis_y: Real, x: Any, y: Any, points: Any, corners: Floats, shift: tuple[Real, Real]
) -> Real:
    """The gap between the shadows of some points and of a polygon on an axis; negative if they overlap."""
    least, greatest = axis_x * 0.0 + np.inf, axis_x * 0.0 - np.inf
    low, high = least, greatest
    for point in points:
        shadow = axis_x * (x[point] - shift[0]) + axis_y * (y[point] - shift[1])
        least, greatest = np.minimum(least, shadow), np.maximum(greatest, shadow)
    for index in range(len(corners)):
        shadow = axis_x * corners[index, 0] + axis_y * corners[index, 1]
        low, high = np.minimum(low, shadow), np.maximum(high, shadow)
    # An axis of no length says nothing, so it gets a gap that never wins.
    return (np.maximum(low - greatest, least - high) - TINY) / np.maximum(np.sqrt(axis_x**2 + axis_y**2), TINY**2)


def separation(x: Any, y: Any, points: Any, corners: Floats, radius: float, shift_x: Real, shift_y: Real) -> Real:
    """The distance from the convex hull of some points to a convex polygon or circle; negative if they overlap.

    It is the widest gap on any separating axis: square to an edge of either shape, or joining two corners.
    The polygon is moved by the shift.
    """
    widest, shift = x[points[0]] * 0.0 - np.inf, (shift_x, shift_y)
    for index in range(len(corners)):
        edge_x, edge_y = corners[index, 0] - corners[index - 1, 0], corners[index, 1] - corners[index - 1, 1]
        widest = np.maximum(widest, gap_along(-edge_y, edge_x, x, y, points, corners, shift))
    for rank in range(len(points)):
        point = points[rank]
        for other in points[:rank]:
            widest = np.maximum(
                widest, gap_along(y[other] - y[point], x[point] - x[other], x, y, points, corners, shift)
            )
        for index in range(len(corners)):
            axis_x, axis_y = corners[index, 0] + shift_x - x[point], corners[index, 1] + shift_y - y[point]
            widest = np.maximum(widest, gap_along(axis_x, axis_y, x, y, points, corners, shift))
    return widest - radius


def greatest_distance(x: Any, y: Any, points: Any) -> Real:
    """The longest distance between any two of the points."""
    longest = x[points[0]] * 0.0
    for rank in range(len(points)):
        for other in points[:rank]:
            longest = np.maximum(longest, (x[points[rank]] - x[other]) ** 2 + (y[points[rank]] - y[other]) ** 2)
    return np.sqrt(longest)


def convex_pieces(region: Region) -> list[Floats]:
    """The region itself if it is convex, or else triangles cut off it until what is left is."""
    corners = region.corners
    pieces: list[Floats] = []
    while True:
        ears = [
            (corners[(index - 2) % len(corners)], corners[index - 1], corners[index]) for index in range(len(corners))
        ]
        if all(twice_area(*ear) >= 0 for ear in ears):
            return [*pieces, np.array(corners)]
        index = min(range(len(ears)), key=lambda index: _intruders(ears[index], corners))
        if twice_area(*ears[index]) > 0:
            pieces.append(np.array(ears[index]))
        del corners[index - 1]


def _intruders(ear: tuple[tuple[float, float], ...], corners: list[tuple[float, float]]) -> int:
    """How many other corners lie in a triangle. One that turns inwards counts as full of them."""
    a, b, c = ear
    if twice_area(a, b, c) < 0:
        return len(corners)
    others = (corner for corner in corners if corner not in ear)
    return sum(min(twice_area(a, b, p), twice_area(b, c, p), twice_area(c, a, p)) >= 0 for p in others)
