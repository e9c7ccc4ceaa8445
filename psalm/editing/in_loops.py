"""Write a changed figure back into loops: their lengths, angles, frame points, phases and closures."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from psalm.editing.draft import Draft
from psalm.editing.figure import Figure, degrees
from psalm.editing.numbers import allowed, rounded, slot_at, with_numbers
from psalm.editing.reading import Change, Reading, Refusal
from psalm.errors import listed
from psalm.kinematics.design import Design
from psalm.kinematics.solver import drives_at
from psalm.kinematics.state import State
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.topology.linkage import Bar, Higher, Motor
from psalm.topology.survey import placed_arcs


class Measured(NamedTuple):
    """A dimension's value in a figure, with the link that it belongs to and the points that it lies between."""

    value: float
    link: str
    ends: tuple[str | None, ...]


def move_in_loops(reading: Reading, joint: str, to: complex, at: float | None, motion: str | None) -> Change:
    design, at, before, old = _grabbed(reading, at, motion)
    before.having(joint)

    @cache
    def wanted(point: complex) -> dict[Place, Measured]:
        return _changed(old, _measured(design, before.moved(joint, point)))

    notes = [why for place, one in wanted(to).items() if (why := allowed(reading, place, one.value).why)]
    to = _nearest_allowed(reading, joint, to, before, wanted) if notes else to
    after = before.moved(joint, to)
    drives = _drives(design, at, before, after)
    at = drives.pop(design.spec.running)
    numbers = {place: one.value for place, one in wanted(to).items()} | _of_actuators(design, drives)
    values, more = _allowed_values(reading, numbers, before.size, reading.figures)
    if notes and abs(to - before.points[joint]) < 1e-6 * before.size:
        raise Refusal(f"{joint} cannot move: {notes[0]}.")
    draft = _assembled_as(with_numbers(reading, values), after, at, motion)
    return Change(draft, at, tuple(dict.fromkeys(notes + more)))


@lru_cache(maxsize=1)
def _grabbed(
    reading: Reading, at: float | None, motion: str | None
) -> tuple[Design, float, Figure, dict[Place, Measured]]:
    """What every move of one drag starts from."""
    design, state = reading.placed(at, motion)
    figure = Figure.of(state)
    return design, float(state.inputs[0]), figure, _measured(design, figure)


def reshaped_link(design: Design, state: State, link: str, joint: str, to: complex) -> dict[Place, float]:
    """The dimensions that change if a joint moves on this one of its links."""
    before = Figure.of(state).having(joint)
    after = replace(before, points={**before.points, joint: to})
    new = {place: one for place, one in _measured(design, after).items() if one.link == link}
    return {place: one.value for place, one in _changed(_measured(design, before), new).items()}


def with_dimensions(reading: Reading, numbers: Mapping[Place, float], size: float) -> Draft:
    values, notes = _allowed_values(reading, numbers, size, reading.figures + 3)
    if notes:
        raise Refusal(f"{notes[0]}.")
    return with_numbers(reading, values)


def _axes(design: Design, figure: Figure) -> dict[str, complex]:
    axes = dict(figure.axes) | {rail.link: rail.direction for rail in figure.rails}
    for link, arc in design.linkage.first_arcs.items():
        if isinstance(arc, Bar) and not figure.coincide(*arc.ends):
            vector = figure.points[arc.ends[1]] - figure.points[arc.ends[0]]
            axes[link] = vector / abs(vector)
    return axes


