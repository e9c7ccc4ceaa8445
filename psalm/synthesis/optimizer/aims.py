"""What one run of an optimizer is asked."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.synthesis.asked.constraints import Constraint
from psalm.synthesis.asked.requirements import Allowance, Objective, Requirement
from psalm.synthesis.verifier.result import Result


class Steered(NamedTuple):
    """An objective as the root of a sum of squares, which must be above 0 and of about the size 1.

    It is counted from a floor, and bent so as never to reach that. `number` says which of the spec's it is.
    """

    objective: Objective
    number: int
    floor: float
    scale: float
    bend: float

    @classmethod
    def among(cls, objective: Objective, number: int, samples: Floats) -> "Steered":
        """`samples` are its values, times its sign, in some random designs."""
        least, middle = np.quantile(samples, [0, 0.5]).tolist() if len(samples) else (0.0, 0.0)
        floor = least - 3 * (middle - least or abs(middle) or 1)
        if floor < 0 <= least:
            return cls(objective, number, 0.0, middle or 1.0, 1e-3)
        return cls(objective, number, floor, middle - floor, 0.3)

    @property
    def root(self) -> Real:
        height = (self.objective.measure * self.objective.sign - self.floor) * (1 / self.scale)
        apart = (np.hypot(height, self.bend) + abs(height)) / 2
        return np.where(height >= 0, apart, self.bend**2 / 4 / apart)

    def cost(self, score: float) -> float:
        """The objective, times its sign, that a score stands for."""
        root = math.sqrt(score)
        return self.floor + self.scale * (root - self.bend**2 / 4 / root)


@dataclass(frozen=True)
class Aim:
    """The objective is a formula, the sum of the targets' terms, the worst of those, or nothing."""

    objective: Steered | Literal["squares", "worst"] | None
    constraints: tuple[Constraint, ...]
    requirements: tuple[Requirement | Allowance, ...] = ()
    waived: frozenset[str] = frozenset()  # the spec's conditions that need not be met
    is_spaced: bool = True  # whether it steers towards straight links that stack, if the spec is to be buildable

    def accepts(self, result: Result) -> bool:
        return all(condition.met or condition.name in self.waived for condition in result.constraints)

    @property
    def has_formulas(self) -> bool:
        return bool(self.requirements) or isinstance(self.objective, Steered)

    def cost_of(self, result: Result) -> float:
        """What is to be made least, as the verifier measured it."""
        if isinstance(self.objective, Steered):
            return self.objective.objective.sign * result.objectives[self.objective.number].value
        return result.objective if self.objective else 0.0

    def cost(self, score: float) -> float:
        return self.objective.cost(score) if isinstance(self.objective, Steered) and score > 0 else score

    def shown(self, score: float) -> float:
        return self.cost(score) * (self.objective.objective.sign if isinstance(self.objective, Steered) else 1)
