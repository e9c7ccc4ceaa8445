"""Put the rows of each table that a spec names in the place where it names it."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from psalm.errors import suggest
from psalm.spec.document import Document, Node, Place
from psalm.spec.goals import QUANTITIES
from psalm.spec.tables.model import Table

_OPTIONS = ("table", "columns", "decimal", "sheet")
_MOST_LOAD_ROWS = 20_000


def table_names(document: Document) -> Iterator[tuple[Place, Node]]:
    """Each place that takes its rows from a table, and the node that holds the table's name."""
    goals = document.exactly(("synthesis", "goals"))
    count = len(goals.content) if goals and isinstance(goals.content, list) else 0
    for place in (("four_bar", "poses"), *(("synthesis", "goals", index, "targets") for index in range(count))):
        node = document.exactly(place)
        name = node and (node.child("table") or node)
        if name and isinstance(name.content, str):
            yield place, name
    for place in _load_places(document):
        if (name := document.exactly((*place, "table"))) and isinstance(name.content, str):
            yield place, name


def _load_places(document: Document) -> Iterator[Place]:
    forces, torques = (
        node and node.content for key in ("forces", "torques") for node in [document.exactly(("loads", key))]
    )
    for index in range(len(forces) if isinstance(forces, list) else 0):
        yield from (("loads", "forces", index, axis) for axis in "xy")
    for link in torques if isinstance(torques, dict) else ():
        yield from (("loads", "torques", link), ("loads", "torques", link, "torque"))


def table_path(document: Document, name: Node) -> Path:
    """A table is found from the spec's own folder. A name typed on Windows may have backslashes."""
    return document.folder / Path(str(name.content).replace("\\", "/").replace("\0", "")).expanduser()


def with_tables(document: Document, units: str | None, sliding: Mapping[str, Any]) -> Document:
    """`sliding` says whether the input is a length, and in which named motions it is."""
    warnings: list[str] = []
    for place, name in list(table_names(document)):
        options, path = _options(document, place), table_path(document, name)
        if not os.path.isfile(path):  # noqa: PTH113 (it raises for no name, however odd)
            raise document.error(place, f"there is no table {path}", "Give its name from the spec's own folder.")
        from psalm.spec.tables import loads, reader  # few specs need them

        if place[0] == "loads":
            table = Table(path, (), loads.COLUMNS, {}, units, False, warnings, **options, most_rows=_MOST_LOAD_ROWS)
            rows, node = loads.read_load(table, "force" if place[1] == "forces" else "torque"), document.find(place)
            own = {"against": against} if (against := node.child("against")) else {}
            document = document.grafted(place, node._replace(content=own | {"table": name._replace(content=rows)}))
            continue
        motion = document.exactly((*place[:-1], "motion"))
        straight = str(motion.content) in sliding["motions"] if motion else sliding["straight"]
        rows = reader.read_table(Table(path, *_columns_of(document, place), units, straight, warnings, **options))
        document = document.grafted(place, document.find(place)._replace(content=rows))
    return replace(document, warnings=tuple(dict.fromkeys(warnings)))


def _options(document: Document, place: Place) -> dict[str, Any]:
    written = document.find(place).data()
    options = written if isinstance(written, dict) else {}
    keys = (*_OPTIONS, "against") if place[0] == "loads" else _OPTIONS
    for key, value in options.items():
        if key not in keys:
            raise document.error((*place, key), f"unknown key '{key}'", suggest(key, keys))
        if not value:
            raise document.error((*place, key), f"'{key}' has no value", "Give it one, or remove the key.")
    columns, decimal = options.get("columns", []), options.get("decimal")
    if decimal not in (None, "point", "comma"):
        raise document.error(place, f"decimal cannot be '{decimal}'", "Use point or comma.")
    if not (isinstance(columns, list) and all(isinstance(one, str) for one in columns)):
        raise document.error(place, "'columns' must be a list of names", "Write it as [input, x, y].")
    if not isinstance(options.get("sheet", ""), str):
        raise document.error(place, "'sheet' must be one name", "Write it as on the sheet's tab.")
    return {key: value for key, value in options.items() if key not in ("table", "against")}


def _columns_of(document: Document, place: Place) -> tuple[tuple[str, ...], tuple[str, ...], dict[str, str]]:
    """The columns that a table may have, those that it has if it does not say, and what they are of."""
    if place[0] == "four_bar":
        return ("x", "y", "angle"), ("x", "y", "angle"), {}
    goal = document.find(place[:-1])
    subjects = {key: str(node.content) for key in ("point", "about", "link") if (node := goal.child(key))}
    usual: dict[tuple[str, ...], tuple[str, ...]] = {
        ("point",): ("x", "y"),
        ("link",): ("input", "angle"),
        ("point", "about"): ("input", "distance"),
        ("point", "link"): ("x", "y", "angle"),
    }
    return ("input", *QUANTITIES, "weight", "closure"), usual.get(tuple(subjects), ()), subjects
