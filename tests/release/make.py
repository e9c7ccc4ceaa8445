"""Write the fixtures with whichever PSALM is imported, which must be the release. See README.md."""

import contextlib
import inspect
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import psalm
from psalm.cli.main import main
from tests.release.calls import COMMANDS, RESULTS, RETURNS
from tests.release.describing import fields, flags, members, signature

HERE = Path(__file__).parent


def run(line):
    ran = CliRunner().invoke(main, [*line.split(), "--json"], catch_exceptions=False)
    return ran.exit_code, json.loads(ran.stdout)


def write(name, data):
    """One line to each entry of each entry, so that a change shows in a diff."""
    blocks = [
        f" {json.dumps(key)}: {{\n"
        + ",\n".join(f"  {json.dumps(inner)}: {json.dumps(value)}" for inner, value in entry.items())
        + "\n }"
        for key, entry in data.items()
    ]
    (HERE / "promises" / f"{name}.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")


def result_figures(name, line):
    status, data = run(f"{line} -o results/{name}.yaml")
    assert status == 0, data
    spec = psalm.load(f"results/{name}.yaml")
    whole = psalm.analyze(spec)
    inputs = whole.input[whole.assembled]
    inputs = inputs[np.linspace(0, len(inputs) - 1, 6).astype(int)[1:-1]]
    points = psalm.analyze(spec, inputs).points
    figures = {
        "inputs": inputs.tolist(),
        "points": {key: [one.x.tolist(), one.y.tolist()] for key, one in points.items()},
    }
    return figures | ({"objective": data["objective"]} if "objective" in data else {})


def write_journals():
    shutil.rmtree(HERE / "finished", ignore_errors=True)
    with tempfile.TemporaryDirectory() as folder:
        _, data = run(f"search specs/goals.yaml -o {folder}")
        lines = Path(folder, "search.jsonl").read_bytes().splitlines(keepends=True)
    for name, kept in (("finished", lines), ("cut-off", [*lines[:4], lines[4][:40]])):
        (HERE / name).mkdir(exist_ok=True)
        (HERE / name / "search.jsonl").write_bytes(b"".join(kept))
    write("search", {"objectives": {answer["file"]: answer["objective"] for answer in data["answers"]}})


def make():
    assert not Path(psalm.__file__).is_relative_to(HERE.parents[1]), "this is today's code, and not the release"
    with contextlib.chdir(HERE):
        write("results", {name: result_figures(name, line) for name, line in RESULTS.items()})
        write_journals()
    named = {name: getattr(psalm, name) for name in psalm.__all__}
    functions = {name: signature(one) for name, one in named.items() if inspect.isfunction(one)}
    bases = {
        name: [base for base in named if base != name and named[base] in one.__mro__]
        for name, one in named.items()
        if inspect.isclass(one)
    }
    write("names", {"functions": functions, "classes": bases})
    write("flags", {"commands": {name: flags(one) for name, one in {"": main, **main.commands}.items()}})
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(shutil.copytree(HERE, Path(folder, "copy"))):
        write("returns", {name: members(call()) for name, call in RETURNS.items()})
        answers = {line: run(line) for line in COMMANDS}
    write(
        "json", {line: {"status": status, "fields": sorted(fields(data))} for line, (status, data) in answers.items()}
    )


if __name__ == "__main__":
    make()
