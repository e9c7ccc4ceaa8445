"""The input angles at which a design is drawn."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError, PsalmError
from psalm.fourbar.poses import Points
from psalm.kinematics.analysis import why_nowhere
from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import is_reached, warnings_of
from psalm.kinematics.state import State
from psalm.topology.linkage import Dyad

_CLEAR = 0.02
"""The margin of a loop whose transmission angle is 11° from locking."""


@dataclass(frozen=True, eq=False)
class Motion:
    """`inputs` rise. `ranges` are the first and last index of each stretch that stays assembled."""

    design: Design
    assembly: Assembly
    inputs: Floats
    ranges: list[tuple[int, int]]

    @cached_property
    def state(self) -> State:
        return self.design.at(self.inputs)

    @property
    def turns_fully(self) -> bool:
        return not self.assembly.gaps and self.inputs[-1] - self.inputs[0] >= self.design.period - 1e-9

    @cached_property
    def reached(self) -> list[tuple[int, int]]:
        """The ranges that the linkage can get to from where it was drawn, or else all of them."""
        if len(self.ranges) == 1:
            return self.ranges
        reached = [one for one in self.ranges if is_reached(self.design, (self.inputs[one[0]], self.inputs[one[1]]))]
        return reached or self.ranges

    @property
    def warnings(self) -> list[str]:
        return warnings_of(self.design, self.assembly)

    @cached_property
    def path(self) -> Callable[[str], Points]:
        """A point's. A drawing asks for each many times, so it is kept, and must not be changed."""
        return cache(self.state.path)

    @cached_property
    def pose(self) -> Callable[[str], tuple[Points, Points]]:
        return cache(self.state.pose)

    def axis(self, link: str) -> Points:
        return self.pose(link)[1]

    def clearest(self) -> int:
        """The step to draw when none is asked for: well assembled, with the joints well apart."""
        linkage = self.design.linkage
        paths = np.array([self.path(point) for point in linkage.pins or linkage.points])
        apart = np.abs(paths[:, None] - paths[None, :]) / self.design.scale
        crowding = (1 / (apart + 0.1)).mean(axis=(0, 1))
        upright = 0 if self.design.plan.straight else np.abs(np.sin(np.radians(self.inputs)) - 0.8)
        margins = np.maximum(self.state.margins.min(axis=0, initial=0.2), 0)
        badness = crowding * (1 + 0.1 * upright) / (np.sqrt(margins) + 0.1)
        first, last = self.reached[0]
        return first + int(np.argmin(np.where(self.state.assembled, badness, np.inf)[first : last + 1]))

    def other_assembly(self) -> "Motion | None":
        """The assembly that a dyad can fall into at its dead points. Links to spare would not fit in that."""
        linkage = self.design.linkage
        loops = [one.loop - 1 for one in self.assembly.singularities if one.kind in ("dead point", "change point")]
        loops = [loop for loop in loops if isinstance(linkage.by_loop[loop], Dyad)]
        if not loops or linkage.has_spare(len(self.design.spec.gears)):
            return None
        closures = tuple(-sign if loop == loops[0] else sign for loop, sign in enumerate(self.design.closures))
        try:
            return motion_of(replace(self.design, closures=closures), len(self.inputs))
        except NoAnswerError:
            return None


def motion_of(design: Design, steps: int = 361, ends: tuple[float, float] | None = None) -> Motion:
    """About `steps` positions between these ends or over the spec's input range, at most one period of it."""
    drive, period, (low, high) = design.spec.drive, design.period, _span(design, ends)
    assembly, steps = examine(design, low, high), (steps - 1) * _fineness(design, high - low) + 1
    if not assembly.gaps:
        motion = Motion(design, assembly, np.linspace(low, high, steps), [(0, steps - 1)])
    else:
        if high >= low + period and assembly.ranges:
            low, high = assembly.ranges[0][0], assembly.ranges[0][0] + period
        closed, pieces = sum(stop - start for start, stop in assembly.ranges), [np.linspace(low, high, 61)]
        for start, stop in assembly.ranges:
            # Near a dead point the links move fast, so the steps crowd there.
            even = np.linspace(0, 1, max(round(0.8 * steps * (stop - start) / closed), 21))
            shares = 0.5 * even + 0.25 * (1 - np.cos(np.pi * even))
            pieces = [
                piece[(piece < start - 1e-6 * drive.degree) | (piece > stop + 1e-6 * drive.degree)] for piece in pieces
            ]
            pieces.append(np.concatenate([[start], start + (stop - start) * shares[1:-1], [stop]]))
        inputs = np.unique(np.concatenate(pieces))
        ranges = [
            (int(np.searchsorted(inputs, start)), int(np.searchsorted(inputs, stop))) for start, stop in assembly.ranges
        ]
        motion = Motion(design, assembly, inputs, ranges)
    if not motion.ranges or not motion.state.assembled.any():
        raise NoAnswerError(why_nowhere(design, assembly))
    return motion


def quick_motion(
    design: Design, steps: int, through: float | None = None, ends: tuple[float, float] | None = None
) -> Motion:
    """Dead points are looked for only if some step comes near to one. An input to go `through` is made a step."""
    low, high = _span(design, ends)
    inputs = np.linspace(low, high, (steps - 1) * _fineness(design, high - low) + 1)
    if through is not None and low < through < high:
        inputs[np.clip(np.argmin(np.abs(inputs - through)), 1, len(inputs) - 2)] = through
    motion = Motion(design, Assembly((), (), ((low, high),)), inputs, [(0, len(inputs) - 1)])
    return motion if motion.state.margins.min(initial=1) > _CLEAR else motion_of(design, steps, ends)


def _span(design: Design, ends: tuple[float, float] | None) -> tuple[float, float]:
    drive = design.spec.drive
    low, high = sorted(ends or (drive.start, drive.stop))
    return low, min(high, low + design.period) if high > low else low + (drive.degree if drive.straight else 360)


def _fineness(design: Design, span: float) -> int:
    """Gears may turn a link many times in the motion, and each of its turns needs enough steps."""
    fastest = max([1.0, *(abs(gear.ratio) for gear in design.spec.gears)])
    return 1 if design.plan.straight else min(math.ceil(fastest * span / 1080), 8)


def with_position(motion: Motion, angle: float) -> tuple[Motion, int]:
    """The motion with one more step at this input angle, and that step."""
    drive = motion.design.spec.drive
    if not np.isfinite(angle):
        raise PsalmError("the input position must be a finite number.")
    if not motion.design.at(angle).assembled[0]:
        gaps = warnings_of(
            motion.design, examine(motion.design, angle - 180 * drive.degree, angle + 180 * drive.degree)
        )
        raise NoAnswerError("\n".join([f"the linkage does not assemble at {drive.text(angle)}.", *gaps[:2]]))
    period = motion.design.period
    same = angle if period == math.inf else motion.inputs[0] + (angle - motion.inputs[0]) % period
    angle = same if same <= motion.inputs[-1] else angle
    step = int(np.searchsorted(motion.inputs, angle))
    ranges = [(first + (first >= step), last + (last >= step)) for first, last in motion.ranges]
    return replace(motion, inputs=np.insert(motion.inputs, step, angle), ranges=ranges), step
