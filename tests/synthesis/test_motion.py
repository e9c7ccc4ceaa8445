"""A design carries its range and its timing into every command."""

import re
from itertools import combinations_with_replacement
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.page.report import report_data
from psalm.synthesis.verifier.measuring import measure
from tests.support.chains import random_chain, to_spec
from tests.support.problems import recomputed, solve
from tests.support.specs import data_of, edited, fault, four_bar

pytestmark = pytest.mark.usefixtures("brief_search")

RAM = edited(fault("range-misses-targets"), "input: {from: 0, to: 60}\n", "")


def measured(text):
    return measure(Design.of(psalm.loads(text)))


def slot_ends(command, name):
    """Where the ram's pin can go in the frame's slot, from the pivot A. The block is 18 long."""
    run = command("export", name, "--parts", "--hole", 5, "--width", 12, "-o", "parts.dxf")
    space = ezdxf.readfile("parts.dxf").modelspace()
    slot = (
        np.array(space.query("LWPOLYLINE[layer=='frame']")[0].get_points("x")).ravel()
        - space.query("CIRCLE")[0].dxf.center.x
    )
    return slot.min() + 9, slot.max() - 9, run.err


def test_the_working_range_becomes_the_input(command, saved):
    found = command("synthesize", saved(RAM), "-o", "out.yaml", "--json").json
    start, stop = found["working_range"]
    assert stop - start == pytest.approx(60)
    assert yaml.safe_load(Path("out.yaml").read_text())["input"] == {"from": start, "to": stop}
    analysis = command("analyze", "out.yaml", "--json").json
    assert [analysis["points"]["C"]["x"][end] for end in (0, -1)] == pytest.approx([135, 100])
    assert analysis["warnings"] == []
    assert slot_ends(command, "out.yaml")[:2] == pytest.approx((100, 135))


def test_an_input_that_misses_the_targets_is_told_of_by_every_command(command, saved):
    text = fault("range-misses-targets") + "loads: {forces: [{point: C, link: ram, x: 10}]}\n"
    runs = [command("synthesize", saved(text), "-o", "out.yaml")]
    runs += [command(name, "out.yaml") for name in ("analyze", "forces", "tolerance", "plot", "export")]
    assert all("outside the range under 'input'" in run.err for run in runs)
    assert "outside the range" in report_data(psalm.load("out.yaml"))["designs"][0]["warnings"][0]
    own = psalm.analyze(psalm.load("out.yaml")).points["C"].x
    assert slot_ends(command, "out.yaml")[:2] == pytest.approx((100, own.max()))


def test_a_range_that_synthesis_wrote_follows_the_design_and_the_user_s_own_stays():
    text = psalm.synthesize(psalm.loads(RAM)).spec.text
    moved = psalm.loads(re.sub(r"input_offset: \{value: [-.\d]+", "input_offset: {value: 10", text))
    assert psalm.analyze(moved).input[[0, -1]] == pytest.approx([10, 70])
    assert "has changed since it was designed" in psalm.analyze(moved).warnings[0]
    longer = psalm.synthesize(psalm.loads(edited(text, "input: 60", "input: 70")))
    assert np.ptp(psalm.analyze(longer.spec).input) == pytest.approx(70)
    turning = psalm.synthesize(psalm.loads(edited(text, "  goals:", "  constraints: {full_rotation: true}\n  goals:")))
    assert np.ptp(psalm.analyze(turning.spec).input) == 360
    own = psalm.loads(re.sub(r"\ninput: .*", "\ninput: {from: -180, to: 180}", text))
    assert psalm.analyze(psalm.synthesize(own).spec).input[[0, -1]].tolist() == [-180, 180]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "written", ["input: {rpm: -5}", "input:\n  rpm: -5  # slow\n# the end", "input:\n    step: -2"]
)
def test_a_range_is_added_to_any_input_and_keeps_its_direction(written, line_end):
    text = f"{RAM}{written}".replace("\n", line_end)
    result = psalm.synthesize(psalm.loads(text))
    assert np.diff(psalm.analyze(result.spec).input[[0, -1]]) == pytest.approx(-60)
    assert re.findall(r"#.*", result.spec.text.replace("\r", "")) == re.findall(r"#.*", written)
    assert set(re.findall(r"\r?\n", result.spec.text)) == {line_end}


def test_a_result_with_no_record_is_sized_for_its_working_range():
    spec = psalm.loads(fault("result-forgets-range"))
    found = psalm.forces(spec)
    rate = psalm.analyze(spec, found.input).points["F"].vy / 1000
    assert found.input[[0, -1]] == pytest.approx([-129, -39])
    assert np.abs(found.effort).max() == pytest.approx(5000 * np.abs(rate).max()) == pytest.approx(187, abs=0.5)
    assert "from -129° to -39°" in found.warnings[0]
    assert "outside the working range" in psalm.analyze(spec).warnings[0]


