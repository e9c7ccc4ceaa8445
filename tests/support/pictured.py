"""Specs with measures and requirements, whose every figure has a closed form."""

import json

import psalm
from tests.support.specs import four_bar


def crank(radius=40, objective="minimize: max(height)", goals=""):
    """B.y = radius × sin(input), from 0° to 90°. The radius and the end of the input are formulas."""
    return four_bar(
        "2 * half",
        more=f"""\
parameters: {{half: {radius / 2}, start: 0}}
input: {{from: start, to: start + 90}}
measures: {{height: B.y, reach: range(B.x)}}
synthesis:
  require: [height <= 35, min(height) >= -5, B.x >= -10]
  {objective}
  {goals}""",
    )


def traded(radius):
    """The objectives come to the radius and twice that."""
    return crank(radius, "minimize: max(height)\n  maximize: 2 * reach")


def carrying(name="band", **more):
    """A band from D to the crank pin B, which is slack below 100 mm, and loads that act over part of the way out."""
    loads = {
        "gravity": False,
        "springs": [
            {
                "name": name,
                "between": ["D", "B"],
                "links": ["frame", "crank"],
                "stiffness": 1,
                "free_length": 100,
                "slack": True,
            }
            | more
        ],
        "forces": [{"point": "B", "link": "crank", "y": -10, "when": ["rising(input)", "input >= 90"]}],
        "payloads": [{"point": "B", "link": "crank", "mass": 1, "when": "input <= 120"}],
    }
    return psalm.loads(four_bar(more=f"input: {{from: 0, to: 180, rpm: 0}}\nloads: {json.dumps(loads)}"))
