"""A wrong use of a motor, gears, an actuator, a motion, a slot or a closure gets its line, its cause and a mend."""

import re

import pytest

import psalm
from tests.support.sketches import TRIAD_LOOPS, drawn
from tests.support.specs import edited, four_bar, line_of, text_of

GEARS, MOTOR, LOADER = map(drawn, ("geared-five-bar", "motor-at-a-moving-pin", "loader-two-cylinders"))
SCISSOR = text_of("scissor-lift")
TILT, RANGE = "tilt: {link: tilt_rod, against: tilt_barrel", "input: {from: 1120"


def motion(text):
    return LOADER, RANGE, f"motions: {{dump: {text}}}\n{RANGE}"


@pytest.mark.parametrize(
    ("text", "old", "new", "marker", "message"),
    [
        (GEARS, "ratio: 3", "ratio: 3/0", "ratio", "a ratio cannot be 3/0. Give one such as -2"),
        (GEARS, "ratio: 3", "ratio: 300", "gears", "step a speed up .* Make the fast link the input"),
        (GEARS, "ratio: 3", "ratio: 3, phase: 1", "ratio", "unknown key 'phase'. Use links, carrier or ratio"),
        (GEARS, "[crank, planet]", "[crank, plant]", "ratio", "no link 'plant'. Did you mean 'planet'"),
        (GEARS, "[crank, planet]", "[crank, frame]", "ratio", "cannot join crank to frame .* as 'carrier' a third"),
        (GEARS, "  gears:", "gears:", "gears", "cannot stand beside 'sketch'. Indent it under 'sketch'"),
        (GEARS, "3}", "3}\n    - {links: [planet, crank], ratio: 0.334}", "0.334", "only nearly moves: .* would slip"),
        (MOTOR, "against: rocker", "against: frame", "coupler: [", "not joined to frame. .* against: crank"),
        (MOTOR, "against: rocker", "against: coupler", "input", "cannot be driven against itself. Name the two"),
        (MOTOR, "units: mm", "drawn_at: 3", "drawn_at", "Remove it: the sketch says where it is drawn"),
        (MOTOR, "units: mm", "actuators: {spare: crank}", "coupler: [", "lock the linkage: .* Remove an actuator"),
        (LOADER, "tilt: {", "input: {", "against", "cannot be called 'input'. Give it another name"),
        (LOADER, TILT, "tilt: {link: rod, against: barrel", "rod: [K]", "driven already. Remove one"),
        (LOADER, TILT, f"{TILT}, value: 30°", "against", "'°' is not a unit for this value. Use mm"),
        (LOADER, TILT, f"{TILT}, drawn_at: 3", "against", "the sketch says where tilt is drawn. Remove this"),
        (LOADER, TILT, f"{TILT}, value: 1200 + sqrt(1200 - input)", "against", "no value at 1200.1 mm. Change it"),
        (*motion("{tlt: 3}"), "motions", "no actuator 'tlt'. Did you mean 'tilt'"),
        (*motion("{tilt: [1200, 1300]}"), "motions", "does not say where the input stands. Add 'input:'"),
        (*motion("{input: 1200}"), "motions", "nothing runs in dump. Give the input or one actuator a range"),
        (*motion("{input: [1200], tilt: [1200]}"), "motions", "both run in this motion. Give one a range"),
        (SCISSOR, "pin: F,", "pin: Z,", "pin: Z", "there is no joint 'Z'. Use A"),
        (SCISSOR, "pin: F,", "pin: F, link: deck,", "pin: F", "either 'link' or 'pin'. Name the link"),
        (SCISSOR, "pin: F,", "pin: A,", "pin: A", "A cannot run in this slot. List A under"),
        (SCISSOR, "frame, angle: 0", "frame", "pin: F", "the slide of F has no direction. Give its angle"),
        (SCISSOR, "frame, angle: 0", "frame, angle: 0, drawn_at: 3", "pin: F", "a slide that is driven. Add 'input"),
        (SCISSOR, "[650, 500]", "{box: [[0, 0], [9, 9]], x: 10, y: 3}", "box", "outside the joint's region. Move it"),
        (SCISSOR, "[650, 500]", "[{value: 650, tol: 1}, 500]", "tol", "no dimension of a part. .* 'psalm convert'"),
        (TRIAD_LOOPS, "drawn_at: -90", "", "closure", "at which input it holds. Add 'drawn_at:'"),
        (TRIAD_LOOPS, "right: -100, ", "", "closure", "as a higher group, .* Give their rough angles"),
        (TRIAD_LOOPS, "- arcs:", "- closure: 1\n    arcs:", "closure: 1", "no closure of its own. Remove its closure"),
        (TRIAD_LOOPS, "motor: crank", "motor: drag", "motor", "drag and frame share no pin or slide. Name two"),
    ],
    ids=lambda value: value[:30] if len(value) < 200 else "",
)
def test_a_wrong_use_is_refused(text, old, new, marker, message):
    text = edited(text, old, new)
    with pytest.raises(psalm.SpecError) as refusal:
        psalm.analyze(psalm.loads(text))
    assert re.match(f"<spec>:{line_of(text, marker)}: .*{message}", str(refusal.value))


def test_a_rough_closure_picks_the_assembly_near_it():
    point = psalm.analyze(psalm.loads(TRIAD_LOOPS), [-60]).points["C"]
    assert (point.x[0], point.y[0]) == pytest.approx((169.760, -47.755), abs=1e-3)
    with pytest.raises(psalm.NoAnswerError, match="do not assemble near the values of their closure"):
        psalm.analyze(psalm.loads(edited(TRIAD_LOOPS, "drag: 175", "drag: 0")))


def test_drawn_at_an_input_where_the_loops_are_open_draws_a_warning():
    warnings = psalm.analyze(psalm.loads(four_bar(80, 60, 50, more="drawn_at: 180"))).warnings
    assert warnings[0] == "<spec>: it is drawn at 180°, and does not assemble there"
