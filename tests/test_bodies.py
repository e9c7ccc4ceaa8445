"""A link's body with every command, against Shapely's geometry and closed forms."""

import cmath
import math
import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.measures.outlines import placed_bodies
from psalm.measures.regions import convex_pieces
from psalm.page.report import report_data
from psalm.spec.constraints import Region
from psalm.spec.document import parse
from psalm.spec.inclusion import file_names
from psalm.synthesis.verifier.measuring import measure
from tests.support.kinds import kind, kind_data
from tests.support.shapes import carried, least_gap, pairs, places, plates
from tests.support.specs import four_bar, line_of

pytestmark = pytest.mark.usefixtures("brief_search")

FORK = [[0, 0], [50, 0], [50, 30], [38, 30], [38, 10], [12, 10], [12, 30], [0, 30]]
POINT = {"arc": "B-P", "link": "coupler", "x": 50, "y": 45}
PARTS = {"thickness": 3, "width": 8, "pin": 3}
POSES = [{"x": 0, "y": 100, "angle": 0}, {"x": 30, "y": 110, "angle": -15}, {"x": 60, "y": 100, "angle": -40}]
TRAY = [[-30, 0], [30, 0], [30, 20], [-30, 20]]
GUIDED = {"outline": {"polygon": TRAY}, "pins": {"all": {"box": [[-30, -25], [30, -6]]}}, "clearance": 1}


def text(**sections):
    return yaml.safe_dump(yaml.safe_load(four_bar()) | {"points": [POINT]} | sections, sort_keys=False)


def forked(body=(), **sections):
    own = {"outline": {"polygon": FORK}, "point": "P", "angle": 25} | dict(body)
    return psalm.loads(text(bodies={"coupler": own}, **sections))


def asking(spec_goal=None, **constraints):
    targets = [{"input": angle, "x": 0} for angle in (0, 180)]
    return {"goals": [spec_goal or {"point": "P", "targets": targets}], "constraints": constraints}


def findings(spec):
    return {one.name: one.finding for one in measure(Design.of(spec)).constraints}


def number(finding):
    return float(re.search(r"(?:by|is) ([\d.e-]+) mm", finding)[1])


def corners_at(spec, link, inputs):
    """Of its first piece, in the frame."""
    design = Design.of(spec)
    state = design.at(inputs)
    origin, axis = (x + 1j * y for x, y in (state.point(design.linkage.links[link][0]), state.axis(link)))
    return origin[:, None] + np.outer(axis, placed_bodies(design)[link].pieces[0].corners)


@pytest.mark.parametrize("parts", [{}, {"parts": PARTS}], ids=["lines", "with widths"])
def test_the_gaps_are_those_that_shapely_finds(parts):
    zones = [
        {"polygon": [[0, 175], [90, 175], [90, 200], [45, 180], [0, 200]], "links": ["coupler"]},
        {"circle": {"centre": [-30, 150], "radius": 10}, "links": ["coupler"]},
        {"box": [[-70, -70], [-50, 0]], "links": ["crank"]},
    ]
    envelope = {"box": [[-60, -60], [200, 100]]}
    spec = forked(synthesis=asking(full_rotation=True, keep_out=zones, envelope=envelope), **parts)
    analysis, half = psalm.analyze(spec, np.linspace(0, 360, 3601)), 4 * bool(parts)
    at, found = places(analysis), findings(spec)
    fork = carried(FORK, at["P"], analysis.links["coupler"].angle + 25)
    links = min(least_gap(fork, plates(at, names)) for names in ("AB", "CD"))
    assert number(found["outline of coupler"]) == pytest.approx(links - half, abs=0.01)
    assert number(found["keep_out zone 1"]) == pytest.approx(
        least_gap(fork, shapely.Polygon(zones[0]["polygon"])), abs=0.01
    )
    assert number(found["keep_out zone 2"]) == pytest.approx(least_gap(fork, shapely.Point(-30, 150)) - 10, abs=0.01)
    assert number(found["keep_out zone 3"]) == pytest.approx(10 - half)
    assert number(found["envelope"]) == pytest.approx(20 - half)
    assert not any("enters" in finding or "outside" in finding for finding in found.values())


def test_a_concave_outline_is_cut_into_convex_pieces_that_fill_it():
    random = np.random.default_rng(0)
    stars = [pairs(random.uniform(1, 4, 14) * np.exp(2j * np.pi * np.arange(14) / 14)).tolist() for _ in range(30)]
    for corners in (FORK, *stars):
        whole, region = shapely.Polygon(corners), Region.model_construct(polygon=tuple(map(tuple, corners)))
        pieces = list(map(shapely.Polygon, convex_pieces(region)))
        assert sum(piece.convex_hull.area for piece in pieces) == pytest.approx(whole.area)
        assert shapely.union_all(pieces).symmetric_difference(whole).area < 1e-9


