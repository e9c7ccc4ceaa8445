"""Arithmetic that is recorded in place of being done.

Any formula written for NumPy arrays runs on terms too, and leaves a graph of a few kinds of operation. NumPy can then
run that graph, jets can differentiate it, and the kernel can take it as a flat program.
"""

import math
from collections.abc import Callable, Container, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, repeat
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from psalm.algebra.jet import Jet, as_jet
from psalm.algebra.reals import Real

OPERATIONS: tuple[Callable[..., Any], ...] = (
    np.add, np.subtract, np.multiply, np.divide, np.maximum, np.minimum, np.sqrt, np.greater_equal, np.where,
    np.sin, np.cos, np.arctan2, np.exp, np.log, np.floor,
)  # fmt: skip
"""Every other function is recorded as a formula of these."""


def _operators(operation: np.ufunc) -> tuple[Any, Any]:
    """With a term on the left, and with one on the right."""

    def forwards(first: Real, second: Real) -> Real:
        if type(second) is not Term:
            if isinstance(second, Jet):
                return NotImplemented
            second = float(second)
        simpler = _simpler(operation, first, second)
        return call(operation, (first, second)) if simpler is None else simpler

    return forwards, lambda second, first: forwards(float(first), second)


class Term(NDArrayOperatorsMixin):
    """An operation on terms and numbers. If the operation is a word, the term is a leaf, and its operands say which.

    Equal formulas are one object. A term `varies` if it can change along the motion.
    """

    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__

    def __init__(self, operation: Any, operands: tuple[Any, ...], varies: bool) -> None:
        self.operation, self.operands, self.varies = operation, operands, varies
        self.is_leaf = isinstance(operation, str)

    # The mixin would do the same, by way of NumPy, in twice the time.
    __add__, __radd__ = _operators(np.add)
    __sub__, __rsub__ = _operators(np.subtract)
    __mul__, __rmul__ = _operators(np.multiply)
    __truediv__, __rtruediv__ = _operators(np.divide)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Real, **options: Any) -> Any:
        if method != "__call__" or options or any(isinstance(one, Jet) for one in operands):
            return NotImplemented
        return _recorded(ufunc, operands)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        return _recorded(function, operands) if function is np.where and Jet not in types else NotImplemented


_made: "WeakValueDictionary[tuple[Any, ...], Term]" = WeakValueDictionary()


def leaf(kind: Any, *details: Any, varies: bool = False) -> Any:
    """A number that whoever runs the graph must supply."""
    return _made.setdefault((kind, *details), Term(kind, details, varies))


def varies(number: Real) -> bool:
    return isinstance(number, Term) and number.varies


def _recorded(operation: Any, given: Iterable[Real]) -> Real:
    operands = tuple(one if isinstance(one, Term) else float(one) for one in given)
    if operation in _FORMULAS:
        return _FORMULAS[operation](*operands)
    if operation not in OPERATIONS:
        return NotImplemented
    simpler = _simpler(operation, *operands)
    return call(operation, operands) if simpler is None else simpler


def call(operation: Callable[..., Any], operands: tuple[Real, ...]) -> Term:
    """A call as it stands. An operation that is not one of NumPy's must itself take terms, jets and arrays."""
    key = (operation, *operands)
    return _made.get(key) or _made.setdefault(key, Term(operation, operands, any(map(varies, operands))))


def _negated(number: Real) -> Term | None:
    """x, if the number is 0 − x."""
    is_negation = isinstance(number, Term) and number.operation is np.subtract and number.operands[0] == 0
    return number.operands[1] if is_negation else None


def _simpler(operation: Any, first: Real, second: Real = None, third: Real = None) -> Real:
    """Frame axes, fixed points and their derivatives are full of 0 and 1, so this removes much of the work."""
    if operation is np.add:
        for one, other in ((first, second), (second, first)):
            if other == 0:
                return one
            if (positive := _negated(other)) is not None:
                return one - positive
    elif operation is np.subtract:
        if second == 0 or first is second:
            return first if second == 0 else 0.0
        if (positive := _negated(second)) is not None:
            return first + positive
    elif operation is np.multiply:
        for one, other in ((first, second), (second, first)):
            if other in (0, 1, -1):
                return 0.0 if other == 0 else one if other == 1 else 0 - one
            if (positive := _negated(other)) is not None:
                return 0 - one * positive
    elif operation is np.divide and (first == 0 or second == 1):
        return first
    elif operation is np.where and (second == third or not isinstance(first, Term)):
        return second if second == third or first else third
    return None


