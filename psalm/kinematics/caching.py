"""numba's cache on disk, with a checksum on each file. What is damaged counts as absent, and is compiled again."""

import hashlib
import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_compiled(dispatcher: Any, function: Callable[..., Any], folder: Path) -> None:
    """Have `dispatcher` cache its machine code for `function` under `folder`."""
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        checked = _CheckedCache(function)
    except RuntimeError:  # numba found no folder that it could write
        checked = None
    finally:
        numba.config.CACHE_DIR = users_folder
    # numba falls back on folders that are not named after the source, where stale code could be found.
    if checked and Path(checked.cache_path).is_relative_to(folder):
        dispatcher._cache = checked
    else:
        _tell_not_kept(folder, "a folder in it cannot be written")


def make_folder(folder: Path) -> None:
    """Make the cache's own folder. It holds only folders, so a file in their place is damage, and is removed."""
    if folder.is_file():
        folder.unlink(missing_ok=True)
    folder.mkdir(parents=True, exist_ok=True)
    for inside in folder.iterdir():
        if not inside.is_dir():
            with suppress(OSError):
                inside.unlink()


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file ends in its checksum, which pickle passes over. Nothing is unpickled until that matches."""

    def save(self, key: object, data: object) -> None:
        super().save(key, (key, data))

    def load(self, key: object) -> object:
        # The index is written first, so after a failed save it can point at the code for other argument types.
        saved_key, data = super().load(key) or (None, None)
        return data if saved_key == key else None

    def _load_index(self) -> object:
        return super()._load_index() if _is_intact(Path(self._index_path)) else {}

    def _load_data(self, name: str) -> object:
        return super()._load_data(name) if _is_intact(Path(self._data_path(name))) else None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        draft = io.BytesIO()
        yield draft
        with suppress(OSError):
            Path(path).rmdir()  # in case a folder has taken the file's place
        with super()._open_for_write(path) as file:
            file.write(draft.getvalue() + _checksum(Path(path), draft.getvalue()))


class _CheckedCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: object, compiled: object) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:  # the code is in memory, so the work can go on
            _tell_not_kept(Path(self.cache_path).parent, error.strerror)


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _is_intact(path: Path) -> bool:
    try:
        content = path.read_bytes()
    except OSError:
        return False
    return content[-_CHECKSUM_BYTES:] == _checksum(path, content[:-_CHECKSUM_BYTES])


@cache  # said once, and not for each kernel
def _tell_not_kept(folder: Path, why: str | None) -> None:
    logging.getLogger(__name__).warning(
        "The compiled solver cannot be kept in %s: %s. Mend that or set PSALM_CACHE_DIR, or each run will compile it.",
        folder,
        why,
    )
