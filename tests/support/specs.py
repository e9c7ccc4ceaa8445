"""The shipped specs, and small specs made to order."""

import re
from pathlib import Path

import yaml

import psalm

ROOT = Path(__file__).parents[2]
SPECS = ROOT / "specs"
CASES = ROOT / "tests" / "cases"

CYLINDER = """\
psalm: 1
units: mm
frame: {A: [0, 0], D: [400, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: barrel, length: 0}
      - {arc: B-C, link: rod, guide: barrel, angle: 0, input: true}
      - {arc: C-D, link: boom, length: 300}
      - D-A
"""


def text_of(name):
    return (SPECS / f"{name}.yaml").read_text(encoding="utf-8")


def data_of(name):
    return yaml.safe_load(text_of(name))


def load(name):
    return psalm.load(SPECS / f"{name}.yaml")


def case(name):
    return yaml.safe_load((CASES / name).read_text(encoding="utf-8"))


def edited(text, *changes):
    """The text with each (old, new) pair replaced. A change that finds nothing is a fault in the test."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def line_of(text, marker):
    """The number of the last line that holds `marker`."""
    return max(number for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1) if marker in line)


def four_bar(crank=40, coupler=120, rocker=80, ground=100, closure=1, more=""):
    return f"""\
psalm: 1
units: mm
frame: {{A: [0, 0], D: [{ground}, 0]}}
loops:
  - closure: {closure}
    arcs:
      - {{arc: A-B, link: crank, length: {crank}}}
      - {{arc: B-C, link: coupler, length: {coupler}}}
      - {{arc: C-D, link: rocker, length: {rocker}}}
      - D-A
{more}
"""


def boom(barrel, angle, rod_first, start):
    """A cylinder that lifts a boom over a stroke of 150, as plain data."""
    arcs = [{"link": "barrel", "length": barrel}, {"link": "rod", "guide": "barrel", "angle": angle, "input": True}]
    arcs = [{"arc": name} | arc for name, arc in zip(("A-B", "B-C"), arcs[:: -1 if rod_first else 1], strict=True)]
    return {
        "psalm": 1,
        "units": "mm",
        "frame": {"A": [0, 0], "D": [400, 0]},
        "loops": [{"closure": 1, "arcs": [*arcs, {"arc": "C-D", "link": "boom", "length": 300}, "D-A"]}],
        "input": {"from": start, "to": start + 150, "step": 50},
    }


def fault(name):
    """The text of a small spec in which two features meet."""
    return (CASES / "faults" / f"{name}.yaml").read_text(encoding="utf-8")
