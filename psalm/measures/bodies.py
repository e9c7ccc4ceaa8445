"""Each link's mass, centre and inertia. Those that a section gives follow the dimensions."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.algebra.terms import Term
from psalm.algebra.vectors import Vector
from psalm.kinematics.design import Design
from psalm.measures.model import Model
from psalm.measures.regions import greatest
from psalm.spec.model import Spec
from psalm.spec.units import METRES_PER_UNIT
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
    plates = _plates(model)
    return {link: _joined(_parts(model, link) + plates.get(link, [])) for link in model.linkage.moving_links}


def _plates(model: Model) -> dict[str, list[Body]]:
    """Those that are weighed as they are cut, at the spec's own dimensions."""
    masses = {link: mass for link, mass in masses_of(model.spec, model.linkage).items() if mass.from_parts}
    if not masses:
        return {}
    from psalm.measures.stacked import plate_moments  # Shapely is slow to import

    moments, scale = plate_moments(Design.of(model.spec.during(None))), metres(model.spec)
    for link in (link for link in masses if link not in moments and link in model.spec.masses):
        if model.spec.masses[link].from_parts:
            raise model.spec.error(("masses", link), f"{link} has no plate to weigh", "Give its mass and its centre.")
    return {
        link: [
            Body(
                mass.density_used * volume * scale**3,
                Vector(at.real, at.imag) * scale,
                mass.density_used * polar * scale**5,
            )
            for volume, at, polar in moments.get(link, ())
        ]
        for link, mass in masses.items()
    }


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
    """One bar if it covers all the link's points. Else bars run round them, and from each inner point to the nearest.

    Each counts once or not at all.
    """
    points: list[Vector] = []
    for point in (model.local[link][name] for name in section_points(model, link)):
        gaps = [abs(point - other) for other in points]
        points += [point] * all(isinstance(gap, Term) or gap > 1e-5 * width for gap in gaps)
    if len(points) < 2:
        cause = f"{link} has only one point, so a section does not fix its mass"
        raise model.spec.error(("masses", link), cause, "Give its mass, centre and inertia.")
    sides, is_bar = list(combinations(points, 2)), np.where(off_line(points) <= width / 2, 1.0, 0.0) + 0.0
    outer = [_is_outer(start, end, points) for start, end in sides]
    is_taken: Real = 0.0
    longest, bars = greatest(abs(end - start) for start, end in sides), []
    for (start, end), is_outer in zip(sides, outer, strict=True):
        is_longest = np.where(abs(end - start) >= longest, 1.0 - is_taken, 0.0) if len(sides) > 1 else 1.0
        bars.append((start, end, np.where(is_bar, is_longest, is_outer) + 0.0))
        is_taken = is_taken + is_longest
    for point in points if len(points) > 3 else ():
        nearest = Vector(1e15, 0.0)
        for (start, end), is_outer in zip(sides, outer, strict=True):
            across = (end - start).unit.normal
            reach = across * across.dot(start - point)
            is_nearer = np.where(abs(nearest) >= abs(reach), is_outer, 0.0)
            nearest = Vector(*(np.where(is_nearer, new, old) + 0.0 for new, old in zip(reach, nearest, strict=True)))
        bars.append((point, point + nearest, 1 - is_bar))
    return bars


def _is_outer(start: Vector, end: Vector, points: list[Vector]) -> Real:
    """1 if this is a whole side of the points' convex hull, and otherwise 0."""
    if len(points) < 4:
        return 1.0
    side, square = end - start, (end - start).dot(end - start)
    # A point that is in line but beyond an end counts as lying on both sides.
    others = [
        (side.cross(one - start), 1e-9 * (one - start).dot(one - end)) for one in points if one not in (start, end)
    ]
    sides = (greatest(way * across + beyond for across, beyond in others) for way in (1, -1))
    return np.where(np.minimum(*sides) <= 1e-18 * square, 1.0, 0.0) + 0.0
