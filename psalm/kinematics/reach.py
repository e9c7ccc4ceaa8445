"""The range of input that a linkage can reach from where it was drawn, and its warnings put in those terms."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.errors import listed
from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design
from psalm.spec.actuators import INPUT

Span = tuple[float, float]

_MOST_NAMED = 4


@lru_cache(maxsize=8)
def reach_of(design: Design) -> Span | None:
    """An end that no dead point sets is infinite. None if the design was not drawn, or cannot get to its motion."""
    if design.spec.drawn_at is None or design.is_cut_off:
        return None
    if not design.at(start := (course := design.course()).start).assembled[0]:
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
    return bool(_meets_reach(design, *np.array(span)))


def _meets_reach(design: Design, start: Floats, stop: Floats) -> Flags:
    low, high = reach_of(design) or (-math.inf, math.inf)
    slack = 1e-3 * design.spec.drive.degree
    if design.period == math.inf or math.isinf(high - low):
        return (start <= high + slack) & (low - slack <= stop)
    return (stop - low + slack) % design.period <= high - low + stop - start + 2 * slack


def within_reach(design: Design, inputs: Floats) -> Flags:
    """The inputs that count in a peak or a slot: those within the reach or, if none is, all of them."""
    reached = _meets_reach(design, inputs, inputs)
    return reached | ~reached.any()


def reach_text(design: Design) -> str:
    drive, (low, high) = design.spec.drive, reach_of(design) or (math.nan, math.nan)
    drawn = f"at {drive.text(design.drawn_at or 0.0)}"
    running = "the input" if design.spec.running == INPUT else design.spec.running
    if design.is_cut_off:
        motion = f"the motion {design.spec.motion}" if design.spec.motion else "the input's motion"
        return (
            f"Dead points stop the actuators on their way from the drawing to {motion}, together or one at a time. "
            "Draw the linkage nearer to it, or change their values"
        )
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
    return _findings(design, assembly) + _turns_away(design)


def motions_out_of_reach(design: Design) -> Iterator[str]:
    """Warnings of the other motions, since measures and what to buy take those in too."""
    spec = design.spec
    for name in (name for name in spec.motions if name != spec.motion and spec.drawn_at is not None):
        other, drive = design.during(name), spec.during(name).drive
        if other.is_cut_off or not is_reached(other, (min(drive.start, drive.stop), max(drive.start, drive.stop))):
            yield (
                f"{spec.document.name}: the motion {name} cannot be reached from the drawing. "
                f"Run with '--motion {name}' to see why"
            )


def _findings(design: Design, assembly: Assembly) -> list[str]:
    """Of a drawn linkage, only what it can get to is told in full."""
    spec, drive = design.spec, design.spec.drive
    is_plain = (
        not assembly.gaps
        and spec.drawn_at is not None
        and not design.is_cut_off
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


def _turns_away(design: Design) -> list[str]:
    """A range such as 290° to 330° looks as if it held a drawing at -60°, but gears or a change point may differ."""
    spec, drive, drawn = design.spec, design.spec.drive, design.drawn_at
    low, high = sorted((drive.start, drive.stop))
    if drawn is None or drive.straight or high - low >= 360 or (spec.synthesis and spec.synthesis.designed_for):
        return []
    shift = 360 * round(((low + high) / 2 - drawn) / 360)
    if not (low <= drawn + shift <= high and shift % design.period):
        return []
    return [
        f"{spec.document.name}: it is drawn at {drive.text(drawn)}, and {drive.text(drawn + shift)} is not the same "
        f"position, since its turns are not alike. For the range that holds the drawing, run it "
        f"{drive.span_text(drive.start - shift, drive.stop - shift)}"
    ]


def _repeating(design: Design) -> list[str]:
    drive = design.spec.drive
    if drive.period < design.period < math.inf and abs(drive.stop - drive.start) == drive.period:
        mend = f"For all of it, write 'input: {{from: 0, to: {design.period:g}}}'"
        return [f"{design.spec.document.name}: the motion repeats only after {design.period / 360:g} turns. {mend}"]
    return []
