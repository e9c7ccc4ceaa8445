"""Every dimension of a spec in one numbered table, so that a design is a vector of numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from psalm.errors import suggest
from psalm.spec.document import Document, Place
from psalm.spec.fields import Dimension, Fault, Kind, parse_number
from psalm.spec.goals import Synthesis
from psalm.spec.loops import Arc, FramePoint, Loop, Vector


@dataclass(frozen=True)
class Slot:
    """One dimension. A parameter has one slot, however many places use it."""

    name: str
    kind: Kind
    place: Place
    written: Dimension

    @property
    def wraps(self) -> bool:
        return self.kind == "angle" and self.written.wraps


@dataclass(frozen=True)
class Dimensions:
    """The slots in file order, and the slot and the name of each place in the file that has a dimension."""

    document: Document
    slots: tuple[Slot, ...]
    index: Mapping[Place, int]
    names: Mapping[Place, str]

    @property
    def free(self) -> list[int]:
        return [index for index, slot in enumerate(self.slots) if slot.written.free]

    def guesses(self) -> NDArray[np.float64]:
        """Each slot's value, or NaN for a free dimension that has none."""
        return np.array([slot.written.value for slot in self.slots], dtype=float)

    def values(self) -> NDArray[np.float64]:
        """Each slot's value, in degrees or the spec's units. The linkage's own must all be given."""
        for slot in self.slots:
            if slot.written.value is None and any(place[0] != "synthesis" for place in self.uses(slot)):
                mend = "Give it one, as in {value: 40, min: 20, max: 60}, or run 'psalm synthesize' first."
                raise self.document.error(slot.place, f"{slot.name} is free and has no value", mend)
        return self.guesses()

    def uses(self, slot: Slot) -> list[Place]:
        if slot.place[0] != "parameters":
            return [slot.place]
        return [place for place, index in self.index.items() if self.slots[index] is slot]

    def unshared(self) -> "Dimensions":
        """With a slot for each use of a parameter in the linkage, since each is made with an error of its own.

        The slots that there were keep their numbers, and a new one has the place of the one that it copies.
        """
        slots, index = list(self.slots), dict(self.index)
        for number, slot in enumerate(self.slots):
            made = [place for place in self.uses(slot) if place[0] != "synthesis"]
            if len(made) > 1:
                slots[number] = replace(slot, name=self.names[made[0]])
                for place in made[1:]:
                    index[place] = len(slots)
                    slots.append(replace(slot, name=self.names[place]))
        return replace(self, slots=tuple(slots), index=index)

    def is_arc_length(self, slot: Slot) -> bool:
        """Whether a slot is a `length`, which is never negative, rather than a coordinate or an angle."""
        return any(place[-1] == "length" for place in self.uses(slot))

    def absolute_axis(self, slot: Slot) -> int | None:
        """0 or 1 if a slot is the x or y of a frame point written as [x, y]."""
        return next((place[-1] for place in self.uses(slot) if isinstance(place[-1], int)), None)

    def fixed_value(self, index: int) -> float | None:
        """A slot's value if synthesis cannot change it."""
        written = self.slots[index].written
        if written.free:
            return written.min if written.min == written.max else None
        return written.value


def gather_dimensions(
    document: Document,
    parameters: Mapping[str, Dimension],
    frame: Mapping[str, FramePoint],
    loops: Sequence[Loop],
    points: Sequence[Arc],
    synthesis: Synthesis | None,
    straight: bool,
) -> Dimensions:
    slots: dict[Place, Slot] = {}
    homes: dict[Place, Place] = {}
    names: dict[Place, str] = {}
    for name, place, written in _uses(frame, loops, points, synthesis):
        kind = written.kind if written.kind != "input" else "length" if straight else "angle"
        slot = Slot(name, kind, place, written)
        if written.parameter is not None:
            slot = _parameter_slot(document, parameters, written.parameter, slot)
        if slots.setdefault(slot.place, slot).kind != slot.kind:
            cause = f"the parameter '{slot.name}' is used both as a length and as an angle"
            raise document.error(place, cause, "Use two parameters.")
        if place[-1] == "length" and min(slot.written.value or 0, slot.written.min or 0) < 0:
            mend = "Keep it at 0 or more, and use the angle, or x and y, to point the other way."
            raise document.error(place, f"{name} cannot be negative", mend)
        homes[place], names[place] = slot.place, name
    for name, written in parameters.items():
        if written.free and ("parameters", name) not in slots:
            cause = f"the parameter '{name}' is free, but nothing uses it"
            raise document.error(("parameters", name), cause, "Write its name in place of a dimension.")
    ordered = {home: index for index, home in enumerate(sorted(slots, key=document.order))}
    index = {place: ordered[home] for place, home in homes.items()}
    return Dimensions(document, tuple(slots[home] for home in ordered), index, names)


def _parameter_slot(document: Document, parameters: Mapping[str, Dimension], name: str, use: Slot) -> Slot:
    if name not in parameters:
        mend = suggest(name, parameters) if parameters else "Write a number, or define it under 'parameters:'."
        raise document.error(use.place, f"'{name}' is neither a number nor a parameter", mend)
    place, written = ("parameters", name), parameters[name]
    if written.parameter is not None:
        raise document.error(place, f"the parameter '{name}' must be a number or bounds", "Write its value.")
    # Only its use says which kind a parameter is, so its units and bounds are checked here.
    data = document.find(place).data()
    try:
        for text in data.values() if isinstance(data, dict) else [data]:
            parse_number(text, use.kind, "m")
        if use.kind == "length":
            written.check_value_in_bounds()
    except Fault as fault:
        raise document.error(place, f"'{name}' stands for {use.name}: {fault.cause}", fault.mend) from None
    return Slot(name, use.kind, place, written)


def _uses(
    frame: Mapping[str, FramePoint], loops: Sequence[Loop], points: Sequence[Arc], synthesis: Synthesis | None
) -> Iterator[tuple[str, Place, Dimension]]:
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
    for index, goal in enumerate(synthesis.goals if synthesis else ()):
        for key in ("input_offset", "angle_offset"):
            if offset := getattr(goal, key):
                yield f"goal {index + 1} {key}", ("synthesis", "goals", index, key), offset


def _components(name: str, place: Place, vector: Vector) -> Iterator[tuple[str, Place, Dimension]]:
    for key in ("length", "angle", "x", "y"):
        if written := getattr(vector, key):
            yield f"{name} {key}", (*place, key), written
