"""Notch or bend a link so that it misses the pins that must pass it."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from psalm.stacking.layout import Blank
from psalm.stacking.pieces import QUARTER, Piece, coordinates, corners_of
from psalm.stacking.sweep import Sweep

NECK = 2 / 3
"""A notch leaves at least this share of the link's width."""
DETOUR = 1.6
"""A bent link is at most this many times as long as a straight one."""

_MOST_CORNERS = 150


def reshaped(blank: Blank, pins: Sequence[Piece], sweep: Sweep, clearance: float) -> Iterator[tuple[str, Piece]]:
    """Shapes that miss these pins, each with a word for it. A shape that the spec gives is never changed."""
    if blank.form:
        return
    # Coarser outlines are quicker, and the slack makes up for them.
    slack, half = clearance / 4, blank.width / 2
    tracks = [(blank.piece.tracks_of(pin, sweep).simplify(slack / 4), pin) for pin in pins]

    def swept(margin: float, sides: int) -> BaseGeometry:
        """Each corner of a polygon lies on the true circle, so its sides cut inside."""
        radii = ((pin.radius + clearance + slack + margin) / np.cos(np.pi / 4 / sides) for _, pin in tracks)
        regions = [track.buffer(radius, quad_segs=sides) for (track, _), radius in zip(tracks, radii, strict=True)]
        return shapely.union_all(regions)

    if notched := _notched(blank, swept(0, 8).simplify(slack / 4)):
        yield "notched", Piece(blank.link, blank.link, notched, 0.0)
    if route := _route(blank.anchors, swept(half, 3).simplify(slack / 4)):
        yield "bent", Piece(blank.link, blank.link, route, half)


def _notched(blank: Blank, swept: BaseGeometry) -> BaseGeometry | None:
    """The link less the pins' tracks and any slivers, if that still joins its anchors and leaves them whole."""
    neck, anchors = NECK * blank.width / 2, shapely.GeometryCollection(blank.anchors)
    if anchors.distance(swept) < blank.width / 2:
        return None
    rest = blank.piece.outline.difference(swept)
    for spine in shapely.get_parts(rest.buffer(-neck, quad_segs=QUARTER)):
        if spine.covers(anchors):
            shape = rest.intersection(spine.buffer(1.5 * neck, quad_segs=QUARTER))
            whole = next(one for one in shapely.get_parts(shape) if one.covers(anchors))
            return None if whole.interiors else whole
    return None


def _route(anchors: list[BaseGeometry], swept: BaseGeometry) -> BaseGeometry | None:
    """The shortest ways between the anchors that keep out of the swept region, as a tree."""
    ends = [corners_of(anchor) for anchor in anchors]
    whole = shapely.GeometryCollection(anchors)
    if whole.intersects(swept):
        return None
    corners = np.unique(corners_of(swept))
    corners = corners[np.argsort(shapely.distance(whole.convex_hull, shapely.points(coordinates(corners))))]
    nodes = np.unique(np.concatenate([*ends, corners[:_MOST_CORNERS]]))
    pairs = nodes[np.transpose(np.triu_indices(len(nodes), 1))]
    inner = swept.buffer(-1e-7 * swept.length)
    shapely.prepare(inner)
    graph: nx.Graph[complex] = nx.Graph()
    graph.add_nodes_from(nodes.tolist())
    free = pairs[~shapely.intersects(inner, shapely.linestrings(coordinates(pairs)))].tolist()
    graph.add_weighted_edges_from((start, stop, abs(stop - start)) for start, stop in free)
    ways: nx.Graph[int] = nx.empty_graph(len(anchors))
    straight: nx.Graph[int] = nx.Graph()
    for first, second in combinations(range(len(anchors)), 2):
        straight.add_edge(first, second, weight=anchors[first].distance(anchors[second]))
        paths = nx.multi_source_dijkstra_path(graph, set(ends[first].tolist()))
        lengths = {end: float(np.abs(np.diff(paths[end])).sum()) for end in ends[second].tolist() if end in paths}
        if lengths:
            nearest = min(lengths, key=lambda end: lengths[end])
            ways.add_edge(first, second, weight=lengths[nearest], path=paths[nearest])
    tree, shortest = nx.minimum_spanning_tree(ways), nx.minimum_spanning_tree(straight).size("weight")
    if not nx.is_connected(tree) or tree.size("weight") > DETOUR * shortest:
        return None
    routes = (tree.edges[edge]["path"] for edge in tree.edges)
    lines = [shapely.LineString(coordinates(route)) for route in routes if len(route) > 1]
    return shapely.GeometryCollection([*anchors, *lines])
