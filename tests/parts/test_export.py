"""`export --parts`, read back."""

import math
from itertools import combinations
from xml.etree import ElementTree

import pytest
from ezdxf import bbox

import psalm
from tests.support.specs import case, edited, four_bar, load
from tests.support.workshop import audited, circle_of, on_layer, read_dxf

SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize("name", case("expected.yml"))
def test_each_link_lies_apart_on_a_layer_of_its_own(name, tmp_path):
    psalm.export(load(name), tmp_path / "parts.dxf", parts=True)
    document = audited(tmp_path / "parts.dxf")
    boxes = [bbox.extents(on_layer(document, "LWPOLYLINE", link)) for link in psalm.check(load(name)).linkage.links]
    assert not any(first.has_overlap(second) for first, second in combinations(boxes, 2))
    colours = {(entity.dxf.layer == "names", entity.dxf.color) for entity in document.modelspace()}
    assert colours == {(False, 1), (True, 5)}


def test_parts_measure_right(tmp_path):
    assert psalm.export(load("jansen-leg"), tmp_path / "a.dxf", parts=True, hole=3, width=8) == []
    document = audited(tmp_path / "a.dxf")
    holes = on_layer(document, "CIRCLE", "hip")
    third_side = math.sqrt(41.5**2 + 40.1**2 + 2 * 41.5 * 40.1 * math.cos(math.radians(266.27)))
    assert sorted(a.dxf.center.distance(b.dxf.center) for a, b in combinations(holes, 2)) == pytest.approx(
        [40.1, 41.5, third_side]
    )
    assert {hole.dxf.radius for hole in holes} == {1.5}
    assert tuple(bbox.extents(on_layer(document, "LWPOLYLINE", "crank")).size.vec2) == pytest.approx((23, 8), abs=0.01)


def test_names_stay_text_and_lie_on_their_parts(tmp_path):
    psalm.export(load("four-bar"), tmp_path / "a.dxf", parts=True, hole=4)
    document = audited(tmp_path / "a.dxf")
    (name,) = (one for one in on_layer(document, "TEXT", "names") if one.dxf.text == "coupler")
    assert bbox.extents(on_layer(document, "LWPOLYLINE", "coupler")).inside(name.dxf.align_point)


def test_the_svg_of_the_parts_is_at_true_scale(tmp_path):
    psalm.export(psalm.loads(edited(four_bar(), "units: mm", "units: in")), tmp_path / "a.svg", parts=True, hole=2)
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert root.get("width") == root.get("viewBox").split()[2] + "mm"
    crank = next(group for group in root if group.findtext(f"{SVG}title") == "crank")
    first, second = crank.iter(f"{SVG}circle")
    assert float(second.get("cx")) - float(first.get("cx")) == pytest.approx(40 * 25.4)
    assert float(first.get("r")) == pytest.approx(25.4)


def test_holes_that_meet_and_missing_units_are_warned_of(tmp_path):
    spec = psalm.loads(edited(four_bar(), "units: mm\n", ""))
    warnings = "\n".join(psalm.export(spec, tmp_path / "a.dxf", parts=True, hole=45))
    assert "A and B of crank run into each other" in warnings
    assert "no units" in warnings
    assert all(cut.material.is_valid for cut in read_dxf(tmp_path / "a.dxf"))
    with pytest.raises(psalm.SpecError, match="true scale"):
        psalm.export(spec, tmp_path / "a.svg", parts=True)


def test_the_sizes_come_from_the_spec_unless_they_are_given(tmp_path):
    spec = psalm.loads(four_bar(more="parts: {thickness: 3, width: 12, pin: 4, pins: {C: 5}, press_fit: 0.1}"))

    def rocker(**sizes):
        assert psalm.export(spec, tmp_path / "a.dxf", parts=True, **sizes) == []
        (cut,) = (cut for cut in read_dxf(tmp_path / "a.dxf") if cut.name == "rocker")
        return [circle_of(contour)[1] for contour in cut.contours]

    assert sorted(rocker())[:2] == pytest.approx([4.1, 4.9], abs=1e-3)
    assert rocker(hole=6, width=16) == pytest.approx([6, 6, 96], abs=1e-3)


def test_plates_that_cannot_be_stacked_come_with_a_warning(tmp_path):
    spec = psalm.loads(four_bar(60, 70, 65, 20, more="parts: {thickness: 3, width: 12, pin: 4, frame: behind}"))
    assert "cannot be stacked" in psalm.export(spec, tmp_path / "a.dxf", parts=True)[0]
    assert len(read_dxf(tmp_path / "a.dxf")) == 4
