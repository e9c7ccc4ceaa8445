"""A synthesis problem as the flat tables that the kernels read, and the memory that they work in.

A candidate is one row of numbers: the spec's dimensions, the plan's constants, the timing of each goal, the ends of
the formulas' windows, the roots of each higher group where it is drawn, each loop's closure, and the direction.

Its results are another: each target's residuals, each limit's level, each reduction, and then each watch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.reals import Floats
from psalm.kinematics.kernel import WIDTH, Lanes, Records, make_lanes, table
from psalm.kinematics.plan import Plan
from psalm.measures.notes import Note, make_notes

Integers = NDArray[np.int64]

NEAR = 0.2
"""A constraint's peak is watched if its level is within this of 0."""

ZOOMED_AT_A_TIME = 16
SIDES = 4

JOINT, REACH = -1, -2
"""Two more legs: the stretch that joins the others, and that with the way to it from where the linkage is drawn."""

PEAK, BOUND, STILL_BOUND, MEAN, CREST, AT, SHORTFALL = range(7)
"""Kinds of reduction. A bound is a peak that matters only near 0, and a still one is the same at every input.

The shortfall is how far the first loop is from having a dead point.
"""


class Variable(NamedTuple):
    slot: int
    first_step: int  # the first step of the plan that it affects; -1 if it moves the input angles
    loop: int  # the first loop that it affects
    wraps: int
    is_length: int
    unit: float  # a change that counts as large; for a length, the least such
    lower: float
    upper: float


class Timing(NamedTuple):
    """The fraction of its leg at which a target with free timing is met, if it is not at an end.

    `bend` is a usual second derivative of its residuals, which tempers its steps where the point all but stops.
    """

    slot: int
    leg: int
    first_row: int
    last_row: int
    bend: float = 0.0


class Sweep(NamedTuple):
    """Two rows, of x and y, that are measured from the nearest place on a curve, near the targets met at that time.

    Its goal has these `timings`, and its curve's corners start at `corners`, with SIDES for each gap between targets.
    """

    row: int
    time: float
    first_timing: int
    last_timing: int
    corners: int
    reach: int  # gaps on each side


class Leg(NamedTuple):
    """A run of a goal's targets on one closure, or a formula's window. A leg that follows a dead point starts there."""

    start_slot: int
    stop_slot: int
    is_span: int = False  # whether the stop's slot holds how far the leg goes, and not an offset
    joins: int = False  # whether the constraints hold from it to the other legs that join
    after_dead_point: int = False
    to_dead_point: int = False
    branch: float = 1.0
    start: float = 0.0
    stop: float = 0.0
    near: float = 0.0  # its Anchor
    follows: int = True


class Station(NamedTuple):
    """A lane for a target: at `shift` plus a slot, or if it has a leg, at that fraction of it."""

    leg: int
    slot: int
    branch: float
    shift: float


class Row(NamedTuple):
    """A residual: (the register − `wanted`) × `weight`. An angle's wraps round."""

    register: int
    lane: int
    wraps: int
    wanted: float
    weight: float


class Scan(NamedTuple):
    """One pass over a leg, for some reductions."""

    leg: int
    first: int
    last: int
    wanted: int  # the groups of instructions that it runs; with none it takes no samples
    repeats: int
    notes: int  # the bits of those that it fills
    completes: int  # whether later scans need the values so far, or there are no more
    branch: float


class Reduction(NamedTuple):
    """One number from the series in some registers. For a transmission limit the series is sign × cosine − bound."""

    kind: int
    first: int
    last: int
    group: int
    loop: int = -1
    sign: float = 0.0
    bound: float = 0.0


class Limit(NamedTuple):
    """A level that must not be above 0, or else the objective's root.

    It is in the register, where -1, -2 and so on stand for the reductions. With pieces, it is the longest of those
    plus `offset`.
    """

    register: int
    first_part: int
    last_part: int
    first_piece: int
    last_piece: int
    loop: int  # the last loop that it depends on
    is_objective: int
    backoff: float  # its share of the effort's
    offset: float


