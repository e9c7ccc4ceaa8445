"""Each slide as a slot in one link, with a block or a pin that runs in it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry

from psalm.spec.curves import Points
from psalm.spec.parts import Parts
from psalm.stacking.guides import roles, swept_box
from psalm.stacking.pieces import QUARTER, Piece, hull, meet
from psalm.stacking.sweep import Sweep
from psalm.topology.linkage import Slide

Disc = tuple[complex, float]
"""A hole's centre and its diameter."""

BLOCK_LENGTH = 1.5
"""In widths."""


@dataclass(frozen=True, eq=False)
class Slot:
    """A block with this `centre` and `axis` in its `link` runs from `start` to `stop` of the `guide`.

    A pin in a slot has no block and no `dowel`, and is `width` across. A block may have a `shift` from its `point`.
    """

    link: str
    point: str
    centre: complex
    axis: complex
    guide: str
    start: complex
    stop: complex
    direction: complex
    width: float
    dowel: float | None
    shift: complex = 0j
    name: str = ""  # of its block

    @cached_property
    def block(self) -> Piece:
        """In the guide's layer."""
        if self.dowel is None:
            return Piece(self.point, self.link, hull(self.centre), self.width / 2)
        corners = swept_box(self.centre, self.centre, self.axis, BLOCK_LENGTH * self.width / 2, self.width / 2)
        return Piece(self.name, self.link, hull(corners), 0.0)

    @property
    def dowels(self) -> list[Disc]:
        """The two that fix the block to its link."""
        return [(self.centre + way * self.axis * self.width / 2, self.dowel) for way in (-1, 1) if self.dowel]

    @property
    def reach(self) -> Points:
        """What the guide must go round."""
        if self.dowel is None:
            spare = self.direction * self.width / 2
            return np.array([self.start - spare, self.stop + spare])
        return swept_box(self.start, self.stop, self.direction, BLOCK_LENGTH * self.width / 2, self.width / 2)

    def opening(self, play: float = 0.0, spare: float = 0.0) -> BaseGeometry:
        """It is wider by the `play`. A block's is longer by `spare` at each end, and a pin's by half of that pin."""
        if self.dowel is None:
            return hull(self.reach).buffer((self.width + play) / 2, quad_segs=QUARTER)
        overhang = BLOCK_LENGTH * self.width / 2 + spare
        return hull(swept_box(self.start, self.stop, self.direction, overhang, (self.width + play) / 2))

    def shifted(self, shift: complex) -> "Slot":
        """Along by the real part, and across by the imaginary. A slide has only a direction, so it works the same."""
        moves = shift * self.direction
        return replace(
            self, centre=self.centre + shift * self.axis, start=self.start + moves, stop=self.stop + moves, shift=shift
        )


def slots_of(
    sweep: Sweep, parts: Parts, holes: Mapping[str, Mapping[str, Disc]], bearings: Collection[str]
) -> tuple[list[Slot], list[str]]:
    """Each is moved clear of the `holes` and of the others. Returns also what is wrong with any that cannot be."""
    linkage, slots, faults = sweep.design.linkage, list[Slot](), []
    rods = {cylinder.slide for cylinder in linkage.cylinders}
    wanted = [_slot(sweep, parts, slide, bearings) for slide in linkage.slides if slide not in rods]
    wanted = [replace(slot, name=_block_name(slot, wanted, linkage.links)) for slot in wanted]
    # A pin cannot be moved, and a block that is all of its link should not be.
    for slot in sorted(wanted, key=lambda one: (one.dowel is not None, any(one.link == two.guide for two in wanted))):
        tries = (slot.shifted(shift) for shift in _shifts(slot))
        found = next((one for one in tries if not any(_faults(one, slots, sweep, parts, holes))), None)
        faults += [] if found else list(_faults(slot, slots, sweep, parts, holes))
        slots.append(found or slot)
    return slots, faults


