"""Give a joint or a link another name, wherever the spec uses it."""

import re
from collections.abc import Iterator
from typing import Any

from psalm.editing.reading import Change, Reading, Refusal
from psalm.spec.document import Place
from psalm.spec.inclusion import file_names
from psalm.spec.loops import FRAME

_KEYED_BY_NAME = (
    "frame", "joints", "links", "axes", "closure", "masses", "friction", "clearances", "pivots", "torques", "bodies",
    "holes", "pins",
)  # fmt: skip
_NOT_NAMES = ("psalm", "name", "units", "show_units", "material", "speed", "acceleration", "motion")


def rename(reading: Reading, old: str, new: str) -> Change:
    draft, new = reading.draft, new.strip()
    linkage = reading.design.linkage if reading.design else reading.sketched
    taken = {*linkage.points, *linkage.links, *draft.entries("parameters"), *draft.entries("measures"), "input", "all"}
    if old == FRAME or old not in (*linkage.points, *linkage.links):
        raise Refusal(f"'{old}' cannot be renamed.")
    if not re.fullmatch(r"[^\W\d]\w*", new):
        raise Refusal("use letters, digits and _ in a name, and start with a letter, so that formulas can name it.")
    if new != old and new in taken:
        raise Refusal(f"'{new}' is taken.")
    # In a formula a name is a whole word, and neither a quantity after a dot, a function nor a number's unit.
    word = re.compile(rf"(?<![\w.])(?<!\d ){re.escape(old)}(?![\w(])")
    files, values, keys = [place for place, _ in file_names(draft.document)], {}, {}
    for place, data in _walk(draft.data(), ()):
        is_text = isinstance(data, str) and not set(place) & set(_NOT_NAMES) and place[-1] not in ("table", "drawing")
        is_name = data == old and not old[0].isalpha() and not isinstance(place[-1], str) and "joints" not in place
        if is_text and place not in files and (is_name or old[0].isalpha()) and word.search(data):
            values[place] = word.sub(new, data)
        if len(place) > 1 and place[-1] == old and place[-2] in _KEYED_BY_NAME:
            keys[place] = new
    return Change(draft.respelled(values, keys), made=("link" if old in linkage.links else "joint", new))


def _walk(data: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    children = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for key, child in children:
        yield (*place, key), child
        yield from _walk(child, (*place, key))
