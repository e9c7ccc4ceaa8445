"""The files of a build, read back: the parts go together and turn."""

import csv
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import shapely

import psalm
from psalm.drawing.subject import subjects_of
from psalm.parts.fitting import kit_of
from tests.support.workshop import circle_of, machine, read_dxf, read_stl, read_svg

MACHINES = ["jansen-leg", "leg", "knitting-guide-improved", "draw-ten-bar", "two-slots"]


@pytest.fixture(scope="module", params=MACHINES)
def built(request, tmp_path_factory):
    spec, folder = machine(request.param), tmp_path_factory.mktemp("build")
    made = psalm.build(spec, folder, step=False)
    cuts = [cut for path in sorted(folder.glob("*.dxf")) for cut in read_dxf(path)]
    return spec, folder, made, cuts


def as_points(shape):
    return shapely.get_coordinates(shape) @ [1, 1j]


def as_pairs(points):
    return np.stack([points.real, points.imag], axis=-1)


def in_link_axes(cut, plate):
    """The cut part, turned and shifted but never mirrored so that its holes and its middle lie on the plate's."""
    holes = sorted(plate.holes, key=lambda hole: hole.flat is not None)
    found = np.array([*(circle_of(one)[0] for one in cut.contours[: len(holes)]), *as_points(cut.edge.centroid)])
    wanted = np.array([*(hole.centre for hole in holes), *as_points(shapely.Polygon(plate.shape.exterior).centroid)])
    turn = np.exp(1j * np.angle(np.vdot(found - found.mean(), wanted - wanted.mean())))
    shift = np.mean((wanted - turn * found)[: len(holes)])
    assert np.abs(shift + turn * found - wanted)[: len(holes)].max() < 5e-3, plate.name
    return shapely.transform(cut.material, lambda xy: as_pairs(shift + turn * (xy @ [1, 1j])))


def test_the_parts_as_cut_turn_without_touching(built):
    spec, _, made, cuts = built
    kit = kit_of(subjects_of(spec)[0], spec.parts)
    assert Counter(cut.name for cut in cuts) == Counter(plate.name for plate in kit.plates)
    analysis, by_name = psalm.analyze(spec, np.arange(0, 360, 0.5)), {cut.name: cut for cut in cuts}
    paths = {name: point.x + 1j * point.y for name, point in analysis.points.items()}
    poses = {"frame": (np.zeros(720), np.ones(720))} | {
        link: (paths[points[0]], np.exp(1j * np.radians(analysis.links[link].angle)))
        for link, points in psalm.check(spec).linkage.links.items()
        if link != "frame"
    }

    def seen_from(viewer, link, points):
        (origin, axis), (own_origin, own_axis) = poses[link], poses[viewer]
        return as_pairs(((origin - own_origin)[:, None] + axis[:, None] * points) / own_axis[:, None])

    parts = [(plate, in_link_axes(by_name[plate.name], plate)) for plate in kit.plates]
    shapely.prepare([shape for _, shape in parts])
    for (first, shape), (second, other) in combinations(parts, 2):
        if first.layer == second.layer:
            # Each is moved past the other in turn, since one may lie in the other's slot.
            for viewer, fixed, mover, moving in ((first, shape, second, other), (second, other, first, shape)):
                edges = shapely.linestrings(
                    seen_from(viewer.link, mover.link, as_points(moving.exterior.simplify(0.01)))
                )
                assert not shapely.intersects(fixed, edges).any(), (first.name, second.name)
    for plate, shape in parts:
        if plate.kind == "link":
            assert made.layers[plate.link] == plate.layer
            assert shapely.Polygon(made.outlines[plate.link]).exterior.hausdorff_distance(shape.exterior) < 0.03
        rods = [(name, "frame", paths[name][:, None], pin) for name, pin in made.pins.items()]
        rods += [(rod.name, rod.link, np.array([rod.centre]), rod) for rod in kit.rods if not rod.points]
        for name, link, centre, rod in rods:
            if rod.layers[0] <= plate.layer <= rod.layers[1]:
                centres = shapely.points(seen_from(plate.link, link, centre)[:, 0])
                # A press fit is 0.02 under size, and a keyed hole has a flat.
                is_keyed = any(hole.flat and name in hole.name.split(", ") for hole in plate.holes)
                least = (0.37 if is_keyed else 0.5) * rod.diameter - 0.02
                assert not shapely.dwithin(shape, centres, least).any(), (name, plate.name)


def test_no_cuts_cross_and_every_mark_is_on_its_part(built):
    _, folder, _, cuts = built
    for cut in cuts:
        assert cut.material.is_valid, cut.name
        assert bool(cut.marks) != cut.name.startswith("spacer"), cut.name
        assert shapely.contains_properly(cut.material, cut.marks).all() if cut.marks else True
    (sheet,) = folder.glob("*.dxf")
    assert all(first.edge.distance(second.edge) > 1 for first, second in combinations(cuts, 2))
    assert (
        sum(cut.edge.convex_hull.area for cut in cuts)
        > 0.5 * shapely.union_all([cut.edge for cut in cuts]).envelope.area
    )
    for cut, drawn in zip(cuts, read_svg(sheet.with_suffix(".svg")), strict=True):
        assert (drawn.name, len(drawn.marks)) == (cut.name, len(cut.marks))
        for one, other in zip(cut.contours + cut.marks[:2], drawn.contours + drawn.marks[:2], strict=True):
            assert one.hausdorff_distance(other) < 0.01, cut.name


def test_each_mesh_is_watertight_and_holds_its_part(built):
    _, folder, _, cuts = built
    with (folder / "bill.csv").open(encoding="utf-8-sig") as file:
        rows = {row["name"]: row for row in csv.DictReader(file) if row["mesh"]}
    assert {name: int(row["quantity"]) for name, row in rows.items()} == Counter(cut.name for cut in cuts)
    assert len(list(folder.glob("meshes/*"))) == len(rows)
    for cut in {cut.name: cut for cut in cuts}.values():
        corners, normals = read_stl(folder / rows[cut.name]["mesh"])
        numbers = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
        sides = list(zip(numbers.ravel().tolist(), np.roll(numbers, 1, axis=1).ravel().tolist(), strict=True))
        assert len(set(sides)) == len(sides)
        assert set(sides) == {side[::-1] for side in sides}
        assert np.linalg.norm(normals, axis=1) == pytest.approx(1, abs=1e-6)
        volume = cut.material.area * float(rows[cut.name]["thickness"])
        assert np.linalg.det(corners).sum() / 6 == pytest.approx(volume, rel=1e-3)
