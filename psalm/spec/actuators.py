"""What drives a linkage besides a plain crank: motors, gears, more actuators, and the motions that they make."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Discriminator,
    Tag,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from psalm.algebra.linear import Form, Relations, combined
from psalm.errors import listed, suggest
from psalm.spec.drive import Input
from psalm.spec.fields import Angle, Fault, InputOffset, InputValue, Name, Section, in_units_of, parse_number
from psalm.spec.loops import FRAME

INPUT = "input"
"""The name that the input has among the actuators."""

MOST_TURNS = 16
"""A motion that has not repeated by then is taken never to."""


class Motor(Section):
    """`link` turns or slides against another. An angle is that of its x axis from the other's, anticlockwise."""

    link: Name
    against: Name = FRAME

    short_form = ({"type": ["string", "number"]},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"link": data} if isinstance(data, str) else data

    @property
    def links(self) -> tuple[str, str]:
        return self.link, self.against

    @property
    def turn(self) -> Form:
        return {self.link: 1.0, self.against: -1.0}

    @model_validator(mode="after")
    def _check_links(self) -> Self:
        if self.link == self.against:
            raise Fault(f"{self.link} cannot be driven against itself", "Name the two links that the joint joins.")
        return self


class Actuator(Motor):
    """It is held at `value`, which may be a formula of `input`. The closures are those that it has at `drawn_at`."""

    value: InputOffset | None = None
    drawn_at: InputValue | None = None


def _ratio(text: object) -> float:
    """A number, or one number of teeth over another."""
    first, *rest = (part.strip() for part in text.split("/", 1)) if isinstance(text, str) else [text]
    numbers = [parse_number(part, "number") for part in (first, *rest)]
    if not all(1e-6 <= abs(number) <= 1e6 for number in numbers):
        raise Fault(f"a ratio cannot be {text}", "Give one such as -2 for gears that mesh, or 20/60 for a belt.")
    return numbers[0] / math.prod(numbers[1:])


class SketchGear(Section):
    """Seen from the carrier, the second link turns `ratio` times as far as the first."""

    links: tuple[Name, Name]
    carrier: Name = FRAME
    ratio: Annotated[float, BeforeValidator(_ratio, json_schema_input_type=float | str)]

    @property
    def name(self) -> str:
        return f"{self.links[0]} to {self.links[1]}"

    @property
    def lead(self) -> Form:
        """The sum of link angles that it holds constant."""
        first, second, carrier = ({link: 1.0} for link in (*self.links, self.carrier))
        return combined((1, second), (-self.ratio, first), (self.ratio - 1, carrier))

    @model_validator(mode="after")
    def _check_links(self) -> Self:
        if len({*self.links, self.carrier}) < 3:
            mend = "Name two different links, and as 'carrier' a third that holds them in mesh."
            raise Fault(f"gears cannot join {self.links[0]} to {self.links[1]} on {self.carrier}", mend)
        return self


class Gear(SketchGear):
    """`phase` is the second link's angle from the carrier when the first's is 0."""

    phase: Angle


def _in_own_units(data: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    if not isinstance(data, dict):
        return handler(data)
    entries: dict[str, Any] = {}
    for name, entry in data.items():
        with in_units_of(info, "actuators", name):
            entries |= handler({name: entry})
    return entries


def is_range(data: Any) -> bool:
    return isinstance(data, list) or (isinstance(data, dict) and not data.keys() & {"value", "min", "max"})


Actuators = Annotated[dict[Name, Actuator], WrapValidator(_in_own_units)]

_Setting = Annotated[
    Annotated[Input, Tag("<range>")] | Annotated[InputOffset, Tag("<value>")],
    Discriminator(lambda data: "<range>" if is_range(data) else "<value>"),
]
Motion = Annotated[dict[Name, _Setting], WrapValidator(_in_own_units)]
"""By actuator, a value to hold or, for at most one, the range to run over."""


def repeat(running: Motor, held: Iterable[Motor], gears: Iterable[Gear], travel: float = 0.0) -> float:
    """The degrees of a motor after which every link that it turns through gears has made whole turns.

    `held` are the pairs of links that do not turn on one another: the other motors, and the slides. Where a loop
    has a say in a geared link's turns, the dimensions may make it longer, so none is assumed for a longer `travel`.
    """
    leads = [*(motor.turn for motor in held), *(gear.lead for gear in gears)]
    links = {link for form in (running.turn, *leads) for link in form}
    relations = Relations(links)
    relations.impose(running.turn, (INPUT,))
    for lead in leads:
        relations.impose(lead)
    turns, is_open = 1, False
    for link in links:
        form = relations.reduced(combined((1, {link: 1.0}), (-1, {running.against: 1.0})))
        rate, is_open = form.get((INPUT,), 0.0), is_open or not links.isdisjoint(form)
        near = Fraction(rate).limit_denominator(MOST_TURNS)
        turns = math.lcm(turns, near.denominator if abs(near - rate) < 1e-11 else MOST_TURNS + 1)
    return 360.0 * turns if turns <= MOST_TURNS and not (is_open and travel > 360 * turns) else math.inf


def check_motions(actuators: Mapping[str, Actuator], motions: Mapping[str, Motion]) -> None:
    if INPUT in actuators:
        raise Fault("an actuator cannot be called 'input'", "Give it another name.", "actuators", INPUT)
    for name, motion in motions.items():
        for actuator in motion.keys() - {INPUT, *actuators}:
            cause = f"there is no actuator '{actuator}'"
            raise Fault(cause, suggest(actuator, [INPUT, *actuators]), "motions", name, actuator)
        running = [actuator for actuator, setting in motion.items() if isinstance(setting, Input)]
        if len(running) > 1:
            mend = f"Give one a range, and the other a formula of that, as in '{running[1]}: 2 * input + 10'."
            raise Fault(f"{listed(running)} both run in this motion", mend, "motions", name)
        if INPUT not in motion and running:
            mend = "Add 'input:' and the value at which it is held."
            raise Fault(f"{name} runs {running[0]}, and does not say where the input stands", mend, "motions", name)
        if INPUT in motion and not running:
            mend = "Give the input or one actuator a range, as in {from: 0, to: 90}."
            raise Fault(f"nothing runs in {name}", mend, "motions", name)
