"""A spec with formulas must give what the same spec in plain numbers gives, in every command."""

import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import psalm
from psalm.analysis.measured import Meter
from psalm.kinematics.design import Design
from tests.support.measuring import pins, rocker
from tests.support.specs import edited

PLAIN = rocker(
    """\
input: {from: 10, to: 370, step: 30, rpm: 300}
masses:
  crank: {mass: 1, centre: [10, 0]}
  rocker: {section: {diameter: 8}, material: steel}
balance: {links: [crank, rocker], radius: 50}
loads: {springs: [{between: [A, P], stiffness: 1, free_length: 60}]}
""",
    crank="{value: 40, tol: 0.1}",
    coupler="{value: 120, tol: 0.3}",
)
WITH_FORMULAS = edited(
    PLAIN,
    *("{value: 40, tol: 0.1}", "2 * L", "{value: 120, tol: 0.3}", "2*w", "from: 10, to: 370", "from: s, to: s + 360"),
    *("stiffness: 1, free_length: 60", "stiffness: s / 10, free_length: w"),
) + (
    "parameters: {L: {value: 20, tol: 0.05}, s: 10, w: 3 * L, spare: 7, more: spare + 1}\n"
    "measures: {x: P.y - w, top: max(B.y, s, s + 90), leverage: ratio(P.y, B.y), height: B.y}\n"
)


@pytest.mark.parametrize("arguments", ["check", "forces", "tolerance", "balance", "vibration --top 20"])
def test_a_command_gives_the_same_answer(command, saved, arguments):
    name, *options = arguments.split()
    plain, other = (command(name, saved(text), *options) for text in (PLAIN, WITH_FORMULAS))
    assert (other.status, other.out) == (0, plain.out)


def test_measures_are_in_the_text_the_json_and_the_table(command, saved):
    found = command("analyze", saved(WITH_FORMULAS), "--json", "-o", "all.csv").json
    point = pins(np.array(found["input"]))[2]
    assert found["measures"]["x"] == approx(point.imag - 60)
    assert found["measures"]["top"] == approx(40)
    rows = list(csv.DictReader(Path("all.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [float(row["x (mm)"]) for row in rows] == approx(point.imag - 60)
    assert "height (mm) -40 0 40" in " ".join(command("analyze", "spec.yaml").out.split())
    # The table still serves as targets, whatever its measures are called.
    goal = psalm.loads(rocker("synthesis: {goals: [{point: P, targets: all.csv}]}")).synthesis.goals[0]
    assert [target.x for target in goal.targets] == approx(point.real)


@pytest.mark.parametrize("how", [{"at": 30}, {"free": 0.1}])
def test_converting_keeps_the_formulas_and_their_values(how):
    spec = psalm.loads(WITH_FORMULAS)
    converted = psalm.convert(spec, **how)
    assert "from: s, to: s + 360" in converted.text
    assert "free" not in how or ("length: 2 * L}" in converted.text and converted.parameters["L"].free)
    assert psalm.analyze(converted).measures["x"] == approx(psalm.analyze(spec).measures["x"])


def test_a_chart_may_name_a_parameter_that_nothing_else_uses():
    assert Meter(Design.of(psalm.loads(WITH_FORMULAS))).formula("2 * more", np.zeros(1)).values == 16


def builds(synthesis):
    text = rocker(f"input: [0]\nsynthesis: {synthesis}", crank="{value: 40, tol: 1}")
    return psalm.analyze_tolerances(psalm.loads(text), builds=20_000, distribution="uniform")


@pytest.mark.parametrize(
    ("goal", "share"),
    [
        ("point: B, within: 0.25, targets: [{input: 0, x: 40}]", 0.75),
        ("point: B, within: 0.25, targets: [{input: 0, x: 40, within: 0.6}]", 0.4),
        ("point: B, about: A, within: 0.5, targets: [{input: 0, x: 40, distance: 40}]", 0.5),
        ("link: crank, angle_within: 3, targets: [{input: 0, angle: 2}]", 0),
    ],
)
def test_builds_are_held_to_a_goals_allowance(goal, share):
    assert builds(f"{{goals: [{{{goal}}}]}}").monte_carlo.miss_targets == approx(share, abs=0.015)


def test_builds_without_goals_miss_no_targets_and_say_what_is_not_judged():
    study = builds("{require: [B.x <= 40]}")
    assert study.monte_carlo.miss_targets is None
    assert "not judged by 'require'" in study.warnings[-1]
