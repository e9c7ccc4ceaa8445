"""The range of input that a linkage can reach from where it was drawn, and its warnings put in those terms."""

import math
from functools import lru_cache

from psalm.errors import listed
from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design
from psalm.spec.actuators import INPUT

Span = tuple[float, float]

_MOST_NAMED = 4


@lru_cache(maxsize=8)
def reach_of(design: Design) -> Span | None:
    """An end that no dead point sets is infinite. None if the design was not drawn, or does not assemble there."""
    if design.spec.drawn_at is None or not design.at(start := (course := design.course()).start).assembled[0]:
        return None
    if course.changes or course.tracks:
        below, above = course.ends
        return below.input if below else -math.inf, above.input if above else math.inf
    span = (start, start + course.period) if course.period < math.inf else course.span
    assembly = examine(design, *span)
    low, high = next((one for one in assembly.ranges if one[0] <= start <= one[1]), (start, start))
    if course.period < math.inf:
        return (low, high) if assembly.gaps else (-math.inf, math.inf)
    return low if low > span[0] else -math.inf, high if high < span[1] else math.inf


def is_reached(design: Design, span: Span) -> bool:
    """Whether some of a range lies within the reach, whole periods aside. With no drawing, any range does."""
    low, high = reach_of(design) or (-math.inf, math.inf)
    slack = 1e-3 * design.spec.drive.degree
    if design.period == math.inf or math.isinf(high - low):
        return span[0] <= high + slack and low - slack <= span[1]
    return (span[1] - low + slack) % design.period <= high - low + span[1] - span[0] + 2 * slack


def reach_text(design: Design) -> str:
    drive, (low, high) = design.spec.drive, reach_of(design) or (math.nan, math.nan)
    drawn = f"at {drive.text(design.drawn_at or 0.0)}"
    running = "the input" if design.spec.running == INPUT else design.spec.running
    if math.isnan(low):
        return f"It is drawn {drawn}, and does not assemble there{' in this motion' * bool(design.spec.actuators)}"
    if math.isinf(low) and math.isinf(high):
        return (
            f"From where it is drawn, {drawn}, {running} {'meets no dead point' if drive.straight else 'turns fully'}"
        )
    ends = f"{drive.text(low)} to {drive.text(high)}"
    ends = (
        f"up to {drive.text(high)}" if math.isinf(low) else f"down to {drive.text(low)}" if math.isinf(high) else ends
    )
    return f"From where it is drawn, {drawn}, {running} reaches only {ends}"


def warnings_of(design: Design, assembly: Assembly) -> list[str]:
    """Of a drawn linkage, only what it can get to is told in full."""
    spec, drive = design.spec, design.spec.drive
    is_plain = (
        not assembly.gaps
        and spec.drawn_at is not None
        and drive.covers(assembly.ranges[0], (design.course().start,) * 2)
    )
    if is_plain or spec.drawn_at is None:
        return assembly.warnings(spec) + _repeating(design)
    text = reach_text(design)
    summary = f"{spec.document.name}: {text[0].lower()}{text[1:]}"
    if reach_of(design) is None:
        return [summary, *assembly.warnings(spec)]
    others = [span for span in assembly.ranges if not is_reached(design, span)]
    if not (others or assembly.gaps):
        return assembly.warnings(spec) + _repeating(design)
    everything = len(others) == len(assembly.ranges)
    gaps = tuple(gap for gap in assembly.gaps if is_reached(design, (gap.start, gap.stop)))
    found = tuple(one for one in assembly.singularities if everything or is_reached(design, (one.input, one.input)))
    lines = [summary, *Assembly(gaps, found, ()).warnings(spec)]
    if others:
        spans = [drive.span_text(*span) for span in others[:_MOST_NAMED]]
        spans += [f"over {len(others) - _MOST_NAMED} more ranges"] * (len(others) > _MOST_NAMED)
        lines.append(
            f"{spec.document.name}: it also assembles {listed(spans)}, but only if it is taken apart to get there"
        )
    return lines


def _repeating(design: Design) -> list[str]:
    drive = design.spec.drive
    if drive.period < design.period < math.inf and abs(drive.stop - drive.start) == drive.period:
        mend = f"For all of it, write 'input: {{from: 0, to: {design.period:g}}}'"
        return [f"{design.spec.document.name}: the motion repeats only after {design.period / 360:g} turns. {mend}"]
    return []
