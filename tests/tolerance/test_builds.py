"""Monte Carlo near a dead point, and with tolerances on a goal's offsets."""

import math

import numpy as np
import pytest

import psalm
from tests.support.specs import edited, four_bar


def test_the_table_of_builds_covers_the_inputs_near_a_dead_point(command, saved):
    text = four_bar(*(f"{{value: {length}, tol: 0.1}}" for length in (40, 80, 60.35)))
    run = command("tolerance", saved(text), "--builds", 2000, "--distribution", "uniform")
    row = next(line for line in run.out.splitlines() if line.startswith("rocker angle"))
    # From 2,000 builds on an independent solver.
    assert [float(cell) for cell in row.split()[-2:]] == pytest.approx([2.04, 2.44], rel=0.06)
    assert "the builds cover all of it" in run.out


def test_builds_fail_at_a_step_that_is_exactly_at_a_dead_point():
    text = four_bar(40, "{value: 80, tol: 0.1}", 60, more="input: [90, 180]")
    found = psalm.analyze_tolerances(psalm.loads(text), builds=2000)
    assert found.monte_carlo.fail_to_assemble == pytest.approx(0.5, abs=0.04)


ANGLE = "{link: rocker, angle_offset: OFFSET, targets: [{input: 0, angle: -91.17}]}"
CRANK = "{link: crank, input_offset: OFFSET, targets: [{input: 20, angle: 20}]}"
PIN = "{point: B, input_offset: OFFSET, targets: [{input: 90, x: 0, y: 30}]}"


def offset_spec(goal, offset="{value: 0, tol: 3}", crank="{value: 30, tol: 0.01}"):
    more = f"synthesis: {{angle_scale: 0.5, position_scale: {math.radians(0.5) * 30}, goals: [{goal}]}}"
    more += "\nparameters: {phase: {value: 0, tol: 3}}" * (offset == "phase")
    return psalm.loads(four_bar(crank, 100, 70, more=edited(more, "OFFSET", offset) + "\ninput: {step: 30}"))


@pytest.mark.parametrize("offset", ["{value: 0, tol: 3}", "phase"])
@pytest.mark.parametrize("goal", [ANGLE, CRANK, PIN])
def test_a_tol_on_an_offset_counts_in_the_share_that_misses(goal, offset):
    found = psalm.analyze_tolerances(offset_spec(goal, offset), builds=4000)
    # The standard deviation is 1°, and half a degree is allowed.
    assert found.monte_carlo.miss_targets == pytest.approx(math.erfc(0.5 / math.sqrt(2)), abs=0.025)


def test_a_tol_on_an_offset_alone_needs_builds():
    spec = offset_spec(ANGLE, crank=30)
    found = psalm.analyze_tolerances(spec, builds=4000, distribution="uniform")
    assert found.monte_carlo.miss_targets == pytest.approx(1 - 0.5 / 3, abs=0.02)
    with pytest.raises(psalm.SpecError, match=r"tol on goal 1 angle_offset is in no band.*--builds"):
        psalm.analyze_tolerances(spec)


def test_the_bands_say_that_they_leave_out_an_offset():
    (warning,) = psalm.analyze_tolerances(offset_spec(CRANK)).warnings
    assert "tol on goal 1 input_offset is in no band" in warning
    assert warning.endswith("Use --builds")


def test_a_clearance_link_has_its_whole_length_in_any_direction():
    spec = psalm.loads(four_bar(more="clearances: {A: 0.2}\ninput: [30]"))
    found = psalm.analyze_tolerances(spec, points=["B"], builds=4000).monte_carlo
    for part in "xy":
        assert found.farthest["B"][part] == pytest.approx([0.1], rel=1e-3)
        assert found.spread["B"][part] == pytest.approx([3 * 0.1 / math.sqrt(2)], rel=0.03)


def test_an_angles_error_is_small_where_the_angle_passes_180():
    # The rocker runs from C at (180, 0) to D, and each millimetre of coupler turns it by 1 / (80 sin 30°) radians.
    text = edited(
        four_bar(40, "{value: 120, tol: 0.01}", 80, more="input: [0]"),
        "A: [0, 0]",
        f"A: [{140 - 60 * math.sqrt(3)}, -60]",
    )
    spec = psalm.loads(edited(text, "closure: 1", "closure: -1"))
    found = psalm.analyze_tolerances(spec, builds=500, distribution="uniform").monte_carlo
    assert np.cos(np.radians(psalm.analyze(spec).links["rocker"].angle)) == pytest.approx([-1])
    assert found.farthest["rocker"]["angle"] == pytest.approx([math.degrees(0.01 / 40)], rel=0.02)


def test_the_share_that_misses_a_distance():
    goal = "{point: B, about: D, targets: [{input: 0, distance: 70}]}"
    more = f"synthesis: {{position_scale: 0.25, goals: [{goal}]}}\ninput: [0]"
    spec = psalm.loads(four_bar("{value: 30, tol: 1}", 100, 70, more=more))
    found = psalm.analyze_tolerances(spec, builds=100_000, distribution="uniform")
    assert found.monte_carlo.miss_targets == pytest.approx(0.75, abs=0.005)


@pytest.mark.parametrize(("rss", "each"), [(False, 0.1 / 2), (True, 0.1 / math.sqrt(2))])
def test_unlike_dimensions_take_equal_parts_of_what_is_allowed(rss, each):
    # P moves along the crank with its length, and across it by 50 mm a radian.
    arc = "{arc: A-P, link: crank, length: {value: 50, tol: 1}, angle: {value: 0, tol: 1}}"
    spec = psalm.propose_tolerances(psalm.loads(four_bar(more=f"points: [{arc}]\ninput: [0]")), 0.1, rss=rss)
    widths = [slot.written.tol for slot in spec.dimensions.slots if slot.written.tol]
    assert widths == pytest.approx([each, math.degrees(each / 50)], rel=0.025)
