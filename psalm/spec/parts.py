"""The `parts` section: the stock that links and pins are made from, and how they fit."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from psalm.spec.fields import Distance, Fault, Name, Position, Section, lower_case
from psalm.spec.masses import Size

Allowance = Annotated[Distance, Field(ge=0)]


class LinkStock(Section):
    width: Size | None = None
    thickness: Size | None = None


class PinStock(Section):
    """`spacer` is the outer diameter of its spacers, and `pressed_in` the link that holds it fast."""

    diameter: Size | None = None
    spacer: Size | None = None
    pressed_in: Name | None = None

    short_form = ({"type": ["number", "string"]},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"diameter": data} if isinstance(data, str) else data


class Parts(Section):
    """`clearance` is kept between parts in one layer, and `gap` between layers. The fits are of a hole's diameter."""

    thickness: Size
    width: Size
    pin: Size
    links: dict[Name, LinkStock] = Field(default_factory=dict)
    pins: dict[Name, PinStock] = Field(default_factory=dict)
    frame: Annotated[Literal["any", "behind", "front", "both"], BeforeValidator(lower_case)] = "any"
    fixings: Annotated[tuple[Position, ...], Field(min_length=2, max_length=50)] | None = None
    clearance: Size | None = None
    gap: Allowance | None = None
    spacer: Size | None = None
    running_fit: Allowance | None = None
    press_fit: Allowance | None = None
    kerf: Allowance = 0.0
    sheet: tuple[Size, Size] | None = None

    def width_of(self, link: str) -> float:
        return (link in self.links and self.links[link].width) or self.width

    def thickness_of(self, link: str) -> float:
        return (link in self.links and self.links[link].thickness) or self.thickness

    def pin_of(self, pin: str) -> float:
        return (pin in self.pins and self.pins[pin].diameter) or self.pin

    def sized_as(self, names: list[str]) -> str:
        """Which of the names of one pin gives its sizes."""
        return max(names, key=lambda name: (name in self.pins, self.pin_of(name)))

    def spacer_of(self, pin: str, links: list[str]) -> float:
        """By default twice the pin, or the width of the narrowest of its links."""
        given = (pin in self.pins and self.pins[pin].spacer) or self.spacer
        return given or min([2 * self.pin_of(pin), *map(self.width_of, links)])

    @property
    def clearance_used(self) -> float:
        return self.clearance or self.pin / 8

    @property
    def gap_used(self) -> float:
        return self.clearance_used if self.gap is None else self.gap

    @property
    def wall(self) -> float:
        """The least that is left between two holes, or a hole and a slot."""
        return min(self.pin / 2, (self.width - self.pin) / 2)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pin >= self.width:
            cause = f"a pin of {self.pin:g} does not fit in a link {self.width:g} wide"
            raise Fault(cause, "Make the links wider: 2.5 to 3 pins is usual.", "pin")
        least = min([self.pin, *(one.diameter for one in self.pins.values() if one.diameter)])
        for key in ("kerf", "running_fit", "press_fit"):
            if (size := getattr(self, key)) and size >= least / 2.5:
                raise Fault(f"a {key} of {size:g} is too much for a pin of {least:g}", "Check its units.", key)
        return self
