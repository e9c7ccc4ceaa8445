"""Edit the text of a spec, leaving comments and layout alone."""

import json
import os
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from psalm.spec.document import LINE_END, Document, Node, Place, parse
from psalm.spec.fields import is_formula
from psalm.spec.files import write_text
from psalm.spec.inclusion import file_names, file_path
from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec

_Edit = tuple[int, int, str]


def format_number(number: float) -> str:
    """A float in full, spelled so that YAML 1.1 and 1.2 both read it as a number."""
    text = repr(float(number) + 0.0)
    return text if "." in text else text.replace("e", ".0e")


def with_design(
    spec: Spec,
    values: Mapping[int, float],
    closures: Sequence[int],
    assemblies: Mapping[int, Mapping[str, float]] | None = None,
    drawn_at: float = 0.0,
) -> Spec:
    """The spec with a `value` in each given slot, and each `closure: any` decided.

    `assemblies` has the closures of higher groups, by loop. They hold at `drawn_at`, unless the spec has its own.
    """
    document = without_aliases(
        parse(spec.text, spec.document.name, spec.document.folder) if spec.sketch else spec.document
    )
    edits = list(_key_edits(spec, document, {index: {"value": value} for index, value in values.items()}))
    for number, loop in enumerate(() if spec.sketch else spec.loops):
        node = document.find(("loops", number, "closure"))
        if assemblies and number in assemblies:
            edits.append((node.key_end, last_index(node), f": {_flow(assemblies[number])}"))
        elif loop.closure == "any":
            edits.append((node.start, node.end, str(closures[number])))
    if assemblies and spec.drawn_at is None:
        edits.append(_inserted(document, document.root, "drawn_at", format_number(drawn_at), before="loops"))
    return _reread(document, edits)


def with_keys(spec: Spec, keys: Mapping[int, Mapping[str, float]]) -> Spec:
    """The spec with these keys, such as `min` or `tol`, set in these slots."""
    document = without_aliases(spec.document)
    return _reread(document, _key_edits(spec, document, keys))


def _key_edits(spec: Spec, document: Document, keys: Mapping[int, Mapping[str, float]]) -> Iterator[_Edit]:
    for place, given in {spec.dimensions.slots[index].place: given for index, given in keys.items()}.items():
        node = document.find(place)
        numbers = {key: format_number(number) for key, number in given.items()}
        if place[0] == "sketch" and place[-1] in ("x", "y"):  # of a joint in a region
            number, is_given = numbers["value"], document.exactly(place)
            yield (node.start, node.end, number) if is_given else _inserted(document, node, str(place[-1]), number)
            continue
        if not isinstance(node.content, dict):
            entries = (
                f"{key}: {text}"
                for key, text in (
                    {"value": _scalar(str(node.content)) if is_formula(node.content) else node.content} | numbers
                ).items()
            )
            yield node.start, node.end, "{" + ", ".join(entries) + "}"
            continue
        for key, number in numbers.items():
            old = node.child(key)
            yield (old.start, old.end, number) if old else _inserted(document, node, key, number)


def with_entries(spec: Spec, place: Place, entries: Mapping[str, Any]) -> Spec:
    """The spec with these keys set in a top-level section, which is made if need be. New ones go last."""
    document = without_aliases(parse(spec.text, spec.document.name, spec.document.folder))
    mapping, text = document.exactly(place), document.text
    if mapping is None:
        mapping, entries = document.root, {str(place[0]): entries}
    line_end = next(iter(LINE_END.findall(text)), "\n")
    indent = " " * (mapping.start - max(text.rfind(end, 0, mapping.start) for end in "\r\n") - 1)

    def written(data: Any) -> str:
        if mapping.flow or not isinstance(data, Mapping) or len(_flow(data)) < 72:
            return f": {_flow(data)}"
        return ":" + "".join(f"{line_end}{indent}  {key}: {_flow(value)}" for key, value in data.items())

    found = {key: node for key in entries if (node := mapping.child(key))}
    edits = [(node.key_end, last_index(node), written(entries[key])) for key, node in found.items()]
    new = [key + written(data) for key, data in entries.items() if key not in found]
    if mapping.flow:
        return _reread(document, [*edits, (mapping.start, mapping.start, "".join(f"{entry}, " for entry in new))])
    last = LINE_END.search(text, len(text[: last_index(mapping)].rstrip()))
    end = last.start() if last else len(text)
    return _reread(document, [*edits, (end, end, "".join(line_end + indent + entry for entry in new))])


