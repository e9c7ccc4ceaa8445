"""The compiled interpreter of a plan. One compilation serves every linkage.

A lane is one input angle. Lanes are innermost, so each step is a short loop that the processor vectorizes.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.reals import Floats, turned
from psalm.kinematics import dyads
from psalm.kinematics.compiling import formulas, inner
from psalm.kinematics.dyads import guided_slide, swinging_slide, three_pins, two_slides
from psalm.kinematics.plan import Plan
from psalm.kinematics.steps import (
    CARTESIAN,
    FRAME_AXIS,
    GUIDED_SLIDE,
    INPUT_AXIS,
    POLAR,
    SWINGING_SLIDE,
    THREE_PINS,
    Step,
)

Records = NDArray[Any]

WIDTH = 8
"""Lanes are run in multiples of this, which leaves the vectorized loops no remainder."""

formulas(turned, dyads.three_pins, dyads.swinging_slide, dyads.guided_slide, dyads.two_slides)


class Lanes(NamedTuple):
    """The registers, with what has been computed from angles so far, since sines cost more than dyads."""

    memory: Floats  # (rows, lanes): the next five in turn, then rows for programs
    x: Floats  # (registers, lanes)
    y: Floats
    cosines: Floats  # (loops, lanes): of the transmission angles
    branch: Floats  # (2, lanes): row 0 multiplies the first loop's closure, and row 1 is all ones
    inputs: Floats  # (lanes,)
    turns: Floats  # (steps, 3): each step's angle, with its cosine and sine
    straight: bool


def table(kind: type[tuple[Any, ...]], entries: Iterable[Any]) -> Records:
    types = [(name, np.float64 if hint is float else np.int64) for name, hint in kind.__annotations__.items()]
    return np.array([tuple(entry) for entry in entries], dtype=np.dtype(types, align=True))


def step_table(plan: Plan) -> Records:
    return table(Step, plan.steps)


def row_starts(plan: Plan) -> list[int]:
    """Where y, the cosines, the branch, the inputs and the rows for programs begin in the lanes' memory."""
    return list(accumulate([plan.registers, plan.registers, plan.loops, 2, 1]))


def make_lanes(plan: Plan, count: int, rows: int, constants: Mapping[float, int]) -> Lanes:
    """`constants` gives the row that holds each of some numbers."""
    starts = row_starts(plan)
    shape = max(rows, starts[-1]), (count // WIDTH + 1) * WIDTH
    # A vector that straddles two cache lines takes twice as long.
    spare = np.zeros(math.prod(shape) + WIDTH)
    memory = spare[-spare.ctypes.data // 8 % WIDTH :][: math.prod(shape)].reshape(shape)
    x, y, cosines, branch, inputs, _ = np.split(memory, starts)
    x[FRAME_AXIS] = x[INPUT_AXIS] = branch[:] = 1.0
    inputs[:] = np.inf
    memory[list(constants.values())] = np.array(list(constants))[:, None]
    return Lanes(memory, x, y, cosines, branch, inputs[0], np.full((len(plan.steps), 3), np.inf), plan.straight)


def set_input(lanes: Lanes, lane: int, degrees: float) -> None:
    if lanes.inputs[lane] != degrees:
        lanes.inputs[lane] = degrees
        lanes.x[INPUT_AXIS, lane] = degrees if lanes.straight else math.cos(math.radians(degrees))
        lanes.y[INPUT_AXIS, lane] = 0.0 if lanes.straight else math.sin(math.radians(degrees))


formulas(set_input)


@inner
def run_steps(
    steps: Records, values: Floats, closures: Floats, lanes: Lanes, count: int, first: int, last: int
) -> None:
    """Run steps `first` up to `last` on `count` lanes. Earlier steps keep their results."""
    x, y, turns = lanes.x, lanes.y, lanes.turns
    count = (count + WIDTH - 1) // WIDTH * WIDTH
    for index in range(first, last):
        step = steps[index]
        one, other = values[step.slot], values[step.second_slot]
        if (step.kind == POLAR or step.kind == SWINGING_SLIDE) and turns[index, 0] != other:
            turns[index, 0] = other
            turns[index, 1] = math.cos(math.radians(other))
            turns[index, 2] = math.sin(math.radians(other))
        cosine, sine = turns[index, 1], turns[index, 2]
        out_x, out_y, start_x, start_y = x[step.output], y[step.output], x[step.start], y[step.start]
        axis_x, axis_y = x[step.axis], y[step.axis]
        if step.kind == POLAR or step.kind == CARTESIAN:
            if step.kind == POLAR:
                one, other = one * cosine, one * sine
            one, other = step.sign * one, step.sign * other
            for lane in range(count):
                dx, dy = turned(one, other, axis_x[lane], axis_y[lane])
                out_x[lane], out_y[lane] = start_x[lane] + dx, start_y[lane] + dy
            continue
        end_x, end_y, cosines = x[step.end], y[step.end], lanes.cosines[step.loop]
        closure, branch = closures[step.loop], lanes.branch[min(step.loop, 1)]
        if step.kind == THREE_PINS:
            second_x, second_y = x[step.second_output], y[step.second_output]
            for lane in range(count):
                dx, dy = end_x[lane] - start_x[lane], end_y[lane] - start_y[lane]
                solution = three_pins(dx, dy, one, other, closure * branch[lane])
                out_x[lane], out_y[lane], second_x[lane], second_y[lane], cosines[lane] = solution
        elif step.kind == SWINGING_SLIDE:
            for lane in range(count):
                dx, dy = end_x[lane] - start_x[lane], end_y[lane] - start_y[lane]
                out_x[lane], out_y[lane], cosines[lane] = swinging_slide(
                    dx, dy, one, cosine, sine, closure * branch[lane]
                )
        elif step.kind == GUIDED_SLIDE:
            for lane in range(count):
                dx, dy = end_x[lane] - start_x[lane], end_y[lane] - start_y[lane]
                out_x[lane], out_y[lane], cosines[lane] = guided_slide(
                    dx, dy, axis_x[lane], axis_y[lane], one, closure * branch[lane]
                )
        else:
            second_x, second_y = x[step.second_axis], y[step.second_axis]
            for lane in range(count):
                dx, dy = end_x[lane] - start_x[lane], end_y[lane] - start_y[lane]
                length, cosines[lane] = two_slides(dx, dy, axis_x[lane], axis_y[lane], second_x[lane], second_y[lane])
                out_x[lane], out_y[lane] = (
                    start_x[lane] + length * axis_x[lane],
                    start_y[lane] + length * axis_y[lane],
                )
