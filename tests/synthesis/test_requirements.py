"""Requirements and objectives, on a slider-crank whose best designs are known in closed form."""

import numpy as np
import pytest
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.synthesis.verifier.measuring import measure
from tests.support.specs import edited

pytestmark = pytest.mark.usefixtures("brief_search")

LEAST_JOLT = "require: [range(C.x) >= 100], minimize: max(abs(C.ax))"


def engine(synthesis, more="", crank="{min: 20, max: 80}", rod="{min: 90, max: 200}", drive="{speed: 10 rad/s}"):
    return f"""psalm: 1
units: mm
frame: {{A: [0, 0], D: [0, 0]}}
loops:
  - closure: -1
    arcs:
      - {{arc: A-B, link: crank, length: {crank}}}
      - {{arc: B-C, link: rod, length: {rod}}}
      - {{arc: C-D, link: ram, guide: frame, angle: 0}}
      - D-A
input: {drive}
{more}
synthesis: {{{synthesis}}}
"""


def found(*parts, options=None, **keys):
    return psalm.synthesize(psalm.loads(engine(*parts, **keys)), **(options or {}))


def lengths(result):
    return result.dimensions["A-B length"], result.dimensions["B-C length"]


def peak_acceleration(crank, rod):
    """At outer dead centre."""
    return 10**2 * crank * (1 + crank / rod)


def ram(crank, rod, degrees):
    return crank * np.cos(np.radians(degrees)) + np.sqrt(rod**2 - (crank * np.sin(np.radians(degrees))) ** 2)


@pytest.mark.parametrize("method", ["global", "simplex", "hooke-jeeves"])
def test_every_method_finds_the_least_acceleration(method):
    result = found(LEAST_JOLT, options={"method": method, "seconds": 0.5})
    assert lengths(result) == pytest.approx((50, 200), rel=1e-4)
    assert result.objective == pytest.approx(peak_acceleration(*lengths(result)), rel=1e-9)
    assert 2 * lengths(result)[0] >= 100


def test_an_active_requirement_says_what_relaxing_it_would_gain():
    stroke, loose = found(edited(LEAST_JOLT, ">= 100", ">= 100, C.x <= 400")).requirements
    assert (stroke.active, loose.active, loose.gain) == (True, False, None)
    assert (loose.margin, loose.input % 360) == pytest.approx((150, 0), abs=1e-3)
    relaxed = peak_acceleration((100 + stroke.relaxed_by) / 2, 200)
    assert stroke.relaxed_by < 0
    assert stroke.gain == pytest.approx(peak_acceleration(50, 200) - relaxed, rel=1e-3)


def test_the_greatest_stroke_within_a_limit_on_the_transmission_angle():
    result = found("constraints: {transmission: [75, 105]}, maximize: range(C.x)")
    assert result.objective == pytest.approx(2 * 200 * np.sin(np.radians(15)), rel=1e-4)


def test_equalities_hold_at_inputs_that_are_free():
    asked = "require: ['at(C.x, 0) = 230', 'at(C.x, 180) = 130', 'at(C.x, half) = 180']"
    result = found(asked, "parameters: {half: {min: 0, max: 180}}")
    assert lengths(result) == pytest.approx((50, 180), abs=1e-3)
    assert ram(50, 180, result.dimensions["half"]) == pytest.approx(180, abs=1e-3)


def test_a_dwell_is_placed_at_the_slower_dead_centre():
    asked = "require: [range(C.x) >= 100], minimize: 'range(C.x, rest, rest + 60)'"
    result = found(asked, "parameters: {rest: {min: -180, max: 180}}")
    assert (*lengths(result), result.dimensions["rest"]) == pytest.approx((80, 90, 150), abs=0.01)
    assert result.objective == pytest.approx(ram(80, 90, 150) - ram(80, 90, 180), rel=1e-4)


def test_within_is_a_requirement_on_each_error():
    goal = "{point: C, within: 2, targets: [{input: 0, x: 250}, {input: 180, x: 150, within: 1}]}"
    result = found(f"goals: [{goal}], minimize: range(C.x)", rod="{min: 90, max: 300}")
    assert result.objective == pytest.approx(248 - 151, rel=1e-5)
    assert [(one.name, one.active) for one in result.requirements] == [("position error of goal 1", True)]


def test_goals_stay_the_objective_beside_requirements():
    result = found("goals: [{point: C, targets: [{input: 0, x: 260}]}], require: [range(C.x) <= 100]")
    assert result.objective == pytest.approx(10**2, rel=1e-4)


