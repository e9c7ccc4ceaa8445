"""The path of one point for a batch of designs, on the compiled kernel wherever the closures say it all."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psalm.algebra.reals import Flags, Floats, Real
from psalm.algebra.terms import Term, leaf
from psalm.errors import PsalmError, SpecError, listed, suggest
from psalm.kinematics.analysis import input_angles
from psalm.kinematics.compiling import entry, run_time
from psalm.kinematics.course import Course
from psalm.kinematics.design import Design, decided_closures
from psalm.kinematics.kernel import (
    WIDTH,
    Lanes,
    Records,
    make_lanes,
    row_starts,
    run_steps,
    set_input,
    step_table,
    table,
)
from psalm.kinematics.misfit import check_fit
from psalm.kinematics.plan import make_plan
from psalm.kinematics.state import State
from psalm.kinematics.steps import CONSTANTS
from psalm.measures.interpreter import run_program
from psalm.measures.model import Model
from psalm.measures.program import EVERYONE, LOAD, Assembler, Instruction, Program
from psalm.spec.model import Spec
from psalm.topology.builder import build_linkage
from psalm.topology.linkage import Dyad

_BLOCK = 128
"""Input angles solved at a time: few enough that the registers stay in the first-level cache."""

_POSITIONS_AT_A_TIME = 20_000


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
    linkage, dimensions, angles = build_linkage(spec), spec.dimensions, input_angles(inputs)
    if point not in linkage.points:
        raise PsalmError(f"there is no point '{point}'. {suggest(point, linkage.points)}")
    given = decided_closures(spec, linkage, closures)
    if len(given) != len(linkage.by_loop) or not set(given) <= {1, -1}:
        raise PsalmError(f"closures must be 1 or -1 for each of the {len(linkage.by_loop)} loops.")
    free = dimensions.free
    chosen = np.atleast_2d(dimensions.values()[free] if designs is None else np.asarray(designs, dtype=float))
    if chosen.ndim != 2 or chosen.shape[1] != len(free):
        names = listed(dimensions.slots[index].name for index in free)
        raise PsalmError(
            f"designs must have shape (n, {len(free)}), not {chosen.shape}: the free dimensions are {names}."
        )
    design = Design(spec, linkage, make_plan(linkage, len(dimensions.slots)), dimensions.guesses(), given)
    values, signs = np.tile(design.values, (len(chosen), 1)), np.tile(np.array(given, dtype=float), (len(chosen), 1))
    values[:, free] = chosen
    if free and any(slot.follows for slot in dimensions.slots):
        values = np.transpose(np.broadcast_arrays(*dimensions.worked_out(values.T)))
    for loop, closure in enumerate(given if closures is None else ()):
        signs[:, loop] = dimensions.as_drawn(("loops", loop, "closure"), closure, list(values.T))
    register, apart = design.plan.points[point], _need_following(design, angles, values, signs)
    paths = (
        _compiled(design, register, angles, values, signs)
        if not apart.all()
        else np.empty((len(values), len(angles), 2))
    )
    for row in np.flatnonzero(apart):
        own = replace(design, values=values[row], closures=tuple(signs[row].astype(int).tolist()))
        try:
            check_fit(own, own.course)
            paths[row] = _path(own.at(angles), register)
        except SpecError:
            if designs is None:
                raise
            paths[row] = np.nan
    return paths


def _need_following(design: Design, inputs: Floats, values: Floats, closures: Floats) -> Flags:
    """Those designs that have a higher group, links that must be checked to fit, or perhaps a change point."""
    spec, drive, plan = design.spec, design.spec.drive, design.plan
    if plan.roots or plan.origins or spec.gears or spec.drawn_at is None:
        return np.full(len(values), bool(plan.roots or plan.origins or spec.gears))
    if len(values) == 1:
        own = replace(design, values=values[0], closures=tuple(closures[0].astype(int).tolist()))
        return np.array([bool(own.course(inputs).changes)])
    starts = np.asarray(spec.dimensions.as_drawn(("drawn_at",), spec.drawn_at, list(values.T)))
    low, high = (0, 360) if drive.wraps else (min(inputs.min(), starts.min()), max(inputs.max(), starts.max()))
    grid, found = np.linspace(low - (high - low) / 90, high + (high - low) / 90, 185), []
    for rows in np.array_split(np.arange(len(values)), len(values) // 100 + 1):
        course = Course(0.0, tuple(closures[rows].T[:, :, None]))
        margins = State(design, course, np.tile(grid, (len(rows), 1)), list(values[rows].T[:, :, None])).own_margins
        middle = margins[..., 1:-1]
        found.append(
            ((middle <= margins[..., 2:]) & (middle < margins[..., :-2]) & (np.abs(middle) < 0.02)).any(axis=(0, 2))
        )
    return np.concatenate(found)


def _path(state: State, register: int) -> Floats:
    return np.where(state.assembled[..., None], np.stack(state.vector(register), axis=-1), np.nan)


def trace_register(design: Design, register: int, inputs: Floats, values: Floats) -> Floats:
    """A point or a link's axis, with each row of `values`, which are near the design's own, in place of those."""
    course = design.course(inputs)
    if not (course.changes or course.tracks):
        return _compiled(
            design, register, inputs, values, np.tile(np.array(design.closures, dtype=float), (len(values), 1))
        )
    batches = np.array_split(values, len(values) * len(inputs) // _POSITIONS_AT_A_TIME + 1)
    states = (design.state(np.tile(inputs, (len(rows), 1)), list(rows.T[:, :, None])) for rows in batches if len(rows))
    return np.concatenate([np.empty((0, len(inputs), 2)), *(_path(state, register) for state in states)])


class _Tracer(NamedTuple):
    """`outputs` are the rows of x, y and then each cosine, whose size must stay within its limit."""

    steps: Records
    instructions: Records
    outputs: NDArray[np.int64]
    limits: Floats
    assembler: Assembler


@lru_cache(maxsize=16)
def _tracer(design: Design, register: int) -> _Tracer:
    count, plan, dyads = (
        len(design.values),
        design.plan,
        [one for one in design.linkage.groups if isinstance(one, Dyad)],
    )

    def fetch(term: Term) -> tuple[int, Real, int, int]:
        return LOAD, 0.0, term.operands[0] + (count + len(CONSTANTS)) * (term.operation == "closure"), 0

    if plan.is_flat:  # the steps say it all, and terms would take longer to make than a turn takes to trace
        assembler, (ys, cosines, *_) = Assembler({}, row_starts(plan)[-1], fetch), row_starts(plan)
        program = Program([], [register, ys + register, *(cosines + one.loop for one in dyads)])
    else:
        model = Model(design.spec, design.linkage, plan, [leaf("slot", index) for index in range(count)])
        assembler, solved = Assembler.of(model, fetch, every_row=True), model.registers
        program = assembler.program(
            [solved.x[register], solved.y[register], *(solved.cosines[one.loop] for one in dyads)]
        )
    # Links in line still have a position, but parallel slides have none.
    limits = [1 + 1e-9 if dyad.rigid else 1 + 1e-12 if dyad.bars else 1 - 1e-12 for dyad in dyads]
    outputs = np.array(program.outputs, dtype=np.int64)
    return _Tracer(step_table(plan), table(Instruction, program.instructions), outputs, np.array(limits), assembler)


def _compiled(design: Design, register: int, inputs: Floats, values: Floats, closures: Floats) -> Floats:
    steps, instructions, outputs, limits, assembler = _tracer(design, register)
    rows, paths = (
        np.hstack([values, np.tile(CONSTANTS, (len(values), 1)), closures]),
        np.empty((len(values), len(inputs), 2)),
    )
    lanes, first_closure = (
        make_lanes(design.plan, _BLOCK, assembler.rows + 1, assembler.constants),
        rows.shape[1] - closures.shape[1],
    )
    trace_point(
        steps,
        instructions,
        np.ascontiguousarray(rows),
        first_closure,
        np.ascontiguousarray(inputs),
        outputs,
        limits,
        lanes,
        paths,
    )
    return paths


@entry
def trace_point(
    steps: Records,
    instructions: Records,
    designs: Floats,
    first_closure: int,
    inputs: Floats,
    outputs: NDArray[np.int64],
    limits: Floats,
    lanes: Lanes,
    paths: Floats,
) -> None:
    """Fill `paths` (designs, inputs, 2) with a point, or NaN where any loop's cosine passes its limit."""
    block, memory, start = len(lanes.inputs) - WIDTH, lanes.memory, run_time(0)
    for first in range(0, len(inputs), block):
        count = min(block, len(inputs) - first)
        for lane in range(count):
            set_input(lanes, lane, inputs[first + lane])
        for rank in range(len(designs)):
            design, path = designs[rank], paths[rank, first:]
            run_steps(steps, design, design[first_closure:], lanes, count, start, len(steps))
            if len(instructions):
                run_program(instructions, run_time(EVERYONE), memory, start, count, design, design, memory, start)
            # The last row is a flag: 0 where every loop closes, and NaN elsewhere.
            x, y, flags = memory[outputs[0]], memory[outputs[1]], memory[-1]
            for lane in range(count):
                flags[lane] = 0.0
            for loop in range(len(limits)):
                cosines, limit = memory[outputs[2 + loop]], limits[loop]
                for lane in range(count):
                    flags[lane] = flags[lane] if abs(cosines[lane]) <= limit else np.nan
            for lane in range(count):
                path[lane, 0], path[lane, 1] = x[lane] + flags[lane], y[lane] + flags[lane]
