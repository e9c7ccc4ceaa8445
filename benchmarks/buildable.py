"""What `buildable: true` costs `psalm search` on search-path, in time and in error."""

import json
import tempfile
from pathlib import Path

import psalm
from benchmarks.common import PSALM, report, timed_command
from tests.support.specs import edited, text_of
from tests.support.stacks import PARTS, kit, least_gap


def searched(text, seed):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "goals.yaml").write_text(text, encoding="utf-8")
        seconds, printed = timed_command(
            [*PSALM, "search", Path(folder, "goals.yaml"), "-o", folder, "--seed", seed, "--json"]
        )
        answers = json.loads(printed)["answers"]
        return seconds, answers, [psalm.load(Path(folder, one["file"])) for one in answers]


def main():
    rows, plain = [], text_of("search-path")
    for seed in range(3):
        before, free, _ = searched(plain, seed)
        seconds, answers, specs = searched(edited(plain, "145]}", "145], buildable: true}") + PARTS, seed)
        built = sum(least_gap(spec, kit(spec)) > 0 for spec in specs)
        best = [min(one["objective"] for one in answers if one["links"] == links) for links in (6, 4)]
        figures = (f"{one:.3g}" for one in (free[0]["objective"], *best))
        rows.append([seed, f"{built} of {len(answers)}", *figures, f"{seconds:.1f}", f"{seconds / before:.2f}"])
    report(["Seed", "Answers that build", "Best without", "Best six-bar", "Best four-bar", "Seconds", "Ratio"], rows)


if __name__ == "__main__":
    main()
