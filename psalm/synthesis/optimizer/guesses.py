"""Starts made from the values that the user gave, and the bounds that keep a local search near them."""

import numpy as np

from psalm.kinematics.design import Design, Floats
from psalm.synthesis.optimizer.engine import POLISH, SEARCH, Engine
from psalm.synthesis.optimizer.starts import Sower

REACH = 1 / 3
"""How far a local search may move a length, as a share of the linkage's longest arc."""

DEGREES_PER_REACH = 135


def guessed_starts(engine: Engine, sower: Sower, always: bool) -> Floats:
    """The user's values, with the closures, timing and other dimensions that suit them best."""
    problem, variables = engine.problem, engine.tables.variables
    guesses = problem.blank[variables["slot"]]
    given = ~np.isnan(guesses)
    if not (always or given.any()):
        return np.empty((0, len(problem.blank)))
    # An angle that wraps may be given outside its bounds.
    held = engine.within(np.where(given, guesses, variables["lower"]), np.where(given, guesses, variables["upper"]))
    outcomes = held.refined(held.assembled(sower.fresh(256)), SEARCH._replace(stiffness=0.0), 30)
    # Ranked by the objective alone: a guess that breaks a constraint is mended later, not swapped for another.
    best = outcomes.candidates[[np.argmin(outcomes.objectives)]]
    return held.refined(best, POLISH._replace(stiffness=0.0), 200).candidates


def near_guesses(engine: Engine, reach: float) -> Engine:
    """An engine whose bounds hold each dimension near its given value."""
    problem, variables = engine.problem, engine.tables.variables
    spec, slots = problem.spec, problem.spec.dimensions.slots
    scale = Design(spec, problem.linkage, problem.plan, spec.dimensions.values(), (1,) * problem.plan.loops).scale
    lower, upper = variables["lower"].copy(), variables["upper"].copy()
    for rank, index in enumerate(variables["slot"]):
        if index < len(slots) and (value := slots[index].written.value) is not None:
            room = reach * (scale if slots[index].kind == "length" else DEGREES_PER_REACH)
            low, high = (-np.inf, np.inf) if slots[index].wraps else (lower[rank], upper[rank])
            lower[rank], upper[rank] = max(low, value - room), min(high, value + room)
    return engine.within(lower, upper)
