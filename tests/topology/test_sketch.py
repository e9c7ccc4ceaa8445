import math
from pathlib import Path

import numpy as np
import pytest
import yaml

import psalm
from tests.support.chains import random_chain, to_spec
from tests.support.specs import SPECS, case, edited, line_of, load

FOUR_BAR = """\
psalm: 1
# taken from CAD
sketch:
  joints: {A: [0, 0], B: [30, 26], C: [143, 67], D: [100, 0], P: [63, 64]}
  links: {frame: [A, D], crank: [A, B], coupler: [B, C, P], rocker: [C, D]}
  input: crank
# the motion
input: {step: 10}
"""


def sketch(joints, links, driven="crank", **more):
    return yaml.safe_dump(
        {
            "psalm": 1,
            "sketch": {
                "joints": joints,
                "links": {name: list(points) for name, points in links.items()},
                **({"input": driven} if driven else {}),
                **more,
            },
        },
        sort_keys=False,
    )


JOINTS = {
    "A": [0, 0],
    "B": [30, 26],
    "C": [143, 67],
    "D": [100, 0],
    "E": [80, 90],
    "F": [150, 140],
    "G": [210, 60],
    "H": [60, 150],
}


def with_links(driven="crank", **links):
    return sketch({name: JOINTS[name] for name in sorted(set("".join(links.values())))}, links, driven)


def assert_same_motion(first, second, inputs):
    before, after = psalm.analyze(first, inputs), psalm.analyze(second, inputs)
    for name, motion in before.points.items():
        np.testing.assert_allclose([after.points[name].x, after.points[name].y], [motion.x, motion.y], atol=1e-7)
    return before, after


def test_a_sketch_is_analyzed_in_the_position_drawn():
    points = psalm.analyze(psalm.loads(FOUR_BAR), [math.degrees(math.atan2(26, 30))]).points
    for name, position in yaml.safe_load(FOUR_BAR)["sketch"]["joints"].items():
        assert [points[name].x[0], points[name].y[0]] == pytest.approx(position, abs=1e-8)


@pytest.mark.parametrize("name", case("expected.yml"))
def test_each_case_comes_back_from_a_sketch_unchanged(name):
    at = next(iter(case("expected.yml")[name]))
    back = psalm.convert(psalm.convert(load(name), at=at))
    before, after = assert_same_motion(load(name), back, load(name).drive.positions())
    assert psalm.check(back).dyad_types == psalm.check(load(name)).dyad_types
    assert (set(after.points), after.design.closures) == (set(before.points), before.design.closures)
    for link, motion in before.links.items():
        assert np.cos(np.radians(after.links[link].angle - motion.angle)) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(10))
def test_random_linkages_come_back_from_a_sketch_unchanged(seed):
    random = np.random.default_rng(100 + seed)
    types = (seed % 8 + 1, *random.integers(1, 9, 2).tolist())
    spec = to_spec(random_chain(types, random, transmission=15, sweep=60))
    back = psalm.convert(psalm.convert(spec, at=random.uniform(0, 60)))
    before, after = assert_same_motion(spec, back, np.linspace(0, 60, 7))
    assert psalm.check(back).dyad_types == types
    assert after.transmission == pytest.approx(before.transmission)


@pytest.mark.parametrize("seed", range(10))
def test_the_order_in_which_a_sketch_lists_things_does_not_change_its_motion(seed):
    random = np.random.default_rng(seed)
    spec = load(["jansen-leg", "draw-ten-bar", "quick-return", "oscillating-cylinder", "scotch-yoke"][seed % 5])
    data = yaml.safe_load(psalm.convert(spec, at=40).text)
    links = data["sketch"]["links"]
    data["sketch"]["links"] = {
        name: random.permutation(links[name]).tolist() for name in random.permutation(list(links)).tolist()
    }
    for slide in data["sketch"].get("slides", []):
        del slide["through"]
        if seed >= 5:
            slide["link"], slide["guide"] = slide["guide"], slide["link"]
    assert_same_motion(spec, to_spec(data), [40, 135, 270])


def test_a_cylinder_comes_back_from_a_sketch():
    spec = load("excavator-bucket")
    assert_same_motion(spec, psalm.convert(psalm.convert(spec, at=1700)), spec.drive.positions())


