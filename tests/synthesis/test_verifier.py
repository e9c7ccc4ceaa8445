"""The verifier against closed forms, on both sides of every limit."""

import numpy as np
import pytest
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.measures.gauge import Gauge
from psalm.synthesis.verifier.assessment import Assessor
from psalm.synthesis.verifier.measuring import measure
from psalm.synthesis.verifier.motion import Timing
from psalm.synthesis.verifier.working import at_work, recorded
from tests.support.chains import to_spec
from tests.support.specs import boom, four_bar

ROCKING = {"crank": 60, "coupler": 70, "rocker": 50}
"""Its input stops where B and D are 120 apart."""
DEAD_POINT = np.degrees(np.arccos((60**2 + 100**2 - 120**2) / (2 * 60 * 100)))


def pin_c(angle, crank=40, coupler=120, rocker=80, closure=1):
    b = crank * np.exp(1j * np.radians(angle))
    reach = abs(100 - b)
    turn = np.arccos((coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach))
    return complex(b + coupler * (100 - b) / reach * np.exp(1j * closure * turn))


def transmission(angle):
    return np.degrees(np.arccos((9200 + 8000 * np.cos(np.radians(angle))) / 19200))


def timed(*inputs):
    return {"point": "B", "targets": [{"input": at, "x": 0} for at in inputs]}


def free(*inputs, crank=40):
    """Targets that the crank pin meets at these inputs and no others."""
    places = (crank * np.exp(1j * np.radians(inputs))).tolist()
    return {"point": "B", "targets": [{"x": place.real, "y": place.imag} for place in places]}


def spec_of(*goals, lengths=None, drive=None, **synthesis):
    data = yaml.safe_load(four_bar(**lengths or {})) | {"synthesis": {"goals": list(goals), **synthesis}}
    return to_spec(data | ({"input": drive} if drive else {}))


def measured(*goals, **more):
    return measure(Design.of(spec_of(*goals, **more)))


def condition(result, name):
    return next(one for one in result.constraints if one.name.startswith(name))


def said(result):
    return " ".join(result.warnings)


LIMITS = {
    "least transmission": lambda gap: {"transmission": [transmission(60) - 50 * gap, 170]},
    "greatest transmission": lambda gap: {"transmission": [10, transmission(180) + 50 * gap]},
    "link ratio": lambda gap: {"link_ratio": 3 * (1 + gap)},
    "pivot inside": lambda gap: {"pivots": {"D": {"circle": {"centre": [103, 4], "radius": 5 + 100 * gap}}}},
    "pivot outside": lambda gap: {"pivots": {"D": {"box": [[100 + 100 * gap, -9], [120, 9]], "outside": True}}},
    "envelope": lambda gap: {"envelope": {"box": [[-40 - 100 * gap, -99], [200, 99]]}},
    "named envelope": lambda gap: {"envelope": {"box": [[-99, -99], [99, 40 + 100 * gap]], "points": ["B"]}},
    "zone": lambda gap: {
        "keep_out": [{"circle": {"centre": [-60, 0], "radius": 15}, "clearance": 5 - 100 * gap, "links": ["crank"]}]
    },
    "moving zone": lambda gap: {
        "keep_out": [{"box": [[-99, -99], [99, -40 - 100 * gap]], "around": "B", "links": ["crank"]}]
    },
}


@pytest.mark.parametrize(("gap", "state"), [(-1e-6, "BROKEN"), (1e-6, "active"), (1e-2, "met")])
@pytest.mark.parametrize("limit", LIMITS)
def test_each_limit_holds_between_the_targets(limit, gap, state):
    result = measured(timed(60, 200), constraints=LIMITS[limit](gap))
    assert [one.state for one in result.constraints] == ["met", state]
    assert result.feasible == (gap > 0)


@pytest.mark.parametrize(
    ("constraints", "finding"),
    [
        ({"link_ratio": 2}, "coupler is 3 times crank, allowed 2"),
        ({"pivots": {"D": {"circle": {"centre": [103, 4], "radius": 2}}}}, "D is 3 mm outside at worst"),
        ({"pivots": {"D": {"box": [[98, -9], [120, 9]], "outside": True}}}, "D is 2 mm inside at worst"),
        ({"envelope": {"box": [[-45, -99], [200, 99]]}}, "B is 5 mm inside at worst"),
        ({"keep_out": [{"circle": {"centre": [-60, 0], "radius": 15}, "clearance": 8}]}, "clears it by 5 mm, needed 8"),
        ({"keep_out": [{"box": [[-90, -50], [-39.5, 50]], "links": ["crank"]}]}, "crank enters it by 0.5 mm"),
        ({"four_bar_type": "double-crank"}, "crank-rocker, not double-crank"),
    ],
)
def test_a_finding_gives_the_true_figure(constraints, finding):
    assert measured(timed(60, 200), constraints=constraints).constraints[-1].finding.endswith(finding)


