"""Pictures and CAD files, read back."""

import csv
import math
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import psalm
from tests.support.specs import SPECS, case, edited, four_bar, load, text_of
from tests.support.workshop import audited, on_layer

EXPECTED = case("expected.yml")
SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize("name", EXPECTED)
def test_the_dxf_has_every_joint_where_it_belongs(name, tmp_path):
    angle, joints = next(iter(EXPECTED[name].items()))
    psalm.export(load(name), tmp_path / "a.dxf", at=angle)
    document = audited(tmp_path / "a.dxf")
    assert document.header["$INSUNITS"] == 4
    for link, points in psalm.check(load(name)).linkage.links.items():
        marks = [one.dxf.center for one in on_layer(document, "CIRCLE", link)]
        marks += [one.dxf.location for one in on_layer(document, "POINT", link)]
        for point in set(points) & set(joints):
            assert min(math.dist(joints[point], mark.vec2) for mark in marks) < 1e-8


def test_a_path_has_its_own_layer_and_inches_are_inches(tmp_path):
    psalm.export(psalm.loads(edited(four_bar(), "units: mm", "units: in")), tmp_path / "a.dxf")
    document = audited(tmp_path / "a.dxf")
    assert (document.header["$INSUNITS"], document.header["$MEASUREMENT"]) == (1, 0)
    (path,) = on_layer(document, "LWPOLYLINE", "path B")
    assert [math.hypot(*corner) for corner in path.vertices()] == pytest.approx([40] * 361)


def test_the_csv_has_dimensions_and_coordinates(command):
    assert command("export", SPECS / "four-bar.yaml", "-o", "a.csv", "--at", 40).status == 0
    with Path("a.csv").open() as file:
        rows = {(row["kind"], row["name"]): row for row in csv.DictReader(file)}
    assert list(rows["dimension", "B-C length"].values())[1:] == ["coupler", "B-C length", "120.0", "0.05", "mm"]
    assert float(rows["frame point", "D x"]["value"]) == 100
    assert float(rows["in link axes", "P y"]["value"]) == pytest.approx(25)
    assert float(rows["assembled", "C x"]["value"]) == pytest.approx(EXPECTED["four-bar"][40]["C"][0])


def test_names_stay_text_in_every_file(tmp_path):
    names = ("link: crank", "link: '=a/b<c>'", "link: rocker", "link: '=A/B<C>'", "P", "%%d^J")
    spec = psalm.loads(
        edited(text_of("four-bar"), "Crank-rocker with a coupler point", r"'$\frac{ & $'", "B-P", "'B-P'", *names)
    )
    psalm.plot(spec, tmp_path / "a.svg")
    ElementTree.parse(tmp_path / "a.svg")
    assert r"$\frac{" in (tmp_path / "a.svg").read_text()
    psalm.export(spec, tmp_path / "parts.svg", parts=True)
    assert "=a/b<c>" in ElementTree.parse(tmp_path / "parts.svg").getroot().itertext()
    psalm.export(spec, tmp_path / "a.dxf")
    document = audited(tmp_path / "a.dxf")
    assert {"_a_b_c_", "_A_B_C_ 2"} <= {layer.dxf.name for layer in document.layers}
    assert "%%%%%%d^ J" in [text.dxf.text for text in document.modelspace().query("TEXT")]
    psalm.export(spec, tmp_path / "a.csv")
    assert ",'=a/b<c>," in (tmp_path / "a.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "start"), [(["a.png"], b"\x89PNG"), (["a.pdf"], b"%PDF"), (["a.svg", "--arcs"], b"<?xml")]
)
def test_the_ending_picks_the_format(command, arguments, start):
    assert command("plot", SPECS / "quick-return.yaml", "-o", *arguments).status == 0
    content = Path(arguments[0]).read_bytes()
    assert content.startswith(start)
    assert "--arcs" not in arguments or b"Loop 2: E-F and F-G are dyad 5" in content


def test_a_gif_moves_and_a_gap_is_warned_of(command, saved):
    assert "cannot close" in command("plot", saved(four_bar(60, 70, 50)), "-o", "a.gif").err
    with Image.open("a.gif") as animation:
        assert animation.n_frames > 40


def test_a_notebook_gets_a_picture():
    assert ElementTree.fromstring(psalm.analyze(load("four-bar"))._repr_svg_()).tag == f"{SVG}svg"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["plot", "-o", "a.jpg"], 2, ".svg, .png, .pdf or .gif"),
        (["plot", "--at", 180], 1, "does not assemble at 180°"),
        (["report", "-o", "a.pdf"], 2, ".html"),
        (["export", "-o", "a.svg"], 2, "psalm plot"),
        (["export", "--parts", "--hole", 9, "--width", 5], 2, "does not fit"),
    ],
)
def test_a_bad_call_writes_nothing(command, saved, arguments, status, words):
    run = command(arguments[0], saved(four_bar(60, 70, 50)), *arguments[1:])
    assert (run.status, [path.name for path in Path().iterdir()]) == (status, ["spec.yaml"])
    assert words in run.err