def _slot(sweep: Sweep, parts: Parts, slide: Slide, bearings: Collection[str]) -> Slot:
    linkage = sweep.design.linkage
    own = {link: np.array(list(sweep.own[link].values())) for link in (slide.link, slide.guide)}
    link, point, guide = roles(linkage, slide, own, bearings)
    axis, direction = (complex(sweep.poses[slide.link][1, 0] / sweep.poses[one][1, 0]) for one in (link, guide))
    run = sweep.seen(guide, sweep.paths[point])
    along = (run / direction).real
    start, stop = complex(run[along.argmin()]), complex(run[along.argmax()])
    centre = complex(sweep.seen(link, sweep.paths[point])[0])
    if link in bearings:
        pin = next((name for name in linkage.links[link] if name in linkage.pins), point)
        return Slot(link, pin, centre, axis, guide, start, stop, direction, parts.pin_of(pin), None)
    return Slot(link, point, centre, axis, guide, start, stop, direction, parts.width_of(link), dowel_of(parts, link))


def _block_name(slot: Slot, slots: list[Slot], links: Collection[str]) -> str:
    name = f"{slot.link} block"
    is_taken = name in links or sum(one.link == slot.link for one in slots) > 1
    return f"{name} in {slot.guide}" if is_taken else name


def dowel_of(parts: Parts, link: str) -> float:
    """The diameter of those that fix a block to this link."""
    return min(parts.pin / 2, parts.width_of(link) / 5)


def _shifts(slot: Slot) -> list[complex]:
    if slot.dowel is None:
        return [0j]
    step = slot.width / 2 * max(1, round(abs(slot.stop - slot.start) / slot.width / 10))
    shifts = [complex(along * step, across * slot.width) for along in range(-30, 31) for across in range(-4, 5)]
    return sorted(shifts, key=lambda shift: abs(shift.real) + 5 * abs(shift.imag))


def _faults(
    slot: Slot, others: list[Slot], sweep: Sweep, parts: Parts, holes: Mapping[str, Mapping[str, Disc]]
) -> Iterator[str]:
    wall, opening = 0.999 * parts.wall, slot.opening(spare=parts.clearance_used)

    def holes_of(link: str) -> Iterator[tuple[str, Disc]]:
        yield from ((f"its hole {name}", disc) for name, disc in holes.get(link, {}).items())
        yield from (("a dowel", disc) for one in others if one.link == link for disc in one.dowels)

    for name, (centre, diameter) in holes_of(slot.guide):
        if opening.distance(hull(centre)) < diameter / 2 + wall:
            yield f"the slot in {slot.guide} cuts into {name}"
    for centre, diameter in slot.dowels:
        # A dowel is half as thick as a pin, and so is the wall beside it.
        for name, (other, size) in holes_of(slot.link):
            if abs(centre - other) < (diameter + size + wall) / 2:
                yield f"a dowel of the block on {slot.link} runs into {name}"
        for one in (one for one in others if one.guide == slot.link):
            if one.opening(spare=parts.clearance_used).distance(hull(centre)) < diameter / 2 + wall:
                yield f"a dowel of the block on {slot.link} runs into its slot"
    for one in (one for one in others if one.guide == slot.guide):
        if one.opening(spare=parts.clearance_used).distance(opening) < wall:
            if not _can_join(slot, one):
                yield f"two slots in {slot.guide} run into each other"
            elif meet(slot.block, one.block, sweep, parts.clearance_used):
                yield f"{slot.point} and {one.point} cannot share a slot in {slot.guide}"


def _can_join(first: Slot, second: Slot) -> bool:
    """Slots on one line make one. A block can also cross a slot that is no wider, and nearly square to its own."""
    turn, offset = abs((second.direction / first.direction).imag), ((second.start - first.start) / first.direction).imag
    if abs(first.width - second.width) > 1e-9 * first.width:
        return False
    return (turn < 1e-9 and abs(offset) < 1e-6 * first.width) or (turn > 0.95 and bool(first.dowel and second.dowel))
