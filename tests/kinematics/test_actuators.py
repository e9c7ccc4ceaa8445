"""Gears, belts, more actuators, named motions and pins in slots, in both forms of a spec."""

import numpy as np
import pytest
from pytest import approx

import psalm
from tests.support.bodies import BodySolver
from tests.support.sketches import assert_same_motion, compare, drawn, place, random_machine, sketch_of, spec_of

INPUTS = np.array([0, 90, 400, 2160, -1000])
TURN = np.radians(INPUTS)
ARM = {
    "joints": {"O": [0, 0], "P": [30, 0], "T": [50, 0]},
    "links": {"frame": ["O"], "arm": ["O", "P"], "planet": ["P", "T"]},
    "input": "arm",
}
ELBOW = {"elbow": {"link": "planet", "against": "arm"}}


def forms(spec):
    return spec, psalm.convert(spec), psalm.convert(spec, at=70)


def assert_arm(spec, arm, planet):
    for form in forms(spec):
        assert place(psalm.analyze(form, INPUTS), "T") == approx(30 * np.exp(1j * arm) + 20 * np.exp(1j * planet))


def test_a_planetary_train_follows_willis():
    """A sun of 20 teeth, a planet of 40 and a fixed ring of 100."""
    gears = [
        {"links": ["sun", "planet"], "carrier": "arm", "ratio": "-20/40"},
        {"links": ["planet", "frame"], "carrier": "arm", "ratio": "40/100"},
    ]
    spec = spec_of(ARM | {"links": ARM["links"] | {"sun": ["O"]}, "gears": gears, "input": "sun"})
    assert_arm(spec, TURN / 6, -TURN / 4)
    assert psalm.analyze(spec).input[-1] == 12 * 360


@pytest.mark.parametrize("ratio", [1, 2, 0.37])
def test_a_belt_from_a_fixed_pulley_turns_a_link_on_a_moving_arm(ratio):
    spec = spec_of(ARM | {"gears": [{"links": ["frame", "planet"], "carrier": "arm", "ratio": ratio}]})
    assert_arm(spec, TURN, (1 - ratio) * TURN)


def test_gears_count_the_whole_turns_of_a_link_that_a_loop_moves():
    sketch = {
        "joints": {"A": [0, 0], "B": [0, 60], "C": [70, 50], "D": [20, 0], "E": [-90, 0], "W": [-90, 10]},
        "links": {"frame": [*"ADE"], "crank": [*"AB"], "coupler": [*"BC"], "follower": [*"DC"], "wheel": [*"EW"]},
        "gears": [{"links": ["follower", "wheel"], "ratio": -0.4}],
        "input": "crank",
    }
    turns = np.array([1, -2, 23])
    found = place(psalm.analyze(spec_of(sketch), 90 + 360 * turns), "W")
    assert found == approx(-90 + 10j * np.exp(-0.4j * 2 * np.pi * turns))


@pytest.mark.parametrize(
    ("value", "angle"), [(None, 0), (250, np.radians(250)), ("10 - input / 3", np.radians(10) - TURN / 3)]
)
def test_a_second_motor_is_held_or_follows_the_input(value, angle):
    actuators = {"elbow": ELBOW["elbow"] | ({} if value is None else {"value": value})}
    assert_arm(spec_of(ARM, actuators=actuators), TURN, TURN + angle)


def test_a_named_motion_holds_the_input_and_runs_another_actuator():
    motions = {"bend": {"input": 90, "elbow": {"from": 0, "to": 120, "step": 30}}}
    for form in forms(spec_of(ARM, actuators=ELBOW, motions=motions)):
        analysis = psalm.analyze(form.during("bend"))
        assert analysis.input.tolist() == [0, 30, 60, 90, 120]
        assert place(analysis, "T") == approx(30j + 20j * np.exp(1j * np.radians(analysis.input)))


