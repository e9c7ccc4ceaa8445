"""Between the two forms of a linkage: a sketch, and loops."""

import math
import re
from typing import Any

import numpy as np

from psalm.analysis.checking import loads
from psalm.errors import NoAnswerError, PsalmError, listed
from psalm.kinematics.design import Design
from psalm.spec.dimensions import is_made
from psalm.spec.document import parse
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec
from psalm.spec.rewrite import with_keys, with_sections
from psalm.spec.sketch import Sketch
from psalm.spec.turning import sections_to_write
from psalm.spec.writer import to_yaml, with_numbers
from psalm.topology.builder import build_linkage, with_loops_found
from psalm.topology.from_sketch import axis_turns, loop_form
from psalm.topology.linkage import Linkage, Offset
from psalm.topology.names import masses_of

_LOOP_FORM = ("frame", "loops", "points")


def convert(spec: Spec, *, at: float | None = None, free: float | None = None) -> Spec:
    """A spec in loop form or, given the input position `at`, as a sketch. Its other sections stay as written.

    `free` opens each fixed dimension for synthesis by that share, such as 0.2.
    """
    if at is not None and free is not None:
        raise PsalmError("a sketch has no free dimensions. Give an input position or a share to free, but not both.")
    if free is not None and not 0 < free < 1:
        raise PsalmError(f"the share to free must lie between 0 and 100%, not {free:.0%}.")
    if at is not None:
        spec = convert(spec)
        sketched = _kept_parameters(spec) | {"sketch": _sketch(Design.of(spec), at)}
        return _reread(spec, with_sections(spec, (*_LOOP_FORM, "parameters"), to_yaml(sketched)))
    if spec.sketch:
        spec = _in_loop_form(spec, spec.sketch)
    return spec if free is None else with_keys(spec, _bounds(spec, free))


def lost_in_a_sketch(spec: Spec) -> list[str]:
    """Warnings of what a sketch of this spec cannot hold."""
    dimensions = spec.dimensions
    slots = [dimensions.slots[index] for place, index in dimensions.index.items() if is_made(place)]
    slots += [slot for slot in dimensions.slots if any(map(is_made, slot.readers))]
    lost = {
        "tolerances": [slot.name for slot in slots if slot.written.tol],
        "bounds": [slot.name for slot in slots if slot.written.free],
    }
    return [
        f"a sketch has plain numbers only, so the {what} of {listed(dict.fromkeys(names))} are dropped"
        for what, names in lost.items()
        if names
    ]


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
    loops = {key: data for key, data in loop_form(given, sketch).items() if key in _LOOP_FORM}
    changed = {
        key: with_numbers(node.data()) for key, node in sections_to_write(given, written, axis_turns(sketch)).items()
    }
    for link in _grown_links(spec, sketch):
        masses = changed.setdefault("masses", with_numbers(written.find(("masses",)).data()))
        if "section" not in masses.setdefault(link, {}):
            masses[link] |= masses["all"]
        masses[link]["points"] = list(sketch.links[link])
    text = with_sections(spec, ("sketch",), to_yaml(loops))
    for key, data in changed.items():
        text = with_sections(parse_spec(text, name, folder), (key,), to_yaml({key: data}))
    return _reread(spec, text)


def _grown_links(spec: Spec, sketch: Sketch) -> list[str]:
    """Loops do not say which points were added to a sketch's, so each section that would reach one names its own."""
    linkage = build_linkage(with_loops_found(spec))
    return [
        link
        for link, mass in masses_of(spec, linkage).items()
        if mass.section and not mass.points and set(linkage.links[link]) != set(sketch.links[link])
    ]


def _kept_parameters(spec: Spec) -> dict[str, Any]:
    """A sketch has numbers only, so the parameters go that only its dimensions used."""
    dimensions, formulas = spec.dimensions, spec.dimensions.parameters.formulas
    used = {
        slot.place[-1] for slot in dimensions.slots if not all(map(is_made, (*dimensions.uses(slot), *slot.readers)))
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
    offsets = {step.point: step for step in linkage.steps if isinstance(step, Offset)}
    placing: list[str | None] = [linkage.input_pivot]
    while placing[-1]:
        placing.append(offsets[placing[-1]].base)
    # A link's first arc is a slide, or a bar whose angle can only be 0.
    first_arcs = {(arc.link, arc.ends) for arc in (linkage.driver, *(arc for one in linkage.dyads for arc in one.arcs))}
    first_arcs |= {(linkage.cylinder.link, linkage.cylinder.barrel.ends)} if linkage.cylinder else set()
    axes = {
        ("loops", number, "arcs", index, "angle")
        for number, loop in enumerate(spec.loops)
        for index, arc in enumerate(loop.arcs)
        if (arc.link, arc.ends) in first_arcs
    }
    return {
        index
        for place, index in spec.dimensions.index.items()
        if place in axes or not is_made(place) or (place[0] == "frame" and place[1] in placing)
    }


def _sketch(design: Design, at: float) -> dict[str, Any]:
    linkage, drive = design.linkage, design.spec.drive
    state = design.at(at)
    if not (math.isfinite(at) and state.assembled[0] and state.margins.min() > 1e-8):
        raise NoAnswerError(
            f"at {drive.text(at)} the linkage is open or at a dead point. Choose another input position."
        )
    digits = 13 - math.floor(math.log10(design.scale))
    joints = {name: (np.round(np.ravel(state.point(name)), digits) + 0.0).tolist() for name in linkage.points}
    angles = {link: round(math.degrees(state.angle(link)[0]), 12) + 0.0 for link in linkage.moving_links}
    driven: dict[str, Any] = {"input": True}
    # Left to itself, a sketch counts a cylinder's length as positive, from a point that is no pin.
    if linkage.cylinder and (at < 1e-6 * design.scale or linkage.cylinder.slide.guide_point in linkage.pins):
        driven["drawn_at"] = at
    slides = [
        {"link": slide.link, "guide": slide.guide, "angle": angles[slide.link], "through": slide.guide_point}
        | (driven if slide is linkage.driver else {})
        for slide in linkage.slides
    ]
    sliders = {slide.link for slide in linkage.slides}
    axes = {
        link: angles[link]
        for link, points in linkage.links.items()
        if link != FRAME and len(points) > 1 and (link in sliders or joints[points[0]] == joints[points[1]])
    }
    sketch = {
        "joints": joints,
        "links": {link: list(points) for link, points in linkage.links.items()},
        "slides": slides,
        "axes": axes,
    }
    return {key: value for key, value in sketch.items() if value} | (
        {} if drive.straight else {"input": linkage.driver.link}
    )
