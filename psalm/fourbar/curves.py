"""The pivot curves as rows of numbers, for a table or a picture."""

from dataclasses import dataclass

import numpy as np

from psalm.algebra.reals import Floats
from psalm.fourbar.families import curve_family, listed, swept_dyads
from psalm.fourbar.poses import Points, Poses
from psalm.spec.poses import FourBar


@dataclass(frozen=True, eq=False)
class PivotCurves:
    """`beta2` is in degrees, and `branch` is NaN for points that were not found by β2. `misses` is (poses, points)."""

    beta2: Floats
    branch: Floats
    fixed: Points
    moving: Points
    lengths: Floats
    misses: Floats


def pivot_curves(section: FourBar) -> PivotCurves | None:
    """The curves of four poses. For five they are Martin's numerical ones: the curves of poses 2 to 5."""
    poses = Poses.of(section)
    if len(poses) not in (4, 5) or poses.only_translate:
        return None
    family = (
        listed(swept_dyads(poses, section.sweep)) if section.sweep else curve_family(poses[-4:], section.beta2, 1200)
    )
    grid = family.valid_grid()
    fixed, moving, _ = family.dyads(grid)
    if len(poses) == 5 and not section.sweep:
        moving = poses.origins[0] + (moving - poses.origins[1]) / poses.turns[1]
    arms = poses.carried(moving) - fixed
    branch = grid[:, 1] if grid.shape[1] == 2 else np.full(len(grid), np.nan)
    lengths = np.abs(arms[-1])
    return PivotCurves(
        np.degrees(np.angle(arms[1] / arms[0])), branch, fixed, moving, lengths, np.abs(np.abs(arms) - lengths)
    )
