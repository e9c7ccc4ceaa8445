"""What the page draws of a draft. This runs for every move of a drag, so it measures nothing against the goals."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from psalm.drawing.bodies import COLOURS, INK, Body, Shape, Symbols, convex_hull
from psalm.drawing.motion import Motion, motion_of, quick_motion, with_position
from psalm.drawing.scene import Scene
from psalm.drawing.series import Sampler
from psalm.drawing.subject import Subject
from psalm.editing.figure import Figure
from psalm.editing.reading import Reading
from psalm.errors import NoAnswerError, PsalmError, SpecError
from psalm.kinematics.design import Design
from psalm.page.data import (
    bodies_data,
    heading_data,
    loads_data,
    measures_data,
    motion_warnings,
    moving_data,
    regions_data,
)
from psalm.spec.loops import FRAME
from psalm.topology.doubts import doubts

Data = dict[str, Any]

_STEPS, _LEAN_STEPS = 361, 61
_NOTHING_ELSE: Data = {
    key: [] for key in ("measures", "quantities", "studies", "regions", "curves", "wantedCurves", "marks")
}
_NOTHING_ELSE["loads"] = [{"direction": 1, "loads": []}]


@dataclass(frozen=True, eq=False)
class _Unmeasured(Subject):
    result = None


def fault_data(fault: PsalmError, name: str) -> Data:
    if isinstance(fault, SpecError) and fault.file == name:
        return {"text": f"{fault.cause}. {fault.mend}", "line": fault.line}
    return {"text": re.sub(rf"(?m)^{re.escape(name)}: ", "", str(fault)), "line": None}


def picture_of(
    reading: Reading,
    at: float | None = None,
    motion: str | None = None,
    unit: float | None = None,
    output: str | None = None,
    *,
    is_new: bool = False,
    is_lean: bool = False,
    with_measures: bool = False,
) -> Data:
    """`unit` is the size of a symbol. Only `output` has its rates. `at` is made a step, if it assembles there.

    With no `at` a sketch is shown as it is drawn, unless it `is_new` to the page and that is outside its range.
    """
    if reading.design is None:
        return {"assembly": _still(reading.sketched, unit), "isHome": True}
    design = reading.design.during(motion if motion in reading.design.spec.motions else None)
    is_home = at is None and reading.form == "sketch"
    at, ends = _reaching(design, design.drawn_at if is_home else at)
    if is_new and ends:
        at, ends, is_home = None, None, False
    try:
        travel = quick_motion(design, _LEAN_STEPS, at, ends) if is_lean else motion_of(design, _STEPS, ends)
    except NoAnswerError as fault:
        figure = reading.sketched if reading.form == "sketch" else Figure.of(design.at(design.spec.drive.start))
        faults = [fault_data(fault, design.spec.document.name)]
        return {"assembly": _still(figure, unit), "isHome": True, "faults": faults}
    travel, step = _through(travel, at)
    subject = _Unmeasured(design)
    scene, heading = Scene(subject, travel, unit, step), heading_data(subject)
    names = [f"Point {one}" for one in design.linkage.moving_points] + [
        f"Link {one}" for one in design.linkage.moving_links
    ]
    names += [f"Slide {one.name}" for one in design.linkage.slides]
    heading["output"] = output if output in names else _usual_output(design, subject, heading["output"], names)
    low, high = scene.extent([], np.empty(0, dtype=complex))
    assembly = _NOTHING_ELSE | moving_data(scene, heading["output"])
    assembly |= _as_sketched(assembly, reading.sketched) if reading.form == "sketch" else {}
    assembly["regions"] = regions_data(scene.moving_zones, scene.size)
    # A fault in a formula is told by the assessment, which checks them all.
    with suppress(PsalmError):
        if with_measures and design.spec.formulas:
            assembly["measures"] = measures_data(Sampler(design, travel.inputs))
    with suppress(PsalmError):
        if not (is_lean and design.spec.loads.hand):
            assembly["loads"] = loads_data(scene)
            low, high = (low, high) if is_lean else scene.box
    drive = design.spec.drive
    beyond = f"the input runs {drive.span_text(drive.start, drive.stop)}. More is shown, to take in this position"
    return {
        "assembly": assembly | {"start": scene.step, "box": [[low.real, low.imag], [high.real, high.imag]]},
        "isHome": is_home,
        "design": heading,
        "at": float(travel.inputs[scene.step]),
        "warnings": [beyond] * bool(ends) + motion_warnings(travel) + ([] if is_lean else doubts(design.spec)),
    }


def _reaching(design: Design, at: float | None) -> tuple[float | None, tuple[float, float] | None]:
    """The same position as near to the input's range as it can be and, if that is outside, a range that has both."""
    drive = design.spec.drive
    low, high = sorted((drive.start, drive.stop))
    if at is not None and design.period < math.inf and not low <= at <= high:
        at -= design.period * round((at - (low + high) / 2) / design.period)
    slack = 1e-4 * drive.degree
    if at is None or low - slack <= at <= high + slack or not design.at(at).assembled[0]:
        return at, None
    return at, (min(low, at), max(high, at))


