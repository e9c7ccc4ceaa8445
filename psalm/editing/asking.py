"""What a spec asks for, as things on the sheet: targets, poses, curves, zones and regions."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from pydantic import ValidationError

from psalm.editing.draft import Draft, Lines
from psalm.editing.freeing import free_within
from psalm.editing.numbers import with_numbers
from psalm.editing.reading import Change, Reading, Refusal
from psalm.errors import SpecError
from psalm.spec.constraints import Envelope, PivotRegion, Region, Zone
from psalm.spec.document import Document, Place
from psalm.spec.drawings.outlines import thinned
from psalm.spec.fields import Section
from psalm.spec.goals import Goal
from psalm.spec.inclusion import file_names, with_files
from psalm.spec.loops import FRAME
from psalm.spec.poses import Pose
from psalm.spec.reader import units_of
from psalm.spec.sketch import JointRegion
from psalm.spec.sliding import sliding_drives
from psalm.spec.writer import with_numbers as as_numbers

Shape = Literal["point", "curve", "box", "polygon", "circle"]
Kind = Literal["target", "curve", "zone", "pivots", "envelope"]
Model = TypeVar("Model", bound=Section)

GOALS = ("synthesis", "goals")
_ANY_OFFSET = {"value": 0, "min": -180, "max": 180}


class Asked(NamedTuple):
    """A circle's points are its centre and one on its rim. `source` says what it comes from, if it is not typed."""

    kind: Kind
    place: Place
    shape: Shape
    points: list[complex]
    label: str = ""
    angle: float | None = None
    source: str = ""
    input: float | None = None

    @property
    def base(self) -> Place:
        """Where its numbers are."""
        return (
            self.place if self.shape in ("point", "curve") or self.place[0] == "search" else (*self.place, self.shape)
        )


def asked_in(reading: Reading) -> list[Asked]:
    """Each is read alone, so that it is drawn whatever else is missing."""
    draft, document = reading.draft, reading.draft.document
    files = {place: str(name.content) for place, name in file_names(document)}
    if files and reading.spec:
        document = reading.spec.document
    elif files:
        with suppress(SpecError):
            document = with_files(document, units_of(document), sliding_drives(document))
    found = [*_of_goals(reading, document, files), *_regions(reading, document, files)]
    for rank in range(len(node.content or ())) if (node := document.exactly(("four_bar", "poses"))) else ():
        if pose := _read(Pose, document, place := ("four_bar", "poses", rank)):
            point, source = complex(pose.x, pose.y), files.get(place[:2], "")
            found.append(Asked("target", place, "point", [point], str(rank + 1), pose.angle, source))
    if draft.data("search", "pivots") and (box := _read(Region, document, ("search", "pivots"), "box")):
        found.append(_region("pivots", ("search", "pivots"), box, "pivots"))
    return found


def _read(model: type[Model], document: Document, place: Place, key: str = "") -> Model | None:
    node, context = document.exactly(place), {"units": units_of(document)} | sliding_drives(document)
    with suppress(ValidationError):
        return node and model.model_validate({key: node.data()} if key else node.data(), context=context)
    return None


def _of_goals(reading: Reading, document: Document, files: dict[Place, str]) -> Iterator[Asked]:
    known = reading.spec.synthesis.goals if reading.spec and reading.spec.synthesis else ()
    for rank in reading.draft.entries(*GOALS):
        goal = known[rank] if known else _read(Goal, document, (*GOALS, rank))
        if goal and goal.curve:
            points, place = [complex(one.x, one.y) for one in goal.curve], (*GOALS, rank, "curve")
            yield Asked("curve", place, "curve", points, str(goal.point), source=files.get(place, ""))
        elif goal:
            place = (*GOALS, rank, "targets")
            source = files.get(place, "" if isinstance(goal.written, tuple) else "a formula")
            for index, one in enumerate(goal.targets):
                if one.x is not None and one.y is not None:
                    point, label = complex(one.x, one.y), str(index + 1)
                    yield Asked("target", (*place, index), "point", [point], label, one.angle, source, one.input)


