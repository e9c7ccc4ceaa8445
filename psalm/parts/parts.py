"""Each link as a flat part with its holes, laid out side by side for cutting."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from psalm.drawing.bodies import Sketcher, convex_hull, swept_box
from psalm.errors import PsalmError
from psalm.fourbar.poses import Points

Outline = list[tuple[complex, float]]
"""Corners in order, each with the bulge of the edge that leaves it: the tangent of a quarter of its arc."""


@dataclass(frozen=True)
class Part:
    """`outlines` has the edge first, then any slots. `marks` are traced points, which get no hole."""

    link: str
    outlines: list[Outline]
    holes: list[tuple[str, complex]]
    marks: list[tuple[str, complex]]
    low: complex
    high: complex

    def moved(self, shift: complex) -> "Part":
        return replace(
            self,
            outlines=[[(corner + shift, bulge) for corner, bulge in outline] for outline in self.outlines],
            holes=[(name, centre + shift) for name, centre in self.holes],
            marks=[(name, centre + shift) for name, centre in self.marks],
            low=self.low + shift,
            high=self.high + shift,
        )


@dataclass(frozen=True)
class Sheet:
    parts: list[Part]
    hole: float
    width: float
    warnings: list[str]

    @property
    def text_height(self) -> float:
        return self.width / 4

    @property
    def box(self) -> tuple[complex, complex]:
        top_right = complex(max(part.high.real for part in self.parts), max(part.high.imag for part in self.parts))
        return -self.width * (1 + 1j), top_right + self.width * (2 + 1j)

    def captions(self, part: Part) -> list[tuple[str, complex]]:
        """The names of a part and of its points, each with where its text starts."""
        beside = [
            (name, centre + 0.6 * self.hole - 0.35j * self.text_height) for name, centre in part.holes + part.marks
        ]
        return [(part.link, part.low - 1.5j * self.text_height), *beside]


def rounded_outline(points: Points, radius: float) -> Outline:
    """The edge of everything within `radius` of the points' convex hull."""
    corners = convex_hull(points, 1e-7 * radius)
    if len(corners) == 1:
        return [(corners[0] + radius, 1.0), (corners[0] - radius, 1.0)]
    edges = np.roll(corners, -1) - corners
    normals, outline = -1j * edges / np.abs(edges), []
    for corner, before, after in zip(corners, np.roll(normals, 1), normals, strict=True):
        turn = abs(np.angle(after / before))
        outline += [(corner + radius * before, math.tan(turn / 4)), (corner + radius * after, 0.0)]
    return outline


def lay_out(sketcher: Sketcher, hole: float | None, width: float | None) -> Sheet:
    """By default a hole is a round number near 1/25 of the longest arc, and a link is 2.5 holes wide."""
    if hole is None:
        hole = float(f"{(sketcher.motion.design.scale / 25 if width is None else width / 2.5):.1g}")
    width = 2.5 * hole if width is None else width
    if not 0 < hole < width < math.inf:
        raise PsalmError(f"a hole of {hole:g} does not fit in a link {width:g} wide. Both must be above 0.")
    linkage = sketcher.linkage
    # Half of a cylinder that carries more than its own pin needs a bracket for that.
    halves = {link for one in linkage.cylinders for link in (one.slide.guide, one.slide.link)}
    guides = {link for track in sketcher.tracks() for link in (track.guide_link, track.block_link)}
    bought = {link for link in halves - guides if len(sketcher.pinned & {*linkage.links[link]}) < 2}
    parts = [_part(sketcher, link, hole, width) for link in linkage.links if link not in {*bought, *sketcher.bearings}]
    warnings = [
        f"the holes {first[0]} and {second[0]} of {part.link} run into each other: use a smaller --hole"
        for part in parts
        for first, second in combinations(part.holes, 2)
        if abs(first[1] - second[1]) < hole
    ]
    warnings += [
        f"the slot in {track.guide_link} cuts into its hole {name}: make the slot in a second plate"
        for track in sketcher.tracks()
        for name, centre in next((part.holes for part in parts if part.link == track.guide_link), [])
        if _distance_to_run(centre, track.start, track.stop) < (hole if track.is_pin else 0.75 * width) + hole / 2
    ]
    warnings += [
        f"the parts leave out the gears or belt from {gear.name}, of ratio {gear.ratio:g}: fix those to the two links"
        for gear in sketcher.motion.design.spec.gears
    ]
    placed, corner, row_height = [], 0j, 0.0
    row_width = max(1.5 * max((part.high - part.low).real for part in parts), 8 * width)
    for part in parts:
        size = part.high - part.low
        if corner.real + size.real > row_width:
            corner, row_height = complex(0, corner.imag + row_height + width), 0.0
        placed.append(part.moved(corner - part.low))
        corner, row_height = corner + max(size.real, len(part.link) * width / 4.5) + width, max(row_height, size.imag)
    return Sheet(placed, hole, width, warnings)


def _distance_to_run(point: complex, start: complex, stop: complex) -> float:
    along = min(max(((point - start) / (stop - start)).real, 0), 1) if stop != start else 0
    return abs(point - start - along * (stop - start))


def _block(start: complex, stop: complex, axis: complex, width: float) -> Points:
    """A block 1.5 widths long and one wide, swept from `start` to `stop`."""
    return swept_box(start, stop, axis, 0.75 * width, 0.5 * width)


def _part(sketcher: Sketcher, link: str, hole: float, width: float) -> Part:
    linkage, own = sketcher.linkage, sketcher.own_points(link)
    ends = {end for slide in linkage.slides for end in slide.ends}
    holes: dict[str, complex] = {}
    for name, centre in zip(linkage.links[link], own.tolist(), strict=True):
        if name in sketcher.pinned and all(abs(centre - other) > 1e-7 * width for other in holes.values()):
            holes[name] = centre
    marks = [
        (name, centre)
        for name, centre in zip(linkage.links[link], own.tolist(), strict=True)
        if name not in sketcher.pinned and name not in ends
    ]
    tracks = sketcher.tracks()
    runs = [track for track in tracks if track.guide_link == link]
    slots = [_block(one.start, one.stop, one.guide_axis, width) for one in runs if not one.is_pin]
    # A pin's slot is as wide as its hole, and half of that longer than its run at each end.
    grooves = [
        np.array([one.start, one.stop]) + one.guide_axis * hole / 2 * np.array([-1, 1]) for one in runs if one.is_pin
    ]
    blocks = [
        (sketcher.local(link, track.block_point)[sketcher.step], track.block_axis)
        for track in tracks
        if track.block_link == link
    ]
    reach = np.concatenate(
        [[*holes.values(), *(centre for _, centre in marks), *(centre for centre, _ in blocks)], *slots, *grooves]
    )
    if blocks and len(convex_hull(reach, 1e-7 * width)) == 1:
        reach, radius = _block(blocks[0][0], blocks[0][0], blocks[0][1], width), 0.0
        edge = [(corner, 0.0) for corner in reach]
    else:
        edge, radius = rounded_outline(reach, width / 2), width / 2
        # A link that is more than a block gets a mark where its block is to be fixed.
        marks += [("block", centre) for centre, _ in blocks]
    low, high = complex(reach.real.min(), reach.imag.min()), complex(reach.real.max(), reach.imag.max())
    outlines = [edge, *([(corner, 0.0) for corner in slot] for slot in slots)]
    outlines += [rounded_outline(groove, hole / 2) for groove in grooves]
    return Part(link, outlines, list(holes.items()), marks, low - radius * (1 + 1j), high + radius * (1 + 1j))
