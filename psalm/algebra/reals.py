"""What every formula of the plane is written in. numba compiles this file too."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = Any
"""A float, an array of floats, a term, or a jet of any of those."""

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

TINY = 1e-150
RADIANS = np.pi / 180


def turned(x: Real, y: Real, cosine: Real, sine: Real) -> tuple[Real, Real]:
    """A vector turned anticlockwise."""
    return x * cosine - y * sine, x * sine + y * cosine
