"""The linkages that a search tries: each topology, with each link that could carry the output."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from psalm.spec.goals import Goal
from psalm.spec.model import Spec
from psalm.spec.space import Space
from psalm.spec.writer import to_yaml, with_numbers
from psalm.topology.enumeration import Topology, topologies
from psalm.topology.kinds import full_name, with_slides
from psalm.topology_search.roles import roles_of
from psalm.topology_search.templates import ANY_ANGLE, Bounds, Template, link_name

REACH = 3
"""By default, pivots lie and arcs reach within this many times the targets' spread."""

FOR_FORMULAS = ("masses", "loads", "friction", "sizing", "clearances", "measures")


class Entrant(NamedTuple):
    """`slides` has, by the rank of each dyad that has one, its type."""

    topology: Topology
    output: int
    slides: tuple[tuple[int, int], ...] = ()

    @property
    def types(self) -> list[int]:
        return [dict(self.slides).get(rank, 1) for rank in range(len(self.topology.dyads))]

    @property
    def key(self) -> str:
        return key_of(self.topology, self.types, link_name(self.output))

    @property
    def name(self) -> str:
        return with_slides(self.topology.name, self.types)

    def data(self) -> list[Any]:
        return [list(map(list, self.topology.dyads)), self.topology.number, self.output, list(map(list, self.slides))]

    @classmethod
    def of(cls, data: list[Any]) -> "Entrant":
        return cls(Topology(tuple(map(tuple, data[0])), data[1]), data[2], tuple(map(tuple, data[3])))


def key_of(topology: Topology, dyad_types: Sequence[int], output: str) -> str:
    types = f"-dyads{''.join(map(str, dyad_types))}" if set(dyad_types) - {1} else ""
    return f"{topology.code}{types}-{output}"


def entrants(spec: Spec, links: int) -> list[Entrant]:
    """For a function, with no point named, the output must be a link that is pinned to the frame."""
    has_point = bool(roles_of(spec).points)
    return [
        Entrant(topology, output)
        for topology in topologies(links)
        for output in topology.outputs()
        if has_point or topology.graph.has_edge(0, output)
    ]


def _goals(spec: Spec) -> tuple[Goal, ...]:
    assert spec.synthesis
    return spec.synthesis.goals


def _bounds(spec: Spec, has_point: bool) -> Bounds:
    space, targets = (
        spec.search or Space.model_construct(),
        [target for goal in _goals(spec) for target in goal.targets],
    )
    columns = [[value for target in targets if (value := getattr(target, axis)) is not None] or [0.0] for axis in "xy"]
    spread = (
        math.hypot(*map(np.ptp, columns))
        or max((target.distance or 0 for target in targets), default=0) / REACH
        or 100 / REACH
    )
    reach = float(f"{REACH * spread:.2g}")
    corners = space.pivots or [
        [float(f"{np.mean(column) + sign * reach:.4g}") for column in columns] for sign in (-1, 1)
    ]
    box = [{"min": min(ends), "max": max(ends)} for ends in zip(*corners, strict=True)]
    least, greatest = space.lengths or (float(f"{reach / 30:.2g}"), reach)
    anywhere = box if has_point or space.pivots else [0, 0]
    length = {"min": least, "max": greatest}
    return Bounds(list(space.input_pivot or anywhere), box, length, length)


def entrant_text(spec: Spec, entrant: Entrant) -> str:
    """A whole spec, with any table's rows written into it, so that it can be solved on another machine."""
    goals, topology, written = _goals(spec), entrant.topology, with_numbers(spec.document.root.data())
    points, references, output = roles_of(spec)
    names = {entrant.output: output} if output else {}
    names |= {link: link_name(entrant.output) for link in range(topology.links) if link_name(link) == output}
    template = Template(topology, entrant.types, _bounds(spec, bool(points)), [*points, *references], names)
    name = f"{spec.title}: {full_name(topology, entrant.types)} (topology {topology.code})"
    data: dict[str, Any] = {"psalm": 1, "name": name}
    data |= {key: written[key] for key in ("units", "show_units", "input") if key in written} | template.data()
    data["frame"] |= {name: written["frame"][name] for name in references}
    data |= {"points": [template.traced(entrant.output, point) for point in points]} if points else {}
    synthesis, used = written["synthesis"], []
    for goal, given in zip(synthesis.get("goals", ()), goals, strict=True):
        goal |= {key: point for key in ("point", "about") if (point := getattr(given, key))}
        used += [offset.parameter for offset in (given.input_offset, given.angle_offset) if offset and offset.parameter]
        if given.link:
            # The link's axis is the search's own choice, so only changes in its angle mean anything.
            goal |= {"link": template.name(entrant.output)} | (
                {} if given.angle_offset else {"angle_offset": ANY_ANGLE}
            )
    data |= {"parts": written["parts"]} if spec.parts else {}
    carried = {key: written[key] for key in FOR_FORMULAS if key in written and spec.formulas}
    for body in written.get("bodies", {}).values():
        carried["bodies"] = {template.name(entrant.output): body}
    used += [formula.text for _, formula in spec.formulas]
    used += [str(written.get("input")), str(carried.get("loads")), *(str(written["frame"][one]) for one in references)]
    data |= {"parameters": parameters} if (parameters := _parameters(written.get("parameters", {}), used)) else {}
    return to_yaml(data | carried | {"synthesis": synthesis})


def _parameters(written: dict[str, Any], texts: list[str]) -> dict[str, Any]:
    """Those that the texts name, and those that they name in turn. The rest belong to loops that are left behind."""
    found: dict[str, Any] = {}
    for text in texts:
        for name in re.findall(r"(?<![\w.])\w+(?!\w|':)", text):
            if name in written and name not in found:
                found[name] = written[name]
                texts.append(str(written[name]))
    return found
