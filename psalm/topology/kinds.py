"""What designers call a linkage."""

from collections.abc import Sequence

from psalm.spec.loops import FRAME
from psalm.topology.enumeration import Topology
from psalm.topology.linkage import Linkage

_BARS = {4: "Four-bar", 6: "Six-bar", 8: "Eight-bar", 10: "Ten-bar", 12: "Twelve-bar"}


def with_slides(name: str, dyad_types: Sequence[int]) -> str:
    sliding = sum(kind != 1 for kind in dyad_types)
    return name + {0: "", 1: " with a slide"}.get(sliding, " with slides")


def full_name(topology: Topology, dyad_types: Sequence[int]) -> str:
    """Such as "Stephenson III six-bar with a slide"."""
    bars = _BARS.get(topology.links, f"{topology.links}-bar")
    name = {4: bars, 6: f"{topology.name} six-bar"}.get(topology.links, f"{bars}, of {topology.name}")
    return with_slides(name, dyad_types)


def linkage_name(linkage: Linkage) -> str | None:
    """Only a crank and dyads have such a name, and only if no pin joins three links, which could be read two ways."""
    if not linkage.crank or any(len(links) > 2 for links in linkage.points.values()):
        return None
    numbers, dyads = {FRAME: 0, linkage.crank: 1}, []
    for dyad in linkage.dyads:
        (start, first), (second, end) = dyad.pairs[0].links, dyad.pairs[2].links
        if not {start, end} <= numbers.keys() or {first, second} & numbers.keys():
            return None
        dyads.append((numbers[start], numbers[end]))
        numbers |= {first: len(numbers), second: len(numbers) + 1}
    is_whole = dyads and len(numbers) == len(linkage.links) and len(dyads) == len(linkage.groups)
    return full_name(Topology(tuple(dyads)), [dyad.type for dyad in linkage.dyads]) if is_whole else None
