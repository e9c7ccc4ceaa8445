"""Whether pairs of dyads keep to an envelope, out of zones and clear of the body, at samples of their motion."""

from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.algebra.vectors import Vector
from psalm.fourbar.families import Sides
from psalm.fourbar.poses import Points, Poses
from psalm.kinematics.dyads import guided_slide, three_pins
from psalm.measures.outlines import Axes, Shape, Solid, gaps, half_width
from psalm.measures.regions import nearest_point, signed_distance
from psalm.spec.bodies import Body
from psalm.spec.constraints import Constraints
from psalm.spec.model import Spec

SAMPLES = 48
_MARGIN = 0.01
"""Kept clear, as a share of the poses' spread, for what happens between the samples."""

_LINKS = {"crank": "AB", "coupler": "BCP", "follower": "CD"}


class Bulk(NamedTuple):
    """What the links are beyond their centre lines. The body is the coupler's."""

    half_widths: dict[str, float]
    body: Body | None

    @classmethod
    def of(cls, spec: Spec) -> "Bulk":
        return cls({link: half_width(spec, link) for link in _LINKS}, spec.bodies.get("coupler"))

    @property
    def kept_clear(self) -> tuple[str, ...]:
        """The links that must keep clear of the body."""
        if not (self.body and self.body.outline):
            return ()
        return ("crank", "follower") if self.body.links is None else self.body.links


def intrusion(
    poses: Poses, cranks: Sides, followers: Sides, closure: Floats, inputs: Floats, constraints: Constraints, bulk: Bulk
) -> Floats:
    """How far each pair trespasses at its `inputs`, of shape (samples, pairs), as a share of the poses' spread."""
    paths = _joints(poses, cranks, followers, closure, inputs)
    joints = {name: Vector(path.real, path.imag) for name, path in paths.items()}
    shapes = {link: Shape([[joints[name] for name in own]], bulk.half_widths[link]) for link, own in _LINKS.items()}
    depths = []
    if (body := bulk.body) and body.outline:
        turn = (paths["C"] - paths["B"]) / (followers.moving - cranks.moving) * poses.axes[0]
        origin = paths["P"] - turn * complex(*body.at)
        solid = Solid(body.pieces, axes := Axes(Vector(origin.real, origin.imag), Vector(turn.real, turn.imag)))
        brackets = [[joints[pin], axes.outward(nearest_point(*axes.inward(joints[pin]), body.pieces))] for pin in "BC"]
        shapes["coupler"] = Shape(brackets, bulk.half_widths["coupler"], solid)
        depths += [-gap for link in bulk.kept_clear for gap in gaps(solid, shapes[link], body.clearance, exact=False)]
    if envelope := constraints.envelope:
        for point in joints.keys() & (envelope.points or "BC"):
            margin = max(bulk.half_widths[link] for link, own in _LINKS.items() if point in own)
            depths.append(signed_distance(*joints[point], envelope.corners, envelope.radius - margin))
    for zone in constraints.keep_out:
        solid = Solid([zone], Axes(joints.get(zone.around or "", Vector())))
        for link in _LINKS.keys() & (zone.links or _LINKS):
            depths += [-gap for gap in gaps(solid, shapes[link], zone.clearance, exact=False)]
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
