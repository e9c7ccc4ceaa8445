"""Minimize the worst target's error, from a least-squares design, by sequential quadratic programming."""

import numpy as np
from scipy.optimize import minimize

from psalm.kinematics.design import Floats
from psalm.synthesis.optimizer.engine import POLISH, Engine
from psalm.synthesis.optimizer.kernels.measures import NEAR
from psalm.synthesis.optimizer.pool import EXACT

_PEAKS = 3
_NUDGE = 1e-7
_EFFORT = POLISH._replace(samples=180, zooms=8)


def target_terms(engine: Engine, residuals: Floats) -> Floats:
    """Each target's share of the objective, at its lane."""
    lanes = engine.tables.rows["lane"]
    return np.asarray(np.bincount(lanes, np.minimum(np.abs(residuals), 1e30) ** 2)[np.unique(lanes)])


def level_errors(engine: Engine, start: Floats) -> Floats:
    """A candidate near `start` whose worst error is as small as the constraints allow."""
    variables = engine.tables.variables
    slots = np.append(variables["slot"], engine.tables.timings["slot"])
    units = np.ones(len(slots))
    units[: len(variables)] = variables["unit"] + variables["is_length"] * np.abs(start[variables["slot"]])
    unbounded = engine.within(np.full(len(variables), -np.inf), np.full(len(variables), np.inf))
    residuals = engine.read(start.copy(), _EFFORT).residuals
    worst = target_terms(engine, residuals).max()
    if not len(slots) or not worst > EXACT * engine.tables.spread:
        return start

    def moved(step: Floats) -> Floats:
        candidate = start.copy()
        candidate[slots] += step * units
        return candidate

    # In axes along which the errors change equally, the solver's first guess at the curvature is nearly right.
    slopes = np.array(
        [unbounded.read(moved(step), _EFFORT).residuals - residuals for step in _NUDGE * np.eye(len(slots))]
    )
    curvatures, directions = np.linalg.eigh(slopes @ slopes.T / (_NUDGE**2 * worst * len(residuals)))
    axes = directions / np.sqrt(np.maximum(curvatures, 0) + 1)
    bounded = np.flatnonzero(variables["wraps"] == 0)

    def slacks(point: Floats) -> Floats:
        *position, ceiling = point
        candidate = moved(axes @ position)
        values = candidate[slots[bounded]]
        reading = unbounded.read(candidate, _EFFORT)
        peaks = [sorted([*levels, *[-NEAR] * _PEAKS])[-_PEAKS:] for levels in reading.levels]
        room = [values - variables["lower"][bounded], variables["upper"][bounded] - values] / units[bounded]
        errors = ceiling - target_terms(engine, reading.residuals) / worst
        slack: Floats = np.nan_to_num(
            np.concatenate([errors, -np.ravel(peaks) - 2 * POLISH.backoff, room.ravel()]), nan=-1.0
        )
        return slack

    best, rise = np.append(np.zeros(len(slots)), 1.0), np.eye(len(slots) + 1)[-1]

    def note(point: Floats) -> None:
        # The solver may leave the feasible region for good, so its best feasible point is kept.
        nonlocal best
        count, found = len(np.unique(engine.tables.rows["lane"])), slacks(point)
        ceiling = point[-1] - found[:count].min()
        if found[count:].min() > -POLISH.backoff and ceiling < best[-1]:
            best = np.append(point[:-1], ceiling)

    for _ in range(3):
        before = best[-1]
        constraint = {"type": "ineq", "fun": slacks}
        options = {"maxiter": 150, "ftol": 1e-9, "eps": 1e-6}
        found = minimize(  # type: ignore[call-overload]
            lambda point: point[-1],
            best,
            jac=lambda _: rise,
            method="SLSQP",
            constraints=constraint,
            callback=note,
            options=options,
        )
        note(found.x)
        if found.success or best[-1] > 0.999 * before:
            break
    return moved(axes @ best[:-1])
