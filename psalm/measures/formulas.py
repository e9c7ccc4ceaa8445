"""Give a spec's formulas their meaning on its linkage."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, leaves, varies
from psalm.errors import SpecError, listed, suggest
from psalm.measures import reductions
from psalm.measures.bands import Errors
from psalm.measures.machine import Machine
from psalm.measures.model import Model
from psalm.measures.quantities import QUANTITIES, Part, Quantity
from psalm.measures.reductions import Window
from psalm.measures.units import DEGREE, LENGTH, MIXED, OF_KIND, PHYSICAL, PLAIN, RADIAN, Measure, check_unit
from psalm.spec.actuators import INPUT
from psalm.spec.document import Place
from psalm.spec.fields import Fault, Kind
from psalm.spec.formula import COMPARISONS, CONSTANTS, FUNCTIONS, OPERATORS, Expression, Formula
from psalm.spec.formula_units import TAKE_RADIANS, a_kind, in_degrees
from psalm.spec.loads import WAYS, TorsionSpring
from psalm.spec.parameters import REDUCTIONS
from psalm.topology.linkage import Slide

_FORMS = {
    "at": ["m, input"], "ratio": ["a, b"], "band": ["m"], "rss_band": ["m"], "during": ["motion, m"],
    "backwards": ["m"], **{way: ["m"] for way in WAYS},
    **{name: ["m", "m, from, to", *["a, b"] * (name in ("max", "min"))] for name in REDUCTIONS},
}  # fmt: skip
_SPECIAL = tuple(_FORMS)
_RESERVED = (INPUT, "input_torque", "input_force", "pin_force", "size")
"""A measure may take the name of any other quantity, so that a new quantity never breaks a spec."""


class Reader:
    """Reads formulas on one model. Its `windows` gather each one that must be kept within its motion.

    One that is `for_loads` knows no forces, and its `input` is the spec's own in every motion.
    """

    def __init__(self, model: Model, for_loads: bool = False) -> None:
        self.model, self.spec, self.for_loads = model, model.spec, for_loads
        self.machine = Machine(model, None if for_loads else lambda own: self._like(own, True)._load)
        self.windows: dict[tuple[Window, str | None], str] = {}
        self._others = {(self.spec.motion, model.is_backwards): self}
        dimensions = self.spec.dimensions
        # A formula that is not the spec's own, such as a chart's, may name a parameter that has no slot.
        written = {name: np.float64(one.value or 0) for name, one in self.spec.parameters.items() if not one.parameter}
        self._parameters = written | dimensions.by_name(model.values[: len(dimensions.slots)])
        self._named: dict[str, Measure | None] = {}

    def _like(self, model: Model, for_loads: bool) -> "Reader":
        reader = Reader(model, for_loads)
        reader.windows, reader._parameters = self.windows, self._parameters
        return reader

    def _load(self, place: Place, formula: Formula, part: Expression, kind: Kind) -> Real:
        """Of a comparison, it gives the margin by which that holds."""
        with self.at_place(place):
            if part.kind in COMPARISONS:
                left, right = self.sides(formula, part)
                term = (right.term - left.term) * (1 if part.kind == "<=" else -1)
            else:
                term, unit = self.read(formula, part)
                check_unit(formula, part, unit, OF_KIND.get(kind, PLAIN), self.spec)
                if kind in ("length", "angle") and MIXED == unit + OF_KIND[kind] != unit:
                    cause = f"this is in {unit.text(self.spec.units)}, but the table's first column is {a_kind(kind)}"
                    raise formula.fault(part, cause, "Change one to suit the other.")
            self.check_one_motion(formula, part, term, self.model.input)
            return term

    def sides(self, formula: Formula, comparison: Expression) -> tuple[Measure, Measure]:
        left, right = (self.read(formula, side) for side in comparison.operands)
        check_unit(formula, comparison, left.unit, right.unit, self.spec)
        self.check_one_motion(formula, comparison, left.term, right.term)
        return left, right

    @contextmanager
    def at_place(self, place: Place) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except Fault as fault:
            raise self.spec.error(place, fault.cause, fault.mend) from None
        except RecursionError:
            raise self.spec.error(place, "the measures lie too deep within one another", "Simplify them.") from None

    def named(self, name: str) -> Measure:
        """One of the spec's `measures`."""
        with self.at_place(("measures", name)):
            if name not in self._named:
                if name in (*self.spec.parameters, *CONSTANTS, *_RESERVED):
                    raise Fault(f"'{name}' already has a meaning", "Give the measure another name.")
                self._named[name] = None
                self._named[name] = found = self.read(self.spec.measures[name])
                for motion in set(self._motions(found.term)) - {self.spec.motion}:
                    mend = (
                        f"Make it one number, as in during({motion}, max(...)), or leave out 'during' and use it there."
                    )
                    raise Fault(f"'{name}' varies along {motion}, and a measure runs along the input", mend)
            if (measure := self._named[name]) is None:
                raise Fault(f"the measure '{name}' is worked out from itself", "Break the circle.")
            return measure

    def _motions(self, *numbers: Real) -> list[str | None]:
        return reductions.motions_of(numbers) if self.spec.motions else [None]

    def check_one_motion(self, formula: Formula, part: Expression, *numbers: Real) -> None:
        if len(self._motions(*numbers)) > 1:
            mend = "Make one side a single number with at, max or min, or put all of it inside 'during'."
            raise formula.fault(part, "this joins quantities that vary along different motions", mend)

    def during(self, motion: str | None, turns_back: bool = False) -> "Reader":
        key = motion, self.model.is_backwards != turns_back
        if key not in self._others:
            model = self.model.during(motion)
            reader = self._like(model if model.is_backwards == key[1] else model.running(-1), self.for_loads)
            self._others[key], reader._others = reader, self._others
        return self._others[key]

    def _during(self, formula: Formula, call: Expression) -> Measure:
        motion, motions = call.operands[0], self.spec.motions
        if motion.kind != "name" or motion.word not in motions:
            mend = suggest(formula.of(motion), motions) if motions else "Add it under 'motions'."
            raise formula.fault(motion, f"there is no motion '{formula.of(motion)}'", mend)
        return self.during(motion.word).read(formula, call.operands[1])

    def read(self, formula: Formula, part: Expression | None = None) -> Measure:
        """Raises Fault."""
        part = part or formula.expressions[0]
        if part.kind == "number":
            return Measure(np.float64(part.number), OF_KIND.get(part.written_in, PLAIN))
        if part.kind == "name":
            return self._name(formula, part)
        if part.kind in OPERATORS:
            return self._arithmetic(formula, part)
        if part.kind == "call" and part.word in _SPECIAL:
            return self._special(formula, part)
        if part.kind == "member" or any(one.name == part.word for one in QUANTITIES):
            return self._quantity(formula, part)
        return self._function(formula, part)

    @property
    def input(self) -> Measure:
        name = INPUT if self.for_loads else self.spec.running
        value = self.model.input if name == self.spec.running else self.model.drives[name]
        return Measure(value, LENGTH if self.spec.slides(name) else DEGREE)

    def _name(self, formula: Formula, part: Expression) -> Measure:
        name, dimensions = part.word, self.spec.dimensions
        if name in self.spec.parameters:
            used = next((one.kind for one in dimensions.slots if one.place == ("parameters", name)), "")
            own = dimensions.parameters.written_in(name) or ("" if used in PHYSICAL else used)
            return Measure(dimensions.parameters.named(name, self._parameters), OF_KIND.get(own, PLAIN))
        if name in self.spec.measures:
            return self.named(name)
        if name == "input" or name in CONSTANTS:
            return self.input if name == "input" else Measure(np.float64(CONSTANTS[name]))
        plain = [one.name for one in QUANTITIES if not one.takes]
        if name in plain:
            return self._quantity(formula, part)
        for kind, example in (("point", "x"), ("link", "angle")):
            if name in self.parts(kind):  # type: ignore[arg-type]
                raise formula.fault(
                    part, f"{name} is a {kind}, not a number", f"Say what of it, as in {name}.{example}."
                )
        if name in (*_SPECIAL, *FUNCTIONS, *(one.name for one in QUANTITIES)):
            takes = next((", ".join(one.takes) for one in QUANTITIES if one.name == name), "...")
            raise formula.fault(part, f"{name} must be of something", f"Write {name}({takes}).")
        known = [*self.spec.measures, *self.spec.parameters, "input", *plain]
        raise formula.fault(part, f"'{name}' is neither a measure nor a parameter", suggest(name, known))

    def _arithmetic(self, formula: Formula, part: Expression) -> Measure:
        first, *rest = (self.read(formula, operand) for operand in part.operands)
        if part.kind == "/" and rest[0].term == 0:
            raise formula.fault(part.operands[1], "this divides by 0", "Divide by something else.")
        term = OPERATORS[part.kind](first.term, *(other.term for other in rest))
        self.check_one_motion(formula, part, term)
        if part.kind in ("+", "-"):
            check_unit(formula, part, first.unit, rest[0].unit, self.spec)
        if part.kind == "^":
            is_known = not isinstance(rest[0].term, Term)
            unit = first.unit ** float(rest[0].term) if is_known else PLAIN if first.unit == PLAIN else MIXED
        else:
            second = rest[0].unit if rest else PLAIN
            unit = (
                first.unit * second
                if part.kind == "*"
                else first.unit / second
                if part.kind == "/"
                else first.unit + second
            )
        # Whoever multiplies degrees by pi is turning them into radians.
        has_pi = part.kind in "*/" and any(one.word == "pi" for one in part.walk()) and unit == DEGREE
        return Measure(self._finite(formula, part, term), RADIAN if has_pi else unit)

    def _finite(self, formula: Formula, part: Expression, term: Real) -> Real:
        if not isinstance(term, Term) and not np.isfinite(term):
            raise formula.fault(part, f"'{formula.of(part)}' has no value", "Check for a division by 0 or the like.")
        return term

    def _function(self, formula: Formula, call: Expression) -> Measure:
        function = formula.function(call, (*_SPECIAL, *(one.name for one in QUANTITIES if one.takes)))
        term, unit = self.read(formula, call.operands[0])
        if call.word in TAKE_RADIANS and unit == DEGREE:
            raise in_degrees(formula, call)
        units = {"abs": unit, "sqrt": unit**0.5, "radians": RADIAN, "degrees": DEGREE}
        units |= {"radians": unit * RADIAN / DEGREE} if "°" in dict(unit.powers or ()) else {}
        units |= {"degrees": unit * DEGREE / RADIAN} if "rad" in dict(unit.powers or ()) else {}
        return Measure(self._finite(formula, call, function(term)), units.get(call.word, PLAIN))

    def parts(self, kind: Part) -> Collection[str]:
        linkage = self.model.linkage
        return {
            "point": linkage.points,
            "pin": linkage.pins,
            "link": linkage.links,
            "sliding link": [slide.link for slide in linkage.slides],
            "loop": [str(loop + 1) for loop, group in enumerate(linkage.by_loop) if group.transmits],
            "cylinder": [name for name, drive in linkage.drives.items() if isinstance(drive, Slide)],
            "motor": [name for name, drive in linkage.drives.items() if not isinstance(drive, Slide)],
            "spring": [name for name, _, _ in self.spec.loads.struts],
            "torsion spring": [name for name, _, one in self.spec.loads.each() if isinstance(one, TorsionSpring)],
        }[kind]

    def _quantity(self, formula: Formula, part: Expression) -> Measure:
        names = [one.word if one.kind == "name" else formula.of(one) for one in part.operands]
        choices = [one for one in QUANTITIES if one.name == part.word and len(one.takes) == len(names)]
        for choice in choices:
            if all(name in self.parts(kind) for name, kind in zip(names, choice.takes, strict=True)):
                try:
                    return Measure(choice.formula(self.machine, *names), choice.unit)
                except (Fault, SpecError) as fault:
                    if isinstance(fault, SpecError) and fault.line != self.spec.error((), "", "").line:
                        raise
                    # What the whole spec lacks, such as loads, has no line but that of the formula that needs it.
                    raise formula.fault(part, fault.cause, fault.mend) from None
        raise self._not_a_quantity(formula, part, names, choices)

    def _not_a_quantity(self, formula: Formula, part: Expression, names: list[str], choices: list[Quantity]) -> Fault:
        own = [one.name for one in QUANTITIES if len(one.takes) == 1 and names[0] in self.parts(one.takes[0])]
        if own and part.kind == "member":
            return formula.fault(part, f"{names[0]} has no '{part.word}'", suggest(part.word, dict.fromkeys(own)))
        if not choices and part.kind == "call":
            takes = next(one.takes for one in QUANTITIES if one.name == part.word)
            mend = f"Write {part.word}({', '.join(takes)})." if takes else f"Write {part.word} alone."
            return formula.fault(part, f"{part.word} takes {listed(f'a {kind}' for kind in takes)}", mend)
        for operand, name, kind in zip(part.operands, names, choices[0].takes if choices else ["point"], strict=True):
            if name not in (parts := self.parts(kind) if choices else [*self.parts("point"), *self.parts("link")]):  # type: ignore[arg-type]
                mend = suggest(name, parts) if parts else f"This linkage has no {kind}."
                return formula.fault(operand, f"there is no {kind if choices else 'point or link'} '{name}'", mend)
        raise AssertionError(part)

    def _special(self, formula: Formula, call: Expression) -> Measure:
        name, count, forms = call.word, len(call.operands), _FORMS[call.word]
        if count not in [form.count(",") + 1 for form in forms]:
            mend = f"Write {listed((f'{name}({form})' for form in forms), 'or')}."
            raise formula.fault(call, f"{name} cannot take {count} value{'s' * (count > 1)}", mend)
        if name == "backwards":
            return self.during(self.spec.motion, turns_back=True).read(formula, call.operands[0])
        if name.endswith("band") or name == "during":
            return self._during(formula, call) if name == "during" else self._band(formula, call)
        (term, unit), *others = (self.read(formula, operand) for operand in call.operands)
        self.check_one_motion(formula, call, term, *(other.term for other in others))
        own = self.during(next(iter(self._motions(term, *(other.term for other in others))), self.spec.motion))
        if name in WAYS:
            return Measure(
                own.model.gate(own.model.slope(term) * own.model.way * (1 if name == "rising" else -1) - 1e-12)
            )
        if name == "ratio":
            if not varies(others[0].term):
                raise formula.fault(call.operands[1], "this does not change along the motion", "Divide by it with /.")
            return Measure(own.model.slope(term) / own.model.slope(others[0].term), unit / others[0].unit)
        if count == 2 and name != "at":
            return Measure((np.maximum if name == "max" else np.minimum)(term, others[0].term), unit + others[0].unit)
        if count == 3 and not varies(term):
            mend = f"Its last two values are a range of input. For one of three, write {name}(a, {name}(b, c))."
            raise formula.fault(call, f"'{formula.of(call.operands[0])}' does not change along the motion", mend)
        window = (
            own._window(formula, call, [other.term for other in others])
            if others
            else reductions.whole(own.spec.motion)
        )
        return Measure(_reduced(name, term, window), unit)

    def _window(self, formula: Formula, call: Expression, ends: list[Real]) -> Window:
        for end, operand in zip(ends, call.operands[1:], strict=True):
            if varies(end) or leaves([end], *reductions.KINDS):
                mend = "Use numbers and parameters. To let synthesis choose the input, make it a free parameter."
                raise formula.fault(operand, "an input cannot depend on the motion", mend)
        drive, (start, stop) = self.spec.drive, self.model.ends
        if self.spec.moves_with_targets:
            mend = "Give it one, as in input: {from: 0, to: 90}, or add 'full_rotation: true' to the constraints."
            raise formula.fault(call.operands[1], "'input' has no range of its own for this to lie in", mend)
        if self.spec.repeats:
            way = -1 if drive.speed < 0 else 1
            if drive.wraps and not any(isinstance(end, Term) for end in ends) and way * (ends[0] - ends[-1]) > 180:
                mend = f"Write {ends[0]:g}, {ends[1] + way * 360:g} to cross 0°, or else {ends[1]:g}, {ends[0]:g}."
                raise formula.fault(call.operands[1], "this range runs against the input, so could go either way", mend)
            return ends[0], ends[-1]
        # It moves by whole turns into the motion, unless it is there already: a long motion has room for it twice.
        apart, room = start + stop - ends[0] - ends[-1], abs(stop - start) - abs(ends[-1] - ends[0])
        turns = (
            0.0 if not drive.wraps else 360 * np.floor(apart / 720 + 0.5) * np.greater_equal(abs(apart), room + 1e-4)
        )
        window = ends[0] + turns, ends[-1] + turns
        if any(isinstance(end, Term) for end in (*window, start, stop)):
            self.windows.setdefault((window, self.spec.motion), formula.of(call))
        elif not drive.covers((start, stop), window):
            cause = (
                f"the motion runs {drive.span_text(start, stop)}, so there is none {drive.span_text(ends[0], ends[-1])}"
            )
            raise formula.fault(call.operands[1], cause, "Change this, or 'input'.")
        return window

    @cached_property
    def _errors(self) -> tuple[Errors, "Reader"]:
        errors = Errors(self.model)
        return errors, self._like(errors.model, self.for_loads)

    def _band(self, formula: Formula, call: Expression) -> Measure:
        (errors, reader), subject = self._errors, call.operands[0]
        if not errors.sources:
            mend = "Add some, as in length: {value: 40, tol: 0.05}."
            raise formula.fault(call, "no dimension has a tolerance, and no pin a clearance", mend)
        is_part = subject.kind == "name" and subject.word in (*self.parts("point"), *self.parts("link"))
        if is_part and subject.word in self.spec.measures:
            cause = f"'{subject.word}' is both a measure and a part of the linkage"
            raise formula.fault(subject, cause, "Give the measure another name.")
        if is_part and subject.word in self.parts("point"):
            parts, unit = list(errors.model.point(subject.word)), LENGTH
        elif is_part:
            parts, unit = [errors.model.angle(subject.word)], DEGREE
        else:
            if any(one.word == "during" and one.kind == "call" for one in subject.walk()):
                raise formula.fault(subject, "a band is of one motion", f"Write during(motion, {call.word}(...)).")
            if any(one.word.endswith("band") and one.kind == "call" for one in subject.walk()):
                raise formula.fault(subject, "a band cannot have a band of its own", "Remove one.")
            measure = reader.read(formula, subject)
            parts, unit = [measure.term], measure.unit
        if leaves(parts, *reductions.KINDS):
            mend = f"Take the band first, as in max({call.word}(P.y)) or at({call.word}(P.y), 90)."
            raise formula.fault(subject, "a band is of a quantity at each input, not of one over the motion", mend)
        reaches = errors.reaches(parts)
        return Measure(sum(reaches) if call.word == "band" else np.sqrt(sum(one * one for one in reaches)), unit)


def _reduced(name: str, term: Real, window: Window) -> Real:
    if name == "at":
        return reductions.at(term, window[0])
    if name in ("mean", "rms"):
        return reductions.mean(term, window) if name == "mean" else np.sqrt(reductions.mean(term * term, window))
    most, least = reductions.peak([term], window), -reductions.peak([-term], window)
    return {"max": most, "min": least, "range": most - least}[name]
