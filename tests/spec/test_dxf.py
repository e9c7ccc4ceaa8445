import ezdxf
import numpy as np
import pytest

import psalm
from tests.support.outlines import asking, points_of, with_middles

MIRRORED = {"extrusion": (0, 0, -1)}


class Sheet:
    def __init__(self, folder, version="R2010", units=4):
        self.folder, self.document = folder, ezdxf.new(version, units=units)
        self.space = self.document.modelspace()

    def read(self, options="", form="asc"):
        self.document.saveas(self.folder / "a.dxf", fmt=form)
        return points_of(self.folder, f"{{drawing: a.dxf, {options}}}")


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


@pytest.mark.parametrize(
    ("code", "mm", "form"), [(1, 25.4, "asc"), (2, 304.8, "bin"), (5, 10, "asc"), (6, 1000, "asc")]
)
def test_units(tmp_path, code, mm, form):
    sheet = Sheet(tmp_path, units=code)
    sheet.space.add_line((1, 2), (3, 5))
    assert sheet.read(form=form) == pytest.approx([mm * (1 + 2j), mm * (3 + 5j)], rel=1e-10)


@pytest.mark.parametrize(
    "text", [None, "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n1\n20\n2\n11\n3\n21\n5\n0\nENDSEC\n0\nEOF\n"]
)
def test_a_file_with_no_unit_asks_for_a_size(tmp_path, text):
    sheet = Sheet(tmp_path, units=0)
    sheet.space.add_line((1, 2), (3, 5))
    (tmp_path / "a.dxf").write_text(text) if text else sheet.document.saveas(tmp_path / "a.dxf")
    with pytest.raises(psalm.SpecError, match="no real size"):
        points_of(tmp_path, "a.dxf")
    assert list(points_of(tmp_path, "{drawing: a.dxf, height: 6}")) == [2 + 4j, 6 + 10j]


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
@pytest.mark.parametrize(("bulge", "side"), [(0.5, 1), (-2, 1), (0.5, -1)])
def test_a_bulge_is_an_arc(sheet, kind, bulge, side):
    """Over a chord of 40, both bulges give a radius of 25 about (20, 15), and a height of 20 × bulge."""
    getattr(sheet.space, kind)(
        [(0, 0, bulge), (40, 0, 0)], format="xyb", close=True, dxfattribs=MIRRORED if side < 0 else {}
    )
    points = sheet.read()
    assert list(points[[0, -2, -1]]) == [0, 40 * side, 0]
    assert np.abs(with_middles(points[:-1]) - (20 * side + 15j)) == pytest.approx(25, abs=5e-3)
    assert points[np.abs(points.imag).argmax()].imag == pytest.approx(-20 * bulge, abs=5e-3)


