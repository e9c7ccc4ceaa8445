"""The loop equations of a higher group, solved by Newton's method from a guess that says which assembly is meant.

Each loop is a sum of arms. An arm is a vector that turns with some of the unknown angles, and may stretch with an
unknown length.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.jet import Jet, as_jet
from psalm.algebra.linear import Gram, dot
from psalm.algebra.reals import TINY, Flags, Floats, Real
from psalm.algebra.terms import Term, call
from psalm.algebra.vectors import Vector

Arms = NDArray[np.complex128]
"""Shape (positions, arms, loops)."""

LONGEST_TURN = 0.5
"""Radians in one of Newton's steps."""
SHORTEST_ARM = 1e-8
"""As a square, beside the others. It lets an arm that vanishes count as locking."""

_MOST_ITERATIONS = 30


class Solution(NamedTuple):
    """Along the positions. `sine` is that of the transmission angle."""

    roots: Floats
    found: Flags
    sine: Floats
    jacobian: Floats


@dataclass(frozen=True)
class Part:
    """An operation that takes one result of a system."""

    rank: int

    def __call__(self, results: Any) -> Real:
        return call(self, (results,)) if isinstance(results, Term) else results[self.rank]


@dataclass(frozen=True, eq=False)
class System:
    """`turns` gives each arm's turn for a radian of each unknown, and `stretches` is 1 for the length that it has.

    As an operation it takes each arm's x and y in each loop, and then the guesses. It gives the unknowns, in radians
    and lengths, and last the transmission cosine, which is 2 where it finds no solution.
    """

    turns: Floats
    stretches: Floats
    loops: int

    @property
    def unknowns(self) -> int:
        return int(self.turns.shape[1])

    @cached_property
    def is_length(self) -> Flags:
        return np.asarray(self.stretches.any(axis=0))

    @cached_property
    def together(self) -> Floats:
        """Shape (sets, arms): 1 for the arms that turn as one."""
        rows = np.unique(self.turns, axis=0)
        return np.asarray((rows[:, None] == self.turns).all(axis=2), dtype=float)

    @cached_property
    def _is_rigid(self) -> Flags:
        return np.asarray(~self.stretches.any(axis=1))

    @cached_property
    def _squared_turns(self) -> Floats:
        """Of each set of arms that turn as one."""
        return np.asarray((self.together @ self.turns / self.together.sum(axis=1)[:, None]) ** 2)

    def results(self, *operands: Real) -> list[Real]:
        results = self(*operands)
        return [Part(rank)(results) for rank in range(self.unknowns + 1)]

    def __call__(self, *operands: Real) -> Any:
        if any(isinstance(one, Jet) for one in operands):
            return self._with_derivatives([as_jet(one) for one in operands])
        if any(isinstance(one, Term) for one in operands):
            return call(self, operands)
        table = np.array(np.broadcast_arrays(*operands), dtype=float)
        columns, count = table.reshape(len(table), -1).T, self.unknowns
        solution = self.solved(self.arms(columns[:, :-count]), columns[:, -count:])
        cosine = np.where(solution.found, np.sqrt(np.maximum(1 - solution.sine**2, 0)), 2.0)
        return tuple(one.reshape(table.shape[1:]) for one in (*solution.roots.T, cosine))

    def arms(self, columns: Floats) -> Arms:
        return np.ascontiguousarray(columns).view(complex).reshape(len(columns), len(self.turns), self.loops)

    def units(self, arms: Arms) -> Floats:
        """Shape (positions, unknowns): a change that counts as large."""
        size = np.abs(arms[:, self._is_rigid]).sum(axis=(1, 2))
        return np.where(self.is_length, size[:, None] + TINY, 1.0)

    def _equations(self, arms: Arms, roots: Floats) -> tuple[Floats, Floats, Arms]:
        """Each loop's gap and its slopes, as x and y, and the arms as they stand."""
        turned = np.exp(1j * (roots @ self.turns.T))[:, :, None] * arms
        if not self.is_length.any():
            return turned.sum(axis=1).view(float), (1j * (self.turns.T @ turned)).view(float), turned
        placed = turned * (roots @ self.stretches.T + 1 - self.stretches.sum(axis=1))[:, :, None]
        slopes = 1j * (self.turns.T @ placed) + self.stretches.T @ turned
        return placed.sum(axis=1).view(float), slopes.view(float), placed

    def solved(self, arms: Arms, guesses: Floats, is_rough: bool = False) -> Solution:
        """Where it fails, the guess stands. Unless that `is_rough`, steps that grow again show that it has failed."""
        roots, units, found = guesses.copy(), self.units(arms), np.zeros(len(guesses), dtype=bool)
        size = np.abs(arms).sum(axis=(1, 2)) + np.abs(guesses[:, self.is_length]).sum(axis=1)
        # Equations beyond the unknowns are those of links that add no constraint, which may not quite fit.
        closed = size * (1e-7 if self.unknowns == 2 * self.loops else 1e-2)
        rows = np.flatnonzero(np.isfinite(size + guesses.sum(axis=1)))
        last = np.full(len(guesses), np.inf)
        with np.errstate(all="ignore"):
            for count in range(_MOST_ITERATIONS):
                gaps, slopes, _ = self._equations(arms[rows], roots[rows])
                steps = np.linalg.solve(_gram(slopes), slopes @ gaps[:, :, None])[:, :, 0]
                gap, moves = np.abs(gaps).max(axis=1, initial=0), np.abs(steps / units[rows]).max(axis=1, initial=0)
                is_closed = gap < 1e-15 * size[rows]
                roots[rows] -= steps * np.where(is_closed, 0, LONGEST_TURN / np.maximum(moves, LONGEST_TURN))[:, None]
                found[rows] = is_closed | ((moves < 1e-9) & (gap < closed[rows]))
                goes_on = ~found[rows] & (moves < np.maximum(last[rows], 1e-6))
                last[rows] = np.inf if is_rough or count < 2 else moves
                if not len(rows := rows[goes_on]):
                    break
            found &= np.abs((roots - guesses) / units).max(axis=1) < 2 * LONGEST_TURN
            roots = np.where(found[:, None], roots, _finite(guesses))
            _, slopes, placed = self._equations(_finite(arms), roots)
            return Solution(roots, found, self._sine(slopes, placed), slopes)

    def _sine(self, slopes: Floats, placed: Arms) -> Floats:
        """A gap in a loop turns a link by the gap over its lever and this sine, rms over the links.

        For a dyad that makes it the sine of the transmission angle.
        """
        gram, sets = _gram(slopes), self.together
        levers = (np.abs(sets @ placed) ** 2).sum(axis=2) @ self._squared_turns
        squares = np.maximum(np.diagonal(gram, axis1=1, axis2=2), levers)
        squares = squares + SHORTEST_ARM * levers.sum(axis=1, keepdims=True) * ~self.is_length
        spread = (squares * np.abs(np.diagonal(np.linalg.inv(gram), axis1=1, axis2=2))).mean(axis=1)
        return np.asarray(_finite(1 / np.sqrt(spread)))

    def _with_derivatives(self, operands: list[Jet]) -> tuple[Jet, ...]:
        """Each of Newton's steps from the solution makes one more derivative exact."""
        *values, cosine = self.results(*(one.value for one in operands))
        vectors = list(map(Vector, operands[: -self.unknowns : 2], operands[1 : -self.unknowns : 2]))
        _, slopes, _ = self._formulas([Vector(one.x.value, one.y.value) for one in vectors], values)
        gram, roots = Gram(slopes), list(map(Jet, values))
        for _ in range(2):
            gaps = [as_jet(gap) for gap in self._formulas(vectors, roots)[0]]
            first, second = (
                gram.solved([dot(column, [getattr(gap, order) for gap in gaps]) for column in slopes])
                for order in ("first", "second")
            )
            roots = [
                Jet(one.value, one.first - a, one.second - b) for one, a, b in zip(roots, first, second, strict=True)
            ]
        _, slopes, levers = self._formulas(vectors, roots)
        floor = SHORTEST_ARM * sum(levers)
        squares = (
            np.maximum(dot(own, own), lever) + floor * (not slides)
            for own, lever, slides in zip(slopes, levers, self.is_length, strict=True)
        )
        moving = as_jet(np.sqrt(np.maximum(1 - self.unknowns / dot(squares, Gram(slopes).inverse_diagonal()), 0.0)))
        return *roots, Jet(cosine, moving.first, moving.second)

    def _formulas(
        self, vectors: Sequence[Vector], roots: Sequence[Real]
    ) -> tuple[list[Real], list[list[Real]], list[Real]]:
        """The gaps, their slopes and each unknown's squared lever, in arithmetic that jets and terms can do."""
        gaps, levers = [Vector()] * self.loops, [0.0] * self.unknowns
        slopes = [gaps] * self.unknowns
        for members in (np.flatnonzero(row).tolist() for row in self.together):
            turns, placed = self.turns[members[0]].tolist(), [Vector()] * self.loops
            angle = sum((turn * root for turn, root in zip(turns, roots, strict=True) if turn), 0.0)
            axis = Vector(np.cos(angle), np.sin(angle))
            for arm in members:
                own = [vector.turned(axis) for vector in vectors[arm * self.loops : (arm + 1) * self.loops]]
                for rank in np.flatnonzero(self.stretches[arm]).tolist():
                    slopes[rank], own = _sum(slopes[rank], own), [vector * roots[rank] for vector in own]
                placed = _sum(placed, own)
            gaps = _sum(gaps, placed)
            for rank, turn in ((rank, turn) for rank, turn in enumerate(turns) if turn):
                slopes[rank] = _sum(slopes[rank], [vector.normal * turn for vector in placed])
                levers[rank] = levers[rank] + turn**2 * sum(vector.dot(vector) for vector in placed)
        return _flat(gaps), list(map(_flat, slopes)), levers


def _finite(values: Any) -> Any:
    """Following a course solves one position at a time, where nan_to_num costs as much as one of Newton's steps."""
    return values if np.isfinite(values).all() else np.nan_to_num(values)


def _gram(slopes: Floats) -> Floats:
    """Its diagonal is raised by more than rounding can take away, so it is never singular."""
    gram = slopes @ slopes.transpose(0, 2, 1)
    if not np.isfinite(gram).all():
        gram[~np.isfinite(gram).all(axis=(1, 2))] = 0
    diagonal = np.einsum("nii->ni", gram)
    diagonal += 1e-14 * diagonal + TINY
    return np.asarray(gram)


def _sum(first: Sequence[Vector], second: Sequence[Vector]) -> list[Vector]:
    return [one + other for one, other in zip(first, second, strict=True)]


def _flat(vectors: Sequence[Vector]) -> list[Real]:
    return [part for vector in vectors for part in vector]
