"""Put the rows of each table that a spec names in the place where it names it."""

import os
from collections.abc import Iterator
from pathlib import Path

from psalm.errors import SpecError, suggest
from psalm.spec.document import Document, Node, Place
from psalm.spec.goals import MOST_TARGETS, QUANTITIES
from psalm.spec.tables.reader import Table, read_table

_OPTIONS = ("table", "columns", "decimal")


def table_names(document: Document) -> Iterator[tuple[Place, Node]]:
    """Each place that takes its rows from a table, and the node that holds the table's name."""
    goals = document.exactly(("synthesis", "goals"))
    count = len(goals.content) if goals and isinstance(goals.content, list) else 0
    for place in (("four_bar", "poses"), *(("synthesis", "goals", index, "targets") for index in range(count))):
        node = document.exactly(place)
        name = node and (node.child("table") or node)
        if name and isinstance(name.content, str):
            yield place, name


def table_path(document: Document, name: Node) -> Path:
    """A table is found from the spec's own folder. A name typed on Windows may have backslashes."""
    return document.folder / Path(str(name.content).replace("\\", "/").replace("\0", "")).expanduser()


def with_tables(document: Document, units: str | None) -> Document:
    for place, name in list(table_names(document)):
        node, path = document.find(place), table_path(document, name)
        options = node.data() if isinstance(node.content, dict) else {}
        for key in options.keys() - set(_OPTIONS):
            raise document.error((*place, key), f"unknown key '{key}'", suggest(key, _OPTIONS))
        columns, decimal = options.get("columns"), options.get("decimal")
        if decimal not in (None, "point", "comma"):
            raise document.error(place, f"decimal cannot be '{decimal}'", "Use point or comma.")
        if columns is not None and not (isinstance(columns, list) and all(isinstance(one, str) for one in columns)):
            raise document.error(place, "'columns' must be a list of names", "Write it as [input, x, y].")
        if not os.path.isfile(path):  # noqa: PTH113 (it raises for no name, however odd)
            raise document.error(place, f"there is no table {path}", "Give its name from the spec's own folder.")
        if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise SpecError(str(path), None, "this is a workbook, not a table of text", "Save the sheet as CSV.")
        rows = read_table(Table(path, *_columns_of(document, place), columns, decimal, units, MOST_TARGETS))
        document = document.grafted(place, node._replace(content=rows))
    return document


def _columns_of(document: Document, place: Place) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The columns that a table may have, and those that it has if it does not say."""
    if place[0] == "four_bar":
        return ("x", "y", "angle"), ("x", "y", "angle")
    keys = frozenset(key for key in ("point", "about", "link") if document.find(place[:-1]).child(key))
    usual = {
        frozenset({"point"}): ("x", "y"),
        frozenset({"link"}): ("input", "angle"),
        frozenset({"point", "about"}): ("input", "distance"),
        frozenset({"point", "link"}): ("x", "y", "angle"),
    }
    return ("input", *QUANTITIES, "weight", "closure"), usual.get(keys, ())
