"""From a chosen candidate to a result: round it, record its motion, and find what holds it back."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeGuard

from psalm.algebra.terms import Term
from psalm.errors import NoAnswerError, SpecError
from psalm.synthesis.asked.requirements import Allowance, Requirement
from psalm.synthesis.asked.steps import Steps, is_rounded
from psalm.synthesis.optimizer.engine import Engine
from psalm.synthesis.optimizer.rounding import rounded
from psalm.synthesis.optimizer.selection import Choice, handicapped, polished
from psalm.synthesis.optimizer.verification import pressed_bounds, verify
from psalm.synthesis.verifier.conditions import Condition
from psalm.synthesis.verifier.margins import Margin
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.working import recorded

_MOST_GAIN = 0.15
"""A step that gains more than this share of the objective is no small change, so a tenth of it is tried."""


def finished(picks: list[tuple[Engine, Choice]], given: list[Choice], steps: Steps | None) -> list[Result]:
    """Each choice comes with the engine that found it. Rounding never leaves the best worse than a `given` design."""
    made, refusals = [], []
    for engine, choice in picks:
        try:
            made.append((engine, choice, rounded(engine, choice, steps) if steps else choice.result))
        except NoAnswerError as refusal:
            refusals.append(refusal)
    for start in (one.result for one in given if steps and is_rounded(one.result.design, steps)):
        if all(start.cost < result.cost for *_, result in made):
            made[:1] = [(*picks[0], start)]
    if not made:
        raise refusals[0]

    def cost(engine: Engine, choice: Choice, result: Result) -> float:
        """A design that was given is not held back for straying, so that none worse is put before it."""
        is_given = any(one.candidate is choice.candidate or one.result is result for one in given)
        return result.cost if is_given else handicapped(result, engine.tables.spread)

    return [
        replace(held_back(engine, choice, recorded(result)), unrounded_objective=steps and choice.result.objective)
        for engine, choice, result in sorted(made, key=lambda one: cost(*one))
    ]


def held_back(engine: Engine, choice: Choice, result: Result) -> Result:
    """The result, marked with what holds the choice back. Rounding may have moved it clear of every limit."""
    exact = {one.name: one for one in choice.result.constraints}
    asked = {one.name: one for one in engine.aim.requirements}

    def marked(condition: Condition) -> Condition:
        before = exact.get(condition.name, condition)
        if isinstance(before, Margin) and isinstance(condition, Margin) and before.active and before.name in asked:
            gain, relaxed_by = max(_gains(engine, choice, asked[before.name], before), default=(0.0, None))
            if relaxed_by and isinstance(asked[before.name], Allowance):  # the worst target may now be another
                relaxed_by *= condition.bound / before.bound
            return replace(condition, active=gain > 0, relaxed_by=relaxed_by, gain=gain or None)
        return replace(condition, active=condition.met and (condition.active or before.active))

    return replace(
        result, constraints=[*map(marked, result.constraints), *pressed_bounds(engine, choice.candidate, True)]
    )


def _gains(
    engine: Engine, choice: Choice, asked: Requirement | Allowance, margin: Margin
) -> Iterator[tuple[float, float | None]]:
    """Design again with the bound moved a little, and verify that. An equality is moved both ways."""
    before, options = engine.aim.cost_of(choice.result), []
    if isinstance(asked, Allowance):
        options.append(0.1 * margin.bound)
    else:
        others = [one.bound for one in engine.aim.requirements if _is_other_end(one, asked)]
        widths = [2 * abs(float(bound) - margin.bound) or math.inf for bound in others if not isinstance(bound, Term)]
        size = _round_number(0.05 * min(abs(margin.bound) or math.inf, asked.scale, *widths))
        options += [way * size for way in ((asked.sign,) if asked.sign else (1, -1))]
    for step in options if engine.aim.objective else ():
        gain = _gain(engine, choice, asked, margin, step)
        if gain > _MOST_GAIN * abs(before) and isinstance(asked, Requirement):
            gain, step = _gain(engine, choice, asked, margin, step / 10), step / 10
        if gain > 1e-5 * abs(before) + 1e-18:
            yield gain, step


def _is_other_end(one: Requirement | Allowance, asked: Requirement) -> TypeGuard[Requirement]:
    return isinstance(one, Requirement) and one.measure is asked.measure and one.sign == -asked.sign != 0


def _gain(engine: Engine, choice: Choice, asked: Requirement | Allowance, margin: Margin, step: float) -> float:
    is_allowance, aim = isinstance(asked, Allowance), engine.aim
    relaxed = replace(asked, factor=1.1) if isinstance(asked, Allowance) else replace(asked, bound=asked.bound + step)
    requirements = tuple(relaxed if one is asked else one for one in aim.requirements)
    eased = engine.aiming(requirements=requirements, waived=frozenset({asked.name}))
    try:
        result = verify(eased, polished(eased, choice.candidate[None]).candidates[0])
    except SpecError:  # a formula gave a length below 0
        return 0.0
    own = next((one for one in result.requirements if one.name == asked.name), margin)
    is_sound = eased.aim.accepts(result) and own.margin >= -1.001 * (0.1 * own.bound if is_allowance else abs(step))
    return aim.cost_of(choice.result) - aim.cost_of(result) if is_sound else 0.0


def _round_number(number: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(number))
    return float(f"{max(digit for digit in (1, 2, 5) if digit * power <= number * 1.001) * power:.1g}")
