"""A DXF file's lines, to be traced over. A browser shows photos and SVG by itself."""

import base64
import binascii
from typing import Any

import numpy as np

from psalm.errors import PsalmError
from psalm.spec.units import METRES_PER_UNIT

_MOST_POINTS = 200_000


def lines_of(name: str, content: str, units: str | None) -> dict[str, Any]:
    """`content` is in base 64. The lines are in the spec's units if both have one, which `scaled` tells."""
    from psalm.spec.drawings.dxf import read_dxf  # slow to import
    from psalm.spec.drawings.outlines import sampled

    try:
        drawing = read_dxf(name, base64.b64decode(content))
    except binascii.Error:
        raise PsalmError(f"{name} did not arrive whole. Choose it again.") from None
    strokes = [stroke for stroke in drawing.strokes if not stroke.label.hidden]
    lines = [outline.flattened() for outline in sampled(strokes)] if strokes else []
    if not 0 < sum(map(len, lines)) <= _MOST_POINTS:
        raise PsalmError(
            f"{name} has {'too many' if lines else 'no'} lines to trace. Save the outline alone in a new file."
        )
    scale = drawing.metres / METRES_PER_UNIT[units] if drawing.metres and units in METRES_PER_UNIT else None
    pairs = [np.column_stack([line.real, line.imag]) * (scale or 1) for line in lines]
    return {"lines": [line.tolist() for line in pairs], "scaled": scale is not None}