def test_three_joints_in_a_row_and_a_pin_through_three_links_are_ordinary():
    joints = JOINTS | {"E": [186, 134]}  # D, C and E are in line
    links = {"frame": "ADG", "crank": "AB", "coupler": "BC", "rocker": "CDE", "rod": "CF", "lever": "FG"}
    text = sketch({name: joints[name] for name in "ABCDEFG"}, links)
    points = psalm.analyze(psalm.loads(text), [50]).points
    assert points["E"].x - 100 == pytest.approx(2 * (points["C"].x - 100))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_links(frame="AD", crank="AB", strut="BD"), "strut locks the linkage"),
        (
            with_links(frame="AD", crank="AB", one="BE", two="EC", rocker="CD"),
            "2 degrees of freedom: the input does not fix one, two and rocker",
        ),
        (with_links(frame="ADG", crank="AB", coupler="BCE", rocker="CD", extra="EG"), "extra locks the linkage"),
        (
            with_links("coupler", frame="AD", crank="AB", coupler="BC", rocker="CD"),
            "not joined to frame.*{link: coupler, against: crank}",
        ),
        (
            edited(FOUR_BAR, "C: [143, 67]", "C: [65, 13]"),
            "coupler and rocker are drawn at a dead point",
        ),
        (edited(FOUR_BAR, "[C, D]", "[C, d]"), "no joint 'd'. Did you mean 'D'"),
        (edited(FOUR_BAR, "[B, C, P]", "[B, C]"), "P is on no link"),
        (edited(FOUR_BAR, "[A, B]", "[B, A]") + "masses: {crank: {mass: 1, centre: [9, 0]}}", "List A then B first"),
    ],
    ids=lambda value: "sketch" if "\n" in value else value,
)
def test_a_sketch_that_cannot_be_solved_names_the_links(text, words):
    with pytest.raises(psalm.SpecError, match=words):
        psalm.loads(text)


def test_a_link_with_numbers_in_its_axes_keeps_the_axis_of_its_first_two_joints():
    text = edited(FOUR_BAR, "[B, C, P]", "[B, P, C]") + "masses: {coupler: {mass: 1, centre: [9, 0]}}"
    found = psalm.analyze(psalm.loads(text), [math.degrees(math.atan2(26, 30))])
    assert found.links["coupler"].angle == pytest.approx([math.degrees(math.atan2(64 - 26, 63 - 30))])


def test_an_error_after_a_sketch_keeps_its_own_line():
    text = FOUR_BAR + "synthesis:\n  goals:\n    - {point: Q, targets: [{x: 1}]}\n"
    with pytest.raises(psalm.SpecError) as caught:
        psalm.loads(text)
    assert caught.value.line == line_of(text, "point: Q")


def test_convert_writes_neat_loops_and_keeps_the_rest(command, saved):
    assert command("convert", saved(FOUR_BAR), "-o", "loops.yaml").status == 0
    text = Path("loops.yaml").read_text()
    assert text.startswith("psalm: 1\n# taken from CAD\nframe: {A: [0, 0], D: [100, 0]}\n")
    assert text.endswith("# the motion\ninput: {step: 10}\n")
    assert f"      - {{arc: A-B, link: crank, length: {math.hypot(30, 26):.9f}}}\n" in text


@pytest.mark.parametrize("arguments", [["check"], ["analyze"], ["report"], ["export"], ["plot", "--arcs"]])
def test_every_command_takes_a_sketch(command, arguments):
    assert command(arguments[0], SPECS / "sketch.yaml", *arguments[1:]).status == 0


def test_free_opens_the_dimensions():
    data = yaml.safe_load(psalm.convert(load("four-bar"), free=0.2).text)
    assert data["loops"][0]["arcs"][0]["length"] == {"value": 40, "tol": 0.05, "min": 32, "max": 48}
    assert data["points"][0]["angle"] == {"value": 30, "min": -6, "max": 66}
    assert data["frame"] == {
        "A": [0, 0],
        "D": [{"value": 100, "min": 76, "max": 124}, {"value": 0, "min": -24, "max": 24}],
    }


@pytest.mark.usefixtures("brief_search")
def test_a_freed_sketch_is_synthesized(command, saved):
    targets = [
        {"input": angle, "x": joints["P"][0], "y": joints["P"][1]}
        for angle, joints in case("expected.yml")["four-bar"].items()
    ]
    goals = yaml.safe_dump({"synthesis": {"goals": [{"point": "P", "targets": targets}]}})
    assert command("synthesize", saved(FOUR_BAR + goals), "--free", "20%", "--json").json["objective"] < 1e-15
    fixed = psalm.synthesize(psalm.loads(FOUR_BAR + goals))
    assert "sketch:" in fixed.spec.text
    assert fixed.objective > 0.1
