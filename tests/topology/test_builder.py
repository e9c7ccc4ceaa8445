import pytest
import yaml

import psalm
from tests.support.specs import data_of, edited, four_bar, line_of, load, text_of

FIVE_BAR = edited(four_bar(), "{arc: C-D,", "{arc: C-E, link: extra, length: 50}\n      - {arc: E-D,")

TRIAD = """\
psalm: 1
frame: {A: [0, 0], E: [100, 0], G: [50, 120]}
loops:
  - closure: 1  # one too many
    arcs:
      - {arc: A-B, link: crank, length: 20}
      - {arc: B-C, link: rod, length: 60}
      - {arc: C-D, link: plate, length: 40}
      - {arc: D-E, link: lower, length: 50}
      - E-A
  - closure: 1
    arcs:
      - A-B
      - B-C
      - {arc: C-F, link: plate, length: 40, angle: 60}
      - {arc: F-G, link: upper, length: 50}
      - G-A
"""

TWO_SLOTS = """\
psalm: 1
frame: {A: [0, 0], D: [100, 0]}
loops:
  - arcs:
      - {arc: A-B, link: crank, length: 20}
      - {arc: B-C, link: first, guide: crank, angle: 90}
      - {arc: C-E, link: second, guide: first, angle: 60}
      - {arc: E-D, link: third, guide: second, angle: 45}
      - D-A
"""

BRACED = four_bar(more="  - arcs: [A-B, {arc: B-D, link: brace, length: 90}, D-A]\n")


def with_loop(*arcs):
    return four_bar(more="  - closure: 1\n    arcs:\n" + "".join(f"      - {arc}\n" for arc in arcs))


@pytest.mark.parametrize(
    ("name", "links", "joints", "types"),
    [
        ("four-bar", 4, 4, (1,)),
        ("oscillating-cylinder", 4, 4, (2,)),
        ("quick-return", 6, 7, (3, 5)),
        ("slider-crank", 4, 4, (4,)),
        ("scotch-yoke", 4, 4, (6,)),
        ("rapson-slide", 4, 4, (8,)),
        ("jansen-leg", 8, 10, (1, 1, 1)),
        ("draw-ten-bar", 10, 13, (1, 7, 1, 6)),
    ],
)
def test_structure(name, links, joints, types):
    check = psalm.check(load(name))
    assert (check.links, check.joints, check.loops, check.dof, check.dyad_types) == (
        links,
        joints,
        links // 2 - 1,
        1,
        types,
    )


@pytest.mark.parametrize(
    ("text", "marker", "words"),
    [
        (edited(four_bar(), "arc: C-D", "arc: E-D"), "E-D", "does not join up"),
        (edited(four_bar(), "      - D-A\n", ""), "C-D", "not back at A"),
        (edited(four_bar(), "A: [0, 0], D: [100, 0]", "D: [100, 0], A: [0, 0]"), "A-B", "input pivot"),
        (with_loop("A-B", "B-C", "C-D", "D-A"), "closure", "dependent loop"),
        (with_loop("A-B", "{arc: B-D, link: brace, length: 90}", "D-A"), "closure", "locks the linkage"),
        (BRACED, "- arcs", "brace locks the linkage"),
        (
            with_loop("A-C", "{arc: C-E, link: p, length: 90}", "{arc: E-D, link: q, length: 90}", "D-A"),
            "A-C",
            "not on one link",
        ),
        (
            edited(text_of("jansen-leg"), "- A-B\n", "- {arc: A-B, link: crank, length: 15}\n"),
            "link: crank",
            "dimensioned twice",
        ),
        (
            edited(four_bar(), "- D-A", "- {arc: D-A, link: frame, length: 100, angle: 180}"),
            "D-A",
            "dimensioned twice",
        ),
        (
            edited(text_of("draw-ten-bar"), "- E-F\n", "- {arc: E-F, link: carriage, guide: frame, angle: 0}\n"),
            "arc: E-F",
            "dimensioned twice",
        ),
        (
            four_bar(more="points: [{arc: B-D, link: coupler, length: 5, angle: 0}]"),
            "points",
            "dimensioned twice",
        ),
        (
            four_bar(more="points: [{arc: B-P, link: cupler, length: 5, angle: 0}]"),
            "points",
            "Did you mean 'coupler'",
        ),
        (four_bar(more="points: [{arc: B-P, link: coupler, length: 5}]"), "points", "no angle"),
        (
            four_bar(more="points: [{arc: D-P, link: coupler, x: 5, y: 0}]"),
            "points",
            "D is not a point of coupler",
        ),
        (four_bar(more="masses: {rod: {mass: 1, centre: [0, 0]}}"), "masses", "no link 'rod'"),
        (FIVE_BAR, "B-C", "2 degrees of freedom, not 1. A loop is missing"),
        (TRIAD, "closure: 1  #", "as a higher group"),
        (TRIAD.replace("closure: 1  # one too many\n    ", ""), "closure", "closure: {rod: ..., plate: ..."),
        (edited(text_of("scotch-yoke"), "angle: 90", "angle: 180"), "B-C", "parallel"),
        (TWO_SLOTS, "C-E", "two slides and no pin"),
        (edited(text_of("slider-crank"), "guide: frame", "guide: crank"), "C-D", "does not touch its guide"),
        (edited(text_of("slider-crank"), "guide: frame", "guide: frme"), "C-D", "Did you mean 'frame'"),
        (edited(text_of("scotch-yoke"), "guide: frame", "guide: block"), "B-C", "each the other's guide"),
        (edited(text_of("scotch-yoke"), "- arcs:", "- closure: 1\n    arcs:"), "closure", "one assembly"),
        (edited(four_bar(), "closure: 1\n    ", ""), "arcs", "no closure"),
        (edited(four_bar(), "length: 120", "length: 120, angle: 30"), "B-C", "sets that link's x axis"),
        (four_bar(coupler=0), "B-C", "length 0"),
        (edited(four_bar(), "D: [100, 0]", "D: {from: D, length: 1, angle: 0}"), "frame", "from itself"),
    ],
    ids=lambda value: value if len(value) < 60 else "spec",
)
def test_a_bad_linkage_is_refused_at_its_line(text, marker, words):
    with pytest.raises(psalm.SpecError) as caught:
        psalm.loads(text)
    assert words in str(caught.value)
    assert caught.value.line == line_of(text, marker)


@pytest.mark.parametrize(("order", "advice"), [([0, 2, 1], "order 1, 3 and 2"), ([2, 0, 1], "order 2, 3 and 1")])
def test_loops_out_of_order_get_the_right_order(order, advice):
    data = data_of("jansen-leg")
    data["loops"] = [data["loops"][index] for index in order]
    with pytest.raises(psalm.SpecError, match=advice):
        psalm.loads(yaml.safe_dump(data, sort_keys=False))


def test_a_loop_that_was_left_out_is_noticed():
    data = data_of("jansen-leg")
    del data["loops"][1]
    with pytest.raises(psalm.SpecError, match="missing loop"):
        psalm.loads(yaml.safe_dump(data, sort_keys=False))


def test_a_frame_point_may_be_measured_from_a_later_one():
    text = edited(four_bar(), "A: [0, 0]", "A: {from: D, length: 100, angle: 150}")
    pivot = psalm.analyze(psalm.loads(text)).points["A"]
    assert (pivot.x[0], pivot.y[0]) == pytest.approx((100 - 50 * 3**0.5, 50))
