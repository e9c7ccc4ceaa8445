"""Today's code beside an earlier commit's, as whole commands that take turns. It needs the git history."""

import json
import os
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.common import PSALM, report, timed_command
from tests.support.specs import ROOT, case

RELEASE = "7b71595"


def unpack(commit, folder):
    """Returns an environment in which Python keeps bytecode, as an installed package has it."""
    subprocess.run(["git", "archive", "-o", folder / "code.tar", commit], cwd=ROOT, check=True)
    with tarfile.open(folder / "code.tar") as archive:
        archive.extractall(folder, filter="data")
    return os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}


def main(seeds=3, commit=RELEASE, *specs):
    rows = []
    with tempfile.TemporaryDirectory() as name:
        old = Path(name)
        compiled = unpack(commit, old)

        def run(root, spec, seed):
            job = ["search", "-o", tempfile.mkdtemp(dir=old)] if spec == "search-path" else ["synthesize"]
            command = [*PSALM, *job, old / "specs" / f"{spec}.yaml", "--seed", seed, "--json"]
            seconds, printed = timed_command(command, cwd=root, env=compiled | {"PYTHONPATH": str(root)})
            return seconds, (found := json.loads(printed)).get("answers", [found])[0]["objective"]

        leg = (old / "specs" / "walking-leg.yaml").read_text(encoding="utf-8")
        unguessed = re.sub(r"closure: -?1", "closure: any", re.sub(r"value: [-.\d]+, ", "", leg))
        (old / "specs" / "walking-leg.yaml").write_text(unguessed, encoding="utf-8")
        for root in (old, ROOT):
            run(root, "line-6", 0)  # compiles
            run(root, "search-path", 0)
        for spec in specs or (*case("goals.yml"), "walking-leg", "search-path"):
            pairs = [[run(root, spec, seed) for root in (old, ROOT)] for seed in range(int(seeds))]
            seconds = [statistics.mean(pair[side][0] for pair in pairs) for side in (0, 1)]
            objectives = [max(pair[side][1] for pair in pairs) for side in (0, 1)]
            rows.append([spec, *(f"{one:.6g}" for one in objectives), *(f"{one:.1f}" for one in seconds)])
            rows[-1].append(f"{seconds[1] / seconds[0]:.2f}")
            print(*rows[-1], file=sys.stderr)
    report(["Case", "Worst objective then", "Now", "Seconds then", "Now", "Ratio"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
