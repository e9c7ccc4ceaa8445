"""Recover 10 random Stephenson II function generators with no guess: to 0.01°, within 60 s each, on one branch."""

import sys
import time

import numpy as np

import psalm
from benchmarks.common import report
from tests.support import stephenson
from tests.support.problems import solve


def main(seed=2026):
    random, rows = np.random.default_rng(seed), []
    for number in range(10):
        from_arm = bool(number % 2)
        _, targets = stephenson.random_generator(random, from_arm)
        began = time.perf_counter()
        result = solve(stephenson.problem(targets, from_arm))
        seconds, points = time.perf_counter() - began, psalm.analyze(result.spec, result.goals[0].inputs[:1]).points
        # The independent solver follows the result from its first target, and fails at any dead point.
        joints = {name: complex(point.x[0], point.y[0]) for name, point in points.items()}
        error = max(stephenson.worst_error(joints, from_arm, targets), np.abs(result.goals[0].errors["angle"]).max())
        rows.append((error, seconds, result.worst_transmission))
        print(number, f"{error:.1e}° {seconds:.1f} s {result.worst_transmission:.1f}°", result.search, file=sys.stderr)
    errors, times, _ = np.array(rows).T
    recovered = f"{np.count_nonzero((errors <= 0.01) & (times <= 60))} of {len(rows)}"
    report(
        ["Recovered", "Worst error (°)", "Median (s)", "Slowest (s)"],
        [[recovered, f"{errors.max():.1e}", f"{np.median(times):.1f}", f"{times.max():.1f}"]],
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
