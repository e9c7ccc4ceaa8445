"""How long `psalm analyze` takes beside importing its libraries, and how long the first synthesis compiles."""

import os
import tempfile

from benchmarks.common import IMPORTS, PSALM, best_times, report, timed_command
from tests.support.specs import SPECS


def main():
    analyze = [*PSALM, "analyze", SPECS / "four-bar.yaml"]
    imports, analysis = best_times([lambda: timed_command(IMPORTS), lambda: timed_command(analyze)], 15)
    with tempfile.TemporaryDirectory() as cache:
        options = {"env": os.environ | {"PSALM_CACHE_DIR": cache}}
        cold, warm = (timed_command([*PSALM, "synthesize", SPECS / "line-6.yaml"], **options)[0] for _ in range(2))
    rows = [
        [name, f"{seconds:.2f}", f"{seconds / imports:.2f}"]
        for name, seconds in (
            ("import numpy, networkx, yaml", imports),
            ("psalm analyze four-bar.yaml", analysis),
            ("compiling, once", cold - warm),
        )
    ]
    report(["Job", "Seconds", "Times the imports"], rows)


if __name__ == "__main__":
    main()
