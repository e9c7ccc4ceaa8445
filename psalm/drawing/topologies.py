"""A sheet with a small diagram of each topology."""

import math

import networkx as nx
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from psalm.drawing.bodies import COLOURS, INK, convex_hull
from psalm.fourbar.poses import Points
from psalm.topology.enumeration import Topology

_CELL = 2.9


def _joint_positions(topology: Topology) -> Points:
    """Within a unit circle, with the joints of each link near one another and the frame's at the bottom."""
    joints = topology.joints
    together = nx.Graph(
        (one, other) for one in range(len(joints)) for other in range(one) if set(joints[one]) & set(joints[other])
    )
    layout = nx.kamada_kawai_layout(together, pos=nx.spectral_layout(together))
    points = np.array([complex(*layout[joint]) for joint in range(len(joints))])
    points -= points.mean()
    ground = points[[0 in pair for pair in joints]].mean()
    return np.asarray(points * (-1j * abs(ground) / ground if abs(ground) > 1e-6 else 1) / np.abs(points).max())


def draw_topologies(found: list[Topology]) -> Figure:
    columns = min(len(found), max(3, math.ceil(math.sqrt(1.4 * len(found)))))
    rows, inches = math.ceil(len(found) / columns), 2.6 if len(found) < 10 else 1.5
    figure = Figure((inches * columns, inches * rows))
    axes = figure.add_axes(
        (0, 0, 1, 1), xlim=(-_CELL / 2, _CELL * (columns - 0.5)), ylim=(_CELL * (0.45 - rows), _CELL * 0.45)
    )
    axes.set_axis_off()
    outlines, colours, pins = [], [], []
    for rank, topology in enumerate(found):
        centre = _CELL * complex(rank % columns, -(rank // columns))
        points = centre + _joint_positions(topology)
        for link in range(1, topology.links):
            outlines.append(convex_hull(points[[link in pair for pair in topology.joints]], 1e-6))
            colours.append(COLOURS[link - 1])
        for pivot in points[[0 in pair for pair in topology.joints]]:
            outlines.append(pivot + np.array([0, -0.11 - 0.2j, 0.11 - 0.2j]))
            colours.append(INK)
        pins += points.tolist()
        caption = f"{topology.number}. {topology.name}" if topology.links < 8 else str(topology.number)
        axes.text(centre.real, centre.imag - 1.42, caption, ha="center")
    corners = [np.column_stack([outline.real, outline.imag]) for outline in outlines]
    axes.add_collection(
        PolyCollection(
            corners,
            facecolors=[to_rgba(colour, 0.25) for colour in colours],
            edgecolors=colours,
            linewidths=inches,
            joinstyle="round",
        )
    )
    axes.plot(np.real(pins), np.imag(pins), "o", color=INK, markerfacecolor="white", markersize=2.2 * inches)
    return figure
