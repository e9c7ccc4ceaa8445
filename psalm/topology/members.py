"""What a spec's arcs declare, whatever the order of solving: each link's first arc, its points and its drives."""

from __future__ import annotations

import networkx as nx

from psalm.errors import SpecError, listed, suggest
from psalm.spec.actuators import INPUT
from psalm.spec.document import Place
from psalm.spec.loops import FRAME, Arc, Vector
from psalm.spec.model import Spec
from psalm.topology.linkage import Bar, Motor, Offset, Slide
from psalm.topology.names import check_name
from psalm.topology.survey import better_order, order_mend, placed_arcs, slides_of


class Members:
    """`places` says where each link's first arc, and each of its other points, is written."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.slides = spec, slides_of(spec)
        self.links: dict[str, list[str]] = {FRAME: list(spec.frame)}
        self.first_arcs: dict[str, Bar | Slide] = {}
        self.offsets: list[Offset] = []
        self.places: dict[str | tuple[str, str], Place] = {(FRAME, name): ("frame", name) for name in spec.frame}
        self._add_frame()
        self._check_crank()
        arcs = {place: arc for place, arc in placed_arcs(spec) if arc.dimensioned}
        for link in dict.fromkeys(str(arc.link) for arc in arcs.values() if arc.link != FRAME):
            del arcs[self._add_link(link, {place: arc for place, arc in arcs.items() if arc.link == link})]
        self._add_offsets(arcs)
        for index, arc in enumerate(spec.points):
            if not arc.dimensioned:
                mend = "Write it as {arc: B-P, link: coupler, length: 50, angle: 30}."
                raise spec.error(("points", index), f"{arc.name} does not place a point", mend)
        self.drives = {name: self._drive(name) for name in spec.drives}
        for index, gear in enumerate(spec.gears):
            for link in (*gear.links, gear.carrier):
                check_name(spec, ("gears", index), link, "link", self.links)

    def order_error(self, place: Place, cause: str, mend: str) -> SpecError:
        """An error that a wrong order of the loops may explain."""
        order = better_order(self.spec)
        return self.spec.error(place, cause, order_mend(order) if order else mend)

    def is_zero(self, slot: int) -> bool:
        own = self.spec.dimensions.slots[slot]
        return not own.drawn and (own.written.max if own.written.free else own.written.value) == 0

    def _add_frame(self) -> None:
        bases: nx.DiGraph[str] = nx.DiGraph()
        bases.add_nodes_from(self.spec.frame)
        for name, point in self.spec.frame.items():
            if not isinstance(point, tuple) and point.base:
                if point.base not in self.spec.frame:
                    cause = f"{name} is measured from '{point.base}', which is not a frame point"
                    raise self.spec.error(("frame", name), cause, suggest(point.base, self.spec.frame))
                bases.add_edge(point.base, name)
        if not nx.is_directed_acyclic_graph(bases):
            circle = [edge[0] for edge in nx.find_cycle(bases)]
            cause = f"the position of {listed(circle)} is measured from itself"
            raise self.spec.error(("frame", circle[0]), cause, "Give one point as [x, y].")
        slot = self.spec.dimensions.index
        for name in nx.topological_sort(bases):
            point, place = self.spec.frame[name], ("frame", name)
            if isinstance(point, tuple):
                self.offsets.append(Offset(name, None, FRAME, 1, False, (slot[*place, 0], slot[*place, 1])))
            else:
                self.offsets.append(Offset(name, point.base, FRAME, 1, not point.x, self._slots(place, point)))

    def _slots(self, place: Place, vector: Vector) -> tuple[int, int | None]:
        first, second = ("x", "y") if vector.x else ("length", "angle")
        return self.spec.dimensions.index[*place, first], self.spec.dimensions.index.get((*place, second))

    def _check_crank(self) -> None:
        """With no other input named, it is the first arc."""
        spec, marked = self.spec, [place for place, arc in placed_arcs(self.spec) if arc.input]
        if len(marked) + bool(spec.motor) > 1:
            raise spec.error(
                marked[-1], "there is more than one input", "Keep one, and put the rest under 'actuators'."
            )
        if marked or spec.motor:
            return
        (place, arc), pivot = next(placed_arcs(spec)), next(iter(spec.frame))
        if arc.ends[0] != pivot:
            cause = f"the first arc starts at {arc.ends[0]}, not at the input pivot {pivot}"
            raise spec.error(place, cause, f"Start it at {pivot}, or list the input pivot first under 'frame'.")
        if not arc.dimensioned or arc.link == FRAME or arc.guide or (arc.angle and better_order(spec)):
            cause = f"the first arc of the first loop must be the input link, and {arc.name} is not"
            mend = "Begin with a crank, as in {arc: A-B, link: crank, length: 40}, or mark a slide 'input: true'."
            raise self.order_error(place, cause, mend)

    def _add_link(self, link: str, arcs: dict[Place, Arc]) -> Place:
        """Its first arc is the one on which it slides, or else one that has only a length. Returns that arc's place."""
        dimensions, (first, written) = self.spec.dimensions, next(iter(arcs.items()))
        is_level = (
            first[0] == "loops"
            and written.length
            and written.angle
            and dimensions.fixed_value(dimensions.index[*first, "angle"]) == 0
        )
        bars = [first] * bool(is_level) + [place for place, arc in arcs.items() if arc.length and not arc.angle]
        place = next(iter([*(place for place in arcs if place in self.slides), *bars]), None)
        if place is None and first[0] == "points":
            others = dict.fromkeys(str(arc.link) for _, arc in placed_arcs(self.spec) if arc.link not in (None, link))
            raise self.spec.error(first, f"there is no link '{link}'", suggest(link, [FRAME, *others]))
        if place is None:
            cause = f"{written.name} is the first arc of {link}, so it sets that link's x axis"
            raise self.order_error(first, cause, "Give it a length alone, or correct the link's name.")
        arc = self.slides.get(place) or Bar(link, arcs[place].ends, dimensions.index[*place, "length"])
        self.first_arcs[link], self.places[link] = arc, place
        self.links[link] = [arc.origin] if isinstance(arc, Slide) else list(arc.ends)
        self.places |= {(link, point): place for point in self.links[link]}
        return place

    def _add_offsets(self, waiting: dict[Place, Arc]) -> None:
        """Each is measured from whichever end its link already has."""
        while waiting:
            count = len(waiting)
            for place, arc in list(waiting.items()):
                if arc.guide or not set(arc.ends).isdisjoint(self.links[str(arc.link)]):
                    self._add_offset(place, waiting.pop(place))
            if len(waiting) == count:
                place, arc = next(iter(waiting.items()))
                cause = f"{arc.ends[0]} is not a point of {arc.link}, which has {listed(self.links[str(arc.link)])}"
                raise self.order_error(place, cause, "Measure from one of those, or correct the link's name.")

    def _add_offset(self, place: Place, arc: Arc) -> None:
        link = str(arc.link)
        if arc.guide:
            cause = f"{link} is fixed or has a slide of its own already, so {arc.name} cannot make it slide"
            raise self.spec.error(place, cause, f"Let {arc.guide} slide on {link} instead, or name a new link.")
        if set(arc.ends) <= set(self.links[link]):
            cause = f"the arc {arc.name} is dimensioned twice: {link} already has both its points"
            raise self.spec.error(place, cause, f"Write it by name alone: '- {arc.name}'.")
        base, point = arc.ends if arc.ends[0] in self.links[link] else arc.ends[::-1]
        if not arc.x and not (arc.length and (arc.angle or self.is_zero(self._slots(place, arc)[0]))):
            cause = f"{arc.name} adds {point} to {link}, but has no {'angle' if arc.length else 'length'}"
            raise self.spec.error(place, cause, "Give length and angle (0 is along the link's axis), or x and y.")
        self.links[link].append(point)
        self.places[link, point] = place
        sign = 1 if base == arc.ends[0] else -1
        self.offsets.append(Offset(point, base, link, sign, not arc.x, self._slots(place, arc)))

    def _drive(self, name: str) -> Motor | Slide:
        spec, written = self.spec, self.spec.drives[name]
        place = ("motor",) if name == INPUT else ("actuators", name)
        for link in written.links:
            check_name(spec, place, link, "link", self.links)
        if name != INPUT and not spec.actuators[name].value:
            raise spec.error(place, f"{name} has no value", "Add 'value:' and the angle or length at which it is held.")
        slides = (slide for slide in self.slides.values() if {slide.link, slide.guide} == set(written.links))
        pins = (Motor(*written.links, pin) for pin in self.links[written.link] if pin in self.links[written.against])
        if found := next(slides, None) or next(pins, None):
            return found
        raise spec.error(place, f"{listed(written.links)} share no pin or slide", "Name two links that do.")
