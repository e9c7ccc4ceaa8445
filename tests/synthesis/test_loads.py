"""Synthesis with loads, springs and friction. Each optimum has a closed form."""

import numpy as np
import pytest
from scipy.optimize import brentq

import psalm
from tests.support.loaded import LEVER, SLIDER_CRANK, machine, piston


def chosen(base, more, **options):
    result = psalm.synthesize(machine(base, more), **options)
    return result, [result.design.values[index] for index in result.spec.dimensions.free]


def test_a_gas_spring_s_stroke_holds_its_mount_back():
    result, (height,) = chosen(
        LEVER.replace("S: [0, 100]", "S: [0, {min: 20, max: 180}]"),
        """
loads: {gas_springs: [{between: [S, K], force: 100 lbf, extended: 280, stroke: 200}]}
synthesis: {maximize: "at(input_torque, 0)"}""",
    )
    assert height == pytest.approx(brentq(lambda h: h * h + 4e4 + 200 * np.sqrt(3) * h - 280**2, 0, 200), rel=1e-4)
    assert [one.name for one in result.constraints if one.active] == ["stroke of gas spring 1"]


@pytest.mark.parametrize("helps", [False, True])
def test_the_peak_at_the_edge_of_a_load_meets_its_limit(helps):
    """Where a load relieves the drive, the peak lies just outside its edge."""
    when = "C.x <= max(C.x) - 2" if helps else "C.x >= max(C.x) - 2"
    loads = f"{{point: C, link: piston, x: {5000 * (1 if helps else -1)}, when: {when}}}"
    loads += ", {point: C, link: piston, x: -5000}" * helps
    _, (crank,) = chosen(
        SLIDER_CRANK.replace("length: 50", "length: {min: 20, max: 90}"),
        f"""
input: {{from: -60, to: 0}}
loads: {{forces: [{loads}]}}
synthesis: {{require: [input_torque <= 80 N·m], maximize: "max(distance(A, B))"}}""",
    )
    edge = -np.arccos(((crank + 148) ** 2 + crank**2 - 150**2) / (2 * (crank + 148) * crank))
    assert 79.6 < 5 * piston(edge, crank)[1] <= 80


def test_the_greatest_load_that_a_flywheel_allows():
    """A torque T over a quarter of each turn needs 3 π T / 8 joules of the flywheel."""
    _, (torque,) = chosen(
        LEVER,
        """
parameters: {load: {min: 1, max: 200}}
input: {speed: 10 rad/s}
loads: {torques: {lever: {torque: -load, when: 30 <= input <= 120}}}
sizing: {fluctuation: 0.05}
synthesis: {require: [flywheel <= 12], maximize: load}""",
    )
    assert torque == pytest.approx(12 * 0.05 * 100 * 8 / (3 * np.pi), rel=1e-3)


def test_a_counterweight_evens_the_hand_s_force_both_ways():
    result, (force,) = chosen(
        LEVER,
        """
loads: {forces: [{point: K, y: -300}, {point: E, y: {min: 0, max: 100 kgf}}], hand: {point: E, angle: 90}}
friction: {H: {coefficient: 0.2, diameter: 40}}
synthesis: {minimize: "max(max(abs(hand_force), abs(backwards(hand_force))))"}""",
    )
    lifts = [300 * (100 + way * 4) / (250 + way * 4) for way in (1, -1)]
    assert (force, result.objective) == pytest.approx((np.mean(lifts), np.ptp(lifts) / 2), rel=1e-5)


def test_a_lid_is_made_to_hold_by_friction():
    _, (arm,) = chosen(
        LEVER.replace("K: [200, 0]", "K: [{min: 1, max: 200}, 0]"),
        """
loads: {forces: [{point: K, y: -300}]}
friction: {H: {coefficient: 0.3, diameter: 50}}
synthesis: {require: [holding >= 1.5], maximize: "max(distance(H, K))"}""",
    )
    assert arm == pytest.approx(0.3 * 25 / 1.5, rel=1e-4)
