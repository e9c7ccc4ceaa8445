"""Polish the search's best candidates against the exact constraints, and choose among those that verify."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from psalm.errors import NoAnswerError
from psalm.kinematics.design import Floats
from psalm.synthesis.optimizer.engine import FIRM, POLISH, SEARCH, Engine, Outcomes
from psalm.synthesis.optimizer.verification import pressed_bounds, verify
from psalm.synthesis.verifier.motion import on_closure
from psalm.synthesis.verifier.result import Result

_BATCH = 12
_HOPELESS = 1e-8  # a violation that is more than a matter of sampling
_RETRIES = (POLISH._replace(samples=8 * POLISH.samples), POLISH._replace(backoff=1e-5), POLISH._replace(backoff=1e-4))
"""A spike may have slipped between the kernel's samples, or a limit be worth more to break than its penalty costs."""
_CLEARLY_DIFFERENT = 0.1
"""Designs differ clearly if some point lies this share of their size apart, rms over the targets."""


class Choice(NamedTuple):
    candidate: Floats
    result: Result


def polished(engine: Engine, candidates: Floats, reference: float = 0.0) -> Outcomes:
    """The penalty stiffens by stages, as a sudden wall would stall the search."""
    for effort in (FIRM, POLISH):
        outcomes = engine.refined(candidates, effort._replace(reference=reference), 300)
        candidates = outcomes.candidates
    return outcomes


def choose(
    engine: Engine,
    candidates: Floats,
    keep: int,
    polish: bool,
    reference: float,
    known: list[Choice],
    safest: list[Floats],
) -> list[Choice]:
    """Up to `keep` clearly different designs, best first, from the candidates and the feasible ones `known` already.

    If none is feasible the `safest` are taken as they are, and failing those it raises NoAnswerError.
    """
    failed: list[Choice] = []
    passed, chosen = list(known), known
    for first in range(0, len(candidates), _BATCH):
        batch = candidates[first : first + _BATCH]
        outcomes = polished(engine, batch, reference) if polish else engine.refined(batch, POLISH, 0)
        for choice in _verified(engine, outcomes, keep, polish, reference, wants_failure=not first):
            (passed if choice.result.feasible else failed).append(choice)
        chosen = _distinct(_ranked(passed, engine.tables.spread))
        if len(chosen) >= keep and len(passed) > len(known):
            break
    chosen = chosen or [Choice(one, result) for one in safest if (result := verify(engine, one)).feasible]
    if not chosen:
        raise NoAnswerError(_blocked(engine, failed))
    return chosen[:keep]


def _verified(
    engine: Engine, outcomes: Outcomes, keep: int, polish: bool, reference: float, wants_failure: bool
) -> Iterator[Choice]:
    """Verify candidates, best first, until those left can no longer be chosen."""
    candidates, scores = outcomes.candidates, engine.scores(outcomes, SEARCH._replace(reference=reference))
    order = np.argsort(scores, kind="stable") if polish else np.arange(len(candidates))
    found: list[Choice] = []
    for rank, index in enumerate(order):
        if len(_distinct(found)) >= keep and not _is_new_rival(engine, outcomes, index, found):
            continue
        hopeful = outcomes.violations[index] < _HOPELESS
        if not hopeful and (rank or not wants_failure):
            continue
        choice = Choice(candidates[index], verify(engine, candidates[index]))
        for effort in _RETRIES if polish and hopeful and rank < 3 else ():
            if not choice.result.feasible:
                effort = effort._replace(reference=max(reference, 1e-8 * engine.tables.spread))
                mended = engine.refined(candidates[[index]], effort, 100).candidates[0]
                choice = Choice(mended, verify(engine, mended))
        found += [choice] * choice.result.feasible
        yield choice


def _is_new_rival(engine: Engine, outcomes: Outcomes, index: int, found: list[Choice]) -> bool:
    """Whether a candidate is as good as the best that has been verified, and is none of those over again."""
    candidate = outcomes.candidates[index]
    is_new = all(not np.allclose(candidate, choice.candidate, rtol=1e-4, atol=1e-6) for choice in found)
    return is_new and _tied(outcomes.objectives[index], found[0].result.objective, engine.tables.spread)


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


def _blocked(engine: Engine, failed: list[Choice]) -> str:
    name = engine.problem.spec.document.name
    if not failed:
        return f"{name}: no feasible design: no candidate could be evaluated. Check the bounds and the weights."
    conditions = [*failed[0].result.constraints, *pressed_bounds(engine, failed[0].candidate, is_feasible=False)]
    broken = [condition for condition in conditions if not condition.met]
    pressed = [condition for condition in conditions if condition.active]
    lines = [f"{name}: no feasible design was found. The nearest breaks:"]
    lines += [f"  {condition.name}: {condition.finding}" for condition in broken]
    lines += ["and presses against:"] * bool(pressed) + [
        f"  {condition.name}: {condition.finding}" for condition in pressed
    ]
    return "\n".join([*lines, "Relax one of these, or free more dimensions."])
