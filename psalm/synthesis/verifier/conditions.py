"""Check a design against every constraint with the analysis code, over the whole of its motion."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from psalm.kinematics import scan
from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design, Floats
from psalm.kinematics.grashof import four_bar_lengths, four_bar_type, grashof_sums
from psalm.kinematics.travel import Transmission, transmission_extents
from psalm.spec.constraints import Constraints, Envelope, Region, Zone
from psalm.synthesis.asked import regions
from psalm.topology.linkage import Linkage

_ACTIVE = 1e-4
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Condition:
    """One constraint, and how the design stands with it. It is `active` if the design presses against it."""

    name: str
    finding: str
    met: bool
    active: bool

    @property
    def state(self) -> str:
        return "active" if self.active else "met" if self.met else "BROKEN"


@dataclass(frozen=True)
class Stretch:
    """A range of input on one closure. An end that is a dead point of the first loop is meant to be one."""

    design: Design
    start: float
    stop: float
    dead_ends: tuple[float, ...] = ()

    @property
    def inside(self) -> tuple[float, float]:
        """The range, kept just clear of its dead points."""
        low, high = sorted((self.start, self.stop))
        clearance = min(1e-3, (high - low) / 2)
        return low + clearance * (low in self.dead_ends), high - clearance * (high in self.dead_ends)


def enveloped_points(envelope: Envelope, linkage: Linkage) -> list[str]:
    """The points that the envelope names, or else every moving joint."""
    joints = {*linkage.pins, *(slide.origin for slide in linkage.slides)}
    return list(envelope.points or (point for point in linkage.moving_points if point in joints))


def measured_links(linkage: Linkage) -> dict[str, list[str]]:
    """The links that have a length, which is the distance between their two farthest pins."""
    pins = {link: [point for point in points if point in linkage.pins] for link, points in linkage.links.items()}
    return {link: points for link, points in pins.items() if len(points) > 1}


def _limited(name: str, finding: str, slack: float) -> Condition:
    """`slack` is relative, and negative where the limit is broken."""
    return Condition(name, finding, bool(slack >= -_ROUNDING), bool(-_ROUNDING <= slack < _ACTIVE))


class Inspection:
    def __init__(self, design: Design, constraints: Constraints, stretches: list[Stretch]) -> None:
        self.design, self.constraints, self.stretches = design, constraints, stretches
        self.units = f" {design.spec.units}" if design.spec.units else ""
        self.assemblies: list[Assembly] = [examine(stretch.design, *stretch.inside) for stretch in stretches]
        by_stretch = [transmission_extents(stretch.design, *stretch.inside) for stretch in stretches]
        self.transmission = [_widest(extents) for extents in zip(*by_stretch, strict=True)]

    def conditions(self) -> list[Condition]:
        constraints, linkage = self.constraints, self.design.linkage
        found = [*self._closure(), *self._transmission(), *self._four_bar_type(), *self._link_ratio()]
        for pivot, region in constraints.pivot_regions(linkage.pivots):
            found.append(self._inside(f"region of pivot {pivot}", [pivot], region, -1 if region.outside else 1))
        if constraints.envelope:
            found.append(
                self._inside("envelope", enveloped_points(constraints.envelope, linkage), constraints.envelope, 1)
            )
        return found + [self._clear(number, zone) for number, zone in enumerate(constraints.keep_out, start=1)]

    def _closure(self) -> Iterator[Condition]:
        drive = self.design.spec.drive
        reach = "over a full turn" if self.constraints.full_rotation else "from the first target to the last"
        for loop, angles in enumerate(self.transmission, start=1):
            faults = [
                finding.text(drive)
                for assembly in self.assemblies
                for finding in assembly.findings
                if finding.loop == loop and getattr(finding, "kind", None) != "near change point"
            ]
            dead_ends = [(stretch.design, end) for stretch in self.stretches for end in stretch.dead_ends if loop == 1]
            faults += [
                f"loop 1 has no dead point at {drive.text(end)} through which to change closure"
                for design, end in dead_ends
                if not abs(design.at(end).margins[0, 0]) < 1e-8
            ]
            if math.isnan(angles.worst) and not faults:
                faults = [f"loop {loop} never has a position"]
            finding = f"closed {reach}{', through a dead point' if dead_ends else ''}"
            active = not faults and not dead_ends and 1 - math.cos(math.radians(angles.worst)) < _ACTIVE
            yield Condition(f"closure of loop {loop}", faults[0] if faults else finding, not faults, active)

    def _transmission(self) -> Iterator[Condition]:
        for loop, angles in enumerate(self.transmission):
            limits = self.constraints.transmission_limits(loop)
            if limits and not math.isnan(angles.worst):
                finding = f"{angles.least:.2f}° to {angles.greatest:.2f}°, allowed {limits[0]:g}° to {limits[1]:g}°"
                slack = math.radians(min(angles.least - limits[0], limits[1] - angles.greatest))
                yield _limited(f"transmission of loop {loop + 1}", finding, slack)

    def _four_bar_type(self) -> Iterator[Condition]:
        wanted, lengths = self.constraints.four_bar_type, four_bar_lengths(self.design)
        if wanted and lengths:
            found = four_bar_type(self.design)
            margin = 4 * min(map(abs, grashof_sums(*lengths))) / sum(lengths)
            finding = f"{found}" if found == wanted else f"{found}, not {wanted}"
            yield Condition("four_bar_type", finding, found == wanted, found == wanted and margin < _ACTIVE)

    def _link_ratio(self) -> Iterator[Condition]:
        if allowed := self.constraints.link_ratio:
            state, lengths = self.stretches[0].design.at(np.mean(self.stretches[0].inside)), {}
            for link, pins in measured_links(self.design.linkage).items():
                x, y = zip(*map(state.point, pins), strict=True)
                lengths[link] = float(regions.greatest_distance(x, y, range(len(pins)))[0])
            longest, shortest = max(lengths, key=lengths.__getitem__), min(lengths, key=lengths.__getitem__)
            ratio = lengths[longest] / lengths[shortest] if lengths[shortest] else math.inf
            yield _limited(
                "link_ratio",
                f"{longest} is {ratio:.4g} times {shortest}, allowed {allowed:g}",
                1 - ratio / allowed,
            )

    def _inside(self, name: str, points: list[str], region: Region, sign: int) -> Condition:
        def beyond(design: Design, inputs: Floats) -> list[Floats]:
            state = design.at(inputs)
            return [
                sign * regions.signed_distance(*state.point(point), np.array(region.corners), region.radius)
                for point in points
            ]

        row, distance = self._worst(beyond)
        side = "outside" if sign * distance > 0 else "inside"
        return _limited(
            name,
            f"{points[row]} is {abs(distance):.4g}{self.units} {side} at worst",
            -distance / self.design.scale,
        )

    def _clear(self, number: int, zone: Zone) -> Condition:
        links, pieces = zone.links or self.design.linkage.moving_links, regions.convex_pieces(zone)

        def intrusion(design: Design, inputs: Floats) -> list[Floats]:
            state, depths = design.at(inputs), []
            for link in links:
                x, y = zip(*map(state.point, design.linkage.links[link]), strict=True)
                shift = state.point(zone.around) if zone.around else (0.0, 0.0)
                depths.append(
                    -np.min(
                        [regions.separation(x, y, range(len(x)), piece, zone.radius, *shift) for piece in pieces],
                        axis=0,
                    )
                )
            return depths

        row, depth = self._worst(intrusion)
        finding = f"{links[row]} {'enters it' if depth > 0 else 'clears it'} by {abs(depth):.4g}{self.units}"
        finding += f", needed {zone.clearance:g}" if zone.clearance else ""
        return _limited(f"keep_out zone {number}", finding, -(depth + zone.clearance) / self.design.scale)

    def _worst(self, measure: Callable[[Design, Floats], list[Floats]]) -> tuple[int, float]:
        """The row of a measure with the greatest value on any stretch, and that value."""
        values = np.fmax.reduce(
            [scan.maxima(partial(measure, stretch.design), *stretch.inside)[0] for stretch in self.stretches]
        )
        row = int(np.argmax(np.nan_to_num(values, nan=-np.inf)))
        return row, float(values[row])


def _widest(extents: tuple[Transmission, ...]) -> Transmission:
    lowest, highest = (
        min(extents, key=lambda extent: extent.least),
        max(extents, key=lambda extent: extent.greatest),
    )
    return Transmission(lowest.least, highest.greatest, lowest.least_at, highest.greatest_at)
