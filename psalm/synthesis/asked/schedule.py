"""A goal's targets in time: the runs that they fall into, and their input angles made continuous."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.spec.goals import Goal, Synthesis
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage


@dataclass(frozen=True)
class Run:
    """Consecutive targets on one closure of the first loop. A dead point lies between one run and the next.

    `closure` is None where synthesis is to choose it, and `inputs` where the timing is free.
    """

    targets: range
    closure: int | None
    inputs: Floats | None

    @property
    def direction(self) -> int | None:
        """1 or -1 if the inputs run one way, 0 if they stand still or are free, and None if they go to and fro."""
        moves = set() if self.inputs is None else set(np.sign(np.diff(self.inputs)).tolist()) - {0}
        return None if len(moves) > 1 else int(sum(moves))


def runs_of(goal: Goal, linkage: Linkage) -> list[Run]:
    own = next(iter(linkage.closures), 1)
    closures = [target.closure if isinstance(target.closure, int) else own for target in goal.targets]
    runs: list[Run] = []
    for closure, group in groupby(closures):
        first = runs[-1].targets.stop if runs else 0
        targets = range(first, first + len(list(group)))
        inputs = np.array([goal.targets[index].input for index in targets]) if goal.timed else None
        if inputs is not None and linkage.wraps and not goal.motion:
            inputs = one_way(inputs)
        runs.append(Run(targets, closure, inputs))
    return runs


def one_way(inputs: Floats) -> Floats:
    """Inputs such as 300, 350, 20 as 300, 350, 380. If no single turn takes them in order, they stay as written."""
    moves = np.diff(inputs)
    if (moves >= 0).all() or (moves <= 0).all():
        return inputs
    for direction in (1, -1):
        turns = np.append(0, np.cumsum(-np.floor(direction * moves / 360)))
        unwrapped: Floats = inputs + direction * 360 * turns
        if abs(unwrapped[-1] - unwrapped[0]) <= 360:
            return unwrapped
    return inputs


def first_directions(runs: list[Run]) -> set[int]:
    """The directions in which the input may start, given that it turns back at each dead point."""
    if len(runs) == 1:
        return {1, -1}
    return {way for way in (1, -1) if all(run.direction in (0, way * (-1) ** rank) for rank, run in enumerate(runs))}


def possible_directions(spec: Spec, synthesis: Synthesis, linkage: Linkage) -> tuple[int, ...]:
    """The ways in which the input may run to meet the goals. It is the spec's own, unless that is left open."""
    schedules = [runs_of(goal, linkage) for goal in synthesis.goals]
    directions = {1, -1}.intersection(*map(first_directions, schedules))
    forwards = -1 if spec.drive.speed < 0 else 1
    free = [goal for goal in synthesis.goals if not goal.timed and len(goal.targets) > 1]
    # A wanted velocity says which way the input runs.
    signed = any(target.vx or target.vy or target.omega for goal in free for target in goal.targets)
    signed = signed or spec.asks_a_velocity
    if forwards in directions and (signed or not (free or any(len(runs) > 1 for runs in schedules))):
        directions = {forwards}
    return tuple(sorted(directions, reverse=True))


def keeps_to_its_range(spec: Spec) -> bool:
    """Whether a curve is to be followed within part of a crank's turn. It has no inputs of its own to say so with."""
    drive, synthesis = spec.drive, spec.synthesis
    is_part = (
        drive.wraps and spec.has_own_range and not spec.input.has_formulas and 0 < abs(drive.stop - drive.start) < 360
    )
    return bool(is_part and synthesis and synthesis.has_curve and not synthesis.means_to_turn)


def timing_limits(spec: Spec) -> tuple[float, float]:
    """Free timing stays within the input's range, unless its turns are all alike. In a whole cycle it may run over."""
    drive = spec.drive
    low, high = sorted((drive.start, drive.stop))
    if drive.wraps and not keeps_to_its_range(spec):
        return -np.inf, np.inf
    return low, low + 2 * drive.period if spec.repeats else high


def goes_round(spec: Spec, goal: Goal) -> bool:
    """Whether it is a closed curve that takes a whole period of the input."""
    return bool(goal.shape and goal.shape.closed and (spec.repeats or (spec.drive.wraps and not spec.has_own_range)))


class Anchor(NamedTuple):
    """Whole turns bring a range nearest to the input `near`, which counts from the first goal's if it `follows`."""

    near: float = 0.0
    follows: bool = True


def anchors(spec: Spec, synthesis: Synthesis, linkage: Linkage) -> list[Anchor]:
    """Which way round the goals join. There is one for each, and a last for the range under `input`.

    They join within the user's own range if they can, and otherwise as their inputs are written.
    """
    drive, offsets = spec.drive, [goal.input_offset for goal in synthesis.goals]
    inputs = {
        index: runs_of(goal, linkage)[0].inputs
        for index, goal in enumerate(synthesis.goals)
        if goal.timed and not goal.motion
    }
    spans = {index: np.sort(np.asarray(own))[[0, -1]] for index, own in inputs.items()}
    fixed = {
        index: span + ((offset.value or 0) if offset else 0)
        for index, span in spans.items()
        if not (offset := offsets[index]) or not (offset.parameter or offset.free)
    }
    is_plain = spec.has_own_range and not spec.input.has_formulas and abs(drive.stop - drive.start) < 360
    if is_plain and all(drive.covers((drive.start, drive.stop), tuple(span)) for span in fixed.values()):
        return [Anchor((drive.start + drive.stop) / 2, False)] * (len(offsets) + 1)
    shared = offsets[0].parameter if 0 in spans and offsets[0] else None
    group = fixed or {index: spans[index] for index in spans if (one := offsets[index]) and one.parameter == shared}
    if not (fixed or shared):
        return [Anchor()] * (len(offsets) + 1)
    written = np.array(list(group.values()))
    short = written + 360 * np.round((written[0].mean() - written.mean(axis=1, keepdims=True)) / 360)
    # Goals at 350° and 10° are meant to join across 0°.
    placed = short if np.ptp(written) > 3 * np.ptp(short) or np.ptp(written) >= 360 else written
    middles, origin = dict(zip(group, placed.mean(axis=1), strict=True)), 0 if fixed else placed[0].mean()
    others = (placed.min() + placed.max()) / 2
    return [Anchor(float(middles.get(index, others) - origin), not fixed) for index in range(len(offsets) + 1)]
