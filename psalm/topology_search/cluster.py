"""Run a search's tasks on a Dask cluster, and say plainly what is wrong with one that fails."""

import logging
import queue
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from sysconfig import get_python_version
from typing import Any

from psalm.errors import WorkersError
from psalm.topology_search.fingerprint import OWN_FINGERPRINT, fingerprint_reader
from psalm.topology_search.tasks import Finding, Task
from psalm.topology_search.workers import Workers

_SECONDS_TO_CONNECT = 10
_SECONDS_TO_ANSWER = 120  # a scheduler is slow while it takes in thousands of tasks
_SECONDS_BETWEEN_LOOKS = 0.5
_MEND = "Install the same PSALM as here on the scheduler and every worker, and restart them."


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Dask gives the tasks of a worker that is lost to the others."""
    try:
        import distributed
    except ImportError:
        raise WorkersError("a cluster needs Dask. Install PSALM with it: pip install '.[cluster]'.") from None
    with _without_dask_tracebacks():
        try:
            client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise WorkersError(f"cannot reach a Dask scheduler at {address}: {error}.") from None
        with client:
            yield _Cluster(client, address).each


@contextmanager
def _without_dask_tracebacks() -> Iterator[None]:
    """Dask logs a traceback for each failure that is explained here."""
    levels = {logger: logger.level for logger in map(logging.getLogger, ("distributed.client", "distributed.batched"))}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.workers: set[str] | None = None  # as last seen

    def each(self, tasks: Mapping[str, Task]) -> Iterator[tuple[str, Finding]]:
        from distributed import KilledWorker

        try:
            yield from self._findings(tasks) if tasks else ()
        except KilledWorker:
            raise WorkersError(
                "one task lost several Dask workers in turn, perhaps for lack of memory. Their logs say why."
            ) from None
        except (OSError, CancelledError):
            raise WorkersError(f"the Dask scheduler at {self.address} was lost or restarted. Check it.") from None

    def _findings(self, tasks: Mapping[str, Task]) -> Iterator[tuple[str, Finding]]:
        self._check("scheduler", lambda ask: {self.address: self._client().run_on_scheduler(ask)})
        self._look_at_workers()
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        names, attempt = {}, _guarded_run(OWN_FINGERPRINT)
        for name, task in tasks.items():
            future = self._client().submit(attempt, task._asdict(), pure=False)
            names[future] = name
            future.add_done_callback(ended.put)
        while names:
            try:
                future = ended.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                self._look_at_workers()
                continue
            if (finding := self._client().gather(future)) is None:
                self._look_at_workers()  # which names the worker, if its files are at fault
                raise WorkersError(f"a Dask worker runs another version of PSALM. {_MEND}")
            yield names.pop(future), finding

    def _client(self) -> Any:
        if self.client.status != "running":
            raise ConnectionError
        return self.client

    def _look_at_workers(self) -> None:
        """Check those that have joined, and say so when there are none."""
        client = self._client()
        present = set(client.sync(client.scheduler.ncores, callback_timeout=_SECONDS_TO_ANSWER))
        if not present and self.workers != present:
            logging.getLogger(__name__).warning(
                "Waiting for a worker: the Dask scheduler has none. Start one with: dask worker %s", self.address
            )
        if joined := sorted(present - (self.workers or set())):
            # One that leaves before it answers is no fault.
            self._check("worker", lambda ask: client.run(ask, workers=joined, on_error="ignore"))
        self.workers = present

    @staticmethod
    def _check(role: str, answers: Callable[[Callable[[], str | None]], dict[str, str | None]]) -> None:
        """`answers` runs a function on each machine. Python comes first, since another cannot run the code sent."""
        for address, python in answers(get_python_version).items():
            if python != get_python_version():
                raise WorkersError(
                    f"the Dask {role} at {address} runs Python {python}. Start it with {get_python_version()}, as here."
                )
        for address, fingerprint in answers(fingerprint_reader()).items():
            if fingerprint != OWN_FINGERPRINT:
                has = "another version of" if fingerprint else "no"
                raise WorkersError(f"the Dask {role} at {address} has {has} PSALM. {_MEND}")


def _guarded_run(fingerprint: str | None) -> Callable[[dict[str, Any]], Finding | None]:
    """A function that runs a task, or gives None on a worker that has not loaded this very PSALM.

    A worker that joins takes tasks before it can be checked, and dies of one that it cannot unpickle. So this is
    nested, which sends its code and not its name, and it names nothing of PSALM's until it runs.
    """

    def attempt(task: dict[str, Any]) -> Any:
        try:
            from psalm.topology_search.fingerprint import OWN_FINGERPRINT
            from psalm.topology_search.tasks import Task, run
        except ImportError:
            return None
        return run(Task(**task)) if fingerprint == OWN_FINGERPRINT else None

    return attempt
