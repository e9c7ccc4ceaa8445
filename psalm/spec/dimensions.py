"""Every dimension of a spec in one numbered table, so that a design is a vector of numbers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.terms import Term, run
from psalm.spec.document import Document, Place
from psalm.spec.fields import Dimension, Fault, Kind, parse_number, physical_kind
from psalm.spec.formula import Formula
from psalm.spec.formula_units import UnitCheck, a_kind
from psalm.spec.parameters import Parameters
from psalm.spec.units import USUAL, usual_unit

Use = tuple[str, Place, Dimension]
"""A dimension as it is written, with its name and its place."""

NEVER_NEGATIVE = (
    "length", "free_length", "stiffness", "shortest", "longest", "force", "extended", "stroke", "progression",
    "friction", "damping", "mass",
)  # fmt: skip


def is_made(place: Place) -> bool:
    """Whether a place holds a dimension of the linkage's own parts."""
    return place[0] in ("frame", "loops", "points", "gears")


@dataclass(frozen=True)
class Slot:
    """One dimension. A parameter has one slot, however many places use it.

    `readers` are the places whose formulas use it. The value of a slot that is a `formula` follows the parameters',
    and that of one `drawn` in a sketch follows the joints' coordinates.
    """

    name: str
    kind: Kind
    place: Place
    written: Dimension
    formula: Formula | None = None
    readers: tuple[Place, ...] = ()
    drawn: Term | None = None

    @property
    def follows(self) -> bool:
        return bool(self.formula or self.drawn)

    @property
    def wraps(self) -> bool:
        return self.kind == "angle" and self.written.wraps

    def unit(self, length: str | None) -> str:
        """`length` is the spec's."""
        return (
            usual_unit(self.kind, length)
            if self.kind in USUAL
            else {"angle": "°", "length": length}.get(self.kind) or ""
        )


@dataclass(frozen=True)
class Dimensions:
    """The slots in file order, and the slot and the name of each place in the file that has a dimension.

    `drawn` has what follows the coordinates of a sketch, by place, as terms whose leaves are those coordinates' places.
    """

    document: Document
    slots: tuple[Slot, ...]
    index: Mapping[Place, int]
    names: Mapping[Place, str]
    parameters: Parameters
    drawn: Mapping[Place, Term]

    @property
    def free(self) -> list[int]:
        return [index for index, slot in enumerate(self.slots) if slot.written.free]

    def guesses(self) -> NDArray[np.float64]:
        """Each slot's value, or NaN for a free dimension that has none."""
        return np.array([slot.written.value for slot in self.slots], dtype=float)

    def values(self) -> NDArray[np.float64]:
        """Each slot's value, in degrees or the spec's units. All must be given but those that only synthesis uses."""
        for slot in self.slots:
            if slot.written.value is None and not slot.follows and self.is_needed(slot):
                is_in_region = slot.place[0] == "sketch" and slot.place[-1] in ("x", "y")
                how = "as 'x' and 'y' beside its region" if is_in_region else "as in {value: 40, min: 20, max: 60}"
                mend = f"Give it one, {how}, or run 'psalm synthesize' first."
                raise self.document.error(slot.place, f"{slot.name} is free and has no value", mend)
        return self.guesses()

    def is_needed(self, slot: Slot) -> bool:
        return any(place[0] != "synthesis" for place in (*self.uses(slot), *slot.readers))

    def by_name(self, values: Iterable[Any]) -> dict[str, Any]:
        """The parameters among these values of the slots."""
        pairs = reversed(list(zip(self.slots, values, strict=True)))
        return {str(slot.place[1]): value for slot, value in pairs if slot.place[0] == "parameters"}

    def worked_out(self, values: Iterable[Any]) -> list[Any]:
        """The values with each formula's worked out from the parameters', which may be numbers, arrays or terms."""
        named = self.by_name(values := list(values))
        values = [
            self.parameters.value(slot.formula, named) if slot.formula else value
            for slot, value in zip(self.slots, values, strict=True)
        ]
        return self._run([slot.drawn or value for slot, value in zip(self.slots, values, strict=True)], values)

    def _run(self, numbers: list[Any], values: Sequence[Any]) -> list[Any]:
        own = [number in self._drawn_terms if isinstance(number, Term) else False for number in numbers]
        found = iter(run(compress(numbers, own), lambda place: values[self.index[place.operands]]))
        return [next(found) if is_drawn else number for number, is_drawn in zip(numbers, own, strict=True)]

    @cached_property
    def _drawn_terms(self) -> set[Term]:
        return set(self.drawn.values())

    def as_drawn(self, place: Place, written: Any, values: Sequence[Any]) -> Any:
        """A number that is no dimension, such as a closure, for these values. In a sketch it may follow them."""
        return self._run([self.drawn[place]], values)[0] if place in self.drawn else written

    def generic(self, seed: int = 0) -> list[float]:
        """Values with no special relation among the free ones."""
        random, written = np.random.default_rng(seed), (slot.written for slot in self.slots)
        return self.worked_out(
            [random.uniform(one.min or 0, one.max or 0) if one.free else one.value for one in written]
        )

    def typical(self) -> list[float]:
        """The values, with the middle of its bounds for any that has none."""
        written = (slot.written for slot in self.slots)
        return self.worked_out(
            [((one.min or 0) + (one.max or 0)) / 2 if one.value is None else one.value for one in written]
        )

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
            made = list(filter(is_made, self.uses(slot)))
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
        """0 or 1 if a slot is the x or y of a sketch's joint, or of a frame point written as [x, y]."""
        ends = (place[-1] for place in self.uses(slot) if isinstance(place[-1], int) or place[0] == "sketch")
        return next((end if isinstance(end, int) else "xy".index(end) for end in ends), None)

    def fixed_value(self, index: int) -> float | None:
        """A slot's value if synthesis cannot change it."""
        slot = self.slots[index]
        if slot.written.free:
            return slot.written.min if slot.written.min == slot.written.max else None
        follows = slot.drawn or any(one.written.free and slot.place in one.readers for one in self.slots)
        return None if follows else slot.written.value


