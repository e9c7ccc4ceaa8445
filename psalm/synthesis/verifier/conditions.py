"""Check a design against every constraint with the analysis code, over the whole of its motion."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from psalm.kinematics.assembly import Assembly, examine
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_lengths, four_bar_type, grashof_sums
from psalm.kinematics.reach import is_reached, reach_text
from psalm.kinematics.travel import Transmission, transmission_extents
from psalm.measures.gauge import Gauge
from psalm.spec.constraints import Constraints
from psalm.synthesis.asked.constraints import Constraint, in_motion
from psalm.synthesis.asked.validation import must_be_reached
from psalm.synthesis.verifier.motion import Stretch
from psalm.topology.linkage import Higher, Tie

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

    @property
    def breach(self) -> str:
        """The warning for one that is not met."""
        return f"{self.name} is broken: {self.finding}"


class AtChangePoint(Condition):
    """A loop's closure, broken by a change point."""


def _limited(name: str, finding: str, slack: float) -> Condition:
    """`slack` is relative, and negative where the limit is broken."""
    return Condition(name, finding, bool(slack >= -_ROUNDING), bool(-_ROUNDING <= slack < _ACTIVE))


class Inspection:
    def __init__(self, design: Design, constraints: Constraints, stretches: list[Stretch]) -> None:
        self.design, self.constraints, self.stretches = design, constraints, stretches
        self.assemblies: list[Assembly] = [examine(stretch.design, *stretch.inside) for stretch in stretches]
        by_stretch = [transmission_extents(stretch.design, *stretch.inside) for stretch in stretches]
        self.transmission = [_widest(extents) for extents in zip(*by_stretch, strict=True)]

    def conditions(self, constraints: list[Constraint]) -> list[Condition]:
        motion = self.design.spec.motion
        measured = [self._measured(one) for one in constraints if one.measures and one.motion == motion]
        own = [*self._closure(), *self._transmission(), *(() if motion else self._four_bar_type())]
        return [*(replace(one, name=in_motion(one.name, motion)) for one in own), *self._drawing(), *measured]

    def _drawing(self) -> Iterator[Condition]:
        """A design is given by its drawing, so it must get from there to its work, and keep to one assembly."""
        design, drive, first = self.design, self.design.spec.drive, self.stretches[0]
        name = in_motion("closure from the drawing", design.spec.motion)
        if must_be_reached(design.spec, design.plan) and (design.is_cut_off or not is_reached(design, first.inside)):
            yield Condition(name, (text := reach_text(design))[0].lower() + text[1:], False, False)
        elif design.period > drive.period and not any(one.findings for one in self.assemblies):
            apart = abs(first.start + first.stop - drive.start - drive.stop) / 2 * design.spec.has_own_range
            if max(abs(first.stop - first.start), 2 * apart) >= drive.period:
                yield Condition(name, "a whole turn of the input brings it to another assembly", False, False)

    def _closure(self) -> Iterator[Condition]:
        drive = self.design.spec.drive
        reach = "over a full turn" if self.constraints.full_rotation else "over the working range"
        for group in (group for group in self.design.linkage.groups if not isinstance(group, Tie)):
            loop, angles = group.loop + 1, self.transmission[group.loop]
            findings = [
                finding
                for assembly in self.assemblies
                for finding in assembly.findings
                if finding.loop == loop and getattr(finding, "kind", None) != "near change point"
            ]
            faults = [finding.text(drive) for finding in findings]
            kind = AtChangePoint if findings and getattr(findings[0], "kind", None) == "change point" else Condition
            dead_ends = [(stretch.design, end) for stretch in self.stretches for end in stretch.dead_ends if loop == 1]
            faults += [
                f"loop 1 has no dead point at {drive.text(end)} through which to change closure"
                for design, end in dead_ends
                if not abs(design.at(end).margins[0, 0]) < 1e-8
            ]
            if math.isnan(angles.worst) and group.transmits and not faults:
                faults = [f"loop {loop} never has a position"]
            finding = f"closed {reach}{', through a dead point' if dead_ends else ''}"
            active = not faults and not dead_ends and 1 - math.cos(math.radians(angles.worst)) < _ACTIVE
            yield kind(f"closure of loop {loop}", faults[0] if faults else finding, not faults, active)

    def _transmission(self) -> Iterator[Condition]:
        for group in self.design.linkage.groups:
            loop, angles, limits = (
                group.loop,
                self.transmission[group.loop],
                self.constraints.transmission_limits(*group.loops),
            )
            if limits and not math.isnan(angles.worst):
                limits = (max(limits[0], 180 - limits[1]), 180) if isinstance(group, Higher) else limits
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

    def _measured(self, constraint: Constraint) -> Condition:
        keys, measures = zip(*constraint.measures.items(), strict=True)
        values = np.fmax.reduce([Gauge(one.design).greatest(measures, *one.inside)[0] for one in self.stretches])
        row = int(np.argmax(np.nan_to_num(values, nan=-np.inf)))
        advice = constraint.advice if values[row] > _ROUNDING else ""
        return _limited(constraint.name, constraint.finding(keys[row], float(values[row])) + advice, -values[row])


def _widest(extents: tuple[Transmission, ...]) -> Transmission:
    lowest, highest = (
        min(extents, key=lambda extent: extent.least),
        max(extents, key=lambda extent: extent.greatest),
    )
    return Transmission(lowest.least, highest.greatest, lowest.least_at, highest.greatest_at)
