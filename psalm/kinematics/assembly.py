"""Where a design assembles, where it cannot and why, and its dead points and change points."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.errors import listed
from psalm.kinematics import scan
from psalm.kinematics.course import Change
from psalm.kinematics.design import Design
from psalm.kinematics.misfit import worst_misfit
from psalm.spec.drive import Drive
from psalm.spec.model import Spec
from psalm.topology.linkage import Dyad, Group

NEAR_CHANGE_POINT = 5.0
"""A transmission angle that turns back within this many degrees of 0 or 180 is close to a change point."""
_NEAR = 1 - math.cos(math.radians(NEAR_CHANGE_POINT))


@dataclass(frozen=True)
class Gap:
    """A range of input angles, in degrees, over which a loop cannot close. Loops count from 1."""

    loop: int
    start: float
    stop: float
    reason: str

    def text(self, drive: Drive) -> str:
        everywhere = self.stop - self.start >= drive.period
        where = "at any input angle" if everywhere else f"from {drive.text(self.start)} to {drive.text(self.stop)}"
        return f"loop {self.loop} cannot close {where}: {self.reason}"


@dataclass(frozen=True)
class Singularity:
    """An input angle at which a loop locks, may change assembly, or nearly does."""

    loop: int
    input: float
    kind: Literal["dead point", "change point", "near change point", "parallel slides"]
    reason: str

    def text(self, drive: Drive) -> str:
        verbs = {"near change point": "is close to a change point", "parallel slides": "has parallel slides"}
        verb = verbs.get(self.kind, f"has a {self.kind}")
        return f"loop {self.loop} {verb} at {drive.text(self.input)}: {self.reason}"


@dataclass(frozen=True)
class Assembly:
    """`ranges` are the stretches of input over which every loop stays closed."""

    gaps: tuple[Gap, ...]
    singularities: tuple[Singularity, ...]
    ranges: tuple[tuple[float, float], ...]

    @property
    def findings(self) -> list[Gap | Singularity]:
        return [*self.gaps, *self.singularities]

    def warnings(self, spec: Spec) -> list[str]:
        """One line for each finding, starting with the file and line of its loop."""
        lines = [
            f"{spec.document.name}:{spec.document.find(('loops', finding.loop - 1)).line}: {finding.text(spec.drive)}"
            for finding in self.findings
        ]
        if len(self.ranges) > 1:
            lines.append(
                f"{spec.document.name}: the linkage assembles over {len(self.ranges)} separate ranges, "
                "and the input cannot drive it from one to another"
            )
        return lines


@lru_cache(maxsize=16, typed=True)
def examine(design: Design, start: float, stop: float) -> Assembly:
    """Examine the motion between two input angles. If it repeats, one period is reported."""
    drive, low, period = design.spec.drive, min(start, stop), design.period
    high = min(max(start, stop), low + period)
    if not design.plan.loops:
        return Assembly((), (), ((low, high),))
    # Looking a little beyond the ends tells a dead point there from a change point.
    inputs = scan.grid(low - drive.degree, high + drive.degree)
    margins, course = _margins(design, inputs), design.course(inputs)
    dips = scan.peaks(lambda at: -_margins(design, at), inputs, most=32, sampled=-margins, matters_above=-_NEAR)
    if (margins > _NEAR).all() and (dips.values < -_NEAR).all() and not (course.changes or any(course.ends)):
        return Assembly((), (), ((low, high),))
    windows = scan.peaks(
        lambda at: np.minimum(_margins(design, at), 0), inputs, most=32, zooms=3, sampled=np.minimum(margins, 0)
    )
    ends = [at for end in course.ends if end for at in _copies(design, end.input, low, high)]
    inputs = np.unique(np.concatenate([inputs, dips.inputs, windows.inputs, ends]))
    edges = scan.edges(lambda at: _fails(design, at), inputs)
    if len(edges.rows) and design.plan.loops > 1:
        # A later loop may fail only in the last sliver before an earlier loop's dead point.
        inputs = np.union1d(inputs, edges.inputs)
        edges = scan.edges(lambda at: _fails(design, at), inputs)
    spans = [
        (loop, max(begin, low), min(end, high))
        for loop, begin, end in _spans(edges, _fails(design, inputs[:1])[:, 0])
        if begin < high and end > low
    ]
    ranges = _joined_round(_between([span[1:] for span in spans], low, high), low, high, period)
    gaps = [
        Gap(loop + 1, begin, end, _why_open(design, group, begin, end))
        for loop, group in enumerate(design.linkage.by_loop)
        for begin, end in _joined_round([span[1:] for span in spans if span[0] == loop], low, high, period)
    ]
    singularities = _singularities(design, edges, dips, low, high)
    return Assembly(tuple(gaps), tuple(singularities), tuple(ranges))


def _margins(design: Design, inputs: Floats) -> Floats:
    state = design.at(inputs)
    return np.where(state.reached, state.margins, np.nan)


def _fails(design: Design, inputs: Floats) -> Flags:
    return _margins(design, inputs) < -design.tolerance


def _spans(edges: scan.Peaks, fails_at_first: Flags) -> list[tuple[int, float, float]]:
    spans = []
    for loop, fails in enumerate(fails_at_first):
        bounds = [-math.inf] * int(fails) + edges.inputs[edges.rows == loop].tolist() + [math.inf]
        spans += [(loop, begin, end) for begin, end in zip(bounds[::2], bounds[1::2], strict=False)]
    return spans


def _between(spans: list[tuple[float, float]], low: float, high: float) -> list[tuple[float, float]]:
    if not spans:
        return [(low, high)]
    ranges, done = [], low
    for begin, end in [*sorted(spans), (high, high)]:
        if begin - done > 1e-10 * (high - low):
            ranges.append((done, begin))
        done = max(done, end)
    return ranges


def _joined_round(
    spans: list[tuple[float, float]], low: float, high: float, period: float
) -> list[tuple[float, float]]:
    """In a whole turn, a span that touches the end runs on into one that touches the start."""
    if high >= low + period and len(spans) > 1 and spans[0][0] == low and spans[-1][1] == high:
        return [(spans[-1][0] - period, spans[0][1]), *spans[1:-1]]
    return spans


def _singularities(design: Design, edges: scan.Peaks, dips: scan.Peaks, low: float, high: float) -> list[Singularity]:
    course = design.course([low, high])
    found = [
        Singularity(change.loop + 1, round(at, 4) + 0.0, "change point", _passed(design, change))
        for change in course.changes
        for at in _copies(design, change.input, low, high)
    ]
    drive = design.spec.drive
    slack = 1e-4 * drive.degree
    for is_edge, points in ((True, edges), (False, dips)):
        around = points.inputs[:, None] + drive.degree * np.array([0, -1e-3, 1e-3])
        margins = _margins(design, around.ravel()).reshape(-1, *around.shape) if around.size else np.empty(0)
        for rank, (loop, angle) in enumerate(zip(points.rows.tolist(), points.inputs.tolist(), strict=True)):
            margin, *beside = margins[loop, rank]
            repeated = any(
                other.loop == loop + 1 and drive.apart(other.input, angle) < 1e-2 * drive.degree for other in found
            )
            is_passed = any(
                one.loop == loop and abs(course.offsets(one, np.array(angle))) < 2 for one in course.changes
            )
            if repeated or is_passed or not low - slack <= angle <= high + slack:
                continue
            group = design.linkage.by_loop[loop]
            if is_edge and abs(margin) < 1e-6:
                reason = f"{_aligned(design, group, angle)}, so the input can go no further"
                found.append(Singularity(loop + 1, angle, "dead point", reason))
            elif not is_edge and -design.tolerance <= margin < _NEAR and not np.isnan(beside).any():
                found += _touch(design, group, angle if drive.straight else round(angle, 4), margin)
    return sorted(found, key=lambda singularity: (singularity.loop, singularity.input))


def _copies(design: Design, at: float, low: float, high: float) -> list[float]:
    """An input, or one that is whole periods from it, if that lies within a range."""
    slack, period = 1e-4 * design.spec.drive.degree, design.period
    at = low + (at - low + slack) % period - slack if period < math.inf else at
    return [at] * bool(low - slack <= at <= high + slack)


def _passed(design: Design, change: Change) -> str:
    """What it means that the linkage goes straight through a change point."""
    aligned = _aligned(design, design.linkage.by_loop[change.loop], change.input)
    if change.flips and design.plan.origins:
        course = design.course()
        folded = replace(
            course, changes=tuple(one for one in course.changes if one != change), period=math.inf, ends=(None, None)
        )
        beyond = change.input + math.copysign(change.width, change.input - course.start) * np.linspace(20, 80, 7)
        if found := worst_misfit(design, folded, beyond):
            return f"{aligned}, and {listed(found[0].links)} must carry it through, so the fit there matters"
    nearly = " as nearly as the dimensions say" * bool(change.miss)
    return f"{aligned}{nearly}, so a real linkage may fold into another assembly; these results go straight on"


def _touch(design: Design, group: Group, angle: float, margin: float) -> list[Singularity]:
    """What it means that a loop's margin falls to, or near, zero and rises again."""
    aligned, number = _aligned(design, group, angle), group.loop + 1
    if isinstance(group, Dyad) and not group.bars:
        reason = f"{group.joints[1]} runs off to infinity there"
        return [Singularity(number, angle, "parallel slides", reason)] * bool(margin <= design.tolerance)
    if margin > design.tolerance:
        reason = "small errors in the dimensions may lock it there, or let it change assembly"
        return [Singularity(number, angle, "near change point", reason)]
    reason = f"{aligned}, so a real linkage may go on in either assembly; these results keep the closure given"
    reason += ". To go straight on, add 'drawn_at:' and an input where that closure holds" * (
        design.spec.drawn_at is None
    )
    return [Singularity(number, angle, "change point", reason)]


