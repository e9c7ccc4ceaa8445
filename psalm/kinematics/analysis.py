"""Positions, velocities and accelerations of every point, link and slide over the input's motion."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from psalm.algebra.reals import Flags, Floats
from psalm.errors import NoAnswerError, PsalmError
from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import reach_of, reach_text, warnings_of
from psalm.kinematics.travel import Travel, measure_travel, unwrap
from psalm.notebooks import Pictured

_CHUNK = 8192


@dataclass(frozen=True, eq=False)
class PointMotion:
    """In the spec's units, and per second."""

    x: Floats
    y: Floats
    vx: Floats
    vy: Floats
    ax: Floats
    ay: Floats


@dataclass(frozen=True, eq=False)
class LinkMotion:
    """The angle in degrees, its rates in radians, and the torque on this link that unit input torque holds."""

    angle: Floats
    omega: Floats
    alpha: Floats
    mechanical_advantage: Floats


@dataclass(frozen=True, eq=False)
class SlideMotion:
    """A sliding arc's signed length, its rates, and the force along it that unit input torque holds."""

    length: Floats
    velocity: Floats
    acceleration: Floats
    mechanical_advantage: Floats


@dataclass(frozen=True, eq=False)
class Analysis(Pictured):
    """Every array runs along `input`, and is NaN where an open loop or a dead point leaves no value.

    `transmission` has shape (loops, inputs), in degrees, and is NaN for a loop that has none. `speed` is the input's,
    in radians or, for a slide, the spec's units a second. A measure that does not vary is one number.
    """

    design: Design = field(repr=False)
    input: Floats
    speed: float
    assembled: Flags
    points: dict[str, PointMotion]
    links: dict[str, LinkMotion]
    slides: dict[str, SlideMotion]
    transmission: Floats
    assembly: Assembly
    notes: tuple[str, ...] = ()
    measures: dict[str, Floats | float] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *warnings_of(self.design, self.assembly)]

    @property
    def drawn_at(self) -> float | None:
        """The input's value in the sketch."""
        return self.design.drawn_at

    @property
    def reach(self) -> tuple[float, float] | None:
        """The inputs that it can get to from there. An end that no dead point sets is infinite."""
        return reach_of(self.design)

    @cached_property
    def travels(self) -> list[Travel]:
        """The extremes over each range in which the linkage stays assembled, found between the steps too."""
        return [measure_travel(self.design, start, stop) for start, stop in self.assembly.ranges]


def analyze_design(design: Design, angles: Floats, assembly: Assembly) -> Analysis:
    linkage, drive = design.linkage, design.spec.drive
    parts = 2 * len(linkage.points) + len(linkage.links) + len(linkage.slides)
    table = np.empty((parts, 3, len(angles)))
    transmission, assembled = np.empty((design.plan.loops, len(angles))), np.empty(len(angles), dtype=bool)
    for first in range(0, len(angles), _CHUNK):
        chunk = slice(first, first + _CHUNK)
        state = design.moving_at(angles[chunk])
        jets = [coordinate for point in linkage.points for coordinate in state.point(point)]
        jets += [state.angle(link) for link in linkage.links]
        jets += [state.slide_length(slide) for slide in linkage.slides]
        table[:, :, chunk] = [(jet.value, jet.first, jet.second) for jet in jets]
        transmission[:, chunk], assembled[chunk] = state.transmission, state.assembled
    if not assembled.any() and not _has_travel(design, assembly):
        raise NoAnswerError(why_nowhere(design, assembly))

    coordinates, turning, sliding = np.split(table, np.cumsum([2 * len(linkage.points), len(linkage.links)]))
    per_input = drive.rate_unit / np.degrees(drive.degree)
    link_advantages, slide_advantages = (
        _advantage(turning[:, 1], per_input),
        _advantage(sliding[:, 1], design.scale * per_input),
    )
    table[:, 2] *= drive.speed**2
    if drive.acceleration:
        table[:, 2] += drive.acceleration * table[:, 1]
    table[:, 1] *= drive.speed
    points = {
        name: PointMotion(x[0], y[0], x[1], y[1], x[2], y[2])
        for name, x, y in zip(linkage.points, coordinates[::2], coordinates[1::2], strict=True)
    }
    links = {
        name: LinkMotion(angles if name == linkage.crank else unwrap(np.degrees(angle)), omega, alpha, advantage)
        for name, (angle, omega, alpha), advantage in zip(linkage.links, turning, link_advantages, strict=True)
    }
    slides = {
        slide.name: SlideMotion(length, velocity, acceleration, advantage)
        for slide, (length, velocity, acceleration), advantage in zip(
            linkage.slides, sliding, slide_advantages, strict=True
        )
    }
    return Analysis(design, angles, drive.speed, assembled, points, links, slides, transmission, assembly)


def input_angles(inputs: ArrayLike) -> Floats:
    """A caller's input angles, checked."""
    angles = np.array(inputs, dtype=float, ndmin=1)
    if angles.ndim != 1 or not angles.size or not np.isfinite(angles).all():
        raise PsalmError("inputs must be a list of one or more finite angles, in degrees.")
    return angles


def _advantage(rates: Floats, scale: float) -> Floats:
    """By virtual work, the inverse of the rate per radian of input. Infinite where the part is at rest."""
    at_rest = np.abs(rates) < 1e-12 * scale
    return np.where(at_rest, np.inf, 1 / np.where(at_rest, 1, np.abs(rates)))


def _has_travel(design: Design, assembly: Assembly) -> bool:
    return any(design.at(np.linspace(*ends, 7)).assembled.any() for ends in assembly.ranges)


def why_nowhere(design: Design, assembly: Assembly) -> str:
    spec = design.spec
    lines = [f"{spec.document.name}: the linkage assembles nowhere in the input's range."]
    lines += Assembly(assembly.gaps, assembly.singularities[:2], ()).warnings(spec)
    drive = spec.drive
    if reach_of(design):
        return "\n".join([*lines, f"{reach_text(design)}."])
    turn = examine(design, *((-3 * design.scale, 3 * design.scale) if drive.straight else (0, 360)))
    if _has_travel(design, turn):
        lines += [f"It does assemble from {drive.text(start)} to {drive.text(stop)}." for start, stop in turn.ranges]
    return "\n".join(lines)
