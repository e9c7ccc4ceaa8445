"""Analysis against published and closed-form answers."""

import math

import numpy as np
import pytest

import psalm
from tests.support.specs import case, edited, four_bar, load, text_of

EXPECTED = case("expected.yml")


@pytest.mark.parametrize("name", EXPECTED)
def test_positions_match_the_independent_solver(name):
    analysis = psalm.analyze(load(name))
    assert analysis.assembled.all()
    assert analysis.warnings == []
    for angle, joints in EXPECTED[name].items():
        index = analysis.input.tolist().index(angle)
        for joint, position in joints.items():
            assert [analysis.points[joint].x[index], analysis.points[joint].y[index]] == pytest.approx(
                position, abs=1e-8
            )


@pytest.mark.parametrize(("closure", "coupler", "rocker"), [(1, 20.298, 57.325), (-1, -60.978, -98.005)])
def test_nortons_four_bar(closure, coupler, rocker):
    links = psalm.analyze(psalm.loads(four_bar(closure=closure)), [40]).links
    assert links["coupler"].angle[0] == pytest.approx(coupler, abs=1e-3)
    assert links["rocker"].angle[0] % 360 - 180 == pytest.approx(rocker, abs=1e-3)  # he measures from D to C


def test_slider_crank_rates_and_advantage_match_the_closed_form():
    analysis = psalm.analyze(load("slider-crank"))
    crank, rod, speed, angle = 40, 140, 3000 * math.tau / 60, np.radians(analysis.input)
    root = np.sqrt(rod**2 - (crank * np.sin(angle)) ** 2)
    slope = -crank * np.sin(angle) - crank**2 * np.sin(2 * angle) / (2 * root)
    bend = (
        -crank * np.cos(angle) - crank**2 * np.cos(2 * angle) / root - crank**4 * np.sin(2 * angle) ** 2 / (4 * root**3)
    )
    piston = analysis.slides["C-D"]
    assert piston.length == pytest.approx(crank * np.cos(angle) + root)
    assert piston.velocity == pytest.approx(speed * slope, abs=1e-8)
    assert piston.acceleration == pytest.approx(speed**2 * bend)
    assert 1 / piston.mechanical_advantage == pytest.approx(np.abs(slope), abs=1e-9)
    assert analysis.links["crank"].omega == pytest.approx(speed)
    assert analysis.travels[0].slides["C-D"].span == pytest.approx(80)
    assert analysis.travels[0].transmission[0].worst == pytest.approx(math.degrees(math.acos(crank / rod)))


def test_extremes_do_not_depend_on_the_step():
    travel = psalm.analyze(psalm.loads(edited(text_of("quick-return"), "step: 5", "step: 97"))).travels[0]
    half_swing = math.degrees(math.asin(100 / 250))
    assert travel.links["lever"].span == pytest.approx(2 * half_swing)
    assert travel.slides["E-F"].span == pytest.approx(2 * 480 * 100 / 250)
    assert travel.slides["E-F"].time_ratio == pytest.approx((90 + half_swing) / (90 - half_swing), rel=1e-5)
    assert travel.links["rod"].time_ratio is None  # it swings twice in a turn


def test_four_bar_transmission_follows_the_cosine_rule():
    angles = psalm.analyze(psalm.loads(four_bar(more="input: {from: 7, step: 50}"))).travels[0].transmission[0]
    at_spans = [math.degrees(math.acos((120**2 + 80**2 - span**2) / (2 * 120 * 80))) for span in (60, 140)]
    assert [angles.least, angles.greatest] == pytest.approx(at_spans)


@pytest.mark.parametrize(
    ("name", "transmission"),
    [
        ("oscillating-cylinder", math.degrees(math.acos(-10 / math.hypot(120, 35)))),
        ("scotch-yoke", 90),
        ("rapson-slide", 90),
    ],
)
def test_transmission_of_the_other_dyads(name, transmission):
    assert psalm.analyze(load(name), [90]).transmission[0, 0] == pytest.approx(transmission)


@pytest.mark.parametrize(
    ("lengths", "kind"),
    [
        ((40, 120, 80, 100), "crank-rocker"),
        ((100, 120, 80, 40), "double-crank"),
        ((80, 120, 40, 100), "rocker-crank"),
        ((120, 40, 80, 100), "double-rocker"),
        ((75, 120, 80, 100), "triple-rocker"),
        ((0.1, 0.3, 0.4, 0.2), "change-point"),
        ((10, 10, 10, 100), "cannot assemble"),
    ],
)
def test_four_bar_class(lengths, kind):
    assert psalm.check(psalm.loads(four_bar(*lengths))).four_bar_type == kind


def test_a_clockwise_range_has_negative_rates():
    crank = psalm.analyze(psalm.loads(four_bar(more="input: {from: 90, to: 0, rpm: 60}"))).links["crank"]
    assert crank.omega == pytest.approx(-math.tau)


@pytest.mark.parametrize("changes", [("length: 40", "length: {min: 1, max: 50}"), ("closure: 1", "closure: any")])
def test_an_undecided_design_cannot_be_analyzed(changes):
    with pytest.raises(psalm.SpecError, match="psalm synthesize"):
        psalm.analyze(psalm.loads(edited(four_bar(), *changes)))
