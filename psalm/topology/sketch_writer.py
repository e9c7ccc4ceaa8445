"""Write a sketch as loops: find its dyads, then measure each arc and closure off the coordinates."""

from __future__ import annotations

import cmath
import math
from itertools import count, pairwise
from typing import Any

import networkx as nx

from psalm.errors import listed
from psalm.spec.loops import FRAME
from psalm.spec.sketch import Sketch, SketchSlide
from psalm.spec.turning import Turns
from psalm.topology.peeling import Pair, Peeling, Unsolvable

Arc = dict[str, Any]

_IN_LINE = 1e-4
"""A dyad whose transmission angle has a smaller sine is at a dead point, as nearly as typed coordinates can say."""

AS_TYPED = 1e-3
"""Directions that differ by fewer radians are the same, as nearly as an angle typed to one decimal can say."""


def _tidy(number: float, scale: float) -> float | int:
    """Twelve figures, so that a length of 40 does not come back as 40.00000000000001."""
    number = round(number, 11 - math.floor(math.log10(scale)))
    return int(number) if number.is_integer() else number


class Writer:
    def __init__(self, sketch: Sketch, crank: str | None) -> None:
        self.sketch, self.crank, self.peeling = sketch, crank, Peeling(sketch)
        self.at = {name: complex(*position) for name, position in sketch.joints.items()}
        first = next(iter(self.at.values()))
        self.size = max(abs(point - first) for point in self.at.values()) or 1.0
        self.carried = {link: list(joints) for link, joints in sketch.links.items()}
        self.declared: dict[str, list[str]] = {}
        self.axes = {FRAME: 1 + 0j}
        self.sliders: set[str] = set()
        self.known: nx.Graph[str] = nx.Graph()
        self.loops: list[dict[str, Any]] = []

    def data(self) -> dict[str, Any]:
        if self.crank:
            self._start_with_crank(self.crank)
        else:
            self._start_with_slide(next(slide for slide in self.sketch.slides if slide.input))
        points = [
            self._offset(link, self.declared[link][0], name)
            for link in self.declared
            for name in self.carried[link]
            if name not in self.declared[link]
        ]
        frame = {
            name: [_tidy(self.at[name].real, self.size / 100), _tidy(self.at[name].imag, self.size / 100)]
            for name in self.declared[FRAME]
        }
        return {"frame": frame, "loops": self.loops} | ({"points": points} if points else {})

    def coincide(self, first: str, second: str) -> bool:
        return not _tidy(abs(self.at[first] - self.at[second]), self.size)

    def axis_angle(self, link: str) -> float:
        return round(self._angle(self.axes[link], FRAME), 3)

    def axis_as_meant(self, link: str) -> complex | None:
        """A link's x axis by `axes`, or else from its first joint to its second, if those are apart."""
        if link in self.sketch.axes:
            return cmath.rect(1, math.radians(self.sketch.axes[link]))
        first, second = (self.sketch.links[link] * 2)[:2]
        return None if self.coincide(first, second) else self.at[second] - self.at[first]

    def has_axis_as_meant(self, link: str) -> bool:
        meant = self.axis_as_meant(link)
        return meant is not None and abs(cmath.phase(meant / self.axes[link])) < AS_TYPED

    def turns(self) -> Turns:
        return {
            link: self._angle(cmath.rect(1, math.radians(angle)), link)
            for link, angle in self.sketch.axes.items()
            if not self.has_axis_as_meant(link)
        }

    def reported_axis(self, link: str) -> str:
        way = "along its slide" if link in self.sliders else f"from {' to '.join(self.declared[link][:2])}"
        return f"the axis {way}, at {self.axis_angle(link):g}° in the sketch"

    def off_line(self, slide: SketchSlide, point: str, origin: str) -> float:
        """How far a point lies from the line along which `origin` slides."""
        return abs(((self.at[point] - self.at[origin]) / self._direction(slide)).imag)

    def _start_frame(self, pivot: str) -> None:
        self.pivot = pivot
        for name in dict.fromkeys([pivot, *self.carried[FRAME]]):
            self._declare(FRAME, name)

    def _start_with_crank(self, crank: str) -> None:
        if crank not in self.peeling.cranks():
            raise Unsolvable(
                crank, f"the input, {crank}, is not joined to the frame by one pin", "Drive a link that is."
            )
        dyads = self.peeling.dyads([crank])
        self._start_frame(str(self.peeling.held_by(crank, {FRAME})[0]))
        if not dyads:
            raise Unsolvable(crank, f"{crank} drives nothing", "Add the links that it moves.")
        others = [name for name in self.carried[crank] if name != self.pivot]
        tip = others[0] if others else self._new_point(crank, self.at[self.pivot])
        self._add_dyads(dyads, self._bar(crank, self.pivot, tip))

    def _start_with_slide(self, slide: SketchSlide) -> None:
        ends = (slide.link, slide.guide)
        if FRAME in ends:
            link = ends[ends[0] == FRAME]
            dyads, origin = self.peeling.dyads([link]), self.carried[link][0]
            self.pivot = ""
            self._start_frame(self._guide_point(slide, FRAME, origin))
            if not dyads:
                raise Unsolvable(link, f"{link} drives nothing", "Add the links that it moves.")
            self._add_dyads(dyads, self._slide(slide, link, FRAME, self.pivot, origin, origin) | {"input": True})
            return
        pinned = self.peeling.cranks()
        for base, far in (ends[::-1], ends):
            for joint in self.peeling.joints(far) if base in pinned else ():
                for lever in self.peeling.links(joint) if isinstance(joint, str) else ():
                    if lever in pinned and lever not in ends:
                        self._add_cylinder(slide, base, far, str(joint), lever)
                        return
        cause = (
            f"the cylinder of {listed(ends)} does not run from a pin on the frame to a link that is pinned to the frame"
        )
        raise Unsolvable(slide.link, cause, "Make the link that carries the cylinder the frame.")

    def _add_cylinder(self, slide: SketchSlide, base: str, far: str, tip: str, lever: str) -> None:
        dyads = self.peeling.dyads([base, far, lever])
        pivot, fulcrum = (str(self.peeling.held_by(link, {FRAME})[0]) for link in (base, lever))
        self._start_frame(pivot)
        arcs = self._swinging(slide, Pair((base, far), (pivot, slide, tip)), outwards=slide.drawn_at is None)
        next(arc for arc in arcs if "guide" in arc)["input"] = True
        arcs += [self._bar(lever, tip, fulcrum), f"{fulcrum}-{pivot}"]  # type: ignore[list-item]
        self.loops.append({"closure": self._side(pivot, tip, fulcrum, (far, lever)), "arcs": arcs})
        self._add_dyads(dyads, None)

    def _add_dyads(self, dyads: list[Pair], driver: Arc | None) -> None:
        for pair in dyads:
            # A dyad is crossed in the order in which its joints are listed, except that the first leaves the input.
            options = [one for one in (pair, pair.reversed()) if not driver or self._anchor(one, 0) != FRAME]
            pair = max(options or [pair], key=self._as_listed)
            anchors = [self._anchor(pair, side) for side in (0, 1)]
            known_before = self.known.copy()
            arcs, closure = self._dyad(pair, anchors)
            start, end = arcs[0]["arc"].split("-")[0], arcs[1]["arc"].split("-")[1]
            way_out = self._route(known_before, anchors[0], start, outwards=True, by=driver)
            way_back = self._route(known_before, anchors[1], end, outwards=False, by=None)
            self.loops.append(({"closure": closure} if closure else {}) | {"arcs": [*way_out, *arcs, *way_back]})
            driver = None

    def _anchor(self, pair: Pair, side: int) -> str:
        """The known link that one end of a dyad is joined to."""
        joint = pair.joints[2 * side]
        known = [link for link in self.declared if link in self.peeling.links(joint)]
        return next((link for link in known if joint in self.declared[link]), known[0])

    def _as_listed(self, pair: Pair) -> int:
        sliders = {joint.link for joint in pair.joints if isinstance(joint, SketchSlide)}
        ends = zip(pair.links, (pair.joints[:2], pair.joints[1:]), strict=True)
        return sum(
            self.carried[link][rank : rank + 1] == [joint]
            for link, joints in ends
            for rank, joint in enumerate(joints)
            if link not in sliders
        )

    def _route(self, known: nx.Graph[str], link: str, point: str, outwards: bool, by: Arc | None) -> list[Arc | str]:
        """The arcs between the input pivot and a point of a known link, which the last may have to add to it."""
        is_new = point not in known
        goal = self.declared[link][0] if is_new and link != FRAME else point
        if link == FRAME or (goal == self.pivot and not by):
            path = [self.pivot, goal][: 1 + (goal != self.pivot)]
        elif by:
            path = list(dict.fromkeys([*by["arc"].split("-"), *([] if is_new else [point])]))
        else:
            # On the way back, the crank is taken only if there is no other way to the frame.
            crank_tip = self.declared[self.crank][1:] if self.crank and not outwards else []
            path = nx.shortest_path(
                known, self.pivot, goal, lambda a, b, _: 99 if self.pivot in (a, b) and {a, b} & set(crank_tip) else 1
            )
        arcs: list[Arc | str] = [f"{a}-{b}" for a, b in pairwise(path if outwards else path[::-1])]
        if by:
            arcs[0] = by
        if is_new and link != FRAME:
            arcs.insert(len(arcs) * outwards, self._offset(link, path[-1], point, outwards))
        elif is_new:
            self._declare(FRAME, point)
        return arcs

    def _dyad(self, pair: Pair, anchors: list[str]) -> tuple[list[Arc], int | None]:
        (first, second), (start, middle, end) = pair
        slides = [isinstance(joint, SketchSlide) for joint in pair.joints]
        if all(slides):
            raise Unsolvable(second, f"{first} and {second} are held by three slides and no pin", "Make one a pin.")
        if isinstance(middle, SketchSlide) and sum(slides) == 1:
            arcs = self._swinging(middle, pair)
            return arcs, self._sign(self.at[str(end)] - self.at[str(start)], self._direction(middle), pair.links)
        if isinstance(middle, SketchSlide):
            carriage, pin = (first, str(end)) if slides[0] else (second, str(start))
            corner = self._guide_point(middle, carriage, pin)
        else:
            corner = middle
        arcs = [{}, {}]
        # A guide's axis must be known before that of the link that slides on it.
        for side in (1, 0) if slides[2] else (0, 1):
            link, outer = pair.links[side], pair.joints[2 * side]
            far = self._guide_point(outer, anchors[side], corner) if isinstance(outer, SketchSlide) else outer
            tail, head = (corner, far) if side else (far, corner)
            if isinstance(outer, SketchSlide):
                arcs[side] = self._slide(outer, link, anchors[side], tail, head, corner)
            elif isinstance(middle, SketchSlide):
                arcs[side] = self._slide(middle, link, pair.links[1 - side], tail, head, far)
            else:
                arcs[side] = self._bar(link, tail, head)
        if not any(slides):
            return arcs, self._side(str(start), corner, str(end), pair.links)
        if sum(slides) == 2:
            self._sign(self.axes[first], 1j * self.axes[second], pair.links)
            return arcs, None
        bar, slider = (second, first) if slides[0] else (first, second)
        return arcs, self._sign(-self.axes[bar], self.axes[slider], pair.links)

    def _swinging(self, slide: SketchSlide, pair: Pair, outwards: bool = False) -> list[Arc]:
        """Two links that slide on one another, each pinned at its other end."""
        start, end = str(pair.joints[0]), str(pair.joints[2])
        guide_first = pair.links[0] == slide.guide
        origin, pin = (end, start) if guide_first else (start, end)
        corner = self._guide_point(slide, slide.guide, origin, nearest_to=pin, origin_leads=guide_first)
        if guide_first:
            return [
                self._bar(slide.guide, start, corner),
                self._slide(slide, slide.link, slide.guide, corner, end, end, outwards),
            ]
        bar = self._bar(slide.guide, corner, end)
        return [self._slide(slide, slide.link, slide.guide, start, corner, start, outwards), bar]

    def _direction(self, slide: SketchSlide) -> complex:
        if slide.angle is not None:
            return cmath.rect(1, math.radians(slide.angle))
        along = self.at[self.sketch.links[slide.link][0]] - self.at[str(slide.through)]
        return along / abs(along)

    def _guide_point(
        self, slide: SketchSlide, guide: str, origin: str, nearest_to: str | None = None, origin_leads: bool = True
    ) -> str:
        """A point of the guide on the line along which `origin` runs: the user's if it will serve, or a new one.

        For the input slide it is where the input is 0. `origin_leads` says that the arc runs from it to `origin`.
        """
        direction, given = self._direction(slide), slide.through
        if slide.drawn_at is not None:
            zero = self.at[origin] - (1 if origin_leads else -1) * slide.drawn_at * direction
            if given and given != nearest_to and guide == slide.guide and abs(self.at[given] - zero) < 1e-9 * self.size:
                return given
            return self._new_point(guide, zero)
        # A later loop's pin will serve too, if the guide's own axis is drawn to it.
        sets_axis = not slide.input and nearest_to is not None and {given, nearest_to} == set(self.carried[guide][:2])
        is_joint = given is not None and len(self.peeling.links(given)) > 1 and (given == nearest_to or not sets_axis)
        is_free = (
            given not in self.known and not is_joint
            if guide not in self.declared and guide != FRAME
            else given != self.pivot
        )
        if given and guide == slide.guide and is_free and self.off_line(slide, given, origin) < 1e-9 * self.size:
            return given
        along = (
            (self.at[nearest_to or (given if slide.input and given else origin)] - self.at[origin]) / direction
        ).real
        return self._new_point(guide, self.at[origin] + along * direction)

    def _new_point(self, link: str, position: complex) -> str:
        name = next(name for number in count(1) if (name := f"S{number}") not in self.at)
        self.at[name] = position
        self.carried[link].append(name)
        return name

    def _declare(self, link: str, point: str) -> None:
        points = self.declared.setdefault(link, [])
        self.known.add_node(point)
        self.known.add_edges_from((point, other) for other in points)
        points.append(point)

    def _bar(self, link: str, tail: str, head: str) -> Arc:
        vector = self.at[head] - self.at[tail]
        length = _tidy(abs(vector), self.size)
        self.axes[link] = vector / abs(vector) if length else cmath.rect(1, math.radians(self.sketch.axes.get(link, 0)))
        self._declare(link, tail)
        self._declare(link, head)
        return {"arc": f"{tail}-{head}", "link": link, "length": length}

    def _slide(
        self, slide: SketchSlide, link: str, guide: str, tail: str, head: str, origin: str, outwards: bool = False
    ) -> Arc:
        """With `outwards`, the direction is taken so that the length is positive, as a cylinder's is."""
        direction = self._direction(slide)
        backwards = outwards and ((self.at[head] - self.at[tail]) / direction).real < 0
        self.axes[link] = -direction if backwards else direction
        self.sliders.add(link)
        self._declare(link, origin)
        self.known.add_edge(tail, head)
        return {"arc": f"{tail}-{head}", "link": link, "guide": guide, "angle": self._angle(self.axes[link], guide)}

    def _offset(self, link: str, base: str, point: str, outwards: bool = True) -> Arc:
        tail, head = (base, point) if outwards else (point, base)
        vector = self.at[head] - self.at[tail]
        length = _tidy(abs(vector), self.size)
        self._declare(link, point)
        return {
            "arc": f"{tail}-{head}",
            "link": link,
            "length": length,
            "angle": self._angle(vector, link) if length else 0,
        }

    def _angle(self, vector: complex, link: str) -> float:
        angle = _tidy(math.degrees(cmath.phase(vector / self.axes[link])), 10)
        return 180 if angle == -180 else angle

    def _side(self, start: str, middle: str, end: str, links: tuple[str, str]) -> int:
        return self._sign(self.at[middle] - self.at[start], 1j * (self.at[end] - self.at[middle]), links)

    def _sign(self, vector: complex, along: complex, links: tuple[str, str]) -> int:
        """Whether one vector points along another or against it, which tells the two assemblies apart."""
        product = (vector * along.conjugate()).real
        if abs(product) <= _IN_LINE * abs(vector) * abs(along):
            cause = f"{listed(links)} are drawn at a dead point, so the sketch does not say how they assemble"
            raise Unsolvable(links[1], cause, "Turn the input a little, and take the coordinates again.")
        return 1 if product > 0 else -1
