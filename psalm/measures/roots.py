"""Newton's method for a higher group, compiled. It is the kernel's copy of `System.solved`, for square systems.

A scan marches from the drawn position both ways and notes the roots. Other lanes start from those.
"""

import math
from functools import cache
from typing import Any

import numba

from psalm.kinematics.compiling import callback, inner
from psalm.kinematics.systems import LONGEST_TURN, SHORTEST_ARM
from psalm.measures.notes import (
    ARMS,
    DRAWN_AT,
    FIRST,
    INPUTS,
    KEPT_AT,
    REPEATS,
    ROUND,
    SAMPLES,
    SCAN,
    SHAPE,
    STEP,
    UNKNOWNS,
)

Pointer = Any

_GREATEST_MISS = 0.35
"""Radians between a guess and its root, beyond which that may be another assembly."""

_CLOSE = 1e-5
"""A step of Newton's this short leaves an error of about its square."""


@cache
def solver() -> Any:
    numbers, whole = numba.types.CPointer(numba.float64), numba.int64
    return callback(_solve_lanes, numba.void(numbers, whole, numbers, numbers, whole, whole, whole, whole, whole))


def _solve_lanes(
    memory: Pointer,
    width: int,
    notes: Pointer,
    candidate: Pointer,
    block: int,
    exact: int,
    start: int,
    stop: int,
    scan: int,
) -> None:
    """The rows from `block` hold the arms, first guess, roots and cosine, and then what `remembered` counts."""
    count, arms = int(notes[UNKNOWNS]), int(notes[ARMS])
    roots, inputs = SHAPE + 2 * arms * count, int(notes[INPUTS]) * width
    last_step = roots + 2 * count * count + 6 * count
    table, first_guess = last_step + count * count + count + 2 * arms, (block + arms * count) * width
    results = first_guess + count * width
    cosine, origin, side = results + count * width, 0, 0.0
    is_marching = (scan & int(notes[SCAN])) != 0
    if is_marching:
        notes[SAMPLES], notes[FIRST], notes[STEP] = stop, memory[inputs], memory[inputs + 1] - memory[inputs]
        notes[ROUND] += 1
        origin = int(_place(notes, candidate[int(notes[DRAWN_AT])]) + 0.5) if notes[DRAWN_AT] >= 0 else 0
    for rank in range(start, stop):
        lane = rank if not is_marching else origin + rank if origin + rank < stop else stop - 1 - rank
        at, tolerance, tries = memory[inputs + lane], 1e-12 if exact else _CLOSE, 10
        if is_marching:
            way = 1 if lane > origin else -1
            near = lane - way
            far, share = (near - way, -1.0) if (near - origin) * way > 0 else (near, 0.0)
            tolerance, tries = 1e-3, 6 if rank else 25
        else:
            share = _place(notes, at)
            near = int(share + 0.5)
            far, share = (near + 1, share - near) if share > near else (max(near - 1, 0), near - share)
        is_first = is_marching and not rank
        is_warm = (
            not is_marching
            and memory[cosine + 2 * width + lane] == notes[ROUND]
            and abs(memory[cosine + width + lane] - at) < 1e-4
        )
        kept = cosine + 3 * width + lane
        if is_warm and not exact and _nudged(memory, width, block * width + lane, notes, kept, results + lane):
            continue
        near, far = table + near * (count + 1), table + far * (count + 1)
        past = 0.0 if is_first else notes[near + count]
        for one in range(count):
            if is_first or is_warm:
                notes[roots + one] = memory[(first_guess if is_first else results) + one * width + lane]
            else:
                notes[roots + one] = notes[near + one] + share * (notes[far + one] - notes[near + one])
        sine = 0.0 if past else _newton(memory, width, block * width + lane, notes, tolerance, tries, is_first)
        side = sine if is_first else side
        if is_marching and not sine * side > 0.0:
            past += 1.0 / stop
        elif not past and sine == 0.0:
            past = 1.0 / notes[SAMPLES]
        for one in range(count):
            memory[results + one * width + lane] = notes[roots + one]
            if is_marching:
                notes[table + lane * (count + 1) + one] = notes[roots + one]
            if is_first and not past and notes[KEPT_AT] >= 0:
                candidate[int(notes[KEPT_AT]) + one] = notes[roots + one]
        if is_marching:
            notes[table + lane * (count + 1) + count] = past
        for one in range(0 if is_marching else table - last_step):
            memory[kept + one * width] = notes[last_step + one]
        # Past a dead point the cosine tells how much of the motion is lost.
        memory[cosine + lane] = 1.0 + past if past else math.sqrt(max(1.0 - sine * sine, 0.0))
        memory[cosine + width + lane], memory[cosine + 2 * width + lane] = at, -1.0 if past else notes[ROUND]


@inner
def _place(notes: Pointer, at: float) -> float:
    """Among the samples."""
    last = notes[SAMPLES] - 1
    if notes[REPEATS]:
        at -= 360.0 * math.floor((at - notes[FIRST] - notes[STEP] * last / 2) / 360.0 + 0.5)
    place = (at - notes[FIRST]) / notes[STEP]
    return float(min(place, last) if place > 0.0 else 0.0)