@pytest.mark.parametrize(
    ("more", "objective", "expected"),
    [
        ("", "rms(B.vx)", 50 * 10 / 2**0.5),
        ("", "mean(B.x ^ 2)", 50**2 / 2),
        ("", "max(abs(B.y - mean(B.y, 0, 180)))", 50 + 100 / np.pi),
        ("", "size", np.hypot(50 + 90 + 50, 100)),
        ("loads: {forces: [{point: C, link: ram, x: 1000}]}", "max(pin_force)", 1000 / np.sqrt(1 - (50 / 200) ** 2)),
        ("loads: {forces: [{point: B, link: crank, y: 100}]}", "max(input_torque)", 100 * 0.05),
        ("masses: {ram: {mass: 2, centre: [0, 0]}}", "max(shaking_force)", 2 * peak_acceleration(50, 200) / 1000),
        ("masses: {rod: {section: {width: 20, thickness: 5}, density: 8000}}", "moving_mass", 8e-6 * 100 * 90),
        ("clearances: {B: 0.1}", "max(band(C.x))", 0.1 / 2 / np.sqrt(1 - (50 / 200) ** 2)),
    ],
)
def test_each_kind_of_quantity_can_be_made_least(more, objective, expected):
    result = found(f"require: [range(C.x) >= 100], minimize: '{objective}'", more)
    assert result.objective == pytest.approx(expected, rel=1e-4)


def test_a_dimension_that_is_a_formula_follows_and_stays_as_written():
    result = found(LEAST_JOLT, "parameters: {throw: {min: 20, max: 80}}", crank="throw", rod="3 * throw + 10")
    assert result.objective == pytest.approx(peak_acceleration(50, 160), rel=1e-4)
    assert "length: 3 * throw + 10}" in result.spec.text


def test_a_rounded_design_still_meets_its_requirements():
    result = found(edited(LEAST_JOLT, "100", "101"), options={"round_to": 2})
    assert lengths(result) == (52, 200)
    assert result.requirements[0].active
    assert result.unrounded_objective == pytest.approx(peak_acceleration(50.5, 200), rel=1e-4)


def test_a_local_search_stays_near_its_start():
    keys = {"crank": "{value: 60, min: 20, max: 80}", "rod": "{value: 120, min: 90, max: 200}"}
    result = found(LEAST_JOLT, options={"local": True, "reach": 0.1}, **keys)
    assert lengths(result) == pytest.approx((50, 132), rel=1e-4)


def test_the_designs_that_are_kept_all_meet_the_requirements():
    text = edited(engine(LEAST_JOLT), "closure: -1", "closure: any")
    result = psalm.synthesize(psalm.loads(text), keep=2)
    assert {one.design.closures for one in (result, *result.alternatives)} == {(1,), (-1,)}
    assert result.alternatives[0].objective == pytest.approx(peak_acceleration(50, 200), rel=1e-4)


def test_the_smallest_set_that_conflicts_is_named_with_how_near_it_came():
    with pytest.raises(psalm.NoAnswerError) as raised:
        found("require: [C.x >= 10, range(C.x) >= 100, max(C.vx) <= 5000, total_length <= 130], minimize: size")
    conflict = raised.value.details["conflict"]
    assert [one.name for one in conflict] == ["range(C.x) >= 100", "total_length <= 130"]
    # The rod is at least 90, so the crank is 10 too long.
    assert -conflict[0].margin / 2 - conflict[1].margin == pytest.approx(10, abs=0.01)
    assert "These 2 conflict, and no smaller set does" in str(raised.value)
    assert "bound on B-C length: at its min, 90" in str(raised.value)


def test_a_requirement_may_conflict_with_a_constraint():
    with pytest.raises(psalm.NoAnswerError) as raised:
        found("constraints: {transmission: [80, 100]}, require: [range(C.x) >= 100, C.x >= 10]")
    assert [one.name for one in raised.value.details["conflict"]] == ["transmission of loop 1", "range(C.x) >= 100"]


def test_two_objectives_give_their_trade_off(command, saved):
    text = engine("require: [range(C.x) >= 100], minimize: [max(abs(C.ax)), total_length]")
    run = command("synthesize", saved(text), "--keep", 5, "-o", "out.yaml", "--json", "--report", "page.html")
    points = np.array(
        [[one["value"] for one in design["objectives"]] for design in (run.json, *run.json["alternatives"])]
    )
    assert len(points) == 5
    assert points[:, 0] == pytest.approx(peak_acceleration(50, points[:, 1] - 50), rel=1e-4)
    assert points[[0, -1], 1] == pytest.approx([250, 140], rel=0.005)
    assert (np.diff(points, axis=0) * [1, -1] > 0).all()


