"""Say what each column is: by its heading, by the spec, or by the goal."""

import re
from collections.abc import Sequence
from itertools import pairwise

from psalm.errors import listed, suggest
from psalm.spec.tables.analysis import is_analysis, picked_headings
from psalm.spec.tables.headings import LABEL, heading, is_header
from psalm.spec.tables.layout import Layout
from psalm.spec.tables.model import Column, Table
from psalm.spec.tables.numbers import any_number, is_number
from psalm.spec.tables.remarks import UNITS_LABEL
from psalm.spec.units import METRES_PER_UNIT


def find_columns(table: Table, layout: Layout) -> list[Column]:
    """Each column's name, and the unit that the spec gives it."""
    header, line = layout.header, (layout.header or layout.data[0]).line
    if header and is_analysis(table, header) and len(table.columns or ()) != len(layout.used):
        headings = picked_headings(table, layout, header)
    elif table.columns or not header:
        headings, line = _in_order(table, layout), layout.data[0].line
    elif is_header(header, table):
        headings = header.cells
    else:
        raise table.error(line, f"none of the headings is {listed(table.allowed, 'or')}", _advice(table, layout))
    headings = headings + [""] * (layout.used[-1] + 1 - len(headings))
    columns = [heading(cell) for cell in headings]
    for index, (name, _) in enumerate(columns):
        if name in table.allowed and name in dict(columns[:index]):
            raise table.error(line, f"two columns are called '{name}'", "Keep one of them.")
        if name not in (*table.allowed, "z") and index in layout.used:
            _check_passed_over(table, layout, line, index, headings[index])
    # The header's own units are read later, with those of the other lines.
    return [Column(name * (name in (*table.allowed, "z")), unit if table.columns else "") for name, unit in columns]


def _check_passed_over(table: Table, layout: Layout, line: int, index: int, cell: str) -> None:
    name = heading(cell).name
    if re.fullmatch(UNITS_LABEL, name):
        raise table.error(line, "a column of units is not read", "Put each unit in its heading, as in 'x (in)'.")
    if not LABEL.fullmatch(name):
        mend = f"{suggest(name, table.allowed)} Head it 'skip' to pass over it."
        raise table.error(line, f"unknown column '{cell}'", mend)
    for row in layout.data if not cell and index != layout.used[0] else ():
        if is_number(row.cell(index)):
            cause = "this row has a number in a column with no heading"
            raise table.error(row.line, cause, "Head the column, or check for a decimal comma.")


def _in_order(table: Table, layout: Layout) -> list[str]:
    names: Sequence[str] = table.columns or (("x", "y", "z") if _is_xyz(table, layout) else table.usual)
    if len(names) != len(layout.used):
        cause = f"the table has {len(layout.used)} columns, and nothing says what they all are"
        raise table.error(layout.data[0].line, cause, _advice(table, layout))
    given = dict(zip(layout.used, names, strict=True))
    return [given.get(index, "") for index in range(layout.used[-1] + 1)]


def _is_xyz(table: Table, layout: Layout) -> bool:
    """Three columns are x, y and z only if the first cannot well be a count or an input, before a level path."""
    if tuple(table.usual) != ("x", "y") or len(layout.used) != 3:
        return False
    numbers = [number for row in layout.data for index in layout.used if (number := any_number(row.cell(index)))]
    if len(numbers) < 3 * len(layout.data):
        return False
    if all(unit in METRES_PER_UNIT for _, unit in numbers) and not table.straight:
        return True
    first, _, last = ([float(digits) for digits, _ in numbers[start::3]] for start in range(3))
    steps = [after - before for before, after in pairwise(first)] or [0]
    is_even = max(steps) - min(steps) <= 0.02 * abs(steps[0])
    counts = (min(steps) > 0 or max(steps) < 0 or not any(steps)) and (is_even or all(map(float.is_integer, first)))
    return not counts and max(map(abs, last)) <= 1e-6 * max(map(abs, first))


def _advice(table: Table, layout: Layout) -> str:
    """Every likely order, since one alone would be copied whether it is right or not."""
    usual, spare = list(table.usual or ("x", "y")), len(layout.used) - len(table.usual or ("x", "y"))
    orders = [usual]
    if spare > 0:
        orders = [["x", "y", "z", *usual[2:]]] * ("x" in usual)
        orders += [["input", *usual]] * ("input" in table.allowed and "input" not in usual) + [["skip", *usual]]
    examples = listed((f"[{', '.join(order)}]" for order in orders), "or")
    option = table.with_option("columns: [...]")
    return f"Add a header, or name every column in the spec, as {option}. Which is it: {examples}, or another order?"
