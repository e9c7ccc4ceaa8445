"""Build the linkage that a spec describes, a loop at a time, or say why it is not one."""

from __future__ import annotations

import networkx as nx

from psalm.errors import SpecError, listed, suggest
from psalm.spec.document import Place
from psalm.spec.loops import FRAME, Arc, Vector
from psalm.spec.model import Spec
from psalm.spec.reader import with_loops
from psalm.topology.from_sketch import loop_form
from psalm.topology.linkage import DYAD_GUIDES, Bar, Cylinder, Dyad, Linkage, Offset, Slide
from psalm.topology.names import check_physical_names
from psalm.topology.survey import better_order, order_mend, survey

_Placed = tuple[Place, Arc]

_DYAD_TYPES = {guides: kind for kind, guides in DYAD_GUIDES.items()}


def with_loops_found(spec: Spec) -> Spec:
    """A sketch with its loops filled in. Any other spec stays as it is."""
    return with_loops(spec, loop_form(spec, spec.sketch)) if spec.sketch and not spec.loops else spec


def build_linkage(spec: Spec) -> Linkage:
    """The linkage of a spec whose loops are written, or have been found in its sketch."""
    if spec.four_bar:
        cause = "this spec asks for a four-bar, and has no linkage yet"
        raise spec.error(("four_bar",), cause, "Run 'psalm fourbar' with -o, and use the spec that it writes.")
    if not spec.loops:
        cause = "this spec asks for a search, and has no linkage yet"
        raise spec.error(("search",), cause, "Run 'psalm search', and use one of the specs that it writes.")
    linkage = _Builder(spec).build()
    check_physical_names(spec, linkage)
    return linkage


