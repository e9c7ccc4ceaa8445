"""The input angles at which a design is drawn."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError, PsalmError
from psalm.fourbar.poses import Points
from psalm.kinematics.analysis import why_nowhere
from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design
from psalm.kinematics.state import State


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
        return not self.assembly.gaps and self.inputs[-1] - self.inputs[0] >= self.design.spec.drive.period - 1e-9

    def path(self, point: str) -> Points:
        x, y = self.state.point(point)
        return np.asarray(x + 1j * y)

    def axis(self, link: str) -> Points:
        cosine, sine = self.state.axis(link)
        return np.asarray(cosine + 1j * sine)

    def clearest(self) -> int:
        """The step to draw when none is asked for: well assembled, with the joints well apart."""
        paths = np.array([self.path(point) for point in self.design.linkage.pins])
        apart = np.abs(paths[:, None] - paths[None, :]) / self.design.scale
        crowding = (1 / (apart + 0.1)).mean(axis=(0, 1))
        upright = 0 if self.design.plan.straight else np.abs(np.sin(np.radians(self.inputs)) - 0.8)
        badness = crowding * (1 + 0.1 * upright) / (np.sqrt(np.clip(self.state.margins.min(axis=0), 0, 0.2)) + 0.1)
        first, last = self.ranges[0]
        return first + int(np.argmin(np.where(self.state.assembled, badness, np.inf)[first : last + 1]))

    def other_assembly(self) -> "Motion | None":
        """The assembly that a rocker can fall into at its dead points."""
        loops = [one.loop - 1 for one in self.assembly.singularities if one.kind in ("dead point", "change point")]
        if not loops:
            return None
        closures = tuple(-sign if loop == loops[0] else sign for loop, sign in enumerate(self.design.closures))
        try:
            return motion_of(replace(self.design, closures=closures), len(self.inputs))
        except NoAnswerError:
            return None


def motion_of(design: Design, steps: int = 361, ends: tuple[float, float] | None = None) -> Motion:
    """About `steps` positions between these ends or over the spec's input range, at most one turn of it."""
    drive = design.spec.drive
    low, high = sorted(ends or (drive.start, drive.stop))
    high = min(high, low + drive.period) if high > low else low + (drive.degree if drive.straight else 360)
    assembly = examine(design, low, high)
    if not assembly.gaps:
        motion = Motion(design, assembly, np.linspace(low, high, steps), [(0, steps - 1)])
    else:
        if high >= low + drive.period and assembly.ranges:
            low, high = assembly.ranges[0][0], assembly.ranges[0][0] + 360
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


def with_position(motion: Motion, angle: float) -> tuple[Motion, int]:
    """The motion with one more step at this input angle, and that step."""
    drive = motion.design.spec.drive
    if not np.isfinite(angle):
        raise PsalmError("the input position must be a finite number.")
    if not motion.design.at(angle).assembled[0]:
        gaps = examine(motion.design, angle - 180 * drive.degree, angle + 180 * drive.degree).warnings(
            motion.design.spec
        )
        raise NoAnswerError("\n".join([f"the linkage does not assemble at {drive.text(angle)}.", *gaps[:2]]))
    same = angle if drive.straight else motion.inputs[0] + (angle - motion.inputs[0]) % 360
    angle = same if same <= motion.inputs[-1] else angle
    step = int(np.searchsorted(motion.inputs, angle))
    ranges = [(first + (first >= step), last + (last >= step)) for first, last in motion.ranges]
    return replace(motion, inputs=np.insert(motion.inputs, step, angle), ranges=ranges), step