def _measured(design: Design, figure: Figure) -> dict[Place, Measured]:
    """Each dimension of the loops, as this figure has it."""
    spec, linkage, axes = design.spec, design.linkage, _axes(design, figure)
    points: dict[str | None, complex] = {None: 0j}
    points.update(figure.points.items())
    found: dict[Place, Measured] = {}
    for name, point in spec.frame.items():
        base = None if isinstance(point, tuple) else point.base
        keys: tuple[str | int, ...] = (
            (0, 1) if isinstance(point, tuple) else ("x", "y") if point.x else ("length", "angle")
        )
        for key, value in _components(points[name] - points[base], keys):
            found["frame", name, key] = Measured(value, FRAME, (base, name))
    for place, arc in placed_arcs(spec):
        link = str(arc.link)
        if arc.guide:
            found[*place, "angle"] = Measured(degrees(axes[link] / axes[arc.guide]), arc.guide, ())
        elif arc.dimensioned:
            vector = (points[arc.ends[1]] - points[arc.ends[0]]) / axes[link]
            is_first = link != FRAME and linkage.first_arcs[link].ends == arc.ends
            keys = ("x", "y") if arc.x else ("length",) if is_first or not arc.angle else ("length", "angle")
            found |= {(*place, key): Measured(value, link, arc.ends) for key, value in _components(vector, keys)}
    for rank, gear in enumerate(spec.gears):
        now = design.values[spec.dimensions.index["gears", rank, "phase"]]
        turn = sum(factor * degrees(axes[link] / figure.axes[link]) for link, factor in gear.lead.items())
        found["gears", rank, "phase"] = Measured(float(now + turn), "", ())
    return found


def _components(vector: complex, keys: tuple[str | int, ...]) -> Iterator[tuple[str | int, float]]:
    if keys[0] != "length":
        return zip(keys, (vector.real, vector.imag), strict=True)
    return zip(keys, (abs(vector), degrees(vector) if abs(vector) > 1e-9 else 0.0), strict=False)


def _changed(old: Mapping[Place, Measured], new: Mapping[Place, Measured]) -> dict[Place, Measured]:
    def gap(place: Place) -> float:
        change = new[place].value - old[place].value
        return math.remainder(change, 360) if place[-1] == "angle" else change

    return {place: one for place, one in new.items() if abs(gap(place)) > 1e-8}


def _allowed_values(
    reading: Reading, numbers: Mapping[Place, float], size: float, figures: int
) -> tuple[dict[Place, float], list[str]]:
    """Those that change, rounded, and what holds any back."""
    values, notes = {}, []
    for place, wanted in numbers.items():
        slot = slot_at(reading, place)
        now = slot.written.value if slot else None
        value, why = allowed(reading, place, wanted)
        if not why and value != now:
            value = allowed(reading, place, rounded(value, 100 if slot and slot.kind == "angle" else size, figures))[0]
        notes += [why] * bool(why and abs(value - wanted) > 1e-6 * size)
        if value != now:
            values[place] = value
    return values, notes


def _nearest_allowed(
    reading: Reading, joint: str, to: complex, before: Figure, wanted: Callable[[complex], dict[Place, Measured]]
) -> complex:
    """The nearest place for a joint at which its own dimensions are allowed, by Gauss and Newton.

    A point that only rides on a link does not hold a pin back. It goes along.
    """
    held: dict[Place, float] = {}
    riders = {point for point in before.points if point != joint and not before.is_pin(point)}
    riders -= {*before.links[FRAME], *(end for rail in before.rails for end in (rail.origin, rail.mark))}

    def misses(point: complex) -> list[float]:
        found = wanted(point)
        gaps = ((place, found[place].value - value if place in found else 0.0) for place, value in held.items())
        return [math.remainder(gap, 360) if place[-1] == "angle" else gap for place, gap in gaps]

    nudge = 1e-5 * before.size
    for _ in range(12):
        for place, one in wanted(to).items():
            if (
                joint in one.ends
                and (not before.is_pin(joint) or riders.isdisjoint(one.ends))
                and (nearest := allowed(reading, place, one.value)).why
            ):
                held.setdefault(place, nearest.value)
        miss = np.array(misses(to))
        if not held or np.abs(miss).max() < 1e-9 * before.size:
            return to
        slopes = np.column_stack([(misses(to + way) - miss) / nudge for way in (nudge, 1j * nudge)])
        to -= complex(*np.linalg.lstsq(slopes, miss, rcond=1e-6)[0])
    return before.points[joint]


