"""The building blocks of the spec's model: sections, numbers with units, and dimensions."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetPydanticSchema,
    Tag,
    ValidationInfo,
    field_validator,
    model_validator,
)

from psalm.errors import suggest
from psalm.spec.units import ALONE, METRES_PER_UNIT, USUAL, Physical, factor_to_usual, is_physical, kind_of, usual_unit

Kind = Literal["length", "angle", "number", "either", "any", "input"] | Physical
"""Of a number. "either" is a length or an angle."""

LARGEST_NUMBER = 1e15

_DEGREES_PER_UNIT = {"°": 1.0, "deg": 1.0, "rad": math.degrees(1)}
NUMBER_PATTERN = r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) *((?:[°a-zA-Z].*)?)"
_NUMBER = re.compile(NUMBER_PATTERN)


_MENDS = ((",", "Use a decimal point, and no commas."), (r"±|\+/?-", "Write a tolerance as {value: 40, tol: 0.1}."))
_UNITS: dict[Kind, str] = {
    "length": "mm, cm, m or in", "angle": "°, deg or rad", "force": "N, kN, kgf or lbf", "mass": "kg, g, lb or oz",
    "torque": "N·m, N·mm, kgf·cm, lbf·in or lbf·ft", "stiffness": "N/mm, N/m or lbf/in", "damping": "N·s/m or lbf·s/in",
    "torsional stiffness": "N·m/deg, N·mm/rad or lbf·in/deg", "pressure": "MPa, bar or psi", "modulus": "GPa or ksi",
    "inertia": "kg·m², g·cm² or lb·in²", "density": "kg/m³, g/cm³ or lb/in³", "acceleration": "m/s² or ft/s²",
    "any": "a unit such as mm, deg, N, lbf·in or kg",
}  # fmt: skip


class Fault(ValueError):
    """A fault found in validation. `place` leads on from the field being validated."""

    def __init__(self, cause: str, mend: str, *place: str | int) -> None:
        super().__init__(cause)
        self.cause, self.mend, self.place = cause, mend, place


def parse_number(text: object, kind: Kind, units: str | None = None) -> float:
    """A number as people type it. If it names a unit, it is put in degrees, the spec's `units` or the usual unit."""
    if not isinstance(text, str):
        found = "nothing" if text is None else "a list" if isinstance(text, list) else "a mapping"
        raise Fault(f"a number is needed here, not {found}", "Write a plain number, such as 40 or 1.5.")
    match = _NUMBER.fullmatch(text.replace("\u2212", "-").replace("º", "°")) if len(text) < 400 else None
    if not match or not (re.fullmatch("°|[a-zA-Z]*", match[2]) or re.fullmatch(ALONE, match[2])):
        mend = next((mend for sign, mend in _MENDS if re.search(sign, text[:60])), "Write a number such as 40 or 1.5.")
        raise Fault(f"'{text[:60]}' is not a number", mend)
    number = float(match[1])
    if abs(number) > LARGEST_NUMBER:
        raise Fault(f"{text} is too large", f"Keep numbers within ±{LARGEST_NUMBER:g}.")
    return number * _unit_factor(match[2], kind, units) if match[2] else number


def _unit_factor(unit: str, kind: Kind, units: str | None) -> float:
    if unit in _DEGREES_PER_UNIT and kind in ("angle", "either", "any"):
        return _DEGREES_PER_UNIT[unit]
    if unit in METRES_PER_UNIT and kind in ("length", "either", "any"):
        if units not in METRES_PER_UNIT:
            raise Fault(f"a length is in {unit}, but the spec has no units", f"Add 'units: {unit}' at the top.")
        return METRES_PER_UNIT[unit] / METRES_PER_UNIT[units]
    own = kind_of(unit) if kind == "any" and is_physical(unit) else kind
    if own in USUAL and re.fullmatch(ALONE, unit) and factor_to_usual(unit, own):
        if units not in METRES_PER_UNIT and "length" in USUAL[own]:
            raise Fault(f"{unit} needs the spec's own unit of length", "Add 'units: mm' at the top, or cm, m or in.")
        return factor_to_usual(unit, own, units) or 0.0
    usual = f" A plain number is in {usual_unit(kind, units)}." if kind in USUAL else ""
    mend = f"Use {_UNITS[kind]}.{usual}" if kind in _UNITS else "Write the number alone."
    raise Fault(f"'{unit}' is not a unit for this value", mend)


