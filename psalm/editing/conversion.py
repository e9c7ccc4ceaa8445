"""Between the two forms of a linkage: a sketch, and loops."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from psalm.analysis.checking import loads
from psalm.errors import NoAnswerError, PsalmError, listed
from psalm.kinematics.design import Design
from psalm.kinematics.following import drawn_drives
from psalm.kinematics.solver import drives_at
from psalm.kinematics.travel import wrap
from psalm.spec.actuators import INPUT
from psalm.spec.bodies import PLACING
from psalm.spec.dimensions import is_made
from psalm.spec.document import Document, Node, Place, parse
from psalm.spec.loops import FRAME
from psalm.spec.model import LOOP_FORM, Spec
from psalm.spec.reader import parse_spec
from psalm.spec.rewrite import with_keys, with_sections
from psalm.spec.sketch import Sketch
from psalm.spec.turning import sections_to_write
from psalm.spec.writer import to_yaml, with_numbers
from psalm.topology.builder import build_linkage
from psalm.topology.from_sketch import axis_turns, loop_form, with_loops_found
from psalm.topology.linkage import Linkage, Motor
from psalm.topology.names import masses_of
from psalm.topology.shapes import seat_of
from psalm.topology.survey import placed_arcs


def convert(spec: Spec, *, at: float | None = None, free: float | None = None) -> Spec:
    """A spec in loop form or, given the input position `at`, as a sketch. Its other sections stay as written.

    `free` opens each fixed dimension for synthesis by that share, such as 0.2.
    """
    if at is not None and free is not None:
        raise PsalmError("--free opens the loops' dimensions. Give an input position or a share to free, but not both.")
    if free is not None and not 0 < free < 1:
        raise PsalmError(f"the share to free must lie between 0 and 100%, not {free:.0%}.")
    if at is not None:
        return _as_sketch(convert(spec), at)
    if spec.sketch:
        spec = _in_loop_form(spec, spec.sketch)
    return spec if free is None else with_keys(spec, _bounds(spec, free))


def lost_in_converting(spec: Spec, to_sketch: bool) -> list[str]:
    """Warnings of what one form has for its own dimensions, which the other does not share."""
    dimensions = spec.dimensions
    slots = [dimensions.slots[index] for place, index in dimensions.index.items() if _shapes(place)]
    slots += [slot for slot in dimensions.slots if any(map(_shapes, slot.readers))]
    form = "a sketch" if to_sketch else "the loop form"
    lost = {
        "tolerances": [slot.name for slot in slots if slot.written.tol],
        "bounds": [slot.name for slot in slots if slot.written.free],
    }
    pins = [slide.pin for slide in spec.sketch.slides if slide.pin] if spec.sketch and spec.parts else []
    blocks = f"a pin in a slot becomes a link that slides, so {listed(pins)} will be built, and weighed, with blocks"
    return [blocks] * bool(pins) + [
        f"{form} has other dimensions, so the {what} of {listed(dict.fromkeys(names))} are dropped"
        for what, names in lost.items()
        if names and (to_sketch or spec.sketch)
    ]


def _shapes(place: Place) -> bool:
    return is_made(place) or place[0] == "sketch"


def parse_share(text: str) -> float:
    """20% as 0.2. A bare number could mean either, so it is refused."""
    match = re.fullmatch(r"±? *(\d+\.?\d*|\.\d+) *%", text.strip())
    if not match:
        raise PsalmError(f"'{text}' is not a percentage. Write it as in 20%.")
    return float(match[1]) / 100


def _reread(spec: Spec, text: str) -> Spec:
    return loads(text, spec.document.name, folder=spec.document.folder)


def _in_loop_form(spec: Spec, sketch: Sketch) -> Spec:
    """Loops have no `axes`, so the numbers that are in those are restated."""
    name, folder = spec.document.name, spec.document.folder
    given, written = parse_spec(spec.text, name, folder), parse(spec.text, name, folder)
    traced, sections = loop_form(given, sketch)
    design, turns = Design.of(traced), axis_turns(given)
    # Where the closures hold everywhere, the loops need not say where they were drawn.
    is_drawn = design.course().changes or design.plan.roots or design.plan.origins
    loops = {key: data for key, data in sections.items() if key in LOOP_FORM and (is_drawn or key != "drawn_at")}
    changed = {key: with_numbers(node.data()) for key, node in sections_to_write(given, written, turns).items()}
    changed |= _actuators(sections.get("actuators", {}), bool(is_drawn))
    changed |= _bodies(written, {link: _placing(entry) for link, entry in sections.get("bodies", {}).items()})
    for link in _grown_links(spec, sketch):
        masses = changed.setdefault("masses", with_numbers(written.find(("masses",)).data()))
        if "section" not in masses.setdefault(link, {}):
            masses[link] |= masses["all"]
        masses[link]["points"] = list(sketch.links[link])
    is_lost = any(
        place[0] == "sketch" for slot in spec.dimensions.slots for place in (*spec.dimensions.uses(slot), *slot.readers)
    )
    text = with_sections(
        spec, ("sketch", *["parameters"] * is_lost), to_yaml((_kept_parameters(spec) if is_lost else {}) | loops)
    )
    for key, data in changed.items():
        text = with_sections(parse_spec(text, name, folder), (key,), to_yaml({key: data}))
    return _reread(spec, text)


def _actuators(entries: Mapping[str, Mapping[str, Any]], is_drawn: bool) -> dict[str, Any]:
    """The section, from entries that may be nodes. Where each was drawn is left out unless the linkage `is_drawn`."""

    def plain(key: str, value: Any) -> Any:
        data = value.data() if isinstance(value, Node) else value
        return data if key in ("link", "against") or data is value else with_numbers(data)

    found = {
        name: {key: plain(key, value) for key, value in entry.items() if is_drawn or key != "drawn_at"}
        for name, entry in entries.items()
    }
    return {"actuators": found} if found else {}


def _placing(entry: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that tracing the sketch gave a body."""
    return {key: entry[key] for key in PLACING if key in entry and not isinstance(entry[key], Node)}


