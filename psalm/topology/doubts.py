"""Warnings of what a valid spec says to no effect, or may not mean."""

from psalm.errors import listed
from psalm.spec.dimensions import is_made
from psalm.spec.goals import CURVE_TRANSMISSION
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.from_sketch import sketch_doubts

_FOR_A_SECTION = ("material", "density", "modulus", "damping", "points")  # the first two serve a part too


def assumptions(spec: Spec) -> list[str]:
    """What synthesis takes for granted. That is old news to whoever uses the finished design."""
    if not (synthesis := spec.synthesis) or not synthesis.has_curve:
        return []
    found, (least, most) = [], CURVE_TRANSMISSION
    if not spec.document.exactly(("synthesis", "constraints", "transmission")):
        found.append(f"no transmission limit is given, so {least}° to {most}° is assumed for the curve")
    return found + [
        f"a formula is the objective, so goal {rank}'s curve is held only in the parts that have a 'within'"
        for rank, goal in enumerate(synthesis.goals, start=1)
        if synthesis.has_objective and any(one.weight and not goal.allowance(one, "x") for one in goal.targets)
        if goal.curve
    ]


def doubts(spec: Spec) -> list[str]:
    found = [*spec.document.warnings, *(sketch_doubts(spec, spec.sketch) if spec.sketch else ())]
    for link, mass in spec.masses.items():
        unused = () if mass.section else _FOR_A_SECTION[2 * mass.from_parts :]
        idle = [f"'{key}'" for key in unused if key in mass.model_fields_set]
        if link == FRAME:
            found.append("the mass of the frame is left out, even from the force on the frame, since it does not move")
        elif idle:
            found.append(f"{link} has no section, so nothing uses its {listed(idle)}")
    dimensions = spec.dimensions
    used = {slot.place for slot in dimensions.slots if dimensions.uses(slot) or any(map(is_made, slot.readers))}
    used |= {("parameters", slot.formula.text) for slot in dimensions.slots if slot.formula}
    if (
        spec.synthesis
        and spec.synthesis.has_objective
        and any(
            one.weight not in (1, None)
            for goal in spec.synthesis.goals
            for one in goal.parts or goal.targets * (not goal.curve)
        )
    ):
        found.append("a target's weight does not loosen 'within'. To do that, give the target a 'within' of its own")
    if spec.synthesis and not spec.synthesis.designed_for:
        found += assumptions(spec)
    if not any(part.word.endswith("band") for _, formula in spec.formulas for part in formula.walk()):
        found += [
            f"the tol on {slot.name} moves no part. It counts only in a measure such as band(pin_force)"
            for slot in dimensions.slots
            if slot.written.tol and not slot.formula and {place[0] for place in dimensions.uses(slot)} == {"loads"}
        ]
    return found + [
        f"no part uses the parameter '{name}', so its tol has no effect"
        for name, written in spec.parameters.items()
        if written.tol and ("parameters", name) not in used
    ]
