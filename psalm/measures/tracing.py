"""The path of one point for a batch of designs, on the compiled kernel."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from psalm.algebra.reals import Floats
from psalm.errors import PsalmError, listed, suggest
from psalm.kinematics.analysis import input_angles
from psalm.kinematics.design import Design, decided_closures
from psalm.kinematics.kernel import make_lanes, step_table, trace_point
from psalm.kinematics.plan import CONSTANTS, make_plan
from psalm.spec.model import Spec
from psalm.topology.builder import build_linkage

_BLOCK = 128
"""Input angles solved at a time: few enough that the registers stay in the first-level cache."""


def trace(
    spec: Spec,
    point: str,
    inputs: ArrayLike,
    designs: ArrayLike | None = None,
    *,
    closures: Sequence[int] | None = None,
) -> Floats:
    """The path of `point`, shape (n, m, 2), and NaN wherever a loop is open.

    `inputs` has shape (m,), in degrees. `designs` has shape (n, k): a value for each free dimension, in file
    order. Without it the spec's own values are one design. `closures` gives 1 or -1 for each loop, in place of
    the spec's.
    """
    linkage, dimensions = build_linkage(spec), spec.dimensions
    if point not in linkage.points:
        raise PsalmError(f"there is no point '{point}'. {suggest(point, linkage.points)}")
    if closures is None:
        closures = decided_closures(spec, linkage)
    if len(closures) != len(linkage.dyads) or not set(closures) <= {1, -1}:
        raise PsalmError(f"closures must be 1 or -1 for each of the {len(linkage.dyads)} loops.")
    free = dimensions.free
    chosen = np.atleast_2d(dimensions.values()[free] if designs is None else np.asarray(designs, dtype=float))
    if chosen.ndim != 2 or chosen.shape[1] != len(free):
        names = listed(dimensions.slots[index].name for index in free)
        raise PsalmError(
            f"designs must have shape (n, {len(free)}), not {chosen.shape}: the free dimensions are {names}."
        )
    design = Design(spec, linkage, make_plan(linkage, len(dimensions.slots)), dimensions.guesses(), tuple(closures))
    values = np.tile(design.values, (len(chosen), 1))
    values[:, free] = chosen
    return trace_register(design, design.plan.points[point], input_angles(inputs), values)


def trace_register(design: Design, register: int, inputs: Floats, values: Floats) -> Floats:
    """A point or a link's axis, with each row of `values` in place of the design's own dimensions."""
    # Links in line still have a position, but parallel slides have none.
    limits = np.array([1 + 1e-12 if dyad.bars else 1 - 1e-12 for dyad in design.linkage.dyads])
    rows = np.hstack([values, np.tile(CONSTANTS, (len(values), 1))])
    paths, signs = np.empty((len(values), len(inputs), 2)), np.array(design.closures, dtype=float)
    lanes = make_lanes(design.plan, _BLOCK)
    trace_point(step_table(design.plan), rows, signs, np.ascontiguousarray(inputs), register, limits, lanes, paths)
    return paths
