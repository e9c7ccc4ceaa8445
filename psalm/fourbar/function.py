"""Function generation at three to five precision points with Chebyshev's spacing.

Three points give Freudenstein's linear equations. A fourth frees the output's starting angle, and a fifth the
input's too: seen from the crank, the follower then goes through poses, and the coupler is a dyad that guides it.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from psalm.algebra.reals import Floats
from psalm.fourbar.burmester import swept
from psalm.fourbar.five_poses import burmester_dyads
from psalm.fourbar.poses import Poses
from psalm.fourbar.writing import Pivots, linkage_data, motion_data, shape_data
from psalm.spec.model import Spec
from psalm.spec.poses import Function
from psalm.spec.writer import spec_from_data


def precision_points(function: Function) -> dict[str, Floats]:
    """x, and the input and output angles in degrees, at each precision point."""
    spacing = (1 - np.cos((2 * np.arange(function.points) + 1) * np.pi / (2 * function.points))) / 2
    x = function.x[0] + spacing * (function.x[1] - function.x[0])
    return {"x": x, **function.columns(x)}


def _freudenstein(inputs: Floats, outputs: Floats) -> list[tuple[complex, complex]]:
    """K1 cos ψ − K2 cos φ + K3 = cos(φ − ψ), where K1 and K2 are the frame over the crank and over the follower."""
    matrix = np.column_stack([np.cos(outputs), -np.cos(inputs), np.ones(3)])
    if np.linalg.cond(matrix) > 1e12:
        return []
    first, second, _ = np.linalg.solve(matrix, np.cos(inputs - outputs))
    return [(1 / first + 0j, 1 / second + 0j)] if min(abs(first), abs(second)) > 1e-9 else []


def _arms(inputs: Floats, outputs: Floats) -> list[tuple[complex, complex]]:
    """The crank and the follower as vectors from their pivots at angles of 0, for a frame of length 1."""
    if len(inputs) == 3:
        return _freudenstein(inputs, outputs)
    poses = Poses(np.exp(-1j * inputs), np.degrees(outputs - inputs))
    if len(inputs) == 4:
        found = swept(poses, 0j, 1)
    else:
        found = [
            (dyad.fixed, dyad.moving)
            for dyad in burmester_dyads(poses) or ()
            if dyad.fixed is not None and dyad.moving is not None
        ]
    # One solution is always the frame itself.
    return [(fixed, poses.in_body(moving)) for fixed, moving in found if abs(fixed) > 1e-5]


def function_generators(source: Spec, function: Function, synthesis: dict[str, Any]) -> Iterator[Spec | None]:
    """A spec for each real solution, whose goal is the function over its whole range. None for a branch defect."""
    points = precision_points(function)
    inputs, outputs = np.radians(points["input"]), np.radians(points["angle"])
    for crank, follower in _arms(inputs, outputs):
        positions = [
            Pivots(
                0j,
                *(
                    complex(function.ground * point)
                    for point in (crank * np.exp(1j * turn), 1 + follower * np.exp(1j * swing), 1)
                ),
            )
            for turn, swing in zip(inputs, outputs, strict=True)
        ]
        if len({pivots.closure for pivots in positions}) > 1:
            yield None
            continue
        # The follower's axis runs from C to D, opposite to the arm.
        input_offset, angle_offset = (np.degrees(np.angle([crank, -1 / follower])).round(10) + 0.0).tolist()
        targets = function.model_dump(mode="json", exclude={"points", "ground"})
        goal = {"link": "follower", "input_offset": input_offset, "angle_offset": angle_offset, "targets": targets}
        data = linkage_data(source, positions[0], None) | shape_data(source)
        data |= motion_data(
            source,
            [angle + input_offset for angle in function.input],
            synthesis.get("constraints", {}).get("full_rotation", False),
        )
        yield spec_from_data(data | {"synthesis": synthesis | {"goals": [goal]}}, source.document.name)
