"""Build a linkage many times with random errors, on the compiled kernel."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics import scan
from psalm.kinematics.design import Design
from psalm.kinematics.loose import loosened
from psalm.kinematics.steps import ORIGIN
from psalm.kinematics.travel import wrap
from psalm.measures.tracing import trace_register
from psalm.spec.curves import Curve, Points, nearest
from psalm.spec.document import Place
from psalm.spec.goals import Goal
from psalm.synthesis.optimizer.engine import core_count
from psalm.synthesis.verifier.motion import on_closure
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import GoalResult
from psalm.tolerance.bands import Output, offset_tolerances, paths

_POSITIONS_AT_A_TIME = 300_000
_NEAR = 3
"""Targets to each side, within which a curve and a path are compared."""


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    """The shares of builds that fail. `spread` is three standard deviations, and `farthest` the largest error seen.

    Both are by output and part, along the inputs, over the builds that assemble. `miss_targets` is None with no goals.
    """

    builds: int
    seed: int
    distribution: str
    fail_to_assemble: float
    miss_targets: float | None
    spread: dict[str, dict[str, Floats]]
    farthest: dict[str, dict[str, Floats]]


class _Builder:
    def __init__(
        self, design: Design, inputs: Floats, outputs: list[Output], result: Result | None, distribution: str
    ) -> None:
        self.design, self.plays = loosened(design)
        self.synthesis = design.spec.during(None).synthesis
        motions = {goal.motion for goal in self.synthesis.goals} if self.synthesis else ()
        self.in_motions = {motion: loosened(design.during(motion))[0] for motion in motions}
        self.inputs, self.outputs, self.result, self.distribution = inputs, outputs, result, distribution
        self.tolerances = np.array([slot.written.tol or 0.0 for slot in design.spec.dimensions.slots])
        # A build that fails does so first where a loop is nearest to locking, which may lie between the steps.
        checks, grid = inputs, scan.grid(inputs.min(), inputs.max())
        if design.plan.loops:
            checks = np.append(inputs, scan.peaks(lambda at: -design.at(at).margins, grid, most=3, zooms=2).inputs)
        closes = ~np.isnan(trace_register(design, ORIGIN, checks, design.values[None])[0, :, 0])
        self.checks = checks[design.at(checks).assembled & closes]
        self.nominal = [self._traced(output, self.design.values[None]) for output in outputs]

    def _traced(
        self, output: Output, values: Floats, inputs: Floats | None = None, design: Design | None = None
    ) -> Floats:
        """Shape (builds, inputs, parts)."""
        design = design or self.design
        register = (design.plan.points if output.is_point else design.plan.axes)[output.name]
        path = trace_register(design, register, self.inputs if inputs is None else inputs, values)
        return path if output.is_point else np.degrees(np.arctan2(path[..., 1:], path[..., :1]))

    def _errors(self, shape: tuple[int, int], random: np.random.Generator) -> Floats:
        """As shares of a tolerance."""
        return random.uniform(-1, 1, shape) if self.distribution == "uniform" else random.standard_normal(shape) / 3

    def _drawn(self, count: int, random: np.random.Generator) -> Floats:
        errors = self._errors((count, len(self.tolerances)), random)
        turns = np.exp(2j * np.pi * random.random((count, len(self.plays)))) * [play.length for play in self.plays]
        return np.asarray(self.design.values + np.hstack([errors * self.tolerances, turns.view(float)]))

    def batch(self, count: int, random: np.random.Generator) -> tuple[int, int, list[Floats]]:
        """How many assemble, how many of those meet the targets, and each output's sum, sum of squares and peak."""
        values = self._drawn(count, random)
        values = values[~np.isnan(trace_register(self.design, ORIGIN, self.checks, values)[..., 0].sum(axis=1))]
        sums = []
        for output, nominal in zip(self.outputs, self.nominal, strict=True):
            errors = self._traced(output, values) - nominal
            errors = errors if output.is_point else wrap(errors)
            sums.append(np.array([errors.sum(axis=0), (errors**2).sum(axis=0), np.abs(errors).max(axis=0, initial=0)]))
        meets = np.ones(len(values), dtype=bool)
        synthesis = self.synthesis
        offset_errors = {
            place: tol * self._errors((len(values), 1), random)
            for place, tol in offset_tolerances(self.design.spec).items()
        }
        for index, (goal, found) in enumerate(
            zip(synthesis.goals, self.result.goals, strict=True) if synthesis and self.result else ()
        ):
            for closure in set(found.closures):
                meets &= self._meets(index, goal, found, closure, values, offset_errors)
        return len(values), int(meets.sum()), sums

    def _meets(
        self,
        index: int,
        goal: Goal,
        found: GoalResult,
        closure: int,
        values: Floats,
        offset_errors: dict[Place, Floats],
    ) -> Floats:
        spec, chosen = self.design.spec, np.array(found.closures) == closure
        assert self.synthesis
        design = on_closure(self.in_motions[goal.motion], closure)
        inputs, place = found.inputs[chosen], ("synthesis", "goals", index)

        def traced(name: str | None, is_point: bool = True) -> Floats:
            output = Output(str(name), is_point)
            if (*place, "input_offset") not in offset_errors:
                return self._traced(output, values, inputs, design)
            # The kernel runs every build at the same inputs, so it cannot do this.
            path = paths(design, output, values, inputs + offset_errors[*place, "input_offset"])
            return np.dstack([path.real, path.imag] if is_point else [np.angle(path, deg=True)])

        def squared(achieved: Floats, quantity: str) -> Floats:
            wanted = found.wanted.get(quantity, np.full(len(chosen), np.nan))[chosen]
            return np.where(
                np.isnan(wanted), 0, wrap(achieved - wanted) ** 2 if quantity == "angle" else (achieved - wanted) ** 2
            )

        def allowed(quantity: str, scale: float) -> Floats:
            return np.array([(goal.allowance(target, quantity) or scale) ** 2 for target in goal.targets]).compress(
                chosen
            )

        meets = np.ones((len(values), np.count_nonzero(chosen)), dtype=bool)
        if goal.point:
            path = traced(goal.point)
            misses = squared(path[..., 0], "x") + squared(path[..., 1], "y")
            if goal.shape:
                misses = _off_curve(path[..., 0] + 1j * path[..., 1], goal.shape) ** 2
            if goal.about:
                # `within` limits each kind of error apart, and the scale their sum.
                off = squared(np.linalg.norm(path - traced(goal.about), axis=2), "distance")
                misses = np.where(allowed("distance", 0) > 0, np.maximum(misses, off), misses + off)
            meets &= misses <= allowed("x", self.synthesis.position_scale)
        if goal.link:
            slot = spec.dimensions.index.get((*place, "angle_offset"))
            offset = 0.0 if slot is None else self.result.design.values[slot]  # type: ignore[union-attr]
            angles = traced(goal.link, False)[..., 0] + offset + offset_errors.get((*place, "angle_offset"), 0.0)
            meets &= squared(angles, "angle") <= allowed("angle", self.synthesis.angle_scale)
        return np.asarray(meets.all(axis=1))


