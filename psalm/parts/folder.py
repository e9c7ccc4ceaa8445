"""The folder of a build. It keeps a record of the files that builds wrote, and touches no others."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from psalm.errors import PsalmError
from psalm.spec.files import plain_write_errors, write_text

RECORD, MESHES = ".psalm-build.json", "meshes"

_OURS = re.compile(rf"({MESHES}/)?[\w.+-]+\.(dxf|svg|stl|step|csv|html)")
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\w", re.IGNORECASE)


def clear(folder: Path) -> list[str]:
    """Delete what an earlier build wrote. Returns a warning for each file that is kept since it has been edited."""
    with plain_write_errors(folder):
        if folder.exists() and not folder.is_dir():
            raise PsalmError(f"{folder} is a file. Give the name of a folder.")
        record, edited = _record(folder), {}
        for name, digest in record.items():
            if (path := folder / name).is_file():
                if _digest(path) == digest:
                    path.unlink()
                else:
                    edited[name] = digest
        if record:
            _keep_record(folder, edited)
            with suppress(OSError):
                (folder / MESHES).rmdir()
    return [f"{folder / name} is from an earlier build, and was kept since it has been edited" for name in edited]


@contextmanager
def filling(folder: Path, files: list[Path]) -> Iterator[Path]:
    """Yield a place to write. Its files move to the folder only when all are whole, and are added to `files`."""
    with plain_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".psalm-", dir=folder) as place:
            yield Path(place)
            drafts = {path.relative_to(place).as_posix(): path for path in Path(place).rglob("*.*")}
            for path in (folder / name for name in drafts):
                if path.exists() or path.is_symlink():
                    cause = f"{path} is in the way, and it is not as a build wrote it"
                    raise PsalmError(f"{cause}. Move it or delete it, or choose another folder.")
            _keep_record(folder, _record(folder) | {name: _digest(draft) for name, draft in drafts.items()})
            for name in sorted(drafts, key=lambda name: ("/" in name, name)):
                (folder / name).parent.mkdir(exist_ok=True)
                files.append(drafts[name].replace(folder / name))


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """For each name, one that any system allows for a file, and that no other has in either case."""
    stems: dict[str, str] = {}
    for name in dict.fromkeys(names):
        plain = re.sub(r"[^\w-]+", "-", name)[:50].strip("-") or "part"
        stem = plain = f"{plain}-part" if _DEVICES.fullmatch(plain) else plain
        copies, taken = 1, {other.upper().casefold() for other in stems.values()}
        while stem.upper().casefold() in taken:
            copies += 1
            stem = f"{plain}-{copies}"
        stems[name] = stem
    return stems


def _record(folder: Path) -> dict[str, str]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return (
        {name: digest for name, digest in record.items() if _OURS.fullmatch(name)} if isinstance(record, dict) else {}
    )


def _keep_record(folder: Path, record: dict[str, str]) -> None:
    if record:
        write_text(folder / RECORD, json.dumps(record, indent=1, sort_keys=True) + "\n")
    else:
        (folder / RECORD).unlink()


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
