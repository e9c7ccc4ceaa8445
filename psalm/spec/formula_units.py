"""Refuse a formula that would give a wrong number without a word: degrees for radians, or a length for an angle."""

from collections.abc import Collection, Iterator

from psalm.spec.fields import Fault, Kind
from psalm.spec.formula import Expression, Formula
from psalm.spec.parameters import REDUCTIONS, Parameters
from psalm.spec.units import USUAL

TAKE_RADIANS = ("sin", "cos", "tan")
_GIVE_RADIANS = ("asin", "acos", "atan", "radians")
_KINDS = ("length", "angle")


def a_kind(kind: Kind) -> str:
    return "a plain number" if kind == "number" else f"{'an' if kind[0] in 'aeiou' else 'a'} {kind}"


def in_degrees(formula: Formula, call: Expression) -> Fault:
    mend = f"Write {call.word}(radians({formula.of(call.operands[0])}))."
    return formula.fault(call, f"{call.word} takes radians, and this is in degrees", mend)


class UnitCheck:
    """`angles` are the parameters that are known to be angles. Its methods raise Fault."""

    def __init__(self, parameters: Parameters, angles: Collection[str], input_kind: Kind) -> None:
        self.parameters, self.angles, self.input_kind = parameters, angles, input_kind

    def check(self, formula: Formula, kind: Kind) -> None:
        self._check_sum(formula, formula.expressions[0], kind)
        if kind in USUAL and kind != "mass" and all(part.written_in != "acceleration" for part in formula.walk()):
            for part in (part for part in formula.walk() if part.written_in == "mass"):
                raise formula.fault(part, f"{formula.of(part)} is a mass", "For its weight, write kgf or lbf.")
        elsewhere = {one for part in formula.walk() if part.word == "during" for one in part.walk()}
        for call in (part for part in formula.walk() if part.kind == "call"):
            if call.word in TAKE_RADIANS and self._is_in_degrees(formula, call.operands[0]):
                raise in_degrees(formula, call)
            if call not in elsewhere and (call.word == "at" or (call.word in REDUCTIONS and len(call.operands) == 3)):
                for end in call.operands[1:]:
                    self._check_sum(formula, end, self.input_kind)

    def _check_sum(self, formula: Formula, whole: Expression, kind: Kind) -> None:
        for own, part in self._summands(formula, whole, set()) if kind in _KINDS or kind in USUAL else ():
            if part.written_in not in ("", kind):
                raise own.fault(part, f"{own.of(part)} is not {a_kind(kind)}", "Change its unit, or leave it out.")
            if kind == "angle" and part.kind == "call" and part.word in _GIVE_RADIANS:
                cause = f"{part.word} gives radians, and angles are in degrees"
                raise own.fault(part, cause, f"Write degrees({own.of(part)}).")

    def _is_in_degrees(self, formula: Formula, angle: Expression) -> bool:
        """An angle always is. So, surely, is a plain value of more than a whole turn."""
        for _, part in self._summands(formula, angle, set(), scaled=True):
            if part.written_in == "angle" or (part.kind == "name" and part.word in self.angles):
                return True
        given = self.parameters.written.get(angle.word) if angle.kind == "name" else None
        return any(abs(one or 0) > 7 for one in ((given.value, given.min, given.max) if given else (angle.number,)))

    def _summands(
        self, formula: Formula, part: Expression, seen: set[str], scaled: bool = False
    ) -> Iterator[tuple[Formula, Expression]]:
        """With `scaled`, it looks through factors too, but not those that may be turning degrees into radians."""
        operands: tuple[Expression, ...] = part.operands if part.kind in ("+", "-", "minus") else ()
        if scaled and part.kind in ("*", "/"):
            sides = part.operands if part.kind == "*" else part.operands[1:]
            if any(one.kind == "number" and not one.written_in and 0.1 <= one.number <= 10 for one in sides):
                operands = part.operands
        if part.kind == "name" and part.word in self.parameters.formulas and part.word not in seen:
            seen.add(part.word)
            formula = self.parameters.formulas[part.word]
            operands = formula.expressions
        if not operands:
            yield formula, part
        for operand in operands:
            yield from self._summands(formula, operand, seen, scaled)
