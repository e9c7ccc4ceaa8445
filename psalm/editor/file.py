"""The file that is being edited. The page has its text with plain line feeds, and it is saved as it was written."""

import codecs
import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import count
from pathlib import Path
from typing import NamedTuple

from psalm.editing.asking import with_files_written_in
from psalm.editing.draft import Draft
from psalm.editing.sketching import BLANK
from psalm.errors import PsalmError, SpecError, suggest
from psalm.spec.document import LINE_END
from psalm.spec.files import MOST_BYTES, decoded, encoding_of, read_bytes, read_text, replacing
from psalm.spec.gallery import examples

_ENDINGS = (".yaml", ".yml")
_MARKS = {codecs.BOM_UTF32_LE: "utf-32-le", codecs.BOM_UTF32_BE: "utf-32-be", codecs.BOM_UTF16_LE: "utf-16-le"}
_MARKS |= {codecs.BOM_UTF16_BE: "utf-16-be", codecs.BOM_UTF8: "utf-8"}


class Saved(NamedTuple):
    """`version` is empty if there is no such file."""

    text: str
    version: str


class ChangedOutside(PsalmError):
    """The file is not as it was when the page last read it."""


@dataclass
class SpecFile:
    """Until it is saved, its text is `first`. One that is not `named` may be given another name then."""

    path: Path
    first: str = BLANK
    named: bool = True

    @classmethod
    def opened(cls, path: Path | None) -> "SpecFile":
        if path is None:
            return cls(_unused(Path("linkage.yaml").absolute()), named=False)
        path, is_bare = path.absolute(), len(path.parts) == 1
        if not path.exists() and not path.suffix and is_bare:
            whole = path.with_suffix(".yaml")
            return cls.opened(whole) if whole.exists() else cls(whole, example_text(path.name))
        if path.exists():
            if not path.is_file():
                raise PsalmError(f"{path} is not a file. Give the name of a spec.")
            read_text(path)
        elif path.suffix.lower() not in _ENDINGS:
            raise PsalmError(f"there is no file {path}. To start a new spec, end its name with .yaml.")
        elif not path.parent.is_dir():
            raise PsalmError(f"there is no folder {path.parent}. Create it first.")
        return cls(path)

    @property
    def key(self) -> str:
        """What a browser keeps its unsaved work under."""
        return hashlib.sha256(bytes(self.path.resolve())).hexdigest()[:12]

    def draft(self, text: str) -> Draft:
        return Draft.of(LINE_END.sub("\n", text), self.path.name, self.path.parent)

    def _bytes(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    @property
    def version(self) -> str:
        return _version(self._bytes())

    def read(self) -> Saved:
        data = self._bytes()
        text = self.first if data is None else LINE_END.sub("\n", decoded(self.path, data)).rstrip("\x1a")
        return Saved(text if text.strip() else BLANK, _version(data))

    def save(self, text: str, version: str, name: str | None = None) -> tuple[list[str], str]:
        """Only over the version that the page knows of. Returns any notes, and the new version."""
        path = self.path if name is None or self.named else self._beside(name)
        old = read_bytes(path) if path.exists() else None
        if old is not None and path != self.path:
            raise PsalmError(f"{path.name} exists already. Choose another name.")
        data, notes = _encoded(path, text, old or b"")
        with replacing(path) as draft:
            draft.write_bytes(data)
            # This is looked at last, to leave another program the least time to come between.
            if path.exists() and _version(read_bytes(path)) != version:
                raise ChangedOutside(f"{path.name} has been changed outside the editor, so it was not saved.")
        self.path, self.named = path, True
        return notes, _version(data)

    def save_copy(self, text: str) -> str:
        """Under a new name beside it, which is returned."""
        copy = SpecFile(_unused(self.path.with_stem(f"{self.path.stem}-copy")))
        copy.save(text, "")
        return copy.path.name

    def _beside(self, name: str) -> Path:
        name = name.strip()
        if not re.fullmatch(r"\w[-\w .()]{0,99}", name):
            raise PsalmError("give a plain name with no folder, such as leg.yaml.")
        return self.path.with_name(name if name.lower().endswith(_ENDINGS) else f"{name}.yaml")


def example_text(name: str) -> str:
    """With its drawing's points written in, so that it needs no other file."""
    files = examples()
    if name not in files:
        raise PsalmError(f"there is no file or example '{name}'. {suggest(name, files)}")
    return with_files_written_in(Draft.of(LINE_END.sub("\n", read_text(files[name])), name, files[name].parent)).text


def _unused(path: Path) -> Path:
    paths = (path.with_stem(f"{path.stem}-{rank}") if rank > 1 else path for rank in count(1))
    return next(one for one in paths if not (one.exists() or one.is_symlink()))


def _version(data: bytes | None) -> str:
    return "" if data is None else hashlib.sha256(data).hexdigest()[:16]


def _encoded(path: Path, text: str, old: bytes) -> tuple[bytes, list[str]]:
    """With the old file's encoding, byte-order mark and line ends, unless that encoding cannot hold the text."""
    mark = next((mark for mark in _MARKS if old.startswith(mark)), b"")
    encoding = _MARKS.get(mark) or encoding_of(path, old)
    text = _with_line_ends(text, decoded(path, old))
    data, notes = (
        text.encode(errors="replace"),
        [f"{path.name} is now in UTF-8, since its old encoding lacks a character"],
    )
    with suppress(UnicodeError, SpecError):
        if decoded(path, same := mark + text.encode(encoding)) == text:
            data, notes = same, []
    if len(data) > MOST_BYTES:
        raise PsalmError("the spec is over 1 MB, and could not be read again. Put its targets in a table.")
    return data, notes


def _with_line_ends(text: str, old: str) -> str:
    """A line that was there keeps its own end, and a new one gets the commonest."""
    ends, lines = LINE_END.findall(old), LINE_END.split(text)
    chosen = [max(set(ends), key=ends.count, default="\n")] * (len(lines) - 1)
    if len(set(ends)) > 1:
        for was, now, size in SequenceMatcher(None, LINE_END.split(old)[:-1], lines[:-1]).get_matching_blocks():
            chosen[now : now + size] = ends[was : was + size]
    return "".join(line + end for line, end in zip(lines, [*chosen, ""], strict=True))
