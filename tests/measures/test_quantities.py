"""Each quantity against a closed form, differences of one, or the equilibrium of the links."""

import numpy as np
import pytest
from pytest import approx

from tests.support.measuring import measured, pins, rates, rocker, slope
from tests.support.specs import CYLINDER, edited

TURN = np.arange(0, 361, 30.0)
SLIDER = """\
psalm: 1
units: in
frame: {A: [0, 0], G: [0, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 2}
      - {arc: B-C, link: rod, length: 7}
      - {arc: C-G, link: ram, guide: frame, angle: 180}
      - G-A
"""
BOOM = CYLINDER + "input: {from: 500, to: 300, step: 50, speed: 20 mm/s, acceleration: 5 mm/s^2}\n"
BIKE = """\
psalm: 1
units: mm
sketch:
  joints: {P: [0, 0], H: [-375, -33], W: [-437, -25], S: [-71, 215], R: [35, 203], K: [82, 249], F: [60, 44]}
  links: {frame: [P, R, F], chainstay: [P, H], seatstay: [H, W, S], rocker: [S, R, K], barrel: [F], rod: [K]}
  slides: [{link: rod, guide: barrel, through: F, input: true}]
input: {from: 206, to: 156, step: 5}
"""


def near(wanted, share=1e-6):
    return approx(wanted, abs=share * np.abs(wanted).max())


def point(degrees):
    return pins(degrees)[2]


def rocker_angle(degrees):
    return np.angle(100 - pins(degrees)[1])


def cross(first, second):
    return (np.conj(first) * second).imag


@pytest.mark.parametrize(
    ("given", "inputs", "speed", "acceleration"),
    [
        ("{step: 30}", TURN, 1, 0),
        ("{step: 30, rpm: -120, acceleration: 30 rad/s^2}", TURN, -4 * np.pi, 30),
        ("{from: 200, to: 20, step: 90, speed: 3 rad/s}", [200, 110, 20], -3, 0),
        ("{at: [300, 10, 45], speed: 2 rad/s}", [300, 10, 45], 2, 0),
    ],
)
def test_points_links_and_their_rates(given, inputs, speed, acceleration):
    at = np.array(inputs, dtype=float)
    (b, c, p), (v, a) = pins(at), rates(point, at, speed, acceleration)
    omega, alpha = rates(rocker_angle, at, speed, acceleration)
    wanted = {
        "input": at, "P.x": p.real, "P.y": p.imag, "P.vx": v.real, "P.vy": v.imag, "P.ax": a.real, "P.ay": a.imag,
        "P.speed": abs(v), "P.acceleration": abs(a), "distance(P, D)": abs(p - 100),
        "rocker.angle": np.degrees(rocker_angle(at)), "rocker.omega": omega, "rocker.alpha": alpha,
        "transmission(1)": abs(np.angle((b - c) / (100 - c), deg=True)),
    }  # fmt: skip
    for formula, found in zip(wanted, measured(rocker(f"input: {given}"), *wanted), strict=True):
        assert found == near(wanted[formula]), formula


@pytest.mark.parametrize(("start", "stop", "first"), [(0, 720, 0), (270, 630, -90), (200, -160, -160), (-400, 0, -40)])
def test_an_angle_starts_within_half_a_turn_and_never_jumps(start, stop, first):
    (angle,) = measured(rocker(f"input: {{from: {start}, to: {stop}, step: 1000}}"), "crank.angle")
    assert angle == approx([first, first + stop - start])


def test_ratios_need_no_speed():
    def height(at):
        return point(at).imag

    def by_rocker(at):
        return slope(height)(at) / np.degrees(slope(rocker_angle)(at))

    wanted = {
        "ratio(P.y, input)": slope(height),
        "ratio(P.y, crank.angle)": slope(height),
        "ratio(P.y, rocker.angle)": by_rocker,
        "ratio(ratio(P.y, rocker.angle), input)": slope(by_rocker),
        "ratio(ratio(ratio(P.y, input), input), input)": slope(slope(slope(height, 0.2), 0.2), 0.2),
        "ratio(distance(P, A)^2 - max(P.y), input)": slope(lambda at: abs(point(at)) ** 2),
    }
    found = measured(rocker("input: {from: 170, to: 70, step: 25, rpm: 0}"), *wanted)
    for formula, values in zip(wanted, found, strict=True):
        assert values == near(wanted[formula](np.arange(170, 69, -25.0))), formula


def test_the_instant_centre_is_where_the_crank_and_the_rocker_point():
    x, y = measured(rocker("input: {step: 30, rpm: 0}"), "coupler.instant_centre_x", "instant_centre_y(coupler)")
    b, c, _ = pins(TURN)
    assert x + 1j * y == approx(b * cross(100, c - 100) / cross(b, c - 100), abs=1e-7)


def test_the_leverage_of_a_bike():
    drawn = np.hypot(22, 205)
    text = edited(BIKE, "from: 206", f"from: {drawn}")
    centre = measured(text, "seatstay.instant_centre_x", "seatstay.instant_centre_y")
    assert [part[0] for part in centre] == approx([1028.6, 90.5], abs=0.05)
    ratio, mean = measured(BIKE, "-ratio(W.y, input)", "mean(m0)")
    assert [ratio[0], ratio[-1], mean] == approx([3.374, 2.470, 2.861], abs=5e-4)