def test_a_slot_allows_for_targets_beyond_a_dead_point(command, saved):
    data = data_of("slider-crank")
    crank, rod = data["loops"][0]["arcs"][0]["length"], 30
    data["loops"][0]["arcs"][1]["length"] = rod
    targets = [{"input": 0, "x": 0, "closure": closure} for closure in (1, -1)]
    data |= {"synthesis": {"goals": [{"point": "C", "targets": targets}]}, "input": {"from": 0, "to": 10}}
    data["frame"]["D"][1] = 0
    low, high, said = slot_ends(command, saved(yaml.safe_dump(data, sort_keys=False)))
    assert "is set 12 mm along its slide" in said  # to clear the crank's pivot
    assert (low - 12, high - 12) == pytest.approx((crank - rod, crank + rod))
    assert "other closure" in said


def test_statics_need_no_speed_even_beside_velocity_targets():
    spec = psalm.loads(fault("statics-blocked-by-goal"))
    assert len(psalm.forces(spec).input) == 31
    with pytest.raises(psalm.SpecError, match="velocity targets need the input to move"):
        psalm.synthesize(spec)


@pytest.mark.parametrize("more", ["", "  - {link: rocker, angle_offset: {min: -180, max: 180}, targets: [{angle: 0}]}"])
def test_builds_with_a_shared_parameter(more):
    spec = psalm.loads(fault("shared-parameter-builds") + "  " + more)
    assert psalm.analyze_tolerances(spec, builds=50).monte_carlo.builds == 50


def test_a_saved_result_is_measured_at_its_own_timing():
    result = measured(fault("saved-result-retimed"))
    assert result.objective == pytest.approx(0.0910, abs=5e-5) == pytest.approx(sum(recomputed(result)), abs=5e-5)
    assert result.goals[0].inputs[0] == pytest.approx(210.21, abs=0.01)


def test_a_recorded_timing_is_used_until_the_design_is_edited(monkeypatch):
    made = psalm.synthesize(psalm.loads(edited(fault("saved-result-retimed"), "20.0}", "{min: 15, max: 25}}")))
    stale = measured(edited(made.spec.text, "{x: 14.25, y: 37.49}", "{x: 10, y: 41}"))
    assert abs(stale.goals[0].inputs[0] - made.goals[0].inputs[0]) > 1
    monkeypatch.delattr("psalm.synthesis.verifier.measuring.timings")
    again = measured(made.spec.text)
    assert (again.objective, again.goals[0].inputs.tolist()) == (made.objective, made.goals[0].inputs.tolist())


@pytest.mark.parametrize("seed", range(8))
def test_the_timing_of_a_random_path_is_found_again(seed):
    random = np.random.default_rng(seed)
    data = random_chain([1, int(random.integers(1, 6))], random)
    inputs = random.uniform(0, 360) + (-1) ** seed * np.sort(random.uniform(0, random.uniform(40, 360), 9))
    path = psalm.analyze(to_spec(data), inputs).points["P"]
    targets = [{"x": x, "y": y} for x, y in zip(path.x.tolist(), path.y.tolist(), strict=True)]
    result = measure(Design.of(to_spec(data | {"synthesis": {"goals": [{"point": "P", "targets": targets}]}})))
    # A point that goes back along its own path has other timings as good.
    assert sum(recomputed(result)) < 1e-12
    assert (result.direction * np.diff(result.goals[0].inputs) > 0).all()
    assert np.ptp(result.goals[0].inputs) < 360


@pytest.mark.parametrize(("objective", "total"), [("least-squares", np.sum), ("minimax", np.max)])
def test_a_timing_keeps_the_order_and_the_limits_as_well_as_trying_every_one(objective, total):
    wanted, plain = np.array([60 + 80j, 20 + 100j, 100 + 60j, 40 + 70j]), psalm.loads(four_bar())
    targets = [{"x": point.real, "y": point.imag} for point in wanted.tolist()]
    asked = {
        "objective": objective,
        "constraints": {"transmission": [50, 80]},
        "goals": [{"point": "C", "targets": targets}],
    }
    result = measure(Design.of(to_spec(yaml.safe_load(four_bar()) | {"synthesis": asked})))
    turn = psalm.analyze(plain, np.arange(0, 360, 2))
    allowed = np.flatnonzero((turn.transmission[0] >= 50) & (turn.transmission[0] <= 80))
    errors, best = np.abs(turn.points["C"].x + 1j * turn.points["C"].y - wanted[:, None]) ** 2, np.inf
    for run in np.split(allowed, np.flatnonzero(np.diff(allowed) > 1) + 1):
        for way in (1, -1):
            best = min(best, total(errors[range(4), list(combinations_with_replacement(run[::way], 4))], axis=1).min())
    assert result.feasible
    assert 0.9 * best < total(recomputed(result)) <= best


