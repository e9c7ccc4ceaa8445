"""Try every small linkage, grow the best a dyad at a time, and polish the best of each size."""

import hashlib
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from psalm.spec.model import Spec
from psalm.synthesis.optimizer.global_method import GOOD_ENOUGH
from psalm.topology_search.entrants import Entrant, entrant_text, entrants
from psalm.topology_search.journal import Journal
from psalm.topology_search.standings import Member, leaders, members, next_heats
from psalm.topology_search.tasks import INFEASIBLE, Task
from psalm.topology_search.workers import Workers


class Heat(NamedTuple):
    """So many linkages of each size, or in each round, get `rounds` rounds of `starts` starts."""

    linkages: int
    rounds: int
    starts: int


FIRST, SECOND, GROWTH, FINAL = Heat(12, 1, 96), Heat(4, 2, 96), Heat(12, 1, 72), Heat(3, 2, 72)
_FOR_A_CURVE = 3
"""Its starts take several times as long, so it gets this many times fewer."""
_ROUNDS_TO_FINISH = 4
"""The finals and the answers take about as long as this many rounds."""


class Budget(NamedTuple):
    seconds: float
    heats: int  # in each round


Entry = tuple[str, Entrant, Member | None]


@dataclass
class Tournament:
    """Each round waits for the one before, so the order in which tasks end changes nothing.

    With no `budget` the rounds are counted. `spread` is the score of a design that does not move.
    """

    spec: Spec
    links: int
    seed: int
    spread: float
    journal: Journal
    workers: Workers
    progress: Callable[[str, int, int], None]
    budget: Budget | None
    hurry: Callable[[], bool] = lambda: False
    began: float = field(default_factory=time.perf_counter)

    def play(self) -> list[Member]:
        """Returns every finding, best first."""
        assert self.spec.synthesis
        seconds, width = self.budget or (math.inf, GROWTH.linkages)
        enough = -math.inf if self.spec.synthesis.has_objective else GOOD_ENOUGH * self.spread
        sizes = range(4, self.links + 1, 2)
        small = [one for size in sizes[:2] for one in entrants(self.spec, size)]
        lasts = self._run("Stage 1", FIRST, ((f"{one.key} stage 1", one, None) for one in small))
        first = [one for one in self._standing() if one.name.endswith(" stage 1")]
        if self._elapsed() + lasts * (1 + _ROUNDS_TO_FINISH) < seconds and not self.hurry():
            best = (one for size in sizes[:2] for one in leaders(first, size, SECOND.linkages))
            self._run("Stage 2", SECOND, ((f"{one.entrant.key} stage 2", one.entrant, one) for one in best))
        for number in count(1) if self.budget else range(1, max((self.links - 4) ** 2 // 2, 1) + 1):
            before, standing = self._elapsed(), [one for one in self._standing() if one.round < number]
            reserve = min(_ROUNDS_TO_FINISH * lasts, seconds / 3)
            if standing[0].score < enough or before + lasts + reserve > seconds or self.hurry():
                break
            random = np.random.default_rng([self.seed, number])
            heats = islice(next_heats(self.spec, standing, self.links, random), width)
            entries = ((f"round {number} heat {rank}", *one) for rank, one in enumerate(heats))
            if took := self._run(f"Round {number}", GROWTH, entries):
                lasts = (lasts + took) / 2 if lasts else took
        standing = self._standing()
        best = (one for size in sizes for one in leaders(standing, size, FINAL.linkages - bool(self.budget)))
        self._run("Finals", FINAL, map(_final, best))
        return members(self.spec, self.journal.done, self.links)

    def _elapsed(self) -> float:
        return time.perf_counter() - self.began

    def _standing(self) -> list[Member]:
        return [one for one in members(self.spec, self.journal.done, self.links) if not one.is_final]

    def _run(self, title: str, heat: Heat, entries: Iterable[Entry]) -> float:
        """Returns about the seconds that it took, less any wait for the workers to start."""
        assert self.spec.synthesis
        chosen, tasks = {name: (entrant, parent) for name, entrant, parent in entries}, {}
        starts = heat.starts // (_FOR_A_CURVE if self.spec.synthesis.has_curve else 1)
        waiting = {name: entry for name, entry in chosen.items() if name not in self.journal.done}
        # The largest go first, so that no core is left with a long task at the end.
        for name, (entrant, parent) in sorted(waiting.items(), key=lambda item: -item[1][0].topology.links):
            seed = int(hashlib.sha256(f"{self.seed} {name}".encode()).hexdigest()[:8], 16)
            genes, guess = (parent.finding.genes, parent.finding.values) if parent else (None, None)
            tasks[name] = Task(entrant_text(self.spec, entrant), seed, heat.rounds, starts, genes, guess, heat is FINAL)
        title, done = title + self._best_so_far(), len(chosen) - len(tasks)
        self.progress(title, done, len(chosen))
        times = []
        for name, finding in self.workers(tasks):
            times.append(self._elapsed())
            entrant, parent = waiting[name]
            self.journal.add(name, finding._replace(entrant=entrant.data(), parent=parent and parent.name))
            self.progress(title, done := done + 1, len(chosen))
        return (times[-1] - times[0]) * len(times) / (len(times) - 1) if len(times) > 1 else 0.0

    def _best_so_far(self) -> str:
        best = next((one for one in self._standing() if one.score < INFEASIBLE), None)
        sign = -1 if self.spec.synthesis and self.spec.synthesis.maximize else 1
        return f", best objective {sign * best.score:.4g} with {best.entrant.topology.links} links" if best else ""


def _final(member: Member) -> Entry:
    entrant = member.entrant._replace(topology=member.entrant.topology.numbered())
    return f"{member.name} final" if member.round else f"{entrant.key} stage 3", entrant, member
