import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.problems import recomputed_terms
from tests.support.specs import ROOT, SPECS, case, edited, four_bar, text_of

pytestmark = pytest.mark.usefixtures("brief_search")


def test_check_prints_the_structure(command):
    run = command("check", SPECS / "draw-ten-bar.yaml")
    assert "10 links, 13 joints, 4 loops, 1 degree of freedom" in run.out
    assert "7 (PPR)" in run.out
    assert "crank-rocker" in run.out
    data = command("check", SPECS / "draw-ten-bar.yaml", "--json").json
    assert (data["links"], data["dof"], [dyad["type"] for dyad in data["dyads"]]) == (10, 1, [1, 7, 1, 6])


def test_every_example_can_be_written_out_and_checked(command):
    names = [example["name"] for example in command("example", "--json").json["examples"]]
    assert names == sorted(path.stem for path in SPECS.glob("*.yaml"))
    for name in names:
        assert command("example", name).status == 0
        assert command("check", f"{name}.yaml").status == 0


def test_an_example_never_replaces_an_edited_file(command, saved):
    saved("mine", "four-bar.yaml")
    assert command("example", "four-bar").status == 2
    assert Path("four-bar.yaml").read_text() == "mine"
    assert "Did you mean 'four-bar'" in command("example", "fourbar").err


def test_analyze_gives_null_where_a_loop_is_open_and_warns(command, saved):
    run = command("analyze", saved(four_bar(60, 70, 50)), "--json")
    data = run.json
    assert run.status == 0
    assert "spec.yaml:5: loop 1 cannot close" in run.err
    assert set(data["points"]["C"]) == {"x", "y", "vx", "vy", "ax", "ay"}
    assert [x is not None for x in data["points"]["C"]["x"]] == data["assembled"]
    assert data["links"]["crank"]["angle"] == data["input"] == list(range(361))


def test_the_summary_has_stroke_and_time_ratio(command):
    row = next(
        line for line in command("analyze", SPECS / "quick-return.yaml").out.splitlines() if line.startswith("E-F")
    )
    assert row.split()[3:5] == ["384", "1.71"]


def test_the_csv_has_units_and_keeps_names_as_text(command, saved):
    command("analyze", saved(edited(text_of("four-bar"), "link: crank", "link: '=1+1'")), "-o", "table.csv")
    with Path("table.csv").open(newline="") as file:
        row = next(row for row in csv.DictReader(file) if float(row["input (deg)"]) == 40)
    assert [float(row["P x (mm)"]), float(row["P y (mm)"])] == pytest.approx(case("expected.yml")["four-bar"][40]["P"])
    assert float(row["'=1+1 omega (rad/s)"]) == pytest.approx(25.132741)


def test_synthesize_writes_a_spec_that_analyze_accepts(command):
    run = command("synthesize", SPECS / "six-bar-path.yaml", "-o", "result.yaml", "--json")
    text = Path("result.yaml").read_text()
    assert "Searching" in run.err
    assert text.startswith(text_of("six-bar-path").splitlines()[0])
    assert {loop["closure"] for loop in yaml.safe_load(text)["loops"]} <= {1, -1}
    inputs = [goal["inputs"] for goal in run.json["goals"]]
    assert run.json["objective"] == pytest.approx(sum(recomputed_terms(text, inputs)))
    assert all(command("analyze", "result.yaml", "--json").json["assembled"])


def test_keep_writes_numbered_files_and_a_table(command):
    run = command("synthesize", SPECS / "line-6.yaml", "-o", "line.yaml", "--keep", 3)
    assert sorted(path.name for path in Path().iterdir()) == ["line-2.yaml", "line-3.yaml", "line.yaml"]
    assert "Worst transmission (°)" in run.out
    assert "line-3.yaml" in run.out


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["analyze", "missing.yaml"], 2, "cannot be read"),
        (["analyze", "."], 2, "cannot be read"),
        (["analyze", "open.yaml"], 1, "assembles nowhere"),
        (["analyze", "open.yaml", "-o", "open.yaml"], 2, "would be overwritten"),
        (["synthesize", "open.yaml", "-o", "result.yaml"], 2, "no 'synthesis' section"),
        (["synthesize", "tight.yaml", "-o", "nowhere/result.yaml"], 2, "no folder"),
        (["synthesize", "tight.yaml", "-o", "tight.yaml"], 2, "--overwrite"),
        (["synthesize", "tight.yaml", "-o", "result.yaml"], 1, "transmission of loop 1"),
    ],
)
def test_a_failure_has_its_status_and_writes_nothing(command, saved, arguments, status, words):
    saved(four_bar(10, 10, 10), "open.yaml")
    saved(
        text_of("square-function") + "  constraints: {full_rotation: true, transmission: [89, 91]}\n",
        "tight.yaml",
    )
    run = command(*arguments, "--json")
    assert run.status == status
    assert words in run.err
    assert words in run.json["error"]
    assert sorted(path.name for path in Path().iterdir()) == ["open.yaml", "tight.yaml"]


def python(code, **environment):
    run = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, env=os.environ | environment
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.splitlines()[-1]


@pytest.mark.parametrize("name", ["check", "analyze"])
def test_check_and_analyze_import_nothing_heavy(name):
    code = f"""
import sys
from psalm.cli.main import main
main(["{name}", "specs/four-bar.yaml"], standalone_mode=False)
print(sorted({{"numba", "scipy", "matplotlib"}} & set(sys.modules)))
"""
    assert python(code) == "[]"


def test_the_kernel_runs_where_no_cache_can_be_written(tmp_path):
    # A file in place of each folder blocks even a user who may write anywhere.
    blocked = tmp_path / "blocked"
    blocked.write_text("")
    code = f"""
import tempfile, platformdirs, pathlib, psalm
tempfile.tempdir = {str(blocked)!r}
platformdirs.user_cache_path = lambda *names, **options: pathlib.Path(tempfile.tempdir)
from psalm.kinematics.compiling import cache_folder
print(cache_folder(), psalm.trace(psalm.load("specs/four-bar.yaml"), "P", [40]).round(6).ravel())
"""
    assert python(code, PSALM_CACHE_DIR=str(blocked), NUMBA_CACHE_DIR="") == "None [62.58159  64.180302]"
