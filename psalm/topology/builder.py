"""Build the linkage that a spec describes, a loop at a time, or say why it is not one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import networkx as nx

from psalm.errors import SpecError, listed
from psalm.spec.document import Place
from psalm.spec.loops import FRAME, Arc
from psalm.spec.model import Spec
from psalm.spec.remembering import remembered
from psalm.topology.bodies import Bodies, Vertex, turn
from psalm.topology.graph import LinkGraph, is_parallel
from psalm.topology.linkage import DYAD_GUIDES, Bar, Driven, Dyad, Group, Higher, Linkage, Pair, Slide, Span, Tie
from psalm.topology.members import Members
from psalm.topology.names import check_physical_names
from psalm.topology.shapes import check_bodies
from psalm.topology.survey import placed_arcs

_DYAD_TYPES = {guides: kind for kind, guides in DYAD_GUIDES.items()}

_FASTEST = 50
"""Any faster, and a dead point could hide between the inputs at which the motion is examined."""


@remembered
def build_linkage(spec: Spec) -> Linkage:
    """The linkage of a spec whose loops are written, or have been found in its sketch."""
    if spec.four_bar:
        cause = "this spec asks for a four-bar, and has no linkage yet"
        raise spec.error(("four_bar",), cause, "Run 'psalm fourbar' with -o, and use the spec that it writes.")
    if not spec.has_linkage:
        cause = "this spec asks for a search, and has no linkage yet"
        raise spec.error(("search",), cause, "Run 'psalm search', and use one of the specs that it writes.")
    linkage = _Builder(spec).build()
    check_physical_names(spec, linkage)
    check_bodies(spec, linkage)
    return linkage


class _Builder:
    """The loops wait until those so far have as many equations as unknowns. Their bodies are then one group."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.members = spec, Members(spec)
        links, slides = self.members.links, list(self.members.slides.values())
        gears = [
            (gear.lead, ("slot", spec.dimensions.index["gears", rank, "phase"])) for rank, gear in enumerate(spec.gears)
        ]
        self.graph = LinkGraph(links, slides)
        self.sliding_arcs = {frozenset(slide.ends): slide for slide in slides}
        self.bodies = Bodies(links, {slide: ("slot", slide.angle) for slide in slides}, gears)
        self.solids = nx.utils.UnionFind(links)  # the links that can never move on one another
        self.stages: list[Driven | Group] = []

    def build(self) -> Linkage:
        spec, members, bodies = self.spec, self.members, self.bodies
        self.graph.check_slides(spec, members.drives.values())
        crossed = [
            [link for index, arc in enumerate(loop.arcs) for link in self._links(("loops", number, "arcs", index), arc)]
            for number, loop in enumerate(spec.loops)
        ]
        self._check_pins_are_crossed()
        self._add_drives()
        first = 0
        for number, links in enumerate(crossed):
            own, loops = self._bodies(links), range(first, number + 1)
            if len(own) == 1:
                cause = (
                    f"loop {number + 1} is not independent: all its arcs are known before it, so it is a dependent loop"
                )
                raise members.order_error(("loops", number), cause, "Remove it: each loop must bring in a new link.")
            if first < number and len(own) <= 3 and self._is_complete(own, range(number, number + 1)):
                cause = f"loop {number + 1} can be solved alone, and loop {first + 1} cannot"
                raise members.order_error(("loops", first), cause, f"Write loop {number + 1} before it.")
            together = self._bodies([link for loop in loops for link in crossed[loop]])
            if self._is_complete(together, loops) and not (len(together) > 3 and self._is_carried_on(number)):
                self._add_group(together, loops)
                first = number + 1
        if len(bodies.members) > 1:
            raise self._left_free()
        carried = {link: tuple(points) for link, points in members.links.items()}
        linkage = Linkage(
            carried,
            members.first_arcs,
            tuple(members.offsets),
            tuple(self.stages),
            members.drives,
            spec.running,
            spec.drive.wraps,
        )
        rates = [abs(rate) for form in linkage.forms for name, rate in form.items() if name[0] != "slot"]
        if linkage.groups and max(rates) > _FASTEST:
            cause = f"the gears step a speed up {max(rates):g} times, and with loops the limit is {_FASTEST}"
            raise spec.error(("gears",), cause, "Make the fast link the input.")
        return linkage

    def _links(self, place: Place, arc: Arc) -> list[str]:
        """Those that an arc crosses, in order."""
        if slide := self.sliding_arcs.get(frozenset(arc.ends)):
            return [slide.link, slide.guide] if arc.ends[0] == slide.origin else [slide.guide, slide.link]
        known = [end for end in arc.ends if ("joint", end) in self.bodies.graph]
        carriers = [
            link for end in known[:1] for link in self.bodies.links(end) if arc.ends[1] in self.members.links[link]
        ]
        if len(known) == 2 and carriers and arc.link in (None, *carriers):
            return [arc.link or carriers[0]]
        why = "its ends are not on one link" if not carriers else f"it lies on {carriers[0]}, not on {arc.link}"
        why = next((f"{end} is not a point of any link" for end in arc.ends if end not in known), why)
        mend = "Give it a link and a length, add the missing loop or frame point, or correct the name."
        raise self.spec.error(place, f"the arc {arc.name} has no dimensions, but {why}", mend)

    def _check_pins_are_crossed(self) -> None:
        """A name used twice by mistake makes a pin that is in no loop."""
        spec, places, count = self.spec, self.members.places, self.graph.independent_loops
        if count <= len(spec.loops):
            return
        arcs = (placed for placed in placed_arcs(spec) if placed[0][0] == "loops")
        crossed = {(link, end) for place, arc in arcs for link in self._links(place, arc) for end in arc.ends}
        pins = {name for cycle in nx.cycle_basis(self.graph.graph) for kind, name in cycle if kind == "pin"}
        for pin in sorted(pins):
            first, *others = sorted(self.bodies.links(pin), key=lambda link: spec.document.order(places[link, pin]))
            for link in (link for link in others if (link, pin) not in crossed):
                cause = f"{pin} is dimensioned twice: line {spec.document.find(places[first, pin]).line} already "
                cause += f"places it, and no loop goes through the pin that this gives {link} there"
                raise spec.error(places[link, pin], cause, "Give the new point a name of its own, or add the loop.")
        cause = f"the links form {count} independent loops, and there are only {len(spec.loops)} here"
        raise spec.error(("loops",), cause, "Add the missing loop, or check that no two points share a name.")

    def _add_drives(self) -> None:
        for name, drive in self.members.drives.items():
            base, by = (drive.guide, drive) if isinstance(drive, Slide) else (drive.against, drive.pin)
            if self.bodies.of[base] == self.bodies.of[drive.link]:
                cause = f"{name} drives {drive.link} against {base}, which is driven already"
                raise self.spec.error(("actuators", name), cause, "Remove one of the actuators.")
            self.stages.append(Driven(Pair((base, drive.link), by), {("drive", name): 1.0}))
            self.bodies.drive(drive.link, base, name)
        self._add_geared()

    def _add_geared(self) -> None:
        self.stages += [
            Driven(Pair((base, link), pin), amount) for pin, base, link, amount in self.bodies.merge_geared()
        ]

    def _bodies(self, links: list[str]) -> list[str]:
        """In the order in which a loop meets them, from the frame's if it meets that."""
        met = list(dict.fromkeys(self.bodies.of[link] for link in links))
        start = met.index(FRAME) if FRAME in met else 0
        return met[start:] + met[:start]

    def _is_complete(self, bodies: list[str], loops: range) -> bool:
        graph = self.bodies.among(bodies)
        if not nx.is_connected(graph) or len(graph.edges) - len(graph) + 1 != len(loops):
            return False
        slides = sum(isinstance(joint, Slide) for _, joint in graph)
        if len(bodies) == 2 or (len(bodies) == 3 and len(loops) == 1):
            return True
        return len(self.bodies.turning(bodies, 0, self.bodies.angles.copy())) + slides <= 2 * len(loops)

    def _is_carried_on(self, loop: int) -> bool:
        """A higher group ends at its closure, even if slides or gears tie enough angles to solve part of it sooner."""
        closures = (one.closure for one in self.spec.loops[loop:])
        rank, closure = next((found for found in enumerate(closures) if found[1] is not None), (0, None))
        return rank > 0 and not isinstance(closure, int)

    def _add_group(self, bodies: list[str], loops: range) -> None:
        graph = self.bodies.among(bodies)
        solids = {body: self._solid(graph, body) for body in bodies}
        is_rigid, is_dyad = all(solids.values()), len(bodies) == 3 and len(loops) == 1

        def joint(by: Any, *ends: str) -> Pair:
            first, second = (
                min(
                    self.bodies.links(by),
                    key=lambda link: (self.bodies.of[link] != end, self.solids[link] != solids[end]),
                )
                for end in ends
            )
            return Pair((first, second), by)

        joints = []
        for pair in zip(bodies, bodies[1:] + bodies[:1], strict=True) if is_dyad else ():
            joints += [joint(by, *pair) for _, by in nx.common_neighbors(graph, *(("body", one) for one in pair))]
        for kind, by in () if is_dyad else graph:
            first, *others = [body for body in bodies if graph.has_edge((kind, by), ("body", body))] or [""]
            joints += [joint(by, first, other) for other in others]
        if is_dyad and len({one.by for one in joints}) != 3:
            raise self._left_free()
        shared = loops, tuple(tuple(self.bodies.members[body]) for body in bodies), tuple(joints), is_rigid
        for loop in loops if len(bodies) == 2 else loops[:-1]:
            self._check_no_closure(
                loop,
                "brings in only one link, so it locks the linkage or adds no constraint"
                if len(bodies) == 2
                else f"is solved with loop {loops.stop}, as a higher group",
            )
        group = (
            Tie(*shared)
            if len(bodies) == 2
            else self._dyad(Group(*shared))
            if is_dyad
            else self._higher(Group(*shared))
        )
        self.stages.append(group)
        self.bodies.merge(bodies)
        if is_rigid:
            self.solids.union(*map(str, solids.values()))
        self._add_geared()

    def _solid(self, graph: nx.Graph[Vertex], body: str) -> str | None:
        """The rigid part of a body that has all of its joints, if one has."""
        at_joints = (
            {self.solids[link] for link in self.bodies.links(joint) if self.bodies.of[link] == body}
            for _, joint in graph["body", body]
        )
        return min(set.intersection(*at_joints), default=None)

    def _check_no_closure(self, loop: int, why: str) -> None:
        if self.spec.loops[loop].closure not in (None, "any"):
            cause = f"loop {loop + 1} {why}, and has no closure of its own"
            raise self.members.order_error(("loops", loop, "closure"), cause, "Remove its closure.")

    def _dyad(self, group: Group) -> Dyad:
        (start, middle, end), place = group.pairs, ("loops", group.loop)
        if len(group.slides) == 3:
            cause = f"{listed(group.links)} are held by three slides and no pin"
            raise self.spec.error(place, cause, "Make one a pin.")
        owner = (
            None
            if not middle.slide
            else 1
            if start.slide
            else 0
            if end.slide
            else middle.links.index(middle.slide.link)
        )
        arcs: list[Bar | Slide | Span] = []
        is_plain = group.bodies[0][0] == FRAME
        for side, (entry, leaving) in enumerate(((start, middle), (middle, end))):
            joint, link, ends = (
                middle if side == owner else (start, end)[side],
                entry.links[1],
                (entry.points[1], leaving.points[0]),
            )
            first = self.members.first_arcs[link]
            is_own = first is joint.slide and first.ends == joint.points and ends[0] == ends[1]
            is_own = is_own if joint.slide else isinstance(first, Bar) and first.ends == ends
            is_own = is_own and link == leaving.links[0]
            arcs.append(joint.slide or (first if is_own else Span(link, ends)))
            is_plain &= is_own
        guides = [
            "bar" if not isinstance(arc, Slide) else "partner" if arc is middle.slide else "known" for arc in arcs
        ]
        kind = _DYAD_TYPES[guides[0], guides[1]]
        self._check_dyad(arcs, kind)
        closure = self.spec.loops[group.loop].closure
        if kind > 5:
            self._check_no_closure(group.loop, "has two slides, so one assembly")
        elif closure is None or isinstance(closure, dict):
            mend = "Add 'closure: 1' or 'closure: -1' to pick one, or 'closure: any' for synthesis."
            raise self.spec.error(place, f"loop {group.loop + 1} has two assemblies and no closure", mend)
        decided = 1 if kind > 5 else closure if isinstance(closure, int) else None
        return Dyad(**vars(group), type=kind, arcs=(arcs[0], arcs[1]), closure=decided, plain=is_plain)

    def _check_dyad(self, arcs: list[Bar | Slide | Span], kind: int) -> None:
        for arc, other in zip(arcs, arcs[::-1], strict=True):
            if isinstance(arc, Bar) and kind not in (2, 3) and self.members.is_zero(arc.length):
                cause = f"{arc.name} has length 0 between two pins, so nothing sets the angle of {arc.link}"
                raise self.spec.error(self.members.places[arc.link], cause, "Give it a length above 0.")
            is_carried = isinstance(arc, Slide) and isinstance(other, Slide) and arc.guide == other.link
            if is_carried and isinstance(arc, Slide) and is_parallel(self.spec.dimensions.fixed_value(arc.angle)):
                cause = f"the slides {other.name} and {arc.name} are parallel, so nothing locates {other.link}"
                raise self.spec.error(arc.place, cause, f"Set {arc.name} at an angle to it, such as 90.")

    def _higher(self, group: Group) -> Higher:
        leaders, angles = [body[0] for body in group.bodies], self.bodies.angles
        turning = self.bodies.turning(leaders, group.loop, angles)
        turns = tuple(angles.reduced(turn(leader, leaders[0])) for leader in leaders[1:])
        higher, place = Higher(**vars(group), turns=turns, turning=tuple(turning), closure=None), ("loops", group.loop)
        written = self.spec.loops[group.loop].closure
        if written == "any":
            return higher
        if not isinstance(written, dict) or written.keys() != set(higher.unknowns):
            cause = f"{listed(group.links)} are solved together, as a higher group, and may assemble in many ways"
            example = ", ".join(f"{name}: ..." for name in higher.unknowns)
            what = "angles" + f" from {leaders[0]}" * (leaders[0] != FRAME) + " and lengths" * bool(group.slides)
            mend = f"Give their rough {what}, as in 'closure: {{{example}}}', or write 'closure: any' for synthesis."
            raise self.members.order_error((*place, "closure"), cause, mend)
        if self.spec.drawn_at is None:
            cause = f"the closure of loop {group.loop + 1} does not say at which input it holds"
            raise self.spec.error(place, cause, "Add 'drawn_at:' and that input at the top of the spec.")
        return replace(higher, closure=tuple(written[name] for name in higher.unknowns))

    def _left_free(self) -> SpecError:
        graph, wanted = self.graph, len(self.members.drives)
        free = [link for link in self.members.links if self.bodies.of[link] != FRAME]
        freedoms = graph.mobility - len(self.spec.gears)
        cause = f"the loops leave {listed(free)} undetermined"
        if freedoms > wanted:
            cause += f": {graph.link_count} links and {graph.joint_count} joints"
            cause += f" have {freedoms} degrees of freedom, not {wanted}"
        mend = (
            "A loop is missing, or a link is extra or misnamed. Or drive another joint, under 'actuators' or 'gears'."
        )
        return self.members.order_error(self.members.places[free[0]], cause, mend)
