"""Plain dyads as a flat list of steps, which NumPy and the compiled kernel both interpret.

Steps read and write registers. A register holds a vector at every input angle: a point, or a link's x axis.
"""

from typing import NamedTuple

from psalm.spec.loops import FRAME
from psalm.topology.linkage import Bar, Driven, Dyad, Linkage, Offset, Slide

ORIGIN, FRAME_AXIS, INPUT_AXIS = range(3)
POLAR, CARTESIAN, THREE_PINS, SWINGING_SLIDE, GUIDED_SLIDE, TWO_SLIDES = range(6)

CONSTANTS = (0.0, 1.0)
"""Two slots that follow the spec's own dimensions."""


class Step(NamedTuple):
    """`start`, `end`, the axes and the outputs are registers; `slot` and `second_slot` are dimensions."""

    kind: int
    output: int
    start: int
    end: int = ORIGIN
    axis: int = ORIGIN
    second_axis: int = ORIGIN
    second_output: int = ORIGIN
    slot: int = -1
    second_slot: int = -1
    sign: int = 1
    loop: int = -1


class Stepper:
    """Places the links that steps can: those in `axes`. `needs` has the loops that each register needs to close."""

    def __init__(self, linkage: Linkage, slot_count: int) -> None:
        self.linkage = linkage
        self.zero, self.one = slot_count, slot_count + 1
        self.steps: list[Step] = []
        self.points: dict[str, int] = {}
        self.axes = {FRAME: FRAME_AXIS}
        self.needs: list[frozenset[int]] = [frozenset()] * 3
        self.offsets = {(offset.link, offset.point): offset for offset in linkage.offsets}

    def add_input(self, driven: Driven) -> bool:
        """If it is a crank or a slide on the frame. The input's register holds the crank's axis, or (length, 0)."""
        (base, link), by = driven.pair.links, driven.pair.by
        arc = self.linkage.first_arcs.get(link)
        if base != FRAME or driven.amount != {("drive", self.linkage.running): 1}:
            return False
        if isinstance(arc, Bar) and arc.ends[0] == by:
            self.axes[link] = INPUT_AXIS
            self.offsets[link, arc.ends[1]] = Offset(arc.ends[1], arc.ends[0], link, 1, True, (arc.length, None))
        elif isinstance(by, Slide):
            self.slide_axis(by)
            start, sign = self.point(by.guide_point), 1 if by.origin == by.ends[1] else -1
            self.points[by.origin] = self.add(
                POLAR, start=start, axis=INPUT_AXIS, slot=self.one, second_slot=by.angle, sign=sign
            )
        return link in self.axes

    def carrier(self, point: str) -> str | None:
        """A link that is placed here and has this point: the frame, if that does."""
        return next((link for link in self.linkage.points[point] if link in self.axes), None)

    def point(self, name: str) -> int:
        """A point's register. Points are placed as late as can be, so a changed dimension reruns few steps."""
        waiting: list[Offset] = []
        base: str | None = name
        while base is not None and base not in self.points:
            waiting.append(self.offsets[str(self.carrier(base)), base])
            base = waiting[-1].base
        for offset in reversed(waiting):
            self.place(offset)
        return self.points[name]

    def place(self, offset: Offset) -> None:
        first, second = offset.slots
        self.points[offset.point] = self.add(
            POLAR if offset.polar else CARTESIAN,
            start=ORIGIN if offset.base is None else self.points[offset.base],
            axis=self.axes[offset.link],
            slot=first,
            second_slot=self.zero if second is None else second,
            sign=offset.sign,
        )

    def add(self, kind: int, **fields: int) -> int:
        step = Step(kind, len(self.needs), **fields)
        needs = self.needs_of(step) | ({step.loop} if step.loop >= 0 else set())
        self.needs.append(needs)
        if kind == THREE_PINS:
            step = step._replace(second_output=len(self.needs))
            self.needs.append(needs)
        self.steps.append(step)
        return step.output

    def needs_of(self, step: Step) -> frozenset[int]:
        return frozenset().union(*(self.needs[read] for read in (step.start, step.end, step.axis, step.second_axis)))

    def slide_axis(self, slide: Slide) -> int:
        guide = self.axes[slide.guide]
        self.axes[slide.link] = self.add(POLAR, start=ORIGIN, axis=guide, slot=self.one, second_slot=slide.angle)
        return self.axes[slide.link]

    def add_dyad(self, dyad: Dyad) -> bool:
        """If it is plain, and hangs on links that are placed here."""
        first, middle, last = dyad.joints
        guides = {slide.guide for slide in dyad.slides} - {arc.link for arc in dyad.arcs}
        if not (dyad.plain and self.carrier(first) and self.carrier(last) and guides <= self.axes.keys()):
            return False
        ends = {"start": self.point(first), "end": self.point(last), "loop": dyad.loop}
        bars = [arc for arc in dyad.arcs if isinstance(arc, Bar)]
        if not bars:
            for slide in sorted(dyad.slides, key=lambda slide: slide.guide not in self.axes):
                self.slide_axis(slide)
            axis, second_axis = (self.axes[slide.link] for slide in dyad.slides)
            self.points[middle] = self.add(TWO_SLIDES, axis=axis, second_axis=second_axis, **ends)
            return True
        bar = bars[0]
        if dyad.type == 1:
            self.axes[bar.link] = self.add(THREE_PINS, slot=bar.length, second_slot=bars[1].length, **ends)
            self.axes[bars[1].link] = self.steps[-1].second_output
        elif dyad.type in (2, 3):
            self.axes[bar.link] = self.add(SWINGING_SLIDE, slot=bar.length, second_slot=dyad.slides[0].angle, **ends)
            self.slide_axis(dyad.slides[0])
        else:
            self.axes[bar.link] = self.add(GUIDED_SLIDE, axis=self.slide_axis(dyad.slides[0]), slot=bar.length, **ends)
        base, sign = (first, 1) if bar is dyad.arcs[0] else (last, -1)
        self.place(Offset(middle, base, bar.link, sign, True, (bar.length, None)))
        return True
