"""A spec's sketch in loop form, with what it may not mean."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from psalm.algebra.linear import Form, Relations
from psalm.algebra.reals import Real
from psalm.algebra.terms import Term
from psalm.algebra.vectors import Vector
from psalm.errors import listed
from psalm.spec.bodies import guiding_goal
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.reader import with_loops
from psalm.spec.sketch import Sketch
from psalm.spec.turning import Turns, turned_sections
from psalm.topology.bodies import turn
from psalm.topology.builder import build_linkage
from psalm.topology.drawn import tidy
from psalm.topology.linkage import Higher, Linkage, Motor
from psalm.topology.names import check_name
from psalm.topology.peeling import Unsolvable
from psalm.topology.sketch_writer import AS_TYPED, Writer


def with_loops_found(spec: Spec) -> Spec:
    """A sketch with its loops filled in. Any other spec stays as it is."""
    return loop_form(spec, spec.sketch)[0] if spec.sketch and not spec.has_linkage else spec


def loop_form(spec: Spec, sketch: Sketch) -> tuple[Spec, dict[str, Any]]:
    """A sketch that has no loops yet, with them, and the sections that they make as plain data."""
    for name, actuator in spec.actuators.items():
        for link in actuator.links:
            check_name(spec, ("actuators", name), link, "link", sketch.links)
        if actuator.drawn_at is not None:
            mend = "Remove this. To count a slide's length from another point, give 'drawn_at' to the slide."
            raise spec.error(("actuators", name, "drawn_at"), f"the sketch says where {name} is drawn", mend)
    for index, slide in enumerate(sketch.slides):
        if slide.drawn_at is not None and slide not in map(sketch.slide_between, spec.drives.values()):
            mend = "Add 'input: true', or name it under 'actuators', or remove 'drawn_at'."
            raise spec.error(("sketch", "slides", index), "drawn_at is for a slide that is driven", mend)
    try:
        tracing = _Tracing(spec, sketch)
        return tracing.traced(), tracing.plain
    except Unsolvable as fault:
        raise spec.error(("sketch", "links", fault.link), fault.cause, fault.mend) from None


class _Tracing:
    def __init__(self, spec: Spec, sketch: Sketch) -> None:
        self.spec, self.sketch, self.writer = spec, sketch, Writer(spec, sketch)
        self.drawing, self.data = self.writer.drawing, self.writer.data()

    def traced(self) -> Spec:
        self._check_axes()
        self.data |= self._actuators() | self._bodies() | turned_sections(self.spec, self.writer.turns())
        spec = self._grafted()
        is_dead = any(abs(self.drawing.written(sine)) < 0.01 for sine in self.writer.dead_points.values())
        is_open = spec.gears or any(loop.get("closure") == "any" for loop in self.writer.loops)
        if not (is_dead or is_open):
            return spec
        linkage = build_linkage(spec)
        for dyad in (dyad for dyad in linkage.dyads if not dyad.rigid):
            self.writer.check_not_dead(dyad.loop, [arc.link for arc in dyad.arcs])
        self._add_angles(spec, linkage)
        return self._grafted()

    def _check_axes(self) -> None:
        writer, sketch = self.writer, self.sketch
        for link in _links_with_axes(self.spec, sketch):
            needed = writer.placed[link][: 1 if link in writer.sliders else 2]
            same_origin = self.drawing.coincide(needed[0], sketch.links[link][0])
            has_axis = link in sketch.axes or writer.is_as_meant(link, writer.axes[link])
            if list(sketch.links[link][: len(needed)]) != needed and not (same_origin and has_axis):
                mend = f"Give the angle of its x axis in the sketch, as in 'axes: {{{link}: 90}}'."
                if all(name in sketch.joints for name in needed) or not same_origin:
                    mend = f"List {listed((name for name in needed if name in sketch.joints), 'then')} first."
                raise Unsolvable(
                    link, f"the spec uses the axes of {link}, and they do not follow its first joints", mend
                )
        for link in (link for link, angle in writer.turns().items() if isinstance(angle, Term)):
            cause = f"the x axis of {link} follows free coordinates, so 'axes' cannot set it"
            raise Unsolvable(link, cause, f"Remove {link} from 'axes', or fix the joints that set its axis.")

    def _actuators(self) -> dict[str, Any]:
        """Each is held as drawn, unless it has a value."""
        found = {}
        for name, actuator in self.spec.actuators.items():
            written = self.spec.document.find(("actuators", name))
            own = written.content if isinstance(written.content, dict) else {"link": written}
            found[name] = own | {"drawn_at" if actuator.value else "value": self.writer.drawn_value(actuator)}
        return {"actuators": found} if found else {}

    def _bodies(self) -> dict[str, Any]:
        """Each with its place in the axes that the loops give its link."""
        found = {}
        for link, body in self.spec.bodies.items():
            written = self.spec.document.find(("bodies", link)).content
            assert isinstance(written, dict)
            is_placed = body.has_coordinates and link in self.sketch.links and link != FRAME
            found[link] = written | (self._turned(link) if body.point else self._as_drawn(link) if is_placed else {})
        return {"bodies": found} if found else {}

    def _as_drawn(self, link: str) -> dict[str, Any]:
        body, place, point = self.spec.bodies[link], ("bodies", link), self.sketch.links[link][0]
        if (goal := guiding_goal(self.spec.goals, link, self.sketch.links[link])) is not None and not body.as_drawn:
            cause = f"this body may be in the coordinates of the sketch, or in those that goal {goal + 1} guides"
            raise self.spec.error(place, cause, f"Add 'as_drawn: true' or 'point: {self.spec.goals[goal].point}'.")
        for key in sorted(body.model_fields_set & {"at", "angle"}):
            mend = "Name the 'point' that the body is measured from, or remove this to take it as drawn."
            raise self.spec.error((*place, key), f"'{key}' needs a point", mend)
        angle = self.drawing.angle(Vector(1.0, 0.0), self.writer.axes[link])
        return {"as_drawn": True, "point": point, "at": list(self.drawing.at[point]), "angle": angle}

    def _turned(self, link: str) -> dict[str, Any]:
        """Where `axes` turns a link, its targets are turned to match, but not its goal's offset."""
        goals, angle, turned = self.spec.goals, self.spec.bodies[link].angle, self.writer.turns().get(link)
        goal = guiding_goal(goals, link, self.sketch.links.get(link))
        goal = guiding_goal(goals, link) if goal is None else goal
        if turned and angle is None and goal is not None:
            offset = goals[goal].angle_offset
            if offset and offset.wraps:
                return {}
            if offset and (offset.free or offset.parameter):
                cause = f"the loops give {link} other axes than 'axes' does, and this offset turns its body"
                mend = "Write a plain number, or free it all the way round."
                raise self.spec.error(("synthesis", "goals", goal, "angle_offset"), cause, mend)
            angle = (offset and offset.value) or 0.0
        return {"angle": angle + turned} if turned and angle is not None else {}

    def _add_angles(self, spec: Spec, linkage: Linkage) -> None:
        """The gears' phases and the higher groups' closures. Whole turns matter to gears, so the angles must agree."""
        writer, values = self.writer, dict[Any, Real]()
        relations = Relations(linkage.links)

        def add(link: str, base: str, name: Any) -> None:
            values[name] = self.drawing.angle(writer.axes[link], writer.axes[base])
            relations.impose(turn(link, base), name)

        def value(form: Form) -> Real:
            total = sum((factor * values[name] for name, factor in relations.reduced(form).items()), 0.0)
            return total if isinstance(total, Term) else tidy(float(total), 100)

        for slide in linkage.slides:
            add(slide.link, slide.guide, ("slot", slide.angle))
        for actuator, drive in linkage.drives.items():
            if isinstance(drive, Motor):
                add(drive.link, drive.against, ("drive", actuator))
        groups = [stage for stage in linkage.stages if isinstance(stage, Higher)]
        names = [name for form in linkage.forms for name in form]
        for name in [
            *(name for name in names if name[0] == "turn"),
            *(("turn", link, FRAME) for link in linkage.links),
        ]:
            add(name[1], name[2], name)
        for gear, data in zip(spec.gears, self.data.get("gears", ()), strict=True):
            data["phase"] = value(gear.lead)
        for group in groups:
            angles = [value(turn(link, group.bodies[0][0])) for link in group.turning]
            lengths = [writer.slide_length(slide.link) for slide in group.slides]
            writer.loops[group.loop]["closure"] = dict(zip(group.unknowns, angles + lengths, strict=True))

    def _grafted(self) -> Spec:
        drawn: dict[Place, Term] = {}

        def numbers(data: Any, place: Place) -> Any:
            """A term whose coordinates have no values yet is given those of the sample."""
            if isinstance(data, Term):
                drawn[place], written = data, self.drawing.written(data)
                return self.drawing.sample(Vector(data, 0.0)).real if math.isnan(written) else written
            if isinstance(data, dict):
                return {key: numbers(value, (*place, key)) for key, value in data.items()}
            if isinstance(data, list):
                return [numbers(value, (*place, rank)) for rank, value in enumerate(data)]
            return data.item() if isinstance(data, np.generic) else data

        self.plain: dict[str, Any] = numbers(self.data, ())
        return with_loops(self.spec, self.plain, drawn)


