"""Numbers as any language writes them, and the decimal mark of a table."""

import re

from psalm.spec.tables.model import Column, Row, Stored, Table

_OF_LOAD = r"(?:(?:in|ft)[-·.* ]?)?(?:[km]?N|daN|MN|kgf|lb[fs]?|ozf?|kip)(?:[-·.* ]?(?:[cm]?m|in|ft))?"
_NUMBER = re.compile(
    rf"([-+\u2212]?(?:\d[\d.,'\u2019\u00a0\u202f ]*|[.,]\d+)(?:[eE][-+]?\d+)?) *(°|deg|rad|mm|cm|m|in|{_OF_LOAD})?",
    re.ASCII,
)
_GROUPING = {"point": "[,'\u2019\u00a0\u202f ]", "comma": "[.'\u2019\u00a0\u202f ]"}
_FORMS = {
    decimal: re.compile(
        rf"[-+\u2212]?(?:\d*|[1-9]\d{{0,2}}(?:{_GROUPING[decimal]}\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for decimal, mark in (("point", "."), ("comma", ","))
}


def read_number(cell: str, decimal: str) -> tuple[str, str] | None:
    """The digits with a decimal point and no grouping, and the unit. None if this decimal mark makes no number."""
    match, decimal = _NUMBER.fullmatch(cell), "point" if isinstance(cell, Stored) else decimal
    if not match or not _FORMS[decimal].fullmatch(match[1].strip()):
        return None
    return re.sub(_GROUPING[decimal], "", match[1]).replace(",", ".").replace("\u2212", "-"), match[2] or ""


def any_number(cell: str) -> tuple[str, str] | None:
    return read_number(cell, "point") or read_number(cell, "comma")


def is_number(cell: str) -> bool:
    return any_number(cell) is not None


def decimal_mark(table: Table, data: list[Row], columns: list[Column], delimiter: str) -> str:
    """The mark that makes the most cells numbers. If both do, the likely one, unless the table casts doubt on it."""
    cells = [(row.line, index, row.cell(index)) for row in data for index, column in enumerate(columns) if column.name]
    readings = [{mark: read_number(cell, mark) for mark in _FORMS} for _, _, cell in cells]
    votes = {mark: sum(reading[mark] is not None for reading in readings) for mark in _FORMS}
    if votes["point"] != votes["comma"]:
        return max(votes, key=votes.__getitem__)
    doubtful = [cell for cell, reading in zip(cells, readings, strict=True) if reading["point"] != reading["comma"]]
    likely = "," if delimiter == ";" and any("," in cell for _, _, cell in doubtful) else "."
    # Beside 950, 1.250 may well be 1250. Where commas part the cells, points do not group digits.
    hundreds = {index for _, index, cell in cells if delimiter != "," and re.fullmatch(r"\D?\d{3}\D*", cell)}
    for line, index, cell in doubtful:
        unlikely = "," in cell and delimiter != ";"
        if unlikely or (index in hundreds and all(read_number(cell, mark) for mark in _FORMS)):
            cause = f"the {'comma' if ',' in cell else 'point'} in {cell} could mark decimals or thousands"
            mend = f"Give the decimal mark in the spec: {table.with_option('decimal: comma')}, or point."
            raise table.error(line, cause, mend)
    if doubtful and delimiter == ";" and likely == ".":
        line, _, cell = doubtful[0]
        table.warn(
            line, f"the point in {cell} is read as a decimal mark. To be sure: {table.with_option('decimal: point')}"
        )
    return "comma" if likely == "," else "point"
