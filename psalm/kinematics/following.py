"""Follow a design from where it was drawn, straight through its change points, until it repeats or locks."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, permutations, product
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import RADIANS, Flags, Floats, Real
from psalm.algebra.terms import leaves
from psalm.kinematics import scan
from psalm.kinematics.course import Change, Course, End, Track
from psalm.kinematics.marching import ACROSS, March, Probe, march
from psalm.kinematics.placing import Roots
from psalm.kinematics.solver import Branch, drives_at
from psalm.kinematics.state import WITHIN_PLAY, Dimensioned, State
from psalm.kinematics.systems import Arms
from psalm.spec.actuators import INPUT, MOST_TURNS
from psalm.spec.model import Spec
from psalm.topology.linkage import Dyad, Higher, Motor

_MOST_SAMPLES = 100_000


class Start(NamedTuple):
    """It is `cut_off` if the linkage assembles there, but dead points stop each way to it from the drawing."""

    input: float
    branch: Branch
    cut_off: bool = False


def drawn_drives(spec: Spec, values: Sequence[Real]) -> dict[str, Real]:
    """The input and each actuator, where the closures hold."""
    as_drawn = spec.dimensions.as_drawn
    start = as_drawn(("drawn_at",), spec.drawn_at, values)
    given = {
        name: as_drawn(("actuators", name, "drawn_at"), one.drawn_at, values) for name, one in spec.actuators.items()
    }
    return (
        {INPUT: start}
        | spec.usual_settings(values, start)
        | {name: one for name, one in given.items() if one is not None}
    )


def starting_roots(spec: Spec, group: Higher, values: Sequence[Real]) -> list[Real]:
    """A higher group's closure, in radians and lengths. It is empty if that is 'any'."""
    numbers = [
        spec.dimensions.as_drawn(("loops", group.loop, "closure", name), written, values)
        for name, written in zip(group.unknowns, group.closure or (), strict=False)
    ]
    return [number * (RADIANS if rank < len(group.turning) else 1) for rank, number in enumerate(numbers)]


def start_of(design: Dimensioned) -> Start:
    """Where this motion starts from. If the actuators are not as drawn there, they are first moved straight to it."""
    spec, drive, values = design.spec, design.spec.drive, list(design.values)
    drawn = {name: float(value) for name, value in drawn_drives(spec, values).items()}
    groups = (group for group in design.linkage.groups if isinstance(group, Higher))
    branch = Branch(design.closures, {group.loop: starting_roots(spec, group, values) for group in groups})
    start = drawn[spec.running]
    ways = _ways(design, drawn, start)
    if any(
        all(abs(move) < 1e-9 * design.scale for move in moves.values())
        for moves in ways
        if moves[INPUT] == ways[0][INPUT]
    ):
        return Start(start, branch)
    middle = (drive.start + drive.stop) / 2
    start += 360 * round((middle - start) / 360) if drive.wraps and not spec.gears else 0
    start = sorted((drive.start, start, drive.stop))[1]
    ways = _ways(design, drawn, start)
    for legs in [*([moves] for moves in ways), *_in_turn(ways[0])]:
        if found := _led(design, branch, drawn, legs):
            return Start(start, found)
    # Dyads assemble even where they cannot get to, and roots do not.
    lost = Branch(design.closures, {one.key: [math.nan] * one.system.unknowns for one in design.plan.roots})
    return Start(start, lost, _moved(design, branch, drawn, dict.fromkeys(drawn, 0.0)) is not None)


def _in_turn(moves: Mapping[str, float]) -> Iterator[list[dict[str, float]]]:
    """The same moves, made by one drive at a time."""
    moving = [name for name, move in moves.items() if abs(move) > 1e-9]
    for order in islice(permutations(moving), 6 * (len(moving) > 1)):
        yield [dict.fromkeys(moves, 0.0) | {name: moves[name]} for name in order]


def _led(
    design: Dimensioned, branch: Branch, drawn: Mapping[str, float], legs: Sequence[Mapping[str, float]]
) -> Branch | None:
    for moves in legs:
        if (found := _moved(design, branch, drawn, moves)) is None:
            return None
        branch, drawn = found, {name: drawn[name] + move for name, move in moves.items()}
    return branch


