"""Starts for a search's heats: near a design, grown from a smaller one, or placed on the targets."""

from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.algebra.vectors import Vector
from psalm.kinematics.placing import local_points
from psalm.kinematics.solver import Branch, Registers
from psalm.spec.curves import Points
from psalm.spec.loops import FRAME
from psalm.synthesis.asked.schedule import keeps_to_its_range
from psalm.synthesis.optimizer.engine import Engine
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.starts import TRIES, Sower

_SCREENED = 4
"""Linkages that are drawn for each that is raced."""
_STEPS = 48


class Genes(NamedTuple):
    """A candidate in terms that hold for a larger linkage too. The direction follows the closures."""

    dimensions: dict[str, float]
    timing: list[float]
    closures: list[int]

    @classmethod
    def of(cls, problem: Problem, candidate: Floats) -> "Genes":
        dimensions = problem.spec.dimensions
        named = {dimensions.slots[index].name: float(candidate[index]) for index in dimensions.free}
        closures = candidate[problem.closure_slot :].astype(int).tolist()
        return cls(named, candidate[_timing_slots(problem)].tolist(), closures)

    def put(self, problem: Problem, candidates: Floats) -> None:
        for index, slot in enumerate(problem.spec.dimensions.slots):
            if slot.name in self.dimensions:
                candidates[..., index] = self.dimensions[slot.name]
        candidates[..., _timing_slots(problem)] = self.timing
        candidates[..., problem.closure_slot :][..., [*range(len(self.closures) - 1), -1]] = self.closures


def _timing_slots(problem: Problem) -> list[int]:
    return sorted(slot for slot, *_ in (*problem.variables, *problem.timings) if slot > problem.one)  # type: ignore[misc]


class Varying(Sower):
    """Each start is a variation on one design."""

    def __init__(self, problem: Problem, random: np.random.Generator, candidate: Floats) -> None:
        super().__init__(problem, random)
        self.candidate = candidate

    def fresh(self, count: int) -> Floats:
        return self.varied(*np.tile(self.candidate, (2, count, 1)))


class Growing(Sower):
    """Each start is a smaller design with one more dyad.

    That hangs on the point that was traced, and the new point starts on that pin. So nothing is lost by growing.
    """

    def __init__(self, problem: Problem, random: np.random.Generator, parent: Genes) -> None:
        super().__init__(problem, random)
        self.parent = parent

    def fresh(self, count: int) -> Floats:
        problem, spares = self.problem, self.drawn(count)
        spec, slots = problem.spec, problem.spec.dimensions.index
        self.parent.put(problem, spares)
        if not spec.points:
            return spares
        last = len(spec.loops) - 1
        rank, arc = next((rank, arc) for rank, arc in enumerate(spec.loops[last].arcs) if arc.link)
        (base, pin), traced = arc.name.split("-"), spec.points[0].name.split("-")[1]
        local = local_points(problem.linkage, str(arc.link), list(spares[0, 0]))
        origin = next(point for point in local if f"{point}-{traced} x" in self.parent.dimensions)
        offset = Vector(*(self.parent.dimensions[f"{origin}-{traced} {axis}"] for axis in "xy"))
        arm = local[origin] + offset - local[base]
        spares[..., slots["loops", last, "arcs", rank, "length"]] = abs(arm)
        spares[..., slots["loops", last, "arcs", rank, "angle"]] = arm.angle
        if spec.points[0].name.startswith(f"{pin}-"):
            spares[..., [slots["points", 0, axis] for axis in "xy"]] = 0.0
        return spares


