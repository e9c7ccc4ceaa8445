"""Drawing a linkage and what it must do. The library reads each result."""

import math

import numpy as np
import pytest

import psalm
from psalm.editing.draft import Draft
from psalm.editing.merging import carried_over, with_answer
from psalm.editor.file import example_text
from psalm.spec.gallery import examples
from tests.support.specs import SPECS, edited, text_of


@pytest.fixture
def four_bar(desk):
    drawn = desk().chain(0j, 20 + 30j, 120 + 70j, 100 + 0j)
    for joint in "AD":
        drawn.do("ground", spot=drawn.spot(joint))
    return drawn.do("drive", link="link1").do("point", link="link2", spot=drawn.spot(50 + 80j))


def test_an_incomplete_linkage_is_drawn_and_says_what_it_lacks(desk):
    drawn = desk().chain(0j, 20 + 30j, 120 + 70j)
    assert drawn.points == {"A": 0, "B": 20 + 30j, "C": 120 + 70j}
    assert "Nothing is fixed" in drawn.lacks and "no input" in drawn.lacks
    drawn.do("ground", spot=drawn.spot("A")).do(**drawn.view["missing"][0]["edit"])
    assert (
        "the input does not fix link2" in drawn.lacks
        and "C must be grounded" in drawn.lacks
        and "design" not in drawn.view
    )
    drawn.do("ground", spot=drawn.spot(100 + 0j)).chain("C", "D")
    assert not drawn.lacks and psalm.check(psalm.loads(drawn.text)).four_bar_type == "crank-rocker"


def test_a_slider_crank_has_a_stroke_of_two_cranks(desk):
    drawn = desk().chain(0j, 30 + 40j, 200 + 0j)
    drawn.do("ground", spot=drawn.spot("A")).do("slide", start=drawn.spot("C"), end=drawn.spot("A"))
    found = psalm.analyze(psalm.loads(drawn.do("drive", link="link1").text))
    assert np.ptp(found.points["C"].x) == pytest.approx(100) and np.ptp(found.points["C"].y) < 1e-9
    drawn.do("remove_slide", rank=0)
    assert "slide" not in drawn.text and "does not fix link2" in drawn.lacks


def test_a_pin_in_a_levers_slot_swings_it_as_a_quick_return_does(desk):
    drawn = desk().chain(0j, 30 + 0j).chain(-60j, 60 + 60j)
    for joint in "AC":
        drawn.do("ground", spot=drawn.spot(joint))
    drawn.do("slide", start=drawn.spot("B"), end=drawn.spot(45 + 30j, link="link2")).do("drive", link="link1")
    swing = np.ptp(psalm.analyze(psalm.loads(drawn.text)).links["link2"].angle)
    assert swing == pytest.approx(2 * math.degrees(math.asin(30 / 60)), abs=1e-6)


def test_a_cylinder_is_the_input_over_a_range_that_it_can_reach(desk):
    drawn = desk().chain(0j, 400 + 0j)
    drawn.do("ground", spot=drawn.spot("A"))
    drawn.do("cylinder", start=drawn.spot(-50j), end=drawn.spot(120 + 0j, link="link1"))
    found = psalm.analyze(psalm.loads(drawn.text))
    assert found.assembled.all() and found.input[0] < 130 < found.input[-1]
    assert np.hypot(found.points["D"].x, found.points["D"].y + 50) == pytest.approx(found.input)
    drawn.do("remove_link", link="barrel")
    assert not any(word in drawn.text for word in ("rod", "slides", "input"))


def test_gears_turn_a_second_crank(desk):
    drawn = desk().chain(0j, 20j, 85 + 90j, 150 + 0j, 120 + 0j)
    for joint in "AE":
        drawn.do("ground", spot=drawn.spot(joint))
    drawn.do("drive", link="link1").do("gears", links=["link1", "link4"])
    drawn.do("value", place=["sketch", "gears", 0, "ratio"], text="-20/40")
    found = psalm.analyze(psalm.loads(drawn.text))
    assert found.links["link4"].omega == pytest.approx(-0.5 * found.links["link1"].omega)


def test_joints_are_joined_and_removed(desk, four_bar):
    whole = four_bar.text
    four_bar.do("remove_link", link="link3").chain(125 + 75j, "D").do("join", joint="E", onto="C")
    assert four_bar.text == whole
    for joint in "PCA":
        four_bar.do("remove_joint", joint=joint)
    assert four_bar.do("remove_joint", joint="D").text == desk().text


