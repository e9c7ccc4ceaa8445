"""A goal's targets as measures with wanted values."""

import math

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.algebra.vectors import Vector
from psalm.measures.model import Model
from psalm.spec.curves import Curve
from psalm.spec.goals import QUANTITIES, Goal, Synthesis


def wanted_columns(goal: Goal) -> dict[str, Floats]:
    """Each quantity that some target gives, with NaN for the targets that do not."""
    columns = {name: np.array([target.wanted.get(name, np.nan) for target in goal.targets]) for name in QUANTITIES}
    return {name: column for name, column in columns.items() if not np.isnan(column).all()}


def achieved(model: Model, index: int, goal: Goal, quantity: str) -> Real:
    """What a target's quantity is compared with. An angle is only right to within whole turns."""
    model = model.during(goal.motion)
    if quantity == "omega":
        return model.omega(str(goal.link))
    if quantity == "angle":
        return model.angle(str(goal.link)) + model.dimension(("synthesis", "goals", index, "angle_offset"), 0.0)
    x, y = model.point(str(goal.point))
    if quantity == "distance":
        about_x, about_y = model.point(str(goal.about))
        return np.hypot(x - about_x, y - about_y)
    along = x if quantity.endswith("x") else y
    return model.velocity(along) if quantity.startswith("v") else along


def error_weight(quantity: str, synthesis: Synthesis, pace: float) -> float:
    """What an error is multiplied by before it is squared. A velocity counts as its travel in a radian of input."""
    per_rate = 1 / abs(pace or 1)
    if quantity in ("angle", "omega"):
        return (1.0 if quantity == "angle" else math.degrees(per_rate)) / synthesis.angle_scale
    return (per_rate if quantity in ("vx", "vy") else 1.0) / synthesis.position_scale


def weight_factors(goal: Goal, synthesis: Synthesis) -> Floats:
    """On each target's own weight. Those of a curve make a mean, but its worst error counts in full."""
    return 1 / goal.shape.shares if goal.shape and synthesis.objective == "minimax" else np.ones(len(goal.targets))


def speed_along(model: Model, goal: Goal) -> Real:
    """Of a goal's point, for each degree or unit length of the input."""
    return abs(Vector(*map(model.slope, model.point(str(goal.point))))) * (1 / model.spec.drive.rate_unit)


def unevenness(shape: Curve, part: int, speed: Real, usual: Real) -> Real:
    """As a length: about how far such an error of speed would put the point from its place in a part."""
    return (speed - usual) / (speed + usual) * (shape.part_length(part) / 2)
