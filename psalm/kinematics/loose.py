"""A design with play in its pins, modelled by clearance links.

A pin is fixed in the first link that has it. In every other link it sits a short vector away from its hole's centre.
That vector's components, in the link's axes, are two more dimensions.
"""

from dataclasses import dataclass, replace

import numpy as np

from psalm.kinematics.design import Design
from psalm.kinematics.plan import Plan, make_plan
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
    return replace(
        design, plan=plan, values=np.append(design.values, np.zeros(2 * len(plays)))
    ) if plays else design, plays


def loose_plan(spec: Spec, linkage: Linkage, slots: int) -> tuple[Plan, list[Play]]:
    plays: dict[tuple[str, str], Play] = {}
    for pin, links in linkage.pins.items():
        clearance = spec.clearances.get(pin) or spec.clearances.get("all")
        length = clearance.greatest(spec.units) / 2 if clearance else 0.0
        for link in links[1:] if length else ():
            name = f"clearance at {pin}" + f" in {link}" * (len(links) > 2)
            plays[link, pin] = Play(name, length, slots + 2 * len(plays))
    return make_plan(linkage, slots + 2 * len(plays), {key: play.slot for key, play in plays.items()}), list(
        plays.values()
    )
