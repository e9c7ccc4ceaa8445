"""Run a plan with NumPy: on arrays for positions, on jets for rates, or on terms for formulas of them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from psalm.algebra import terms
from psalm.algebra.reals import Real, turned
from psalm.algebra.terms import Term
from psalm.algebra.vectors import Vector
from psalm.kinematics import dyads, steps
from psalm.kinematics.plan import Plan
from psalm.spec.model import Spec


class Branch(NamedTuple):
    """Which assembly is meant: each loop's closure, and a guess at each set of roots."""

    closures: Sequence[Real]
    guesses: Mapping[Hashable, Sequence[Real]] = {}


def drives_at(spec: Spec, values: Sequence[Real], inputs: Real) -> dict[str, Real]:
    """The input and each actuator, when the one that runs is at `inputs`."""
    if not spec.actuators:
        return {spec.running: inputs}
    found = terms.run(spec.settings.values(), lambda one: values[one.operands[0]] if one.operands else inputs)
    return dict(zip(spec.settings, found, strict=True))


class Registers:
    """Each register's x and y, and each loop's transmission cosine. Constants may be scalars.

    Open loops leave finite nonsense behind them. Unless it is `whole`, only the steps are run.
    """

    def __init__(
        self, plan: Plan, dimensions: Sequence[Real], branch: Branch, drives: Mapping[str, Real], whole: bool = True
    ) -> None:
        self.values, self.branch, self.drives = [*dimensions, *steps.CONSTANTS], branch, drives
        self.x: list[Real] = [0.0] * plan.registers
        self.y: list[Real] = [0.0] * plan.registers
        self.cosines: list[Real] = [0.0] * plan.loops
        self._known: dict[Term, Real] = {}
        self.x[steps.FRAME_AXIS], inputs = 1.0, drives[plan.running]
        self.x[steps.INPUT_AXIS], self.y[steps.INPUT_AXIS] = (inputs, 0.0) if plan.straight else Vector.towards(inputs)
        with np.errstate(all="ignore"):
            for step in plan.steps:
                self._run(step)
        if whole and not plan.is_flat:
            loops = [loop for loop in plan.spreads if loop not in plan.loop_steps]
            found = self.of(
                [*(plan.spreads[loop].cosine for loop in loops), *(part for one in plan.derived for part in one)]
            )
            for loop, cosine in zip(loops, found, strict=False):
                self.cosines[loop] = cosine
            self.x += found[len(loops) :: 2]
            self.y += found[len(loops) + 1 :: 2]

    def of(self, numbers: Iterable[Real]) -> list[Real]:
        """The values of some of the plan's terms."""
        return terms.run(numbers, self._supply, self._known)

    def _supply(self, term: Term) -> Real:
        kind, (key, *rank), guesses = term.operation, term.operands, self.branch.guesses
        if kind in ("guess", "followed"):
            return float(key in guesses) if kind == "followed" else guesses[key][rank[0]] if key in guesses else np.nan
        sources = {"x": self.x, "y": self.y, "slot": self.values, "closure": self.branch.closures, "drive": self.drives}
        return sources[kind][key]  # type: ignore[index]

    def _run(self, step: steps.Step) -> None:
        x, y, out = self.x, self.y, step.output
        first, second, axis = self.values[step.slot], self.values[step.second_slot], (x[step.axis], y[step.axis])
        if step.kind in (steps.POLAR, steps.CARTESIAN):
            local = Vector.towards(second) * first if step.kind == steps.POLAR else Vector(first, second)
            dx, dy = turned(*local * step.sign, *axis)
            x[out], y[out] = x[step.start] + dx, y[step.start] + dy
            return
        dx, dy, closure = x[step.end] - x[step.start], y[step.end] - y[step.start], self.branch.closures[step.loop]
        if step.kind == steps.THREE_PINS:
            other = step.second_output
            x[out], y[out], x[other], y[other], cosine = dyads.three_pins(dx, dy, first, second, closure)
        elif step.kind == steps.SWINGING_SLIDE:
            x[out], y[out], cosine = dyads.swinging_slide(dx, dy, first, *Vector.towards(second), closure)
        elif step.kind == steps.GUIDED_SLIDE:
            x[out], y[out], cosine = dyads.guided_slide(dx, dy, *axis, first, closure)
        else:
            length, cosine = dyads.two_slides(dx, dy, *axis, x[step.second_axis], y[step.second_axis])
            x[out], y[out] = x[step.start] + length * axis[0], y[step.start] + length * axis[1]
        self.cosines[step.loop] = cosine