@pytest.mark.parametrize(("rocker", "state"), [(80, "met"), (60.001, "active"), (59, "BROKEN")])
def test_a_crank_rocker_ends_at_grashof_s_limit(rocker, state):
    result = measured(timed(60, 120), lengths={"rocker": rocker}, constraints={"four_bar_type": "crank-rocker"})
    assert condition(result, "four_bar_type").state == state
    assert ("change point" in said(result)) == (state == "active")


def test_a_cylinder_is_in_a_zone_from_pin_to_pin():
    data = boom(0, 0, False, 400)  # at 500, it lies along (0.8, 0.6)
    zone = {"circle": {"centre": [200 + 0.6 * 25, 150 - 0.8 * 25], "radius": 10}, "links": ["rod"]}
    goal = {"point": "C", "targets": [{"input": 500, "x": 400}]}
    result = measure(Design.of(to_spec(data | {"synthesis": {"goals": [goal], "constraints": {"keep_out": [zone]}}})))
    assert result.constraints[-1].finding == "rod clears it by 15 mm"


@pytest.mark.parametrize(("objective", "expected"), [("least-squares", 2 * 25 / 4 + 9 / 25), ("minimax", 2 * 25 / 4)])
def test_the_objective_is_weighted_and_scaled(objective, expected):
    place = {"point": "B", "targets": [{"input": 90, "x": 3, "y": 36, "weight": 2}]}
    turn = {"link": "crank", "input_offset": 20, "targets": [{"input": 80, "angle": 97 - 360}]}
    result = measured(place, turn, objective=objective, position_scale=2, angle_scale=5)
    assert result.objective == pytest.approx(expected)
    errors = [error[0] for goal in result.goals for error in goal.errors.values()]
    assert errors == pytest.approx([-3, 4, 3])
    assert result.working_range == (90, 100)


def test_the_size_is_the_diagonal_of_the_box_swept():
    left, right = pin_c(90).real, pin_c(60).real
    assert 100 < left < right
    assert measured(timed(60, 90)).size == pytest.approx(np.hypot(right, pin_c(90).imag), rel=1e-4)


@pytest.mark.parametrize(
    ("goals", "expected"),
    [([timed(340, 350), timed(10, 30)], (340, 390)), ([timed(10, 30), timed(340, 350)], (-20, 30))],
)
def test_goals_are_joined_across_a_whole_turn(goals, expected):
    assert measured(*goals).working_range == expected


@pytest.mark.parametrize(("last", "is_closed"), [(DEAD_POINT - 0.5, True), (DEAD_POINT + 0.5, False)])
def test_a_loop_must_close_at_every_target(last, is_closed):
    assert measured(timed(30, last), lengths=ROCKING).feasible == is_closed


def test_a_loop_must_close_between_the_targets_and_over_a_full_turn_if_asked():
    assert measured(timed(-90, 90), lengths=ROCKING).feasible
    assert not measured(timed(90, 270), lengths=ROCKING).feasible
    assert not measured(timed(-90, 90), lengths=ROCKING, constraints={"full_rotation": True}).feasible


def through_dead_point(inputs, closures, is_timed):
    places = [pin_c(at, **ROCKING, closure=closure) for at, closure in zip(inputs, closures, strict=True)]
    targets = [
        {"x": place.real, "y": place.imag, "closure": closure} | ({"input": at} if is_timed else {})
        for place, at, closure in zip(places, inputs, closures, strict=True)
    ]
    return {"point": "C", "targets": targets}


