"""How a design stands with each requirement, over the whole motion."""

import math
from dataclasses import dataclass

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.algebra.terms import varies
from psalm.measures import reductions
from psalm.measures.gauge import Gauge
from psalm.measures.sizes import Sizes
from psalm.spec.goals import Goal
from psalm.synthesis.asked.constraints import in_motion
from psalm.synthesis.asked.requirements import ERRORS, Allowance, Requirement
from psalm.synthesis.asked.steps import Steps, step_of
from psalm.synthesis.verifier.conditions import Condition
from psalm.synthesis.verifier.scoring import GoalResult

_EQUAL, _ROUNDING, _ACTIVE = 2e-6, 1e-11, 1e-3
"""Shares of a requirement's own size."""


@dataclass(frozen=True)
class Margin(Condition):
    """A requirement's worst `value`, and the `input` at which it has that if it varies.

    `margin` is how far that is inside the `bound`. Where it is active, a design with the bound moved by `relaxed_by`
    was found and verified, and its objective was better by `gain`.
    """

    value: float
    bound: float
    margin: float
    unit: str
    input: float | None = None
    relaxed_by: float | None = None
    gain: float | None = None

    @property
    def breach(self) -> str:
        return f"the requirement {super().breach}"


def margin_of(gauge: Gauge, requirement: Requirement, steps: Steps | None) -> Margin:
    """No rounded design can meet an equality exactly, so it may miss by the effect of half a step."""
    sides, excess, where = [requirement.measure, requirement.bound], requirement.excess, None
    own = gauge.of(sides)
    drive, motion = own.design.spec.drive, own.design.spec.motion
    margin = -gauge.value(excess) if requirement.sign else -abs(gauge.value(excess))
    if any(map(varies, sides)):
        where = gauge.peak_inputs.get(excess, math.nan)
    value, bound = own.along(sides, np.array([where or 0.0]))[:, 0].tolist()
    size = drive.degree * 1e4 if requirement.implied else _size(gauge, excess, value, bound)
    value = bound if abs(value - bound) < _ROUNDING * size else value
    slack = _ROUNDING * size if requirement.sign else _EQUAL * size
    if steps and not requirement.sign:
        slack += _half_step(gauge, excess, steps)
    if margin >= -slack and abs(value) < _EQUAL * size:
        value = float(Sizes(own.design).settled(value, requirement.unit))
    unit = requirement.unit.text(gauge.design.spec.units)
    factor, shown = gauge.design.spec.shown(unit)
    finding = f"{_told_apart(value * factor, bound * factor, margin < -slack)} {shown}".rstrip().replace(" °", "°")
    finding += "" if where is None else in_motion(f" at input {drive.text(where)}", motion)
    if not math.isfinite(margin):
        finding = "it has no value over part of the motion" if math.isnan(margin) else "it is unbounded"
    met = bool(margin >= -slack and math.isfinite(slack))
    is_active = met and margin < (1e-8 if requirement.implied else _ACTIVE) * size
    return Margin(requirement.name, finding, met, is_active, value, bound, margin, unit, where)


def _size(gauge: Gauge, excess: Real, *sides: float) -> float:
    """A number near 0 is judged beside how much the quantities in it vary."""
    series = [one for reduction in reductions.within([excess]) for one in reduction.operands[2:]]
    gauges = {own: [one for one in series if gauge.of([one]) is own] for own in {gauge.of([one]) for one in series}}
    paths = [path for own, numbers in gauges.items() for path in own.along(numbers, np.linspace(*own.motion, 33))]
    spans = np.quantile(paths, 0.9, axis=1) - np.quantile(paths, 0.1, axis=1) if series else np.zeros(0)
    return float(np.nan_to_num([*np.abs(sides), *spans], posinf=0).max())


def _half_step(gauge: Gauge, excess: Real, steps: Steps) -> float:
    design, dimensions, effects = gauge.design, gauge.design.spec.dimensions, [0.0]
    for index in dimensions.free:
        values = design.values.copy()
        values[index] += step_of(dimensions.slots[index], steps) / 2
        moved = Gauge(design.with_values(values), gauge.motion)
        effects.append(abs(moved.value(excess) - gauge.value(excess)))
    return float(np.nanmax(effects))


def _told_apart(value: float, bound: float, differs: bool) -> str:
    digits = next(
        (digits for digits in range(6, 16) if not differs or f"{value:.{digits}g}" != f"{bound:.{digits}g}"), 16
    )
    return f"{value + 0.0:.{digits}g}"


def error_lengths(found: GoalResult, kind: str) -> Floats:
    """The size of one kind of error at each target, and NaN at one that has none."""
    squares = [found.errors[name] ** 2 for name in ERRORS[kind][0] if name in found.errors]
    return np.where(np.isnan(squares).all(axis=0), np.nan, np.sqrt(np.nansum(squares, axis=0)))


def allowance_margin(allowance: Allowance, goal: Goal, found: GoalResult, units: str | None) -> Margin:
    names, unit = ERRORS[allowance.kind]
    errors = error_lengths(found, allowance.kind)
    allowed = np.array([goal.allowance(target, names[0]) for target in goal.targets], dtype=float)
    if goal.shape and found.distances is not None and allowance.kind == "position":
        errors, allowed = found.distances[:-1], goal.shape.values("within", goal.shape.middles, goal.within or np.nan)
    worst = int(np.argmax(np.nan_to_num(errors / allowed, nan=-1)))
    value, bound = float(errors[worst]), float(allowed[worst])
    met = bool(value <= bound * (1 + _ROUNDING))
    amount = f"{_told_apart(value, bound, not met)} {unit.text(units)}".rstrip().replace(" °", "°")
    target = goal.targets[worst]
    place = f"near ({target.x:.4g}, {target.y:.4g})" if goal.curve else f"at target {worst + 1}"
    finding = f"{amount} {place}, allowed {bound:g}"
    is_active, where = met and value > bound * (1 - _ACTIVE), float(found.inputs[worst])
    return Margin(allowance.name, finding, met, is_active, value, bound, bound - value, unit.text(units), where)
