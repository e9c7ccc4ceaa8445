"""The reverse question: the widest tolerances that keep an output's error within what is allowed."""

import math

import numpy as np
from scipy.optimize import minimize

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.tolerance.bands import Output, Sensitivity

WIDEST = {"length": 0.02, "angle": 2.0}
"""No tolerance is proposed above this share of the linkage's longest arc, or this many degrees."""

_PASSES = 2
_CORNERS = 256


def widest_tolerances(sensitivity: Sensitivity, output: Output, allowed: float, rss: bool) -> dict[int, float]:
    """By slot, for the dimensions that have a `tol`, or for all of them if none has.

    Their product is made as large as it can be, so that no dimension is left needlessly tight.
    """
    design, power = sensitivity.design, 2 if rss else 1
    slots, sizes = design.spec.dimensions.slots, sensitivity.sizes
    own = [rank for rank, slot in enumerate(sensitivity.slots) if slot is not None]
    ranks = [rank for rank in own if sizes[rank]] or own
    chosen = [slot for rank, slot in enumerate(sensitivity.slots) if slot is not None and rank in ranks]
    assembled = design.at(sensitivity.inputs).assembled
    terms = (sensitivity.reaches(output)[:, assembled] / allowed) ** power
    if np.isnan(terms).any():
        raise NoAnswerError(
            "the motion includes a dead point, where no tolerance is fine enough. Narrow the input's range."
        )
    room = 1 - (terms[len(own) :] * sizes[len(own) :, None] ** power).sum(axis=0)
    if room.min() <= 0:
        used = allowed * (1 - room.min()) ** (1 / power)
        raise NoAnswerError(
            f"the clearances alone move {output.label} by {used:.3g}, over the {allowed:g} allowed. Use closer fits."
        )
    caps = np.array(
        [WIDEST[slots[slot].kind] * (design.scale if slots[slot].kind == "length" else 1) for slot in chosen]
    )
    widths = np.zeros(len(sizes))
    # Each pass takes the slopes over the last one's widths, and keeps the steepest, so that it ends on the safe side.
    for _ in range(_PASSES):
        widths[ranks] = caps * _greatest_product(terms[ranks] * caps[:, None] ** power / room) ** (1 / power)
        terms = np.maximum(terms, (sensitivity.reaches_over(output, widths)[:, assembled] / allowed) ** power)
    widths /= max(float((widths**power @ terms / room).max()), 1.0) ** (1 / power)
    # Errors also multiply each other, which only whole builds at the corners of the tolerances show.
    corners = np.random.default_rng(0).choice([-1.0, 1.0], (_CORNERS, len(sizes)))
    for _ in range(0 if rss else 50):
        excess = np.nan_to_num(
            sensitivity.errors(output, corners * widths)[:, assembled] / (allowed * room), nan=1.2
        ).max()
        if excess <= 1:
            break
        widths *= 0.999 / excess
    return {slot: _rounded_down(width) for slot, width in zip(chosen, widths[ranks], strict=True)}


def _greatest_product(costs: Floats) -> Floats:
    """Numbers up to 1 whose product is greatest, given that each column of `costs` times them sums to at most 1."""
    start = np.minimum(1 / (len(costs) * np.maximum(costs.max(axis=1), 1e-300)), 1)
    scaled = costs.T * start
    limit = {"type": "ineq", "fun": lambda logs: 1 - scaled @ np.exp(logs), "jac": lambda logs: -scaled * np.exp(logs)}
    bounds = [(-10, -math.log(share)) for share in start]
    found = minimize(
        lambda logs: -logs.sum(),
        0 * start,
        jac=lambda logs: -np.ones_like(logs),
        bounds=bounds,
        constraints=limit,
        method="SLSQP",
    )  # type: ignore[call-overload]
    shares: Floats = start * np.exp(found.x)
    return shares / max(float((shares @ costs).max()), 1.0)


def _rounded_down(width: float) -> float:
    """To two figures."""
    exponent = math.floor(math.log10(width)) - 1
    return float(f"{math.floor(width / 10**exponent)}e{exponent}")