def axis_turns(spec: Spec) -> Turns:
    return Writer(spec, spec.sketch).turns() if spec.sketch and spec.sketch.axes else {}


def sketch_doubts(spec: Spec, sketch: Sketch) -> list[str]:
    """Warnings of what a sketch that can be solved may not mean."""
    if not (sketch.axes or sketch.slides):
        return []
    writer = Writer(spec, sketch)
    axes = [
        f"the x axis of {link} runs along its slide, at {writer.axis_angle(link):g}° in the sketch, and not from "
        f"{' to '.join(sketch.links[link][:2])}. If the spec's numbers are in those axes, say so with "
        f"'axes: {{{link}: {writer.axis_angle(link):g}}}'"
        for link in _links_with_axes(spec, sketch)
        if link in writer.sliders - sketch.axes.keys()
        and writer.axis_as_meant(link)
        and not writer.is_as_meant(link, writer.axes[link])
    ]
    axes += [
        f"the spec's numbers for {link} are taken in its 'axes', but angles, targets and centres are reported for "
        f"{writer.reported_axis(link)}, and 'axes' cannot turn it"
        for link in writer.turns()
    ]
    drawing = writer.drawing
    return axes + [
        f"the slide of {slide.link} runs at its angle of {slide.angle:g}°, and so does not pass through {slide.through}"
        for slide in sketch.slides
        if slide.through
        and drawing.off_line(slide, slide.through, sketch.links[slide.link][0]) > AS_TYPED * drawing.size
    ]


def _links_with_axes(spec: Spec, sketch: Sketch) -> list[str]:
    return [link for link in sketch.links if link != FRAME and link in spec.links_with_axes()]