def test_a_loader_dumps_from_where_its_lift_leaves_it():
    sketch = sketch_of(drawn("loader-two-cylinders"))
    lifting = BodySolver(sketch, [("tilt_rod", "tilt_barrel", 0)])
    raised = lifting.kinematics(lifting.follow(200).steps[-1])
    joints = {name: [point[0].real, point[0].imag] for name, point in raised.points.items()}
    slides = [slide | {"input": "input" not in slide} for slide in sketch["slides"]]
    dumping = BodySolver(sketch | {"joints": joints, "slides": slides}, [("rod", "barrel", 0)])
    expected = [dumping.kinematics(step) for step in dumping.follow(-150).steps[::3]]
    dump = {
        "input": np.hypot(1100, 200) + raised.travel,
        "tilt": [np.hypot(1250, 200) + one.travel for one in expected],
    }
    spec = spec_of(
        sketch, input=[1200], actuators={"tilt": {"link": "tilt_rod", "against": "tilt_barrel"}}, motions={"dump": dump}
    )
    for form in (spec, psalm.convert(spec), psalm.convert(spec, at=1250)):
        assert_same_motion(psalm.analyze(form.during("dump")), expected, dumping.size)


def test_a_pin_in_a_slot_swings_a_lever():
    sketch = {
        "joints": {"A": [0, 0], "B": [30, 0], "D": [0, -80], "T": [60, 80]},
        "links": {"frame": ["A", "D"], "crank": ["A", "B"], "lever": ["D", "T"]},
        "slides": [{"pin": "B", "guide": "lever", "through": "D"}],
        "input": "crank",
    }
    along = 30 * np.exp(1j * TURN) + 80j
    for form in forms(spec_of(sketch)):
        assert place(psalm.analyze(form, INPUTS), "T") == approx(-80j + np.hypot(60, 160) * along / abs(along))
    compare({"sketch": sketch}, BodySolver(sketch))


def test_a_wedge_is_refused_with_advice_that_works():
    slides = [
        {"link": "wedge", "guide": "frame", "angle": 0, "input": True},
        {"link": "follower", "guide": "frame", "angle": 90},
    ]
    sketch = {"joints": {"W": [0, 0], "F": [30, 40]}, "links": {"frame": [], "wedge": ["W"], "follower": ["F"]}}
    contact = {"guide": "wedge", "angle": -30}
    with pytest.raises(psalm.SpecError, match=r"form a loop with no pin\. Let a pin run in one of them"):
        spec_of(sketch | {"slides": [*slides, contact | {"link": "follower"}]}, input=[10])
    analysis = psalm.analyze(spec_of(sketch | {"slides": [*slides, contact | {"pin": "F"}]}, input=[10]))
    assert place(analysis, "F") == approx([30 + 40j + 10j * np.tan(np.radians(30))])


@pytest.mark.parametrize(
    ("joints", "held", "expected"),
    [
        ({"C": [90, 90], "D": [40, 0]}, 450, -50 - 50j),
        ({}, -90, 100 - 40j),
    ],
    ids=["a kite after one turn", "a parallelogram past its change point"],
)
def test_a_motion_starts_in_the_assembly_that_the_input_takes_it_to(joints, held, expected):
    sketch = sketch_of(drawn("parallelogram-full-turn"))
    sketch["joints"] |= joints
    sketch["links"]["hand"] = ["C"]
    motions = {"wave": {"input": held, "wrist": [0]}, "carry": {"input": [held], "wrist": 30}}
    spec = spec_of(sketch, actuators={"wrist": {"link": "hand", "against": "bar"}}, motions=motions)
    for motion in motions:
        assert place(psalm.analyze(spec.during(motion)), "C") == approx([expected])


def test_a_motion_is_reached_the_long_way_round_if_the_short_way_locks():
    sketch = random_machine("triad", 12)[0]["sketch"]
    solver = BodySolver(sketch)
    far = solver.kinematics(solver.follow(250).steps[-1])
    held = psalm.check(spec_of(sketch)).drawn_at + far.travel - 360
    sketch["links"]["hand"] = ["J1"]
    actuators, motions = {"wrist": {"link": "hand", "against": "link0"}}, {"wave": {"input": held, "wrist": [0]}}
    analysis = psalm.analyze(spec_of(sketch, actuators=actuators, motions=motions).during("wave"))
    assert place(analysis, "J1") == approx([far.points["J1"][0]])


