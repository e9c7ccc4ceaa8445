"""Recover 30 random linkages from their paths: to 0.01% of the path's size (rms), within 45 s each."""

import sys
import time

import numpy as np

from benchmarks.common import report
from tests.support.chains import path_problem, random_chain
from tests.support.problems import recomputed, solve


def make_problem(number, random):
    """Six-, eight- and ten-bars in turn. Every second one has slides, and two in four have free timing."""
    loops, timed = 2 + number % 3, number % 4 < 2
    while True:
        types = [
            int(random.integers(2, 9 if loop else 8)) if number % 2 and random.random() < 0.5 else 1
            for loop in range(loops)
        ]
        if number % 2 and set(types) == {1}:
            continue
        try:
            data, size = path_problem(random_chain(types, random, transmission=33), random, timed=timed)
        except ValueError:  # some mixes of slides never let the crank turn fully
            continue
        if size > 20:
            return data, size, types, timed


def main(seed=2026):
    random, groups = np.random.default_rng(seed), {}
    for number in range(30):
        data, size, types, timed = make_problem(number, random)
        began = time.perf_counter()
        result = solve(data)
        seconds, error = time.perf_counter() - began, np.sqrt(np.mean(recomputed(result))) / size
        groups.setdefault(2 * len(types) + 2, []).append((error, seconds))
        print(number, types, "timed" if timed else "free", f"{error:.1e} {seconds:.1f} s", file=sys.stderr)
    rows = []
    for links, runs in groups.items():
        errors, times = np.array(runs).T
        recovered = f"{np.count_nonzero((errors <= 1e-4) & (times <= 45))} of {len(runs)}"
        rows.append([links, recovered, f"{errors.max():.1e}", f"{np.median(times):.1f}", f"{times.max():.1f}"])
    report(["Links", "Recovered", "Worst rms error / size", "Median (s)", "Slowest (s)"], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
