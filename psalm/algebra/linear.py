"""Linear equations: solved with no choice of pivot, so that terms can record it, or kept as relations among names."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from psalm.algebra.reals import TINY, Real

Matrix = Sequence[Sequence[Real]]

Form = dict[Any, float]
"""A sum of named quantities, each times a number."""


def dot(first: Iterable[Real], second: Iterable[Real]) -> Real:
    return sum((one * other for one, other in zip(first, second, strict=True)), 0.0)


class Gram:
    """The matrix of some vectors' dot products, factorized. It is positive definite, so it needs no pivoting."""

    def __init__(self, vectors: Matrix) -> None:
        self._lower: list[list[Real]] = []
        self._inverses: list[Real] = []
        for rank, vector in enumerate(vectors):
            *products, square = (dot(vector, other) for other in vectors[: rank + 1])
            scaled = self._forwards(products)
            self._lower.append([one * inverse for one, inverse in zip(scaled, self._inverses, strict=True)])
            self._inverses.append(1 / np.maximum(square - dot(scaled, self._lower[-1]), 1e-17 * square + TINY))

    def _forwards(self, right: Sequence[Real]) -> list[Real]:
        found: list[Real] = []
        for row, value in zip(self._lower, right, strict=True):
            found.append(value - dot(row, found))
        return found

    def solved(self, right: Sequence[Real]) -> list[Real]:
        found = [one * inverse for one, inverse in zip(self._forwards(right), self._inverses, strict=True)]
        for rank in reversed(range(len(found))):
            found[:rank] = [one - factor * found[rank] for one, factor in zip(found, self._lower[rank], strict=False)]
        return found

    def inverse_diagonal(self) -> list[Real]:
        columns = map(self._forwards, np.eye(len(self._lower)).tolist())
        return [dot((one * one for one in column), self._inverses) for column in columns]


def combined(*parts: tuple[float, Mapping[Any, float]]) -> Form:
    """The sum of some forms, each times its factor."""
    total: Form = {}
    for factor, form in parts:
        for name, number in form.items():
            total[name] = total.get(name, 0.0) + factor * number
    return {name: number for name, number in total.items() if abs(number) > 1e-12}


class Relations:
    """Relations among unknowns, each solved for one of them as it comes. Any other name is a known quantity."""

    def __init__(self, unknowns: Iterable[Hashable], solved: Mapping[Any, Form] | None = None) -> None:
        self.unknowns, self.solved = set(unknowns), dict(solved or {})

    def copy(self) -> "Relations":
        return Relations(self.unknowns, self.solved)

    def reduced(self, form: Mapping[Any, float]) -> Form:
        return combined(*((number, self.solved.get(name, {name: 1.0})) for name, number in form.items()))

    def known(self, form: Mapping[Any, float]) -> Form | None:
        """A form in known quantities alone, if the relations fix it."""
        reduced = self.reduced(form)
        return reduced if self.unknowns.isdisjoint(reduced) else None

    def impose(self, form: Mapping[Any, float], equals: Hashable | None = None) -> bool:
        """Say that a form is a known quantity, or else 0. False if the relations fixed it already."""
        zero = combined((1, self.reduced(form)), (-1, {} if equals is None else {equals: 1.0}))
        unknown = next((name for name in zero if name in self.unknowns), None)
        if unknown is None:
            return False
        change = combined((-1 / zero[unknown], zero))
        self.solved[unknown] = {unknown: 1.0}
        for name, old in self.solved.items():
            if unknown in old:
                self.solved[name] = combined((1, old), (old[unknown], change))
        return True
