"""The method of Mutawe, Al-Smadi and Sodhi (2011): how far a four-bar's moving pivots may stray, given its fits."""

from dataclasses import dataclass

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.fourbar.burmester import centre_of
from psalm.fourbar.poses import Points, Poses
from psalm.spec.model import Spec

SHIFTS = {
    "0": 0,
    "+x": 1,
    "-x": -1,
    "+y": 1j,
    "-y": -1j,
    "+x +y": 1 + 1j,
    "-x -y": -1 - 1j,
    "+x -y": 1 - 1j,
    "-x +y": -1 + 1j,
}


@dataclass(frozen=True, eq=False)
class PivotSpread:
    """One side's moving pivot and link length in each of the nine cases, and the circle that fits the outer eight."""

    moving: Points
    lengths: Floats
    centre: complex
    radius: float


@dataclass(frozen=True, eq=False)
class ShiftedSyntheses:
    """`stack` is the sum of `joints`: each pin's mean clearance."""

    spec: Spec
    joints: dict[str, float]
    stack: float
    sides: dict[str, PivotSpread]


def shifted_syntheses(spec: Spec) -> ShiftedSyntheses:
    """Poses 2 to 4 are shifted by the stack, and each moving pivot is found that meets those three exactly."""
    section = spec.four_bar
    choices = {"crank": section.crank, "follower": section.follower} if section else {}
    if not section or len(section.poses) != 4 or not all(choice and choice.fixed for choice in choices.values()):
        mend = (
            "Give four poses, with crank: {fixed: [x, y]} and follower: {fixed: [x, y]}. Or run 'psalm fourbar' first."
        )
        raise spec.error(("four_bar",), "the tolerances of poses need four of them and both fixed pivots", mend)
    fits = {pin: spec.clearances.get(pin) or spec.clearances.get("all") for pin in "ABCD"}
    if not any(fits.values()) or set(spec.clearances) - {*"ABCD", "all"}:
        mend = "Add them for the pins A, B, C and D, or as in clearances: {all: {fit: RC5, size: 12}}."
        raise spec.error(("clearances",), "the four-bar's pins need clearances", mend)
    joints = {pin: fit.mean(spec.units) for pin, fit in fits.items() if fit}
    poses, stack, sides = Poses.of(section), sum(joints.values()), {}
    cases = [Poses(poses.origins + shift * stack * np.array([0, 1, 1, 1]), poses.angles) for shift in SHIFTS.values()]
    for side, choice in choices.items():
        fixed = complex(*choice.fixed)  # type: ignore[union-attr, misc]
        seen = [case.inverted().carried(fixed)[1:] for case in cases]
        moving = np.array([centre_of(points) for points in seen])
        if not np.isfinite(moving).all():
            raise NoAnswerError(
                f"{spec.document.name}: the {side}'s fixed pivot puts its moving pivot at infinity. Move it."
            )
        centre = complex(moving[0]) if stack == 0 else centre_of(moving[1:])
        sides[side] = PivotSpread(
            moving, np.abs(np.array(seen)[:, 0] - moving), centre, float(np.abs(moving[1:] - centre).mean())
        )
    return ShiftedSyntheses(spec, joints, stack, sides)
