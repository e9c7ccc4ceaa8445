"""Loads that vary, springs and the hand, against virtual work done by hand."""

import numpy as np
import pytest

import psalm
from tests.support.loaded import GRAVITY, LEVER, POUND, SLIDER_CRANK, forces_of, machine, piston
from tests.support.specs import CASES


def loaded(name):
    return psalm.forces(psalm.load(CASES / "loads" / f"{name}.yaml"))


def test_the_lid_on_a_gas_strut():
    assert loaded("lid-with-gas-strut").effort == pytest.approx([29.77, 50.74, -36.94], abs=0.005)


def test_a_band_goes_slack():
    found = loaded("rubber-band")
    length = np.sqrt(2e4 * (1 - np.sin(angle := np.radians(found.input))))
    assert found.springs["spring 1"].length == pytest.approx(length)
    assert found.effort == pytest.approx(0.5 * np.maximum(length - 110, 0) * -10 * np.cos(angle) / length, abs=1e-12)
    assert found.effort[2:].tolist() == [0, 0]


def test_pounds_are_read_and_shown_and_the_json_keeps_its_units(command):
    path = CASES / "loads" / "pounds.yaml"
    assert command("forces", path, "--json").json["input_force"] == pytest.approx(10 * POUND * np.arange(9, 16) / 3)
    rows = [line.split() for line in command("forces", path, "-o", "out.csv").out.splitlines()]
    assert ["Cylinder", "Push", "(lbf)", "50"] in rows
    table = np.genfromtxt("out.csv", delimiter=",", names=True, encoding="utf-8-sig")
    assert table["input_force_lbf"][[0, -1]] == pytest.approx([30, 50])


@pytest.mark.parametrize(
    ("load", "push"),
    [
        ("x: -2 * C.x", lambda x, slope, angle: -2 * x),
        ("x: -3 N/mm * (C.x - 4 in) + 1 kgf", lambda x, slope, angle: -3 * (x - 101.6) + GRAVITY),
        ("x: -5 kN, when: C.x >= 180", lambda x, slope, angle: -5000 * (x >= 180)),
        ("x: -9, when: [C.x >= max(C.x) - 20, rising(C.x)]", lambda x, slope, angle: -9 * (x > 179.7) * (slope > 0)),
        ("x: 7 * falling(C.x)", lambda x, slope, angle: 7 * (slope < 0)),
        ("x: 7, when: 300 <= input <= 400", lambda x, slope, angle: 7 * ((angle > 300) | (angle < 40))),
        (
            "x: {against: C.x, table: [[200, -1 kN], [190, -600], [150, 0]]}",
            lambda x, slope, angle: np.interp(x, [150, 190, 200], [0, -600, -1000]),
        ),
        (
            "x: {against: input, table: [[-90, 0], [0, 10], [0, 30], [90, 0]]}",
            lambda x, slope, angle: np.interp(angle, [0, 90, 270, 360], [30, 0, 0, 10]),
        ),
    ],
)
def test_a_load_that_varies(load, push):
    found, angle = forces_of(SLIDER_CRANK, f"loads: {{forces: [{{point: C, link: piston, {load}}}]}}")
    x, slope = piston(angle)
    assert found.effort == pytest.approx(-push(x, slope, found.input) * slope / 1000, abs=1e-9)


def test_the_peak_at_the_edge_of_a_load_is_found_between_the_steps(command, saved):
    spec = machine(SLIDER_CRANK, "loads: {forces: [{point: C, link: piston, x: -5 kN, when: C.x >= 198}]}")
    edge = np.arccos((198**2 + 50**2 - 150**2) / (2 * 198 * 50))
    data = command("forces", saved(spec.text), "--json").json
    peak = -5 * piston(edge)[1]
    assert max(data["input_torque"]) < 0.4 * peak
    assert data["sizing"]["Input torque"]["peak"] == pytest.approx(peak, rel=1e-6)
    assert data["to_buy"]["drives"]["input"]["greatest"] == pytest.approx(peak, rel=1e-6)


def test_a_working_stroke_is_the_other_one_on_the_way_back():
    found, angle = forces_of(LEVER, "loads: {forces: [{point: E, y: -10, when: rising(E.y)}], torques: {lever: 1}}")
    assert found.effort == pytest.approx(5 * np.cos(angle) - 1)
    assert found.backwards.effort == pytest.approx(-1)


