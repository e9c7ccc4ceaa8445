"""Whether pairs of dyads keep to an envelope and out of zones, judged at samples of their motion."""

import numpy as np

from psalm.algebra.reals import Floats
from psalm.fourbar.families import Sides
from psalm.fourbar.poses import Points, Poses
from psalm.kinematics.dyads import guided_slide, three_pins
from psalm.measures.regions import convex_pieces, separation, signed_distance
from psalm.spec.constraints import Constraints

SAMPLES = 48
_MARGIN = 0.01
"""Kept clear, as a share of the poses' spread, for what happens between the samples."""

_LINKS = {"crank": "AB", "coupler": "BCP", "follower": "CD"}


def intrusion(
    poses: Poses, cranks: Sides, followers: Sides, closure: Floats, inputs: Floats, constraints: Constraints
) -> Floats:
    """How far each pair trespasses at its `inputs`, of shape (samples, pairs), as a share of the poses' spread."""
    joints = _joints(poses, cranks, followers, closure, inputs)
    x, y = ({name: part(path) for name, path in joints.items()} for part in (np.real, np.imag))
    depths = []
    if envelope := constraints.envelope:
        for point in joints.keys() & (envelope.points or "BC"):
            depths.append(signed_distance(x[point], y[point], envelope.corners, envelope.radius))
    for zone in constraints.keep_out:
        shift = joints.get(zone.around or "", 0j)
        for link in _LINKS.keys() & (zone.links or _LINKS):
            for piece in convex_pieces(zone):
                points = [(x[name] - shift.real, y[name] - shift.imag) for name in _LINKS[link]]
                depths.append(-separation(points, piece, zone.radius + zone.clearance, exact=False))
    return np.asarray(np.max([np.full(inputs.shape, -np.inf), *depths], axis=(0, 1)) / poses.size + _MARGIN)


def _joints(poses: Poses, cranks: Sides, followers: Sides, closure: Floats, inputs: Floats) -> dict[str, Points]:
    pin, middle, slide = poses.carried(cranks.moving)[-1], poses.carried(followers.moving)[-1], followers.direction
    b = cranks.fixed + np.abs(pin - cranks.fixed) * np.exp(1j * inputs)
    span, coupler = followers.fixed - b, np.abs(middle - pin)
    sliding = guided_slide(span.real, span.imag, slide.real, slide.imag, coupler, closure)
    pinned = three_pins(span.real, span.imag, coupler, np.abs(middle - followers.fixed), closure)
    c = b + coupler * np.where(slide != 0, sliding[0] + 1j * sliding[1], pinned[0] + 1j * pinned[1])
    point = b + (c - b) * (poses.origins[-1] - pin) / (middle - pin)
    return {"A": cranks.fixed + 0 * b, "B": b, "C": c, "D": np.where(slide != 0, c, followers.fixed), "P": point}
