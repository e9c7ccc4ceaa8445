"""Which drives slide. That decides whether their numbers are lengths or angles, so it is found before they are read."""

from typing import Any

from psalm.spec.actuators import INPUT, is_range
from psalm.spec.document import Document
from psalm.spec.loops import FRAME
from psalm.spec.sketch import block_of


def sliding_drives(document: Document) -> dict[str, Any]:
    """Whether the input slides, and the names of the actuators and motions that do. Faults are left for later."""

    def section(*place: str) -> Any:
        node = document.exactly(place)
        return node.data() if node else None

    arcs = [arc for loop in _mappings(section("loops")) for arc in _mappings(loop.get("arcs"))]
    slides = [
        one for one in (*arcs, *_mappings(section("points")), *_mappings(section("sketch", "slides"))) if "guide" in one
    ]
    pairs = [{str(one.get("link", block_of(str(one.get("pin"))))), str(one["guide"])} for one in slides]
    drives = _named(section("actuators")) | {INPUT: section("motor") or section("sketch", "input")}
    sliding = {name for name, drive in drives.items() if _links(drive) in pairs}
    if any(str(one.get("input")).lower() in ("true", "yes", "on", "y", "t", "1") for one in slides):
        sliding.add(INPUT)
    motions = {
        name
        for name, motion in _named(section("motions")).items()
        if next((drive for drive, setting in _named(motion).items() if is_range(setting)), INPUT) in sliding
    }
    return {"straight": INPUT in sliding, "actuators": sliding, "motions": motions}


def _links(drive: Any) -> set[str]:
    drive = drive if isinstance(drive, dict) else {"link": drive}
    return {str(drive.get("link")), str(drive.get("against", FRAME))}


def _mappings(data: Any) -> list[dict[str, Any]]:
    return [item for item in data if isinstance(item, dict)] if isinstance(data, list) else []


def _named(data: Any) -> dict[str, Any]:
    return data if isinstance(data, dict) else {}
