"""Where no design meets everything, find the smallest set of requirements that none meets."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from psalm.errors import NoAnswerError, SpecError
from psalm.synthesis.asked.constraints import BUILDABLE
from psalm.synthesis.asked.requirements import Requirement
from psalm.synthesis.optimizer.aims import Aim
from psalm.synthesis.optimizer.runner import Runner
from psalm.synthesis.optimizer.selection import Blocked, Choice, polished
from psalm.synthesis.optimizer.verification import pressed_bounds, verify
from psalm.synthesis.verifier.margins import Margin

_ROUNDS = 8
_MOST_SEARCHES, _MOST_SETS = 40, 100_000


def feasible_design(runner: Runner, aim: Aim, blocked: Blocked) -> Choice:
    """A design that meets everything, whatever its objective. If none is found, raises NoAnswerError with the conflict.

    Sets are tried smallest first. Each design that is found clears every set that it meets, so few need a search.
    """
    assert blocked.nearest
    members = [one for one in (*aim.requirements, *aim.constraints) if not getattr(one, "implied", False)]
    names = [one.name for one in members if not one.name.endswith("is not negative")]
    names += [BUILDABLE] * bool(runner.problem.spacing)
    witnesses, searches = [blocked.nearest], 0
    for chosen in _sets(list(dict.fromkeys(names))):
        waived = frozenset(names) - frozenset(chosen)
        kept = {
            key: tuple(one for one in getattr(aim, key) if one.name not in waived)
            for key in ("constraints", "requirements")
        }
        part = replace(aim, objective=None, waived=waived | {"objective"}, is_spaced=BUILDABLE in chosen, **kept)
        if any(part.accepts(witness.result) for witness in witnesses) or (waived and searches >= _MOST_SEARCHES):
            continue
        try:
            seeds, searches = [witness.candidate for witness in witnesses], searches + 1
            witnesses += runner.best(part, known=(), seeds=seeds, rounds=_ROUNDS, share=0.25)
        except Blocked as conflict:
            if runner.stopped == "interrupted" or not conflict.nearest:
                break
            raise _conflict(runner, part, chosen, conflict.nearest) from None
    for witness in witnesses:
        if witness.result.feasible:
            return witness
    raise blocked


def _sets(names: list[str]) -> Iterator[tuple[str, ...]]:
    yield from islice((one for size in range(len(names)) for one in combinations(names, size)), _MOST_SETS)
    yield tuple(names)


def _whole(runner: Runner, part: Aim, chosen: tuple[str, ...], nearest: Choice) -> Choice:
    """The nearest design may have pulled a loop apart to come nearer. If so, the formulas must give way."""
    if (lenient := replace(part, waived=part.waived | set(chosen))).accepts(nearest.result):
        return nearest
    eased = [replace(one, scale=1e4 * one.scale) if isinstance(one, Requirement) else one for one in part.requirements]
    engine = runner.engine(replace(part, requirements=tuple(eased)))
    with suppress(SpecError):
        candidate = polished(engine, nearest.candidate[None]).candidates[0]
        if lenient.accepts(result := verify(engine, candidate)):
            return Choice(candidate, result)
    return nearest


def _conflict(runner: Runner, part: Aim, chosen: tuple[str, ...], nearest: Choice) -> NoAnswerError:
    nearest = _whole(runner, part, chosen, nearest)
    conditions = [
        one for one in nearest.result.constraints if one.name in chosen or not (one.met or one.name in part.waived)
    ]
    what = {0: "Even the loops cannot be closed", 1: "This could not be met, even alone"}.get(len(chosen))
    what = what or f"These {len(chosen)} conflict, and no smaller set does"
    lines = [f"{runner.problem.spec.document.name}: no feasible design was found. {what}. The nearest design has:"]
    for one in conditions:
        short = -one.margin * runner.problem.spec.shown(one.unit)[0] if isinstance(one, Margin) else 0
        miss = f", {short:.3g} short" if 0 < short < math.inf else ""
        lines.append(f"  {one.name}: {one.finding}{miss * (not one.met)}")
    bounds = list(pressed_bounds(runner.engine(part), nearest.candidate, is_feasible=False))
    lines += ["and presses against:"] * bool(bounds) + [f"  {one.name}: {one.finding}" for one in bounds]
    spec, hints = runner.problem.spec, ["Relax one of these, or free more dimensions."]
    if spec.asks_a_velocity and not all(goal.timed for goal in runner.problem.synthesis.goals):
        hints.append("A velocity fixes the way that the input runs. For the other way, change the sign of its speed.")
    if any(isinstance(one, Margin) and ".angle" in one.name and abs(one.bound) > 180 for one in conditions):
        hints.append("A link's angle starts within ±180°, so a bound may need 360° added or taken away.")
    error = NoAnswerError("\n".join(lines + hints))
    error.details = {"conflict": conditions}
    return error