@pytest.mark.parametrize(
    ("synthesis", "cause"),
    [
        ("minimize: 'range(C.x, 330, 30)'", "Write 330, 390 to cross 0°"),
        ("minimize: 2 * pi", "only a number"),
        ("require: [1 <= 2]", "only numbers"),
        ("minimize: C.x", "this varies along the motion"),
        ("require: [C.x = 100]", "cannot equal another over the whole motion"),
        ("require: [range(C.x)]", "compar"),
        ("goals: [{point: C, targets: [{input: 0, x: 1}]}], minimize: size", "within"),
        ("minimize: [size, total_length, range(C.x)]", "two"),
        ("objective: minimax, minimize: size", "objective"),
    ],
)
def test_what_cannot_be_meant_is_refused_at_its_line(synthesis, cause):
    with pytest.raises(psalm.SpecError, match=cause) as raised:
        psalm.loads(engine(synthesis))
    assert raised.value.line == 13


def test_a_result_means_the_same_in_every_command(command, saved):
    more = """parameters: {start: {min: -180, max: 180}}
measures: {speed: -C.vx}
masses: {all: {section: {width: 20, thickness: 5}, material: steel}, ram: {mass: 1, centre: [0, 0]}}
clearances: {all: 0.02}
balance: {links: [crank], radius: 40}"""
    asked = "require: [range(C.x) >= 60, speed >= 0], minimize: max(speed)"
    text = engine(asked, more, drive="{from: start, to: start + 90, speed: 10 rad/s}")
    result = command("synthesize", saved(text), "-o", "out.yaml", "--round", 0.5, "--json").json
    start, crank, rod = (result["dimensions"][name] for name in ("start", "A-B length", "B-C length"))
    assert yaml.safe_load(psalm.load("out.yaml").text)["input"]["to"] == "start + 90"
    assert ram(crank, rod, start) - ram(crank, rod, start + 90) >= 60
    assert measure(Design.of(psalm.load("out.yaml"))).objective == result["objective"]
    analysis = command("analyze", "out.yaml", "--json").json
    assert max(analysis["measures"]["speed"]) == pytest.approx(result["objective"], rel=1e-3)
    for name in ("analyze", "forces", "tolerance"):
        assert np.array(command(name, "out.yaml", "--json").json["input"])[[0, -1]].tolist() == [start, start + 90]
    for arguments in (["check"], ["balance"], ["report"], ["plot", "-o", "a.svg"], ["export", "-o", "a.dxf"]):
        assert command(arguments[0], "out.yaml", *arguments[1:]).status == 0


def test_an_edited_result_that_breaks_a_requirement_says_so(command, saved):
    text = edited(found(LEAST_JOLT, options={"round_to": 1}).spec.text, ">= 100", ">= 120")
    assert not measure(Design.of(psalm.loads(text))).feasible
    assert "range(C.x) >= 120 is broken" in command("export", saved(text), "-o", "a.dxf").err


def test_a_transmission_angle_can_be_required_or_made_greatest():
    result = found("require: [range(C.x) >= 100, transmission(1) >= 60], maximize: min(transmission(1))")
    assert result.objective == pytest.approx(np.degrees(np.arccos(50 / 200)), abs=1e-3)


@pytest.mark.parametrize(("drive", "way"), [("{}", 1), ("{rpm: -60}", -1)])
def test_a_required_velocity_is_that_with_which_free_targets_are_met_in_turn(drive, way):
    goal = "{point: C, within: 1, targets: [{x: 150}, {x: 170}, {x: 190}]}"
    result = found(f"goals: [{goal}], require: [C.vx >= 1], minimize: total_length", drive=drive)
    assert result.direction == way
    motion = psalm.analyze(result.spec).points["C"]
    assert motion.x[[0, -1]] == pytest.approx([150, 190], abs=1.001)
    assert motion.vx.min() >= 1


def test_an_angle_that_gains_by_starting_at_a_half_turn_is_warned_of():
    text = engine("minimize: min(rod.angle)", "parameters: {start: {min: -90, max: 90}}", drive="{from: start, to: 90}")
    warnings = psalm.synthesize(psalm.loads(edited(text, "closure: -1", "closure: 1"))).warnings
    assert any("rod.angle starts at" in warning and "jumps by 360°" in warning for warning in warnings)


def test_an_objective_with_no_bound_is_named_as_the_cause():
    with pytest.raises(psalm.NoAnswerError, match="objective: it has no value, or no bound"):
        found("require: [range(C.x) >= 100], minimize: max(abs(rod.instant_centre_y))")
