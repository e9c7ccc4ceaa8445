"""SVG's lengths, transforms and shapes as spans. svgelements reads past mistakes, so they are looked for first."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import svgelements
from svgelements import Matrix

from psalm.spec.drawings.model import DRAWING_UNITS, Points, Span, elliptic_arc

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_COUNTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3), "skewX": (1,), "skewY": (1,)}
_TRANSFORM = re.compile(r"(\w++)\s*+\(([^()]*+)\)[\s,]*+")


class Malformed(ValueError):
    """Its text names the part of an element that cannot be read."""


def numbers(text: str) -> list[float]:
    found = [float(one) for one in re.findall(_NUMBER, text)]
    if re.sub(rf"{_NUMBER}|[\s,]", "", text) or not all(map(math.isfinite, found)):
        raise Malformed(f"the numbers '{text[:40]}'")
    return found


def number_and_unit(text: str) -> tuple[float, str]:
    match = re.fullmatch(rf"({_NUMBER})\s*([a-z]*|%)", text.lower())
    if not match or match[2] not in ("", "%", *DRAWING_UNITS) or not math.isfinite(float(match[1])):
        raise Malformed(f"the length '{text[:40]}'")
    return float(match[1]), match[2]


def length(text: str, whole: float) -> float:
    """In user units. `whole` is 100%."""
    number, unit = number_and_unit(text)
    if unit == "%" and math.isnan(whole):
        raise Malformed(f"the length '{text}' on a page of no size")
    return number * (whole / 100 if unit == "%" else DRAWING_UNITS[unit or "px"] / DRAWING_UNITS["px"])


def transform(text: str) -> Any:
    matrix, done = Matrix(), 0
    while done < len(text) and text != "none":
        step = _TRANSFORM.match(text, done)
        if not step or len(values := numbers(step[2])) not in _COUNTS.get(step[1], ()):
            raise Malformed(f"the transform '{text[:40]}'")
        matrix, done = Matrix(f"{step[1]}({','.join(map(repr, values))})") * matrix, step.end()
    return matrix


def view_box(given: Mapping[str, str]) -> list[float]:
    box = numbers(given.get("viewBox", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise Malformed(f"the viewBox '{given['viewBox'][:40]}'")
    return box


def fitted(given: Mapping[str, str], port: complex) -> tuple[Any, complex]:
    """The transform that fits an element's viewBox into a viewport of this size, and the size of 100% inside it."""
    if not (box := view_box(given)):
        return Matrix(), port
    aspect = " ".join(given.get("preserveAspectRatio", "").split()).removeprefix("defer ") or None
    return Matrix(svgelements.Viewbox.viewbox_transform(0, 0, port.real, port.imag, *box, aspect)), complex(*box[2:])


def path_data(tag: str, given: Mapping[str, str], port: complex) -> str:
    """A basic shape as the path that the standard makes of it."""

    def lengths(*keys: str) -> list[float]:
        wholes = {"x": port.real, "width": port.real, "y": port.imag, "height": port.imag, "": abs(port) / math.sqrt(2)}
        return [length(given.get(key, "0").replace("auto", "0"), wholes[key.strip("cr12")]) for key in keys]

    if tag == "path":
        return given.get("d", "")
    if tag == "line":
        return "M {} {} L {} {}".format(*lengths("x1", "y1", "x2", "y2"))
    if tag in ("polyline", "polygon"):
        points = " ".join(map(repr, numbers(given.get("points", ""))))
        return points and f"M {points}" + " Z" * (tag == "polygon")
    rx, ry = lengths("r", "r") if tag == "circle" else lengths("rx", "ry")
    if tag != "circle":
        rx, ry = (ry if given.get("rx", "auto") == "auto" else rx), (rx if given.get("ry", "auto") == "auto" else ry)
    x, y, width, height = lengths("x", "y", "width", "height") if tag == "rect" else (*lengths("cx", "cy"), rx, ry)
    if min(width, height, rx, ry) < 0:
        raise Malformed("a negative size")
    if min(width, height) == 0:
        return ""
    if tag != "rect":
        ends = ((x, y + ry), (x - rx, y), (x, y - ry), (x + rx, y))
        return f"M {x + rx} {y}" + "".join(f" A {rx} {ry} 0 0 1 {to_x} {to_y}" for to_x, to_y in ends)
    rx, ry = (min(rx, width / 2), min(ry, height / 2)) if rx and ry else (0, 0)
    arc, right, bottom = f"A {rx} {ry} 0 0 1", x + width, y + height
    return (
        f"M {x + rx} {y} H {right - rx} {arc} {right} {y + ry} V {bottom - ry} {arc} {right - rx} {bottom} "
        f"H {x + rx} {arc} {x} {bottom - ry} V {y + ry} {arc} {x + rx} {y}"
    )