def test_a_slide_in_inches_with_its_load_and_mass():
    def stroke(at):
        return 2 * np.cos(np.radians(at)) + np.sqrt(49 - 4 * np.sin(np.radians(at)) ** 2)

    more = "input: {step: 30, speed: 10 rad/s}\nmasses: {ram: {mass: 3, centre: [0, 0]}}\n"
    more += "loads: {forces: [{point: C, link: ram, x: -50, y: 0}]}"
    (v, a), lean = rates(stroke, TURN, 10), np.sqrt(1 - (2 / 7 * np.sin(np.radians(TURN))) ** 2)
    push = 3 * a * 0.0254 + 50
    wanted = {
        "ram.length": stroke(TURN), "ram.velocity": v, "ram.acceleration": a, "ram.length - 25.4 mm": stroke(TURN) - 1,
        "input_torque": push * v * 0.0254 / 10, "force(B)": abs(push) / lean, "shaking_force": abs(push - 50),
        "size": np.hypot(11, 4), "total_length": 9, "moving_mass": 3,
    }  # fmt: skip
    for formula, found in zip(wanted, measured(SLIDER + more, *wanted), strict=True):
        assert found == near(wanted[formula]), formula


def test_a_retracting_cylinder():
    def tip(length):
        x = (length**2 + 400**2 - 300**2) / 800
        return x + 1j * np.sqrt(length**2 - x**2)

    at = np.arange(500, 299, -50.0)
    v, a = rates(tip, at, -20, 5, unit=1)
    wanted = {
        "C.y": tip(at).imag, "C.vx": v.real, "C.ax": a.real, "rod.length": at, "rod.velocity": at * 0 - 20,
        "rod.acceleration": at * 0 + 5, "input_force": 900 * v.imag / -20, "mean(C.x)": (490_000 / 3 + 70_000) / 800,
        "at(C.x, 0.4 m)": 287.5,
    }  # fmt: skip
    found = measured(BOOM + "loads: {forces: [{point: C, link: boom, x: 0, y: -900}]}", *wanted)
    for formula, values in zip(wanted, found, strict=True):
        assert values == near(wanted[formula]), formula


def test_the_forces_on_a_heavy_coupler():
    more = "input: {step: 30, speed: -20 rad/s, acceleration: 90 rad/s^2}\nloads: {gravity: [0, -9.8]}\n"
    more += "masses: {coupler: {mass: 2, centre: [60, 30], inertia: 3000}}"
    b, c, p = (one / 1000 for one in pins(TURN))
    inertia = -2 * rates(point, TURN, -20, 90)[1] / 1000
    couple = -3e-3 * rates(lambda at: np.angle(pins(at)[1] - pins(at)[0]), TURN, -20, 90)[1]
    load = inertia - 19.6j
    # The rocker has no mass, so it pushes along itself.
    at_c = -(cross(p - b, load) + couple) / cross(c - b, c - 0.1) * (c - 0.1)
    at_b = -load - at_c
    wanted = {
        "force(B)": abs(at_b), "force(D)": abs(at_c), "pin_force": np.maximum(abs(at_b), abs(at_c)),
        "input_torque": cross(b, at_b), "shaking_force": abs(inertia), "shaking_moment": cross(p, inertia) + couple,
    }  # fmt: skip
    for formula, found in zip(wanted, measured(rocker(more), *wanted), strict=True):
        assert found == near(wanted[formula]), formula


@pytest.mark.parametrize("length", [80, 90])
def test_a_section_follows_the_dimensions(length):
    more = f"parameters: {{half: {length / 2}}}\nmasses: {{rocker: {{section: {{diameter: 10}}, density: 8000}}}}"
    mass, total = measured(rocker(more, rocker="2 * half"), "moving_mass", "total_length")
    assert [mass, total] == approx([8000 * np.pi * 25e-6 * length / 1000, 160 + length])


def test_bands_against_linkages_built_with_each_error():
    text = rocker("input: {step: 30}", crank="{value: 40, tol: 0.1}", coupler="{value: 120, tol: 0.3}")

    def moves(of):
        by_crank = slope(lambda length: of(*pins(TURN, crank=length)))(40)
        return abs(np.array([0.1 * by_crank, 0.3 * slope(lambda length: of(*pins(TURN, coupler=length)))(120)]))

    subjects = {
        "P": lambda b, c, p: p,
        "P.y": lambda b, c, p: p.imag,
        "rocker": lambda b, c, p: np.angle(c - 100, deg=True),
        "rocker.angle": lambda b, c, p: np.angle(c - 100, deg=True),
        "distance(P, D)": lambda b, c, p: abs(p - 100),
    }
    found = measured(text, *(f"{kind}({subject})" for subject in subjects for kind in ("band", "rss_band")))
    for of, worst, rss in zip(subjects.values(), found[::2], found[1::2], strict=True):
        assert worst == near(moves(of).sum(axis=0))
        assert rss == near(np.hypot(*moves(of)))


def test_a_clearance_at_the_crank_pivot_moves_its_pin_half_as_far():
    (band,) = measured(rocker("input: {step: 90}\nclearances: {A: 0.2}"), "band(B)")
    assert band == approx(0.1)


def test_the_band_of_a_torque_counts_the_mass_that_a_longer_bar_has():
    more = "input: {step: 30, rpm: 0}\nloads: {gravity: [0, -10]}\n"
    more += "masses: {crank: {section: {diameter: 10}, density: 8000}}"
    (band,) = measured(rocker(more, crank="{value: 40, tol: 1}"), "band(input_torque)")
    assert band == near(8000 * np.pi * 25e-6 * 10 * 0.04 * 0.001 * abs(np.cos(np.radians(TURN))))
