"""The errors that PSALM raises on purpose. Each one's text is written for the user."""

import math
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from types import MappingProxyType


class PsalmError(Exception):
    """A bad spec or call, or whatever else stops the work: exit status 2. `details` holds what was found before."""

    details: Mapping[str, object] = MappingProxyType({})


class SpecError(PsalmError):
    """A fault in a file, with its place, its cause and how to mend it. `keys` lead to that place in a spec."""

    keys: tuple[str | int, ...] = ()

    def __init__(self, file: str, line: int | None, cause: str, mend: str) -> None:
        super().__init__(file, line, cause, mend)
        self.file, self.line, self.cause, self.mend = file, line, cause, mend

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}. {self.mend}"


class NoAnswerError(PsalmError):
    """A valid spec that has no answer: exit status 1."""


class WorkersError(PsalmError):
    """The processes or the cluster that ran a search failed, through no fault of the spec: exit status 2."""


def check_positive(**options: float | None) -> None:
    for name, value in options.items():
        if value is not None and not 0 < value < math.inf:
            raise PsalmError(f"{name} must be a number above 0, not {value}.")


def listed(words: Iterable[object], last: str = "and") -> str:
    """Join words as a sentence does: 'A, B and C'."""
    *most, final = [str(word) for word in words] or ["nothing"]
    return f"{', '.join(most)} {last} {final}" if most else final


def suggest(word: str, choices: Iterable[str]) -> str:
    """The mend for a name that is not known: the nearest choice, or else all of them."""
    choices = list(choices)
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Use {listed(choices, 'or')}."
