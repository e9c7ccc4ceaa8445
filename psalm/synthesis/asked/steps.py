"""The steps to which a design is rounded."""

from decimal import Decimal
from typing import NamedTuple

from psalm.kinematics.design import Design
from psalm.spec.dimensions import Slot


class Steps(NamedTuple):
    length: float
    angle: float


def step_of(slot: Slot, steps: Steps) -> float:
    """A plain number, such as a stiffness, takes a tenth or a hundredth of the step if its bounds are narrow."""
    if slot.kind in ("length", "angle"):
        return steps.angle if slot.kind == "angle" else steps.length
    step, span = Decimal(repr(steps.length)), (slot.written.max or 0) - (slot.written.min or 0)
    while 0 < span < 3.999 * float(step):
        step /= 10
    return float(step)


def is_rounded(design: Design, steps: Steps) -> bool:
    slots = design.spec.dimensions.slots
    return all(
        Decimal(repr(float(design.values[index]))) % Decimal(repr(step_of(slots[index], steps))) == 0
        for index in design.spec.dimensions.free
        if slots[index].written.min != slots[index].written.max
    )
