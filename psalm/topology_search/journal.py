"""A search's finished tasks, one JSON line each, so that it can go on after a kill."""

import json
import os
from pathlib import Path

from psalm.errors import PsalmError, SpecError
from psalm.spec.files import plain_write_errors, write_text
from psalm.topology_search.tasks import Finding

VERSION = 1


class Journal:
    """`identity` tells one search from another. With no `path`, nothing is saved."""

    def __init__(self, path: Path | None, identity: str, resume: bool) -> None:
        self.path = path
        self.done: dict[str, Finding] = {}
        header = {"psalm_search": VERSION, "identity": identity}
        if path and path.exists():
            if not resume:
                raise PsalmError(
                    f"{path.parent} holds a search already. Add --resume to go on with it, or choose another folder."
                )
            self._read(path, header)
        elif path:
            write_text(path, json.dumps(header) + "\n")

    def _read(self, path: Path, header: dict[str, object]) -> None:
        with plain_write_errors(path):
            *lines, unfinished = path.read_bytes().split(b"\n")
        for number, line in enumerate(lines or [b""], start=1):
            try:
                entry = json.loads(line)
                if number > 1:
                    self.done[entry["task"]] = Finding(**entry["finding"])
            except (ValueError, TypeError, KeyError):
                raise SpecError(
                    str(path), number, "this line is damaged", "Remove it, or search in a new folder."
                ) from None
            if number == 1 and entry != header:
                cause = "this search was of another spec or seed, or made by a later PSALM"
                raise SpecError(str(path), 1, cause, "Give the same spec and seed, or search in a new folder.")
        if unfinished:
            with plain_write_errors(path):
                os.truncate(path, path.stat().st_size - len(unfinished))

    def add(self, task: str, finding: Finding) -> None:
        self.done[task] = finding
        if self.path:
            with plain_write_errors(self.path), self.path.open("ab") as file:
                file.write(json.dumps({"task": task, "finding": finding._asdict()}).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
