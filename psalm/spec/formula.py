"""The syntax of formulas, and their plain arithmetic. They are parsed and walked, never executed."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainValidator

from psalm.errors import listed, suggest
from psalm.spec.fields import Fault, parse_number, physical_kind
from psalm.spec.units import IN_FORMULA, is_physical

MOST_CHARACTERS = 400
MOST_DEPTH = 40
MOST_FORMULAS = 100

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "exp": np.exp, "ln": np.log, "log10": np.log10, "sqrt": np.sqrt, "abs": np.abs,
    "radians": np.radians, "degrees": np.degrees,
}  # fmt: skip
OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "minus": np.negative,
}  # fmt: skip
CONSTANTS = {"pi": np.pi, "e": np.e}
COMPARISONS = ("<=", ">=", "=")

_SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "==": "=", "≤": "<=", "<": "<=", "≥": ">=", ">": ">="}
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
        | (?P<name>[^\W\d]\w*|"[^"]+"|'[^']+')
        | (?P<sign>\*\*|[<>=]=|\S)
    )""",
    re.VERBOSE,
)
_PHYSICAL_UNIT, _PLAIN_UNIT = re.compile(f" *({IN_FORMULA})"), re.compile(r" *(?:[°º]|(?:deg|rad|mm|cm|m|in)\b)")


