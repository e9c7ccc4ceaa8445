"""Tell whether another machine has the same PSALM. The source is compared, since one version number covers edits."""

import hashlib
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path


def fingerprint_reader() -> Callable[[], str | None]:
    """A function that hashes PSALM's source where it runs, or gives None if there is none.

    It is nested so that Dask sends its code and not its name, which a machine without PSALM could not import.
    """

    def read() -> str | None:
        package = find_spec("psalm")
        if package is None or package.origin is None:
            return None
        modules = [path for path in Path(package.origin).parent.rglob("*.py") if path.stem.isidentifier()]
        sources = [path.read_bytes().replace(b"\r\n", b"\n") for path in modules]
        return hashlib.sha256(b"".join(sorted(sources))).hexdigest()

    return read


OWN_FINGERPRINT = fingerprint_reader()()