class Placing(Sower):
    """Draws many linkages, moves, turns and scales each onto the first goal's points, and keeps the best."""

    def __init__(self, engine: Engine, random: np.random.Generator) -> None:
        super().__init__(engine.problem, random)
        self.engine = engine

    @staticmethod
    def suits(problem: Problem) -> bool:
        goals, space = problem.synthesis.goals, problem.spec.frame.values()
        if not goals or len(goals[0].targets) < 4 or any(None in (one.x, one.y) for one in goals[0].targets):
            return False
        can_turn = not goals[0].timed or bool(goals[0].input_offset and goals[0].input_offset.wraps)
        can_turn = can_turn and not keeps_to_its_range(problem.spec)
        return can_turn and all(one.free for one in next(iter(space)))  # type: ignore[union-attr]

    def fresh(self, count: int) -> Floats:
        candidates = self.engine.assembled(self.drawn(count * _SCREENED))
        with np.errstate(all="ignore"):
            misfits = self._place(candidates)
        best = candidates[np.argsort(np.nan_to_num(misfits, nan=np.inf), kind="stable")[:count]]
        self.problem.settle(best)
        return np.repeat(best[:, None], TRIES, axis=1)

    def _path(self, candidates: Floats, inputs: Floats) -> tuple[Points, Floats]:
        """And whether each closes there."""
        problem, columns = self.problem, list(candidates.T[:, :, None])
        plan, point = problem.plan, str(problem.synthesis.goals[0].point)
        solved = Registers(
            plan, columns[: problem.zero], Branch(columns[problem.closure_slot :]), {plan.running: inputs}
        )
        closes = np.max([np.abs(cosine + 0 * inputs).max(axis=1) for cosine in solved.cosines], axis=0) < 1
        return solved.x[plan.points[point]] + 1j * solved.y[plan.points[point]], closes

    def _place(self, candidates: Floats) -> Floats:
        """In place. Returns the mean square of what is left of each one's errors."""
        problem, goal, layout = self.problem, self.problem.synthesis.goals[0], self.problem.goals[0]
        leg, targets = problem.legs[layout.legs[0]], np.array([complex(one.x or 0, one.y or 0) for one in goal.targets])
        kept = np.unique(np.linspace(0, len(targets) - 1, 37).round().astype(int))
        start = candidates[:, [leg.start_slot]]
        if goal.timed:
            inputs = start + np.asarray(layout.runs[0].inputs)[kept]
        else:
            # Each target is met as far along the path as it lies along the line through them all.
            span, times = candidates[:, [-1]] * candidates[:, [leg.stop_slot]], np.linspace(0, 1, _STEPS + 1)
            gone = np.cumsum(
                np.abs(np.diff(self._path(candidates, start + span * times)[0], prepend=0)) * (times > 0), axis=1
            )
            wanted = np.cumsum(np.abs(np.diff(targets, prepend=targets[0])))
            fractions = np.array([np.interp(wanted / wanted[-1], row / row[-1], times) for row in gone])
            candidates[:, layout.fraction_slots[1:-1]], inputs = fractions[:, 1:-1], start + span * fractions[:, kept]
        (path, closes), aim = self._path(candidates, inputs), targets[kept]
        centred, middle = path - path.mean(axis=1, keepdims=True), aim.mean()
        factor = centred.conjugate() @ (aim - middle) / (np.abs(centred) ** 2).sum(axis=1)
        self._move(candidates, factor, middle - factor * path.mean(axis=1))
        candidates[:, leg.start_slot] += np.angle(factor, deg=True)
        variables, values = self.variables, candidates[:, self.variables["slot"]]
        outside = np.maximum(np.maximum(variables["lower"] - values, values - variables["upper"]), 0) * self.is_length
        misfits = (np.abs(factor[:, None] * centred - (aim - middle)) ** 2).mean(axis=1) + 0.1 * (outside**2).sum(
            axis=1
        )
        return np.where(closes, misfits, np.inf)

    def _move(self, candidates: Floats, factor: Any, shift: Any) -> None:
        """By z → factor × z + shift."""
        spec, slots = self.problem.spec, self.problem.spec.dimensions.index
        for place, slot in slots.items():
            if place[0] in ("loops", "points") and place[-1] != "angle":
                candidates[:, slot] *= np.abs(factor)
            elif place[0] == "loops" and spec.loops[int(place[1])].arcs[int(place[3])].guide == FRAME:
                candidates[:, slot] += np.angle(factor, deg=True)
            elif place[0] == "frame" and place[2] == 0 and spec.dimensions.slots[slot].written.free:
                other = slots["frame", place[1], 1]
                moved = factor * (candidates[:, slot] + 1j * candidates[:, other]) + shift
                candidates[:, slot], candidates[:, other] = moved.real, moved.imag
