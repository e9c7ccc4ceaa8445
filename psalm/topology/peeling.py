"""Split a sketch into its smallest groups, in solving order, or name the links that prevent it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import networkx as nx

from psalm.errors import listed
from psalm.spec.actuators import INPUT, Motor
from psalm.spec.loops import FRAME
from psalm.spec.sketch import SketchSlide
from psalm.topology.bodies import Bodies, Vertex
from psalm.topology.drawn import Drawing
from psalm.topology.rigidity import Rigidity

Joint = str | SketchSlide
"""A pin by its name, or a slide."""

_MOST_TOGETHER = 60


class Crossing(NamedTuple):
    """The way across one link."""

    link: str
    entry: Joint
    leaving: Joint


class Cycle(NamedTuple):
    """A loop, by its links in order. `joints` are those that it places, of which a dyad has three.

    `known` has the links that the rest are placed against.
    """

    crossings: list[Crossing]
    joints: list[Joint]
    known: frozenset[str]
    kind: str  # "dyad", "higher" for a higher group's last, or ""


class Unsolvable(Exception):
    def __init__(self, link: str, cause: str, mend: str) -> None:
        super().__init__(cause)
        self.link, self.cause, self.mend = link, cause, mend


class Peeling:
    """The two links of a driven joint count as one body. Then come ties, dyads, and last higher groups."""

    def __init__(self, drawing: Drawing, drives: Mapping[str, Motor]) -> None:
        self.drawing, self.sketch, self.drives = drawing, drawing.sketch, drives
        gears = [(gear.lead, ("gear", rank)) for rank, gear in enumerate(self.sketch.gears)]
        slides = {slide: ("slide", rank) for rank, slide in enumerate(self.sketch.slides)}
        self.bodies = Bodies(self.sketch.links, slides, gears)
        self.rank = {link: rank for rank, link in enumerate(self.sketch.links)}
        self._driven = {link for drive in drives.values() for link in drive.links} - {FRAME}
        self._uncrossed = set(drives[INPUT].links) - {FRAME}

    def cycles(self) -> Iterator[Cycle]:
        bodies = self.bodies
        for name, drive in self.drives.items():
            self._drive(name, drive)
        bodies.merge_geared()
        while len(bodies.members) > 1:
            group = self._tie() or self._dyad() or self._higher()
            yield from self._cycles(group)
            bodies.merge(group)
            bodies.merge_geared()

    def _drive(self, name: str, drive: Motor) -> None:
        bodies, what = self.bodies, "the input" if name == INPUT else name
        shared = [joint for _, joint in bodies.graph["link", drive.link] if drive.against in bodies.links(joint)]
        if not shared:
            others = {link for _, joint in bodies.graph["link", drive.link] for link in bodies.links(joint)}
            choices = [
                f"{{link: {drive.link}, against: {link}}}" for link in self.rank if link in others - {drive.link}
            ]
            mend = f"Name the link that it is driven against, as in {listed(choices, 'or')}."
            raise Unsolvable(drive.link, f"{what}, {drive.link}, is not joined to {drive.against}", mend)
        if len(shared) > 1:
            cause = (
                f"{listed(drive.links)} share {len(shared)} joints and form a rigid structure, which {what} cannot move"
            )
            raise Unsolvable(drive.link, cause, "Leave them one joint.")
        if bodies.of[drive.link] == bodies.of[drive.against]:
            raise Unsolvable(
                drive.link, f"{what} drives a joint that is driven already", "Remove one of the actuators."
            )
        bodies.drive(drive.link, drive.against, name)

    def _in_order(self) -> list[str]:
        """The bodies, with the frame's first and the driven ones last, since those push rather than hold."""
        return sorted(self.bodies.members, key=lambda body: (body != FRAME, body in self._driven, self.rank[body]))

    def _tie(self) -> list[str] | None:
        bodies = self.bodies
        for body in self._in_order()[1:]:
            others = [other for joint in bodies.joints(body) for other in bodies.joined(joint) if other != body]
            for other in (other for other in others if others.count(other) > 1):
                self._check_tie(body, other)
                return [other, body] if other == FRAME else [body, other]
        return None

    def _check_tie(self, body: str, other: str) -> None:
        drawing, joints = self.drawing, [one for one in self.bodies.joints(body) if other in self.bodies.joined(one)]
        pins, slides = (
            [one for one in joints if isinstance(one, str)],
            [one for one in joints if not isinstance(one, str)],
        )
        if not slides and any(drawing.coincide(pin, pins[0]) for pin in pins[1:]):
            cause = f"the pins {listed(pins)} join {body} to the same body, and two are in one place"
            raise Unsolvable(body, cause, "Make those one joint.")
        if (
            not pins
            and abs(drawing.sample(drawing.direction(slides[0]).seen_from(drawing.direction(slides[1]))).imag) < 1e-9
        ):
            raise Unsolvable(body, f"{body} runs on two parallel slides", "Keep one of them: it holds the angle too.")

    def _dyad(self) -> list[str] | None:
        """One that hangs on the frame's body comes first, and of those the one whose links are listed first."""
        for base in self._in_order():
            if found := list(self._dyads_on(base)):
                return min(found, key=lambda dyad: max(self.rank[body] for body in dyad[1:]))
        return None

    def _dyads_on(self, base: str) -> Iterator[list[str]]:
        bodies = self.bodies
        holds = {body: joint for joint in bodies.joints(base) for body in bodies.joined(joint) if body != base}
        for body in sorted(holds, key=self.rank.__getitem__):
            for joint in (joint for joint in bodies.joints(body) if joint != holds[body]):
                for other in bodies.joined(joint):
                    three = [holds[body], joint, holds.get(other, joint)]
                    if (
                        self.rank[other] > self.rank[body]
                        and len(set(three)) == 3
                        and any(isinstance(one, str) for one in three)
                    ):
                        yield [base, body, other]

    def _higher(self) -> list[str]:
        waiting = self._in_order()
        if len(waiting) > _MOST_TOGETHER:
            cause = f"no dyad fixes any of the {len(waiting) - 1} links that are left"
            raise Unsolvable(waiting[1], cause, f"Check their joints: at most {_MOST_TOGETHER} can be solved together.")
        whole = Rigidity(self.drawing, self.bodies, waiting)
        if (freedom := whole.freedom()).found:
            loose = [link for link in self.rank if self.bodies.of[link] in freedom.bodies]
            if freedom.spare <= 0:
                cause = f"as drawn, the input does not fix {listed(loose)}: they are at a dead point, or free to move"
                mend = "Turn the input a little and take the coordinates again, or join or drive them in another way."
                raise Unsolvable(loose[0], cause, mend)
            count, driven = freedom.found + len(self.drives), "input does" if len(self.drives) == 1 else "actuators do"
            cause = f"there are {count} degrees of freedom: the {driven} not fix {listed(loose)}"
            mend = "Check that each pin is in both its links. Or add the missing link, 'gears' or 'actuators'."
            raise Unsolvable(loose[0], cause, mend)
        group = whole.smallest()
        # Some of those may be rigid among themselves, wherever the rest are.
        others = (
            Rigidity(self.drawing, self.bodies, [base, *(body for body in group if body != base)]) for base in group[1:]
        )
        group = min([group, *(one.smallest() for one in others if not one.freedom().found)], key=len)
        return sorted(group, key=waiting.index)

    def _cycles(self, group: list[str]) -> Iterator[Cycle]:
        graph, known = self.bodies.among(group), frozenset(self.bodies.members[group[0]])
        rings = nx.cycle_basis(graph, ("body", group[0]))
        if not rings:
            cause = f"only gears tie {listed(group[1:])} to one another"
            raise Unsolvable(
                group[-1], cause, "Let each gear mesh with one whose turning is known, or drive one of them."
            )
        for ring in rings:
            start = min(
                range(len(ring)), key=lambda rank: group.index(ring[rank][1]) if ring[rank][0] == "body" else len(group)
            )
            ring = ring[start:] + ring[:start]
            ways = sorted((ring, [ring[0], *ring[:0:-1]]), key=lambda way: group.index(way[2][1]))
            crossings, joints = max(map(self._across, ways), key=lambda way: self._preference(way[0], way[1], known))
            self._uncrossed -= {crossing.link for crossing in crossings}
            is_dyad, is_last = len(group) == 3 and len(rings) == 1, set(ring) == set(rings[-1]) and len(group) > 2
            yield Cycle(crossings, joints, known, "dyad" if is_dyad else "higher" if is_last else "")

    def _across(self, ring: Sequence[Vertex]) -> tuple[list[Crossing], list[Joint]]:
        """A loop through the frame's body goes out from the frame itself, and back to it."""
        bodies, joints = [body for _, body in ring[::2]], ring[1::2]
        legs = [(body, joints[rank - 1], joints[rank]) for rank, body in enumerate(bodies)]
        if bodies[0] == FRAME:
            legs = [(FRAME, ("link", FRAME), joints[0]), *legs[1:], (FRAME, joints[-1], ("link", FRAME))]
        path = list(chain.from_iterable(self._path(*leg)[:-1] for leg in legs))
        ranks = [rank for rank, (kind, _) in enumerate(path) if kind == "link"]
        crossings = [Crossing(path[rank][1], path[rank - 1][1], path[(rank + 1) % len(path)][1]) for rank in ranks]
        return crossings, [joint for _, joint in joints]

    def _path(self, body: str, start: Vertex, end: Vertex) -> list[Vertex]:
        """The shortest within a body. On the way back to the frame, the input is taken only if there is no other."""
        avoided = self._driven if end == ("link", FRAME) else set()

        def cost(*edge: object) -> int | None:
            link = next(vertex[1] for vertex in edge if isinstance(vertex, tuple) and vertex[0] == "link")
            return None if self.bodies.of[link] != body else 99 if link in avoided else 1

        return list(nx.shortest_path(self.bodies.graph, start, end, cost))

    def _preference(self, crossings: list[Crossing], joints: list[Joint], known: frozenset[str]) -> tuple[bool, int]:
        """The first loop leaves by the input. After that, links are best crossed as their joints are listed."""
        middle = next(rank for rank, one in enumerate(crossings) if one.leaving == joints[min(1, len(joints) - 1)])
        first = (rank for rank, one in enumerate(crossings) if one.link in self._uncrossed)
        sliders = {joint.link for joint in joints if isinstance(joint, SketchSlide)}
        return next(first, len(crossings)) <= middle, sum(
            self.sketch.links[one.link][rank : rank + 1] == (joint,)
            for one in crossings
            for rank, joint in enumerate(one[1:])
            if one.link not in known and one.link not in sliders
        )
