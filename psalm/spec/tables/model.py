"""What the parts of the table reader pass to each other."""

import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from psalm.errors import SpecError
from psalm.spec.goals import MOST_TARGETS

MOST_TABLE_BYTES = 10_000_000

Numbers = dict[str, tuple[str, str]]
"""The digits and the unit of each quantity in a row."""


class Stored(str):
    """A workbook's number. It was not typed as text, so its decimal mark is a point in every language."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith("#")

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Column(NamedTuple):
    """A column that is passed over has no name."""

    name: str
    unit: str


class Table(NamedTuple):
    """What is known of a table before it is read.

    `allowed` are the columns that it may have. `usual` is their order if it has no header and only one order makes
    sense. `subjects` are the goal's point, link and about. `units` are the spec's, and `straight` says that its input
    is a length. `warnings` gathers those of the reading. The rest is what the user has said.
    """

    path: Path
    allowed: Collection[str]
    usual: Sequence[str]
    subjects: Mapping[str, str]
    units: str | None
    straight: bool
    warnings: list[str]
    columns: Sequence[str] | None = None
    decimal: str | None = None
    sheet: str | None = None
    most_rows: int = MOST_TARGETS

    def error(self, line: int | None, cause: str, mend: str) -> SpecError:
        return SpecError(str(self.path), line, cause, mend)

    def warn(self, line: int, text: str) -> None:
        self.warnings.append(f"{self.path}, line {line}: {text}")

    def with_option(self, option: str) -> str:
        return f"{{table: {self.path.name}, {option}}}"

    def check_length(self, rows: int) -> None:
        """Refuse a long table before any time goes into it. Titles and comments get some room."""
        if rows > self.most_rows + 50:
            mend = f"Use fewer: keep one row in {math.ceil(rows / self.most_rows)}."
            raise self.error(self.most_rows + 1, f"the table has over {self.most_rows:,} rows", mend)
