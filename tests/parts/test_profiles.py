"""Arcs fitted back to polygons, and shapes packed on sheets."""

import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon

from psalm.parts.folder import file_stems
from psalm.parts.kit import Hole, Plate
from psalm.parts.packing import pack
from psalm.parts.profiles import Profile, profile_of, with_arcs
from psalm.spec.parts import Parts


def test_a_bar_is_two_lines_and_two_semicircles():
    contour = with_arcs(LineString([(0, 0), (30, 40)]).buffer(5).exterior, 1e-3, 0.05)
    assert sorted(abs(edge.bulge) for edge in contour) == pytest.approx([0, 0, 1, 1])
    assert sorted((edge.centre for edge in contour if edge.bulge), key=abs) == pytest.approx([0, 30 + 40j])


def test_an_end_that_two_buffers_share_is_still_an_arc():
    shape = Point(0, 0).buffer(6, quad_segs=24) | LineString([(0, 0), (30, 7)]).buffer(6, quad_segs=24)
    contour = with_arcs(shape.exterior, 0.006, 0.06)
    assert len(shape.exterior.coords) > 150
    assert len(contour) < 8
    assert Profile(contour, [], []).polygon.exterior.hausdorff_distance(shape.exterior) < 0.01


def test_a_notch_is_an_arc_the_other_way():
    shape = shapely.orient_polygons(shapely.box(0, 0, 40, 10) - Point(20, 10).buffer(4))
    contour = with_arcs(shape.exterior, 1e-3, 0.05)
    assert sorted(edge.bulge for edge in contour) == pytest.approx([-1, 0, 0, 0, 0, 0])
    assert Profile(contour, [], []).polygon.area == pytest.approx(400 - 8 * math.pi, abs=0.02)


@pytest.mark.parametrize(("sides", "radius"), [(4, 10), (6, 0.2), (12, 10), (48, 100)])
def test_a_polygon_that_is_meant_keeps_its_corners(sides, radius):
    corners = radius * np.exp(2j * np.pi * np.arange(sides) / sides)
    contour = with_arcs(Polygon(np.column_stack([corners.real, corners.imag])).exterior, 1e-3, 0.05)
    assert [edge.bulge for edge in contour] == [0] * sides


def test_the_kerf_narrows_a_slot_and_a_hole_that_meets_it_joins_it():
    holes = [Hole("A", 10 + 10j, 4, "nominal"), Hole("B", 60 + 10j, 4, "nominal")]
    plate = Plate(
        "guide", "link", "guide", shapely.box(0, 0, 80, 20) - shapely.box(20, 5, 60, 15), holes, [], 1, (0, 3)
    )
    cuts = profile_of(plate, Parts.model_construct(thickness=3, width=12, pin=4), kerf=0.4)
    assert cuts.circles == [(10 + 10j, 1.8)]
    assert cuts.polygon.bounds == pytest.approx((-0.2, -0.2, 80.2, 20.2))
    (slot,) = cuts.openings
    assert Profile(slot, [], []).polygon.bounds == pytest.approx((20.2, 5.2, 61.8, 14.8), abs=2e-3)


def test_shapes_keep_their_gap_and_stay_on_their_sheets():
    random = np.random.default_rng(0)
    shapes = [shapely.MultiPoint(random.uniform(0, 60, (3, 2))).convex_hull.buffer(4) for _ in range(14)]
    shapes += [Point(0, 0).buffer(4)] * 6 + [LineString([(0, 0), (125, 0)]).buffer(3)]  # fits only aslant
    sheets = pack(shapes, 2, 120 + 90j)
    assert sorted(index for sheet in sheets for index in sheet.poses) == list(range(21))
    assert 1 < len(sheets) <= 3
    for sheet in sheets:
        placed = [pose.shape(shapes[index]) for index, pose in sheet.poses.items()]
        assert shapely.contains(shapely.box(1, 1, 119, 89), placed).all()
        assert all(first.distance(second) >= 2 for first, second in combinations(placed, 2))


def test_file_names_are_safe_and_differ_in_more_than_case():
    names = ["../a", "A", "a", "CON", "nul.", "?", "*", "x" * 300, "é b"]
    stems = ["a", "A-2", "a-3", "CON-part", "nul-part", "part", "part-2", "x" * 50, "é-b"]
    assert list(file_stems(names).values()) == stems
