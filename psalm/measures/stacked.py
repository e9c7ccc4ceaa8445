"""A design's parts and their stack, with the shapes and zones that its spec gives."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from psalm.errors import NoAnswerError
from psalm.kinematics.analysis import why_nowhere
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.measures import outlines
from psalm.spec.constraints import Region
from psalm.spec.loops import FRAME
from psalm.spec.parts import Parts
from psalm.stacking.layout import Form, Layout, layout_of
from psalm.stacking.pieces import QUARTER, Piece, coordinates, hull, moments
from psalm.stacking.slots import Disc
from psalm.stacking.stack import TOLERANCE, KeepOut, Stack, Stacker
from psalm.stacking.sweep import Span, sweep_of


def spans_of(design: Design, working: Sequence[Span] = (), is_all: bool = False) -> list[Span]:
    """Its input's range, its `working` ranges and its named motions. With `is_all`, the second stand for the first."""
    design = design.during(None)
    named = [_range_of(design.during(name)) for name in design.spec.motions]
    if is_all:
        return [*working, *named]
    own = _range_of(design)
    beyond = (
        one for one in working if one.design.closures != design.closures or one.start < own.start or one.stop > own.stop
    )
    return [own, *beyond, *named]


def _range_of(design: Design) -> Span:
    drive = design.spec.drive
    low, high = sorted((drive.start, drive.stop))
    # Gears or a change point may make the motion repeat only after more turns than were asked for.
    high = low + design.period if high - low == drive.period and design.period < math.inf else high
    return Span(design, low, high if high > low else low + (drive.degree if drive.straight else 360))


def laid_out(spans: Sequence[Span], parts: Parts) -> Layout:
    design = spans[0].design.during(None)
    bodies = outlines.placed_bodies(design)
    reaches = (np.abs(piece.corners).max() + piece.radius for body in bodies.values() for piece in body.pieces)
    sweep = sweep_of(spans, TOLERANCE * parts.clearance_used, max(reaches, default=0.0) + 2 * parts.width)
    if sweep is None:
        raise NoAnswerError(why_nowhere(spans[0].design, examine(*spans[0])))
    forms = {}
    for link, body in design.spec.bodies.items():
        if body.outline or body.route:
            own, placed = sweep.own[link], bodies.get(link)
            lines = [
                [own[name] for name in line if name in own]
                for line in outlines.centre_lines(design.spec, design.linkage, link)
            ]
            bars = [hull(line) for line in (*lines, *(placed.brackets if placed else ())) if line]
            forms[link] = Form(shapely.GeometryCollection(bars), _area(placed.pieces) if placed else None)
    return layout_of(sweep, parts, forms)


def stack_of(spans: Sequence[Span], parts: Parts) -> Stack:
    layout = laid_out(spans, parts)
    keep_outs = list(_keep_outs(design := layout.sweep.design, 2 * TOLERANCE * parts.clearance_used))
    zones = (one for one in keep_outs if one.piece.link == FRAME and not (one.for_bends or one.piece.around))
    walls = [one.piece for one in zones if set(one.links) == set(design.linkage.moving_links)]
    return replace(Stacker(layout, keep_outs).stack(), walls=walls)


def plate_moments(design: Design) -> dict[str, list[tuple[float, complex, float]]]:
    """By link, the volume, centroid and polar moment about that of its plate and its blocks, less holes and slots."""
    assert design.spec.parts
    stack, parts = stack_of(spans_of(design), design.spec.parts), design.spec.parts

    def solid(shape: BaseGeometry, holes: Iterable[Disc], thickness: float) -> tuple[float, complex, float]:
        area, centre, polar = moments(shape, holes)
        return area * thickness, centre, polar * thickness

    found = {}
    for link, blank in ((link, blank) for link, blank in stack.layout.blanks.items() if link != FRAME):
        shape = stack.pieces[link].outline.difference(shapely.union_all([slot.opening() for slot in blank.slots]))
        holes = [*blank.holes.values(), *(disc for block in blank.blocks for disc in block.dowels)]
        blocks = [solid(one.block.core, one.dowels, parts.thickness_of(one.guide)) for one in blank.blocks]
        found[link] = [solid(shape, holes, parts.thickness_of(link)), *blocks]
    return found


def _area(pieces: Iterable[outlines.Piece]) -> BaseGeometry:
    return shapely.union_all(
        [
            hull(corners).buffer(radius, quad_segs=QUARTER) if radius else shapely.Polygon(coordinates(corners))
            for corners, radius in pieces
        ]
    )


def _region(region: Region) -> BaseGeometry:
    return _area([outlines.Piece(np.array(region.corners) @ [1, 1j], region.radius)])


def _keep_outs(design: Design, skin: float) -> Iterator[KeepOut]:
    def piece(name: str, link: str, area: BaseGeometry, around: str | None = None) -> Piece:
        """With a skin, since shapes that overlap are no nearer than those that touch."""
        core = area.buffer(-skin, join_style="mitre")
        return Piece(name, link, area if core.is_empty else core, skin, around=around)

    for link, body in outlines.placed_bodies(design).items():
        yield KeepOut(piece(f"the body of {link}", link, _area(body.pieces)), body.links, body.clearance)
    if envelope := design.spec.synthesis and design.spec.synthesis.constraints.envelope:
        inside = _region(envelope)
        outside = piece("the envelope", FRAME, inside.envelope.buffer(design.scale, quad_segs=1).difference(inside))
        yield KeepOut(outside, design.linkage.moving_links, 0.0, for_bends=True)
    zones = design.spec.synthesis.constraints.keep_out if design.spec.synthesis else ()
    for number, zone in enumerate(zones, start=1):
        area = piece(f"keep_out zone {number}", FRAME, _region(zone), zone.around)
        yield KeepOut(area, zone.links or design.linkage.moving_links, zone.clearance)
