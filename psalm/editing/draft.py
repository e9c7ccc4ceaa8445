"""A spec's text, which may not yet be valid, with edits by place that leave all else as it was written."""

import json
import re
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from psalm.errors import PsalmError, SpecError
from psalm.spec.document import Document, Node, Place, parse
from psalm.spec.rewrite import edited, format_number, last_index, without_aliases

_Edit = tuple[int, int, str]
_WIDTH = 100
_COMMENT = re.compile(r"(?<!\S)#.*")
_PLAIN = re.compile(r"(?!null$|Null$|NULL$)[-+.]?[\w.(](?:[-+*/^\w.()<>=°·² ]*[\w.)°²])?")


class Lines(dict[str, Any]):
    """A mapping that is written with one key to a line."""


@dataclass(frozen=True)
class Draft:
    """Its lines end with a line feed alone. The data put in are numbers, text, lists and mappings."""

    document: Document

    @staticmethod
    def of(text: str, name: str, folder: Path) -> "Draft":
        return _parsed(text, name, folder)

    @property
    def text(self) -> str:
        return self.document.text

    @cached_property
    def comments(self) -> Counter[str]:
        return Counter(_COMMENT.findall(self.text))

    def with_text(self, text: str) -> "Draft":
        return Draft.of(text, self.document.name, self.document.folder)

    @cached_property
    def _data(self) -> Any:
        return self.document.root.data()

    def data(self, *place: str | int) -> Any:
        """What is written there, with every scalar as text, or None. It must not be changed."""
        if self.document.exactly(place) is None:
            return None
        return _at(self._data, place)

    def entries(self, *place: str | int) -> dict[Any, Any]:
        """A mapping's by key, or a list's by index. Anything else has none."""
        data = self.data(*place)
        return data if isinstance(data, dict) else dict(enumerate(data)) if isinstance(data, list) else {}

    def put(self, place: Place, data: Any) -> "Draft":
        """Any mappings on the way are made. An index just past a list's end adds to it."""
        return self.put_all({place: data})

    def put_all(self, changes: Mapping[Place, Any]) -> "Draft":
        """At most one place may be new to each list or mapping, unless that is there already and has others."""
        expected = self.data()
        for place, data in changes.items():
            expected = _with(expected, place, _as_read(data))
        return self._changed(lambda document: [_put(document, *change) for change in changes.items()], expected)

    def append(self, place: Place, data: Any) -> "Draft":
        old = self.data(*place)
        if isinstance(old, list) and old:
            return self.put((*place, len(old)), data)
        return self.put(place, [old, data] if old else [data])

    def remove(self, place: Place) -> "Draft":
        if self.document.exactly(place) is None:
            return self
        expected = self.document.root.data()
        del _at(expected, place[:-1])[place[-1]]
        return self._changed(lambda document: _removal(document, place), expected)

    def prune(self, place: Place, keep: int = 0) -> "Draft":
        """Remove it, and whatever that leaves empty, short of the first `keep` keys."""
        while len(place) > keep + 1 and list(self.entries(*place[:-1])) == [place[-1]]:
            place = place[:-1]
        return self.remove(place)

    def respelled(self, values: Mapping[Place, str], keys: Mapping[Place, str]) -> "Draft":
        """With other text in these scalars, and other names for these keys."""
        document = without_aliases(self.document)
        edits = [(node.start, node.end, _flow(new)) for place, new in values.items() for node in [document.find(place)]]
        edits += [
            (node.key_start, node.key_end, _flow(new)) for place, new in keys.items() for node in [document.find(place)]
        ]
        return self.with_text(edited(document.text, edits))

    def _changed(self, edits: Callable[[Document], list[_Edit]], expected: Any) -> "Draft":
        """The result is read back. Aliases stay unless they would carry the edit elsewhere."""
        for prepare in (lambda document: document, without_aliases):
            document = prepare(self.document)
            with suppress(SpecError):
                draft = self.with_text(edited(document.text, edits(document)))
                if draft.data() == expected:
                    return draft
        raise PsalmError("this part of the YAML is laid out in a way that the editor cannot change. Edit it as text.")


@lru_cache(maxsize=4)
def _parsed(text: str, name: str, folder: Path) -> Draft:
    """Every move of a drag starts from the same text."""
    return Draft(parse(text, name, folder))


def numeral(number: float) -> str:
    number = float(f"{number:.13g}")
    return str(int(number)) if number.is_integer() else format_number(number)


def _as_read(data: Any) -> Any:
    if isinstance(data, Mapping):
        return {key: _as_read(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return list(map(_as_read, data))
    return data.strip() if isinstance(data, str) else _flow(data)


def _at(data: Any, place: Place) -> Any:
    for key in place:
        data = data[str(key) if isinstance(data, dict) else key]
    return data


def _with(data: Any, place: Place, new: Any) -> Any:
    if not place:
        return new
    key, rest = place[0], place[1:]
    if isinstance(key, int):
        items = data if isinstance(data, list) else []
        return [*items[:key], _with(items[key] if key < len(items) else None, rest, new), *items[key + 1 :]]
    entries = data if isinstance(data, dict) else {}
    return entries | {key: _with(entries.get(key), rest, new)}


def _flow(data: Any) -> str:
    if isinstance(data, Mapping):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(value)}" for key, value in data.items()) + "}"
    if isinstance(data, list | tuple):
        return "[" + ", ".join(map(_flow, data)) + "]"
    if isinstance(data, str):
        return data if _PLAIN.fullmatch(data) else json.dumps(data, ensure_ascii=False)
    return json.dumps(data) if isinstance(data, bool) else numeral(data)


