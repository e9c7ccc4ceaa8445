"""The designs that a search has found so far, and which to work on next."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from psalm.spec.model import Spec
from psalm.topology.enumeration import LINK_COUNTS, Topology
from psalm.topology_search.entrants import Entrant, entrants
from psalm.topology_search.roles import roles_of
from psalm.topology_search.tasks import Finding

_SLIDE_TYPES, _SLIDING = (2, 3, 4, 4), 0.25
"""The dyads with a slide that can hang on a pin, and the share of new dyads that are of those."""
_FRESH, _GROWN = {4: 0.5, 6: 0.35, 8: 0.1}, {6: 0.4, 8: 0.55}
"""For four, six and more links, the shares of heats that start afresh and that grow a design. The rest vary one."""
_WEAR = 1.5
"""Places that a design drops each time it is worked on."""


class Member(NamedTuple):
    """What one task found."""

    name: str
    entrant: Entrant
    finding: Finding

    @property
    def score(self) -> float:
        return math.inf if self.finding.score is None else self.finding.score

    @property
    def linkage(self) -> object:
        """The same for two that differ only in how their links are numbered, or nearly always so."""
        return self.entrant.topology.shape, self.entrant.output, self.entrant.slides

    @property
    def is_final(self) -> bool:
        return self.name.endswith((" final", " stage 3"))

    @property
    def round(self) -> int:
        return int(self.name.split()[1]) if self.name.startswith("round ") else 0


def members(spec: Spec, done: Mapping[str, Finding], links: int) -> list[Member]:
    """Best first. The first release's findings give their linkages only by name."""
    named = {name.split("-")[0] for name, finding in done.items() if not finding.entrant}
    listed = {one.key: one for count in LINK_COUNTS if str(count) in named for one in entrants(spec, count)}
    found = [
        Member(name, entrant, finding)
        for name, finding in done.items()
        if (entrant := Entrant.of(finding.entrant) if finding.entrant else listed.get(name.split()[0]))
        and entrant.topology.links <= links
    ]
    return sorted(found, key=lambda one: (one.score, one.name))


def leaders(standing: Iterable[Member], links: int, count: int) -> list[Member]:
    """The best of each of so many linkages of one size, and that with pins alone if it is not among them."""
    best: dict[object, Member] = {}
    for one in (one for one in standing if one.entrant.topology.links == links):
        best.setdefault(one.linkage, one)
    chosen, pinned = list(best.values())[:count], [one for one in best.values() if not one.entrant.slides]
    return chosen + [one for one in pinned[:1] if one not in chosen]


def next_heats(
    spec: Spec, standing: list[Member], links: int, random: np.random.Generator
) -> Iterator[tuple[Entrant, Member | None]]:
    """Without end: a linkage, and the design that it is to vary or grow from. Larger ones get more heats."""
    ranked = {count: _distinct(standing, count) for count in range(4, links + 1, 2)}
    sizes = [count for count in ranked if ranked[count] or ranked.get(count - 2)] or [4]
    uses = Counter(one.finding.parent for one in standing)
    has_point, has_slides = bool(roles_of(spec).points), not spec.search or spec.search.slides

    def pick(count: int) -> Member:
        places = [rank + _WEAR * uses[one.name] for rank, one in enumerate(ranked[count])]
        chosen = ranked[count][int(np.argmin(places + 2 * random.exponential(size=len(places))))]
        uses[chosen.name] += 1
        return chosen

    def grown(entrant: Entrant, start: int) -> Entrant:
        """The output is the new link that is pinned to `start` or, for a function, the one pinned to the frame."""
        smaller, others = entrant.topology, [link for link in range(entrant.topology.links) if link != start]
        pair = start, int(random.choice(others)) if has_point else 0
        slide = (len(smaller.dyads), int(random.choice(_SLIDE_TYPES)))
        slides = entrant.slides + (slide,) * (has_point and has_slides and random.random() < _SLIDING)
        return Entrant(Topology((*smaller.dyads, pair)), smaller.links + (not has_point), slides)

    weights = np.array([(count - 3.5) * (1 + (count == links)) for count in sizes])
    while True:
        count, draw = int(random.choice(sizes, p=weights / weights.sum())), random.random()
        fresh = _FRESH[min(count, 8)]
        if count == 4 and (draw < fresh or not ranked[4]):
            yield grown(Entrant(Topology(()), 1), 1), None
        elif not ranked.get(count - 2) or (draw >= fresh + _GROWN[min(count, 8)] and ranked[count]):
            yield (chosen := pick(count)).entrant, chosen
        elif draw < fresh:
            smaller = ranked[count - 2][random.integers(len(ranked[count - 2]))].entrant
            yield grown(smaller, smaller.topology.links - 1 - int(random.integers(2))), None
        else:
            parent = pick(count - 2)
            yield grown(parent.entrant, parent.entrant.output), parent if parent.finding.genes else None


def _distinct(standing: list[Member], links: int) -> list[Member]:
    """Heats that end on one score have found one design. The earliest stands for it, as it has been worked on."""
    kept: list[Member] = []
    for one in (one for one in standing if one.entrant.topology.links == links and one.score < math.inf):
        if not (kept and math.isclose(one.score, kept[-1].score, rel_tol=5e-3)):
            kept.append(one)
        elif one.round < kept[-1].round:
            kept[-1] = one
    return kept