def _drives(design: Design, at: float, before: Figure, after: Figure) -> dict[str, float]:
    """The input and each actuator in the new figure."""
    values, (old, new) = {}, (_axes(design, one) for one in (before, after))
    for name, value in drives_at(design.spec, list(design.values), at).items():
        drive = design.linkage.drives[name]
        if isinstance(drive, Motor):
            change = degrees(new[drive.link] / new[drive.against] * old[drive.against] / old[drive.link])
        else:
            tail, head = drive.ends
            change = sum(
                sign * ((one.points[head] - one.points[tail]) / axes[drive.link]).real
                for sign, one, axes in ((1, after, new), (-1, before, old))
            )
        values[name] = round(float(value) + change, 9)
    return values


def _of_actuators(design: Design, drives: Mapping[str, float]) -> dict[Place, float]:
    """One that follows the input has no value to change."""
    spec, found = design.spec, dict[Place, float]()
    for name, value in drives.items():
        is_own = name in spec.motions.get(spec.motion or "", {})
        place = ("motions", str(spec.motion), name) if is_own else ("actuators", name, "value")
        if place in spec.dimensions.index and abs(design.values[spec.dimensions.index[place]] - value) > 1e-8:
            found[place] = value
    return found


def _assembled_as(draft: Draft, figure: Figure, at: float, motion: str | None) -> Draft:
    """With the closures that give this figure, so that nothing jumps when a joint is dragged across its dyad."""

    def miss(design: Design, points: list[str]) -> float:
        state = design.at(at)
        return float(np.nan_to_num(sum(abs(state.position(one) - figure.points[one]) for one in points), nan=np.inf))

    reading = Reading.of(draft)
    if reading.design is None:
        raise Refusal(f"{reading.faults[-1].cause}. {reading.faults[-1].mend}")
    design, changes = reading.design.during(motion), dict[Place, object]()
    if miss(design, list(figure.points)) < 1e-2 * figure.size:
        return draft
    for group in design.linkage.groups:
        points = [point for pair in group.pairs for point in pair.points]
        closures = tuple(-one if loop == group.loop else one for loop, one in enumerate(design.closures))
        if isinstance(group, Higher) and not motion and not miss(design, points) < 1e-2 * figure.size:
            return _anchored(draft.put_all(changes), design, figure, at)
        if draft.data("loops", group.loop, "closure") and not isinstance(group, Higher):
            other = replace(design, closures=closures)
            if miss(other, points) < miss(design, points):
                design, changes["loops", group.loop, "closure"] = other, closures[group.loop]
    if not design.at(at).assembled[0]:
        raise Refusal("the linkage would not close with the joint there.")
    return draft.put_all(changes)


def _anchored(draft: Draft, design: Design, figure: Figure, at: float) -> Draft:
    """Higher groups are followed from `drawn_at`, and the way from there is lost. So that is moved to here."""
    axes, changes = _axes(design, figure), dict[Place, object]({("drawn_at",): round(at, 3)})
    for group in (one for one in design.linkage.groups if isinstance(one, Higher)):
        angles = [degrees(axes[link] / axes[group.bodies[0][0]]) for link in group.turning]
        spans = [(figure.points[one.ends[1]] - figure.points[one.ends[0]]) / axes[one.link] for one in group.slides]
        for name, value in zip(group.unknowns, [*angles, *(span.real for span in spans)], strict=True):
            changes["loops", group.loop, "closure", name] = round(value, 3)
    draft = draft.put_all(changes)
    if moved := Reading.of(draft).design:
        state = moved.at(at)
        if all(abs(state.position(name) - point) < 1e-2 * figure.size for name, point in figure.points.items()):
            return draft
    links = [link for group in design.linkage.groups if isinstance(group, Higher) for link in group.links]
    raise Refusal(f"{listed(links)} would jump to another assembly with the joint there.")
