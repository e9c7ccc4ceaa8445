"""Workers and schedulers that fail. Each is started here, on 127.0.0.1."""

import json
import logging
import shutil
import subprocess
import sys
from pathlib import Path

import distributed
import psutil
import pytest

import psalm
from psalm.topology_search.journal import Journal
from tests.support.specs import ROOT

GOALS = ROOT / "tests" / "release" / "specs" / "goals.yaml"
RESUME = "The finished work is in out. Add --resume to go on."

NODE = """
import asyncio, sys
import distributed

source, scheduler = sys.argv[1:]
if source:
    sys.path.insert(0, source)
else:
    sys.modules["psalm"] = None  # as if it were not installed

async def serve():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    node = distributed.Worker(scheduler, nthreads=1, **options) if scheduler else distributed.Scheduler(**options)
    async with node:
        print(node.address, flush=True)
        await node.finished()

asyncio.run(serve())
"""


@pytest.fixture
def start(tmp_path):
    """Start a scheduler or, given a scheduler's address, a worker. `source` is the folder of its PSALM, if any."""
    started = []

    def node(scheduler="", source=ROOT):
        arguments = [sys.executable, "-c", NODE, str(source or ""), scheduler]
        process = subprocess.Popen(
            arguments, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        started.append(process)
        process.address = process.stdout.readline().strip()
        assert process.address
        return process

    yield node
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def other_version(tmp_path):
    package = shutil.copytree(ROOT / "psalm", tmp_path / "other" / "psalm", ignore=shutil.ignore_patterns("__py*"))
    with (package / "errors.py").open("a") as file:
        file.write("# edited\n")
    return package.parent


@pytest.fixture
def on_waiting():
    """Give the action to take, once, when the search says that it is waiting."""
    actions, handler = [], logging.Handler()
    handler.emit = lambda record: actions and actions.pop()()
    logging.getLogger("psalm").addHandler(handler)
    yield actions.append
    logging.getLogger("psalm").removeHandler(handler)


def search(command, *options):
    return command("search", GOALS, "-o", "out", "--json", *options)


def assert_stopped(run, words):
    assert run.status == 2
    assert words in run.json["error"]
    assert run.json["error"].endswith(RESUME)
    assert run.json["error"] in run.err
    assert "Traceback" not in run.err


def kill_own_workers(earlier):
    for child in set(psutil.Process().children()) - earlier:
        if "LokyProcess" in " ".join(child.cmdline()):
            child.kill()


def test_a_killed_local_worker_is_told_of_and_the_search_resumes(command, monkeypatch):
    earlier = set(psutil.Process().children())

    def add_and_kill(journal, name, finding, add=Journal.add):
        add(journal, name, finding)
        if len(journal.done) == 1:
            kill_own_workers(earlier)

    monkeypatch.setattr(Journal, "add", add_and_kill)
    assert_stopped(search(command, "--cores", 1), "a worker process was killed")
    saved = len(Path("out/search.jsonl").read_text().splitlines()) - 1
    assert search(command, "--cores", 1, "--resume").json["tasks_resumed"] == saved > 0


def test_with_no_folder_the_library_does_not_offer_to_resume():
    with pytest.raises(psalm.PsalmError, match=r"cannot reach a Dask scheduler.*Nothing was saved"):
        psalm.search(psalm.load(GOALS), scheduler="nonsense://127.0.0.1")


def test_a_lost_scheduler_prints_no_traceback(start, tmp_path):
    """In a process of its own, since Dask's threads write to the real standard error."""
    scheduler = start()
    arguments = ["search", GOALS, "-o", tmp_path / "out", "--json", "--scheduler", scheduler.address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "psalm", *arguments], cwd=ROOT, **pipes) as process:
        assert any("Waiting for a worker" in line for line in process.stderr)
        scheduler.kill()
        said, error = process.stderr.read(), json.load(process.stdout)["error"]
    assert process.returncode == 2
    assert said == f"{error}\n"
    assert f"scheduler at {scheduler.address} was lost" in error
    assert "--resume" in error


def test_with_no_workers_it_says_so_and_goes_on_when_one_joins(command, start, on_waiting):
    address = start().address
    on_waiting(lambda: start(address))
    run = search(command, "--scheduler", address)
    assert (
        run.err.count(f"Waiting for a worker: the Dask scheduler has none. Start one with: dask worker {address}") == 1
    )
    assert len(run.json["answers"]) == 2


@pytest.mark.parametrize("has", ["no", "another version of"])
def test_a_scheduler_must_have_the_same_psalm(command, start, other_version, has):
    address = start(source=None if has == "no" else other_version).address
    assert_stopped(search(command, "--scheduler", address), f"scheduler at {address} has {has} PSALM")


def test_a_scheduler_must_have_the_same_python(command, start):
    address = start().address
    with distributed.Client(address, set_as_default=False) as client:
        client.run_on_scheduler(exec, "import sysconfig; sysconfig.get_python_version = lambda: '3.9'")
    assert_stopped(search(command, "--scheduler", address), f"scheduler at {address} runs Python 3.9")


def test_a_worker_that_still_runs_a_replaced_version_is_refused(command, start, other_version):
    address = start().address
    start(address, other_version)
    with distributed.Client(address, set_as_default=False) as client:
        client.run(exec, "import psalm.topology_search.fingerprint")
    shutil.copy(ROOT / "psalm" / "errors.py", other_version / "psalm")
    assert_stopped(search(command, "--scheduler", address), "worker runs another version of PSALM")


@pytest.mark.parametrize("has", ["no", "another version of"])
def test_a_worker_must_have_the_same_psalm_whenever_it_joins(command, start, other_version, on_waiting, has):
    address = start().address
    on_waiting(lambda: start(address, None if has == "no" else other_version))
    assert_stopped(search(command, "--scheduler", address), f"has {has} PSALM")
    assert len(Path("out/search.jsonl").read_text().splitlines()) == 1
