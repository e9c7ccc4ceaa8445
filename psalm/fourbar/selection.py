"""Martin's selection: try every ordered pair of dyads, filter them and rank them. Then refine between grid points."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.fourbar.families import Family
from psalm.fourbar.filters import Verdict, judge
from psalm.fourbar.poses import Dyad, Poses
from psalm.fourbar.sweeping import Bulk
from psalm.spec.constraints import Constraints

_SEEDS = 16
_SAMPLES = 60
_ROUNDS = 45
_CHUNK = 8192
_FAULT_COST = 10


class Pair(NamedTuple):
    crank: Dyad
    follower: Dyad
    direction: int
    closure: int


@dataclass(frozen=True)
class Selection:
    """`with_reach` is as in `judge`."""

    poses: Poses
    cranks: Family
    followers: Family
    constraints: Constraints
    bulk: Bulk
    rank: str
    with_reach: bool = False

    def run(self) -> tuple[list[Pair], dict[str, int]]:
        """The pairs that pass, best first, and how many of the grid's pairs each filter removed."""
        cranks, followers = self.cranks.valid_grid(), self.followers.valid_grid()
        first, second = np.divmod(np.arange(len(cranks) * len(followers)), max(len(followers), 1))
        if self.cranks is self.followers:
            first, second = first[first != second], second[first != second]
        choices = np.hstack([cranks[first], followers[second]])
        removed, merits, passes = {"pairs": len(choices)}, [np.empty(0)], [np.empty(0, dtype=bool)]
        for start in range(0, len(choices), _CHUNK):
            verdict = self._judge(choices[start : start + _CHUNK])
            left = np.ones(len(verdict.perimeter), dtype=bool)
            for name, fault in verdict.faults.items():
                removed[name] = removed.get(name, 0) + int(np.count_nonzero(left & (fault > 0)))
                left &= fault == 0
            merits.append(self._merit(verdict))
            passes.append(left)
        order = np.argsort(np.concatenate(merits), kind="stable")
        best = choices[order[np.concatenate(passes)[order]][:200]]
        steps = np.append(self.cranks.steps, self.followers.steps)
        if steps.any() and len(choices):
            seeds = np.vstack([_spaced(choices[order[:4000]], steps), _spaced(best, steps)])
            best = np.vstack([self._refined(seeds, steps), best])
        return list(self._pairs(best)), removed

    def _judge(self, choices: Floats) -> Verdict:
        crank, follower = np.split(choices, [len(self.cranks.steps)], axis=1)
        return judge(
            self.poses,
            self.cranks.dyads(crank),
            self.followers.dyads(follower),
            self.constraints,
            self.bulk,
            self.with_reach,
        )

    def _merit(self, verdict: Verdict) -> Floats:
        """Lower is better. A near miss scores nearly as well as a pass, so that refining can cross into a pocket."""
        with np.errstate(all="ignore"):
            size, angle = np.log(verdict.perimeter), np.radians(verdict.transmission)
            # A pair and its reverse have one perimeter: the one whose input turns fully, then transmits better, wins.
            cost = size - 1e-9 * angle - 1e-8 * verdict.turns_fully if self.rank == "perimeter" else 1e-4 * size - angle
            merit = cost + _FAULT_COST * np.sum(list(verdict.faults.values()), axis=0)
        return np.where(np.isnan(merit), np.inf, merit)

    def _refined(self, seeds: Floats, steps: Floats) -> Floats:
        """From each seed, the best pair that passes, by sampling a cloud that follows the best and shrinks."""
        random, each = np.random.default_rng(0), np.arange(len(seeds))
        kept, kept_merit, reach = seeds.copy(), np.full(len(seeds), np.inf), np.ones((len(seeds), 1, 1))
        for _ in range(_ROUNDS):
            # Moves of many sizes are tried at once, since the best often lies along a narrow wedge.
            moves = random.standard_normal((len(seeds), _SAMPLES, len(steps))) * 10 ** random.uniform(
                -1, 0.3, (_SAMPLES, 1)
            )
            moves[:, 0] = 0
            cloud = seeds[:, None] + reach * steps * moves
            verdict = self._judge(cloud.reshape(-1, len(steps)))
            merit = self._merit(verdict).reshape(len(seeds), -1)
            passing = np.where(_passes(verdict).reshape(merit.shape), merit, np.inf)
            better = passing.min(axis=1) < kept_merit
            kept[better], kept_merit[better] = cloud[each, passing.argmin(axis=1)][better], passing.min(axis=1)[better]
            lead = np.where(np.isfinite(kept_merit)[:, None], passing, merit).argmin(axis=1)
            seeds = np.where(np.isfinite(kept_merit)[:, None], kept, cloud[each, lead])
            reach *= np.where(lead == 0, 0.5, 0.9)[:, None, None]
        return np.asarray(kept[np.isfinite(kept_merit)])

    def _pairs(self, choices: Floats) -> Iterator[Pair]:
        if not len(choices):
            return
        verdict, split = self._judge(choices), len(self.cranks.steps)
        cranks, followers = self.cranks.dyads(choices[:, :split]), self.followers.dyads(choices[:, split:])
        for index in np.argsort(self._merit(verdict), kind="stable").tolist():
            yield Pair(
                cranks.dyad(index), followers.dyad(index), int(verdict.direction[index]), int(verdict.closure[index])
            )


def _passes(verdict: Verdict) -> Floats:
    return np.asarray(np.sum(list(verdict.faults.values()), axis=0) == 0)


def _spaced(choices: Floats, steps: Floats) -> Floats:
    """The first few rows that lie more than a couple of grid steps from each other."""
    kept: list[Floats] = []
    while len(choices) and len(kept) < _SEEDS:
        kept.append(choices[0])
        choices = choices[(np.abs(choices - choices[0]) > 2.5 * steps).any(axis=1)]
    return np.array(kept).reshape(-1, len(steps))
