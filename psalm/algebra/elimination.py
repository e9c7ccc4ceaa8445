"""Solve sparse linear equations whose coefficients may be terms, and so cannot be pivoted by size."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from psalm.algebra.linear import Gram, dot
from psalm.algebra.reals import TINY, Real
from psalm.algebra.terms import Term

Equation = dict[Any, Real]
"""The coefficient of each unknown, and under None the constant. They sum to 0."""


def solve(equations: list[Equation], spare: float = 0.0) -> dict[Any, Real]:
    """Most unknowns have a coefficient of ±1 somewhere, and that leaves only a few.

    If there are more unknowns than equations, it gives the solution nearest to some arbitrary one of the size `spare`.
    """
    rows, eliminated = [dict(row) for row in equations], []
    left = dict.fromkeys(key for row in rows for key in row if key is not None)
    while pivot := next(_unit_pivots(rows), None):
        row, unknown = rows.pop(pivot[0]), pivot[1]
        sign = row.pop(unknown)
        for other in rows:
            factor = other.pop(unknown, 0.0) * sign
            other |= {key: other.get(key, 0.0) - factor * coefficient for key, coefficient in row.items()}
        eliminated.append((unknown, sign, row))
        del left[unknown]
    matrix, constants = [[row.get(key, 0.0) for key in left] for row in rows], [row.get(None, 0.0) for row in rows]
    found = (
        _by_cramer(matrix, constants)
        if 0 < len(left) == len(rows) <= 2
        else _nearest(matrix, constants, len(left), spare)
    )
    solved: dict[Any, Real] = {None: 1.0} | dict(zip(left, found, strict=False))
    for unknown, sign, row in reversed(eliminated):
        solved[unknown] = -sign * sum(coefficient * solved[key] for key, coefficient in row.items())
    return {unknown: value for unknown, value in solved.items() if unknown is not None}


def _unit_pivots(rows: list[Equation]) -> Iterator[tuple[int, Any]]:
    for index, row in enumerate(rows):
        for unknown, coefficient in row.items():
            if unknown is not None and not isinstance(coefficient, Term) and abs(coefficient) == 1:
                yield index, unknown


def _by_cramer(matrix: list[list[Real]], constants: list[Real]) -> list[Real]:
    """A single equation is made up to two with one that says nothing."""
    first, second = [
        *([*row, 0.0, constant] for row, constant in zip(matrix, constants, strict=True)),
        [0.0, 1.0, 0.0],
    ][:2]
    determinant = first[0] * second[1] - first[1] * second[0]
    inverse = determinant / np.maximum(determinant * determinant, TINY)
    return [
        (first[1] * second[-1] - first[-1] * second[1]) * inverse,
        (first[-1] * second[0] - first[0] * second[-1]) * inverse,
    ]


def _nearest(matrix: list[list[Real]], constants: list[Real], count: int, spare: float) -> list[Real]:
    start = [spare * math.sin(1 + rank * rank) * (count > len(matrix)) for rank in range(count)]
    weights = Gram(matrix).solved([dot(row, start) + constant for row, constant in zip(matrix, constants, strict=True)])
    return [own - dot((row[rank] for row in matrix), weights) for rank, own in enumerate(start)]
