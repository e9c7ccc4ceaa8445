"""Specs with measures and requirements, whose every figure has a closed form."""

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
