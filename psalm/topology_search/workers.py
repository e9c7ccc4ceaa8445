"""What runs a search's tasks, and how this machine's cores do it."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import contextmanager

from psalm.errors import WorkersError
from psalm.synthesis.optimizer.engine import core_count
from psalm.topology_search.tasks import Finding, Task, prepare_worker, run

Workers = Callable[[Mapping[str, Task]], Iterator[tuple[str, Finding]]]
"""Runs tasks, and yields each one's name and finding as it ends."""


@contextmanager
def local_workers(cores: int | None) -> Iterator[Workers]:
    # Processes, since much of a short task is Python. Loky's need no guard in the user's script.
    from loky import ProcessPoolExecutor

    count = cores or core_count()
    pool = ProcessPoolExecutor(count, timeout=20, initializer=prepare_worker, env={"OPENBLAS_NUM_THREADS": "1"})

    def each(tasks: Mapping[str, Task]) -> Iterator[tuple[str, Finding]]:
        futures = {pool.submit(run, task): name for name, task in tasks.items()}
        return ((futures[future], future.result()) for future in as_completed(futures))

    try:
        for _ in range(count):
            pool.submit(core_count)  # so that they start while the caller gets ready
        yield each
    except BrokenExecutor:
        raise WorkersError(
            "a worker process was killed or crashed. If memory ran out, use fewer with --cores."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)
