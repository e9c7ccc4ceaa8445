"""Write a sketch as loops: follow each of its cycles, and measure the arcs and closures off the coordinates."""

from __future__ import annotations

from typing import Any

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.vectors import Vector
from psalm.errors import listed
from psalm.spec.actuators import INPUT, Motor
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.sketch import Sketch, SketchSlide
from psalm.spec.turning import Turns
from psalm.topology.drawn import Drawing
from psalm.topology.peeling import Cycle, Peeling, Unsolvable
from psalm.topology.sketch_slides import Track, Tracks

Arc = dict[str, Any]

_IN_LINE = 1e-4
"""A dyad whose transmission angle has a smaller sine is at a dead point, as nearly as typed coordinates can say."""

AS_TYPED = 1e-3
"""Directions that differ by fewer radians are the same, as nearly as an angle typed to one decimal can say."""

_X = Vector(1.0, 0.0)


class Writer:
    """`placed` has each link's points as the arcs give them, its origin first, and `axes` its x axis as drawn."""

    def __init__(self, spec: Spec, sketch: Sketch) -> None:
        self.sketch, self.drawing, self.drives = sketch, Drawing(spec, sketch), spec.drives
        self.at, self.cycles = self.drawing.at, list(Peeling(self.drawing, self.drives).cycles())
        self.carried = {link: list(joints) for link, joints in sketch.links.items()}
        self.placed: dict[str, list[str]] = {}
        self.axes = {FRAME: _X}
        self.points: list[Arc] = []
        self.dead_points: dict[int, Real] = {}
        """By loop, a dyad's transmission sine. It is 0 if the sketch does not say how the dyad assembles."""
        motors = [drive for drive in self.drives.values() if not sketch.slide_between(drive)]
        own = self.drives[INPUT]
        self.crank = own.link if own in motors and own.against == FRAME else None
        self._turned = {link for motor in motors for link in motor.links} - {FRAME, self.crank}
        self._meant = set(spec.links_with_axes()) & sketch.links.keys() - {FRAME}
        self.tracks = Tracks(
            self.drawing, self.cycles, self.drives.values(), self.carried, self.placed, self._meant, self.crank
        )
        self._written: set[str] = set()  # the links whose first arcs are
        self._start_frame()
        if self.crank and len(self.carried[self.crank]) == 1:
            self.carried[self.crank].append(self.drawing.new_point(self.at[self.placed[FRAME][0]]))
        self.loops = [self._loop(number, cycle) for number, cycle in enumerate(self.cycles)]
        self._add_the_rest()

    def data(self) -> dict[str, Any]:
        frame = {name: [self.drawing.length(one, 100) for one in self.at[name]] for name in self.placed[FRAME]}
        own, first = self.drives[INPUT], (self.loops[0]["arcs"] if self.loops else self.points)[0]
        is_plain = isinstance(first, dict) and first["link"] == self.crank and first.keys() == {"arc", "link", "length"}
        motor = None if is_plain or self.sketch.slide_between(own) else {"link": own.link, "against": own.against}
        gears = [
            {"links": list(gear.links), "carrier": gear.carrier, "ratio": gear.ratio, "phase": 0}
            for gear in self.sketch.gears
        ]
        sections = {"frame": frame, "loops": self.loops, "points": self.points, "motor": motor, "gears": gears}
        return {key: data for key, data in sections.items() if data} | {"drawn_at": self.drawn_value(own)}

    def drawn_value(self, drive: Motor) -> Real:
        if slide := self.sketch.slide_between(drive):
            return self.slide_length(self.tracks.found[slide].link)
        return self.drawing.angle(self.axes[drive.link], self.axes[drive.against])

    def slide_length(self, link: str) -> Real:
        track = next(track for track in self.tracks.found.values() if track.link == link)
        return self.drawing.length((self.at[track.ends[1]] - self.at[track.ends[0]]).dot(track.axis))

    @property
    def sliders(self) -> set[str]:
        return set(self.tracks.sliders.values())

    def axis_angle(self, link: str) -> float:
        return round(self.drawing.degrees(self.axes[link], _X), 3) + 0.0

    def axis_as_meant(self, link: str) -> Vector | None:
        """A link's x axis by `axes`, or else from its first joint to its second, if those are apart."""
        if link in self.sketch.axes:
            return Vector.towards(self.sketch.axes[link])
        first, second = (self.sketch.links[link] * 2)[:2]
        return None if self.drawing.coincide(first, second) else self.at[second] - self.at[first]

    def is_as_meant(self, link: str, axis: Vector) -> bool:
        meant = self.axis_as_meant(link)
        return meant is not None and abs(np.radians(self.drawing.degrees(meant, axis))) < AS_TYPED

    def turns(self) -> Turns:
        return {
            link: self.drawing.angle(Vector.towards(angle), self.axes[link])
            for link, angle in self.sketch.axes.items()
            if not self.is_as_meant(link, self.axes[link])
        }

    def reported_axis(self, link: str) -> str:
        way = "along its slide" if link in self.sliders else f"from {' to '.join(self.placed[link][:2])}"
        return f"the axis {way}, at {self.axis_angle(link):g}° in the sketch"

    def _start_frame(self) -> None:
        """Its first point is the input's pivot, or where an input that slides on it is 0."""
        own, frame = self.drives[INPUT], self.carried[FRAME]
        slide, first = (
            self.sketch.slide_between(own),
            [pin for link in own.links for pin in self.carried[link] if pin in frame and link != FRAME],
        )
        if slide and FRAME in own.links:
            first = [self._track(slide).mark]
        self.placed[FRAME] = list(dict.fromkeys([*first[:1], *frame]))

    def _track(self, slide: SketchSlide) -> Track:
        """As the first loop through it has it. An input that slides on the frame comes before any."""
        if slide in self.tracks.found:
            return self.tracks.found[slide]
        pivot = next(iter(self.placed.get(FRAME, ())), "")
        loops = (
            cycle.crossings
            for cycle in self.cycles
            if FRAME in self.placed and any(slide == one.leaving for one in cycle.crossings)
        )
        self.tracks.add(slide, next(loops, ()), pivot)
        for track in self.tracks.found.values():
            self.placed.setdefault(track.link, [track.origin])
            self.axes[track.link] = track.axis
        if FRAME in self.placed:
            self.placed[FRAME] = list(dict.fromkeys([*self.placed[FRAME], *self.carried[FRAME]]))
        return self.tracks.found[slide]

    def _loop(self, number: int, cycle: Cycle) -> dict[str, Any]:
        slides = [one.leaving for one in cycle.crossings if isinstance(one.leaving, SketchSlide)]
        links = {one.link for one in cycle.crossings}
        for slide in [*reversed(slides), *(slide for slide, link in self.tracks.sliders.items() if link in links)]:
            self._track(slide)
        pieces: list[Any] = []
        for rank, (link, entry, leaving) in enumerate(cycle.crossings):
            tail = self.placed[FRAME][0] if link == FRAME and not rank else self.tracks.point(entry, link)
            pieces += [(link, tail, self.tracks.point(leaving, link))]
            pieces += [(self.tracks.found[leaving], link)] if isinstance(leaving, SketchSlide) else []
        if (first := cycle.crossings[0]).link == FRAME:
            pieces.append((FRAME, self.tracks.point(first.entry, FRAME), self.placed[FRAME][0]))
        # A slide's angle is from its guide's axis, which a later arc of the loop may set.
        crossed = [self._across(*piece) if len(piece) == 3 else None for piece in pieces]
        arcs = [
            arc
            for piece, own in zip(pieces, crossed, strict=True)
            for arc in ([self._slide(*piece)] if own is None else own)
        ]
        closure = self._closure(number, cycle) if cycle.kind == "dyad" else "any" if cycle.kind else None
        return ({} if closure is None else {"closure": closure}) | {"arcs": arcs}

    def _add_the_rest(self) -> None:
        """Links that are in no loop, and the points that no loop needs."""
        tracks = [self._track(slide) for slide in self.sketch.slides]
        for link in (link for link in self.carried if link not in self.placed):
            self.points.append(self._bar(link, *self._axis_ends(link, *(self.carried[link] * 2)[:2])))
        self.points += [self._slide(track, "") for track in tracks if track.link not in self._written]  # type: ignore[misc]
        for link, placed in self.placed.items():
            self.points += [self._offset(link, placed[0], name) for name in self.carried[link] if name not in placed]

    def _across(self, link: str, tail: str, head: str) -> list[Arc | str]:
        if tail == head:
            return []
        if link not in self.placed:
            first, second = self._axis_ends(link, tail, head)
            bar = self._bar(link, first, second)
            if first == tail and (second == head or link == self.crank):
                return [bar, *self._across(link, second, head)]
            self.points.append(bar)
        known = self.placed[link]
        if tail not in known and head not in known:
            return [self._offset(link, tail, known[0]), self._offset(link, known[0], head)]
        if tail not in known or head not in known:
            return [self._offset(link, tail, head)]
        is_shared = sum(tail in points and head in points for points in self.carried.values()) > 1
        return [{"arc": f"{tail}-{head}", "link": link} if is_shared else f"{tail}-{head}"]

    def _axis_ends(self, link: str, tail: str, head: str) -> tuple[str, str]:
        """The way that a loop first crosses it, unless the spec's numbers are in other axes."""
        listed_first = self.carried[link][0]
        if link == self.crank:
            tail = self.placed[FRAME][0]
            head = next(name for name in self.carried[link] if name != tail)
        elif link in self.sketch.axes and (link in self._turned or self.drawing.has_terms):
            if not (self.drawing.coincide(tail, head) and tail == listed_first):
                tail = head = listed_first
        elif link in self._meant | self._turned and self.axis_as_meant(link):
            has_axis = link in self.sketch.axes or (
                not self.drawing.coincide(tail, head) and self.is_as_meant(link, self.at[head] - self.at[tail])
            )
            if not (self.drawing.coincide(tail, listed_first) and has_axis and tail != head):
                tail, head = (self.sketch.links[link] * 2)[:2]
        if tail == head:
            self.carried[link].append(head := self.drawing.new_point(self.at[tail]))
        return tail, head

    def _bar(self, link: str, tail: str, head: str) -> Arc:
        vector, is_nothing = self.at[head] - self.at[tail], self.drawing.coincide(tail, head)
        self.axes[link] = Vector.towards(self.sketch.axes.get(link, 0)) if is_nothing else vector.unit
        self.placed[link] = [tail, head]
        return {"arc": f"{tail}-{head}", "link": link, "length": 0 if is_nothing else self.drawing.length(abs(vector))}

    def _slide(self, track: Track, link: str) -> Arc | str:
        """As a loop crosses it from this link."""
        ends = track.ends if not link or track.point_on(link) == track.ends[0] else track.ends[::-1]
        if track.link in self._written:
            return "-".join(ends)
        self._written.add(track.link)
        arc: Arc = {"arc": "-".join(track.ends), "link": track.link, "guide": track.guide}
        arc |= {"angle": self.drawing.angle(track.axis, self.axes[track.guide])}
        arc |= {"input": True} if {track.link, track.guide} == set(self.drives[INPUT].links) else {}
        self.points += [arc] * (ends != track.ends)
        return arc if ends == track.ends else "-".join(ends)

    def _offset(self, link: str, tail: str, head: str) -> Arc:
        """An arc with one end that its link has already."""
        vector, arc = self.at[head] - self.at[tail], {"arc": f"{tail}-{head}", "link": link}
        self.placed[link].append(head if tail in self.placed[link] else tail)
        length, angle = self.drawing.length(abs(vector)), self.drawing.angle(vector, self.axes[link])
        if self.drawing.coincide(tail, head):
            length = angle = 0
        # With an angle of 0 it would be taken for the link's first arc, if that comes later.
        is_early = any(one["link"] == link for one in self.points if "angle" not in one and "x" not in one)
        return arc | ({"x": length, "y": 0} if is_early and angle == 0 else {"length": length, "angle": angle})

    def _closure(self, number: int, cycle: Cycle) -> Real:
        """Which of its two assemblies a dyad is drawn in, or None if it has one."""
        pins = [self.at[joint] for joint in cycle.joints if isinstance(joint, str)]
        ways = [self.tracks.found[joint].axis for joint in cycle.joints if not isinstance(joint, str)]
        if len(pins) == 3:
            first, second = pins[1] - pins[0], (pins[2] - pins[1]).normal
        elif len(pins) == 1:
            first, second = ways[0], ways[1].normal
        else:
            first, second = (pins[1] - pins[0]) * (-1 if isinstance(cycle.joints[1], str) else 1), ways[0]
        self.dead_points[number] = first.unit.dot(second.unit)
        return None if len(pins) == 1 else np.where(first.dot(second) >= 0, 1, -1) + 0

    def check_not_dead(self, loop: int, links: list[str]) -> None:
        if abs(self.drawing.written(self.dead_points.get(loop, 1.0))) <= _IN_LINE:
            cause = f"{listed(links)} are drawn at a dead point, so the sketch does not say how they assemble"
            raise Unsolvable(links[-1], cause, "Turn the input a little, and take the coordinates again.")