def _regions(reading: Reading, document: Document, files: dict[Place, str]) -> Iterator[Asked]:
    entries, limits = reading.draft.entries, _limits(reading)
    wanted: list[tuple[Kind, Place, type[Region], str]] = [("envelope", (*limits, "envelope"), Envelope, "envelope")]
    wanted += [("zone", (*limits, "keep_out", rank), Zone, "keep out") for rank in entries(*limits, "keep_out")]
    for name in entries(*limits, "pivots"):
        wanted.append(("pivots", (*limits, "pivots", name), PivotRegion, "pivots" if name == "all" else str(name)))
    for name, joint in entries("sketch", "joints").items():
        wanted += [("pivots", ("sketch", "joints", name), JointRegion, str(name))] * isinstance(joint, dict)
    for kind, place, model, label in wanted:
        region = _read(model, document, place)
        if region and not getattr(region, "around", None):
            is_outside = getattr(region, "outside", False)
            one = _region("zone" if is_outside else kind, place, region, f"not {label}" if is_outside else label)
            yield one._replace(source=files.get((*place, "polygon"), ""))


def _region(kind: Kind, place: Place, region: Region, label: str) -> Asked:
    if region.circle:
        centre = complex(*region.circle.centre)
        return Asked(kind, place, "circle", [centre, centre + region.radius], label)
    points = [complex(*corner) for corner in region.box or region.polygon or ()]
    return Asked(kind, place, "box" if region.box else "polygon", points, label)


def _limits(reading: Reading) -> Place:
    return ("four_bar" if reading.form == "four_bar" else "synthesis", "constraints")


def _pairs(points: Sequence[complex]) -> list[list[float]]:
    return [[point.real, point.imag] for point in points]


def _follower(reading: Reading, point: str | None) -> tuple[str, str]:
    """The point that a new goal is for, and its link."""
    figure, goals = reading.named, reading.draft.entries(*GOALS).values()
    moving = [name for name in figure.points if FRAME not in figure.carriers(name)]
    marks = {rail.mark for rail in figure.rails}
    named = [goal["point"] for goal in goals if isinstance(goal, dict) and isinstance(goal.get("point"), str)]
    traced = (
        reading.design.linkage.traced_points if reading.design else [one for one in moving if not figure.is_pin(one)]
    )
    choices = [
        *[point] * (point in moving),
        *named[::-1],
        *(one for one in traced if one in moving and one not in marks),
    ]
    if not choices and reading.design:
        raise Refusal("no point is there to follow this. Add one with the Point tool, or select a moving joint first.")
    name = str(choices[0]) if choices else "P"
    return name, next(iter(figure.carriers(name)), "body")


def with_search(reading: Reading, draft: Draft) -> Draft:
    """A spec that has no linkage asks for one."""
    return draft.put(("search",), Lines(links=6)) if reading.form == "none" and not draft.data("search") else draft


def _with_goal(reading: Reading, goal: dict[str, Any]) -> Draft:
    draft = with_search(reading, reading.draft)
    if not draft.entries(*GOALS) and not draft.data("synthesis", "constraints", "transmission"):
        draft = draft.put(("synthesis", "constraints", "transmission"), [30, 150])
    return draft.append(GOALS, Lines(goal))


def add_target(reading: Reading, where: complex, angle: float | None, point: str | None, at: float | None) -> Change:
    """It goes after the point's other targets. If those are timed, it is for the input `at`."""
    draft, target = reading.draft, {"x": where.real, "y": where.imag} | ({} if angle is None else {"angle": angle})
    if reading.form == "four_bar":
        if angle is None or "function" in draft.entries("four_bar"):
            raise Refusal("a 'four_bar' spec takes only poses, or a function. Use the Pose tool, on one with poses.")
        return Change(_typed(reading, ("four_bar", "poses")).append(("four_bar", "poses"), target), at)
    name, link = _follower(reading, point)
    posed = {} if angle is None else {"link": link, "angle_offset": _ANY_OFFSET}
    for rank, goal in reversed(draft.entries(*GOALS).items()):
        if isinstance(goal, dict) and goal.get("point") == name and "targets" in goal and "about" not in goal:
            place = (*GOALS, rank, "targets")
            draft = _typed(reading, place)
            for key, value in posed.items() if "link" not in goal else ():
                draft = draft.put((*GOALS, rank, key), value)
            last = draft.entries(*place, len(draft.entries(*place)) - 1)
            if "input" not in last:
                return Change(draft.append(place, target), at)
            time = round(at, 1) if at is not None else reading.number(last["input"], "either") or 0
            note = f"these targets are timed, so the new one is for the input {time:g}. Select it to change that"
            return Change(draft.append(place, {"input": time} | target), at, (note,))
    return Change(_with_goal(reading, {"point": name, **posed, "targets": [target]}), at)