@pytest.mark.parametrize(
    "outline",
    [{"box": [[-400, -400], [400, 400]]}, [{"box": [[0, 0], [1, 1]]}, {"circle": {"centre": [0, 0], "radius": 400}}]],
)
def test_a_link_wholly_inside_an_outline_is_a_clash(outline):
    assert "enters it by" in psalm.check(forked({"outline": outline})).warnings[0]
    assert psalm.check(forked({"outline": outline, "links": []})).warnings == []


def test_a_thin_zone_that_crosses_between_the_corners_is_a_clash():
    body = {"outline": {"box": [[10, -1], [90, 1]]}, "point": "O", "angle": 0}
    goal = {"link": "lid", "targets": [{"input": angle, "angle": angle} for angle in (0, 1)]}
    spec = kind("lid", bodies={"lid": body}, synthesis=asking(goal, keep_out=[{"box": [[50, -30], [50.01, 30]]}]))
    assert "lid enters it" in findings(spec)["keep_out zone 1"]


def test_every_command_tells_of_a_brief_clash_between_the_steps(command, saved):
    """The crank's bead crosses the rocker just beside its pivot, which takes under a degree."""
    bead = {"outline": {"circle": {"centre": [0, 0], "radius": 0.1}}, "angle": 0}
    bodies = {
        "crank": bead
        | {"point": "A", "at": [-100.15, 0], "links": ["rocker"], "pins": {"B": {"box": [[0, 1], [9, 9]]}}},
        "rocker": bead | {"point": "D", "links": []},
    }
    sections = {"input": {"from": -47, "to": 50, "step": 10}, "loads": {"torques": {"rocker": 1}}}
    path = saved(written := text(bodies=bodies, clearances={"all": 0.01}, **sections))
    warnings = command("check", path, "--json").json["warnings"]
    clash, pin = warnings
    assert f":{line_of(written, ' crank:')}: outline of crank is broken: rocker enters it by 0.1 mm" in clash
    assert abs(float(re.search("at input (.*)°", clash)[1])) < 0.5
    assert "region of pin B in crank is broken: B is 60.16 mm outside" in pin
    for words in ("analyze", "forces", "tolerance", "report", "plot", "export"):
        assert set(warnings) <= set(command(words, path, "--json").json["warnings"]), words
    assert [len(psalm.analyze(psalm.load(path), inputs).warnings) for inputs in ([0], [10])] == [2, 1]


def test_a_body_is_checked_in_each_named_motion():
    """The forearm lies along the upper arm once the elbow is at 180°."""
    bodies = {"upper": {"outline": {"box": [[100, 5], [200, 20]]}}}
    motions = {"fold": {"input": 30, "elbow": {"from": 0, "to": 178}}}
    (warning,) = psalm.check(kind("arm", bodies=bodies, motions=motions)).warnings
    assert "outline of upper in fold is broken: fore enters it" in warning
    assert psalm.check(kind("arm", bodies=bodies)).warnings == []


def test_a_route_bends_a_link_round_a_zone():
    zone = {"circle": {"centre": [0, 0], "radius": 1}, "around": "Q", "links": ["coupler"]}
    sections = {"points": [POINT, POINT | {"arc": "B-Q", "y": 0}], "synthesis": asking(keep_out=[zone])}
    body = {"route": ["B", "P", "C"], "outline": {"box": [[0, 0], [1, 1]]}, "point": "P", "angle": 0, "links": []}
    assert "enters" in findings(psalm.loads(text(**sections)))["keep_out zone 1"]
    found = findings(psalm.loads(text(bodies={"coupler": body}, **sections)))["keep_out zone 1"]
    assert number(found) == pytest.approx(50 * 45 / math.hypot(50, 45) - 1, abs=0.01)


def test_a_pin_outside_the_outline_has_a_bracket_to_it():
    body = {"outline": {"box": [[-10, 20], [130, 30]]}, "point": "B", "angle": 0}
    assert placed_bodies(Design.of(forked(body)))["coupler"].brackets == [(0, 20j), (120, 120 + 20j)]
    zone = {"circle": {"centre": [0, 0], "radius": 1}, "around": "P", "links": ["coupler"]}
    beside = forked(body, points=[POINT | {"x": 5, "y": 10}], synthesis=asking(keep_out=[zone]))
    assert number(findings(beside)["keep_out zone 1"]) == pytest.approx(4)