def physical_kind(text: object) -> Physical | None:
    """That of a number which is written with a unit such as lbf or N·m."""
    match = _NUMBER.fullmatch(text.replace("\u2212", "-")) if isinstance(text, str) and len(text) < 400 else None
    return kind_of(match[2]) if match and is_physical(match[2]) else None


def _number(text: object, info: ValidationInfo, kind: Kind) -> float:
    context = info.context or {}
    if kind == "input":
        kind = "length" if context.get("straight") else "angle"
    return parse_number(text, kind, context.get("units"))


@contextmanager
def in_units_of(info: ValidationInfo, key: str, name: object) -> Iterator[None]:
    """Read inputs as those of the actuator or motion of this name: as lengths if it slides, and otherwise as angles."""
    context = info.context or {}
    straight = context.get("straight")
    context["straight"] = name in context.get(key, ()) if isinstance(name, str) else straight
    try:
        yield
    finally:
        context["straight"] = straight


def reads(kind: Kind) -> BeforeValidator:
    return BeforeValidator(lambda text, info: _number(text, info, kind))


def whole_number(text: object) -> int:
    number = parse_number(text, "number")
    if not number.is_integer():
        raise Fault(f"{text} is not a whole number", "Round it.")
    return int(number)


def _closure(text: object) -> int | str:
    if isinstance(text, str) and text.lower() == "any":
        return "any"
    if isinstance(text, str) and re.fullmatch("[-+\u2212]?0*1(\\.0*)?", text):
        return whole_number(text)
    raise Fault(f"a closure cannot be '{text}'", "Use 1, -1 or any.")


def lower_case(text: object) -> object:
    return text.lower() if isinstance(text, str) else text


Number = Annotated[float, reads("number")]
Distance = Annotated[float, reads("length")]
Degrees = Annotated[float, reads("angle")]
Magnitude = Annotated[float, reads("either")]
"""A length or an angle."""
InputValue = Annotated[float, reads("input")]
"""An angle, or a length if the input is a slide."""
Count = Annotated[int, BeforeValidator(whole_number)]
Closure = Annotated[Literal[1, -1, "any"], BeforeValidator(_closure)]
Name = Annotated[str, Field(min_length=1)]
Position = tuple[Distance, Distance]


class Section(BaseModel):
    """A mapping in a spec: immutable, and strict about its keys."""

    # Validators are built on first use, which keeps the command's start-up short.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    short_form: ClassVar[tuple[dict[str, Any], ...]] = ()
    """The JSON Schema of what may be written in place of the mapping."""

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        """Turn a section's short form, if it has one, into its mapping."""
        return data

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            keys = [field.alias or name for name, field in cls.model_fields.items() if not field.exclude]
            for key, value in data.items():
                if key not in keys:
                    raise Fault(f"unknown key '{key}'", _mend_for_key(key, value, keys), key)
                if value is None:
                    raise Fault(f"'{key}' has no value", "Give it one, or remove the key.", key)
        return cls.spelled_out(data)


def _mend_for_key(key: str, value: object, keys: list[str]) -> str:
    if value is None and key[:1].isdigit():
        return "Use a decimal point, not a comma."
    if ":" in key:
        return "Put a space after the colon."
    if key in ("tol", "min", "max") and "length" in keys:
        return "It goes inside a dimension, as in length: {value: 40, tol: 0.1} or {min: 20, max: 60}."
    return suggest(key, keys)


