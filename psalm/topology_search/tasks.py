"""The unit of a search's work: plain data in and plain data out, the same on any machine's worker."""

import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.analysis.checking import loads
from psalm.errors import NoAnswerError, SpecError
from psalm.spec.model import Spec
from psalm.spec.rewrite import with_keys
from psalm.synthesis.optimizer.engine import FIRM, Engine
from psalm.synthesis.optimizer.global_method import global_search
from psalm.synthesis.optimizer.guesses import guessed_starts
from psalm.synthesis.optimizer.pool import Pool
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.scaling import aims_of
from psalm.synthesis.optimizer.starts import Sower
from psalm.synthesis.optimizer.thinning import thinned
from psalm.synthesis.optimizer.verification import written_values
from psalm.synthesis.synthesize import synthesize

UNSUITED = "unsuited: "
_NEARLY, _INFEASIBLE = 1e-6, 1e100


class Task(NamedTuple):
    """A heat of `rounds` rounds of `starts` starts, or with no rounds a whole synthesis. `guess` is the best so far."""

    text: str
    guess: list[float] | None
    seed: int
    rounds: int
    starts: int


class Finding(NamedTuple):
    """A heat gives the free `values`, and a synthesis the result's `text`. Less is a better `score`.

    With no score, the text says why.
    """

    score: float | None
    values: list[float] | None = None
    text: str | None = None


def run(task: Task) -> Finding:
    try:
        spec = loads(task.text, "the search")
    except SpecError as fault:
        return Finding(None, text=f"{UNSUITED}{fault.cause}")
    if task.guess:
        spec = with_keys(
            spec, {index: {"value": value} for index, value in zip(spec.dimensions.free, task.guess, strict=True)}
        )
    if task.rounds:
        return _heat(spec, task)
    try:
        result = synthesize(spec, task.seed, cores=1)
    except NoAnswerError as refusal:
        return Finding(None, text=str(refusal))
    return Finding(result.cost, text=result.spec.text)


def _heat(spec: Spec, task: Task) -> Finding:
    assert spec.synthesis
    problem = thinned(Problem(spec, spec.synthesis))
    with ThreadPoolExecutor(1) as thread:
        engine = Engine(problem, thread, aim=aims_of(problem, thread)[0] if spec.synthesis.formulas else None)
        sower, pool = Sower(problem, np.random.default_rng(task.seed)), Pool(problem, 16, None, None)
        global_search(engine, pool, sower, guessed_starts(engine, sower, always=False), 1, task.starts, task.rounds)
        if not math.isfinite(pool.best):
            return Finding(None)
        score, best = _firmly(engine, pool) if engine.aim.has_formulas else (pool.best, pool.candidates[0])
    return Finding(score, list(written_values(problem, best).values()))


def _firmly(engine: Engine, pool: Pool) -> tuple[float, Floats]:
    """Each linkage scales its formulas in its own way, so only the objectives of feasible designs compare."""
    outcomes = engine.refined(pool.candidates[:4], FIRM._replace(reference=pool.reference), 60)
    scores = [
        engine.aim.cost(objective) if violation < _NEARLY else _INFEASIBLE * (1 + min(violation, _INFEASIBLE))
        for objective, violation in zip(outcomes.objectives.tolist(), outcomes.violations.tolist(), strict=True)
    ]
    best = int(np.argmin(np.nan_to_num(scores, nan=np.inf)))
    return scores[best], outcomes.candidates[best]


def leave_interrupts_to_the_parent() -> None:
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
