import json
import os
import re
import signal
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

import psalm
from psalm.topology_search.rounds import Heat
from tests.support.chains import to_spec
from tests.support.problems import full_turn, recomputed_terms
from tests.support.specs import data_of


@pytest.fixture(scope="module", autouse=True)
def small_stages():
    with pytest.MonkeyPatch.context() as patch:
        for name, linkages in (("FIRST", 0), ("SECOND", 2), ("GROWTH", 2), ("FINAL", 1)):
            patch.setattr(f"psalm.topology_search.rounds.{name}", Heat(linkages, 1, 48))
        yield


@pytest.fixture(scope="module")
def spec():
    """Four points with timing, so that each synthesis is short. A six-bar can meet them exactly."""
    synthesis = data_of("six-bar-path")["synthesis"]
    synthesis["goals"][0]["targets"] = synthesis["goals"][0]["targets"][::6]
    return to_spec(
        {"psalm": 1, "name": "Four points", "search": {"links": 6, "lengths": [10, 200]}, "synthesis": synthesis}
    )


@pytest.fixture(scope="module")
def finished(spec, tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    return psalm.search(spec, folder=folder), folder


def texts(found):
    return [answer.result.spec.text for answer in found.answers]


def tasks_in(folder):
    return [json.loads(line)["task"] for line in (folder / "search.jsonl").read_text().splitlines()[1:]]


def test_each_answer_is_an_ordinary_verified_spec(finished):
    found, folder = finished
    assert found.tried == {4: 2, 6: 10}
    assert sorted(answer.topology.links for answer in found.answers) == [4, 6]
    for answer in found.answers:
        terms = recomputed_terms((folder / answer.file_name).read_text(), [answer.result.goals[0].inputs])
        assert sum(terms) == pytest.approx(0 if answer.topology.links == 6 else answer.result.objective, abs=1e-9)
        assert np.abs(full_turn(answer.result).transmission - 90).max() <= 55


@pytest.mark.usefixtures("no_workers")
def test_a_killed_search_resumes_with_nothing_lost_or_repeated(spec, finished, command, saved, tmp_path):
    found, folder = finished
    lines = (folder / "search.jsonl").read_bytes().splitlines(keepends=True)
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "search.jsonl").write_bytes(b"".join(lines[:15]) + lines[15][:40])  # cut off in mid-line
    assert "--resume" in command("search", saved(spec.text), "-o", "out").err
    assert "another spec or seed" in command("search", "spec.yaml", "-o", "out", "--resume", "--seed", 1).err
    data = command("search", "spec.yaml", "-o", "out", "--resume", "--json").json
    assert data["tasks_resumed"] == 14
    assert sorted(tasks_in(tmp_path / "out")) == sorted(tasks_in(folder))
    written = [Path("out", answer["file"]).read_text() for answer in data["answers"]]
    assert written == texts(found)
    assert re.search(r'"name":"(Watt|Stephenson) I+ six-bar', Path("out/report.html").read_text(encoding="utf-8"))


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_answers(spec, finished):
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        victims = [cluster.workers[0].pid]

        def end_a_worker(stage, done, count):
            if done == 3 and victims:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

        found = psalm.search(spec, scheduler=cluster.scheduler_address, progress=end_a_worker)
    assert not victims
    assert texts(found) == texts(finished[0])


def test_a_constraint_on_a_part_that_is_not_chosen_yet_is_refused():
    data = data_of("search-path")
    data["synthesis"]["constraints"]["transmission"] = {2: [40, 140]}
    with pytest.raises(psalm.SpecError, match="a search chooses the parts"):
        psalm.search(to_spec(data))
