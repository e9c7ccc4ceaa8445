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
    hole_c, hole_d = pin_c + gaps["C"], 100 + gaps["D"]
    assert pin_b == pytest.approx(gaps["A"] + 40 * np.exp(1j * np.radians(inputs)))
    assert np.abs(pin_c - (pin_b + gaps["B"])) == pytest.approx(120)
    assert np.abs(hole_d - hole_c) == pytest.approx(80)
    assert point == pytest.approx(hole_c + (hole_d - hole_c) * 30 / 80)
