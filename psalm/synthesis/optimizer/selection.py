"""Polish the search's best candidates against the exact constraints, and choose among those that verify."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError, SpecError
from psalm.synthesis.asked.requirements import Allowance, Requirement
from psalm.synthesis.optimizer.engine import FIRM, POLISH, SEARCH, Engine, Outcomes
from psalm.synthesis.optimizer.verification import pressed_bounds, verify
from psalm.synthesis.verifier.conditions import AtChangePoint
from psalm.synthesis.verifier.margins import Margin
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


class Blocked(NoAnswerError):
    """No design is feasible. `nearest` is the one that came closest, if any could be measured."""

    def __init__(self, message: str, nearest: Choice | None = None) -> None:
        super().__init__(message)
        self.nearest = nearest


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

    If none is feasible the `safest` are taken as they are, and failing those it raises Blocked.
    """
    failed: list[Choice] = []
    # No search returns worse than a design that it was given, even if that strays.
    chosen = known = [Choice(candidate, replace(result, strays=0.0)) for candidate, result in known]
    passed = list(known)
    for first in range(0, len(candidates), _BATCH):
        batch = candidates[first : first + _BATCH]
        outcomes = polished(engine, batch, reference) if polish else engine.refined(batch, POLISH, 0)
        for choice in _verified(engine, outcomes, keep, polish, reference, wants_failure=not first):
            (passed if engine.aim.accepts(choice.result) else failed).append(choice)
        chosen = _distinct(_ranked(engine, passed))
        if len(chosen) >= keep and len(passed) > len(known) and not chosen[0].result.strays:
            break
    chosen = chosen or [one for one in _choices(engine, safest) if engine.aim.accepts(one.result)]
    if not chosen:
        raise Blocked(_blocked(engine, failed), *failed[:1])
    return chosen[:keep]


def _verified(
    engine: Engine, outcomes: Outcomes, keep: int, polish: bool, reference: float, wants_failure: bool
) -> Iterator[Choice]:
    """Verify candidates, best first, until those left can no longer be chosen."""
    candidates, scores = outcomes.candidates, engine.scores(outcomes, SEARCH._replace(reference=reference))
    order = np.argsort(scores, kind="stable") if polish else np.arange(len(candidates))
    found: list[Choice] = []
    best = np.inf
    for rank, index in enumerate(order):
        is_tied = outcomes.objectives[index] <= best * (1 + 1e-7) + 1e-20 * engine.tables.spread
        is_new = all(not np.allclose(candidates[index], one.candidate, rtol=1e-4, atol=1e-6) for one in found)
        hopeful = outcomes.violations[index] < _HOPELESS
        is_enough = len(_distinct(found)) >= keep and (not is_tied or bool(engine.aim.waived))
        if is_enough or not is_new or not (hopeful or (wants_failure and not rank)):
            continue
        choices = _choices(engine, [candidates[index]])
        for effort in _RETRIES if polish and hopeful and rank < 3 else ():
            if not any(engine.aim.accepts(choice.result) for choice in choices):
                effort = effort._replace(reference=max(reference, 1e-8 * engine.tables.spread))
                choices = _choices(engine, engine.refined(candidates[[index]], effort, 100).candidates) or choices
        if choices and polish and hopeful and rank < 3:
            choices = [_corrected(engine, choices[0], reference)]
        if choices and engine.aim.accepts(choices[0].result):
            own = handicapped(choices[0].result, engine.tables.spread, outcomes.objectives[index])
            found, best = found + choices, min(best, own)
        yield from choices


def _corrected(engine: Engine, choice: Choice, reference: float) -> Choice:
    """Move each bound by what the verifier misses it by, as the kernel sees a mean or a load's edge only roughly."""
    own, effort = engine, POLISH._replace(reference=max(reference, 1e-8 * engine.tables.spread))
    for _ in range(3):
        broken = (one for one in choice.result.requirements if not one.met and one.name not in engine.aim.waived)
        misses = {one.name: one for one in broken if np.isfinite(one.margin)}
        if not misses:
            break
        requirements = tuple(
            _tightened(one, misses[one.name]) if one.name in misses else one for one in own.aim.requirements
        )
        own = own.aiming(requirements=requirements)
        outcomes = own.refined([choice.candidate], effort, 100)
        if outcomes.violations[0] > _HOPELESS or not (found := _choices(engine, outcomes.candidates)):
            break
        choice = found[0]
    return choice


def _tightened(asked: Requirement | Allowance, miss: Margin) -> Requirement | Allowance:
    if isinstance(asked, Allowance):
        return replace(asked, factor=asked.factor * (miss.bound / miss.value) ** 1.5)
    return replace(asked, bound=asked.bound - (miss.value - miss.bound) * (1.05 if asked.sign else 1))


def _choices(engine: Engine, candidates: Iterable[Floats]) -> list[Choice]:
    """A candidate with a negative length, or whose spare links do not fit, cannot even be written."""
    choices = []
    for candidate in candidates:
        with suppress(*[SpecError] * bool(engine.problem.formula_slots or engine.problem.plan.origins)):
            choices.append(Choice(candidate, verify(engine, candidate)))
    return choices


def _cost(engine: Engine, choice: Choice) -> float:
    return handicapped(choice.result, engine.tables.spread, engine.aim.cost_of(choice.result))


def handicapped(result: Result, spread: float, cost: float | None = None) -> float:
    """One that strays counts as if its errors were half as great again, and not too small to matter.

    Of two exact ones, that which strays less comes first. A formula is taken at its word.
    """
    cost = result.cost if cost is None else cost
    return 2.25 * cost + 1e-5 * spread * result.strays if result.strays and not result.objectives else cost


def _ranked(engine: Engine, choices: list[Choice]) -> list[Choice]:
    """By objective, but one that strays between its targets gives way to any that is about as good.

    Among designs that are equally good, the one that transmits force best comes first.
    """
    best = min((_cost(engine, choice) for choice in choices), default=0.0)

    def rank(choice: Choice) -> tuple[float, float]:
        cost = _cost(engine, choice)
        is_tied = cost <= best + 1e-7 * abs(best) + 1e-20 * engine.tables.spread
        return (best, -choice.result.worst_transmission) if is_tied else (cost, 0.0)

    return sorted(choices, key=rank)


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
    """Every point at every target, or with none along the motion: shape (points, 2, targets)."""
    states = [
        on_closure(result.design.during(goal.motion), closure).at(goal.inputs[np.array(goal.closures) == closure])
        for goal in result.goals
        for closure in dict.fromkeys(goal.closures)
    ] or [result.design.at(np.linspace(*result.working_range, 12))]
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
    lines.append("Relax one of these, or free more dimensions.")
    if any(isinstance(condition, AtChangePoint) for condition in broken):
        lines.append(
            "Synthesis keeps clear of change points. If one cannot be avoided, as in a parallelogram, keep the motion "
            "to one side of it, or put a belt with 'ratio: 1' in place of one parallel link."
        )
    return "\n".join(lines)
