"""Clashes, layers, bends and slides of real linkages."""

import math
import re

import numpy as np
import pytest
import shapely

import psalm
from psalm.parts.fitting import Unstackable
from tests.support.specs import CYLINDER, edited, four_bar, line_of, text_of
from tests.support.stacks import PARTS, kit, layers_of, least_gap

BEHIND = "parts: {thickness: 3, width: 12, pin: 4, frame: behind}\n"


def with_tails(tail, ground=100, parts=BEHIND, arm=None):
    """A crank with a tail that reaches towards D, and a rocker with an arm that swings to and fro over A."""
    crank, coupler, rocker = ground / 12.5, ground * 1.4, ground * 0.8
    middle = math.degrees(math.acos((rocker**2 + ground**2 - coupler**2) / (2 * rocker * ground)))
    points = f"""points:
  - {{arc: A-T, link: crank, length: {tail}, angle: 179.63}}
  - {{arc: D-Q, link: rocker, length: {arm or ground}, angle: {180 + middle}}}
"""
    return four_bar(crank, coupler, rocker, ground, more=points + parts)


def test_a_crank_rocker_needs_two_layers():
    found = kit(psalm.loads(four_bar(more=PARTS)))
    assert layers_of(found) == {"crank": 1, "coupler": 2, "rocker": 1, "frame": 0}
    assert {rod.name: (rod.kind, rod.layers, rod.heights) for rod in found.rods} == {
        "A": ("shaft", (0, 1), (-16, 6.5)),
        "B": ("pin", (1, 2), (3.5, 10)),
        "C": ("pin", (1, 2), (3.5, 10)),
        "D": ("pin", (0, 1), (0, 6.5)),
    }


@pytest.mark.parametrize(
    "more", [PARTS + "loads: {hand: {point: C, link: rocker}}", PARTS.replace("}", ", pins: {A: {pressed_in: frame}}}")]
)
def test_what_no_motor_turns_has_no_shaft(more):
    pivot = next(rod for rod in kit(psalm.loads(four_bar(more=more))).rods if rod.name == "A")
    assert (pivot.kind, pivot.heights, pivot.held_by) == ("pin", (0, 6.5), ("frame",))


def test_a_frame_in_front_turns_the_order_round():
    found = kit(psalm.loads(four_bar(more=BEHIND.replace("behind", "front"))))
    assert layers_of(found) == {"crank": 2, "coupler": 1, "rocker": 2, "frame": 3}


def test_a_drag_link_needs_a_plate_on_each_side():
    """Each crank sweeps over the other's pivot."""
    found = kit(spec := psalm.loads(four_bar(80, 90, 100, 30, more=PARTS)))
    assert layers_of(found) == {"crank": 1, "coupler": 2, "rocker": 3, "frame behind": 0, "frame in front": 4}
    assert least_gap(spec, found) > 0.45
    with pytest.raises(Unstackable, match=r"(crank hits the pin D|rocker hits the pin A) at input .*'frame: any'"):
        kit(psalm.loads(four_bar(80, 90, 100, 30, more=BEHIND)))


def test_a_clash_of_under_a_degree_is_caught():
    """The tail's end, of radius 6, cuts 0.1 into the spacer of D, of radius 4, for 0.17° about 180.37°."""
    text = with_tails(1000 - 10 + 0.1, ground=1000).replace("pin: 4,", "pin: 4, clearance: 0.02,")
    assert 2 * math.degrees(math.sqrt((10**2 - 9.9**2) / (1000 * 990.1))) < 0.2
    with pytest.raises(Unstackable, match=r"crank hits the pin D at input 180\.4°") as caught:
        kit(psalm.loads(text))
    assert caught.value.clashes[0].input == pytest.approx(180.37, abs=0.01)
    found = kit(psalm.loads(edited(text, "990.1", "989.97")))
    assert layers_of(found)["crank"] < layers_of(found)["rocker"]