def test_a_force_turns_with_its_axis_and_a_torque_may_vary():
    found, angle = forces_of(
        LEVER,
        """loads:
  forces: [{point: E, x: 99, y: 10, axis: [H, K]}]
  torques: {lever: {torque: 2 * sin(radians(lever.angle)), when: input >= 5}}""",
    )
    assert found.effort == pytest.approx(-5 - 2 * np.sin(angle) * (angle > 0.01))
    assert found.pins["H"]["lever"] == pytest.approx(-(99 + 10j) * np.exp(1j * angle))


def test_a_payload_weighs_and_resists_only_while_it_is_carried():
    found, angle = forces_of(
        LEVER,
        """
input: {from: -60, to: 60, step: 10, speed: 3 rad/s, acceleration: 4 rad/s^2}
loads: {gravity: true, payloads: [{point: E, mass: 2, inertia: 0.1 kg·m², when: -25 <= input <= 35}]}""",
    )
    carried = (found.input > -25) & (found.input < 35)
    assert found.effort == pytest.approx(carried * (2 * GRAVITY * 0.5 * np.cos(angle) + (2 * 0.25 + 0.1) * 4))
    assert np.abs(found.shaking_force) == pytest.approx(carried * 2 * 0.5 * np.hypot(9, 4))


@pytest.mark.parametrize(
    ("strut", "pull"),
    [
        ("springs: [{stiffness: 2, free_length: 200, preload: 30", lambda length, rate: 30 + 2 * (length - 200)),
        (
            "springs: [{stiffness: 10 lbf/in, free_length: 200, preload: 30, slack: true, count: 3",
            lambda length, rate: 3 * (30 + 10 * POUND / 25.4 * (length - 200)) * (length > 200),
        ),
        (
            "gas_springs: [{force: 400, extended: 300, stroke: 200, progression: 1.3, friction: 25",
            lambda length, rate: -400 * (1 + 0.3 * (300 - length) / 200) + 25 * np.sign(rate),
        ),
        ("dampers: [{damping: 500 N·s/m", lambda length, rate: 0.5 * rate),
    ],
)
def test_a_strut_both_ways(strut, pull):
    more = f"input: {{from: -60, to: 60, speed: 2 rad/s}}\nloads: {{{strut}, between: [S, K], name: strut}}]}}"
    found, angle = forces_of(LEVER, more)
    length = np.sqrt(5e4 - 4e4 * np.sin(angle))
    slope = -2e4 * np.cos(angle) / length
    for way, one in ((1, found), (-1, found.backwards or found)):
        assert one.effort == pytest.approx(pull(length, 2 * way * slope) * slope / 1000, abs=1e-9)
        assert np.abs(one.springs["strut"].force) * one.springs["strut"].count == pytest.approx(
            np.abs(pull(length, 2 * way * slope))
        )


def test_a_torsion_spring_between_two_links_with_a_preload():
    spring = "{link: rod, against: piston, stiffness: 3 N·m/rad, free_angle: 5, preload: 200 N·mm}"
    found, angle = forces_of(SLIDER_CRANK, f"loads: {{torsion_springs: [{spring}]}}")
    tilt = -np.arcsin(np.sin(angle) / 3)
    assert found.effort == pytest.approx((3 * (tilt - np.radians(5)) - 0.2) * -np.cos(angle) / (3 * np.cos(tilt)))


OVERRUN = """
input: {from: -150, to: -30, step: 120, speed: 0 rpm}
loads: {gas_springs: [{between: [S, K], force: 400, extended: 299, stroke: 200}]}
"""


@pytest.mark.parametrize("name", ["analyze", "forces"])
def test_a_spring_past_its_stroke_between_the_steps_is_an_error(command, saved, name):
    run = command(name, saved(machine(LEVER, OVERRUN).text))
    assert run.status == 1
    assert "gas spring 1 would be 300 mm long at input -90°, which is 1 mm past its longest" in run.err


def test_a_picture_still_shows_a_spring_past_its_stroke(command, saved):
    run = command("plot", saved(machine(LEVER, OVERRUN).text), "-o", "lever.svg")
    assert run.status == 0
    assert "1 mm past its longest" in run.err


