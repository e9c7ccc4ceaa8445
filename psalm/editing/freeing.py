"""Mark dimensions free for synthesis, or fix them again."""

import math
from collections.abc import Sequence
from typing import Any

from psalm.editing.conversion import convert
from psalm.editing.draft import Draft
from psalm.editing.in_sketch import coordinate_places
from psalm.editing.numbers import rounded, slot_at
from psalm.editing.reading import Reading, Refusal
from psalm.spec.constraints import Region
from psalm.spec.dimensions import NEVER_NEGATIVE
from psalm.spec.document import Place
from psalm.spec.loops import FRAME

SHARE = 0.3
"""How far a freed length may change, as a share of itself. A coordinate has that of the linkage's size."""


def _bounded(draft: Draft, place: Place, low: float, high: float) -> Draft:
    written = draft.data(*place)
    if not isinstance(written, dict):
        return draft.put(place, {"value": written, "min": low, "max": high})
    return draft.put((*place, "min"), low).put((*place, "max"), high)


def _value(reading: Reading, place: Place) -> float | None:
    slot = slot_at(reading, place)
    return slot.written.value if slot else reading.number(reading.filled.data(*place), "either")


def set_free(reading: Reading, places: Sequence[Place], is_free: bool) -> Draft:
    """A place that names a parameter passes this on to that."""
    draft = reading.filled
    for given in places:
        dimensions = reading.dimensions
        slot = slot_at(reading, given) or next(
            (one for one in (dimensions.slots if dimensions else ()) if one.place == given), None
        )
        place, value = (slot.place, slot.written.value) if slot else (given, _value(reading, given))
        if slot and slot.formula:
            raise Refusal(f"{slot.name} is the formula '{slot.formula.text}'. Free its parameters instead.")
        if place[0] == "sketch" and isinstance(place[-1], str):
            raise Refusal(f"{place[2]} is free within its region. Select the region and delete it to fix {place[2]}.")
        if value is None:
            raise Refusal("this has no value. Type one first.")
        written: Any = draft.data(*place)
        if is_free and not (slot and slot.written.free):
            size = reading.sketched.size if reading.form == "sketch" else reading.design.scale if reading.design else 1
            is_own_scale = slot and (slot.kind != "length" or (dimensions and dimensions.is_arc_length(slot))) and value
            room = SHARE * (180 if slot and slot.kind == "angle" else abs(value) if is_own_scale else size)
            low = max(value - room, 0) if place[-1] in NEVER_NEGATIVE else value - room
            draft = _bounded(draft, place, rounded(low, room, 2), rounded(value + room, room, 2))
        elif not is_free and isinstance(written, dict):
            rest = written.keys() - {"min", "max", "value"}
            draft = (
                draft.remove((*place, "min")).remove((*place, "max")) if rest else draft.put(place, written["value"])
            )
    return draft


def free_all(reading: Reading) -> Draft:
    """All but the input's pivot."""
    if reading.design is None:
        raise Refusal("finish the linkage first.")
    if reading.form == "loops":
        if reading.faults:
            raise Refusal(f"mend this first: {reading.faults[0].cause}.")
        return reading.filled.with_text(convert(reading.design.spec, free=SHARE).text)
    pivot = reading.design.linkage.input_pivot
    places = [
        place
        for joint in reading.sketched.points
        for place in coordinate_places(reading.draft, joint)
        if joint != pivot and not slot_at(reading, place)
    ]
    return set_free(reading, places, True)


def free_within(
    reading: Reading, pivots: Sequence[str], region: Region, only_free: bool = False
) -> tuple[Draft, tuple[str, ...]]:
    """Give each pivot bounds that take in a region, and its present place. Also returns notes of any that cannot be."""
    draft, notes = reading.filled, []
    for pivot in pivots:
        places = coordinate_places(draft, pivot) if reading.form == "sketch" else [(FRAME, pivot, 0), (FRAME, pivot, 1)]
        for place, along in zip(places, zip(*region.corners, strict=True), strict=True):
            slot, value = slot_at(reading, place), _value(reading, place)
            if value is None or isinstance(place[-1], str) or (slot and (slot.formula or slot.place != place)):
                notes.append(f"{pivot} is not written as two plain coordinates, so mark it free yourself")
            elif not only_free or (slot and slot.written.free):
                low, high = min(value, min(along) - region.radius), max(value, max(along) + region.radius)
                draft = _bounded(draft, place, math.floor(low * 1e6) / 1e6, math.ceil(high * 1e6) / 1e6)
    return draft, tuple(dict.fromkeys(notes))
