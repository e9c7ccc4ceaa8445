"""A topology as a spec in loop form, with every dimension free."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from string import ascii_uppercase
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError, PsalmError, SpecError
from psalm.kinematics import solver
from psalm.kinematics.plan import make_plan
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.rewrite import with_design
from psalm.spec.writer import spec_from_data
from psalm.topology.builder import build_linkage
from psalm.topology.enumeration import Topology
from psalm.topology.linkage import DYAD_GUIDES

ANY_ANGLE = {"min": -180, "max": 180}


class Bounds(NamedTuple):
    """Dimensions as they are written in a spec."""

    input_pivot: list[Any]
    pivot: list[Any]
    crank: dict[str, float]
    length: dict[str, float]


def link_name(link: int) -> str:
    return {0: FRAME, 1: "crank"}.get(link, f"link{link}")


class Template:
    """`taken` are names that its joints must not have, and `names` replace those of some links."""

    def __init__(
        self,
        topology: Topology,
        types: Sequence[int],
        bounds: Bounds,
        taken: Collection[str] = (),
        names: Mapping[int, str] | None = None,
    ) -> None:
        self.bounds, self._link_names = bounds, names or {}
        self._names = (
            name
            for suffix in ("", "2", "3")
            for letter in ascii_uppercase
            if (name := letter + suffix) not in {*taken, "P"}
        )
        self.pivot = next(self._names)
        self.frame = {self.pivot: bounds.input_pivot}
        self.points = {0: [self.pivot]}
        self.known: nx.Graph[str] = nx.Graph()
        self.known.add_node(self.pivot)
        self.loops = [
            self._loop(2 * rank + 2, pair, kind)
            for rank, (pair, kind) in enumerate(zip(topology.dyads, types, strict=True))
        ]

    def name(self, link: int) -> str:
        return self._link_names.get(link) or link_name(link)

    def data(self) -> dict[str, Any]:
        return {"frame": self.frame, "loops": self.loops}

    def traced(self, link: int, point: str) -> dict[str, Any]:
        reach = {"min": -self.bounds.length["max"], "max": self.bounds.length["max"]}
        return {"arc": f"{self.points[link][0]}-{point}", "link": self.name(link), "x": reach, "y": reach}

    def _add(self, link: int, *points: str) -> None:
        for point in points:
            self.known.add_edges_from((point, other) for other in self.points.setdefault(link, []))
            self.points[link].append(point)

    def _reach(self, link: int, point: str, outwards: bool) -> list[Any]:
        """The arcs between the input pivot and a new point on a known link."""
        arc: dict[str, Any] = {"link": self.name(link), "length": self.bounds.length, "angle": ANY_ANGLE}
        if link == 0:
            self.frame[point], path = self.bounds.pivot, [self.pivot, point]
        elif link not in self.points:
            arc, path = {"link": self.name(link), "length": self.bounds.crank}, [self.pivot]
            self._add(link, self.pivot)
        else:
            path = min((nx.shortest_path(self.known, self.pivot, one) for one in self.points[link]), key=len)
        self._add(link, point)
        arcs: list[Any] = [f"{tail}-{head}" for tail, head in pairwise(path if outwards else path[::-1])]
        ends = (path[-1], point) if outwards else (point, path[-1])
        new = [{"arc": "-".join(ends), **arc}] if link else []
        return arcs + new if outwards else new + arcs

    def _loop(self, first: int, pair: tuple[int, int], kind: int) -> dict[str, Any]:
        start, middle, end = (next(self._names) for _ in range(3))
        way_out, way_back, dyad = self._reach(pair[0], start, True), self._reach(pair[1], end, False), []
        for side, (guide, ends) in enumerate(zip(DYAD_GUIDES[kind], ((start, middle), (middle, end)), strict=True)):
            arc: dict[str, Any] = {"arc": "-".join(ends), "link": self.name(first + side)}
            if guide == "bar":
                dyad.append(arc | {"length": self.bounds.crank if kind in (2, 3) else self.bounds.length})
                self._add(first + side, *ends)
            else:
                dyad.append(
                    arc
                    | {"guide": self.name(first + 1 - side if guide == "partner" else pair[side]), "angle": ANY_ANGLE}
                )
                self._add(first + side, (start, end)[side] if guide == "partner" else middle)
                self.known.add_edge(*ends)
        return ({"closure": "any"} if "bar" in DYAD_GUIDES[kind] else {}) | {"arcs": [*way_out, *dyad, *way_back]}


def topology_spec(topology: Topology, types: Sequence[int] | None = None) -> Spec:
    """A spec ready to edit, whose dimensions are free and have values that run. `types` gives each dyad's, 1 to 8."""
    types = list(types or [1] * len(topology.dyads))
    if len(types) != len(topology.dyads) or not set(types) <= set(DYAD_GUIDES):
        raise PsalmError(f"give a type from 1 to 8 for each of the {len(topology.dyads)} dyads of {topology.code}.")
    bounds = Bounds([0, 0], [{"min": -200, "max": 200}] * 2, {"min": 10, "max": 50}, {"min": 30, "max": 200})
    template = Template(topology, types, bounds)
    data = {"psalm": 1, "name": f"{topology.name} (topology {topology.code})", "units": "mm", **template.data()}
    data["points"] = [
        {
            "arc": f"{template.points[topology.links - 2][0]}-P",
            "link": link_name(topology.links - 2),
            "length": bounds.length,
            "angle": ANY_ANGLE,
        }
    ]
    # With two slides on the frame and the crank, the crank cannot turn fully.
    sweep = 60 if 8 in types else 360
    spec = spec_from_data(data | {"input": {"from": 0, "to": sweep, "step": 5}}, f"topology {topology.code}")
    try:
        return _with_running_values(spec, np.linspace(0, sweep, 73))
    except SpecError as fault:
        raise PsalmError(f"those slides do not suit topology {topology.code}: {fault.cause}.") from None


