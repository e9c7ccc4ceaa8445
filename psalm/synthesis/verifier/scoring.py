"""How far a design is from its targets, measured by the analysis code."""

from dataclasses import dataclass

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.design import Design
from psalm.kinematics.travel import wrap
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.spec.goals import Synthesis
from psalm.synthesis.asked.schedule import runs_of
from psalm.synthesis.asked.targets import achieved, error_weight, wanted_columns, weight_factors
from psalm.synthesis.verifier.motion import on_closure
from psalm.synthesis.verifier.paths import CurveFit, followed


@dataclass(frozen=True, eq=False)
class GoalResult:
    """Arrays along a goal's targets, NaN where a target does not give that quantity.

    `inputs` are the input link's angles in degrees, and `closures` the first loop's. An error is achieved minus
    wanted. `terms` are each target's weighted, scaled, squared error. In a named `motion`, the inputs are those of
    the actuator that runs there.

    For a `curve`, a term takes in the path up to the next target, and `distances` has how far out that is at worst.
    """

    inputs: Floats
    closures: tuple[int, ...]
    wanted: dict[str, Floats]
    errors: dict[str, Floats]
    terms: Floats
    motion: str | None = None
    curve: CurveFit | None = None
    distances: Floats | None = None


def score_goal(design: Design, model: Model, synthesis: Synthesis, index: int, inputs: Floats) -> GoalResult:
    goal, runs = synthesis.goals[index], runs_of(synthesis.goals[index], design.linkage)
    wanted, design = wanted_columns(goal), design.during(goal.motion)
    measures = [achieved(model, index, goal, name) for name in wanted]
    found = np.hstack([Gauge(on_closure(design, run.closure)).along(measures, inputs[run.targets]) for run in runs])
    errors, terms = {}, np.zeros(len(inputs))
    for (name, column), row in zip(wanted.items(), found, strict=True):
        errors[name] = wrap(row - column) if name == "angle" else row - column
        weighted = errors[name] * error_weight(name, synthesis, design.spec.drive.pace)
        terms += np.where(np.isnan(column), 0, weighted**2)
    closures = tuple(run.closure or next(iter(design.closures), 1) for run in runs for _ in run.targets)
    weights = weight_factors(goal, synthesis) * [target.weight for target in goal.targets]
    terms *= weights
    if not goal.shape:
        return GoalResult(inputs, closures, wanted, errors, terms, goal.motion)
    fit, squares, distances, uneven = followed(design, model, goal, goal.shape, inputs)
    scale, stress = synthesis.position_scale**2, np.append(goal.shape.values("weight", goal.shape.middles, 1), 0)
    terms += weights * uneven**2 / scale
    if synthesis.objective == "minimax":
        terms = np.maximum(terms, stress * distances**2 / scale)
    else:
        terms += stress * squares / scale
    return GoalResult(inputs, closures, wanted, errors, terms, None, fit, distances)


def total(synthesis: Synthesis, goals: list[GoalResult]) -> float:
    terms = np.concatenate([[0.0], *(goal.terms for goal in goals)])
    return float(terms.max() if synthesis.objective == "minimax" else terms.sum())
