"""A linkage as a flat list of steps, which NumPy and the compiled kernel both interpret.

Steps read and write registers. A register holds a vector at every input angle: a point, or a link's x axis.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from psalm.spec.loops import FRAME
from psalm.topology.linkage import Dyad, Linkage, Offset, Slide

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


@dataclass(frozen=True)
class Plan:
    """`needs` gives, for each register, the loops that must close for it to have a value."""

    steps: tuple[Step, ...]
    points: Mapping[str, int]
    axes: Mapping[str, int]
    needs: tuple[frozenset[int], ...]
    loop_needs: tuple[frozenset[int], ...]

    @property
    def registers(self) -> int:
        return len(self.needs)

    @property
    def loops(self) -> int:
        return len(self.loop_needs)

    @property
    def loop_ends(self) -> list[int]:
        """One past the step that solves each loop. The step there, if any, completes its dyad."""
        return [index + 1 for index, step in enumerate(self.steps) if step.loop >= 0]


def make_plan(linkage: Linkage, slot_count: int) -> Plan:
    return _Planner(linkage, slot_count).plan()


class _Planner:
    def __init__(self, linkage: Linkage, slot_count: int) -> None:
        self.linkage = linkage
        self.zero, self.one = slot_count, slot_count + 1
        self.steps: list[Step] = []
        self.points: dict[str, int] = {}
        self.axes = {FRAME: FRAME_AXIS, linkage.crank.link: INPUT_AXIS}
        self.needs: list[frozenset[int]] = [frozenset()] * 3
        self.loop_needs: list[frozenset[int]] = []
        self.offsets = {step.point: step for step in linkage.steps if isinstance(step, Offset)}

    def plan(self) -> Plan:
        for dyad in self.linkage.dyads:
            self.add_dyad(dyad)
        points = {point: self.point(point) for point in self.linkage.points}
        return Plan(tuple(self.steps), points, self.axes, tuple(self.needs), tuple(self.loop_needs))

    def point(self, name: str) -> int:
        """A point's register. Points are placed as late as can be, so a changed dimension reruns few steps."""
        waiting: list[Offset] = []
        base: str | None = name
        while base is not None and base not in self.points:
            waiting.append(self.offsets[base])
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
        needs = frozenset().union(*(self.needs[read] for read in (step.start, step.end, step.axis, step.second_axis)))
        if step.loop >= 0:
            self.loop_needs.append(needs)
            needs |= {step.loop}
        self.needs.append(needs)
        if kind == THREE_PINS:
            step = step._replace(second_output=len(self.needs))
            self.needs.append(needs)
        self.steps.append(step)
        return step.output

    def slide_axis(self, slide: Slide) -> int:
        guide = self.axes[slide.guide]
        self.axes[slide.link] = self.add(POLAR, start=ORIGIN, axis=guide, slot=self.one, second_slot=slide.angle)
        return self.axes[slide.link]

    def add_dyad(self, dyad: Dyad) -> None:
        first, middle, last = dyad.joints
        ends = {"start": self.point(first), "end": self.point(last), "loop": dyad.loop}
        if not dyad.bars:
            for slide in sorted(dyad.slides, key=lambda slide: slide.guide not in self.axes):
                self.slide_axis(slide)
            axis, second_axis = (self.axes[slide.link] for slide in dyad.slides)
            self.points[middle] = self.add(TWO_SLIDES, axis=axis, second_axis=second_axis, **ends)
            return
        bar = dyad.bars[0]
        if dyad.type == 1:
            self.axes[bar.link] = self.add(THREE_PINS, slot=bar.length, second_slot=dyad.bars[1].length, **ends)
            self.axes[dyad.bars[1].link] = self.steps[-1].second_output
        elif dyad.type in (2, 3):
            self.axes[bar.link] = self.add(SWINGING_SLIDE, slot=bar.length, second_slot=dyad.slides[0].angle, **ends)
            self.slide_axis(dyad.slides[0])
        else:
            self.axes[bar.link] = self.add(GUIDED_SLIDE, axis=self.slide_axis(dyad.slides[0]), slot=bar.length, **ends)
        base, sign = (first, 1) if bar is dyad.arcs[0] else (last, -1)
        self.place(Offset(middle, base, bar.link, sign, True, (bar.length, None)))
