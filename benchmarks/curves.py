"""`psalm search --time 90` on eight curves, with heart.yaml's limits. The written designs are measured afresh."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import PSALM, report, timed_command
from tests.support.curves import chamfer_and_stray
from tests.support.specs import CASES

FOLDER = CASES / "curves"


def searched(table, seed, seconds):
    with tempfile.TemporaryDirectory() as name:
        spec = Path(name, "curve.yaml")
        spec.write_text((FOLDER / "heart.yaml").read_text().replace("heart.csv", json.dumps(str(table))))
        took, printed = timed_command([*PSALM, "search", spec, "-o", name, "--time", seconds, "--seed", seed, "--json"])
        best = json.loads(printed)["answers"][0]
        text, curve = Path(name, best["file"]).read_text(), np.loadtxt(table, delimiter=",", skiprows=1)
    found = *chamfer_and_stray(text, best["goals"][0]["inputs"], curve), best["worst_transmission"], took
    print(table.stem, seed, best["file"], *(f"{one:.4g}" for one in found), file=sys.stderr, flush=True)
    return found


def main(seconds=90, seeds=3):
    tables = sorted(FOLDER.glob("*.csv"))
    found = np.array([[searched(table, seed, seconds) for table in tables] for seed in range(seeds)])
    rows = [
        [table.stem, *(f"{one:.4f}" for one in own[:, 0]), f"{own[:, 1].max():.3f}"]
        for table, own in zip(tables, found.transpose(1, 0, 2), strict=True)
    ]
    rows.append(["all", *(f"{one:.4f}" for one in found[..., 0].mean(axis=1)), f"{found[..., 1].max():.3f}"])
    report(["Curve", *(f"Chamfer, seed {seed}" for seed in range(seeds)), "Worst stray"], rows)
    print(f"\nLeast transmission {found[..., 2].min():.2f}°; {found[..., 3].min():.0f} to {found[..., 3].max():.0f} s.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
