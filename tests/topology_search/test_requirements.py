"""A search for what a linkage must do, in which the names of parts stand for those of the output."""

import re
from pathlib import Path

import numpy as np
import pytest

import psalm
from psalm.topology_search import rounds
from tests.support.specs import edited

SWING = """psalm: 1
units: mm
search: {links: 4, lengths: [20, 100], input_pivot: [0, 0], pivots: [[80, 0], [100, 1]]}
input: {rpm: 60}
measures: {swing: range(lever.angle)}
synthesis:
  constraints: {full_rotation: true, transmission: [60, 120]}
  maximize: swing
"""


@pytest.fixture(autouse=True)
def brief(monkeypatch, brief_search, no_workers):
    """In this process, so that the search stays brief."""
    for name, linkages in (("FIRST", 0), ("SECOND", 0), ("GROWTH", 2), ("FINAL", 3)):
        monkeypatch.setattr(rounds, name, rounds.Heat(linkages, 1, 32))


def test_the_answers_meet_the_requirements_and_come_best_first(command, saved):
    text = edited(SWING, "links: 4", "links: 6", "maximize", "require: [swing <= 170]\n  maximize")
    found = command("search", saved(text), "-o", "found", "--json").json
    objectives = [answer["objective"] for answer in found["answers"]]
    assert objectives == sorted(objectives, reverse=True)
    assert found["answers"][-1]["links"] == 4
    for answer in found["answers"]:
        analysis = psalm.analyze(psalm.load(f"found/{answer['file']}"), np.linspace(0, 360, 3601))
        swing = np.ptp(np.unwrap(analysis.links["lever"].angle, period=360))
        assert swing == pytest.approx(answer["objective"], abs=1e-3)
        assert swing <= 170
        assert np.abs(analysis.transmission - 90).max() <= 30


def test_loads_masses_and_parameters_go_into_each_linkage():
    more = """parameters: {low: {min: -180, max: 180}}
frame: {S: [50, 200]}
loads: {springs: [{between: [S, P], stiffness: 1, free_length: 10}]}
masses: {all: {section: {width: 10, thickness: 3}, material: steel}}
synthesis:
  require: [range(P.y) >= 30, 'at(P.y, low) <= 0']"""
    text = edited(SWING, "measures: {swing: range(lever.angle)}\nsynthesis:", more, "swing", "-max(abs(input_torque))")
    result = psalm.search(psalm.loads(text)).answers[0].result
    assert np.abs(psalm.forces(result.spec).effort).max() == pytest.approx(-result.objective, rel=0.01)
    assert set(result.spec.masses) == {"all"}


def test_real_loads_friction_and_units_go_into_each_linkage(command, saved):
    Path("load.csv").write_text("height (in),force (lbf)\n-20,-1\n20,-5\n")
    more = """frame: {S: [50, 300]}
loads:
  forces: [{point: P, y: {table: load.csv, against: P.y}}]
  gas_springs: [{name: strut, between: [S, P], force: 2 lbf, extended: 600, stroke: 500}]
friction: {all: {coefficient: 0.1, diameter: 5}}
show_units: [lbf·in]
synthesis:
  require: [range(strut.length) >= 30]"""
    text = edited(
        SWING,
        "measures: {swing: range(lever.angle)}\nsynthesis:",
        more,
        "maximize: swing",
        "minimize: max(input_torque)",
    )
    table = command("search", saved(text), "-o", "found").out
    assert "max(input_torque) (lbf·in)" in table
    name, *cells = re.split(r"\s{2,}", table.split("--\n")[1].splitlines()[0])
    Path("load.csv").unlink()
    spec = psalm.load(f"found/{name}")
    assert spec.loads.forces[0].y.table[1] == pytest.approx((508, -22.24111))
    found = psalm.forces(spec)
    assert found.friction.forwards.work > 0
    assert float(cells[2]) == pytest.approx(found.fine.effort.max() / 0.1129848, rel=0.01)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("maximize: swing", "maximize: max(force(B))", 8, "B is a pin, but a search chooses the parts"),
        ("maximize: swing", "maximize: min(transmission(1))", 8, "1 is a loop"),
        ("maximize: swing", "maximize: range(rod.angle)", 8, "lever and rod are named"),
        ("maximize: swing", "maximize: [swing, size]", 8, "one objective"),
        ("maximize: swing", "maximize: swnig", 8, "Did you mean 'swing'"),
        ("range(lever.angle)", "size", 6, "nothing names an output"),
        ("input: {rpm: 60}", "friction: {B: {coefficient: 0.1, diameter: 5}}", 4, "B is a pin.*Give 'all' alone"),
        ("input: {rpm: 60}", "loads: {torques: {lever: 1 + rod.omega}}", 4, "lever and rod are named"),
        (
            "input: {rpm: 60}",
            "loads: {torsion_springs: [{link: crank, against: lever, stiffness: 1, free_angle: 0}]}",
            4,
            "a search chooses those",
        ),
        ("maximize: swing", "maximize: max(coil.twist)", 8, "there is no torsion spring 'coil'"),
        ("input: {rpm: 60}", "masses: {lever: {mass: 1, centre: [5, 0]}}", 4, "a search chooses those"),
    ],
)
def test_what_a_search_cannot_mean_is_refused_at_its_own_line(old, new, line, cause):
    with pytest.raises(psalm.SpecError, match=cause) as raised:
        psalm.search(psalm.loads(edited(SWING, old, new)))
    assert raised.value.line == line
