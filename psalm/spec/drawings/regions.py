"""A closed outline as a circle, or as a polygon of few corners that errs on the safe side."""

import numpy as np

from psalm.spec.drawings.model import Points, size_of

ALLOWANCE = 0.0025
"""How far a curved region's polygon may lie from it, as a share of its size. Each corner costs time in synthesis."""


def as_circle(samples: Points) -> tuple[complex, float] | None:
    """The centre and radius, if close samples of a curve lie on a circle and all round it."""
    middle = samples.mean()
    local = samples - middle
    terms = np.stack([2 * local.real, 2 * local.imag, np.ones(len(local))], axis=1)
    centre = complex(*np.linalg.lstsq(terms, abs(local) ** 2)[0][:2])
    radii = abs(np.append(local, (local[1:] + local[:-1]) / 2) - centre)
    radius = float(radii[: len(local)].mean())
    turned = abs(np.angle((local[1:] - centre) * (local[:-1] - centre).conjugate()).sum())
    return (complex(middle + centre), radius) if np.ptp(radii) < 1e-5 * radius and turned > np.pi else None


def _cross(first: Points, second: Points) -> Points:
    return np.asarray((first.conjugate() * second).imag)


def few_corners(corners: Points, grow: bool, most: int) -> tuple[Points, float]:
    """A polygon that holds this one, or without `grow` lies in it, and a bound on the distance between them.

    Each step adds the lowest triangle that saves a corner: across a hollow corner, or over an edge, to where its
    neighbours meet. To shrink a polygon is to grow what lies outside it.
    """
    local = corners - corners[0]
    if (_cross(local, np.roll(local, -1)).sum() > 0) != grow:
        corners = corners[::-1]
    corners, allowed = corners.copy(), ALLOWANCE * size_of(corners)
    errors = np.zeros(len(corners))  # of the edge that leaves each corner
    while len(corners) > 3:
        edge = np.roll(corners, -1) - corners
        before, after = np.roll(edge, 1), np.roll(edge, -1)
        turn, next_turn, both = _cross(before, edge), _cross(edge, after), _cross(before, after)
        with np.errstate(all="ignore"):
            along = np.clip((before / (before + edge)).real, 0, 1)
            filled = abs(before - along * (before + edge)) + np.maximum(errors, np.roll(errors, 1))
            reach = before * next_turn / both
            topped = abs(reach - np.clip((reach / edge).real, 0, 1) * edge) + errors
        costs = np.stack(
            [np.where(turn <= 0, filled, np.inf), np.where((turn > 0) & (next_turn > 0) & (both > 0), topped, np.inf)]
        )
        costs[np.isnan(costs)] = np.inf
        way, index = divmod(int(costs.argmin()), len(corners))
        cost = costs[way, index]
        if cost == np.inf or (cost > allowed and len(corners) <= most):
            break
        errors[index - 1] = max(errors[index - 1], cost)
        if way:
            following = (index + 1) % len(corners)
            corners[following], errors[following] = corners[index] + reach[index], max(errors[following], cost)
        corners, errors = np.delete(corners, index), np.delete(errors, index)
    return corners, float(errors.max())
