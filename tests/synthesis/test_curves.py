"""A curve as a goal. Distances are measured again by their definitions, and optima have closed forms."""

import numpy as np
import pytest
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.synthesis.optimizer.engine import SEARCH, Engine
from psalm.synthesis.optimizer.kernels.timing import LEAST_GAP
from psalm.synthesis.optimizer.thinning import sample_of
from psalm.synthesis.verifier.measuring import measure
from tests.support.chains import to_spec
from tests.support.curves import chamfer_and_stray
from tests.support.specs import data_of

pytestmark = pytest.mark.usefixtures("brief_search")

SQUARE = [[-50, -50], [50, -50], [50, 50], [-50, 50], [-50, -50]]
CRANK = """
psalm: 1
units: mm
frame: {A: [0, 0]}
points: [{arc: A-P, link: crank, length: {min: 10, max: 100}}]
"""


def on_a_crank(goal, **synthesis):
    return to_spec(yaml.safe_load(CRANK) | {"synthesis": {"goals": [{"point": "P"} | goal], **synthesis}})


def radius(result):
    return result.dimensions["A-P length"]


def four_bar(goal, free=True, **constraints):
    data = data_of("four-bar")
    data.pop("input", None)
    for arc, length in zip(data["loops"][0]["arcs"], (40, 120, 80), strict=False):
        arc["length"] = {"min": length * 0.6, "max": length * 1.5} if free else length
    return data | {"synthesis": {"goals": [{"point": "P"} | goal], "constraints": constraints}}


def coupler(inputs):
    analysis = psalm.analyze(to_spec(data_of("four-bar")), inputs)
    return np.column_stack([analysis.points["P"].x, analysis.points["P"].y, analysis.links["coupler"].angle])


def test_a_circle_against_a_square_has_the_distances_of_their_definitions():
    result = psalm.synthesize(on_a_crank({"curve": SQUARE}))
    goal, turn = result.goals[0], np.linspace(-np.pi / 4, np.pi / 4, 2001)
    radii = np.linspace(50, 70, 2001)[:, None]
    inside = np.hypot(np.maximum(radii * np.cos(turn) - 50, 0), np.minimum(radii * np.cos(turn) - 50, 0))
    squares = (inside**2).mean(axis=1) + ((np.hypot(50, np.linspace(-50, 50, 2001)) - radii) ** 2).mean(axis=1)
    assert (radius(result), result.objective) == pytest.approx((radii[squares.argmin(), 0], squares.min()), rel=3e-3)
    assert abs(goal.inputs[-1] - goal.inputs[0]) == pytest.approx(360)
    assert goal.curve.greatest_distance == pytest.approx(50 * np.sqrt(2) - radius(result), rel=1e-5)
    assert (goal.curve.chamfer, goal.curve.stray) == pytest.approx(
        chamfer_and_stray(result.spec.text, goal.inputs, SQUARE), rel=1e-3
    )
    assert "20° to 160° is assumed" in result.warnings[0]
    assert not psalm.analyze(result.spec).warnings


@pytest.mark.parametrize("asked", [{"objective": "minimax"}, {"minimize": "max(P.x)"}], ids=str)
def test_the_greatest_distance_is_held_all_along(asked):
    within = {} if "objective" in asked else {"within": 12}
    result = psalm.synthesize(on_a_crank({"curve": SQUARE} | within, **asked))
    best = 50 * np.sqrt(2) - 12 if within else 25 + 25 * np.sqrt(2)
    assert radius(result) == pytest.approx(best, rel=0.01)
    assert result.goals[0].curve.greatest_distance <= 12


def test_a_part_that_matters_more_is_met_more_closely():
    arcs = [[r * np.cos(t), r * np.sin(t)] for r, a in ((40, 0), (60, np.pi)) for t in a + np.linspace(0, np.pi, 90)]
    parts = [{"from": 0, "to": 1, "weight": 0}, {"from": arcs[0], "to": arcs[80], "weight": 1}]
    assert radius(psalm.synthesize(on_a_crank({"curve": arcs, "parts": parts}))) == pytest.approx(40, abs=0.02)


