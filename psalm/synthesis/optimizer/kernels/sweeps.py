"""The distance from a path to its curve, at inputs that are evenly spaced and so cannot miss a stray."""

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import part
from psalm.synthesis.optimizer.kernels.tables import SIDES, Integers, Tables


@part
def measure_sweeps(
    tables: Tables, memory: Floats, candidate: Floats, anew: bool, sides: Integers, results: Floats
) -> None:
    """Unless it looks `anew`, each keeps to the side that was nearest."""
    corners = tables.corners
    for index in range(len(tables.sweeps)):
        sweep = tables.sweeps[index]
        row, first, last = tables.rows[sweep.row], sides[index], sides[index] + 1
        x, y = memory[row.register, row.lane], memory[tables.rows[sweep.row + 1].register, row.lane]
        if anew:
            gap, gaps = 0, sweep.last_timing - sweep.first_timing + 1
            while gap < gaps - 1 and candidate[tables.timings[sweep.first_timing + gap].slot] < sweep.time:
                gap += 1
            first = sweep.corners + SIDES * max(gap - sweep.reach, 0)
            last = sweep.corners + SIDES * min(gap + 1 + sweep.reach, gaps)
        least = np.inf
        for side in range(first, last):
            apart_x, apart_y = x - corners[side, 0], y - corners[side, 1]
            along_x, along_y = corners[side + 1, 0] - corners[side, 0], corners[side + 1, 1] - corners[side, 1]
            share = (apart_x * along_x + apart_y * along_y) / (along_x * along_x + along_y * along_y + 1e-300)
            share = min(max(share, 0.0), 1.0)
            apart_x, apart_y = apart_x - share * along_x, apart_y - share * along_y
            if side == first or apart_x * apart_x + apart_y * apart_y < least:
                least, sides[index] = apart_x * apart_x + apart_y * apart_y, side
                weight = row.weight * (corners[side, 2] + share * (corners[side + 1, 2] - corners[side, 2]))
                results[sweep.row], results[sweep.row + 1] = weight * apart_x, weight * apart_y
