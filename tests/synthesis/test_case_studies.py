"""The shipped case studies meet the figures that were asked of them, by a fine analysis between the targets too."""

import numpy as np
import pytest

import psalm
from tests.support.specs import data_of, load


def place(analysis, point):
    return analysis.points[point].x + 1j * analysis.points[point].y


def on_the_shaft(name, shaft):
    """The analysis at these angles of the shaft, which leads the crank by the goal's offset."""
    offset = data_of(name)["synthesis"]["goals"][0]["input_offset"]["value"]
    return psalm.analyze(load(name), shaft + offset)


SHAFT = np.arange(0, 360.01, 0.25)


def between(start, end):
    return (start <= SHAFT) & (end >= SHAFT)


def swing(name, link):
    analysis = on_the_shaft(name, SHAFT)
    assert np.abs(analysis.transmission - 90).max() <= 50
    return np.unwrap(analysis.links[link].angle, period=360)


@pytest.mark.parametrize(
    ("name", "travel", "pivots", "beside_the_tyre"),
    [
        ("motorcycle-four-bar", (335.103, 357.846), "AD", "BC"),
        ("motorcycle-six-bar", (312.346, 330.025), "ADG", "BCEF"),
    ],
)
def test_the_suspension_holds_the_chain_s_length_over_the_travel(name, travel, pivots, beside_the_tyre):
    analysis = psalm.analyze(load(name), np.linspace(*travel, 2001))
    wheel = place(analysis, "W")
    assert sorted(wheel.imag[[0, -1]]) == pytest.approx([-100, 100], abs=0.1)
    assert np.abs(np.diff(np.sign(np.diff(wheel.imag)))).max() == 0
    assert np.ptp(np.abs(wheel)) < 0.1
    assert np.abs(np.abs(wheel) - 600).max() < 0.1
    assert np.abs(analysis.transmission - 90).max() <= 50
    assert min(abs(place(analysis, pivot)[0]) for pivot in pivots) >= 60
    for joint in pivots + beside_the_tyre:
        assert np.abs(place(analysis, joint) - wheel).min() >= 325
        assert (place(analysis, joint) - wheel).imag.min() >= -230


def test_the_needles_dwell_for_a_third_of_a_turn_only_once_improved():
    before, after = (swing(name, "needle_lever") for name in ("knitting-needle", "knitting-needle-improved"))
    assert np.ptp(before[between(240, 360)]) > 0.05 * np.ptp(before)
    assert np.ptp(after[between(240, 360)]) < 0.01 * np.ptp(after)
    assert np.ptp(after) == pytest.approx(20, abs=0.2)


def test_the_guides_dwell_twice_in_phase_with_the_needles():
    guides, needles = swing("knitting-guide-improved", "guide_lever"), swing("knitting-needle-improved", "needle_lever")
    assert np.ptp(guides) == pytest.approx(14, abs=0.14)
    assert guides.max() - guides[between(100, 140)].min() < 0.14
    assert guides[between(250, 350)].max() - guides.min() < 0.14
    assert SHAFT[needles.argmax()] == pytest.approx(120, abs=2)
    assert needles[between(250, 350)].max() - needles.min() < 0.2


def test_the_six_bar_rests_for_a_quarter_of_a_turn():
    output = swing("six-bar-dwell", "output")
    assert np.ptp(output) == pytest.approx(30, abs=0.1)
    assert np.ptp(output[between(0, 90)]) < 0.1


def test_the_foot_moves_level_and_steadily_then_lifts():
    foot, stance = place(on_the_shaft("walking-leg", SHAFT), "P"), between(0, 180)
    assert np.abs(foot[stance] - (SHAFT[stance] * 120 / 180 - 60)).max() < 2
    assert foot.imag.min() >= -1
    assert foot.imag.max() > 30


def test_the_ram_stays_at_the_bottom():
    height = place(on_the_shaft("toggle-press", SHAFT), "F").imag
    assert np.ptp(height) == pytest.approx(60, abs=0.2)
    assert np.ptp(height[between(0, 60)]) < 0.1
