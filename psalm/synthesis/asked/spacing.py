"""What `buildable` asks, as terms that steer the optimizer towards straight links that stack.

A link may sweep over a pin as long as some order keeps that pin out of its layer. So each link and pin, and each two
pins, have a constraint that counts only in the orders where they cross. The verifier judges the real parts.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, in_order
from psalm.algebra.vectors import Vector
from psalm.measures import outlines, regions
from psalm.measures.model import Model
from psalm.spec.loops import FRAME
from psalm.spec.parts import Parts
from psalm.stacking.layout import pin_groups, room_between
from psalm.stacking.orders import Order, Pair, Puzzle
from psalm.stacking.slots import dowel_of
from psalm.synthesis.asked.constraints import BUILDABLE, Constraint

_NEAR, _SHALLOW, _DEEP = 1, 8, 32
"""What it costs an order to hold a pin clear that nearly hits, that cuts into a link's edge, or that crosses it."""
_MOST_VISITS = 300


class _Pin(NamedTuple):
    point: str
    diameter: float
    radius: float  # of its spacers
    links: frozenset[str]  # those in which it is fixed
    carriers: frozenset[str]


class Nearest(NamedTuple):
    """The crossings of an order, and whether the design `stacks` in it already."""

    crossings: frozenset[int]
    stacks: bool


