"""The two classic direct searches, restarted from many seeded starts."""

from collections.abc import Callable

import numpy as np

from psalm.algebra.reals import Floats
from psalm.spec.goals import Synthesis
from psalm.synthesis.optimizer.aims import Steered
from psalm.synthesis.optimizer.engine import Engine
from psalm.synthesis.optimizer.kernels.hooke_jeeves import hooke_jeeves
from psalm.synthesis.optimizer.kernels.simplex import Coefficients, simplex
from psalm.synthesis.optimizer.kernels.tables import Effort
from psalm.synthesis.optimizer.pool import EXACT, Pool, Stopped
from psalm.synthesis.optimizer.starts import Sower

_STARTS = 16
_LEADERS = 4
_PATIENCE = 12
_MOST_ROUNDS = 60
_EFFORT = Effort(iterations=0, samples=48, zooms=0, backoff=2e-5, stiffness=1e4, tolerance=0.0)

Descent = Callable[[Engine, Floats, float, np.random.Generator], tuple[Floats, float]]
"""One run from a start. The number is the share of each variable's range over which it first looks."""


def restarted(
    descend: Descent, engine: Engine, pool: Pool, sower: Sower, guesses: Floats, local: bool, rounds: int | None
) -> Stopped:
    """Each round runs from fresh starts, unless the search is local, and again from the best so far."""
    marked, quiet = np.inf, 0
    for round_ in range(rounds or _MOST_ROUNDS):
        leaders = pool.candidates[: 1 if local else _LEADERS] if round_ else guesses
        leaders = np.repeat(leaders, _LEADERS if local else 1, axis=0)
        starts = leaders if local else np.vstack([leaders, engine.assembled(sower.fresh(_STARTS))])
        reaches = np.ones(len(starts))
        reaches[: len(leaders)] = 10 ** sower.random.uniform(-3, -1, len(leaders))
        _run(descend, engine, pool, starts, reaches, sower.random.spawn(len(starts)))
        if pool.out_of_time():
            return "time"
        is_formula = isinstance(engine.aim.objective, Steered)
        enough = max(EXACT * engine.tables.spread, engine.problem.synthesis.simplex.acceptable)
        if pool.best <= enough and not is_formula:
            return "exact" if pool.best <= EXACT * engine.tables.spread else "converged"
        marked, quiet = (pool.best, 0) if pool.best < 0.999 * marked else (marked, quiet + 1)
        if quiet >= _PATIENCE:
            return "converged"
    return "effort"


def _run(
    descend: Descent,
    engine: Engine,
    pool: Pool,
    starts: Floats,
    reaches: Floats,
    randoms: list[np.random.Generator],
) -> None:
    scores = np.full(len(starts), np.inf)

    def task(rows: slice) -> None:
        starts[rows], scores[rows] = descend(engine, starts[rows.start], reaches[rows.start], randoms[rows.start])

    try:
        engine.each(task, len(starts), 1)
    finally:
        pool.starts += int(np.isfinite(scores).sum())
        pool.add(starts.copy(), scores.copy())


def _ranges(engine: Engine) -> Floats:
    """The width of each slot's bounds, and 0 for one that is fixed."""
    ranges, variables = np.zeros(len(engine.problem.blank)), engine.tables.variables
    ranges[variables["slot"]] = variables["upper"] - variables["lower"]
    timings = engine.tables.timings["slot"]
    ranges[timings] = 1 / (len(timings) + 1)
    return ranges


def coefficients(synthesis: Synthesis) -> Coefficients:
    return Coefficients(**synthesis.simplex.model_dump(exclude={"vertices", "iterations"}))


def simplex_descent(engine: Engine, start: Floats, reach: float, random: np.random.Generator) -> tuple[Floats, float]:
    synthesis, variables, ranges = engine.problem.synthesis, engine.tables.variables, _ranges(engine)
    settings, count = synthesis.simplex, int(np.count_nonzero(ranges))
    values = start[variables["slot"]]
    binds = ((values <= variables["lower"]) | (values >= variables["upper"])) & (variables["wraps"] == 0)
    # Box's complex: with more vertices than n + 1, the figure does not flatten itself against a bound.
    size = max(settings.vertices or (2 * count if binds.any() else 0), count + 1, 2)
    vertices = start + reach * ranges * random.uniform(-0.5, 0.5, (size, len(start)))
    if reach == 1:
        vertices[:, variables["slot"]] = random.uniform(
            variables["lower"], variables["upper"], (size, len(variables))
        )  # 6.16
    vertices[0] = start
    rules = coefficients(synthesis)
    effort = _EFFORT._replace(iterations=settings.iterations or 1000 * (count + 1))
    objectives = np.zeros(size)
    work = engine.memory(effort.samples)[0]
    best, _ = simplex(engine.tables_for(start), work, effort, rules, vertices, objectives, np.zeros((4, len(start))))
    return vertices[best], float(objectives[best])


def pattern_descent(engine: Engine, start: Floats, reach: float, random: np.random.Generator) -> tuple[Floats, float]:
    synthesis, ranges = engine.problem.synthesis, _ranges(engine)
    settings, point = synthesis.hooke_jeeves, start.copy()
    steps = settings.first_step * ranges * min(1.0, 10 * reach)
    shots = 10 * steps * random.uniform(-1, 1, (settings.shots, settings.trials, len(start)))
    effort = _EFFORT._replace(iterations=settings.iterations or 1000)
    work, spare = engine.memory(effort.samples)[0], np.zeros((3, len(start)))
    value, _ = hooke_jeeves(engine.tables_for(start), work, effort, point, steps, settings.last_step, shots, spare)
    return point, value


DESCENTS: dict[str, Descent] = {"simplex": simplex_descent, "hooke-jeeves": pattern_descent}