def test_what_is_drawn_in_a_turned_position_keeps_the_dimensions(four_bar):
    before = psalm.analyze(psalm.loads(four_bar.text)).points["P"]
    here = four_bar.turn_to(200).points
    four_bar.chain("P", 0 + 120j).chain("E", -60 + 60j)
    after = psalm.analyze(psalm.loads(four_bar.do("ground", spot=four_bar.spot("F")).text)).points["P"]
    assert four_bar.points["C"] == pytest.approx(here["C"], abs=1e-3)
    assert after.x + 1j * after.y == pytest.approx(before.x + 1j * before.y, abs=1e-3)


def test_a_name_changes_wherever_it_is_used_and_nowhere_else(desk):
    renamed = desk(text_of("lid")).do("rename", name="lid", text="cover").do("rename", name="H", text="grip")
    kept = ("Chest lid", "20 kg lid")
    expected = text_of("lid").replace("link: lid", "link: cover").replace("  lid:", "  cover:")
    assert renamed.text == edited(expected, "P-H", "P-grip", "hand: H", "hand: grip")
    assert all(words in renamed.text for words in kept)
    assert "taken" in str(renamed.refusal("rename", name="A", text="cover"))


@pytest.mark.parametrize(("name", "way_on"), [("four-bar", "as_sketch"), ("martin-crank-rocker", "solve")])
def test_what_cannot_be_drawn_on_is_refused_with_a_way_on(desk, name, way_on):
    refusal = desk(text_of(name)).refusal("link", spots=[{"x": 0, "y": 9}, {"x": 9, "y": 9}])
    assert refusal.way_on == {"do": way_on}


def test_loops_take_a_point_and_become_a_sketch_to_take_a_link(desk):
    drawn = desk(text_of("four-bar")).turn_to(90).do("point", link="rocker", spot={"x": 140, "y": 30})
    point = psalm.analyze(psalm.loads(drawn.text), inputs=[90]).points["Q"]
    assert (point.x[0], point.y[0]) == pytest.approx((140, 30), abs=0.01)
    assert "tolerances" in drawn.do("as_sketch").notes[0]
    drawn.chain("Q", 220 + 90j, 230 + 0j).do("ground", spot=drawn.spot("F"))
    assert psalm.check(psalm.loads(drawn.text)).links == 6


def test_a_search_spec_can_be_drawn_on(desk):
    drawn = desk(text_of("search-path")).chain(100j, 20 + 100j).do("ground", spot={"x": 0, "y": 100})
    drawn.do("drive", link="link1").do("point", link="link1", spot={"x": 0, "y": 0})
    assert psalm.check(psalm.loads(drawn.text)).links == 2 and len(drawn.view["asked"]) == 9


def test_targets_poses_and_regions_are_written_moved_and_removed(four_bar):
    bare = four_bar.text
    four_bar.do("region", kind="zone", shape="circle", points=[[0, -60], [0, -50]])
    assert "design" in four_bar.view and "Nothing is asked" in four_bar.lacks
    four_bar.do("target", to=[10, 80]).do("target", to=[40, 60], angle=30)
    four_bar.do("region", kind="pivots", shape="box", points=[[90, -20], [150, 10]], joint="D")
    places = [one["place"] for one in four_bar.view["asked"]]
    four_bar.do("move_asked", place=places[1], by=[1, -2], angle=45).do(
        "move_asked", place=places[2], by=[5, 0], handle=1
    )
    four_bar.do("move_asked", place=places[3], by=[20, 0], handle=1)
    spec = psalm.loads(four_bar.text)
    (goal,), constraints = spec.synthesis.goals, spec.synthesis.constraints
    assert (goal.point, goal.link) == ("P", "link2")
    assert [one.wanted for one in goal.targets] == [{"x": 10, "y": 80}, {"x": 41, "y": 58, "angle": 45}]
    assert constraints.keep_out[0].radius == 15 and constraints.pivots["D"].box == ((90, -20), (170, 10))
    assert [(one.min, one.value, one.max) for one in spec.sketch.joints["D"]] == [(90, 100, 170), (-20, 0, 10)]
    for place in places[::-1]:
        four_bar.do("remove_asked", place=place)
    assert four_bar.do("free", places=[["sketch", "joints", "D", axis] for axis in (0, 1)], on=False).text == bare


