import pytest

import psalm
from tests.support.measuring import rocker
from tests.support.specs import line_of

IN_MEASURES = {
    "P.z": "P has no 'z', at character 1 of 'P.z'. Use x",
    "2 * rocker.x": "rocker has no 'x', at character 5",
    "rokcer.angle": "Did you mean 'rocker'?",
    "mx(P.x)": "Did you mean 'max'?",
    "P": "as in P.x",
    "transmission": "Write transmission(loop).",
    "transmission(2)": "there is no loop '2', at character 14",
    "max(P.x, 1, 2, 3)": "max(m, from, to)",
    "max(P.x, P.y, 5)": "an input cannot depend on the motion",
    "at(P.x, 100)": "the motion runs from 0° to 90°, so there is none at 100°",
    "at(P.x, 1 in)": "1 in is not an angle",
    "m + 1": "worked out from itself",
    "P.x < 3": "Put it under 'require'",
    "(P.x": "')' is needed, at the end",
    "P.x)": "Check the brackets",
    "P.x / (2 - 2)": "this divides by 0, at character 7",
    "sqrt(-1)": "has no value",
    "sin(input)": "Write sin(radians(input)).",
    "sin(1 rad)": "sin takes radians",
    "ratio(P.x, A.x)": "does not change along the motion",
    "1 + input_torque": "no masses and no loads, so there are no forces, at character 5",
    "band(max(P.x))": "Take the band first",
    "(" * 50 + "1" + ")" * 50: "nested too deep",
    "__import__('os')": "unknown function '__import__'",
}
IN_DIMENSIONS = {
    "Ll * 2": "Did you mean 'L'?",
    "P.x": "has no meaning here",
    "L / 0": "has no value",
    "L - 100": "cannot be negative",
    "L + 3°": "3° is not a length",
    "L * cos(30°)": "Write cos(radians(30°)).",
    "L * cos(30)": "Write cos(radians(30)).",
    "L * cos(marked)": "cos takes radians",
    "L * cos(large)": "cos takes radians",
    "L * cos(start / 2)": "cos takes radians",
    "L * cos(twice)": "cos takes radians",
}
PARAMETERS = "parameters: {L: 40, marked: 3°, large: 60, start: 2, twice: 2 * start}\ninput: {from: start, to: 9}"


def check_refused(text, marker, words):
    with pytest.raises(psalm.SpecError) as caught:
        psalm.loads(text, "arm.yaml")
    assert str(caught.value).startswith(f"arm.yaml:{line_of(text, marker)}: ")
    assert words in str(caught.value)


@pytest.mark.parametrize("formula", IN_MEASURES)
def test_a_mistake_in_a_measure(formula):
    more = f"input: {{from: 0, to: 90}}\nmeasures:\n  m: {formula}"
    check_refused(rocker(more, crank="{value: 40, tol: 1}"), "  m: ", IN_MEASURES[formula])


@pytest.mark.parametrize("formula", IN_DIMENSIONS)
def test_a_mistake_in_a_dimension(formula):
    check_refused(rocker(PARAMETERS, crank=formula), "link: crank", IN_DIMENSIONS[formula])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("parameters: {h: 3}\ninput: {from: atan(h / 4), to: 90}", "Write degrees(atan(h / 4))."),
        ("measures: {a: b, b: 2 * a}", "worked out from itself"),
        ("measures: {size: P.x}", "already has a meaning"),
        ("measures: {P: P.x, wobble: band(P)}", "both a measure and a part"),
        ("synthesis: {require: [P.x <= 2 and P.y <= 3]}", "an item of its own"),
        ("synthesis: {require: ['max(P.x)']}", "this compares nothing"),
    ],
)
def test_other_mistakes(more, words):
    check_refused(rocker(more, crank="{value: 40, tol: 1}"), more.splitlines()[-1], words)


@pytest.mark.parametrize("angle", ["radians(large)", "large * pi / 180", "pi / 3", "large / 57.29578", "acos(0.5)"])
def test_an_angle_in_radians_is_taken(angle):
    spec = psalm.loads(rocker(PARAMETERS, crank=f"2 * L * cos({angle})"))
    assert psalm.analyze(spec, [0]).points["B"].x == pytest.approx([40])


def test_commas_and_other_spellings_in_a_flow_list():
    spec = psalm.loads(rocker("synthesis: {require: [max(P.x, 0, 90) < 3, at(P.x, 9)**2 == 3], minimize: at(P.y, 1)}"))
    assert [one.expressions[0].kind for _, one in spec.formulas] == ["<=", "=", "call"]
