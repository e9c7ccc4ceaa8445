"""Find the dimensions that best meet a spec's goals."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from psalm.errors import NoAnswerError, PsalmError, listed, suggest
from psalm.kinematics.design import Floats
from psalm.spec.goals import METHODS
from psalm.spec.model import Spec
from psalm.synthesis.optimizer.engine import SEARCH, Engine, core_count
from psalm.synthesis.optimizer.global_method import global_search
from psalm.synthesis.optimizer.guesses import REACH, given_design, guessed_starts, near_guesses
from psalm.synthesis.optimizer.pool import Pool, Stopped
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.rounding import is_rounded, rounded
from psalm.synthesis.optimizer.selection import Choice, choose
from psalm.synthesis.optimizer.starts import Sower
from psalm.synthesis.optimizer.tabulation import Aim
from psalm.synthesis.optimizer.thinning import filled_in, thinned
from psalm.synthesis.optimizer.verification import with_bounds
from psalm.synthesis.verifier.result import Progress, Result, SearchRecord
from psalm.synthesis.verifier.working import recorded

MOST_KEPT = 50
_WIDE_MISS = 0.2
"""An objective above this share of the targets' spread is hardly better than standing still."""


def synthesize(
    spec: Spec,
    seed: int = 0,
    *,
    method: str = "global",
    local: bool = False,
    reach: float = REACH,
    keep: int = 1,
    round_to: float | None = None,
    round_angles_to: float | None = None,
    seconds: float | None = None,
    cores: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best verified design. Raises NoAnswerError, naming what blocks it, if no design is feasible.

    `method` is global, simplex or hooke-jeeves. `local` refines the spec's values, moving none by more than `reach`
    of the linkage's size. `keep` asks for that many clearly different designs, of which the rest are the result's
    `alternatives`. `round_to` makes each free dimension a multiple of that step, and `round_angles_to` sets another
    step for angles. `seconds` caps the search. Unless the cap is reached, a seed gives the same result on any
    number of `cores`. Ctrl-C ends the search and returns the best design so far.
    """
    if spec.synthesis is None:
        raise spec.error(
            (),
            "this spec has no 'synthesis' section",
            "For its poses, run 'psalm fourbar'."
            if spec.four_bar
            else "Add one with goals: 'psalm example' lists some to copy.",
        )
    _check_options(
        method,
        seed,
        keep,
        reach=reach,
        round_to=round_to,
        round_angles_to=round_angles_to,
        seconds=seconds,
        cores=cores,
    )
    if spec.drive.speed == 0 and spec.synthesis.has_rates:
        raise spec.error(("input", "rpm"), "velocity targets need the input to move", "Give a speed other than 0.")
    problem = Problem(spec, spec.synthesis)
    sample = thinned(problem)
    sower = Sower(sample, np.random.default_rng(seed))
    with ThreadPoolExecutor(cores or core_count()) as threads:
        aim = Aim("worst" if spec.synthesis.objective == "minimax" else "squares", problem.constraints)
        engine = Engine(problem, threads, aim=aim)
        # Least squares leads to the same valleys as minimax, and far sooner.
        searcher = Engine(sample, threads, aim=aim if method != "global" else replace(aim, objective="squares"))
        if local:
            engine, searcher = near_guesses(engine, reach), near_guesses(searcher, reach)
        given = given_design(problem)
        search = _prepared(searcher, sower, method, local, keep, given)
        pool = Pool(sample, max(48, 16 * keep), seconds, progress)
        searcher.out_of_time = pool.out_of_time
        try:
            stopped = search(pool)
        except KeyboardInterrupt:
            if not len(pool.scores):
                raise
            stopped = "interrupted"
        candidates = pool.candidates
        if searcher.aim.objective != aim.objective:
            candidates = _levelled(searcher, pool, is_hurried=stopped in ("time", "interrupted"))
        candidates = np.array([filled_in(sample, candidate) for candidate in candidates])
        safest = [filled_in(sample, candidate) for candidate in pool.safest[0]]
        choices = choose(engine, candidates, keep, method == "global", pool.reference, given, safest)
        if round_to:
            results = _all_rounded(engine, choices, given, round_to, round_angles_to or round_to)
        else:
            results = [with_bounds(engine, choice.candidate, recorded(choice.result)) for choice in choices]
    record = SearchRecord(method, seed, pool.starts, time.perf_counter() - pool.began, stopped)
    advice = list(_advice(problem, results[0], engine.tables.spread))
    advice += [f"only {len(results)} of the {keep} designs asked for could be found"] * (len(results) < keep)
    others = [replace(result, search=record) for result in results[1:]]
    return replace(results[0], search=record, alternatives=others, warnings=results[0].warnings + advice)


def _advice(problem: Problem, best: Result, spread: float) -> Iterator[str]:
    goals = problem.synthesis.goals
    if not problem.spec.dimensions.free:
        yield "no dimension is free, so none was changed. Give some a min and a max, or add --free 20%"
    elif best.objective > _WIDE_MISS * spread:
        held = [
            f"{quantity}_offset"
            for quantity in ("input", "angle")
            for goal in goals
            if not getattr(goal, f"{quantity}_offset") and getattr(goal.targets[0], quantity) is not None
        ]
        if held:
            names = listed(list(dict.fromkeys(held)))
            yield f"the targets are missed widely. If their angles may count from anywhere, free the goal's {names}"


def _check_options(method: str, seed: int, keep: int, **positive: float | None) -> None:
    if method not in METHODS:
        raise PsalmError(f"there is no method '{method}'. {suggest(method, METHODS)}")
    if seed < 0:
        raise PsalmError("the seed cannot be negative.")
    if not 1 <= keep <= MOST_KEPT:
        raise PsalmError(f"keep must be from 1 to {MOST_KEPT}.")
    for name, value in positive.items():
        if value is not None and not 0 < value < math.inf:
            raise PsalmError(f"{name} must be a number above 0, not {value}.")
    if positive["round_angles_to"] and not positive["round_to"]:
        raise PsalmError("a step for angles needs a step for lengths too.")


def _prepared(
    engine: Engine, sower: Sower, method: str, local: bool, keep: int, given: list[Choice]
) -> Callable[[Pool], Stopped]:
    """The search, with its kernels compiled or loaded, so that this never counts against the time allowed."""
    trial = engine.assembled(sower.fresh(1))[0]
    engine.read(trial)
    guesses = np.array([one.candidate for one in given]) if given else guessed_starts(engine, sower, always=local)
    if method != "global":
        from psalm.synthesis.optimizer.classic import DESCENTS, restarted

        DESCENTS[method](engine, trial, 0.0, sower.random)
        return lambda pool: restarted(DESCENTS[method], engine, pool, sower, guesses, local)
    if local:
        return lambda pool: _refine_only(engine, pool, guesses)
    return lambda pool: global_search(engine, pool, sower, guesses, keep)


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


def _all_rounded(
    engine: Engine, choices: list[Choice], given: list[Choice], length_step: float, angle_step: float
) -> list[Result]:
    """What holds a design back is judged before the rounding, which steps clear of every limit."""
    pairs, refusals = [], []
    for choice in choices:
        try:
            pairs.append((choice, rounded(engine, choice, length_step, angle_step).result))
        except NoAnswerError as refusal:
            refusals.append(refusal)
    for start in (one for one in given if is_rounded(one.result, length_step, angle_step)):
        if all(start.result.objective < result.objective for _, result in pairs):
            pairs[:1] = [(choices[0], start.result)]
    if not pairs:
        raise refusals[0]
    results = []
    for (candidate, exact), result in pairs:
        result, holding = recorded(result), {one.name for one in exact.constraints if one.active}
        conditions = [replace(one, active=one.active or one.name in holding) for one in result.constraints]
        result = replace(result, constraints=conditions, unrounded_objective=exact.objective)
        results.append(with_bounds(engine, candidate, result))
    return sorted(results, key=lambda result: result.objective)
