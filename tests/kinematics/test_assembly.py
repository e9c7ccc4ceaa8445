"""Gaps, dead points and change points, against the cosine rule."""

import math

import numpy as np
import pytest

import psalm
from psalm.kinematics import scan
from tests.support.specs import edited, four_bar, text_of


def crank_angle(crank, ground, span):
    return math.degrees(math.acos((crank**2 + ground**2 - span**2) / (2 * crank * ground)))


def findings(analysis):
    return [(one.kind, pytest.approx(one.input, abs=2e-3)) for one in analysis.assembly.singularities]


def test_a_gap_is_exact_and_the_rest_is_still_given():
    analysis = psalm.analyze(psalm.loads(four_bar(60, 70, 50), "leg.yaml"))
    limit = crank_angle(60, 100, 120)
    (gap,) = analysis.assembly.gaps
    assert (gap.loop, gap.start, gap.stop) == pytest.approx((1, limit, 360 - limit), abs=1e-8)
    assert analysis.warnings[0].startswith("leg.yaml:5: loop 1 cannot close from 93.823° to 266.177°")
    assert gap.reason == "B-C and C-D reach 120 mm, but B and D are up to 160 mm apart"
    assert findings(analysis) == [("dead point", limit), ("dead point", 360 - limit)]
    closes = np.abs(analysis.input - 180) > 180 - limit
    assert (analysis.assembled == closes).all()
    assert (np.isfinite(analysis.points["C"].ax) == closes).all()
    assert np.isfinite(analysis.points["B"].x).all()
    assert analysis.assembly.ranges == (pytest.approx((-limit, limit)),)


def test_a_gap_far_narrower_than_the_step_is_found():
    rocker = 60 - 1e-6
    analysis = psalm.analyze(psalm.loads(four_bar(40, 80, rocker, more="input: {from: 0.07, step: 7}")))
    assert analysis.assembled.all()
    (gap,) = analysis.assembly.gaps
    assert gap.start == pytest.approx(crank_angle(40, 100, 80 + rocker), abs=1e-6)
    assert "139.999999 mm, but B and D are up to 140 mm" in gap.reason


def test_a_window_far_narrower_than_the_step_is_found():
    analysis = psalm.analyze(psalm.loads(four_bar(40, 100, 0.001)))
    limits = [crank_angle(40, 100, span) for span in (99.999, 100.001)]
    assert analysis.assembly.ranges[0] == pytest.approx(limits)
    assert "2 separate ranges" in analysis.warnings[-1]


def test_a_parallelogram_is_solved_and_its_change_points_are_named():
    analysis = psalm.analyze(psalm.loads(four_bar(40, 100, 40)))
    assert analysis.assembled.all()
    assert findings(analysis) == [("change point", 0), ("change point", 180)]
    assert analysis.points["C"].x[:181] == pytest.approx(analysis.points["B"].x[:181] + 100, abs=1e-6)
    assert np.flatnonzero(np.isnan(analysis.points["C"].vx)).tolist() == [0, 180, 360]


def test_a_change_point_between_the_steps_is_found():
    text = edited(four_bar(40, 100, 40), "D: [100, 0]", "D: {from: A, length: 100, angle: 33.333}")
    assert findings(psalm.analyze(psalm.loads(text))) == [("change point", 33.333), ("change point", 213.333)]


def test_a_near_change_point_is_warned_of():
    assert findings(psalm.analyze(psalm.loads(four_bar(40, 80, 60.01)))) == [("near change point", 180)]


def test_a_kite_has_no_position_where_its_pins_meet():
    analysis = psalm.analyze(psalm.loads(four_bar(100, 120, 120)))
    assert np.flatnonzero(~analysis.assembled).tolist() == [0, 360]
    assert "B and D meet" in analysis.warnings[0]


