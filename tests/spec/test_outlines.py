"""Curves and regions that come from files, within a whole spec."""

import jsonschema
import numpy as np
import pytest
import yaml
from matplotlib.path import Path as Polygon

import psalm
from psalm.spec.schema import json_schema
from tests.support.outlines import asking, points_of, svg, with_middles

SCENE = svg(
    """<path id="foot" d="M10 90 H30"/><rect id="wall" x="40" y="60" width="10" height="40"/>
<circle id="hub" cx="20" cy="50" r="5"/><ellipse id="oval" cx="50" cy="50" rx="40" ry="20"/>
<path id="moon" d="M50 10 A40 40 0 0 0 50 90 A50 50 0 0 1 50 10"/>""",
    'viewBox="0 0 100 100"',
)
FOOT = "{drawing: a.svg, id: foot, width: 40, move: [1, 0]}"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.svg").write_text(SCENE)
    return tmp_path


def limits(folder, text, curve="{drawing: a.svg, id: foot, units: mm}"):
    return psalm.loads(asking(curve, text), folder=folder).synthesis.constraints


def test_a_curve_from_a_table(tmp_path):
    (tmp_path / "a.csv").write_text("X (cm);Y (cm)\n0;0\n1,5;0\n1;2\n0;0\n")
    (tmp_path / "b.csv").write_text("7,1,2,30\n8,3,4,50\n")
    assert list(points_of(tmp_path, "a.csv")) == [0, 15, 10 + 20j, 0]
    text = asking("{table: b.csv, columns: [skip, y, x, angle]}, link: crank", "envelope: {polygon: a.csv}")
    synthesis = psalm.loads(text, folder=tmp_path).synthesis
    assert list(synthesis.goals[0].shape.points) == [2 + 1j, 4 + 3j]
    assert list(synthesis.goals[0].shape.angles) == [30, 50]
    assert synthesis.constraints.envelope.corners == [(15, 0), (10, 20), (0, 0)]
    (tmp_path / "a.csv").write_text("x,y\n0,0\n,1\n")
    with pytest.raises(psalm.SpecError, match=r"a\.csv:3: this row has no x"):
        points_of(tmp_path, "a.csv")


def test_a_size_and_a_move_hold_for_the_whole_file(folder):
    zones = "keep_out: [{polygon: {drawing: ./a.svg, id: wall}}, {polygon: {drawing: a.svg, id: hub}, clearance: 3}]"
    wall, hub = limits(folder, zones, FOOT).keep_out
    assert set(wall.corners) == {(81, 0), (101, 0), (101, 80), (81, 80)}
    assert (hub.circle.centre, hub.radius, hub.clearance) == ((41, 100), 10, 3)
    for other, words in (("height: 10", "another size"), ("move: [0, 0]", "another move")):
        with pytest.raises(psalm.SpecError, match=words):
            limits(folder, f"envelope: {{polygon: {{drawing: a.svg, id: wall, {other}}}}}", FOOT)


@pytest.mark.parametrize("name", ["oval", "moon"])
def test_a_curved_region_has_few_corners_on_the_safe_side(folder, name):
    shape = f"polygon: {{drawing: a.svg, id: {name}}}"
    found = limits(folder, f"keep_out: [{{{shape}}}], envelope: {{{shape}}}, pivots: {{A: {{{shape}, outside: yes}}}}")
    turn = np.linspace(-1, 1, 2001)
    edge = 50 + 50j + 40 * np.cos(np.pi * turn) + 20j * np.sin(np.pi * turn)
    if name == "moon":
        edge = np.append(
            50 + 50j - 40 * np.exp(0.5j * np.pi * turn), 80 + 50j - 50 * np.exp(-1j * np.arcsin(0.8) * turn)
        )
    assert found.pivots["A"].corners == found.keep_out[0].corners
    for region, outside in ((found.keep_out[0], True), (found.envelope, False)):
        corners = np.array(region.corners) @ [1, 1j]
        points = with_middles(np.append(corners, corners[0]))
        distances = np.abs(points[:, None] - edge).min(axis=1)
        inside = Polygon(edge[:, None].view(float)).contains_points(points[:, None].view(float))
        assert len(corners) < 60
        assert distances.max() < 0.0025 * 80 + 0.03
        assert distances[inside == outside].max(initial=0) < 0.07  # half a step of `edge`
        assert distances.max() > 0.1


def test_a_joint_in_a_drawn_region(folder):
    text = """\
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], B: {polygon: {drawing: a.svg, id: hub, units: mm}}}
  links: {frame: [A], crank: [A, B]}
  input: crank
"""
    joint = psalm.loads(text, folder=folder).sketch.joints["B"]
    assert (joint.circle.centre, joint.radius) == ((20, 50), 5)


def test_a_spec_that_is_saved_elsewhere_or_converted_still_finds_its_drawing(folder):
    text = asking(FOOT, "envelope: {polygon: {drawing: a.svg, id: hub}}")
    jsonschema.validate(yaml.safe_load(text), json_schema())
    (folder / "out").mkdir()
    psalm.save(psalm.convert(psalm.loads(text, folder=folder), at=30), folder / "out" / "b.yaml")
    again = psalm.load(folder / "out" / "b.yaml")
    assert again.text.count("../a.svg") == 2
    assert list(again.synthesis.goals[0].shape.points) == [21 + 20j, 61 + 20j]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (asking("b.svg"), "there is no drawing"),
        (asking("a.dwg"), "only SVG and DXF"),
        (asking("{id: foot}"), "this curve names no file"),
        (asking("a.svg").replace("curve:", "targets:"), "a drawing gives a 'curve' or a 'polygon'"),
        (asking("{drawing: a.svg, id: foot, units: mm}").replace("units: mm\n", ""), "the spec has no units"),
        (asking(FOOT, "envelope: {polygon: {drawing: a.svg, id: foot}}"), "needs a closed outline"),
        (asking(FOOT, "envelope: {polygon: {drawing: a.svg, id: hub, reverse: true}}"), "unknown key 'reverse'"),
    ],
)
def test_refusals(folder, text, words):
    (folder / "a.dwg").write_bytes(b"AC1032")
    with pytest.raises(psalm.SpecError, match=words):
        psalm.loads(text, folder=folder)


def test_an_example_brings_its_drawing(folder, command, monkeypatch):
    (folder / "foot.yaml").write_text(asking(FOOT))
    (folder / "out").mkdir()
    monkeypatch.setattr("psalm.cli.example.examples", lambda: {"foot": folder / "foot.yaml"})
    assert command("example", "foot", "-o", "out/mine.yaml").status == 0
    assert (
        "Curve for B: open, 2 points, x from 21 to 61 and y from 20 to 20 mm" in command("check", "out/mine.yaml").out
    )
    (folder / "out" / "a.svg").write_text("mine")
    assert "needs its own a.svg" in command("example", "foot", "-o", "out/mine.yaml").err
