"""Each link as shapes in its own axes, drawn as engineers draw them. Points are complex numbers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from psalm.drawing.motion import Motion
from psalm.errors import SpecError
from psalm.fourbar.poses import Points
from psalm.measures.outlines import PlacedBody, placed_bodies
from psalm.spec.actuators import INPUT, Gear
from psalm.spec.loops import FRAME
from psalm.stacking.guides import roles, swept_box
from psalm.stacking.pieces import corners_of, hull
from psalm.topology.linkage import Motor, Slide
from psalm.topology.names import pinned_points

COLOURS = ("#c8402f", "#2f6fb3", "#2e8b57", "#c77d0a", "#7d55a8", "#148f96", "#a8527f", "#70792b", "#8a5a3c")
INK = "#30343b"
CIRCLE = np.exp(2j * np.pi * np.arange(72) / 72)

Style = Literal["plate", "bar", "guide", "block", "ground", "hatch", "wheel"]


class Shape(NamedTuple):
    """Plates, guides, blocks, ground and wheels are closed outlines. Bars and hatching are open lines."""

    style: Style
    corners: Points


class Track(NamedTuple):
    """A slide as a block on one link that runs from `start` to `stop` on another.

    With `is_pin` there is no block: the pin itself runs in the slot.
    """

    block_link: str
    block_point: str
    block_axis: complex
    guide_link: str
    start: complex
    stop: complex
    guide_axis: complex
    is_pin: bool


class Label(NamedTuple):
    """`side` is the unit direction in which it is clearest. One that is `on_slide` has a block to clear."""

    text: str
    point: str
    side: complex
    on_slide: bool

    @property
    def offset(self) -> complex:
        """Where it goes, in units of an ordinary label's distance from its point."""
        return self.side * (1.35 if self.on_slide else 1)


@dataclass(frozen=True, eq=False)
class Body:
    link: str
    colour: str
    shapes: list[Shape]


class Symbols:
    """`unit` is the size of a symbol, such as a ground pivot."""

    def __init__(self, unit: float) -> None:
        self.unit = unit

    def _box(self, start: complex, stop: complex, axis: complex, overhang: float, half_width: float) -> Points:
        return swept_box(start, stop, axis, overhang * self.unit, half_width * self.unit)

    def _hatching(self, start: complex, stop: complex, side: complex) -> list[Shape]:
        feet = np.linspace(start, stop, min(max(round(abs(stop - start) / (0.55 * self.unit)), 2), 150) + 1)
        return [Shape("hatch", ends) for ends in np.add.outer(feet, [0, 0.55 * self.unit * side * (1 - 1j)])]

    def ground(self, pivot: complex) -> list[Shape]:
        left, right = pivot + self.unit * np.array([-1.35 - 1.6j, 1.35 - 1.6j])
        triangle = Shape("ground", pivot + self.unit * np.array([0, -0.9 - 1.6j, 0.9 - 1.6j]))
        return [triangle, Shape("hatch", np.array([left, right])), *self._hatching(left, right, -1j)]

    def block(self, centre: complex, axis: complex) -> Shape:
        return Shape("block", self._box(centre, centre, axis, 1.3, 0.75))

    def barrel(self, start: complex, stop: complex, axis: complex) -> Shape:
        return Shape("block", self._box(start, stop, axis, 0, 0.75))

    def slot(self, start: complex, stop: complex, axis: complex, is_pin: bool) -> Points:
        return self._box(start, stop, axis, *((0.7, 0.5) if is_pin else (1.6, 0.9)))

    def fixed_guide(self, slot: Points, axis: complex) -> list[Shape]:
        sides = [Shape("hatch", slot[:2]), Shape("hatch", slot[2:])]
        return [*sides, *self._hatching(slot[0], slot[1], -1j * axis), *self._hatching(slot[2], slot[3], 1j * axis)]


