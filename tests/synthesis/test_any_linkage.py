"""Synthesis of what is not a plain crank with dyads. Every target and every check comes from a closed form."""

import numpy as np
import pytest
import yaml

import psalm
from tests.support import stephenson
from tests.support.problems import solve
from tests.support.required import place

pytestmark = pytest.mark.usefixtures("brief_search")


def designed(text, targets=None, **options):
    data = yaml.safe_load(text) | {"psalm": 1, "units": "mm"}
    if targets:
        data["synthesis"]["goals"][0]["targets"] = targets
    return solve(data, **options)


def timed(inputs, points):
    return [{"input": float(t), "x": float(p.real), "y": float(p.imag)} for t, p in zip(inputs, points, strict=True)]


def meeting(first, second, radius, other):
    """Of two circles, to the left of the line from the first centre to the second."""
    span = abs(second - first)
    along = (span**2 + radius**2 - other**2) / (2 * span)
    return first + (second - first) / span * (along + 1j * np.sqrt(radius**2 - along**2))


def turned(degrees):
    return np.exp(1j * np.radians(degrees))


def dimensions(result):
    return yaml.safe_load(result.spec.text)


FOUR_BAR = """
sketch:
  joints: {A: [0, 0], D: [100, 0], B: [{min: 10, max: 60}, 0], C: REGION, P: {box: [[0, 20], [120, 160]]}}
  links: {frame: [A, D], crank: [A, B], coupler: [B, C, P], rocker: [D, C]}
  input: crank
synthesis:
  constraints: {full_rotation: true}
  goals: [{point: P}]
"""


def coupler_path():
    inputs = np.arange(0, 360, 40)
    crank = 30 * turned(inputs)
    rocker = meeting(crank, 100, 100, 80)
    return timed(inputs, crank + (rocker - crank) * (0.5 + 0.4j)), rocker[0]


def test_a_free_sketch_finds_the_four_bar_that_drew_its_path():
    targets, joint = coupler_path()
    result = designed(FOUR_BAR.replace("REGION", "{circle: {centre: [80, 60], radius: 40}}"), targets)
    found = dimensions(result)["sketch"]["joints"]["C"]
    assert complex(found["x"], found["y"]) == pytest.approx(joint, abs=1e-5)


@pytest.mark.parametrize("options", [{}, {"round_to": 0.5}])
def test_a_moving_pivot_stays_in_its_region(options):
    targets, joint = coupler_path()
    result = designed(FOUR_BAR.replace("REGION", "{circle: {centre: [60, 60], radius: 15}}"), targets, **options)
    assert abs(joint - (60 + 60j)) > 30
    assert 14 < abs(place(psalm.analyze(result.spec, [0]), "C")[0] - (60 + 60j)) <= 15


def test_a_geared_five_bar_is_recovered_with_its_phase():
    inputs = np.arange(0, 720, 45)
    path = meeting(25 * turned(inputs), 100 + 18 * turned(70 - inputs / 2), 95, 110)
    result = designed(
        """
frame: {A: [0, 0], E: [100, 0]}
loops:
  - closure: any
    arcs:
      - {arc: A-B, link: left, length: {min: 5, max: 60}}
      - {arc: B-C, link: first, length: {min: 40, max: 200}}
      - {arc: C-D, link: second, length: {min: 40, max: 200}}
      - {arc: D-E, link: right, length: {min: 5, max: 60}}
      - E-A
gears: [{links: [left, right], ratio: -1/2, phase: {min: -180, max: 180}}]
synthesis: {constraints: {full_rotation: true}, goals: [{point: C}]}
""",
        timed(inputs, path),
    )
    assert place(psalm.analyze(result.spec, inputs), "C") == pytest.approx(path, abs=1e-5)
    assert dimensions(result)["gears"][0]["phase"]["value"] == pytest.approx(-110, abs=1e-4)


def test_a_lid_with_no_loop_gets_the_spring_that_balances_it():
    """A spring of no free length balances a weight exactly when its stiffness is m g c / (a b)."""
    result = designed("""
sketch:
  joints: {H: [0, 0], S: [0, 100], K: [200, 0], E: [600, 0]}
  links: {frame: [H, S], lid: [H, E, K]}
  input: lid
input: {from: 0, to: 80, speed: 0 rpm}
masses: {lid: {mass: 10, centre: [300, 0]}}
loads: {gravity: true, springs: [{between: [S, K], stiffness: {min: 0.1, max: 5}, free_length: 0}]}
synthesis: {minimize: max(abs(input_torque))}
""")
    stiffness = dimensions(result)["loads"]["springs"][0]["stiffness"]["value"]
    assert stiffness == pytest.approx(10 * 9.80665 * 300 / (100 * 200), rel=1e-4)


def test_a_motor_at_a_knee_bends_it_to_the_heights_asked():
    angles = np.array([-120, -90, -60, -30])
    heights = -abs(200 + 260 * turned(angles))
    result = designed(
        """
sketch:
  joints: {H: [0, 0], K: {box: [[50, -300], [300, -50]]}, F: [0, {min: -500, max: -200}]}
  links: {frame: [H], thigh: [H, K], shin: [K, F]}
  slides: [{pin: F, guide: frame, angle: 90}]
  input: {link: shin, against: thigh}
synthesis: {goals: [{point: F}]}
""",
        [{"input": int(angle), "y": float(height)} for angle, height in zip(angles, heights, strict=True)],
    )
    hip, knee, foot = (place(psalm.analyze(result.spec, [-90]), name)[0] for name in "HKF")
    assert sorted([abs(knee - hip), abs(foot - knee)]) == pytest.approx([200, 260], abs=1e-4)


