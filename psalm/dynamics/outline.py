"""The uniform bars that a link with a section is made of."""

import re
from collections.abc import Iterable, Mapping
from itertools import combinations

from psalm.errors import listed
from psalm.kinematics.design import Design

Side = tuple[complex, complex]

_PLAINLY_IN_LINE, _PLAINLY_APART = 0.1, 3.0
"""In widths of the section, off the longest side. Between these, a link might be either a bar or a triangle."""


def outline(design: Design, link: str, places: Mapping[str, complex]) -> tuple[list[Side], list[str]]:
    """One bar if it covers all the link's points, or else the sides of its triangle; and any doubts about that.

    `places` gives each of the link's points in its axes, in the spec's units.
    """
    spec, given = design.spec, design.spec.masses[link]
    assert given.section
    width, tiny, doubts = given.section.depth, 1e-6 * design.scale, []

    def bars(names: Iterable[str]) -> tuple[list[Side], float]:
        sides, height = _sides([places[name] for name in names], tiny)
        return sides[:1] if height <= width / 2 else sides, height

    names = list(given.points or (spec.sketch.links[link] if spec.sketch else places))
    marks = {slide.guide_point for slide in design.linkage.slides} - design.linkage.pins.keys()
    for mark in [] if given.points else [name for name in names if name in marks]:
        others = [name for name in names if name != mark]
        if bars(others)[0] and abs(_length(bars(others)[0]) - _length(bars(names)[0])) > tiny:
            # This is how `convert` names the points that it adds.
            names = others if re.fullmatch(r"S\d+", mark) else names
            doubts.append(
                f"{mark} marks the line of a slide, and the section of {link} is taken "
                f"{'to reach' if mark in names else 'not to reach'} it. "
                f"Say which points it joins, as in 'points: [{', '.join(others)}]' beside the section"
            )
    sides, height = bars(names)
    if len(sides) not in (1, 3):
        cause = f"{link} is neither a bar nor a triangle, so a section does not fix its mass"
        mend = "Give its mass, centre and inertia, or name the two or three points that the section joins in 'points'."
        raise spec.error(("masses", link), cause, mend)
    if _PLAINLY_IN_LINE * width < height < _PLAINLY_APART * width:
        doubts.append(
            f"{listed(names)} are nearly in line, and {link} is weighed as "
            f"{'one bar' if len(sides) == 1 else 'three whole bars, though they overlap'}. "
            "Name the ends of one bar in 'points' beside its section, or give its mass, centre and inertia"
        )
    return sides, doubts


def _sides(points: list[complex], tiny: float) -> tuple[list[Side], float]:
    """The lines between distinct points, longest first, and how far the farthest point lies off the longest."""
    points = [point for rank, point in enumerate(points) if all(abs(point - other) > tiny for other in points[:rank])]
    sides = sorted(combinations(points, 2), key=lambda side: -_length([side]))
    if not sides:
        return [], 0.0
    start, end = sides[0]
    return sides, max(abs(((point - start) / (end - start)).imag) for point in points) * abs(end - start)


def _length(sides: list[Side]) -> float:
    return sum(abs(end - start) for start, end in sides)
