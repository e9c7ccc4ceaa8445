"""Loads in pictures, on the page, in the parts, and in tables in the user's units."""

import csv
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import psalm
from psalm.drawing.motion import motion_of
from psalm.drawing.scene import Scene
from psalm.drawing.subject import Subject
from psalm.page.report import report_data
from tests.support.pictured import carrying
from tests.support.specs import edited, four_bar, text_of

LBF = 4.4482216152605
LID = """psalm: 1
units: mm
frame: {O: [0, 0], S: [0, 200]}
points:
  - {arc: O-H, link: lid, length: 500}
  - {arc: O-T, link: lid, x: 150, y: 0}
input: {from: 0, to: 60, step: 30}
loads:
  forces: [{point: H, y: -10 lbf}]
  gas_springs:
    - {name: strut, between: [S, T], force: {value: 3 lbf, min: 2 lbf, max: 9 lbf}, extended: 300, stroke: 250}
  hand: H
show_units: [lbf, lbf·in]
measures: {push: hand_force}
"""


def lifting(angles, strut=3):
    """In lbf. The strut pushes the lid down from above."""
    cosine = np.cos(np.radians(angles))
    return cosine * (10 + strut * 200 * 150 / abs(150 * np.exp(1j * np.radians(angles)) - 200j) / 500)


def scene_of(spec):
    subject = Subject.of(spec)
    return Scene(subject, motion_of(subject.design))


def test_a_load_is_drawn_only_where_and_when_it_acts():
    scene = scene_of(carrying())
    angles = scene.motion.inputs
    (force,), (payload,), (band,) = (load.glyphs for load in scene.loads(1))
    assert (np.isfinite(force.origin) == (angles >= 90)).all()
    assert np.angle(force.along[-1], deg=True) == pytest.approx(-90)
    assert np.isnan(scene.loads(-1)[0].glyphs[0].origin).all()
    assert (np.isfinite(payload.origin) == (angles <= 120)).all()
    lengths = [np.abs(np.diff(band.at(step))).sum() for step in (0, 120, 360)]
    assert lengths == pytest.approx([100, 100, 140], rel=0.06)  # its ends are 60, 87 and 140 apart
    assert band.at(0).imag.min() < -20


def test_the_hand_points_the_way_that_it_pushes():
    for weight, angle in (("-10 lbf", 90), ("10 lbf", -90)):
        (arrow,) = scene_of(psalm.loads(edited(LID, "-10 lbf", weight))).loads()[-1].glyphs
        assert np.angle(arrow.along[0], deg=True) == pytest.approx(angle)


def test_a_spring_past_its_stroke_is_drawn_with_a_warning(tmp_path):
    spec = carrying("a $b$ <c>", longest=120)
    assert "20 mm past its longest" in psalm.plot(spec, tmp_path / "picture.svg")[0]
    (design,) = report_data(spec)["designs"]
    assert "20 mm past its longest" in design["warnings"][0]
    charts = {chart["title"]: chart for chart in design["assemblies"][0]["studies"][0]["charts"]}
    assert charts["a $b$ <c>: pull (N)"]["series"][0][-1] == pytest.approx(40)
    torque = charts["Input torque (N·m)"]
    assert torque["parts"] == ["forwards", "way back"]
    assert [line[-1] for line in torque["series"]] == pytest.approx([-0.4, 0], abs=1e-5)


