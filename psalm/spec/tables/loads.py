"""From a table's file to the rows of a load: a place in the motion, and the force or torque there."""

import heapq
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from psalm.spec.document import Node
from psalm.spec.fields import Fault, Kind, parse_number
from psalm.spec.loads import MOST_ROWS
from psalm.spec.tables import strays
from psalm.spec.tables.headings import LABEL, UNIT_KINDS, unit_of
from psalm.spec.tables.layout import Layout, lay_out
from psalm.spec.tables.model import Column, Row, Table
from psalm.spec.tables.numbers import decimal_mark, is_number, read_number
from psalm.spec.tables.reader import rows_of
from psalm.spec.tables.remarks import check_transforms, mentions, text_of
from psalm.spec.tables.summaries import check_summaries
from psalm.spec.units import Physical, factor_to_usual, is_physical, usual_unit

AGAINST, LOAD = COLUMNS = ("against", "load")

_LOAD_WORD = re.compile(r"\b(?:load|force|torque|moment|kraft|drehmoment|couple|fuerza|forza)\b", re.IGNORECASE)
_SPELLINGS = {
    "N": "n|newtons?", "kN": "kn|kilo-?newtons?", "daN": "dan", "lbf": "lbf|lbs?|pounds?(?:[ -]force)?", "kip": "kips?",
    "kgf": "kgf?|kp|kilograms?(?:[ -]force)?", "tf": "tonnes?", "N·m": "n[-·. ]?m|newton[ -]met(?:re|er)s?",
    "ton": "tons?",  # short, long or metric, so it is known only to be refused
}  # fmt: skip
_BRACKETED = re.compile(r"(.*?) *[(\[\uff08] *(.*?) *[)\]\uff09]")


def read_load(table: Table, kind: Physical) -> list[Node]:
    """A pair for each row, as if it had been written in the spec. A table that is too long for that is thinned."""
    rows, delimiter = rows_of(table)
    strays.check_errors(table, rows)
    layout = lay_out(table, rows, delimiter)
    if header := layout.header:
        check_transforms(table, header.line, text_of(header, delimiter))
        # Below the header any number starts the data, so that a faulty first row is never taken for a remark.
        strayed = [row for row in layout.remarks if header.line < row.line < layout.data[0].line and not row.is_comment]
        layout = layout._replace(data=[row for row in strayed if any(map(is_number, row.cells))] + layout.data)
    columns = _with_remarks(table, layout, _columns(table, layout), kind)
    strays.check_remarks(table, layout, [Column(name, "") for name, _ in columns])
    decimal = table.decimal or decimal_mark(table, layout.data, columns, delimiter)
    numbers = [dict(_numbers(table, row, columns, decimal)) for row in layout.data]
    check_summaries(table, layout.data, numbers)
    texts = [[" ".join(own[name]).strip() for name in COLUMNS] for own in numbers]
    values = np.array([_values(table, row, own, kind) for row, own in zip(layout.data, texts, strict=True)])
    _check_order(table, layout.data, values[:, 0])
    kept, error = _thinned(*values.T)
    if error > 1e-9 * np.abs(values[:, 1]).max():
        table.warn(
            layout.data[0].line,
            f"{len(kept):,} of its {len(values):,} rows are used, and the rest lie within "
            f"{error:.3g} {usual_unit(kind, table.units)} of the line through those",
        )
    places = [(layout.data[rank].line, 0, 0) for rank in kept]
    return [
        Node([Node(text, *place, file=str(table.path)) for text in texts[rank]], *place, file=str(table.path))
        for rank, place in zip(kept, places, strict=True)
    ]


def _unit(text: str) -> str | None:
    """The spelling that a spec would have, if this is a unit."""
    text = text.strip("#()[]:=,;. ")
    spelled = (unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, text, re.IGNORECASE))
    unit = text if _is_of_load(text) else next(spelled, None) or unit_of(text)
    return unit if _is_of_load(unit) or unit in UNIT_KINDS else None


