"""How long `psalm build` takes, from a cold start of the command."""

import json
import tempfile
from pathlib import Path

from benchmarks.common import PSALM, report, timed_command
from tests.support.specs import CASES
from tests.support.workshop import STOCK, machine


def main():
    rows = []
    for name in ("jansen-leg", "leg", "knitting-guide-improved"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "spec.yaml") if name in STOCK else CASES / "parts" / f"{name}.yaml"
            if name in STOCK:
                path.write_text(machine(name).text, encoding="utf-8")
            command = [*PSALM, "build", path, "-o", folder, "--json"]
            runs = [min(timed_command([*command, flag]) for _ in range(3)) for flag in ("--no-step", "--step")]
        made = json.loads(runs[0][1])
        plates = sum(item["quantity"] for item in made["bill"] if item["mesh"])
        rows.append([name, max(made["layers"].values()), plates, *(f"{seconds:.1f}" for seconds, _ in runs)])
    report(["Machine", "Layers", "Plates", "Seconds", "With STEP"], rows)


if __name__ == "__main__":
    main()
