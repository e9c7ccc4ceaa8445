"""Restate the numbers that a spec gives in a link's axes, for other axes of that link."""

import cmath
import math
from collections.abc import Iterator, Mapping

from psalm.spec.document import Document, Node, Place
from psalm.spec.goals import FormulaTargets, Goal
from psalm.spec.model import Spec

Turns = Mapping[str, float]
"""By link, the degrees from the x axis that the loops give it to the one that the spec's numbers are in."""

Numbers = Iterator[tuple[Place, float]]


def turned(point: tuple[float, float], degrees: float) -> tuple[float, float]:
    moved = complex(*point) * cmath.rect(1, math.radians(degrees))
    return round(moved.real, 13) + 0.0, round(moved.imag, 13) + 0.0


def turned_sections(spec: Spec, turns: Turns) -> dict[str, Node]:
    """The sections that change, in the loops' axes. Each node keeps its place in the text."""
    return _sections(spec.document, [*_masses_and_springs(spec, turns), *_targets(spec, turns)])


def sections_to_write(spec: Spec, written: Document, turns: Turns) -> dict[str, Node]:
    """The same for a new file. Its targets may be in a table, so each goal's offset takes up the turn."""
    numbers = list(_masses_and_springs(spec, turns))
    for place, goal, turn in _goals(spec, turns):
        place, offset = (*place, "angle_offset"), goal.angle_offset
        if offset and offset.parameter:
            cause = f"the loops give {goal.link} other axes than 'axes' does, and this offset is a parameter"
            raise spec.error(place, cause, "Write its number here, so that it can be converted.")
        if offset and isinstance(written.find(place).content, dict):
            given = {"value": offset.value, "min": offset.min, "max": offset.max}
            numbers += [((*place, key), angle + turn) for key, angle in given.items() if angle is not None]
        else:
            numbers.append((place, ((offset and offset.value) or 0) + turn))
    return _sections(written, numbers)


def _sections(document: Document, numbers: list[tuple[Place, float]]) -> dict[str, Node]:
    for place, number in numbers:
        document = document.grafted(place, document.find(place)._replace(content=repr(number)))
    return {str(place[0]): document.find(place[:1]) for place, _ in numbers}


def _masses_and_springs(spec: Spec, turns: Turns) -> Numbers:
    for link, mass in spec.masses.items():
        for keys, body in (((), mass), (("counterweight",), mass.counterweight)):
            if link in turns and body and body.centre:
                for index, number in enumerate(turned(body.centre, turns[link])):
                    yield ("masses", link, *keys, "centre", index), number
    for index, spring in enumerate(spec.loads.torsion_springs):
        place = ("loads", "torsion_springs", index, "free_angle")
        if turn := turns.get(spring.link, 0) - turns.get(spring.against, 0):
            if not isinstance(spring.free_angle, float):
                cause = f"the loops give {spring.link} other axes than 'axes' does, and this angle is no plain number"
                raise spec.error(place, cause, "Write a number here, and free the 'preload' in its place.")
            yield place, spring.free_angle - turn


def _goals(spec: Spec, turns: Turns) -> Iterator[tuple[Place, Goal, float]]:
    """A goal whose offset is free all the way round asks nothing of the axes."""
    for index, goal in enumerate(spec.synthesis.goals if spec.synthesis else ()):
        has_angles = any(target.angle is not None for target in goal.targets)
        if goal.link and goal.link in turns and has_angles and not (goal.angle_offset and goal.angle_offset.wraps):
            yield ("synthesis", "goals", index), goal, turns[goal.link]


def _targets(spec: Spec, turns: Turns) -> Numbers:
    for place, goal, turn in _goals(spec, turns):
        if goal.curve:
            holders = {(key, index): one for key in ("curve", "parts") for index, one in enumerate(getattr(goal, key))}
            for keys, one in (holders | {(): goal}).items():
                if one.angle is not None:
                    is_listed = isinstance(spec.document.find((*place, *keys)).content, list)
                    yield (*place, *keys, 2 if is_listed else "angle"), one.angle - turn
        elif isinstance(goal.written, FormulaTargets):
            for index, angle in enumerate(goal.written.angle or ()):
                yield (*place, "targets", "angle", index), angle - turn
        else:
            for index, target in enumerate(goal.written):
                if target.angle is not None:
                    yield (*place, "targets", index, "angle"), target.angle - turn
