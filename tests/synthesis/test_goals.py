import math

import numpy as np
import pytest
import yaml
from scipy.optimize import linprog

import psalm
from psalm.synthesis.asked.schedule import one_way
from tests.support.problems import FREE, crank_problem, problem, recomputed, solve
from tests.support.specs import data_of, edited, four_bar, line_of, text_of

pytestmark = pytest.mark.usefixtures("brief_search")


def free_four_bar(goals, **synthesis):
    data = yaml.safe_load(four_bar(FREE, FREE, FREE, closure="any"))
    return data | {"synthesis": {"goals": goals, **synthesis}}


def test_weights_and_scales_give_the_weighted_mean():
    targets = [{"input": 0, "x": 30, "weight": 3}, {"input": 180, "x": -50}]
    result = solve(crank_problem(targets, position_scale=2))
    assert result.dimensions["A-B length"] == pytest.approx(35)
    assert result.objective == pytest.approx((3 * 5**2 + 15**2) / 2**2)


def test_minimax_agrees_with_linear_programming():
    inputs, wanted = np.array([0, 20, 50, 130, 170]), np.array([40, 41, 20, -31, -35])
    targets = [{"input": angle, "x": x} for angle, x in zip(inputs.tolist(), wanted.tolist(), strict=True)]
    result = solve(crank_problem(targets, objective="minimax"))
    rows = np.column_stack([np.cos(np.radians([*inputs, *(inputs + 180)])), -np.ones(10)])
    length, worst = linprog([0, 1], rows, [*wanted, *-wanted]).x
    assert result.dimensions["A-B length"] == pytest.approx(length)
    assert result.objective == pytest.approx(worst**2)


def test_minimax_levels_the_errors_of_a_function_generator():
    data = problem("square-function")
    data["synthesis"]["objective"] = "minimax"
    errors = solve(data).goals[0].errors["angle"]
    # Chebyshev: with five free dimensions, the best error reaches its peak six times with alternating sign.
    signs = np.sign(errors[np.abs(errors) > 0.999 * np.abs(errors).max()])
    assert np.count_nonzero(np.diff(signs)) >= 5


def test_a_velocity_target_is_in_units_a_second():
    result = solve(crank_problem([{"input": 90, "vx": -500}]))
    assert result.dimensions["A-B length"] == pytest.approx(500 / (120 * math.tau / 60))


def test_a_dwell_is_a_zero_velocity():
    targets = [{"input": 40, "angle": 240, "omega": 0}, {"input": 150, "angle": 290}]
    result = solve(free_four_bar([{"link": "rocker", "targets": targets}]))
    links = psalm.analyze(result.spec, [40]).links
    assert links["rocker"].angle[0] % 360 == pytest.approx(240)
    assert (links["coupler"].angle[0] - 40 + 90) % 180 == pytest.approx(90, abs=1e-4)  # crank and coupler in line


def test_several_goals_of_different_kinds_recover_a_four_bar():
    truth = psalm.analyze(psalm.loads(four_bar()), [20, 100, 250])
    angles, c = truth.links["coupler"].angle.tolist(), truth.points["C"]
    goals = [
        {
            "link": "coupler",
            "targets": [{"input": 20, "angle": angles[0]}, {"input": 100, "angle": angles[1]}],
        },
        {"point": "C", "about": "A", "targets": [{"input": 250, "distance": math.hypot(c.x[2], c.y[2])}]},
        {"point": "C", "targets": [{"x": c.x[index].item(), "y": c.y[index].item()} for index in (0, 1)]},
    ]
    result = solve(free_four_bar(goals))
    assert list(result.dimensions.values()) == pytest.approx([40, 120, 80])
    assert sum(recomputed(result)) < 1e-15


