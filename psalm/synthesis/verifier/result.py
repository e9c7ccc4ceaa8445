"""What synthesis returns."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from psalm.kinematics.design import Design
from psalm.kinematics.travel import Transmission
from psalm.notebooks import Pictured
from psalm.spec.model import Spec
from psalm.spec.rewrite import save
from psalm.synthesis.asked.steps import Steps
from psalm.synthesis.verifier.conditions import Condition
from psalm.synthesis.verifier.margins import Margin
from psalm.synthesis.verifier.motion import Stretch
from psalm.synthesis.verifier.scoring import GoalResult

if TYPE_CHECKING:
    from psalm.synthesis.verifier.building import Stacking


@dataclass(frozen=True)
class Progress:
    """`objective` is the search's own running estimate of its best."""

    starts: int
    objective: float
    seconds: float


@dataclass(frozen=True)
class SearchRecord:
    """How a result was found. `stopped` is converged, exact, effort, time or interrupted."""

    method: str
    seed: int
    starts: int
    seconds: float
    stopped: str


@dataclass(frozen=True)
class Outcome:
    """What a formula under `minimize` or `maximize` comes to."""

    formula: str
    sense: Literal["minimize", "maximize"]
    value: float
    unit: str


class PoorTransmission(str):
    """The kind of warning that says no more than the worst transmission angle does."""


@dataclass(frozen=True, eq=False)
class Result(Pictured):
    """A design, with every figure measured by the analysis code on the spec as it will be written.

    `size` is the diagonal of the box that the linkage sweeps. `alternatives` are the other designs kept, and
    `unrounded_objective` is the objective before any rounding. `direction` is 1 if the input grows as it meets
    the targets in turn, and otherwise -1. With `minimize` or `maximize`, `objective` is the first of `objectives`.
    `steps` are those of the rounding. If a point goes too far out of its way between two targets, it `strays`
    by that many times too far.
    """

    design: Design = field(repr=False)
    objective: float
    goals: list[GoalResult] = field(repr=False)
    constraints: list[Condition] = field(repr=False)
    transmission: list[Transmission] = field(repr=False)
    size: float
    warnings: list[str]
    stretches: list[Stretch] = field(repr=False)
    search: SearchRecord | None = None
    alternatives: list["Result"] = field(default_factory=list, repr=False)
    unrounded_objective: float | None = None
    direction: int = 1
    objectives: list[Outcome] = field(default_factory=list)
    steps: Steps | None = None
    strays: float = 0.0

    @property
    def spec(self) -> Spec:
        """The user's spec, with a value in each free dimension and each closure decided."""
        return self.design.spec

    @property
    def dimensions(self) -> dict[str, float]:
        """The free dimensions by name, in file order."""
        table = self.spec.dimensions
        return {table.slots[index].name: float(self.design.values[index]) for index in table.free}

    @property
    def working_range(self) -> tuple[float, float]:
        """The least and greatest input between which the constraints hold."""
        return float(self.stretches[0].start), float(self.stretches[0].stop)

    @property
    def requirements(self) -> list[Margin]:
        """Those of the `constraints` that come from `require` and `within`."""
        return [one for one in self.constraints if isinstance(one, Margin)]

    @property
    def cost(self) -> float:
        """The objective, turned round if need be so that less is better."""
        return -self.objective if self.objectives and self.objectives[0].sense == "maximize" else self.objective

    @property
    def feasible(self) -> bool:
        return all(condition.met for condition in self.constraints)

    @property
    def worst_transmission(self) -> float:
        """The nearest that any loop's transmission angle comes to 0° or 180°."""
        return min((angles.worst for angles in self.transmission if not math.isnan(angles.worst)), default=90.0)

    @cached_property
    def stacking(self) -> "Stacking | None":
        """Whether its parts can be stacked, if the spec gives their sizes."""
        if not self.spec.parts:
            return None
        from psalm.synthesis.verifier.building import stacking

        return stacking(self.design, self.stretches)

    @property
    def stacking_warnings(self) -> list[str]:
        is_asked = self.spec.synthesis and self.spec.synthesis.constraints.buildable
        if is_asked or self.stacking is None or self.stacking.buildable:
            return []
        fault = "run into a zone" if self.stacking.layers else "cannot be stacked"
        return [f"its parts {fault}: {self.stacking.finding}. Synthesize with 'buildable: true' under 'constraints'"]

    def save(self, path: str | Path) -> None:
        """Write the spec, atomically."""
        save(self.spec, path)
