"""Search a problem for any aim, by the method and within the time that the user chose."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.synthesis.asked.steps import Steps
from psalm.synthesis.optimizer.aims import Aim
from psalm.synthesis.optimizer.engine import SEARCH, Engine
from psalm.synthesis.optimizer.global_method import STARTS, global_search
from psalm.synthesis.optimizer.guesses import given_design, guessed_starts, near_guesses
from psalm.synthesis.optimizer.pool import Pool, Stopped
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.selection import Choice, choose
from psalm.synthesis.optimizer.starts import Sower
from psalm.synthesis.optimizer.thinning import filled_in, thinned
from psalm.synthesis.verifier.result import Progress, SearchRecord


class Options(NamedTuple):
    """`reach` is None unless the search is local."""

    seed: int = 0
    method: str = "global"
    reach: float | None = None
    steps: Steps | None = None
    seconds: float | None = None
    progress: Callable[[Progress], None] | None = None


class Runner:
    def __init__(self, problem: Problem, threads: Executor, options: Options) -> None:
        self.problem, self.sample, self.threads, self.options = problem, thinned(problem), threads, options
        self.sower = Sower(self.sample, np.random.default_rng(options.seed))
        self.given = given_design(problem, options.steps)
        self.starts, self.began = 0, 0.0
        self.stopped: Stopped = "converged"

    @property
    def record(self) -> SearchRecord:
        seconds = time.perf_counter() - self.began
        return SearchRecord(self.options.method, self.options.seed, self.starts, seconds, self.stopped)

    def engine(self, aim: Aim, problem: Problem | None = None) -> Engine:
        engine = Engine(problem or self.problem, self.threads, aim=aim)
        return engine if self.options.reach is None else near_guesses(engine, self.options.reach)

    def best(
        self,
        aim: Aim,
        keep: int = 1,
        known: Sequence[Choice] | None = None,
        seeds: Sequence[Floats] = (),
        rounds: int | None = None,
        share: float = 1.0,
    ) -> list[Choice]:
        """Up to `keep` verified designs, none worse than those `known`. Raises Blocked if there is none.

        A search of a few `rounds` starts from the `seeds` too. It may use this `share` of the time allowed.
        """
        options, known = self.options, self.given if known is None else list(known)
        method = options.method if aim.objective else "global"
        # Least squares leads to the same valleys as minimax, and far sooner.
        is_levelled = method == "global" and aim.objective == "worst"
        searcher = self.engine(replace(aim, objective="squares") if is_levelled else aim, self.sample)
        search = self._prepared(searcher, method, keep, [*seeds, *(one.candidate for one in known)], rounds)
        pool = Pool(self.sample, max(48, 16 * keep), options.seconds and options.seconds * share, self._reporter(aim))
        searcher.out_of_time, self.began = pool.out_of_time, self.began or pool.began
        try:
            stopped = search(pool)
        except KeyboardInterrupt:
            if not len(pool.scores):
                raise
            stopped = "interrupted"
        is_hurried = stopped in ("time", "interrupted")
        self.starts += pool.starts
        if is_hurried or not (rounds or self.stopped in ("time", "interrupted")):
            self.stopped = stopped
        leaders = _levelled(searcher, pool, is_hurried) if is_levelled else pool.candidates
        candidates, safest = ([filled_in(self.sample, one) for one in rows] for rows in (leaders, pool.safest[0]))
        # A direct search cannot meet an equality exactly, so with formulas every method ends on the same polish.
        polish = method == "global" or aim.has_formulas
        return choose(self.engine(aim), np.array(candidates), keep, polish, pool.reference, known, safest)

    def _reporter(self, aim: Aim) -> Callable[[Progress], None] | None:
        report, before = self.options.progress, self.starts
        if report is None:
            return None
        return lambda now: report(
            Progress(before + now.starts, aim.shown(now.objective), time.perf_counter() - self.began)
        )

    def _prepared(
        self, engine: Engine, method: str, keep: int, seeds: list[Floats], rounds: int | None
    ) -> Callable[[Pool], Stopped]:
        """The search, with its kernels compiled or loaded, so that this never counts against the time allowed."""
        sower, local = self.sower, self.options.reach is not None
        trial = engine.assembled(sower.fresh(1))[0]
        guesses = np.array(seeds) if seeds else guessed_starts(engine, sower, always=local)
        if method != "global":
            from psalm.synthesis.optimizer.classic import DESCENTS, restarted

            DESCENTS[method](engine, trial, 0.0, sower.random)
            return lambda pool: restarted(DESCENTS[method], engine, pool, sower, guesses, local, rounds)
        if local:
            return lambda pool: _refine_only(engine, pool, guesses)
        # A start costs several times as much where a group or friction is iterated, or a load's edge is sought.
        has_friction = self.problem.spec.friction and engine.aim.has_formulas
        size = STARTS // (
            4 if self.problem.assemblies.groups or engine.has_ramps else 2 if rounds or has_friction else 1
        )
        return lambda pool: global_search(engine, pool, sower, guesses, keep, size, rounds)


def _refine_only(engine: Engine, pool: Pool, guesses: Floats) -> Stopped:
    outcomes = engine.refined(guesses, SEARCH, 1000)
    pool.starts += len(guesses)
    pool.add(outcomes.candidates, engine.scores(outcomes))
    return "converged"


def _levelled(searcher: Engine, pool: Pool, is_hurried: bool) -> Floats:
    """The best least-squares candidates, moved towards minimax and ranked by that."""
    engine, effort = searcher.aiming(objective="worst"), SEARCH._replace(reference=pool.reference)
    engine.out_of_time = lambda: False
    outcomes = engine.refined(pool.candidates[: 12 if is_hurried else None], effort, 100)
    return outcomes.candidates[np.argsort(engine.scores(outcomes, effort), kind="stable")]
