"""The closed-form solution of every dyad, written once.

These are plain arithmetic, so NumPy runs them on arrays, jets carry exact derivatives through them and numba
compiles them. (dx, dy) runs from a dyad's first joint to its last, and axes are unit vectors.

Each solution ends with the cosine of the transmission angle. Past ±1 the loop cannot close: the other results
then stay finite but mean nothing, and the cosine measures smoothly how far the loop is from closing.
"""

import numpy as np

from psalm.algebra.reals import TINY, Real, turned


def three_pins(dx: Real, dy: Real, first: Real, second: Real, closure: Real) -> tuple[Real, Real, Real, Real, Real]:
    """Dyad 1: the axes of its two links, whose lengths are `first` and `second`."""
    span = dx * dx + dy * dy
    folded = span - (first - second) ** 2
    stretched = (first + second) ** 2 - span
    # Heron's product keeps its precision when the links are nearly in line.
    across = closure * np.sqrt(np.maximum(folded * stretched, 0.0))
    along = span + (first - second) * (first + second)
    scale = 1.0 / np.maximum(span * (2.0 * first), TINY)
    x, y = turned(dx, dy, along * scale, across * scale)
    inverse = 1.0 / np.maximum(second, TINY)
    cosine = 1.0 - folded * (0.5 / np.maximum(first * second, TINY))
    return x, y, (dx - first * x) * inverse, (dy - first * y) * inverse, cosine


def swinging_slide(
    dx: Real, dy: Real, length: Real, cosine: Real, sine: Real, closure: Real
) -> tuple[Real, Real, Real]:
    """Dyads 2 and 3: the axis of the guide link, whose slide is at the angle (cosine, sine) to it."""
    span = np.maximum(dx * dx + dy * dy, TINY)
    offset = length * sine
    along = closure * np.sqrt(np.maximum(span - offset * offset, 0.0))
    slide_x, slide_y = turned(dx, dy, along / span, offset / span)
    x, y = turned(slide_x, slide_y, cosine, -sine)
    return x, y, -offset / np.sqrt(span)


def guided_slide(
    dx: Real, dy: Real, slide_x: Real, slide_y: Real, length: Real, closure: Real
) -> tuple[Real, Real, Real]:
    """Dyads 4 and 5: the axis of the pinned link, given the direction of the slide."""
    cosine = (slide_x * dy - slide_y * dx) * (1.0 / np.maximum(length, TINY))
    along = -closure * np.sqrt(np.maximum((1.0 - cosine) * (1.0 + cosine), 0.0))
    x, y = turned(slide_x, slide_y, along, cosine)
    return x, y, cosine


def two_slides(dx: Real, dy: Real, first_x: Real, first_y: Real, second_x: Real, second_y: Real) -> tuple[Real, Real]:
    """Dyads 6, 7 and 8: the signed length of the first slide, given both directions."""
    sine = first_x * second_y - first_y * second_x
    length = (dx * second_y - dy * second_x) * sine / np.maximum(sine * sine, 1e-30)
    return length, first_x * second_x + first_y * second_y