class Expression(NamedTuple):
    """A "number", a "name", a "call" of `word`, a "member" `word` of a name, an operator or a comparison."""

    kind: str
    start: int
    end: int
    word: str = ""
    operands: tuple["Expression", ...] = ()
    number: float = 0.0

    @property
    def written_in(self) -> str:
        """The kind of unit, such as "length", "angle" or "force", that a number was written with, if any."""
        if self.kind != "number" or self.word[-1] in ".0123456789":
            return ""
        return physical_kind(self.word) or ("length" if self.word.endswith(("m", "in")) else "angle")

    def walk(self) -> Iterator["Expression"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()


@dataclass(frozen=True)
class Formula:
    """A requirement has one expression for each comparison in it, and any other formula has one."""

    text: str
    expressions: tuple[Expression, ...]

    def __str__(self) -> str:
        return self.text

    def of(self, part: Expression) -> str:
        return self.text[part.start : part.end]

    def walk(self) -> Iterator[Expression]:
        return (part for expression in self.expressions for part in expression.walk())

    def fault(self, part: Expression, cause: str, mend: str) -> Fault:
        return _fault(self.text, part.start, cause, mend)

    def value(self, names: Mapping[str, Any] | Callable[[Expression], Any], part: Expression | None = None) -> Any:
        """Plain arithmetic on the named values. Trigonometric functions work in radians."""
        part = part or self.expressions[0]
        if part.kind == "number":
            return np.float64(part.number)
        if part.kind == "name" and callable(names):
            return names(part)
        if part.kind == "name" and not callable(names):
            if part.word not in names:
                raise self.fault(part, f"'{part.word}' has no meaning here", suggest(part.word, names))
            return names[part.word]
        if part.kind == "member":
            raise self.fault(part, f"'{self.of(part)}' has no meaning here", "Use only numbers and plain names.")
        operation = OPERATORS.get(part.kind) or self.function(part)
        with np.errstate(all="ignore"):
            return operation(*(self.value(names, operand) for operand in part.operands))

    def function(self, call: Expression, others: tuple[str, ...] = ()) -> Callable[..., Any]:
        if call.word == "log":
            raise self.fault(call, "'log' could mean either base", "Write ln or log10.")
        if call.word not in FUNCTIONS:
            raise self.fault(call, f"unknown function '{call.word}'", suggest(call.word, [*others, *FUNCTIONS]))
        if len(call.operands) != 1:
            raise self.fault(call, f"{call.word} takes one value", f"Write {call.word}(...) with no comma.")
        return FUNCTIONS[call.word]


def parts_of(
    formulas: Iterable[Formula], measures: Mapping[str, Formula], outside: tuple[str, ...] = ()
) -> Iterator[Expression]:
    """Every part of some formulas and of the measures that they name, but for what is within the calls `outside`."""
    waiting, unread = [part for one in formulas for part in one.expressions], dict(measures)
    while waiting:
        yield (part := waiting.pop())
        if part.kind == "name" and part.word in unread:
            waiting += unread.pop(part.word).expressions
        elif part.word not in outside:
            waiting += part.operands


def _fault(text: str, index: int, cause: str, mend: str) -> Fault:
    place = "the end" if index >= len(text) else f"character {index + 1}"
    return Fault(f"{cause}, at {place} of '{text}'", mend)


def parse(text: object, units: str | None = None, compares: bool = False) -> Formula:
    """With `compares` it must hold one comparison or more, and otherwise none."""
    if not isinstance(text, str):
        example = "max(P.y) <= 40" if compares else "max(P.y)"
        raise Fault("a formula is needed here", f"Write one such as {example}, in quotes if it starts with a bracket.")
    if len(text) > MOST_CHARACTERS:
        raise Fault(f"the formula is over {MOST_CHARACTERS} characters", "Shorten it, or name parts under 'measures'.")
    return Formula(text, _Parser(text, units).whole(compares))


def _reader(compares: bool) -> PlainValidator:
    return PlainValidator(
        lambda text, info: parse(text, (info.context or {}).get("units"), compares), json_schema_input_type=str
    )


Measure = Annotated[Formula, _reader(compares=False)]
Requirement = Annotated[Formula, _reader(compares=True)]


def _tokens(text: str) -> Iterator[Expression]:
    end = 0
    while (match := _TOKEN.match(text, end)) and (kind := match.lastgroup):
        start, end = match.span(kind)
        if kind == "number":
            unit = _PHYSICAL_UNIT.match(text, end)
            unit = unit if unit and is_physical(unit[1]) else _PLAIN_UNIT.match(text, end)
            end = unit.end() if unit else end
        yield Expression(kind, start, end, _SPELLINGS.get(text[start:end], text[start:end]))


class _Parser:
    def __init__(self, text: str, units: str | None) -> None:
        self.text, self.units, self.depth = text, units, 0
        self.tokens = [Expression("end", len(text), len(text)), *list(_tokens(text))[::-1]]

    def take(self, *signs: str) -> Expression | None:
        return self.tokens.pop() if self.tokens[-1].kind == "sign" and self.tokens[-1].word in signs else None

    def whole(self, compares: bool) -> tuple[Expression, ...]:
        left, comparisons = self.sum(), []
        while sign := self.take(*COMPARISONS):
            if not compares:
                raise _fault(self.text, sign.start, "a comparison cannot stand here", "Put it under 'require'.")
            right = self.sum()
            comparisons.append(Expression(sign.word, left.start, right.end, operands=(left, right)))
            left = right
        if self.tokens[-1].kind != "end":
            raise self.unexpected("an operator")
        if compares and not comparisons:
            raise _fault(self.text, len(self.text), "this compares nothing", "Add <=, >= or = and a value.")
        return tuple(comparisons) or (left,)

    def sum(self, signs: tuple[str, str] = ("+", "-")) -> Expression:
        def operand() -> Expression:
            return self.sum(("*", "/")) if "+" in signs else self.signed()

        left = operand()
        while sign := self.take(*signs):
            right = operand()
            left = Expression(sign.word, left.start, right.end, operands=(left, right))
        return left

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise _fault(self.text, self.tokens[-1].start, "the formula is nested too deep", "Simplify it.")
        if sign := self.take("+", "-"):
            found = self.signed()
            found = Expression("minus", sign.start, found.end, operands=(found,)) if sign.word == "-" else found
        else:
            found = self.atom()
            if self.take("^"):
                exponent = self.signed()
                found = Expression("^", found.start, exponent.end, operands=(found, exponent))
        self.depth -= 1
        return found

    def atom(self) -> Expression:
        if opening := self.take("("):
            inside = self.sum()
            return inside._replace(start=opening.start, end=self.closing())
        if self.tokens[-1].kind not in ("number", "name"):
            raise self.unexpected("a number or a name")
        token = self.tokens.pop()
        if token.kind == "number":
            try:
                return token._replace(number=parse_number(token.word.replace("_", ""), "any", self.units))
            except Fault as fault:
                raise _fault(self.text, token.start, fault.cause, fault.mend) from None
        token = token._replace(word=token.word[1:-1]) if token.word[0] in "'\"" else token
        if self.take("."):
            if self.tokens[-1].kind != "name":
                raise self.unexpected("the name of a quantity")
            member = self.tokens.pop()
            return Expression("member", token.start, member.end, member.word, (token,))
        if not self.take("("):
            return token
        operands = [self.sum()]
        while self.take(","):
            operands.append(self.sum())
        return Expression("call", token.start, self.closing(), token.word, tuple(operands))

    def closing(self) -> int:
        if not (bracket := self.take(")")):
            raise self.unexpected("')'")
        return bracket.end

    def unexpected(self, needed: str) -> Fault:
        token = self.tokens[-1]
        mend = f"Use numbers, names, + - * / ^, brackets and functions such as {listed(list(FUNCTIONS)[-4:-2])}."
        if token.word in ("and", "or"):
            mend = "Give each requirement an item of its own. All of them must hold."
        elif token.kind in ("name", "number") or token.word == "(":
            mend = "Write 2*x, not 2x. Quote a name that holds a space, and write a unit as in 5 lbf·in."
        elif token.word in (",", ")") or token.kind == "end":
            mend = "Check the brackets, and use a decimal point, not a comma."
        elif token.word in COMPARISONS:
            mend = "Compare with <=, >= or =, outside any brackets."
        found = "" if token.kind == "end" else f", not '{self.text[token.start : token.end]}'"
        return _fault(self.text, token.start, f"{needed} is needed{found}", mend)


def evaluate(formula: str, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """y = f(x) at each x."""
    y: NDArray[np.float64] = parse(re.sub(r"^y\s*=\s*", "", formula)).value({"x": x} | CONSTANTS) + np.zeros_like(x)
    if not np.isfinite(y).all():
        cause = f"the formula has no value at x = {x[~np.isfinite(y)][0]:g}"
        raise Fault(cause, "Change the range of x, or the formula.")
    return y