def test_the_mounts_of_a_spring_are_exported_with_holes(tmp_path):
    spec, path = psalm.loads(LID), tmp_path / "drawing.dxf"
    psalm.export(spec, path, at=0)
    (line,) = ezdxf.readfile(path).modelspace().query("LINE[layer=='strut']")
    assert [*line.dxf.start, *line.dxf.end] == pytest.approx([0, 200, 0, 150, 0, 0])
    psalm.export(spec, path, parts=True, hole=8)
    for link, apart in (("frame", 200), ("lid", 150)):
        first, second = ezdxf.readfile(path).modelspace().query(f"CIRCLE[layer=='{link}']")
        assert first.dxf.center.distance(second.dxf.center) == pytest.approx(apart)
    psalm.export(spec, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig") as file:
        rows = {row["name"]: (row["link"], float(row["value"]), row["unit"]) for row in csv.DictReader(file)}
    assert rows["strut T x"] == ("lid", 150, "mm")
    assert rows["strut force"] == ("", pytest.approx(3), "lbf")


def test_measures_are_shown_in_the_units_asked_for_and_json_keeps_its_own(command, saved):
    path, wanted = saved(LID), lifting(np.array([0, 30, 60]))
    assert command("analyze", path, "--json").json["measures"]["push"] == pytest.approx(wanted * LBF)
    row = next(line for line in command("analyze", path, "-o", "table.csv").out.splitlines() if "push (lbf)" in line)
    assert float(row.split()[2]) == pytest.approx(wanted[2], rel=1e-5)
    with Path("table.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["push (lbf)"]) for row in csv.DictReader(file)] == pytest.approx(wanted)
    page = report_data(psalm.loads(LID + "synthesis: {require: [push <= 20 lbf]}"))["designs"][0]
    (measure,), (study,) = page["assemblies"][0]["measures"], page["assemblies"][0]["studies"]
    assert (measure["unit"], measure["limits"]) == ("lbf", [pytest.approx(20)])
    assert study["charts"][0]["title"] == "Hand force (lbf)"
    assert [measure["values"][0], study["charts"][0]["series"][0][0]] == pytest.approx([wanted[0]] * 2, rel=1e-5)
    assert page["requirements"]["rows"][0][3] == f"{20 - lifting(np.linspace(0, 60, 601)).max():.3g} lbf"


def test_so_are_objectives_requirements_bounds_and_conflicts(command, saved, brief_search):
    asked = "synthesis: {minimize: 'at(push, 0)', require: [strut.force >= 4 lbf]}"
    out = " ".join(command("synthesize", saved(LID + asked)).out.split())
    assert f"least at(push, 0) = {lifting(0, 4):.6g} lbf" in out
    assert "strut force (lbf) 4" in out
    assert "strut.force >= 4 lbf active 4 lbf" in out
    assert command("synthesize", "spec.yaml", "--json").json["objective"] == pytest.approx(
        lifting(0, 4) * LBF, rel=1e-5
    )
    conflict = command("synthesize", saved(LID + edited(asked, "4 lbf", "12 lbf"))).err
    assert "9 lbf, 3 short" in conflict
    assert "at its max, 9\n" in conflict
    rounded = psalm.synthesize(psalm.convert(psalm.loads(LID + asked), free=0.01), round_to=1)
    assert rounded.dimensions["strut force"] == 18  # newtons, the first whole number above 4 lbf


def test_the_tolerance_of_a_load_counts_in_a_band_and_is_otherwise_warned_of():
    text = edited(LID, "min: 2 lbf, max: 9 lbf", "tol: 0.5 lbf")
    assert "tol on strut force moves no part" in psalm.check(psalm.loads(text)).warnings[0]
    found = psalm.analyze(psalm.loads(edited(text, "push: hand_force", "error: band(hand_force)")))
    assert found.measures["error"] == pytest.approx(LBF * (lifting(found.input, 3.5) - lifting(found.input, 3)))
    assert not found.warnings


def test_check_lists_the_loads(command, saved):
    assert "strut gas spring S and T always" in " ".join(command("check", saved(LID)).out.split())
    found = command("check", saved(four_bar(more="loads: {torques: {rocker: {torque: 1, when: C.y > 5}}}")), "--json")
    assert found.json["loads"] == [
        {"name": "torque on rocker", "kind": "torque", "at": ["rocker"], "count": 1, "when": ["C.y > 5"]}
    ]


def test_fourbar_keeps_the_units_and_names_what_it_leaves_out():
    more = "\nshow_units: [lbf]\nfriction: {all: {coefficient: 0.1, diameter: 1}}\nsizing: {shear_stress: 80}\n"
    found = psalm.design_four_bar(psalm.loads(text_of("martin-crank-rocker") + more))
    assert found.best.spec.show_units == ("lbf",)
    assert any("no friction or sizing yet" in note for note in found.notes)