def _as_sketched(assembly: Data, figure: Figure) -> Data:
    """Links keep the colours that they had while they were drawn, and the points that only loops need have no label."""
    names = ([name for name in one["text"].split(", ") if name in figure.points] for one in assembly["labels"])
    return {
        "bodies": [body | {"colour": _colour(figure, body["name"])} for body in assembly["bodies"]],
        "labels": [
            label if label["text"] in figure.points else label | {"text": ", ".join(own)}
            for label, own in zip(assembly["labels"], names, strict=True)
        ],
    }


def _colour(figure: Figure, link: str) -> str:
    moving = [name for name in figure.links if name != FRAME]
    return COLOURS[moving.index(link) % len(COLOURS)] if link in moving else INK


def _usual_output(design: Design, subject: Subject, usual: str, names: list[str]) -> str:
    traced = [point for point in subject.traced if point in design.linkage.traced_points]
    return f"Point {traced[0]}" if traced and not usual.startswith("Slide") else usual if usual in names else names[0]


def _through(travel: Motion, at: float | None) -> tuple[Motion, int | None]:
    if at is None:
        return travel, None
    nearest = int(np.argmin(gaps := np.abs(travel.inputs - at)))
    if gaps[nearest] < 1e-4 * travel.design.spec.drive.degree and travel.state.assembled[nearest]:
        return travel, nearest
    if not travel.design.at(at).assembled[0]:
        return travel, int(np.argmin(np.where(travel.state.assembled, gaps, np.inf)))
    return with_position(travel, at)


def _still(figure: Figure, unit: float | None) -> Data | None:
    """An assembly of one step, for a linkage that cannot move yet."""
    if not figure.points:
        return None
    links = {FRAME: figure.links.get(FRAME, ())} | {link: own for link, own in figure.links.items() if own}
    names, corners = list(figure.points), np.array(list(figure.points.values()))
    symbols = Symbols(unit or (figure.size if len(names) > 1 else 100) / 40)
    bodies, margin = _still_bodies(figure, links, symbols), 4 * symbols.unit
    places = [[[[point.real], [point.imag]]] for point in figure.points.values()] + [[[[0]]]] * len(links)
    return _NOTHING_ELSE | {
        "input": [0],
        "assembled": [1],
        "start": 0,
        "unit": symbols.unit,
        "box": [
            [pick(part) + sign * margin for part in (corners.real, corners.imag)]
            for pick, sign in ((min, -1), (max, 1))
        ],
        "outputs": [{"series": series} for series in places],
        "points": [{"name": name, "pin": True, "traced": False, "moves": False} for name in names],
        "labels": [{"text": name, "point": rank, "side": [-0.7, 0.7]} for rank, name in enumerate(names)],
        "bodies": bodies_data(bodies, links, names, figure.size),
    }


def _still_bodies(figure: Figure, links: dict[str, tuple[str, ...]], symbols: Symbols) -> list[Body]:
    shapes: dict[str, list[Shape]] = {link: [] for link in links}
    shapes[FRAME] = [shape for pivot in links[FRAME] for shape in symbols.ground(figure.points[pivot])]
    for link, own in list(links.items())[1:]:
        hull = convex_hull(np.array([figure.points[name] for name in own]), 1e-6 * symbols.unit)
        shapes[link] += [Shape("plate" if len(hull) > 2 else "bar", hull)] * (len(hull) > 1)
    for rail in (rail for rail in figure.rails if rail.link in shapes and rail.guide in shapes):
        origin, reach = figure.points[rail.origin], 2.5 * symbols.unit * rail.direction
        if rail.mark and len(links[rail.guide]) == 1 and rail.guide != FRAME:
            foot = figure.points[rail.mark]
            shapes[rail.guide].append(symbols.barrel(foot, foot + 0.6 * (origin - foot), rail.direction))
            shapes[rail.link].append(Shape("bar", np.array([origin, (foot + origin) / 2])))
        else:
            slot = symbols.slot(origin - reach, origin + reach, rail.direction, False)
            shapes[rail.guide] += (
                symbols.fixed_guide(slot, rail.direction) if rail.guide == FRAME else [Shape("guide", slot)]
            )
            shapes[rail.link].append(symbols.block(origin, rail.direction))
    return [
        Body(
            link,
            _colour(figure, link),
            [one._replace(corners=one.corners - origin) for one in own],
        )
        for rank, (link, own) in enumerate(shapes.items())
        for origin in [figure.points[links[link][0]] if rank else 0]
    ]
