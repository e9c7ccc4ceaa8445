"""A spec's sketch in loop form, with what it may not mean."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from psalm.errors import listed
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.sketch import Sketch
from psalm.spec.turning import Turns, turned_sections
from psalm.topology.peeling import Peeling, Unsolvable
from psalm.topology.sketch_writer import AS_TYPED, Writer


def loop_form(spec: Spec, sketch: Sketch) -> dict[str, Any]:
    """The `frame`, `loops` and `points` of a sketch, as plain data, and any section that `axes` changes."""
    try:
        writer = Writer(sketch, sketch.input)
        data = writer.data()
    except Unsolvable as fault:
        working = []
        for crank in Peeling(sketch).cranks()[:20] if sketch.input else ():
            with suppress(Unsolvable):
                Writer(sketch, crank).data()
                working.append(f"'input: {crank}'")
        mend = fault.mend + (f" It can be solved with {listed(working, 'or')}." if working else "")
        raise spec.error(("sketch", "links", fault.link), fault.cause, mend) from None
    for link in _links_with_axes(spec, sketch):
        needed = writer.declared[link][: 1 if link in writer.sliders else 2]
        same_origin = writer.coincide(needed[0], sketch.links[link][0])
        has_axis = link in sketch.axes or writer.has_axis_as_meant(link)
        if list(sketch.links[link][: len(needed)]) != needed and not (same_origin and has_axis):
            cause = f"the spec uses the axes of {link}, and they do not follow its first joints"
            mend = "Convert it to loops without the numbers that are in those axes, and then add them."
            if all(name in sketch.joints for name in needed):
                mend = f"List {listed(needed, 'then')} first."
            elif same_origin and writer.coincide(needed[0], needed[-1]):
                mend = f"Give the angle of its x axis in the sketch, as in 'axes: {{{link}: 90}}'."
            raise spec.error(("sketch", "links", link), cause, mend)
    return data | turned_sections(spec, writer.turns())


def axis_turns(sketch: Sketch | None) -> Turns:
    if not (sketch and sketch.axes):
        return {}
    writer = Writer(sketch, sketch.input)
    writer.data()
    return writer.turns()


def sketch_doubts(spec: Spec, sketch: Sketch) -> list[str]:
    """Warnings of what a sketch that can be solved may not mean."""
    writer = Writer(sketch, sketch.input)
    writer.data()
    axes = [
        f"the x axis of {link} runs along its slide, at {writer.axis_angle(link):g}° in the sketch, and not from "
        f"{' to '.join(sketch.links[link][:2])}. If the spec's numbers are in those axes, say so with "
        f"'axes: {{{link}: {writer.axis_angle(link):g}}}'"
        for link in _links_with_axes(spec, sketch)
        if link in writer.sliders - sketch.axes.keys()
        and writer.axis_as_meant(link)
        and not writer.has_axis_as_meant(link)
    ]
    axes += [
        f"the spec's numbers for {link} are taken in its 'axes', but angles, targets and centres are reported for "
        f"{writer.reported_axis(link)}, and 'axes' cannot turn it"
        for link in writer.turns()
    ]
    return axes + [
        f"the slide of {slide.link} runs at its angle of {slide.angle:g}°, and so does not pass through {slide.through}"
        for slide in sketch.slides
        if slide.through and writer.off_line(slide, slide.through, sketch.links[slide.link][0]) > AS_TYPED * writer.size
    ]


def _links_with_axes(spec: Spec, sketch: Sketch) -> list[str]:
    return [link for link in sketch.links if link != FRAME and link in spec.links_with_axes()]
