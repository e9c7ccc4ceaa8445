"""Each link's mass, centre and inertia. Those that a section gives follow the dimensions."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.algebra.terms import Term
from psalm.algebra.vectors import Vector
from psalm.measures.model import Model
from psalm.measures.regions import greatest
from psalm.spec.fields import METRES_PER_UNIT
from psalm.spec.model import Spec
from psalm.topology.names import masses_of


class Body(NamedTuple):
    """The mass, its centre in the link's axes, and the inertia about that centre. In kilograms and metres."""

    mass: Real = 0.0
    centre: Vector = Vector()
    inertia: Real = 0.0


def metres(spec: Spec) -> float:
    """Metres in the spec's unit of length."""
    if spec.units is None:
        raise spec.error((), "forces need the spec's units", "Add 'units: mm', or cm, m or in.")
    return METRES_PER_UNIT[spec.units]


def bodies(model: Model) -> dict[str, Body]:
    """Every moving link. One that the spec leaves out has no mass."""
    return {link: _joined(_parts(model, link)) for link in model.linkage.moving_links}


def _parts(model: Model, link: str) -> list[Body]:
    given, scale, parts = masses_of(model.spec, model.linkage).get(link), metres(model.spec), []
    if given and given.section:
        gyration = given.section.second_moment / given.section.area * scale**2
        for start, end, share in _bars(model, link, given.section.depth):
            length = abs(end - start) * scale
            mass = given.density_used * given.section.area * scale**2 * length * share
            parts.append(Body(mass, (start + end) * (scale / 2), mass * (length**2 / 12 + gyration)))
    if given and given.mass is not None and given.centre:
        parts.append(Body(given.mass, Vector(*given.centre) * scale, (given.inertia or 0) * scale**2))
    if given and given.counterweight:
        parts.append(Body(given.counterweight.mass, Vector(*given.counterweight.centre) * scale))
    return parts


def _joined(parts: list[Body]) -> Body:
    if len(parts) < 2:
        return parts[0] if parts else Body()
    mass = sum(part.mass for part in parts)
    centre = sum((part.centre * part.mass for part in parts), Vector()) * (1 / (mass + TINY))
    return Body(mass, centre, sum(own + weight * (at - centre).dot(at - centre) for weight, at, own in parts))


def section_points(model: Model, link: str) -> list[str]:
    return list(masses_of(model.spec, model.linkage)[link].points or model.own_points(link))


def off_line(points: Sequence[Vector]) -> Real:
    """How far the farthest point lies from the longest line between two of them."""
    longest = greatest([TINY, *(abs(end - start) for start, end in combinations(points, 2))])
    return greatest([0.0, *(abs((b - a).cross(c - a)) for a, b, c in combinations(points, 3))]) / longest


def _bars(model: Model, link: str, width: float) -> list[tuple[Vector, Vector, Real]]:
    """One bar if it covers all the link's points, or else the sides of its triangle. Each counts once or not at all."""
    points: list[Vector] = []
    for point in (model.local[link][name] for name in section_points(model, link)):
        gaps = [abs(point - other) for other in points]
        points += [point] * all(isinstance(gap, Term) or gap > 1e-5 * width for gap in gaps)
    height = off_line(points)
    if len(points) < 2 or (len(points) > 3 and (isinstance(height, Term) or height > width / 2)):
        cause = f"{link} is neither a bar nor a triangle, so a section does not fix its mass"
        mend = "Give its mass, centre and inertia, or name the two or three points that the section joins in 'points'."
        raise model.spec.error(("masses", link), cause, mend)
    sides = list(combinations(points, 2))
    is_taken: Real = 0.0
    longest, bars = greatest(abs(end - start) for start, end in sides), []
    for start, end in sides:
        is_longest = np.where(abs(end - start) >= longest, 1.0 - is_taken, 0.0) if len(sides) > 1 else 1.0
        bars.append((start, end, np.where(height <= width / 2, is_longest, 1.0) + 0.0))
        is_taken = is_taken + is_longest
    return bars
