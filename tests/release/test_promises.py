"""Today's product against the fixtures that the release wrote. See README.md."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import psalm
from psalm.cli.main import main
from psalm.topology_search.tournament import Answer
from tests.release.calls import RETURNS
from tests.release.describing import flags, lacking, members, signature

HERE = Path(__file__).parent

pytestmark = pytest.mark.usefixtures("brief_search")


def promised(name):
    return json.loads((HERE / "promises" / f"{name}.json").read_text(encoding="utf-8"))


def each(entries):
    return [pytest.param(name, entry, id=name) for name, entry in entries.items()]


@pytest.fixture
def fixtures(tmp_path, monkeypatch):
    for folder in ("specs", "results", "finished", "cut-off"):
        shutil.copytree(HERE / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


def assert_old_calls_fit(old, new):
    """Arguments keep their names, places and defaults. A new one has a default, and takes no old one's place."""
    assert [one for one in new if one in old] == old
    positional = [one for one in old if " positional" in one]
    assert new[: len(positional)] == positional
    assert all(" = " in one or " var_" in one for one in new if one not in old)


@pytest.mark.parametrize(("name", "arguments"), each(promised("names")["functions"]))
def test_a_function_takes_the_same_calls(name, arguments):
    assert name in psalm.__all__
    assert_old_calls_fit(arguments, signature(getattr(psalm, name)))


@pytest.mark.parametrize(("name", "bases"), each(promised("names")["classes"]))
def test_a_class_keeps_its_name_and_bases(name, bases):
    assert name in psalm.__all__
    assert {getattr(psalm, base) for base in bases} <= set(getattr(psalm, name).__mro__)


@pytest.mark.parametrize(("name", "old"), each(promised("returns")))
@pytest.mark.usefixtures("no_workers")
def test_what_is_returned_keeps_its_attributes_and_methods(name, old, fixtures):
    new = members(RETURNS[name]())
    assert sorted(old.keys() - new.keys()) == []
    for path, arguments in old.items():
        assert (new[path] is None) == (arguments is None), path
        assert_old_calls_fit(arguments or [], new[path] or [])


@pytest.mark.parametrize(("name", "old"), each(promised("flags")["commands"]))
def test_a_command_keeps_its_flags(name, old):
    assert set(old) <= set(flags(main.commands[name] if name else main))


@pytest.mark.parametrize(("line", "old"), each(promised("json")))
def test_a_command_keeps_its_status_and_json_fields(line, old, command, fixtures):
    run = command(*line.split(), "--json")
    assert run.status == old["status"], run.err
    assert lacking(old["fields"], run.json) == []


@pytest.mark.parametrize(("name", "old"), each(promised("results")))
def test_a_result_opens_and_moves_as_it_did(name, old):
    points = psalm.analyze(psalm.load(HERE / "results" / f"{name}.yaml"), old["inputs"]).points
    for point, path in old["points"].items():
        assert np.array([points[point].x, points[point].y]) == pytest.approx(np.array(path), abs=1e-8), point


@pytest.mark.parametrize(
    ("name", "objective"),
    each({name: old["objective"] for name, old in promised("results").items() if "objective" in old}),
)
def test_a_result_measures_no_worse_than_it_did(name, objective, command):
    assert command("report", HERE / "results" / f"{name}.yaml", "-o", "page.html").status == 0
    data = re.search(r'type="application/json">(.*?)</script>', Path("page.html").read_text(encoding="utf-8"))[1]
    shown = float(dict(json.loads(data)["designs"][0]["summary"])["Objective"])
    assert shown <= objective * 1.001 + 1e-12  # the page gives four figures


@pytest.mark.parametrize("folder", ["finished", "cut-off"])
@pytest.mark.usefixtures("no_workers")
def test_a_search_goes_on_from_its_journal(folder, command, fixtures):
    def tasks(path):
        return sorted(json.loads(line)["task"] for line in path.read_bytes().splitlines()[1:])

    journal = Path(folder, "search.jsonl")
    *whole, _ = journal.read_bytes().split(b"\n")
    run = command("search", "specs/goals.yaml", "-o", folder, "--resume", "--cores", 1, "--json")
    assert run.status == 0, run.err
    assert run.json["tasks_resumed"] == len(whole) - 1
    assert journal.read_bytes().split(b"\n")[: len(whole)] == whole
    assert tasks(journal) == tasks(HERE / "finished" / "search.jsonl")
    objectives = {answer["file"]: answer["objective"] for answer in run.json["answers"]}
    assert objectives == pytest.approx(promised("search")["objectives"], abs=1e-9)


def test_an_answer_is_made_of_a_topology_an_output_and_a_result():
    answer = Answer(psalm.topologies(4)[0], "link2", None)
    assert (answer.file_name, answer.name) == ("4-1-link2.yaml", "Four-bar")
