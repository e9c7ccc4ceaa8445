"""The trade-off between two objectives: designs of which none is better than another in both."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from psalm.synthesis.asked.requirements import Requirement
from psalm.synthesis.optimizer.aims import Aim, Steered
from psalm.synthesis.optimizer.runner import Runner
from psalm.synthesis.optimizer.selection import Blocked, Choice
from psalm.synthesis.verifier.result import Result

Item = TypeVar("Item")
Pick = tuple[Aim, Choice]

_ROUNDS = 3
_SAME = 1e-4


def costs(result: Result) -> tuple[float, ...]:
    return tuple(one.value if one.sense == "minimize" else -one.value for one in result.objectives)


def front(items: Sequence[Item], result_of: Callable[[Item], Result]) -> list[Item]:
    """Those that no other beats or nearly equals in both, in rising order of the first objective."""
    kept: list[Item] = []
    for item in sorted(items, key=lambda one: costs(result_of(one))):
        first, second = costs(result_of(item))
        if kept and second >= (last := costs(result_of(kept[-1])))[1] - _SAME * abs(last[1]):
            continue
        while kept and first <= (least := costs(result_of(kept[-1]))[0]) + 1e-9 * abs(least):
            kept.pop()
        kept.append(item)
    return kept


def trade_off(runner: Runner, aims: list[Aim], first: Choice, count: int) -> list[Pick]:
    """From the best design for each objective, split the widest gap until there are `count` designs.

    Each design between is the best for one objective, with the other held to the middle of the gap.
    """
    picks, tried = [(aims[0], first)], set()
    if runner.stopped != "interrupted":
        picks.append((aims[1], runner.best(aims[1], known=[first, *runner.given], share=1 / 3)[0]))
    # The best for one objective may be needlessly bad for the other.
    for own, (_, choice) in enumerate(picks[: 2 * (len(picks) > 1)]):
        cost = costs(choice.result)[own]
        picks += _held(runner, aims, own, cost + 1e-3 * abs(cost), picks, 1, 0.05)
    picks = _without_slivers(front(picks, lambda pick: pick[1].result))
    for _ in range(2 * count):
        points = np.array([costs(choice.result) for _, choice in picks])
        gaps = [(before, after) for before, after in pairwise(points) if (*before, *after) not in tried]
        if len(picks) >= count or not gaps or runner.stopped == "interrupted":
            break
        spans = np.ptp(points, axis=0)
        before, after = max(gaps, key=lambda gap: np.hypot(*(gap[1] - gap[0]) / spans))
        tried.add((*before, *after))
        held = int(np.argmax(np.abs(after - before) / spans))
        more = _held(runner, aims, held, float(before[held] + after[held]) / 2, picks, _ROUNDS, 0.3 / count)
        picks = front([*picks, *more], lambda pick: pick[1].result)
    return picks


def _without_slivers(picks: list[Pick]) -> list[Pick]:
    """An end that is within 0.1% of its neighbour in its own objective only makes the other one worse."""
    for own, end, inner in ((0, 0, 1), (1, -1, -2)):
        if len(picks) > 1:
            best, other = (costs(picks[rank][1].result)[own] for rank in (end, inner))
            picks = [pick for pick in picks if pick is not picks[end] or other - best > 1.01e-3 * abs(best)]
    return picks


def _held(
    runner: Runner, aims: list[Aim], held: int, most: float, picks: list[Pick], rounds: int, share: float
) -> list[Pick]:
    steered = aims[held].objective
    assert isinstance(steered, Steered)
    name, measure, sign, unit = steered.objective
    scale = min(steered.scale, 10 * abs(most) or steered.scale)
    limit = Requirement(f"{name} as held", measure, sign * most, sign, unit, scale=scale)
    aim = replace(aims[1 - held], requirements=(*aims[1 - held].requirements, limit))
    with suppress(Blocked):
        seeds = [choice.candidate for _, choice in picks]
        return [(aim, runner.best(aim, known=(), seeds=seeds, rounds=rounds, share=share)[0])]
    return []
