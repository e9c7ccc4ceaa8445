"""Place the links that plain steps cannot, as terms: driven joints, any dyad of bodies, ties and higher groups.

The leaves are ("slot", index), ("drive", name), ("closure", loop), the registers ("x", index) and ("y", index), and
("guess", key, rank) and ("followed", key) for each set of roots.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from psalm.algebra.linear import Form
from psalm.algebra.reals import RADIANS, Real
from psalm.algebra.terms import Term, leaf
from psalm.algebra.vectors import Vector
from psalm.kinematics import dyads
from psalm.kinematics.steps import Stepper
from psalm.kinematics.systems import System
from psalm.spec.loops import FRAME
from psalm.topology.linkage import Bar, Driven, Dyad, Group, Higher, Linkage, Offset, Pair, Slide

_X = Vector(1.0, 0.0)

_CONTINUOUS = System(np.array([[1.0, 0], [0, 0]]), np.array([[0, 1.0], [0, 0]]), 1)
"""An angle that gears multiply must keep its whole turns, so it is followed as the root of: length × turn = axis."""


class Pose(NamedTuple):
    origin: Vector
    axis: Vector


class Roots(NamedTuple):
    """Unknowns that are found by iteration. `key` is their group's loop, or the name of the angle that they follow."""

    key: Hashable
    system: System
    arms: list[Real]
    results: list[Real]


class Spread(NamedTuple):
    """A loop's transmission cosine, the gap that its dyad bridges, and how far that dyad's arcs reach."""

    cosine: Real = 0.0
    gap: Vector = Vector()
    reaches: tuple[Real, ...] = ()


def offset(step: Offset, values: Sequence[Real]) -> Vector:
    first, second = (0.0 if slot is None else values[slot] for slot in step.slots)
    return (Vector.towards(second) * first if step.polar else Vector(first, second)) * step.sign


def local_points(linkage: Linkage, link: str, values: Sequence[Real]) -> dict[str, Vector]:
    """A link's points in its own axes. They hold whether or not the loops close."""
    arc, local = linkage.first_arcs.get(link), {} if link == FRAME else {linkage.links[link][0]: Vector()}
    if isinstance(arc, Bar):
        local[arc.ends[1]] = Vector(values[arc.length], 0.0)
    for step in (step for step in linkage.offsets if step.link == link):
        local[step.point] = offset(step, values) + (local[step.base] if step.base else Vector())
    return local


def register(index: int) -> Vector:
    return Vector(leaf("x", index), leaf("y", index))


