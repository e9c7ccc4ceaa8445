"""Links gathered into bodies, each of which moves as one at a given input, until all are one with the frame."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import networkx as nx

from psalm.algebra.linear import Form, Relations, combined
from psalm.spec.loops import FRAME

Vertex = tuple[str, Any]


def turn(link: str, base: str) -> Form:
    return combined((1, {link: 1.0}), (-1, {base: 1.0}))


class Bodies:
    """A body goes by its first link, which for the frame's is the frame. A joint is a pin's name, or a slide.

    `slides` and `gears` each come with the name of the constant angle that they hold.
    """

    def __init__(
        self,
        links: Mapping[str, Iterable[str]],
        slides: Mapping[Any, Hashable],
        gears: Sequence[tuple[Form, Hashable]] = (),
    ) -> None:
        self.graph: nx.Graph[Vertex] = nx.Graph()
        self.graph.add_nodes_from(("link", link) for link in links)
        self.graph.add_edges_from((("link", link), ("joint", name)) for link in links for name in links[link])
        self.graph.add_edges_from(
            (("link", link), ("joint", slide)) for slide in slides for link in (slide.link, slide.guide)
        )
        self.of = {link: link for link in links}
        self.members = {link: [link] for link in links}
        self._gears = gears
        # Few linkages need their angles related, so that waits until they are asked for.
        self._pending = [(turn(slide.link, slide.guide), name) for slide, name in slides.items()]
        self._geared, self._ungeared = Relations(links), Relations(links)
        self._pending_gears = list(gears)

    def links(self, joint: Any) -> list[str]:
        return [link for _, link in self.graph["joint", joint]]

    def joined(self, joint: Any) -> list[str]:
        """The bodies at a joint."""
        return list(dict.fromkeys(self.of[link] for link in self.links(joint)))

    def joints(self, body: str) -> list[Any]:
        """Those that lead from a body to another."""
        own = dict.fromkeys(joint for link in self.members[body] for _, joint in self.graph["link", link])
        return [joint for joint in own if len(self.joined(joint)) > 1]

    def among(self, bodies: Sequence[str]) -> nx.Graph[Vertex]:
        """Some bodies and the joints between them. The first may be large, so it is not looked through."""
        graph: nx.Graph[Vertex] = nx.Graph()
        graph.add_nodes_from(("body", body) for body in bodies)
        for joint in dict.fromkeys(joint for body in bodies[1:] for joint in self.joints(body)):
            if len(joined := [body for body in self.joined(joint) if body in bodies]) > 1:
                graph.add_edges_from((("body", body), ("joint", joint)) for body in joined)
        return graph

    def link_at(self, joint: Any, body: str) -> str:
        return next(link for link in self.links(joint) if self.of[link] == body)

    def merge(self, bodies: Iterable[str]) -> None:
        base, *others = sorted(bodies, key=lambda body: body != FRAME)
        for body in others:
            self._pending.append((turn(body, base), ("turn", body, base)))
            self.of |= dict.fromkeys(self.members[body], base)
            self.members[base] += self.members.pop(body)

    def drive(self, link: str, against: str, name: str) -> None:
        self._pending.append((turn(link, against), ("drive", name)))
        self.merge([self.of[against], self.of[link]])

    @property
    def angles(self) -> Relations:
        """What is known of the links' angles."""
        for relation in self._pending:
            self._geared.impose(*relation)
            self._ungeared.impose(*relation)
        # After the drives, so that of gears that disagree it is one of those that gives way.
        for relation in self._pending_gears:
            self._geared.impose(*relation)
        self._pending, self._pending_gears = [], []
        return self._geared

    def merge_geared(self) -> list[tuple[str, str, str, Form]]:
        """Merge any two bodies whose only joint is a pin that gears turn. Returns each pin, its links and turn."""
        merged = []
        while self._gears and (found := next(self._geared_pins(), None)):
            merged.append(found)
            self.merge([self.of[link] for link in found[1:3]])
        return merged

    def _geared_pins(self) -> Iterator[tuple[str, str, str, Form]]:
        for base in self.members:
            joints = self.joints(base)
            for pin in (joint for joint in joints if isinstance(joint, str)):
                for body in self.joined(pin):
                    first, second = self.link_at(pin, base), self.link_at(pin, body)
                    known = self.angles.known(turn(second, first))
                    is_alone = sum(body in self.joined(joint) for joint in joints) == 1
                    if known is not None and is_alone and self._ungeared.known(turn(second, first)) is None:
                        yield pin, first, second, known

    def turning(self, bodies: Sequence[str], loop: int, angles: Relations) -> list[str]:
        """Those of the bodies whose angles from the first are still unknown. Each becomes a root in `angles`."""
        found: list[str] = []
        for body in bodies[1:]:
            found += [body] * angles.impose(turn(body, bodies[0]), ("root", loop, len(found)))
        return found
