"""Machines to build, and their files read back by other libraries than wrote them."""

from typing import NamedTuple

import ezdxf
import numpy as np
import shapely
import svgelements
from ezdxf import path as dxf_path
from shapely import LineString, Polygon

import psalm
from tests.support.specs import CASES, text_of

STOCK = {
    "jansen-leg": "thickness: 3, width: 8, pin: 3",
    "knitting-guide-improved": "thickness: 6, width: 20, pin: 8",
    "draw-ten-bar": "thickness: 6, width: 24, pin: 8",
}


def machine(name):
    if name in STOCK:
        return psalm.loads(f"{text_of(name)}\nparts: {{{STOCK[name]}}}\n")
    return psalm.load(CASES / "parts" / f"{name}.yaml")


class Cut(NamedTuple):
    """A part on a sheet. `contours` are polygons in the order of the file, so its edge is the last."""

    name: str
    contours: list
    marks: list

    @property
    def edge(self):
        return self.contours[-1]

    @property
    def material(self):
        return Polygon(self.edge.exterior, [one.exterior for one in self.contours[:-1]])


def audited(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.errors
    assert not auditor.fixes
    return document


def on_layer(document, kind, layer):
    return [entity for entity in document.modelspace().query(kind) if entity.dxf.layer == layer]


def read_dxf(path):
    def corners(entity):
        return [(one.x, one.y) for one in dxf_path.make_path(entity, segments=16).flattening(1e-3, segments=2)]

    document, parts = audited(path), []
    order = {entity: rank for rank, entity in enumerate(document.modelspace())}
    for _, members in document.groups:
        group = sorted(members, key=order.get)
        assert {entity.dxf.color for entity in group} <= {1, 5}
        contours = [Polygon(corners(entity)) for entity in group if entity.dxf.color == 1]
        marks = [
            LineString(entity.get_points("xy"))
            for entity in group
            if entity.dxf.color == 5 and entity.dxftype() != "TEXT"
        ]
        parts.append(Cut(members.dxf.description, contours, marks))
    assert sum(len(part.contours + part.marks) for part in parts) == len(document.modelspace().query("* !TEXT"))
    return parts


def read_svg(path):
    """In millimetres, with y upwards from the foot of the page."""
    drawing, parts = svgelements.SVG.parse(str(path), ppi=25.4), []

    def corners(piece):
        runs = [
            np.array(one.npoint(np.linspace(0, 1, 40)) if isinstance(one, svgelements.Arc) else [tuple(one.end)])
            for one in piece
        ]
        return np.concatenate(runs) * [1, -1] + [0, drawing.height]

    for title, *shapes in drawing:
        lines = {"#ff0000": [], "#0000ff": []}
        for shape in shapes:
            lines[shape.stroke.hexrgb] += map(corners, abs(svgelements.Path(shape)).as_subpaths())
        parts.append(Cut(title.title, list(map(Polygon, lines["#ff0000"])), list(map(LineString, lines["#0000ff"]))))
    return parts


def circle_of(contour):
    """The centre and the diameter of a round or a keyed hole."""
    centre = shapely.minimum_bounding_circle(contour).centroid
    return complex(centre.x, centre.y), 2 * shapely.minimum_bounding_radius(contour)


def read_stl(path):
    """The corners of its facets, and their normals."""
    data = path.read_bytes()
    facets = np.frombuffer(data, [("numbers", "<f4", (4, 3)), ("spare", "<u2")], offset=84)["numbers"].astype(float)
    assert len(facets) == int.from_bytes(data[80:84], "little")
    return facets[:, 1:], facets[:, 0]
