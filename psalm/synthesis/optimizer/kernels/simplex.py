"""The constrained simplex of the PSALM thesis, section 6.4. Equation numbers are the thesis's."""

from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import entry, formulas, inner, run_time
from psalm.synthesis.optimizer.kernels.direct import PENALTY, penalized
from psalm.synthesis.optimizer.kernels.evaluation import copy
from psalm.synthesis.optimizer.kernels.repairs import repair
from psalm.synthesis.optimizer.kernels.tables import Effort, Tables, Workspace

_RETREATS = 10
_MOST_EXPANSIONS = 30


class Coefficients(NamedTuple):
    reflection: float
    expansion: float
    translation: float
    contraction: float
    shrinkage: float
    acceptable: float
    tolerance: float


def blend(origin: Floats, towards: Floats, fraction: float, point: Floats) -> None:
    for slot in range(len(point)):
        point[slot] = origin[slot] + fraction * (towards[slot] - origin[slot])


formulas(blend)


@inner
def _settle(
    tables: Tables,
    work: Workspace,
    effort: Effort,
    point: Floats,
    refuge: Floats,
    retreats: int,
) -> float:
    """A point's value, after repairs. If they fail, it retreats by halves towards `refuge` and tries again."""
    value = np.inf
    for retreat in range(retreats + 1):
        if retreat:
            blend(refuge, point, 0.5, point)
        # Each loop may need mending at both its limits. Any more and the repairs are undoing each other.
        for repairs in range(2 * len(tables.loop_ends), -1, -1):
            value, count = penalized(tables, work, effort, point)
            if value < PENALTY * tables.spread:
                return value
            if not repairs or not repair(tables, work, effort, point, count):
                break
    return value


@entry
def simplex(
    tables: Tables,
    work: Workspace,
    effort: Effort,
    rules: Coefficients,
    vertices: Floats,
    values: Floats,
    spare: Floats,
) -> tuple[int, int]:
    """Improve `vertices` in place, leaving their objectives in `values`. Returns the best one and the iterations.

    `spare` is four rows of working memory.
    """
    centroid, reflected, other, shift = spare[0], spare[1], spare[2], spare[3]
    count, infeasible = len(vertices), PENALTY * tables.spread
    no_retreat, retreats = run_time(0), run_time(_RETREATS)
    best, iteration, moved_all = 0, 0, True
    values[0] = _settle(tables, work, effort, vertices[0], vertices[0], no_retreat)
    while True:
        if moved_all:
            for index in range(count):
                if index != best:
                    allowed = retreats if values[best] < infeasible else no_retreat
                    values[index] = _settle(tables, work, effort, vertices[index], vertices[best], allowed)
        best, second, worst = _ranked(values)
        if iteration >= effort.iterations or values[best] <= rules.acceptable:
            break
        if _converged(vertices[best], vertices[worst], values[best], values[worst], rules.tolerance):
            break
        iteration, moved_all = iteration + 1, False
        _centre(vertices, worst, centroid)
        refuge, allowed = centroid, retreats if values[best] < infeasible else no_retreat
        blend(centroid, vertices[worst], -rules.reflection, reflected)  # 6.18
        value = _settle(tables, work, effort, reflected, refuge, no_retreat)
        if value >= infeasible and allowed:
            if penalized(tables, work, effort, centroid)[0] >= infeasible:
                refuge = vertices[best]
            blend(refuge, reflected, 0.5, reflected)
            value = _settle(tables, work, effort, reflected, refuge, allowed)

        if value < values[best]:
            expanded = False
            for _ in range(_MOST_EXPANSIONS):
                blend(centroid, reflected, rules.expansion, other)  # 6.20
                further = _settle(tables, work, effort, other, refuge, no_retreat)
                if further >= value:
                    break
                copy(other, reflected)
                value, expanded = further, True
            if expanded and value < rules.translation * values[best]:
                # Translation: the whole simplex follows, so that a long expansion does not stretch it thin.
                for slot in range(len(shift)):
                    shift[slot] = reflected[slot] - vertices[best, slot]
                for index in range(count):
                    for slot in range(len(shift)):
                        vertices[index, slot] += shift[slot]
                values[best], moved_all = value, True
                continue
        elif value >= values[second]:
            blend(
                centroid, reflected if value < values[worst] else vertices[worst], rules.contraction, other
            )  # 6.21, 6.22
            contracted = _settle(tables, work, effort, other, refuge, no_retreat)
            if contracted >= infeasible and allowed:
                feasible = penalized(tables, work, effort, centroid)[0] < infeasible
                contracted = _settle(tables, work, effort, other, centroid if feasible else vertices[best], allowed)
            if contracted >= values[worst]:
                for index in range(count):
                    blend(vertices[best], vertices[index], rules.shrinkage, vertices[index])  # 6.23
                moved_all = True
                continue
            copy(other, reflected)
            value = contracted
        copy(reflected, vertices[worst])
        values[worst] = value
    return best, iteration


def _ranked(values: Floats) -> tuple[int, int, int]:
    """The best, second-worst and worst vertices (6.17)."""
    best = worst = 0
    for index in range(len(values)):
        best = index if values[index] < values[best] else best
        worst = index if values[index] >= values[worst] else worst
    second = best
    for index in range(len(values)):
        second = index if index != worst and values[index] > values[second] else second
    return best, second, worst


def _centre(vertices: Floats, worst: int, centroid: Floats) -> None:
    """The centroid of all but the worst (6.19). As a running mean it leaves the fixed slots exactly as they are."""
    taken = 0
    for index in range(len(vertices)):
        if index != worst:
            taken += 1
            blend(centroid if taken > 1 else vertices[index], vertices[index], 1.0 / taken, centroid)


def _converged(best: Floats, worst: Floats, lowest: float, highest: float, tolerance: float) -> bool:
    """The objective has levelled out, and the worst vertex has closed on the best (6.24)."""
    if highest - lowest > tolerance * lowest:
        return False
    for slot in range(len(best)):
        if abs(worst[slot] - best[slot]) >= tolerance * abs(best[slot]) and abs(best[slot]) >= tolerance:
            return False
    return True


formulas(_ranked, _centre, _converged)
