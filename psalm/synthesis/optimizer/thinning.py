"""Search on a sample of a long list of targets, and hand the result back to the whole list."""

from itertools import pairwise

import numpy as np

from psalm.algebra.reals import Floats
from psalm.spec.curves import STRIDE
from psalm.spec.goals import Goal, Synthesis
from psalm.spec.model import Spec
from psalm.synthesis.optimizer.problem import Problem

MOST_TARGETS = 48


def thinned(problem: Problem) -> Problem:
    """The problem with about MOST_TARGETS to a goal, each weighted for those that it stands for."""
    is_short = all(len(goal.targets) <= 1.25 * MOST_TARGETS for goal in problem.synthesis.goals)
    return problem if is_short else sample_of(problem.spec, problem.synthesis)


def sample_of(spec: Spec, synthesis: Synthesis) -> Problem:
    return Problem(spec, synthesis, [_shares(goal) for goal in synthesis.goals])


def _shares(goal: Goal) -> Floats:
    count = len(goal.targets)
    if count <= 1.25 * MOST_TARGETS:
        return np.ones(count)
    if goal.curve:
        return np.where(np.arange(count) % STRIDE, 0.0, STRIDE)
    # A target unlike its neighbour is there for a reason, so both stay.
    kinds = [(target.weight, target.closure, target.within, *target.wanted) for target in goal.targets]
    changes = np.flatnonzero([before != after for before, after in pairwise(kinds)])
    even = np.linspace(0, count - 1, MOST_TARGETS).round().astype(int)
    kept = np.unique(np.concatenate([even, changes, changes + 1]))
    shares = np.zeros(count)
    shares[kept] = np.diff(np.concatenate([[-0.5], (kept[1:] + kept[:-1]) / 2, [count - 0.5]]))
    return shares


def filled_in(sample: Problem, candidate: Floats) -> Floats:
    """A candidate of a thinned problem, with a timing for the targets that were left out."""
    candidate = candidate.copy()
    timed = {sample.zero, sample.one, *(timing.slot for timing in sample.timings)}
    for goal in sample.goals:
        for run in goal.runs if goal.fraction_slots else ():
            slots = np.array(goal.fraction_slots)[run.targets]
            known = np.flatnonzero([slot in timed for slot in slots])
            candidate[slots] = np.interp(np.arange(len(slots)), known, candidate[slots[known]])
    sample.settle(candidate)
    return candidate
