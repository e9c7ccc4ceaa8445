"""Linkages as people draw them, against closed forms and the solver in body coordinates."""

import numpy as np
import pytest
from pytest import approx

import psalm
from tests.support.bodies import BodySolver
from tests.support.sketches import KINDS, assert_same_motion, compare, drawn, place, random_machine
from tests.support.specs import CASES, data_of, load

RIGHT = {
    "coupled-cranks": (270, {"B": -50j, "C": 100 - 50j, "G": 300 - 50j}),
    "cranked-trammel": (180, {"T": -150}),
    "cylinder-to-coupler": (1100, {"B": 780.625 + 625j}),
    "equal-crank-and-rod": (180, {"C": -100}),
    "frame-with-only-slides": (-20, {"A": 60, "B": 80j, "T": 30 + 40j}),
    "geared-five-bar": (90, {"C": 60 + 80j}),
    "loader-two-cylinders": (1300, {"G": 2990.629 + 1159.678j, "X": 4005.758 + 1062.147j}),
    "motor-at-a-moving-pin": (None, {"C": 372.442 + 248.476j, "T": 238.556 + 316.111j}),
    "parallelogram-crossed-silently": (270, {"C": 100 - 40j}),
    "parallelogram-full-turn": (270, {"C": 100 - 40j}),
    "scissor-base-cylinder": (600, {"T": 800j}),
    "scissor-cylinder-between-arms": (440, {"T": 798.123j, "F": 602.495}),
    "steering-triad": (-60, {"C": 169.760 - 47.755j, "E": 118.651 - 86.328j, "F": 318.572 - 91.970j}),
    "triangle-of-bars": (120, {"E": -5.014 + 23.660j}),
    "which-range-was-drawn": (np.degrees(np.arctan2(124, 380)), {"B": 560 + 179j}),
}


def test_every_case_has_its_value():
    assert sorted(RIGHT) == sorted(path.stem for path in (CASES / "drawn").glob("*.yaml"))


@pytest.mark.parametrize("name", RIGHT)
def test_a_case_gives_its_right_value_in_either_form(name):
    spec, (at, points) = psalm.loads(drawn(name)), RIGHT[name]
    start = psalm.check(spec).drawn_at
    at = start + 20 if at is None else at
    for form in (spec, psalm.convert(spec), psalm.convert(spec, at=start + 3)):
        analysis = psalm.analyze(form, [at])
        assert {point: place(analysis, point)[0] for point in points} == approx(points, abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "seed"),
    [*zip(KINDS, (6, 11, 6, 6, 7, 7, 5, 6, 4), strict=True), ("gears", 8)],
)
def test_a_random_machine_agrees_in_reach_motion_and_power(kind, seed):
    compare(*random_machine(kind, seed))


def test_the_double_butterfly_turns_fully_as_one_group():
    sketch = data_of("double-butterfly")["sketch"]
    spec, _ = compare({"sketch": sketch}, BodySolver(sketch))
    checked = psalm.check(spec)
    assert [len(group.links) for group in checked.linkage.groups] == [6]
    assert checked.reach == (-np.inf, np.inf)


def test_the_scissor_lift_follows_the_law_of_cosines():
    forces, analysis = psalm.forces(load("scissor-lift")), psalm.analyze(load("scissor-lift"))
    spread = np.arccos((390**2 + 260**2 - analysis.input**2) / (2 * 390 * 260))
    rise = 650 * np.cos(spread / 2) * analysis.input / (390 * 260 * np.sin(spread))
    assert place(analysis, "L") == approx(650 + 1300j * np.sin(spread / 2))
    assert analysis.points["L"].vy == approx(20 * rise)
    assert forces.effort == approx(5000 * rise)


def test_the_geared_five_bar_closes_its_path_in_two_turns():
    analysis = psalm.analyze(load("geared-five-bar"))
    assert (analysis.input[0], analysis.input[-1], analysis.warnings) == (0, 720, [])
    assert place(analysis, "C") == approx(120 + 30 * np.exp(-0.5j * np.radians(analysis.input - 90)))
    solver = BodySolver(data_of("geared-five-bar")["sketch"])
    expected = [solver.kinematics(step) for step in solver.follow(720).steps[::20]]
    still = psalm.loads(load("geared-five-bar").text.replace(", rpm: 60", ""))
    assert_same_motion(psalm.analyze(still, [90 + one.travel for one in expected]), expected, solver.size)
