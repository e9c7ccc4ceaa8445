"""Text in and out of files: any common encoding in, and never half a file out."""

import codecs
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from psalm.errors import PsalmError, SpecError, listed

MOST_BYTES = 1_000_000

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western text never has these: a word of another code page, or an accent in UTF-8.
_NOT_WESTERN = re.compile(rb"[\x81-\xff]{4}|(?:[\x81-\x90][@-\xff]){3}|[\xc2\xc3][\x80-\xbf]")


def read_text(path: Path) -> str:
    """The text of a file, with its line ends as they are."""
    return decoded(path, read_bytes(path))


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise SpecError(str(path), None, cause, "Check the file's name and folder.") from None
    if len(data) > most:
        cause = f"the file is over {most // 1_000_000} MB"
        raise SpecError(str(path), None, cause, "Check that it is the right file, or use fewer targets.")
    return data


def decoded(path: Path, data: bytes, *, only_numbers: bool = False) -> str:
    """With `only_numbers`, words may come out garbled."""
    return data.decode(encoding_of(path, data, only_numbers))


def encoding_of(path: Path, data: bytes, only_numbers: bool = False) -> str:
    for encoding in _likely_encodings(data):
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and not only_numbers and (foreign := _NOT_WESTERN.search(data)):
            line = len(data[: foreign.end()].splitlines())
            raise SpecError(str(path), line, "the file is neither all UTF-8 nor Windows-1252", "Save it as UTF-8.")
        return encoding
    raise SpecError(str(path), None, "this is not text in a known encoding", "Save it as UTF-8.")


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a file to write, which takes the place of `path` only once it is whole."""
    with plain_write_errors(path):
        if _is_stream(path):
            yield path
            return
        target = path.resolve()
        with _draft_beside(target) as draft:
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


def file_kind(path: Path, endings: Sequence[str]) -> str:
    """Which of the endings a file's name has, since that picks its format."""
    ending = {".htm": ".html"}.get(path.suffix.lower(), path.suffix.lower())
    if ending not in endings:
        raise PsalmError(f"cannot tell what to write from the name {path.name}. End it with {listed(endings, 'or')}.")
    return ending


def check_writable(path: Path) -> None:
    """Fail now, rather than after a long search, if `path` cannot be written."""
    with plain_write_errors(path):
        if not _is_stream(path):
            with _draft_beside(path.resolve()):
                pass


def _is_stream(path: Path) -> bool:
    # A rename would put a file in place of a device or a pipe.
    return path.is_char_device() or path.is_fifo()


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    if target.is_dir():
        raise PsalmError(f"{target} is a folder. Give the name of a file.")
    if not target.parent.is_dir():
        raise PsalmError(f"cannot write {target.name}: there is no folder {target.parent}. Create it first.")
    if target.exists() and not os.access(target, os.W_OK):
        raise PsalmError(f"cannot write {target}: it is read-only. Choose another name.")
    draft = target.with_name(f".psalm-{os.urandom(4).hex()}{target.suffix}")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def plain_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PsalmError(f"cannot write {path}: {error.strerror}. Choose another place.") from None
