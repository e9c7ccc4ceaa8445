"""Whatever stops a command, a script gets the JSON error and status 2."""

import errno

import pytest

from tests.support.specs import SPECS


@pytest.mark.parametrize(
    ("failure", "words"),
    [(MemoryError(), "memory ran out"), (OSError(errno.EMFILE, "Too many open files"), "Too many open files")],
)
def test_a_failure_of_the_machine_is_told_plainly(command, monkeypatch, failure, words):
    def fail(path):
        raise failure

    monkeypatch.setattr("psalm.analysis.checking.load", fail)
    run = command("analyze", SPECS / "four-bar.yaml", "--json")
    assert run.status == 2
    assert words in run.json["error"]
    assert run.err == run.json["error"] + "\n"


@pytest.mark.parametrize("flag", ["--keep=0", "--seed=x", "--unknown"])
def test_a_bad_call_gives_the_json_error(command, flag):
    run = command("synthesize", SPECS / "arc-5.yaml", flag, "--json")
    assert run.status == 2
    assert flag.split("=")[0] in run.json["error"]
