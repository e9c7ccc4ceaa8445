"""Where each section of a spec holds a dimension."""

from collections.abc import Iterator, Mapping, Sequence

from psalm.spec.dimensions import Use
from psalm.spec.document import Place
from psalm.spec.drive import Input
from psalm.spec.fields import Dimension
from psalm.spec.goals import Goal
from psalm.spec.loops import Arc, FramePoint, Loop, Vector
from psalm.spec.masses import Loads


def in_linkage(frame: Mapping[str, FramePoint], loops: Sequence[Loop], points: Sequence[Arc]) -> Iterator[Use]:
    for name, point in frame.items():
        if isinstance(point, tuple):
            yield f"{name} x", ("frame", name, 0), point[0]
            yield f"{name} y", ("frame", name, 1), point[1]
        else:
            yield from _components(f"{point.base}-{name}" if point.base else name, ("frame", name), point)
    for number, loop in enumerate(loops):
        for index, arc in enumerate(loop.arcs):
            yield from _components(arc.name, ("loops", number, "arcs", index), arc)
    for index, arc in enumerate(points):
        yield from _components(arc.name, ("points", index), arc)


def _components(name: str, place: Place, vector: Vector) -> Iterator[Use]:
    return _keys(name, place, vector, "length", "angle", "x", "y")


def in_goals(goals: Sequence[Goal]) -> Iterator[Use]:
    for index, goal in enumerate(goals):
        yield from _keys(f"goal {index + 1}", ("synthesis", "goals", index), goal, "input_offset", "angle_offset")


def in_input(given: Input) -> Iterator[Use]:
    for key, end in (("from", given.start), ("to", given.end)):
        if isinstance(end, Dimension):
            yield f"input {key}", ("input", key), end


def in_loads(loads: Loads) -> Iterator[Use]:
    for index, spring in enumerate(loads.springs):
        yield from _keys(f"spring {index + 1}", ("loads", "springs", index), spring, "stiffness", "free_length")
    for index, torsion in enumerate(loads.torsion_springs):
        yield from _keys(f"torsion spring {index + 1}", ("loads", "torsion_springs", index), torsion, "stiffness")


def _keys(name: str, place: Place, section: object, *keys: str) -> Iterator[Use]:
    for key in keys:
        if isinstance(written := getattr(section, key), Dimension):
            yield f"{name} {key}", (*place, key), written
