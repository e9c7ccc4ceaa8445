"""The rows of one sheet of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from typing import Any

from psalm.errors import suggest
from psalm.spec.tables.headings import UNIT_KINDS, unit_of
from psalm.spec.tables.model import MOST_TABLE_BYTES, Row, Stored, Table

_MOST_CELLS = 1_000_000
_OLD_FORMAT = b"\xd0\xcf\x11\xe0"  # which also wraps a workbook with a password
_OTHER_ENDINGS = (".xls", ".xlsb", ".ods", ".numbers")


def is_workbook(table: Table, content: bytes) -> bool:
    endings = (".xlsx", ".xlsm", *_OTHER_ENDINGS)
    return table.path.suffix.lower() in endings or content.startswith((b"PK\x03\x04", _OLD_FORMAT))


def workbook_rows(table: Table, content: bytes) -> list[Row]:
    """The rows that hold anything, from the first column that does. A row's number is its line."""
    values, formulas, never_computed = _open(table, content)
    sheet = _sheet(table, values)
    if sheet.max_row * sheet.max_column > _MOST_CELLS:
        raise table.error(None, f"the sheet reaches over {sheet.dimensions}", "Copy the table to a new sheet.")
    rows, notes = {}, []
    for cells, written in zip(sheet.iter_rows(), formulas[sheet.title].iter_rows(), strict=True):
        line = cells[0].row
        for cell, source in zip(cells, written, strict=True):
            if source.data_type == "f":
                _check_formula(table, cell, str(source.value), never_computed)
        notes += [Row(line, [f"# {cell.comment.text}"]) for cell in cells if cell.comment]
        if any(texts := [_text(cell) for cell in cells]):
            if sheet.row_dimensions[line].hidden:
                raise table.error(line, "this row is hidden or filtered out", "Show it if it counts, or delete it.")
            rows[line] = texts
    table.check_length(len(rows))
    for merged in sheet.merged_cells.ranges:
        text = _text(sheet.cell(merged.min_row, merged.min_col))
        for line, column in merged.cells if isinstance(text, Stored) or unit_of(text) in UNIT_KINDS else ():
            if line in rows:
                rows[line][column - 1] = text
    margin = min((next(index for index, text in enumerate(texts) if text) for texts in rows.values()), default=0)
    return sorted([*(Row(line, texts[margin:]) for line, texts in rows.items()), *notes], key=lambda row: row.line)


def _open(table: Table, content: bytes) -> tuple[Any, Any, bool]:
    """The workbook with its values and with its formulas, and whether its writer left them to be computed."""
    if table.path.suffix.lower() in _OTHER_ENDINGS:
        raise table.error(None, f"{table.path.suffix} workbooks cannot be read", "Save it as .xlsx or CSV.")
    if content.startswith(_OLD_FORMAT):
        cause = "the workbook has a password, or is in the old .xls format"
        raise table.error(None, cause, "Save it as .xlsx with no password, or as CSV.")
    from openpyxl import load_workbook

    try:
        # openpyxl warns of styles and extensions that it drops.
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(part.file_size for part in archive.infolist()) <= 5 * MOST_TABLE_BYTES:
                values, formulas = (load_workbook(io.BytesIO(content), data_only=only) for only in (True, False))
                return values, formulas, b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    except Exception:  # noqa: BLE001 (damage raises errors of zip, XML and a dozen other kinds)
        raise table.error(None, "the workbook is damaged, or is not .xlsx", "Save it again as .xlsx or CSV.") from None
    raise table.error(None, "the workbook is too large", "Copy the table to a new workbook.")


def _sheet(table: Table, workbook: Any) -> Any:
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    name = table.sheet or next((name for name, sheet in sheets.items() if sheet.sheet_state == "visible"), "")
    if name not in sheets:
        raise table.error(None, f"there is no sheet '{name}'", suggest(name, sheets))
    return sheets[name]


def _check_formula(table: Table, cell: Any, formula: str, never_computed: bool) -> None:
    # Libraries that write workbooks store nothing for a formula, or 0.
    if (cell.value is None and cell.data_type == "n") or (never_computed and cell.value == 0):
        cause = f"the formula in {cell.coordinate} has no stored value"
        raise table.error(cell.row, cause, "Open the workbook in a spreadsheet, recalculate it and save it.")
    own = rf"{cell.column_letter}\d+"
    summary = rf"=(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNT|STDEV)[A-Z.]*\((?:\d+,)?(?:{own}:{own}|\w*\[[^@#]+\])\)"
    if re.fullmatch(summary, formula.replace("$", "").replace("_xlfn.", "")):
        raise table.error(
            cell.row, f"{cell.coordinate} sums up its column, so this row is no target", "Remove the row."
        )


def _text(cell: Any) -> str:
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else str(cell.value).strip()
    # A format such as 0.00 "in" shows a unit that the value does not hold.
    shown = re.sub(r"\[.*?\]|[_*].|[0#?.,\\ ]|General|E[-+]", "", cell.number_format.split(";")[0])
    unit = "in" if '\\"' in cell.number_format else unit_of(shown.replace('"', ""))
    return Stored(f"{cell.value!r} {unit}" if unit in UNIT_KINDS else repr(cell.value))
