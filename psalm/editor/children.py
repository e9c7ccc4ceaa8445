"""Work that is done in other processes, so that it never holds up a drag and can be stopped at once."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from psalm.errors import PsalmError

Data = dict[str, Any]


class Child:
    """A process that does the tasks of `psalm.editor.tasks` in turn. It starts when it is first needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._turn, self._control, self._is_killed = threading.Lock(), threading.Lock(), False

    def ask(self, task: str, given: Data, progress: Callable[[Data], None] = lambda _: None) -> Data:
        with self._turn:
            process = self._started()
            assert process.stdout
            self._send({"task": task, "given": given})
            for line in process.stdout:
                ((kind, data),) = json.loads(line).items()
                if kind == "error":
                    raise PsalmError(data)
                if kind == "result":
                    return dict(data)
                progress(data)
            process.wait()
        raise PsalmError("the work was stopped." if self._is_killed else "the work crashed, or ran out of memory.")

    def _started(self) -> "subprocess.Popen[str]":
        with self._control:
            if self._is_killed:
                raise PsalmError("the work was stopped.")
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", "from psalm.editor.tasks import serve; serve()"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    encoding="ascii",
                    env=os.environ
                    | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONWARNINGS": "ignore"},
                    process_group=0,  # Ctrl-C is for the server, which then ends this
                )
            return self._process

    def _send(self, message: Data) -> None:
        with self._control, suppress(OSError, ValueError):
            if self._process and self._process.stdin:
                print(json.dumps(message), file=self._process.stdin, flush=True)

    def hurry(self) -> None:
        """Ask a search for the best that it has so far."""
        self._send({"task": "hurry"})

    def kill(self) -> None:
        """For good, with any workers of its own."""
        with self._control:
            self._is_killed = True
            if self._process and self._process.poll() is None:
                end_family(self._process.pid)
                self._process.wait()
            if self._process and self._process.stdin:
                with suppress(OSError):
                    self._process.stdin.close()


def end_family(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in (*parent.children(recursive=True), parent):
            with suppress(psutil.Error):
                # A tracker frees the others' semaphores once they have gone, and then ends by itself.
                if "resource_tracker" not in " ".join(process.cmdline()):
                    process.kill()


class Job:
    """A synthesis or a search. Its `state` is running, finishing, done, stopped or failed."""

    def __init__(self, task: str, given: Data) -> None:
        self.task, self.text, self.state, self.began = task, given["text"], "running", time.monotonic()
        self.name, self.progress, self.outcome = os.urandom(4).hex(), Data(text="Starting"), Data()
        self._child = Child()
        threading.Thread(target=self._run, args=[given], daemon=True).start()

    @property
    def is_running(self) -> bool:
        return self.state in ("running", "finishing")

    def _run(self, given: Data) -> None:
        try:
            self.outcome = self._child.ask(self.task, given, lambda data: setattr(self, "progress", data))
            self.state = "done"
        except PsalmError as error:
            if self.is_running:
                self.outcome, self.state = {"error": str(error)}, "failed"
        finally:
            self._child.kill()

    def hurry(self) -> None:
        if self.state == "running":
            self.state = "finishing"
            self._child.hurry()

    def stop(self) -> None:
        if self.is_running:
            self.state = "stopped"
        self._child.kill()

    def status(self) -> Data:
        seconds = round(time.monotonic() - self.began) if self.is_running else None
        return {"name": self.name, "task": self.task, "state": self.state, "seconds": seconds} | self.progress


@dataclass
class Children:
    """One measures the design, one makes reports and parts, and each search has its own."""

    assessor: Child = field(default_factory=Child)
    exporter: Child = field(default_factory=Child)
    job: Job | None = None

    def end(self) -> None:
        if self.job:
            self.job.stop()
        self.assessor.kill()
        self.exporter.kill()
