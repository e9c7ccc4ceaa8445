"""The `clearances` section: how loosely each pin fits its holes."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from psalm.spec.fields import Distance, Fault, Section
from psalm.spec.units import METRES_PER_UNIT

# ANSI B4.1 running fits, from Machinery's Handbook tables 8a and 8b. Sizes are in inches, and limits in thousandths.
# A row is the greatest size, the hole's upper limit in RC4 and RC5 and in RC6 and RC7, then the pin's two limits in
# RC4 to RC7. A hole's lower limit is 0.
_RUNNING_FITS = (
    (0.12, 0.6, 1.0, (-0.7, -0.3), (-1.0, -0.6), (-1.2, -0.6), (-1.6, -1.0)),
    (0.24, 0.7, 1.2, (-0.9, -0.4), (-1.3, -0.8), (-1.5, -0.8), (-1.9, -1.2)),
    (0.40, 0.9, 1.4, (-1.1, -0.5), (-1.6, -1.0), (-1.9, -1.0), (-2.5, -1.6)),
    (0.71, 1.0, 1.6, (-1.3, -0.6), (-1.9, -1.2), (-2.2, -1.2), (-3.0, -2.0)),
    (1.19, 1.2, 2.0, (-1.6, -0.8), (-2.4, -1.6), (-2.8, -1.6), (-3.7, -2.5)),
    (1.97, 1.6, 2.5, (-2.0, -1.0), (-3.0, -2.0), (-3.6, -2.0), (-4.6, -3.0)),
    (3.15, 1.8, 3.0, (-2.4, -1.2), (-3.7, -2.5), (-4.3, -2.5), (-5.8, -4.0)),
)

Pair = tuple[float, float]


class Clearance(Section):
    """The hole's diameter less the pin's: as a number, as the limits of both, or as a running fit and a size."""

    diametral: Annotated[Distance, Field(ge=0)] | None = None
    hole: tuple[Distance, Distance] | None = None
    pin: tuple[Distance, Distance] | None = None
    fit: Annotated[Literal["RC4", "RC5", "RC6", "RC7"], BeforeValidator(lambda text: str(text).upper())] | None = None
    size: Annotated[Distance, Field(gt=0)] | None = None

    short_form = ({"type": ["number", "string"]},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"diametral": data} if isinstance(data, str) else data

    def limits(self, units: str | None) -> tuple[Pair, Pair]:
        """The least and greatest diameter of the hole and of the pin. For a number, only their difference holds."""
        if self.hole and self.pin:
            return (min(self.hole), max(self.hole)), (min(self.pin), max(self.pin))
        if self.fit is None or self.size is None:
            return (self.diametral or 0.0,) * 2, (0.0, 0.0)
        if units is None:
            raise Fault("a running fit needs the spec's units", "Add 'units: mm', or cm, m or in.")
        size, inch, grade = self.size, METRES_PER_UNIT["in"] / METRES_PER_UNIT[units], int(self.fit[-1]) - 4
        row: Any = next((row for row in _RUNNING_FITS if size / inch <= row[0] + 1e-9), None)
        if row is None:
            cause = f"the table of running fits ends at {_RUNNING_FITS[-1][0] * inch:g} {units}"
            raise Fault(cause, "Give the limits of the hole and the pin instead.", "size")
        hole, (least, greatest) = row[1 + grade // 2], row[3 + grade]
        return (size, size + hole * inch / 1000), (size + least * inch / 1000, size + greatest * inch / 1000)

    def greatest(self, units: str | None) -> float:
        hole, pin = self.limits(units)
        return hole[1] - pin[0]

    def mean(self, units: str | None) -> float:
        hole, pin = self.limits(units)
        return (sum(hole) - sum(pin)) / 2

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if self.model_fields_set not in ({"diametral"}, {"hole", "pin"}, {"fit", "size"}):
            mend = "Write a number, {hole: [10, 10.02], pin: [9.96, 9.98]} or {fit: RC5, size: 10}."
            raise Fault("this clearance is incomplete, or given twice", mend)
        hole, pin = self.limits((info.context or {}).get("units"))
        if pin[1] > hole[0]:
            raise Fault("the pin may be larger than the hole, so it may not turn", "Check the limits.")
        return self
