"""Put a linkage's plates in order, so that nothing hits anything over the whole motion."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from psalm.errors import listed
from psalm.kinematics.design import Design
from psalm.spec.loops import FRAME
from psalm.stacking.layout import Layout, Post, room_between
from psalm.stacking.orders import Order, Pair, Puzzle, members
from psalm.stacking.pieces import Piece, meet, nearest
from psalm.stacking.reshaping import reshaped

TOLERANCE = 0.05
"""The motion is followed to this share of the clearance, and a gap that is short by no more than that passes."""

_HARD = 1000
"""The cost of a hit that no notch or bend avoids. One that may be avoided costs 1."""
_MOST_TRIES = 40


class KeepOut(NamedTuple):
    """A zone or a body's outline, which these links must keep clear of, whatever their layers.

    One that is `for_bends` only stops a link that is clear of it from being bent into it.
    """

    piece: Piece
    links: Sequence[str]
    clearance: float
    for_bends: bool = False


@dataclass(frozen=True, eq=False)
class Clash:
    """Two things that hit each other, at the input where they do so worst."""

    layout: Layout
    pieces: tuple[Piece, Piece]
    names: tuple[str, str]

    @cached_property
    def _worst(self) -> tuple[Design, float, dict[str, BaseGeometry]]:
        sweep, step = nearest(*self.pieces, self.layout.sweep)
        shapes = {piece.name: piece.outline_at(sweep, step) for piece in self.layout.pieces}
        shapes |= {name: piece.outline_at(sweep, step) for name, piece in zip(self.names, self.pieces, strict=True)}
        return sweep.runs[0].design, float(sweep.runs[0].inputs[step]), shapes

    @property
    def design(self) -> Design:
        """In the motion where it happens."""
        return self._worst[0]

    @property
    def input(self) -> float:
        return self._worst[1]

    @property
    def shapes(self) -> dict[str, BaseGeometry]:
        """Of every plate and of these two, as they then stand."""
        return self._worst[2]

    @property
    def text(self) -> str:
        spec, (first, second) = self.design.spec, self.names
        verb = "hits" if self.shapes[first].intersects(self.shapes[second]) else "comes too near"
        motion = f" of the motion {spec.motion}" if spec.motion else ""
        at = spec.drive.text(self.input if spec.drive.straight else round(self.input, 1))
        return f"{first} {verb} {second} at {spec.running} {at}{motion}"


@dataclass(frozen=True, eq=False)
class Stack:
    """`layers` has each piece's, from 1 up, and `spans` each post's first and last. With no order, both are empty.

    `reshaped` says of a link that it is bent or notched, and round what. The `clashes` are what stops an order, or else
    are with zones. A stack `is_best` if no order was left untried.
    """

    layout: Layout
    pieces: Mapping[str, Piece]
    layers: Mapping[str, int] = field(default_factory=dict)
    spans: Mapping[Post, tuple[int, int]] = field(default_factory=dict)
    reshaped: Mapping[str, str] = field(default_factory=dict)
    clashes: Sequence[Clash] = ()
    is_best: bool = True
    walls: Sequence[Piece] = ()  # the fixed zones that are for every link

    @property
    def count(self) -> int:
        return max(self.layers.values(), default=0)

    @property
    def sides(self) -> list[int]:
        """The layers of the frame's plates."""
        used = {end for span in self.spans.values() for end in span}
        frame = self.layout.parts.frame
        return [side for side in (0, self.count + 1) if side in used or frame == "both"] or [0]

    @property
    def faults(self) -> list[str]:
        """Of one that has no order, what is wrong in any order."""
        pins = [post.piece for post in self.layout.posts]
        return [*self.layout.faults, *(clash.text for clash in self.clashes if clash.pieces[1] not in pins)]

    @property
    def text(self) -> str:
        if not self.layers:
            order = "in the best order" if self.is_best else "in the best order that was found"
            hits = listed(clash.text for clash in self.clashes)
            return "; ".join(self.faults) or f"{order}, {hits}"
        plates = "between two frame plates" if len(self.sides) > 1 else "on one frame plate"
        shapes = "".join(f"; {link} is {how}" for link, how in self.reshaped.items())
        shapes += "".join(f"; {clash.text}" for clash in self.clashes)
        return f"{self.count} layer{'s' * (self.count > 1)} {plates}{shapes}"


