"""The lines in the model space of a DXF file, in its own coordinates."""

import io
import logging
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from ezdxf import units
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.math import BSpline, ConstructionEllipse, Matrix44, Vec3

from psalm.errors import SpecError
from psalm.spec.drawings.model import Drawing, Label, Points, Span, Stroke, Unread, elliptic_arc

_READ = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_NOTES = ("TEXT", "MTEXT", "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "TOLERANCE", "ACAD_TABLE")
_NO_LINES = (*_NOTES, "POINT", "HATCH", "SOLID", "IMAGE", "WIPEOUT", "XLINE", "RAY", "VIEWPORT")
_AGAIN = "Export it again as DXF."
_SPLINE_FRAME = 16  # the flag of a polyline's vertex that only steers it


class _OutOfPlane(Exception):
    pass


def read_dxf(name: str, content: bytes) -> Drawing:
    drawing = Drawing(name)
    with _plain_errors(drawing, "this is not a whole DXF file"):
        tags = list(_tags(content))
        # ezdxf supplies a unit where the file has none.
        code = next((int(tags[rank + 1].value) for rank, tag in enumerate(tags) if tag == (9, "$INSUNITS")), 0)
        drawing.metres = _metres(code)
        document = Document.load(iter(tags))
        _walk(drawing, document.modelspace(), Matrix44(), Label(), 0)
    return drawing


def _metres(code: int) -> float | None:
    # ezdxf's own factors for inches and feet are rounded.
    exact = {1: 0.0254, 2: 0.3048, 8: 2.54e-8, 9: 2.54e-5, 10: 0.9144}
    per_metre = units.METER_FACTOR[code] if 0 < code < len(units.METER_FACTOR) else None
    return exact.get(code) or (1 / per_metre if per_metre else None)


@contextmanager
def _plain_errors(drawing: Drawing, cause: str) -> Iterator[None]:
    logger = logging.getLogger("ezdxf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    except SpecError:
        raise
    except Exception as error:  # noqa: BLE001 (a damaged file can make ezdxf raise anything)
        raise drawing.error(None, f"{cause} ({str(error).strip(' .')[:80] or 'it ends early'})", _AGAIN) from None
    finally:
        logger.setLevel(level)


def _tags(content: bytes) -> Iterable[Any]:
    if content.startswith(b"AutoCAD Binary DXF"):
        return binary_tags_loader(content)
    content = content.removeprefix(b"\xef\xbb\xbf")
    encoding = dxf_stream_info(io.StringIO(content.decode("latin-1"), newline=None)).encoding
    return ascii_tags_loader(io.StringIO(content.decode(encoding, errors="replace"), newline=None))


def _walk(drawing: Drawing, entities: Iterable[Any], matrix: Matrix44, outer: Label, depth: int) -> None:
    for entity in entities:
        drawing.count(depth)
        kind, label = entity.dxftype(), _label(entity, outer)
        if kind == "INSERT":
            _insert(drawing, entity, matrix, label, depth)
        elif kind not in _READ or (kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)):
            drawing.unread.append(Unread(label, f"an entity of the type {kind[:40]}", doubt=kind not in _NO_LINES))
        else:
            what = f"the {kind} {entity.dxf.handle} on layer '{label.layers[0]}'"
            try:
                spans = list(_spans(drawing, entity, matrix))
                drawing.strokes += [Stroke(label, spans)] if spans else []
            except _OutOfPlane:
                fault = drawing.error(
                    None, f"{what} does not lie in the x-y plane", "Export the view as a flat drawing."
                )
                drawing.unread.append(Unread(label, what, fault))


def _label(entity: Any, outer: Label) -> Label:
    """In a block, layer 0 stands for the layer of the block's copy."""
    name = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
    name = outer.layers[0] if outer.layers and name == "0" else name
    layer = entity.doc.layers.get(name) if entity.doc and entity.doc.layers.has_entry(name) else None
    is_block = entity.dxftype() == "INSERT"
    hidden = layer is not None and (layer.is_frozen() or (layer.is_off() and not is_block))
    hidden = hidden or (entity.dxf.is_supported("invisible") and entity.dxf.invisible)
    names = ((entity.dxf.name,) if is_block else ()) + ((entity.dxf.handle,) if entity.dxf.handle else ())
    return Label(names + outer.ids, (name, *outer.layers), None, outer.hidden or bool(hidden))


def _insert(drawing: Drawing, insert: Any, matrix: Matrix44, label: Label, depth: int) -> None:
    block = insert.block()
    if block is None or block.block.is_xref or block.block.is_xref_overlay:
        what = f"the block '{insert.dxf.name[:40]}', which is not in this file,"
        drawing.unread.append(Unread(label, what, doubt=True))
        return
    drawing.count(depth, abs(insert.dxf.row_count * insert.dxf.column_count))
    for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
        _walk(drawing, block, copy.matrix44() @ matrix, label, depth + 1)


def _spans(drawing: Drawing, entity: Any, matrix: Matrix44) -> Iterator[Span]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield _flat(matrix, [entity.dxf.start, entity.dxf.end])
    elif kind == "SPLINE":
        spline = entity.construction_tool()
        drawing.count(0, spline.count * spline.order // 4)
        yield from _spline(spline, _flat(matrix, spline.control_points))
    elif kind == "ELLIPSE":
        ellipse = entity.construction_tool()
        yield _arc(matrix, ellipse, ellipse.start_param, ellipse.param_span)
    elif kind in ("ARC", "CIRCLE"):
        ends = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        circle = ConstructionEllipse(entity.dxf.center, (abs(entity.dxf.radius) or 1e-9, 0, 0))
        sweep = (ends[1] - ends[0]) % 360 or 360 * (ends[0] != ends[1])
        yield _arc(_own_axes(entity) @ matrix, circle, math.radians(ends[0]), math.radians(sweep))
    else:
        drawing.count(0, len(entity) // 4)
        yield from _polyline(entity, matrix)


def _own_axes(entity: Any) -> Matrix44:
    """A flat entity's coordinates are in the axes that its extrusion gives it, which a mirror turns over."""
    axes = entity.ocs()
    return Matrix44.ucs(axes.ux, axes.uy, axes.uz)


def _flat(matrix: Matrix44, points: Iterable[Any]) -> Points:
    placed = np.array([point.xyz for point in matrix.transform_vertices(map(Vec3, points))])
    if np.isfinite(placed).all():
        width, height, depth = np.ptp(placed, axis=0)
        if depth > 1e-4 * max(width, height) + 1e-9:
            raise _OutOfPlane
    return np.array([complex(x, y) for x, y, _ in placed])


def _arc(matrix: Matrix44, ellipse: ConstructionEllipse, start: float, sweep: float) -> Span:
    middle = ellipse.center
    centre, first, second = map(
        complex, _flat(matrix, [middle, middle + ellipse.major_axis, middle + ellipse.minor_axis])
    )
    return elliptic_arc(centre, first - centre, second - centre, start, sweep)


def _polyline(entity: Any, matrix: Matrix44) -> Iterator[Span]:
    if entity.dxftype() == "LWPOLYLINE":
        vertices = [(Vec3(x, y, entity.dxf.elevation), bulge) for x, y, bulge in entity.get_points("xyb")]
    else:
        vertices = [(one.dxf.location, one.dxf.bulge) for one in entity.vertices if not one.dxf.flags & _SPLINE_FRAME]
    if entity.dxftype() == "LWPOLYLINE" or entity.is_2d_polyline:
        matrix = _own_axes(entity) @ matrix
    vertices += vertices[:1] if entity.is_closed else []
    straight_from = 0
    for rank, (start, bulge) in enumerate(vertices):
        is_last = rank == len(vertices) - 1
        if not is_last and (abs(bulge) < 1e-6 or start.isclose(vertices[rank + 1][0])):
            continue
        if rank > straight_from:
            yield _flat(matrix, [corner for corner, _ in vertices[straight_from : rank + 1]])
        if not is_last:
            # A bulge is the tangent of a quarter of the arc's angle.
            chord = vertices[rank + 1][0] - start
            centre = start + chord / 2 + chord.orthogonal() * (1 / bulge - bulge) / 4
            yield _arc(matrix, ConstructionEllipse(centre, start - centre), 0, 4 * math.atan(bulge))
        straight_from = rank + 1


def _spline(spline: BSpline, controls: Points) -> Iterator[Span]:
    """A span from each knot to the next, since only a knot can be a corner."""
    knots, degree = np.array(spline.knots()), spline.degree
    weights = np.array(spline.weights() or [1.0] * len(controls))
    weighted = np.stack([controls * weights, weights], axis=1)
    for rank in range(degree, len(controls)):
        if knots[rank + 1] > knots[rank]:
            yield partial(_de_boor, knots[rank - degree + 1 : rank + degree + 1], weighted[rank - degree : rank + 1])


def _de_boor(knots: Any, weighted: Any, steps: int) -> Points:
    """All steps at once. ezdxf takes one point at a time, and keeps no knot as a corner."""
    degree = len(weighted) - 1
    at, points = np.linspace(knots[degree - 1], knots[degree], steps + 1), weighted[:, :, None]
    for level in range(degree):
        low, high = knots[level:degree, None, None], knots[degree : 2 * degree - level, None, None]
        points = points[:-1] + (at - low) / (high - low) * (points[1:] - points[:-1])
    return np.asarray(points[0, 0] / points[0, 1])