def is_formula(data: object) -> bool:
    """A formula holds a name. Without one, "10-20" or "1/2" is more likely a mistake than a sum."""
    has_name = isinstance(data, str) and re.search(r"(^|[-+*/^(\u2212×])\s*([^\W\d]|['\"])", data)
    return bool(has_name) and not physical_kind(data)


class Dimension(Section):
    """A number that is fixed, free between bounds, or a formula of parameters, such as the name of one."""

    kind: ClassVar[Kind] = "any"
    short_form = ({"type": ["number", "string"]},)

    value: float | None = None
    min: float | None = None
    max: float | None = None
    tol: float | None = None
    parameter: str | None = Field(None, exclude=True)

    @property
    def free(self) -> bool:
        return self.min is not None

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        if isinstance(data, list):
            raise Fault("a dimension cannot be a list", "Write a number, or bounds as {min: 20, max: 60}.")
        if is_formula(data):
            return {"parameter": data}
        if isinstance(data, dict) and is_formula(data.get("value")):
            if data.keys() & {"min", "max"}:
                raise Fault("a formula cannot have bounds", "Give the bounds to its parameters.", "value")
            return {"parameter" if key == "value" else key: text for key, text in data.items()}
        return data if isinstance(data, dict) else {"value": data}

    @field_validator("value", "min", "max", "tol", mode="before")
    @classmethod
    def _read_number(cls, text: object, info: ValidationInfo) -> float:
        return _number(text, info, cls.kind)

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if (self.min is None) != (self.max is None):
            raise Fault("a free dimension needs both bounds", "Give min and max, as in {min: 20, max: 60}.")
        if self.parameter is None and self.value is None and not self.free:
            raise Fault("this dimension has no value", "Give it a value, or min and max.")
        if self.tol is not None and self.tol < 0:
            raise Fault("a tolerance cannot be negative", "Give its size: tol: 0.05 means ± 0.05.", "tol")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise Fault(f"min {self.min:g} is above max {self.max:g}", "Swap them.", "min")
        if not self.wraps:
            self.check_value_in_bounds()
        return self

    def check_value_in_bounds(self) -> None:
        if self.value is None or self.min is None or self.max is None:
            return
        if not self.min <= self.value <= self.max:
            cause = f"the value {self.value:g} lies outside its bounds, {self.min:g} to {self.max:g}"
            raise Fault(cause, "Change the value or widen the bounds.", "value")

    @property
    def wraps(self) -> bool:
        """Whether the bounds span a turn, which for an angle means that it wraps round."""
        return self.kind in ("angle", "any", "input") and (self.max or 0) - (self.min or 0) >= 360


class Length(Dimension):
    kind = "length"


class Angle(Dimension):
    kind = "angle"


class InputOffset(Dimension):
    kind = "input"


_BY_FORM = Discriminator(lambda data: "<mapping>" if isinstance(data, dict) or is_formula(data) else "<number>")
_AS_NUMBER, _AS_DIMENSION = Tag("<number>"), Tag("<mapping>")


@cache
def dimension_of(kind: Kind) -> type[Dimension]:
    name = kind.title().replace(" ", "")
    known: dict[Kind, type[Dimension]] = {one.kind: one for one in (Length, Angle, InputOffset)}
    return known.get(kind) or type(name, (Dimension,), {"kind": kind, "__module__": __name__})


def may_be_free(kind: Kind, **limits: Any) -> GetPydanticSchema:
    """It stays a plain number, within these limits, unless it is written with bounds or as a formula."""
    plain, free = Annotated[float, Field(**limits), reads(kind), _AS_NUMBER], dimension_of(kind)
    either = Annotated[plain | Annotated[free, _AS_DIMENSION], _BY_FORM]  # type: ignore[valid-type]
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(either))


InputEnd = Annotated[float | Dimension, may_be_free("input")]
Coordinate = Annotated[float | Dimension, may_be_free("length")]
