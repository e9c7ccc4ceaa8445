"""The best distinct candidates found so far, and when to stop looking for more."""

import time
from collections.abc import Callable
from typing import Literal

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.travel import wrap
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.verifier.result import Progress

Stopped = Literal["converged", "exact", "effort", "time", "interrupted"]

EXACT = 1e-22
"""An objective below this fraction of the targets' spread is nothing but rounding."""

_SAME_DESIGN = 0.25


class Pool:
    """Candidates in rising order of score. Adding is one assignment, so an interrupt never finds it half done."""

    def __init__(
        self, problem: Problem, size: int, seconds: float | None, report: Callable[[Progress], None] | None
    ) -> None:
        self.problem, self.size, self.seconds, self.report = problem, size, seconds, report
        self._held: tuple[Floats, Floats] = np.empty((0, len(problem.blank))), np.empty(0)
        self.starts = 0
        self.safest = self._held  # the best that keeps well within every limit, in case the rest fail
        self.reference = 0.0  # of the effort by which the scores were given
        self.began = time.perf_counter()

    @property
    def candidates(self) -> Floats:
        return self._held[0]

    @property
    def scores(self) -> Floats:
        return self._held[1]

    @property
    def best(self) -> float:
        return float(self.scores[0]) if len(self.scores) else np.inf

    def out_of_time(self) -> bool:
        return self.seconds is not None and time.perf_counter() - self.began > self.seconds

    def add(self, candidates: Floats, scores: Floats) -> None:
        self.refill(np.vstack([self.candidates, candidates]), np.append(self.scores, scores))

    def note_safe(self, candidates: Floats, scores: Floats) -> None:
        if len(scores) and scores.min() < self.safest[1].min(initial=np.inf):
            self.safest = candidates[[scores.argmin()]], scores[[scores.argmin()]]

    def refill(self, candidates: Floats, scores: Floats) -> None:
        waiting = np.argsort(scores, kind="stable")
        waiting = waiting[np.isfinite(scores[waiting])]
        kept: list[int] = []
        while len(waiting) and len(kept) < self.size:
            kept.append(waiting[0])
            waiting = waiting[1:][self._differ(candidates[waiting[1:]], candidates[waiting[0]])]
        self._held = candidates[kept], scores[kept]
        if self.report:
            self.report(Progress(self.starts, self.best, time.perf_counter() - self.began))

    def _differ(self, others: Floats, candidate: Floats) -> np.ndarray:
        variables, choices = self.problem.variable_table, slice(self.problem.closure_slot, None)
        own = candidate[variables["slot"]]
        change = others[:, variables["slot"]] - own
        change = np.where(variables["wraps"], wrap(change), change) / (
            variables["unit"] + variables["is_length"] * np.abs(own)
        )
        return np.asarray(
            (np.abs(change) > _SAME_DESIGN).any(axis=1) | (others[:, choices] != candidate[choices]).any(axis=1)
        )
