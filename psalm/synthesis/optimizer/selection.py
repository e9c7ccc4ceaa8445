"""Polish the search's best candidates against the exact constraints, and choose among those that verify."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from psalm.errors import NoAnswerError
from psalm.kinematics.design import Floats
from psalm.synthesis.optimizer.engine import POLISH, SEARCH, Engine, Outcomes
from psalm.synthesis.optimizer.verification import verify
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import on_closure

_BATCH = 12
_MINIMAX_BATCH = 5
_HOPELESS = 1e-8  # a violation that is more than a matter of sampling
_CLEARLY_DIFFERENT = 0.1
"""Designs differ clearly if some point lies this share of their size apart, rms over the targets."""


class Choice(NamedTuple):
    candidate: Floats
    result: Result


def polished(engine: Engine, candidates: Floats, samples: int = POLISH.samples) -> Outcomes:
    """The penalty stiffens by stages, as a sudden wall would stall the search."""
    for effort in (
        SEARCH._replace(samples=96, stiffness=1e6, backoff=1e-5, tolerance=1e-8),
        POLISH._replace(samples=samples),
    ):
        outcomes = engine.refined(candidates, effort, 300)
        candidates = outcomes.candidates
    return outcomes


def choose(engine: Engine, candidates: Floats, keep: int, polish: bool, hurried: bool = False) -> list[Choice]:
    """Up to `keep` clearly different designs, best first. Raises NoAnswerError if none is feasible.

    If `hurried`, a minimax objective is not tried on the runners-up.
    """
    passed: list[Choice] = []
    failed: list[Result] = []
    chosen: list[Choice] = []
    for first in range(0, len(candidates), _BATCH):
        batch = candidates[first : first + _BATCH]
        outcomes = polished(engine, batch) if polish else engine.refined(batch, POLISH, 0)
        hopeless = not (outcomes.violations < _HOPELESS).any()
        for choice in _verified(engine, outcomes, keep, polish, 1 if hurried else _MINIMAX_BATCH):
            if choice.result.feasible:
                passed.append(choice)
            else:
                failed.append(choice.result)
        chosen = _distinct(_ranked(passed, engine.tables.spread))
        if len(chosen) >= keep or hopeless:
            break
    if not chosen:
        raise NoAnswerError(_blocked(engine, failed))
    return chosen[:keep]


def _verified(engine: Engine, outcomes: Outcomes, keep: int, polish: bool, levelled: int) -> Iterator[Choice]:
    """Verify candidates, best first, until those left can no longer be chosen."""
    candidates, scores = outcomes.candidates, engine.scores(outcomes)
    order = np.argsort(scores, kind="stable") if polish else np.arange(len(candidates))
    minimax = polish and engine.problem.synthesis.objective == "minimax"
    found: list[Choice] = []
    for rank, index in enumerate(order):
        beaten = len(_distinct(found)) >= keep and not _tied(
            scores[index], found[0].result.objective, engine.tables.spread
        )
        if beaten and not (minimax and rank < levelled):
            return
        hopeful = outcomes.violations[index] < _HOPELESS
        if rank and not hopeful:
            continue
        choice = Choice(candidates[index], verify(engine, candidates[index]))
        if polish and hopeful and not choice.result.feasible and rank < 3:
            # A spike of a constraint may have slipped between the kernel's samples.
            finer = polished(engine, candidates[[index]], 8 * POLISH.samples).candidates[0]
            choice = Choice(finer, verify(engine, finer))
        if minimax and choice.result.feasible and (rank < levelled or not beaten):
            choice = _levelled(engine, choice)
        found += [choice] * choice.result.feasible
        yield choice


def _levelled(engine: Engine, choice: Choice) -> Choice:
    from psalm.synthesis.optimizer.minimax import level_errors  # SciPy is slow to import

    candidate = level_errors(engine, choice.candidate)
    result = verify(engine, candidate)
    return Choice(candidate, result) if result.feasible and result.objective < choice.result.objective else choice


def _tied(objective: float, best: float, spread: float) -> bool:
    return objective <= best * (1 + 1e-7) + 1e-20 * spread


def _ranked(choices: list[Choice], spread: float) -> list[Choice]:
    """By objective; among designs that are equally good, the one that transmits force best comes first."""
    best = min((choice.result.objective for choice in choices), default=0.0)
    return sorted(
        choices,
        key=lambda choice: (
            (best, -choice.result.worst_transmission)
            if _tied(choice.result.objective, best, spread)
            else (choice.result.objective, 0)
        ),
    )


def _distinct(choices: list[Choice]) -> list[Choice]:
    kept: list[tuple[Choice, Floats]] = []
    for choice in choices:
        result = choice.result
        poses = _poses(result)
        if all(
            np.sqrt(((poses - other) ** 2).sum(axis=1).mean(axis=1)).max()
            > _CLEARLY_DIFFERENT * min(result.size, earlier.result.size)
            for earlier, other in kept
        ):
            kept.append((choice, poses))
    return [choice for choice, _ in kept]


def _poses(result: Result) -> Floats:
    """Every point at every target: shape (points, 2, targets)."""
    states = [
        on_closure(result.design, closure).at(goal.inputs[np.array(goal.closures) == closure])
        for goal in result.goals
        for closure in dict.fromkeys(goal.closures)
    ]
    return np.array([np.hstack([state.point(point) for state in states]) for point in result.design.linkage.points])


def _blocked(engine: Engine, failed: list[Result]) -> str:
    name = engine.problem.spec.document.name
    if not failed:
        return f"{name}: no feasible design: no candidate could be evaluated. Check the bounds and the weights."
    broken = [condition for condition in failed[0].constraints if not condition.met]
    pressed = [condition for condition in failed[0].constraints if condition.active]
    lines = [f"{name}: no feasible design was found. The nearest breaks:"]
    lines += [f"  {condition.name}: {condition.finding}" for condition in broken]
    lines += ["and presses against:"] * bool(pressed) + [
        f"  {condition.name}: {condition.finding}" for condition in pressed
    ]
    return "\n".join([*lines, "Relax one of these, or free more dimensions."])