def test_a_link_goes_round_a_pin_that_it_would_cross():
    """The crank's tail passes over D, so the rocker lies behind it, and its arm must miss the shaft."""
    found = kit(spec := psalm.loads(with_tails(200, ground=200, arm=300)))
    assert any(re.match("rocker is (bent|notched) to miss A", one) for one in found.warnings)
    assert least_gap(spec, found) > 0.45
    rocker = next(plate for plate in found.plates if plate.name == "rocker")
    spine = rocker.shape.buffer(-3.99)
    assert spine.geom_type == "Polygon"
    assert all(spine.covers(shapely.Point(at.real, at.imag)) for at in (0j, 160, rocker.marks[0][1]))


def bar_over_a_pivot(height):
    """A parallelogram's coupler sweeps down to this height above E, the pivot of a link that lies in front of it."""
    return f"""\
psalm: 1
units: mm
sketch:
  joints: {{A: [0, 0], B: [0, 100], C: [200, 100], D: [200, 0], E: [100, {100 * math.sin(math.radians(80)) - height}]}}
  links: {{frame: [A, D, E], crank: [A, B], coupler: [B, C], rocker: [C, D]}}
  input: crank
input: {{from: 80, to: 100}}
{BEHIND}"""


@pytest.mark.parametrize(("height", "word"), [(8, "notched"), (-1, "bent")])
def test_a_notch_is_tried_before_a_bend(height, word):
    from psalm.kinematics.design import Design
    from psalm.measures.stacked import laid_out, spans_of
    from psalm.stacking.pieces import Piece, hull
    from psalm.stacking.reshaping import reshaped

    spec = psalm.loads(bar_over_a_pivot(height))
    layout, at = laid_out(spans_of(Design.of(spec)), spec.parts), 100 + 1j * (100 * math.sin(math.radians(80)) - height)
    found, piece = next(reshaped(layout.blanks["coupler"], [Piece("E", "frame", hull(at), 4)], layout.sweep, 0.5))
    assert found == word
    seen = at - 100 * np.exp(1j * np.radians(np.linspace(80, 100, 400)))
    start = layout.sweep.own["coupler"]["B"]
    seen = start + seen * (layout.sweep.own["coupler"]["C"] - start) / 200
    assert 4.5 <= shapely.distance(piece.outline, shapely.points(seen.real, seen.imag)).min() < 5.2


def test_a_link_that_enters_a_zone_is_built_with_a_warning():
    """The crank's edge reaches 46 from the shaft."""
    zone = "{box: [[-90, -90], [90, -45]], links: [crank]}"
    text = four_bar(more=PARTS + f"synthesis: {{require: [crank.angle >= -1], constraints: {{keep_out: [{zone}]}}}}")
    assert "as it is cut, crank hits keep_out zone 1 at input 270°" in kit(psalm.loads(text)).warnings
    assert not kit(psalm.loads(edited(text, "-45", "-46.01"))).warnings


def test_holes_need_room():
    with pytest.raises(
        Unstackable, match="the holes A and B of crank run into each other: they are 5 apart, and need 6"
    ):
        kit(psalm.loads(four_bar(5, 100, 80, more=PARTS)))


def test_the_parts_allow_for_every_named_motion():
    """The crank's tail reaches D only in the second motion."""
    text = with_tails(100) + "input: {from: 0, to: 20}\n"
    assert kit(psalm.loads(text)).layers <= 3
    with pytest.raises(Unstackable, match=r"hits the pin [AD] at input"):
        kit(psalm.loads(text + "motions: {round: {input: {from: 0, to: 360}}}\n"))


