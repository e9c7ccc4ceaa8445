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
_LEVEL = 100
"""A peak has levelled off below a height if it would have to rise this many times as much again to reach it."""


class Peaks(NamedTuple):
    rows: NDArray[np.intp]
    inputs: Floats
    values: Floats


def grid(start: float, stop: float) -> Floats:
    return np.linspace(start, stop, SAMPLES)


def peaks(
    function: Callable[[Floats], ArrayLike],
    inputs: Floats,
    most: int,
    zooms: int = 7,
    *,
    sampled: ArrayLike | None = None,
    matters_above: float = -np.inf,
) -> Peaks:
    """Up to `most` of the highest local maxima of each row over `inputs`, ends included. NaN is passed over.

    `sampled` is the function at `inputs`, if that is known. Peaks that all level off below `matters_above` are rough.
    """

    def finite(values: ArrayLike) -> Floats:
        return np.where(np.isnan(values), -np.inf, values)

    values = finite(function(inputs) if sampled is None else sampled)
    padded = np.full((len(values), len(inputs) + 2), -np.inf)
    padded[:, 1:-1] = values
    rows, columns = np.nonzero((values > padded[:, :-2]) & (values >= padded[:, 2:]))
    order = np.lexsort((-values[rows, columns], rows))
    rows, columns = rows[order], columns[order]
    kept = np.arange(len(rows)) - np.searchsorted(rows, rows) < most
    rows, columns = rows[kept], columns[kept]
    each = np.arange(len(rows))
    best, height = inputs[columns], values[rows, columns]
    before, after = np.maximum(columns - 1, 0), np.minimum(columns + 1, len(inputs) - 1)
    low, high = inputs[before], inputs[after]
    with np.errstate(invalid="ignore"):  # a peak may be infinite
        drop = height - np.minimum(values[rows, before], values[rows, after])
    for _ in range(zooms if len(rows) else 0):
        samples, heights = _zoomed(lambda at: finite(function(at)), rows, low, high)
        top = heights.argmax(axis=1)
        higher = heights[each, top] > height
        best, height = (
            np.where(higher, samples[each, top], best),
            np.where(higher, heights[each, top], height),
        )
        before, after = np.maximum(top - 1, 0), np.minimum(top + 1, len(_ZOOM) - 1)
        low, high = samples[each, before], samples[each, after]
        if (height < matters_above).all():
            # A summit drops less to its neighbours as they come closer. The flank of a spike drops more.
            last, drop = drop, height - np.minimum(heights[each, before], heights[each, after])
            if ((drop <= last / 4 + 1e-14) & (_LEVEL * drop < matters_above - height)).all():
                break
    return Peaks(rows, best, height)


def maxima(function: Callable[[Floats], ArrayLike], start: float, stop: float, zooms: int = 7) -> tuple[Floats, Floats]:
    """Each row's greatest value from `start` to `stop`, and the input where it has it. NaN if it has none."""
    inputs = grid(start, stop)
    sampled = np.asarray(function(inputs))
    found = peaks(function, inputs, most=4, zooms=zooms, sampled=sampled)
    values, where = np.full((2, len(sampled)), np.nan)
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
