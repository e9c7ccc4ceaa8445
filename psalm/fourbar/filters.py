"""Judge pairs of dyads as four-bars, many at once and in closed form."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.fourbar.families import Sides
from psalm.fourbar.poses import Points, Poses
from psalm.fourbar.sweeping import SAMPLES, Bulk, intrusion
from psalm.kinematics.dyads import guided_slide, three_pins
from psalm.kinematics.grashof import SIGNS, grashof_sums
from psalm.measures.regions import signed_distance
from psalm.spec.constraints import Constraints, PivotRegion

_CLEARANCE = 1e-7
"""Kept inside each limit, so that rounding never carries a design over it."""

_MOST_TWIST = 0.005
"""How far, in radians, the coupler may be turned from a pose by dyads that were given to a few figures."""


class Verdict(NamedTuple):
    """Arrays over the pairs. Each fault is 0 where the pair passes, and otherwise says roughly by how much it fails."""

    faults: dict[str, Floats]
    perimeter: Floats
    transmission: Floats  # the worst angle over the range driven, in degrees
    direction: Floats
    closure: Floats
    turns_fully: Floats


class _Pairs:
    """The four-bars that pairs of dyads make. `pins` and `middles` are the moving pivots, a row to each pose."""

    def __init__(self, poses: Poses, cranks: Sides, followers: Sides) -> None:
        self.guide, self.slides = followers.direction, followers.direction != 0
        self.pivot, self.other = cranks.fixed, followers.fixed
        self.pins, self.middles = poses.carried(cranks.moving), poses.carried(followers.moving)
        # The last pose is used for lengths, since the numerical pivot curves miss the first.
        pin, middle, frame = self.pins[-1], self.middles[-1], self.other - self.pivot
        self.crank, self.coupler = np.abs(pin - self.pivot), np.abs(middle - pin)
        self.follower = np.where(self.slides, 0.0, np.abs(middle - self.other))
        self.ground = np.where(self.slides, np.abs((frame * self.guide.conjugate()).imag), np.abs(frame))
        self.perimeter = self.crank + self.coupler + self.follower + self.ground
        self.angles = np.angle(self.pins - self.pivot)
        # The cosine is a sinusoid of the input, with its extremes where the crank is along this line.
        self.phase = np.angle(np.where(self.slides, 1j * self.guide, frame))
        self.extremes = self.cosines(np.array([self.phase, self.phase + np.pi]))

    def cosines(self, angles: Floats) -> Floats:
        """Of the transmission angle, with the crank at these angles."""
        span = self.other - self.pivot - self.crank * np.exp(1j * angles)
        sliding = guided_slide(span.real, span.imag, self.guide.real, self.guide.imag, self.coupler, 1)[-1]
        pinned = three_pins(span.real, span.imag, self.coupler, self.follower, 1)[-1]
        return np.asarray(np.where(self.slides, sliding, pinned))

    def closures(self) -> Floats:
        """At each pose."""
        couplers = self.middles - self.pins
        sides = np.where(self.slides, -(couplers / self.guide).real, (couplers / (self.other - self.pins)).imag)
        return np.asarray(np.sign(sides))

    def twist(self) -> Floats:
        """How far the coupler may be turned from a pose: a short one magnifies whatever the dyads are out by."""
        crank = np.ptp(np.abs(self.pins - self.pivot)[1:], axis=0)
        follower = np.ptp(np.abs(self.middles - self.other)[1:], axis=0)
        return np.asarray((crank + ~self.slides * follower) / self.coupler)


def judge(
    poses: Poses, cranks: Sides, followers: Sides, constraints: Constraints, bulk: Bulk, with_reach: bool = False
) -> Verdict:
    """`with_reach` counts the distance from the coupler to the body's origin among the lengths in the link ratio."""
    with np.errstate(all="ignore"):
        pairs = _Pairs(poses, cranks, followers)
        least, greatest, direction, disorder, span = _driven(pairs, constraints)
        closures, steepest = pairs.closures(), np.maximum(greatest, -least)
        low, high = np.cos(np.radians(constraints.transmission_limits(0) or (0, 180)))
        faults = _shape_faults(poses, pairs, cranks, constraints, with_reach) | {
            "branch defect": 1.0 * (closures != closures[0]).any(axis=0),
            "order defect": disorder,
            "circuit defect": np.minimum(steepest - 1 + _CLEARANCE, 1),
            "transmission angle": np.minimum(np.maximum(greatest - low, high - least) + _CLEARANCE, 1),
            "misses a pose": np.minimum(pairs.twist() - _MOST_TWIST, 1),
        }
        if (body := bulk.body) and body.pins:
            moving = {"B": cranks.moving, "C": followers.moving}
            pins = {pin: (at - poses.origins[0]) / poses.axes[0] + complex(*body.at) for pin, at in moving.items()}
            faults["pin regions"] = _outside(body.pin_regions(pins), pins) / poses.size
        faults = {name: np.where(np.isnan(fault), np.inf, np.maximum(fault, 0)) for name, fault in faults.items()}
        if constraints.envelope or constraints.keep_out or bulk.kept_clear:
            name = "envelope, zones or body" if bulk.kept_clear else "envelope or zones"
            left = np.flatnonzero(np.sum(list(faults.values()), axis=0) < 0.2)  # the rest are past saving
            driven = direction * (2 * np.pi if constraints.full_rotation else span)
            inputs = pairs.angles[0, left] + np.outer(np.linspace(0, 1, SAMPLES), driven[left])
            sides = cranks.take(left), followers.take(left)
            depth = intrusion(poses, *sides, closures[0, left], inputs, constraints, bulk)
            faults[name] = np.ones(len(direction))
            faults[name][left] = np.clip(np.nan_to_num(depth, nan=1), 0, 1)
        worst = np.degrees(np.arccos(np.minimum(steepest, 1)))
        turns_fully = 1.0 * (np.abs(pairs.extremes).max(axis=0) < 1)
        return Verdict(faults, pairs.perimeter, worst, direction, closures[0], turns_fully)


