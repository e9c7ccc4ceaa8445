"""Requirements and objectives: measures with a bound, and measures to make least or greatest."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, varies
from psalm.measures import reductions
from psalm.measures.formulas import Reader
from psalm.measures.model import Model
from psalm.measures.quantities import QUANTITIES
from psalm.measures.units import DEGREE, LENGTH, RADIAN, SECOND, Unit
from psalm.spec.formula import CONSTANTS, Expression, Formula
from psalm.spec.goals import Synthesis

ERRORS = {
    "position": (("x", "y"), LENGTH),
    "distance": (("distance",), LENGTH),
    "angle": (("angle",), DEGREE),
    "velocity": (("vx", "vy"), LENGTH / SECOND),
    "omega": (("omega",), RADIAN / SECOND),
}
"""The kinds of error that `within` limits, with the quantities that make up each."""


@dataclass(frozen=True, eq=False)
class Requirement:
    """`sign` × (`measure` − `bound`) must not be above 0 or, with a sign of 0, must be 0.

    One that is `implied` keeps a formula's window within the motion. The optimizer divides it by `scale`.
    """

    name: str
    measure: Real
    bound: Real
    sign: int
    unit: Unit
    implied: bool = False
    scale: float = 1.0

    @property
    def excess(self) -> Real:
        """The worst, if it varies."""
        difference = (self.measure - self.bound) * (self.sign or 1)
        return reductions.peak([difference]) if varies(difference) else difference


@dataclass(frozen=True, eq=False)
class Allowance:
    """A goal's `within`, for one kind of error. The optimizer stretches it by `factor`."""

    goal: int
    kind: str
    factor: float = 1.0

    @property
    def name(self) -> str:
        return f"{self.kind} error of goal {self.goal + 1}"


class Objective(NamedTuple):
    """`sign` is 1 to make it least, and -1 to make it greatest."""

    name: str
    measure: Real
    sign: int
    unit: Unit


class Demands(NamedTuple):
    requirements: tuple[Requirement | Allowance, ...]
    objectives: tuple[Objective, ...]


def demands_of(model: Model, synthesis: Synthesis) -> Demands:
    reader = Reader(model)
    requirements: list[Requirement | Allowance] = []
    objectives = []
    for place, formula in synthesis.formulas:
        with reader.at_place(place):
            if place[1] == "require":
                requirements += [_requirement(reader, formula, comparison) for comparison in formula.expressions]
            else:
                objectives.append(_objective(reader, formula, 1 if place[1] == "minimize" else -1))
    requirements += [
        Allowance(index, kind)
        for index, goal in enumerate(synthesis.goals)
        for kind, (names, _) in ERRORS.items()
        if any(goal.allowance(target, name) for target in goal.targets for name in names if name in target.wanted)
    ]
    for index, goal in enumerate(synthesis.goals):
        if goal.motion:
            offset = model.dimension(("synthesis", "goals", index, "input_offset"), 0.0)
            inputs = [target.input or 0.0 for target in goal.targets]
            reader.windows[(min(inputs) + offset, max(inputs) + offset), goal.motion] = f"goal {index + 1}"
    return Demands((*requirements, *_within_the_motion(reader)), tuple(objectives))


def _requirement(reader: Reader, formula: Formula, comparison: Expression) -> Requirement:
    left, right = reader.sides(formula, comparison)
    sign = {"<=": 1, ">=": -1, "=": 0}[comparison.kind]
    if _is_only_numbers(comparison):
        raise formula.fault(comparison, "this compares only numbers", "Name a quantity, as in 'range(P.y) >= 30'.")
    if not sign and (varies(left.term) or varies(right.term)):
        mend = "Give it room, as in 'abs(P.y - 30) <= 0.1', or ask at one input, as in 'at(P.y, 90) = 30'."
        raise formula.fault(comparison, "a quantity that varies cannot equal another over the whole motion", mend)
    if varies(right.term) > varies(left.term) or isinstance(right.term, Term) > isinstance(left.term, Term):
        left, right, sign = right, left, -sign
    return Requirement(formula.of(comparison), left.term, right.term, sign, left.unit + right.unit)


def _objective(reader: Reader, formula: Formula, sign: int) -> Objective:
    term, unit = reader.read(formula)
    if _is_only_numbers(formula.expressions[0]):
        raise formula.fault(formula.expressions[0], "this is only a number", "Name a quantity, as in max(P.speed).")
    if varies(term):
        choices = f"{'max' if sign > 0 else 'min'}({formula}), mean({formula}) or at({formula}, 90)"
        raise formula.fault(formula.expressions[0], "this varies along the motion", f"Make it one number: {choices}.")
    return Objective(formula.text, term, sign, unit)


def _is_only_numbers(expression: Expression) -> bool:
    quantities = {one.name for one in QUANTITIES}
    words = {part.word for part in expression.walk() if part.kind == "name" or part.word in quantities}
    return words <= set(CONSTANTS)


def _within_the_motion(reader: Reader) -> Iterator[Requirement]:
    for (window, motion), text in reader.windows.items():
        own = reader.during(motion)
        low, high = np.minimum(*own.model.ends), np.maximum(*own.model.ends)
        outside = np.maximum(low - np.minimum(*window), np.maximum(*window) - high)
        yield Requirement(f"{text} lies within {motion or 'the motion'}", outside, 0.0, 1, own.input.unit, implied=True)
