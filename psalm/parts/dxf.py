"""DXF drawings: the assembled linkage with its paths, or a sheet of its parts."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from ezdxf import colors, zoom
from ezdxf import units as dxf_units
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from psalm.drawing.bodies import Sketcher
from psalm.drawing.subject import WantedCurve
from psalm.fourbar.poses import Points
from psalm.output.text import printable
from psalm.parts.sheets import Sheet
from psalm.spec.files import replacing
from psalm.spec.loops import FRAME
from psalm.stacking.pieces import coordinates

_UNITS = {"mm": dxf_units.MM, "cm": dxf_units.CM, "m": dxf_units.M, "in": dxf_units.IN, None: 0}


class _Drawing:
    def __init__(self, units: str | None) -> None:
        self.document = new("R2010", units=_UNITS[units])
        self.space = self.document.modelspace()

    def layer(self, name: str, colour: int | None = None) -> dict[str, str]:
        """A new layer, named as nearly as DXF allows: it bans some characters and ignores case."""
        stem = re.sub(r"[<>/\\\":;?*|=`,^]", "_", printable(name).replace("\n", " "))[:200].strip()
        name, copies = stem, 1
        while name in self.document.layers:
            copies += 1
            name = f"{stem} {copies}"
        self.document.layers.add(name, color=colour or 1 + len(self.document.layers) % 6)
        return {"layer": name}

    def text(self, words: str, at: complex, height: float, layer: dict[str, str]) -> None:
        self.space.add_text(_escaped(words), height=height, dxfattribs=layer).set_placement((at.real, at.imag))

    def line(self, corners: Points, layer: dict[str, str], closed: bool = False) -> None:
        if len(corners) == 2:
            self.space.add_line(corners[0:1].view(float).tolist(), corners[1:2].view(float).tolist(), dxfattribs=layer)
        elif len(corners) > 2:
            self.space.add_lwpolyline([(one.real, one.imag) for one in corners], close=closed, dxfattribs=layer)

    def save(self, path: Path, low: complex, high: complex) -> None:
        zoom.window(self.space, (low.real, low.imag), (high.real, high.imag))
        with replacing(path) as draft:
            self.document.saveas(draft)


def write_assembly(sketcher: Sketcher, step: int, path: Path, wanted: Sequence[WantedCurve] = ()) -> None:
    """A layer for each link, as lines between its joints with a circle at each pin, each spring, path and curve."""
    motion, linkage = sketcher.motion, sketcher.linkage
    drawing, bodies = _Drawing(motion.design.spec.units), sketcher.bodies()
    for body in bodies:
        layer, (origin, axis) = drawing.layer(body.link), (part[step] for part in sketcher.pose(body.link))
        points = {name: motion.path(name)[step] for name in linkage.links[body.link]}
        own = sketcher.own_shapes(body.link) if body.link != FRAME else []
        for shape in (*own, *(shape for shape in body.shapes if shape.style not in ("bar", "plate"))):
            drawing.line(origin + axis * shape.corners, layer, closed=shape.style not in ("hatch", "bar"))
        for name, centre in points.items():
            if name in sketcher.pinned:
                drawing.space.add_circle((centre.real, centre.imag), 0.4 * sketcher.unit, dxfattribs=layer)
            else:
                drawing.space.add_point((centre.real, centre.imag), dxfattribs=layer)
    for name, _, strut in motion.design.spec.loads.struts:
        drawing.line(np.array([motion.path(point)[step] for point in strut.between]), drawing.layer(name))
    for point in linkage.moving_points:
        layer = drawing.layer(f"path {point}")
        for first, last in motion.ranges:
            shown = sketcher.closed[first : last + 1]
            for piece in np.split(np.arange(first, last + 1), np.flatnonzero(np.diff(shown)) + 1):
                drawing.line(motion.path(point)[piece[sketcher.closed[piece]]], layer)
    for curve in wanted:
        closed = bool(curve.corners[0] == curve.corners[-1]) and len(curve.corners) > 3
        drawing.line(curve.corners[: -1 if closed else None], drawing.layer(f"wanted {curve.point}"), closed)
    names = drawing.layer("names")
    for label in sketcher.labels(step):
        at = motion.path(label.point)[step] + sketcher.unit * (1.6 * label.offset - 0.4 - 0.5j)
        drawing.text(label.text, at, sketcher.unit, names)
    drawing.save(
        path, *sketcher.extent(bodies, np.concatenate([np.empty(0, complex), *(one.corners for one in wanted)]))
    )


def write_sheet(sheet: Sheet, units: str | None, path: Path, *, layer_each: bool = False) -> None:
    """Red is to be cut, and blue to be marked. Marks come first, and each part's edge after its holes.

    The layers are `cut` and `mark`, or with `layer_each` one for each part and `names`. Each part is a group.
    """
    drawing = _Drawing(units)
    names = dict.fromkeys(blank.plate.name for blank in sheet.blanks)
    if layer_each:
        layers = {name: drawing.layer(name, colors.RED) for name in names}
    else:
        layers = dict.fromkeys(names, drawing.layer("cut", colors.RED))
    marking = drawing.layer("names" if layer_each else "mark", colors.BLUE)
    # Some cutters' programs read only an entity's own colour.
    space, mark = drawing.space, {**marking, "color": colors.BLUE}
    groups: list[list[DXFEntity]] = [
        [
            space.add_lwpolyline(coordinates(line).round(7).tolist(), format="xy", dxfattribs=mark)
            for line in blank.marks
        ]
        for blank in sheet.blanks
    ]
    for blank, group in zip(sheet.blanks, groups, strict=True):
        for text, centre, direction, height in blank.words:
            words = space.add_text(
                _escaped(text), height=height, rotation=np.angle(direction, deg=True), dxfattribs=mark
            )
            group.append(words.set_placement((centre.real, centre.imag), align=TextEntityAlignment.MIDDLE_CENTER))
        cut = {**layers[blank.plate.name], "color": colors.RED}
        group += [space.add_circle((at.real, at.imag), radius, dxfattribs=cut) for at, radius in blank.cuts.circles]
        for contour in (*blank.cuts.openings, blank.cuts.edge):
            corners = [(edge.start.real, edge.start.imag, edge.bulge) for edge in contour]
            group.append(space.add_lwpolyline(corners, format="xyb", close=True, dxfattribs=cut))
        drawing.document.groups.new(description=_escaped(blank.plate.name)[:200]).set_data(group)
    drawing.save(path, 0, sheet.size)


def _escaped(words: str) -> str:
    # In DXF text, %% and ^ start control codes, and a backslash may start a Unicode escape.
    words = printable(words).replace("\n", " ").replace("^", "^ ").replace("\\", "\\U+005C")
    return re.sub("%{2,}", lambda run: "%%%" * len(run[0]), words)
