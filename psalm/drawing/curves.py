"""Martin's plots: the pivot curves with the chosen linkage, the link lengths along them, and the transmission angle."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from psalm.drawing.bodies import INK
from psalm.drawing.canvas import FIXED, MOVING, WANTED, draw_background, draw_linkage, set_view
from psalm.drawing.scene import Scene, broken
from psalm.fourbar.curves import PivotCurves, pivot_curves
from psalm.fourbar.poses import Poses
from psalm.fourbar.solve import FourBarResult
from psalm.output.text import heading


def draw_selection(figure: Figure, found: FourBarResult, scene: Scene | None, step: int) -> None:
    """`scene` is None if no linkage passed. The curves and poses are still worth seeing then."""
    section, units = found.source.four_bar, found.source.units
    curves = section and pivot_curves(section)
    layout = [
        ["main", "main", "angle"],
        ["main", "main", "side"],
        ["main", "main", "coupler"],
        ["main", "main", "frame"],
    ]
    panels = figure.subplot_mosaic(layout if curves else [["main", "main", "angle"]])  # type: ignore[arg-type]
    main = panels["main"]
    if scene:
        low, high = scene.box
        draw_background(main, scene)
        draw_linkage(main, scene, step)
        _draw_transmission(panels["angle"], scene)
    else:
        panels["angle"].set_axis_off()
        poses = Poses.of(section) if section and section.poses else Poses(np.zeros(1, complex), np.zeros(1))
        low, high = (poses.centre + sign * 2 * poses.size * (1 + 1j) for sign in (-1, 1))
        main.quiver(
            poses.origins.real,
            poses.origins.imag,
            poses.axes.real,
            poses.axes.imag,
            color=WANTED,
            width=0.004,
            label="poses",
        )
    middle, size = (low + high) / 2, abs(high - low)
    if curves:
        low, high = middle - 0.55 * size * (1 + 1j), middle + 0.55 * size * (1 + 1j)
        for name, points, colour in (("fixed", curves.fixed, FIXED), ("moving", curves.moving, MOVING)):
            is_sparse = len(points) < 100 or np.isnan(curves.branch).any()
            line = points if is_sparse else broken(points, middle, size)
            main.plot(
                line.real,
                line.imag,
                "." if is_sparse else "-",
                color=colour,
                linewidth=0.9,
                markersize=3,
                label=f"{name} pivots",
            )
        _draw_lengths(figure, panels, curves, size, units)
    set_view(main, low, high, units)
    if main.get_legend_handles_labels()[0]:
        main.legend(fontsize=8, loc="best")


def _draw_transmission(axes: Axes, scene: Scene) -> None:
    axes.plot(scene.motion.inputs, scene.motion.state.transmission[0], color=INK)
    synthesis = scene.motion.design.spec.synthesis
    for limit in (synthesis and synthesis.constraints.transmission_limits(0)) or ():
        axes.axhline(limit, color=WANTED, linestyle="--", linewidth=0.9)
    axes.set(xlabel="Input (°)", ylabel="Transmission (°)", ylim=(0, 180), yticks=range(0, 181, 45))


def _draw_lengths(figure: Figure, panels: dict[str, Axes], curves: PivotCurves, size: float, units: str | None) -> None:
    panels["side"].semilogy(np.arange(1, len(curves.lengths) + 1), curves.lengths, ".", color=INK, markersize=2)
    panels["side"].yaxis.set_major_formatter("{x:g}")
    panels["side"].yaxis.set_minor_formatter("")
    panels["side"].set(xlabel="Point on the curves", ylabel=heading("Crank, follower", units))
    count = len(curves.lengths)
    for name, points in (("coupler", curves.moving), ("frame", curves.fixed)) if count else ():
        sample = points[:: 1 + count // 300]
        lengths = np.clip(np.abs(sample[:, None] - sample[None, :]), size / 100, None)
        image = panels[name].imshow(
            lengths,
            norm=LogNorm(size / 100, size * 10),
            origin="lower",
            extent=(0.5, count + 0.5, 0.5, count + 0.5),
            aspect="auto",
        )
        figure.colorbar(image, format="%g", label=heading(name.capitalize(), units))
        panels[name].set(xlabel="Crank's point", ylabel="Follower's point")
