"""Time and memory of a whole synthesis with 24 targets and with 240 on the same path."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import PSALM, report, timed_command
from tests.support.chains import path_problem, random_chain

# A parent of its own for each run, since the peak memory of children is the greatest of them all.
MEASURED = """
import resource, subprocess, sys
assert subprocess.run(sys.argv[2:], stdout=subprocess.DEVNULL).returncode == int(sys.argv[1])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def measured(command, status=0):
    """The seconds and the peak megabytes of a command that ends with this status."""
    seconds, printed = timed_command([sys.executable, "-c", MEASURED, status, *command])
    return seconds, float(printed)


def run(chain, targets, timed, path):
    data, _ = path_problem(chain, np.random.default_rng(1), targets, timed)
    for target in data["synthesis"]["goals"][0]["targets"]:
        target |= {"x": round(target["x"], 3), "y": round(target["y"], 3)}
    path.write_text(json.dumps(data))
    return measured([*PSALM, "synthesize", path])


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for loops, timed in ((2, True), (2, False), (4, True), (4, False)):
            chain = random_chain([1] * loops, np.random.default_rng(loops), transmission=33)
            (few, _), (many, memory) = (run(chain, targets, timed, Path(folder) / "spec.yaml") for targets in (24, 240))
            rows.append(
                [
                    2 * loops + 2,
                    "given" if timed else "free",
                    f"{few:.1f}",
                    f"{many:.1f}",
                    f"{many / few:.1f}",
                    f"{memory:.0f}",
                ]
            )
    report(["Links", "Timing", "24 targets (s)", "240 targets (s)", "Ratio", "Peak memory at 240 (MB)"], rows)


if __name__ == "__main__":
    main()
