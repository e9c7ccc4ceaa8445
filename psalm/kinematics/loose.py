"""A design with play in its pins, modelled by clearance links.

A pin is fixed in the first link that has it. In every other link it sits a short vector away from its hole's centre.
That vector's components, in the link's axes, are two more dimensions.
"""

from dataclasses import dataclass, replace

import numpy as np

from psalm.errors import listed
from psalm.kinematics.design import Design
from psalm.kinematics.plan import Plan, plan_with_play
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage


@dataclass(frozen=True)
class Play:
    """A clearance link: its length, and the first of its two slots."""

    name: str
    length: float
    slot: int


def loosened(design: Design) -> tuple[Design, list[Play]]:
    """The design with each clearance link at zero."""
    plan, plays = loose_plan(design.spec, design.linkage, len(design.values))
    loose = replace(design, plan=plan, values=np.append(design.values, np.zeros(2 * len(plays))))
    return loose.on_course_of(design) if plays else design, plays


def check_unstrained(spec: Spec, linkage: Linkage) -> None:
    """Links and gears that add no constraint are left out of the solving, so their errors would seem to do nothing."""
    why = "only while the dimensions agree exactly. With errors the parts bind, and stiffness decides the motion"
    spare = [group for group in linkage.groups if group.has_spare]
    if links := list(dict.fromkeys(link for group in spare for link in group.links)):
        cause = f"tolerances cannot be studied with redundant links: {listed(links)} will fit {why}"
        place = ("sketch", "links", links[0]) if spec.sketch else ("loops", spare[0].loop)
        raise spec.error(place, cause, "Study a copy without the links that it can do without.")
    if linkage.has_spare(len(spec.gears)):
        cause = f"tolerances cannot be studied with redundant gears: they mesh {why}"
        raise spec.error(("gears",), cause, "Study a copy without the gears that it can do without.")


def loose_plan(spec: Spec, linkage: Linkage, slots: int) -> tuple[Plan, list[Play]]:
    check_unstrained(spec, linkage)
    plays: dict[tuple[str, str], Play] = {}
    for pin, links in linkage.pins.items():
        clearance = spec.clearances.get(pin) or spec.clearances.get("all")
        length = clearance.greatest(spec.units) / 2 if clearance else 0.0
        for link in links[1:] if length else ():
            name = f"clearance at {pin}" + f" in {link}" * (len(links) > 2)
            plays[link, pin] = Play(name, length, slots + 2 * len(plays))
    return plan_with_play(linkage, slots + 2 * len(plays), {key: play.slot for key, play in plays.items()}), list(
        plays.values()
    )
