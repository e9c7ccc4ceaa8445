"""Pydantic's errors, put in plain words at their line."""

import re

from pydantic_core import ErrorDetails

from psalm.errors import SpecError, suggest
from psalm.spec.document import Document, Place
from psalm.spec.fields import Fault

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


def in_plain_words(error: ErrorDetails, document: Document, within: Place = ()) -> SpecError:
    """`within` is the place of the section that was validated."""
    # Pydantic puts the tags of unions, such as <pair>, among the keys.
    place = within + tuple(key for key in error["loc"] if not re.fullmatch(r"<\w+>|\[key\]", str(key)))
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
