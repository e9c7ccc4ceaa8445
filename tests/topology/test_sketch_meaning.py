"""What a sketch or a conversion might change in silence: masses, axes, the input's sense and what is free."""

import math

import numpy as np
import pytest
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.synthesis.verifier.measuring import measure
from tests.support.chains import to_spec
from tests.support.specs import boom, edited, four_bar

SLOTTED_LEVER = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [30, 0], D: [0, -100], E: [60, 100]}
  links: {frame: [A, D], crank: [A, B], block: [B], lever: [D, E]}
  slides: [{link: block, guide: lever, angle: 73.3}]
  input: crank
input: {rpm: 600}
masses:
  lever: {section: {width: 20, thickness: 10}, material: steel}
"""

RAM = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [0, 40], C: [134.164079, 0], Q: [134.164079, 50]}
  links: {frame: [A], crank: [A, B], rod: [B, C], ram: [C, Q]}
  slides: [{link: ram, guide: frame, angle: 0}]
  axes: {ram: 90}
  input: crank
input: {rpm: 600}
masses:
  ram: {mass: 2, centre: [50, 0]}
"""

KILOGRAMS_A_MILLIMETRE = 7850 * 0.02 * 0.01 / 1000
SECTION = "section: {width: 20, thickness: 10}, material: steel"


def test_the_slotted_lever_weighs_as_one_bar():
    found = psalm.forces(psalm.loads(SLOTTED_LEVER))
    assert np.abs(found.effort).max() == pytest.approx(2.4277, rel=1e-4)
    assert np.abs(found.pins["A"]["crank"]).max() == pytest.approx(106.52, rel=1e-4)


@pytest.mark.parametrize(
    ("angle", "end"),
    [(73.3, (60, 100)), (50, (60, 100)), (73.3, (100, -100)), (100, (-90, -120))],
    ids=["on the bar", "beside it", "near its pin", "beyond it"],
)
def test_a_point_that_is_added_to_a_sketch_changes_no_mass_in_any_form(angle, end):
    sketch = psalm.loads(edited(SLOTTED_LEVER, "73.3", str(angle), "[60, 100]", str(list(end))))
    loops = psalm.convert(sketch)
    again = psalm.convert(loops, at=70)
    for spec in (sketch, loops, again, psalm.convert(again)):
        found = psalm.forces(spec)
        assert found.bodies["lever"].mass == pytest.approx(KILOGRAMS_A_MILLIMETRE * math.dist((0, -100), end))
        assert not found.warnings


@pytest.mark.parametrize(("mark", "length", "words"), [("S1", 200, "not to reach"), ("G", 600, "taken to reach")])
def test_a_slides_mark_that_would_change_a_mass_is_named(mark, length, words):
    text = f"""\
psalm: 1
units: mm
frame: {{A: [0, 0], D: [0, -400]}}
loops:
  - closure: 1
    arcs:
      - {{arc: A-B, link: crank, length: 30}}
      - {{arc: B-{mark}, link: block, guide: lever, angle: 90}}
      - {{arc: {mark}-D, link: lever, length: 150}}
      - D-A
points: [{{arc: D-E, link: lever, length: 200, angle: 90}}]
input: {{rpm: 60, step: 90}}
masses:
  lever: {{{SECTION}}}
"""
    found = psalm.forces(psalm.loads(text))
    assert found.bodies["lever"].mass == pytest.approx(KILOGRAMS_A_MILLIMETRE * length)
    assert words in found.warnings[0]
    assert not psalm.forces(psalm.loads(edited(text, "steel", "steel, points: [D, E]"))).warnings


@pytest.mark.parametrize(
    ("height", "length", "words"),
    [
        (0.01, 120, None),
        (9, 120, "one bar"),
        (11, 242, "three whole bars"),
        (25, 250, "three whole bars"),
        (80, 320, None),
    ],
)
def test_points_nearly_in_line(height, length, words):
    more = f"points: [{{arc: B-P, link: coupler, x: 60, y: {height}}}]\ninput: {{rpm: 60, step: 90}}\n"
    found = psalm.forces(psalm.loads(four_bar(more=more + f"masses: {{coupler: {{{SECTION}}}}}")))
    assert found.bodies["coupler"].mass == pytest.approx(KILOGRAMS_A_MILLIMETRE * length)
    assert [words in warning for warning in found.warnings] == [True] * bool(words)