def _bodies(written: Document, placings: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """The section with these keys set in its bodies, if there are any."""
    if not any(placings.values()):
        return {}
    bodies = with_numbers(written.find(("bodies",)).data())
    for link, placing in placings.items():
        bodies[link] = {key: data for key, data in bodies[link].items() if key != "as_drawn"} | dict(placing)
    return {"bodies": bodies}


def _as_sketch(spec: Spec, at: float) -> Spec:
    """A sketch counts a cylinder from pin to pin. Where that would change a drive's values, it is told its length."""
    design = Design.of(spec)
    wanted = {name: float(value) for name, value in drives_at(spec, list(design.values), at).items()}
    entries: dict[str, Any] = {name: spec.document.find(("actuators", name)).content for name in spec.actuators}
    others = (
        _actuators(entries, is_drawn=False) if any(one.drawn_at is not None for one in spec.actuators.values()) else {}
    )
    # A sketch would take a body that names no point to be as drawn.
    unnamed = (link for link, body in spec.bodies.items() if body.has_coordinates and not body.point)
    points = {link: {"point": seat_of(spec, design.linkage, link).point} for link in unnamed}
    bodies = _bodies(parse(spec.text, spec.document.name, spec.document.folder), points)
    if bodies:
        spec = _reread(spec, with_sections(spec, ("bodies",), to_yaml(bodies)))
    periods = {
        name: 360 if isinstance(one, Motor) and not spec.gears else math.inf
        for name, one in design.linkage.drives.items()
    } | {INPUT: design.period}
    told: dict[str, float] = {}
    for _ in range(2):
        sections = _kept_parameters(spec) | {"sketch": _sketch(design, at, told)} | others
        sketch = _reread(spec, with_sections(spec, (*LOOP_FORM, "parameters", *others), to_yaml(sections)))
        drawn = drawn_drives(sketch, list(sketch.dimensions.guesses()))
        gaps = {name: float(drawn[name]) - value for name, value in wanted.items()}
        told = {
            name: wanted[name]
            for name, gap in gaps.items()
            if abs(math.remainder(gap, periods[name])) > 1e-7 * (1 + design.scale)
        }
        if not told:
            return sketch
    raise NoAnswerError(
        f"a sketch at {spec.drive.text(at)} cannot show the whole turns of {listed(told)}, which matter here. "
        "Choose an input at which each motor is within ±180°."
    )


def _grown_links(spec: Spec, sketch: Sketch) -> list[str]:
    """Loops do not say which points were added to a sketch's, so each section that would reach one names its own."""
    linkage = build_linkage(with_loops_found(spec))
    return [
        link
        for link, mass in masses_of(spec, linkage).items()
        if mass.section and not mass.points and set(linkage.links[link]) != set(sketch.links[link])
    ]


def _kept_parameters(spec: Spec) -> dict[str, Any]:
    """The parameters go that only the linkage's own dimensions used."""
    dimensions, formulas = spec.dimensions, spec.dimensions.parameters.formulas
    used = {
        slot.place[-1] for slot in dimensions.slots if not all(map(_shapes, (*dimensions.uses(slot), *slot.readers)))
    }
    used |= {
        name for name, one in formulas.items() if used >= dimensions.parameters.used(one, "number", "number").keys()
    }
    kept = {
        name: with_numbers(spec.document.find(("parameters", name)).data()) for name in spec.parameters if name in used
    }
    return {"parameters": kept} if kept else {}


def _bounds(spec: Spec, share: float) -> dict[int, dict[str, float]]:
    """A length moves by a share of itself, a coordinate by one of the longest arc, and an angle by one of 180°."""
    design, dimensions = Design.of(spec), spec.dimensions
    fixed, bounds = _fixed_slots(spec, design.linkage), {}
    for index, (slot, value) in enumerate(zip(dimensions.slots, design.values.tolist(), strict=True)):
        is_own_scale = dimensions.is_arc_length(slot) or not dimensions.uses(slot)
        room = share * (180 if slot.kind == "angle" else abs(value) if is_own_scale else design.scale)
        readers = {dimensions.index.get(place) for place in slot.readers if is_made(place)}
        is_open = (dimensions.uses(slot) or readers) and not fixed & {index, *readers}
        if room > 0 and is_open and not (slot.written.free or slot.formula):
            digits = 3 - math.floor(math.log10(room))
            bounds[index] = {"min": round(value - room, digits), "max": round(value + room, digits)}
    return bounds


def _fixed_slots(spec: Spec, linkage: Linkage) -> set[int]:
    """Those that place the input pivot, set a link's axis or offset a goal. One such use fixes a parameter."""
    offsets = {step.point: step for step in linkage.offsets if step.link == FRAME}
    placing: list[str | None] = [linkage.input_pivot]
    while placing[-1]:
        placing.append(offsets[placing[-1]].base)
    # A link's first arc is a slide, or a bar whose angle can only be 0.
    first_arcs = {(arc.link, arc.ends) for arc in linkage.first_arcs.values()}
    axes = {(*place, "angle") for place, arc in placed_arcs(spec) if (arc.link, arc.ends) in first_arcs}
    return {
        index
        for place, index in spec.dimensions.index.items()
        if place in axes or not is_made(place) or (place[0] == "frame" and place[1] in placing)
    }


def _sketch(design: Design, at: float, told: Mapping[str, float]) -> dict[str, Any]:
    linkage, drive = design.linkage, design.spec.drive
    state = design.at(at)
    if not (math.isfinite(at) and state.assembled[0] and state.own_margins.min(initial=1) > 1e-8):
        raise NoAnswerError(
            f"at {drive.text(at)} the linkage is open or at a dead point. Choose another input position."
        )
    digits = 13 - math.floor(math.log10(design.scale))
    joints = {name: (np.round(np.ravel(state.point(name)), digits) + 0.0).tolist() for name in linkage.points}
    angles = {link: round(math.degrees(state.angle(link)[0]), 12) + 0.0 for link in linkage.moving_links}
    names = {drive: name for name, drive in linkage.drives.items()}
    slides = []
    for slide in linkage.slides:
        own: dict[str, Any] = {
            "link": slide.link,
            "guide": slide.guide,
            "angle": angles[slide.link],
            "through": slide.guide_point,
        }
        if (name := names.get(slide, "")) in told:
            own |= {"angle": float(wrap(own["angle"] + 180 * (slide.origin == slide.ends[0]))), "drawn_at": told[name]}
        slides.append(own | ({"input": True} if name == INPUT else {}))
    sliders = {slide.link for slide in linkage.slides}
    axes = {
        link: angles[link]
        for link, points in linkage.links.items()
        if link != FRAME and len(points) > 1 and (link in sliders or joints[points[0]] == joints[points[1]])
    }
    sketch: dict[str, Any] = {
        "joints": joints,
        "links": {link: list(points) for link, points in linkage.links.items()},
        "slides": slides,
        "gears": [
            {"links": list(gear.links), "carrier": gear.carrier, "ratio": gear.ratio} for gear in design.spec.gears
        ],
        "axes": axes,
    }
    if isinstance(motor := linkage.drives[INPUT], Motor):
        sketch["input"] = motor.link if motor.against == FRAME else {"link": motor.link, "against": motor.against}
    return {key: value for key, value in sketch.items() if value}