class Part(NamedTuple):
    """A peak on which a level depends. The register holds the level's slope with respect to it."""

    reduction: int
    register: int


class Piece(NamedTuple):
    """The length of some rows of residuals, times a scale."""

    first_row: int
    last_row: int
    timing: int
    scale: float


class Tables(NamedTuple):
    steps: Records
    variables: Records  # in falling order of first_step
    timings: Records
    legs: Records
    stations: Records
    rows: Records
    sweeps: Records
    corners: Floats  # (corners, 3): x, y and a factor on the weight
    scans: Records
    reductions: Records
    series: Integers
    limits: Records
    parts: Records
    pieces: Records
    instructions: Records
    programs: tuple[int, int, int]  # where those for the targets, the series and the levels begin
    stages: int  # how deep the reductions lie within one another
    loop_ends: Integers  # one past each loop's step, or 0 if it has none
    closure_slot: int  # the closures start here, and the direction follows them
    squares: float  # 1 if the residuals' squares count in the objective, and otherwise 0
    full_rotation: bool
    period: float
    drawn_slot: int  # of the input in the drawing, or -1
    backwards: bool
    spread: float  # the objective of a design that does not move
    least_input: float  # these two bound free timing, and are infinite for a crank whose turns are all alike
    greatest_input: float


class Memory(NamedTuple):
    """What the programs need: rows of lanes, the numbers that some always hold, and their notes."""

    rows: int
    constants: dict[float, int]
    notes: list[Note]
    grain: int  # the row that holds one over the samples
    has_ramps: bool


class Effort(NamedTuple):
    """How hard an optimizer works, and how closely it holds the constraints."""

    iterations: int
    samples: int  # on each stretch of the motion
    zooms: int  # halvings that locate each peak
    backoff: float  # kept clear of each limit
    stiffness: float  # of the penalty, relative to the objective
    tolerance: float  # the relative gain below which it stops
    reference: float = 0.0  # an objective below this does not soften the penalty


class Watch(NamedTuple):
    """One series at one fraction of a leg, with a lane that follows it. `share` is its part in a mean, or else 0."""

    reduction: int
    register: int
    leg: int
    branch: float
    fraction: float
    share: float


class Workspace(NamedTuple):
    """One thread's memory. `watches`, `results` and `slopes` have a spare copy for a trial design."""

    lanes: Lanes  # the targets, then the watches
    grid: Lanes
    ends: Floats  # (legs + 2, 2): each leg's first and last input
    shortfall: Floats  # (1,)
    violations: Floats  # (loops + 1,): summed squares, by the last loop that each limit depends on
    notes: Floats
    sides: Integers  # of its curve that is nearest to each sweep
    program: Records  # the instructions that the watches need
    chosen: Integers  # the groups that those are for, and their count
    watches: Records  # (2, most watches)
    results: Floats  # (3, most results)
    slopes: Floats  # (2, parts)


def make_workspace(plan: Plan, tables: Tables, memory: Memory, samples: int) -> Workspace:
    kinds, series = tables.reductions["kind"], tables.reductions["last"] - tables.reductions["first"]
    watches = 2 * int(
        series.sum() + np.where(np.isin(kinds, (MEAN, CREST)), samples, np.where(kinds == PEAK, 12, 1)).sum() + 4
    )
    lanes, grid = (
        make_lanes(plan, count + WIDTH, memory.rows, memory.constants)
        for count in (len(tables.stations) + watches, max(samples, 3 * ZOOMED_AT_A_TIME))
    )
    lanes.memory[memory.grain] = grid.memory[memory.grain] = 1 / samples
    return Workspace(
        lanes,
        grid,
        np.zeros((len(tables.legs) + 2, 2)),
        np.zeros(1),
        np.zeros(plan.loops + 1),
        make_notes(memory.notes, samples),
        np.zeros(len(tables.sweeps), np.int64),
        tables.instructions.copy(),
        np.zeros(2, np.int64),
        np.zeros((2, watches), table(Watch, []).dtype),
        np.zeros((3, len(tables.rows) + len(tables.limits) + len(kinds) + watches)),
        np.zeros((2, len(tables.parts))),
    )
