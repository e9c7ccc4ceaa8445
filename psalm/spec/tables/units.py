"""Each column's unit, from every line that speaks of it."""

import re

from psalm.spec.tables.headings import UNIT_KINDS, heading, kind_of, unit_of
from psalm.spec.tables.layout import Layout
from psalm.spec.tables.model import Column, Row, Table
from psalm.spec.tables.numbers import any_number
from psalm.spec.tables.remarks import UNITS_LABEL, Mention, check_transforms, mentions, only_gives_units, text_of
from psalm.spec.tables.strays import stray_number
from psalm.spec.units import METRES_PER_UNIT


def with_units(table: Table, layout: Layout, columns: list[Column]) -> list[Column]:
    """The columns with their units. Those that they come with are the spec's."""
    units = _Units(table, layout, columns)
    if header := layout.header:
        units.read_header(header)
    for row in layout.remarks:
        units.read_remark(row)
    units.read_notes()
    units.check_doubts()
    units.drop_lengths_if_spec_has_no_units()
    return [Column(column.name, units.stated.get(index, "")) for index, column in enumerate(columns)]


def usual_unit(kind: str, table: Table) -> str:
    return {"length": table.units or "", "angle": "deg", "vx": f"{table.units}/s", "omega": "rad/s"}.get(kind, "")