def _ways(design: Dimensioned, drawn: Mapping[str, float], to: float) -> list[dict[str, float]]:
    """Each drive's move from the drawing to an input: as written, and then with the motors going either way round."""
    wanted, drives = drives_at(design.spec, list(design.values), to), design.linkage.drives
    moves = {name: float(value) - drawn[name] for name, value in wanted.items()}
    choices = []
    for name, move in moves.items():
        is_turn = isinstance(drives[name], Motor) and not design.spec.gears and math.isfinite(move)
        short = math.remainder(move, 360) if is_turn else move
        choices.append([short, short - math.copysign(360, short)] if is_turn and abs(short) > 1e-9 else [short])
    others = (dict(zip(moves, one, strict=True)) for one in islice(product(*choices), 8))
    return [moves, *(one for one in others if one != moves)]


def _moved(
    design: Dimensioned, branch: Branch, drawn: Mapping[str, float], moves: Mapping[str, float]
) -> Branch | None:
    """The assembly after the drives have made these moves together, or None if a dead point stops them."""
    turns = (abs(move) for name, move in moves.items() if isinstance(design.linkage.drives[name], Motor))
    way = _Follower(
        design,
        Start(0.0, branch),
        1 / max([90, *turns]),
        lambda share: {name: drawn[name] + share * move for name, move in moves.items()},
    )
    course = way.over(0.0, 1.0)
    if any(course.ends) or (way.state(course, scan.grid(0, 1)).margins < -WITHIN_PLAY).any():
        return None
    closures, guesses = course.branch(np.array(1.0))
    return Branch([int(closure) for closure in closures], guesses)


def follow(design: Dimensioned, start: Start, low: float, high: float) -> Course:
    """Far enough to cover these inputs."""
    drive, first = design.spec.drive, start.input
    follower = _Follower(design, start, design.scale * RADIANS / 2 if drive.straight else 1.0)
    if drive.period == math.inf:
        room = 3 * design.scale if drive.straight else 360
        return follower.over(
            min(low, first, drive.start, drive.stop) - room, max(high, first, drive.start, drive.stop) + room
        )
    course = follower.over(first, first + drive.period)
    if not (course.changes or course.tracks):
        return replace(course, period=drive.period)
    laps = 1
    while True:
        periods = drive.period * np.arange(1, laps + 1, dtype=np.float64)
        if not any(course.ends) and (repeats := periods[follower.repeats(course, periods)]).size:
            course = course if course.span == (first, first + repeats[0]) else follower.over(first, first + repeats[0])
            return replace(course, period=float(repeats[0]))
        if all(course.ends):
            width = np.ptp([end.input for end in course.ends if end])
            return replace(course, period=drive.period if width < drive.period else math.inf)
        if laps * drive.period >= 360 * MOST_TURNS and course.covers(low, high):
            return course
        laps *= 2
        course = follower.over(first - laps * drive.period, first + laps * drive.period)


