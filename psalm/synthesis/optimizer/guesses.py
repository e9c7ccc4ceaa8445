"""Starts made from the values that the user gave, and the bounds that keep a local search near them."""

import math
from itertools import product

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.design import Design
from psalm.spec.rewrite import with_design
from psalm.synthesis.asked.steps import Steps
from psalm.synthesis.optimizer.engine import POLISH, SEARCH, Engine
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.selection import Choice
from psalm.synthesis.optimizer.starts import Sower
from psalm.synthesis.optimizer.verification import candidate_of
from psalm.synthesis.verifier.measuring import measure
from psalm.topology.from_sketch import with_loops_found

REACH = 1 / 3
"""How far a local search may move a length, as a share of the linkage's longest arc."""

DEGREES_PER_REACH = 135
_MOST_CLOSURES = 16


def given_design(problem: Problem, steps: Steps | None) -> list[Choice]:
    """The spec's own design, if it has one and that is feasible. No search may return a worse one."""
    spec, closures = problem.spec, problem.choices[:-1]
    is_open = any(group.closure is None for group in problem.assemblies.groups)
    if is_open or np.isnan(spec.dimensions.guesses()).any() or math.prod(map(len, closures)) > _MOST_CLOSURES:
        return []
    designs = [Design.of(with_loops_found(with_design(spec, {}, signs))) for signs in product(*closures)]
    results = [result for design in designs if (result := measure(design, steps or False)).feasible]
    best = min(results, key=lambda result: result.cost, default=None)
    return [Choice(candidate_of(problem, best), best)] if best else []


def guessed_starts(engine: Engine, sower: Sower, always: bool) -> Floats:
    """The user's values, with the closures, timing and other dimensions that suit them best."""
    problem, variables = engine.problem, engine.tables.variables
    guesses = problem.blank[variables["slot"]]
    given = ~np.isnan(guesses)
    if not (always or given.any()):
        return np.empty((0, len(problem.blank)))
    # An angle that wraps may be given outside its bounds.
    held = engine.within(np.where(given, guesses, variables["lower"]), np.where(given, guesses, variables["upper"]))
    stiffness = SEARCH.stiffness if engine.aim.has_formulas else 0.0
    outcomes = held.refined(held.assembled(sower.fresh(256)), SEARCH._replace(stiffness=stiffness), 30)
    # Ranked by the objective alone: a guess that breaks a constraint is mended later, not swapped for another.
    best = outcomes.candidates[[np.argmin(held.scores(outcomes) if stiffness else outcomes.objectives)]]
    return held.refined(best, POLISH._replace(stiffness=stiffness), 200).candidates


def near_guesses(engine: Engine, reach: float) -> Engine:
    """An engine whose bounds hold each dimension near its given value."""
    problem, variables = engine.problem, engine.tables.variables
    spec, slots = problem.spec, problem.spec.dimensions.slots
    scale = Design(spec, problem.linkage, problem.plan, spec.dimensions.values(), (1,) * problem.plan.loops).scale
    lower, upper = variables["lower"].copy(), variables["upper"].copy()
    for rank, index in enumerate(variables["slot"]):
        if index < len(slots) and (value := slots[index].written.value) is not None:
            room = reach * {"length": scale, "angle": DEGREES_PER_REACH}.get(
                slots[index].kind, upper[rank] - lower[rank]
            )
            low, high = (-np.inf, np.inf) if slots[index].wraps else (lower[rank], upper[rank])
            lower[rank], upper[rank] = max(low, value - room), min(high, value + room)
    return engine.within(lower, upper)