@pytest.mark.usefixtures("no_workers")
def test_a_search_reports_the_timing_that_was_verified():
    (answer, *_) = psalm.search(psalm.loads(fault("search-reports-unverified-timing")), cores=1).answers
    inputs = answer.result.goals[0].inputs
    angles = psalm.analyze(answer.result.spec, np.linspace(inputs[0], inputs[-1], 999)).transmission
    assert np.abs(angles - 90).max() <= 15 + 1e-9
    unrecorded = re.sub(r"(?s)\n  designed_for:.*", "", answer.result.spec.text)
    assert measured(unrecorded).objective == pytest.approx(answer.result.objective, rel=1e-3)
    assert measured(unrecorded).worst_transmission >= 75 - 1e-9


def test_targets_that_come_in_order_against_the_motor_are_warned_of():
    data = data_of("four-bar")
    path = psalm.analyze(to_spec(data), [300, 200, 100]).points["P"]
    goal = {"point": "P", "targets": [{"x": x, "y": y} for x, y in zip(path.x.tolist(), path.y.tolist(), strict=True)]}
    data["synthesis"] = {"constraints": {"full_rotation": True}, "goals": [goal]}
    assert "as the input turns clockwise" in " ".join(solve(data).warnings)
    data["input"]["rpm"] *= -1
    assert "clockwise" not in " ".join(solve(data).warnings)


def crank_rocker(crank, goals, more=""):
    return f"""psalm: 1
frame: {{A: [0, 0], D: [100, 0]}}
units: mm
loops:
  - closure: 1
    arcs:
      - {{arc: A-B, link: crank, length: {crank}}}
      - {{arc: B-C, link: coupler, length: {{value: 120, min: 119, max: 121}}}}
      - {{arc: C-D, link: rocker, length: 70}}
      - D-A
{more}
synthesis: {{goals: {goals}}}
"""


def crank_pin(*inputs, timed=True):
    """A goal that the crank's own pin meets exactly, on a crank of 60."""
    pins = 60 * np.exp(1j * np.radians(inputs))
    targets = [{"x": round(float(pin.real), 6), "y": round(float(pin.imag), 6)} for pin in pins]
    return {
        "point": "B",
        "targets": [one | {"input": at} if timed else one for one, at in zip(targets, inputs, strict=True)],
    }


# With a crank of 60 the loop cannot close within 21° of 0°.
@pytest.mark.parametrize(
    ("goals", "more", "expected"),
    [
        ([crank_pin(60, 80), crank_pin(280, 300)], "", (60, 300)),
        ([crank_pin(60), crank_pin(60, 180, 300), crank_pin(300)], "", (60, 300)),
        ([crank_pin(30), crank_pin(130), crank_pin(230)], "", (30, 230)),
        ([crank_pin(30), crank_pin(-30)], "input: {from: 25, to: 335}", (30, 330)),
        ([crank_pin(40, 50, timed=False), crank_pin(300, timed=False)], "input: {from: 25, to: 335}", (40, 300)),
        ([crank_pin(170, 175), crank_pin(-175, -170)], "", (170, 190)),
    ],
)
def test_goals_join_within_the_users_range_or_else_as_written(goals, more, expected):
    assert psalm.synthesize(psalm.loads(crank_rocker(60, goals, more))).working_range == pytest.approx(
        expected, abs=1e-3
    )


@pytest.mark.parametrize("more", ["", "input: {from: 100, to: 60}"])
def test_of_two_timings_that_are_as_good_the_shorter_is_taken(more):
    text = crank_rocker(60, [crank_pin(100, 60, timed=False)], more).replace("[100, 0]", "[20, 0]")
    found = measured(text)
    assert found.working_range == pytest.approx((60, 100), abs=1e-3)
    assert not any("outside" in warning for warning in found.warnings)


def test_of_two_timings_that_are_as_good_the_one_in_the_users_range_is_taken():
    """A slider-crank with no offset is at the same place at 30° and at 330°."""
    crank = np.radians([30, 60, 90])
    targets = [{"x": round(float(x), 4)} for x in 50 * np.cos(crank) + np.sqrt(150**2 - (50 * np.sin(crank)) ** 2)]
    found = measured(f"""psalm: 1
frame: {{A: [0, 0], D: [0, 0]}}
loops:
  - closure: -1
    arcs:
      - {{arc: A-B, link: crank, length: 50}}
      - {{arc: B-C, link: rod, length: 150}}
      - {{arc: C-D, link: ram, guide: frame, angle: 0}}
      - D-A
input: {{from: 30, to: 90}}
synthesis: {{goals: [{{point: C, targets: {targets}}}]}}
""")
    assert found.goals[0].inputs == pytest.approx([30, 60, 90], abs=1e-3)


def test_a_clockwise_result_stays_so_when_it_is_made_to_stand_still():
    result = psalm.synthesize(psalm.loads(crank_rocker(60, [crank_pin(200, 150, 100, timed=False)])))
    still = psalm.analyze(psalm.loads(edited(result.spec.text, "input: {", "input: {rpm: 0, ")))
    assert still.input[[0, -1]] == pytest.approx([200, 100], abs=1e-3)
    assert not any("has changed" in warning for warning in still.warnings)
