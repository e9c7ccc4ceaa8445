"""The aid for writing a spec: one panel for each loop, with its arcs and the axes of the links that it brings in."""

import numpy as np
from matplotlib.axes import Axes

from psalm.drawing.bodies import INK
from psalm.drawing.canvas import draw_linkage, set_view, write
from psalm.drawing.scene import Scene
from psalm.topology.linkage import DYAD_JOINTS

PANEL_SHAPE = 1.35


def draw_loop(axes: Axes, scene: Scene, step: int, number: int) -> None:
    linkage, motion = scene.linkage, scene.motion
    dyad, colours = linkage.dyads[number], {body.link: body.colour for body in scene.drawn}
    arcs = motion.design.spec.loops[number].arcs
    for artist in draw_linkage(axes, scene, step, only=[arc.ends[0] for arc in arcs]):
        if artist.get_zorder() < 7:
            artist.set_alpha(0.28)
    corners = np.array([motion.path(arc.ends[0])[step] for arc in arcs])
    low, high = complex(corners.real.min(), corners.imag.min()), complex(corners.real.max(), corners.imag.max())
    height = 1.4 * max((high - low).imag, (high - low).real / PANEL_SHAPE, 6 * scene.unit)
    half, reach = complex(PANEL_SHAPE, 1) * height / 2, height / 11
    set_view(axes, (low + high) / 2 - half, (low + high) / 2 + half, motion.design.spec.units)
    outwards = -1j if (corners.conjugate() * np.roll(corners, -1)).imag.sum() > 0 else 1j
    solved = [arc.ends for arc in dyad.arcs]
    for arc, tail, head in zip(arcs, corners, np.roll(corners, -1), strict=True):
        if not abs(head - tail) > 0.1 * scene.unit:
            continue
        colour = colours.get(arc.link or "", INK)
        _arrow(axes, tail, head, colour, 2.4 if arc.ends in solved else 1.2, "--" if arc.guide else "-")
        side = outwards * (head - tail) / abs(head - tail)
        write(
            axes, f"{arc.name}\n{arc.link}" if arc.link else arc.name, (tail + head) / 2, side, color=colour, fontsize=8
        )
    for link in [linkage.driver.link] * (number == 0) + [arc.link for arc in dyad.arcs]:
        origin, axis = (part[step] for part in scene.pose(link))
        for name, way in (("x", axis), ("y", 1j * axis)):
            _arrow(axes, origin, origin + reach * way, colours[link], 0.7, "-")
            write(
                axes,
                name,
                origin + reach * way,
                way if name == "y" else 1j * way,
                color=colours[link],
                fontsize=6.5,
                style="italic",
            )
    closure = f", closure {dyad.closure}" if dyad.bars else ""
    names = " and ".join(arc.name for arc in dyad.arcs)
    axes.set_title(f"Loop {number + 1}: {names} are dyad {dyad.type} ({DYAD_JOINTS[dyad.type]}){closure}", fontsize=10)


def _arrow(axes: Axes, tail: complex, head: complex, colour: str, width: float, line: str) -> None:
    style = {
        "arrowstyle": "-|>",
        "color": colour,
        "linewidth": width,
        "linestyle": line,
        "shrinkA": 0,
        "shrinkB": 3,
        "mutation_scale": 7 + 4 * width,
    }
    axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=style, zorder=6)
