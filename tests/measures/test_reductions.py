"""B runs on a circle of 40, so every figure over any window has a closed form."""

import numpy as np
import pytest
from pytest import approx

import psalm
from tests.support.measuring import measured, rocker, with_measures

COSINE = np.cos(np.radians(10))
CASES = {
    "{step: 170}": {
        "max(B.y)": 40, "min(B.x + B.y)": -40 * 2**0.5, "rms(B.y)": 40 / 2**0.5, "mean(abs(B.y))": 80 / np.pi,
        "mean(B.y, 0, 180)": 80 / np.pi, "mean(B.y, 180, 0)": 80 / np.pi, "mean(B.y, 30, 30)": 20,
        "range(B.x, 350, 370)": 40 - 40 * COSINE, "range(B.x, 10, 350)": 40 + 40 * COSINE,
        "range(crank.angle, -200, 500)": 700, "max(abs(B.y - mean(B.y, 0, 180)))": 40 + 80 / np.pi,
        "min(max(B.x, B.y))": -40 / 2**0.5, "min(max(B.x, 10))": 10, "at(B.y, 1 rad)": 40 * np.sin(1),
    },
    "{from: 420, to: 300, step: 120}": {"at(input, 10)": 370, "min(B.x, -10, 5)": 40 * COSINE, "max(crank.angle)": 60},
    "{from: 0, to: 400, step: 400}": {"at(crank.angle, 10)": 10, "range(crank.angle, 0, 800)": 800},
    "{from: s, to: s + 360, step: 90}": {"at(crank.angle, s + 360) - at(crank.angle, s)": 360},
    "[120, 60]": {"max(B.y)": 40, "mean(input)": 90},
}  # fmt: skip


@pytest.mark.parametrize("given", CASES)
def test_figures_hold_between_the_steps(given):
    wanted = CASES[given]
    found = measured(rocker(f"parameters: {{s: 20}}\ninput: {given}"), *wanted)
    assert dict(zip(wanted, found, strict=True)) == approx(wanted)


def test_a_gap_spoils_only_the_windows_that_it_is_in():
    # This assembles from 57° to 303°.
    text = rocker("input: {step: 90}", crank=70, coupler=145, rocker=60)
    whole, part, wrapped, along = measured(text, "max(B.y)", "max(B.y, 80, 200)", "range(crank.angle, 430, 650)", "B.y")
    assert np.isnan(whole)
    assert [part, wrapped] == approx([70, 220])
    assert along == approx([np.nan, 70, 0, -70, np.nan], nan_ok=True)


def test_a_pole_has_no_peak_and_no_mean():
    spec = psalm.loads(with_measures(rocker(), "max(1 / (input - 100.01))", "mean(coupler.instant_centre_x)"))
    analysis = psalm.analyze(spec)
    assert list(analysis.measures.values()) == approx([np.inf, np.nan], nan_ok=True)
    assert sum("no bound" in warning for warning in analysis.warnings) == 2


def test_a_sharp_peak_is_no_pole():
    peak, mean = measured(rocker(), "max(1 / (1 + (2 * input - 200)^2))", "mean(1 / (1 + (2 * input - 200)^2))")
    assert [peak, mean] == approx([1, (np.arctan(520) + np.arctan(200)) / 720], rel=1e-4)


def test_an_angle_stays_continuous_outside_the_specs_range():
    spec = psalm.loads(with_measures(rocker("input: {from: 0, to: 30}"), "crank.angle"))
    assert psalm.analyze(spec, [-300, 10, 300, 800]).measures["m0"] == approx([-300, 10, 300, 800])
