"""Every distinct linkage made of a frame, a crank and dyads with simple pins."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import networkx as nx

from psalm.errors import PsalmError

LINK_COUNTS = (4, 6, 8, 10)


@dataclass(frozen=True)
class Topology:
    """Link 0 is the frame and link 1 the crank. Dyad k adds links 2k + 2 and 2k + 3, pinned to the pair `dyads[k]`.

    `number` counts from 1 among those with as many links, if they are listed.
    """

    dyads: tuple[tuple[int, int], ...]
    number: int = 0

    @property
    def links(self) -> int:
        return 2 * len(self.dyads) + 2

    @property
    def code(self) -> str:
        return f"{self.links}-{self.number or self.shape[:6]}"

    @cached_property
    def shape(self) -> str:
        """A hash that is the same however its links are numbered. Equal hashes do not prove two the same."""
        return str(nx.weisfeiler_lehman_graph_hash(self.graph, node_attr="role"))

    def is_like(self, other: Topology) -> bool:
        return self.shape == other.shape and bool(nx.vf2pp_is_isomorphic(self.graph, other.graph, node_label="role"))

    def numbered(self) -> Topology:
        """With the number that it has in the list, in which its links may be in another order."""
        listed = _distinct(self.links) if self.links in LINK_COUNTS and not self.number else ()
        return next((Topology(self.dyads, one.number) for one in listed if self.is_like(one)), self)

    @cached_property
    def joints(self) -> list[tuple[int, int]]:
        """The pair of links at each pin."""
        joints = [(0, 1)]
        for rank, (start, end) in enumerate(self.dyads):
            first = 2 * rank + 2
            joints += [(start, first), (first, first + 1), (end, first + 1)]
        return joints

    @cached_property
    def graph(self) -> nx.Graph[int]:
        graph: nx.Graph[int] = nx.Graph(self.joints)
        nx.set_node_attributes(graph, {link: min(link, 2) for link in graph}, "role")
        return graph

    @property
    def name(self) -> str:
        """The usual name. A larger linkage is named after the six-bar that its first two dyads make."""
        if self.links == 4:
            return "Four-bar"
        if more := len(self.dyads) - 2:
            dyads = {1: "a dyad", 2: "two dyads"}.get(more, f"{more} dyads")
            return f"{Topology(self.dyads[:2]).name} and {dyads}"
        ternaries = self.dyads[1]
        if Topology(self.dyads[:1]).graph.has_edge(*ternaries):
            return "Watt II" if 0 in ternaries else "Watt I"
        return "Stephenson III" if 0 in ternaries else "Stephenson I"

    def outputs(self) -> list[int]:
        """The links whose motion every other link helps to make: the last dyad's, if it depends on all the rest."""
        needs: nx.DiGraph[int] = nx.DiGraph()
        needs.add_edges_from((rank, link // 2 - 1) for rank, pair in enumerate(self.dyads) for link in pair)
        last = len(self.dyads) - 1
        return [self.links - 2, self.links - 1] if len(nx.descendants(needs, last)) == len(self.dyads) else []


def topologies(links: int) -> list[Topology]:
    """The linkages of 4, 6, 8 or 10 links, distinct up to relabelling with the frame and the crank marked."""
    if links not in LINK_COUNTS:
        raise PsalmError(f"linkages are listed for 4, 6, 8 or 10 links, not {links}.")
    return list(_distinct(links))


@cache
def _distinct(links: int) -> tuple[Topology, ...]:
    if links == 4:
        return (Topology(((1, 0),), 1),)
    alike: dict[str, list[Topology]] = {}
    found: list[Topology] = []
    for smaller in _distinct(links - 2):
        for end, start in combinations(range(links - 2), 2):
            new = Topology((*smaller.dyads, (start, end)), len(found) + 1)
            rivals = alike.setdefault(new.shape, [])
            if not any(map(new.is_like, rivals)):
                rivals.append(new)
                found.append(new)
    return tuple(found)
