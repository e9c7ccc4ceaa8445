"""A slide as the input, and the other forms of input motion."""

import math

import numpy as np
import pytest

import psalm
from tests.support.problems import recomputed_terms, solve
from tests.support.specs import CYLINDER, SPECS, data_of, edited, four_bar, load

BOOM = CYLINDER + "input: {from: 200, to: 0.6 m, step: 50, speed: 5 cm/s}\n"
ROD_AT_THE_FRAME = edited(
    BOOM,
    *("{arc: A-B, link: barrel, length: 0}", "{arc: A-B, link: rod, guide: barrel, angle: 90, input: true}"),
    *("{arc: B-C, link: rod, guide: barrel, angle: 0, input: true}", "{arc: B-C, link: barrel, length: 40}"),
)
TRAMMEL = """\
psalm: 1
frame: {A: [0, 0], D: [0, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: pusher, guide: frame, angle: 0, input: true}
      - {arc: B-C, link: ladder, length: 5}
      - {arc: C-D, link: riser, guide: frame, angle: -90}
      - D-A
input: [0, 3, 4]
"""


@pytest.mark.parametrize(("text", "offset"), [(BOOM, 0), (ROD_AT_THE_FRAME, 40)])
def test_a_cylinder_follows_the_cosine_rule(text, offset):
    analysis = psalm.analyze(psalm.loads(text))
    assert analysis.input.tolist() == list(range(200, 601, 50))
    at_hinge = np.arccos((400**2 + 300**2 - analysis.input**2 - offset**2) / (2 * 400 * 300))
    slope = analysis.input / (400 * 300 * np.sin(at_hinge))
    boom, (slide,) = analysis.links["boom"], analysis.slides.values()
    assert boom.angle == pytest.approx(-np.degrees(at_hinge))
    assert boom.omega == pytest.approx(-50 * slope)
    assert boom.mechanical_advantage == pytest.approx(1 / slope)
    assert (slide.length, slide.velocity) == (pytest.approx(analysis.input), pytest.approx(50))
    assert psalm.trace(psalm.loads(text), "C", analysis.input)[0, :, 1] == pytest.approx(300 * np.sin(at_hinge))


def test_a_cylinder_that_overreaches_is_reported_in_lengths():
    analysis = psalm.analyze(psalm.loads(edited(BOOM, "0.6 m", "900")))
    assert "loop 1 cannot close from 700 mm to 900 mm: A-C and C-D fold to 600 mm" in analysis.warnings[0]
    assert analysis.travels[0].links["boom"].least == pytest.approx(-180, abs=1e-3)


def test_a_slide_on_the_frame_at_listed_positions():
    analysis = psalm.analyze(psalm.loads(TRAMMEL))
    assert analysis.points["C"].y == pytest.approx([5, 4, 3])
    assert analysis.points["C"].vy == pytest.approx([0, -3 / 4, -4 / 3])


@pytest.mark.parametrize("speed", ["240 rpm", "1440 deg/s", "1440°/s", "4 rev/s", f"{8 * math.pi} rad/s"])
@pytest.mark.parametrize("acceleration", ["-40 rad/s^2", "-40 rad/s²", f"{-40 * 30 / math.pi} rpm/s"])
def test_speed_and_acceleration_with_units(speed, acceleration):
    analysis = psalm.analyze(
        psalm.loads(four_bar(more=f"input: {{at: [90, 0], speed: {speed}, acceleration: {acceleration}}}"))
    )
    assert analysis.links["crank"].alpha == pytest.approx([-40, -40])
    assert analysis.points["B"].ax == pytest.approx([40 * 40, -40 * (8 * math.pi) ** 2])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (four_bar(more="input: {speed: 240}"), "needs a unit"),
        (four_bar(more="input: {speed: 5 mm/s}"), "needs a unit that suits"),
        (four_bar(more="input: {acceleration: 5 rpm}"), "needs a unit"),
        (four_bar(more="input: {speed: 5 rpm, rpm: 5}"), "given twice"),
        (four_bar(more="input: {at: [1], step: 5}"), "cannot stand beside"),
        (edited(BOOM, "speed: 5 cm/s", "rpm: 5"), "no rpm"),
        (edited(BOOM, "from: 200", "from: 200°"), "not a unit"),
        (edited(BOOM, "from: 200, ", ""), "needs a range"),
        (BOOM + "motor: boom\n", "more than one input"),
        (edited(BOOM, "length: 300", "length: 300, input: true"), "does not slide"),
    ],
    ids=lambda value: "spec" if "\n" in value else value,
)
def test_a_doubtful_input_is_refused(text, words):
    with pytest.raises(psalm.SpecError, match=words):
        psalm.loads(text)


@pytest.mark.usefixtures("brief_search")
def test_mounts_are_placed_for_a_swing_and_a_stroke():
    result = psalm.synthesize(load("cylinder-mounts"))
    x, y, arm = result.dimensions.values()
    reaches = np.abs(arm * np.exp(1j * np.radians([0, 80])) - complex(x, y))
    assert reaches == pytest.approx([300, 500])
    assert np.abs(psalm.analyze(result.spec, np.linspace(300, 500, 999)).transmission - 90).max() <= 50


@pytest.mark.usefixtures("brief_search")
def test_free_timing_stays_within_the_stroke():
    data = data_of("excavator-bucket")
    tip = psalm.analyze(load("excavator-bucket"), [2000, 1700, 1400, 1280]).points["T"]
    data["synthesis"] = {
        "goals": [
            {"point": "T", "targets": [{"x": x, "y": y} for x, y in zip(tip.x.tolist(), tip.y.tolist(), strict=True)]}
        ]
    }
    result = solve(data)
    assert result.goals[0].inputs == pytest.approx([2000, 1700, 1400, 1300])
    assert result.objective == pytest.approx(sum(recomputed_terms(result.spec.text, [result.goals[0].inputs])))


@pytest.mark.parametrize(
    "arguments", [["analyze", "-o", "a.csv"], ["report"], ["export", "--parts"], ["plot", "--arcs"]]
)
def test_the_commands_take_a_cylinder(command, arguments):
    run = command(arguments[0], SPECS / "excavator-bucket.yaml", *arguments[1:])
    assert run.status == 0
    assert arguments[0] != "analyze" or "Input: rod from 1300 mm to 2050 mm at 250 mm/s" in run.out
