"""A plate as a watertight mesh, for printing."""

from pathlib import Path

import numpy as np
import shapely

from psalm.parts.profiles import Profile
from psalm.stacking.pieces import corners_of

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


def write_stl(profile: Profile, thickness: float, path: Path) -> None:
    """Binary STL, from sizes in millimetres. It lies on its back, with the corner of its box at the origin."""
    polygon = profile.polygon
    low = np.array(polygon.bounds[:2])
    # Rounded first as the file will round it, so that no facet can collapse or turn over later.
    polygon = shapely.transform(polygon, lambda xy: (xy - low).astype("<f4").astype(float))
    polygon = shapely.orient_polygons(shapely.remove_repeated_points(polygon))
    faces = corners_of(shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon))).reshape(-1, 4)[:, :3]
    rings = [corners_of(ring) for ring in shapely.get_rings(polygon)]
    start, stop = np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])
    kinds = [
        (faces, [1, 1, 1]),
        (faces[:, ::-1], [0, 0, 0]),
        (np.column_stack([start, stop, stop]), [0, 0, 1]),
        (np.column_stack([start, stop, start]), [0, 1, 1]),
    ]
    corners = np.concatenate(
        [np.stack(np.broadcast_arrays(xy.real, xy.imag, thickness * np.array(up)), axis=-1) for xy, up in kinds]
    )
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets = np.zeros(len(corners), _FACET)
    facets["corners"], facets["normal"] = corners, normals / np.linalg.norm(normals, axis=1, keepdims=True)
    path.write_bytes(b"PSALM plate, in mm".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
