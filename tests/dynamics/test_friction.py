"""Friction against constructions by hand, and against the balance of power."""

import numpy as np
import pytest

import psalm
from tests.support.chains import random_chain, to_spec, with_random_masses
from tests.support.loaded import GRAVITY, LEVER, SLIDER_CRANK, forces_of, lost_power, piston


def by_friction_circles(angle, load, way, coefficient, radii, crank=50, rod=150):
    """The crank's torque and the rod's thrust. The rod's line of force touches the circles at both of its pins."""
    main, big, small = (coefficient * radius for radius in radii)
    tilt, slope = -np.arcsin(crank * np.sin(angle) / rod), piston(angle, crank, rod)[1]
    swing = -crank * np.cos(angle) / (rod * np.cos(tilt))
    at_crank, at_piston = big * np.sign(way * (swing - 1)), small * np.sign(way * swing)
    line = tilt - np.arcsin((at_crank + at_piston) / rod)
    thrust = load / (np.cos(line) - coefficient * np.sign(way * slope) * np.abs(np.sin(line)))
    return thrust * (crank * np.sin(line - angle) - at_crank + main * way) / 1000, thrust


def test_the_slider_crank_worked_by_hand():
    found, angle = forces_of(
        SLIDER_CRANK,
        """
loads: {forces: [{point: C, link: piston, x: -1000}]}
friction: {all: {coefficient: 0.15, diameter: 30}, B: {diameter: 24}, C: {diameter: 16}}""",
    )
    ideal = piston(angle)[1]
    for way, one in ((1, found), (-1, found.backwards)):
        torque, thrust = by_friction_circles(angle, 1000, way, 0.15, (15, 12, 8))
        assert one.effort == pytest.approx(torque, rel=1e-10)
        assert np.abs(one.pins["B"]["rod"]) == pytest.approx(thrust, rel=1e-10)
        shares = np.where(way * ideal > 0, ideal / torque, np.maximum(torque / ideal, 0))
        assert one.efficiency == pytest.approx(shares, abs=1e-9)


def test_a_steep_rod_jams_its_slider_one_way_only():
    more = """
input: {from: 20, to: 100, step: 1, speed: 0 rpm}
loads: {forces: [{point: C, link: piston, x: -10}]}
friction: {piston: 0.5}"""
    found, _ = forces_of(SLIDER_CRANK.replace("150", "52"), more)
    start = np.degrees(np.arcsin(52 / 50 * np.sin(np.arctan(1 / 0.5))))
    assert found.friction.forwards.jams == []
    assert found.friction.backwards.jams == [pytest.approx((start, 100), abs=0.05)]
    assert np.isnan(found.backwards.effort).tolist() == (found.input > start).tolist()
    assert np.isnan(found.to_buy.drives["input"].peak)
    assert any("jams the linkage on the way back" in one for one in found.warnings)


def test_a_lid_holds_where_its_weight_passes_through_the_friction_circle():
    found, angle = forces_of(
        LEVER,
        """
input: {from: 30, to: 150, rpm: 500}
masses: {lever: {mass: 3, centre: [20, 0]}}
loads: {gravity: true}
friction: {H: {coefficient: 0.25, diameter: 40}}
measures: {grip: holding}""",
    )
    edge = np.degrees(np.arccos(5 / 20))
    assert found.friction.holds == [pytest.approx((edge, 180 - edge), abs=0.07)]
    assert psalm.analyze(found.design.spec, [40, 130]).measures["grip"] == pytest.approx(
        0.25 / np.abs(np.cos(np.radians([40, 130])))
    )
    swung = np.abs(3 * (GRAVITY * 1j - 0.02 * (500 * np.pi / 30) ** 2 * np.exp(1j * angle)))
    assert found.effort - found.backwards.effort == pytest.approx(2 * 0.005 * swung)