def gather_dimensions(
    parameters: Parameters,
    uses: Iterable[Use],
    formulas: Iterable[tuple[Place, Formula, Kind]],
    input_kind: Kind,
    drawn: Mapping[Place, Term],
) -> Dimensions:
    """`formulas` are those that vary along the motion, which may use parameters too."""
    gathering = _Gathering(parameters, input_kind, drawn)
    for use in uses:
        gathering.add_use(*use)
    for formula in formulas:
        gathering.add_readers(*formula)
    return _with_formulas_worked_out(gathering.dimensions())


class _Gathering:
    def __init__(self, parameters: Parameters, input_kind: Kind, drawn: Mapping[Place, Term]) -> None:
        self.parameters, self.document, self.input_kind, self.drawn = parameters, parameters.document, input_kind, drawn
        self.slots: dict[Place, Slot] = {}
        self.homes: dict[Place, Place] = {}
        self.names: dict[Place, str] = {}
        self.reads: list[tuple[Place, str, Kind]] = []
        self.formulas: list[tuple[Place, Formula, Kind]] = [
            (("parameters", name), formula, "number") for name, formula in parameters.formulas.items()
        ]

    def add_use(self, name: str, place: Place, written: Dimension) -> None:
        shared = self.parameters.written.get(written.parameter or "")
        if place[0] == "sketch" and any(one and one.tol is not None for one in (written, shared)):
            mend = "Remove its tol, run 'psalm convert', and give the tolerances to the lengths in the loops."
            raise self.document.error(place, f"{name} is a place in the sketch, and no dimension of a part", mend)
        if written.tol is not None and place[0] in ("input", "actuators", "motions"):
            raise self.document.error(place, f"{name} cannot have a tolerance", "Remove its tol.")
        if written.free and place[-1] in ("from", "to"):
            mend = "Use a parameter, as in parameters: {start: {min: -180, max: 180}} and 'from: start'."
            raise self.document.error(place, f"{name} cannot have bounds of its own", mend)
        kind = self.input_kind if written.kind == "input" else written.kind
        slot, text, parameters = (
            Slot(name, kind, place, written, drawn=self.drawn.get(place)),
            written.parameter,
            self.parameters,
        )
        if text in parameters.written and text not in parameters.formulas and written.tol is None:
            slot = self._parameter(str(text), kind, name)
        elif text is not None:
            slot = replace(slot, formula=parameters.parsed(place, text))
            if written.tol is None and text in parameters.formulas:
                slot = replace(slot, written=written.model_copy(update={"tol": parameters.written[text].tol}))
            self.add_readers(place, parameters.parsed(place, text), kind)
        if self.slots.setdefault(slot.place, slot).kind != slot.kind:
            kinds = sorted(map(a_kind, (slot.kind, self.slots[slot.place].kind)))
            cause = f"the parameter '{slot.name}' is used both as {' and as '.join(kinds)}"
            raise self.document.error(place, cause, "Use two parameters.")
        self.homes[place], self.names[place] = slot.place, name

    def add_readers(self, place: Place, formula: Formula, kind: Kind) -> None:
        self.formulas.append((place, formula, kind))
        self.reads += [(place, *used) for used in self.parameters.used(formula, kind, self.input_kind).items()]

    def _parameter(self, name: str, kind: Kind, use: str) -> Slot:
        # Only its use says which kind a parameter is, so its units and bounds are checked here.
        place, written = ("parameters", name), self.parameters.written[name]
        data = self.document.find(place).data()
        try:
            for text in data.values() if isinstance(data, dict) else [data]:
                kind = (physical_kind(text) or kind) if kind == "number" else kind
                if parse_number(text, "any" if kind == "number" else kind, "m") != parse_number(text, "any", "m"):
                    raise Fault(f"{text} is a mass", "For its weight, write kgf or lbf.")
            if kind != "angle":
                written.check_value_in_bounds()
        except Fault as fault:
            raise self.document.error(place, f"'{name}' stands for {use}: {fault.cause}", fault.mend) from None
        return Slot(name, kind, place, written)

    def _check_units(self) -> None:
        angles = {slot.name for place, slot in self.slots.items() if place[0] == "parameters" and slot.kind == "angle"}
        for name in self.parameters.written.keys() - self.parameters.formulas.keys():
            data = self.document.find(("parameters", name)).data()
            texts = data.values() if isinstance(data, dict) else [data]
            angles |= {name for text in texts if str(text).endswith(("°", "º", "deg", "rad"))}
        angles |= {"input"} if self.input_kind == "angle" else set()
        check = UnitCheck(self.parameters, angles, self.input_kind)
        for place, formula, kind in self.formulas:
            try:
                check.check(formula, kind)
            except Fault as fault:
                raise self.document.error(place, fault.cause, fault.mend) from None

    def dimensions(self) -> Dimensions:
        slots, document = self.slots, self.document
        for place, name, kind in sorted(self.reads, key=lambda read: read[2] == "number"):
            slot = slots.get(("parameters", name)) or self._parameter(name, kind, f"a formula's {kind}")
            slots[slot.place] = replace(slot, readers=(*slot.readers, place))
        for name, written in self.parameters.written.items():
            if written.free and ("parameters", name) not in slots:
                cause = f"the parameter '{name}' is free, but nothing uses it"
                raise document.error(("parameters", name), cause, "Write its name in place of a dimension.")
        self._check_units()
        ordered = {home: index for index, home in enumerate(sorted(slots, key=document.order))}
        index = {place: ordered[home] for place, home in self.homes.items()}
        return Dimensions(
            document, tuple(slots[home] for home in ordered), index, self.names, self.parameters, self.drawn
        )


