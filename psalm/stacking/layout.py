"""What a linkage is made of: a blank for each link, bought struts, and the posts that join them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.parts import Parts
from psalm.stacking.pieces import QUARTER, Piece, coordinates, hull
from psalm.stacking.slots import Disc, Slot, slots_of
from psalm.stacking.sweep import Sweep
from psalm.topology.linkage import Linkage
from psalm.topology.names import pinned_points


class Form(NamedTuple):
    """A link's own shape, in its axes: centre lines in place of its points' hull, and any outline."""

    lines: BaseGeometry
    outline: BaseGeometry | None


@dataclass(frozen=True, eq=False)
class Post:
    """A pin, or a block's two dowels. Its `piece` is the room that its spacers take.

    `points` are the linkage's names for a pin: those that always coincide on a link are one. `carriers` are the blanks
    and struts that it joins, and the frame. It is fixed in each of its `links`.
    """

    piece: Piece
    diameter: float
    links: tuple[str, ...]
    carriers: tuple[str, ...] = ()
    points: tuple[str, ...] = ()
    slot: Slot | None = None

    @property
    def title(self) -> str:
        return f"the pin {self.piece.name}" if self.points else self.piece.name


@dataclass(frozen=True, eq=False)
class Blank:
    """A link's plate, before it is bent or notched. `anchors` are all that it must reach."""

    link: str
    width: float
    holes: Mapping[str, Disc]
    marks: Mapping[str, complex]
    slots: Sequence[Slot] = ()
    blocks: Sequence[Slot] = ()
    form: Form | None = None

    @property
    def anchors(self) -> list[BaseGeometry]:
        points = [*(centre for centre, _ in self.holes.values()), *(() if self.form else self.marks.values())]
        dowels = [hull([centre for centre, _ in block.dowels]) for block in self.blocks]
        return [*map(hull, points), *dowels, *(hull(slot.reach) for slot in self.slots)]

    @cached_property
    def piece(self) -> Piece:
        if self.form is None:
            return Piece(self.link, self.link, shapely.GeometryCollection(self.anchors).convex_hull, self.width / 2)
        bars = shapely.GeometryCollection([self.form.lines, *self.anchors])
        shape = shapely.union_all([bars.buffer(self.width / 2, quad_segs=QUARTER), self.form.outline])
        while isinstance(shape, shapely.MultiPolygon):
            first, *others = shape.geoms
            bridge = shapely.shortest_line(first, shapely.MultiPolygon(others))
            shape = shape.union(bridge.buffer(self.width / 2, quad_segs=QUARTER))
        return Piece(self.link, self.link, shape, 0.0)


@dataclass(frozen=True, eq=False)
class Bought:
    """A cylinder, which stands for two `links`, or `count` springs or dampers side by side, each so thick."""

    piece: Piece
    kind: str
    thickness: float
    links: tuple[str, ...] = ()
    count: int = 1


@dataclass(frozen=True, eq=False)
class Layout:
    """`faults` are what cannot be made in any order."""

    sweep: Sweep
    parts: Parts
    blanks: dict[str, Blank]
    bought: dict[str, Bought]
    posts: list[Post]
    faults: list[str] = field(default_factory=list)

    @cached_property
    def pieces(self) -> list[Piece]:
        """All that needs a layer."""
        blanks = [blank.piece for link, blank in self.blanks.items() if link != FRAME]
        return blanks + [one.piece for one in self.bought.values()]

    def thickness_of(self, name: str) -> float:
        """The room that a plate, or what is bought, takes along the pins."""
        one = self.bought.get(name)
        return one.count * one.thickness if one else self.parts.thickness_of(name)

    @property
    def slots(self) -> list[Slot]:
        return [slot for blank in self.blanks.values() for slot in blank.slots]


