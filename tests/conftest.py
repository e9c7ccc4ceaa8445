import json
from contextlib import nullcontext
from typing import NamedTuple

import pytest
from click.testing import CliRunner
from filelock import FileLock
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher

from psalm.cli.main import main
from psalm.garbage import collect_seldom

collect_seldom()  # as the command does


FIRST = (
    "synthesis/test_requirements.py",
    *("page/", "kinematics/test_drawn.py", "spec/", "topology/", "dynamics/", "output/"),
    *("test_", "topology_search/", "synthesis/", "release/", "editor/", "stacking/", "parts/", "fourbar/"),
)
"""One worker compiles the kernels while the rest take what needs none. Slow files follow, so that all end together."""


def pytest_collection_modifyitems(items):
    def rank(item):
        path = item.nodeid.removeprefix("tests/")
        return next((rank for rank, start in enumerate(FIRST) if path.startswith(start)), len(FIRST))

    items.sort(key=rank)


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} is not strict JSON"))


@pytest.fixture(scope="session", autouse=True)
def one_compile_at_a_time(tmp_path_factory):
    """Workers would each compile the same kernels. One that has waited its turn finds them in the cache."""
    compile_now, lock = Dispatcher.compile, FileLock(tmp_path_factory.getbasetemp().parent / "compiling.lock")

    def compile_in_turn(self, signature):
        with global_compiler_lock, lock:
            return compile_now(self, signature)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "compile", compile_in_turn)
        yield


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run `psalm` in an empty folder. Anything that would be a traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        return Run(result.exit_code, result.stdout, result.stderr)

    return run


@pytest.fixture
def saved(tmp_path):
    """Save text in the folder that `command` runs in."""

    def save(text, name="spec.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return name

    return save


@pytest.fixture
def small_search(monkeypatch, no_workers):
    """Few and short heats, for tests of what a search carries into its answers."""
    from psalm.topology_search import rounds

    for name, linkages in (("FIRST", 0), ("SECOND", 1), ("GROWTH", 2), ("FINAL", 2)):
        monkeypatch.setattr(rounds, name, rounds.Heat(linkages, 1, 48))


@pytest.fixture
def no_workers(monkeypatch):
    """Run a search's tasks in this process, for tests of what it finds. A worker takes seconds to start."""
    from psalm.topology_search import tasks, tournament

    workers = nullcontext(lambda given: ((name, tasks.run(task)) for name, task in given.items()))
    monkeypatch.setattr(tournament, "local_workers", lambda cores: workers)


@pytest.fixture
def brief_search(monkeypatch):
    """Stop the global search after a round or two, for tests of what it returns rather than of how well it looks."""
    monkeypatch.setattr("psalm.synthesis.optimizer.global_method.PATIENCE", 1)
