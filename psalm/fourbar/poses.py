"""The poses of a coupler, and dyads that guide it through them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.spec.model import Spec
from psalm.spec.poses import FourBar

Points = NDArray[Any]
"""Complex numbers, in an array of any shape."""

ALIKE = 1e-9


@dataclass(frozen=True, eq=False)
class Poses:
    """Where the body's origin is, and its angle in degrees."""

    origins: Points
    angles: Floats

    @classmethod
    def of(cls, section: FourBar) -> "Poses":
        return cls(
            np.array([complex(pose.x, pose.y) for pose in section.poses]),
            np.array([pose.angle for pose in section.poses]),
        )

    def __len__(self) -> int:
        return len(self.origins)

    def __getitem__(self, chosen: slice | list[int]) -> "Poses":
        return Poses(self.origins[chosen], self.angles[chosen])

    @cached_property
    def axes(self) -> Points:
        return np.exp(1j * np.radians(self.angles))

    @property
    def turns(self) -> Points:
        """The rotation from the first pose to each."""
        return np.asarray(self.axes / self.axes[0])

    @property
    def centre(self) -> complex:
        return complex(self.origins.mean())

    @cached_property
    def size(self) -> float:
        """How far the origin travels."""
        return float(np.hypot(np.ptp(self.origins.real), np.ptp(self.origins.imag))) or 1.0

    @property
    def only_translate(self) -> bool:
        return bool(np.abs(self.turns - 1).max() < ALIKE)

    def parallel(self) -> list[int]:
        """The numbers of the largest set of poses that share an angle."""
        alike = np.abs(self.axes[:200, None] - self.axes) < ALIKE
        return [int(index) + 1 for index in np.flatnonzero(alike[alike.sum(axis=1).argmax()])]

    def carried(self, points: Points | complex) -> Points:
        """Points of the body, given at the first pose, at every pose: a new first axis runs over the poses."""
        return np.asarray(np.multiply.outer(self.turns, points - self.origins[0]).T + self.origins).T

    def in_body(self, point: complex) -> complex:
        return complex((point - self.origins[0]) / self.axes[0])

    def inverted(self) -> "Poses":
        """The frame's poses as the body sees them, with the body held at its first pose."""
        return Poses(self.origins[0] - self.origins / self.turns, self.angles[0] - self.angles)


@dataclass(frozen=True)
class Dyad:
    """One side of a four-bar, at the first pose.

    `fixed` is None for a slider, whose `moving` point runs along `direction`. `moving` is None for a swivel: a line
    of the body, along `direction`, that slides through the `fixed` point.
    """

    fixed: complex | None
    moving: complex | None
    direction: complex | None = None

    @property
    def length(self) -> float | None:
        return None if self.fixed is None or self.moving is None else abs(self.moving - self.fixed)

    def misses(self, poses: Poses) -> Floats:
        """How far the body's point is from the dyad's circle or line, at each pose."""
        path = poses.inverted().carried(self.fixed or 0) if self.moving is None else poses.carried(self.moving)
        if self.direction is not None:
            return np.asarray(np.abs(((path - path[0]) / self.direction).imag))
        radii = np.abs(path - self.fixed)
        return np.asarray(np.abs(radii - np.median(radii)))


def point_text(point: complex) -> str:
    return f"({point.real + 0:.6g}, {point.imag + 0:.6g})"


def check_poses(spec: Spec, poses: Poses) -> None:
    """Name the cause if the poses are of a kind that no four-bar is the answer to."""
    for first, second in combinations(range(len(poses)), 2) if len(poses) < 200 else ():
        if (
            abs(poses.origins[first] - poses.origins[second]) < ALIKE * poses.size
            and abs(poses.axes[first] - poses.axes[second]) < ALIKE
        ):
            cause = f"poses {first + 1} and {second + 1} are alike"
            raise spec.error(
                ("four_bar", "poses", second), cause, "Remove one: a linkage returns to its first pose unasked."
            )
    if len(poses) < 3:
        return
    name, moves = spec.document.name, poses.origins - poses.origins[0]
    if poses.only_translate:
        if np.abs((moves / moves[1]).imag).max() * abs(moves[1]) < 1e-6 * poses.size:
            raise NoAnswerError(
                f"{name}: the poses are a pure translation along a line. One slide does that, and no four-bar can."
            )
        centre = circumcentre(poses.origins[:3])
        if np.ptp(np.abs(poses.origins - centre)) > 1e-4 * poses.size:
            raise NoAnswerError(
                f"{name}: the poses are a pure translation. Only a parallelogram does that, and it needs the points "
                "to lie on one circle, which these do not. Use three of them, or let the body turn."
            )
        return
    widest = int(np.argmax(np.abs(poses.turns - 1)))
    pole = poses.origins[0] + moves[widest] / (1 - poses.turns[widest])
    if np.abs(poses.carried(pole) - pole).max() < 1e-4 * poses.size:
        raise NoAnswerError(
            f"{name}: the poses share one common pole, {point_text(pole)}, and are a pure rotation about it. "
            "One pivot there does that, and no four-bar is needed."
        )


def circumcentre(corners: Points) -> Points:
    """The centre of the circle through three points, along the first axis. It is not finite if they are in line."""
    first, second = corners[1] - corners[0], corners[2] - corners[0]
    with np.errstate(all="ignore"):
        offset = (np.abs(first) ** 2 * second - np.abs(second) ** 2 * first) / (2j * (first.conjugate() * second).imag)
    return np.asarray(corners[0] + offset)
