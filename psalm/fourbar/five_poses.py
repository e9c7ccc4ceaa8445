"""All the dyads through five poses, with no guess, after Ge, Purwar, Zhao and Deshpande (2017).

That a body's point stays on a circle or a line is linear in eight numbers made from the two pivots. Five poses
leave a plane of solutions, in which two conics say which are real dyads. They meet in 0, 2 or 4 real points.
With more poses, the same steps give the dyads that fit best.
"""

import numpy as np
from numpy.polynomial import Polynomial

from psalm.algebra.reals import Floats
from psalm.fourbar.poses import Dyad, Poses

STRAIGHT = 2e-4
"""A circle counts as a line if it bows less than this share of the travel. Poses are seldom given more finely."""


def burmester_dyads(poses: Poses) -> list[Dyad] | None:
    """The real dyads, in order of their fixed pivots. None if the poses are so special that there is no end of them."""
    origins, turns = (poses.origins - poses.origins[0]) / poses.size, poses.turns
    # The unknowns are s, M = s × moving, F = s × fixed, G = F × conj(moving) and a constant, for any scale s.
    blocks = [origins * turns.conjugate(), -origins, -turns]
    columns = [
        np.abs(origins) ** 2 / 2,
        *(part for block in blocks for part in (block.real, block.imag)),
        np.ones(len(poses)),
    ]
    _, strengths, directions = np.linalg.svd(np.column_stack(columns), full_matrices=len(poses) < 8)
    if strengths[4] < 1e-11 * strengths[0]:
        return None
    # A skew basis keeps the solutions apart in the coordinate that is solved for.
    basis = np.linalg.qr(np.array([[3, 1, -2], [-1, 4, 1.5], [2, -0.7, 5]]))[0] @ directions[5:]
    scale, moving, fixed, product = basis[:, 0], *(basis[:, k] + 1j * basis[:, k + 1] for k in (1, 3, 5))
    form = np.outer(scale, product) - np.outer(fixed, moving.conjugate())
    form = form + form.T
    points = _conic_intersections(form.real, form.imag)
    if points is None:
        return None
    dyads = [_dyad(poses, *(complex(point @ part) for part in (scale, moving, fixed, product))) for point in points]
    return sorted((dyad for dyad in dyads if dyad), key=lambda dyad: (dyad.fixed is None, (dyad.fixed or 0j).real))


def _conic_intersections(first: Floats, second: Floats) -> list[Floats] | None:
    """The real common points (x, y, 1) of two conics, from their resultant in x."""
    (a, b, c), (d, e, f) = (
        (
            conic[1, 1],
            Polynomial([2 * conic[1, 2], 2 * conic[0, 1]]),
            Polynomial([conic[2, 2], 2 * conic[0, 2], conic[0, 0]]),
        )
        for conic in (first, second)
    )
    quartic = (a * f - d * c) ** 2 - (a * e - d * b) * (b * f - e * c)
    if np.abs(quartic.coef).max() < 1e-20 * (np.abs(first).max() * np.abs(second).max()) ** 2:
        return None
    points = []
    for x in (root.real for root in quartic.roots() if abs(root.imag) < 1e-7 * (1 + abs(root))):
        point = np.array([x, -(a * f - d * c)(x) / (a * e - d * b)(x), 1.0])
        for _ in range(3):
            point /= np.linalg.norm(point)
            slopes = np.array([first @ point, second @ point])
            point -= np.linalg.lstsq(2 * slopes, slopes @ point)[0]
        points.append(point)
    return points


def _dyad(poses: Poses, scale: complex, moving: complex, fixed: complex, product: complex) -> Dyad | None:
    def placed(point: complex) -> complex:
        return complex(poses.origins[0] + point * poses.size)

    if max(abs(moving), abs(fixed)) > 1e2 * abs(scale):
        if max(abs(moving), abs(fixed)) < 1e-9:
            return None
        slides = abs(fixed) > abs(moving)
        point = placed((product / fixed).conjugate() if slides else product / moving.conjugate())
        path = (poses if slides else poses.inverted()).carried(point)
        chord = complex(path[np.argmax(np.abs(path - path[0]))] - path[0])
        direction = chord / abs(chord) if chord else 1 + 0j
        straight = Dyad(None, point, direction) if slides else Dyad(point, None, direction)
        if not scale or straight.misses(poses).max() <= STRAIGHT * abs(chord):
            return straight
    return Dyad(placed(fixed / scale), placed(moving / scale))
