"""Judge pairs of dyads as four-bars, many at once and in closed form."""

from typing import NamedTuple

import numpy as np

from psalm.fourbar.families import Sides
from psalm.fourbar.poses import Points, Poses
from psalm.fourbar.sweeping import SAMPLES, intrusion
from psalm.kinematics.design import Floats
from psalm.kinematics.dyads import guided_slide, three_pins
from psalm.kinematics.grashof import SIGNS, grashof_sums
from psalm.spec.constraints import Constraints
from psalm.synthesis.asked.regions import signed_distance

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


def judge(poses: Poses, cranks: Sides, followers: Sides, constraints: Constraints, with_reach: bool = False) -> Verdict:
    """`with_reach` counts the distance from the coupler to the body's origin among the lengths in the link ratio."""
    with np.errstate(all="ignore"):
        slides = followers.direction != 0
        pivot, other = cranks.fixed, followers.fixed
        pins, middles = poses.carried(cranks.moving), poses.carried(followers.moving)
        # The last pose is used for lengths, since the numerical pivot curves miss the first.
        crank, coupler, follower = np.abs([pins[-1] - pivot, middles[-1] - pins[-1], middles[-1] - other])
        ground = np.where(
            slides, np.abs(((other - pivot) * followers.direction.conjugate()).imag), np.abs(other - pivot)
        )
        follower = np.where(slides, 0.0, follower)
        perimeter = crank + coupler + follower + ground

        def cosines(angles: Floats) -> Floats:
            span = other - pivot - crank * np.exp(1j * angles)
            sliding = guided_slide(
                span.real, span.imag, followers.direction.real, followers.direction.imag, coupler, 1
            )[-1]
            return np.asarray(np.where(slides, sliding, three_pins(span.real, span.imag, coupler, follower, 1)[-1]))

        # The cosine is a sinusoid of the input, with its extremes where the crank is along this line.
        phase = np.angle(np.where(slides, 1j * followers.direction, other - pivot))
        extremes = cosines(np.array([phase, phase + np.pi]))
        angles = np.angle(pins - pivot)
        least, greatest, direction, disorder, span = _driven(
            angles, phase, extremes, cosines(angles[[0, -1]]), constraints
        )
        sides = np.where(
            slides, -((middles - pins) / followers.direction).real, ((middles - pins) / (other - pins)).imag
        )
        low, high = np.cos(np.radians(constraints.transmission_limits(0) or (0, 180)))
        lengths = [crank, coupler, np.where(slides, crank, follower), np.where(slides, crank, ground)]
        longest = np.maximum(np.max(lengths, axis=0), with_reach * np.abs(poses.origins[0] - cranks.moving))
        faults = {
            "not a linkage": np.where(
                (cranks.direction == 0) & (np.min(lengths, axis=0) > 1e-7 * perimeter), 0.0, np.inf
            ),
            "pivot regions": _outside(constraints, {"A": pivot, "D": other}) / poses.size,
            "four_bar_type": _wrong_type(constraints, crank, coupler, follower, ground, slides),
            "link ratio": 1 - (constraints.link_ratio or np.inf) * np.min(lengths, axis=0) / longest + _CLEARANCE,
            "branch defect": 1.0 * (np.sign(sides) != np.sign(sides[0])).any(axis=0),
            "order defect": disorder,
            "circuit defect": np.minimum(np.maximum(greatest, -least) - 1 + _CLEARANCE, 1),
            "transmission angle": np.minimum(np.maximum(greatest - low, high - least) + _CLEARANCE, 1),
        }
        worst, closure = np.arccos(np.minimum(np.maximum(greatest, -least), 1)), np.sign(sides[0])
        # A short coupler magnifies whatever the dyads' lengths are out by.
        slack = np.ptp(np.abs(pins - pivot)[1:], axis=0) + ~slides * np.ptp(np.abs(middles - other)[1:], axis=0)
        faults["misses a pose"] = np.minimum(slack / coupler - _MOST_TWIST, 1)
        faults = {name: np.where(np.isnan(fault), np.inf, np.maximum(fault, 0)) for name, fault in faults.items()}
        if constraints.envelope or constraints.keep_out:
            left = np.flatnonzero(np.sum(list(faults.values()), axis=0) < 0.2)  # the rest are past saving
            driven = direction * (2 * np.pi if constraints.full_rotation else span)
            inputs = angles[0, left] + np.outer(np.linspace(0, 1, SAMPLES), driven[left])
            depth = intrusion(poses, cranks.take(left), followers.take(left), closure[left], inputs, constraints)
            faults["envelope or zones"] = np.ones(len(crank))
            faults["envelope or zones"][left] = np.clip(np.nan_to_num(depth, nan=1), 0, 1)
        turns_fully = 1.0 * (np.abs(extremes).max(axis=0) < 1)
        return Verdict(faults, perimeter, np.degrees(worst), direction, closure, turns_fully)


def _driven(
    angles: Floats, phase: Floats, extremes: Floats, at_ends: Floats, constraints: Constraints
) -> tuple[Floats, ...]:
    """The least and greatest cosine, the better direction, 1 if neither keeps the order, and the angle driven."""
    options = []
    for direction in (1.0, -1.0):
        span = (direction * np.diff(angles, axis=0) % (2 * np.pi)).sum(axis=0)
        passed = (
            direction * (np.array([phase, phase + np.pi]) - angles[0]) % (2 * np.pi) <= span
        ) | constraints.full_rotation
        reached = np.concatenate([at_ends, np.where(passed, extremes, at_ends)])
        least, greatest, disorder = reached.min(axis=0), reached.max(axis=0), 1.0 * (span > 2 * np.pi)
        badness = 1e9 * disorder + np.maximum(greatest, -least) + 1e-9 * span
        options.append(np.array([least, greatest, np.full_like(span, direction), disorder, span, badness]))
    return tuple(np.where(options[0][-1] <= options[1][-1], options[0], options[1])[:-1])


def _outside(constraints: Constraints, pivots: dict[str, Points]) -> Floats:
    beyond = np.zeros(len(pivots["A"]))
    for name, region in constraints.pivot_regions(pivots):
        distance = signed_distance(pivots[name].real, pivots[name].imag, np.array(region.corners), region.radius)
        beyond += np.maximum((-distance if region.outside else distance) + _CLEARANCE, 0)
    return beyond


def _wrong_type(
    constraints: Constraints, crank: Floats, coupler: Floats, follower: Floats, ground: Floats, slides: Points
) -> Floats:
    if constraints.four_bar_type is None:
        return np.zeros(len(crank))
    sums = np.array(grashof_sums(crank, coupler, follower, ground)) * 4 / (crank + coupler + follower + ground)
    if constraints.four_bar_type in SIGNS:
        fault = (-sums.T * SIGNS[constraints.four_bar_type]).max(axis=1)
    else:
        fault = np.sign(sums.prod(axis=0)) * np.abs(sums).min(axis=0)
    return np.where(slides, 1.0, fault + _CLEARANCE)
