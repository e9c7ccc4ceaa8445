"""A search's progress, on standard error."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from psalm.cli.common import tell
from psalm.kinematics import notice
from psalm.output.text import counted
from psalm.synthesis.verifier.result import Progress

_SECONDS_BETWEEN_LOG_LINES = 5


def _announce_compiling(cached: bool) -> None:
    kept = "It is cached for next time." if cached else "Set PSALM_CACHE_DIR to a writable folder to keep it."
    tell(f"Compiling the solver, which takes up to half a minute. {kept}")


class _Notes(logging.Handler):
    """Shows what the library logs while it works, such as what it is waiting for."""

    def __init__(self, make_room: Callable[[], None]) -> None:
        super().__init__(logging.WARNING)
        self.make_room = make_room

    def emit(self, record: logging.LogRecord) -> None:
        self.make_room()
        tell(record.getMessage())


@contextmanager
def _status_line(hint: str) -> Iterator[Callable[[str], None]]:
    """A line that updates itself on a terminal; in a log, a new line now and then."""
    bar: Any = None
    due = 0.0

    def update(line: str) -> None:
        nonlocal bar, due
        if sys.stderr.isatty():
            if bar is None:
                from tqdm import tqdm

                bar = tqdm(bar_format=f"{{desc}} [{{elapsed}}] {hint}", leave=False)
            bar.set_description_str(line)
        elif time.monotonic() >= due:
            tell(line)
            due = time.monotonic() + _SECONDS_BETWEEN_LOG_LINES

    notes, logger = _Notes(lambda: None if bar is None else bar.clear()), logging.getLogger("psalm")
    logger.addHandler(notes)
    try:
        with notice.on_compiling(_announce_compiling):
            yield update
    finally:
        logger.removeHandler(notes)
        if bar is not None:
            bar.close()


@contextmanager
def shown_progress() -> Iterator[Callable[[Progress], None]]:
    with _status_line("Ctrl-C keeps the best so far") as update:
        yield lambda progress: update(
            f"Searching: {counted(progress.starts, 'start')}, best objective {progress.objective:.4g}"
        )


@contextmanager
def counted_progress() -> Iterator[Callable[[str, int, int], None]]:
    with _status_line("After Ctrl-C, --resume goes on") as update:
        yield lambda title, done, count: update(f"{title}: {done:,} of {count:,} heats")
