"""The building blocks of the spec's model: sections, numbers with units, and dimensions."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    field_validator,
    model_validator,
)

from psalm.errors import suggest

Kind = Literal["length", "angle", "number", "either", "input"]

METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254}
LARGEST_NUMBER = 1e15

_DEGREES_PER_UNIT = {"°": 1.0, "deg": 1.0, "rad": math.degrees(1)}
NUMBER_PATTERN = r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) *(°|[a-z]*)"
_NUMBER = re.compile(NUMBER_PATTERN)


_CONVERT = "Convert it, and write the number alone: masses are in kg, forces in N and torques in N·m."
_MENDS = (
    (",", "Use a decimal point, and no commas."),
    (r"±|\+/?-", "Write a tolerance as {value: 40, tol: 0.1}."),
    (r"\d ?(k?N|k?g|lb|oz|[MG]Pa)", _CONVERT),
)


class Fault(ValueError):
    """A fault found in validation. `place` leads on from the field being validated."""

    def __init__(self, cause: str, mend: str, *place: str | int) -> None:
        super().__init__(cause)
        self.cause, self.mend, self.place = cause, mend, place


def parse_number(text: object, kind: Kind, units: str | None = None) -> float:
    """A number as people type it, in degrees or in the spec's `units` if it names a unit."""
    if not isinstance(text, str):
        found = "nothing" if text is None else "a list" if isinstance(text, list) else "a mapping"
        raise Fault(f"a number is needed here, not {found}", "Write a plain number, such as 40 or 1.5.")
    match = _NUMBER.fullmatch(text.replace("\u2212", "-").replace("º", "°")) if len(text) < 400 else None
    if not match:
        mend = next((mend for sign, mend in _MENDS if re.search(sign, text[:60])), "Write a number such as 40 or 1.5.")
        raise Fault(f"'{text[:60]}' is not a number", mend)
    number = float(match[1])
    if abs(number) > LARGEST_NUMBER:
        raise Fault(f"{text} is too large", f"Keep numbers within ±{LARGEST_NUMBER:g}.")
    return number * _unit_factor(match[2], kind, units) if match[2] else number


def _unit_factor(unit: str, kind: Kind, units: str | None) -> float:
    if unit in _DEGREES_PER_UNIT and kind in ("angle", "either"):
        return _DEGREES_PER_UNIT[unit]
    if unit in METRES_PER_UNIT and kind in ("length", "either"):
        if units not in METRES_PER_UNIT:
            raise Fault(f"a length is in {unit}, but the spec has no units", f"Add 'units: {unit}' at the top.")
        return METRES_PER_UNIT[unit] / METRES_PER_UNIT[units]
    mends = {"length": "Use mm, cm, m or in.", "angle": "Use °, deg or rad."}
    raise Fault(f"'{unit}' is not a unit for this value", mends.get(kind, _CONVERT))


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


def _reads(kind: Kind) -> BeforeValidator:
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


Number = Annotated[float, _reads("number")]
Distance = Annotated[float, _reads("length")]
Degrees = Annotated[float, _reads("angle")]
Magnitude = Annotated[float, _reads("either")]
"""A length or an angle."""
InputValue = Annotated[float, _reads("input")]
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
    return isinstance(data, str) and bool(re.search(r"(^|[-+*/^(\u2212×])\s*([^\W\d]|['\"])", data))


class Dimension(Section):
    """A length or an angle: fixed, free between bounds, or a formula of parameters, such as the name of one."""

    kind: ClassVar[Kind] = "either"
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
        return self.kind not in ("length", "number") and (self.max or 0) - (self.min or 0) >= 360


class Length(Dimension):
    kind = "length"


class Angle(Dimension):
    kind = "angle"


class InputOffset(Dimension):
    kind = "input"


class Amount(Dimension):
    kind = "number"


_BY_FORM = Discriminator(lambda data: "<mapping>" if isinstance(data, dict) or is_formula(data) else "<number>")
_AS_NUMBER, _AS_DIMENSION = Tag("<number>"), Tag("<mapping>")

# These stay plain numbers unless they are written with bounds or as a formula.
InputEnd = Annotated[Annotated[InputValue, _AS_NUMBER] | Annotated[InputOffset, _AS_DIMENSION], _BY_FORM]
Coordinate = Annotated[Annotated[Distance, _AS_NUMBER] | Annotated[Length, _AS_DIMENSION], _BY_FORM]
Stiffness = Annotated[Annotated[Number, Field(gt=0), _AS_NUMBER] | Annotated[Amount, _AS_DIMENSION], _BY_FORM]
FreeLength = Annotated[Annotated[Distance, Field(ge=0), _AS_NUMBER] | Annotated[Length, _AS_DIMENSION], _BY_FORM]
