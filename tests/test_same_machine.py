"""One machine has the same physics in every command, however it is written."""

import csv
import re
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import psalm
from psalm.page.report import report_data
from tests.support.machines import MACHINES, Form, Machine

FORMS = {
    "sketch": Form(conversions=1),
    "mirrored in inches": Form(inches=True, mirrored=True),
    "backwards": Form(backwards=True),
}
UNLIKE = Form(conversions=2, inches=True, mirrored=True, backwards=True)
"""The one form that the slow commands are tried in."""

machine_of = cache(Machine)


@pytest.fixture(autouse=True)
def short_sweep(monkeypatch):
    monkeypatch.setattr("psalm.dynamics.vibrating._SWEEP", 3)


def check(machine):
    found = psalm.check(machine.spec)
    return {"counts": [found.links, found.joints, found.loops, found.dof, *found.dyad_types]}


def analyze(machine):
    form, found = machine.form, psalm.analyze(machine.spec)
    seen = {"transmission": form.series(np.abs(found.transmission - 90)), "warnings": len(found.warnings)}
    for name, point in found.points.items():
        seen[name] = form.lengths([point.x, form.way * point.vx, point.ax], [point.y, form.way * point.vy, point.ay])
    for name, link in found.links.items():
        axis = form.vectors(np.cos(np.radians(link.angle)), np.sin(np.radians(link.angle)))
        seen[name] = [axis, *form.hand * form.series([form.way * link.omega, link.alpha])]
    for name, slide in found.slides.items():
        seen[name] = form.millimetres * form.series([slide.length, form.way * slide.velocity, slide.acceleration])
    return seen


def trace(machine):
    path = psalm.trace(machine.spec, "P", machine.spec.drive.positions())[0]
    return {"P": machine.form.lengths(*path.T)}


def reactions(machine, found):
    form = machine.form
    vectors = {f"{pin} on {link}": force for pin, on in found.pins.items() for link, force in on.items()}
    vectors |= {"shaking": found.shaking_force, "frame": found.frame_force}
    return {
        "effort": form.series(found.effort) * (form.hand if machine.turns else 1),
        "power": form.series(found.power) * form.way,
        "moment": form.series(found.shaking_moment) * form.hand,
        "mass": sum(body.mass for body in found.bodies.values()),
        "warnings": len(found.warnings),
        **{name: form.vectors(force.real, force.imag) for name, force in vectors.items()},
        **{name: form.series(both) * form.hand for name, both in found.slides.items()},
    }


def forces(machine):
    return reactions(machine, psalm.forces(machine.spec))


def balance(machine):
    found = psalm.balance(machine.spec)
    left = machine.form.series(np.abs(found.after.shaking_force))
    return {"left": left, "mass": sum(one.mass for one in found.weights), "full": int(found.why_partial is None)}


def vibration(machine):
    if not machine.turns:
        with pytest.raises(psalm.NoAnswerError, match="needs a crank"):
            psalm.vibration(machine.spec)
        return {}
    found = psalm.vibration(machine.spec, top_rpm=12000)
    return {
        "frequencies": found.frequencies,
        "critical": [one.rpm for one in found.critical],
        "unstable": found.unstable,
        # Damping makes the response lag, so a reversed crank changes it a little.
        "running": [found.running["deflection"] * machine.form.millimetres, found.running["stress"]],
    }


def tolerance(machine):
    """A sketch has no `tol`, so only the clearances are compared in every form."""
    form, found = machine.form, psalm.analyze_tolerances(machine.spec, points=["P"], links=["tie"])
    slopes = {(output.name, name): one for output in found.outputs for name, one in found.slopes(output).items()}
    return {
        f"{output} {part} by {name}": form.series(slope) / (form.millimetres if part == "angle" else 1)
        for (output, name), parts in slopes.items()
        for part, slope in parts.items()
        if name.startswith("clearance")
    }


def bands(machine):
    form, found = machine.form, psalm.analyze_tolerances(machine.spec)
    return {
        kind: [*form.series(list(found.points["P"][kind].values())) * form.millimetres, form.series(angle["angle"])]
        for kind, angle in found.links["tie"].items()
    }


