"""Where a candidate says how its linkage is assembled: the input in the drawing, and its higher groups' roots there."""

import math
from collections.abc import Callable

import numpy as np

from psalm.algebra.reals import RADIANS, Floats, Real
from psalm.algebra.terms import Term
from psalm.kinematics.following import drawn_drives, starting_roots
from psalm.measures.model import Model
from psalm.synthesis.asked.validation import must_be_reached
from psalm.topology.linkage import Higher


class Assemblies:
    """`drawn_slots` has, for each motion, the slot of its input in the drawing, or -1 if that does not matter.

    `roots` has the first slot of each higher group's. Those that are `kept` are the search's to choose or to keep up,
    and the rest follow a sketch. So do `closures`, by loop.
    """

    def __init__(self, model: Model, new_slot: Callable[[Real], int]) -> None:
        spec, values = model.spec, model.values
        self.groups = [group for group in model.linkage.groups if isinstance(group, Higher)]
        drawn = drawn_drives(spec, values) if must_be_reached(spec, model.plan) else {}
        self.drawn_slots = {
            motion: new_slot(drawn[spec.during(motion).running]) if drawn else -1 for motion in (None, *spec.motions)
        }
        self.roots: dict[int, int] = {}
        self.kept = [] if spec.sketch else self.groups
        for group in self.groups:
            if group.has_spare:
                cause = f"loop {group.loop + 1} is of a higher group with spare links, which synthesis cannot solve"
                raise spec.error(
                    ("loops", group.loop), cause, "Remove the spare links for synthesis, and add them after."
                )
            roots = starting_roots(spec, group, values) or [math.nan] * len(group.unknowns)
            self.roots[group.loop] = min(map(new_slot, roots))
        closures = (
            spec.dimensions.as_drawn(("loops", loop, "closure"), None, values) for loop in range(model.plan.loops)
        )
        self.closures = {loop: closure for loop, closure in enumerate(closures) if isinstance(closure, Term)}

    @property
    def drawn_slot(self) -> int:
        return self.drawn_slots[None]

    def slots(self, group: Higher) -> range:
        return range(self.roots[group.loop], self.roots[group.loop] + len(group.unknowns))

    def open_slots(self, loop: int) -> list[int]:
        """Those of a group that ends on this loop and has 'closure: any'."""
        return [
            slot for group in self.kept if group.loop == loop and group.closure is None for slot in self.slots(group)
        ]

    def scatter(self, candidates: Floats, size: float, random: np.random.Generator) -> None:
        """Give each group that has 'closure: any' a guess, from which Newton's method may find an assembly."""
        for group in (group for group in self.kept if group.closure is None):
            for rank, slot in enumerate(self.slots(group)):
                reach = math.pi if rank < len(group.turning) else 2 * size
                candidates[..., slot] = random.uniform(-reach, reach, candidates.shape[:-1])

    def written(self, candidate: Floats) -> dict[int, dict[str, float]]:
        """Each kept group's closure, as a spec has it."""
        closures = {}
        for group in self.kept:
            roots, count = candidate[self.slots(group)], len(group.turning)
            angles = roots[:count] / RADIANS
            # Gears may count whole turns.
            is_plain = all(rate == round(rate) for form in group.turns for rate in form.values())
            numbers = [*((angles + 180) % 360 - 180 if is_plain else angles), *roots[count:]]
            closures[group.loop] = {
                name: float(f"{one:.6g}") for name, one in zip(group.unknowns, numbers, strict=True)
            }
        return closures
