"""Moving a joint. The library reads the edited text, and must put every joint where the gesture meant it to be."""

import cmath

import numpy as np
import pytest

import psalm
from tests.support.specs import ROOT, edited, text_of

FOUR_BAR = """\
psalm: 1
units: mm
parameters: {arm: 40}
frame: {A: [0, 0], D: [4 in, 0]}   # the pivots
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: arm}
      - {arc: B-C, link: coupler, length: {value: 120, tol: 0.05}}
      - {arc: C-D, link: rocker, length: {value: 80, min: 60, max: 95}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 50, angle: 0.5 rad}
"""
GEARED = psalm.convert(psalm.loads(text_of("geared-five-bar"))).text
TRIAD = (ROOT / "tests/cases/drawn/steering-triad.yaml").read_text("utf-8")
ARM = """\
psalm: 1
units: mm
sketch:
  joints: {O: [0, 0], E: [300, 0], W: [500, 100]}
  links: {frame: [O], upper: [O, E], fore: [E, W]}
  input: upper
actuators:
  elbow: {link: fore, against: upper}
input: {from: 0, to: 60}
motions:
  bend: {input: 30, elbow: {from: 0, to: 90}}
"""


def solved(text, at, motion=None):
    found = psalm.analyze(psalm.loads(text).during(motion), inputs=[at])
    return {name: complex(point.x[0], point.y[0]) for name, point in found.points.items()}


def as_loops(text):
    return psalm.convert(psalm.loads(text)).text


@pytest.mark.parametrize(
    ("text", "at", "joints", "others"),
    [
        (text_of("jansen-leg"), 40, "ABEP", "ABCDEFGP"),
        (text_of("slider-crank"), 50, "ABC", "ABC"),
        (text_of("oscillating-cylinder"), 50, "BD", "ABD"),
        (text_of("quick-return"), 50, "BD", "ABD"),
        (text_of("draw-ten-bar"), 70, "GHK", "ABCDGHIJK"),
        (text_of("excavator-bucket"), 1600, "AC", "ACDFGT"),
        (GEARED, 100, "BC", "ABCDP"),
        (as_loops(TRIAD), None, "EF", "BCEF"),
        (as_loops(ARM), 20, "EW", "OEW"),
        (text_of("sketch"), 200, "BPF", "ABCDPF"),
        (text_of("scissor-lift"), 400, "KU", "AFMTUKQ"),
        (text_of("geared-five-bar"), 100, "C", "ABCDP"),
        (ARM, 20, "E", "OEW"),
    ],
    ids=lambda value: "" if len(str(value)) > 10 else None,
)
def test_the_joint_goes_where_it_is_put_and_the_others_stay(desk, text, at, joints, others):
    at = psalm.check(psalm.loads(text)).drawn_at + 5 if at is None else at
    before = solved(text, at)
    size = max(abs(point - before[others[0]]) for point in before.values())
    for joint in joints:
        to = before[joint] + size * (0.021 - 0.013j)
        moved = desk(text).turn_to(at).move(joint, to)
        after, wanted = solved(moved.text, moved.view["at"]), before | {joint: to}
        assert [after[name] for name in others] == pytest.approx([wanted[name] for name in others], abs=5e-4 * size)
        assert moved.points[joint] == pytest.approx(after[joint], abs=1e-5 * size)
        assert [line for line in text.splitlines() if line.startswith("#")] == [
            line for line in moved.text.splitlines() if line.startswith("#")
        ]


def test_a_joint_follows_the_pointer_in_a_named_motion(desk):
    moved = desk(as_loops(ARM))
    moved.at = 45
    before = solved(moved.text, 45, "bend")
    moved.move("W", before["W"] + 20, motion="bend")
    assert solved(moved.text, moved.at, "bend") == pytest.approx(before | {"W": before["W"] + 20}, abs=0.05)


def test_units_tolerances_bounds_and_parameters_stay_as_they_are_written(desk):
    c = solved(FOUR_BAR, 90)["C"]
    text = desk(FOUR_BAR).turn_to(90).move("D", 127 + 0j).text
    assert text == edited(FOUR_BAR, "4 in", "5 in", "value: 80", f"value: {abs(c - 127):.2f}")
    text = desk(FOUR_BAR).turn_to(90).move("B", 45j).text
    assert "{arm: 45}" in text and "length: arm}" in text and "tol: 0.05}" in text and " rad}" in text
    assert solved(text, 90)["P"] == pytest.approx(solved(FOUR_BAR, 90)["P"], abs=0.02)


def test_a_joint_stops_at_a_bound(desk):
    moved = desk(FOUR_BAR).turn_to(90).move("C", 101.6 + 130j)
    assert "C-D length is held within its bounds, 60 to 95" in moved.notes[0]
    assert solved(moved.text, 90)["C"] == pytest.approx(101.6 + 95j, abs=0.02)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (("length: arm", "length: 2 * arm - 40"), "the formula '2 * arm - 40'"),
        (("length: 50", "length: arm"), "the shared parameter 'arm'"),
    ],
)
def test_a_formula_or_a_shared_parameter_is_kept_and_named(desk, change, why):
    moved = desk(edited(FOUR_BAR, *change)).turn_to(90).move("B", cmath.rect(55, 1.4))
    assert f"A-B length is kept, since it is {why}" in moved.notes[0]
    assert change[1] in moved.text and "{arm: 40}" in moved.text
    assert solved(moved.text, moved.at)["B"] == pytest.approx(cmath.rect(40, 1.4), abs=1e-3)


