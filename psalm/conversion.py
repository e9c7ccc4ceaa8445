"""Between the two forms of a linkage: a sketch, and loops."""

import math
import re
from typing import Any

import numpy as np

from psalm.checking import loads
from psalm.errors import NoAnswerError, PsalmError
from psalm.kinematics.design import Design
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.rewrite import with_keys, with_sections
from psalm.spec.writer import to_yaml
from psalm.topology.from_sketch import loop_form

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
        return _reread(
            spec,
            with_sections(
                spec, (*_LOOP_FORM, *_unused_parameters(spec)), to_yaml({"sketch": _sketch(Design.of(spec), at)})
            ),
        )
    if spec.sketch:
        spec = _reread(spec, with_sections(spec, ("sketch",), to_yaml(loop_form(spec, spec.sketch))))
    return spec if free is None else with_keys(spec, _bounds(spec, free))


def parse_share(text: str) -> float:
    """20% as 0.2. A bare number could mean either, so it is refused."""
    match = re.fullmatch(r"±? *(\d+\.?\d*|\.\d+) *%", text.strip())
    if not match:
        raise PsalmError(f"'{text}' is not a percentage. Write it as in 20%.")
    return float(match[1]) / 100


def _reread(spec: Spec, text: str) -> Spec:
    return loads(text, spec.document.name, folder=spec.document.folder)


def _unused_parameters(spec: Spec) -> tuple[str, ...]:
    """A sketch has numbers only, so the parameters go, unless a goal uses them."""
    dimensions = spec.dimensions
    shared = (
        dimensions.slots[index].place[0] == "parameters"
        for place, index in dimensions.index.items()
        if place[0] == "synthesis"
    )
    return () if any(shared) else ("parameters",)


def _bounds(spec: Spec, share: float) -> dict[int, dict[str, float]]:
    """A length moves by a share of itself, a coordinate by one of the longest arc, and an angle by one of 180°.

    The input pivot, lengths of 0 and the directions of slides stay fixed.
    """
    design, dimensions = Design.of(spec), spec.dimensions
    slide_angles, bounds = {slide.angle for slide in design.linkage.slides}, {}
    for index, (slot, value) in enumerate(zip(dimensions.slots, design.values.tolist(), strict=True)):
        room = share * (180 if slot.kind == "angle" else value if dimensions.is_arc_length(slot) else design.scale)
        stays = (
            slot.place[:2] == ("frame", design.linkage.input_pivot)
            or slot.place[0] == "synthesis"
            or index in slide_angles
        )
        if room > 0 and not stays and not slot.written.free:
            digits = 3 - math.floor(math.log10(room))
            bounds[index] = {"min": round(value - room, digits), "max": round(value + room, digits)}
    return bounds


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
    slides = [
        {"link": slide.link, "guide": slide.guide, "angle": angles[slide.link], "through": slide.guide_point}
        | ({"input": True} if slide is linkage.driver else {})
        for slide in linkage.slides
    ]
    sliders = {slide.link for slide in linkage.slides}
    axes = {
        link: angles[link]
        for link, points in linkage.links.items()
        if link not in (FRAME, *sliders) and joints[points[0]] == joints[points[1]]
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
