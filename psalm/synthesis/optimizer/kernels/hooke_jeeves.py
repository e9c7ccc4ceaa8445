"""The pattern search of Hooke and Jeeves, with penalties and random trials, as FBAR uses it."""

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import entry, inner
from psalm.synthesis.optimizer.kernels.direct import penalized
from psalm.synthesis.optimizer.kernels.evaluation import copy
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace


@inner
def _explore(
    tables: Tables,
    work: Workspace,
    effort: Effort,
    point: Floats,
    value: float,
    steps: Floats,
    size: float,
    trial: Floats,
) -> float:
    """Step each variable up, or failing that down, keeping each step that helps."""
    for slot in range(len(point)):
        for sign in range(1, -2 if steps[slot] else 1, -2):
            copy(point, trial)
            trial[slot] += sign * size * steps[slot]
            tried = penalized(tables, work, effort, trial)[0]
            if tried < value:
                copy(trial, point)
                value = tried
                break
    return value


@entry
def hooke_jeeves(
    tables: Tables,
    work: Workspace,
    effort: Effort,
    base: Floats,
    steps: Floats,
    last_size: float,
    shots: Floats,
    spare: Floats,
) -> tuple[float, int]:
    """Improve `base` in place, and return its value and the iterations used.

    `steps` is each slot's first step, and is halved down to `last_size` of that. `shots` has shape (shots, trials,
    slots): each time the search stalls, one shot's offsets are tried round the base, and a better point restarts it.
    """
    point, trial, previous = spare[0], spare[1], spare[2]
    value, iteration = penalized(tables, work, effort, base)[0], 0
    size, shot = 1.0, 0
    while iteration < effort.iterations:
        iteration += 1
        copy(base, point)
        found = _explore(tables, work, effort, point, value, steps, size, trial)
        # A gain that is mere rounding would keep a pattern creeping on for ever.
        if not found < value * (1 - 1e-12):
            size /= 2
        while found < value * (1 - 1e-12) and iteration <= effort.iterations:
            iteration += 1
            copy(base, previous)
            copy(point, base)
            value = found
            for slot in range(len(base)):
                point[slot] = 2 * base[slot] - previous[slot]
            found = penalized(tables, work, effort, point)[0]
            found = _explore(tables, work, effort, point, found, steps, size, trial)
        while size < last_size and shot < len(shots):
            copy(base, previous)
            for offsets in shots[shot]:
                for slot in range(len(base)):
                    trial[slot] = previous[slot] + offsets[slot]
                found = penalized(tables, work, effort, trial)[0]
                if found < value:
                    copy(trial, base)
                    value, size = found, 1.0
            shot += 1
        if size < last_size:
            break
    return value, iteration
