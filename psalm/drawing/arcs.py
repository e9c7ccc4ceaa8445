"""The aid for writing a spec: one panel for each loop, with its arcs and the axes of the links that it brings in."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from psalm.drawing.bodies import INK
from psalm.drawing.canvas import draw_linkage, set_view, write
from psalm.drawing.scene import Scene
from psalm.errors import listed
from psalm.output.groups import loops_text
from psalm.output.text import printable
from psalm.topology.linkage import DYAD_JOINTS, Dyad, Group, Higher

PANEL_SHAPE = 1.35


def draw_loop(axes: Axes, scene: Scene, step: int, number: int) -> None:
    linkage, motion = scene.linkage, scene.motion
    group, colours = linkage.by_loop[number], {body.link: body.colour for body in scene.drawn}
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
    own = group.arcs if isinstance(group, Dyad) else [arc for arc in arcs if arc.link in group.links]
    solved = [arc.ends for arc in own]
    for arc, tail, head in zip(arcs, corners, np.roll(corners, -1), strict=True):
        if not abs(head - tail) > 0.1 * scene.unit:
            continue
        colour = colours.get(arc.link or "", INK)
        _arrow(axes, tail, head, colour, 2.4 if arc.ends in solved else 1.2, "--" if arc.guide else "-")
        side = outwards * (head - tail) / abs(head - tail)
        write(
            axes, f"{arc.name}\n{arc.link}" if arc.link else arc.name, (tail + head) / 2, side, color=colour, fontsize=8
        )
    for link in dict.fromkeys([linkage.driver.link] * (number == 0) + [str(arc.link) for arc in own]):
        colour = colours.get(link, INK)
        origin, axis = (part[step] for part in scene.pose(link))
        for name, way in (("x", axis), ("y", 1j * axis)):
            _arrow(axes, origin, origin + reach * way, colour, 0.7, "-")
            write(
                axes,
                name,
                origin + reach * way,
                way if name == "y" else 1j * way,
                color=colour,
                fontsize=6.5,
                style="italic",
            )
    axes.set_title(textwrap.fill(printable(f"Loop {number + 1}: {_described(group)}"), 70), fontsize=10)


def _described(group: Group) -> str:
    if isinstance(group, Higher):
        return f"{listed(group.links)} are a higher group, of loops {loops_text(group)}"
    if not isinstance(group, Dyad):
        return f"no constraint is added by {listed(group.links)}"
    kind = "rigid" if group.rigid else f"dyad {group.type} ({DYAD_JOINTS[group.type]})"
    return f"{listed(arc.name for arc in group.arcs)} are {kind}" + f", closure {group.closure}" * bool(group.bars)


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