def test_dimensions_are_freed_and_typed_values_are_checked(desk):
    drawn, place = desk(text_of("four-bar")), ["loops", 0, "arcs", 0, "length"]
    assert "{value: 40, tol: 0.05, min: 28, max: 52}" in drawn.do("free", places=[place], on=True).text
    assert "outside its bounds" in str(drawn.refusal("value", place=place, text="60"))
    assert "rocket" in str(drawn.refusal("formula", key="require", text="range(rocket.angle) >= 60"))
    drawn.do("formula", key="require", text="max(P.y, 3) >= 60").do("value", place=["synthesis", "require", 0], text="")
    assert drawn.do("free", places=[place], on=False).text == text_of("four-bar")
    assert len(psalm.loads(drawn.do("free_all").text).dimensions.free) == 7


def test_a_curve_from_a_file_is_changed_only_once_it_is_copied_in(desk, tmp_path):
    (tmp_path / "foot.svg").write_bytes((SPECS / "foot.svg").read_bytes())
    drawn = desk(text_of("foot"))
    curve = drawn.view["asked"][0]
    drawn.do(**drawn.refusal("move_asked", place=curve["place"], by=[0, 0]).way_on)
    assert drawn.view["asked"][0]["points"] == pytest.approx(np.array(curve["points"])) and "# the stride" in drawn.text
    assert drawn.text == example_text("foot")


def test_a_fault_outside_the_linkage_leaves_it_moving_and_names_its_line(desk):
    drawn = desk(text_of("four-bar") + "masses: {crank: heavy}\n")
    assert "design" in drawn.view and [one["line"] for one in drawn.view["faults"]] == [15]
    assert desk("psalm: 1\nframe: [0,\n").view is None


def test_an_answer_is_taken_into_the_users_own_text(tmp_path):
    own = edited(text_of("sketch"), "input: crank", "input: crank\n# the wish\nsynthesis:\n  require: P.y > 0  # up")
    answer = text_of("four-bar") + "synthesis: {require: P.y > 0, designed_for: {range: [0, 360]}}\n"
    taken, gone = with_answer(Draft.of(own + "masses: {ram: {mass: 1}}\n", "own.yaml", tmp_path), answer)
    spec = psalm.loads(taken.text)
    assert spec.loops == psalm.loads(answer).loops and spec.synthesis.designed_for and gone == ["masses"]
    assert (
        taken.text.startswith(own[: own.index("sketch:")])
        and "# the wish\nsynthesis:\n  require: P.y > 0  # up" in taken.text
    )


def test_every_example_is_shown_with_no_fault(desk):
    for name in examples():
        view = desk(example_text(name)).view
        assert not view["faults"] and (view.get("design") or view["form"] in ("none", "four_bar")), name


def test_comments_that_cannot_be_kept_are_named(desk):
    text = "# stays\n" + text_of("sketch").replace("  input: crank", "  input: crank  # by the motor")
    (note,) = desk(text).do("as_loops").notes
    assert note.endswith("stood on: # by the motor")


def test_removing_a_joint_that_sets_a_links_axes_is_told(desk):
    text = text_of("sketch") + "masses: {coupler: {mass: 1, centre: [30, 10]}}\n"
    assert "axes of coupler" in desk(text).do("remove_joint", joint="B").notes[0]
    assert not desk(text).do("remove_joint", joint="P").notes


def test_a_goals_targets_gain_and_lose_their_inputs_together(desk):
    drawn = desk(text_of("sketch") + "input: {from: 0, to: 90}\n")
    for x in (40, 50, 60):
        untimed = drawn.do("target", to=[x, 70]).text
    place = ["synthesis", "goals", 0, "targets", 1, "input"]
    timed = psalm.loads(drawn.do("value", place=place, text="30").text)
    assert [target.input for target in timed.goals[0].targets] == [0, 30, 90]
    assert drawn.do("value", place=place, text="").text == untimed


def test_a_range_that_was_meant_for_another_input_is_told(desk):
    text = text_of("sketch") + "input: {from: 0, to: 90}\n"
    told = [bool(desk(text).do("drive", link=link).notes) for link in ("crank", "rocker", "ram")]
    assert told == [False, True, True] and not desk(text_of("sketch")).do("drive", link="rocker").notes


def test_masses_that_pass_to_an_answers_links_by_their_names_alone_are_told(tmp_path):
    own = Draft.of(text_of("sketch") + "masses: {crank: {mass: 1, centre: [20, 0]}}\n", "own.yaml", tmp_path)
    answer = text_of("jansen-leg")
    assert carried_over(own, with_answer(own, answer)[0], answer) == ["masses"]
    assert carried_over(own, own, own.text) == []