def _is_of_load(unit: str) -> bool:
    return unit in _SPELLINGS or (is_physical(unit) and any(factor_to_usual(unit, one) for one in ("force", "torque")))


def _heading(cell: str) -> Column:
    """Whatever stands in brackets is taken for a unit, so that one which is not known is refused."""
    cell = " ".join(cell.split()).lstrip("# ")[:200]
    if match := _BRACKETED.fullmatch(cell):
        return Column(match[1], _unit(match[2]) or match[2].strip("-"))
    for gap in re.finditer(r"^|[ _/,]+(?:in )?", cell):
        if cell not in ("n", "t", "g") and (unit := _unit(cell[gap.end() :])):
            return Column(cell[: gap.start()], unit)
    return Column(cell, "")


def _columns(table: Table, layout: Layout) -> list[Column]:
    """The load is the second of two columns, unless `columns`, a unit or a heading says that it is the first."""
    line = (layout.header or layout.data[0]).line
    headed = {index: _heading(layout.header.cell(index) if layout.header else "") for index in layout.used}
    if table.columns:
        given = list(map(_heading, table.columns))
        names = sorted(name for name, _ in given if name != "skip")
        if len(given) != len(headed) or names != list(COLUMNS):
            cause = (
                f"'columns' must name the table's {len(headed)} columns: 'against' and 'load' once, and any to 'skip'"
            )
            raise table.error(line, cause, f"Write it as {table.with_option('columns: [against, load, skip]')}.")
        for (name, unit), (_, own) in zip(given, headed.values(), strict=True):
            if unit and own not in ("", unit):
                table.warn(line, f"the unit '{own}' is passed over, since 'columns' gives the {name} in {unit}")
        found = {
            index: Column(name, unit or headed[index].unit) for index, (name, unit) in zip(headed, given, strict=True)
        }
    else:
        read = [index for index, one in headed.items() if not (one.name and LABEL.fullmatch(one.name.lower()))]
        if len(read) != 2:
            mend = f"Say which is which, as in {table.with_option('columns: [skip, against, load]')}."
            raise table.error(line, f"a load's table has two columns, and this has {len(read)}", mend)

        def likeness(index: int) -> tuple[bool, bool]:
            own = read_number(layout.data[-1].cell(index), "point") or ("", "")
            return _is_of_load(own[1] or headed[index].unit), bool(_LOAD_WORD.search(headed[index].name))

        found = {
            index: Column(name, headed[index].unit)
            for index, name in zip(sorted(read, key=likeness), COLUMNS, strict=True)
        }
    nothing = Column("", "")
    return [
        one if (one := found.get(index, nothing)).name in COLUMNS else nothing for index in range(layout.used[-1] + 1)
    ]


def _with_remarks(table: Table, layout: Layout, columns: list[Column], kind: Physical) -> list[Column]:
    """A row of units gives each column its own. Any other line may only name a unit that changes nothing."""
    columns, read = list(columns), [index for index, column in enumerate(columns) if column.name]
    texts = []
    for row in layout.remarks:
        units = {index: _unit(row.cell(index)) for index in read if row.cell(index)}
        if not units or not all(units.values()) or len(row.cells) <= read[-1] or row.line > layout.data[0].line:
            texts.append((row.line, text_of(row, layout.delimiter)))
            continue
        for index, unit in units.items():
            if columns[index].unit not in ("", unit):
                cause = f"the {columns[index].name} is in {unit} here, but in {columns[index].unit} elsewhere"
                raise table.error(row.line, cause, "Remove the unit that is wrong.")
            columns[index] = Column(columns[index].name, str(unit))
    for line, text in texts:
        check_transforms(table, line, text)
    for index in (index for index in read if not columns[index].unit):
        if all(re.search(r"[^\d.,]$", row.cell(index)) for row in layout.data):
            continue
        is_load, heading = columns[index].name == LOAD, layout.header.cell(index) if layout.header else ""
        usual = usual_unit(kind, table.units) if is_load else f"{table.units} or degrees"
        for line, text in [*texts, (layout.header.line, heading)] if layout.header else texts:
            for unit in _named_units(text, is_load):
                if unit not in (table.units, "deg") and not (is_load and factor_to_usual(unit, kind) == 1):
                    cause = f"this line speaks of '{unit}', but column {index + 1} would be read in {usual}"
                    raise table.error(line, cause, "Give each column its unit in its heading, as in 'force (kN)'.")
        if layout.header and not table.columns:
            table.warn(layout.header.line, f"'{heading[:60]}' has no unit that is known, so it is read in {usual}")
    return columns


