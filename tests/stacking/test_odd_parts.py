"""Sizes, names and slides that are unusual but honest."""

import math
import re

import numpy as np
import pytest
import shapely

import psalm
from tests.support.specs import four_bar, text_of
from tests.support.stacks import PARTS, kit

RAPSON = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [0, 20], C: [0, 40]}
  links: {frame: [A], tiller: [A, B], shoe: [C], ram: [C]}
  slides: [{link: shoe, guide: tiller, angle: 90}, {link: ram, guide: frame, angle: 0}]
  input: tiller
"""


def test_a_slot_is_cut_short_only_if_its_slides_do_come_parallel():
    """The ram is at 40 / tan(input)."""
    found = kit(psalm.loads(RAPSON + "input: {from: 5, to: 90}\n" + PARTS))
    (slot,) = [ring for plate in found.plates if plate.kind == "frame" for ring in plate.shape.interiors]
    assert slot.bounds[2] - slot.bounds[0] == pytest.approx(40 / math.tan(math.radians(5)) + 18 + 0.5)
    assert not any("parallel" in one for one in found.warnings)
    found = kit(psalm.loads(RAPSON + "input: {from: 0, to: 90}\n" + PARTS))
    assert any(re.search(r"allow only for the input from 18\.\d+° to 90°", one) for one in found.warnings)


OLDHAM = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], D: [20, 0], B: [90, 0], E: [20, 90], M: [20, 50]}
  links: {frame: [A, D], driver: [A, B], cross: [M], follower: [D, E]}
  slides: [{link: cross, guide: driver, angle: 0}, {link: cross, guide: follower, angle: 90}]
  input: driver
input: {from: 0, to: 30}
parts: {thickness: 3, width: 12, pin: 4, links: {follower: {thickness: 5}}}
"""


def test_two_blocks_on_one_link_are_told_apart(tmp_path):
    blocks = [item for item in psalm.build(psalm.loads(OLDHAM), tmp_path, step=False).bill if item.kind == "block"]
    assert {item.name: (item.quantity, item.thickness) for item in blocks} == {
        "cross block in driver": (1, 3),
        "cross block in follower": (1, 5),
    }
    assert len({item.mesh for item in blocks}) == 2


def test_a_link_cannot_take_the_name_of_a_frame_plate():
    with pytest.raises(psalm.SpecError, match="'frame behind' is the name of a plate of the frame"):
        psalm.loads(four_bar(more=PARTS).replace("rocker", "frame behind"))


LIFT = re.sub(r"(?m)^parts:.*\n", "", text_of("scissor-lift")) + "parts: {thickness: 10, width: 60, pin: 20, %s}\n"


def test_a_cylinder_gets_the_thickness_of_its_links():
    (cylinder,) = kit(psalm.loads(LIFT % "links: {barrel: {thickness: 50}}")).struts
    assert np.ptp(cylinder.heights) == pytest.approx(50)


def test_springs_side_by_side_are_counted_and_given_room(tmp_path):
    spring = "loads: {springs: [{between: [S, C], links: [frame, rocker], stiffness: 1, free_length: 50, count: 2}]}\n"
    text = four_bar(more=PARTS + spring).replace("D: [100, 0]", "D: [100, 0], S: [20, 150]")
    made = psalm.build(psalm.loads(text), tmp_path, step=False)
    assert [(item.quantity, item.thickness) for item in made.bill if item.kind == "spring"] == [(2, 3)]
    assert made.pins["C"].length == 3 + 3 + 2 * 3 + 2 * 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (four_bar(more=PARTS + "clearances: {B: 9}\n"), "the hole B of coupler, 13 across with its fit, breaks out"),
        (
            four_bar(more="parts: {thickness: 3, width: 12, pin: 4, pins: {A: 2, D: 2}, links: {frame: {width: 4.2}}}"),
            "the hole fixing of frame, 4.4 across with its fit, breaks out",
        ),
        (
            four_bar(more=PARTS.replace("}", ", spacer: 4.05}")),
            "the washers of A are 4.05 across, and need a bore of 4.1",
        ),
        (LIFT % "pins: {U: 40}, links: {deck: {width: 30}}", "the pin U, of 40, does not fit in deck"),
        (LIFT % "pins: {K: {pressed_in: barrel}}", "K cannot be pressed in barrel"),
        (OLDHAM.replace("width: 12", "width: 6, kerf: 1.5"), "the hole dowel of .* cannot be cut with a kerf of 1.5"),
    ],
    ids=["play", "fixing", "washer", "slot", "bought", "kerf"],
)
def test_sizes_that_leave_no_metal_are_refused(text, message):
    with pytest.raises(psalm.SpecError, match=message):
        kit(psalm.loads(text))