def _aligned(design: Design, dyad: Group, angle: float) -> str:
    if not isinstance(dyad, Dyad):
        return f"{listed(dyad.links)} can move a little with the input still"
    first, _, last = dyad.joints
    if dyad.type <= 3 and design.at(angle).pin_distance(dyad)[0] < 1e-4 * design.scale:
        return f"{first} and {last} meet"
    if design.at(angle).shortest_reach(dyad)[0] < 1e-4 * design.scale:
        return "the links on one side of it fold until their end pins meet"
    if dyad.type == 1:
        return f"{dyad.arcs[0].name} and {dyad.arcs[1].name} are in line"
    square = f"the line from {first} to {last}" if dyad.type <= 3 else dyad.bars[0].name if dyad.bars else ""
    return f"{square} is square to the slide {dyad.slides[0].name}"


def _why_open(design: Design, dyad: Group, start: float, stop: float) -> str:
    if not isinstance(dyad, Dyad):
        if design.at(design.course().start).assembled[0]:
            return f"{listed(dyad.links)} cannot get there from where they are drawn"
        return f"{listed(dyad.links)} do not assemble near the values of their closure, or cannot get to this motion"

    def shortfalls(inputs: Floats) -> Floats:
        state = design.at(inputs)
        return np.where(state.reached, -state.own_margins, np.nan)[[dyad.loop]]

    _, worst = scan.maxima(shortfalls, start, stop, zooms=3)
    state = design.at(worst)
    distance, cosine = state.pin_distance(dyad)[0], state.cosines[dyad.loop, 0]
    if not abs(cosine) > 1:
        return "that lies past its dead point"
    pins = " and ".join(dyad.joints[::2])
    lengths = [abs(float(np.ravel(one)[0])) for one in state.registers.of(design.plan.spreads[dyad.loop].reaches)]
    if dyad.type == 1:
        arcs = f"{dyad.arcs[0].name} and {dyad.arcs[1].name}"
        if cosine < 0:
            reach, needed = _told_apart(design, sum(lengths), distance)
            return f"{arcs} reach {reach}, but {pins} are up to {needed} apart"
        reach, needed = _told_apart(design, abs(lengths[0] - lengths[1]), distance)
        return f"{arcs} fold to {reach}, but {pins} come within {needed}"
    slide, bar = dyad.slides[0], dyad.bars[0]
    if dyad.type <= 3:
        reach, needed = _told_apart(design, lengths[0], distance)
        return f"{bar.name} offsets the slide {slide.name} by {reach}, but {pins} come within {needed}"
    reach, needed = _told_apart(design, lengths[0], abs(cosine) * lengths[0])
    pin = bar.ends[dyad.type - 4]
    return f"{bar.name} reaches {reach}, but {pin} is up to {needed} from the line of the slide {slide.name}"


def _told_apart(design: Design, first: float, second: float) -> tuple[str, str]:
    """Two lengths, with enough digits to differ."""
    digits = next((digits for digits in range(5, 16) if f"{first:.{digits}g}" != f"{second:.{digits}g}"), 16)
    units = f" {design.spec.units}" if design.spec.units else ""
    return f"{first:.{digits}g}{units}", f"{second:.{digits}g}{units}"