def _with_formulas_worked_out(dimensions: Dimensions) -> Dimensions:
    """A formula with no `tol` of its own takes what those of its parameters add up to."""
    given, slots = dimensions.guesses(), list(dimensions.slots)
    values, tolerances = np.array(dimensions.worked_out(given)), np.zeros(len(slots))
    for index, slot in enumerate(slots):
        if slot.readers and slot.written.tol:
            nudge = np.where(np.arange(len(slots)) == index, 1e-3 * slot.written.tol, 0)
            before, after = (np.array(dimensions.worked_out(dimensions.typical() + way * nudge)) for way in (-1, 1))
            tolerances += np.nan_to_num(np.abs(after - before)) / 2e-3
    for index, slot in enumerate(slots):
        if slot.drawn:
            value = float(values[index]) if math.isfinite(values[index]) else None
            slots[index] = replace(slot, written=slot.written.model_copy(update={"value": value}))
        elif slot.formula:
            is_known = all(one.written.value is not None for one in slots if slot.place in one.readers)
            if is_known and not math.isfinite(values[index]):
                raise dimensions.document.error(slot.place, f"'{slot.formula}' has no value", "Check its parameters.")
            tol = slot.written.tol if slot.written.tol is not None else float(f"{tolerances[index]:.6g}") or None
            known = {"value": float(values[index]) if is_known else None, "tol": tol if is_made(slot.place) else None}
            slots[index] = replace(slot, written=slot.written.model_copy(update=known))
    for place, index in dimensions.index.items():
        least = min(slots[index].written.value or 0, slots[index].written.min or 0)
        if least < 0 and place[-1] in NEVER_NEGATIVE:
            mend = "Keep it at 0 or more" + ", and use the angle, or x and y, to point the other way" * is_made(place)
            raise dimensions.document.error(place, f"{dimensions.names[place]} cannot be negative", f"{mend}.")
    return replace(dimensions, slots=tuple(slots))
