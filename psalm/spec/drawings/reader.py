"""Put the points of each drawing that a spec names in the place where it names it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from psalm.spec.constraints import MOST_CORNERS
from psalm.spec.document import Document, Node, Place, node_of
from psalm.spec.drawings import regions
from psalm.spec.drawings.model import DRAWING_UNITS, MOST_DRAWING_BYTES, Points, extent, size_of
from psalm.spec.drawings.options import Drawn, DrawnCurve
from psalm.spec.drawings.picking import Choice, Picked, pick
from psalm.spec.fields import Fault
from psalm.spec.files import read_bytes
from psalm.spec.goals import MOST_TARGETS
from psalm.spec.phrasing import in_plain_words
from psalm.spec.units import METRES_PER_UNIT

_TRUE = ("true", "yes", "on", "1", "t", "y")


class _Use(NamedTuple):
    place: Place
    path: Path
    options: Drawn
    picked: Picked


def with_drawings(document: Document, paths: Mapping[Place, Path], units: str | None) -> Document:
    uses = [_use(document, place, path, units) for place, path in paths.items()]
    warnings = [warning for use in uses for warning in use.picked.warnings]
    for use in uses:
        alike = [other for other in uses if other.path.samefile(use.path)]
        scale, move = _scale(document, alike, units, warnings), _move(document, alike)
        data: object
        with _faults_at(document, use.place):
            if isinstance(use.options, DrawnCurve):
                place, data = use.place, _curve(use, scale, move)
            else:
                place, data = use.place[:-1], _region(document, use, scale, move, warnings)
        node = document.find(place)
        document = document.grafted(place, node._replace(content=node_of(data, document.find(use.place).line).content))
    return replace(document, warnings=tuple(dict.fromkeys([*document.warnings, *warnings])))


@contextmanager
def _faults_at(document: Document, place: Place) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise in_plain_words(error.errors()[0], document, place) from None
    except Fault as fault:
        raise document.error((*place, *fault.place), fault.cause, fault.mend) from None


def _use(document: Document, place: Place, path: Path, units: str | None) -> _Use:
    with _faults_at(document, place):
        section = DrawnCurve if place[-1] == "curve" else Drawn
        options = section.model_validate(document.find(place).data(), context={"units": units})
        choice = Choice(options.id, options.layer, options.piece)
        return _Use(place, path, options, pick(path, read_bytes(path, MOST_DRAWING_BYTES), choice))


def _scale(document: Document, uses: Sequence[_Use], units: str | None, warnings: list[str]) -> float:
    """The spec's units in one of the file's. It is the same for every use of the file, so that they stay in place."""
    scales = []
    for use in [use for use in uses if use.options.sized_by] or uses[:1]:
        with _faults_at(document, use.place):
            scales.append(_own_scale(use, units, warnings))
            if abs(scales[-1] / scales[0] - 1) > 1e-6:
                cause = f"{use.path.name} is given another size here than elsewhere in the spec"
                raise Fault(cause, "Give the size once: it holds for the whole file.", *use.options.sized_by)
    return scales[0]


def _own_scale(use: _Use, units: str | None, warnings: list[str]) -> float:
    options, name, samples = use.options, use.path.name, use.picked.outline.samples
    size, metres = extent(samples), use.picked.metres
    for key, wanted, drawn in (("width", options.width, size.real), ("height", options.height, size.imag)):
        if wanted and drawn < 1e-6 * abs(size):
            raise Fault(f"this outline has no {key}", "Give its size the other way, or as 'units'.", key)
        if wanted:
            return wanted / drawn
    if options.units and metres and abs(DRAWING_UNITS[options.units] / metres - 1) > 1e-9:
        warnings.append(
            f"{use.path}: its unit is {metres * 1000:g} mm, but the spec's 'units: {options.units}' is used."
        )
    metres = DRAWING_UNITS[options.units] if options.units else metres
    if not metres:
        cause = f"{name} has no real size: the outline is {size.real:.6g} by {size.imag:.6g}, in pixels or no unit"
        mend = f"Give the outline's width or height, as {{drawing: {name}, width: 120}}, or the file's 'units'."
        raise Fault(cause, mend)
    if not units:
        raise Fault(f"{name} has a real size, but the spec has no units", "Add 'units: mm' at the top, or cm, m or in.")
    return metres / METRES_PER_UNIT[units]


def _move(document: Document, uses: Sequence[_Use]) -> complex:
    moves = [(use, complex(*use.options.move)) for use in uses if use.options.move]
    for use, move in moves:
        if move != moves[0][1]:
            cause = f"{use.path.name} is given another move here than elsewhere in the spec"
            raise document.error((*use.place, "move"), cause, "Give it once: it holds for the whole file.")
    return moves[0][1] if moves else 0


def _pairs(points: Points, size: float) -> list[list[float]]:
    """Rounded, so that what was drawn at 20 is not read as 19.999999999999996."""
    digits = 10 - int(np.ceil(np.log10(size)))
    return [[round(point.real, digits) + 0, round(point.imag, digits) + 0] for point in points.tolist()]


def _curve(use: _Use, scale: float, move: complex) -> list[list[float]]:
    points = use.picked.points * scale + move
    if len(points) > MOST_TARGETS:
        cause = f"this outline needs {len(points):,} points, and a curve may have {MOST_TARGETS:,}"
        raise Fault(cause, "Simplify it in the drawing.")
    return _pairs(points[::-1] if getattr(use.options, "reverse", False) else points, size_of(points))


def _region(document: Document, use: _Use, scale: float, move: complex, warnings: list[str]) -> dict[str, Any]:
    """The region's keys, with its shape in place of the drawing."""
    region, outline, corners = document.find(use.place[:-1]), use.picked.outline, use.picked.points[:-1]
    assert isinstance(region.content, dict)
    keys: dict[str, Node] = {key: node for key, node in region.content.items() if key != "polygon"}
    if not outline.closed:
        raise Fault("a region needs a closed outline, and this one is open", "Join its ends in the drawing.")
    size = size_of(corners) * scale
    if "circle" not in keys and (circle := regions.as_circle(outline.samples)):
        centre, (radius, _) = _pairs(np.array([circle[0] * scale + move, circle[1] * scale]), size)
        return keys | {"circle": {"centre": centre, "radius": radius}}
    if len(corners) > MOST_TARGETS:
        raise Fault(f"this outline needs {len(corners):,} corners", "Simplify it in the drawing.")
    if len(corners) > MOST_CORNERS or not outline.straight:
        is_solid = use.place[2:3] in (("keep_out",), ("outline",)) and use.place[0] != "sketch"
        grow = is_solid or ("outside" in keys and str(keys["outside"].content).lower() in _TRUE)
        corners, error = _few_corners(corners.tobytes(), grow)
        if error * scale > regions.ALLOWANCE * size:
            how = f"up to {error * scale:.3g} {'outside' if grow else 'inside'} what is drawn"
            warnings.append(f"{use.path}: to have {MOST_CORNERS} corners, the region lies {how}.")
    return keys | {"polygon": _pairs(corners * scale + move, size)}


@lru_cache(maxsize=32)
def _few_corners(corners: bytes, grow: bool) -> tuple[Points, float]:
    return regions.few_corners(np.frombuffer(corners, complex), grow, MOST_CORNERS)
