"""The units of forces, masses and what is made of them, as people write them."""

import math
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

Physical = Literal[
    "force", "torque", "mass", "stiffness", "torsional stiffness", "damping", "pressure", "power", "moment of inertia",
    "acceleration", "density", "inertia", "modulus",
]  # fmt: skip

STANDARD_GRAVITY = 9.80665
METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254}

USUAL: dict[Physical, str] = {
    "force": "N", "torque": "N·m", "mass": "kg", "stiffness": "N/length", "torsional stiffness": "N·m/°",
    "damping": "N·s/length", "pressure": "MPa", "power": "W", "moment of inertia": "kg·m²", "acceleration": "N/kg",
    "density": "kg/m³", "inertia": "kg·length²", "modulus": "GPa",
}  # fmt: skip
"""What a plain number is in, where "length" is the spec's unit. Where two are alike, formulas use the first."""

_POUND = 0.45359237
_POUND_FORCE = _POUND * STANDARD_GRAVITY
_MASSES = {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": _POUND, "lbs": _POUND, "lbm": _POUND, "oz": _POUND / 16}
_WEIGHTS = {f"{name}f": _MASSES[name] * STANDARD_GRAVITY for name in ("kg", "g", "t", "lb", "oz")}
_PSI = _POUND_FORCE / METRES_PER_UNIT["in"] ** 2

# By the powers of kilograms, metres, seconds and degrees.
_PHYSICAL = {
    (1, 0, 0, 0): _MASSES,
    (1, 1, -2, 0): {"N": 1.0, "mN": 1e-3, "daN": 10.0, "kN": 1e3, "MN": 1e6, "kip": 1e3 * _POUND_FORCE} | _WEIGHTS,
    (1, -1, -2, 0): {"Pa": 1.0, "kPa": 1e3, "bar": 1e5, "MPa": 1e6, "GPa": 1e9, "psi": _PSI, "ksi": 1e3 * _PSI},
    (1, 2, -3, 0): {"W": 1.0, "kW": 1e3, "hp": 550 * 0.3048 * _POUND_FORCE},
}
_GEOMETRIC = {
    (0, 1, 0, 0): METRES_PER_UNIT | {"ft": 0.3048},
    (0, 0, 1, 0): {"s": 1.0},
    (0, 0, 0, 1): {"°": 1.0, "deg": 1.0, "rad": math.degrees(1)},
}
_SYMBOLS = {name: (size, powers) for powers, own in (_PHYSICAL | _GEOMETRIC).items() for name, size in own.items()}
_POWERS = {"": 1, "²": 2, "^2": 2, "³": 3, "^3": 3}

_SYMBOL = "|".join(sorted(_SYMBOLS, key=len, reverse=True))
_FACTOR = rf"(?:{_SYMBOL})(?:[²³]|\^[23])?"
IN_FORMULA = rf"{_FACTOR}(?:[·⋅/]?{_FACTOR}){{0,3}}(?!\w)"
ALONE = rf"{_FACTOR}(?:(?:[-·⋅*. ]| ?/ ?)?{_FACTOR}){{0,3}}"
"""A unit, with more ways to join its factors where they cannot be taken for arithmetic."""


class Size(NamedTuple):
    """Of a unit, in kilograms, metres, seconds and degrees."""

    factor: float
    powers: tuple[int, ...]


def _factors(unit: str) -> list[tuple[str, int]]:
    """All that follows a stroke divides."""
    above, _, below = unit.partition("/")
    return [
        (name, sign * _POWERS[power])
        for sign, side in ((1, above), (-1, below))
        for name, power in re.findall(rf"({_SYMBOL})([²³]|\^[23]|)", side)
    ]


def is_physical(unit: str) -> bool:
    """Whether this is a unit, and not one of lengths, angles and time alone."""
    return bool(re.fullmatch(ALONE, unit)) and any(_SYMBOLS[name][1] in _PHYSICAL for name, _ in _factors(unit))


def _size(unit: str, as_weight: bool = False) -> Size:
    weights = {name: (mass * STANDARD_GRAVITY, _SYMBOLS["N"][1]) for name, mass in _MASSES.items() if as_weight}
    factors = [((_SYMBOLS | weights)[name], power) for name, power in _factors(unit)]
    return Size(
        math.prod(size**power for (size, _), power in factors),
        tuple(sum(powers[rank] * power for (_, powers), power in factors) for rank in range(4)),
    )


def usual_unit(kind: Physical, length: str | None) -> str:
    return USUAL[kind].replace("length", length or "units")


def factor_to_usual(unit: str, kind: Physical, length: str | None = "m") -> float | None:
    """None if it is no unit of this kind. Where only a force would fit, pounds or kilograms are that weight."""
    usual = _size(usual_unit(kind, length))
    sizes = (_size(unit, as_weight) for as_weight in (False, True))
    return next((size.factor / usual.factor for size in sizes if size.powers == usual.powers), None)


def kind_of(unit: str) -> Physical | None:
    """Where nothing else says what it is of."""
    sizes = (_size(unit, as_weight).powers for as_weight in (False, True))
    return next((kind for powers in sizes for kind in USUAL if _size(usual_unit(kind, "m")).powers == powers), None)


def shown_in(unit: str, wanted: Iterable[str], length: str | None) -> tuple[float, str]:
    """The factor and the unit in which to show a number, if one of those `wanted` is of its kind."""
    for own in wanted:
        if (kind := kind_of(own)) and unit == usual_unit(kind, length):
            return 1 / (factor_to_usual(own, kind, length) or 1), own
    return 1.0, unit
