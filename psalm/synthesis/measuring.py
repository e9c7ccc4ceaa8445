"""How a finished design stands against its spec's goals, with no dimension changed."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from psalm.kinematics.design import Design
from psalm.spec.goals import Synthesis
from psalm.synthesis.verifier.assessment import assess_timed
from psalm.synthesis.verifier.result import Result


def measure(design: Design, synthesis: Synthesis) -> Result:
    """Free timing is not kept in a spec, so it is found again, on the kernel."""
    goal, *others = synthesis.goals
    if goal.timed and not others and not np.isnan(design.values).any() and not any(one.closure for one in goal.targets):
        return assess_timed(design.spec)

    from psalm.synthesis.optimizer.engine import Engine, core_count
    from psalm.synthesis.optimizer.guesses import guessed_starts
    from psalm.synthesis.optimizer.problem import Problem
    from psalm.synthesis.optimizer.starts import Sower
    from psalm.synthesis.optimizer.verification import verify

    problem = Problem(design.spec, synthesis)
    with ThreadPoolExecutor(core_count()) as threads:
        engine = Engine(problem, threads)
        return verify(engine, guessed_starts(engine, Sower(problem, np.random.default_rng(0)), always=True)[0])
