"""What the two direct searches share: one number for a candidate, feasible or not."""

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import inner, run_time
from psalm.synthesis.optimizer.kernels.evaluation import evaluate
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace
from psalm.synthesis.optimizer.kernels.timing import confine

PENALTY = 1e20
"""Times the spread of the targets, it puts every infeasible candidate above every feasible one."""


@inner
def penalized(tables: Tables, work: Workspace, effort: Effort, candidate: Floats) -> tuple[float, int]:
    """The objective plus a steep penalty, as in FBAR's equation 4.2.1, and the count of watches left in `work`.

    No direct search can follow an equality as a wall, so a formula's limit takes a gentler penalty.
    """
    confine(tables, candidate)
    objective, violation, count = evaluate(tables, work, effort, candidate, run_time(0))
    if violation > work.violations[-1] or violation == np.inf:
        return PENALTY * tables.spread * (1.0 + np.sqrt(violation)), count
    return objective + (effort.stiffness * max(objective, effort.reference) + tables.spread) * violation, count
