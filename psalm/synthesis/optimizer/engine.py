"""Run the kernels over many candidates on all cores.

A candidate's outcome depends on that candidate alone, so the number of cores never changes a result.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.synthesis.asked.spacing import Nearest
from psalm.synthesis.optimizer.aims import Aim
from psalm.synthesis.optimizer.kernels.least_squares import refine
from psalm.synthesis.optimizer.kernels.quadratic import Model, make_model
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace, make_workspace
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.tabulation import switched_off, tabulated

ASSEMBLE = Effort(iterations=0, samples=24, zooms=0, backoff=1e-2, stiffness=0.0, tolerance=0.0)
SEARCH = Effort(iterations=0, samples=32, zooms=0, backoff=1e-4, stiffness=1e4, tolerance=1e-5)
FIRM = Effort(iterations=0, samples=96, zooms=0, backoff=1e-5, stiffness=1e6, tolerance=1e-8)
POLISH = Effort(iterations=0, samples=360, zooms=14, backoff=1e-6, stiffness=1e10, tolerance=1e-10)

_LOOK = FIRM._replace(samples=64)
"""For seeing which links sweep over which pins."""
ROUGH = 16
"""Iterations that a search gives to fresh starts."""

_ZOOMS_ON_A_RAMP = 7
"""A peak at the edge of a load is so sharp that it moves with the design only if it is found exactly."""


class Outcomes(NamedTuple):
    """Candidates with their objectives, their summed squared violations and the iterations that they took."""

    candidates: Floats
    objectives: Floats
    violations: Floats
    iterations: Floats
    loop_violations: Floats  # (candidates, loops): true only where no iterations were asked for


class Reading(NamedTuple):
    """What the kernel sees in one candidate."""

    residuals: Floats
    inputs: Floats  # at each station
    ends: Floats  # of each leg, and then of REACH and JOINT
    levels: Floats  # of each limit


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Engine:
    """`out_of_time` lets a long batch end early."""

    def __init__(
        self,
        problem: Problem,
        threads: Executor,
        out_of_time: Callable[[], bool] = lambda: False,
        aim: Aim | None = None,
    ) -> None:
        self.problem, self.threads, self.out_of_time = problem, threads, out_of_time
        self.aim = aim or Aim("squares" if problem.goals else None, problem.constraints)
        self.tables, self._needs, self._switches = tabulated(problem, self.aim)
        self._switched: dict[frozenset[int], Tables] = {}
        self._memory = threading.local()
        self.has_ramps = self._needs.has_ramps

    def within(self, lower: Floats, upper: Floats) -> "Engine":
        """The same engine with these bounds on its variables."""
        engine, variables = copy(self), self.tables.variables.copy()
        variables["wraps"] &= (lower == variables["lower"]) & (upper == variables["upper"])
        variables["lower"], variables["upper"] = lower, upper
        engine.tables = self.tables._replace(variables=variables)
        vars(engine).pop("scout", None)
        return engine

    def aiming(self, **changes: Any) -> "Engine":
        """An engine with the same bounds, and these changes to its aim."""
        engine = Engine(self.problem, self.threads, self.out_of_time, replace(self.aim, **changes))
        engine.tables = engine.tables._replace(variables=self.tables.variables)
        return engine

    @cached_property
    def scout(self) -> "Engine":
        """An engine for the constraints and the targets alone. Formulas mean nothing until the loops close."""
        return self.aiming(objective="squares" if self.problem.goals else None, requirements=(), is_spaced=False)

    def memory(self, samples: int = POLISH.samples) -> tuple[Workspace, Model]:
        """This thread's own working memory."""
        sizes: dict[int, tuple[Workspace, Model]] = vars(self._memory)  # type: ignore[assignment]
        if samples not in sizes:
            work = make_workspace(self.problem.plan, self.tables, self._needs, samples)
            sizes[samples] = work, make_model(self.tables, work, len(self.problem.blank))
        return sizes[samples]

    def each(self, task: Callable[[slice], None], count: int, chunk: int) -> None:
        """Run a task on slices of `count` items. Once time is out, all but the first are skipped."""

        def in_time(first: int) -> None:
            if not first or not self.out_of_time():
                task(slice(first, first + chunk))

        if count <= chunk:
            in_time(0)
        else:
            list(self.threads.map(in_time, range(0, count, chunk)))

    def assembled(self, spares: Floats) -> Floats:
        """Make candidates close a loop at a time, by trying each loop's spare dimensions until some do.

        `spares` has shape (candidates, tries, slots). Where none closes, the one that comes nearest is kept.
        """
        if self.aim.has_formulas:
            return self.scout.assembled(spares)
        candidates, variables = spares[:, 0].copy(), self.tables.variables
        least = self.refined(candidates, ASSEMBLE, 0).loop_violations
        for loop in range(self.problem.plan.loops):
            slots = [*variables["slot"][variables["loop"] == loop], *self.problem.assemblies.open_slots(loop)]
            for attempt in range(1, spares.shape[1]):
                rows = np.flatnonzero(least[:, loop] != 0)
                if not len(rows) or not len(slots):
                    break
                trials = candidates[rows]
                trials[:, slots] = spares[rows, attempt][:, slots]
                violations = self.refined(trials, ASSEMBLE, 0).loop_violations
                better = violations[:, loop] < least[rows, loop]
                candidates[rows[better]], least[rows[better]] = trials[better], violations[better]
        return candidates

    def refined(self, starts: Floats | Sequence[Floats], effort: Effort, iterations: int) -> Outcomes:
        zooms = max(effort.zooms, _ZOOMS_ON_A_RAMP * self.has_ramps)
        candidates, effort = np.array(starts), effort._replace(iterations=iterations, zooms=zooms)
        outcomes = np.full((len(candidates), 4 + self.problem.plan.loops), np.inf)

        def task(rows: slice) -> None:
            if self._switches and effort.stiffness:
                self._refine_in_order(effort, candidates[rows], outcomes[rows])
            else:
                refine(self._with_crossings(), *self.memory(effort.samples), effort, candidates[rows], outcomes[rows])

        self.each(task, len(candidates), max(1, 240 // (iterations + 1)))
        return Outcomes(candidates, outcomes[:, 0], outcomes[:, 1], outcomes[:, 2], outcomes[:, 3:])

    def _with_crossings(self, crossings: frozenset[int] = frozenset()) -> Tables:
        if not self._switches:
            return self.tables
        if crossings not in self._switched:
            off = [one.reduction for one in self._switches if one.crossing not in crossings]
            self._switched[crossings] = switched_off(self.tables, off)
        return self._switched[crossings]._replace(variables=self.tables.variables)

    def tables_for(self, candidate: Floats) -> Tables:
        """If it is to be buildable, they hold it to the order of stacking that it is nearest to."""
        return self._with_crossings(self._nearest_order(candidate).crossings) if self._switches else self.tables

    def _nearest_order(self, candidate: Floats, is_rough: bool = False) -> Nearest:
        assert self.problem.spacing
        work, model = self.memory(_LOOK.samples)
        refine(self.tables, work, model, _LOOK, candidate[None].copy(), np.empty((1, 4 + self.problem.plan.loops)))
        results, levels = work.results[0, len(self.tables.rows) :].tolist(), dict[int, float]()
        for crossing, limit, _ in self._switches:
            levels[crossing] = max(levels.get(crossing, -np.inf), results[limit])
        return self.problem.spacing.nearest(list(levels.values()), is_rough)

    def _refine_in_order(self, effort: Effort, candidates: Floats, outcomes: Floats) -> None:
        """A fresh start that does not stack first goes where it will, as that may take it to an order that does."""
        memory, is_rough = self.memory(effort.samples), 0 < effort.iterations <= ROUGH
        for row, candidate in enumerate(candidates):
            order, own, outcome = self._nearest_order(candidate, is_rough), effort, outcomes[row : row + 1]
            if is_rough and not order.stacks:
                refine(self._with_crossings(), *memory, effort, candidate[None], outcome)
                order, own = self._nearest_order(candidate, is_rough), effort._replace(iterations=0)
            refine(self._with_crossings(order.crossings), *memory, own, candidate[None], outcome)
            outcome[0, 2] = outcome[0, 2] if own is effort else effort.iterations

    def scores(self, outcomes: Outcomes, effort: Effort = SEARCH) -> Floats:
        """The objective, raised by any violation."""
        penalty = effort.stiffness * np.maximum(outcomes.objectives, effort.reference) + self.tables.spread
        with np.errstate(invalid="ignore", over="ignore"):
            return np.nan_to_num(outcomes.objectives + penalty * outcomes.violations, nan=np.inf, posinf=np.inf)

    def read(self, candidate: Floats, effort: Effort = POLISH) -> Reading:
        """Evaluate one candidate on this thread, bringing it within its bounds in place."""
        candidate[:] = self.refined([candidate], effort, 0).candidates[0]
        work, rows = self.memory(effort.samples)[0], len(self.tables.rows)
        results, inputs = work.results[0].copy(), work.lanes.inputs[: len(self.tables.stations)].copy()
        return Reading(results[:rows], inputs, work.ends.copy(), results[rows : rows + len(self.tables.limits)])
