"""The dyads from which one side of the four-bar may be chosen: a few, or a family with free choices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.fourbar import burmester
from psalm.fourbar.five_poses import STRAIGHT
from psalm.fourbar.poses import Dyad, Points, Poses, circumcentre, point_text
from psalm.spec.constraints import Constraints
from psalm.spec.poses import BetaRange, DyadChoice, Sweep

GRID = 300
"""About how many dyads of a family are tried before refining."""

_FITS = 2e-3
"""A prescribed dyad fits if its length changes by less than this share, as pivots given to four figures need."""


class Sides(NamedTuple):
    """Dyads as arrays. A slider has a `direction`, which is 0 for the rest, and its `fixed` is its `moving`."""

    fixed: Points
    moving: Points
    direction: Points

    def take(self, chosen: NDArray[np.intp]) -> "Sides":
        return Sides(*(part[chosen] for part in self))

    def dyad(self, index: int) -> Dyad:
        fixed, moving, direction = (complex(part[index]) for part in self)
        return Dyad(None, moving, direction) if direction else Dyad(fixed, moving)


@dataclass(frozen=True)
class Family:
    """`dyads` maps rows of free choices to dyads. `steps` is the grid's spacing, or 0 for a discrete choice."""

    dyads: Callable[[Floats], Sides]
    grid: Floats
    steps: Floats

    def valid_grid(self) -> Floats:
        sides = self.dyads(self.grid)
        return self.grid[np.isfinite(sides.fixed) & np.isfinite(sides.moving)]


def _pinned(pivots: tuple[Points, Points]) -> Sides:
    return Sides(*pivots, np.zeros_like(pivots[0]))


def _continuous(pivots: Callable[..., tuple[Points, Points]], *ranges: tuple[float, float]) -> Family:
    count = round(GRID ** (1 / len(ranges)))
    steps = np.array([(high - low) / count for low, high in ranges])
    grid = np.array(list(product(range(count), repeat=len(ranges))))
    # Each choice is staggered, since equal turns give no dyad.
    grid = (grid + np.linspace(0.3, 0.7, len(ranges))) * steps + [low for low, _ in ranges]
    return Family(lambda choices: _pinned(pivots(*choices.T)), grid, steps)


def listed(dyads: Sequence[Dyad]) -> Family:
    rows = [
        (dyad.moving if dyad.fixed is None else dyad.fixed, dyad.moving, dyad.direction or 0)
        for dyad in dyads
        if dyad.moving is not None
    ]
    sides = Sides(*np.array(rows, dtype=complex).reshape(-1, 3).T)
    return Family(
        lambda choices: sides.take(choices[:, 0].astype(int)), np.arange(len(rows), dtype=float)[:, None], np.zeros(1)
    )


def free_family(poses: Poses) -> Family:
    """Two or three poses, or a translation round a circle: the moving pivot may be any point of the body."""
    reach, turn = 2.5 * poses.size, (-np.pi, np.pi)
    across = [(middle - reach, middle + reach) for middle in (poses.origins[0].real, poses.origins[0].imag)]
    if len(poses) == 2:
        return _continuous(lambda x, y, beta2: burmester.about_moving(poses, x + 1j * y, beta2), *across, turn)
    if poses.only_translate:
        return _continuous(lambda x, y: (circumcentre(poses.carried(x + 1j * y)), x + 1j * y), *across)
    return _continuous(lambda beta2, beta3: burmester.standard_form(poses, beta2, beta3), turn, turn)


def region_family(poses: Poses, constraints: Constraints, pivot: str) -> Family | None:
    """Two or three poses, by the fixed pivot, where its region is so small that the free family would miss it."""
    regions = [region for name, region in constraints.pivot_regions([pivot]) if name == pivot and not region.outside]
    if len(poses) > 3 or poses.only_translate or not regions:
        return None
    low = np.max([np.min(region.corners, axis=0) - region.radius for region in regions], axis=0)
    high = np.min([np.max(region.corners, axis=0) + region.radius for region in regions], axis=0)
    if (high - low).min() > 12 * poses.size:
        return None
    across, inverse = list(zip(low, high, strict=True)), poses.inverted()
    if len(poses) == 2:
        return _continuous(
            lambda x, y, beta2: burmester.about_fixed(poses, x + 1j * y, beta2), *across, (-np.pi, np.pi)
        )
    return _continuous(lambda x, y: (x + 1j * y, circumcentre(inverse.carried(x + 1j * y))), *across)


