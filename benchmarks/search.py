"""`psalm search` given only the targets and constraints of two cases, and the time to list the ten-bars."""

import json
import math
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import PSALM, report, timed_command
from tests.support.problems import recomputed_terms
from tests.support.specs import data_of


def main():
    rows = []
    for name, links in (("six-bar-path", 6), ("eight-bar-path", 8)):
        synthesis = data_of(name)["synthesis"]
        size = math.hypot(*np.ptp([(target["x"], target["y"]) for target in synthesis["goals"][0]["targets"]], axis=0))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "goals.yaml"
            path.write_text(json.dumps({"psalm": 1, "units": "mm", "search": {"links": links}, "synthesis": synthesis}))
            seconds, printed = timed_command([*PSALM, "search", path, "-o", folder, "--json"])
            found = json.loads(printed)
            best = found["answers"][0]
            terms = recomputed_terms((Path(folder) / best["file"]).read_text(), [best["goals"][0]["inputs"]])
        error = f"{math.sqrt(np.mean(terms)) / size:.4%}"
        rows.append(
            [f"search, {name}", sum(found["tried"].values()), f"{best['links']} links", error, f"{seconds:.0f}"]
        )
    rows.append(
        ["topologies --links 10", 1283, "", "", f"{timed_command([*PSALM, 'topologies', '--links', 10])[0]:.1f}"]
    )
    report(["Whole command", "Linkages", "Best answer", "Rms error / size", "Seconds"], rows)


if __name__ == "__main__":
    main()
