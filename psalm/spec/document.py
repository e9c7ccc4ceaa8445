"""YAML text as a tree that knows its lines.

Every scalar stays text, and the field that receives it decides what it means. So a joint may be called NO,
045 is 45, and no tag can build an object.
"""

import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from psalm.errors import SpecError

Place = tuple[str | int, ...]
"""The keys and indexes that lead from the top of a spec to one of its parts."""

MOST_NODES = 70_000
MOST_DEPTH = 30

_NULLS = {"", "~", "null", "Null", "NULL"}
_PLAIN_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{tag}" for tag in ["str", "int", "float", "bool", "null", "map", "seq"]),
}
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_UNPRINTABLE = re.compile("[\0-\b\v\f\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
LINE_END = re.compile(r"\r\n|\r|\n")


class Node(NamedTuple):
    """A scalar, list or mapping. `start` and `end` index the text; a mapping starts at its first key."""

    content: "str | list[Node] | dict[str, Node] | None"
    line: int
    start: int
    end: int
    flow: bool = False
    quoted: bool = False
    size: int = 1
    depth: int = 0
    key_end: int = 0  # where its key ends, if it has one
    file: str | None = None  # set if it comes from a table
    key_start: int = 0
    opening: int = 0  # where a list or mapping opens: at its bracket, its first dash or its first key

    def data(self) -> Any:
        """The same tree as lists, dicts and text."""
        if isinstance(self.content, dict):
            return {key: node.data() for key, node in self.content.items()}
        if isinstance(self.content, list):
            return [node.data() for node in self.content]
        return self.content

    def child(self, key: str | int) -> "Node | None":
        if isinstance(self.content, dict):
            return self.content.get(str(key))
        if isinstance(self.content, list) and isinstance(key, int) and key < len(self.content):
            item: Node = self.content[key]
            return item
        return None


@dataclass(frozen=True)
class Document:
    """A parsed file. `aliases` holds each `*alias`, at its own place in the text."""

    name: str
    text: str = field(repr=False)
    root: Node = field(repr=False)
    aliases: tuple[Node, ...] = field(repr=False)
    folder: Path
    warnings: tuple[str, ...] = ()  # from reading its tables

    def exactly(self, place: Place) -> Node | None:
        node: Node | None = self.root
        for key in place:
            node = node.child(key) if node else None
        return node

    def grafted(self, place: Place, node: Node) -> "Document":
        """The same text, but with this node read at `place`."""

        def graft(parent: Node, keys: Place) -> Node:
            if not keys:
                return node
            content: Any = copy.copy(parent.content)
            content[keys[0]] = graft(parent.child(keys[0]) or node, keys[1:])
            return parent._replace(content=content)

        return replace(self, root=graft(self.root, place))

    def find(self, place: Place) -> Node:
        """The node at `place`, or the nearest one above it."""
        node = self.root
        for key in place:
            node = node.child(key) or node
        return node

    def order(self, place: Place) -> list[int]:
        """A key that sorts places as they stand in the file."""
        node, ranks = self.root, []
        for key in place:
            child = node.child(key)
            if child is not None:
                ranks.append(list(node.content).index(str(key)) if isinstance(node.content, dict) else int(key))
                node = child
        return ranks

    def error(self, place: Place, cause: str, mend: str) -> SpecError:
        node = self.find(place)
        error = SpecError(node.file or self.name, node.line, cause, mend)
        error.keys = place
        return error


def node_of(data: Any, line: int) -> Node:
    """Plain data as if it had been written on this line. A node stays as it is."""
    if isinstance(data, Node):
        return data
    if isinstance(data, dict):
        return Node({key: node_of(value, line) for key, value in data.items()}, line, 0, 0)
    return Node([node_of(item, line) for item in data] if isinstance(data, list) else str(data), line, 0, 0)


def parse(text: str, name: str, folder: Path) -> Document:
    """Parse one YAML document. `name` is what errors call it, and its tables are found from `folder`."""
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if odd := _UNPRINTABLE.search(text):
        cause = f"the control character U+{ord(odd[0]):04X} cannot stand in a spec"
        raise SpecError(name, _line_at(text, odd.start()), cause, "Save the file as plain text.")
    composer = _Composer(name, text, yaml.parse(_with_plain_spaces(text, name), Loader=_LOADER))
    try:
        root = composer.only_document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, name) from None
    return Document(name, text, root, tuple(composer.aliases), folder)


def _line_at(text: str, index: int) -> int:
    return len(LINE_END.findall(text, 0, index)) + 1


def _with_plain_spaces(text: str, name: str) -> str:
    """Turn harmless tabs and pasted spaces into spaces, one for one so that indexes hold."""
    indent = "\t" in text and re.search(r"(?<![^\r\n]) *+\t[ \t]*+[^\s#]", text)
    if indent and not text.lstrip().startswith("{"):
        cause = "this line is indented with a tab, which YAML forbids"
        raise SpecError(name, _line_at(text, indent.start()), cause, "Indent with spaces.")
    return re.sub("[\t\u00a0\u2009\u202f\u3000]", " ", text)


