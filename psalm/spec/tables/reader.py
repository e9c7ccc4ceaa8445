"""From a table's file to the mappings of its targets."""

from psalm.errors import listed
from psalm.spec.document import Node
from psalm.spec.files import decoded, read_bytes
from psalm.spec.tables import strays
from psalm.spec.tables.columns import find_columns
from psalm.spec.tables.headings import kind_of
from psalm.spec.tables.layout import lay_out
from psalm.spec.tables.model import MOST_TABLE_BYTES, Column, Numbers, Row, Table
from psalm.spec.tables.numbers import decimal_mark, read_number
from psalm.spec.tables.summaries import check_summaries
from psalm.spec.tables.text import text_rows
from psalm.spec.tables.units import usual_unit, with_units
from psalm.spec.tables.workbook import is_workbook, workbook_rows
from psalm.spec.units import METRES_PER_UNIT

_NOISE = 1e-5
"""The change in z, as a share of the path's size, that is put down to rounding."""


def read_table(table: Table) -> list[Node]:
    """A mapping for each row, as if it had been written in the spec, but with the table's own file and line."""
    rows, delimiter = rows_of(table)
    strays.check_errors(table, rows)
    layout = lay_out(table, rows, delimiter)
    columns = with_units(table, layout, find_columns(table, layout))
    strays.check_remarks(table, layout, columns)
    decimal = table.decimal or decimal_mark(table, layout.data, columns, delimiter)
    targets = [(row.line, _numbers(table, row, columns, decimal)) for row in layout.data]
    check_summaries(table, layout.data, [numbers for _, numbers in targets])
    _check_plane(table, targets)
    return [_node(str(table.path), line, numbers) for line, numbers in targets]


def rows_of(table: Table) -> tuple[list[Row], str]:
    content = read_bytes(table.path, MOST_TABLE_BYTES)
    if is_workbook(table, content):
        return workbook_rows(table, content), "\t"
    if table.sheet is not None:
        raise table.error(None, "a table of text has no sheets", "Remove 'sheet' from the spec.")
    return text_rows(table, decoded(table.path, content, only_numbers=True))


def _numbers(table: Table, row: Row, columns: list[Column], decimal: str) -> Numbers:
    numbers = {}
    for cell, (name, unit) in zip(row.cells, columns, strict=False):
        if not (name and cell):
            continue
        number = read_number(cell, decimal)
        if not number:
            if strays.is_error(cell) or not cell.strip("#"):
                raise strays.error_in(table, row, cell)
            mend = f"Correct it, with a decimal {decimal} like the rest, or remove the row."
            raise table.error(row.line, f"'{cell}' in column {name} is not a number", mend)
        unit, kind = number[1] or unit, kind_of(name, table)
        is_rate = kind in ("vx", "omega")
        if is_rate and unit not in ("", "units/s", usual_unit(kind, table)):
            raise table.error(row.line, f"{name} is in {unit}", "Give it per second, in radians or the spec's units.")
        numbers[name] = number[0], "" if is_rate or unit == "units" else unit
    # A short row is more likely cut off than meant. An empty cell says that a quantity is not wanted.
    missing = [name for name, _ in columns[len(row.cells) :] if name]
    if missing or not numbers:
        cause = f"this row has no cell for {listed(missing)}" if missing else "this row has no numbers"
        raise table.error(row.line, cause, "Complete it, leave the cell empty but there, or remove the row.")
    return numbers


def _check_plane(table: Table, targets: list[tuple[int, Numbers]]) -> None:
    def lengths(name: str) -> list[tuple[int, float]]:
        given = [(line, *numbers[name]) for line, numbers in targets if name in numbers]
        return [(line, float(text) * METRES_PER_UNIT.get(unit or table.units or "", 1)) for line, text, unit in given]

    heights = lengths("z")
    extents = ([length for _, length in lengths(name)] or [0] for name in "xy")
    size = max(max(extent) - min(extent) for extent in extents)
    for line, height in heights:
        if abs(height - heights[0][1]) > _NOISE * size + 1e-7 * abs(heights[0][1]):
            cause = "z changes, so the points do not lie in the x-y plane"
            raise table.error(line, cause, "Export them in that plane.")


def _node(file: str, line: int, numbers: Numbers) -> Node:
    texts = {name: " ".join(number).strip() for name, number in numbers.items() if name != "z"}
    return Node({name: Node(text, line, 0, 0, file=file) for name, text in texts.items()}, line, 0, 0, file=file)