@pytest.mark.parametrize("is_timed", [True, False])
@pytest.mark.parametrize("way", [1, -1])
def test_a_change_of_closure_goes_to_the_dead_point_and_back(way, is_timed):
    inputs = way * np.array([40.0, 70, 90, 80, 50])
    result = measured(through_dead_point(inputs.tolist(), [1, 1, 1, -1, -1], is_timed), lengths=ROCKING)
    assert (result.feasible, result.direction, result.objective) == (True, way, pytest.approx(0, abs=1e-9))
    assert np.cos(np.radians(result.goals[0].inputs - inputs)) == pytest.approx(1)
    travels = [abs(stretch.stop - stretch.start) for stretch in result.stretches]
    assert travels == pytest.approx([DEAD_POINT - 40, DEAD_POINT - 50])
    assert "passes a dead point" in said(result)
    assert "other closure" in said(result)
    assert "locking" not in said(result)


def test_a_crank_has_no_dead_point_to_change_closure_at():
    result = measured(through_dead_point([40, 70, 60], [1, 1, -1], True))
    assert not result.feasible
    assert "no dead point" in condition(result, "closure").finding


@pytest.mark.parametrize("inputs", [(20, 90, 200), (200, 90, 20), (300, 350, 400), (30, -10, -250), (5, 180, 364)])
def test_free_timing_is_found_in_either_direction(inputs):
    result = measured(free(*inputs))
    assert result.feasible
    assert result.goals[0].inputs == pytest.approx(inputs)
    assert result.direction == np.sign(inputs[1] - inputs[0])
    assert result.working_range == pytest.approx((min(inputs), max(inputs)))


def test_free_timing_stops_at_a_limit_and_tells_of_the_closer_one():
    result = measured(free(-50, 10, 100), constraints={"transmission": [10, transmission(80)]})
    assert result.feasible
    assert result.goals[0].inputs == pytest.approx([310, 370, 440], abs=1e-4)
    assert result.objective == pytest.approx((80 * np.sin(np.radians(10))) ** 2)
    assert "more closely at another timing" in said(result)


@pytest.mark.parametrize(("first", "is_poor"), [(15, True), (25, False)])
def test_a_transmission_angle_under_30_is_warned_of(first, is_poor):
    assert (transmission(first) < 30) == is_poor
    assert (f"within {transmission(first):.1f}° of locking" in said(measured(timed(first, 90)))) == is_poor


@pytest.mark.parametrize(("stop", "breaks"), [(100, False), (180, True)])
def test_a_limit_broken_beyond_the_targets_is_warned_of(stop, breaks):
    limits = {"transmission": [10, transmission(110)]}
    result = measured(timed(60, 90), drive={"from": 60, "to": stop}, constraints=limits)
    assert result.feasible
    assert ("from 60° to 180°, beyond the targets, breaks transmission" in said(result)) == breaks
    assert "a full turn, beyond" in said(
        measured(timed(60, 90), constraints=limits | {"four_bar_type": "crank-rocker"})
    )


@pytest.mark.parametrize("constraints", [{}, {"full_rotation": True}])
@pytest.mark.parametrize(
    ("start", "stop", "misses"), [(60, 90, False), (450, 420, False), (61, 90, True), (0, 89, True)]
)
def test_a_range_that_leaves_a_target_out_is_warned_of(start, stop, misses, constraints):
    spec = spec_of(timed(60, 90), drive={"from": start, "to": stop}, constraints=constraints)
    assert ("met from 60° to 90°, partly or wholly outside" in said(at_work(spec))) == misses


@pytest.mark.parametrize(("rpm", "is_against"), [(60, True), (-60, False)])
def test_a_motor_that_takes_the_targets_backwards_is_warned_of(rpm, is_against):
    result = measured(free(200, 90, 20), drive={"rpm": rpm}, constraints={"full_rotation": True})
    assert ("as the input turns clockwise" in said(result)) == is_against


@pytest.mark.parametrize("inputs", [(50, 90, 200), (200, 90, 50)])
def test_a_recorded_motion_is_run_as_it_stands_and_follows_an_edit(inputs):
    spec = recorded(measured(free(*inputs))).spec
    assert (spec.drive.start, spec.drive.stop) == pytest.approx(inputs[::2])
    assert at_work(spec).warnings == []
    data = yaml.safe_load(spec.text)
    data["synthesis"]["goals"] = [free(*np.add(inputs, 10))]
    work = at_work(to_spec(data))
    assert psalm.analyze(work.spec).input[[0, -1]] == pytest.approx(np.add(inputs[::2], 10))
    assert "has changed" in said(work)


@pytest.mark.parametrize(("inputs", "is_in_order"), [((20, 20.5, 90), True), ((20, 60, 40, 90), False)])
def test_free_targets_must_come_in_order_however_close(inputs, is_in_order):
    assessor = Assessor(Design.of(spec_of(free(*inputs))))
    assert assessor.assess(Timing([np.array(inputs, float)], 1)).feasible == is_in_order