def _shape_faults(
    poses: Poses, pairs: _Pairs, cranks: Sides, constraints: Constraints, with_reach: bool
) -> dict[str, Floats]:
    """The faults that do not depend on the motion."""
    lengths = [pairs.crank, pairs.coupler, *np.where(pairs.slides, pairs.crank, [pairs.follower, pairs.ground])]
    shortest = np.min(lengths, axis=0)
    longest = np.maximum(np.max(lengths, axis=0), with_reach * np.abs(poses.origins[0] - cranks.moving))
    pivots = {"A": pairs.pivot, "D": pairs.other}
    return {
        "not a linkage": np.where((cranks.direction == 0) & (shortest > 1e-7 * pairs.perimeter), 0.0, np.inf),
        "pivot regions": _outside(constraints.pivot_regions(pivots), pivots) / poses.size,
        "four_bar_type": _wrong_type(constraints, pairs),
        "link ratio": 1 - (constraints.link_ratio or np.inf) * shortest / longest + _CLEARANCE,
    }


def _driven(pairs: _Pairs, constraints: Constraints) -> tuple[Floats, ...]:
    """The least and greatest cosine, the better direction, 1 if neither keeps the order, and the angle driven."""
    angles, phase, at_ends = pairs.angles, pairs.phase, pairs.cosines(pairs.angles[[0, -1]])
    options = []
    for direction in (1.0, -1.0):
        span = (direction * np.diff(angles, axis=0) % (2 * np.pi)).sum(axis=0)
        passed = (
            direction * (np.array([phase, phase + np.pi]) - angles[0]) % (2 * np.pi) <= span
        ) | constraints.full_rotation
        reached = np.concatenate([at_ends, np.where(passed, pairs.extremes, at_ends)])
        least, greatest, disorder = reached.min(axis=0), reached.max(axis=0), 1.0 * (span > 2 * np.pi)
        badness = 1e9 * disorder + np.maximum(greatest, -least) + 1e-9 * span
        options.append(np.array([least, greatest, np.full_like(span, direction), disorder, span, badness]))
    return tuple(np.where(options[0][-1] <= options[1][-1], options[0], options[1])[:-1])


def _outside(regions: Iterable[tuple[str, PivotRegion]], pivots: dict[str, Points]) -> Floats:
    beyond = np.zeros(len(next(iter(pivots.values()))))
    for name, region in regions:
        distance = signed_distance(pivots[name].real, pivots[name].imag, region.corners, region.radius)
        beyond += np.maximum((-distance if region.outside else distance) + _CLEARANCE, 0)
    return beyond


def _wrong_type(constraints: Constraints, pairs: _Pairs) -> Floats:
    if constraints.four_bar_type is None:
        return np.zeros(len(pairs.crank))
    sums = np.array(grashof_sums(pairs.crank, pairs.coupler, pairs.follower, pairs.ground)) * 4 / pairs.perimeter
    if constraints.four_bar_type in SIGNS:
        fault = (-sums.T * SIGNS[constraints.four_bar_type]).max(axis=1)
    else:
        fault = np.sign(sums.prod(axis=0)) * np.abs(sums).min(axis=0)
    return np.where(pairs.slides, 1.0, fault + _CLEARANCE)
