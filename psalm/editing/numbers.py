"""Write a number where a dimension stands, and keep its unit, bounds, tolerance and formula."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from psalm.editing.draft import Draft, numeral
from psalm.editing.reading import Reading
from psalm.spec.dimensions import Slot
from psalm.spec.document import Place
from psalm.spec.fields import NUMBER_PATTERN


class Allowed(NamedTuple):
    """The nearest value that a place can take. If that is not the one wanted, `why` says what holds it."""

    value: float
    why: str = ""


def slot_at(reading: Reading, place: Place) -> Slot | None:
    dimensions = reading.dimensions
    return dimensions.slots[dimensions.index[place]] if dimensions and place in dimensions.index else None


def allowed(reading: Reading, place: Place, value: float) -> Allowed:
    slot, dimensions = slot_at(reading, place), reading.dimensions
    if slot is None or dimensions is None:
        return Allowed(value)
    name, written = dimensions.names[place], slot.written
    own = float(dimensions.typical()[dimensions.index[place]]) if written.value is None else written.value
    if slot.kind == "angle":
        value = own + math.remainder(value - own, 360)
    if math.isclose(value, own, rel_tol=1e-9, abs_tol=1e-9):
        return Allowed(own)
    if slot.formula:
        return Allowed(own, f"{name} is kept, since it is the formula '{slot.formula.text}'. Change its parameters")
    if slot.place != place and (len(dimensions.uses(slot)) > 1 or slot.readers):
        return Allowed(own, f"{name} is kept, since it is the shared parameter '{slot.name}'. Change that instead")
    if written.min is None or written.max is None:
        return Allowed(value)
    if slot.wraps:
        return Allowed(written.min + (value - written.min) % 360)
    if written.min <= value <= written.max:
        return Allowed(value)
    why = f"{name} is held within its bounds, {written.min:g} to {written.max:g}. Widen them to go further"
    return Allowed(min(max(value, written.min), written.max), why)


def with_numbers(reading: Reading, numbers: Mapping[Place, float], draft: Draft | None = None) -> Draft:
    """The values must be allowed. A place that names a parameter passes its value on to that."""
    draft, changes = draft or reading.filled, dict[Place, Any]()
    for given, value in numbers.items():
        slot = slot_at(reading, given)
        place = slot.place if slot else given
        place = (*place, "value") if isinstance(draft.data(*place), dict) else place
        changes[place] = _in_its_unit(reading, draft.data(*place), value)
    return draft.put_all(changes) if changes else draft


def _in_its_unit(reading: Reading, old: object, value: float) -> str | float:
    match = re.fullmatch(NUMBER_PATTERN, old.replace("\u2212", "-")) if isinstance(old, str) else None
    factor = match and match[2] and reading.number(f"1 {match[2]}", "either")
    if not (match and factor):
        return value
    # Enough figures for the number to come back as it was meant, to the figures that it has.
    figures = len(numeral(abs(value)).replace(".", "").lstrip("0")) + 4
    return numeral(float(f"{value / factor:.{figures}g}")) + match.string[match.end(1) :]


def rounded(value: float, scale: float, figures: int) -> float:
    return round(value, figures - 1 - math.floor(math.log10(scale))) + 0.0
