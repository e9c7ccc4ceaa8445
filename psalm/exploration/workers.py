"""Where a search's tasks run: on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import as_completed
from contextlib import contextmanager

from psalm.errors import PsalmError
from psalm.exploration.tasks import Finding, Task, leave_interrupts_to_the_parent, run
from psalm.synthesis.optimizer.engine import core_count

Workers = Callable[[Mapping[str, Task]], Iterator[tuple[str, Finding]]]
"""Runs tasks, and yields each one's name and finding as it ends."""


@contextmanager
def local_workers(cores: int | None) -> Iterator[Workers]:
    # Processes, since much of a short task is Python. Loky's need no guard in the user's script.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        cores or core_count(), timeout=20, initializer=leave_interrupts_to_the_parent, env={"OPENBLAS_NUM_THREADS": "1"}
    )

    def each(tasks: Mapping[str, Task]) -> Iterator[tuple[str, Finding]]:
        futures = {pool.submit(run, task): name for name, task in tasks.items()}
        return ((futures[future], future.result()) for future in as_completed(futures))

    try:
        yield each
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Dask gives the tasks of a worker that is lost to the others."""
    try:
        import distributed
    except ImportError:
        raise PsalmError("a cluster needs Dask. Install PSALM with it: pip install '.[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PsalmError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def each(tasks: Mapping[str, Task]) -> Iterator[tuple[str, Finding]]:
        futures = {client.submit(run, task, pure=False): name for name, task in tasks.items()}
        return ((futures[future], future.result()) for future in distributed.as_completed(futures, loop=client.loop))

    with client:
        yield each
