"""What the benchmarks share. Run each from the checkout's root, as in `python -m benchmarks.cases`."""

import platform
import subprocess
import sys
import time
from pathlib import Path

from tabulate import tabulate

from psalm.synthesis.optimizer.engine import core_count

PSALM = [sys.executable, "-m", "psalm"]
IMPORTS = [sys.executable, "-c", "import numpy, networkx, yaml"]


def timed_command(command, **options):
    """The seconds that a command takes, and what it prints."""
    began = time.perf_counter()
    run = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True, **options)
    return time.perf_counter() - began, run.stdout


def best_times(calls, repeats):
    """Each call's shortest time. The calls take turns, so that a busy spell slows them all alike."""
    times = [[] for _ in calls]
    for _ in range(repeats):
        for call, own in zip(calls, times, strict=True):
            began = time.perf_counter()
            call()
            own.append(time.perf_counter() - began)
    return [min(own) for own in times]


def report(headings, rows):
    """Print a table, with the machine and a yardstick of how fast it was running."""
    print(tabulate(rows, headings, tablefmt="github", disable_numparse=True))
    cpu = Path("/proc/cpuinfo")
    models = [line for line in cpu.read_text().splitlines() if line.startswith("model name")] if cpu.exists() else []
    model = models[0].split(": ")[1] if models else platform.processor()
    (yardstick,) = best_times([lambda: timed_command(IMPORTS)], 5)
    print(f"\n{model}, {core_count()} cores, Python {platform.python_version()}")
    print(f"Importing numpy, networkx and yaml took {yardstick:.2f} s\n")