class _Units:
    def __init__(self, table: Table, layout: Layout, columns: list[Column]) -> None:
        self.table, self.layout = table, layout
        self.names = {index: column.name for index, column in enumerate(columns) if column.name}
        self.stated = {index: columns[index].unit for index in self.names if columns[index].unit}
        self.given = set(self.stated)
        self.lines: dict[int, int] = {}
        self.doubts: list[tuple[int, Mention]] = []
        self.prose: dict[int, str] = {}  # lines whose units may well be those of something else

    def read_header(self, header: Row) -> None:
        units = [heading(cell).unit for cell in header.cells]
        self._state_each(header.line, units)
        # The unit of 'x, y (in)' may be meant for both.
        lengths = [unit for index, unit in enumerate(units) if self._kind(index) == "length"]
        if any(lengths[-1:]) and not any(lengths[:-1]):
            self.doubts.append((header.line, Mention(lengths[-1], False)))
        beside = [cell for index, cell in enumerate(header.cells) if index not in (*self.layout.used, *self.names)]
        self._read_text(header.line, text_of(Row(header.line, beside), ","))

    def read_remark(self, row: Row) -> None:
        header, text = self.layout.header, text_of(row, self.layout.delimiter)
        under_header = header is not None and header.line < row.line < self.layout.data[0].line
        units = [unit_of(cell) for cell in row.cells]
        if re.fullmatch(UNITS_LABEL, units[0]):
            units = units[1:] if 0 in self.names else ["", *units[1:]]
        if not self._is_among_data(row.line) and self._is_by_column(row, units, under_header):
            self._state_each(row.line, units)
            # They may be meant for the neighbours that have none, too.
            self.doubts += [(row.line, Mention(unit, False)) for unit in units if UNIT_KINDS.get(unit) == "length"]
            return
        self._read_text(row.line, text, bool(stray_number(row, self.layout)))
        if under_header and not row.is_comment and not any(one.plain for one in mentions(text)):
            # Under a heading that has no unit, any word stands for one.
            self._state_each(row.line, [unit * (index not in self.stated) for index, unit in enumerate(units)])

    def read_notes(self) -> None:
        """A unit in a column that is passed over. A row may well be named 'in' or 'm'."""
        passed = [index for index in self.layout.used if index not in self.names]
        notes = {row.cell(index)[:100]: row.line for row in reversed(self.layout.data) for index in passed}
        for note, line in notes.items():
            if len(note) > 1 and note.lower() != "in" and only_gives_units(note):
                self.doubts += [(line, Mention(one.unit, False)) for one in mentions(note)]

    def check_doubts(self) -> None:
        """A unit that may or may not be meant must be the one that the numbers get anyway."""
        for line, mention in self.doubts:
            for index in self._columns_of(mention):
                if index in self.stated and not (mention.plain and self._is_among_data(line)):
                    continue
                unit = self.stated.get(index) or usual_unit(self._kind(index), self.table)
                numbers = (any_number(row.cell(index)) for row in self.layout.data)
                name = self.names[index]
                if unit not in ("", mention.unit) and name != "z" and any(one and not one[1] for one in numbers):
                    cause = f"this line speaks of '{mention.unit}', but {name} would be read in {unit}"
                    if line in self.prose and not mention.plain:
                        self.table.warn(
                            line, f"'{self.prose[line][:60]}' is passed over: {cause.replace('would be', 'is')}"
                        )
                        break
                    mend = f"Give each column its one unit in its heading, as in '{name} ({unit})', or remove the line."
                    raise self.table.error(line, cause, mend)

    def drop_lengths_if_spec_has_no_units(self) -> None:
        """There is then nothing to convert to, and one unit for all lengths does no harm."""
        lengths = {index: unit for index, unit in self.stated.items() if self._kind(index) in ("length", "vx")}
        remarked = [index for index in lengths if self._is_remark(self.lines.get(index))]
        if not self.table.units and remarked and len({unit.removesuffix("/s") for unit in lengths.values()}) == 1:
            text = f"the unit '{lengths[remarked[0]]}' is passed over, since the spec has no 'units'"
            self.table.warn(self.lines[remarked[0]], text)
            for index in remarked:
                del self.stated[index]

    def _is_remark(self, line: int | None) -> bool:
        return any(row.line == line for row in self.layout.remarks)

    def _is_by_column(self, row: Row, units: list[str], under_header: bool) -> bool:
        """Whether a row has a unit for each column, and not one for all lengths and one for all angles."""
        given = [unit for unit in units if unit]
        if not given or not all(unit in UNIT_KINDS for unit in given):
            # A word for each column is a unit if the first is a known one, or if they are alike under the header.
            if row.is_comment or len(given) < max(len(self.names), 2) or not all(map(str.isalnum, given)):
                return False
            return (len(set(given)) == 1 and under_header) or (
                given[0] in UNIT_KINDS and not only_gives_units(" ".join(given))
            )
        labelled = unit_of(row.cells[0]) not in ("", *UNIT_KINDS)
        if under_header and len(units) > max(self.names, default=0) and not (labelled and len(given) == 1):
            return True
        if self.layout.delimiter == " " and len(given) == 2 and given[0] == "in" != given[1]:
            return row.cells[0].lstrip("# ") != "in"  # 'in mm' is a phrase
        return len({UNIT_KINDS[unit] for unit in given}) < len(given)

    def _read_text(self, line: int, text: str, has_number: bool = False) -> None:
        # The unit in 'Offset (in), 5' is that of the 5.
        has_own_use = check_transforms(self.table, line, text) or has_number
        has_own_use = has_own_use and not re.search(rf"\b(?:{UNITS_LABEL})\b", text.lower())
        if text and not only_gives_units(text):
            self.prose[line] = text
        for found in mentions(text):
            mention = Mention(found.unit, False) if has_own_use else found
            if mention.plain and not self._is_among_data(line):
                for index in self._columns_of(mention):
                    is_rate = self._kind(index) != mention.kind
                    if not (is_rate and (index in self.stated or mention.names)):
                        self._state(line, index, mention.unit + "/s" * is_rate)
            else:
                self.doubts.append((line, mention))

    def _columns_of(self, mention: Mention) -> list[int]:
        kinds = (mention.kind, "vx") if mention.kind == "length" and mention.plain else (mention.kind,)
        named = [index for index, name in self.names.items() if name in (mention.names or (name,))]
        return [index for index in named if self._kind(index) in kinds]

    def _state_each(self, line: int, units: list[str]) -> None:
        for index, unit in enumerate(units):
            if unit and index in self.names:
                self._state(line, index, unit)
            elif unit in UNIT_KINDS:
                self.doubts.append((line, Mention(unit, False)))

    def _state(self, line: int, index: int, unit: str) -> None:
        name, known = self.names[index], (*METRES_PER_UNIT, "deg", "rad", "units")
        if index in self.given and self.stated[index] != unit:
            self.table.warn(
                line, f"the unit '{unit}' is passed over, since 'columns' gives {name} in {self.stated[index]}"
            )
            return
        is_idle = not self.table.units and UNIT_KINDS.get(unit) == self._kind(index) == "length"
        if name != "z" and not is_idle and self._kind(index) in ("length", "angle") and unit not in known:
            cause = f"'{unit}' is not a unit that {name} can have"
            raise self.table.error(line, cause, "Convert the numbers to mm, cm, m or in, and angles to deg or rad.")
        if self.stated.setdefault(index, unit) != unit:
            cause = f"{name} is in {unit} here, but in {self.stated[index]} by line {self.lines[index]}"
            raise self.table.error(line, cause, "Remove the unit that is wrong.")
        if index not in self.given:
            self.lines.setdefault(index, line)

    def _kind(self, index: int) -> str:
        return kind_of(self.names.get(index, ""), self.table)

    def _is_among_data(self, line: int) -> bool:
        return self.layout.data[0].line < line < self.layout.data[-1].line