def test_pivots_that_coincide_share_a_shaft():
    text = edited(
        text_of("jansen-leg"),
        "G: [-38, -7.8]",
        "G: [-38, -7.8], H: [-38, -7.8]",
        "E-G, link: inner",
        "E-H, link: inner",
    )
    text = edited(text, "39.3}\n      - G-A", "39.3}\n      - H-A", "- E-G\n      - G-A", "- E-H\n      - H-A")
    found = kit(psalm.loads(text + PARTS))
    assert [rod.points for rod in found.rods if "G" in rod.points] == [("G", "H")]
    assert found.layers == kit(psalm.loads(text_of("jansen-leg") + PARTS)).layers


def test_each_hole_has_its_fit():
    parts = "parts: {thickness: 3, width: 12, pin: 4, press_fit: 0.05, pins: {A: 6, C: {pressed_in: coupler}}}\n"
    found = kit(psalm.loads(four_bar(more=parts + "clearances: {B: 0.3}\n")))
    holes = {
        (plate.name, one.name): (one.fit, round(one.diameter, 9), one.flat)
        for plate in found.plates
        for one in plate.holes
    }
    assert holes.pop(("frame", "fixing")) == ("fixing", 4.4, None)
    assert holes == {
        ("crank", "A"): ("keyed", 6, 2.25),
        ("frame", "A"): ("running", 6.1, None),
        ("crank", "B"): ("press", 3.95, None),
        ("coupler", "B"): ("running", 4.3, None),
        ("coupler", "C"): ("press", 3.95, None),
        ("rocker", "C"): ("running", 4.1, None),
        ("frame", "D"): ("press", 3.95, None),
        ("rocker", "D"): ("running", 4.1, None),
    }


@pytest.mark.parametrize("name", ["jansen-leg", "draw-ten-bar", "scotch-yoke", "lid"])
def test_every_rod_is_filled_from_end_to_end(name):
    """With plates, spacers, washers and struts, none overlapping, even where links differ in thickness."""
    text = re.sub(r"(?m)^parts:.*\n", "", text_of(name))
    thick = psalm.check(psalm.loads(text)).linkage.moving_links[1]
    found = kit(
        psalm.loads(text + f"parts: {{thickness: 3, width: 10, pin: 4, links: {{{thick}: {{thickness: 5}}}}}}\n")
    )
    at = found.shown_at

    def place(link, point):
        origin, axis = found.pose(link, at)
        return origin + axis * point

    for rod in found.rods:
        centre = place(rod.link, rod.centre)
        on_it = [
            one.heights
            for one in found.plates
            for hole in one.holes
            if abs(place(one.link, hole.centre) - centre) < 1e-6
        ]
        on_it += [one.heights for one in found.washers if one.rod == rod.name]
        on_it += [one.heights for one in found.struts if set(one.ends) & set(rod.points)]
        ends = np.ravel(sorted(one for one in on_it if rod.heights[0] <= one[0] < rod.heights[1]))
        assert ends[1:-1:2] == pytest.approx(ends[2::2])
        assert np.ptp(ends) == pytest.approx(np.ptp(rod.heights) - 16 * (rod.kind == "shaft"))


def test_a_block_is_moved_off_a_pivot():
    """The yoke's own point passes over the shaft, so a slot there would cut through its hole."""
    found = kit(psalm.loads(text_of("scotch-yoke") + PARTS))
    assert any("the block of yoke is set" in one for one in found.warnings)
    for plate in found.plates:
        edges = plate.shape.boundary
        assert all(
            edges.distance(shapely.Point(one.centre.real, one.centre.imag)) > one.diameter / 2 + 0.9
            for one in plate.holes
        )


def test_a_cylinder_and_a_spring_each_take_a_layer():
    spec = psalm.loads(CYLINDER + "input: {from: 300, to: 500}\nparts: {thickness: 10, width: 40, pin: 16}\n")
    (cylinder,) = kit(spec).struts
    assert (cylinder.kind, cylinder.width) == ("cylinder", 40)
    spring = "loads: {springs: [{between: [A, C], links: [frame, rocker], stiffness: 1, free_length: 50}]}\n"
    found = kit(
        psalm.loads(
            four_bar(more=PARTS + spring.replace("A, C", "S, C")).replace("D: [100, 0]", "D: [100, 0], S: [20, 150]")
        )
    )
    (strut,) = found.struts
    assert len({strut.layer, layers_of(found)["rocker"], layers_of(found)["coupler"]}) == found.layers == 3
    assert "S" in [hole.name for plate in found.plates if plate.kind == "frame" for hole in plate.holes]


