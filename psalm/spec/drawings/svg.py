"""The lines of an SVG file, in the unit of its page's width, from the page's lower left corner."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from svgelements import Matrix

from psalm.spec.drawings import svg_paths
from psalm.spec.drawings.markup import Element, Styles, parse_markup
from psalm.spec.drawings.model import DRAWING_UNITS, Drawing, Label, Stroke, Unread
from psalm.spec.drawings.svg_paths import SHAPES, Malformed, length

_GROUPS = ("g", "a", "switch", "svg")
_NO_LINES = {"text": "text", "flowRoot": "text", "image": "an image", "foreignObject": "embedded content"}
_MEND = "Correct it, or save the drawing again as plain SVG."


class _Context(NamedTuple):
    """What an element inherits. `port` is the size of 100%, and `fault` what makes its place unknown."""

    matrix: Any
    port: complex
    label: Label
    paint: Mapping[str, str]
    depth: int = 0
    fault: tuple[int, str] | None = None


def read_svg(name: str, content: bytes) -> Drawing:
    drawing = Drawing(name)
    root = parse_markup(drawing, content)
    try:
        matrix, port = _page(drawing, root.attributes)
    except Malformed as fault:
        raise drawing.error(root.line, f"{fault} cannot be read", _MEND) from None
    _Walker(drawing, root).walk(root, _Context(matrix, port, Label(), {}))
    return drawing


def _page(drawing: Drawing, given: Mapping[str, str]) -> tuple[Any, complex]:
    if not svg_paths.transform(given.get("transform", "")).is_identity():
        raise Malformed("a transform of the whole page")
    # A size that depends on a window or a font is none.
    sizes = [re.sub("auto|.*(%|em|vw|vh)", "", given.get(key, "")[:100]) for key in ("width", "height")]
    width, height = (length(size, math.nan) if size else math.nan for size in sizes)
    if width <= 0 or height <= 0:
        raise Malformed("a page of no size")
    unit = next((svg_paths.number_and_unit(size)[1] for size in sizes if size), "") or "px"
    drawing.metres = None if unit == "px" else DRAWING_UNITS[unit]
    if box := svg_paths.view_box(given):
        scale = width / box[2] if sizes[0] else height / box[3] if sizes[1] else 1
        width, height = width if sizes[0] else scale * box[2], height if sizes[1] else scale * box[3]
    matrix, port = svg_paths.fitted(given, complex(width, height))
    scale = DRAWING_UNITS["px"] / DRAWING_UNITS[unit]
    return matrix * Matrix(scale, 0, 0, -scale, 0, 0 if math.isnan(height) else scale * height), port


class _Walker:
    def __init__(self, drawing: Drawing, root: Element) -> None:
        self.drawing, self.root, self.styles = drawing, root, Styles(drawing, root)
        self.by_id = {one.attributes.get("id"): one for one in reversed(list(root.descendants()))}

    def walk(self, element: Element, outer: _Context, use: Element | None = None) -> None:
        """`use` is the element that shows this one, if any."""
        self.drawing.count(outer.depth)
        tag = element.tag
        if tag not in (*_GROUPS, *SHAPES, *_NO_LINES, "use") and not (tag == "symbol" and use):
            return
        context = self.inside(element, outer, use)
        if tag in SHAPES:
            self.shape(element, context)
        elif tag in _NO_LINES:
            self.drawing.unread.append(Unread(context.label, _NO_LINES[tag]))
        elif tag == "use":
            self.copy(element, context)
        else:
            for child in _shown(element):
                self.walk(child, context)

    def refuse(self, label: Label, line: int, what: str) -> None:
        self.drawing.unread.append(Unread(label, what, self.drawing.error(line, f"{what} cannot be read", _MEND)))

    def inside(self, element: Element, outer: _Context, use: Element | None) -> _Context:
        given, style = element.attributes, self.styles.of(element)
        names = tuple(given[key] for key in ("inkscape:label", "data-name", "id") if given.get(key))
        # Illustrator's layers are the groups at the top.
        is_layer = element.tag == "g" and (given.get("inkscape:groupmode") == "layer" or outer.depth == 1)
        hidden = (
            outer.label.hidden or style.get("display") == "none" or re.fullmatch(r"[0.]+", style.get("opacity", ""))
        )
        label = Label(names + outer.label.ids, names * is_layer + outer.label.layers, element.line, bool(hidden))
        paint = {key: style[key] for key in ("visibility", "fill", "stroke") if style.get(key, "inherit") != "inherit"}
        context = outer._replace(label=label, paint={**outer.paint, **paint}, depth=outer.depth + 1)
        if any((given | style).get(key, "none") != "none" for key in ("clip-path", "mask")):
            self.drawing.unread.append(Unread(label, "a clip or mask", doubt=True))
        try:
            moved = "transform" in given and "transform-origin" in given | style
            if moved or style.get("transform", "none") != "none":
                raise Malformed("a transform in CSS")
            matrix, port = svg_paths.transform(given.get("transform", "")) * outer.matrix, outer.port
            if element.tag in ("svg", "symbol", "use") and element is not self.root:
                x, y = length(given.get("x", "0"), port.real), length(given.get("y", "0"), port.imag)
                matrix = Matrix.translate(x, y) * matrix
            if element.tag in ("svg", "symbol") and element is not self.root and "viewBox" in given:
                sizes = {"width": "100%", "height": "100%"} | given | (use.attributes if use else {})
                size = complex(length(sizes["width"], port.real), length(sizes["height"], port.imag))
                fit, port = svg_paths.fitted(given, size)
                matrix = fit * matrix
        except Malformed as fault:
            return context._replace(fault=(element.line, str(fault)))
        return context._replace(matrix=matrix, port=port)

    def shape(self, element: Element, context: _Context) -> None:
        paint = context.paint
        unpainted = self.styles.whole and paint.get("fill") == paint.get("stroke", "none") == "none"
        hidden = context.label.hidden or unpainted or paint.get("visibility") in ("hidden", "collapse")
        label = context.label._replace(hidden=hidden)
        try:
            data = svg_paths.path_data(element.tag, element.attributes, context.port)
            self.drawing.count(context.depth, len(data) // 20)
            if context.fault:
                self.refuse(label, *context.fault)
            else:
                self.drawing.strokes += [Stroke(label, spans) for spans in svg_paths.subpaths(data, context.matrix)]
        except Malformed as fault:
            self.refuse(label, element.line, str(fault))

    def copy(self, use: Element, context: _Context) -> None:
        address = use.attributes.get("href", "")
        if address.startswith("#") and address[1:] in self.by_id:
            self.walk(self.by_id[address[1:]], context, use)
        else:
            what = f"a copy of '{address[:60]}', which is not in this file,"
            self.drawing.unread.append(Unread(context.label, what, doubt=True))


def _shown(group: Element) -> list[Element]:
    if group.tag != "switch":
        return group.children
    drawn = (*_GROUPS, *SHAPES, "text", "use")
    return [one for one in group.children if one.tag in drawn and "requiredExtensions" not in one.attributes][:1]