def test_a_section_joins_only_points_of_its_own_link():
    with pytest.raises(psalm.SpecError, match="no point of lever called 'B'"):
        psalm.loads(edited(SLOTTED_LEVER, "steel", "steel, points: [D, B]"))


def test_a_sliding_links_mass_is_in_its_axes():
    spec = psalm.loads(RAM)
    assert len(psalm.forces(spec).warnings) == 1
    for form in (spec, psalm.convert(spec), psalm.convert(spec, at=30)):
        assert np.abs(psalm.forces(form).slides["C-S1"][1]).max() == pytest.approx(20.303, rel=1e-4)


def test_a_cranks_weights_and_spring_are_in_its_axes():
    # The crank is drawn at 90°, so these axes are a quarter turn behind it.
    text = edited(RAM, "ram: 90", "crank: 0", "ram: {mass: 2, centre: [50, 0]}", "crank: {mass: 2, centre: [0, 20]}")
    text += "loads: {torsion_springs: [{link: crank, stiffness: 1, free_angle: 0}]}\n"
    text = edited(text, "rpm: 600", "rpm: 600, from: 90, to: 100, step: 10") + "balance: {links: [crank], radius: 40}\n"
    for spec in (psalm.loads(text), psalm.convert(psalm.loads(text))):
        assert psalm.forces(spec).effort == pytest.approx([0, 10], abs=1e-6)
    found = psalm.balance(psalm.loads(text))
    assert (found.weights[0].mass, *found.weights[0].centre) == pytest.approx((1, 0, -40), abs=1e-3)
    assert found.spec.masses["crank"].centre == pytest.approx((20, 0))
    assert np.abs(found.after.shaking_force).max() < 1e-6


@pytest.mark.parametrize("offset", ["", "angle_offset: 0, ", "angle_offset: {value: 0, min: -5, max: 5}, "])
def test_a_goals_angles_are_in_its_links_axes(tmp_path, offset):
    (tmp_path / "angles.csv").write_text("input,angle\n0,90\n40,93\n")
    text = RAM + f"synthesis: {{goals: [{{link: ram, {offset}targets: angles.csv}}]}}\n"
    spec = psalm.loads(text, folder=tmp_path)
    for form in (spec, psalm.convert(spec)):
        assert np.abs(measure(Design.of(form)).goals[0].errors["angle"]) == pytest.approx([0, 3], abs=1e-9)


def test_axes_that_cannot_be_kept_draw_a_warning_otherwise():
    (warning,) = psalm.forces(psalm.loads(edited(RAM, "  ram: {mass", "  rod: {mass"))).warnings
    assert "'axes' cannot turn it" in warning


def test_a_sliding_links_axis_is_doubted_until_it_is_confirmed():
    (warning,) = psalm.forces(psalm.loads(edited(RAM, "  axes: {ram: 90}\n", ""))).warnings
    assert "along its slide, at 0° in the sketch, and not from C to Q" in warning
    found = psalm.forces(psalm.loads(edited(RAM, "ram: 90", "ram: 0", "[50, 0]", "[0, 50]")))
    assert not found.warnings
    assert np.abs(found.slides["C-S1"][1]).max() == pytest.approx(20.303, rel=1e-4)


def test_axes_turn_a_guide_whose_slide_runs_through_its_pin():
    text = edited(
        SLOTTED_LEVER, "angle: 73.3", "through: D", SECTION, "mass: 1, centre: [100, 0]", "rpm: 600", "rpm: 0"
    )
    drawn = np.degrees(np.arctan2(200, 60))
    assert psalm.analyze(psalm.loads(text), [0]).links["lever"].angle == pytest.approx([drawn])
    with pytest.raises(psalm.SpecError, match="as in 'axes: "):
        psalm.loads(edited(text, ", E: [60, 100]", "", "[D, E]", "[D]"))
    spec = psalm.loads(edited(text, "  input: crank", "  input: crank\n  axes: {lever: 30}"))
    assert psalm.analyze(spec, [0]).links["lever"].angle == pytest.approx([30])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("masses:", "masses:\n  frame: {mass: 9, centre: [0, 0]}"), "mass of the frame is left out"),
        ((SECTION, "mass: 1, centre: [0, 0], modulus: 70, damping: 0.1"), "nothing uses its 'modulus' and 'damping'"),
        (("angle: 73.3", "angle: 60, through: E"), "does not pass through E"),
        (("units: mm", "units: mm\nparameters: {spare: {value: 1, tol: 0.1}}"), "parameter 'spare'"),
    ],
)
def test_a_key_with_no_effect_draws_a_warning(change, words):
    text = edited(SLOTTED_LEVER, "lever: {section", "crank: {section", *change)
    assert [words in warning for warning in psalm.forces(psalm.loads(text)).warnings] == [True]


