"""The order of a stack, as a puzzle with no geometry in it. Sets of plates and of pins are the bits of a number.

A stack is built from the back. A pin is **open** while it has a plate on each side of the top, and the next plate must
then carry it or miss it. So all that matters of the plates below is which they are.
"""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import chain, combinations, islice
from typing import NamedTuple

_MOST_SIDES = 64
_MOST_VISITS = 20_000
_ALL_TRIED = 11
_MOST_STACKS, _MOST_LAYERS = 200, 100
"""With more plates than are all tried, the part-built stacks that are kept and the next layers tried on each."""

Pair = tuple[int, int]


@lru_cache(maxsize=4096)
def members(bits: int) -> tuple[int, ...]:
    return tuple(rank for rank in range(bits.bit_length()) if bits >> rank & 1)


class Order(NamedTuple):
    """`layers` are sets of plates, from the back. `front` are the frame's pins that go to a plate in front.

    It `is_best` unless there were too many to try them all.
    """

    layers: tuple[int, ...]
    front: int
    is_best: bool


@dataclass(frozen=True)
class Puzzle:
    """`pins` has, for each plate, the pins that it carries. `fixed` are the frame's, whose first stays behind."""

    pins: tuple[int, ...]
    fixed: int
    frame: str

    @cached_property
    def everything(self) -> int:
        return (1 << len(self.pins)) - 1

    @cached_property
    def _fronts(self) -> list[int]:
        """The ways to share the frame's pins between two plates, less mirror images. The first has none in front."""
        if self.frame in ("behind", "front"):
            return [self.fixed * (self.frame == "front")]
        others = [1 << pin for pin in members(self.fixed)[1:]]
        sets = chain.from_iterable(combinations(others, count) for count in range(len(others) + 1))
        return [sum(one) for one in islice(sets, _MOST_SIDES + 1)]

    @cached_property
    def _opens(self) -> dict[Pair, int]:
        return {}

    def open(self, below: int, front: int) -> int:
        if (below, front) not in self._opens:
            sides = [front, self.fixed & ~front]
            for plate, pins in enumerate(self.pins):
                sides[below >> plate & 1] |= pins
            self._opens[below, front] = sides[0] & sides[1]
        return self._opens[below, front]

    def passing(self, order: Order) -> Iterator[tuple[int, int]]:
        """Each layer, with the pins that come to it from below."""
        below = 0
        for layer in order.layers:
            yield layer, self.open(below, order.front)
            below |= layer
        yield 0, self.open(below, order.front)

    def crossings(self, order: Order) -> tuple[set[Pair], set[Pair]]:
        """Each plate with each pin that passes it by, and each two pins that cross one gap between layers."""
        passing = list(self.passing(order))
        plates = {
            (plate, pin)
            for layer, pins in passing
            for plate in members(layer)
            for pin in members(pins & ~self.pins[plate])
        }
        return plates, {pair for _, pins in passing for pair in combinations(members(pins), 2)}

    def cheapest(self, hits: Mapping[Pair, int], meetings: Mapping[Pair, int], most: int = _MOST_VISITS) -> Order:
        """A plate to a layer, at the least cost. A plate `hits` pins, and pins have `meetings` with each other.

        After the `most` part-built stacks, it goes on from the cheapest without looking back.
        """
        costs = [
            [(1 << pin, cost) for (one, pin), cost in hits.items() if one == plate] for plate in range(len(self.pins))
        ]
        hit = [sum(pin for pin, _ in own) for own in costs]
        pairs = [(1 << first | 1 << second, cost) for (first, second), cost in meetings.items()]

        @cache
        def hitting(plate: int, pins: int) -> int:
            return sum(cost for pin, cost in costs[plate] if pin & pins)

        def opening(before: int, after: int) -> int:
            return sum(cost for pair, cost in pairs if after & pair == pair and before & pair != pair)

        # Of stacks that cost the same, the highest is tried first.
        waiting: list[tuple[int, int, int, int, tuple[int, ...]]]
        waiting = sorted((opening(0, self.open(0, front)), 0, front, 0, ()) for front in self._fronts)
        seen: set[Pair] = set()
        while True:
            cost, depth, front, below, layers = heapq.heappop(waiting)
            if below == self.everything:
                return Order(layers, front, len(seen) <= most and len(self._fronts) <= _MOST_SIDES)
            if (front, below) in seen and len(seen) <= most:
                continue
            seen.add((front, below))
            if len(seen) > most:
                waiting.clear()
            pins = self.open(below, front)
            for plate in members(self.everything & ~below):
                above = below | 1 << plate
                more = hitting(plate, pins & hit[plate])
                more += opening(pins, self.open(above, front)) if pairs else 0
                heapq.heappush(waiting, (cost + more, depth - 1, front, above, (*layers, 1 << plate)))

    def lowest(self, hits: Sequence[int], clashes: Sequence[int], meetings: Sequence[Pair], known: Order) -> Order:
        """The fewest layers, then one frame plate, then the shortest pins. One order that works is `known`.

        By plate, `hits` are the pins that cannot pass it, and `clashes` the plates that cannot lie beside it.
        """
        pairs, is_large = [1 << first | 1 << second for first, second in meetings], len(self.pins) > _ALL_TRIED
        most = _MOST_LAYERS if is_large else 1 << _ALL_TRIED
        is_best, seen = len(self._fronts) <= _MOST_SIDES, set[Pair]()

        def fits(below: int, front: int) -> bool:
            pins = self.open(below, front)
            return not any(pins & pair == pair for pair in pairs)

        @cache
        def layers_of(free: int) -> list[int]:
            """Each set of these plates that can lie side by side, the fuller ones first, and last the empty one."""
            if not free:
                return [0]
            plate = free & -free
            found = [plate | rest for rest in layers_of(free & ~plate & ~clashes[plate.bit_length() - 1])]
            found += layers_of(free & ~plate) if len(found) < most else []
            return found[:most]

        stacks: dict[Pair, tuple[int, tuple[int, ...]]] = {(one, 0): (0, ()) for one in self._fronts if fits(0, one)}
        while stacks:
            if done := [
                (bool(front), *one, front) for (front, below), one in stacks.items() if below == self.everything
            ]:
                return Order(*min(done)[2:], is_best)
            seen |= stacks.keys()
            kept = sorted(stacks, key=lambda key: (-key[1].bit_count(), stacks[key][0]))[
                : _MOST_STACKS if is_large else None
            ]
            higher: dict[Pair, tuple[int, tuple[int, ...]]] = {}
            for front, below in kept:
                pins, (length, layers) = self.open(below, front), stacks[front, below]
                free = sum(1 << plate for plate in members(self.everything & ~below) if not hits[plate] & pins)
                tried = layers_of(free)
                is_best &= not is_large or (len(tried) < _MOST_LAYERS and len(kept) == len(stacks))
                for layer in tried:
                    key, stack = (front, below | layer), (length + pins.bit_count(), (*layers, layer))
                    if key not in seen and (stack < higher[key] if key in higher else fits(key[1], front)):
                        higher[key] = stack
            stacks = higher
        return known._replace(is_best=False)
