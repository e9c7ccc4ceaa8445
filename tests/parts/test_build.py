"""The `build` command: its sheets, its folder and its refusals."""

import csv
import math
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import shapely

import psalm
from tests.support.specs import CYLINDER, edited, four_bar
from tests.support.workshop import audited, circle_of, read_dxf, read_stl, read_svg

STOCK = "thickness: 3, width: 12, pin: 4"


def wiper(more="", **sizes):
    return four_bar(**sizes, more=f"parts: {{{STOCK}, {more}}}")


# A drag link on one plate: each crank sweeps the other's pivot.
JAMMED = four_bar(60, 70, 65, 20, more=f"parts: {{{STOCK}, frame: behind}}")


def listing(folder="out"):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def test_the_command_gives_layers_outlines_and_pins(command, saved):
    run = command("build", saved(wiper("gap: 0.5")), "-o", "out/deep", "--no-step", "--json")
    assert run.status == 0, run.err
    found = run.json
    assert set(found["layers"]) == set(found["outlines"]) == {"crank", "coupler", "rocker"}
    assert shapely.Polygon(found["outlines"]["coupler"]).bounds == pytest.approx((-6, -6, 126, 6))
    first, last = sorted(found["layers"][link] for link in ("crank", "coupler"))
    assert found["pins"]["B"] == {"diameter": 4, "layers": [first, last], "length": 3 + 3.5 * (last - first)}
    assert set(found["pins"]["D"]["layers"]) == {*found["frame_layers"], found["layers"]["rocker"]}
    assert sorted(found["files"]) == [str(Path("out", name)) for name in listing() if "/." not in name]
    page = Path("out/deep/assembly.html").read_text("utf-8")
    assert all(words in page for words in ("Press pin D into frame", "Pins end flush", "Step 3: layer L2"))


def test_the_kerf_grows_edges_and_shrinks_holes(tmp_path):
    psalm.build(psalm.loads(wiper("kerf: 0.3, running_fit: 0.1, press_fit: 0.04")), tmp_path, step=False)
    for cuts in (read_dxf(tmp_path / "sheet-3mm.dxf"), read_svg(tmp_path / "sheet-3mm.svg")):
        parts = {cut.name: cut for cut in cuts}
        assert parts["coupler"].edge.area == pytest.approx(120 * 12.3 + math.pi * 6.15**2, abs=0.1)
        sizes = sorted(circle_of(hole)[1] for hole in parts["rocker"].contours[:-1])
        assert sizes == pytest.approx([3.96 - 0.3, 4.1 - 0.3], abs=1e-3)
        keyed = parts["crank"].contours[1]
        assert shapely.minimum_width(keyed).length == pytest.approx(3.5 - 0.3, abs=2e-3)
    edges = audited(tmp_path / "sheet-3mm.dxf").modelspace().query("LWPOLYLINE[layer=='cut']")
    assert sum(len(edge) == 4 for edge in edges) == 3
    corners, _ = read_stl(tmp_path / "meshes" / "coupler.stl")
    assert corners.max(axis=(0, 1)) == pytest.approx([132, 12, 3], abs=0.01)


def test_inches_are_inches_in_dxf_and_millimetres_elsewhere(tmp_path):
    text = four_bar(2, 6, 4, 5, more="parts: {thickness: 0.125, width: 0.5, pin: 0.1875}")
    psalm.build(psalm.loads(edited(text, "units: mm", "units: in")), tmp_path, step=False)
    assert audited(tmp_path / "sheet-0.125in.dxf").header["$INSUNITS"] == 1
    for cuts, scale in (
        (read_dxf(tmp_path / "sheet-0.125in.dxf"), 1),
        (read_svg(tmp_path / "sheet-0.125in.svg"), 25.4),
    ):
        (coupler,) = (cut for cut in cuts if cut.name == "coupler")
        assert circle_of(coupler.edge)[1] == pytest.approx(6.5 * scale, rel=1e-4)
    corners, _ = read_stl(tmp_path / "meshes" / "coupler.stl")
    assert corners.max(axis=(0, 1)) == pytest.approx([165.1, 12.7, 3.175], abs=0.01)


def test_each_thickness_has_sheets_of_the_size_given(command, saved):
    run = command("build", saved(wiper("sheet: [190, 60], links: {crank: {thickness: 5}}")), "-o", "out", "--no-step")
    assert run.status == 0, run.err
    names = [name for name in listing() if name.endswith(".dxf")]
    assert names == ["sheet-3mm-1.dxf", "sheet-3mm-2.dxf", "sheet-5mm.dxf"]
    assert [cut.name for cut in read_dxf("out/sheet-5mm.dxf")] == ["crank"]
    assert all(shapely.box(0, 0, 190, 60).contains(cut.edge) for name in names for cut in read_dxf(f"out/{name}"))
    run = command("build", saved(wiper("sheet: [100, 70]")), "-o", "out", "--no-step")
    assert (run.status, listing()) == (2, [])
    assert "spec.yaml:11: " in run.err
    assert "does not fit on the sheet" in run.err


