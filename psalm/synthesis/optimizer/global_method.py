"""The default search: race many starts under least squares, and breed more from the best.

It goes in rounds of a fixed size, and decides when to stop by counting them, never by the clock. So a seed gives
the same result on any machine's cores.
"""

import numpy as np

from psalm.algebra.reals import Floats
from psalm.synthesis.optimizer.aims import Steered
from psalm.synthesis.optimizer.engine import FIRM, ROUGH, SEARCH, Engine
from psalm.synthesis.optimizer.kernels.tables import Effort
from psalm.synthesis.optimizer.pool import EXACT, Pool, Stopped
from psalm.synthesis.optimizer.starts import Sower

STARTS = 384
RACE = ((1.0, ROUGH), (0.3, 40), (0.08, 200))
"""The share of a round's starts that reaches each stage, and the iterations that it gets there."""

GOOD_ENOUGH = 1e-8
"""An objective below this fraction of the spread is closer than a linkage can be made."""

PATIENCE = 24
"""Rounds with no gain after which the search of a four-bar stops. Larger linkages get half as many again.

A search with formulas gets half as many, as its rounds take several times as long.
"""

_GAIN = 0.01
_LEADERS = 4
_REPEATS = 12
_FINE_ROUNDS = 4
_MOST_SAMPLES = 72
_MOST_BACKOFF = 5e-3


def global_search(
    engine: Engine, pool: Pool, sower: Sower, guesses: Floats, keep: int, size: int = STARTS, rounds: int | None = None
) -> Stopped:
    """`size` is the starts in each round, and `rounds` a limit on those."""
    spread, loops = engine.tables.spread, engine.problem.plan.loops
    least = 0.0 if isinstance(engine.aim.objective, Steered) else spread  # no value of a formula is known to be enough
    haste = 2 if engine.aim.has_formulas else 1
    patience = max((PATIENCE if loops == 1 else PATIENCE * 3 // 2) // haste, 1)
    marked, quiet, repeats, fine, effort, trusted = np.inf, 0, 0, 0, SEARCH, np.inf
    for round_ in range(rounds or max(patience * 5 // (2 * haste), 2)):
        fresh = size // 2 if round_ else size
        spares = sower.fresh(fresh)
        if round_ and len(pool.scores):
            parents, mates = pool.candidates[
                (len(pool.scores) * sower.random.random((2, size - fresh)) ** 2).astype(int)
            ]
            spares = np.vstack([spares, sower.varied(parents, mates)])
        starts = engine.assembled(spares)
        if engine.aim.has_formulas:
            starts = engine.scout.refined(starts, SEARCH, RACE[0][1]).candidates
        scores = _race(engine, pool, effort, starts, pool.candidates[:_LEADERS] if round_ else guesses)
        if pool.out_of_time():
            return "time"
        if pool.best < trusted / 2 and effort.samples < _MOST_SAMPLES:
            if (stricter := _stricter(engine, pool, effort)) is not None:
                effort, marked, pool.reference = stricter, np.inf, stricter.reference
                outcomes = engine.refined(pool.candidates, effort, RACE[1][1])
                pool.refill(outcomes.candidates, engine.scores(outcomes, effort))
                continue
            trusted = pool.best
        exact = np.count_nonzero(pool.scores < EXACT * least)
        fine += pool.best < GOOD_ENOUGH * least
        if exact >= 4 * keep or fine > (_FINE_ROUNDS if keep == 1 else patience // 3):
            return "exact" if exact else "converged"
        quiet += 1
        if pool.best < (1 - _GAIN) * marked:
            marked, quiet, repeats = pool.best, 0, 0
        # A best that fresh starts keep finding needs less confirming.
        repeats += int(np.count_nonzero(scores[:fresh] < (1 + _GAIN) * pool.best))
        if quiet >= patience * max(1 - haste * repeats / _REPEATS, 1 / 3):
            return "converged"
    return "effort"


def _stricter(engine: Engine, pool: Pool, effort: Effort) -> Effort | None:
    """A stiffer penalty and more samples, if the leader owes its place to breaking a constraint.

    So where nothing is feasible yet, feasibility soon counts for more than any objective.
    """
    spread = engine.tables.spread
    firm = FIRM._replace(zooms=6, stiffness=1e9, backoff=SEARCH.backoff, tolerance=1e-3)
    held = engine.refined(pool.candidates[:1], firm._replace(reference=max(effort.reference, 1e-6 * spread)), 40)
    is_feasible = held.violations[0] < (firm.backoff / 2) ** 2
    if is_feasible and held.objectives[0] < 3 * pool.best + 1e-6 * spread:
        return None
    reference = max(30 * effort.reference, pool.best if is_feasible else 1e-2 * spread)
    # Near a change point a loop can be broken by a hair, and so at no cost, unless the search stands well back.
    backoff = effort.backoff if is_feasible else min(4 * effort.backoff, _MOST_BACKOFF)
    return effort._replace(reference=reference, samples=effort.samples + 8, backoff=backoff)


def _race(engine: Engine, pool: Pool, effort: Effort, starts: Floats, seeded: Floats) -> Floats:
    """Drop the laggards at each stage. The `seeded` candidates go straight to the last. Returns each start's score."""
    scores, running = np.full(len(starts), np.inf), np.arange(len(starts))
    pool.starts += len(starts)
    for share, iterations in RACE:
        running = running[np.argsort(scores[running], kind="stable")[: int(share * len(starts))]]
        entrants = np.vstack([starts[running], seeded]) if iterations == RACE[-1][1] else starts[running]
        outcomes = engine.refined(entrants, effort, iterations)
        found = engine.scores(outcomes, effort)
        starts[running], scores[running] = outcomes.candidates[: len(running)], found[: len(running)]
        pool.add(outcomes.candidates, found)
        pool.note_safe(outcomes.candidates, np.where(outcomes.violations == 0, found, np.inf))
        running = running[outcomes.iterations[: len(running)] >= iterations]
    return scores