def _off_curve(paths: Points, shape: Curve) -> Floats:
    """At each target of each build, the greater distance between its path and the curve.

    A curve has no timing, so a point that is a little early or late is not off it.
    """
    last, distances = len(shape.places) - 1, np.empty(paths.shape)
    for target, wanted in enumerate(shape.at(shape.places)):
        near = target + np.arange(-_NEAR, _NEAR + 0.1, 0.25)
        near = near % last if shape.closed else np.clip(near, 0, last)
        piece = shape.at(np.interp(near, np.arange(last + 1), shape.places))
        back = nearest(np.array(wanted), paths[:, near[::4].astype(int)])[0]
        distances[:, target] = np.maximum(nearest(paths[:, target], piece)[0], back)
    return distances


def monte_carlo(
    design: Design,
    inputs: Floats,
    outputs: list[Output],
    result: Result | None,
    builds: int,
    seed: int,
    distribution: str,
) -> MonteCarlo:
    builder, size = _Builder(design, inputs, outputs, result, distribution), max(_POSITIONS_AT_A_TIME // len(inputs), 1)
    counts = [min(size, builds - first) for first in range(0, builds, size)]
    assembled, met = 0, 0
    totals = [np.zeros((3, len(inputs), len(output.parts))) for output in outputs]
    with ThreadPoolExecutor(core_count()) as threads:
        for count, meeting, sums in threads.map(builder.batch, counts, np.random.default_rng(seed).spawn(len(counts))):
            assembled, met = assembled + count, met + meeting
            for total, more in zip(totals, sums, strict=True):
                total[:2], total[2] = total[:2] + more[:2], np.maximum(total[2], more[2])
    spread, farthest = {}, {}
    for output, (total, squares, peak) in zip(outputs, totals, strict=True):
        variance = (
            np.maximum(squares / assembled - (total / assembled) ** 2, 0) if assembled else np.full_like(total, np.nan)
        )
        spread[output.name] = dict(zip(output.parts, 3 * np.sqrt(variance.T), strict=True))
        farthest[output.name] = dict(zip(output.parts, peak.T if assembled else variance.T, strict=True))
    return MonteCarlo(
        builds, seed, distribution, 1 - assembled / builds, 1 - met / builds if result else None, spread, farthest
    )