@pytest.mark.parametrize(
    ("hand", "direction"),
    [
        ("E", lambda angle: 1j * np.exp(1j * angle)),
        ("{point: E, angle: 80}", lambda angle: np.exp(1j * np.radians(80) + 0 * angle)),
        ("{point: E, angle: -30, axis: [H, K]}", lambda angle: np.exp(1j * (angle - np.pi / 6))),
    ],
)
def test_a_hand_takes_the_place_of_the_torque_and_changes_the_pin_s_force(hand, direction):
    found, angle = forces_of(LEVER, f"loads: {{forces: [{{point: K, y: -100}}], hand: {hand}}}")
    size = 100 * 200 * np.cos(angle) / (500 * (direction(angle) * np.exp(-1j * angle)).imag)
    assert found.effort == pytest.approx(size)
    assert found.pins["H"]["lever"] == pytest.approx(100j - size * direction(angle))
    assert found.frame_force == pytest.approx(-found.pins["H"]["lever"])
    assert found.to_buy.drives["input"].travel == pytest.approx(500 * np.radians(120), rel=1e-6)


def test_a_hand_may_push_on_a_later_link():
    more = "input: {from: 150, to: 30, rpm: 60}\nloads: {torques: {crank: 2}, hand: {point: C, link: piston}}"
    found, angle = forces_of(SLIDER_CRANK, more)
    assert found.effort == pytest.approx(-2000 / piston(angle)[1])
    assert found.power == pytest.approx(2 * 2 * np.pi)


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("loads: {forces: [{point: E, y: 1, when: E.x <= 10}]}", "force 1 never acts"),
        ("loads: {forces: [{point: E, y: {against: E.y, table: [[0, 0], [50, 9]]}}]}", "keeps its value at the end"),
        ("loads: {forces: [{point: E, y: 1}], hand: {point: E, angle: 0}}", "almost no leverage at 0°"),
        ("loads: {forces: [{point: E, y: 1, when: -0.02 <= input <= 0.02}]}", "acts so briefly"),
        ("loads: {payloads: [{point: E, mass: 1}]}", "no weight"),
        ("loads: {dampers: [{between: [S, K], damping: 1}]}", "dampers do nothing"),
        ("loads: {gravity: true}\nsizing: {fluctuation: 5%}", "a flywheel needs a crank that makes whole turns"),
    ],
)
def test_a_load_that_may_not_be_meant_is_warned_of(more, warning):
    assert any(warning in one for one in forces_of(LEVER, more)[0].warnings)


@pytest.mark.parametrize(
    ("more", "error"),
    [
        ("loads: {forces: [{point: E, y: input_torque}]}", "cannot be worked out from a force"),
        ("measures: {m: force(H)}\nloads: {forces: [{point: E, y: 2 * m}]}", "cannot be worked out from a force"),
        ("loads: {forces: [{point: E, y: 1, when: E.vy <= 0}]}", "falling"),
        ("loads: {forces: [{point: E, y: 1, when: E.y = 0}]}", "only for an instant"),
        ("loads: {forces: [{point: E, y: 2 lb * E.x}]}", "is a mass"),
        ("loads: {torques: {lever: 2 lbf * E.x}}", "N·mm where N·m"),
        ("loads: {forces: [{point: E, y: {against: E.y, table: [[0, 0], [9, 1], [5, 2]]}}]}", "do not run one way"),
        ("loads: {gravity: true, hand: H}", "on the frame"),
        ("loads: {gravity: true, hand: E}\nmeasures: {m: input_torque}", "Use hand_force"),
        ("loads: {dampers: [{between: [S, K], damping: 1, name: E}]}", "something else is called 'E'"),
        ("input: [0]\nloads: {dampers: [{between: [S, K], damping: 1}]}", "dampers need the input's speed"),
        ("friction: {all: 0.1}", "needs its diameter"),
        ("friction: {H: {diameter: 9}}", "no coefficient"),
        ("friction: {K: {coefficient: 0.1, diameter: 9}}", "no pin or sliding link 'K'"),
        ("friction: {H: {coefficient: 0.1, diameter: 9, length: 4}}", "only a slide has a length"),
        ("sizing: {bearing_pressure: 20}", "needs 'bearing_length'"),
    ],
)
def test_a_mistake_is_refused(more, error):
    with pytest.raises(psalm.SpecError, match=error):
        forces_of(LEVER, more)