def layout_of(sweep: Sweep, parts: Parts, forms: Mapping[str, Form]) -> Layout:
    spec, linkage = sweep.design.spec, sweep.design.linkage
    bearings, pins = spec.sketch.bearings if spec.sketch else [], _pins(sweep, parts)
    holes = {
        link: {pin.piece.name: (own[name], pin.diameter) for pin in pins for name in pin.points if name in own}
        for link, own in sweep.own.items()
    }
    slots, faults = slots_of(sweep, parts, holes, bearings)
    bought, ends = dict(_bought(sweep, parts)), {end for slide in linkage.slides for end in slide.ends}
    # Half of a cylinder that carries more than its own pin needs a bracket for that.
    halves = {link for one in bought.values() for link in one.links if len(holes[link]) < 2 and link not in forms}
    unmade = {*bearings, *halves} - {link for slot in slots if slot.dowel for link in (slot.link, slot.guide)}
    unmade -= {slot.guide for slot in slots}
    held = {*ends, *(name for pin in pins for name in pin.points)}
    blanks = {
        link: Blank(
            link,
            parts.width_of(link),
            holes[link],
            {name: at for name, at in own.items() if name not in held},
            [slot for slot in slots if slot.guide == link],
            [slot for slot in slots if slot.link == link and slot.dowel],
            forms.get(link),
        )
        for link, own in sweep.own.items()
        if link not in unmade
    }
    posts = []
    for pin in pins:
        carriers = [link for link in pin.links if link in blanks]
        carriers += [name for name, one in bought.items() if set(one.piece.ends or ()) & set(pin.points)]
        slotted = [slot for slot in slots if slot.link in pin.links and not slot.dowel]
        posts.append(replace(pin, carriers=tuple(dict.fromkeys([*carriers, *(slot.guide for slot in slotted)]))))
    for slot in (slot for slot in slots if slot.dowel):
        (first, dowel), (second, _) = slot.dowels
        piece = Piece(f"the dowels of {slot.block.name}", slot.link, hull(first).union(hull(second)), dowel)
        posts.append(Post(piece, dowel, (slot.link,), (slot.link, slot.guide), slot=slot))
    faults += [fault for link, blank in blanks.items() if link != FRAME for fault in _crowded(blank, parts)]
    faults += [fault for one in bought.values() for fault in _too_short(one.piece, sweep, parts)]
    return Layout(sweep, parts, blanks, bought, posts, faults)


def pin_groups(
    spec: Spec, linkage: Linkage, coincide: Callable[[str, str, str], bool]
) -> Iterator[tuple[list[str], list[str]]]:
    """The names and the links of each pin, the input's first. Two points that `coincide` in a link are one pin."""
    links, groups = pinned_points(spec, linkage), list[list[str]]()
    for name in sorted(links, key=lambda name: name != linkage.input_pivot):
        same = {
            other for other in links for link in links[name] if link in links[other] and coincide(link, name, other)
        }
        joined = [group for group in groups if same & set(group)]
        groups = [group for group in groups if group not in joined] + [[*(one for two in joined for one in two), name]]
    for names in sorted(groups, key=lambda names: linkage.input_pivot not in names):
        yield names, list(dict.fromkeys(link for name in names for link in links[name]))


def _pins(sweep: Sweep, parts: Parts) -> list[Post]:
    design, pins = sweep.design, []

    def coincide(link: str, first: str, second: str) -> bool:
        return abs(sweep.own[link][first] - sweep.own[link][second]) < 1e-7 * design.scale

    for names, carriers in pin_groups(design.spec, design.linkage, coincide):
        sized = parts.sized_as(names)
        link = FRAME if FRAME in carriers else carriers[0]
        centre = next(sweep.own[link][name] for name in names if name in sweep.own[link])
        piece = Piece(", ".join(names), link, hull(centre), parts.spacer_of(sized, carriers) / 2)
        pins.append(Post(piece, parts.pin_of(sized), tuple(carriers), points=tuple(names)))
    return pins


def _bought(sweep: Sweep, parts: Parts) -> Iterator[tuple[str, Bought]]:
    line = hull(np.array([0, 1]))
    for cylinder in sweep.design.linkage.cylinders:
        links = cylinder.slide.guide, cylinder.slide.link
        name, width = " and ".join(links), max(map(parts.width_of, links))
        piece = Piece(name, FRAME, line, width / 2, cylinder.ends)
        yield name, Bought(piece, "cylinder", max(map(parts.thickness_of, links)), links)
    for name, place, strut in sweep.design.spec.loads.struts:
        kind = str(place[1]).replace("_", " ").removesuffix("s")
        piece = Piece(name, FRAME, line, parts.width_of(name) / 2, strut.between)
        yield name, Bought(piece, kind, parts.thickness_of(name), count=strut.count)


def room_between(parts: Parts, first: float, second: float) -> float:
    """The least distance between the centres of two holes, for pins of these diameters."""
    return (first + second) / 2 + parts.wall


def _crowded(blank: Blank, parts: Parts) -> Iterator[str]:
    for (first, (at, size)), (second, (other, other_size)) in combinations(blank.holes.items(), 2):
        if abs(at - other) < (room := room_between(parts, size, other_size)) * (1 - 1e-9):
            yield (
                f"the holes {first} and {second} of {blank.link} run into each other: they are {abs(at - other):.3g} "
                f"apart, and need {room:.3g}"
            )


def _too_short(strut: Piece, sweep: Sweep, parts: Parts) -> Iterator[str]:
    """Its two pins both pass through its layer, so no order keeps them apart."""
    start, stop = strut.paths(sweep)
    least = min(hull(0j).distance(shapely.LineString(coordinates((stop - start)[run]))) for run in sweep.slices)
    if least < (room := room_between(parts, *map(parts.pin_of, strut.ends or ()))):
        yield f"the eyes of {strut.name} come within {least:.3g} of each other, and need {room:.3g}"
