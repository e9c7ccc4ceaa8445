"""Every dimension of a design, and where its points lie, as rows for a table."""

from typing import NamedTuple

import numpy as np

from psalm.kinematics.design import Design
from psalm.spec.dimensions import Slot, is_made
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec


class Dimension(NamedTuple):
    link: str
    name: str
    value: float
    tolerance: float | None
    unit: str


def dimension_rows(design: Design) -> list[Dimension]:
    spec, rows = design.spec, []
    for place, index in sorted(spec.dimensions.index.items(), key=lambda item: spec.document.order(item[0])):
        slot = spec.dimensions.slots[index]
        if place[0] == "synthesis" and np.isnan(design.values[index]):
            continue
        link = spec.document.find(place[:-1]).child("link")
        owner = FRAME if place[0] == "frame" else str(link.content) if link and is_made(place) else ""
        rows.append(_row(spec, slot, owner, spec.dimensions.names[place], float(design.values[index])))
    for slot, value in zip(spec.dimensions.slots, design.values.tolist(), strict=True):
        if slot.readers and not spec.dimensions.uses(slot) and not np.isnan(value):
            rows.append(_row(spec, slot, "", slot.name, value)._replace(tolerance=None))
    return rows


def _row(spec: Spec, slot: Slot, link: str, name: str, value: float) -> Dimension:
    (factor, unit), tolerance = spec.shown(slot.unit(spec.units or "units")), slot.written.tol
    return Dimension(link, name, value * factor, tolerance and tolerance * factor, unit.replace("°", "deg"))