@pytest.mark.parametrize("name", ["boom", "gears", "pin-in-a-slot", "frame-with-only-slides"])
def test_a_sketch_s_bodies_lie_as_drawn_in_either_form(name):
    links = [link for link in kind_data(name)["sketch"]["links"] if link != "frame"]
    spec = kind(name, bodies={link: {"outline": {"polygon": FORK}, "links": []} for link in links})
    drawn_at, loops = psalm.check(spec).drawn_at, psalm.convert(spec)
    assert psalm.check(spec).warnings == psalm.check(kind(name)).warnings
    for form in (spec, loops, psalm.convert(loops, at=drawn_at - 1)):
        for link in links:
            assert corners_at(form, link, drawn_at)[0] == pytest.approx(np.array(FORK) @ [1, 1j], abs=1e-6), link


def test_a_body_stays_as_drawn_while_synthesis_moves_its_joints():
    sketch = {
        "joints": {"O": [{"min": -50, "max": 50}, {"min": -50, "max": 0}], "P": [300, 0]},
        "links": {"frame": ["O"], "lid": ["O", "P"]},
        "input": "lid",
    }
    pins = {"O": {"circle": {"centre": [0, -40], "radius": 5}}}
    bodies = {"lid": {"outline": {"polygon": FORK}, "pins": pins}}
    result = psalm.synthesize(kind("lid", sketch=sketch, bodies=bodies, synthesis={"maximize": "max(O.y)"}))
    assert result.objective == pytest.approx(-35, abs=0.02)
    drawn = corners_at(result.spec, "lid", result.design.drawn_at)[0]
    assert drawn == pytest.approx(np.array(FORK) @ [1, 1j])


@pytest.mark.parametrize("own", [{}, {"angle": 10}])
def test_a_body_follows_the_axes_that_a_sketch_gives_its_link(own):
    goal = {"point": "P", "link": "lid", "angle_offset": 10, "targets": [{"input": 0, "angle": 40}]}
    sections = {"bodies": {"lid": {"outline": {"polygon": FORK}, "point": "P"} | own}, "synthesis": {"goals": [goal]}}
    spec = kind("lid", sketch=kind_data("lid")["sketch"] | {"axes": {"lid": 30}}, **sections)
    for form in (spec, psalm.convert(spec)):
        wanted = 300 + np.array(FORK) @ [1, 1j] * cmath.rect(1, math.radians(40))
        assert corners_at(form, "lid", 0)[0] == pytest.approx(wanted)


def check_guided(spec, link):
    """The tray is at each pose, its pins are under it, and no link touches it on the way."""
    result = measure(Design.of(spec))
    inputs, links = result.goals[0].inputs, result.design.linkage.links
    for pose, corners in zip(POSES, corners_at(spec, link, inputs), strict=True):
        turned = np.array(TRAY) @ [1, 1j] * cmath.rect(1, math.radians(pose["angle"]))
        assert corners == pytest.approx(complex(pose["x"], pose["y"]) + turned, abs=0.2)
    analysis = psalm.analyze(spec, np.linspace(inputs[0], inputs[-1], 500))
    at, angles = places(analysis), analysis.links[link].angle
    tray = carried(TRAY, at["P"], angles - angles[0])
    for pin in set(links[link]) - {"P"}:
        assert shapely.Point(pairs(at[pin][0] - 100j)).distance(shapely.box(-30, -25, 30, -6)) < 0.2
    assert min(least_gap(tray, plates(at, links[other])) for other in links.keys() - {link, "frame"}) > 4.9


@pytest.mark.parametrize("is_exact", [True, False])
def test_fourbar_keeps_to_the_coupler_s_body(is_exact, monkeypatch):
    if not is_exact:
        monkeypatch.setattr("psalm.fourbar.selection.Selection.run", lambda _: ([], {"pairs": 0}))
    asked = {"poses": POSES, "constraints": {"four_bar_type": "triple-rocker"}}
    data = {"psalm": 1, "units": "mm", "four_bar": asked, "bodies": {"coupler": GUIDED}, "parts": PARTS}
    found = psalm.design_four_bar(psalm.loads(yaml.safe_dump(data)))
    assert (found.method != "optimizer") == is_exact
    check_guided(found.spec, "coupler")
    check_guided(psalm.convert(found.spec, at=float(found.best.goals[0].inputs[1])), "coupler")


def searching(body, **goal):
    goals = [{"point": "P", "link": "tray", "targets": POSES} | goal]
    data = {"psalm": 1, "units": "mm", "search": {"links": 4}, "synthesis": {"goals": goals}, "parts": PARTS}
    return yaml.safe_dump(data | {"bodies": body}, sort_keys=False)