def _syntax_error(error: yaml.MarkedYAMLError, name: str) -> SpecError:
    context, mark = error.context or "", error.problem_mark
    mend = "Check the indentation, put a space after each colon, and quote text that holds ': '."
    if "nesting" in str(error.problem):
        return SpecError(name, mark.line + 1 if mark else None, "the spec is nested too deep", "Check the brackets.")
    # An open bracket or quote is noticed far from where it was left open.
    if "flow" in context or "quoted" in context or "simple key" in context:
        mark = error.context_mark or mark
        mend = "Check the commas, colons, brackets and quotes from this line on."
    return SpecError(name, mark.line + 1 if mark else None, f"this is not valid YAML: {error.problem}", mend)


def _is_open(text: str) -> bool:
    return len(text) < 1000 and text.count("(") > text.count(")")


class _Composer:
    def __init__(self, name: str, text: str, events: Iterator[Any]) -> None:
        self.name, self.text = name, text
        self.events = events
        self.anchors: dict[str, Node] = {}
        self.aliases: list[Node] = []
        self.count = 0

    def only_document(self) -> Node:
        roots = (self.node(next(self.events), 0) for event in self.events if isinstance(event, yaml.DocumentStartEvent))
        filled = [root for root in roots if root.content is not None]
        if not filled:
            raise SpecError(self.name, 1, "the file is empty", "Run 'psalm example' for a spec to start from.")
        if len(filled) > 1:
            cause = "a second YAML document starts here"
            raise SpecError(self.name, filled[1].line, cause, "Keep one spec in each file.")
        return filled[0]

    def node(self, event: Any, depth: int) -> Node:
        line, start, end = event.start_mark.line + 1, event.start_mark.index, event.end_mark.index
        self.count += 1
        if self.count > MOST_NODES or depth > MOST_DEPTH:
            self.check_limits(line, self.count, depth)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} has no complete anchor before it"
                raise SpecError(self.name, line, cause, f"Mark an earlier value with &{event.anchor}.")
            self.aliases.append(self.anchors[event.anchor]._replace(line=line, start=start, end=end, opening=start))
            return self.aliases[-1]
        if event.tag not in _PLAIN_TAGS:
            raise SpecError(self.name, line, f"a spec cannot hold the tag {event.tag}", "Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in _NULLS
            node = Node(None if is_null else event.value.strip(), line, start, end, quoted=bool(event.style))
        else:
            node = self.collection(event, depth)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def collection(self, opening: Any, depth: int) -> Node:
        line = opening.start_mark.line + 1
        children: list[Node] = []
        size = 1
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            children.append(self.node(event, depth + 1))
            size += children[-1].size
            if children[-1].depth:
                self.check_limits(children[-1].line, size, depth + 1 + children[-1].depth)
        is_mapping = isinstance(opening, yaml.MappingStartEvent)
        children = self.rejoined(children, is_mapping) if opening.flow_style else children
        content = self.mapping(children) if is_mapping else children
        start = children[0].start if children else opening.end_mark.index
        end = event.end_mark.index if event.end_mark else start
        height = 1 + max((child.depth for child in children), default=0)
        node = Node(content, line, start, end, opening.flow_style, size=size, depth=height)
        return node._replace(opening=opening.start_mark.index)

    def rejoined(self, children: list[Node], is_mapping: bool) -> list[Node]:
        """Between YAML's brackets a comma ends a value, even within a formula's own brackets. This undoes that."""
        joined: list[Node] = []
        opened = None
        for index, child in enumerate(children):
            is_key = is_mapping and index % 2 == 0
            is_plain = isinstance(child.content, str) and not child.quoted
            if opened is not None and not (is_plain if is_key or not is_mapping else child.content is None):
                opened = None
            joined.append(child)
            if opened is None and is_plain and not is_key and _is_open(str(child.content)):
                opened = len(joined) - 1
            elif opened is not None and not is_key:
                first, last = joined[opened], joined[-2] if is_mapping else child
                text = " ".join(self.text[first.start : last.end].split())
                if not _is_open(text):
                    joined[opened:], opened = [first._replace(content=text, end=last.end)], None
        return joined

    def mapping(self, children: list[Node]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key.content, str):
                raise SpecError(self.name, key.line, "a key must be a name", "Write 'name: value'.")
            if key.content == "<<":
                for source in value.content if isinstance(value.content, list) else [value]:
                    if not isinstance(source.content, dict):
                        raise SpecError(self.name, key.line, "'<<' merges mappings only", "Give it a mapping.")
                    merged = source.content | merged
            elif key.content in entries:
                cause = f"the key '{key.content}' is repeated (first on line {entries[key.content].line})"
                mend = "Use a decimal point, not a comma." if key.content.isdigit() else "Keep one of them."
                raise SpecError(self.name, key.line, cause, mend)
            else:
                entries[key.content] = value._replace(line=key.line, key_start=key.start, key_end=key.end)
        return merged | entries

    def check_limits(self, line: int, size: int, depth: int) -> None:
        if depth > MOST_DEPTH:
            cause = f"the spec is nested more than {MOST_DEPTH} deep"
            raise SpecError(self.name, line, cause, "Check the brackets and the indentation.")
        if size > MOST_NODES:
            cause = f"the spec holds more than {MOST_NODES:,} values once its aliases are expanded"
            raise SpecError(self.name, line, cause, "Use fewer targets or aliases.")
