"""What to buy, against closed forms and against integrating the motion in time."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import psalm
from tests.support.loaded import LEVER, SLIDER_CRANK, forces_of, piston
from tests.support.specs import load

PUMP = """
input: {step: %s, rpm: 300}
masses: {piston: {mass: 4, centre: [0, 0]}, crank: {mass: 1, centre: [0, 0], inertia: 0.01 kg·m²}}
loads: {forces: [{point: C, link: piston, x: -2 kN, when: [rising(C.x), C.x >= 130]}]}
sizing: {fluctuation: 8%%}
"""


@pytest.mark.parametrize("way", [1, -1])
def test_with_its_flywheel_the_crank_keeps_to_the_fluctuation_in_time(way):
    found, _ = forces_of(SLIDER_CRANK, PUMP % (30 * way))
    flywheel, torque, mean = found.to_buy.flywheel, 2000 * 0.070 / (2 * np.pi), 10 * np.pi

    def rates(_, state):
        """The slider-crank is the same in a mirror, so one direction serves for both."""
        angle, speed = state
        x, slope = np.array(piston(angle)) / 1000
        bend = (piston(angle + 1e-6)[1] - piston(angle - 1e-6)[1]) / 2e-3
        pushed = -2000 * slope * (slope > 0 and x >= 0.130)
        return speed, (torque + pushed - 4 * slope * bend * speed**2) / (flywheel + 0.01 + 4 * slope**2)

    def speeds(start):
        return solve_ivp(rates, (0, 0.21), [0, start], max_step=2e-4, rtol=1e-8).y[1]

    first = speeds(mean)
    ran = speeds(2 * mean - (first.max() + first.min()) / 2)
    assert (ran.max() + ran.min()) / 2 == pytest.approx(mean, rel=2e-3)
    assert np.ptp(ran) / mean == pytest.approx(0.08, rel=4e-3)


def test_the_motor_of_a_working_stroke():
    duty = forces_of(SLIDER_CRANK, PUMP.replace("mass: 4", "mass: 0") % 30)[0].to_buy.drives["input"]
    start = brentq(lambda angle: piston(angle)[0] - 130, np.pi, 2 * np.pi)
    peak = 2 * piston(np.linspace(start, 2 * np.pi, 10**5))[1].max()
    rms = np.sqrt(quad(lambda angle: (2 * piston(angle)[1]) ** 2, start, 2 * np.pi)[0] / (2 * np.pi))
    assert (duty.peak, duty.rms) == pytest.approx((peak, rms), rel=1e-5)
    assert (duty.peak_power, duty.mean_power) == pytest.approx((peak * 10 * np.pi, 140 * 5), rel=1e-5)


@pytest.mark.parametrize(
    ("sizing", "diameter", "limit"),
    [
        ("bearing_pressure: 10 MPa, bearing_length: 25, shear_stress: 500", 4000 / 250, "bearing"),
        ("bearing_pressure: 200, bearing_length: 25, shear_stress: 50, shear_planes: 2", np.sqrt(160 / np.pi), "shear"),
    ],
)
def test_a_pin_s_least_diameter(sizing, diameter, limit):
    more = f"loads: {{forces: [{{point: K, y: 4 kN}}]}}\nsizing: {{{sizing}}}\nmeasures: {{d: max(pin_diameter(H))}}"
    found, _ = forces_of(LEVER, more)
    assert (found.to_buy.pins["H"].diameter, found.to_buy.pins["H"].limit) == (pytest.approx(diameter), limit)
    assert psalm.analyze(found.design.spec).measures["d"] == pytest.approx(diameter)


def test_a_cylinder_is_sized_for_every_motion():
    spec = psalm.loads(load("loader").text + "\nsizing: {cylinder_pressure: 200 bar}\n")
    lift, tilt = psalm.forces(spec).to_buy.drives.values()
    assert (lift.travel, tilt.shortest, tilt.longest) == pytest.approx((750, 736, 1170))
    held = psalm.forces(spec.during("dump")).actuators["input"].max()
    assert held > 1.2 * 163.5e3
    assert (lift.peak, lift.bore) == pytest.approx((held, np.sqrt(4 * held / (np.pi * 20))), rel=1e-3)
