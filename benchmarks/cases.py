"""Each shipped synthesis case on 20 seeds, as a whole command with a warm cache, against its goal."""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.common import PSALM, report, timed_command
from tests.support.problems import recomputed_terms
from tests.support.specs import SPECS, case


def run(name, seed, folder):
    output = Path(folder) / "result.yaml"
    seconds, printed = timed_command(
        [*PSALM, "synthesize", SPECS / f"{name}.yaml", "-o", output, "--seed", seed, "--json"]
    )
    inputs = [goal["inputs"] for goal in json.loads(printed)["goals"]]
    return sum(recomputed_terms(output.read_text(), inputs)), seconds


def main(seeds=20):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        run("line-6", 0, folder)
        for name, (goal, limit) in case("goals.yml").items():
            objectives, times = zip(*(run(name, seed, folder) for seed in range(seeds)), strict=True)
            met = sum(
                objective <= goal and seconds <= limit for objective, seconds in zip(objectives, times, strict=True)
            )
            rows.append(
                [
                    name,
                    f"{goal:g}",
                    f"{max(objectives):.6g}",
                    limit,
                    f"{statistics.median(times):.1f}",
                    f"{max(times):.1f}",
                    f"{met} of {seeds}",
                ]
            )
            print(*rows[-1], file=sys.stderr)
    report(["Case", "Goal", "Worst objective", "Allowed (s)", "Median (s)", "Slowest (s)", "Met both"], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
