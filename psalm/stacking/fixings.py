"""Where the frame's plates can be bolted, with nothing sweeping over the bolts."""

import numpy as np
import shapely

from psalm.errors import listed
from psalm.spec.loops import FRAME
from psalm.stacking.pieces import Piece, coordinates, corners_of, hull, meet
from psalm.stacking.stack import Stack

_WAYS = np.exp(2j * np.pi * (np.arange(36) + 0.5) / 36)


def fixings_of(stack: Stack) -> list[complex]:
    """Those of the spec, or else three round the pivots, each as near to them as is clear.

    Raises SpecError if one of the spec's is in the way.
    """
    layout, parts = stack.layout, stack.layout.parts
    frame, sweep, radius = layout.blanks[FRAME], layout.sweep, parts.spacer_of("", [FRAME]) / 2
    # With one plate, a bolt's head stands only in the layer beside it.
    beside = [1 if stack.sides == [0] else stack.count] if len(stack.sides) == 1 else range(1, stack.count + 1)
    moving = [piece for name, piece in stack.pieces.items() if stack.layers[name] in beside]
    moving += [post.piece for post, (first, last) in stack.spans.items() if any(first <= one <= last for one in beside)]
    taken = shapely.GeometryCollection(frame.anchors or [hull(0j)])

    def blockers(centre: complex) -> list[str]:
        bolt = Piece("", FRAME, hull(centre), radius)
        if taken.distance(bolt.core) < radius + parts.wall:
            return ["a hole or a slot"]
        return [piece.name for piece in moving if meet(piece, bolt, sweep, parts.clearance_used)]

    if parts.fixings:
        given = [complex(*one) for one in parts.fixings]
        for rank, centre in enumerate(given):
            names = blockers(centre) + ["another fixing"] * any(abs(centre - one) < 2 * radius for one in given[:rank])
            if names:
                cause = f"the fixing at [{centre.real:g}, {centre.imag:g}] is in the way of {listed(names)}"
                mend = "Move it, or remove 'fixings' to have them placed."
                raise sweep.design.spec.error(("parts", "fixings", rank), cause, mend)
        return given
    # A few outlines along the motion rule most places out at once.
    steps = np.linspace(0, len(sweep.poses[FRAME][0]) - 1, 48).astype(int)
    swept = shapely.STRtree([piece.outline_at(sweep, step) for piece in moving for step in steps])
    plate, (low, high) = (
        taken.convex_hull,
        np.reshape(shapely.total_bounds([taken, *swept.geometries]), (2, 2)) @ [1, 1j],
    )
    middle = complex(corners_of(plate.centroid)[0])
    places = (middle + np.outer(np.linspace(0, abs(high - low) + 4 * frame.width, 80), _WAYS)).ravel()
    places = np.round(places / (step := 10 ** np.floor(np.log10(parts.pin)))) * step
    places = np.delete(places, swept.query(shapely.points(coordinates(places)), "dwithin", radius)[0])
    beyond, found = shapely.distance(plate, shapely.points(coordinates(places))), list[complex]()
    for _ in range(3):
        # Near the plate, and far from the bolts so far and from the line between them.
        apart = shapely.distance(hull(found or middle), shapely.points(coordinates(places)))
        is_apart = np.asarray(apart > (2 * frame.width if found else -1))
        ranked = places[is_apart][np.argsort(np.asarray(beyond - 0.6 * apart)[is_apart], kind="stable")]
        # Better still if the plate then keeps out of the zones.
        if stack.walls:
            corners = np.tile([*corners_of(plate), *found], (len(ranked), 1))
            plates = shapely.convex_hull(shapely.multipoints(coordinates(np.column_stack([corners, ranked]))))
            entered = [shapely.dwithin(wall.core, plates, wall.radius + frame.width / 2) for wall in stack.walls]
            ranked = ranked[np.argsort(np.sum(entered, axis=0), kind="stable")]
        found.append(next(complex(centre) for centre in ranked if not blockers(centre)))
    return found
