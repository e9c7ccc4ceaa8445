"""30 random problems built round a known design, on 3 seeds each. Each must reach that design's objective."""

import sys
import time

import numpy as np

import psalm
from benchmarks.common import report
from tests.support.constrained import FEATURES, constrained_problem
from tests.support.problems import recomputed, solve


def run(data, seed):
    """The objective, worked out again from the written file, and the seconds."""
    began = time.perf_counter()
    try:
        terms = recomputed(solve(data, seed=seed))
    except psalm.NoAnswerError:
        terms = [np.inf]
    return (max if data["synthesis"]["objective"] == "minimax" else sum)(terms), time.perf_counter() - began


def main(seeds=3, draw=2026):
    random, runs = np.random.default_rng(draw), []
    for number in range(30):
        features = {FEATURES[number % 6], *random.choice(FEATURES, 2).tolist()}
        features -= {"cylinder"} if number % 6 == 3 else {"type"} if "cylinder" in features else set()
        data, _, known = constrained_problem(features, random)
        objectives, times = np.array([run(data, seed) for seed in range(seeds)]).T
        runs.append((features, objectives / known, times))
        print(number, sorted(features), (objectives / known).round(3), times.round(1), file=sys.stderr)
    rows = []
    for feature in (*FEATURES, "all"):
        ratios, times = (np.array([one[part] for one in runs if feature in {*one[0], "all"}]) for part in (1, 2))
        reached = f"{(ratios <= 1).all(axis=1).sum()} of {len(ratios)}"
        rows.append([feature, reached, f"{ratios.max():.2f}", f"{np.median(times):.1f}", f"{times.max():.1f}"])
    report(["Problems with", "Reached on every seed", "Worst objective / known", "Median (s)", "Slowest (s)"], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