def _is_listing(data: Any) -> bool:
    """Whether a list has one item to a line: mappings do, and so do formulas."""
    return isinstance(data, list) and any(
        isinstance(item, Mapping) or (isinstance(item, str) and " " in item) for item in data
    )


def _is_block(data: Any) -> bool:
    if not isinstance(data, Mapping) or not data:
        return _is_listing(data)
    return isinstance(data, Lines) or any(map(_is_block, data.values())) or len(_flow(data)) > _WIDTH


def _after_key(data: Any, indent: str) -> str:
    """What follows a key in a block. `indent` is the key's."""
    inner = indent + "  "
    if _is_listing(data):
        return ":" + "".join(f"\n{inner}- {_item(item, inner)}" for item in data)
    if _is_block(data):
        return ":" + "".join(f"\n{inner}{_flow(key)}{_after_key(value, inner)}" for key, value in data.items())
    if not isinstance(data, list) or len(_flow(data)) < _WIDTH:
        return f": {_flow(data)}"
    rows = [""]
    for item in map(_flow, data):
        rows += [""] * (len(inner + rows[-1] + item) > _WIDTH / 2 and bool(rows[-1]))
        rows[-1] += f" {item},"
    return ": [" + "".join(f"\n{inner}{row.strip()}" for row in rows).removesuffix(",") + "]"


def _item(data: Any, indent: str) -> str:
    """What follows a dash. `indent` is the dash's."""
    if isinstance(data, Mapping) and _is_block(data):
        return f"\n{indent}  ".join(_flow(key) + _after_key(value, indent + "  ") for key, value in data.items())
    return _flow(data)


def _children(node: Node) -> list[Node]:
    content = node.content
    return list(content.values()) if isinstance(content, dict) else content if isinstance(content, list) else []


def _first(node: Node) -> int:
    """Where its own text starts."""
    return node.opening if isinstance(node.content, dict | list) else node.start


def _line_start(text: str, index: int) -> int:
    return text.rfind("\n", 0, index) + 1


def _line_end(text: str, index: int) -> int:
    end = text.find("\n", len(text[:index].rstrip()))
    return len(text) if end < 0 else end


def _dash(text: str, item: Node) -> int:
    dashes = re.finditer(r"^[- ]*-(?=\s)", text[: _first(item) + 1], re.MULTILINE)
    return [dash.end() - 1 for dash in dashes][-1]


def _indent(text: str, index: int) -> str:
    return " " * (index - _line_start(text, index))


def _put(document: Document, place: Place, data: Any) -> _Edit:
    text, node, parent = document.text, document.exactly(place), document.exactly(place[:-1])
    if node and parent:
        is_bare = node.content is None or (isinstance(node.content, dict | list) and not (node.flow and node.content))
        is_grown = isinstance(data, list) and (len(_flow(data)) > _WIDTH or _is_listing(data))
        if isinstance(parent.content, dict) and (is_bare or is_grown):
            new = f": {_flow(data)}" if parent.flow else _after_key(data, _indent(text, node.key_start))
            return node.key_end, last_index(node), new
        return _first(node), last_index(node), _flow(data)
    key = place[-1]
    if not parent or not _children(parent) or isinstance(parent.content, list) != isinstance(key, int):
        return _put(document, place[:-1], [data] if isinstance(key, int) else Lines({key: data}))
    last = max(_children(parent), key=last_index)
    start = _first(last) if isinstance(key, int) else last.key_start
    if parent.flow:
        is_alone = not text[_line_start(text, start) : start].strip()
        gap = f"\n{_indent(text, start)}" if is_alone else " "
        new = _flow(data) if isinstance(key, int) else f"{_flow(key)}: {_flow(data)}"
        return last_index(last), last_index(last), f",{gap}{new}"
    end, indent = _line_end(text, last_index(last)), _indent(text, _dash(text, last) if isinstance(key, int) else start)
    new = f"- {_item(data, indent)}" if isinstance(key, int) else _flow(key) + _after_key(data, indent)
    return end, end, f"\n{indent}{new}"


def _removal(document: Document, place: Place) -> list[_Edit]:
    text, node, parent = document.text, document.find(place), document.find(place[:-1])
    siblings, is_item = _children(parent), isinstance(parent.content, list)
    if len(siblings) == 1:
        return [_put(document, place[:-1], [] if is_item else {})]
    rank, end = next(rank for rank, one in enumerate(siblings) if one is node), last_index(node)
    start = node.key_start if not is_item else _first(node) if parent.flow else _dash(text, node)
    before = text[_line_start(text, start) : start]
    if not parent.flow:
        if before.strip():  # it shares its line with a dash
            after = siblings[rank + 1]
            return [(start, _dash(text, after) if is_item else after.key_start, "")]
        return [(start - len(before), _line_end(text, end) + 1, "")]
    comma = re.compile(r"\s*, *").match(text, end)
    if not comma:
        previous = last_index(siblings[rank - 1])
        between = text[previous:start]
        return [(previous, end, "" if "#" not in between else between.replace(",", "", 1))]
    is_whole_line = not before.strip() and text[comma.end() : comma.end() + 1] == "\n"
    return [(start - len(before), comma.end() + 1, "") if is_whole_line else (start, comma.end(), "")]