def test_a_motion_beyond_a_dead_point_is_not_taken_for_one_that_can_be_reached():
    sketch = sketch_of(drawn("which-range-was-drawn"))  # it reaches 36.8°, and assembles again from 56.7°
    sketch["joints"]["T"], sketch["links"]["tool"] = [{"value": 400, "min": 300, "max": 500}, 400], ["B", "T"]
    spec = spec_of(
        sketch,
        actuators={"wrist": {"link": "tool", "against": "bucket"}},
        input={"from": 0, "to": 30},
        motions={name: {"input": at, "wrist": {"from": 0, "to": 90}} for name, at in (("near", 30), ("far", 80))},
        synthesis={"minimize": "during(far, max(T.y))"},
    )
    (warning,) = psalm.analyze(spec.during("near")).warnings
    assert "the motion far cannot be reached" in warning
    far = psalm.analyze(spec.during("far"))
    assert far.reach is None
    assert "dead points stop the actuators" in far.warnings[0]
    with pytest.raises(psalm.NoAnswerError, match="closure from the drawing in far"):
        psalm.synthesize(spec, local=True)


def test_drives_go_one_at_a_time_round_what_stops_them_together():
    """Moved together, the two sliders would meet where their ways cross, and the arms cannot fold so far."""
    sketch = {
        "joints": {"B": [100, 0], "C": [0, 100], "X": [100, 200]},
        "links": {"frame": [], "across": ["B"], "up": ["C"], "b": ["B", "X"], "c": ["X", "C"]},
        "slides": [
            {"link": "across", "guide": "frame", "angle": 0, "drawn_at": 300, "input": True},
            {"link": "up", "guide": "frame", "angle": 90, "drawn_at": 300},
        ],
    }
    motions = {"over": {"input": 100, "lift": [100]}}
    spec = spec_of(sketch, input=[300], actuators={"lift": {"link": "up"}}, motions=motions)
    over = psalm.analyze(spec.during("over"))
    assert not over.warnings
    assert place(over, "X") == approx([-100 - 200j])


def test_a_range_that_is_a_turn_from_the_drawing_is_told_of_if_that_matters():
    def warnings(ratio, start):
        gears = [{"links": ["frame", "planet"], "carrier": "arm", "ratio": ratio}]
        return psalm.analyze(spec_of(ARM | {"gears": gears}, input={"from": start, "to": start + 40})).warnings

    assert "run it from -20° to 20°" in warnings(-1.5, 340)[0]
    assert warnings(-1.5, -20) == warnings(-1.5, 700) == warnings(-2, 340) == []


@pytest.mark.usefixtures("brief_search")
def test_watts_sun_and_planet_is_designed_over_both_turns_of_its_sun():
    crank = np.radians([20, 110, 200, 290])
    rod = -np.arcsin(30 * np.sin(crank) / 100)
    places = zip(np.degrees(2 * crank - rod).tolist(), (30 * np.cos(crank) + 100 * np.cos(rod)).tolist(), strict=True)
    sketch = {
        "joints": {"O": [0, 0], "P": [30, 0], "X": [{"value": 140, "min": 100, "max": 160}, 0], "S": [10, 0]},
        "links": {"frame": ["O"], "arm": ["O", "P"], "rod": ["P", "X"], "sun": ["O", "S"]},
        "slides": [{"pin": "X", "guide": "frame", "angle": 0}],
        "gears": [{"links": ["rod", "sun"], "carrier": "arm", "ratio": -1}],
        "input": "sun",
    }
    goals = [{"point": "X", "targets": [{"input": at, "x": x} for at, x in places]}]
    result = psalm.synthesize(spec_of(sketch, synthesis={"goals": goals}), local=True)
    assert list(result.dimensions.values()) == approx([130], abs=1e-4)
