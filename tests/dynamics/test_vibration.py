import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.special import mathieu_a, mathieu_b

import psalm
from psalm.dynamics.beam import Beam, floquet_growth
from tests.support.chains import to_spec
from tests.support.specs import SPECS, data_of, edited, load, text_of

STIFFNESS, PER_LENGTH, LENGTH = 207e9 * 0.02 * 0.004**3 / 12, 7850 * 0.02 * 0.004, 0.36
FIRST = (math.pi / LENGTH) ** 2 * math.sqrt(STIFFNESS / PER_LENGTH)


@pytest.fixture(scope="module")
def found():
    return psalm.vibration(load("slender-coupler"))


@pytest.mark.parametrize(
    ("ends", "deflection", "moment"),
    [((1, 1), 5 / 384, 1 / 8), ((0, 1), 0.006522, 1 / (9 * math.sqrt(3)))],
    ids=["uniform", "triangular"],
)
def test_static_deflection_and_stress_of_a_beam(ends, deflection, moment):
    beam = Beam(length=2, stiffness=50, mass_per_length=3, section_modulus=0.1, damping=0)
    amplitudes = beam.steady_amplitudes(beam.modal_loads(*(np.full(4, end) for end in ends)), speed=1)
    assert np.array(beam.peaks(amplitudes))[:, 0] == pytest.approx(
        [deflection * 3 * 2**4 / 50, moment * 3 * 2**2 / 0.1], rel=5e-4
    )


@pytest.mark.parametrize("q", [0.5, 1, 3])
@pytest.mark.parametrize(
    ("boundary", "order", "unstable_side"),
    [(mathieu_a, 0, -1), (mathieu_b, 1, 1), (mathieu_a, 1, -1), (mathieu_b, 2, 1), (mathieu_a, 2, -1)],
)
def test_the_boundaries_of_mathieus_equation(q, boundary, order, unstable_side):
    a = boundary(order, q) + unstable_side * np.array([1e-3, -1e-3])
    stiffness = a - 2 * q * np.cos(2 * np.pi * np.arange(512) / 512)[:, None]
    assert (floquet_growth(stiffness, np.full(2, np.pi)) > 0).tolist() == [True, False]


def first_mode(rpm):
    """The first mode's load and stiffness over time, from the motion and the pin forces at this speed."""
    spec = to_spec(data_of("slender-coupler") | {"input": {"step": 1, "rpm": rpm}})
    analysis, pins = psalm.analyze(spec), psalm.forces(spec).pins
    axis = np.exp(-1j * np.radians(analysis.links["coupler"].angle))
    start, end = ((analysis.points[name].ax + 1j * analysis.points[name].ay) / 1000 * axis for name in "BC")
    tension = -(pins["B"]["coupler"] * axis).real + PER_LENGTH * LENGTH * (3 * start + end).real / 8
    stiffness = FIRST**2 + tension * (math.pi / LENGTH) ** 2 / PER_LENGTH - analysis.links["coupler"].omega ** 2
    times = analysis.input / (6 * rpm)
    return [
        CubicSpline(times, np.append(one[:-1], one[0]), bc_type="periodic")
        for one in (-2 / math.pi * (start + end).imag, stiffness)
    ]


def test_frequencies_and_critical_speeds(found):
    assert found.frequencies == pytest.approx(FIRST / math.tau * np.array([1, 4, 9]))
    assert [one.rpm for one in found.critical if one.mode == 1][-3:] == pytest.approx(
        FIRST * 30 / math.pi / np.array([3, 2, 1])
    )


def test_the_steady_deflection_agrees_with_integration_in_time(found):
    load_at, _ = first_mode(600)
    times = np.linspace(1.5, 1.6, 400)
    run = solve_ivp(
        lambda t, q: [q[1], load_at(t) - 0.02 * FIRST * q[1] - FIRST**2 * q[0]],
        (0, 1.6),
        [0, 0],
        "DOP853",
        times,
        rtol=1e-7,
        atol=1e-10,
    )
    # The higher modes add under 1%.
    assert found.running["deflection"] == pytest.approx(1000 * np.abs(run.y[0]).max(), rel=0.01)


def test_a_free_vibration_grows_inside_an_unstable_band_and_dies_outside(found):
    def growth(rpm):
        _, stiffness = first_mode(rpm)
        run = solve_ivp(
            lambda t, q: [q[1], -0.02 * FIRST * q[1] - stiffness(t) * q[0]],
            (0, 40 * 60 / rpm),
            [1, 0],
            "DOP853",
            rtol=1e-7,
        )
        return math.hypot(run.y[0, -1], run.y[1, -1] / FIRST)

    low, high = max(found.unstable, key=lambda band: band[1] - band[0])
    assert growth((low + high) / 2) > 10
    assert growth(0.9 * found.unstable[0][0]) < 1


