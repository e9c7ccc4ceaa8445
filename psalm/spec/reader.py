"""From text to a Spec, with validation errors put in plain words at their line."""

import re
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from psalm.errors import SpecError, suggest
from psalm.spec.document import Document, parse
from psalm.spec.fields import METRES_PER_UNIT, Fault
from psalm.spec.files import read_text
from psalm.spec.model import FORMAT_VERSION, Spec

_LIST = ("must be a list", "Write it as [a, b], or with each item on a line that starts with '- '.")
_MAPPING = ("must be a mapping", "Write it as {key: value}, or with each key on an indented line.")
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
    return parse_spec(read_text(Path(path)), str(path))


def parse_spec(text: str, name: str = "<spec>") -> Spec:
    """Check the form of a spec given as text. `name` is what errors call it."""
    document = parse(text, name)
    data = document.root.data()
    if not isinstance(data, dict):
        raise document.error((), "this is not a PSALM spec", "Run 'psalm example' for one to start from.")
    _check_version(document, data.get("psalm"))
    units = str(data.get("units")).lower()
    context = {"document": document, "units": units if units in METRES_PER_UNIT else None}
    try:
        spec = Spec.model_validate(data, context=context)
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