class Stacker:
    def __init__(self, layout: Layout, keep_outs: Sequence[KeepOut]) -> None:
        self.layout, self.keep_outs, self.posts = layout, keep_outs, layout.posts
        self.clearance = layout.parts.clearance_used
        self._met: dict[tuple[Piece, Piece, float], bool] = {}
        self._shapes: dict[tuple[int, int], tuple[str, Piece] | None] = {}
        self.puzzle = Puzzle(
            tuple(self._posts_of(piece.name) for piece in layout.pieces), self._posts_of(FRAME), layout.parts.frame
        )

    def _posts_of(self, carrier: str) -> int:
        return sum(1 << rank for rank, post in enumerate(self.posts) if carrier in post.carriers)

    def _meet(self, first: Piece, second: Piece, clearance: float | None = None) -> bool:
        clearance = self.clearance if clearance is None else clearance
        if (key := (first, second, clearance)) not in self._met:
            self._met[key] = meet(first, second, self.layout.sweep, clearance - TOLERANCE * self.clearance)
        return self._met[key]

    def _hits(self, plate: int, piece: Piece, among: int = -1) -> int:
        """Which of these pins cannot pass a plate that has this shape."""
        others = ((1 << len(self.posts)) - 1) & among & ~self.puzzle.pins[plate]
        return sum(1 << pin for pin in members(others) if self._meet(piece, self.posts[pin].piece))

    @cached_property
    def _meetings(self) -> list[Pair]:
        """Pins whose spacers would meet. Those on one link do not move on each other, and need only room."""
        found = []
        for (rank, first), (other, second) in combinations(enumerate(self.posts), 2):
            room = None
            if set(first.links) & set(second.links):
                are_pins = not (first.slot or second.slot)
                holes = room_between(self.layout.parts, first.diameter, second.diameter) if are_pins else 0.0
                room = max(holes - first.piece.radius - second.piece.radius, 0) + (TOLERANCE - 1e-6) * self.clearance
            found += [(rank, other)] * self._meet(first.piece, second.piece, room)
        return found

    def _entered(self, piece: Piece) -> set[int]:
        """The keep-outs that it runs into. A cylinder counts as each of its links."""
        links = {piece.link, *(self.layout.bought[piece.name].links if piece.ends else ())}
        zones = ((rank, zone) for rank, zone in enumerate(self.keep_outs) if links & set(zone.links))
        return {rank for rank, zone in zones if self._meet(piece, zone.piece, zone.clearance)}

    def _intrusions(self, pieces: Iterable[Piece]) -> list[Clash]:
        blocks = [slot.block for slot in self.layout.slots if slot.dowel]
        pairs = ((piece, self.keep_outs[rank]) for piece in (*pieces, *blocks) for rank in sorted(self._entered(piece)))
        return [
            Clash(self.layout, (piece, zone.piece), (piece.name, zone.piece.name))
            for piece, zone in pairs
            if not zone.for_bends
        ]

    def _crowding(self) -> Iterator[Clash]:
        """Blocks that meet in their slots, and pins that are too near on one link."""
        for first, second in combinations(self.layout.slots, 2):
            if first.guide == second.guide and self._meet(first.block, second.block):
                yield Clash(self.layout, (first.block, second.block), (first.block.name, second.block.name))
        for one, other in ((self.posts[rank] for rank in pair) for pair in self._meetings):
            if set(one.links) & set(other.links) - {FRAME}:
                yield Clash(self.layout, (one.piece, other.piece), (one.title, other.title))

    def _shape(self, plate: int, passing: int) -> tuple[str, Piece] | None:
        """One that these pins can pass. Going round some may take it into others."""
        plain = self.layout.pieces[plate]
        if not (hits := self._hits(plate, plain, passing)):
            return "", plain
        key = plate, passing & ~self.puzzle.pins[plate]
        if key not in self._shapes:
            blank, names = self.layout.blanks.get(plain.name), [self.posts[pin].piece.name for pin in members(hits)]
            pins = [self.posts[pin].piece for pin in members(key[1])]
            shapes = reshaped(blank, pins, self.layout.sweep, self.clearance) if blank and not plain.ends else ()
            sound = (
                one
                for one in shapes
                if not self._hits(plate, one[1], passing) and self._entered(one[1]) <= self._entered(plain)
            )
            self._shapes[key] = next(((f"{word} to miss {listed(names)}", piece) for word, piece in sound), None)
        return self._shapes[key]

    def stack(self) -> Stack:
        """Straight links if they can be stacked at all, and otherwise as few as may be that are bent or notched."""
        layout, puzzle = self.layout, self.puzzle
        plain = {piece.name: piece for piece in layout.pieces}
        in_bodies = [clash for clash in self._intrusions(layout.pieces) if clash.pieces[1].link != FRAME]
        if layout.faults or in_bodies:
            return Stack(layout, plain, clashes=[*in_bodies, *self._crowding()])
        hits = {
            (plate, pin): 1 for plate, piece in enumerate(layout.pieces) for pin in members(self._hits(plate, piece))
        }
        meetings = dict.fromkeys(self._meetings, _HARD)
        for attempt in range(_MOST_TRIES):
            order = puzzle.cheapest(hits, meetings)
            plates, pins = puzzle.crossings(order)
            if pins & meetings.keys() or any(hits.get(pair) == _HARD for pair in plates) or attempt == _MOST_TRIES - 1:
                break
            passing = {layer.bit_length() - 1: open_ for layer, open_ in puzzle.passing(order) if layer}
            shapes = [self._shape(plate, passing[plate]) for plate in range(len(passing))]
            if all(shapes):
                stack = self._lowest([shape for shape in shapes if shape], order)
                return replace(stack, clashes=self._intrusions(stack.pieces.values()))
            for plate in (plate for plate, shape in enumerate(shapes) if shape is None):
                own = [pair for pair in sorted(plates & hits.keys()) if pair[0] == plate]
                hits |= dict.fromkeys([pair for pair in own if not self._shape(plate, 1 << pair[1])] or own[:1], _HARD)
        worst = [pair for pair in sorted(plates) if hits.get(pair) == _HARD]
        pairs = [(layout.pieces[plate], layout.pieces[plate].name, self.posts[pin]) for plate, pin in worst]
        met = sorted(pins & meetings.keys())
        pairs += [(self.posts[first].piece, self.posts[first].title, self.posts[second]) for first, second in met]
        pairs = pairs or [
            (layout.pieces[one], layout.pieces[one].name, self.posts[pin]) for one, pin in plates & hits.keys()
        ]
        clashes = [Clash(layout, (piece, post.piece), (name, post.title)) for piece, name, post in pairs]
        return Stack(layout, plain, clashes=clashes, is_best=order.is_best and attempt < _MOST_TRIES - 1)

    def _lowest(self, shapes: list[tuple[str, Piece]], known: Order) -> Stack:
        pieces, carried = [piece for _, piece in shapes], self.puzzle.pins
        hits, clashes = [self._hits(plate, piece) for plate, piece in enumerate(pieces)], [0] * len(pieces)
        for first, second in combinations(range(len(pieces)), 2):
            is_joined = carried[first] & (carried[second] | hits[second]) or carried[second] & hits[first]
            if is_joined or self._meet(pieces[first], pieces[second]):
                clashes[first] |= 1 << second
                clashes[second] |= 1 << first
        order = self.puzzle.lowest(hits, clashes, self._meetings, known)
        layers = {pieces[plate].name: rank for rank, one in enumerate(order.layers, start=1) for plate in members(one)}
        spans = {}
        for rank, post in enumerate(self.posts):
            side = len(order.layers) + 1 if order.front >> rank & 1 else 0
            own = [layers.get(carrier, side) for carrier in post.carriers]
            spans[post] = min(own), max(own)
        if self.layout.parts.frame == "both" or order.front not in (0, self.puzzle.fixed):
            self._lengthen(spans, pieces, layers)
        names = {piece.name: piece for piece in pieces}
        how = {piece.name: word for word, piece in shapes if word}
        return Stack(self.layout, names, {name: layers[name] for name in names}, spans, how, (), order.is_best)

    def _lengthen(self, spans: dict[Post, tuple[int, int]], pieces: list[Piece], layers: Mapping[str, int]) -> None:
        """A pivot is far stiffer if both plates hold it, so each goes through wherever nothing is in its way."""
        count, slots = max(layers.values()), self.layout.blanks[FRAME].slots
        for rank, post in enumerate(self.posts):
            is_pivot = post.piece.link == FRAME and not post.slot and all(one.point not in post.points for one in slots)
            is_met = any(rank in pair for pair in self._meetings)
            if is_pivot and not (is_met or any(self._hits(plate, one, 1 << rank) for plate, one in enumerate(pieces))):
                spans[post] = 0, count + 1
