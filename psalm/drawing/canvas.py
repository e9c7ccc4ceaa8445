"""Draw a scene on matplotlib axes."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from psalm.drawing.bodies import INK, Shape
from psalm.drawing.loads import DrawnLoad
from psalm.drawing.scene import Scene
from psalm.fourbar.poses import Points
from psalm.output.text import heading, printable

PATH, WANTED, FIXED, MOVING = "#5b6470", "#d1177a", "#1b7f3b", "#7d55a8"
HALO: list[Any] = [withStroke(linewidth=2.5, foreground="white")]

_LAYERS = {"hatch": 2, "ground": 2, "guide": 4, "plate": 3, "bar": 3, "block": 5, "wheel": 2}
_LOAD_STYLES = {
    "wire": (None, INK, 5.2),
    "barrel": (PATH, INK, 5.4),
    "dashpot": ("white", INK, 5.4),
    "arrow": ("#e8590c", "#e8590c", 6),
    "payload": ("#f3dfae", INK, 2.5),
}


def set_view(axes: Axes, low: complex, high: complex, units: str | None) -> None:
    axes.set(
        xlim=(low.real, high.real), ylim=(low.imag, high.imag), xlabel=heading("x", units), ylabel=heading("y", units)
    )
    axes.set_aspect("equal")
    axes.grid(color="#e8eaed", linewidth=0.6)
    axes.set_axisbelow(True)


def draw_background(axes: Axes, scene: Scene) -> None:
    """What does not move: regions, targets, and the paths that it can get to from where it was drawn."""
    for kind, outline in scene.regions:
        colour = WANTED if kind == "forbidden" else FIXED
        axes.fill(
            outline.real,
            outline.imag,
            facecolor=to_rgba(colour, 0.08 * (kind == "forbidden")),
            edgecolor=colour,
            linestyle="--",
            linewidth=0.9,
        )
    apart = np.zeros(len(scene.closed), dtype=bool)
    for first, last in set(scene.motion.ranges) - set(scene.motion.reached):
        apart[first : last + 1] = True
    for point in scene.linkage.moving_points:
        path, traced = np.where(scene.closed & ~apart, scene.motion.path(point), np.nan), point in scene.subject.traced
        style: dict[str, Any] = {"linewidth": 1.4} if traced else {"linewidth": 0.6, "linestyle": ":"}
        axes.plot(path.real, path.imag, color=PATH, zorder=1.5, **style)
    for rank, curve in enumerate(scene.subject.wanted_curves):
        style = {"linewidth": 4, "alpha": 0.4, "solid_capstyle": "round", "label": "" if rank else "wanted curve"}
        axes.plot(curve.corners.real, curve.corners.imag, color=WANTED, zorder=1.4, **style)
    if scene.marks:
        wanted, achieved = np.array([(mark.wanted, mark.achieved) for mark in scene.marks]).T
        axes.plot(
            wanted.real, wanted.imag, "o", color=WANTED, markerfacecolor="none", markersize=7, zorder=6, label="wanted"
        )
        axes.plot(achieved.real, achieved.imag, ".", color=INK, markersize=4, zorder=6, label="achieved")
    for mark in scene.marks:
        for start, way, colour, width in (
            (mark.wanted, mark.wanted_direction, WANTED, 2.2),
            (mark.achieved, mark.achieved_direction, INK, 0.8),
        ):
            if way is not None:
                line = np.array([start, start + 2.8 * scene.unit * way])
                axes.plot(line.real, line.imag, color=colour, linewidth=width, zorder=6)
        if mark.number and len(scene.marks) <= 10:
            write(axes, str(mark.number), mark.wanted, -(mark.wanted_direction or -1j), color=WANTED, fontsize=7)


def draw_linkage(
    axes: Axes, scene: Scene, step: int, only: Collection[str] | None = None, direction: int | None = None
) -> list[Artist]:
    """`only` limits the points that are marked and named, and leaves out the loads. The input moves in `direction`."""
    drawn = [] if only else [artist for load in scene.loads(direction) for artist in _draw_load(axes, load, step)]
    for body in scene.drawn:
        origin, axis = (part[step] for part in scene.pose(body.link))
        for shape in body.shapes:
            drawn += _draw_shape(axes, shape, origin + axis * shape.corners, body.colour)
    for point in only or scene.linkage.points:
        here, pin = scene.motion.path(point)[step], point in scene.pinned
        style: dict[str, Any] = (
            {"markersize": 6, "markerfacecolor": "white", "zorder": 8} if pin else {"markersize": 3.5, "zorder": 7}
        )
        drawn += axes.plot(here.real, here.imag, "o", color=INK, **style)
    for label in scene.labels(step):
        here = scene.motion.path(label.point)[step]
        if np.isfinite(here) and (only is None or set(label.text.split(", ")) & set(only)):
            at = here + scene.unit * (0.8 if label.on_slide else 0.25) * label.offset
            drawn.append(write(axes, label.text, at, label.offset, color=INK, fontsize=10, fontweight="bold"))
    return drawn


def write(axes: Axes, text: str, at: complex, side: complex, **style: Any) -> Artist:
    """Text beside a point, on the given side of it."""
    return axes.annotate(
        printable(text),
        (at.real, at.imag),
        xytext=(5 * side.real, 5 * side.imag),
        textcoords="offset points",
        ha="left" if side.real > 0.4 else "right" if side.real < -0.4 else "center",
        va="bottom" if side.imag > 0.4 else "top" if side.imag < -0.4 else "center",
        path_effects=HALO,
        zorder=9,
        **style,
    )


def untangle(figure: Figure) -> None:
    """Nudge each label to the nearest place where it covers no pin and no larger label."""
    figure.draw_without_rendering()
    nudges = [0j, *(reach * 1j ** (turn / 2) for reach in (6, 12, 19, 27) for turn in range(8))]
    for axes in figure.axes:
        pins = [axes.transData.transform(line.get_xydata()) for line in axes.lines if line.get_marker() == "o"]
        taken = [Bbox([centre, centre]).padded(4 * figure.dpi / 72) for centres in pins for centre in centres]
        labels = [text for text in axes.texts if isinstance(text, Annotation) and text.get_text()]
        for label in sorted(labels, key=lambda label: -float(label.get_fontsize())):
            box = label.get_window_extent().padded(1)
            boxes = [box.translated(nudge.real * figure.dpi / 72, nudge.imag * figure.dpi / 72) for nudge in nudges]
            best = int(np.argmin([moved.count_overlaps(taken) for moved in boxes]))
            label.xyann = (label.xyann[0] + nudges[best].real, label.xyann[1] + nudges[best].imag)
            taken.append(boxes[best])


def _draw_load(axes: Axes, load: DrawnLoad, step: int) -> Iterator[Artist]:
    for glyph in (glyph for glyph in load.glyphs if np.isfinite(glyph.origin[step])):
        corners, (face, edge, layer) = glyph.at(step), _LOAD_STYLES[glyph.style]
        style: dict[str, Any] = {"linewidth": 0.6 if glyph.style == "arrow" else 1.3, "zorder": layer}
        if face:
            yield from axes.fill(corners.real, corners.imag, facecolor=face, edgecolor=edge, **style)
        else:
            yield from axes.plot(corners.real, corners.imag, color=edge, **style)
    if load.name and load.named_at is not None and np.isfinite(at := load.named_at[step]):
        yield write(axes, load.name, at, 0j, color=INK, fontsize=8, fontstyle="italic")


def _draw_shape(axes: Axes, shape: Shape, corners: Points, colour: str) -> list[Artist]:
    layer = _LAYERS[shape.style]
    if shape.style in ("bar", "hatch"):
        width = 4 if shape.style == "bar" else 0.8
        return [
            *axes.plot(corners.real, corners.imag, color=colour, linewidth=width, solid_capstyle="round", zorder=layer)
        ]
    face, width = {
        "plate": (to_rgba(colour, 0.22), 3.0),
        "guide": (to_rgba("white", 0.85), 1.6),
        "block": (to_rgba(colour, 0.85), 0.8),
        "wheel": (to_rgba(colour, 0.05), 1.0),
        "ground": (to_rgba("#dfe2e6"), 0.8),
    }[shape.style]
    return [
        *axes.fill(
            corners.real,
            corners.imag,
            facecolor=face,
            edgecolor=colour,
            linewidth=width,
            joinstyle="round",
            linestyle="-." if shape.style == "wheel" else "-",
            zorder=layer,
        )
    ]