class Sketcher(Symbols):
    """The slots also allow for any motions `beyond`."""

    def __init__(self, motion: Motion, beyond: Sequence[Motion] = (), step: int | None = None) -> None:
        self.motion, self.linkage = motion, motion.design.linkage
        self.beyond = [Sketcher(one) for one in beyond]
        sketch = motion.design.spec.sketch
        self.step, self.bearings = motion.clearest() if step is None else step, sketch.bearings if sketch else []
        self.pinned = set(pinned_points(motion.design.spec, self.linkage))
        self.closed = motion.state.assembled & self._in_view()
        swept = np.array([motion.path(point)[self.closed] for point in self.linkage.points])
        self.unit = (float(np.hypot(np.ptp(swept.real), np.ptp(swept.imag))) or motion.design.scale) / 48

    def _in_view(self) -> Points:
        """A pin between two slides runs off to infinity as they come parallel. That part is left out of view."""
        loops = [dyad.loop for dyad in self.linkage.dyads if dyad.type == 8]
        margins = self.motion.state.margins[loops]
        return np.asarray((margins >= np.minimum(0.05, margins[:, [self.step]])).all(axis=0))

    def pose(self, link: str) -> tuple[Points, Points]:
        """A link's origin and axis at each step. The frame's are the global ones."""
        return self.motion.pose(link)

    def local(self, link: str, point: str) -> Points:
        """A point's path as a link sees it."""
        origin, axis = self.pose(link)
        return np.asarray((self.motion.path(point) - origin) * axis.conjugate())

    def own_points(self, link: str) -> Points:
        return np.array([self.local(link, point)[self.step] for point in self.linkage.links[link]])

    def _run(self, link: str, point: str) -> Points:
        """Wherever a link sees a point, in any of the motions."""
        return np.concatenate([one.local(link, point)[one.closed] for one in (self, *self.beyond)])

    def tracks(self) -> list[Track]:
        rods = {cylinder.slide for cylinder in self.linkage.cylinders}
        return [self._track(slide) for slide in self.linkage.slides if slide not in rods]

    def _cylinder(self, slide: Slide) -> tuple[Shape, Shape]:
        """A barrel nearly as long as the cylinder's shortest, and a rod that just reaches into it at its longest."""
        base = self.local(slide.guide, slide.guide_point)[self.step]
        reach = self._run(slide.guide, slide.origin) - base
        longest = reach[np.argmax(np.abs(reach))]
        tube, axis = 0.88 * np.abs(reach).min(), longest / (abs(longest) or 1)
        back = self.local(slide.link, slide.guide_point)[self.step]
        rod = np.array([0, back / (abs(back) or 1) * (abs(longest) - 0.9 * tube)])
        return self.barrel(base, base + tube * axis, axis), Shape("bar", rod)

    def _track(self, slide: Slide) -> Track:
        own = {link: self.own_points(link) for link in (slide.link, slide.guide)}
        block, point, guide = roles(self.linkage, slide, own, self.bearings)
        block_axis, guide_axis = (
            complex(self.motion.axis(slide.link)[self.step] / self.motion.axis(link)[self.step])
            for link in (block, guide)
        )
        run = self._run(guide, point)
        along = (run / guide_axis).real
        return Track(
            block,
            point,
            block_axis,
            guide,
            run[along.argmin()],
            run[along.argmax()],
            guide_axis,
            block in self.bearings,
        )

    def bodies(self) -> list[Body]:
        """The frame first, then the moving links in the order in which they are drawn."""
        shapes: dict[str, list[Shape]] = {link: [] for link in self.linkage.links}
        for link in self.linkage.moving_links:
            shapes[link] += self.own_shapes(link)
        for pivot in self.linkage.links[FRAME]:
            if pivot in self.pinned:
                shapes[FRAME] += self.ground(self.motion.path(pivot)[self.step])
        for cylinder in self.linkage.cylinders:
            barrel, rod = self._cylinder(cylinder.slide)
            shapes[cylinder.slide.guide].append(barrel)
            shapes[cylinder.slide.link].append(rod)
        for track in self.tracks():
            centre = self.local(track.block_link, track.block_point)[self.step]
            block = self.block(centre, track.block_axis)
            shapes[track.block_link] += [block] * (not track.is_pin)
            shapes[track.guide_link] += self._guide(track)
        for name, drive in self.linkage.drives.items():
            if isinstance(drive, Motor) and (name != INPUT or drive.against != FRAME):
                shapes[drive.against] += self._motor(self.local(drive.against, drive.pin)[self.step])
        for gear in self.motion.design.spec.gears:
            for link, shape in self._wheels(gear):
                shapes[link].append(shape)
        colours = {FRAME: INK} | {
            link: COLOURS[rank % len(COLOURS)] for rank, link in enumerate(self.linkage.moving_links)
        }
        return [Body(link, colours[link], shapes[link]) for link in shapes if link not in self.bearings]

    @cached_property
    def placed(self) -> dict[str, PlacedBody]:
        """Empty if a body has no place yet, of which the notes warn."""
        with suppress(SpecError):
            return placed_bodies(self.motion.design)
        return {}

    def own_shapes(self, link: str) -> list[Shape]:
        """Its outline, and its route or its brackets, or else a plate through its points."""
        body, placed = self.motion.design.spec.bodies.get(link), self.placed.get(link)
        shapes = [Shape("plate", edge_of(*piece)) for piece in placed.pieces] if placed else []
        if body and body.route:
            return [*shapes, Shape("bar", np.array([self.local(link, point)[self.step] for point in body.route]))]
        if placed:
            return shapes + [Shape("bar", np.array(ends)) for ends in placed.brackets]
        corners = convex_hull(self.own_points(link), 1e-6 * self.unit)
        return [Shape("plate" if len(corners) > 2 else "bar", corners)] * (len(corners) > 1)

    def _motor(self, pin: complex) -> list[Shape]:
        """Its housing, and an arrow the way that its angle grows."""
        arc = pin + 1.7 * self.unit * CIRCLE[4:21]
        barbs = arc[-1] + 0.6 * self.unit * CIRCLE[20] * np.array([0.5 - 1j, 0, -0.7 - 0.9j])
        return [Shape("block", pin + 1.1 * self.unit * CIRCLE), Shape("hatch", arc), Shape("hatch", barbs)]

    def _wheels(self, gear: Gear) -> Iterator[tuple[str, Shape]]:
        """Pitch circles that touch, or for a positive ratio pulleys and a belt, each with a spoke to show its turning.

        Links that are not pinned to the carrier at two places need a train of gears, and get only a small wheel each.
        """
        links, ratio = self.linkage.links, abs(gear.ratio)
        shared = [[pin for pin in links[link] if pin in links[gear.carrier]] for link in gear.links]
        pins = [(own or links[link])[0] for own, link in zip(shared, gear.links, strict=True)]
        centres = np.array([self.local(gear.carrier, pin)[self.step] for pin in pins])
        is_direct = all(shared) and abs(centres[1] - centres[0]) > 1e-6 * self.unit
        total = abs(centres[1] - centres[0]) * (1 if gear.ratio < 0 else 0.6) if is_direct else 6 * self.unit
        radii = total * np.array([ratio, 1]) / (ratio + 1)
        for link, pin, radius in zip(gear.links, pins, radii, strict=True):
            centre = self.local(link, pin)[self.step]
            yield link, Shape("wheel", centre + radius * CIRCLE)
            yield link, Shape("hatch", centre + radius * np.array([0.75, 1]))
        if is_direct and gear.ratio > 0:
            belt = convex_hull((centres[:, None] + np.outer(radii, CIRCLE)).ravel(), 1e-6 * self.unit)
            yield gear.carrier, Shape("hatch", np.append(belt, belt[0]))

    def _guide(self, track: Track) -> list[Shape]:
        slot = self.slot(track.start, track.stop, track.guide_axis, track.is_pin)
        if track.guide_link == FRAME:
            return self.fixed_guide(slot, track.guide_axis)
        # A strut joins the slot to the rest of its link, if it does not already lie on it.
        own, length = self.own_points(track.guide_link), abs(track.stop - track.start)
        nearest = track.start + np.clip(((own - track.start) / track.guide_axis).real, 0, length) * track.guide_axis
        closest = np.argmin(np.abs(own - nearest))
        strut = Shape("bar", np.array([own[closest], nearest[closest]]))
        return [strut] * bool(abs(own[closest] - nearest[closest]) > 0.5 * self.unit) + [Shape("guide", slot)]

    def labels(self, step: int) -> list[Label]:
        """Points that coincide share one."""
        groups: dict[str, list[str]] = {}
        names = list(self.linkage.points)
        paths = np.array([self.motion.path(point)[self.closed] for point in names])
        for point, path in zip(names, paths, strict=True):
            first = names[int(np.argmax(np.abs(paths - path).max(axis=1) < 1e-6 * self.unit))]
            groups.setdefault(first, []).append(point)
        sliding = {end for slide in self.linkage.slides for end in slide.ends}
        return [
            Label(", ".join(names), point, self._clear_side(names, step), not sliding.isdisjoint(names))
            for point, names in groups.items()
        ]

    def _clear_side(self, names: list[str], step: int) -> complex:
        here, linkage = self.motion.path(names[0])[step], self.linkage
        links = {link for name in names for link in linkage.points[name]}
        taken = [self.motion.path(point)[step] - here for link in links - {FRAME} for point in linkage.links[link]]
        taken += [-1 - 1j, 1 - 1j] * (FRAME in links)
        for _, _, strut in self.motion.design.spec.loads.struts:
            taken += [self.motion.path(end)[step] - here for end in strut.between if set(names) & set(strut.between)]
        for slide in linkage.slides:
            if set(names) & set(slide.ends):
                taken += [sign * self.unit * self.motion.axis(slide.link)[step] for sign in (1, -1)]
        angles = np.sort(np.angle([way for way in taken if abs(way) > 1e-6 * min(self.unit, 1)] or [-1 - 1j]))
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        return complex(np.exp(1j * (angles + gaps / 2)[np.argmax(gaps)]))

    def extent(self, bodies: list[Body], extra: Points) -> tuple[complex, complex]:
        """Two opposite corners of a box that holds everything throughout the motion."""
        swept = [extra, *(self.motion.path(point)[self.closed] for point in self.linkage.points)]
        for body in bodies:
            origin, axis = (part[self.closed] for part in self.pose(body.link))
            swept += [
                (origin + np.outer(shape.corners, axis)).ravel() for shape in body.shapes if shape.style != "hatch"
            ]
        points, margin = np.concatenate(swept), 3.2 * self.unit * (1 + 1j)
        points = points[np.isfinite(points)]
        return complex(points.real.min(), points.imag.min()) - margin, complex(
            points.real.max(), points.imag.max()
        ) + margin


def edge_of(corners: Points, radius: float) -> Points:
    """Of a polygon, or of a circle about its one corner."""
    return corners + radius * CIRCLE if radius else corners


def convex_hull(points: Points, tolerance: float) -> Points:
    """The corners, anticlockwise: one for points that coincide, and two for points in line."""
    apart = np.abs(np.subtract.outer(points, points))
    if len(points) > 2 and (shape := hull(points)).area > tolerance * apart.max():
        return corners_of(shape)[:0:-1]
    ends = np.sort(points[list(divmod(apart.argmax(), len(points)))])
    return ends[: 1 + (apart.max() > tolerance)]
