"""How far a design is from its targets, measured by the analysis code."""

import math
from dataclasses import dataclass, replace

import numpy as np

from psalm.kinematics.design import Design, Floats
from psalm.kinematics.travel import wrap
from psalm.spec.goals import QUANTITIES, Synthesis


@dataclass(frozen=True, eq=False)
class GoalResult:
    """Arrays along a goal's targets, NaN where a target does not give that quantity.

    `inputs` are the input link's angles in degrees, and `closures` the first loop's. An error is achieved minus
    wanted. `terms` are each target's weighted, scaled, squared error.
    """

    inputs: Floats
    closures: tuple[int, ...]
    wanted: dict[str, Floats]
    errors: dict[str, Floats]
    terms: Floats


def error_weight(quantity: str, synthesis: Synthesis, speed: float) -> float:
    """What an error is multiplied by before it is squared. A velocity counts as its travel in a radian of input."""
    if quantity in ("angle", "omega"):
        return (1.0 if quantity == "angle" else math.degrees(1) / abs(speed)) / synthesis.angle_scale
    return (1 / abs(speed) if quantity in ("vx", "vy") else 1.0) / synthesis.position_scale


def on_closure(design: Design, closure: int) -> Design:
    """The same design with its first loop on this closure."""
    return design if closure == design.closures[0] else replace(design, closures=(closure, *design.closures[1:]))


def score_goal(design: Design, synthesis: Synthesis, index: int, inputs: Floats, closures: list[int]) -> GoalResult:
    targets, speed = synthesis.goals[index].targets, design.spec.drive.pace
    columns = {name: np.array([target.wanted.get(name, np.nan) for target in targets]) for name in QUANTITIES}
    wanted = {name: column for name, column in columns.items() if not np.isnan(column).all()}
    errors = {name: np.full(len(targets), np.nan) for name in wanted}
    terms = np.zeros(len(targets))
    for closure in set(closures):
        chosen = np.array(closures) == closure
        for name, achieved in _achieved(on_closure(design, closure), synthesis, index, inputs[chosen]).items():
            if name in wanted:
                error = achieved - wanted[name][chosen]
                errors[name][chosen] = wrap(error) if name == "angle" else error
    for name in wanted:
        terms += np.where(np.isnan(wanted[name]), 0, (errors[name] * error_weight(name, synthesis, speed or 1)) ** 2)
    return GoalResult(inputs, tuple(closures), wanted, errors, terms * [target.weight for target in targets])


def _achieved(design: Design, synthesis: Synthesis, index: int, inputs: Floats) -> dict[str, Floats]:
    goal, state, speed = synthesis.goals[index], design.moving_at(inputs), design.spec.drive.speed
    achieved: dict[str, Floats] = {}
    if goal.point:
        x, y = state.point(goal.point)
        achieved |= {"x": x.value, "y": y.value, "vx": x.first * speed, "vy": y.first * speed}
        if goal.about:
            about_x, about_y = state.point(goal.about)
            achieved["distance"] = np.hypot(x.value - about_x.value, y.value - about_y.value)
    if goal.link:
        angle = state.angle(goal.link)
        slot = design.spec.dimensions.index.get(("synthesis", "goals", index, "angle_offset"))
        offset = 0.0 if slot is None else design.values[slot]
        achieved |= {"angle": np.degrees(angle.value) + offset, "omega": angle.first * speed}
    return achieved


def total(synthesis: Synthesis, goals: list[GoalResult]) -> float:
    terms = np.concatenate([goal.terms for goal in goals])
    return float(terms.max() if synthesis.objective == "minimax" else terms.sum())
