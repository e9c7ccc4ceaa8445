"""Put what is in each table or drawing that a spec names in the place where it names it."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from psalm.errors import SpecError, suggest
from psalm.spec.document import Document, Node, Place
from psalm.spec.goals import QUANTITIES
from psalm.spec.tables.model import Table

_OPTIONS = ("table", "columns", "decimal", "sheet")
_MOST_LOAD_ROWS = 20_000
_OUTLINES = ("curve", "polygon")
_DRAWINGS = (".svg", ".dxf", ".svgz", ".dwg", ".pdf", ".ai", ".eps", ".png", ".jpg", ".jpeg", ".step", ".stp")
"""Those that are not read are refused as drawings, not as tables."""


def file_names(document: Document) -> Iterator[tuple[Place, Node]]:
    """Each place that is filled from a table or a drawing, and the node that holds the file's name."""
    for place in _places(document):
        node = document.exactly(place)
        name = node and (node.child("table") or (place[-1] in _OUTLINES and node.child("drawing")) or node)
        if name and isinstance(name.content, str):
            yield place, name
    for place in _load_places(document):
        if (name := document.exactly((*place, "table"))) and isinstance(name.content, str):
            yield place, name


def _places(document: Document) -> Iterator[Place]:
    """Those that may name a file, but for loads."""

    def within(*place: str | int) -> list[Place]:
        content = node.content if (node := document.exactly(place)) else None
        keys = range(len(content)) if isinstance(content, list) else content if isinstance(content, dict) else ()
        return [(*place, key) for key in keys]

    limits = ("synthesis", "constraints")
    regions = [(*limits, "envelope"), *within(*limits, "pivots"), *within(*limits, "keep_out")]
    for body in within("bodies"):
        regions += [(*body, "outline"), *within(*body, "outline"), *within(*body, "pins")]
    yield "four_bar", "poses"
    yield from ((*goal, key) for goal in within("synthesis", "goals") for key in ("targets", "curve"))
    yield from ((*region, "polygon") for region in regions + within("sketch", "joints"))


def _load_places(document: Document) -> Iterator[Place]:
    forces, torques = (
        node and node.content for key in ("forces", "torques") for node in [document.exactly(("loads", key))]
    )
    for index in range(len(forces) if isinstance(forces, list) else 0):
        yield from (("loads", "forces", index, axis) for axis in "xy")
    for link in torques if isinstance(torques, dict) else ():
        yield from (("loads", "torques", link), ("loads", "torques", link, "torque"))


def file_path(document: Document, name: Node) -> Path:
    """A file is found from the spec's own folder. A name typed on Windows may have backslashes."""
    return document.folder / Path(str(name.content).replace("\\", "/").replace("\0", "")).expanduser()


def with_files(document: Document, units: str | None, sliding: Mapping[str, Any]) -> Document:
    """`sliding` says whether the input is a length, and in which named motions it is."""
    tables: dict[Place, Path] = {}
    drawings: dict[Place, Path] = {}
    for place, name in file_names(document):
        path = file_path(document, name)
        is_drawing = path.suffix.lower() in _DRAWINGS or bool(document.exactly((*place, "drawing")))
        if is_drawing and place[-1] not in _OUTLINES:
            raise document.error(place, "a drawing gives a 'curve' or a 'polygon'", "Name a table here, or use those.")
        if not os.path.isfile(path):  # noqa: PTH113 (it raises for no name, however odd)
            cause = f"there is no {'drawing' if is_drawing else 'table'} {path}"
            raise document.error(place, cause, "Give its name from the spec's own folder.")
        (drawings if is_drawing else tables)[place] = path
    document = _with_tables(document, tables, units, sliding)
    if drawings:
        from psalm.spec.drawings.reader import with_drawings  # few specs need it

        document = with_drawings(document, drawings, units)
    for place in _places(document):
        if place[-1] in _OUTLINES and (node := document.exactly(place)) and isinstance(node.content, dict):
            mend = "Write {drawing: foot.svg, ...} or {table: foot.csv, ...}, or list the points."
            raise document.error(place, f"this {place[-1]} names no file", mend)
    return document


def _with_tables(
    document: Document, paths: Mapping[Place, Path], units: str | None, sliding: Mapping[str, Any]
) -> Document:
    warnings: list[str] = []
    for place, path in paths.items():
        options = _options(document, place)
        from psalm.spec.tables import loads, reader  # few specs need them

        if place[0] == "loads":
            table = Table(path, (), loads.COLUMNS, {}, units, False, warnings, **options, most_rows=_MOST_LOAD_ROWS)
            rows, node = loads.read_load(table, "force" if place[1] == "forces" else "torque"), document.find(place)
            own = {"against": against} if (against := node.child("against")) else {}
            name = node.child("table") or node
            document = document.grafted(place, node._replace(content=own | {"table": name._replace(content=rows)}))
            continue
        motion = document.exactly((*place[:-1], "motion"))
        straight = str(motion.content) in sliding["motions"] if motion else sliding["straight"]
        rows = reader.read_table(Table(path, *_columns_of(document, place), units, straight, warnings, **options))
        for row, key in product(rows, "xy") if place[-1] in _OUTLINES else ():
            if not row.child(key):
                mend = f"Give every point of a {place[-1]} both x and y, or remove the row."
                raise SpecError(str(path), row.line, f"this row has no {key}", mend)
        if place[-1] == "polygon":
            rows = [row._replace(content=[one for key in "xy" if (one := row.child(key))]) for row in rows]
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
    if place[-1] == "polygon":
        return ("x", "y"), ("x", "y"), {}
    goal = document.find(place[:-1])
    subjects = {key: str(node.content) for key in ("point", "about", "link") if (node := goal.child(key))}
    usual: dict[tuple[str, ...], tuple[str, ...]] = {
        ("point",): ("x", "y"),
        ("link",): ("input", "angle"),
        ("point", "about"): ("input", "distance"),
        ("point", "link"): ("x", "y", "angle"),
    }
    if place[-1] == "curve":
        return ("x", "y", "angle"), ("x", "y"), subjects
    return ("input", *QUANTITIES, "weight", "closure"), usual.get(tuple(subjects), ()), subjects
