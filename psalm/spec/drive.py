"""The input's motion: a crank's angle, or the length of a slide such as a cylinder's."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from psalm.spec.fields import Dimension, Fault, InputEnd, InputValue, Number, Section, parse_number
from psalm.spec.units import METRES_PER_UNIT

MOST_STEPS = 2_000_000

_RADIANS = {"rad": 1.0, "deg": math.radians(1), "°": math.radians(1), "rev": math.tau}


def _rate(order: int) -> BeforeValidator:
    """Reads a speed (order 1) or an acceleration (2). The unit must be written, since rpm and rad/s get confused."""

    def read(text: object, info: ValidationInfo) -> float:
        context, per = info.context or {}, "/s" if order == 1 else "/s^2"
        straight = context.get("straight")
        spelled = re.sub(
            r"/s(\^?2|²)$",
            "/s^2",
            str(text).replace("rpm/s", "rpm/s^2").replace("rpm", "rpm/s", str(text).endswith("rpm")),
        )
        match = re.fullmatch(rf"(.*?) *([a-z°]+){re.escape(per)}", spelled)
        if not match or match[2] not in (METRES_PER_UNIT if straight else {**_RADIANS, "rpm": 0}):
            examples = f"50 mm{per}" if straight else f"25 rad{per}, 90 deg{per} or 240 rpm{'/s' * (order - 1)}"
            raise Fault(f"'{text}' needs a unit that suits the input", f"Write it as in {examples}.")
        if straight:
            return parse_number(f"{match[1]} {match[2]}", "length", context.get("units"))
        return parse_number(match[1], "number") * _RADIANS.get(match[2], math.tau / 60)

    return BeforeValidator(read, json_schema_input_type=str)


class Input(Section):
    """A range or a list of positions, with the speed and acceleration that the input has at each."""

    start: InputEnd | None = Field(None, alias="from")
    end: InputEnd | None = Field(None, alias="to")
    step: InputValue | None = None
    at: Annotated[tuple[InputValue, ...], Field(min_length=1)] | None = None
    rpm: Number | None = None
    speed: Annotated[float, _rate(1)] | None = None
    acceleration: Annotated[float, _rate(2)] = 0.0

    short_form = ({"type": "array", "items": {"type": ["number", "string"]}},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"at": data} if isinstance(data, list) else data

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        straight = bool((info.context or {}).get("straight"))
        if self.at and (self.start, self.end, self.step) != (None, None, None):
            raise Fault("'at' lists the positions, so a range cannot stand beside it", "Keep one of them.", "at")
        if self.rpm is not None and (straight or self.speed is not None):
            cause = "a slide has no rpm" if straight else "the speed is given twice"
            raise Fault(cause, f"Give only 'speed', as in speed: {'50 mm/s' if straight else '240 rpm'}.", "rpm")
        return self

    @property
    def has_formulas(self) -> bool:
        return isinstance(self.start, Dimension) or isinstance(self.end, Dimension)

    @property
    def given_speed(self) -> float:
        return self.rpm * math.tau / 60 if self.rpm is not None else 1.0 if self.speed is None else self.speed

    @property
    def has_range(self) -> bool:
        return (self.start, self.end, self.at) != (None, None, None)

    def drive(self, straight: bool, units: str | None, ends: Sequence[float | None], period: float) -> "Drive":
        """`ends` are the values of `from` and `to`."""
        if straight and not self.at and None in ends:
            mend = "Give its shortest and longest length, as in input: {from: 300, to: 500}."
            raise Fault("a slide that is the input needs a range", mend, "input")
        start = min(self.at) if self.at else ends[0] or 0.0
        cycle = math.copysign(period if period < math.inf else 360, self.step or 1)
        stop = max(self.at) if self.at else start + cycle if ends[1] is None else ends[1]
        step = self.step or (abs(stop - start) / 100 if straight or self.at else 0) or 1.0
        if self.step == 0 or (step < 0 and stop > start):
            raise Fault(f"a step of {self.step:g} never reaches 'to'", "Use a step above 0.", "input", "step")
        if abs((stop - start) / step) > MOST_STEPS:
            raise Fault(f"this is more than {MOST_STEPS:,} steps", "Use a larger step.", "input", "step")
        speed = -abs(self.given_speed) if stop < start else self.given_speed
        unit = (units or "") if straight else "°"
        has_speed = (self.speed, self.rpm) != (None, None)
        return Drive(straight, unit, start, stop, step, self.at, speed, self.acceleration, has_speed, period)


@dataclass(frozen=True)
class Drive:
    """The input, in degrees for a crank and in the spec's units for a `straight` one.

    `speed` and `acceleration` are in radians for a crank. With no speed given it is 1, so rates are per unit of input.
    `period` is the input after which the motors and gears stand as they did. It is infinite if they never do.
    """

    straight: bool
    unit: str
    start: float
    stop: float
    step: float
    listed: tuple[float, ...] | None
    speed: float
    acceleration: float
    has_speed: bool
    period: float

    def positions(self) -> NDArray[np.float64]:
        """Every input position, with both ends."""
        if self.listed:
            return np.array(self.listed)
        span = self.stop - self.start
        steps = math.ceil(abs(span / self.step) * (1 - 1e-12))
        return np.append(self.start + math.copysign(self.step, span) * np.arange(steps), self.stop)

    @property
    def wraps(self) -> bool:
        """Whether inputs that are a turn apart are the same."""
        return self.period == 360

    def folded(self, travel: Any) -> Any:
        """A change of input, less any whole periods that it holds."""
        return travel % self.period if self.period < math.inf else travel

    @property
    def rate_unit(self) -> float:
        """The change of input that rates are counted in: a radian, or one unit of length."""
        return 1.0 if self.straight else math.degrees(1)

    @property
    def degree(self) -> float:
        """What counts as one degree wherever "a little input" is needed. A slide's stroke counts as a radian."""
        return math.radians(abs(self.stop - self.start) or abs(self.start) or 1.0) if self.straight else 1.0

    @property
    def pace(self) -> float:
        """The speed in radians or strokes a second."""
        return self.speed * self.rate_unit / math.degrees(self.degree)

    def apart(self, first: Any, second: Any) -> Any:
        """How far apart two inputs are, whole turns aside."""
        gone = self.folded(abs(first - second))
        return np.minimum(gone, self.period - gone)

    def covers(self, outer: tuple[float, float], inner: tuple[float, float]) -> bool:
        """Whether one range of input takes in another, whole turns aside."""
        (low, high), (start, stop), slack = sorted(outer), sorted(inner), 1e-4 * self.degree
        lead = self.folded(start - low + slack)
        return high - low >= self.period - slack or bool(lead >= 0 and lead + stop - start <= high - low + 2 * slack)

    def text(self, position: float) -> str:
        return f"{position + 0.0:.6g} {self.unit}".rstrip() if self.straight else f"{round(position, 3) + 0.0:g}°"

    def span_text(self, start: float, stop: float) -> str:
        return f"at {self.text(start)}" if start == stop else f"from {self.text(start)} to {self.text(stop)}"

    @property
    def speed_text(self) -> str:
        if self.straight:
            return f"{abs(self.speed):g} {self.unit or 'units'}/s"
        return f"{abs(self.speed) * 60 / math.tau:g} rpm" if self.has_speed else "1 rad/s"
