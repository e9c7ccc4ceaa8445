"""What can be picked and typed in a draft, and what its linkage still lacks."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from psalm.editing.asking import GOALS, Asked, asked_in
from psalm.editing.figure import Figure
from psalm.editing.in_sketch import coordinate_places
from psalm.editing.numbers import slot_at
from psalm.editing.reading import Reading
from psalm.editor.picture import fault_data
from psalm.errors import listed
from psalm.spec.dimensions import Slot
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.reader import units_of
from psalm.topology.linkage import Motor
from psalm.topology.survey import placed_arcs

Data = dict[str, Any]

_LOOSE = "degrees of freedom"
_MOST_SIDES = 4
"""A link of more joints than this lists only the lengths from its first."""


def outline_of(reading: Reading) -> Data:
    draft, spec, figure = reading.draft, reading.spec, reading.named
    missing, asked, lines = list(_missing(reading)), asked_in(reading), _lines(reading)
    faults = [one for one in reading.faults if not (missing and _is_told(one.keys))]
    driver = reading.design.linkage.driver if reading.design else None
    limits = ("four_bar" if reading.form == "four_bar" else "synthesis", "constraints")
    return {
        "form": reading.form,
        "units": units_of(draft.document),
        "isSample": reading.is_sample,
        "isAssessed": bool(reading.design and spec and _is_studied(reading)),
        "hasMeasures": bool(spec and spec.formulas),
        "missing": missing,
        "faults": [fault_data(one, draft.document.name) for one in faults],
        "motions": list(spec.motions) if spec else [],
        "driven": {"link": driver.link, "pin": driver.pin if isinstance(driver, Motor) else None} if driver else None,
        "joints": [
            {
                "name": name,
                "links": figure.carriers(name),
                "room": _room(reading, name),
                "line": lines.get(name),
            }
            for name in figure.points
        ],
        "links": [{"name": name, "joints": own, "line": lines.get(name)} for name, own in figure.links.items()],
        "slides": [{"joint": rail.origin, "link": rail.link, "guide": rail.guide} for rail in reading.sketched.rails],
        "asked": [_asked_data(reading, one) for one in asked],
        "fields": [*_linkage_fields(reading), *_other_fields(reading), *_asked_fields(reading)],
        "free": len(reading.dimensions.free) if reading.dimensions else 0,
        "asks": reading.form == "four_bar" or bool(draft.entries("synthesis").keys() - {"constraints"}),
        "limits": limits,
        "switches": [key for key in ("full_rotation", "buildable") if str(draft.data(*limits, key)).lower() == "true"],
        "hasParts": bool(draft.data("parts")),
        "search": {
            "links": reading.number(draft.data("search", "links"), "number"),
            "slides": str(draft.data("search", "slides")).lower() != "false",
        },
    }


def _is_told(keys: Place) -> bool:
    """Whether the list of what is missing says the same as a fault at this place."""
    return keys in ((), ("sketch", "input"), ("sketch", "links"), ("synthesis",)) or (
        keys[:2] == ("sketch", "joints") and len(keys) == 3
    )


def _is_studied(reading: Reading) -> bool:
    assert reading.spec
    sections = {"synthesis", "measures", "clearances", "masses", "loads", "friction", "balance", "bodies"}
    return bool(sections & reading.spec.model_fields_set) or any(
        one.written.tol for one in reading.spec.dimensions.slots
    )


def _missing(reading: Reading) -> Iterator[Data]:
    """Each with the tool or the edit that supplies it."""
    draft, figure = reading.draft, reading.sketched
    if draft.data("synthesis") and not draft.entries("synthesis").keys() - {"constraints"}:
        yield {"text": "Nothing is asked for yet: place a target, draw a curve or add a requirement.", "tool": "target"}
    if reading.form in ("none", "four_bar") and reading.spec and not reading.faults:
        yield {"text": "There is no linkage yet.", "label": "Find one", "edit": {"do": "solve"}}
    if reading.design or (reading.form != "sketch" and draft.entries().keys() - {"psalm", "name", "units"}):
        return
    if reading.form == "sketch" and draft.entries("sketch", "joints") and not figure.points:
        return
    moving = [link for link in figure.links if link != FRAME]
    pivots = [pivot for pivot in figure.links.get(FRAME, ()) if figure.is_pin(pivot)]
    if not moving:
        yield {"text": "There are no links yet.", "tool": "link"}
        return
    if not pivots and not any(FRAME in (rail.link, rail.guide) for rail in figure.rails):
        yield {"text": "Nothing is fixed: ground a joint.", "tool": "ground"}
    if stray := [joint for joint in figure.points if not figure.carriers(joint)]:
        yield {"text": f"{listed(stray)} {'are' if stray[1:] else 'is'} on no link.", "tool": "link"}
    elif ends := _loose_ends(reading):
        yield {"text": f"{listed(ends[:4], 'or')} must be grounded, or joined to another link.", "tool": "ground"}
    slides = draft.entries("sketch", "slides").values()
    if not draft.data("sketch", "input") and not any(isinstance(one, dict) and "input" in one for one in slides):
        cranks = [link for link in moving if set(figure.links[link]) & set(pivots)]
        told: Data = {"text": "There is no input: give a link a motor, or add a cylinder.", "tool": "motor"}
        if cranks:
            crank = min(cranks, key=lambda link: Figure({one: figure.points[one] for one in figure.links[link]}).size)
            told |= {"label": f"Drive {crank}", "edit": {"do": "drive", "link": crank}}
        yield told


def _loose_ends(reading: Reading) -> list[str]:
    """The free joints of links that hang by one, if the library finds that the input does not fix everything."""
    figure, driven = reading.sketched, reading.draft.data("sketch", "input")
    if not any(_LOOSE in fault.cause for fault in reading.faults):
        return []
    held = [FRAME, driven, *(link for rail in figure.rails for link in (rail.link, rail.guide))]
    hanging = [own for link, own in figure.links.items() if link not in held and sum(map(figure.is_pin, own)) < 2]
    return [joint for own in hanging for joint in own if not figure.is_pin(joint)]


def _room(reading: Reading, joint: str) -> list[list[float]] | None:
    """Two corners of the box that its coordinates' bounds leave a joint, if either is free."""
    places = (
        coordinate_places(reading.draft, joint) if reading.form == "sketch" else [(FRAME, joint, 0), (FRAME, joint, 1)]
    )
    written = [slot.written if (slot := slot_at(reading, place)) else None for place in places]
    if not any(one and one.free for one in written):
        return None
    own = [
        (one and one.value) or reading.number(reading.draft.data(*place)) or 0.0
        for one, place in zip(written, places, strict=True)
    ]
    return [
        [getattr(one, end) if one and one.free else value for one, value in zip(written, own, strict=True)]
        for end in ("min", "max")
    ]


