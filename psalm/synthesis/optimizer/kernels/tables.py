"""A synthesis problem as the flat tables that the kernels read, and the memory that they work in.

A candidate is one row of numbers: the spec's dimensions, the plan's constants, the timing of each goal, the
closure of each loop, and the input's direction.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.kinematics.design import Floats
from psalm.kinematics.kernel import Lanes, Records, make_lanes
from psalm.kinematics.plan import ORIGIN, Plan

Integers = NDArray[np.int64]

# What a residual measures, in the order of a target's QUANTITIES.
X, Y, DISTANCE, ANGLE, VX, VY, OMEGA = range(7)
# What a constraint limits. Each is met where its level is at most 0.
COSINE, INSIDE, CLEAR, GRASHOF, NOT_GRASHOF, RATIO, DEAD_POINT = range(7)

RATE_STEP = 0.01
"""Degrees either side of a velocity target at which the kernel takes positions."""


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
    """The fraction of its leg at which a target with free timing is met, if it is not at an end."""

    slot: int
    leg: int
    first_row: int
    last_row: int


class Leg(NamedTuple):
    """A run of a goal's targets on one closure. A leg that follows a dead point starts there."""

    start_slot: int
    span_slot: int  # -1 for a timed goal, which ends at `stop` plus its offset
    after_dead_point: int
    to_dead_point: int
    branch: float
    start: float
    stop: float


class Station(NamedTuple):
    """A lane for a target: at `shift` plus a slot, or if it has a leg, at the slot's fraction of that."""

    leg: int
    slot: int
    branch: float
    shift: float


class Row(NamedTuple):
    """A residual: (the quantity − `wanted`) × `weight`."""

    kind: int
    lane: int
    register: int
    reference: int  # a second register for a distance, or the slot of an angle's offset
    wanted: float
    weight: float


class Limit(NamedTuple):
    """A constraint. `first` and `last` bound its registers in `members`; the others, its corners or more registers."""

    kind: int
    moving: int
    loop: int  # the last loop that it depends on
    first: int = 0
    last: int = 0
    other_first: int = 0
    other_last: int = 0
    anchor: int = ORIGIN  # the register from which its corners are measured
    sign: float = 1.0
    bound: float = 0.0
    scale: float = 1.0


class Tables(NamedTuple):
    steps: Records
    variables: Records  # in falling order of first_step
    timings: Records
    legs: Records
    stations: Records
    rows: Records
    limits: Records
    stretches: Integers  # the legs over which the limits hold; 0 stands for all goals' first legs
    members: Integers
    corners: Floats
    loop_ends: Integers  # one past each loop's step
    closure_slot: int  # the closures start here, and the direction follows them
    full_rotation: bool
    spread: float  # the objective of a design that does not move
    least_input: float  # these two bound free timing, and are infinite for a crank
    greatest_input: float


class Effort(NamedTuple):
    """How hard an optimizer works, and how closely it holds the constraints."""

    iterations: int
    samples: int  # on each stretch of the motion
    zooms: int  # halvings that locate each peak of a constraint
    backoff: float  # kept clear of each limit
    stiffness: float  # of the penalty, relative to the objective
    tolerance: float  # the relative gain below which it stops


class Watch(NamedTuple):
    """A peak of a constraint that is near its limit, with the lane that follows it."""

    limit: int
    lane: int
    stretch: int
    fraction: float


class Workspace(NamedTuple):
    """One thread's memory. `watches` and `results` have a spare copy for a trial design."""

    lanes: Lanes  # the targets, then the watches
    grid: Lanes
    ends: Floats  # (legs + 1, 2): each leg's first and last input; the last row is the first stretch
    shortfall: Floats  # (1,): how far the first loop is from having a dead point
    violations: Floats  # (loops,): summed squares, by the last loop that each limit depends on
    probes: Records
    levels: Floats
    watches: Records  # (2, most watches)
    results: Floats  # (3, rows + most watches): residuals, then the watches' levels


def table(kind: type[tuple[Any, ...]], entries: list[Any]) -> Records:
    types = [(name, np.float64 if hint is float else np.int64) for name, hint in kind.__annotations__.items()]
    return np.array([tuple(entry) for entry in entries], dtype=np.dtype(types, align=True))


def most_watches(tables: Tables) -> int:
    return min(4 * len(tables.limits) * len(tables.stretches), 96) + 8


def make_workspace(plan: Plan, tables: Tables, samples: int) -> Workspace:
    watches = most_watches(tables)
    probes = max(samples + 1, 3 * watches)
    blank = table(Watch, []).dtype
    return Workspace(
        make_lanes(plan, len(tables.stations) + watches),
        make_lanes(plan, probes * len(tables.stretches)),
        np.zeros((len(tables.legs) + 1, 2)),
        np.zeros(1),
        np.zeros(plan.loops),
        np.zeros(probes, blank),
        np.zeros(probes),
        np.zeros((2, watches), blank),
        np.zeros((3, len(tables.rows) + watches)),
    )
