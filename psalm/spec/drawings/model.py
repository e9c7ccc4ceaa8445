"""What the readers of drawings pass on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.errors import SpecError
from psalm.spec.units import METRES_PER_UNIT

MOST_DRAWING_BYTES = 10_000_000
MOST_ELEMENTS = 100_000
MOST_DEPTH = 100

_INCH = METRES_PER_UNIT["in"]
DRAWING_UNITS = METRES_PER_UNIT | {"ft": 12 * _INCH, "pt": _INCH / 72, "pc": _INCH / 6, "px": _INCH / 96}
"""In metres."""

Points = NDArray[np.complex128]
Span = Points | Callable[[int], Points]
"""Corners joined by straight lines, or a smooth curve that gives its points in about so many steps."""


class Label(NamedTuple):
    """What a thing can be picked by: its own names and its groups', the innermost first."""

    ids: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    line: int | None = None
    hidden: bool = False


class Stroke(NamedTuple):
    """One unbroken line. Each span starts where the last one ends."""

    label: Label
    spans: list[Span]


class Unread(NamedTuple):
    """Something that gives no line. A `fault` stops whoever picks it, and a `doubt` warns them."""

    label: Label
    what: str
    fault: SpecError | None = None
    doubt: bool = False


@dataclass
class Drawing:
    """All that a file holds, with y upwards. `metres` is the size of its unit, if it has a real one."""

    name: str
    metres: float | None = None
    strokes: list[Stroke] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    elements: int = 0

    def error(self, line: int | None, cause: str, mend: str) -> SpecError:
        return SpecError(self.name, line, cause, mend)

    def count(self, depth: int, elements: int = 1) -> None:
        """Copies of copies can make a small file endless."""
        self.elements += elements
        if depth > MOST_DEPTH:
            cause = f"its groups or copies are nested over {MOST_DEPTH} deep, or one holds itself"
            raise self.error(None, cause, "Save the outline alone in a new file.")
        if self.elements > MOST_ELEMENTS:
            cause = f"the drawing has over {MOST_ELEMENTS:,} elements, with its copies"
            raise self.error(None, cause, "Save the outline alone in a new file.")


def elliptic_arc(centre: complex, first: complex, second: complex, start: float, sweep: float) -> Span:
    """`first` and `second` lead from the centre to the points at the parameters 0 and π/2."""

    def points(steps: int) -> Points:
        angles = np.linspace(start, start + sweep, 2 * steps + 1)
        return np.asarray(centre + first * np.cos(angles) + second * np.sin(angles))

    return points


def extent(points: Points) -> complex:
    """The width and the height."""
    return complex(np.ptp(points.real), np.ptp(points.imag))


def size_of(points: Points) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))
