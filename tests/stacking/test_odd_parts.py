"""Sizes, names and slides that are unusual but honest."""

import math
import re

import pytest

import psalm
from tests.support.stacks import PARTS, kit

RAPSON = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: [0, 20], C: [0, 40]}
  links: {frame: [A], tiller: [A, B], shoe: [C], ram: [C]}
  slides: [{link: shoe, guide: tiller, angle: 90}, {link: ram, guide: frame, angle: 0}]
  input: tiller
"""


def test_a_slot_is_cut_short_only_if_its_slides_do_come_parallel():
    """The ram is at 40 / tan(input)."""
    found = kit(psalm.loads(RAPSON + "input: {from: 5, to: 90}\n" + PARTS))
    (slot,) = [ring for plate in found.plates if plate.kind == "frame" for ring in plate.shape.interiors]
    assert slot.bounds[2] - slot.bounds[0] == pytest.approx(40 / math.tan(math.radians(5)) + 18 + 0.5)
    assert not any("parallel" in one for one in found.warnings)
    found = kit(psalm.loads(RAPSON + "input: {from: 0, to: 90}\n" + PARTS))
    assert any(re.search(r"allow only for the input from 18\.\d+° to 90°", one) for one in found.warnings)
