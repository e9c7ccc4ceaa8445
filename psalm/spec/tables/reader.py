"""Read targets or poses from a table, however a spreadsheet or CAD program saved it."""

import csv
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from psalm.errors import SpecError, listed, suggest
from psalm.spec.document import LINE_END, Node
from psalm.spec.files import read_text

_DELIMITERS = ("\t", ";", "|", ",", " ")
_NUMBER = re.compile(
    r"([-+\u2212]?(?:\d[\d.,'\u2019\u00a0\u202f ]*|[.,]\d+)(?:[eE][-+]?\d+)?) *(°|deg|rad|mm|cm|m|in)?", re.ASCII
)
_HEADING = re.compile(
    r"[#\s]*(.*?)[\s_]*(?:[(\[] *(.*?) *[)\]]|(?:[\s_/]|\bin )(mm|cm|m|in|deg|rad)|(°))?\s*", re.IGNORECASE | re.DOTALL
)
_LABELS = {
    "",
    "no",
    "no.",
    "nr",
    "nr.",
    "n",
    "i",
    "id",
    "index",
    "number",
    "name",
    "label",
    "point",
    "pose",
    "target",
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
    "skip",
}
_OTHER_NAMES = {
    "theta": "angle",
    "θ": "angle",
    "rotation": "angle",
    "crank": "input",
    "crank angle": "input",
    "input angle": "input",
    "output": "angle",
    "output angle": "angle",
}
_OTHER_UNITS = {
    "degree": "deg",
    "degrees": "deg",
    "radian": "rad",
    "radians": "rad",
    "inch": "in",
    "inches": "in",
    '"': "in",
    "-": "",
}
_UNITS = {"", "mm", "cm", "m", "in", "°", "deg", "rad"}
_RATES = ("vx", "vy", "omega")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    """What is known of a table before it is read.

    `allowed` are the columns that it may have. `usual` is their order if it has no header and only one order makes
    sense. `columns` and `decimal` are what the user has said, and `units` are the spec's.
    """

    path: Path
    allowed: Collection[str]
    usual: Sequence[str]
    columns: Sequence[str] | None
    decimal: str | None
    units: str | None
    most_rows: int


def read_table(table: Table) -> list[Node]:
    """A mapping for each row, as if it had been written in the spec, but with the table's own file and line."""
    name, lines = str(table.path), LINE_END.split(read_text(table.path, only_numbers=True))
    if sum(bool(line.strip(" \t,;|")) for line in lines) > table.most_rows + 50:
        raise SpecError(name, table.most_rows + 1, f"the table has over {table.most_rows:,} rows", "Use fewer.")
    delimiter, rows = max(((one, _split(lines, one)) for one in _DELIMITERS), key=lambda tried: _fitness(tried[1]))
    rows = _without_comments(rows, table)
    first = next((rank for rank, row in enumerate(rows) if _is_data(row, rows[:rank], table)), None)
    if first is None:
        raise SpecError(name, 1, "the table has no rows of numbers", "Give one target to a row, as in 10, 20.")
    data = [row for row in rows[first:] if not row.cells[0].startswith("#")]
    columns = _columns(table, rows[:first], data, delimiter)
    decimal = table.decimal or _decimal_mark(name, data, columns, delimiter)
    nodes = [_node(table, row, columns, decimal) for row in data]
    heights = [
        (node.line, node.content.pop("z").content)
        for node in nodes
        if isinstance(node.content, dict) and "z" in node.content
    ]
    for line, height in heights:
        if float(str(height).split()[0]) != float(str(heights[0][1]).split()[0]):
            raise SpecError(
                name, line, "z changes, so the points do not lie in the x-y plane", "Export them in that plane."
            )
    return nodes


def _split(lines: list[str], delimiter: str) -> list[Row]:
    """The rows that hold anything. A quoted cell may run over several lines."""
    texts = (" ".join(line.split()) if delimiter == " " else line for line in lines)
    reader, rows = csv.reader((f"{text}\n" for text in texts), delimiter=delimiter, skipinitialspace=True), []
    try:
        for record in reader:
            cells = [cell.strip().strip("\ufeff\u200b") for cell in record]
            # With spaces between cells, a unit comes apart from its heading or its number.
            only_units = delimiter == " " and all(unit in _UNITS for unit in _units(Row(0, cells[:20])))
            for index in range(len(cells) - 1, 0, -1) if delimiter == " " else ():
                is_unit = re.fullmatch(r"[(\[].*[)\]]|°|deg|rad|mm|cm|m|in", cells[index])
                if (is_unit and not only_units) or cells[:index] == ["#"]:
                    cells[index - 1 : index + 1] = [f"{cells[index - 1]} {cells[index]}"]
            rows += [Row(reader.line_num, cells)] * any(cells)
    except csv.Error:
        return []
    return rows


