"""A design's motion: the inputs at which it meets its targets, and the stretches over which its constraints hold."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics import scan
from psalm.kinematics.design import Design
from psalm.spec.goals import Synthesis
from psalm.synthesis.asked.schedule import Run, anchors, runs_of


class Timing(NamedTuple):
    """The inputs at each goal's targets, and the way in which the input first runs."""

    inputs: list[Floats]
    direction: int


@dataclass(frozen=True)
class Stretch:
    """A range of input on one closure. An end that is a dead point of the first loop is meant to be one."""

    design: Design
    start: float
    stop: float
    dead_ends: tuple[float, ...] = ()

    @property
    def inside(self) -> tuple[float, float]:
        """The range, kept just clear of its dead points."""
        low, high = sorted((self.start, self.stop))
        clearance = min(1e-3, (high - low) / 2)
        return low + clearance * (low in self.dead_ends), high - clearance * (high in self.dead_ends)


class Motion(NamedTuple):
    """The first stretch joins all the goals. Any others lie beyond a dead point."""

    timing: Timing
    stretches: list[Stretch]
    is_in_order: bool


def on_closure(design: Design, closure: int | None) -> Design:
    """The same design with its first loop on this closure."""
    if closure in (None, next(iter(design.closures), 1)):
        return design
    return replace(design, closures=(int(closure or 0), *design.closures[1:]))


def given_inputs(design: Design, index: int, runs: list[Run]) -> Floats | None:
    """The inputs of a goal whose timing is not free."""
    if runs[0].inputs is None:
        return None
    slot = design.spec.dimensions.index.get(("synthesis", "goals", index, "input_offset"))
    inputs: Floats = np.concatenate([np.asarray(run.inputs) for run in runs])
    return inputs if slot is None else inputs + float(design.values[slot])


def motion_of(design: Design, synthesis: Synthesis, timing: Timing) -> Motion:
    drive, pairs = design.spec.drive, zip(synthesis.goals, timing.inputs, strict=True)
    goals = [_legs(design, runs_of(goal, design.linkage), given, timing.direction) for goal, given in pairs]
    firsts, later = [legs[0] for _, legs, _ in goals], [leg for _, legs, _ in goals for leg in legs[1:]]
    if design.spec.holds_its_range and not design.spec.moves_with_targets:
        firsts.append(Stretch(design, drive.start, drive.stop))
    joined = [*(not goal.motion for goal in synthesis.goals), True]
    firsts = list(compress(firsts, joined))
    turns: list[int] = []
    for leg, anchor in zip(firsts, compress(anchors(design.spec, synthesis, design.linkage), joined), strict=False):
        first = (firsts[0].start + firsts[0].stop) / 2 + sum(turns[:1])
        apart = anchor.near + first * anchor.follows - (leg.start + leg.stop) / 2
        turns.append(360 * round(apart / 360) if drive.wraps else 0)
    inputs = [goal[0] for goal in goals]
    if drive.wraps and design.period > drive.period:
        # Its turns are not alike, and the one that is meant is the nearest to the drawing.
        ends = [end + turn for leg, turn in zip(firsts, turns, strict=True) for end in (leg.start, leg.stop)]
        turns = [turn + 360 * round((design.course().start - (min(ends) + max(ends)) / 2) / 360) for turn in turns]
        for index, turn in zip(compress(range(len(goals)), joined), turns, strict=False):
            inputs[index] = inputs[index] + turn
    ends = [end + turn for leg, turn in zip(firsts, turns, strict=True) for end in (leg.start, leg.stop)]
    dead_ends = tuple(end + turn for leg, turn in zip(firsts, turns, strict=True) for end in leg.dead_ends)
    is_whole = synthesis.constraints.full_rotation or (design.spec.holds_its_range and design.spec.repeats)
    low, high = (0.0, drive.period) if is_whole else (min(ends), max(ends))
    joint = Stretch(firsts[0].design, low, min(high, low + drive.period), dead_ends)
    return Motion(timing._replace(inputs=inputs), [joint, *later], all(goal[2] for goal in goals))


def _legs(design: Design, runs: list[Run], given: Floats, direction: int) -> tuple[Floats, list[Stretch], bool]:
    """A goal's inputs with whole turns put right, the stretch of each of its runs, and whether they are in order."""
    inputs, is_free = given.copy(), runs[0].inputs is None
    if len(runs) == 1 and not is_free:
        return inputs, [Stretch(on_closure(design, runs[0].closure), float(inputs.min()), float(inputs.max()))], True
    legs: list[Stretch] = []
    drive, start = design.spec.drive, float(inputs[0])
    is_in_order = drive.wraps or drive.covers((drive.start, drive.stop), (inputs.min(), inputs.max()))
    for run in runs:
        own, is_last = on_closure(design, run.closure), run is runs[-1]
        stop = float(inputs[-1]) if is_last else _next_dead_point(own, start, direction)
        if legs:
            stop = start + direction * (direction * (stop - start) % 360)
            inputs[run.targets] += 360 * round(((start + stop) / 2 - inputs[run.targets].mean()) / 360)
        travel = direction * (np.append(inputs[run.targets], stop) - start)
        is_in_order &= bool(travel.min() >= -1e-9 and travel.max() - 1e-9 <= travel[-1] <= drive.period)
        is_in_order &= not is_free or bool((np.diff(travel[:-1]) > 0).all())
        legs.append(Stretch(own, start, stop, (start,) * bool(legs) + (stop,) * (not is_last)))
        start, direction = stop, -direction
    return inputs, legs, is_in_order


def _next_dead_point(design: Design, start: float, direction: int) -> float:
    """Where the first loop stops closing. If it never does, that is a turn further on."""

    def margins(travel: Floats) -> Floats:
        return design.at(start + direction * travel).margins[:1]

    travel = scan.grid(1e-6, 360 - 1e-6)
    travel = np.union1d(travel, scan.peaks(lambda at: -margins(at), travel, most=4).inputs)
    edges = scan.edges(lambda at: margins(at) < 0, travel)
    return start + direction * float(min(edges.inputs[edges.values > 0], default=travel[-1]))