def test_fixings_keep_clear_of_the_crank():
    found = kit(psalm.loads(four_bar(more=PARTS)))
    fixings = [hole.centre for plate in found.plates for hole in plate.holes if hole.fit == "fixing"]
    assert len(fixings) == 3
    assert min(map(abs, fixings)) > 40 + 6 + 4
    text = four_bar(more="parts:\n  thickness: 3\n  width: 12\n  pin: 4\n  fixings:\n  - [0, -80]\n  - [0, -30]\n")
    with pytest.raises(psalm.SpecError, match=r"the fixing at \[0, -30\] is in the way of crank") as caught:
        kit(psalm.loads(text))
    assert caught.value.line == line_of(text, "[0, -30]")


def test_the_frame_keeps_out_of_a_zone_if_it_can():
    def built(top):
        zone = f"{{box: [[-500, -500], [500, {top}]]}}"
        asked = f"synthesis: {{require: [crank.angle >= -1], constraints: {{keep_out: [{zone}]}}}}\n"
        return kit(psalm.loads(four_bar(more=PARTS + asked + "input: {from: 60, to: 120}")))

    found = built(-7)
    assert min(plate.shape.bounds[1] for plate in found.plates if plate.kind == "frame") > -7
    assert "the plate 'frame' reaches into keep_out zone 1" in built(-5).warnings


def test_links_are_weighed_as_they_are_cut():
    """A bar with round ends and two holes, turning about one end: the torque is its inertia times the acceleration."""
    masses = (
        "masses: {crank: {from_parts: true, density: 8000}}\ninput: {at: [0], rpm: 0, acceleration: 1000 rad/s^2}\n"
    )
    found = psalm.forces(psalm.loads(four_bar(more=PARTS + masses)))
    bar, disc, hole = 40 * 12, math.pi * 6**2, math.pi * 2**2
    polar = bar * (40**2 / 3 + 12**2 / 12) + disc * (6**2 / 2 + 40**2 / 2 + 40 * 8 / math.pi) - hole * (2**2 + 40**2)
    assert found.effort[0] == pytest.approx(8000 * 3 * polar * 1e-15 * 1000, rel=5e-4)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("parts: {thickness: 3, width: 4, pin: 4}", "a pin of 4 does not fit in a link 4 wide"),
        ("parts: {thickness: 3, width: 12, pin: 4, kerf: 2}", "a kerf of 2 is too much"),
        ("parts: {thickness: 3, width: 12, pin: 4, links: {crnk: {width: 9}}}", "Did you mean 'crank'"),
        ("parts: {thickness: 3, width: 12, pin: 4, links: {crank: {width: 3}}}", "does not fit in crank"),
        ("parts: {thickness: 3, width: 12, pin: 4, pins: {Z: 5}}", "there is no pin 'Z'"),
        ("parts: {thickness: 3, width: 12, pin: 4, pins: {B: {spacer: 14}}}", "spacers of B cannot be 14"),
        ("parts: {thickness: 3, width: 12, pin: 4, pins: {B: {pressed_in: rocker}}}", "no link at B called"),
        ("masses: {all: {from_parts: true, material: steel}}", "no 'parts' to weigh"),
        ("synthesis: {require: [crank.angle >= 0], constraints: {buildable: true}}", "needs the 'parts' section"),
    ],
)
def test_bad_parts_are_refused_at_their_line(more, message):
    with pytest.raises(psalm.SpecError, match=message) as caught:
        psalm.loads(text := four_bar(more=more))
    assert caught.value.line == line_of(text, more)
