"""Find rows that look like remarks and may be targets, or may bear on them."""

import re

from psalm.errors import SpecError
from psalm.spec.tables.headings import UNIT_KINDS, unit_of
from psalm.spec.tables.layout import Layout
from psalm.spec.tables.model import Column, Row, Table
from psalm.spec.tables.numbers import is_number
from psalm.spec.tables.remarks import text_of

_ERROR = re.compile(
    r"#(?:[^\W\d]/[^\W\d]!?|NV|\S+/0!|[¡¿]\S+|(?:VALUE|REF|NUM|NULL|SPILL|CALC|ERROR|WERT|BEZUG|VALEUR)!|NAME\?)"
    r"|(?:Err|Fehler|Erreur|Errore?) ?: ?\d{3}",
    re.IGNORECASE,
)
_DESCRIBES = re.compile(
    r"\b(?:rev|revision|version|date|time|created|exported|part|drawing|job|order|project|sheet|page|no|id|name|title"
    r"|run|test|scale|offset|origin)\b"  # the last three are judged with the other remarks
)
_NO_VALUE = re.compile(r"nan|null|none|[-+]?inf|#.*")
_TITLE = re.compile(r"\w*(?:path|curve|point|target|pose|position|coordinate|data|table|motion|profile|trajectory)s?")


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(cell))


def error_in(table: Table, row: Row, cell: str) -> SpecError:
    mend = "Widen the column and save it again." if not cell.strip("#") else "Mend the formula, or remove the row."
    return table.error(row.line, f"'{cell}' is a spreadsheet's error, not a number", mend)


def check_errors(table: Table, rows: list[Row]) -> None:
    """Errors where they would make a row pass for a comment or a title."""
    for row in rows:
        cells = row.cells if not row.is_comment and not any(map(is_number, row.cells)) else row.cells[:1]
        for cell in filter(is_error, cells):
            raise error_in(table, row, cell)


def check_remarks(table: Table, layout: Layout, columns: list[Column]) -> None:
    for row in layout.remarks:
        text = text_of(row, layout.delimiter)
        if (
            row.is_comment
            and row.line > (layout.header.line if layout.header else 0)
            and _is_broken_target(row, columns)
        ):
            raise error_in(table, row, row.cells[0])
        if number := stray_number(row, layout):
            if _is_lost_target(row, layout, number):
                cause = f"this line is not read as a target, and nothing says what its {number} means"
                raise table.error(row.line, cause, "Correct it, or start the line with # if it is only a remark.")
            table.warn(row.line, f"'{text[:60]}' is passed over, and nothing says what its {number} means")
        elif row.line < layout.data[0].line and _may_be_unit(row):
            table.warn(row.line, f"'{text[:60]}' is passed over. If it is a unit, the numbers are not read in it")


def _may_be_unit(row: Row) -> bool:
    """One unknown word, alone or over each column."""
    word, *others = set(map(unit_of, row.filled))
    return not others and word.isalpha() and word not in UNIT_KINDS and not _TITLE.fullmatch(word)


def _is_lost_target(row: Row, layout: Layout, number: str) -> bool:
    starts_as_one = len(row.filled) == len(layout.used) and row.filled[0] == number
    has_no_value = any(_NO_VALUE.fullmatch(cell.lower()) for cell in row.filled)
    return not layout.header and (starts_as_one or has_no_value or not is_number(number))


def _is_broken_target(row: Row, columns: list[Column]) -> bool:
    """Errors have other names in each language, so they are known by their shape and by the numbers beside them."""

    def seems_error(cell: str) -> bool:
        return bool(re.fullmatch("#{2,}", cell) or (re.fullmatch(r"#[^\W\d]{2}[\w/. ]*[!?]?", cell) and cell.isupper()))

    read = [index for index, column in enumerate(columns) if column.name]
    is_name = 0 not in read and row.cells[0][-1] not in "#!?"  # as in #END,10,20
    is_whole = len(row.cells) > max(read, default=0)
    words = [cell for cell in map(row.cell, read) if cell and not is_number(cell)]
    return is_whole and not is_name and seems_error(row.cells[0]) and all(map(seems_error, words))


def stray_number(row: Row, layout: Layout) -> str | None:
    """A number with a cell of its own, unless it is a year or the count of rows, or its label explains it."""
    if row.is_comment:
        return None
    words = [cell.lower() for cell in row.filled if not is_number(cell)]
    # A first target may have been typed with another delimiter.
    if not layout.header and re.fullmatch(r"[-+]?[\d.]+(?:[,;\s]+[-+]?[\d.]+)+", row.cells[0]):
        return row.cells[0]
    is_title = (layout.delimiter == " " and len(words) > 2) or _DESCRIBES.search(" ".join(words))
    if is_title and any(not _NO_VALUE.fullmatch(word) for word in words):
        return None
    may_be_target = not layout.header and len(row.filled) == len(layout.used)
    harmless = "" if may_be_target else str(len(layout.data)) + r"|(?:19|20)\d\d" * bool(words)
    return next((cell for cell in row.filled if is_number(cell) and not re.fullmatch(harmless, cell)), None)
