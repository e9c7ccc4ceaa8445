"""A linkage with its pins off centre, solved at full size and not by slopes, whose signs the bands do not see."""

import numpy as np
import pytest

import psalm
from psalm.kinematics.design import Design
from psalm.kinematics.loose import loosened
from psalm.tolerance.bands import Output, paths
from tests.support.specs import four_bar


def test_every_link_keeps_its_shape_between_its_own_holes():
    points = "points: [{arc: C-P, link: rocker, x: 30, y: 0}]\nclearances: {all: 2}"
    loose, plays = loosened(Design.of(psalm.loads(four_bar(more=points))))
    gaps = {"A": 0.3 - 0.5j, "B": -0.7 + 0.2j, "C": 0.6 + 0.8j, "D": -0.1 - 0.9j}
    values, inputs = loose.values.copy(), np.arange(0.0, 360, 45)
    for play in plays:
        values[play.slot : play.slot + 2] = gaps[play.name[-1]].real, gaps[play.name[-1]].imag
    pin_b, pin_c, point = (paths(loose, Output(name, True), values[None], inputs)[0] for name in "BCP")
    crank, coupler, rocker = (
        paths(loose, Output(link, False), values[None], inputs)[0] for link in ("crank", "coupler", "rocker")
    )
    # Each pin lies off its hole's centre by its gap, in the axes of the link that has the hole.
    assert crank == pytest.approx(np.exp(1j * np.radians(inputs)))
    assert pin_b == pytest.approx((40 - gaps["A"]) * crank)
    assert pin_c - pin_b == pytest.approx((120 - gaps["B"]) * coupler)
    assert 100 - pin_c == pytest.approx((80 + gaps["D"] - gaps["C"]) * rocker)
    assert point - pin_c == pytest.approx((30 - gaps["C"]) * rocker)
    assert np.abs([coupler, rocker]) == pytest.approx(1)
