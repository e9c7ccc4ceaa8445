"""One number from a quantity that varies: its peak, its mean or its value at one input.

Each is a leaf that holds its window and its series. Whoever runs the terms looks into it.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, leaf, leaves, varies

Window = tuple[Real, Real]

KINDS = ("peak", "mean", "at", "crest")
_MOST_BRANCHES = 64


def whole(motion: str | None) -> Window:
    """The window that is all of a named motion, or of the spec's own."""
    return leaf("start", motion), leaf("stop", motion)


MOTION = whole(None)


def motions_of(numbers: Iterable[Real]) -> list[str | None]:
    """Those along which some numbers vary."""
    return [term.operands[0] for term in leaves(numbers, "input")]


def peak(numbers: Iterable[Real], window: Window | None = None) -> Real:
    """The greatest value that any of the numbers takes, by default over their whole motion."""
    series = tuple(dict.fromkeys(branch for number in numbers for branch in _branches(number, 3)))
    return leaf("peak", *window or _default(series), *series) if len(series) > 1 or varies(series[0]) else series[0]


def _default(series: Iterable[Real]) -> Window:
    return whole(next(iter(motions_of(series)), None))


def mean(number: Real, window: Window | None = None) -> Real:
    return leaf("mean", *window or _default([number]), number) if varies(number) else number


def crest(number: Real) -> Real:
    """The greatest integral from the start of the number less its mean, where the whole motion counts as 1."""
    return leaf("crest", *_default([number]), number) if varies(number) else 0.0


def at(number: Real, position: Real) -> Real:
    return leaf("at", position, position, number) if varies(number) else number


def continuous(angle: Real) -> Real:
    """Degrees within ±180, made continuous along the motion from its start."""
    if not varies(angle):
        return angle
    return angle + 360 * np.floor((leaf("unwrapped", angle, varies=True) - angle) / 360 + 0.5)


def within(roots: Iterable[Real]) -> Iterator[Term]:
    """Every reduction that the roots need, each after those that it needs itself."""
    seen: set[Term] = set()

    def visit(numbers: Iterable[Real]) -> Iterator[Term]:
        for reduction in leaves(numbers, *KINDS):
            if reduction not in seen:
                seen.add(reduction)
                yield from visit(reduction.operands[2:])
                yield reduction

    return visit(roots)


def _branches(number: Real, depth: int, sign: int = 1) -> list[Real]:
    """Smooth series of which the number is the greatest or, with a sign of -1, the least.

    Where two take turns at the top, as the forces of two pins do, an optimizer must see both.
    """
    if not isinstance(number, Term) or number.is_leaf or depth < 0:
        return [number]
    operation, (first, *rest) = number.operation, number.operands
    found = [number]
    if operation is (np.maximum if sign > 0 else np.minimum):
        found = [*_branches(first, depth, sign), *_branches(rest[0], depth, sign)]
    elif operation in (np.add, np.subtract):
        others = _branches(rest[0], depth - 1, sign if operation is np.add else -sign)
        found = [operation(one, other) for one in _branches(first, depth - 1, sign) for other in others]
    elif operation in (np.multiply, np.divide) and not isinstance(rest[0], Term):
        found = [operation(one, rest[0]) for one in _branches(first, depth - 1, sign if rest[0] > 0 else -sign)]
    elif operation is np.multiply and not isinstance(first, Term):
        found = [first * one for one in _branches(rest[0], depth - 1, sign if first > 0 else -sign)]
    return found if 1 < len(found) <= _MOST_BRANCHES else [number]
