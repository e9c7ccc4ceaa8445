"""Time and memory of large jobs, of a Monte Carlo run, and of refusing what is past a limit."""

import re
import tempfile
from pathlib import Path

from benchmarks.common import PSALM, report
from benchmarks.scaling import measured
from tests.support.specs import SPECS, edited, four_bar, text_of


def chain(loops):
    """A crank-rocker that drives a row of further rockers, each from the one before."""
    frame = ", ".join(f"D{loop}: [{100 * loop}, 0]" for loop in range(2, loops + 1))
    text = edited(
        four_bar(20), "D: [100, 0]", f"D1: [100, 0], {frame}", "C-D", "C1-D1", "B-C", "B-C1", "D-A", "D1-A"
    ).rstrip()
    for loop in range(2, loops + 1):
        text += f"""
  - closure: 1
    arcs:
      - A-D{loop - 1}
      - D{loop - 1}-C{loop - 1}
      - {{arc: C{loop - 1}-C{loop}, link: rod{loop}, length: 101}}
      - {{arc: C{loop}-D{loop}, link: lever{loop}, length: {80 + loop}}}
      - D{loop}-A"""
    return text


def main():
    ten_bar = re.sub(
        r"length: (\d+)", r"length: {value: \1, tol: 0.05}", edited(text_of("draw-ten-bar"), "to: 360", "to: 355")
    )
    targets = "synthesis:\n  goals:\n    - point: C\n      targets:\n" + "        - {x: 1, y: 2}\n" * 5001
    bomb = "psalm: 1\nk0: &k0 1\n" + "".join(f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]\n" for n in range(1, 30))
    jobs = {
        "check, a four-bar": (four_bar(), ["check"]),
        "analyze, 100,000 steps": (four_bar(more="input: {step: 0.0036}"), ["analyze"]),
        "analyze, 1,000,000 steps": (four_bar(more="input: {step: 0.00036}"), ["analyze"]),
        "analyze, 10 loops": (chain(10), ["analyze"]),
        "analyze, 100 loops": (chain(100), ["analyze"]),
        "tolerance, 100,000 builds of a ten-bar at 72 positions": (ten_bar, ["tolerance", "--builds", 100_000]),
        "fourbar, martin-crank-rocker": ((SPECS / "martin-crank-rocker.yaml").read_text(), ["fourbar"]),
        "refusing 50 MB": ("#" * 50_000_000, ["check"]),
        "refusing deep nesting": ("psalm: " + "[" * 400_000, ["check"]),
        "refusing an alias bomb": (bomb, ["check"]),
        "refusing 300,000 values": ("psalm: [" + "1, " * 300_000 + "]", ["check"]),
        "refusing 501 loops": (chain(501), ["check"]),
        "refusing 5,001 targets": (four_bar(more=targets), ["check"]),
        "refusing 10⁹ steps": (four_bar(more="input: {step: 3.6e-7}"), ["analyze"]),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spec.yaml"
        for name, (text, (command, *options)) in jobs.items():
            path.write_text(text)
            seconds, memory = min(
                measured([*PSALM, command, path, *options], 2 * name.startswith("refusing")) for _ in range(2)
            )
            rows.append([name, f"{seconds:.2f}", f"{memory:.0f}"])
    report(["Whole command", "Seconds", "Peak memory (MB)"], rows)


if __name__ == "__main__":
    main()
