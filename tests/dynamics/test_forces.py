import cmath
import math

import numpy as np
import pytest

import psalm
from tests.support.chains import random_chain, to_spec, with_random_masses
from tests.support.specs import SPECS, boom, data_of, edited, four_bar, text_of

POUND = 4.4482216152605
BLOB = POUND / 0.0254  # a lb·s²/in, in kg


def polar(length, angle):
    point = cmath.rect(length, math.radians(angle))
    return [point.real, point.imag]


def test_the_textbook_four_bar(command, saved):
    x, y = np.add(polar(9, 45), polar(3, 100))
    force = polar(80 * POUND, 330)
    text = (
        edited(four_bar(5, 15, 10, 19), "units: mm", "units: in")
        + f"""
points: [{{arc: B-P, link: coupler, x: {x}, y: {y}}}]
input: {{at: [60], speed: 25 rad/s, acceleration: -40 rad/s^2}}
masses:
  crank: {{mass: {0.004 * BLOB}, centre: {polar(3, 30)}, inertia: {0.4 * BLOB}}}
  coupler: {{mass: {0.020 * BLOB}, centre: {polar(9, 45)}, inertia: {1.5 * BLOB}}}
  rocker: {{mass: {0.015 * BLOB}, centre: [5, 0], inertia: {0.8 * BLOB}}}
loads:
  forces: [{{point: P, x: {force[0]}, y: {force[1]}}}]
  torques: {{rocker: {120 * POUND * 0.0254}}}
"""
    )
    data = command("forces", saved(text), "--json").json
    assert data["input_torque"][0] / (POUND * 0.0254) == pytest.approx(243.23, abs=0.005)
    assert [part[0] / POUND for part in data["pins"]["A"]["crank"].values()] == pytest.approx(
        [-117.65, -107.84], abs=0.005
    )


@pytest.mark.parametrize(
    "types", [(1, 8, 2), (2, 7, 3), (3, 6, 4), (4, 1, 5), (5, 4), (6, 2), (7, 3), (8, 5), "excavator-bucket"], ids=str
)
def test_power_and_momentum_balance(types):
    random = np.random.default_rng(len(types))
    data = data_of(types) if isinstance(types, str) else random_chain(types, random, transmission=15, sweep=60)
    point, straight = ("T", True) if isinstance(types, str) else ("P", False)
    data["input"] = (
        {"from": 1400, "to": 1900, "speed": "0.9 m/s", "acceleration": "2 m/s^2"}
        if straight
        else {"to": 60, "step": 6, "speed": "11 rad/s", "acceleration": "30 rad/s^2"}
    )
    data = with_random_masses(data, random)
    last = list(data["masses"])[-1]
    data["loads"] = {
        "gravity": [1, -9],
        "forces": [{"point": point, "x": 30, "y": -20}],
        "torques": {last: 1.5},
        "springs": [{"between": [point, "A"], "stiffness": 0.2, "free_length": 50}],
    }
    forces, analysis = psalm.forces(to_spec(data)), psalm.analyze(to_spec(data))

    def motion(name):
        one = analysis.points[name]
        return np.array([one.x + 1j * one.y, one.vx + 1j * one.vy, one.ax + 1j * one.ay]) / 1000

    arm, velocity = (motion(point) - motion("A"))[:2]
    spring = -200 * (np.abs(arm) - 0.05) * arm / np.abs(arm)
    power = (velocity.conjugate() * (30 - 20j + spring)).real + 1.5 * analysis.links[last].omega + forces.power
    momentum = moment = 0
    for link, mass in data["masses"].items():
        turning = analysis.links[link]
        offset = complex(*mass["centre"]) / 1000 * np.exp(1j * np.radians(turning.angle))
        centre, velocity, acceleration = motion(analysis.design.linkage.links[link][0]) + offset * np.array(
            [1 + 0 * offset, 1j * turning.omega, 1j * turning.alpha - turning.omega**2]
        )
        power -= (
            mass["mass"] * (velocity.conjugate() * (acceleration - (1 - 9j))).real
            + mass["inertia"] / 1e6 * turning.alpha * turning.omega
        )
        momentum += mass["mass"] * acceleration
        moment += (
            mass["mass"] * ((centre - motion("A")[0]).conjugate() * acceleration).imag
            + mass["inertia"] / 1e6 * turning.alpha
        )
    assert power == pytest.approx(0, abs=1e-8 * np.abs(forces.power).max())
    assert forces.shaking_force == pytest.approx(-momentum)
    assert forces.shaking_moment == pytest.approx(-moment)
    through_joints = sum(on["frame"] for on in forces.pins.values() if "frame" in on) - spring
    for slide in analysis.design.linkage.slides:
        if slide.guide == "frame":
            through_joints -= (
                1j * forces.slides[slide.name][0] * np.exp(1j * np.radians(analysis.links[slide.link].angle))
            )
    assert forces.frame_force == pytest.approx(through_joints)


