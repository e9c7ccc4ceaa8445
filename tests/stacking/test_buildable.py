"""`buildable` in synthesis and the search."""

import pytest

import psalm
from tests.support.specs import edited, text_of
from tests.support.stacks import kit, layers_of, least_gap

# The rocker's pivot is 60 from the shaft, and its arm lies over that. So the crank must miss the spacer on D.
LONGEST_CRANK = """\
psalm: 1
units: mm
frame: {A: [0, 0], D: [60, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 10}
      - {arc: B-C, link: coupler, length: 80}
      - {arc: C-D, link: rocker, length: 80}
      - D-A
points:
  - {arc: A-T, link: crank, length: {min: 20, max: 65}, angle: 180}
  - {arc: D-Q, link: rocker, length: 60, angle: 248}
parts: {thickness: 3, width: 12, pin: 4, frame: behind}
synthesis:
  constraints: {full_rotation: true, buildable: true}
  goals:
    - {point: T, targets: [{input: 0, x: -60, y: 0}]}
"""

pytestmark = pytest.mark.usefixtures("brief_search")


@pytest.mark.parametrize("options", [{}, {"method": "simplex"}, {"method": "hooke-jeeves"}, {"round_to": 0.4}])
def test_a_design_presses_against_a_pin(options):
    """Half a width, the spacer's radius and the clearance short of the pivot: 60 − 6 − 4 − 0.5."""
    result = psalm.synthesize(psalm.loads(LONGEST_CRANK), **options)
    assert list(result.dimensions.values()) == pytest.approx([49.2 if "round_to" in options else 49.5], abs=0.03)
    assert (result.stacking.buildable, result.stacking.layers) == (True, 3)
    assert least_gap(result.spec, kit(result.spec)) > 0.45


def test_a_second_plate_lets_it_pass():
    result = psalm.synthesize(psalm.loads(edited(LONGEST_CRANK, ", frame: behind", "")))
    assert result.objective < 1e-12
    assert "frame in front" in layers_of(kit(result.spec))


def test_without_it_a_result_says_that_it_cannot_be_stacked(command, saved):
    run = command("synthesize", saved(edited(LONGEST_CRANK, ", buildable: true", "")), "-o", "made.yaml", "--json")
    assert (run.status, run.json["stacking"]["buildable"], run.json["stacking"]["layers"]) == (0, False, None)
    assert "its parts cannot be stacked: in the best order" in run.err
    assert command("build", "made.yaml", "-o", "parts").status == 1


def test_an_edit_that_breaks_it_is_told_of(command, saved):
    text = psalm.synthesize(psalm.loads(LONGEST_CRANK), round_to=0.4).spec.text
    assert "buildable is broken" in command("analyze", saved(edited(text, "49.2", "55"))).err


def test_it_is_named_when_nothing_can_be_built():
    text = edited(LONGEST_CRANK, "min: 20", "min: 55")
    with pytest.raises(psalm.NoAnswerError, match=r"buildable: in the best order, .* hits the pin"):
        psalm.synthesize(psalm.loads(text))
    with pytest.raises(psalm.NoAnswerError, match=r"(?s)These 2 conflict.*buildable: in the best order"):
        psalm.synthesize(psalm.loads(LONGEST_CRANK + "  require:\n    - distance(A, T) >= 55\n"))


def test_the_holes_get_room():
    """A crank that should be 3 long must be 4 + 2 for its holes. Its pins then go opposite ways."""
    text = edited(LONGEST_CRANK, "length: 10}", "length: {min: 1, max: 20}}", "{min: 20, max: 65}", "20")
    result = psalm.synthesize(
        psalm.loads(edited(text, "point: T", "point: B", "x: -60", "x: 3", "60, angle: 248", "20, angle: 0"))
    )
    assert list(result.dimensions.values()) == pytest.approx([6], abs=1e-3)


def searched(*changes):
    text = edited(text_of("search-path"), "145]}", "145], buildable: true}")
    return psalm.loads(edited(text + "parts: {thickness: 3, width: 12, pin: 4}\n", *changes))


@pytest.mark.usefixtures("small_search")
def test_every_answer_of_a_search_stacks():
    for answer in psalm.search(searched(), links=4, cores=1).answers:
        assert least_gap(answer.result.spec, kit(answer.result.spec), 181) > 0.45


@pytest.mark.parametrize("named", ["pins: {B: 5}", "links: {link2: {width: 9}}"])
def test_a_search_refuses_the_size_of_a_part_that_it_chooses(named):
    with pytest.raises(psalm.SpecError, match="a search chooses the parts"):
        psalm.search(searched("pin: 4}", f"pin: 4, {named}}}"))


def test_an_answer_keeps_the_name_of_the_link_that_a_goal_guides():
    from psalm.topology_search.entrants import entrant_text, entrants

    spec = searched(
        "point: P",
        "point: P\n      link: tray",
        "y: 25}",
        "y: 25, angle: 0}",
        "pin: 4}",
        "pin: 4, links: {tray: {width: 20}}}",
    )
    assert "P" in psalm.check(psalm.loads(entrant_text(spec, entrants(spec, 4)[0]))).linkage.links["tray"]


def test_goals_alone_are_told_of_the_search():
    with pytest.raises(
        psalm.SpecError, match=r"no linkage. For 'psalm search' to choose one, add 'search: \{links: 6}'"
    ):
        psalm.loads("psalm: 1\nsynthesis: {goals: [{point: P, targets: [{x: 0, y: 0}]}]}")


def test_masses_from_the_parts_cannot_follow_the_optimizer():
    text = (
        edited(LONGEST_CRANK, "point: T,", "point: T, within: 30,")
        + "  minimize: max(input_torque)\nmasses: {all: {from_parts: true, material: steel}}\ninput: {rpm: 60}\n"
    )
    with pytest.raises(psalm.SpecError, match=r"write 'section: \{width: 12, thickness: 3}'"):
        psalm.synthesize(psalm.loads(edited(text, "{min: 20", "{value: 30, min: 20")))