def test_inputs_after_a_dead_point_may_be_written_a_turn_away():
    result = measured(through_dead_point([40, 70, 440, 410], [1, 1, -1, -1], True), lengths=ROCKING)
    assert result.goals[0].inputs == pytest.approx([40, 70, 80, 50])
    assert result.stretches[1].stop == pytest.approx(50)


def test_a_change_of_closure_stays_on_its_circuit():
    lengths = {"crank": 80, "coupler": 40, "rocker": 90}  # it closes from 29.7° to 91.8°, and in the mirror of that
    places = [(pin_c(at, **lengths, closure=side), side) for at, side in [(50, 1), (80, 1), (85, -1), (60, -1)]]
    targets = [{"x": place.real, "y": place.imag, "closure": side} for place, side in places]
    result = measured({"point": "C", "targets": targets}, lengths=lengths)
    assert (result.feasible, result.objective) == (True, pytest.approx(0, abs=1e-9))


def test_a_cylinder_s_free_timing_starts_where_the_limit_allows():
    goal = {"point": "C", "targets": [{"x": 400 - 300 * np.cos(0.9).item()}, {"x": 400}]}
    asked = {"goals": [goal], "constraints": {"envelope": {"box": [[250, -9], [999, 999]]}}}
    result = measure(
        Design.of(to_spec(boom(0, 0, False, 360) | {"input": {"from": 300, "to": 550}, "synthesis": asked}))
    )
    assert result.feasible
    assert result.goals[0].inputs == pytest.approx([np.sqrt(300**2 + 400**2 - 300 * 400), 500])


def test_a_swinging_rod_that_is_not_the_input_runs_from_pin_to_pin():
    data = yaml.safe_load(four_bar())
    rod = {"arc": "B-C", "link": "rod", "guide": "barrel", "angle": 0}
    data["loops"][0]["arcs"][1:3] = [rod, {"arc": "C-D", "link": "barrel", "length": 0}]
    zones = [{"circle": {"centre": [20, 25], "radius": 10}, "links": [link]} for link in ("rod", "barrel")]
    data["synthesis"] = {"goals": [timed(180)], "constraints": {"keep_out": zones}}
    found = {one.name: one.finding for one in measure(Design.of(to_spec(data))).constraints[1:]}
    assert found == {"keep_out zone 1": "rod clears it by 15 mm", "keep_out zone 2": "barrel clears it by 15 mm"}


@pytest.mark.parametrize(
    ("constraints", "lengths", "is_met"),
    [
        ({"four_bar_type": "triple-rocker"}, ROCKING, True),
        ({"four_bar_type": "triple-rocker"}, {}, False),
        ({"pivots": {"D": {"box": [[105, -9], [120, 9]], "outside": True}}}, {}, True),
        ({"pivots": {"D": {"box": [[95, -9], [120, 9]], "outside": True}}}, {}, False),
        ({"pivots": {"D": {"box": [[95, -9], [120, 9]]}}}, {}, True),
    ],
)
def test_the_levels_that_steer_have_the_sign_of_the_verdict(constraints, lengths, is_met):
    design = Design.of(spec_of(timed(60), lengths=lengths, constraints=constraints))
    (constraint,) = Assessor(design).constraints
    assert np.sign(Gauge(design).along(constraint.levels, np.array([60.0])).max()) == (-1 if is_met else 1)
    assert measure(design).feasible == is_met


@pytest.mark.parametrize(("rpm", "lengths", "ends"), [(60, {}, (0, 360)), (0, {}, (60, 90)), (60, ROCKING, (60, 90))])
def test_a_spec_with_no_range_keeps_its_whole_turn_only_under_a_motor(rpm, lengths, ends):
    work = at_work(spec_of(timed(60, 90), drive={"rpm": rpm}, lengths=lengths))
    assert (work.spec.drive.start, work.spec.drive.stop) == ends
    assert "'input: {from: 60, to: 90}'" in said(work)


@pytest.mark.parametrize(("drive", "is_still"), [({"rpm": 0}, True), (None, False)])
def test_velocity_targets_need_a_moving_input(drive, is_still):
    result = measured({"point": "B", "targets": [{"input": 90, "vx": -40}]}, drive=drive)
    assert ("stands still" in said(result)) == is_still