def _lines(reading: Reading) -> dict[str, int]:
    """Where each joint and link is first written."""
    sections: list[Place] = [("sketch", "joints"), ("sketch", "links"), (FRAME,)]
    places = [(name, (*section, name)) for section in sections for name in reading.draft.entries(*section)]
    for place, arc in placed_arcs(reading.spec) if reading.form == "loops" and reading.spec else ():
        places += [(name, place) for name in (arc.link, *arc.ends) if arc.link]
    return {name: reading.draft.document.find(place).line for name, place in reversed(places)}


def _asked_data(reading: Reading, asked: Asked) -> Data:
    line = reading.draft.document.find(asked.place).line
    return asked._asdict() | {
        "points": [[point.real, point.imag] for point in asked.points],
        "line": line,
        "base": asked.base,
    }


def _field(reading: Reading, group: str, label: str, place: Place, unit: str = "", of: tuple[str, ...] = ()) -> Data:
    """A value as it is written, with the edit that changes it. `of` names the joints and links that show it."""
    data = reading.filled.data(*place)
    own = data if isinstance(data, dict) else {"value": data}
    text = own.get("value")
    return {
        "group": group,
        "label": label,
        "text": text if isinstance(text, str) else "",
        "unit": unit,
        "of": of,
        "place": place,
        "edit": {"do": "value", "place": place},
        "bounds": [own["min"], own["max"]]
        if isinstance(own.get("min"), str) and isinstance(own.get("max"), str)
        else None,
    }


def _of_slot(reading: Reading, slot: Slot, label: str, place: Place, of: tuple[str, ...]) -> Data:
    group = {"parameters": "Parameters", "synthesis": "Goals", "loads": "Loads"}.get(str(place[0]), "Linkage")
    may_be_free = not slot.formula and slot.place == place and place[-1] not in ("from", "to")
    return _field(reading, group, label, place, slot.unit(units_of(reading.draft.document)), of) | {
        "mayBeFree": may_be_free
    }