def curve_family(poses: Poses, within: BetaRange | None, count: int = GRID) -> Family:
    """Four poses: the Burmester curves, by β2 and branch."""
    if min(map(abs, burmester.cofactors(poses))) < 1e-9 * poses.size:
        # Three poses translate or share a pole. Then β2 does not trace the curves, but lines across them do.
        fan = np.exp(1j * np.linspace(0, np.pi, count // 2, endpoint=False))
        start = poses.centre + poses.size * (0.31 + 0.17j)
        return listed([Dyad(*pivots) for along in fan for pivots in burmester.swept(poses, start, along)])
    branches = [within.branch] if within and within.branch != "any" else [1, -1]
    low, high = np.radians([within.start, within.end]) if within else (-np.inf, np.inf)
    if within and within.step:
        betas, step = np.radians(np.arange(within.start, within.end + within.step * 1e-6, within.step)), 0.0
    else:
        ranges = [(low, high)] if within else burmester.beta2_ranges(poses)
        each = count // len(branches) // len(ranges)
        # The curves run fastest at the ends of a range, where the two branches meet.
        spacing = (1 - np.cos(np.pi * (np.arange(each) + 0.5) / each)) / 2
        betas = np.concatenate([start + (stop - start) * spacing for start, stop in ranges])
        step = 1.5 * max(stop - start for start, stop in ranges) / each

    def dyads(choices: Floats) -> Sides:
        return _pinned(burmester.on_curves(poses, np.clip(choices[:, 0], low, high + 1e-6), choices[:, 1]))

    return Family(dyads, np.array([(beta2, branch) for branch in branches for beta2 in betas]), np.array([step, 0]))


def swept_dyads(poses: Poses, sweep: Sweep) -> list[Dyad]:
    """Martin's numerical pivot curves (2.28 to 2.31): exact for poses 2 to 5, and approximate at pose 1."""
    axis, later = 1 if sweep.coordinate == "x" else 1j, poses[1:]
    lines = np.arange(sweep.start, sweep.end + sweep.step * 1e-6, sweep.step) * axis
    along = 1j if axis == 1 else 1
    middle = (poses.centre / along).real * along
    found = [pivots for line in lines for pivots in burmester.swept(later, line + middle, along)]
    return [Dyad(fixed, complex(poses.origins[0] + later.in_body(moving) * poses.axes[0])) for fixed, moving in found]


def chosen_family(poses: Poses, choice: DyadChoice, side: str) -> Family:
    """The dyads that a prescribed pivot or turn leaves. Raises NoAnswerError if they miss a pose."""
    fixed, moving = (None if pivot is None else complex(*pivot) for pivot in (choice.fixed, choice.moving))
    betas = np.radians(choice.beta or ())[:, None]
    if fixed is not None and moving is not None:
        dyad = Dyad(fixed, moving)
    elif len(poses) == 2:
        solve, pivot = (burmester.about_moving, moving) if fixed is None else (burmester.about_fixed, fixed)
        if not choice.beta:
            return _continuous(lambda beta2: solve(poses, pivot or 0, beta2), (-np.pi, np.pi))
        dyad = Dyad(*(complex(part[0]) for part in solve(poses, pivot or 0, betas[0])))
    elif moving is not None:
        path = poses.carried(moving)
        chord = complex(path[np.argmax(np.abs(path - moving))] - moving)
        dyad = Dyad(None, moving, chord / abs(chord) if chord else 1)
        if dyad.misses(poses).max() > STRAIGHT * abs(chord):
            dyad = Dyad(burmester.centre_of(path), moving)
    elif fixed is not None:
        dyad = Dyad(fixed, burmester.centre_of(poses.inverted().carried(fixed)))
    else:
        dyad = Dyad(*(complex(part[0]) for part in burmester.standard_form(poses, betas[0], betas[1])))
    _check_fit(poses, dyad, side)
    return listed([dyad])


def _check_fit(poses: Poses, dyad: Dyad, side: str) -> None:
    if dyad.fixed is None or dyad.moving is None:
        return
    if not np.isfinite([dyad.fixed, dyad.moving]).all():
        raise NoAnswerError(
            f"the choices for the {side} put a pivot at infinity, or do not fix it. Change one a little."
        )
    lengths = np.abs(poses.carried(dyad.moving) - dyad.fixed)
    worst = int(np.argmax(np.abs(lengths - lengths[0])))
    if abs(lengths[worst] - lengths[0]) > _FITS * lengths[0]:
        raise NoAnswerError(
            f"the {side} from {point_text(dyad.fixed)} to {point_text(dyad.moving)} misses pose {worst + 1}: "
            f"its length would be {lengths[worst]:.3g} there, not {lengths[0]:.3g}. Choose a pivot on the pivot curves."
        )
