"""Put a design's numbers into the text of its spec, leaving comments and layout alone."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence

from psalm.spec.document import Document, Node, parse
from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec

_Edit = tuple[int, int, str]


def format_number(number: float) -> str:
    """A float in full, spelled so that YAML 1.1 and 1.2 both read it as a number."""
    text = repr(float(number) + 0.0)
    return text if "." in text else text.replace("e", ".0e")


def with_design(spec: Spec, values: Mapping[int, float], closures: Sequence[int]) -> Spec:
    """The spec with a `value` in each given slot, and each `closure: any` decided."""
    document = _without_aliases(spec.document)
    edits = [
        _set_value(document, document.find(spec.dimensions.slots[index].place), format_number(value))
        for index, value in values.items()
    ]
    for number, loop in enumerate(spec.loops):
        if loop.closure == "any":
            node = document.find(("loops", number, "closure"))
            edits.append((node.start, node.end, str(closures[number])))
    return parse_spec(_edited(document.text, edits), document.name)


def _set_value(document: Document, mapping: Node, number: str) -> _Edit:
    if old := mapping.child("value"):
        return old.start, old.end, number
    if mapping.flow:
        return mapping.start, mapping.start, f"value: {number}, "
    line_start = max(document.text.rfind(end, 0, mapping.start) for end in "\r\n") + 1
    line_end = "\r\n" if "\r\n" in document.text else document.text[line_start - 1]
    return mapping.start, mapping.start, f"value: {number}{line_end}{' ' * (mapping.start - line_start)}"


def _without_aliases(document: Document) -> Document:
    # An alias is a copy, and each copy of a free dimension gets a value of its own.
    if not document.aliases:
        return document
    edits = [(alias.start, alias.end, _in_flow_style(alias)) for alias in document.aliases]
    return parse(_edited(document.text, edits), document.name)


def _in_flow_style(node: Node) -> str:
    if isinstance(node.content, dict):
        entries = (f"{_scalar(key)}: {_in_flow_style(child)}" for key, child in node.content.items())
        return "{" + ", ".join(entries) + "}"
    if isinstance(node.content, list):
        return "[" + ", ".join(map(_in_flow_style, node.content)) + "]"
    return "null" if node.content is None else _scalar(node.content, node.quoted)


def _scalar(text: str, quoted: bool = False) -> str:
    return text if not quoted and re.fullmatch(r"[-+.\w°]+", text) else json.dumps(text, ensure_ascii=False)


def _edited(text: str, edits: Iterable[_Edit]) -> str:
    pieces, done = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[done:start], new]
        done = end
    return "".join(pieces) + text[done:]