class _Builder:
    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.survey = survey(spec)
        self.links: dict[str, list[str]] = {FRAME: list(spec.frame)}
        self.defined: dict[str, Place] = {name: ("frame", name) for name in spec.frame}
        self.sliding_arcs: set[frozenset[str]] = set()
        self.steps: list[Offset | Dyad] = []

    def build(self) -> Linkage:
        self.survey.graph.check_slides(self.spec)
        self.add_frame()
        loops: list[list[_Placed]] = [
            [(("loops", number, "arcs", index), arc) for index, arc in enumerate(loop.arcs)]
            for number, loop in enumerate(self.spec.loops)
        ]
        driver = self.add_first_loop(loops[0], [placed for loop in loops for placed in loop if placed[1].input])
        for number, arcs in enumerate(loops[1:], start=1):
            self.add_loop(number, arcs)
        for index, arc in enumerate(self.spec.points):
            self.add_traced_point(("points", index), arc)
        return Linkage({link: tuple(points) for link, points in self.links.items()}, driver, tuple(self.steps))

    def add_frame(self) -> None:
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
                self.steps.append(Offset(name, None, FRAME, 1, False, (slot[*place, 0], slot[*place, 1])))
            else:
                self.steps.append(Offset(name, point.base, FRAME, 1, not point.x, self.slots(place, point)))

    def slots(self, place: Place, vector: Vector) -> tuple[int, int | None]:
        first, second = ("x", "y") if vector.x else ("length", "angle")
        return self.spec.dimensions.index[*place, first], self.spec.dimensions.index.get((*place, second))

    def add_first_loop(self, arcs: list[_Placed], driven: list[_Placed]) -> Bar | Slide:
        """The input comes first: a crank, a slide on the frame, or a cylinder that is pinned to the frame."""
        if not driven:
            crank = self.add_crank()
            self.add_loop(0, arcs[1:])
            return crank
        slide = self.survey.slides[driven[-1][0]]
        if len(driven) == 1 and driven[0] == arcs[0] and slide.guide == FRAME:
            self.define(slide.origin, slide.place, slide.link)
            self.add_link(slide)
            self.add_loop(0, arcs[1:])
            return slide
        barrels = [placed for placed in arcs[:2] if placed[1].link == slide.guide != FRAME and not placed[1].guide]
        rest = arcs[2:]
        while len(rest) > 1 and self.take_known(*rest[-1], from_end=-1):
            rest.pop()
        is_lever = (
            len(rest) == 1
            and rest[0][1].dimensioned
            and not rest[0][1].guide
            and rest[0][1].link not in (FRAME, slide.link, slide.guide)
        )
        if len(driven) > 1 or driven[0] not in arcs[:2] or not barrels or not is_lever:
            mend = (
                "Mark one slide. Begin the first loop with it if its guide is the frame, or else with the barrel and "
            )
            mend += "it, then one pinned link and the frame."
            raise self.spec.error(slide.place, f"{slide.name} cannot be the input here", mend)
        cylinder, lever = Cylinder(self.bar(*barrels[0]), slide), self.bar(*rest[0])
        if self.is_zero(lever.length):
            raise self.spec.error(
                rest[0][0], f"{lever.name} has length 0 between two pins", "Give it a length above 0."
            )
        dyad = Dyad(0, 1, (cylinder, lever), self.closure(0, has_two=True))
        self.define(slide.guide_point, slide.place, slide.guide)
        self.define(dyad.joints[1], slide.place, lever.link)
        for arc in (cylinder.barrel, slide, lever):
            self.add_link(arc)
        self.steps.append(dyad)
        return slide

    def add_link(self, arc: Bar | Slide) -> None:
        self.links[arc.link] = [arc.origin] if isinstance(arc, Slide) else list(arc.ends)
        if isinstance(arc, Slide):
            self.sliding_arcs.add(frozenset(arc.ends))

    def closure(self, number: int, has_two: bool) -> int | None:
        place, closure = ("loops", number), self.spec.loops[number].closure
        if has_two and closure is None:
            mend = "Add 'closure: 1' or 'closure: -1' to pick one, or 'closure: any' for synthesis."
            raise self.spec.error(place, f"loop {number + 1} has two assemblies and no closure", mend)
        if not has_two and closure not in (None, "any"):
            cause = f"loop {number + 1} has two slides, so it has one assembly"
            raise self.spec.error((*place, "closure"), cause, "Remove its closure.")
        return 1 if not has_two else closure if isinstance(closure, int) else None

    def add_crank(self) -> Bar:
        place, arc = ("loops", 0, "arcs", 0), self.spec.loops[0].arcs[0]
        if not arc.dimensioned or arc.link == FRAME or arc.guide or (arc.angle and better_order(self.spec)):
            cause = f"the first arc of the first loop must be the input link, and {arc.name} is not"
            raise self.order_error(
                place,
                cause,
                "Begin with a crank, as in {arc: A-B, link: crank, length: 40}, or mark a slide 'input: true'.",
            )
        crank = self.bar(place, arc)
        self.define(arc.ends[1], place, crank.link)
        self.add_link(crank)
        self.steps.append(Offset(arc.ends[1], arc.ends[0], crank.link, 1, True, (crank.length, None)))
        return crank

    def bar(self, place: Place, arc: Arc) -> Bar:
        angle = self.spec.dimensions.index.get((*place, "angle"))
        if not arc.length or (angle is not None and self.spec.dimensions.fixed_value(angle) != 0):
            cause = f"{arc.name} is the first arc of {arc.link}, so it sets that link's x axis"
            raise self.order_error(place, cause, "Give it a length alone, or correct the link's name.")
        return Bar(str(arc.link), arc.ends, self.spec.dimensions.index[*place, "length"])

    def add_loop(self, number: int, arcs: list[_Placed]) -> None:
        """Work in from both ends of the loop, through what is known, to the dyad between."""
        for end in (0, -1):
            while arcs and self.take_known(*arcs[end], from_end=end):
                arcs.pop(end)
        new_links = list(dict.fromkeys(str(arc.link) for _, arc in arcs if self.is_undetermined(arc)))
        if len(new_links) != 2:
            raise self.not_a_dyad(number, arcs, new_links)
        if len(arcs) > 2:
            place = arcs[2 if self.is_undetermined(arcs[1][1]) else 1][0]
            cause = f"loop {number + 1} leaves {len(arcs)} arcs undetermined on {listed(new_links)}"
            mend = "Cross each in one arc, the two adjacent, and add other points in later loops or under 'points'."
            raise self.spec.error(place, cause, mend)
        self.add_dyad(self.dyad(number, arcs), arcs[0][0])

    def is_undetermined(self, arc: Arc) -> bool:
        return arc.dimensioned and arc.link not in self.links

    def take_known(self, place: Place, arc: Arc, from_end: int) -> bool:
        """Follow an arc from its known end, unless it belongs to a link that is still undetermined."""
        if self.is_undetermined(arc):
            return False
        if arc.dimensioned:
            self.add_offset(place, arc, arc.ends[from_end])
        else:
            self.check_known(place, arc)
        return True

    def check_known(self, place: Place, arc: Arc) -> None:
        carriers = [link for link, points in self.links.items() if set(arc.ends) <= set(points)]
        if frozenset(arc.ends) in self.sliding_arcs or (carriers and arc.link in (None, *carriers)):
            return
        unknown = [point for point in arc.ends if point not in self.defined]
        why = f"{unknown[0]} is not yet a point of any link" if unknown else "its ends are not on one link"
        if carriers:
            why = f"it lies on {carriers[0]}, not on {arc.link}"
        mend = "Give it a link and a length, add the missing loop or frame point, or correct the name."
        raise self.order_error(place, f"the arc {arc.name} has no dimensions, but {why}", mend)

    def add_offset(self, place: Place, arc: Arc, base: str) -> None:
        link = str(arc.link)
        if arc.guide:
            cause = f"{link} is already determined, so {arc.name} cannot make it slide"
            raise self.spec.error(place, cause, "A sliding arc must be its link's first: name a new link.")
        if set(arc.ends) <= set(self.links[link]):
            cause = f"the arc {arc.name} is dimensioned twice: {link} already has both its points"
            raise self.spec.error(place, cause, f"Write it by name alone: '- {arc.name}'.")
        if base not in self.links[link]:
            cause = f"{base} is not a point of {link}, which has {listed(self.links[link])}"
            raise self.order_error(place, cause, "Measure from one of those, or correct the link's name.")
        point = arc.ends[1 - arc.ends.index(base)]
        self.define(point, place, link)
        if not arc.x and not (arc.length and (arc.angle or self.is_zero(self.slots(place, arc)[0]))):
            cause = f"{arc.name} adds {point} to {link}, but has no {'angle' if arc.length else 'length'}"
            raise self.spec.error(place, cause, "Give length and angle (0 is along the link's axis), or x and y.")
        self.links[link].append(point)
        sign = 1 if base == arc.ends[0] else -1
        self.steps.append(Offset(point, base, link, sign, not arc.x, self.slots(place, arc)))

    def add_traced_point(self, place: Place, arc: Arc) -> None:
        if not arc.dimensioned or arc.link is None:
            mend = "Write it as {arc: B-P, link: coupler, length: 50, angle: 30}."
            raise self.spec.error(place, f"{arc.name} does not place a point", mend)
        if arc.link not in self.links:
            raise self.spec.error(place, f"there is no link '{arc.link}'", suggest(arc.link, self.links))
        self.add_offset(place, arc, arc.ends[arc.ends[1] in self.links[arc.link]])

    def is_zero(self, slot: int) -> bool:
        written = self.spec.dimensions.slots[slot].written
        return (written.max if written.free else written.value) == 0

    def define(self, point: str, place: Place, link: str) -> None:
        if point in self.defined:
            line = self.spec.document.find(self.defined[point]).line
            cause = f"{point} is dimensioned twice: line {line} already places it, so pinning {link} there locks it"
            raise self.spec.error(place, cause, "Give the new point a name of its own.")
        self.defined[point] = place

    def dyad(self, number: int, arcs: list[_Placed]) -> Dyad:
        first, second = (self.survey.slides.get(place) or self.bar(place, arc) for place, arc in arcs)
        motions = [
            "bar" if isinstance(arc, Bar) else "partner" if arc.guide == other.link else "known"
            for arc, other in ((first, second), (second, first))
        ]
        for arc, (arc_place, _) in zip((first, second), arcs, strict=True):
            if isinstance(arc, Bar) and "partner" not in motions and self.is_zero(arc.length):
                cause = f"{arc.name} has length 0 between two pins, so nothing sets the angle of {arc.link}"
                raise self.spec.error(arc_place, cause, "Give it a length above 0.")
        return Dyad(
            number, _DYAD_TYPES[motions[0], motions[1]], (first, second), self.closure(number, has_two="bar" in motions)
        )

    def add_dyad(self, dyad: Dyad, place: Place) -> None:
        self.check_moves(dyad)
        self.define(dyad.joints[1], place, dyad.arcs[0].link)
        for arc in dyad.arcs:
            assert not isinstance(arc, Cylinder)
            self.add_link(arc)
        self.steps.append(dyad)

    def check_moves(self, dyad: Dyad) -> None:
        anchors = [
            {arc.guide}
            if isinstance(arc, Slide) and arc.guide in self.links
            else {link for link, points in self.links.items() if joint in points}
            for arc, joint in zip(dyad.arcs, dyad.joints[::2], strict=True)
        ]
        if shared := anchors[0] & anchors[1]:
            link = min(shared)
            cause = f"both ends of the dyad in loop {dyad.loop + 1} are on {link}"
            cause += f", so {listed(arc.link for arc in dyad.arcs)} form a rigid structure with it"
            mend = f"Attach one end to another link, or make {dyad.joints[1]} a point of {link}."
            raise self.spec.error(("loops", dyad.loop), cause, mend)

    def not_a_dyad(self, number: int, arcs: list[_Placed], new_links: list[str]) -> SpecError:
        loop, graph = f"loop {number + 1}", self.survey.graph
        place = arcs[0][0] if arcs else ("loops", number)
        count = f"{graph.link_count} links and {graph.joint_count} joints have {graph.mobility} degrees of freedom"
        if not new_links:
            cause = f"{loop} is not independent: all its arcs are known before it, so it is a dependent loop"
            return self.spec.error(place, cause, "Remove it: each loop must bring in two new links.")
        if len(new_links) == 1:
            cause = f"{loop} leaves only {new_links[0]} undetermined, which locks the linkage ({count})"
            return self.order_error(place, cause, "Each loop must bring in two new links: add one, or check names.")
        cause = f"{loop} leaves {listed(new_links)} undetermined, which is more than a dyad"
        mend = "Links that must be solved together need a higher Assur group, which PSALM does not solve"
        if graph.mobility > 1:
            cause += f": {count}, not 1"
            mend = f"A loop is missing, or a link is extra or misnamed. {mend}."
        else:
            mend += ". Try driving another link."
        return self.order_error(place, cause, mend)

    def order_error(self, place: Place, cause: str, mend: str) -> SpecError:
        """An error that a wrong order of the loops may explain."""
        order = better_order(self.spec)
        return self.spec.error(place, cause, order_mend(order) if order else mend)