class Spacing:
    """Its crossings are numbered: first the `hits` of a plate and a pin, and then the `meetings` of two pins."""

    def __init__(self, model: Model, parts: Parts, length: float) -> None:
        self.model, self.parts, self.length = model, parts, length
        spec, linkage = model.spec, model.linkage
        self.struts = {name: strut.between for name, _, strut in spec.loads.struts}
        bearings = spec.sketch.bearings if spec.sketch else ()
        self.plates = [*(link for link in linkage.moving_links if link not in bearings), *self.struts]
        self.pins = list(self._pins())
        *carried, fixed = (
            sum(1 << rank for rank, pin in enumerate(self.pins) if name in pin.carriers)
            for name in (*self.plates, FRAME)
        )
        self.puzzle = Puzzle(tuple(carried), fixed, parts.frame)
        pairs = ((plate, pin) for plate in range(len(self.plates)) for pin in range(len(self.pins)))
        self.hits = [(plate, pin) for plate, pin in pairs if not carried[plate] >> pin & 1]
        self.meetings = list(combinations(range(len(self.pins)), 2))
        self._nearest: dict[tuple[int, ...], Nearest] = {}
        self._crossed: dict[Order, frozenset[int]] = {}

    def _pins(self) -> Iterator[_Pin]:
        model, parts, linkage = self.model, self.parts, self.model.linkage
        bearings = model.spec.sketch.bearings if model.spec.sketch else ()

        def coincide(link: str, first: str, second: str) -> bool:
            apart = model.local[link][first] - model.local[link][second]
            return model.local[link][first] == model.local[link][second] or apart == (0, 0)

        for names, links in pin_groups(model.spec, linkage, coincide):
            slotted = [
                one
                for slide in linkage.slides
                if set(links) & set(bearings) & {slide.link, slide.guide}
                for one in (slide.link, slide.guide)
            ]
            sprung = [name for name, ends in self.struts.items() if set(ends) & set(names)]
            sized = parts.sized_as(names)
            radius = parts.spacer_of(sized, links) / 2
            yield _Pin(names[0], parts.pin_of(sized), radius, frozenset(links), frozenset([*links, *slotted, *sprung]))
        rods = {cylinder.slide for cylinder in linkage.cylinders}
        for slide in (one for one in linkage.slides if one not in rods and not {one.link, one.guide} & set(bearings)):
            radius = parts.width_of(slide.link) / 2 + dowel_of(parts, slide.link)
            yield _Pin(slide.origin, 0.0, radius, frozenset([slide.link]), frozenset([slide.link, slide.guide]))

    def room(self) -> Iterator[Constraint]:
        """The holes of one link need room in any order."""
        for first, second in combinations((pin for pin in self.pins if pin.diameter), 2):
            if first.links & second.links - {FRAME}:
                level = room_between(self.parts, first.diameter, second.diameter) - self._apart(
                    self.model, first, second
                )
                if isinstance(level, Term):
                    yield Constraint(BUILDABLE, [level * (1 / self.length)])

    def _apart(self, model: Model, first: _Pin, second: _Pin) -> Real:
        for link in sorted(first.links & second.links):
            if {first.point, second.point} <= (own := model.local[link]).keys():
                return abs(own[first.point] - own[second.point])
        return abs(model.point(first.point) - model.point(second.point))

    @cached_property
    def levels(self) -> dict[str | None, list[Real]]:
        """In each motion, that of each crossing, which is above 0 where the two would hit."""
        return {motion: self._levels(motion) for motion in (None, *self.model.spec.motions)}

    def _levels(self, motion: str | None) -> list[Real]:
        model, parts, clearance = self.model.during(motion), self.parts, self.parts.clearance_used
        shapes = [
            outlines.Shape([list(map(model.point, self.struts[name]))], parts.width_of(name) / 2, None)
            if name in self.struts
            else outlines.shape_of(model, name)
            for name in self.plates
        ]
        gaps = [
            _gap(model.point(self.pins[pin].point), shapes[plate]) - (self.pins[pin].radius + clearance)
            for plate, pin in self.hits
        ]
        for first, second in ((self.pins[one] for one in pair) for pair in self.meetings):
            is_rigid = bool(first.links & second.links)
            reach = first.radius + second.radius + clearance * (not is_rigid)
            is_judged = not is_rigid or (first.diameter and second.diameter)  # a block can be moved
            gaps.append(self._apart(model, first, second) - reach if is_judged else self.length)
        return [gap * (-1 / self.length) for gap in gaps]

    @cached_property
    def _weights(self) -> list[int]:
        """A hit that no free dimension moves is the last to be chosen."""
        is_free: dict[object, bool] = {}
        for term in in_order(self.levels[None]):
            is_free[term] = term.operation == "slot" or any(map(is_free.get, term.operands))
        return [1 if is_free.get(level) else _DEEP for level in self.levels[None]]

    def nearest(self, levels: list[float], is_rough: bool) -> Nearest:
        """The order that a design with these levels is nearest to. Near misses do not count if it `is_rough`."""
        margin = self.parts.width / 3 / self.length
        costs = tuple(
            0
            if one < -margin
            else _NEAR * (not is_rough)
            if one <= 0
            else weight * (_SHALLOW if one < margin else _DEEP)
            for one, weight in zip(levels, self._weights, strict=True)
        )
        if costs not in self._nearest:
            hits, meetings = _priced(self.hits, costs), _priced(self.meetings, costs[len(self.hits) :])
            crossings = self._crossings(self.puzzle.cheapest(hits, meetings, _MOST_VISITS))
            self._nearest[costs] = Nearest(crossings, all(costs[rank] <= _NEAR for rank in crossings))
        return self._nearest[costs]

    def _crossings(self, order: Order) -> frozenset[int]:
        if order not in self._crossed:
            plates, pins = self.puzzle.crossings(order)
            crossed = [*(pair in plates for pair in self.hits), *(pair in pins for pair in self.meetings)]
            self._crossed[order] = frozenset(rank for rank, is_crossed in enumerate(crossed) if is_crossed)
        return self._crossed[order]


def _gap(point: Vector, shape: outlines.Shape) -> Real:
    gaps = [regions.distance_to_hull(point, plate) - shape.half_width for plate in shape.plates]
    if solid := shape.outline:
        gaps += [regions.signed_distance(*solid.axes.inward(point), one.corners, one.radius) for one in solid.pieces]
    return regions.least(gaps)


def _priced(pairs: list[Pair], costs: tuple[int, ...]) -> dict[Pair, int]:
    return {pair: cost for pair, cost in zip(pairs, costs, strict=False) if cost}
