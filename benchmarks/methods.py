"""The three methods side by side: from FBAR's printed starting values, and with no guess."""

import psalm
from benchmarks.common import report
from psalm.spec.goals import METHODS
from tests.support.fbar import PUBLISHED, from_printed_start
from tests.support.specs import case, load

SECONDS = 15


def cell(spec, divisor, **options):
    try:
        result = psalm.synthesize(spec, seconds=SECONDS, **options)
    except psalm.NoAnswerError:
        return "none feasible"
    return f"{result.objective / divisor:.4g} ({result.search.seconds:.1f} s)"


def main():
    rows = []
    for name, published in PUBLISHED.items():
        spec = from_printed_start(name)
        poses = len(spec.synthesis.goals[0].targets)
        rows.append(
            [
                name,
                f"{published['utility']:.4g}",
                *(cell(spec, poses, method=method, local=True) for method in METHODS),
            ]
        )
    report(["Utility from FBAR's start", "FBAR", *METHODS], rows)
    names = ["arc-5", "loop-18", "ellipse-10", "fbar-2", "six-bar-path", "eight-bar-path", "ten-bar-path"]
    rows = [
        [name, f"{case('goals.yml')[name][0]:g}", *(cell(load(name), 1, method=method) for method in METHODS)]
        for name in names
    ]
    report([f"Objective with no guess, {SECONDS} s at most", "Goal", *METHODS], rows)


if __name__ == "__main__":
    main()