def test_a_slotted_lever_flips_where_the_crank_pin_crosses_its_pivot():
    text = edited(text_of("oscillating-cylinder"), "length: 35", "length: 120", "length: 10", "length: 0")
    assert findings(psalm.analyze(psalm.loads(text))) == [("change point", 0)]


def test_slides_that_come_parallel_are_named():
    analysis = psalm.analyze(psalm.loads(edited(text_of("rapson-slide"), "from: 55, to: 125", "from: 90, to: 270")))
    assert findings(analysis) == [("parallel slides", 180)]
    assert analysis.input[~analysis.assembled].tolist() == [180]


@pytest.mark.parametrize(
    ("name", "changes", "loop", "start", "reason"),
    [
        (
            "slider-crank",
            ("length: 140", "length: 20"),
            1,
            30,
            "B-C reaches 20 mm, but B is up to 40 mm from the line",
        ),
        (
            "oscillating-cylinder",
            ("length: 10", "length: 100"),
            1,
            -crank_angle(35, 120, 100),
            "come within 85 mm",
        ),
        ("quick-return", ("length: 150", "length: 30"), 2, None, "F-G reaches 30 mm"),
    ],
)
def test_slides_say_why_they_cannot_close(name, changes, loop, start, reason):
    gap = psalm.analyze(psalm.loads(edited(text_of(name), *changes))).assembly.gaps[0]
    assert gap.loop == loop
    assert reason in gap.reason
    assert start is None or gap.start == pytest.approx(start)


def test_a_later_loop_is_not_blamed_for_an_earlier_one():
    analysis = psalm.analyze(psalm.loads(edited(text_of("draw-ten-bar"), "length: 220", "length: 100")))
    first, *later = analysis.assembly.gaps
    assert first.loop == 1
    assert first.start == pytest.approx(crank_angle(40, 200, 220))
    assert all(gap.loop == 3 and first.stop - 360 - 1e-9 < gap.start < gap.stop < first.start + 1e-9 for gap in later)
    assert (np.isfinite(analysis.points["N"].x) == analysis.assembled).all()


def test_assembling_nowhere_is_no_answer():
    with pytest.raises(psalm.NoAnswerError, match="cannot close at any input angle"):
        psalm.analyze(psalm.loads(four_bar(10, 10, 10)))
    with pytest.raises(psalm.NoAnswerError, match=r"It does assemble from -93\.823° to 93\.823°"):
        psalm.analyze(psalm.loads(four_bar(60, 70, 50, more="input: {from: 150, to: 200}")))


@pytest.mark.parametrize(("scale", "origin"), [(1e-3, 0), (1e6, 0), (1, 1e6), (1e-3, 1e3)])
@pytest.mark.parametrize("lengths", [(40, 100, 40), (60, 70, 50), (40, 120, 80)])
def test_findings_do_not_depend_on_scale_or_origin(lengths, scale, origin):
    plain = psalm.analyze(psalm.loads(four_bar(*lengths)))
    frame = f"A: [{origin}, {-origin}], D: [{origin + 100 * scale}, {-origin}]"
    moved = psalm.analyze(
        psalm.loads(edited(four_bar(*(scale * one for one in lengths)), "A: [0, 0], D: [100, 0]", frame))
    )
    assert (moved.assembled == plain.assembled).all()
    assert [(one.kind, one.input) for one in moved.assembly.singularities] == findings(plain)
    assert (moved.points["C"].x - origin) / scale == pytest.approx(plain.points["C"].x, abs=1e-3, nan_ok=True)


def test_a_peak_is_left_rough_only_if_it_levels_off_below_what_matters():
    """The spike is a hundred-thousandth of a step wide, and no sample sees more of it than 1e-8."""

    def rows(inputs):
        return [np.cos(np.radians(inputs)) - 2, 1.5 / (1 + ((inputs - 100.1037) / 2e-6) ** 2) - 1]

    found = scan.peaks(rows, scan.grid(-90, 270), most=1, matters_above=-0.004)
    assert found.values == pytest.approx([-1, 0.5], abs=1e-5)