def export(machine):
    psalm.export(machine.spec, "table.csv", at=machine.input_at(0.4))
    with Path("table.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] != "dimension" and row["name"] != "input"]
    form = machine.form
    return {
        f"{row['kind']} {row['link']} {row['name']}": float(row["value"])
        * form.millimetres
        * (form.hand if row["name"].endswith("y") else 1)
        for row in rows
    }


def report(machine):
    (design,) = report_data(machine.spec)["designs"]
    form, page = machine.form, design["assemblies"][0]
    (point,) = (output for output in page["outputs"] if output["name"] == "Point P")
    (x, y), studies = np.array(point["series"][0]) * form.millimetres, {one["title"]: one for one in page["studies"]}
    effort = np.array(studies["Forces"]["charts"][0]["series"]) * (form.hand if machine.turns else 1)
    return {
        "extent": [x.min(), x.max(), (form.hand * y).min(), (form.hand * y).max()],
        "effort": [effort.min(), effort.max()],
        "direction": design["direction"] * form.way * (form.hand if machine.turns else 1),
        "studies": [len(study["charts"]) for study in studies.values()],
    }


@cache
def plainly(command, kind):
    return command(machine_of(kind, Form()))


def assert_same(command, kind, form, within=1e-7):
    expected, found = plainly(command, kind), command(machine_of(kind, form))
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert np.isfinite(values).all(), name
        share = 0.01 if name == "running" and form.backwards else within
        np.testing.assert_allclose(found[name], values, 0, share * np.abs(values).max(initial=1e-2), err_msg=name)


@pytest.mark.parametrize(("kind", "form"), list(product(MACHINES, FORMS))[::2])  # each of both, several times
def test_the_numbers_are_the_same(kind, form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in (check, analyze, trace, forces, vibration, tolerance, export):
        assert_same(command, kind, FORMS[form])
    if not FORMS[form].conversions:
        assert_same(bands, kind, FORMS[form])
    assert_same(balance, kind, FORMS[form], within=1e-3)


@pytest.mark.parametrize("kind", ["slotted lever", "rod first"])
def test_friction_a_damper_and_a_payload_are_the_same_there_and_back(kind):
    def found(form):
        machine = machine_of(kind, form)
        more = {
            "payloads": [{"point": "P", "mass": "1 lb", "when": "rising(F.x)"}],
            "dampers": [{"between": ["P", "G"], "damping": "9 N·s/m"}],
        }
        friction = {"all": {"coefficient": 0.05, "diameter": "10 mm", "length": "4 in"}}
        forces = psalm.forces(
            machine.written(machine.data | {"loads": machine.data["loads"] | more, "friction": friction})
        )
        return [
            form.series(one.effort) * (form.hand if machine.turns else 1)
            for one in (forces, forces.backwards)[:: form.way]
        ]

    np.testing.assert_allclose(found(UNLIKE), found(Form()), rtol=1e-6, equal_nan=False)


@pytest.mark.parametrize("kind", ["crank", "rod first"])
def test_the_report_is_the_same(kind):
    assert_same(report, kind, UNLIKE, within=1e-4)


def test_the_picture_of_a_sketch_is_that_of_its_loops(tmp_path):
    def drawn(form):
        machine = machine_of("barrel first", form)
        psalm.plot(machine.spec, tmp_path / "picture.svg", at=machine.input_at(0.4))
        lines = re.findall(r"^[ML] ([-.\d]+) ([-.\d]+)", (tmp_path / "picture.svg").read_text("utf-8"), re.MULTILINE)
        assert len(lines) > 100
        return np.array(lines, dtype=float)

    np.testing.assert_allclose(drawn(FORMS["sketch"]), drawn(Form()), atol=1e-3)


@pytest.mark.parametrize("kind", MACHINES)
def test_a_local_synthesis_reaches_the_same_targets(kind):
    form, machine, shares = UNLIKE, machine_of(kind, UNLIKE), np.array([1, 4, 7]) / 12
    wanted = plainly(analyze, kind)["P"][0][[1, 4, 7]] + (1 - 0.5j)
    targets = [
        {"input": machine.input_at(share), "x": at.real, "y": form.hand * at.imag}
        for share, at in zip(shares.tolist(), (wanted / form.millimetres).tolist(), strict=True)
    ]
    goals = {"position_scale": "1 mm", "goals": [{"point": "P", "targets": targets}]}
    result = psalm.synthesize(psalm.convert(machine.written(machine.data | {"synthesis": goals}), free=0.1), local=True)
    path = psalm.analyze(result.spec, machine.input_at(shares)).points["P"]
    assert (path.x + 1j * form.hand * path.y) * form.millimetres == pytest.approx(wanted, abs=1e-4)