def _without_comments(rows: list[Row], table: Table) -> list[Row]:
    """A row that starts with # stays only if it gives the units, or is the only kind of header that the table has."""
    headed = any(_is_header(row, table) for row in rows if not row.cells[0].startswith("#"))
    return [
        row
        for row in rows
        if not row.cells[0].startswith("#") or set(_units(row)) <= _UNITS or (not headed and _is_header(row, table))
    ]


def _units(row: Row) -> list[str]:
    """The cells of a row under the header, read as units. A rule of dashes gives none."""
    return [_heading(f"_ ({cell.strip('#()[] ')})")[1].strip("-:=") for cell in row.cells]


def _is_number(cell: str) -> bool:
    match = _NUMBER.fullmatch(cell)
    return bool(match and any(_plain(match[1], decimal) for decimal in ("point", "comma")))


def _plain(digits: str, decimal: str) -> str | None:
    """A number with a decimal point and no grouping, or None if it cannot be read with this decimal mark."""
    mark, other = (r"\.", ",") if decimal == "point" else (",", ".")
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}'\u2019\u00a0\u202f ]\d{{3}})+)"
    if not re.fullmatch(rf"[-+\u2212]?{whole}(?:{mark}\d*)?(?:[eE][-+]?\d+)?", digits.strip()):
        return None
    return re.sub(rf"[{other}'\u2019\u00a0\u202f ]", "", digits).replace(",", ".").replace("\u2212", "-")


def _fitness(rows: list[Row]) -> tuple[int, int]:
    """The right delimiter leaves the most rows with several numbers, and then the fewest cells that are not."""
    numbers = [sum(map(_is_number, row.cells)) for row in rows]
    several = [(count, row) for count, row in zip(numbers, rows, strict=True) if count > 1]
    strays = sum(sum(map(bool, row.cells)) - count for count, row in several)
    return len(several), -strays


def _is_data(row: Row, above: list[Row], table: Table) -> bool:
    """Whether the data start here. Below a header they do, so that a faulty first row is never taken for a title."""
    if row.cells[0].startswith("#") or _is_header(row, table):
        return False
    numbers, words = sum(map(_is_number, row.cells)), sum(bool(cell) and not _is_number(cell) for cell in row.cells)
    if any(_is_header(one, table) for one in above[-2:]):
        return numbers > 0
    return (numbers > 1 and numbers > words) or (
        numbers > 0 and all(not re.search(r"[^\W\d]{3}", cell) for cell in row.cells) and len(row.cells) > 1
    )


