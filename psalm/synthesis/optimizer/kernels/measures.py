"""Residuals and constraint levels, read off the solved registers."""

import math

from psalm.kinematics.compiling import formulas, inner, part
from psalm.kinematics.design import Floats
from psalm.kinematics.grashof import grashof_sums
from psalm.kinematics.kernel import Lanes, Records
from psalm.synthesis.asked.regions import gap_along, greatest_distance, separation, signed_distance
from psalm.synthesis.optimizer.kernels.tables import (
    ANGLE,
    CLEAR,
    COSINE,
    DEAD_POINT,
    DISTANCE,
    GRASHOF,
    INSIDE,
    RATE_STEP,
    RATIO,
    VX,
    VY,
    Integers,
    Tables,
    X,
    Y,
)

formulas(grashof_sums, gap_along, separation, signed_distance, greatest_distance)

NEAR = 0.2
"""A peak whose level is within this of its limit is watched."""

_PER_RADIAN = 1 / math.radians(2 * RATE_STEP)


@inner
def measure_residuals(rows: Records, x: Floats, y: Floats, candidate: Floats, residuals: Floats) -> None:
    """A velocity is per radian of input, from the two lanes that follow its target's."""
    for index in range(len(rows)):
        row = rows[index]
        register, lane = row.register, row.lane
        if row.kind == X:
            error = x[register, lane] - row.wanted
        elif row.kind == Y:
            error = y[register, lane] - row.wanted
        elif row.kind == ANGLE:
            error = math.degrees(math.atan2(y[register, lane], x[register, lane])) + candidate[row.reference]
            error -= row.wanted + 360.0 * math.floor((error - row.wanted) / 360.0 + 0.5)
        elif row.kind == DISTANCE:
            dx, dy = x[register, lane] - x[row.reference, lane], y[register, lane] - y[row.reference, lane]
            error = math.sqrt(dx * dx + dy * dy) - row.wanted
        elif row.kind == VX:
            error = (x[register, lane + 2] - x[register, lane + 1]) * _PER_RADIAN - row.wanted
        elif row.kind == VY:
            error = (y[register, lane + 2] - y[register, lane + 1]) * _PER_RADIAN - row.wanted
        else:
            sine = x[register, lane + 1] * y[register, lane + 2] - y[register, lane + 1] * x[register, lane + 2]
            error = math.degrees(sine) * _PER_RADIAN - row.wanted
        residuals[index] = error * row.weight


@inner
def measure_levels(tables: Tables, lanes: Lanes, shortfall: float, watches: Records, levels: Floats) -> None:
    """Each watch's constraint at its lane: above 0 where it is broken."""
    for index in range(len(watches)):
        limit, lane = tables.limits[watches[index].limit], watches[index].lane
        if limit.kind == COSINE:
            level = limit.sign * lanes.cosines[limit.loop, lane] - limit.bound
            # Far from closing, the cosine grows as a square, which would swamp everything else.
            levels[index] = level if level < 1.0 else 2.0 * math.sqrt(level) - 1.0
        elif limit.kind == DEAD_POINT:
            levels[index] = shortfall
        else:
            x, y = lanes.x[:, lane], lanes.y[:, lane]
            levels[index] = _geometric_level(tables.limits, watches[index].limit, tables.members, tables.corners, x, y)


@part
def _geometric_level(limits: Records, index: int, members: Integers, corners: Floats, x: Floats, y: Floats) -> float:
    limit = limits[index]
    points, shape = members[limit.first : limit.last], corners[limit.other_first : limit.other_last]
    if limit.kind == INSIDE:
        return float(limit.sign * signed_distance(x[points[0]], y[points[0]], shape, limit.bound) / limit.scale)
    if limit.kind == CLEAR:
        # Most links are far from most zones, which their bounding boxes show at a fraction of the cost.
        shift = (x[limit.anchor], y[limit.anchor])
        gap = max(gap_along(1.0, 0.0, x, y, points, shape, shift), gap_along(0.0, 1.0, x, y, points, shape, shift))
        if gap - limit.bound > 1.5 * NEAR * limit.scale:
            return float((limit.bound - gap) / limit.scale)
        return float(-separation(x, y, points, shape, limit.bound, shift[0], shift[1]) / limit.scale)
    if limit.kind == RATIO:
        longer = greatest_distance(x, y, points)
        allowed = limit.bound * greatest_distance(x, y, members[limit.other_first : limit.other_last])
        return float((longer - allowed) / (longer + allowed + 1e-300))
    # The members are the four-bar's corners, with the first repeated at the end.
    crank, coupler = greatest_distance(x, y, points[0:2]), greatest_distance(x, y, points[1:3])
    follower, ground = greatest_distance(x, y, points[2:4]), greatest_distance(x, y, points[3:5])
    first, second, third = grashof_sums(crank, coupler, follower, ground)
    mean = (crank + coupler + follower + ground) / 4
    if limit.kind == GRASHOF:
        return float(
            -limit.sign * (first if limit.other_first == 0 else second if limit.other_first == 1 else third) / mean
        )
    return math.copysign(min(abs(first), min(abs(second), abs(third))) / mean, first * second * third)
