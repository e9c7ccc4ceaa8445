"""Dimensions that can be made: multiples of a step, chosen so that the rounding costs little."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.synthesis.asked.requirements import Allowance, Requirement
from psalm.synthesis.asked.steps import Steps, step_of
from psalm.synthesis.optimizer.engine import POLISH, Engine
from psalm.synthesis.optimizer.selection import Choice
from psalm.synthesis.optimizer.verification import verify
from psalm.synthesis.verifier.result import Result

_BEAM, _MOST_STEPS = 6, 20
_EFFORT = POLISH._replace(samples=120, zooms=4, stiffness=1e7, tolerance=1e-6)


def rounded(engine: Engine, choice: Choice, given: Steps) -> Result:
    """Round one dimension at a time, the most telling first, and let the others make up for it.

    Both neighbours of each value are tried, and the best few partial designs are carried on.
    """
    slots, variables = engine.problem.spec.dimensions.slots, engine.tables.variables
    steps = {
        rank: step_of(slots[index], given)
        for rank, index in enumerate(variables["slot"].tolist())
        if index < len(slots)
    }
    if engine.aim.requirements:
        engine = engine.aiming(requirements=tuple(map(_eased, engine.aim.requirements)))
    start = choice.candidate.copy()
    start[: len(slots)] = choice.result.design.values
    order = sorted(steps, key=lambda rank: -_effect(engine, start, rank, steps[rank]))
    # If the last dimensions to be rounded break a constraint, the design is first drawn further from its limits.
    for backoff in (1e-6, 1e-4, 1e-3, 3e-3, 1e-2, 5e-2):
        results = []
        beam = _beam(engine, start, order, steps, backoff)
        for candidate in _stepped(engine, beam, steps) + beam if engine.aim.has_formulas and steps else beam:
            results.append(verify(engine, candidate, given))
            if results[-1].feasible:
                return results[-1]
    broken = "; ".join(
        f"{condition.name}: {condition.finding}" for condition in results[0].constraints if not condition.met
    )
    raise NoAnswerError(f"no design rounded to {given.length:g} meets the constraints ({broken}). Use a finer step.")


def _eased(asked: Requirement | Allowance) -> Requirement | Allowance:
    """An equality is bound to be missed, and must give way to the limits that need not be."""
    return replace(asked, scale=10 * asked.scale) if isinstance(asked, Requirement) and not asked.sign else asked


def _effect(engine: Engine, candidate: Floats, rank: int, step: float) -> float:
    """How much one step of a variable moves the errors, or with formulas the levels."""
    readings = []
    for sign in (-1, 1):
        moved = candidate.copy()
        moved[engine.tables.variables["slot"][rank]] += sign * step / 2
        reading = engine.read(moved, _EFFORT)
        readings.append(reading.levels if engine.aim.has_formulas else reading.residuals)
    return float(np.linalg.norm(readings[1] - readings[0]))


def _beam(engine: Engine, start: Floats, order: list[int], steps: dict[int, float], backoff: float) -> list[Floats]:
    variables, beam = engine.tables.variables, [start]
    for count, rank in enumerate(order, start=1):
        scored = []
        effort = _EFFORT._replace(backoff=backoff if count < len(order) else POLISH.backoff)
        for parent in beam:
            for value in _neighbours(engine, parent, rank, steps[rank]):
                child, lower, upper = parent.copy(), variables["lower"].copy(), variables["upper"].copy()
                child[variables["slot"][rank]] = value
                lower[order[:count]] = upper[order[:count]] = child[variables["slot"][order[:count]]]
                outcomes = engine.within(lower, upper).refined([child], effort, 60)
                scored.append((engine.scores(outcomes, effort)[0], outcomes.candidates[0]))
        beam = [child for _, child in sorted(scored, key=lambda entry: entry[0])[:_BEAM]]
    return beam


def _stepped(engine: Engine, beam: list[Floats], steps: dict[int, float]) -> list[Floats]:
    """Step one or two dimensions at a time while that helps. A design on many limits is seldom best where it rounds."""
    variables, sizes = engine.tables.variables[list(steps)], np.array(list(steps.values()))
    singles = np.vstack([np.eye(len(sizes)), -np.eye(len(sizes))])
    moves = np.unique((singles[:, None] + np.vstack([singles, 0 * sizes])).reshape(-1, len(sizes)), axis=0)
    slots = [engine.problem.spec.dimensions.slots[index] for index in variables["slot"]]
    lower = [slot.written.min if slot.wraps else bound for slot, bound in zip(slots, variables["lower"], strict=True)]
    upper = [slot.written.max if slot.wraps else bound for slot, bound in zip(slots, variables["upper"], strict=True)]
    decimals = max(-int(Decimal(repr(size)).as_tuple().exponent) for size in steps.values())
    found = []
    for candidate in beam[:2]:
        least = np.inf
        for _ in range(_MOST_STEPS):
            values = np.round(candidate[variables["slot"]] + moves * sizes, decimals)
            values = values[((values >= lower) & (values <= upper)).all(axis=1)]
            trials = np.tile(candidate, (len(values), 1))
            trials[:, variables["slot"]] = values
            scores = engine.scores(engine.refined(trials, _EFFORT, 0), _EFFORT._replace(stiffness=POLISH.stiffness))
            if not scores.min(initial=np.inf) < least:
                break
            candidate, least = trials[scores.argmin()], scores.min()
        found.append((least, candidate))
    return [candidate for _, candidate in sorted(found, key=lambda entry: entry[0])]


def _neighbours(engine: Engine, candidate: Floats, rank: int, step: float) -> list[float]:
    """The multiples of the step on either side of a variable's value that lie within its bounds."""
    variable = engine.tables.variables[rank]
    slot = engine.problem.spec.dimensions.slots[variable["slot"]]
    value, lower, upper = candidate[variable["slot"]], variable["lower"], variable["upper"]
    if slot.wraps:
        lower, upper = slot.written.min, slot.written.max
        value = lower + (value - lower) % 360
    # In decimal, three steps of 0.1 are 0.3 and not 0.30000000000000004.
    below = int(np.floor(value / step))
    multiples = [float(Decimal(repr(step)) * count) for count in (below, below + 1)]
    within = [multiple for multiple in multiples if lower <= multiple <= upper]
    if not within:
        raise NoAnswerError(f"no multiple of {step:g} lies within the bounds of {slot.name}. Use a finer step.")
    return within