def time_target(reading: Reading, place: Place, text: str, at: float | None) -> Change:
    """A goal's targets are all timed or none is, so the others gain an input, or lose theirs, with this one."""
    draft, targets = _typed(reading, place[:-1]), place[:-1]
    ranks = list(draft.entries(*targets))
    if not text:
        for rank in ranks:
            draft = draft.remove((*targets, rank, "input"))
        return Change(draft, at, ("these targets may now be met at any inputs, in order",))
    untimed = [rank for rank in ranks if rank != place[-1] and draft.data(*targets, rank, "input") is None]
    drive = reading.spec.drive if reading.spec else None
    start, stop = (drive.start, drive.stop) if drive else (0, 360)
    spread = np.linspace(start, stop, len(ranks), endpoint=abs(stop - start) != 360).round(3).tolist()
    draft = draft.put_all({(*targets, rank, "input"): spread[rank] for rank in untimed} | {(*place, "input"): text})
    note = "the other targets need inputs too, and have been spread over the input's range. Select each to change that"
    return Change(draft, at, (note,) * bool(untimed))


def add_curve(reading: Reading, points: Sequence[complex], slack: float, point: str | None, at: float | None) -> Change:
    """It takes the place of any that the point has. Corners that change it by less than `slack` are left out."""
    if reading.form == "four_bar":
        raise Refusal("a 'four_bar' spec takes only poses. For a curve, start from a blank sheet.")
    corners = thinned(np.array(points), slack).tolist()
    if len(set(corners)) < 2 + (corners[0] == corners[-1]):
        raise Refusal("a curve needs two or more points, and a closed one three.")
    name, draft = _follower(reading, point)[0], reading.draft
    for rank, goal in draft.entries(*GOALS).items():
        if isinstance(goal, dict) and goal.get("point") == name and "curve" in goal:
            draft = draft.remove((*GOALS, rank, "parts")).put((*GOALS, rank, "curve"), _pairs(corners))
            return Change(
                draft,
                at,
                (f"this takes the place of the curve that {name} had" + ", and of its parts" * ("parts" in goal),),
            )
    return Change(_with_goal(reading, {"point": name, "curve": _pairs(corners)}), at)


def add_region(
    reading: Reading, kind: Kind, shape: Shape, points: Sequence[complex], joint: str | None, at: float | None
) -> Change:
    """A region for one joint also frees that joint to go anywhere in it."""
    draft, limits, figure = reading.draft, _limits(reading), reading.named
    radius = float(f"{abs(points[-1] - points[0]):.4g}")
    region: dict[str, Any] = {
        shape: {"centre": _pairs(points)[0], "radius": radius} if shape == "circle" else _pairs(points)
    }
    try:
        checked = Region.model_validate(draft.put(("region",), region).data("region"))
    except ValidationError:
        raise Refusal("that region has no area, or crosses itself. Draw it again.") from None
    if kind != "pivots":
        place = (*limits, "keep_out" if kind == "zone" else "envelope")
        return Change(draft.append(place, region) if kind == "zone" else draft.put(place, region), at)
    if reading.form == "none":
        xs, ys = zip(*checked.corners, strict=True)
        box = [
            [pick(xs) + sign * checked.radius, pick(ys) + sign * checked.radius] for pick, sign in ((min, -1), (max, 1))
        ]
        draft = with_search(reading, draft).put(("search", "pivots"), box)
        return Change(draft if shape == "box" else draft.put((*limits, "pivots", "all"), region), at)
    pivots = [one for one in figure.links.get(FRAME, ()) if figure.is_pin(one)]
    if joint in figure.points and joint not in pivots:
        raise Refusal(f"{joint} is no fixed pivot. Select one, or select nothing to hold them all.")
    draft, notes = free_within(reading, [joint] if joint in pivots else pivots, checked)
    return Change(draft.put((*limits, "pivots", joint if joint in pivots else "all"), region), at, notes)


def _typed(reading: Reading, place: Place) -> Draft:
    """The draft, if what is at this place is a list that is written in it."""
    data = reading.draft.data(*place)
    if data is None or isinstance(data, list):
        return reading.draft
    if isinstance(data, dict) and "formula" in data:
        raise Refusal("these targets come from a formula. Change that in the YAML.")
    raise Refusal(
        "this comes from another file, which the editor does not change.", "Copy it into the spec", do="inline"
    )


