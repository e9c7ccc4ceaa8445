"""Numbers that carry their first two derivatives, so that rates are exact and need no formulas of their own."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from psalm.algebra.reals import TINY, Real


def _operators(operation: np.ufunc) -> tuple[Any, Any]:
    """With a jet on the left, and with one on the right."""
    return (lambda a, b: _RULES[operation](a, as_jet(b))), (lambda b, a: _RULES[operation](as_jet(a), b))


class Jet(NDArrayOperatorsMixin):
    """A value with its first and second derivatives with respect to one variable."""

    def __init__(self, value: Real, first: Real = 0.0, second: Real = 0.0) -> None:
        self.value, self.first, self.second = value, first, second

    # The mixin would do the same, by way of NumPy, in twice the time.
    __add__, __radd__ = _operators(np.add)
    __sub__, __rsub__ = _operators(np.subtract)
    __mul__, __rmul__ = _operators(np.multiply)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Real, **options: Any) -> Any:
        if method != "__call__" or options or ufunc not in _RULES:
            return NotImplemented
        return _RULES[ufunc](*map(as_jet, operands))

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        return _where(*map(as_jet, operands)) if function is np.where else NotImplemented

    def chained(self, value: Real, slope: Real, curvature: Real) -> "Jet":
        """f(self), given f, f′ and f″ at this value."""
        return Jet(value, slope * self.first, slope * self.second + curvature * self.first**2)


def as_jet(number: Real) -> Jet:
    return number if isinstance(number, Jet) else Jet(number)


def _multiply(a: Jet, b: Jet) -> Jet:
    second = a.second * b.value + 2 * a.first * b.first + a.value * b.second
    return Jet(a.value * b.value, a.first * b.value + a.value * b.first, second)


def _divide(a: Jet, b: Jet) -> Jet:
    value = a.value / b.value
    first = (a.first - value * b.first) / b.value
    return Jet(value, first, (a.second - 2 * first * b.first - value * b.second) / b.value)


def _power(a: Jet, exponent: Jet) -> Jet:
    n = exponent.value
    return a.chained(a.value**n, n * a.value ** (n - 1), n * (n - 1) * a.value ** (n - 2))


def _sqrt(a: Jet) -> Jet:
    root = np.sqrt(a.value)
    slope = 0.5 / np.maximum(root, TINY)  # so that an open loop's rates are finite too
    first = a.first * slope
    return Jet(root, first, (a.second - 2 * first**2) * slope)


def _either(value: Real, takes_first: Real, a: Jet, b: Jet) -> Jet:
    return Jet(value, np.where(takes_first, a.first, b.first), np.where(takes_first, a.second, b.second))


def _where(condition: Jet, a: Jet, b: Jet) -> Jet:
    return _either(np.where(condition.value, a.value, b.value), condition.value, a, b)


def _arctan2(y: Jet, x: Jet) -> Jet:
    square = x.value**2 + y.value**2
    first = (x.value * y.first - y.value * x.first) / square
    growth = 2 * (x.value * x.first + y.value * y.first)
    second = (x.value * y.second - y.value * x.second - first * growth) / square
    return Jet(np.arctan2(y.value, x.value), first, second)


_RULES: dict[np.ufunc, Callable[..., Jet]] = {
    np.add: lambda a, b: Jet(a.value + b.value, a.first + b.first, a.second + b.second),
    np.subtract: lambda a, b: Jet(a.value - b.value, a.first - b.first, a.second - b.second),
    np.negative: lambda a: Jet(-a.value, -a.first, -a.second),
    np.multiply: _multiply,
    np.divide: _divide,
    np.power: _power,
    np.sqrt: _sqrt,
    np.maximum: lambda a, b: _either(np.maximum(a.value, b.value), a.value >= b.value, a, b),
    np.minimum: lambda a, b: _either(np.minimum(a.value, b.value), b.value >= a.value, a, b),
    np.greater_equal: lambda a, b: Jet(a.value >= b.value),
    np.floor: lambda a: Jet(np.floor(a.value)),
    np.exp: lambda a: a.chained(*[np.exp(a.value)] * 3),
    np.log: lambda a: a.chained(np.log(a.value), 1 / a.value, -1 / a.value**2),
    np.arctan2: _arctan2,
    np.sin: lambda a: a.chained(np.sin(a.value), np.cos(a.value), -np.sin(a.value)),
    np.cos: lambda a: a.chained(np.cos(a.value), -np.sin(a.value), -np.cos(a.value)),
}