class Placer:
    """Each link has a pose in the axes of its body, which in the end is the frame's.

    `plays` gives the first of two slots by which a link's hole is off its place, in the link's axes. `marks` has the
    loop that solved each of the terms that a loop solves.
    """

    def __init__(self, linkage: Linkage, stepper: Stepper, plays: Mapping[tuple[str, str], int]) -> None:
        self.linkage, self.stepper, self.plays = linkage, stepper, plays
        self.values = [leaf("slot", index) for index in range(stepper.zero + 2)]
        self.bodies = {link: [link] for link in linkage.links}
        self.poses: dict[str, Pose] = {}
        self.spreads: dict[int, Spread] = {}
        self.marks: dict[Real, int] = {}
        self.roots: list[Roots] = []
        self._local: dict[str, dict[str, Vector]] = {}
        self._angles: dict[Hashable, Real] = {}
        # Bars in a rigid triangle are solved in their own axes, where nothing varies, even if they are in line.
        waiting = [stage for stage in linkage.stages if not (self._is_rigid(stage) and self._add(stage))]
        for stage in waiting:
            self._add(stage)

    def _is_rigid(self, stage: Driven | Group) -> bool:
        if isinstance(stage, Driven | Higher) or not stage.rigid:
            return False
        ends = [link for pair in stage.pairs for link in pair.links]
        return len({id(self.bodies[link]) for link in ends}) == len(stage.bodies)

    def pose(self, link: str) -> Pose:
        if link in self.stepper.axes:
            origin = Vector() if link == FRAME else register(self.stepper.point(self.linkage.links[link][0]))
            return Pose(origin, _X if link == FRAME else register(self.stepper.axes[link]))
        return self.poses.get(link, Pose(Vector(), _X))

    def point(self, link: str, name: str, is_pin: bool = True) -> Vector:
        """A pin may be off the centre of its hole, and a slide's line does not go with it."""
        if link in self.stepper.axes:
            return register(self.stepper.point(name))
        if link not in self._local:
            self._local[link] = local_points(self.linkage, link, self.values)
        local, slot, pose = self._local[link][name], self.plays.get((link, name)) if is_pin else None, self.pose(link)
        return pose.origin + (local if slot is None else local + Vector(*self.values[slot : slot + 2])).turned(
            pose.axis
        )

    def _ends(self, pair: Pair) -> tuple[Vector, Vector]:
        first, second = (
            self.point(link, name, not pair.slide) for link, name in zip(pair.links, pair.points, strict=True)
        )
        return first, second

    def _ways(self, pair: Pair) -> tuple[Vector, Vector]:
        """The direction in which a slide's length grows across a joint, as each of the joint's links has it."""
        slide = pair.slide
        assert slide
        sign = 1.0 if pair.points == slide.ends else -1.0
        ways = (
            self.pose(slide.link).axis * sign,
            Vector.towards(self.values[slide.angle]).turned(self.pose(slide.guide).axis) * sign,
        )
        return ways if pair.links[0] == slide.link else (ways[1], ways[0])

    def _move(self, link: str, turn: Vector, start: Vector, end: Vector, onto: str) -> None:
        """Turn a link's body about a point that goes from `start` to `end`, and make it part of another."""
        body = self.bodies[link]
        for own in (own for own in body if own not in self.stepper.axes):
            origin, axis = self.pose(own)
            self.poses[own] = Pose(end + (origin - start).turned(turn), axis.turned(turn))
        self.bodies[onto] += body
        self.bodies |= dict.fromkeys(body, self.bodies[onto])

    def _add(self, stage: Driven | Group) -> bool:
        if not self.plays and self._add_steps(stage):
            return True
        if isinstance(stage, Driven):
            self._add_driven(stage)
        elif isinstance(stage, Dyad):
            self._add_dyad(stage)
        elif isinstance(stage, Higher):
            self._add_higher(stage)
        else:
            self._add_tie(stage)
        return True

    def _add_steps(self, stage: Driven | Group) -> bool:
        if not isinstance(stage, Driven | Dyad) or (isinstance(stage, Dyad) and stage.rigid):
            return False
        links = [stage.pair.links[1]] if isinstance(stage, Driven) else [arc.link for arc in stage.arcs]
        before = {link: self.poses.get(link) for link in links}
        if not (self.stepper.add_input(stage) if isinstance(stage, Driven) else self.stepper.add_dyad(stage)):
            return False
        for link, old in before.items():
            old = old or Pose(Vector(), _X)
            new = self.pose(link) if len(self.bodies[link]) > 1 else old
            self._move(link, new.axis.seen_from(old.axis), old.origin, new.origin, FRAME)
        return True

    def _amount(self, form: Form) -> Real:
        return sum((factor * self._named(name) for name, factor in form.items()), 0.0)

    def _named(self, name: tuple[Hashable, ...]) -> Real:
        if name[0] == "turn" and name not in self._angles:
            axis = self.pose(str(name[1])).axis.seen_from(self.pose(str(name[2])).axis)
            self._angles[name] = axis.angle
            if self.linkage.has_part_turns:
                starts = np.radians(axis.angle), 1.0
                guesses = [
                    np.where(leaf("followed", name), leaf("guess", name, rank), one) for rank, one in enumerate(starts)
                ]
                self._angles[name] = np.degrees(self._solved(name, _CONTINUOUS, [1.0, 0.0, *-axis], guesses)[0])
        return self._angles[name] if name[0] in ("turn", "root") else leaf(*name)

    def _solved(self, key: Hashable, system: System, arms: list[Real], guesses: list[Real]) -> list[Real]:
        self.roots.append(Roots(key, system, arms, system.results(*arms, *guesses)))
        return self.roots[-1].results

    def _add_driven(self, driven: Driven) -> None:
        pair, amount = driven.pair, self._amount(driven.amount)
        is_reversed = FRAME in self.bodies[pair.links[1]]
        pair = Pair((pair.links[1], pair.links[0]), pair.by) if is_reversed else pair
        (base, link), (end, start) = pair.links, self._ends(pair)
        if pair.slide:
            way, own = self._ways(pair)
            self._move(link, way.seen_from(own), start, end + way * amount, base)
        else:
            axis = Vector.towards(-amount if is_reversed else amount).turned(self.pose(base).axis)
            self._move(link, axis.seen_from(self.pose(link).axis), start, end, base)

    def _add_tie(self, tie: Group) -> None:
        """Two of its joints place the second body. Whether the rest fit is checked apart."""
        pins, slides = ([pair for pair in tie.pairs if bool(pair.slide) == is_slide] for is_slide in (False, True))
        first, second = [*slides[:1], *pins, *slides[1:]][:2]
        (one_end, one_start), (end, start) = self._ends(first), self._ends(second)
        if first.slide:
            way, own = self._ways(first)
            turn = way.seen_from(own)
        else:
            turn = (end - one_end).unit.seen_from((start - one_start).unit)
        if second.slide:
            gap = end - one_end - (start - one_start).turned(turn)
            length, _ = dyads.two_slides(*gap, *way, *self._ways(second)[0])
            start, end = one_start, one_end + way * length
        self._move(second.links[1], turn, start, end, second.links[0])

    def _add_dyad(self, dyad: Dyad) -> None:
        """The closed forms give the turn of each body. Each is then placed from one of its joints."""
        entry, middle, leaving = dyad.pairs
        (start, first_in), (first_out, second_in), (second_out, end) = map(self._ends, dyad.pairs)
        spans, gap, closure = [first_out - first_in, second_out - second_in], end - start, leaf("closure", dyad.loop)
        ways = [self._ways(pair) if pair.slide else (_X, _X) for pair in dyad.pairs]
        turns = [ways[0][0].seen_from(ways[0][1]), ways[2][1].seen_from(ways[2][0])]
        across = ways[1][0].seen_from(ways[1][1])  # the second body's turn from the first's, over a slide
        reaches: tuple[Real, ...] = ()
        if dyad.type == 1:
            reaches = abs(spans[0]), abs(spans[1])
            *axes, cosine = dyads.three_pins(*gap, *reaches, closure)
            turns = [Vector(*axes[2 * side : 2 * side + 2]).seen_from(spans[side].unit) for side in (0, 1)]
        elif dyad.type <= 3:
            reaches = ((spans[0] + spans[1].turned(across)).cross(ways[1][0]),)
            x, y, cosine = dyads.swinging_slide(*gap, *reaches, 0.0, 1.0, closure)
            turns[0] = Vector(x, y).normal.seen_from(ways[1][0])
            turns[1] = across.turned(turns[0])
        elif dyad.type <= 5:
            side = dyad.type - 4
            gap, reaches = gap - spans[1 - side].turned(turns[1 - side]), (abs(spans[side]),)
            x, y, cosine = dyads.guided_slide(*gap, *(ways[0][0] if side else ways[2][1]), *reaches, closure)
            turns[side] = Vector(x, y).seen_from(spans[side].unit)
        elif dyad.type != 8:
            turns = [turns[1].seen_from(across), turns[1]] if dyad.type == 6 else [turns[0], across.turned(turns[0])]
        rest = end - start - spans[0].turned(turns[0]) - spans[1].turned(turns[1])
        lines = [
            way
            for way, pair in zip((ways[0][0], ways[1][0].turned(turns[0]), ways[2][1]), dyad.pairs, strict=True)
            if pair.slide
        ]
        slid = rest
        if dyad.type > 5:
            length, cosine = dyads.two_slides(*rest, *lines[0], *lines[1])
            slid = lines[0] * length
        self._mark(
            dyad.loop, *(slid if dyad.type > 5 else [*turns[0]] * (dyad.type != 5) + [*turns[1]] * (dyad.type != 4))
        )
        self.spreads[dyad.loop] = Spread(cosine, gap, reaches)
        # A body that is pinned to the base is placed from that pin, and any other from the slide before it.
        start = start + slid if entry.slide else start
        after = start + spans[0].turned(turns[0]) + (slid if dyad.type == 6 else Vector())
        self._move(entry.links[1], turns[0], first_in, start, entry.links[0])
        self._move(
            middle.links[1], turns[1], *((second_in, after) if leaving.slide else (second_out, end)), entry.links[0]
        )

    def _mark(self, loop: int, *solved: Real) -> None:
        self.marks |= {term: loop for term in solved if isinstance(term, Term) and not term.is_leaf}

    def _add_higher(self, group: Higher) -> None:
        leaders, count = [body[0] for body in group.bodies], len(group.unknowns)
        own = [("root", group.loop, rank) for rank in range(count)]
        rates = [(0.0,) * count, *(tuple(form.get(name, 0.0) for name in own) for form in group.turns)]
        known = [_X] + [
            Vector.towards(self._amount({name: form[name] for name in form if name not in own}))
            .turned(self.pose(leaders[0]).axis)
            .seen_from(self.pose(leader).axis)
            for form, leader in zip(group.turns, leaders[1:], strict=True)
        ]
        ranks = {link: rank for rank, body in enumerate(group.bodies) for link in body}
        graph: nx.Graph[Hashable] = nx.Graph([(ranks[link], pair.by) for pair in group.pairs for link in pair.links])
        weights, arms = _cycle_weights(graph), dict[tuple[tuple[float, ...], int], list[Vector]]()

        def add(body: int, by: str | Slide, vector: Vector, stretch: int = -1) -> None:
            sums = arms.get((rates[body], stretch), [Vector()] * len(group.loops))
            vector = vector.turned(known[body])
            arms[rates[body], stretch] = [
                one + vector * weight for one, weight in zip(sums, weights[body, by], strict=True)
            ]

        at = {
            (ranks[link], pair.by): end
            for pair in group.pairs
            for link, end in zip(pair.links, self._ends(pair), strict=True)
        }
        for (body, by), point in at.items():
            add(body, by, point)
        lengths = {slide: len(group.turning) + rank for rank, slide in enumerate(group.slides)}
        for pair in (pair for pair in group.pairs if pair.slide):
            add(ranks[pair.links[0]], pair.by, self._ways(pair)[0], lengths[pair.slide])  # type: ignore[index]
        arms = dict(sorted(arms.items()))
        stretches = np.array([[stretch == rank for rank in range(count)] for _, stretch in arms], dtype=float)
        system = System(np.array([rate for rate, _ in arms]), stretches, len(group.loops))
        parts = [part for vectors in arms.values() for vector in vectors for part in vector]
        *roots, cosine = self._solved(
            group.loop, system, parts, [leaf("guess", group.loop, rank) for rank in range(count)]
        )
        self._mark(group.loop, *roots)
        self.spreads[group.loop] = Spread(cosine)
        self._angles |= {name: root / RADIANS for name, root in zip(own, roots, strict=True)}
        for _, body in nx.bfs_edges(nx.bipartite.projected_graph(graph, range(len(leaders))), 0):
            pair = next(one for one in self._from_placed(group, leaders[0]) if ranks[one.links[1]] == body)
            angle = sum((rate * root for rate, root in zip(rates[body], roots, strict=True)), 0.0)
            end, start = self._ends(pair)
            end = end + self._ways(pair)[0] * roots[lengths[pair.slide]] if pair.slide else end
            self._move(pair.links[1], known[body].turned(Vector(np.cos(angle), np.sin(angle))), start, end, leaders[0])

    def _from_placed(self, group: Higher, base: str) -> list[Pair]:
        """Each way over one of the group's joints from a link that is placed."""
        ends = [(link, pair.by) for pair in group.pairs for link in pair.links]
        placed = [(link, by) for link, by in ends if self.bodies[link] is self.bodies[base]]
        return [Pair((link, other), by) for link, by in placed for other, own in ends if own == by]


def _cycle_weights(graph: "nx.Graph[Hashable]") -> dict[tuple[int, Hashable], list[float]]:
    """How often each loop crosses from a body to a joint. The loops are mixed so that no choice of them matters."""
    edges = [(body, by) for body in graph if isinstance(body, int) for by in graph[body]]
    cycles = [set(nx.utils.pairwise(cycle, cyclic=True)) for cycle in nx.cycle_basis(graph, 0)]
    counts = np.array([[(edge in cycle) - (edge[::-1] in cycle) for cycle in cycles] for edge in edges], dtype=float)
    mixed = np.linalg.qr(counts)[0]
    return dict(zip(edges, np.where(np.abs(mixed) < 1e-12, 0.0, mixed).tolist(), strict=True))
