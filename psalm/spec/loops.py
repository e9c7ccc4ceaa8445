"""The sections that describe a linkage: frame points, arcs and loops."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from psalm.spec.fields import Angle, Closure, Fault, Length, Magnitude, Name, Section

FRAME = "frame"
MOST_LOOPS = 500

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

    ends: Annotated[tuple[str, str], BeforeValidator(_ends, json_schema_input_type=str)] = Field(alias="arc")
    link: Name | None = None
    guide: Name | None = None
    input: bool = False

    short_form = ({"type": "string", "pattern": "^.+-.+$"},)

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
        if self.input and not self.guide:
            cause = f"{self.name} is marked as the input, but does not slide"
            raise Fault(
                cause, "A crank is the first arc of the first loop, and any other motor goes under 'motor'.", "input"
            )
        if self.guide and self.guide == self.link:
            raise Fault(f"{self.link} cannot slide on itself", "Name the link next to it as the guide.", "guide")
        return self


class Loop(Section):
    """The closure of a higher group gives, roughly, its links' angles and its slides' lengths."""

    closure: (
        Annotated[
            Annotated[Closure, Tag("<number>")] | Annotated[dict[Name, Magnitude], Tag("<mapping>")],
            Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<number>"),
        ]
        | None
    ) = None
    arcs: Annotated[tuple[Arc, ...], Field(min_length=1)]


def check_point_names(names: Iterable[str], key: str) -> None:
    for name in names:
        if DASHES.search(name):
            raise Fault(f"the point name '{name}' holds a dash", "Dashes join arcs: use _.", key, name)
