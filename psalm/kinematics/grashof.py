"""A four-bar's class, from the signs of its three Grashof sums."""

import math

import numpy as np

from psalm.algebra.reals import Real
from psalm.kinematics.course import Course
from psalm.kinematics.design import Design
from psalm.kinematics.state import State
from psalm.spec.loops import FRAME
from psalm.topology.linkage import Bar, Linkage

SIGNS = {
    "crank-rocker": (1, 1, 1),
    "double-crank": (-1, -1, 1),
    "rocker-crank": (1, -1, -1),
    "double-rocker": (-1, 1, -1),
}
"""The four Grashof classes. Where the product of the sums is negative, the four-bar is a triple-rocker."""


def grashof_sums(crank: Real, coupler: Real, follower: Real, ground: Real) -> tuple[Real, Real, Real]:
    """Each is zero when the four links can lie in one line."""
    return (
        ground + coupler - crank - follower,
        ground + follower - crank - coupler,
        coupler + follower - crank - ground,
    )


def classify(crank: float, coupler: float, follower: float, ground: float, tolerance: float = 1e-12) -> str:
    """A `four_bar_type`, 'change-point', or 'cannot assemble'."""
    lengths = (crank, coupler, follower, ground)
    sums = grashof_sums(*lengths)
    if 2 * max(lengths) >= sum(lengths):
        return "cannot assemble"
    if min(map(abs, sums)) <= tolerance * sum(lengths):
        return "change-point"
    signs = tuple(1 if value > 0 else -1 for value in sums)
    return next((name for name in SIGNS if SIGNS[name] == signs), "triple-rocker")


def four_bar_corners(linkage: Linkage) -> tuple[str, str, str, str] | None:
    """The first loop's input pivot, crank pin, middle joint and follower pivot, if it has four pins."""
    dyad = linkage.crank_dyad
    if not dyad or dyad.type != 1:
        return None
    first, middle, last = dyad.joints
    pin, pivot = (last, first) if first in linkage.links[FRAME] else (first, last)
    return linkage.input_pivot, pin, middle, pivot


def four_bar_lengths(design: Design) -> tuple[float, float, float, float] | None:
    """The first loop's crank, coupler, follower and ground, if it has four pins."""
    corners = four_bar_corners(design.linkage)
    if corners is None:
        return None
    state = State(design, Course(0.0, design.closures), np.zeros(1))
    pivot, pin, _, other_pivot = (np.ravel(state.point(corner)) for corner in corners)
    coupler, follower = sorted(
        (arc for arc in design.linkage.dyads[0].arcs if isinstance(arc, Bar)),
        key=lambda bar: corners[1] not in bar.ends,
    )
    lengths = design.values[[coupler.length, follower.length]].tolist()
    return math.dist(pivot, pin), lengths[0], lengths[1], math.dist(pivot, other_pivot)


def four_bar_type(design: Design) -> str | None:
    """The class of the first loop, if it has four pins."""
    lengths = four_bar_lengths(design)
    return None if lengths is None else classify(*lengths, design.tolerance)
