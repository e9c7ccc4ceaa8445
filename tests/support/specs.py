"""The shipped specs, and small specs made to order."""

import re
from pathlib import Path

import yaml

import psalm

ROOT = Path(__file__).parents[2]
SPECS = ROOT / "specs"
CASES = ROOT / "tests" / "cases"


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
