"""Bring another version of a spec into a draft: an answer of a search, or an edit made outside."""

from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

from psalm.analysis.checking import check
from psalm.editing.draft import Draft
from psalm.errors import PsalmError
from psalm.spec.document import Place
from psalm.spec.inclusion import file_names
from psalm.spec.model import LOOP_FORM
from psalm.spec.reader import spec_of
from psalm.spec.rewrite import last_index
from psalm.spec.writer import with_numbers

_LINKAGE = ("sketch", "four_bar", "actuators", "motions", *LOOP_FORM)
_OWN = ("psalm", "name", "search")
_OF_PARTS = ("masses", "loads", "friction", "clearances", "balance", "bodies", "measures")


def with_answer(draft: Draft, text: str) -> tuple[Draft, list[str]]:
    """The draft with an answer's linkage and values, and its own comments. Also the sections that had to go."""
    answer, files = draft.with_text(text), [place for place, _ in file_names(draft.document)]
    merged = draft
    for key in _LINKAGE:
        merged = merged.remove((key,))
    for key, data in answer.entries().items():
        if key in merged.entries():
            merged = merged if key in _OWN else _matched(merged, (key,), data, files)
        elif key != "name":
            node = answer.document.find((key,))
            merged = _with_section(merged, text[node.key_start : last_index(node)].rstrip() + "\n")
    extra = [key for key in merged.entries() if key not in answer.entries() and key not in _OWN]
    gone: list[str] = []
    for _ in range(len(extra) + 1):
        try:
            check(spec_of(merged.document))
            return merged, gone
        except PsalmError as fault:
            keys = getattr(fault, "keys", ())
            if not (left := [key for key in extra if key not in gone]):
                break
            gone.append(keys[0] if keys and keys[0] in left else left[0])
            merged = merged.remove((gone[-1],))
    return answer, extra


def carried_over(draft: Draft, taken: Draft, text: str) -> list[str]:
    """Sections that were written for the draft's own linkage, and stay only because their names fit the answer's."""
    has_linkage, answer = draft.data("sketch") or draft.data("loops"), draft.with_text(text)
    return [key for key in _OF_PARTS if has_linkage and taken.data(key) and not answer.data(key)]


def _with_section(draft: Draft, section: str) -> Draft:
    """A linkage stands before what is asked of it, and before the comments that lead up to that."""
    lines = draft.text.splitlines(keepends=True)
    later = [node.line - 1 for key in ("search", "synthesis") if (node := draft.document.root.child(key))]
    place = min(later, default=len(lines))
    while 0 < place < len(lines) and lines[place - 1].startswith("#"):
        place -= 1
    before = "".join(lines[:place])
    with suppress(PsalmError):
        return draft.with_text(before + "\n" * (not before.endswith("\n")) + section + "".join(lines[place:]))
    ((key, data),) = draft.with_text(section).entries().items()
    return draft.put((key,), with_numbers(data))


def _matched(draft: Draft, place: Place, new: Any, files: list[Place]) -> Draft:
    """With this data at a place, by the fewest changes. The names of tables and drawings stay."""
    old = draft.data(*place)
    if place in files or (old is not None and with_numbers(old) == with_numbers(new)):
        return draft
    if isinstance(old, dict) and isinstance(new, dict):
        for key in new:
            draft = _matched(draft, (*place, key), new[key], files)
        for key in old.keys() - new.keys():
            draft = draft.remove((*place, key))
        return draft
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new) and isinstance(old[0], dict):
        for rank, item in enumerate(new):
            draft = _matched(draft, (*place, rank), item, files)
        return draft
    return draft.put(place, new)


def merged_lines(base: str, mine: str, theirs: str) -> str | None:
    """Both sets of changes to a text, or None if they touch the same lines."""
    lines, edits = base.splitlines(keepends=True), set()
    for text in (mine, theirs):
        own = text.splitlines(keepends=True)
        for tag, start, stop, first, last in SequenceMatcher(None, lines, own, autojunk=False).get_opcodes():
            if tag != "equal":
                edits.add((start, stop, "".join(own[first:last])))
    pieces, done, last_start = [], 0, -1
    for start, stop, new in sorted(edits):
        if start < done or start == last_start:
            return None
        pieces += [*lines[done:start], new]
        done, last_start = stop, start
    return "".join([*pieces, *lines[done:]])
