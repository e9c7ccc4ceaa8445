"""The thesis's repairs (section 6.3): the arc lengths that bring a dyad back within its transmission limits."""

import math

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import formulas, inner
from psalm.kinematics.steps import GUIDED_SLIDE, SWINGING_SLIDE, THREE_PINS
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace


def both_extended(first: float, second: float, span: float, cosine: float) -> tuple[float, float]:
    """Equation 6.12: two arcs that are too short, lengthened equally until they meet at the limit."""
    square = (2 * span**2 - (1 + cosine) * (first - second) ** 2) / (1 - cosine)
    extension = (math.sqrt(max(square, 0.0)) - first - second) / 2
    return first + extension, second + extension


def shorter_extended(longer: float, span: float, cosine: float) -> tuple[float, float]:
    """Equation 6.15: the shorter and longer arc, once the shorter is lengthened to meet the limit.

    If no length will do, both become the longest equal pair that does.
    """
    if longer**2 * (1 - cosine**2) > span**2:
        equal = span / math.sqrt(2 * (1 - cosine))
        return equal, equal
    return other_arc(longer, span, cosine, -1.0), longer


def other_arc(arc: float, span: float, cosine: float, root: float) -> float:
    """By the cosine rule, the arc that meets this one at the limit: the longer (root 1) or the shorter (-1)."""
    return arc * cosine + root * math.sqrt(max(span**2 - arc**2 * (1 - cosine**2), 0.0))


formulas(both_extended, shorter_extended, other_arc)


@inner
def _is_free(tables: Tables, slot: int) -> bool:
    for variable in tables.variables:
        if variable.slot == slot:
            return bool(variable.lower < variable.upper)
    return False


@inner
def repair(tables: Tables, work: Workspace, effort: Effort, candidate: Floats, count: int) -> bool:
    """Mend the first loop that breaks its limits, at its worst position. False if its arcs cannot be changed."""
    levels = work.results[0, len(tables.rows) + len(tables.limits) + len(tables.reductions) :]
    worst, loop = -1, len(tables.loop_ends)
    for index in range(count):
        limit = tables.reductions[work.watches[0, index].reduction]
        broken = limit.loop >= 0 and levels[index] + effort.backoff > 0.0
        if broken and (limit.loop < loop or (limit.loop == loop and levels[index] > levels[worst])):
            worst, loop = index, limit.loop
    if worst < 0:
        return False
    limit, step = tables.reductions[work.watches[0, worst].reduction], tables.steps[tables.loop_ends[loop] - 1]
    cosine = work.lanes.cosines[loop, len(tables.stations) + worst]
    wanted = limit.sign * (limit.bound - 2 * effort.backoff)
    if step.kind == GUIDED_SLIDE or step.kind == SWINGING_SLIDE:
        # The pinned link grows, or the guide link shrinks, in proportion.
        if not _is_free(tables, step.slot) or cosine * wanted <= 0.0:
            return False
        candidate[step.slot] *= cosine / wanted if step.kind == GUIDED_SLIDE else wanted / cosine
        return True
    if step.kind != THREE_PINS:
        return False
    short, long = step.slot, step.second_slot
    if candidate[short] > candidate[long]:
        short, long = long, short
    shorter, longer = candidate[short], candidate[long]
    span = math.sqrt(max(shorter**2 + longer**2 - 2 * shorter * longer * cosine, 0.0))
    short_free, long_free = _is_free(tables, short), _is_free(tables, long)
    if short_free and long_free:
        mended = (
            both_extended(shorter, longer, span, wanted) if limit.sign < 0 else shorter_extended(longer, span, wanted)
        )
        candidate[short], candidate[long] = mended
    elif short_free:
        candidate[short] = other_arc(longer, span, wanted, -limit.sign)
    elif long_free:
        candidate[long] = other_arc(shorter, span, wanted, 1.0)
    return short_free or long_free
