"""A first pass over the loops: do they join up, and what links and joints do they name?"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import networkx as nx

from psalm.errors import listed, suggest
from psalm.spec.document import Place
from psalm.spec.loops import FRAME, Arc
from psalm.spec.model import Spec
from psalm.topology.linkage import Slide


def placed_arcs(spec: Spec) -> Iterator[tuple[Place, Arc]]:
    for number, loop in enumerate(spec.loops):
        yield from ((("loops", number, "arcs", index), arc) for index, arc in enumerate(loop.arcs))
    yield from ((("points", index), arc) for index, arc in enumerate(spec.points))


def slides_of(spec: Spec) -> dict[Place, Slide]:
    """Each sliding arc, once the loops are seen to join up."""
    _check_joined(spec)
    links = {FRAME: set(spec.frame)}
    for _, arc in placed_arcs(spec):
        if arc.link and arc.dimensioned:
            links.setdefault(arc.link, set()).update(() if arc.guide else arc.ends)
    slides: dict[Place, Slide] = {}
    for place, arc in placed_arcs(spec):
        if arc.link and arc.guide:
            _check_slide_is_new(spec, place, arc, slides)
            origin = arc.ends[1 - _guide_end(spec, place, arc, links)]
            angle = spec.dimensions.index[*place, "angle"]
            slides[place] = Slide(arc.link, arc.ends, arc.guide, angle, origin, place)
            links[arc.link].add(origin)
    return slides


def _check_joined(spec: Spec) -> None:
    for number, loop in enumerate(spec.loops):
        place, arcs = ("loops", number, "arcs"), loop.arcs
        for index, (before, arc) in enumerate(pairwise(arcs), start=1):
            joint = before.ends[1]
            if arc.ends[0] != joint:
                cause = f"loop {number + 1} does not join up: {before.name} ends at {joint}"
                cause += f", but {arc.name} starts at {arc.ends[0]}"
                raise spec.error((*place, index), cause, f"Arcs run head to tail: start this one at {joint}.")
        if (last := arcs[-1].ends[1]) != (first := arcs[0].ends[0]):
            cause = f"loop {number + 1} does not join up: it ends at {last}, not back at {first}"
            raise spec.error((*place, len(arcs) - 1), cause, f"End it with a frame arc, such as {last}-{first}.")


def _check_slide_is_new(spec: Spec, place: Place, arc: Arc, slides: dict[Place, Slide]) -> None:
    for earlier in slides.values():
        if set(earlier.ends) == set(arc.ends):
            cause = f"the arc {arc.name} is dimensioned twice (first on line {spec.document.find(earlier.place).line})"
            raise spec.error(place, cause, f"Write it here by name alone: '- {arc.name}'.")


def _guide_end(spec: Spec, place: Place, arc: Arc, links: dict[str, set[str]]) -> int:
    """Which end of a sliding arc, 0 or 1, is a point of its guide."""
    guide = str(arc.guide)
    if guide not in links:
        raise spec.error((*place, "guide"), f"there is no link '{guide}' to be the guide", suggest(guide, links))
    loop, index = spec.loops[int(place[1])].arcs if place[0] == "loops" else (), int(place[-1])
    for end, neighbour in enumerate((loop[index - 1], loop[(index + 1) % len(loop)]) if loop else ()):
        if neighbour.link == guide and neighbour.guide == arc.link:
            cause = f"{arc.link} and {guide} are each the other's guide"
            raise spec.error(place, cause, "Give one of them a length, or another guide.")
        if neighbour.link == guide or (not neighbour.dimensioned and arc.ends[end] in links[guide]):
            return end
    on_guide = [point in links[guide] for point in arc.ends]
    if sum(on_guide) == 1:
        return on_guide.index(True)
    cause = f"the sliding arc {arc.name} does not touch its guide, {guide}"
    raise spec.error(place, cause, f"Put an arc of {guide} just before or just after it.")


def better_order(spec: Spec) -> list[int] | None:
    """Another order of the loops, in which each follows those that bring in the links it uses."""
    needs: nx.DiGraph[int] = nx.DiGraph()
    needs.add_nodes_from(range(len(spec.loops)))
    sources: dict[frozenset[str] | str, int] = {}
    for number, loop in enumerate(spec.loops):
        for arc in loop.arcs:
            if arc.dimensioned:
                sources.setdefault(frozenset(arc.ends), number)
                if arc.link and arc.link != FRAME and (arc.guide or not (arc.angle or arc.x)):
                    sources.setdefault(arc.link, number)
    for number, loop in enumerate(spec.loops):
        for arc in loop.arcs:
            for need in (frozenset(arc.ends), arc.link or FRAME, arc.guide or FRAME):
                if sources.get(need, number) != number:
                    needs.add_edge(sources[need], number)
    if not nx.is_directed_acyclic_graph(needs):
        return None
    order = list(nx.lexicographical_topological_sort(needs))
    return None if order == sorted(order) else order


def order_mend(order: list[int]) -> str:
    return f"The loops are not in solving order: write them in the order {listed(n + 1 for n in order)}."
