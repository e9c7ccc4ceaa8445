"""How any design stands against its goals, even one whose goals' offsets have no values yet."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from psalm.kinematics.design import Design
from psalm.synthesis.verifier.measuring import measure
from psalm.synthesis.verifier.result import Result


def standing(design: Design) -> Result:
    if not np.isnan(design.values).any():
        return measure(design)

    # Only this needs the optimizer, which is slow to load.
    from psalm.synthesis.optimizer.engine import Engine, core_count
    from psalm.synthesis.optimizer.guesses import guessed_starts
    from psalm.synthesis.optimizer.problem import Problem
    from psalm.synthesis.optimizer.scaling import aims_of
    from psalm.synthesis.optimizer.starts import Sower
    from psalm.synthesis.optimizer.verification import verify

    assert design.spec.synthesis
    problem = Problem(design.spec, design.spec.synthesis)
    with ThreadPoolExecutor(core_count()) as threads:
        engine = Engine(problem, threads, aim=aims_of(problem, threads)[0])
        starts = guessed_starts(engine, Sower(problem, np.random.default_rng(0)), always=True)
        return measure(verify(engine, starts[0]).design)
