"""A sheet as an SVG at true scale: red hairlines to cut, and blue ones to mark."""

import cmath
import math
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from psalm.output.text import printable
from psalm.parts.lettering import CAPITAL
from psalm.parts.profiles import Contour, Pose
from psalm.parts.sheets import Sheet
from psalm.spec.files import write_text
from psalm.spec.units import METRES_PER_UNIT

CUT, MARK = "#ff0000", "#0000ff"


def write_sheet(sheet: Sheet, units: str, path: Path) -> None:
    """One user unit is a millimetre, whatever the spec's units. Marks come first, and each part's edge last."""
    scale = METRES_PER_UNIT[units] * 1000
    pose, (width, height) = Pose(-1j * scale * sheet.size.imag, scale), _xy(scale * sheet.size.conjugate()).split()
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}")
    root.attrib |= {"width": f"{width}mm", "height": f"{height}mm"}
    for blank in sheet.blanks:
        group = SubElement(root, "g", {"fill": "none", "stroke": CUT, "stroke-width": "0.1"})
        SubElement(group, "title").text = printable(blank.plate.name)
        if blank.marks:
            lines = ("M " + " L ".join(_xy(pose.point(point)) for point in line) for line in blank.marks)
            SubElement(group, "path", stroke=MARK, d=" ".join(lines))
        for text, centre, direction, size in blank.words:
            place = f"translate({_xy(pose.point(centre))}) rotate({-math.degrees(cmath.phase(direction)):.4f})"
            style = {
                "font-family": "sans-serif",
                "font-size": f"{size * scale / CAPITAL:.4f}",
                "text-anchor": "middle",
            }
            baseline = f"{size * scale / 2:.4f}"
            SubElement(group, "text", style, y=baseline, fill=MARK, stroke="none", transform=place).text = printable(
                text
            )
        cuts = blank.cuts.moved(pose)
        for centre, radius in cuts.circles:
            x, y = _xy(centre).split()
            SubElement(group, "circle", cx=x, cy=y, r=f"{radius:.4f}")
        for contour in (*cuts.openings, cuts.edge):
            SubElement(group, "path", d=_path(contour))
    indent(root)
    write_text(path, tostring(root, encoding="unicode") + "\n")


def _xy(point: complex) -> str:
    return f"{point.real:.4f} {-point.imag:.4f}"


def _path(contour: Contour) -> str:
    moves = [f"M {_xy(contour[0].start)}"]
    for edge in contour:
        if edge.bulge:
            # In halves, since rounding the radius of a semicircle moves its centre by far more.
            radius = abs(edge.start - edge.centre)
            moves += [
                f"A {radius:.4f} {radius:.4f} 0 0 {edge.bulge < 0:d} {_xy(to)}" for to in (edge.middle, edge.stop)
            ]
        else:
            moves.append(f"L {_xy(edge.stop)}")
    return " ".join([*moves, "Z"])
