"""Tell a table's header, data and remarks apart."""

import re
from typing import NamedTuple

from psalm.spec.tables.headings import UNIT_KINDS, heading, is_header, unit_of
from psalm.spec.tables.model import Row, Table
from psalm.spec.tables.numbers import is_number
from psalm.spec.tables.remarks import mentions, only_gives_units, text_of


class Layout(NamedTuple):
    """`remarks` are all the other rows, and `used` the indexes of the columns that hold data."""

    header: Row | None
    data: list[Row]
    remarks: list[Row]
    used: list[int]
    delimiter: str


def lay_out(table: Table, rows: list[Row], delimiter: str) -> Layout:
    first, header = _start(table, rows, delimiter)
    data = [row for row in rows[first:] if not row.is_comment]
    while len(data) > 1 and _is_footer(data[-1], delimiter):
        data.pop()
    used = sorted({index for row in data for index, cell in enumerate(row.cells) if cell})
    header = header or _strange_header(rows[:first], len(used), delimiter)
    taken = {id(row) for row in (header, *data)}  # several rows may come from one line
    return Layout(header, data, [row for row in rows if id(row) not in taken], used, delimiter)


def _start(table: Table, rows: list[Row], delimiter: str) -> tuple[int, Row | None]:
    """Where the data start, and their header. That may start with # if there is no other."""
    headers = {rank for rank, row in enumerate(rows) if is_header(row, table)}
    headers = {rank for rank in headers if not rows[rank].is_comment} or headers
    header = None
    for rank, row in enumerate(rows):
        if rank in headers:
            # Under a header, 'x and y in mm' is a remark.
            is_remark = header and only_gives_units(text_of(row, delimiter)) and len(row.filled) < len(header.filled)
            header = header if is_remark else row
        elif not row.is_comment and _is_data(row, header is not None):
            return rank, header
    mend = "Give two or more to a row, as in 10, 20."
    if table.path.suffix.lower() == ".xlsx":
        mend += f" For another sheet than the first, write {table.with_option('sheet: NAME')}."
    raise table.error(1, "the table has no rows of numbers", mend)


def _is_data(row: Row, headed: bool) -> bool:
    """Below a header any number starts the data, so that a faulty first row is never taken for a title."""
    numbers = sum(map(is_number, row.cells))
    no_words = len(row.cells) > 1 and not any(re.search(r"[^\W\d]{3}", cell) for cell in row.cells)
    return numbers > 0 and (headed or no_words or (numbers > 1 and 2 * numbers > len(row.filled)))


def _is_footer(row: Row, delimiter: str) -> bool:
    return not any(map(is_number, row.cells)) and any(one.plain for one in mentions(text_of(row, delimiter)))


def _strange_header(above: list[Row], width: int, delimiter: str) -> Row | None:
    """A row as wide as the data is a header that is not understood, unless spaces make a title look like one."""
    for row in [row for row in above if not row.is_comment][-2:]:
        has_units = any(heading(cell).unit or unit_of(cell) in UNIT_KINDS for cell in row.cells)
        is_wide = len(row.filled) == width > 1 and (delimiter != " " or has_units)
        if is_wide and not only_gives_units(text_of(row, delimiter)) and not any(map(is_number, row.cells)):
            return row
    return None