def test_statics_of_a_piston():
    forces = psalm.forces(
        psalm.loads(text_of("slider-crank") + "loads: {forces: [{point: C, link: piston, x: -1000}]}")
    )
    quarter = forces.input.tolist().index(90)
    assert forces.effort[quarter] == pytest.approx(-40)
    assert abs(forces.slides["C-D"][0][quarter]) == pytest.approx(1000 * 40 / math.sqrt(140**2 - 40**2))


def test_a_torsion_spring_and_the_weight_of_a_bar_at_rest():
    more = """
input: {at: [0, 90], rpm: 0}
masses: {crank: {section: {width: 10, thickness: 5}, density: 8000}}
loads: {gravity: true, torsion_springs: [{link: crank, stiffness: 0.01, free_angle: 30}]}"""
    forces = psalm.forces(psalm.loads(four_bar(more=more)))
    assert forces.bodies["crank"].mass == pytest.approx(0.016)
    assert forces.bodies["crank"].inertia == pytest.approx(0.016 * (0.04**2 + 0.01**2) / 12)
    assert forces.effort == pytest.approx([0.016 * 9.80665 * 0.02 - 0.3, 0.6])


def test_peak_and_rms_of_a_sinusoid(command, saved):
    text = text_of("scotch-yoke") + "loads: {forces: [{point: C, x: 100}]}"
    run = command("forces", saved(text), "--json", "-o", "forces.csv")
    assert run.json["sizing"]["Input torque"] == pytest.approx({"peak": 3, "at": 90, "rms": 3 / math.sqrt(2)})


def test_forces_are_null_where_the_linkage_is_open_or_locked(command, saved):
    data = command("forces", saved(four_bar(40, 100, 40, more="loads: {torques: {rocker: 1}}")), "--json").json
    assert [angle for angle, torque in zip(data["input"], data["input_torque"], strict=True) if torque is None] == [
        0,
        180,
        360,
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (four_bar(), "no masses and no loads"),
        (four_bar(more="masses: {crank: {mass: 1, centre: [0, 0]}}"), "need the input's speed"),
        (edited(text_of("loaded-slider"), "units: mm", ""), "Add 'units: mm'"),
        (four_bar(more="masses: {crank: {mass: 1}}"), "Give both mass and centre"),
        (four_bar(more="masses: {crank: {section: {diameter: 5}}}"), "needs a material"),
        (four_bar(more="loads: {forces: [{point: B, link: rocker}]}"), "no link at B called 'rocker'"),
    ],
    ids=lambda value: "spec" if "\n" in value else value,
)
def test_missing_data_says_what_to_add(text, words):
    with pytest.raises(psalm.SpecError, match=words):
        psalm.forces(psalm.loads(text))


def test_the_example_prints_its_table(command):
    assert "Slide C-D, normal (N)" in command("forces", SPECS / "loaded-slider.yaml").out


@pytest.mark.parametrize(
    ("change", "mend"),
    [
        ({"loads": {"forces": [{"point": "C", "x": 1}]}}, "link: piston"),
        ({"loads": {"springs": [{"between": ["C", "D"], "stiffness": 1, "free_length": 0}]}}, "links: .piston, frame"),
        ({"loads": {"forces": [{"point": "C", "link": "rod", "x": "1 N·m"}]}}, "Use N, kN"),
        ({"masses": {"rod": {"mass": "5 N", "centre": [0, 0]}}}, "is in kg"),
        ({"masses": {"rod": {"section": {"diameter": 8}, "density": 7.85}}}, "steel is 7850"),
        ({"masses": {"rod": {"section": {"diameter": 8}, "density": 7850, "modulus": 207000}}}, "steel is 207"),
    ],
)
def test_a_load_or_mass_that_could_be_misread_is_refused(change, mend):
    with pytest.raises(psalm.SpecError, match=mend):
        psalm.forces(to_spec(data_of("loaded-slider") | change))


@pytest.mark.parametrize(("link", "through_the_pin"), [("piston", 2 * (260 - 180)), ("rod", 0)])
def test_a_spring_at_a_pin_pulls_on_the_link_that_is_named(link, through_the_pin):
    spring = {"between": ["C", "D"], "links": [link, "frame"], "stiffness": 2, "free_length": 0}
    data = data_of("loaded-slider") | {"masses": {}, "loads": {"springs": [spring]}, "input": {"at": [0]}}
    assert abs(psalm.forces(to_spec(data)).pins["C"]["rod"][0]) == pytest.approx(through_the_pin, abs=1e-9)


@pytest.mark.parametrize("rod_first", [False, True])
def test_a_cylinder_pushes_to_hold_up_a_load(rod_first):
    # At 500 mm from pin to pin the boom stands upright, and the cylinder leans as a 3-4-5 triangle.
    data = boom(100, 0, rod_first, 400) | {
        "input": [400],
        "loads": {"forces": [{"point": "C", "link": "boom", "x": -80}]},
    }
    assert psalm.forces(to_spec(data)).effort == pytest.approx([100])