def test_free_timing_keeps_the_order_written():
    data = data_of("four-bar")
    path = psalm.analyze(psalm.loads(text_of("four-bar")), [300, 200, 100, 30]).points["P"]
    targets = [{"x": x, "y": y} for x, y in zip(path.x.tolist(), path.y.tolist(), strict=True)]
    data["synthesis"] = {"goals": [{"point": "P", "targets": targets}]}
    assert solve(data).goals[0].inputs == pytest.approx([300, 200, 100, 30])
    targets[1:3] = targets[2:0:-1]
    assert solve(data).objective > 100


def test_targets_on_two_circuits_are_not_both_met():
    data = yaml.safe_load(four_bar(120, 40, 80))  # a double-rocker, which assembles above the frame or below it
    data["synthesis"] = {
        "goals": [{"link": "crank", "targets": [{"input": -50, "angle": -50}, {"input": 50, "angle": 50}]}]
    }
    with pytest.raises(psalm.NoAnswerError, match="loop 1 cannot close from"):
        solve(data)


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "oscillating-cylinder"])
def test_timed_targets_pass_through_a_dead_point(name):
    arc, length, inputs = {
        "four-bar": (1, 45, [30, 70, 100, 90, 40]),
        "slider-crank": (1, 30, [-20, 10, 40, 30, 0]),
        "oscillating-cylinder": (2, 100, [150, 100, 60, 70, 120]),
    }[name]
    data, targets = data_of(name), []
    data["loops"][0]["arcs"][arc]["length"] = length
    for angle, closure in zip(inputs, [1, 1, 1, -1, -1], strict=True):
        turned = data | {"loops": [data["loops"][0] | {"closure": closure}]}
        point = psalm.analyze(psalm.loads(yaml.safe_dump(turned)), [angle]).points["C"]
        targets.append({"input": angle, "x": point.x.item(), "y": point.y.item(), "closure": closure})
    data["loops"][0]["arcs"][arc]["length"] = FREE
    result = solve(data | {"synthesis": {"goals": [{"point": "C", "targets": targets}]}})
    assert list(result.dimensions.values()) == pytest.approx([length])
    assert result.goals[0].inputs == pytest.approx(inputs)
    assert "dead point" in result.warnings[0]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ([300, 350, 20], [300, 350, 380]),
        ([20, 0, 340], [20, 0, -20]),
        ([310, 200, 50], [310, 200, 50]),
        ([0, 60, 30, 90], [0, 60, 30, 90]),
    ],
)
def test_inputs_are_unwrapped_to_run_one_way(written, meant):
    assert one_way(np.array(written, dtype=float)).tolist() == meant


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("arc-5", "point: P", "point: Q", "no point 'Q'"),
        ("arc-5", "{input: 45, x", "{x", "only some"),
        ("arc-5", "y: 3.363", "angle: 3.363", "has no 'link'"),
        ("arc-5", "full_rotation: true", "transmission: [140, 40]", "cannot run from"),
        ("arc-5", "full_rotation: true", "transmission: {2: [40, 140]}", "no loop '2'"),
        ("arc-5", "full_rotation: true", "four_bar_type: crank-roker", "'crank-rocker'"),
        ("arc-5", "full_rotation: true", "pivots: {B: {box: [[0, 0], [1, 1]]}}", "no frame point 'B'"),
        (
            "arc-5",
            "full_rotation: true",
            "envelope: {polygon: [[0, 0], [1, 1], [1, 0], [0, 1]]}",
            "crosses itself",
        ),
        ("fbar-3", "double-rocker", "double-rocker, full_rotation: true", "cannot turn fully"),
        ("fbar-4", "triple-rocker", "triple-rocker, transmission: [40, 140]", "dead point"),
        ("fbar-4", "four_bar_type: triple-rocker", "full_rotation: true", "never reaches"),
    ],
)
def test_a_bad_goal_is_refused_at_its_line(name, old, new, words):
    text = edited(text_of(name), old, new)
    with pytest.raises(psalm.SpecError, match=words) as caught:
        psalm.loads(text)
    assert caught.value.line == line_of(text, new)
