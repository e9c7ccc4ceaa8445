"""Continuation: follow one solution of a system along the input, in steps so short that it cannot jump to another."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.kinematics.systems import Arms, Solution, System

Probe = Callable[[Floats], tuple[Arms, Flags]]
"""A system's arms at some distances from the start, in degrees, and whether the loops before it close there."""

_FIRST_STEP, _LONGEST_STEP, _LEAST_STEP = 2.0**-6, 4.0, 2.0**-33
"""Powers of two, so that a halved step lands on inputs that have been probed."""

ACROSS = 0.5
"""A step this short that turns the Jacobian inside out, and lands where it aimed, has passed a change point."""

_AHEAD = np.arange(1, 129) / 8
_GREATEST_MISS = 0.01

_FARTHEST = 100
"""A slide this many times as long as the group's links is running off to infinity, and that ends the march."""


class March(NamedTuple):
    """The distances and roots, those of the change points, and whether it came to a dead point short of its goal."""

    distances: list[float]
    roots: list[Floats]
    changes: list[float]
    is_blocked: bool


def march(system: System, probe: Probe, start: Solution, goal: float) -> March:
    distances, roots, changes = [0.0], [start.roots[0]], []
    probed: dict[float, tuple[Arms, bool]] = {}
    last, step, slope = start, _FIRST_STEP, np.zeros(system.unknowns)
    while (done := distances[-1]) < goal and step >= _LEAST_STEP:
        if (to := min(done + step, goal)) not in probed:
            ahead = np.unique(np.minimum(done + step * _AHEAD, goal))
            probed |= zip(ahead.tolist(), zip(*probe(ahead), strict=True), strict=True)
        arms, guess = probed[to][0][None], roots[-1] + slope * (to - done)
        new = system.solved(arms, guess[None]) if probed[to][1] else None
        if new is None or not new.found[0]:
            step /= 2
            continue
        units, lengths = system.units(arms)[0], np.abs(roots[-1]) * system.is_length
        if (lengths > _FARTHEST * np.maximum(units, np.abs(roots[0]))).any():
            break
        miss, move = (np.abs((new.roots[0] - one) / np.maximum(units, lengths)).max() for one in (guess, roots[-1]))
        # Near a singular position other solutions are near too.
        room = max(0.3 * min(last.sine[0], new.sine[0]), 0.02)
        is_crossed = np.linalg.det(last.jacobian[0] @ new.jacobian[0].T) <= 0
        if miss > _GREATEST_MISS or move > room or (is_crossed and (step > ACROSS or miss > move / 5 + 1e-9)):
            step /= 2
            continue
        changes += [done + (to - done) * float(last.sine[0] / (last.sine[0] + new.sine[0]))] * bool(is_crossed)
        last, slope = new, (new.roots[0] - roots[-1]) / (to - done)
        distances.append(to)
        roots.append(new.roots[0])
        step *= 2 if step < _LONGEST_STEP and miss < min(_GREATEST_MISS / 5, move / 8 + 1e-9) and move < room / 2 else 1
    is_blocked = distances[-1] < goal
    # At a dead point two assemblies meet too, and the last tiny steps may cross from one to the other.
    return March(distances, roots, [one for one in changes if not is_blocked or distances[-1] - one > 1e-4], is_blocked)