class _Path(svgelements.Path):  # type: ignore[misc]
    """S and T mirror a control point only after a curve of their own degree."""

    def smooth_cubic(self, *points: Any, **options: Any) -> None:
        if isinstance(self[-1], svgelements.QuadraticBezier):
            self.line(self.current_point)
        super().smooth_cubic(*points, **options)

    def smooth_quad(self, *points: Any, **options: Any) -> None:
        if isinstance(self[-1], svgelements.CubicBezier):
            self.line(self.current_point)
        super().smooth_quad(*points, **options)


def subpaths(data: str, matrix: Any) -> Iterator[list[Span]]:
    """The spans of each unbroken part of a path."""
    path, lexer = _Path(), svgelements.SVGLexicalParser()
    data = re.sub(r"(?<![.\d])(\d++)\.(?!\d)", r"\1.0", data)
    try:
        lexer.parse(path, data)
        if lexer.pos < len(data) or data[:1] not in "Mm" or data[-1:] == "V":
            raise ValueError
        yield from _spans(path, matrix)
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError):
        raise Malformed(f"the path's data near '{data[max(lexer.pos - 20, 0) : lexer.pos + 20]}'") from None


def _spans(path: Any, matrix: Any) -> Iterator[list[Span]]:
    def placed(point: Any) -> complex:
        return complex(
            matrix.a * point.x + matrix.c * point.y + matrix.e, matrix.b * point.x + matrix.d * point.y + matrix.f
        )

    spans: list[Span] = []
    corners: list[complex] = []
    for segment in [*path, svgelements.Move()]:
        is_arc = isinstance(segment, svgelements.Arc) and segment.sweep != 0
        is_bezier = isinstance(segment, svgelements.QuadraticBezier | svgelements.CubicBezier)
        ends = isinstance(segment, svgelements.Move | svgelements.Close)
        if not (is_arc or is_bezier or isinstance(segment, svgelements.Move)):
            corners += [placed(segment.end)] if corners else [placed(segment.start), placed(segment.end)]
        if corners and (is_arc or is_bezier or ends):
            spans.append(np.array(corners))
            corners = []
        if is_bezier:
            spans.append(partial(_bezier, [placed(point) for point in segment]))
        elif is_arc:
            centre, first, second, start = map(complex, (segment.center, segment.prx, segment.pry, segment.start))
            angle = math.atan2(((start - centre) / (second - centre)).real, ((start - centre) / (first - centre)).real)
            centre, first, second = map(placed, (segment.center, segment.prx, segment.pry))
            spans.append(elliptic_arc(centre, first - centre, second - centre, angle, segment.sweep))
        elif ends and spans:
            yield spans
            spans = []


def _bezier(controls: list[complex], steps: int) -> Points:
    share, degree = np.linspace(0, 1, steps + 1), len(controls) - 1
    weights = [math.comb(degree, rank) * share**rank * (1 - share) ** (degree - rank) for rank in range(degree + 1)]
    return np.asarray(np.array(controls) @ weights)
