"""Run a plan with NumPy, on arrays for positions or on jets for rates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Real, turned
from psalm.kinematics import dyads, plan

RADIANS = np.pi / 180


class Registers(NamedTuple):
    """Each register's x and y, and each loop's transmission cosine. Constants may be scalars."""

    x: list[Real]
    y: list[Real]
    cosines: list[Real]


def run(steps: plan.Plan, dimensions: Sequence[Real], closures: Sequence[Real], inputs: Real) -> Registers:
    """Solve every loop at the inputs: a crank's angles in degrees, or a slide's lengths.

    Open loops leave finite nonsense behind them.
    """
    values = [*dimensions, *plan.CONSTANTS]
    x: list[Real] = [0.0] * steps.registers
    y: list[Real] = [0.0] * steps.registers
    cosines: list[Real] = []
    x[plan.FRAME_AXIS] = 1.0
    x[plan.INPUT_AXIS], y[plan.INPUT_AXIS] = (inputs, 0.0) if steps.straight else _direction(inputs)
    with np.errstate(all="ignore"):
        for step in steps.steps:
            first, second, out = values[step.slot], values[step.second_slot], step.output
            axis = x[step.axis], y[step.axis]
            if step.kind in (plan.POLAR, plan.CARTESIAN):
                local = offset(first, second, step.kind == plan.POLAR)
                dx, dy = turned(step.sign * local[0], step.sign * local[1], *axis)
                x[out], y[out] = x[step.start] + dx, y[step.start] + dy
                continue
            dx, dy, closure = x[step.end] - x[step.start], y[step.end] - y[step.start], closures[step.loop]
            if step.kind == plan.THREE_PINS:
                other = step.second_output
                x[out], y[out], x[other], y[other], cosine = dyads.three_pins(dx, dy, first, second, closure)
            elif step.kind == plan.CYLINDER:
                other = step.second_output
                x[out], y[out], x[other], y[other], cosine = dyads.cylinder(dx, dy, *axis, second, closure)
            elif step.kind == plan.SWINGING_SLIDE:
                x[out], y[out], cosine = dyads.swinging_slide(dx, dy, first, *_direction(second), closure)
            elif step.kind == plan.GUIDED_SLIDE:
                x[out], y[out], cosine = dyads.guided_slide(dx, dy, *axis, first, closure)
            else:
                length, cosine = dyads.two_slides(dx, dy, *axis, x[step.second_axis], y[step.second_axis])
                x[out], y[out] = x[step.start] + length * axis[0], y[step.start] + length * axis[1]
            cosines.append(cosine)
    return Registers(x, y, cosines)


def offset(first: Real, second: Real, polar: bool) -> tuple[Real, Real]:
    """A vector's x and y, from those or from its length and angle."""
    return turned(first, 0.0, *_direction(second)) if polar else (first, second)


def _direction(degrees: Real) -> tuple[Real, Real]:
    return np.cos(degrees * RADIANS), np.sin(degrees * RADIANS)