def _power(base: Real, exponent: Real) -> Real:
    if isinstance(exponent, Term) or not exponent.is_integer():
        return np.sqrt(base) if exponent == 0.5 else np.exp(exponent * np.log(base))
    if exponent < 1:
        return 1 / _power(base, -exponent) if exponent else 1.0
    half = _power(base, exponent // 2)
    return half * half * (base if exponent % 2 else 1)


_FORMULAS: dict[Any, Callable[..., Real]] = {
    np.positive: lambda x: x,
    np.negative: lambda x: 0 - x,
    np.absolute: lambda x: np.maximum(x, -x),
    np.less_equal: lambda x, y: np.greater_equal(y, x),
    np.power: _power,
    np.hypot: lambda x, y: np.sqrt(x * x + y * y),
    np.degrees: lambda x: x * math.degrees(1),
    np.radians: lambda x: x * math.radians(1),
    np.tan: lambda x: np.sin(x) / np.cos(x),
    np.arcsin: lambda x: np.arctan2(x, np.sqrt((1 - x) * (1 + x))),
    np.arccos: lambda x: np.arctan2(np.sqrt((1 - x) * (1 + x)), x),
    np.arctan: lambda x: np.arctan2(x, 1),
    np.sinh: lambda x: (np.exp(x) - np.exp(-x)) / 2,
    np.cosh: lambda x: (np.exp(x) + np.exp(-x)) / 2,
    np.tanh: lambda x: 1 - 2 / (np.exp(2 * x) + 1),
    np.log10: lambda x: np.log(x) / math.log(10),
}


_READY = object()
"""Stands above a term whose operands come first."""


def in_order(roots: Iterable[Real], known: Container[Term] = ()) -> Iterator[Term]:
    """Each term that the roots need, after its operands. It does not look behind a term that is `known`."""
    seen: set[Term] = set()
    waiting = [*roots][::-1]
    while waiting:
        term = waiting.pop()
        if term is _READY:
            yield waiting.pop()
        elif type(term) is Term and term not in seen and term not in known:
            seen.add(term)
            if term.is_leaf:
                yield term
            else:
                waiting += (term, _READY, *term.operands[::-1])


def leaves(roots: Iterable[Real], *kinds: str) -> list[Term]:
    return [term for term in in_order(roots) if term.is_leaf and term.operation in kinds]


def run(roots: Iterable[Real], supply: Callable[[Term], Real], known: dict[Term, Real] | None = None) -> list[Real]:
    """Do the arithmetic on what `supply` gives for each leaf. `known` keeps every value, for the next run."""
    roots, values = list(roots), {} if known is None else known
    wanted = tuple(root for root in roots if type(root) is Term)
    # Looking for a peak runs the same terms again and again, so their order is worth keeping.
    is_new = values or all(root.is_leaf for root in wanted)
    steps = zip(in_order(wanted, values), repeat(())) if is_new else _schedule(wanted)
    value: Any = values.get  # a number stands for itself
    with np.errstate(all="ignore"):
        for term, spent in steps:
            operands = term.operands
            values[term] = supply(term) if term.is_leaf else term.operation(*map(value, operands, operands))
            if known is None:
                for operand in spent:
                    del values[operand]
    return [values[root] if type(root) is Term else root for root in roots]


@lru_cache(maxsize=16)
def _schedule(roots: tuple[Term, ...]) -> list[tuple[Term, tuple[Term, ...]]]:
    """Each term in order, with the operands that nothing needs after it."""
    needed, steps = set(roots), []
    for term in reversed([*in_order(roots)]):
        spent = () if term.is_leaf else {one for one in term.operands if type(one) is Term and one not in needed}
        needed.update(spent)
        steps.append((term, tuple(spent)))
    return steps[::-1]


def most_held(roots: Iterable[Real], are_kept: bool) -> int:
    """How many values a run holds at once. They `are_kept` if it is given `known`."""
    steps = _schedule(tuple(root for root in roots if type(root) is Term))
    return len(steps) if are_kept else max(accumulate(1 - len(spent) for _, spent in steps), default=0)


class Derivatives:
    """Differentiates terms with respect to one leaf."""

    def __init__(self, variable: Term, rate: float = 1.0) -> None:
        self._known: dict[Term, Real] = {variable: Jet(variable, rate)}

    def __call__(self, number: Real) -> Jet:
        return as_jet(run([number], lambda other: other, self._known)[0])