ARM = """
parameters: {rate: {min: -3, max: 3}, bend: {min: -90, max: 90}}
sketch:
  joints: {A: [0, 0], B: [{min: 50, max: 200}, 0], P: [300, 0]}
  links: {frame: [A], upper: [A, B], fore: [B, P]}
  input: upper
actuators: {elbow: {link: fore, against: upper, value: rate * input + bend}}
input: {from: 0, to: 60}
motions: {tuck: {input: 60, elbow: {from: 0, to: 90}}}
synthesis:
  goals: [{point: P, motion: tuck, within: 0.001}]
  require: ["at(fore.angle, 0) = 10"]
  minimize: range(fore.angle)
"""


def test_a_following_actuator_and_a_goal_in_another_motion_are_met_together():
    bends = np.array([0, 45, 90])
    result = designed(ARM, timed(bends, turned(60) * (120 + 180 * turned(bends))))
    found = dimensions(result)
    assert [one["value"] for one in found["parameters"].values()] == pytest.approx([-1, 10], abs=1e-3)
    assert found["sketch"]["joints"]["B"][0]["value"] == pytest.approx(120, abs=0.01)


def test_a_stephenson_ii_whose_turns_differ_is_refined_from_a_rough_sketch():
    random, from_arm = np.random.default_rng(4), False
    joints, targets = stephenson.random_generator(random, from_arm)
    rough = {name: joints[name] + complex(*random.uniform(-2, 2, 2)) for name in "BCEFG"}
    near = {
        name: [{"value": one, "min": one - 6, "max": one + 6} for one in (at.real, at.imag)]
        for name, at in rough.items()
    }
    turn = {"min": -180, "max": 180}
    links = {"frame": "AD", "plate": "ABC", "upper": "BE", "lower": "CF", "floating": "EFG", "arm": "DG"}
    sketch = {"joints": {"A": [0, 0], "D": [100, 0]} | near, "links": {name: list(own) for name, own in links.items()}}
    goal = {"link": "arm", "input_offset": turn, "angle_offset": turn, "targets": targets}
    result = solve({"psalm": 1, "sketch": sketch | {"input": "plate"}, "synthesis": {"goals": [goal]}}, local=True)
    start = psalm.analyze(result.spec, result.goals[0].inputs[:1])
    assert stephenson.worst_error({name: place(start, name)[0] for name in joints}, from_arm, targets) < 1e-3


def test_a_stephenson_ii_is_found_with_no_guess_and_its_assembly_is_written():
    _, targets = stephenson.random_generator(np.random.default_rng(0), True)
    data = stephenson.problem(targets, True)
    data["synthesis"]["constraints"] = {"transmission": [10, 170]}
    result = solve(data)
    again = psalm.analyze(psalm.loads(result.spec.text), result.goals[0].inputs)
    assert "any" not in result.spec.text
    assert again.transmission[-1].min() >= 10
    assert stephenson.worst_error({name: place(again, name)[0] for name in "ABCDEFG"}, True, targets) < 0.01


PARALLELOGRAM = """
parameters: {throw: {min: 10, max: 60}}
sketch:
  joints: {A: [0, 0], D: [100, 0], B: [0, throw], C: [100, throw], P: {box: [[0, 0], [120, 160]]}}
  links: {frame: [A, D], crank: [A, B], coupler: [B, C, P], rocker: [D, C]}
  input: crank
synthesis: {goals: [{point: P}]}
"""


def test_a_parallelogram_stays_one():
    inputs = np.array([30, 80, 150])
    result = designed(PARALLELOGRAM, timed(inputs, 40 + 50j + 35 * turned(inputs)))
    assert dimensions(result)["parameters"]["throw"]["value"] == pytest.approx(35, abs=1e-6)


def test_a_design_that_must_pass_a_change_point_is_refused_by_name():
    inputs = np.array([90, 150, 240])
    with pytest.raises(psalm.PsalmError, match="belt with 'ratio: 1'"):
        designed(PARALLELOGRAM, timed(inputs, 40 + 50j + 35 * turned(inputs)))


def test_a_belt_in_place_of_the_parallel_link_turns_fully():
    inputs, belt = np.array([90, 150, 240]), "  gears: [{links: [frame, coupler], carrier: crank, ratio: 1}]\n  input:"
    text = PARALLELOGRAM.replace(", rocker: [D, C]", "").replace("  input:", belt)
    result = designed(text, timed(inputs, 40 + 50j + 35 * turned(inputs)))
    assert dimensions(result)["parameters"]["throw"]["value"] == pytest.approx(35, abs=1e-6)


def test_a_link_whose_free_joints_run_together_is_warned_of():
    text = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [{value: 20, min: 0.1, max: 40}, 0], C: [110, 70], D: [100, 0]}
  links: {frame: [A, D], crank: [A, B], coupler: [B, C], rocker: [C, D]}
  input: crank
synthesis: {constraints: {full_rotation: true}, minimize: range(rocker.angle)}
"""
    assert any(one.startswith("crank is only 0.1 mm long") for one in psalm.synthesize(psalm.loads(text)).warnings)
