"""The shape that each link is taken to have, and the gaps between shapes.

A link is all that lies within half its width of its `centre_lines`, with its body's outline if it has one.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.reals import Real
from psalm.algebra.vectors import Vector
from psalm.kinematics.design import Design
from psalm.measures import regions
from psalm.measures.model import Model
from psalm.spec.constraints import Region
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage
from psalm.topology.shapes import joints_of, seat_of


class Axes(NamedTuple):
    """Coordinates, by their origin and their x axis in some others."""

    origin: Vector = Vector()
    axis: Vector = Vector(1.0, 0.0)

    def outward(self, point: Sequence[Real]) -> Vector:
        return self.origin + Vector(*point).turned(self.axis)

    def inward(self, point: Vector) -> Vector:
        return (point - self.origin).seen_from(self.axis)


class Solid(NamedTuple):
    """Regions that may move: a zone, or a body's outline."""

    pieces: Sequence[Region]
    axes: Axes = Axes()

    @property
    def convex(self) -> list[tuple[regions.Corners, float]]:
        return [(corners, piece.radius) for piece in self.pieces for corners in regions.convex_pieces(piece)]


class Shape(NamedTuple):
    """A link: its outline, and all within half its width of some convex plates, each through its points."""

    plates: list[list[Vector]]
    half_width: float
    outline: Solid | None = None


class Piece(NamedTuple):
    """A polygon by its corners, anticlockwise, or a circle by its centre and a radius."""

    corners: NDArray[np.complex128]
    radius: float


class PlacedBody(NamedTuple):
    """An outline in its link's axes. The `links` must keep `clearance` from it.

    Each of the `brackets` is a further centre line, from a joint that lies outside the outline to its nearest point.
    """

    pieces: list[Piece]
    links: list[str]
    clearance: float
    brackets: list[tuple[complex, complex]]


def placed_bodies(design: Design) -> dict[str, PlacedBody]:
    """By link, for each that has an outline."""
    model, placed = Model.of(design), {}
    for link, body in design.spec.bodies.items():
        if body.outline:
            pieces = [placed_region(model, link, piece) for piece in body.pieces]
            ends = [(complex(*start), complex(*end)) for start, end in _brackets(model, link)]
            brackets = [(start, end) for start, end in ends if abs(end - start) > 1e-9 * design.scale]
            placed[link] = PlacedBody(pieces, kept_clear(design.spec, design.linkage, link), body.clearance, brackets)
    return placed


def placed_region(model: Model, link: str, region: Region) -> Piece:
    """One that is in the coordinates of a link's body, in the link's axes. The model must be of one design."""
    axes = body_axes(model, link)
    corners = np.array([complex(*axes.outward(corner)) for corner in region.corners])
    if np.isnan(corners).any():
        place = ("synthesis", "goals", seat_of(model.spec, model.linkage, link).goal or 0, "angle_offset")
        mend = "Give it one, as in {value: 0, min: -180, max: 180}, or run 'psalm synthesize' first."
        raise model.spec.error(place, f"this angle_offset turns the body of {link}, and has no value", mend)
    return Piece(corners, region.radius)


def kept_clear(spec: Spec, linkage: Linkage, link: str) -> list[str]:
    """The links that must keep clear of this one's outline."""
    given = spec.bodies[link].links
    return [one for one in linkage.moving_links if one != link] if given is None else list(dict.fromkeys(given))


def centre_lines(spec: Spec, linkage: Linkage, link: str) -> list[list[str]]:
    """Sets of points. The link fills the convex hull of each.

    A link is one plate through its points, unless it has a route or an outline. A guide reaches as far as what slides
    on it, and each half of a cylinder, driven or not, runs from pin to pin.
    """
    body = spec.bodies.get(link)
    if body and body.route:
        return [list(ends) for ends in dict.fromkeys(tuple(sorted(ends)) for ends in pairwise(body.route))]
    spans = [[slide.guide_point, slide.origin] for slide in linkage.slides if slide.guide == link]
    spans += [list(cylinder.ends) for cylinder in linkage.cylinders if link == cylinder.slide.link]
    spans += [list(dyad.joints[::2]) for dyad in linkage.dyads if dyad.type in (2, 3) and link == dyad.slides[0].link]
    if body and body.outline:
        return [[point] for point in _bracketed(spec, linkage, link)] + spans
    return [list(dict.fromkeys([*linkage.links[link], *(point for span in spans for point in span)]))]