@pytest.mark.usefixtures("small_search")
def test_search_puts_the_body_on_the_link_that_it_guides():
    spec = psalm.search(psalm.loads(searching({"tray": GUIDED})), cores=1).answers[0].result.spec
    check_guided(spec, *spec.bodies)


def test_an_outline_from_a_drawing_is_shown_exported_and_watched(command, saved):
    Path("fork.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="50mm" height="30mm" viewBox="0 0 50 30"><polygon points="'
        + " ".join(f"{x},{30 - y}" for x, y in FORK)
        + '"/></svg>'
    )
    path = saved(text(bodies={"coupler": {"outline": [{"polygon": "fork.svg"}], "point": "P", "angle": 25}}))
    spec, wanted = psalm.load(path), 50 + 45j + np.array(FORK) @ [1, 1j] * cmath.rect(1, math.radians(25))
    (body,) = (one for one in report_data(spec)["designs"][0]["assemblies"][0]["bodies"] if one["name"] == "coupler")
    shown = np.array(body["shapes"][0]["corners"]) @ [1, 1j]
    assert np.sort(shown) == pytest.approx(np.sort(wanted), abs=0.02)
    assert command("export", path, "--at", 70, "-o", "all.dxf").status == 0
    (line,) = ezdxf.readfile("all.dxf").modelspace().query('LWPOLYLINE[layer=="coupler"]')
    analysis = psalm.analyze(spec, [70])
    fork = carried(FORK, places(analysis)["P"], analysis.links["coupler"].angle + 25)[0]
    assert line.closed
    assert shapely.Polygon(line.get_points("xy")).symmetric_difference(fork).area < 1e-6
    assert "fork.svg" in psalm.convert(psalm.convert(spec, at=70)).text
    assert [name.content for _, name in file_names(parse(spec.text, path, Path()))] == ["fork.svg"]


def test_a_body_that_an_open_offset_turns_is_left_out_by_name():
    goal = {
        "point": "P",
        "link": "coupler",
        "angle_offset": {"min": -180, "max": 180},
        "targets": [{"input": 0, "angle": 0}],
    }
    spec = psalm.loads(text(bodies={"coupler": {"outline": {"polygon": FORK}}}, synthesis={"goals": [goal]}))
    assert "turns the body of coupler, and has no value" in psalm.analyze(spec).warnings[0]


BOX = {"outline": {"box": [[0, 0], [1, 1]]}}
PLACED = BOX | {"point": "P", "angle": 0}
LID_GOAL = {"synthesis": {"goals": [{"point": "P", "link": "lid", "targets": [{"angle": 0}]}]}}


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (text(bodies={"cupler": PLACED}), "Did you mean 'coupler'"),
        (text(bodies={"frame": PLACED}), "under 'keep_out'"),
        (text(bodies={"coupler": BOX}), "'point: B, angle: 0'"),
        (text(bodies={"coupler": {}}), "has no shape"),
        (text(bodies={"coupler": PLACED | {"point": "A"}}), "no point of coupler called 'A'"),
        (text(bodies={"coupler": PLACED | {"pins": {"D": BOX["outline"]}}}), "no point of coupler called 'D'"),
        (text(bodies={"coupler": PLACED | {"links": ["coupler"]}}), "no other moving link 'coupler'"),
        (text(bodies={"coupler": PLACED | {"links": [], "clearance": 1}}), "has no clearance"),
        (text(bodies={"coupler": BOX | {"as_drawn": True}}), "only a sketch is drawn"),
        (text(bodies={"coupler": {"route": ["B", "P"]}}), "leaves out C"),
        (text(bodies={"coupler": {"route": ["B", "P", "C"], "clearance": 1}}), "is for an outline"),
        (yaml.safe_dump(kind_data("boom") | {"bodies": {"boom": {"route": ["O", "E"]}}}), "part of a slide"),
        (yaml.safe_dump(kind_data("lid") | {"bodies": {"lid": BOX}} | LID_GOAL), "'as_drawn: true' or 'point: P'"),
        (yaml.safe_dump(kind_data("lid") | {"bodies": {"lid": BOX | {"angle": 5}}}), "'angle' needs a point"),
        (searching({"crank": BOX}), "only on the link that a goal guides"),
        (searching({"tray": BOX | {"pins": {"B": BOX["outline"]}}}), "Give 'all' alone"),
        (searching({"tray": PLACED}), "'angle' needs a linkage"),
        (yaml.safe_dump({"psalm": 1, "four_bar": {"poses": POSES}, "bodies": {"crank": BOX}}), "called 'coupler'"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_body_that_cannot_be_meant_is_refused(written, cause):
    with pytest.raises(psalm.SpecError, match=re.escape(cause)):
        psalm.loads(written)
