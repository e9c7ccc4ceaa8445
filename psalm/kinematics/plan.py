"""A linkage as a flat list of steps, which NumPy and the compiled kernel both interpret.

Steps read and write registers. A register holds a vector at every input angle: a point, or a link's x axis.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from psalm.spec.loops import FRAME
from psalm.topology.linkage import Bar, Cylinder, Dyad, Linkage, Offset, Slide

ORIGIN, FRAME_AXIS, INPUT_AXIS = range(3)
POLAR, CARTESIAN, THREE_PINS, SWINGING_SLIDE, GUIDED_SLIDE, TWO_SLIDES, CYLINDER = range(7)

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
    straight: bool  # if so, the input register holds (length, 0) and not the crank's axis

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
        self.axes = {FRAME: FRAME_AXIS} | ({linkage.crank: INPUT_AXIS} if linkage.crank else {})
        self.needs: list[frozenset[int]] = [frozenset()] * 3
        self.loop_needs: list[frozenset[int]] = []
        self.offsets = {step.point: step for step in linkage.steps if isinstance(step, Offset)}

    def plan(self) -> Plan:
        driver = self.linkage.driver
        if isinstance(driver, Slide) and driver.guide == FRAME:
            self.slide_axis(driver)
            self.points[driver.origin] = self.extended(self.point(driver.guide_point), driver)
        for dyad in self.linkage.dyads:
            self.add_dyad(dyad)
        for point in self.linkage.points:
            self.point(point)
        return Plan(
            tuple(self.steps),
            self.points,
            self.axes,
            tuple(self.needs),
            tuple(self.loop_needs),
            isinstance(driver, Slide),
        )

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
        if kind in (THREE_PINS, CYLINDER):
            step = step._replace(second_output=len(self.needs))
            self.needs.append(needs)
        self.steps.append(step)
        return step.output

    def slide_axis(self, slide: Slide) -> int:
        guide = self.axes[slide.guide]
        self.axes[slide.link] = self.add(POLAR, start=ORIGIN, axis=guide, slot=self.one, second_slot=slide.angle)
        return self.axes[slide.link]

    def extended(self, start: int, slide: Slide) -> int:
        """A vector plus the driven slide, in its guide's axes."""
        return self.add(POLAR, start=start, axis=INPUT_AXIS, slot=self.one, second_slot=slide.angle)

    def add_cylinder(self, cylinder: Cylinder, lever: Bar, ends: dict[str, int]) -> None:
        barrel, slide = cylinder.barrel, cylinder.slide
        own = self.extended(
            self.add(POLAR, start=ORIGIN, axis=FRAME_AXIS, slot=barrel.length, second_slot=self.zero), slide
        )
        self.axes[barrel.link] = self.add(CYLINDER, axis=own, second_slot=lever.length, **ends)
        self.axes[lever.link] = self.steps[-1].second_output
        self.slide_axis(slide)
        self.place(Offset(lever.ends[0], lever.ends[1], lever.link, -1, True, (lever.length, None)))
        base, sign = (barrel.ends[0], 1) if barrel.ends[1] == slide.guide_point else (barrel.ends[1], -1)
        self.place(Offset(slide.guide_point, base, barrel.link, sign, True, (barrel.length, None)))

    def add_dyad(self, dyad: Dyad) -> None:
        first, middle, last = dyad.joints
        ends = {"start": self.point(first), "end": self.point(last), "loop": dyad.loop}
        if isinstance(dyad.arcs[0], Cylinder):
            self.add_cylinder(dyad.arcs[0], dyad.bars[0], ends)
            return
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
