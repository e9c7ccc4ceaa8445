"""A search's progress, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from psalm.cli.common import tell
from psalm.kinematics import notice
from psalm.synthesis.result import Progress

_SECONDS_BETWEEN_LOG_LINES = 5


def _announce_compiling(cached: bool) -> None:
    kept = "It is cached for next time." if cached else "Set PSALM_CACHE_DIR to a writable folder to keep it."
    tell(f"Compiling the solver, which takes up to half a minute. {kept}")


@contextmanager
def shown_progress() -> Iterator[Callable[[Progress], None]]:
    """A line that updates itself on a terminal; in a log, a new line now and then."""
    bar: Any = None
    due = 0.0

    def report(progress: Progress) -> None:
        nonlocal bar, due
        line = f"Searching: {progress.starts:,} starts, best objective {progress.objective:.4g}"
        if sys.stderr.isatty():
            if bar is None:
                from tqdm import tqdm

                bar = tqdm(bar_format="{desc} [{elapsed}] Ctrl-C keeps the best so far", leave=False)
            bar.set_description_str(line)
        elif progress.seconds >= due:
            tell(line)
            due = progress.seconds + _SECONDS_BETWEEN_LOG_LINES

    try:
        with notice.on_compiling(_announce_compiling):
            yield report
    finally:
        if bar is not None:
            bar.close()
