"""Where each section of a spec holds a dimension."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from psalm.spec.actuators import Gear
from psalm.spec.dimensions import Use
from psalm.spec.document import Place
from psalm.spec.drive import Input
from psalm.spec.fields import Angle, Dimension, InputOffset, Length
from psalm.spec.goals import Goal
from psalm.spec.loads import Loads
from psalm.spec.loops import Arc, FramePoint, Loop, Vector
from psalm.spec.sketch import Sketch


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


def in_sketch(sketch: Sketch | None) -> Iterator[Use]:
    for name, place, written in sketch.coordinates() if sketch else ():
        if isinstance(written, Dimension):
            yield name, place, written


def in_gears(gears: Sequence[Gear]) -> Iterator[Use]:
    for index, gear in enumerate(gears):
        yield from _keys(gear.name, ("gears", index), gear, "phase")


def of_kind(found: Iterable[Use], straight: bool) -> Iterator[Use]:
    """Uses among which are values of an actuator. Those are lengths if it slides, and otherwise angles."""
    for name, place, written in found:
        is_value = isinstance(written, InputOffset)
        yield name, place, (Length if straight else Angle).model_construct(**vars(written)) if is_value else written


def in_goal(index: int, goal: Goal) -> Iterator[Use]:
    return _keys(f"goal {index + 1}", ("synthesis", "goals", index), goal, "input_offset", "angle_offset")


def in_range(name: str, place: Place, given: Input) -> Iterator[Use]:
    for key, end in (("from", given.start), ("to", given.end)):
        if isinstance(end, Dimension):
            yield f"{name} {key}", (*place, key), end


def in_loads(loads: Loads) -> Iterator[Use]:
    return (entry for entry in loads.entries() if isinstance(entry[2], Dimension))


def _keys(name: str, place: Place, section: object, *keys: str) -> Iterator[Use]:
    for key in keys:
        if isinstance(written := getattr(section, key), Dimension):
            yield f"{name} {key}", (*place, key), written
