"""The unit of a search's work: plain data in and plain data out, the same on any machine's worker."""

import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.analysis.checking import loads
from psalm.errors import NoAnswerError, SpecError
from psalm.garbage import collect_seldom
from psalm.spec.rewrite import with_keys
from psalm.synthesis.optimizer.engine import FIRM, Engine
from psalm.synthesis.optimizer.global_method import global_search
from psalm.synthesis.optimizer.guesses import guessed_starts
from psalm.synthesis.optimizer.pool import Pool
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.scaling import aims_of
from psalm.synthesis.optimizer.selection import choose, handicapped
from psalm.synthesis.optimizer.starts import Sower
from psalm.synthesis.optimizer.thinning import filled_in, sample_of
from psalm.synthesis.optimizer.verification import verify
from psalm.synthesis.verifier.paths import may_stray
from psalm.synthesis.verifier.working import afresh, recorded
from psalm.topology_search.sowers import Genes, Growing, Placing, Varying

UNSUITED = "unsuited: "
_MOST_VERIFIED = 6
_NEARLY, INFEASIBLE = 1e-6, 1e100


class Task(NamedTuple):
    """A heat of `rounds` rounds of `starts` starts, and if it is `final` the best design's polish and verification.

    It varies the `genes` of a design, or grows a smaller one's. A journal of the first release has a `guess` for those.
    """

    text: str
    seed: int
    rounds: int
    starts: int
    genes: list[Any] | None = None
    guess: list[float] | None = None
    final: bool = False


class Finding(NamedTuple):
    """A heat gives `genes`, or in the first release the free `values`, and a final the result's `text`.

    Less is a better `score`. With no score, the text says why. The journal adds the `entrant`, and the task that gave
    its `parent`.
    """

    score: float | None
    values: list[float] | None = None
    text: str | None = None
    genes: list[Any] | None = None
    entrant: list[Any] | None = None
    parent: str | None = None


def run(task: Task) -> Finding:
    with ThreadPoolExecutor(1) as thread:
        try:
            spec = loads(task.text, "the search")
        except SpecError as fault:
            return Finding(None, text=f"{UNSUITED}{fault.cause}")
        if task.guess:
            spec = with_keys(
                spec, {index: {"value": one} for index, one in zip(spec.dimensions.free, task.guess, strict=True)}
            )
        assert spec.synthesis
        sample = sample_of(afresh(spec), spec.synthesis)
        aim = aims_of(sample, thread)[0]
        engine = Engine(sample, thread, aim=replace(aim, objective="squares") if aim.objective == "worst" else aim)
        pool = _heat(engine, task)
        if not math.isfinite(pool.best):
            return Finding(None)
        can_stray = any(map(may_stray, spec.synthesis.goals)) and not aim.has_formulas
        whole = Engine(Problem(sample.spec, spec.synthesis), thread, aim=aim) if task.final or can_stray else engine
        if task.final:
            return _final(whole, pool)
        if aim.has_formulas:
            score, best = _firmly(engine, pool)
        else:
            score, best = _straightest(whole, pool) if can_stray else (pool.best, pool.candidates[0])
    return Finding(score, genes=list(Genes.of(sample, best)))


def _heat(engine: Engine, task: Task) -> Pool:
    problem, random, genes = engine.problem, np.random.default_rng(task.seed), task.genes and Genes(*task.genes)
    pool, sower = Pool(problem, 16, None, None), Sower(problem, random)
    seeds = guessed_starts(engine, sower, always=False)
    if genes and len(genes.closures) == len(problem.choices):
        genes.put(problem, seeds := problem.blank[None].copy())
        sower = Varying(problem, random, seeds[0])
    elif genes:
        sower = Growing(problem, random, genes)
    elif Placing.suits(problem):
        sower = Placing(engine, random)
    global_search(engine, pool, sower, seeds, 1, task.starts, task.rounds)
    return pool


def _final(engine: Engine, pool: Pool) -> Finding:
    leaders = pool.candidates[: 2 if engine.problem.sweeps else 6]
    candidates, safest = ([filled_in(pool.problem, one) for one in rows] for rows in (leaders, pool.safest[0]))
    try:
        result = recorded(choose(engine, np.array(candidates), 1, True, pool.reference, [], safest)[0].result)
    except NoAnswerError as refusal:
        return Finding(None, text=str(refusal))
    return Finding(result.cost, text=result.spec.text)


def _straightest(engine: Engine, pool: Pool) -> tuple[float, Floats]:
    """Only the verifier sees a design stray between its targets, and that counts against it."""
    best = math.inf, pool.candidates[0]
    for score, candidate in zip(pool.scores.tolist(), pool.candidates[:_MOST_VERIFIED], strict=False):
        if score < best[0]:
            result = verify(engine, filled_in(pool.problem, candidate))
            best = min(best, (handicapped(result, engine.tables.spread, score), candidate), key=lambda one: one[0])
    return best


def _firmly(engine: Engine, pool: Pool) -> tuple[float, Floats]:
    """Each linkage scales its formulas in its own way, so only the objectives of feasible designs compare."""
    outcomes = engine.refined(pool.candidates[:4], FIRM._replace(reference=pool.reference), 60)
    scores = [
        engine.aim.cost(objective) if violation < _NEARLY else INFEASIBLE * (1 + min(violation, INFEASIBLE))
        for objective, violation in zip(outcomes.objectives.tolist(), outcomes.violations.tolist(), strict=True)
    ]
    best = int(np.argmin(np.nan_to_num(scores, nan=np.inf)))
    return scores[best], outcomes.candidates[best]


def prepare_worker() -> None:
    """Interrupts are left to the parent."""
    collect_seldom()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