def test_the_efficiency_of_a_lift_up_and_down():
    found, _ = forces_of(
        LEVER, "loads: {forces: [{point: K, y: -100}]}\nfriction: {H: {coefficient: 0.2, diameter: 50}}"
    )
    useful, lost = 20 * np.sqrt(3), 0.5 * np.radians(120)
    assert found.friction.forwards.work == pytest.approx(lost)
    assert found.friction.forwards.efficiency == pytest.approx(useful / (useful + lost), rel=1e-6)
    assert found.friction.backwards.efficiency == pytest.approx(1 - lost / useful, rel=1e-6)
    assert found.friction.holds == []


DRAWER = """
sketch:
  joints: {O: [0, 0], P: [100, 0], Q: [100, 80]}
  links: {frame: [O], drawer: [P, Q]}
  slides: [{link: drawer, guide: frame, through: O, input: true}]
input: {from: 100, to: 200}
loads: {forces: [{point: Q, x: -50}]}
"""


def test_a_couple_loads_both_ends_of_a_slide_s_bearing():
    found, _ = forces_of(DRAWER, "friction: {drawer: {coefficient: 0.2, length: 64}}")
    assert found.effort == pytest.approx(50 + 0.2 * 2 * 50 * 80 / 64)
    assert any("tips drawer" in one for one in forces_of(DRAWER, "friction: {drawer: 0.2}")[0].warnings)


def assert_power_balances(data, drive):
    dry = psalm.forces(to_spec(data))
    friction = {"coefficient": 0.04, "diameter": 8} | ({"length": 60} if dry.slides else {})
    spec = to_spec(data | {"friction": {"all": friction}, "loads": data["loads"] | drive})
    found, analysis = psalm.forces(spec), psalm.analyze(spec)
    for way, one in ((1, found), (-1, found.backwards)):
        free, lost = np.isfinite(one.power), lost_power(one, analysis, 0.04, 8, 60)
        assert free.any()
        assert lost[free].min() > 0
        assert (one.power - way * dry.power)[free] == pytest.approx(lost[free], rel=1e-5)


@pytest.mark.parametrize(
    ("types", "drive"),
    [((1, 1, 1), {}), ((4, 2), {}), ((3, 6), {"hand": "P"}), ((5, 7), {}), ((1, 8), {"hand": "P"})],
    ids=str,
)
def test_the_drive_gives_what_friction_takes_on_random_linkages(types, drive):
    random = np.random.default_rng(types)
    data = with_random_masses(random_chain(types, random, sweep=40), random)
    data["input"] = {"from": 1, "to": 39, "step": 6, "speed": "7 rad/s"}
    assert_power_balances(data | {"loads": {"gravity": True, "forces": [{"point": "P", "x": 30, "y": -20}]}}, drive)


def test_friction_is_refused_where_statics_cannot_decide_the_force():
    sketch = """
sketch:
  joints: {A: [0, 0], B: [0, 30], C: [100, 0], D: [100, 30], E: [50, -40], F: [50, -10]}
  links: {frame: [A, C, E], first: [A, B], second: [C, D], third: [E, F], rod: [B, D, F]}
  input: first
loads: {torques: {third: 1}}
"""
    with pytest.raises(psalm.SpecError, match="statics cannot decide"):
        forces_of(sketch, "friction: {all: {coefficient: 0.1, diameter: 9}}")


def test_synthesize_warns_of_a_jam_that_no_requirement_rules_out(command, tmp_path):
    """The shortest rod leans by asin(50 / 55), or 65°, and the slide's friction angle is 45°."""
    text = SLIDER_CRANK.replace("length: 150", "length: {min: 55, max: 150}") + (
        "psalm: 1\nunits: mm\nloads: {forces: [{point: C, link: piston, x: -100}]}\nfriction: {piston: 1}\n"
        "synthesis: {minimize: total_length}"
    )
    (path := tmp_path / "ram.yaml").write_text(text)
    assert "friction jams the linkage from 231." in command("synthesize", path).err  # 180° + asin(1.1 sin 45°)
