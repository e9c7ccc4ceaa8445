"""Each synthesis case on 20 seeds, as a whole command with a warm cache, against its goal.

`python -m benchmarks.cases requirements` runs those with requirements, and a number after that sets the seeds.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import psalm
from benchmarks.common import PSALM, report, timed_command
from tests.support import required
from tests.support.problems import recomputed_terms
from tests.support.specs import SPECS, case

SETS = {"targets": (SPECS, case("goals.yml")), "requirements": (required.FOLDER, required.GOALS)}


def run(path, seed, folder):
    """The objective, worked out again from the written file, and the seconds."""
    output = Path(folder) / "result.yaml"
    seconds, printed = timed_command([*PSALM, "synthesize", path, "-o", output, "--seed", seed, "--json"])
    if path.parent == required.FOLDER:
        return required.OBJECTIVES[path.stem](psalm.load(output)), seconds
    inputs = [goal["inputs"] for goal in json.loads(printed)["goals"]]
    return sum(recomputed_terms(output.read_text(), inputs)), seconds


def main(which="targets", seeds=20):
    (specs, goals), rows = SETS[which], []
    with tempfile.TemporaryDirectory() as folder:
        run(SPECS / "line-6.yaml", 0, folder)
        for name, (goal, limit) in goals.items():
            runs = [run(specs / f"{name}.yaml", seed, folder) for seed in range(int(seeds))]
            objectives, times = zip(*runs, strict=True)
            met = sum(objective <= goal and seconds <= limit for objective, seconds in runs)
            seconds = [limit, f"{statistics.median(times):.1f}", f"{max(times):.1f}"]
            rows.append([name, f"{goal:g}", f"{max(objectives):.6g}", *seconds, f"{met} of {seeds}"])
            print(*rows[-1], file=sys.stderr)
    report(["Case", "Goal", "Worst objective", "Allowed (s)", "Median (s)", "Slowest (s)", "Met both"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
