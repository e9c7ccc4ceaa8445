"""Numbers and tables for a person to read."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tabulate import tabulate

if TYPE_CHECKING:
    from psalm.spec.drive import Drive
    from psalm.spec.model import Spec


def number(value: float | None, scale: float = 0.0, digits: int = 6) -> str:
    """A number to `digits` figures. What is mere rounding beside `scale` shows as 0."""
    if value is None or math.isnan(value):
        return "-"
    if math.isinf(value):
        return "unbounded"
    if abs(value) < 1e-9 * scale:
        return "0"
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e10 else f"{value + 0.0:.{digits}g}"


def amount(spec: "Spec", value: float, unit: str, noise: float = 0.0, digits: int = 6) -> str:
    """A figure with its unit."""
    return f"{figure(spec, value, unit, noise, digits)} {spec.shown(unit)[1]}".rstrip().replace(" °", "°")


def angle(degrees: float) -> str:
    return "-" if math.isnan(degrees) else f"{round(degrees, 2) + 0.0:.2f}"


def position(value: float, drive: "Drive") -> str:
    return number(value) if drive.straight else angle(value)


def heading(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def shown_heading(spec: "Spec", name: str, unit: str) -> str:
    return heading(name, spec.shown(unit)[1])


def figure(spec: "Spec", value: float | None, unit: str, noise: float = 0.0, digits: int = 5) -> str:
    """In the unit that the spec asks its tables to be in."""
    factor = spec.shown(unit)[0]
    return number(None if value is None else value * factor, noise * factor, digits)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], words: int = 1) -> str:
    """A table whose first `words` columns are text and the rest numbers. With no rows it is empty."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    alignment = ["left"] * words + ["right"] * (len(headings) - words)
    return tabulate(cells, headings, disable_numparse=True, colalign=alignment) if cells else ""


class Table(NamedTuple):
    """A titled table, for the terminal or the page."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    words: int = 1

    def __str__(self) -> str:
        return f"{self.title}\n{table(self.headings, self.rows, self.words)}" if self.rows else ""


def paragraphs(*parts: str) -> str:
    return "\n\n".join(part for part in parts if part)


def printable(text: str) -> str:
    """Text with control characters spelled out, so that a name cannot command the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else ascii(letter)[1:-1] for letter in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