def half_width(spec: Spec, link: str) -> float:
    """Without `parts`, a link has no width. A pin in a slot is as wide as itself."""
    slides = spec.sketch.slides if spec.sketch else ()
    pin = next((slide.pin for slide in slides if slide.link == link), None)
    return 0.0 if spec.parts is None else (spec.parts.pin_of(pin) if pin else spec.parts.width_of(link)) / 2


def body_axes(model: Model, link: str) -> Axes:
    """A body's coordinates, in its link's axes."""
    body, seat = model.spec.bodies[link], seat_of(model.spec, model.linkage, link)

    def number(written: float | None, *keys: str | int) -> Real:
        return model.spec.dimensions.as_drawn(("bodies", link, *keys), written, model.values)

    is_own = seat.goal is None
    offset = ("synthesis", "goals", seat.goal or 0, "angle_offset")
    axis = Vector.towards(number(body.angle, "angle") if is_own else model.dimension(offset, 0.0))
    at = Vector(*(number(one, "at", rank) for rank, one in enumerate(body.at)))
    return Axes(model.local[link][seat.point] - at.turned(axis), axis)


def solid_of(model: Model, link: str) -> Solid:
    """A link's outline, as it moves."""
    own, moving = body_axes(model, link), _link_axes(model, link)
    return Solid(model.spec.bodies[link].pieces, Axes(moving.outward(own.origin), own.axis.turned(moving.axis)))


def shape_of(model: Model, link: str) -> Shape:
    """As it moves."""
    body = model.spec.bodies.get(link)
    plates = [list(dict.fromkeys(plate)) for plate in _plates(model, link)]
    return Shape(plates, half_width(model.spec, link), solid_of(model, link) if body and body.outline else None)


def gaps(solid: Solid, shape: Shape, clearance: float, exact: bool) -> Iterator[Real]:
    """Beyond the clearance, between each convex piece of a solid and each of a link. Below 0 where they are too near.

    Unless they must be `exact`, they need only have the right sign.
    """
    convex, margin = solid.convex, clearance + shape.half_width
    for plate in shape.plates:
        points = list(map(solid.axes.inward, plate))
        yield from (regions.separation(points, corners, radius + margin, exact) for corners, radius in convex)
    if other := shape.outline:
        theirs = Axes(solid.axes.inward(other.axes.origin), other.axes.axis.seen_from(solid.axes.axis))
        for own, own_radius in other.convex:
            moved = list(map(theirs.outward, own))
            for corners, radius in convex:
                seen = [theirs.inward(Vector(*corner)) for corner in corners]
                yield regions.gap_between(own, moved, corners, seen) - (own_radius + radius + clearance)


def _link_axes(model: Model, link: str) -> Axes:
    return Axes(model.point(model.linkage.links[link][0]), model.axis(link))


def _plates(model: Model, link: str) -> list[list[Vector]]:
    """The centre lines and brackets, as they move. A bracket covers its own joint."""
    brackets = [list(map(_link_axes(model, link).outward, ends)) for ends in _brackets(model, link)]
    lines = centre_lines(model.spec, model.linkage, link)
    return brackets + [list(map(model.point, line)) for line in lines if len(line) > 1 or not brackets]


def _bracketed(spec: Spec, linkage: Linkage, link: str) -> list[str]:
    ends = {end for slide in linkage.slides if link in (slide.link, slide.guide) for end in slide.ends}
    joints = joints_of(spec, linkage, link)
    return [point for point in linkage.links[link] if point in joints or point in ends]


def _brackets(model: Model, link: str) -> Iterator[tuple[Vector, Vector]]:
    body = model.spec.bodies.get(link)
    if body and body.outline and not body.route:
        axes = body_axes(model, link)
        for joint in (model.local[link][point] for point in _bracketed(model.spec, model.linkage, link)):
            yield joint, axes.outward(regions.nearest_point(*axes.inward(joint), body.pieces))
