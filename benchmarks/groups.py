"""What a higher group costs beside dyads, and what dyads cost beside the release. It needs the git history.

The figures are the least processor time of whole commands that take turns.
"""

import json
import resource
import sys
import tempfile
from pathlib import Path

from benchmarks.common import PSALM, report, timed_command
from benchmarks.release import RELEASE, unpack
from tests.support.specs import ROOT, SPECS


def ladder(loops):
    """Crank-rockers in a row, each driven by the rocker before it."""
    frame = {f"G{rank}": [100 * rank, 0] for rank in range(loops + 1)}
    written = []
    for rank in range(1, loops + 1):
        before, own = f"G{rank - 1}", f"G{rank}"
        start = (
            ["G0-" + before, f"{before}-J{rank - 1}"] if rank > 1 else [{"arc": "G0-J0", "link": "crank", "length": 20}]
        )
        rod = {"arc": f"J{rank - 1}-J{rank}", "link": f"rod{rank}", "length": 100}
        rocker = {"arc": f"J{rank}-{own}", "link": f"rocker{rank}", "length": 60}
        written.append({"closure": 1, "arcs": [*start, rod, rocker, f"{own}-G0"]})
    return {"psalm": 1, "frame": frame, "loops": written}


def main(repeats=5):
    with tempfile.TemporaryDirectory() as name:
        old = Path(name)
        compiled = unpack(RELEASE, old)
        (old / "100-loops.yaml").write_text(json.dumps(ladder(100)))

        def seconds(root, *arguments):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            timed_command([*PSALM, *arguments], cwd=root, env=compiled | {"PYTHONPATH": str(root)})
            return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

        def row(label, *calls):
            first, second = map(
                min, zip(*([seconds(*call) for call in calls] for _ in range(int(repeats))), strict=True)
            )
            return [label, f"{first:.2f}", f"{second:.2f}", f"{second / first:.2f}"]

        leg = SPECS / "jansen-leg.yaml"
        rows = [
            row(
                "analyze: Jansen's leg, then the double butterfly",
                (ROOT, "analyze", leg),
                (ROOT, "analyze", SPECS / "double-butterfly.yaml"),
            )
        ]
        for spec in (leg, SPECS / "draw-ten-bar.yaml", old / "100-loops.yaml"):
            for command in ("check", "analyze"):
                rows.append(
                    row(f"{command} {spec.stem}: the release, then today", (old, command, spec), (ROOT, command, spec))
                )
    report(["Commands", "First (s)", "Second (s)", "Ratio"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