def test_a_build_deletes_its_own_stale_files_and_no_others(command, saved):
    assert command("build", saved(wiper()), "-o", ".", "--no-step").status == 0
    mine = [saved("mine", name) for name in ("sheet-9mm.dxf", "meshes/motor.stl", "meshes/rocker.stl")]
    text = edited(wiper(), "thickness: 3", "thickness: 4", "rocker", "arm", "coupler", "rod")
    run = command("build", saved(text), "-o", ".", "--no-step")
    assert "rocker.stl is from an earlier build" in run.err
    assert not {"sheet-3mm.dxf", "sheet-3mm.svg", "meshes/coupler.stl"} & set(listing("."))
    run = command("build", saved(wiper()), "-o", ".", "--no-step")
    assert run.status == 2
    assert "rocker.stl is in the way" in run.err
    assert listing(".") == sorted([*mine, "spec.yaml", ".psalm-build.json"])
    assert all(Path(name).read_text() == "mine" for name in mine)


def test_a_clash_is_drawn_and_leaves_no_parts(command, saved):
    assert "B 1 to 2 4 6.5" in " ".join(command("build", saved(wiper()), "-o", "out", "--no-step").out.split())
    run = command("build", saved(JAMMED), "-o", "out", "--json")
    assert (run.status, listing()) == (1, [".psalm-build.json", "clash.svg"])
    assert "clash.svg shows it" in run.err
    assert set(run.json["clashes"][0]["names"]) <= set(ElementTree.parse("out/clash.svg").getroot().itertext())
    assert command("build", saved("psalm: 1\nnonsense: 1"), "-o", "out").status == 2
    assert listing() == []


@pytest.mark.parametrize(
    ("text", "folder", "words"),
    [
        (four_bar(), "out", "parts: {thickness: 3, width: 12, pin: 4}"),
        (edited(wiper(), "units: mm\n", ""), "out", "Add 'units: mm'"),
        (wiper(), "spec.yaml", "is a file"),
    ],
)
def test_a_refusal_says_what_to_do(command, saved, text, folder, words):
    run = command("build", saved(text), "-o", folder)
    assert (run.status, [path.name for path in Path().iterdir()]) == (2, ["spec.yaml"])
    assert words in run.err


def test_without_the_extra_there_is_all_but_step(command, saved, monkeypatch):
    monkeypatch.delitem(sys.modules, "psalm.parts.step", raising=False)
    monkeypatch.setitem(sys.modules, "OCP.BRepBuilderAPI", None)
    run = command("build", saved(wiper()))
    assert (run.status, "assembly.html" in listing("spec-parts")) == (0, True)
    assert "assembly.step" not in listing("spec-parts")
    assert "psalm-linkage[step]" in run.err
    run = command("build", "spec.yaml", "-o", "out", "--step")
    assert (run.status, "psalm-linkage[step]" in run.err) == (2, True)


def test_names_stay_text(tmp_path):
    names = ("link: crank", "link: '=a/<b>$x$'", "link: rocker", "link: '=A/<B>$X$'", "link: coupler", "link: 連桿")
    made = psalm.build(psalm.loads(edited(wiper(), *names) + "name: <script>"), tmp_path, step=False)
    assert {"a-b-x.stl", "A-B-X-2.stl", "連桿.stl"} < {path.name for path in made.files}
    assert all(cut.marks for cut in read_dxf(tmp_path / "sheet-3mm.dxf"))
    assert "=a/<b>$x$" in [cut.name for cut in read_svg(tmp_path / "sheet-3mm.svg")]
    page = (tmp_path / "assembly.html").read_text("utf-8")
    assert "=a/&lt;b&gt;$x$" in page
    assert not any(tag in page for tag in ("<b>", "<script"))
    with (tmp_path / "bill.csv").open(encoding="utf-8-sig") as file:
        assert "'=a/<b>$x$" in [row["name"] for row in csv.DictReader(file)]


def test_a_cylinder_is_bought_and_its_links_take_its_layer(tmp_path):
    spec = psalm.loads(CYLINDER + "input: {from: 200, to: 400}\nparts: {thickness: 10, width: 40, pin: 12}")
    made = psalm.build(spec, tmp_path, step=False)
    (cylinder,) = (item for item in made.bill if item.kind == "cylinder")
    assert made.layers["barrel"] == made.layers["rod"] == int(cylinder.layers)
    assert made.outlines.keys() == made.layers.keys()
