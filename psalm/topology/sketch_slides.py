"""Set out a sketch's slides as loops need them: each link slides on one guide at most, between two named points."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from psalm.algebra.vectors import Vector
from psalm.errors import listed
from psalm.spec.actuators import Motor
from psalm.spec.loops import FRAME
from psalm.spec.sketch import SketchSlide
from psalm.topology.drawn import Drawing
from psalm.topology.peeling import Crossing, Cycle, Joint, Unsolvable


class Track(NamedTuple):
    """`origin` moves with `link` along a line through `mark`, a point of `guide`. Its arc runs along `ends`."""

    link: str
    guide: str
    origin: str
    mark: str
    ends: tuple[str, str]
    axis: Vector

    def point_on(self, link: str) -> str:
        return self.origin if link == self.link else self.mark


class Tracks:
    """`carried` has each link's points, and gains the marks. `placed` has those that the loops so far have given it."""

    def __init__(
        self,
        drawing: Drawing,
        cycles: Sequence[Cycle],
        drives: Collection[Motor],
        carried: dict[str, list[str]],
        placed: Mapping[str, list[str]],
        keep_origins: Collection[str],
        crank: str | None,
    ) -> None:
        self.drawing, self.sketch, self.carried, self.placed = drawing, drawing.sketch, carried, placed
        self.keep_origins, self.crank = keep_origins, crank
        self.driven = [slide for drive in drives if (slide := self.sketch.slide_between(drive))]
        self.found: dict[SketchSlide, Track] = {}
        self.sliders = self._sliders(cycles)

    def _sliders(self, cycles: Sequence[Cycle]) -> dict[SketchSlide, str]:
        """The links that slides join form trees. Each link slides on the one that is nearer to its tree's root."""
        graph: nx.MultiGraph[str] = nx.MultiGraph([slide.links for slide in self.sketch.slides])
        if graph and not nx.is_forest(graph):
            links = [edge[0] for edge in nx.find_cycle(graph)]
            mend = "Let a pin run in one of them, as a roller does on a wedge: {pin: B, guide: wedge, angle: 30}."
            raise Unsolvable(links[-1], f"the slides of {listed(links)} form a loop with no pin", mend)
        roots = [FRAME, *(slide.guide for slide in self.driven)]
        for cycle in cycles:
            slides = [joint for joint in cycle.joints if isinstance(joint, SketchSlide)]
            roots += [link for slide in slides for link in slide.links if link in cycle.known]
            roots += [slide.guide for slide in slides]
        depths: dict[str, int] = {}
        for root in (root for root in roots if root in graph and root not in depths):
            depths |= nx.single_source_shortest_path_length(graph, root)
        return {slide: max(slide.links, key=depths.__getitem__) for slide in self.sketch.slides}

    def point(self, joint: Joint, link: str) -> str:
        return joint if isinstance(joint, str) else self.found[joint].point_on(link)

    def add(self, slide: SketchSlide, crossings: Sequence[Crossing] = (), pivot: str = "") -> Track:
        """A slide as these crossings first meet it, if any do."""
        if slide in self.found:
            return self.found[slide]
        link = self.sliders[slide]
        guide, first = slide.links[slide.link == link], self.carried[link][0]
        beyond = {one.link: one.entry if one.leaving == slide else one.leaving for one in crossings if slide in one[1:]}
        leads = not any(one.link == link and one.leaving == slide for one in crossings)
        is_new = self._is_new(guide) and guide not in self.sliders.values()
        pin = joint if is_new and isinstance(joint := beyond.get(guide), str) else None
        next_joint = first if slide in self.driven and not pin else beyond.get(link, first)
        origin = next_joint if isinstance(next_joint, str) else self.add(next_joint, crossings, pivot).mark
        origin = first if link in self.keep_origins and not self.drawing.coincide(origin, first) else origin
        mark = self._mark(slide, guide, origin, pin, pivot)
        ends, axis = (mark, origin) if leads else (origin, mark), self.drawing.direction(slide)
        if slide in self.driven and pin and slide.drawn_at is None:
            # A cylinder's length is positive.
            axis *= (
                -1
                if self.drawing.sample((self.drawing.at[ends[1]] - self.drawing.at[ends[0]]).seen_from(axis)).real < 0
                else 1
            )
        elif slide in self.driven:
            axis *= (1 if leads else -1) * self._way(slide)
        self.found[slide] = Track(link, guide, origin, mark, ends, axis)
        return self.found[slide]

    def _is_new(self, link: str) -> bool:
        return link not in (FRAME, self.crank, *self.placed)

    def _way(self, slide: SketchSlide) -> int:
        """Whether the link that slides in the loops moves along the sketch's direction, or against it."""
        return 1 if self.sliders[slide] == slide.link or slide.link == FRAME else -1

    def _mark(self, slide: SketchSlide, guide: str, origin: str, nearest_to: str | None, pivot: str) -> str:
        """A point of the guide on the line along which `origin` runs: the user's if it will serve, or a new one.

        For a driven slide it is where the length is 0.
        """
        drawing, given, is_driven = self.drawing, slide.through, slide in self.driven
        at, direction = drawing.at, drawing.direction(slide)
        if slide.drawn_at is not None:
            zero = at[origin] - direction * (slide.drawn_at * self._way(slide))
            is_given = given and abs(drawing.sample(at[given] - zero)) < 1e-9 * drawing.size
            return (
                given if given and is_given and given != nearest_to and guide == slide.guide else self._new(guide, zero)
            )
        # A later loop's pin will serve too, if the guide's own axis is drawn to it.
        sets_axis = not is_driven and nearest_to is not None and {given, nearest_to} == set(self.carried[guide][:2])
        is_joint = given is not None and len(self.sketch.carriers(given)) > 1 and (given == nearest_to or not sets_axis)
        is_placed = any(given in points for points in self.placed.values())
        is_free = not (is_placed or is_joint) if self._is_new(guide) else given != pivot
        if given and guide == slide.guide and is_free and drawing.off_line(slide, given, origin) < 1e-9 * drawing.size:
            return given
        near = nearest_to or (given if is_driven and given else origin)
        foot = at[origin] + direction * (at[near] - at[origin]).dot(direction)
        return self._new(guide, at[near] if drawing.is_nothing(foot - at[near]) else foot)

    def _new(self, link: str, position: Vector) -> str:
        self.carried[link].append(self.drawing.new_point(position))
        return self.carried[link][-1]
