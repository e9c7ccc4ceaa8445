"""An independent judge of a stack: it moves whole outlines through many small steps of `psalm.analyze`."""

from itertools import combinations

import numpy as np
import shapely

import psalm
from psalm.drawing.subject import subjects_of
from psalm.parts.fitting import kit_of

PARTS = "parts: {thickness: 3, width: 12, pin: 4}\n"


def kit(spec):
    return kit_of(subjects_of(spec)[0], spec.parts)


def least_gap(spec, found, steps=721):
    """Between any two plates in one layer, spacers and blocks too. A block in its own slot does not count."""
    drive, links = spec.drive, psalm.check(spec).linkage.links
    analysis = psalm.analyze(spec, np.linspace(drive.start, drive.stop, steps))

    def moving(plate):
        own = shapely.get_coordinates(plate.shape.exterior) @ [1, 1j]
        if plate.link == "frame":
            return plate.shape
        origin = analysis.points[links[plate.link][0]]
        at = (origin.x + 1j * origin.y)[:, None] + np.exp(1j * np.radians(analysis.links[plate.link].angle))[
            :, None
        ] * own
        return shapely.polygons(np.stack([at.real, at.imag], axis=-1))

    shapes = [(plate, moving(plate)) for plate in found.plates if 0 < plate.layer <= found.layers]
    return min(
        (
            np.min(shapely.distance(first, second))
            for (one, first), (other, second) in combinations(shapes, 2)
            if one.layer == other.layer and one.link != other.link and {one.kind, other.kind} != {"block", "link"}
        ),
        default=np.inf,
    )


def layers_of(found):
    return {plate.name: plate.layer for plate in found.plates if plate.kind in ("link", "frame")}
