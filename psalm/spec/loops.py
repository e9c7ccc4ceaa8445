"""The sections that describe a linkage: frame points, arcs, loops and the input's motion."""

import math
import re
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from psalm.spec.fields import Angle, Closure, Degrees, Fault, Length, Name, Number, Section

FRAME = "frame"
MOST_STEPS = 2_000_000

DASHES = re.compile("[-\u2010-\u2014\u2212]")


class Vector(Section):
    """A vector by `length` and `angle`, or by `x` and `y`."""

    length: Length | None = None
    angle: Angle | None = None
    x: Length | None = None
    y: Length | None = None

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if (self.x or self.y) and (self.length or self.angle):
            raise Fault("this is dimensioned twice", "Give length and angle, or x and y, but not both.")
        if bool(self.x) != bool(self.y):
            raise Fault("x and y go together", f"Add {'y' if self.x else 'x'}, even if it is 0.")
        return self


class FrameOffset(Vector):
    """A frame point, measured from the origin or from another frame point."""

    base: Name | None = Field(None, alias="from")

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        if not self.x and not (self.length and self.angle):
            mend = "Write [x, y] or {from: A, length: 100, angle: 15}."
            raise Fault("this frame point is not fully dimensioned", mend)
        return self


FramePoint = Annotated[
    Annotated[tuple[Length, Length], Tag("<pair>")] | Annotated[FrameOffset, Tag("<mapping>")],
    Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<pair>"),
]


def _ends(text: object) -> list[str]:
    ends = [end.strip() for end in DASHES.split(text)] if isinstance(text, str) else []
    if len(ends) != 2 or not all(ends):
        raise Fault(f"'{text}' is not an arc", "Name its two joints with a dash between them, as in A-B.")
    if ends[0] == ends[1]:
        raise Fault(f"the arc {text} joins a point to itself", "Give its ends two names, even at length 0.")
    return ends


class Arc(Vector):
    """A vector fixed in a link, a sliding arc, or the name alone of an arc that is already known."""

    ends: Annotated[tuple[str, str], BeforeValidator(_ends)] = Field(alias="arc")
    link: Name | None = None
    guide: Name | None = None

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"arc": data} if isinstance(data, str) else data

    @property
    def name(self) -> str:
        return "-".join(self.ends)

    @property
    def dimensioned(self) -> bool:
        return any((self.length, self.angle, self.x, self.guide))

    @model_validator(mode="after")
    def _check_link(self) -> Self:
        if self.dimensioned and self.link is None:
            raise Fault(f"the arc {self.name} does not name its link", "Add 'link:' and the link's name.")
        if self.guide and (self.length or self.x):
            cause = f"the sliding arc {self.name} has a length, but that is solved for"
            raise Fault(cause, "Give either guide and angle, or a length.")
        if self.guide and not self.angle:
            mend = "Add its angle from the guide's x axis, such as 'angle: 0' or 'angle: 90'."
            raise Fault(f"the sliding arc {self.name} has no direction", mend)
        if self.guide and self.guide == self.link:
            raise Fault(f"{self.link} cannot slide on itself", "Name the link next to it as the guide.", "guide")
        return self


class Loop(Section):
    closure: Closure | None = None
    arcs: Annotated[tuple[Arc, ...], Field(min_length=1)]


class Input(Section):
    """The input link's motion. It runs clockwise if `to` is below `from`."""

    start: Degrees = Field(0.0, alias="from")
    end: Degrees | None = Field(None, alias="to")
    step: Degrees = 1.0
    rpm: Number | None = None

    @property
    def stop(self) -> float:
        return self.start + math.copysign(360, self.step) if self.end is None else self.end

    @property
    def speed(self) -> float:
        """Radians a second, anticlockwise. With no rpm it is 1, so rates are per radian of input."""
        speed = 1.0 if self.rpm is None else self.rpm * math.tau / 60
        return -abs(speed) if self.stop < self.start else speed

    def angles(self) -> NDArray[np.float64]:
        """Every input angle in degrees, with both ends."""
        span = self.stop - self.start
        steps = math.ceil(abs(span / self.step) * (1 - 1e-12))
        return np.append(self.start + math.copysign(self.step, span) * np.arange(steps), self.stop)

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        if self.step == 0 or (self.step < 0 and self.stop > self.start):
            raise Fault(f"a step of {self.step:g} never reaches 'to'", "Use a step above 0.", "step")
        if abs((self.stop - self.start) / self.step) > MOST_STEPS:
            raise Fault(f"this is more than {MOST_STEPS:,} steps", "Use a larger step.", "step")
        return self
