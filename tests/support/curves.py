"""The chamfer distance and the stray by their definitions, with SciPy's trees and nothing of PSALM's but `analyze`."""

import numpy as np
from scipy.spatial import KDTree

import psalm


def evenly(points, count=40_000):
    gone = np.append(0, np.cumsum(np.abs(np.diff(points))))
    return np.interp((np.arange(count) + 0.5) / count * gone[-1], gone, points)


def chamfer_and_stray(text, inputs, curve, point="P", folder="."):
    """Of a written design between two inputs, in the curve's rms radius."""
    traced = psalm.analyze(psalm.loads(text, folder=folder), np.linspace(inputs[0], inputs[-1], 7201)).points[point]
    path, curve = evenly(traced.x + 1j * traced.y), evenly(np.asarray(curve) @ [1, 1j])
    both = [np.column_stack([one.real, one.imag]) for one in (path, curve)]
    distances = np.array([KDTree(other).query(one)[0] for one, other in (both, both[::-1])]) / curve.std()
    return distances.mean(axis=1).sum(), distances.max()
