"""Each constraint as terms that must not be above 0, for the optimizer and the verifier to share."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.algebra.terms import Term, varies
from psalm.algebra.vectors import Vector
from psalm.kinematics.grashof import SIGNS, four_bar_corners, grashof_sums
from psalm.measures import outlines, regions
from psalm.measures.model import Model
from psalm.measures.outlines import Axes, Solid
from psalm.measures.springs import Stroke, strokes
from psalm.spec.constraints import Constraints, Envelope, Region
from psalm.spec.dimensions import NEVER_NEGATIVE
from psalm.spec.sketch import JointRegion
from psalm.topology.linkage import Higher

_IN_LAYERS = ". If links may pass over it in other layers, name under its 'links' only those that may not"

BUILDABLE = "buildable"


@dataclass(frozen=True, eq=False)
class Constraint:
    """`levels` steer the optimizer, and are smooth and cheap. `measures` have the same sign, and are exact.

    `finding` puts the greatest measure in words, given its key. A constraint with no measures is one that the analysis
    reports on anyway. `loop` and `cosines` are a transmission limit's, with the sign and bound of each level.
    """

    name: str
    levels: list[Real]
    measures: Mapping[Any, Real] = field(default_factory=dict)
    finding: Callable[[Any, float], str] = lambda *_: ""
    loop: int = -1
    cosines: tuple[tuple[int, float], ...] = ()
    motion: str | None = None
    body: str | None = None  # the link whose entry in `bodies` asks for it
    advice: str = ""  # follows the finding of one that is broken


def constraints_of(model: Model, constraints: Constraints, length: float) -> Iterator[Constraint]:
    """Distances are divided by `length`, a typical one, so that all levels are alike in size.

    Those that vary hold in each named motion too.
    """
    yield from _constraints(model, constraints, length)
    for name, joint in model.spec.sketch.joints.items() if model.spec.sketch else ():
        if isinstance(joint, JointRegion) and not joint.box:
            drawn = Vector(*(model.dimension(("sketch", "joints", name, key), None) for key in "xy"))
            yield _inside(model, f"region of joint {name}", {name: drawn}, joint, 1, length)
    for motion in model.spec.motions:
        for one in _constraints(model.during(motion), constraints, length):
            if one.cosines or any(map(varies, one.levels)):
                yield replace(one, name=in_motion(one.name, motion), motion=motion)


def in_motion(name: str, motion: str | None) -> str:
    return f"{name} in {motion}" if motion else name


def _constraints(model: Model, constraints: Constraints, length: float) -> Iterator[Constraint]:
    linkage = model.linkage
    for group in (group for group in linkage.groups if group.transmits):
        if limits := constraints.transmission_limits(*group.loops):
            yield transmission(model, group.loop, limits)
    if constraints.four_bar_type and not model.spec.motion:
        yield _four_bar_type(model, constraints.four_bar_type)
    if constraints.link_ratio and len(model.link_lengths) > 1:
        yield _link_ratio(model, constraints.link_ratio)
    for pivot, region in constraints.pivot_regions(linkage.pivots):
        yield _inside(
            model, f"region of pivot {pivot}", {pivot: model.point(pivot)}, region, -1 if region.outside else 1, length
        )
    if envelope := constraints.envelope:
        margins = _enveloped_points(model, envelope)
        yield _inside(model, "envelope", {name: model.point(name) for name in margins}, envelope, 1, length, margins)
    for number, zone in enumerate(constraints.keep_out, start=1):
        solid = Solid([zone], Axes(model.point(zone.around) if zone.around else Vector()))
        yield _clear(
            model, f"keep_out zone {number}", solid, zone.links or linkage.moving_links, zone.clearance, length
        )
    yield from body_constraints(model, length)
    # A twist harms only the forces, and only formulas ask for those.
    asked = model.spec.during(None).synthesis
    twists = bool(asked and (asked.require or asked.minimize or asked.maximize))
    yield from (_stroke(model, one, length) for one in strokes(model) if one.overruns and (twists or not one.is_twist))


def _stroke(model: Model, stroke: Stroke, length: float) -> Constraint:
    def finding(end: str, excess: float) -> str:
        side = "past" if excess > 0 else "within"
        if stroke.is_twist:
            return f"{abs(excess) * 180:.3g}° {side} its greatest twist, {stroke.longest:g}°"
        return f"{_distance(model, excess * length)} {side} its {end} length"

    measures = {end: overrun * (1 / (180 if stroke.is_twist else length)) for end, overrun in stroke.overruns.items()}
    return Constraint(f"stroke of {stroke.name}", list(measures.values()), measures, finding)


def transmission(model: Model, loop: int, limits: tuple[float, float] = (0, 180)) -> Constraint:
    """With the widest limits, it asks only that the loop closes."""
    cosines: tuple[tuple[int, float], ...] = (
        (1, math.cos(math.radians(limits[0]))),
        (-1, -math.cos(math.radians(limits[1]))),
    )
    group = model.linkage.by_loop[loop]
    if isinstance(group, Higher):
        # Its angle is never above 90°, so the limit that is farther from locking is the one that holds.
        cosines = ((1, min(bound for _, bound in cosines)),)
    levels = [sign * model.registers.cosines[loop] - bound for sign, bound in cosines]
    return Constraint(f"transmission of loop {loop + 1}", levels, loop=loop, cosines=cosines, motion=model.spec.motion)


def _four_bar_type(model: Model, name: str) -> Constraint:
    corners = four_bar_corners(model.linkage)
    assert corners
    lengths = []
    for ends in zip(corners, corners[1:] + corners[:1], strict=True):
        link = next(link for link, points in model.linkage.links.items() if set(ends) <= set(points))
        lengths.append(regions.greatest_distance([model.local[link][end] for end in ends]))
    sums = [one * (4 / sum(lengths)) for one in grashof_sums(*lengths)]
    if name in SIGNS:
        return Constraint("four_bar_type", [-sign * one for sign, one in zip(SIGNS[name], sums, strict=True)])
    return Constraint("four_bar_type", [regions.least(map(abs, sums)) * np.where(math.prod(sums) >= 0, 1.0, -1.0)])


def _link_ratio(model: Model, allowed: float) -> Constraint:
    lengths = model.link_lengths
    pairs = {pair: (lengths[pair[0]], allowed * lengths[pair[1]]) for pair in permutations(lengths, 2)}
    return Constraint(
        "link_ratio",
        [(longer - most) / (longer + most + TINY) for longer, most in pairs.values()],
        {pair: np.divide(longer, most + TINY) - 1 for pair, (longer, most) in pairs.items()},
        lambda pair, excess: f"{pair[0]} is {allowed * (1 + excess):.4g} times {pair[1]}, allowed {allowed:g}",
    )


def body_constraints(model: Model, length: float) -> Iterator[Constraint]:
    """What `bodies` asks, which it does with or without `synthesis`."""
    spec, linkage = model.spec, model.linkage
    for link, body in spec.bodies.items():
        if body.outline and (links := outlines.kept_clear(spec, linkage, link)):
            solid = outlines.solid_of(model, link)
            clear = _clear(model, f"outline of {link}", solid, links, body.clearance, length)
            yield replace(clear, body=link, advice=_IN_LAYERS * (body.links is None))
        for pin, region in body.pin_regions(pin for pin in linkage.links[link] if pin in linkage.pins):
            at, sign = outlines.body_axes(model, link).inward(model.local[link][pin]), -1 if region.outside else 1
            yield replace(_inside(model, f"region of pin {pin} in {link}", {pin: at}, region, sign, length), body=link)


def _enveloped_points(model: Model, envelope: Envelope) -> dict[str, float]:
    """Those that the envelope names, or else every moving joint and bend, with how far the links reach round each."""
    spec, linkage = model.spec, model.linkage
    bends = (point for body in spec.bodies.values() for point in body.route or ())
    joints = {*linkage.pins, *(slide.origin for slide in linkage.slides), *bends}
    margins = dict.fromkeys(envelope.points or (point for point in linkage.moving_points if point in joints), 0.0)
    for link in linkage.moving_links:
        for point in margins.keys() & {one for line in outlines.centre_lines(spec, linkage, link) for one in line}:
            margins[point] = max(margins[point], outlines.half_width(spec, link))
    return margins


def _inside(
    model: Model,
    name: str,
    points: dict[str, Vector],
    region: Region,
    sign: int,
    length: float,
    margins: Mapping[str, float] | None = None,
) -> Constraint:
    """With a sign of -1, the points stay outside. Each keeps its margin from the edge."""
    corners, margins = region.corners, margins or dict.fromkeys(points, 0.0)
    measures = {
        point: regions.signed_distance(*at, corners, region.radius - sign * margins[point]) * (sign / length)
        for point, at in points.items()
    }
    levels = list(measures.values())
    if sign > 0 and 2 < len(corners) < 9 and len(regions.convex_pieces(region)) == 1:
        # A point in a corner presses on two edges, and the optimizer must see both.
        levels = [
            (edge + margins[point]) * (1 / length)
            for point, at in points.items()
            for edge in regions.beyond_edges(*at, corners)
        ]

    def finding(point: str, excess: float) -> str:
        what, side = "the edge round " * bool(margins[point]) + point, "outside" if sign * excess > 0 else "inside"
        return f"{what} is {_distance(model, excess * length)} {side} at worst"

    return Constraint(name, levels, measures, finding)


def _clear(model: Model, name: str, solid: Solid, links: Sequence[str], clearance: float, length: float) -> Constraint:
    def depths(link: str, exact: bool) -> list[Real]:
        return [gap * (-1 / length) for gap in outlines.gaps(solid, shapes[link], clearance, exact)]

    def finding(link: str, excess: float) -> str:
        depth = excess * length - clearance
        needed = f", needed {clearance:g}" if clearance else ""
        return f"{link} {'enters it' if depth > 0 else 'clears it'} by {_distance(model, depth)}{needed}"

    shapes = {link: outlines.shape_of(model, link) for link in links}
    levels = [depth for link in links for depth in depths(link, exact=False)]
    return Constraint(name, levels, {link: regions.greatest(depths(link, exact=True)) for link in links}, finding)


def _distance(model: Model, distance: float) -> str:
    return f"{abs(distance):.4g} {model.spec.units or ''}".rstrip()


def never_negative(model: Model, length: float) -> Iterator[Constraint]:
    """A length that is a formula has no bounds of its own to keep it from turning round."""
    for slot, value in zip(model.spec.dimensions.slots, model.values, strict=True):
        if slot.formula and isinstance(value, Term) and slot.place[-1] in NEVER_NEGATIVE:
            yield Constraint(f"{slot.name} is not negative", [value * (-1 / length)])
