"""The linkages that a search tries: each topology, with each link that could carry the output."""

import math
from typing import Any, NamedTuple

import numpy as np

from psalm.spec.goals import Goal
from psalm.spec.model import Spec
from psalm.spec.space import Space
from psalm.spec.writer import to_yaml, with_numbers
from psalm.topology.enumeration import Topology, topologies
from psalm.topology_search.templates import ANY_ANGLE, Bounds, Template, link_name

REACH = 3
"""By default, pivots lie and arcs reach within this many times the targets' spread."""


class Entrant(NamedTuple):
    topology: Topology
    output: int

    @property
    def key(self) -> str:
        return f"{self.topology.code}-{link_name(self.output)}"


def entrants(spec: Spec, links: int) -> list[Entrant]:
    """For a function, with no point in any goal, the output must be a link that is pinned to the frame."""
    has_point = any(goal.point for goal in _goals(spec))
    return [
        Entrant(topology, output)
        for topology in topologies(links)
        for output in topology.outputs()
        if has_point or topology.graph.has_edge(0, output)
    ]


def _goals(spec: Spec) -> tuple[Goal, ...]:
    if spec.synthesis is None:
        raise spec.error((), "a search needs goals", "Add a 'synthesis' section: see 'psalm example search-path'.")
    return spec.synthesis.goals


def check_searchable(spec: Spec) -> None:
    """Nothing may name a part of a linkage that has yet to be chosen."""
    goals, place = _goals(spec), ("synthesis", "constraints")
    assert spec.synthesis
    constraints = spec.synthesis.constraints
    named = {
        "transmission": isinstance(constraints.transmission, dict) and set(constraints.transmission) - {"all"},
        "pivots": set(constraints.pivots) - {"all"},
        "envelope": constraints.envelope and constraints.envelope.points,
        "keep_out": any(zone.links or zone.around for zone in constraints.keep_out),
    }
    for key in (key for key, names in named.items() if names):
        raise spec.error(
            (*place, key), f"{key} names a part, but a search chooses the parts", "Apply it to all of them."
        )
    if spec.drive.straight:
        raise spec.error(("input",), "a search builds linkages with a crank", "Use 'psalm synthesize' for a cylinder.")
    for index, goal in enumerate(goals):
        if any(target.closure for target in goal.targets):
            raise spec.error(
                ("synthesis", "goals", index),
                "a search keeps each loop on one closure",
                "Remove the targets' closures.",
            )
        if goal.about and not isinstance(spec.frame.get(goal.about), tuple):
            cause = f"'{goal.about}' is not a point that the search knows"
            raise spec.error(("synthesis", "goals", index, "about"), cause, f"Add frame: {{{goal.about}: [x, y]}}.")


def _bounds(spec: Spec) -> Bounds:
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
    anywhere = box if any(goal.point for goal in _goals(spec)) or space.pivots else [0, 0]
    length = {"min": least, "max": greatest}
    return Bounds(list(space.input_pivot or anywhere), box, length, length)


def entrant_text(spec: Spec, entrant: Entrant) -> str:
    """A whole spec, with any table's rows written into it, so that it can be solved on another machine."""
    goals, topology, written = _goals(spec), entrant.topology, with_numbers(spec.document.root.data())
    references = {goal.about: written["frame"][goal.about] for goal in goals if goal.about}
    points = list(dict.fromkeys(goal.point for goal in goals if goal.point))
    template = Template(topology, [1] * len(topology.dyads), _bounds(spec), [*points, *references])
    data: dict[str, Any] = {"psalm": 1, "name": f"{spec.title}: {topology.name} (topology {topology.code})"}
    data |= {key: written[key] for key in ("units", "input") if key in written} | template.data()
    data["frame"] |= references
    data |= {"points": [template.traced(entrant.output, point) for point in points]} if points else {}
    synthesis = written["synthesis"]
    for goal, given in zip(synthesis["goals"], goals, strict=True):
        goal |= {key: name for key in ("point", "about") if (name := getattr(given, key))}
        for key in ("input_offset", "angle_offset"):
            if (offset := getattr(given, key)) and offset.parameter:
                data.setdefault("parameters", {})[offset.parameter] = written["parameters"][offset.parameter]
        if given.link:
            # The link's axis is the search's own choice, so only changes in its angle mean anything.
            goal |= {"link": link_name(entrant.output)} | ({} if given.angle_offset else {"angle_offset": ANY_ANGLE})
    return to_yaml(data | {"synthesis": synthesis})
