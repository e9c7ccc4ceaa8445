"""The rows of a table of text, whatever parts its cells."""

import csv
import re
from collections.abc import Iterator

from psalm.spec.document import LINE_END
from psalm.spec.tables.headings import UNIT_KINDS, unit_of
from psalm.spec.tables.model import Row, Table
from psalm.spec.tables.numbers import is_number

_DELIMITERS = ("\t", ";", "|", ",", " ")
_GROUP = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def text_rows(table: Table, text: str) -> tuple[list[Row], str]:
    """The rows that hold anything, and the delimiter."""
    lines = [
        (number, part) for number, line in enumerate(LINE_END.split(text), start=1) for part in _without_brackets(line)
    ]
    table.check_length(sum(bool(line.strip(" \t,;|")) for _, line in lines))
    tried = {delimiter: _split(lines, delimiter) for delimiter in _DELIMITERS}
    delimiter = max(tried, key=lambda one: _fitness(tried[one]))
    for row in tried[delimiter]:
        inner = [line.split(delimiter) for cell in row.cells for line in cell.split("\n")[1:]]
        if any(sum(is_number(cell.strip()) for cell in cells) > 1 for cells in inner):
            raise table.error(row.line, "a quote opened here takes in the rows below", "Close it, or remove it.")
    return tried[delimiter], delimiter


def _without_brackets(line: str) -> Iterator[str]:
    """Each (x, y) of a line that has nothing else. One number in brackets stays, since it may mean a negative."""
    groups, rest = [group.strip() for group in _GROUP.findall(line)], _GROUP.sub("", line).strip().removesuffix(";")
    # (1,5) (2,5) might be two such numbers.
    parted = len(groups) == 1 or ("," in rest and '"' not in rest) or all(", " in group for group in groups)
    if (
        groups
        and parted
        and re.fullmatch(r'[\s,"()\[\]{}]*', rest)
        and all(re.search(r"[,;\s]", one) for one in groups)
    ):
        yield from groups
    else:
        yield "" if re.fullmatch(r"\s*[()\[\]{}]+[,;]?\s*", line) else line


def _split(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    """A quoted cell may run over several lines."""
    texts = (" ".join(line.split()) if delimiter == " " else line for _, line in lines)
    reader, rows = csv.reader((f"{text}\n" for text in texts), delimiter=delimiter, skipinitialspace=True), []
    start = 0
    try:
        for record in reader:
            cells = [cell.strip().strip("\ufeff\u200b") for cell in record]
            if any(cells):
                rows.append(Row(lines[start][0], _rejoined(cells) if delimiter == " " else cells))
            start = reader.line_num
    except csv.Error:
        return []
    return rows


def _rejoined(cells: list[str]) -> list[str]:
    """With spaces between cells, a unit comes apart from its heading or its number."""
    only_units = all(unit in UNIT_KINDS or not unit for unit in map(unit_of, cells[:20]))
    for index in range(len(cells) - 1, 0, -1):
        is_unit = re.fullmatch(r"[(\[].*[)\]]|°|deg|rad|mm|cm|m|in", cells[index])
        if (is_unit and not only_units) or (index == 1 and cells[0] == "#"):
            cells[index - 1 : index + 1] = [f"{cells[index - 1]} {cells[index]}"]
    return cells


def _fitness(rows: list[Row]) -> tuple[int, int]:
    """The right delimiter leaves the most rows with several numbers, and then the fewest cells that are not."""
    counts = [(sum(map(is_number, row.cells[:20])), sum(map(bool, row.cells[:20]))) for row in rows]
    strays = [filled - numbers for numbers, filled in counts if numbers > 1]
    return len(strays), -sum(strays)
