"""What a spec has that its parts leave out, or show otherwise than it is written."""

import math
from collections.abc import Iterator

from psalm.kinematics.design import Design
from psalm.spec.loops import FRAME
from psalm.stacking.layout import Layout
from psalm.topology.linkage import Motor


def omissions(layout: Layout) -> Iterator[str]:
    design = layout.sweep.design
    spec, unit = design.spec, f" {design.spec.units or ''}".rstrip()
    if design.period == math.inf and not (design.plan.straight or spec.input.has_range):
        yield "the motion does not repeat, and this allows only for one turn of it: give 'input' its range"
    yield from unstacked(design)
    motors = [drive for drive in design.linkage.drives.values() if isinstance(drive, Motor)]
    for post in layout.posts:
        turned = [one.against if one.link == FRAME else one.link for one in motors if one.pin in post.points]
        for link in turned[1:]:
            yield f"{turned[0]} and {link} are both driven at {post.piece.name}, so {link} needs a hollow shaft"
    for one in layout.bought.values():
        for link in (link for link in one.links if link in layout.blanks):
            yield f"{link} is half of a cylinder, so its plate is a bracket: fix it to that"
    for slot in (slot for slot in layout.slots if slot.shift):
        moves = [
            f"{abs(size):g}{unit} {way}"
            for size, way in ((slot.shift.real, "along"), (slot.shift.imag, "across"))
            if size
        ]
        yield (
            f"the block of {slot.link} is set {' and '.join(moves)} its slide from {slot.point}, to clear other holes "
            "and slots. The motion is the same, but the block bears more of a moment"
        )


def unstacked(design: Design) -> Iterator[str]:
    spec = design.spec
    for gear in spec.gears:
        yield f"the parts leave out the gears or belt from {gear.name}, of ratio {gear.ratio:g}, and their room"
    for drive in design.linkage.drives.values():
        if isinstance(drive, Motor) and FRAME not in (drive.link, drive.against):
            yield f"the parts keep no room for the motor at {drive.pin}, which turns {drive.link} on {drive.against}"
    for spring in spec.loads.torsion_springs:
        yield f"the parts keep no room for the torsion spring between {spring.link} and {spring.against}"
    for link in (link for link, mass in spec.masses.items() if mass.counterweight):
        yield f"the parts leave out the counterweight of {link}, and keep no room for it"
