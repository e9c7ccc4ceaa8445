"""The moving pivots of Mutawe's nine cases, with their best-fit circles, and the link lengths."""

import numpy as np
from matplotlib.figure import Figure

from psalm.drawing.bodies import INK
from psalm.drawing.canvas import WANTED, set_view, write
from psalm.output.text import heading, printable
from psalm.tolerance.mutawe import SHIFTS, ShiftedSyntheses


def draw_spreads(found: ShiftedSyntheses) -> Figure:
    figure, units = Figure((10, 7.5), layout="constrained"), found.spec.units
    panels = figure.subplots(2, 2, height_ratios=(2, 1))
    for (name, side), pin, (above, below) in zip(found.sides.items(), "BC", panels.T, strict=True):
        ring = side.moving[1:][np.argsort(np.angle(side.moving[1:] - side.centre))]
        circle = side.centre + side.radius * np.exp(1j * np.linspace(0, 2 * np.pi, 90))
        above.fill(ring.real, ring.imag, facecolor="none", edgecolor=INK, label="limits")
        above.plot(circle.real, circle.imag, "--", color=WANTED, label=f"best fit, radius {side.radius:.3g}")
        above.plot(side.moving.real, side.moving.imag, "o", color=INK, markersize=3)
        for case, point in zip(SHIFTS, side.moving, strict=True):
            write(above, case, point, np.exp(1j * np.angle(point - side.moving[0])), fontsize=8)
        reach = 1.6 * (float(np.abs(side.moving - side.centre).max()) or 1.0) * (1 + 1j)
        set_view(above, side.centre - reach, side.centre + reach, units)
        above.locator_params(nbins=4)
        above.set_title(f"The {name}'s moving pivot, {pin}")
        above.legend(loc="upper left", fontsize=8)
        below.plot(list(SHIFTS), side.lengths, "o", color=INK)
        below.set(xlabel="Shift of poses 2 to 4", ylabel=heading(f"Length of the {name}", units))
    figure.suptitle(printable(found.spec.title))
    return figure
