"""The bill of materials: what is to be cut from sheet, cut to length and bought."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from psalm.errors import listed
from psalm.output.text import number
from psalm.parts.assembled import length
from psalm.parts.kit import Kit, Plate, Rod, Strut
from psalm.parts.packing import lying_size
from psalm.parts.sheets import Sheet


class Item(NamedTuple):
    """A row of the bill. Sizes are finished, and a plate's length and width are those of the least box round it."""

    kind: str
    name: str
    quantity: int = 1
    length: float | None = None
    width: float | None = None
    thickness: float | None = None
    diameter: float | None = None
    bore: float | None = None
    layers: str = ""
    note: str = ""
    sheet: str = ""
    mesh: str = ""


def bill_of(kit: Kit, sheets: list[Sheet], meshes: Mapping[str, str]) -> list[Item]:
    alike: dict[str, list[Plate]] = {}
    for plate in sorted(kit.plates, key=lambda plate: (plate.kind == "spacer", plate.layer)):
        alike.setdefault(plate.name, []).append(plate)
    items = []
    for name, plates in alike.items():
        on = [sheet.name for sheet in sheets if any(blank.plate.name == name for blank in sheet.blanks)]
        items.append(_plates(plates)._replace(sheet=", ".join(on), mesh=meshes[name]))
    items += [rod._replace(quantity=count) for rod, count in Counter(map(_rod, kit.rods)).items()]
    fixings = [hole for plate in kit.plates for hole in plate.holes if hole.fit == "fixing"]
    if fixings and not any(rod.kind == "bolt" for rod in kit.rods):
        note = "bought: as long as what the frame is fixed to needs"
        items.append(Item("bolt", "fixing", len(fixings), diameter=kit.parts.pin, note=note))
    washers = Counter((length(one), one.outer, one.inner) for one in kit.washers)
    items += [
        Item("washer", "washer", count, thickness=thickness, diameter=outer, bore=inner, note="bought")
        for (thickness, outer, inner), count in sorted(washers.items())
    ]
    items += map(_strut, kit.struts)
    return [Item._make(float(f"{cell:.6g}") if isinstance(cell, float) else cell for cell in item) for item in items]


def _plates(plates: list[Plate]) -> Item:
    plate, layers = plates[0], ", ".join(map(str, sorted({one.layer for one in plates})))
    item = Item(plate.kind, plate.name, len(plates), thickness=plate.thickness, layers=layers)
    if plate.kind == "spacer":
        left, _, right, _ = plate.shape.bounds
        return item._replace(diameter=right - left, bore=plate.holes[0].diameter)
    size = lying_size(plate.shape)
    return item._replace(length=float(f"{size.real:.4g}"), width=float(f"{size.imag:.4g}"))


def _rod(rod: Rod) -> Item:
    notes = [f"fast in {listed(rod.held_by)}"] if rod.held_by else []
    if rod.kind == "bolt":
        notes = ["bought: the length is what it grips, so add for its nut"]
    if rod.flat:
        notes.append(f"with a flat, {number(rod.flat + rod.diameter / 2)} across")
    name = rod.name if rod.points else rod.kind
    layers = " to ".join(map(str, dict.fromkeys(rod.layers)))
    return Item(rod.kind, name, length=length(rod), diameter=rod.diameter, layers=layers, note="; ".join(notes))


def _strut(strut: Strut) -> Item:
    least, most = (number(one, digits=5) for one in strut.lengths)
    note = f"bought: from {least} to {most} between its eyes at {listed(strut.ends)}, and no larger than this"
    item = Item(strut.kind, strut.name, strut.count, width=strut.width, layers=str(strut.layer), note=note)
    return item._replace(thickness=(strut.heights[1] - strut.heights[0]) / strut.count)
