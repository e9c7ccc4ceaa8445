"""Links as Shapely's geometry, placed by the analysis alone."""

import numpy as np
import shapely


def places(analysis):
    return {name: point.x + 1j * point.y for name, point in analysis.points.items()}


def pairs(points):
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def plates(at, names):
    """The convex hull of some points at each step."""
    return shapely.convex_hull(shapely.multipoints(pairs(np.transpose([at[name] for name in names]))))


def carried(corners, origin, degrees):
    """A polygon at each step, from its corners in the coordinates of a body."""
    turned = np.outer(np.exp(1j * np.radians(degrees)), np.array(corners) @ [1, 1j])
    return shapely.polygons(pairs(origin[:, None] + turned))


def least_gap(first, second):
    return shapely.distance(first, second).min()