def with_files_written_in(draft: Draft) -> Draft:
    """With the points of each table and drawing in place of its name. Loads keep their tables."""
    document = draft.document
    read = with_files(document, units_of(document), sliding_drives(document))
    for place in (place for place, _ in file_names(document) if place[0] != "loads"):
        if place[-1] == "polygon" and not read.exactly(place):  # a circle in a drawing
            place = place[:-1]
        draft = draft.put(place, as_numbers(read.find(place).data()))
    return draft


def _find(reading: Reading, place: Place) -> Asked:
    found = next((one for one in asked_in(reading) if one.place == place), None)
    if found is None:
        raise Refusal("that is no longer in the spec.")
    if found.source:
        _typed(
            reading, place[:-1] if found.kind == "target" else place if found.kind == "curve" else (*place, "polygon")
        )
    return found


def move_asked(
    reading: Reading, place: Place, handle: int | None, by: complex, angle: float | None, at: float | None
) -> Change:
    """Move one of its points, or with no `handle` all of them. A pose may also be given another angle."""
    asked, numbers = _find(reading, place), dict[Place, float]()
    base = asked.base
    ranks = list(range(len(asked.points))) if handle is None else [handle % len(asked.points)]
    last = len(asked.points) - 1
    if asked.points[0] == asked.points[last] and ranks in ([0], [last]):
        ranks = [0, last]
    if asked.shape == "circle" and ranks == [1]:
        numbers[*base, "radius"], ranks = float(f"{abs(asked.points[1] + by - asked.points[0]):.4g}"), []
    for rank in ranks[:1] if asked.shape == "circle" else ranks:
        own = base if asked.shape == "point" else (*base, "centre" if asked.shape == "circle" else rank)
        keys: Place = ("x", "y") if isinstance(reading.draft.data(*own), dict) else (0, 1)
        point = asked.points[rank] + by
        parts = zip(keys, (point.real, point.imag), (by.real, by.imag), strict=True)
        numbers |= {(*own, key): round(value, 10) for key, value, change in parts if change}
    numbers |= {} if angle is None else {(*place, "angle"): angle}
    for place_of_end, end in _ends_of_parts(reading, place) if asked.shape == "curve" else ():
        if handle is None or end == asked.points[ranks[0]]:
            numbers |= {(*place_of_end, 0): round((end + by).real, 10), (*place_of_end, 1): round((end + by).imag, 10)}
    draft = with_numbers(reading, numbers, reading.draft)
    if asked.kind == "pivots" and place[-2] == "pivots" and reading.form in ("sketch", "loops"):
        moved = Reading.of(draft)
        region, figure = _read(PivotRegion, draft.document, place), moved.named
        pivots = [one for one in figure.links.get(FRAME, ()) if figure.is_pin(one) and place[-1] in ("all", one)]
        draft = free_within(moved, pivots, region, only_free=True)[0] if region else draft
    if not reading.faults and (faults := Reading.of(draft).faults):
        raise Refusal(f"{faults[0].cause}.")
    return Change(draft, at)


def _ends_of_parts(reading: Reading, curve: Place) -> Iterator[tuple[Place, complex]]:
    """Those that are written as points of the curve, and so must go with it."""
    parts = (*curve[:-1], "parts")
    for place in ((*parts, rank, key) for rank in reading.draft.entries(*parts) for key in ("from", "to")):
        pair = [reading.number(part) for part in reading.draft.entries(*place).values()]
        if len(pair) == 2 and pair[0] is not None and pair[1] is not None:
            yield place, complex(pair[0], pair[1])


def remove_asked(reading: Reading, place: Place, at: float | None) -> Change:
    """A goal goes with its last target, and `synthesis` with the last thing in it."""
    draft = reading.draft
    if place[0] == "sketch":
        point = reading.sketched.having(str(place[-1])).points[str(place[-1])]
        return Change(draft.put(place, [point.real, point.imag]), at)
    if place[:2] == GOALS and len(place) > 3:
        is_last = place[3] == "curve" or len(_typed(reading, place[:4]).entries(*place[:4])) == 1
        place = place[:3] if is_last else place
    draft = draft.prune(place, keep=int(place[0] == "four_bar"))
    if place[:2] == GOALS:
        draft = draft.remove(("synthesis", "designed_for"))
        if draft.data("synthesis") == {"constraints": {"transmission": ["30", "150"]}}:
            draft = draft.remove(("synthesis",))
    is_idle = not draft.data("synthesis") and list(draft.entries("search")) == ["links"]
    return Change(draft.remove(("search",)) if is_idle else draft, at)