def _heading(cell: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(cell)
    name, unit = (match[1], match[2] or match[3] or match[4] or "") if match else (cell, "")
    name, unit = " ".join(name.lower().replace("_", " ").split()), unit.lower()
    name = re.sub(
        r"^(?:position|pos|point|coordinate) ([xyz])$|^([xyz])[ -](?:position|pos|coordinate|coord)$", r"\1\2", name
    )
    return _OTHER_NAMES.get(name, name), _OTHER_UNITS.get(unit, unit)


def _is_header(row: Row, table: Table) -> bool:
    known = sum(_heading(cell)[0] in table.allowed for cell in row.cells)
    return known > 0 and not any(map(_is_number, row.cells))


def _columns(table: Table, above: list[Row], data: list[Row], delimiter: str) -> list[tuple[str, str]]:
    """Each column's name and unit. One that only labels the rows has no name."""
    name, width = str(table.path), max(len(row.cells) for row in data)
    used = [index for index in range(width) if any(row.cells[index:][:1] not in ([], [""]) for row in data)]
    header = next((row for row in reversed(above) if _is_header(row, table)), None)
    # A row as wide as the data is a header that is not understood, unless spaces make a title look like one.
    wide = [
        row
        for row in above[-2:]
        if sum(map(bool, row.cells)) == len(used) > 1
        and (delimiter != " " or any(_heading(cell)[1] or cell in _UNITS for cell in row.cells))
    ]
    top = header or next(iter(wide), None)
    example = ", ".join(["skip"] * min(len(used) - 2, 6) + ["x", "y"])
    mend = f"Add a header, or name the columns in the spec: {{table: {table.path.name}, columns: [{example}]}}."
    if table.columns or not header:
        names = table.columns or table.usual
        if top and not table.columns:
            raise SpecError(name, top.line, f"none of the headings is {listed(table.allowed, 'or')}", mend)
        if len(names) != len(used):
            cause = f"the table has {len(used)} columns, and nothing says what they all are"
            raise SpecError(name, data[0].line, cause, mend)
        given = dict(zip(used, names, strict=True))
        cells, line = [given.get(index, "") for index in range(width)], data[0].line
    else:
        cells, line, width = header.cells + [""] * width, header.line, max(width, len(header.cells))
    columns = [_heading(cell) for cell in cells[:width]]
    # The units stand in the header or under it, even where the spec renames the columns.
    for row in above[above.index(top) :] if top else ():
        only_units = row is not top or (not header and set(_units(row)) <= _UNITS)
        stated = (_units(row) if only_units else [_heading(cell)[1] for cell in row.cells]) + [""] * width
        columns = [(column, unit or more) for (column, unit), more in zip(columns, stated, strict=False)]
    for index, (column, _) in enumerate(columns):
        if column not in (*table.allowed, *_LABELS, "z") and index in used:
            raise SpecError(
                name,
                line,
                f"unknown column '{cells[index]}'",
                f"{suggest(column, table.allowed)} Head it 'skip' to pass over it.",
            )
        if column in table.allowed and column in dict(columns[:index]):
            raise SpecError(name, line, f"two columns are called '{column}'", "Keep one of them.")
        if (
            not cells[index]
            and index in used[1:]
            and any(_is_number(row.cells[index]) for row in data if len(row.cells) > index)
        ):
            row = next(row for row in data if row.cells[index:][:1] not in ([], [""]))
            raise SpecError(
                name,
                row.line,
                "this row has a number in a column with no heading",
                "Head the column, or check for a decimal comma.",
            )
    return [(column if column in (*table.allowed, "z") else "", unit) for column, unit in columns]


def _decimal_mark(name: str, data: list[Row], columns: list[tuple[str, str]], delimiter: str) -> str:
    numbers = [
        (row.line, match[1])
        for row in data
        for cell, (column, _) in zip(row.cells, columns, strict=False)
        if column and (match := _NUMBER.fullmatch(cell))
    ]
    votes = {mark: sum(_plain(digits, mark) is not None for _, digits in numbers) for mark in ("point", "comma")}
    if votes["point"] != votes["comma"]:
        return max(votes, key=votes.__getitem__)
    doubtful = [(line, digits) for line, digits in numbers if "," in digits]
    if doubtful and delimiter != ";":
        line, digits = doubtful[0]
        cause = f"the comma in {digits} could mark decimals or thousands"
        raise SpecError(
            name, line, cause, f"Say which in the spec: {{table: {Path(name).name}, decimal: comma}}, or point."
        )
    return "comma" if doubtful else "point"


def _node(table: Table, row: Row, columns: list[tuple[str, str]], decimal: str) -> Node:
    name, entries = str(table.path), {}
    for cell, (column, unit) in zip(row.cells, columns, strict=False):
        if not (column and cell):
            continue
        match = _NUMBER.fullmatch(cell)
        digits = match and _plain(match[1], decimal)
        if not match or not digits:
            mend = f"Correct it, with a decimal {decimal} like the rest, or remove the row."
            raise SpecError(name, row.line, f"'{cell}' in column {column} is not a number", mend)
        unit = match[2] or unit
        if column in _RATES and unit not in ("", "rad/s" if column == "omega" else f"{table.units}/s"):
            raise SpecError(
                name, row.line, f"{column} is in {unit}", "Give it per second, in radians or the spec's units."
            )
        unit = "" if column in _RATES or unit == "units" else unit
        entries[column] = Node(f"{digits} {unit}".strip(), row.line, 0, 0, file=name)
    # A short row is more likely cut off than meant. An empty cell says that a quantity is not wanted.
    missing = [column for column, _ in columns[len(row.cells) :] if column]
    if missing or not entries:
        cause = f"this row has no cell for {listed(missing)}" if missing else "this row has no numbers"
        raise SpecError(name, row.line, cause, "Complete it, leave the cell empty but there, or remove the row.")
    return Node(entries, row.line, 0, 0, file=name)