@pytest.mark.parametrize("rod_first", [False, True])
@pytest.mark.parametrize(
    ("barrel", "angle", "start"), [(500, 0, -100), (500, 180, -100), (60, 90, -500), (0, 30, -500), (450, 25, -50)]
)
def test_a_converted_cylinder_keeps_its_input(barrel, angle, start, rod_first):
    spec, inputs = to_spec(boom(barrel, angle, rod_first, start)), start + np.arange(4) * 50
    pin_to_pin = np.abs(barrel + inputs * np.exp(1j * math.radians(angle)))
    for at in inputs.tolist():
        sketch = psalm.convert(spec, at=at)
        for form in (sketch, psalm.convert(sketch)):
            assert psalm.analyze(form).points["C"].x == pytest.approx((pin_to_pin**2 + 400**2 - 300**2) / 800)


def test_a_converted_cylinder_keeps_its_input_when_the_end_of_its_barrel_is_a_pin():
    data = boom(200, 0, False, 200) | {"masses": {"barrel": {"mass": 1, "centre": [100, 0]}}}
    data["frame"]["F"] = [-100, 100]
    arcs = ["A-B", {"arc": "B-E", "link": "tie", "length": 200}, {"arc": "E-F", "link": "arm", "length": 200}, "F-A"]
    data["loops"].append({"closure": 1, "arcs": arcs})
    found = psalm.analyze(psalm.convert(to_spec(data), at=250), [200, 350])
    assert found.points["C"].x == pytest.approx([287.5, 465.625])


def test_drawn_at_sets_the_zero_of_a_driven_slide():
    text = edited(RAM, "angle: 0}", "angle: 180, input: true, drawn_at: -5}", "  axes: {ram: 90}\n  input: crank\n", "")
    text = edited(text, "{rpm: 600}", "[-5, 5]")
    assert psalm.analyze(psalm.loads(text)).points["C"].x == pytest.approx([134.164079, 124.164079])
    with pytest.raises(psalm.SpecError, match="drawn_at is for a slide that is driven"):
        psalm.loads(edited(RAM, "angle: 0}", "angle: 0, drawn_at: 5}"))


@pytest.mark.parametrize(
    ("changes", "fixed"),
    [
        (("length: 120", "length: 120, angle: 0"), {"B-C angle"}),
        (("length: 40", "length: 40, angle: zero"), {"zero"}),
        (("[0, 0], D: [100, 0]", "[0, zero], D: [100, zero]"), {"zero"}),
        (("A: [0, 0]", "A: {from: D, x: -100, y: 0}"), {"D x", "D y"}),
        (
            (
                "      - D-A",
                "      - D-A\nsynthesis: {goals: [{link: rocker, angle_offset: zero, targets: [{angle: 9}]}]}",
            ),
            {"zero"},
        ),
    ],
)
def test_free_leaves_alone_what_must_stay_fixed(changes, fixed):
    opened = psalm.convert(psalm.loads(edited(four_bar(more="parameters: {zero: 0}"), *changes)), free=0.2)
    slots = psalm.check(opened).spec.dimensions.slots
    assert {slot.name for slot in slots if not slot.written.free} - {"A x", "A y", "D-A x", "D-A y"} == fixed


def test_free_leaves_alone_the_axis_of_a_barrel():
    data = boom(500, 0, False, -100)
    data["loops"][0]["arcs"][0]["angle"] = 0
    barrel, rod, *_ = yaml.safe_load(psalm.convert(to_spec(data), free=0.1).text)["loops"][0]["arcs"]
    assert (barrel["angle"], rod["angle"], barrel["length"]["max"]) == (0, 0, 550)
