"""Find the peaks and edges of functions of the input angle, between the samples too.

A function here maps n input angles to an array of shape (rows, n), and all its rows are searched at once.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psalm.algebra.reals import Flags, Floats

SAMPLES = 1801
"""Over any range, so at most 0.2° apart. A narrower peak or gap is still found, by zooming in on its flanks."""

_ZOOM = np.linspace(0, 1, 33)


class Peaks(NamedTuple):
    rows: NDArray[np.intp]
    inputs: Floats
    values: Floats


def grid(start: float, stop: float) -> Floats:
    return np.linspace(start, stop, SAMPLES)


def peaks(function: Callable[[Floats], ArrayLike], inputs: Floats, most: int, zooms: int = 7) -> Peaks:
    """Up to `most` of the highest local maxima of each row over `inputs`, ends included. NaN is passed over."""

    def finite(at: Floats) -> Floats:
        values = np.asarray(function(at))
        return np.where(np.isnan(values), -np.inf, values)

    values = finite(inputs)
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
    rows, columns = np.nonzero((values > padded[:, :-2]) & (values >= padded[:, 2:]))
    order = np.lexsort((-values[rows, columns], rows))
    rows, columns = rows[order], columns[order]
    kept = np.arange(len(rows)) - np.searchsorted(rows, rows) < most
    rows, columns = rows[kept], columns[kept]
    each = np.arange(len(rows))
    best, height = inputs[columns], values[rows, columns]
    low, high = inputs[np.maximum(columns - 1, 0)], inputs[np.minimum(columns + 1, len(inputs) - 1)]
    for _ in range(zooms if len(rows) else 0):
        samples, heights = _zoomed(finite, rows, low, high)
        top = heights.argmax(axis=1)
        higher = heights[each, top] > height
        best, height = (
            np.where(higher, samples[each, top], best),
            np.where(higher, heights[each, top], height),
        )
        low, high = samples[each, np.maximum(top - 1, 0)], samples[each, np.minimum(top + 1, len(_ZOOM) - 1)]
    return Peaks(rows, best, height)


def maxima(function: Callable[[Floats], ArrayLike], start: float, stop: float, zooms: int = 7) -> tuple[Floats, Floats]:
    """Each row's greatest value from `start` to `stop`, and the input where it has it. NaN if it has none."""
    inputs = grid(start, stop)
    found = peaks(function, inputs, most=4, zooms=zooms)
    values, where = np.full((2, len(np.asarray(function(inputs[:1])))), np.nan)
    for index in np.argsort(found.values, kind="stable"):
        values[found.rows[index]], where[found.rows[index]] = found.values[index], found.inputs[index]
    return values, where


def edges(test: Callable[[Floats], Flags], inputs: Floats) -> Peaks:
    """Where each row of `test` changes. Each input is on the false side; the value is 1 if the row turns true."""
    flags = test(inputs)
    rows, columns = np.nonzero(flags[:, 1:] != flags[:, :-1])
    rising = flags[rows, columns + 1]
    false, true = inputs[columns + ~rising], inputs[columns + rising]
    each = np.arange(len(rows))
    for _ in range(8 if len(rows) else 0):
        samples, found = _zoomed(test, rows, false, true)
        found[:, 0], found[:, -1] = False, True
        first = found.argmax(axis=1)
        false, true = samples[each, first - 1], samples[each, first]
    return Peaks(rows, false, rising.astype(float))


def _zoomed(
    function: Callable[[Floats], NDArray[np.generic]], rows: NDArray[np.intp], low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    samples = low[:, None] + (high - low)[:, None] * _ZOOM
    values = function(samples.ravel()).reshape(-1, *samples.shape)
    return samples, values[rows, np.arange(len(rows))].astype(float)
