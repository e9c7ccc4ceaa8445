"""Parameters in formulas: which ones a formula uses, and whether each is a length, an angle or a plain number."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from psalm.errors import suggest
from psalm.spec.document import Document, Place
from psalm.spec.fields import Dimension, Fault, Kind, physical_kind
from psalm.spec.formula import CONSTANTS, Expression, Formula, parse
from psalm.spec.units import Physical

REDUCTIONS = ("max", "min", "range", "mean", "rms")


class Parameters:
    """A parameter that is itself a formula stands for that formula."""

    def __init__(self, document: Document, written: Mapping[str, Dimension], units: str | None) -> None:
        self.document, self.written, self.units = document, written, units
        self.formulas: dict[str, Formula] = {}
        for name, dimension in written.items():
            if dimension.parameter is not None:
                self.formulas[name] = self.parsed(("parameters", name), dimension.parameter)
        for name in self.formulas:
            self._check_not_circular((name,), set())

    def parsed(self, place: Place, text: str, *others: str) -> Formula:
        """A formula of parameters alone, and of these `others`."""
        if text in self.written:
            return Formula(text, (Expression("name", 0, len(text), text),))
        try:
            formula = parse(text, self.units)
            formula.value(lambda part: 1.0 if part.word in others else self._check_known(formula, part))
        except Fault as fault:
            raise self.document.error(place, fault.cause, fault.mend) from None
        return formula

    def _check_known(self, formula: Formula, part: Expression) -> float:
        if part.word in self.written or (part.word in CONSTANTS and part is not formula.expressions[0]):
            return 1.0
        mend = suggest(part.word, self.written) if self.written else "Write a number, or define it under 'parameters:'."
        cause = f"'{part.word}' is neither a number nor a parameter"
        raise Fault(cause, mend) if part is formula.expressions[0] else formula.fault(part, cause, mend)

    def _check_not_circular(self, path: tuple[str, ...], done: set[str]) -> None:
        for name in {part.word for part in self.formulas[path[-1]].walk() if part.kind == "name"} & set(self.formulas):
            if name in path or len(path) > 20:
                cause = f"the parameter '{path[0]}' is worked out from itself, or through over 20 others"
                raise self.document.error(("parameters", path[0]), cause, "Give one of them a number or bounds.")
            if name not in done:
                self._check_not_circular((*path, name), done)
                done.add(name)

    def value(self, formula: Formula, values: dict[str, Any]) -> Any:
        """`values` has the parameters that are no formulas. The others are added to it as they are worked out."""
        return formula.value(lambda part: self.named(part.word, values))

    def named(self, name: str, values: dict[str, Any]) -> Any:
        if name in self.formulas and name not in values:
            values[name] = self.value(self.formulas[name], values)
        return values[name] if name in self.written or name in values else CONSTANTS[name]

    def written_in(self, name: str) -> Physical | None:
        """The kind of a parameter that is written with a unit such as lbf."""
        data = self.document.find(("parameters", name)).data() if name in self.written else None
        return next(filter(None, map(physical_kind, data.values() if isinstance(data, dict) else [data])), None)

    def used(self, formula: Formula, kind: Kind, input_kind: Kind) -> dict[str, Kind]:
        """Each parameter that a formula of this kind comes down to, and its kind there."""
        found: dict[str, Kind] = {}
        waiting, seen = [(expression, kind) for expression in formula.expressions], set()
        while waiting:
            for name, own in _kinds(*waiting.pop(), input_kind):
                if name in self.formulas and (name, own) not in seen:
                    waiting.append((self.formulas[name].expressions[0], own))
                    seen.add((name, own))
                elif name in self.written and name not in self.formulas and found.get(name, "number") == "number":
                    found[name] = own
        return found


def _kinds(part: Expression, kind: Kind, input_kind: Kind) -> Iterator[tuple[str, Kind]]:
    """What is added to a length is a length, and so is what a plain number multiplies. Of the rest nothing is known."""
    kinds: Sequence[Kind] = ["number"] * len(part.operands)
    is_plain = [all(one.kind != "name" or one.word in CONSTANTS for one in side.walk()) for side in part.operands]
    if part.kind == "name":
        yield part.word, kind
    elif part.kind == "member":
        return
    elif part.kind in ("+", "-", "minus") or (part.kind in "*/" and is_plain[1]) or (part.kind == "*" and is_plain[0]):
        kinds = [kind] * len(kinds)
    elif part.word == "during" and len(kinds) == 2:
        # The inputs in it are of another actuator, which may be of another kind.
        yield from _kinds(part.operands[1], kind, "number")
        return
    elif part.word == "at" or (part.word in REDUCTIONS and len(kinds) == 3):
        kinds = ["number", input_kind, input_kind]
    elif part.word == "radians":
        kinds = ["angle"]
    for operand, own in zip(part.operands, kinds, strict=False):
        yield from _kinds(operand, own, input_kind)
