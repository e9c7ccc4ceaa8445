"""Growing a linkage a dyad at a time, within a time, and on from a journal."""

import json

import numpy as np
import pytest

import psalm
from psalm.synthesis.optimizer.engine import SEARCH, Engine
from psalm.synthesis.optimizer.thinning import sample_of
from psalm.topology.enumeration import Topology
from psalm.topology_search import rounds, tournament
from psalm.topology_search.entrants import Entrant, entrant_text, entrants
from psalm.topology_search.sowers import Genes, Growing, Placing
from psalm.topology_search.tasks import Task, run
from tests.support.chains import to_spec
from tests.support.curves import chamfer_and_stray
from tests.support.specs import data_of

LETTER = [[0, 0], [0, 100], [60, 0], [60, 100]]


def asked(links, **space):
    goals = [{"point": "P", "curve": LETTER}]
    space = {"links": links, "pivots": [[-300, -300], [350, 350]], "lengths": [1, 500]} | space
    return to_spec({"psalm": 1, "units": "mm", "search": space, "synthesis": {"goals": goals}})


def engine_for(spec, entrant):
    own = psalm.loads(entrant_text(spec, entrant))
    return Engine(sample_of(own, own.synthesis), None)


@pytest.fixture
def in_one_process(monkeypatch, no_workers):
    monkeypatch.setattr(rounds, "entrants", lambda spec, links: entrants(spec, links)[:: links - 3])
    for name, linkages in (("FIRST", 0), ("SECOND", 0), ("GROWTH", 2), ("FINAL", 2)):
        monkeypatch.setattr(rounds, name, rounds.Heat(linkages, 1, 39))


@pytest.mark.parametrize(("other", "kind"), [(0, 1), (1, 1), (3, 2), (0, 3), (1, 4)])
def test_a_grown_linkage_starts_on_its_parent_s_path(other, kind):
    spec = asked(6)
    parent = run(Task(entrant_text(spec, small := entrants(spec, 4)[0]), 0, 1, 13))
    engine = engine_for(spec, Entrant(Topology((*small.topology.dyads, (small.output, other))), 4, ((1, kind),)))
    starts = Growing(engine.problem, np.random.default_rng(0), Genes(*parent.genes)).fresh(3)[:, 0]
    assert engine.refined(starts, SEARCH, 0).objectives == pytest.approx(parent.score, rel=1e-3)


def test_placing_leaves_nothing_to_gain_by_moving_turning_or_scaling():
    data = data_of("search-path")
    data["search"] = {"pivots": [[-1e4, -1e4], [1e4, 1e4]], "lengths": [0.1, 1e4]}
    engine = engine_for(spec := to_spec(data), entrants(spec, 6)[3])
    targets = np.array([complex(one.x, one.y) for one in spec.synthesis.goals[0].targets])
    errors = engine.read(Placing(engine, np.random.default_rng(0)).fresh(8)[0, 0], SEARCH).residuals.view(complex)
    assert [errors.sum(), np.vdot(targets + errors, errors)] == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.usefixtures("in_one_process")
def test_a_timed_search_grows_past_ten_links_and_goes_on_from_its_journal(monkeypatch, command, saved, tmp_path):
    # Each task takes a second.
    monkeypatch.setattr(rounds.Tournament, "_elapsed", lambda self: len(self.journal.done) - len(saved_lines[1:]))
    saved_lines = []
    monkeypatch.setattr(tournament, "_FOR_EACH_CORE", 1)
    first = command("search", saved(asked(12, slides=False).text), "-o", "out", "--time", 34, "--cores", 2, "--json")
    best = first.json["answers"][0]
    fit = chamfer_and_stray((tmp_path / "out" / best["file"]).read_text(), best["goals"][0]["inputs"], LETTER)
    assert (best["goals"][0]["curve"]["chamfer"], best["goals"][0]["curve"]["stray"]) == pytest.approx(fit, abs=1e-4)
    assert list(first.json["best_by_links"]) == ["4", "6", "8", "10", "12"]
    assert best["links"] > 6
    assert {kind for answer in first.json["answers"] for kind in answer["dyad_types"]} == {1}
    saved_lines = (tmp_path / "out" / "search.jsonl").read_text().splitlines()
    more = command("search", "spec.yaml", "-o", "out", "--time", 9, "--cores", 2, "--resume")
    tasks = [json.loads(line)["task"] for line in (tmp_path / "out" / "search.jsonl").read_text().splitlines()[1:]]
    assert len(set(tasks)) == len(tasks) > len(saved_lines) + 1
    assert "What each pair of links buys" in more.out


def test_a_grown_topology_has_its_number_in_the_list():
    grown = Topology(((1, 0), (3, 0), (2, 1))).numbered()
    assert psalm.topologies(8)[grown.number - 1].is_like(grown)
