"""Tell whoever is waiting that a kernel has begun to compile. It stands apart so as not to import numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_waiting: list[Callable[[bool], None]] = []


@contextmanager
def on_compiling(notify: Callable[[bool], None]) -> Iterator[None]:
    """Call `notify` once if compiling starts inside the block, with whether the result will be cached."""
    _waiting.append(notify)
    try:
        yield
    finally:
        if notify in _waiting:
            _waiting.remove(notify)


def announce(cached: bool) -> None:
    while _waiting:
        _waiting.pop()(cached)