@pytest.mark.parametrize("inputs", [np.linspace(20, 380, 181), np.linspace(200, 40, 81)], ids=["closed", "open"])
def test_a_four_bar_is_recovered_from_its_curve_and_its_body_s_angle(inputs):
    result = psalm.synthesize(to_spec(four_bar({"curve": coupler(inputs).tolist(), "link": "coupler"})))
    assert list(result.dimensions.values()) == pytest.approx([40, 120, 80], abs=0.05)
    assert result.goals[0].inputs[[0, -1]] == pytest.approx(inputs[[0, -1]], abs=0.1)
    assert result.goals[0].curve.stray < 1e-3


def test_a_design_written_by_hand_is_timed_and_measured():
    curve = coupler(np.linspace(100, 250, 61))[:, :2] + [0, 1]
    result = measure(Design.of(spec := to_spec(four_bar({"curve": curve.tolist()}, free=False))))
    fit, inputs = result.goals[0].curve, result.goals[0].inputs
    assert inputs[[0, -1]] == pytest.approx([100, 250], abs=2)
    assert (fit.chamfer, fit.stray) == pytest.approx(chamfer_and_stray(spec.text, inputs, curve), rel=5e-3)


def crank_of(length, goal, **synthesis):
    data = yaml.safe_load(CRANK.replace("{min: 10, max: 100}", str(length)))
    return measure(Design.of(to_spec(data | {"synthesis": {"goals": [{"point": "P"} | goal], **synthesis}})))


def test_the_worst_error_of_a_curve_counts_in_full():
    assert crank_of(65, {"curve": SQUARE}, objective="minimax").objective == pytest.approx(15**2, rel=1e-3)


def test_a_part_shorter_than_a_gap_is_held_and_paced():
    """The corner is 50√2 from the centre, and the point goes 60 mm in a radian."""
    parts = [{"from": 0.001, "to": 0.004, "within": 1, "takes": np.degrees(1.2 / 30).item()}]
    result = crank_of(60, {"curve": SQUARE, "parts": parts})
    assert not result.feasible
    assert result.requirements[0].value == pytest.approx(np.hypot(50, 49.6) - 60, rel=1e-4)
    assert result.goals[0].curve.speed_variations == pytest.approx({1: 1})


def test_a_looser_part_ends_where_it_says():
    parts = [{"from": 0.9, "to": 0.1, "within": 20}, {"from": 0.15, "to": 0.75, "within": 20}]
    result = crank_of(55, {"curve": SQUARE, "within": 15, "parts": parts})
    assert (result.feasible, result.requirements[0].value) == (False, pytest.approx(50 * np.sqrt(2) - 55, rel=1e-4))


def test_a_closed_curve_is_measured_over_the_whole_turn():
    fit = crank_of(60, {"curve": [[59, 0], [60, 1], [61, 0], [59, 0]]}).goals[0].curve
    assert fit.greatest_distance == pytest.approx(119, rel=1e-4)


def test_a_later_part_sets_the_speed():
    parts = [{"from": 0, "to": 1, "takes": 1}, {"from": 0, "to": 1, "even_speed": True}]
    assert crank_of(60, {"curve": SQUARE, "parts": parts}).goals[0].curve.speed_variations == pytest.approx({2: 0})


@pytest.mark.parametrize(("asked", "error"), [({"takes": 90}, "to its speed"), ({"angle": 0}, "to its angles")])
def test_what_a_formula_would_leave_loose_is_refused(asked, error):
    parts = [{"from": 0, "to": 0.2, "within": 30}, {"from": 0.5, "to": 0.7} | asked]
    with pytest.raises(psalm.SpecError, match=error):
        on_a_crank(
            {"curve": SQUARE, "parts": parts} | ({"link": "crank"} if "angle" in asked else {}), minimize="max(P.x)"
        )


def test_a_curve_keeps_to_the_range_of_a_crank():
    """Within ±30°, the path falls short of each end of an arc of ±60°."""
    arc = [[40 * np.cos(t).item(), 40 * np.sin(t).item()] for t in np.radians(np.linspace(-60, 60, 61))]
    asked = {"input": {"from": -30, "to": 30}, "synthesis": {"goals": [{"point": "P", "curve": arc}]}}
    result = psalm.synthesize(to_spec(yaml.safe_load(CRANK) | asked))
    assert result.goals[0].inputs[[0, -1]] == pytest.approx([-30, 30], abs=1e-3)
    assert result.goals[0].curve.greatest_distance == pytest.approx(abs(40 * np.exp(1j * np.pi / 6) - radius(result)))
    by_hand = yaml.safe_load(CRANK.replace("{min: 10, max: 100}", "40")) | asked
    assert measure(Design.of(to_spec(by_hand))).goals[0].inputs[[0, -1]] == pytest.approx([-30, 30], abs=1e-3)