def _named_units(text: str, of_load: bool) -> list[str]:
    if not of_load:
        return [one.unit for one in mentions(text) if one.unit in UNIT_KINDS]
    units = (
        _unit(word) for word in re.findall(r"[^\W\d_]+(?:[-·⋅*.][^\W\d_]+)?", text) if len(word) > 1 or word == "t"
    )
    return [unit for unit in units if unit and _is_of_load(unit)]


def _numbers(table: Table, row: Row, columns: list[Column], decimal: str) -> Iterator[tuple[str, tuple[str, str]]]:
    for index, (name, unit) in enumerate(columns):
        if not name:
            continue
        if not (number := read_number(cell := row.cell(index), decimal)):
            if strays.is_error(cell):
                raise strays.error_in(table, row, cell)
            cause = f"'{cell}' is not a number" if cell else f"this row has no number in column {index + 1}"
            raise table.error(
                row.line, cause, f"Correct it, with a decimal {decimal} like the rest, or remove the row."
            )
        yield name, (number[0], number[1] or unit)


def _values(table: Table, row: Row, texts: list[str], kind: Kind) -> tuple[float, float]:
    try:
        return parse_number(texts[0], "either", table.units), parse_number(texts[1], kind, table.units)
    except Fault as fault:
        mend = f"Give the travel in mm, cm, m, in, deg or rad, and the {kind} in a unit such as "
        mend += "N, kN, kgf or lbf." if kind == "force" else "N·m, N·mm or lbf·in."
        raise table.error(row.line, fault.cause, mend) from None


def _check_order(table: Table, data: list[Row], places: NDArray[np.float64]) -> None:
    steps = np.sign(np.diff(places))
    if not steps.any():
        raise table.error(
            data[-1].line, "the table covers no part of the motion", "Give two rows or more, at different places."
        )
    for rank in np.flatnonzero(steps == -steps[steps != 0][0]):
        mend = "Sort the rows. For a load that differs on the way back, give two tables, each with its own 'when'."
        raise table.error(data[rank + 1].line, "the rows turn back here", mend)


def _thinned(places: NDArray[np.float64], loads: NDArray[np.float64]) -> tuple[list[int], float]:
    """The rows to keep, and how far the rest stray. The farthest go in first (Douglas and Peucker)."""
    if len(places) <= MOST_ROWS:
        return list(range(len(places))), 0.0

    def farthest(first: int, last: int) -> tuple[float, int, int, int]:
        rows, span = slice(first, last), places[last] - places[first]
        line = loads[first] + (places[rows] - places[first]) * ((loads[last] - loads[first]) / span if span else 0)
        gaps = np.abs(loads[rows] - line)
        return -float(gaps.max()), first + int(gaps.argmax()), first, last

    kept, pieces = [0, len(places) - 1], [farthest(0, len(places) - 1)]
    while len(kept) < MOST_ROWS and -pieces[0][0] > 1e-9 * np.abs(loads).max():
        _, row, first, last = heapq.heappop(pieces)
        kept.append(row)
        heapq.heappush(pieces, farthest(first, row))
        heapq.heappush(pieces, farthest(row, last))
    return sorted(kept), -pieces[0][0]