def test_a_slot_of_lines_and_a_mirrored_arc_in_any_order(sheet):
    sheet.space.add_line((0, 0), (30, 0))
    sheet.space.add_arc((0, 5), 5, 90, 270)
    sheet.space.add_line((0, 10), (30, 10))
    sheet.space.add_line((30, 10), (0, 10))
    sheet.space.add_arc((-30, 5), 5, 90, 270, dxfattribs=MIRRORED)
    points = sheet.read()
    assert list(points[[0, 1, -1]]) == [0, 30, 0]
    assert np.abs(np.diff(points)).sum() == pytest.approx(60 + 10 * np.pi, rel=2e-4)
    assert np.ptp(points.real) == pytest.approx(40, abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
def test_part_of_an_ellipse(sheet, side):
    sheet.space.add_ellipse((5, 5), (0, 20), 0.5, 0, np.pi / 2, dxfattribs={"extrusion": (0, 0, side)})
    local = sheet.read() - (5 + 5j)
    assert local[[0, -1]] == pytest.approx([20j, -10 * side])
    assert np.hypot(local.real / 10, local.imag / 20) == pytest.approx(1)


def test_a_rational_spline_is_a_circle_and_a_repeated_knot_a_corner(sheet):
    controls, weights = [(10, 0), (10, 10), (0, 10), (0, 5), (0, 0)], [1, 0.5**0.5, 1, 1, 1]
    sheet.space.add_rational_spline(controls, weights, 2, [0, 0, 0, 0.3, 0.3, 1, 1, 1])
    points = sheet.read()
    assert list(points[[0, -2, -1]]) == [10, 10j, 0]
    assert np.abs(with_middles(points[:-1])) == pytest.approx(10, abs=1e-3)


def test_a_closed_uniform_spline_passes_a_sixth_of_the_way_to_its_neighbours(sheet):
    controls = 6 * 1j ** np.arange(7)
    sheet.space.add_open_spline([(one.real, one.imag) for one in controls], 3, range(11))
    points = sheet.read()
    assert points[0] == points[-1]
    assert {4, 4j, -4, -4j} <= set(points)


def test_a_spline_through_points(sheet):
    sheet.space.add_spline([(0, 0), (10, 8), (20, -3), (35, 0)])
    assert {0, 10 + 8j, 20 - 3j, 35} <= set(np.round(sheet.read(), 6))


def test_nested_blocks_that_stretch_turn_and_mirror(sheet):
    sheet.document.blocks.new("inner", base_point=(1, 1)).add_circle((2, 1), 1)
    sheet.document.blocks.new("outer").add_blockref("inner", (0, 0), {"xscale": 20, "yscale": 5})
    sheet.space.add_blockref("outer", (100, 0), {"rotation": 30, "layer": "Cam"} | MIRRORED)
    sheet.space.add_line((0, 0), (1, 1))
    for options in ("layer: cam", "id: inner"):
        local = (-sheet.read(options).conjugate() - 100) / np.exp(1j * np.pi / 6) - 20
        assert np.hypot(local.real / 20, local.imag / 5) == pytest.approx(1)


def test_layers_are_listed_and_hidden_ones_left_out(sheet):
    sheet.document.layers.add("off").off()
    sheet.document.layers.add("frozen").freeze()
    for rank, layer in enumerate(["off", "frozen", "Fuß", "zone"]):
        sheet.space.add_line((0, rank), (9, rank), dxfattribs={"layer": layer})
    sheet.space.add_text("Title")
    with pytest.raises(psalm.SpecError, match=r"2 separate outlines.*'layer: Fuß' .* or 'layer: zone'"):
        sheet.read()
    assert list(sheet.read("layer: Fuß")) == [2j, 9 + 2j]


def test_another_file_is_never_opened(sheet):
    sheet.document.add_xref_def("b.dxf", "other")
    sheet.space.add_blockref("other", (0, 0))
    sheet.space.add_line((0, 0), (9, 0))
    sheet.read()
    warnings = psalm.check(psalm.loads(asking("{drawing: a.dxf, units: in}"), folder=sheet.folder)).warnings
    assert "the block 'other', which is not in this file" in warnings[0]
    assert "its unit is 1 mm, but the spec's 'units: in' is used" in warnings[1]


def test_refusals(sheet):
    line = sheet.space.add_line((0, 0, 0), (9, 0, 3))
    with pytest.raises(psalm.SpecError, match=r"LINE .* does not lie in the x-y plane"):
        sheet.read()
    sheet.space.delete_entity(line)
    sheet.document.blocks.new("loop").add_blockref("loop", (0, 0))
    sheet.space.add_blockref("loop", (0, 0))
    with pytest.raises(psalm.SpecError, match="one holds itself"):
        sheet.read()
    path = sheet.folder / "a.dxf"
    for content in (path.read_bytes()[:9000], b"", b"AC1032\0\0"):
        path.write_bytes(content)
        with pytest.raises(psalm.SpecError, match="not a whole DXF file"):
            points_of(sheet.folder, "a.dxf")