def test_a_design_that_meets_a_limit_at_both_ends_of_its_curve_is_timed_up_to_them():
    """By the cosine rule, the transmission angle is 60° at ±87.1° of input."""
    curve = coupler(np.linspace(40, 320, 61))[:, :2].tolist()
    result = measure(Design.of(to_spec(four_bar({"curve": curve}, free=False, transmission=[60, 160]))))
    edge = np.degrees(np.arccos((40**2 + 100**2 - (120**2 + 80**2 - 120 * 80)) / (2 * 40 * 100)))
    assert result.feasible
    assert result.goals[0].inputs[[0, -1]] == pytest.approx([edge, 360 - edge], abs=1e-3)


def test_an_even_speed_is_asked_and_measured():
    """The yoke's speed over a stroke of ±20 is least uneven with the longest crank, and takes 2 asin(20 / r)."""
    data = data_of("scotch-yoke")
    data.pop("input", None)
    data["loops"][0]["arcs"][0]["length"] = {"min": 21, "max": 80}
    height = float(psalm.analyze(to_spec(data_of("scotch-yoke")), [0]).points["C"].y[0])

    def designed(**part):
        goal = {"point": "C", "curve": [[20, height], [-20, height]], "parts": [{"from": 0, "to": 1} | part]}
        return psalm.synthesize(to_spec(data | {"synthesis": {"goals": [goal]}}))

    even = designed(even_speed=True)
    speeds = np.sqrt(80**2 - np.linspace(-20, 20, 145) ** 2)
    assert list(even.dimensions.values()) == [80]
    assert even.goals[0].curve.speed_variations[1] == pytest.approx(1 - speeds.min() / speeds.mean(), rel=0.05)
    assert list(designed(takes=60).dimensions.values()) == pytest.approx([40], rel=0.01)


def test_a_path_that_loops_between_two_targets_is_warned_of():
    targets = [{"x": 40 * np.cos(t), "y": 40 * np.sin(t)} for t in np.radians([0, 10, 20, 340])]
    result = psalm.synthesize(on_a_crank({"targets": [{key: float(x) for key, x in one.items()} for one in targets]}))
    assert any(
        f"between targets 3 and 4, P strays {40 * (1 + np.cos(np.radians(20))):.3g} mm" in one
        for one in result.warnings
    )


def test_thinned_targets_keep_their_order_only_among_themselves():
    inputs = 150 * np.linspace(0, 1, 200) ** 3
    targets = [{"x": float(x), "y": float(y)} for x, y, _ in coupler(inputs)]
    spec = to_spec(four_bar({"targets": targets}))
    problem = sample_of(spec, spec.synthesis)
    candidate, slots = np.nan_to_num(problem.blank, nan=0.9), [timing.slot for timing in problem.timings]
    candidate[slots] = wanted = np.linspace(0.01, 0.5, len(slots))
    assert Engine(problem, None).refined([candidate], SEARCH, 0).candidates[0, slots] == pytest.approx(
        wanted, abs=LEAST_GAP
    )


@pytest.mark.parametrize(
    ("goal", "error"),
    [
        ({"curve": SQUARE, "targets": [{"x": 1}]}, "not both"),
        ({"curve": [[1, 1], [1, 1]]}, "are one"),
        ({"curve": SQUARE, "angle": 5}, "those of its goal's link"),
        ({"curve": SQUARE, "link": "crank"}, "those of its goal's link"),
        ({"curve": [[0, 0, 5], [1, 1]], "link": "crank"}, "only some points"),
        ({"curve": SQUARE, "parts": [{"from": [0, 0], "to": 1, "weight": 2}]}, "50 away from the curve"),
        ({"curve": SQUARE, "parts": [{"from": 0, "to": 0.5}]}, "asks for nothing"),
        ({"curve": SQUARE, "input_offset": 5}, "timing is free"),
        ({"targets": [{"x": 1}], "parts": [{"from": 0, "to": 1, "weight": 2}]}, "for a goal with a curve"),
    ],
)
def test_a_mistake_is_refused(goal, error):
    with pytest.raises(psalm.SpecError, match=error):
        on_a_crank(goal)