def test_a_joint_that_formulas_hold_fast_is_refused(desk):
    held = desk(edited(FOUR_BAR, "A: [0, 0]", "A: [arm - 40, arm - 40]")).turn_to(90)
    assert "A cannot move: A x is kept" in str(held.refusal("move", joint="A", to=[5, 5]))


def test_a_pin_dragged_across_its_dyad_stays_under_the_pointer(desk):
    moved = desk(FOUR_BAR).turn_to(90).move("C", 70 - 70j)
    assert "closure: -1" in moved.text
    assert solved(moved.text, 90)["C"] == pytest.approx(70 - 70j, abs=0.02)


def lengths(text, *pairs):
    points = solved(text, psalm.check(psalm.loads(text)).drawn_at or 90)
    return [abs(points[first] - points[second]) for first, second in pairs]


def test_typed_lengths_in_a_sketch_all_hold(desk):
    typed, sides = desk(text_of("sketch")), ("AB", "BC", "CD", "BP", "CF")
    kept = lengths(typed.text, *sides)[3:]
    for link, ends, text in (("crank", "AB", "35"), ("coupler", "BC", "5 in"), ("rocker", "CD", "75")):
        typed.do("length", link=link, ends=list(ends), text=text)
    assert lengths(typed.text, *sides) == pytest.approx([35, 127, 75, *kept], abs=1e-4)
    assert "would not close" in str(typed.refusal("length", link="rocker", ends=["C", "D"], text="900"))


@pytest.mark.parametrize("text", [FOUR_BAR, text_of("sketch")], ids=["loops", "sketch"])
def test_a_pivot_can_move_while_the_links_keep_their_lengths(desk, text):
    moved = desk(text).turn_to(60).move("D", 110 + 5j, keep_lengths=True)
    assert moved.points["D"] == pytest.approx(110 + 5j)
    assert lengths(moved.text, "AB", "BC", "CD") == pytest.approx(lengths(text, "AB", "BC", "CD"), abs=1e-4)


def test_a_spare_link_that_a_drag_would_jam_is_told(desk):
    text = (ROOT / "tests/cases/drawn/coupled-cranks.yaml").read_text("utf-8")
    sketch = desk(text)
    assert "locks the linkage" in sketch.move("F", sketch.points["F"] + 9).lacks and "design" not in sketch.view
    loops = desk(as_loops(text)).turn_to(60)
    assert "locks the linkage" in str(loops.refusal("move", joint="F", to=[loops.points["F"].real + 9, 0]))


def test_open_dimensions_are_drawn_as_a_sample_until_a_drag_gives_them_values(desk):
    sample = desk(edited(FOUR_BAR, "value: 80, ", "", "closure: 1", "closure: any")).turn_to(90)
    assert sample.view["isSample"]
    sample.move("P", 30 + 90j)
    assert not sample.view["isSample"] and "open dimensions now have" in sample.notes[-1]
    assert solved(sample.text, 90)["P"] == pytest.approx(30 + 90j, abs=0.02)


def test_a_position_outside_the_inputs_range_is_reached_by_real_steps(desk):
    drawn = desk(text_of("sketch") + "input: {from: 90, to: 180}\n")
    assembly, angle = drawn.view["assembly"], cmath.phase(30 + 26j) * 180 / cmath.pi
    assert drawn.points["B"] == pytest.approx(30 + 26j) and "More is shown" in drawn.view["warnings"][0]
    assert assembly["input"] == pytest.approx(np.linspace(angle, 180, len(assembly["input"])), abs=1e-3)
    assert drawn.session.show(drawn.text, new=True)["view"]["assembly"]["input"][0] == 90


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (edited(text_of("sketch"), "B: [30,", "B: [{value: 30, min: 0, max: 50},"), "B has bounds"),
        (
            text_of("sketch") + "bodies: {rocker: {outline: {box: [[90, 0], [150, 70]]}, as_drawn: true}}\n",
            "outline of rocker",
        ),
    ],
    ids=["bounds", "outline"],
)
def test_a_sketch_is_not_turned_away_from_what_is_tied_to_its_position(desk, text, why):
    turned = desk(text).turn_to(150)
    assert turned.refusal("ground", spot={"x": 0, "y": 90}).way_on == {"do": "home"}
    turned.move("C", turned.points["C"] + 3)
    assert why in turned.notes[0] and "F: [260, 40]" in turned.text and "C: [143, 67]" not in turned.text


DOOR = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [0, 40], C: [100, 80], D: [100, 0]}
  links: {frame: [A, D], crank: [A, B], coupler: [B, C], door: [C, D]}
  input: crank
bodies:
  door: {outline: {box: [[95, 0], [105, 200]]}, links: []}
"""


def test_a_body_that_is_given_as_drawn_is_never_left_behind_by_its_link(desk):
    turned = desk(DOOR).turn_to(180)
    assert turned.refusal("ground", spot={"x": 0, "y": 90}).way_on == {"do": "home"}
    assert "C: [100, 80], D: [100, 0]" in turned.move("B", -45 + 0j).text and "outline of door" in turned.notes[0]
    assert desk(DOOR).refusal("length", link="coupler", ends=["B", "C"], text="90").way_on == {"do": "as_loops"}
    placed = desk(edited(DOOR, "links: []", "links: [], point: D, angle: 0")).turn_to(180).move("B", -45 + 0j)
    assert "B: [-45, 0]" in placed.text


def test_a_sketchs_pivot_says_that_it_moves_in_the_drawn_position(desk):
    moved = desk(DOOR).turn_to(180).move("D", 105 + 0j)
    assert moved.text == edited(DOOR, "D: [100", "D: [105") and "where the sketch draws them" in moved.notes[0]
    assert not desk(DOOR).move("D", 105 + 0j).notes