@inner
def _nudged(memory: Pointer, width: int, arms_at: int, notes: Pointer, kept: int, results: int) -> bool:
    """Take a lane's last step again with new arms, if that is enough. It is for all of the optimizer's differences."""
    count, arms = int(notes[UNKNOWNS]), int(notes[ARMS])
    gaps, inverse, size = SHAPE + 2 * arms * count + 2 * count, kept + (count + 2 * arms) * width, 0.0
    for row in range(0, count, 2):
        gap_x = gap_y = 0.0
        for arm in range(arms):
            x, y = memory[arms_at + (arm * count + row) * width], memory[arms_at + (arm * count + row + 1) * width]
            cosine, sine = memory[kept + (count + 2 * arm) * width], memory[kept + (count + 2 * arm + 1) * width]
            gap_x, gap_y = gap_x + x * cosine - y * sine, gap_y + x * sine + y * cosine
        notes[gaps + row], notes[gaps + row + 1] = gap_x, gap_y
    for row in range(count):
        step, root = 0.0, memory[kept + row * width]
        for one in range(count):
            step += memory[inverse + (row * count + one) * width] * notes[gaps + one]
        size = max(size, abs(step) / (1.0 + abs(root)))
        notes[gaps + count + row] = root - step
    for row in range(count if size < 2 * _CLOSE else 0):
        memory[results + row * width] = notes[gaps + count + row]
    return size < 2 * _CLOSE


@inner
def _newton(
    memory: Pointer, width: int, arms_at: int, notes: Pointer, tolerance: float, tries: int, may_stray: bool
) -> float:
    """Improve the roots in the notes. Returns the transmission sine, with the Jacobian's sign, or 0 if it fails."""
    count, arms = int(notes[UNKNOWNS]), int(notes[ARMS])
    roots = SHAPE + 2 * arms * count
    guess, gaps, placed, levers, squares = (
        roots + count,
        roots + 2 * count,
        roots + 3 * count,
        roots + 4 * count,
        roots + 5 * count,
    )
    matrix, wide = roots + 6 * count, 2 * count
    last_step = matrix + count * wide
    for one in range(count):
        notes[guess + one] = notes[roots + one]
    for _ in range(tries):
        for one in range(gaps, last_step):
            notes[one] = 0.0
        size = cosine = sine = 0.0
        for arm in range(arms):
            turns, angle, length, stretch, is_first, is_last = (
                SHAPE + arm * wide,
                0.0,
                1.0,
                -1,
                arm == 0,
                arm == arms - 1,
            )
            for one in range(count):
                angle += notes[turns + one] * notes[roots + one]
                is_first = is_first or notes[turns + one] != notes[turns - wide + one]
                is_last = is_last or notes[turns + one] != notes[turns + wide + one]
                if notes[turns + count + one]:
                    length, stretch = notes[roots + one], one
            if is_first:
                cosine, sine = (math.cos(angle), math.sin(angle)) if angle else (1.0, 0.0)
            notes[last_step + count + 2 * arm] = cosine * length
            notes[last_step + count + 2 * arm + 1] = sine * length
            for row in range(0, count, 2):
                x, y = memory[arms_at + (arm * count + row) * width], memory[arms_at + (arm * count + row + 1) * width]
                x, y = x * cosine - y * sine, x * sine + y * cosine
                if stretch >= 0:
                    notes[matrix + row * wide + stretch] += x
                    notes[matrix + (row + 1) * wide + stretch] += y
                notes[placed + row] += x * length
                notes[placed + row + 1] += y * length
            for row in range(count if is_last else 0):
                value = notes[placed + row]
                notes[gaps + row] += value
                size += abs(value)
                for one in range(count):
                    lever = notes[turns + one] * value
                    notes[matrix + (row ^ 1) * wide + one] += lever * (1 - 2 * (row & 1))
                    notes[levers + one] += lever * lever
                notes[placed + row] = 0.0
        floor = 0.0
        for row in range(count):
            notes[matrix + row * wide + count + row] = 1.0
            floor += SHORTEST_ARM * notes[levers + row]
            for one in range(count):
                notes[squares + one] += notes[matrix + row * wide + one] ** 2
        side = _invert(notes, matrix, count)
        move = miss = spread = 0.0
        for row in range(count):
            step = square = 0.0
            for one in range(count):
                share = notes[last_step + count + 2 * arms + row * count + one] = notes[
                    matrix + row * wide + count + one
                ]
                step, square = step + share * notes[gaps + one], square + share * share
            notes[last_step + row] = notes[roots + row]
            notes[placed + row], unit = step, 1.0 if notes[levers + row] else size
            move, miss = max(move, abs(step) / unit), max(miss, abs(notes[roots + row] - notes[guess + row]) / unit)
            spread += square * (
                max(notes[squares + row], notes[levers + row]) + (floor if notes[levers + row] else 0.0)
            )
        if not spread < math.inf or (miss > _GREATEST_MISS and not may_stray):
            break
        for row in range(count):
            notes[roots + row] -= notes[placed + row] * (LONGEST_TURN / max(move, LONGEST_TURN))
        if move < tolerance:
            return float(side * math.sqrt(count / spread))
    for one in range(count):
        notes[roots + one] = notes[guess + one]
    return 0.0


@inner
def _invert(notes: Pointer, matrix: int, count: int) -> float:
    """Gauss and Jordan's way, on a matrix with the identity beside it. Returns the determinant's sign."""
    wide, side = 2 * count, 1.0
    for column in range(count):
        own = best = matrix + column * wide
        largest = 0.0
        for row in range(own, matrix + count * wide, wide):
            if abs(notes[row + column]) > largest:
                best, largest = row, abs(notes[row + column])
        inverse = 1.0 / notes[best + column]
        side = -side if (best != own) != (inverse < 0.0) else side
        for one in range(column, wide):
            pivotal = notes[best + one]
            notes[best + one] = notes[own + one]
            notes[own + one] = pivotal * inverse
        for row in range(matrix, matrix + count * wide, wide):
            factor = notes[row + column]
            if row != own and factor != 0.0:
                for one in range(column, wide):
                    notes[row + one] -= factor * notes[own + one]
    return side
