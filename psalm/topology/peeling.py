"""Find the order in which a sketch's links can be solved, a dyad at a time, or name the links that prevent it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx

from psalm.errors import listed
from psalm.spec.loops import FRAME
from psalm.spec.sketch import Sketch, SketchSlide

Joint = str | SketchSlide
"""A pin by its name, or a slide."""


class Pair(NamedTuple):
    """A dyad: two links, and their three joints in order."""

    links: tuple[str, str]
    joints: tuple[Joint, Joint, Joint]

    def reversed(self) -> Pair:
        return Pair(self.links[::-1], self.joints[::-1])


class Unsolvable(Exception):
    def __init__(self, link: str, cause: str, mend: str) -> None:
        super().__init__(cause)
        self.link, self.cause, self.mend = link, cause, mend


@dataclass
class Peeling:
    """A driven slide makes its two links one, as far as the order of solving goes."""

    sketch: Sketch

    def __post_init__(self) -> None:
        self.graph: nx.Graph[tuple[str, Joint]] = nx.Graph()
        self.rank = {link: rank for rank, link in enumerate(self.sketch.links)}
        self.graph.add_edges_from(
            (("link", link), ("joint", name)) for link, names in self.sketch.links.items() for name in names
        )
        self.graph.add_edges_from(
            (("link", link), ("joint", slide)) for slide in self.sketch.slides for link in (slide.link, slide.guide)
        )

    def joints(self, link: str) -> list[Joint]:
        return [vertex[1] for vertex in self.graph["link", link] if self.graph.degree(vertex) > 1]

    def links(self, joint: Joint) -> list[str]:
        return [str(link) for _, link in self.graph["joint", joint]]

    def held_by(self, link: str, known: set[str]) -> list[Joint]:
        return [joint for joint in self.joints(link) if not known.isdisjoint(self.links(joint))]

    @property
    def mobility(self) -> int:
        joints = sum(degree - 1 for (kind, _), degree in self.graph.degree if kind == "joint")
        return 3 * (len(self.rank) - 1) - 2 * joints

    def dyads(self, driven: list[str]) -> list[Pair]:
        """The dyads in solving order, once the `driven` links are known."""
        known, found = {FRAME, *driven}, []
        self._check_rigid_parts()
        while waiting := [link for link in self.rank if link not in known]:
            holds = {link: self.held_by(link, known) for link in waiting}
            for link in waiting:
                if len(holds[link]) > 1:
                    holders = sorted(
                        {one for joint in holds[link] for one in self.links(joint)} & known, key=self.rank.__getitem__
                    )
                    cause = f"{link} is redundant: it joins {listed(holders)}, whose motion is already fixed"
                    mend = "Remove it. Even where it can move, as in a double parallelogram, it adds nothing."
                    raise Unsolvable(link, cause, mend)
            pair = min(self._pairs(holds), key=lambda pair: max(map(self.rank.__getitem__, pair.links)), default=None)
            if pair is None:
                raise self._stuck(waiting)
            found.append(pair)
            known.update(pair.links)
        return found

    def _pairs(self, holds: dict[str, list[Joint]]) -> Iterator[Pair]:
        for link, held in holds.items():
            for joint in self.joints(link) if held else ():
                for other in self.links(joint) if joint not in held else ():
                    if self.rank[other] > self.rank[link] and holds[other] and holds[other] != held:
                        yield Pair((link, other), (held[0], joint, holds[other][0]))

    def _check_rigid_parts(self) -> None:
        """Two links that share two joints, or three that form a triangle of pins, cannot move on one another."""
        for cycle in nx.simple_cycles(self.graph, length_bound=6):
            links = sorted((str(name) for kind, name in cycle if kind == "link"), key=self.rank.__getitem__)
            if len(links) == 2 or any(isinstance(name, str) for kind, name in cycle if kind == "joint"):
                cause = f"{listed(links)} form a rigid structure"
                if self.mobility < 1:
                    cause += f", and the whole has {self.mobility} degrees of freedom, so one of them is redundant"
                raise Unsolvable(links[-1], cause, "List their joints as one link, or free one of them.")

    def _stuck(self, waiting: list[str]) -> Unsolvable:
        if self.mobility > 1:
            cause = f"there are {self.mobility} degrees of freedom: the input does not fix {listed(waiting)}"
            return Unsolvable(
                waiting[0], cause, "Add the missing joint or link, or check that each pin is in both its links."
            )
        if self.mobility < 1:
            cause = f"{listed(waiting)} form a structure: the linkage has {self.mobility} degrees of freedom"
            return Unsolvable(waiting[0], cause, "Remove a redundant link or joint.")
        cause = f"{listed(waiting)} must be solved together, which needs a higher Assur group than a dyad"
        return Unsolvable(waiting[0], cause, "PSALM does not solve those.")

    def cranks(self) -> list[str]:
        """The links that one pin joins to the frame."""
        held = {link: self.held_by(link, {FRAME}) for link in self.rank if link != FRAME}
        return [link for link, joints in held.items() if len(joints) == 1 and isinstance(joints[0], str)]
