"""Write a four-bar, given by its pivots, as an ordinary spec: A-B the crank, B-C the coupler, C-D the follower."""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np

from psalm.fourbar.poses import Poses
from psalm.fourbar.selection import Pair
from psalm.kinematics.travel import wrap
from psalm.spec.model import Spec
from psalm.spec.writer import spec_from_data, with_numbers


class Pivots(NamedTuple):
    """A four-bar in one position. With `slide`, C runs along that direction on a line through D."""

    a: complex
    b: complex
    c: complex
    d: complex
    slide: complex | None = None

    @property
    def closure(self) -> int:
        side = -((self.c - self.b) / self.slide).real if self.slide else ((self.c - self.b) / (self.d - self.b)).imag
        return 1 if side > 0 else -1

    def angle_offset(self, angle: float) -> float:
        """From the coupler's axis to a body that stands at this angle."""
        return float(wrap(np.asarray(angle - math.degrees(cmath.phase(self.c - self.b)))))


def linkage_data(source: Spec, pivots: Pivots, point: complex | None, name: str | None = None) -> dict[str, Any]:
    """The spec's data, with `point` as P on the coupler."""
    a, b, c, d, slide = pivots
    follower = {"guide": "frame", "angle": math.degrees(cmath.phase(slide))} if slide else {"length": abs(d - c)}
    arcs = [
        {"arc": "A-B", "link": "crank", "length": abs(b - a)},
        {"arc": "B-C", "link": "coupler", "length": abs(c - b)},
        {"arc": "C-D", "link": "follower", **follower},
        "D-A",
    ]
    data: dict[str, Any] = {
        "psalm": 1,
        "name": name or source.name,
        "units": source.units,
        "show_units": list(source.show_units) or None,
    }
    data |= {
        "frame": {"A": [a.real, a.imag], "D": [d.real, d.imag]},
        "loops": [{"closure": pivots.closure, "arcs": arcs}],
    }
    if point is not None:
        local = (point - b) * abs(c - b) / (c - b)
        data["points"] = [{"arc": "B-P", "link": "coupler", "x": local.real, "y": local.imag}]
    return {key: value for key, value in data.items() if value is not None}


def shape_data(source: Spec) -> dict[str, Any]:
    """The sections that give the links their shapes, with any drawing's corners written in."""
    return {key: with_numbers(node.data()) for key in ("parts", "bodies") if (node := source.document.root.child(key))}


def motion_data(source: Spec, inputs: list[float], turns_fully: bool) -> dict[str, Any]:
    """The `input` section: the source's own, with the range that the linkage is meant for if it gives none."""
    node = source.document.root.child("input")
    written, ends = with_numbers(node.data()) if node else {}, [inputs[0], inputs[-1]]
    if not (turns_fully or source.input.has_range):
        start, stop = sorted(ends, reverse=source.drive.speed < 0) if written else ends
        written = {"from": start, "to": stop} | written
    return {"input": written} if written else {}


def pose_goal(poses: Poses, angle_offset: object, inputs: list[float] | None) -> dict[str, Any]:
    targets = [
        {**({"input": inputs[index]} if inputs else {}), "x": origin.real, "y": origin.imag, "angle": angle}
        for index, (origin, angle) in enumerate(zip(poses.origins.tolist(), poses.angles.tolist(), strict=True))
    ]
    return {"point": "P", "link": "coupler", "angle_offset": angle_offset, "targets": targets}


def pair_pivots(poses: Poses, pair: Pair) -> Pivots:
    """The pair at the last pose, which every method meets exactly."""
    b, c = (complex(poses.carried(dyad.moving or 0)[-1]) for dyad in (pair.crank, pair.follower))
    d = pair.follower.moving if pair.follower.fixed is None else pair.follower.fixed
    return Pivots(pair.crank.fixed or 0, b, c, d or 0, pair.follower.direction)


def crank_angles(poses: Poses, pair: Pair) -> list[float]:
    """The input at each pose, running one way."""
    angles = np.degrees(np.angle(poses.carried(pair.crank.moving or 0) - pair.crank.fixed))
    moves = pair.direction * (pair.direction * np.diff(angles) % 360)
    return [float(angle) for angle in angles[0] % 360 + np.append(0, np.cumsum(moves))]


def posed_spec(
    source: Spec,
    poses: Poses,
    pivots: Pivots,
    origin: complex,
    angle: float,
    inputs: list[float],
    synthesis: dict[str, Any],
) -> Spec:
    """The spec of a four-bar whose body, in the position of `pivots`, has this origin and angle."""
    offset = pivots.angle_offset(angle)
    data = linkage_data(source, pivots, origin) | shape_data(source)
    data |= motion_data(source, inputs, synthesis.get("constraints", {}).get("full_rotation", False))
    return spec_from_data(
        data | {"synthesis": synthesis | {"goals": [pose_goal(poses, offset, inputs)]}}, source.document.name
    )