@pytest.mark.parametrize(
    ("joints", "metres", "centre"),
    [
        ({"B": [300, 0], "C": [100, 1], "D": [200, -1]}, 0.3, 150),
        ({"B": [300, 0], "C": [300, 100], "D": [0, 100]}, 0.8, 150 + 50j),
        ({"B": [300, 0], "C": [100, 0], "D": [0, 400]}, 1.2, 100 + 150j),
        (
            {"B": [300, 0], "C": [300, 200], "D": [0, 200], "E": [150, 50]},
            1.05,
            (150 + 100j + 0.05 * (150 + 25j)) / 1.05,
        ),
    ],
)
def test_a_section_runs_round_any_number_of_points(joints, metres, centre):
    sketch = {"joints": {"A": [0, 0]} | joints, "links": {"frame": ["A"], "plate": ["A", *joints]}, "input": "plate"}
    more = f"sketch: {sketch}\nmasses: {{plate: {{section: {{width: 10, thickness: 5}}, density: 8000}}}}"
    body = forces_of(LEVER, more)[0].bodies["plate"]
    assert (body.mass, 1000 * body.centre) == pytest.approx((0.4 * metres, centre))


@pytest.mark.parametrize(
    ("stop", "torque", "degrees"),
    [
        (720, "{torque: 10, when: 370 <= input <= 530}", 160),
        (720, "{torque: 10, when: 700 <= input <= 750}", 50),
        (720, "{torque: 10, when: 10 <= crank.angle <= 170}", 320),
        (720, "{against: input, table: [[360, 0], [450, 10], [540, 0]]}", 90),
        (500, "{torque: 10, when: 10 <= input <= 170}", 160),
        (360, "{torque: 10, when: 350 <= input <= 15}", 25),
        (360, "{against: input, table: [[0, 10], [90, 0]]}", 45),
    ],
)
def test_a_load_on_the_input_acts_once_in_its_range(stop, torque, degrees):
    found, _ = forces_of(SLIDER_CRANK, f"loads: {{torques: {{crank: {torque}}}}}\ninput: {{from: 0, to: {stop}}}")
    assert -np.trapezoid(found.fine.effort, found.fine.input) == pytest.approx(10 * degrees)
    assert not found.warnings


@pytest.mark.parametrize(
    ("load", "joules"),
    [
        ("x: {against: C.x, table: [[150, 0], [150.3, -50 kN], [150.35, 0]]}, when: rising(C.x)", 8.75),
        ("x: -50 kN, when: [C.x >= 150, C.x <= 150.1, rising(C.x)]", 5),
    ],
)
def test_a_punch_that_is_over_within_half_a_degree(load, joules):
    text = f"loads: {{forces: [{{point: C, link: piston, {load}}}]}}\nsizing: {{fluctuation: 5%}}"
    found, _ = forces_of(SLIDER_CRANK, text + "\ninput: {step: 45, rpm: 60}")
    assert np.abs(found.fine.pins["C"]["rod"].real).max() == pytest.approx(50_000, rel=1e-4)
    assert found.to_buy.drives["input"].mean_power == pytest.approx(joules, rel=1e-3)
    assert found.to_buy.flywheel == pytest.approx(joules / (0.05 * (2 * np.pi) ** 2), rel=5e-3)


ARM = """
sketch:
  joints: {O: [0, 0], E: [300, 0], W: [500, 0]}
  links: {frame: [O], upper: [O, E], fore: [E, W]}
  input: upper
actuators: {elbow: {link: fore, against: upper}}
input: {from: 0, to: 60}
motions: {bend: {input: 60, elbow: {from: 0, to: -90}}}
"""


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        (
            "springs: [{between: [O, W], stiffness: 1, free_length: 400, shortest: 400, links: [frame, fore]}]",
            f"{np.hypot(300, 200):.6g} mm long at elbow -90° in bend",
        ),
        (
            "torsion_springs: [{link: fore, against: upper, stiffness: 1, free_angle: 120}]",
            "at elbow -60° in bend",
        ),
        ("forces: [{point: W, y: {against: 'distance(O, W)', table: [[450, 5], [550, 9]]}}]", "in bend, the table of"),
        ("forces: [{point: W, y: 5, when: W.y >= 501}]", "force 1 never acts"),
    ],
)
def test_every_motion_that_is_bought_for_is_warned_of(loads, words):
    (warning,) = forces_of(ARM, f"loads: {{{loads}}}")[0].warnings
    assert words in warning


def test_a_torsion_spring_that_is_wound_past_half_a_turn():
    text = "input: {from: 0, to: 200, step: 50}\nloads: {torsion_springs: [{link: lever, stiffness: 0.01, %s}]}"
    assert "at input 180°, where its torque flips" in psalm.analyze(machine(LEVER, text % "free_angle: 0")).warnings[0]
    found, _ = forces_of(LEVER, text % "free_angle: 100, preload: -1")
    assert found.effort == pytest.approx(0.01 * found.input)
    assert not found.warnings