@dataclass(frozen=True)
class _Follower:
    """`degree` is a little input. `drives` gives the actuators at any input, if not as the spec does."""

    design: Dimensioned
    start: Start
    degree: float
    drives: Callable[[Floats], Mapping[str, Real]] | None = None
    _blocked: dict[tuple[Hashable, int], March | None] = field(default_factory=dict)
    """The marches that met a dead point, which a wider span would take no further."""

    def state(self, course: Course, inputs: Floats) -> State:
        return State(self.design, course, inputs, None, self.drives and self.drives(inputs))

    def over(self, low: float, high: float) -> Course:
        design, (first, branch, _) = self.design, self.start
        course = Course(first, tuple(branch.closures), (low, high))
        count = min(math.ceil((high - low) / self.degree * 5) + 11, _MOST_SAMPLES)
        inputs, state = np.linspace(low - self.degree, high + self.degree, count), None
        for step in self._in_order():
            if isinstance(step, Roots):
                course, state = self._tracked(course, step), None
                continue
            state = state or self.state(course, inputs)
            if changes := list(self._changes(course, step, state)):
                course, state = replace(course, changes=(*course.changes, *changes)), None
        if not (course.changes or course.tracks):
            return course
        below, above = ends = self._ends(course, inputs)
        kept = tuple(
            one.clear_of(ends)
            for one in course.changes
            if (below.input if below else low) <= one.input <= (above.input if above else high)
        )
        is_lost = not self.state(course, np.array([first])).assembled[0] and not design.plan.roots
        return (
            replace(course, changes=kept, ends=ends)
            if (kept or course.tracks) and not is_lost
            else Course(first, course.closures, (low, high))
        )

    def _in_order(self) -> Iterator[Dyad | Roots]:
        """The dyads that have two assemblies, and the roots, each after those that it hangs on."""
        plan, done = self.design.plan, set[Hashable]()
        waiting = [dyad for dyad in self.design.linkage.dyads if dyad.bars and dyad.transmits]
        for step in [*plan.roots, None]:
            for dyad in list(waiting):
                needed = {one.operands[0] for one in leaves([plan.spreads[dyad.loop].cosine], "guess")}
                if needed <= done:
                    waiting.remove(dyad)
                    yield dyad
            if step:
                done.add(step.key)
                yield step

    def _changes(self, course: Course, dyad: Dyad, state: State) -> Iterator[Change]:
        def margins(inputs: Floats) -> Floats:
            own = self.state(course, inputs)
            return np.where(own.reached, own.own_margins, np.nan)[[dyad.loop]]

        seen = np.where(state.reached, state.own_margins, np.nan)[dyad.loop]
        dips = np.flatnonzero((seen[1:-1] < seen[:-2]) & (seen[1:-1] <= seen[2:]) & (np.abs(seen[1:-1]) < 0.02))
        for dip in dips[np.argsort(np.abs(seen[dips + 1]))[:200]]:
            if np.ptp(seen[dip : dip + 3]) < 1e-13:
                continue
            at = scan.peaks(lambda inputs: -margins(inputs), state.inputs[dip : dip + 3], most=1, zooms=4).inputs[0]
            # A parabola finds the bottom far better than comparing values that are all but equal.
            before, _, after = around = margins(at + 1e-3 * self.degree * np.array([-1.0, 0, 1]))[0]
            at += np.clip(
                np.nan_to_num(5e-4 * self.degree * (before - after) / (np.diff(around, 2)[0] or 1)),
                -1e-3 * self.degree,
                1e-3 * self.degree,
            )
            least, *rises = margins(at + self.degree * np.array([0.0, 1, 2]))[0]
            apart = self.state(course, np.array([at])).nearest_pins(dyad)[0] / self.design.scale
            do_meet = apart < 1e-2
            if abs(least) < WITHIN_PLAY and not (do_meet and apart > WITHIN_PLAY):
                # If the margin only touches 0 as a fourth power, the smooth motion stays on the same side.
                flips = not 8 < (rises[1] - least) / (rises[0] - least or 1) < 32
                miss = float(least) if abs(least) > 100 * self.design.tolerance else 0.0
                width = self.degree * max(ACROSS / 2, 3 * math.sqrt(abs(miss) / (abs(rises[0] - least) or 1)))
                yield Change(dyad.loop, float(at), min(width, 2 * self.degree), flips, do_meet, miss)

    def _tracked(self, course: Course, roots: Roots) -> Course:
        design, first, system = self.design, self.start.input, roots.system

        def probe(inputs: Floats) -> tuple[Arms, Flags]:
            state = self.state(course, inputs)
            parts = np.array([np.broadcast_to(part, inputs.shape) for part in state.registers.of(roots.arms)])
            return system.arms(parts.T), np.asarray(state.solved[list(design.plan.root_needs[roots.key])].all(axis=0))

        if not isinstance(loop := roots.key, int):
            return replace(course, tracks={**course.tracks, roots.key: self._unwrapped(course, roots.key, probe)})
        arms, closes = probe(np.array([first]))
        guess = self.start.branch.guesses[loop]
        solution = system.solved(arms, np.array([guess], dtype=float), is_rough=True)
        is_found, ends, changes, parts = solution.found[0] and closes[0], list(course.ends), list(course.changes), []
        for side, way in enumerate((-1, 1)):
            goal = way * ((end.input if (end := ends[side]) else course.span[side]) - first) / self.degree * is_found
            went = self._blocked.get((roots.key, way))
            if went is None or went.distances[-1] >= goal:
                went = march(system, lambda gone: probe(first + way * self.degree * gone), solution, goal)  # noqa: B023
            self._blocked[roots.key, way] = went if went.is_blocked else None
            parts.append((first + way * self.degree * np.array(went.distances), np.array(went.roots)))
            changes += [
                Change(loop, first + way * self.degree * one, ACROSS / 2 * self.degree, False, True)
                for one in went.changes
            ]
            if went.is_blocked or not is_found:
                ends[side] = End(float(parts[-1][0][-1]) - way * (not is_found) * 1e-6 * self.degree, loop)
        track = Track(*(np.concatenate([down[:0:-1], up]) for down, up in zip(*parts, strict=True)))
        return replace(
            course, tracks={**course.tracks, roots.key: track}, changes=tuple(changes), ends=(ends[0], ends[1])
        )

    def _unwrapped(self, course: Course, key: Hashable, probe: Probe) -> Track:
        """An angle that gears multiply, with its whole turns. It needs no marching, only inputs close enough."""
        (low, high), first = course.span, self.start.input
        inputs = np.union1d(
            np.linspace(low, high, min(math.ceil((high - low) / self.degree) + 2, _MOST_SAMPLES)), first
        )
        for _ in range(20):
            arms, closes = probe(inputs)
            angles = np.unwrap(np.nan_to_num(np.angle(-arms[:, 1, 0])))
            is_wide = (np.abs(np.diff(angles)) > 0.3) & (closes[1:] | closes[:-1])
            sampled, inputs = inputs, np.union1d(inputs, (inputs[1:] + inputs[:-1])[is_wide] / 2)
            if not is_wide.any():
                break
        rank = np.searchsorted(sampled, first)
        given = np.nan_to_num((self.start.branch.guesses.get(key) or [np.angle(-arms[rank, 1, 0])])[0])
        angles += math.tau * np.round((given - angles[rank]) / math.tau)
        return Track(sampled, np.column_stack([angles, np.ones_like(angles)]))

    def _ends(self, course: Course, inputs: Floats) -> tuple[End | None, End | None]:
        """The nearest dead point each way. A group's own is known already, unless a dyad's is what stopped it."""
        free, first, tolerance = replace(course, ends=(None, None)), self.start.input, self.design.tolerance
        dyads = [dyad.loop for dyad in self.design.linkage.dyads]

        def margins(at: Floats) -> Floats:
            state = self.state(free, at)
            return np.where(state.reached, state.margins, np.nan)[dyads]

        ends = list(course.ends)
        low, high = (
            end.input + way * 1e-6 * self.degree if end else edge
            for end, way, edge in zip(ends, (-1, 1), course.span, strict=True)
        )
        if dyads and low < first + 1e-6 * self.degree < high + 2e-6 * self.degree:
            inputs = np.union1d(inputs[(low < inputs) & (inputs < high)], [low, first, high])
            inputs = np.union1d(inputs, scan.peaks(lambda at: -margins(at), inputs, most=32, zooms=4).inputs)
            edges = scan.edges(lambda at: margins(at) < -tolerance, inputs)
            for side, way in enumerate((-1, 1)):
                own = [
                    End(float(at), dyads[row])
                    for row, at, rises in zip(*edges, strict=True)
                    if rises == side and way * (at - first) >= 0
                ]
                ends[side] = min(own, key=lambda end: way * end.input, default=ends[side])
        return ends[0], ends[1]

    def repeats(self, course: Course, periods: Floats) -> Flags:
        """After which of these the linkage stands as it was drawn."""
        state = self.state(course, self.start.input + np.append(0, periods))
        axes = [part for link in self.design.linkage.links for part in state.axis(link)]
        points = [part / self.design.scale for name in self.design.linkage.points for part in state.point(name)]
        table = np.array(np.broadcast_arrays(*axes, *points, *state.branch.closures))
        return np.asarray((np.abs(table[:, 1:] - table[:, :1]) < 1e-6).all(axis=0))
