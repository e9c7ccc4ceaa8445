"""From text to a Spec, with validation errors put in plain words at their line."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from psalm.algebra.terms import Term
from psalm.errors import SpecError, suggest
from psalm.spec.document import Document, Place, node_of, parse
from psalm.spec.fields import Fault
from psalm.spec.files import read_text
from psalm.spec.goals import MOST_TARGETS
from psalm.spec.inclusion import with_tables
from psalm.spec.loops import MOST_LOOPS
from psalm.spec.model import FORMAT_VERSION, Spec
from psalm.spec.sliding import sliding_drives
from psalm.spec.units import METRES_PER_UNIT

_LIST = ("must be a list", "Write it as [a, b], or with each item on a line that starts with '- '.")
_MAPPING = ("must be a mapping", "Write it as {{key: value}}, or with each key on an indented line.")
_FLAG = ("must be true or false", "Write one of those.")
_PHRASES = {
    "tuple_type": _LIST,
    "dict_type": _MAPPING,
    "model_type": _MAPPING,
    "bool_type": _FLAG,
    "bool_parsing": _FLAG,
    "string_type": ("must be a name or text", "Write a word, or put the text in quotes."),
    "string_too_short": ("cannot be empty", "Give it a name."),
    "too_short": ("has too few items", "Give at least {min_length}."),
    "too_long": (
        "has {actual_length} items",
        "Give at most {max_length}, and use decimal points, not commas.",
    ),
    "greater_than": ("is too small", "Use a number above {gt:g}."),
    "greater_than_equal": ("is too small", "Use {ge:g} or more."),
    "less_than": ("is too large", "Use a number below {lt:g}."),
    "less_than_equal": ("is too large", "Use {le:g} or less."),
}


def read_spec(path: str | Path) -> Spec:
    """Read a spec file and check its form."""
    return parse_spec(read_text(Path(path)), str(path), Path(path).absolute().parent)


def parse_spec(text: str, name: str = "<spec>", folder: Path | None = None) -> Spec:
    """Check the form of a spec given as text. `name` is what errors call it, and `folder` is where its tables are."""
    document = parse(text, name, folder or Path.cwd())
    if not isinstance(document.root.content, dict):
        raise document.error((), "this is not a PSALM spec", "Run 'psalm example' for one to start from.")
    version = document.root.child("psalm")
    _check_version(document, version and version.data())
    return _validated(with_tables(document, _units(document), sliding_drives(document)), None)


def with_loops(spec: Spec, sections: Mapping[str, Any], drawn: Mapping[Place, Term]) -> Spec:
    """A sketch with the loops that were found in it. Errors in them point at the sketch.

    `drawn` has each of their numbers that follows a free coordinate.
    """
    document = spec.document
    for key, data in sections.items():
        document = document.grafted((key,), node_of(data, document.find(("sketch",)).line))
    return _validated(document, drawn)


def _units(document: Document) -> str | None:
    units = str(document.find(("units",)).content).lower() if document.root.child("units") else None
    return units if units in METRES_PER_UNIT else None


def _check_lengths(document: Document) -> None:
    """Refuse a list that is too long before any time goes into its items."""
    goals = [(("synthesis", "goals", index, key), MOST_TARGETS) for index in range(100) for key in ("targets", "curve")]
    for place, most in ((("loops",), MOST_LOOPS), (("four_bar", "poses"), MOST_TARGETS), *goals):
        node = document.exactly(place)
        if node and isinstance(node.content, list) and len(node.content) > most:
            raise document.error(place, f"there are {len(node.content):,} {place[-1]}", f"Use at most {most:,}.")


def _validated(document: Document, drawn: Mapping[Place, Term] | None) -> Spec:
    _check_lengths(document)
    context = {"document": document, "units": _units(document), "drawn": drawn} | sliding_drives(document)
    try:
        spec = Spec.model_validate(document.root.data(), context=context)
    except ValidationError as error:
        raise _in_plain_words(error.errors()[0], document) from None
    _ = spec.dimensions  # Resolving the parameters finds their faults.
    return spec


def _check_version(document: Document, version: object) -> None:
    if version is None:
        raise document.error((), "the format version is missing", f"Begin with 'psalm: {FORMAT_VERSION}'.")
    if not re.fullmatch(rf"\+?0*{FORMAT_VERSION}(\.0*)?", str(version)):
        cause = f"this PSALM reads format version {FORMAT_VERSION}, not {version}"
        raise document.error(("psalm",), cause, f"Write 'psalm: {FORMAT_VERSION}', or upgrade PSALM.")


def _in_plain_words(error: ErrorDetails, document: Document) -> SpecError:
    # Pydantic puts the tags of unions, such as <pair>, among the keys.
    place = tuple(key for key in error["loc"] if not re.fullmatch(r"<\w+>|\[key\]", str(key)))
    context = error.get("ctx", {})
    if isinstance(fault := context.get("error"), Fault):
        return document.error((*place, *fault.place), fault.cause, fault.mend)
    key = next((key for key in reversed(place) if isinstance(key, str)), "spec")
    is_item = bool(place) and isinstance(place[-1], int)
    if error["type"] == "missing" and is_item:
        return document.error(place, f"'{key}' needs two values", "Write them as [a, b].")
    if error["type"] == "missing":
        return document.error(place, f"the key '{key}' is missing", f"Add '{key}:' here.")
    if error["type"] == "literal_error":
        choices = re.findall(r"'([^']+)'", context["expected"])
        return document.error(place, f"{key} cannot be '{error['input']}'", suggest(str(error["input"]), choices))
    subject = f"an item of '{key}'" if is_item else f"'{key}'"
    if error["type"] not in _PHRASES:
        return document.error(place, f"{subject} is not valid", f"{error['msg']}.")
    cause, mend = (phrase.format(**context) for phrase in _PHRASES[error["type"]])
    return document.error(place, f"{subject} {cause}", mend)
