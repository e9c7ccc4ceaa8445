"""Formulas y = f(x). They are parsed and walked, never executed."""

import ast
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.errors import listed, suggest
from psalm.spec.fields import Fault

MOST_CHARACTERS = 400

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "exp": np.exp, "ln": np.log, "log10": np.log10, "sqrt": np.sqrt, "abs": np.abs,
    "radians": np.radians, "degrees": np.degrees,
}  # fmt: skip
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power,
    ast.USub: np.negative, ast.UAdd: np.positive,
}  # fmt: skip
_MEND = f"Use x, numbers, pi, e, + - * / ^, brackets and {listed(_FUNCTIONS)}; write 2*x, not 2x."


def evaluate(formula: str, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """The formula's value at each x. Trigonometric functions work in radians."""
    if len(formula) > MOST_CHARACTERS:
        raise Fault(f"the formula is over {MOST_CHARACTERS} characters", "Shorten it, or list the targets.")
    text = re.sub(r"^y\s*=\s*", "", formula).replace("^", "**").replace("\u2212", "-")
    try:
        tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, MemoryError):
        raise Fault(f"the formula '{formula}' cannot be read", _MEND) from None
    with np.errstate(all="ignore"):
        y: NDArray[np.float64] = _value(tree.body, {"x": x, "pi": np.pi, "e": np.e}) + np.zeros_like(x)
    if not np.isfinite(y).all():
        cause = f"the formula has no value at x = {x[~np.isfinite(y)][0]:g}"
        raise Fault(cause, "Change the range of x, or the formula.")
    return y


def _value(node: ast.expr, names: dict[str, Any]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return np.float64(str(number))
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)](_value(left, names), _value(right, names))
        case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)](_value(operand, names))
        case ast.Call(func=ast.Name(id="log")):
            raise Fault("'log' could mean either base", "Write ln or log10.")
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            if name not in _FUNCTIONS:
                raise Fault(f"unknown function '{name}'", suggest(name, _FUNCTIONS))
            return _FUNCTIONS[name](_value(argument, names))
    raise Fault(f"a formula cannot hold '{ast.unparse(node)}'", _MEND)