def _with_running_values(spec: Spec, inputs: Floats, draws: int = 3000) -> Spec:
    """Whole numbers, chosen a loop at a time from random ones for a good transmission angle and some motion."""
    linkage, dimensions, random = build_linkage(spec), spec.dimensions, np.random.default_rng(0)
    plan, free = make_plan(linkage, len(dimensions.slots)), dimensions.free
    lows, highs = np.array(
        [(dimensions.slots[index].written.min, dimensions.slots[index].written.max) for index in free]
    ).T
    best, closures = dimensions.guesses(), [1] * plan.loops
    best[free] = np.round(lows + (highs - lows) * 0.35)
    settled = {-1}
    for dyad in linkage.dyads:
        used = {slot for step in plan.steps[: plan.loop_steps[dyad.loop] + 1] for slot in (step.slot, step.second_slot)}
        ranks = [rank for rank, index in enumerate(free) if index in used - settled]
        trials = np.tile(best, (draws, 1))
        trials[:, np.array(free)[ranks]] = np.round(random.uniform(lows[ranks], highs[ranks], (draws, len(ranks))))
        solved = solver.Registers(plan, list(trials.T[:, :, None]), solver.Branch(closures), {plan.running: inputs})
        worst = np.abs(solved.cosines[dyad.loop] + 0 * inputs).max(axis=1)
        path = solved.x[plan.points[dyad.joints[1]]] + 1j * solved.y[plan.points[dyad.joints[1]]]
        travel = np.abs(path - path[:, :1]).max(axis=1)
        chosen = np.argmin(
            np.maximum(worst, 0.65) + np.abs(path).max(axis=1) / 4000 - np.minimum(travel, 60) / 300 + (worst > 0.95)
        )
        if worst[chosen] > 0.999:
            raise NoAnswerError(f"no dimensions were found with which loop {dyad.loop + 1} runs. Choose other slides.")
        best, settled = trials[chosen], settled | used
    return with_design(spec, {index: float(best[index]) for index in free}, closures)
