"""A formula may be of any size, so each is scaled by what it comes to in some random designs."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from psalm.algebra.reals import Floats
from psalm.algebra.terms import Term
from psalm.synthesis.asked.requirements import Requirement
from psalm.synthesis.optimizer.aims import Aim, Steered
from psalm.synthesis.optimizer.engine import SEARCH, Engine
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.starts import Sower

_SAMPLES = 64


def aims_of(problem: Problem, threads: Executor) -> list[Aim]:
    """One for each objective."""
    synthesis, (requirements, objectives) = problem.synthesis, problem.demands
    formulas = [one for one in requirements if isinstance(one, Requirement)]
    probes = [replace(one, sign=one.sign or 1) for one in formulas]
    probes += [Requirement(one.name, one.measure, 0.0, one.sign, one.unit) for one in objectives]
    samples = _sampled(problem, threads, probes) if probes else []
    scaled = {one: replace(one, scale=_scale(problem, one, own)) for one, own in zip(formulas, samples, strict=False)}
    plain = "worst" if synthesis.objective == "minimax" else "squares" if synthesis.goals else None
    aim = Aim(plain, problem.constraints, tuple(scaled.get(one, one) for one in requirements))  # type: ignore[arg-type]
    steered = [Steered.among(one, number, samples[len(formulas) + number]) for number, one in enumerate(objectives)]
    return [replace(aim, objective=one) for one in steered] or [aim]


def _sampled(problem: Problem, threads: Executor, probes: list[Requirement]) -> list[Floats]:
    engine = Engine(problem, threads, aim=Aim(None, problem.constraints, tuple(probes)))
    starts = engine.assembled(Sower(problem, np.random.default_rng(0)).fresh(_SAMPLES))
    outcomes = engine.scout.refined(starts, SEARCH, 16)
    feasible = np.argsort(outcomes.violations, kind="stable")[: max(np.count_nonzero(outcomes.violations < 1e-6), 8)]
    levels = np.array([engine.read(one, SEARCH).levels[-len(probes) :] for one in outcomes.candidates[feasible]])
    levels = np.where(levels < 1, levels, (levels + 1) ** 2 / 4)  # as they were before the kernel softened them
    return [own[np.isfinite(own)] for own in levels.T]


def _scale(problem: Problem, requirement: Requirement, excesses: Floats) -> float:
    if requirement.implied:
        return float(np.degrees(problem.spec.drive.degree))
    usual = float(np.median(np.abs(excesses))) if len(excesses) else 0.0
    bound = 0.0 if isinstance(requirement.bound, Term) else abs(float(requirement.bound))
    return max(min(usual, 30 * bound or usual), 1e-3 * bound) or 1.0