def _linkage_fields(reading: Reading) -> Iterator[Data]:
    dimensions, spec = reading.dimensions, reading.spec
    yield from _sketch_fields(reading) if reading.form == "sketch" else ()
    if not dimensions:
        return
    owners = {place: (str(arc.link), *arc.ends) for place, arc in (placed_arcs(spec) if spec else ())}
    named = {slot.place: (slot, slot.name) for slot in dimensions.slots if slot.place[0] == "parameters"}
    named |= {place: (dimensions.slots[index], dimensions.names[place]) for place, index in dimensions.index.items()}
    for place, (slot, name) in named.items():
        if place[0] not in ("sketch", "input") and reading.filled.document.exactly(place):
            of = (str(place[1]),) if place[0] == FRAME else owners.get(place[:-1], ())
            yield _of_slot(reading, slot, name, place, of)


def _sketch_fields(reading: Reading) -> Iterator[Data]:
    figure, draft, unit = reading.sketched, reading.draft, units_of(reading.draft.document) or ""
    for link, own in figure.links.items():
        pairs = combinations(own, 2) if len(own) <= _MOST_SIDES else ((own[0], other) for other in own[1:])
        for ends in (pair for pair in pairs if not figure.coincide(*pair)):
            length = abs(figure.points[ends[1]] - figure.points[ends[0]])
            edit = {"do": "length", "link": link, "ends": ends}
            yield {
                "group": "Lengths",
                "label": "-".join(ends),
                "text": f"{length:.6g}",
                "unit": unit,
                "of": (link,),
                "edit": edit,
            }
    for joint in figure.points:
        for axis, place in zip("xy", coordinate_places(draft, joint), strict=True):
            slot = slot_at(reading, place)
            may_be_free = isinstance(place[-1], int) and not (slot and (slot.formula or slot.place != place))
            yield _field(reading, "Joints as drawn", f"{joint} {axis}", place, unit, (joint,)) | {
                "mayBeFree": may_be_free
            }
    slides = draft.entries("sketch", "slides")
    for rank, rail in enumerate(figure.rails if len(figure.rails) == len(slides) else ()):
        if "angle" in slides[rank]:
            place = ("sketch", "slides", rank, "angle")
            yield _field(reading, "Slides", f"{rail.origin} slides at", place, "°", (rail.origin, rail.link))
    for rank, gear in draft.entries("sketch", "gears").items():
        if isinstance(gear, dict) and isinstance(links := gear.get("links"), list):
            label, place = f"{' to '.join(map(str, links))} ratio", ("sketch", "gears", rank, "ratio")
            yield _field(reading, "Gears", label, place, "", tuple(map(str, links)))


def _other_fields(reading: Reading) -> Iterator[Data]:
    draft, design = reading.draft, reading.design
    if design and not isinstance(draft.data("input"), list) and not draft.data("input", "at"):
        drive, of = design.spec.drive, (design.linkage.driver.link,)
        for key, usual in (("from", drive.start), ("to", drive.stop)):
            yield _field(reading, "Input", f"Input {key}", ("input", key), drive.unit, of) | {"hint": f"{usual:g}"}
        is_rpm = not drive.straight and not draft.data("input", "speed")
        speed = _field(reading, "Input", "Speed", ("input", "rpm" if is_rpm else "speed"), "rpm" * is_rpm, of)
        yield speed | {"hint": "" if is_rpm else f"50 {drive.unit or 'mm'}/s"}
    for key in ("thickness", "width", "pin") if draft.entries("parts") else ():
        yield _field(reading, "Parts", key.capitalize(), ("parts", key), units_of(draft.document) or "")
    yield _field(reading, "Spec", "Name", ("name",)) | {"isWide": True}
    yield _field(reading, "Spec", "Units", ("units",)) | {"hint": "mm, cm, m or in"}


def _asked_fields(reading: Reading) -> Iterator[Data]:
    entries, unit = reading.draft.entries, units_of(reading.draft.document) or ""
    for key, label in (("require", "Require"), ("minimize", "Minimize"), ("maximize", "Maximize")):
        is_one = isinstance(reading.draft.data("synthesis", key), str)
        for place in (
            [("synthesis", key)] if is_one else [("synthesis", key, rank) for rank in entries("synthesis", key)]
        ):
            yield _field(reading, "Formulas", label, place) | {"isWide": True}
    for rank, goal in entries(*GOALS).items():
        if isinstance(goal, dict):
            own = "°" if "point" not in goal else unit
            yield _field(reading, "Goals", f"Goal {rank + 1} within", (*GOALS, rank, "within"), own) | {"hint": "any"}
    limits = ("four_bar" if reading.form == "four_bar" else "synthesis", "constraints", "transmission")
    if not isinstance(written := reading.draft.data(*limits), dict):
        least = written[0] if isinstance(written, list) and written and isinstance(written[0], str) else ""
        field = _field(reading, "Limits", "Least transmission angle", limits, "°")
        yield field | {"text": least, "hint": "any", "edit": {"do": "transmission", "place": limits}}