def test_each_name_of_a_shared_pin_can_size_it():
    text = four_bar(more="points: [{arc: B-E, link: coupler, x: 0, y: 0}]\n" + PARTS.replace("}", ", pins: {E: 3}}"))
    text = text.replace("D: [100, 0]", "D: [100, 0], S: [20, 150]")
    found = kit(psalm.loads(text + "loads: {springs: [{between: [S, E], stiffness: 1, free_length: 50}]}\n"))
    assert [(rod.points, rod.diameter) for rod in found.rods if "E" in rod.points] == [(("B", "E"), 3)]


def test_two_motors_on_one_shaft_are_warned_of():
    text = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [30, 40], C: [0, 110], D: [-30, 40]}
  links: {frame: [A], crank: [A, B], left: [B, C], right: [C, D], other: [A, D]}
  input: crank
actuators: {second: {link: other, against: frame}}
input: {from: 10, to: 60}
"""
    assert any("crank and other are both driven at A" in one for one in kit(psalm.loads(text + PARTS)).warnings)


def test_a_bought_link_is_not_weighed_from_the_parts():
    with pytest.raises(psalm.SpecError, match="barrel has no plate to weigh"):
        psalm.forces(psalm.loads(LIFT % "gap: 1" + "masses: {barrel: {from_parts: true, material: steel}}\n"))


def test_the_page_says_how_far_the_parts_may_move(tmp_path):
    psalm.build(psalm.loads(OLDHAM), tmp_path, step=False)
    assert "only for the input from 0° to 30°" in (tmp_path / "assembly.html").read_text(encoding="utf-8")


def test_a_cylinder_has_outlines_that_slide_in_each_other(tmp_path):
    spec = psalm.loads(LIFT % "gap: 1")
    made, analysis, links = (
        psalm.build(spec, tmp_path, step=False),
        psalm.analyze(spec),
        psalm.check(spec).linkage.links,
    )
    assert made.outlines.keys() == made.layers.keys() >= {"barrel", "rod"}

    def placed(link):
        origin, axis = analysis.points[links[link][0]], np.exp(1j * np.radians(analysis.links[link].angle))
        at = (origin.x + 1j * origin.y)[:, None] + axis[:, None] * (made.outlines[link] @ [1, 1j])
        return shapely.polygons(np.stack([at.real, at.imag], axis=-1))

    eyes = np.array([[analysis.points[name].x, analysis.points[name].y] for name in "KQ"]).transpose(2, 0, 1)
    assert not shapely.intersects(placed("barrel"), placed("rod")).any()
    for rank, link in enumerate(("barrel", "rod")):
        assert shapely.contains(placed(link), shapely.points(eyes[:, rank])).all()
        assert shapely.contains(shapely.buffer(shapely.linestrings(eyes), 30.01, quad_segs=64), placed(link)).all()


def test_a_spring_needs_room_for_both_its_pins():
    """The crank's pin passes 3 from the spring's mount."""
    spring = "loads: {springs: [{between: [S, B], links: [frame, crank], stiffness: 1, free_length: 50}]}\n"
    text = four_bar(more=PARTS + spring).replace("D: [100, 0]", "D: [100, 0], S: [0, 43]")
    with pytest.raises(psalm.NoAnswerError, match="the eyes of spring 1 come within 3 of each other, and need 6"):
        kit(psalm.loads(text))


def test_a_second_plate_is_not_advised_against_a_body():
    body = "bodies: {rocker: {outline: {circle: {centre: [0, 0], radius: 20}}, point: C, angle: 0}}\n"
    with pytest.raises(psalm.NoAnswerError, match="hits the body of rocker") as caught:
        kit(psalm.loads(four_bar(more=PARTS.replace("}", ", frame: behind}") + body)))
    assert "second plate" not in str(caught.value)


def test_converting_warns_that_a_pin_in_a_slot_gets_a_block(command, saved):
    assert "so F and U will be built, and weighed, with blocks" in command("convert", saved(LIFT % "gap: 1")).err