def _flow(data: Any) -> str:
    if isinstance(data, Mapping):
        return "{" + ", ".join(f"{_scalar(key)}: {_flow(value)}" for key, value in data.items()) + "}"
    if isinstance(data, list):
        return "[" + ", ".join(map(_flow, data)) + "]"
    return format_number(data) if isinstance(data, float) else json.dumps(data)


def with_sections(spec: Spec, keys: Sequence[str], new: str) -> str:
    """The spec's text with some top-level sections taken out, and `new` in the place of the first."""
    document = without_aliases(parse(spec.text, spec.document.name, spec.document.folder))
    sections, text = document.root.content, document.text
    assert isinstance(sections, dict)
    gone = [node for key, node in sections.items() if key in keys]
    if document.root.flow or text[document.root.start - 1 : document.root.start] == " ":
        kept = "".join(f"{_scalar(key)}: {_in_flow_style(node)}\n" for key, node in sections.items() if key not in keys)
        return kept + new
    starts = [0, *(end.end() for end in LINE_END.finditer(text)), len(text)]
    new = new.replace("\n", "\r\n") if "\r\n" in text else new
    spans = [(starts[node.line - 1], starts[bisect_left(starts, last_index(node))]) for node in gone]
    return edited(text, [(*span, "" if rank else new) for rank, span in enumerate(spans)])


def save(spec: Spec, path: str | Path) -> None:
    """Write a spec atomically. In another folder, it still finds its tables and drawings."""
    folder = Path(path).absolute().parent
    document, edits = parse(spec.text, spec.document.name, spec.document.folder), []
    if any(file_names(document)) and folder.resolve() != document.folder.resolve():
        document = without_aliases(document)
        for _, name in file_names(document):
            table = file_path(document, name).resolve()
            with suppress(ValueError):  # on another drive there is no relative path
                table = (
                    table if Path(str(name.content)).is_absolute() else Path(os.path.relpath(table, folder.resolve()))
                )
            edits.append((name.start, name.end, json.dumps(table.as_posix(), ensure_ascii=False)))
    write_text(Path(path), edited(document.text, edits))


def _reread(document: Document, edits: Iterable[_Edit]) -> Spec:
    return parse_spec(edited(document.text, edits), document.name, document.folder)


def last_index(node: Node) -> int:
    """Where a node's own text ends. A block's end takes in the comments that follow it."""
    children = (
        node.content.values()
        if isinstance(node.content, dict)
        else node.content
        if isinstance(node.content, list)
        else []
    )
    return node.end if node.flow or not children else max(map(last_index, children))


def _inserted(document: Document, mapping: Node, key: str, number: str, before: str = "") -> _Edit:
    """As the first key, or in a block `before` another."""
    if mapping.flow:
        return mapping.start, mapping.start, f"{key}: {number}, "
    if (other := mapping.child(before)) and document.text.endswith(before, 0, other.key_end):
        mapping = mapping._replace(start=other.key_end - len(before))
    line_start = max(document.text.rfind(end, 0, mapping.start) for end in "\r\n") + 1
    line_end = "\r\n" if "\r\n" in document.text else document.text[line_start - 1]
    return mapping.start, mapping.start, f"{key}: {number}{line_end}{' ' * (mapping.start - line_start)}"


def without_aliases(document: Document) -> Document:
    # An alias is a copy, and each copy of a free dimension gets a value of its own.
    if not document.aliases:
        return document
    edits = [(alias.start, alias.end, _in_flow_style(alias)) for alias in document.aliases]
    return parse(edited(document.text, edits), document.name, document.folder)


def _in_flow_style(node: Node) -> str:
    if isinstance(node.content, dict):
        entries = (f"{_scalar(key)}: {_in_flow_style(child)}" for key, child in node.content.items())
        return "{" + ", ".join(entries) + "}"
    if isinstance(node.content, list):
        return "[" + ", ".join(map(_in_flow_style, node.content)) + "]"
    return "null" if node.content is None else _scalar(node.content, node.quoted)


def _scalar(text: str, quoted: bool = False) -> str:
    return text if not quoted and re.fullmatch(r"[-+.\w°]+", text) else json.dumps(text, ensure_ascii=False)


def edited(text: str, edits: Iterable[_Edit]) -> str:
    pieces, done = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[done:start], new]
        done = end
    return "".join(pieces) + text[done:]
