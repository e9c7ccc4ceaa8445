"""Dyads through two to four poses, in the standard form W(e^iβ − 1) + Z(e^iα − 1) = δ.

W runs from the fixed pivot to the moving one, and Z from there to the body's origin. β is W's turn from the first
pose, in radians. Each function returns the fixed and the moving pivots, not finite where there is no dyad.
Equation numbers are those of Martin's thesis.
"""

import numpy as np
from numpy.polynomial import Polynomial

from psalm.algebra.reals import Floats
from psalm.fourbar.poses import Points, Poses


def about_fixed(poses: Poses, fixed: Points | complex, beta2: Floats) -> tuple[Points, Points]:
    """Two poses, with the fixed pivot and β2 chosen."""
    turn, crank_turn = poses.turns[1], np.exp(1j * beta2)
    with np.errstate(all="ignore"):
        crank = (poses.origins[1] - fixed - turn * (poses.origins[0] - fixed)) / (crank_turn - turn)
    return fixed + np.zeros_like(crank), fixed + crank


def about_moving(poses: Poses, moving: Points | complex, beta2: Floats) -> tuple[Points, Points]:
    """Two poses, with the moving pivot and β2 chosen."""
    with np.errstate(all="ignore"):
        crank = (poses.carried(moving)[1] - moving) / (np.exp(1j * beta2) - 1)
    return moving - crank, moving + np.zeros_like(crank)


def standard_form(poses: Poses, beta2: Floats, beta3: Floats) -> tuple[Points, Points]:
    """The first three poses, with β2 and β3 chosen, by Cramer's rule."""
    (_, turn2, turn3), (_, move2, move3) = poses.turns[:3] - 1, poses.origins[:3] - poses.origins[0]
    crank2, crank3 = np.exp(1j * beta2) - 1, np.exp(1j * beta3) - 1
    with np.errstate(all="ignore"):
        determinant = crank2 * turn3 - crank3 * turn2
        moving = poses.origins[0] - (crank2 * move3 - crank3 * move2) / determinant
        return moving - (move2 * turn3 - move3 * turn2) / determinant, moving


def cofactors(poses: Poses) -> tuple[complex, complex, complex, complex]:
    """Δ1 to Δ4 of the compatibility equation (2.9 to 2.12; the printed 2.11 lacks its minus sign)."""
    turns, moves = poses.turns - 1, poses.origins - poses.origins[0]
    second, third, fourth = (complex(turns[j] * moves[k] - turns[k] * moves[j]) for j, k in ((2, 3), (3, 1), (1, 2)))
    return -second - third - fourth, second, third, fourth


def on_curves(poses: Poses, beta2: Floats, branch: Floats) -> tuple[Points, Points]:
    """Four poses: points of the centre-point and circle-point curves. Branch 1 is equation 2.18, and -1 is 2.20."""
    first, second, third, fourth = cofactors(poses)
    delta = first + second * np.exp(1j * beta2)
    with np.errstate(all="ignore"):
        cosine = (abs(fourth) ** 2 - abs(third) ** 2 - np.abs(delta) ** 2) / (2 * abs(third) * np.abs(delta))
        return standard_form(poses, beta2, np.angle(delta) + branch * np.arccos(cosine) - np.angle(third))


def beta2_ranges(poses: Poses) -> list[tuple[float, float]]:
    """The ranges of β2 over which the curves exist: where the compatibility linkage closes."""
    first, second, third, fourth = cofactors(poses)
    phase, sides = float(np.angle(first / second)), abs(first) ** 2 + abs(second) ** 2
    reaches = np.array([abs(third) + abs(fourth), abs(third) - abs(fourth)])
    near, far = np.arccos(np.clip((reaches**2 - sides) / (2 * abs(first * second)), -1, 1)).tolist()
    if near == 0:
        return [(phase - far, phase + far)]
    return (
        [(phase + near, phase + 2 * np.pi - near)]
        if far == np.pi
        else [(phase + near, phase + far), (phase - far, phase - near)]
    )


def swept(poses: Poses, start: complex, along: complex) -> list[tuple[complex, complex]]:
    """Four poses: every dyad whose fixed pivot lies on the line from `start` in the direction `along`.

    Seen from the body, the fixed pivot's four positions must lie on one circle, which is a cubic in its distance.
    """
    inverse, step = poses.inverted(), along * poses.size
    offsets, slopes = inverse.carried(start) - start, inverse.turns * step - step
    rows = []
    for offset, slope in zip(offsets[1:] / poses.size, slopes[1:] / poses.size, strict=True):
        x, y = Polynomial([offset.real, slope.real]), Polynomial([offset.imag, slope.imag])
        rows.append((x, y, x * x + y * y))
    determinant = sum(
        rows[k][0] * (rows[k - 2][1] * rows[k - 1][2] - rows[k - 1][1] * rows[k - 2][2]) for k in range(3)
    )
    found = []
    for root in map(complex, Polynomial(determinant.coef[:4]).roots().tolist()):  # type: ignore[union-attr]
        if abs(root.imag) < 1e-9 and abs(root) < 1e6:
            fixed = start + root.real * step
            found.append((complex(fixed), centre_of(inverse.carried(fixed))))
    return [pivots for pivots in found if np.isfinite(pivots[1])]


def centre_of(points: Points) -> complex:
    """The centre of the circle that best fits some points. It is not finite if they do not fix one."""
    chords = points[1:] - points[0]
    fit, _, rank, _ = np.linalg.lstsq(np.column_stack([chords.real, chords.imag]), np.abs(chords) ** 2 / 2, rcond=1e-9)
    return complex(points[0] + complex(*fit)) if rank == 2 else complex(np.nan)
