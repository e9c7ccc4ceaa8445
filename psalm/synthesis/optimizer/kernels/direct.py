"""What the two direct searches share: one number for a candidate, feasible or not."""

import numpy as np

from psalm.kinematics.compiling import inner, run_time
from psalm.kinematics.design import Floats
from psalm.synthesis.optimizer.kernels.evaluation import evaluate
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace
from psalm.synthesis.optimizer.kernels.timing import confine

PENALTY = 1e20
"""Times the spread of the targets, it puts every infeasible candidate above every feasible one."""


@inner
def penalized(tables: Tables, work: Workspace, effort: Effort, candidate: Floats, minimax: bool) -> tuple[float, int]:
    """The objective plus a steep penalty, as in FBAR's equation 4.2.1, and the count of watches left in `work`."""
    confine(tables, candidate)
    objective, violation, count = evaluate(tables, work, effort, candidate, run_time(0))
    if violation > 0.0:
        return PENALTY * tables.spread * (1.0 + np.sqrt(violation)), count
    if minimax:
        objective, term = 0.0, 0.0
        for row in range(len(tables.rows)):
            if row and tables.rows[row].lane != tables.rows[row - 1].lane:
                term = 0.0
            term += work.results[0, row] ** 2
            objective = max(objective, term)
    return objective, count
