"""A design with play in its pins, modelled by clearance links.

A pin is fixed in the first link that has it. Every other link gets a point of its own there, a short vector away.
That vector's components are two more dimensions, so the loose linkage is solved like any other.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psalm.kinematics.design import Design
from psalm.kinematics.plan import make_plan
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Bar, Cylinder, Dyad, Linkage, Offset


@dataclass(frozen=True)
class Play:
    """A clearance link: its length, and the first of its two slots."""

    name: str
    length: float
    slot: int


def loosened(design: Design) -> tuple[Design, list[Play]]:
    """The design with each clearance link at zero. Its named points are still there, on their first links."""
    loose, plays = loose_linkage(design.spec, design.linkage, len(design.values))
    if not plays:
        return design, []
    values = np.append(design.values, np.zeros(2 * len(plays)))
    return replace(design, linkage=loose, plan=make_plan(loose, len(values)), values=values), plays


def loose_linkage(spec: Spec, linkage: Linkage, slots: int) -> tuple[Linkage, list[Play]]:
    plays: dict[tuple[str, str], Play] = {}
    for pin, links in linkage.pins.items():
        clearance = spec.clearances.get(pin) or spec.clearances.get("all")
        length = clearance.greatest(spec.units) / 2 if clearance else 0.0
        for link in links[1:] if length else ():
            name = f"clearance at {pin}" + f" in {link}" * (len(links) > 2)
            plays[link, pin] = Play(name, length, slots + 2 * len(plays))
    return _Loosener(linkage, plays).loose() if plays else linkage, list(plays.values())


class _Loosener:
    def __init__(self, linkage: Linkage, plays: dict[tuple[str, str], Play]) -> None:
        self.linkage, self.plays = linkage, plays
        self.steps: list[Offset | Dyad] = [self.shift(self.own(*key), key[1], play, 1) for key, play in plays.items()]

    def own(self, link: str, point: str) -> str:
        """The new names hold a dash, as no name of the user's can."""
        return f"{point}-{link}" if (link, point) in self.plays else point

    def shift(self, point: str, base: str, play: Play, sign: int) -> Offset:
        return Offset(point, base, FRAME, sign, False, (play.slot, play.slot + 1))

    def arc(self, arc: Any) -> Any:
        """A bar, a slide or a cylinder, between its link's own points."""
        if isinstance(arc, Cylinder):
            return Cylinder(self.arc(arc.barrel), self.arc(arc.slide))
        ends = (self.own(arc.link, arc.ends[0]), self.own(arc.link, arc.ends[1]))
        if isinstance(arc, Bar):
            return replace(arc, ends=ends)
        origin, fixed = self.own(arc.link, arc.origin), self.own(arc.guide, arc.guide_point)
        return replace(arc, ends=(origin, fixed) if arc.origin == arc.ends[0] else (fixed, origin), origin=origin)

    def dyad(self, dyad: Dyad) -> Dyad:
        first, second = dyad.arcs
        middle, loose_second = dyad.joints[1], self.arc(second)
        if play := self.plays.get((second.link, middle)):
            # A gap at the middle pin is the same as moving the whole second link back by it.
            far = f"{middle}--far"
            self.steps.append(self.shift(far, loose_second.ends[1], play, -1))
            loose_second = replace(loose_second, ends=(middle, far))
        return replace(dyad, arcs=(self.arc(first), loose_second))

    def loose(self) -> Linkage:
        linkage = self.linkage
        for step in linkage.steps:
            if isinstance(step, Dyad):
                self.steps.append(self.dyad(step))
            else:
                self.steps.append(replace(step, base=step.base and self.own(step.link, step.base)))
        return Linkage(linkage.links, self.arc(linkage.driver), tuple(self.steps))
