"""The parts as an SVG at true scale: red hairlines to cut, and blue marks and names."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from psalm.output.text import printable
from psalm.parts.parts import Outline, Sheet
from psalm.spec.files import write_text
from psalm.spec.units import METRES_PER_UNIT


def write_parts(sheet: Sheet, units: str, path: Path) -> None:
    """One user unit is a millimetre, whatever the spec's units."""
    scale, (low, high) = METRES_PER_UNIT[units] * 1000, sheet.box

    def placed(point: complex) -> tuple[str, str]:
        return f"{(point.real - low.real) * scale:.4f}", f"{(high.imag - point.imag) * scale:.4f}"

    def path_data(outline: Outline) -> str:
        moves = ["M", *placed(outline[0][0])]
        for (start, bulge), (stop, _) in zip(outline, outline[1:] + outline[:1], strict=True):
            radius = f"{abs(stop - start) * (1 + bulge**2) / (4 * bulge) * scale:.4f}" if bulge else ""
            moves += ["A", radius, radius, "0 0 0", *placed(stop)] if bulge else ["L", *placed(stop)]
        return " ".join([*moves, "Z"])

    width, height = placed(complex(high.real, low.imag))
    root = Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width}mm",
        height=f"{height}mm",
        viewBox=f"0 0 {width} {height}",
    )
    for part in sheet.parts:
        group = SubElement(root, "g", {"fill": "none", "stroke": "red", "stroke-width": "0.1"})
        SubElement(group, "title").text = printable(part.link)
        for outline in part.outlines:
            SubElement(group, "path", d=path_data(outline))
        for _, centre in part.holes:
            x, y = placed(centre)
            SubElement(group, "circle", cx=x, cy=y, r=f"{sheet.hole / 2 * scale:.4f}")
    names = SubElement(
        root, "g", {"fill": "blue", "font-family": "sans-serif", "font-size": f"{sheet.text_height * scale:.4f}"}
    )
    for part in sheet.parts:
        for _, centre in part.marks:
            x, y = placed(centre)
            SubElement(names, "circle", cx=x, cy=y, r=f"{sheet.hole / 10 * scale:.4f}")
        for words, at in sheet.captions(part):
            x, y = placed(at)
            SubElement(names, "text", x=x, y=y).text = printable(words)
    indent(root)
    write_text(path, tostring(root, encoding="unicode") + "\n")