def test_the_command_writes_the_sweep_and_warns_near_a_critical_speed(command, saved):
    run = command(
        "vibration",
        saved(edited(text_of("slender-coupler"), "rpm: 600", f"rpm: {FIRST * 10 / math.pi:.0f}")),
        "-o",
        "sweep.csv",
        "--top",
        2000,
    )
    assert "within 5% of a critical speed" in run.err
    assert "Critical speeds of coupler" in run.out


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [("fast-four-bar", [], "has no section"), ("slender-coupler", ["--link", "rocker"], "has no section")],
)
def test_missing_data_says_what_to_add(command, name, arguments, words):
    run = command("vibration", SPECS / f"{name}.yaml", *arguments)
    assert run.status == 2
    assert words in run.err


PRESS = """\
psalm: 1
units: mm
frame: {A: [0, 0], D: [600, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 30}
      - {arc: B-C, link: rod, length: 400}
      - {arc: C-D, link: piston, guide: frame, angle: 180}
      - D-A
input: {rpm: 60}
masses:
  rod: {section: {width: 4, thickness: 20}, material: steel}
"""


@pytest.fixture
def short_sweep(monkeypatch):
    monkeypatch.setattr("psalm.dynamics.vibrating._SWEEP", 2)


def press(loads, *changes):
    return psalm.vibration(psalm.loads(edited(PRESS + f"loads: {loads}", *changes)), top_rpm=100)


@pytest.mark.usefixtures("short_sweep")
@pytest.mark.parametrize("link", ["rod", "piston"])
@pytest.mark.parametrize("push", [2000, -2000])
def test_a_load_at_a_pin_buckles_the_rod_only_if_it_pushes(link, push):
    # Euler's load is π²EI/L² = 1362 N, and the rod leans by up to 4.3°.
    found = press(f"{{forces: [{{point: C, link: {link}, x: {-push}}}]}}")
    assert found.running["stress"] == pytest.approx(2000 / 80, rel=0.01)
    assert found.running["stable"] == (push < 0)
    assert any("147% of the buckling load, so rod may buckle" in one for one in found.warnings) == (push > 0)


@pytest.mark.usefixtures("short_sweep")
@pytest.mark.parametrize("links", ["rod, rod", "crank, rod", "rod, piston", "crank, piston"])
def test_a_spring_between_its_pins_compresses_the_rod(links):
    found = press(
        f"{{springs: [{{between: [B, C], links: [{links}], stiffness: 10, free_length: 300}}]}}", "{rpm: 60}", "{}"
    )
    assert found.warnings == ["the axial load reaches 73% of the buckling load, so the true deflection is larger"]


@pytest.mark.usefixtures("short_sweep")
def test_a_load_at_the_crank_pin_goes_to_the_crank():
    assert press("{forces: [{point: B, link: rod, x: 2000}]}").running["stress"] < 0.5


def test_a_load_between_the_pins_is_refused_by_name():
    with pytest.raises(psalm.SpecError, match="rod is loaded at P, away from its pins"):
        press("{forces: [{point: P, y: 5}]}\npoints: [{arc: B-P, link: rod, x: 200, y: 0}]")


@pytest.mark.usefixtures("short_sweep")
def test_an_acceleration_is_said_to_be_left_out():
    assert "acceleration is left out" in press("{}", "rpm: 60", "rpm: 60, acceleration: 5 rad/s^2").warnings[0]


@pytest.mark.usefixtures("short_sweep")
def test_by_default_the_link_is_the_first_that_is_a_pinned_beam():
    assert press("{}", "masses:", "masses:\n  crank: {section: {diameter: 9}, material: steel}").link == "rod"


def test_a_link_with_a_third_point_is_refused():
    with pytest.raises(psalm.SpecError, match="rod is not a plain bar"):
        press("{}\npoints: [{arc: B-P, link: rod, x: 500, y: 0}]")


def test_a_link_with_a_third_pin_is_refused():
    arcs = "{arc: B-E, link: rod, x: 200, y: 0}, {arc: E-F, link: tie, length: 300}, {arc: F-D, link: arm, length: 300}"
    with pytest.raises(psalm.SpecError, match="rod is not a plain bar"):
        press("{}", "input:", f"  - {{closure: 1, arcs: [A-B, {arcs}, D-A]}}\ninput:")
