"""The `sizing` section, which says what the bought parts can bear, and the units that tables are shown in."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from psalm.spec.fields import Count, Fault, Section, parse_number, reads
from psalm.spec.masses import Size
from psalm.spec.units import Physical, is_physical, kind_of

SHOWN: tuple[Physical, ...] = ("force", "torque", "mass", "power", "pressure", "moment of inertia", "stiffness")

Pressure = Annotated[float, Field(gt=0, le=1e4), reads("pressure")]


def _share(text: Any) -> float:
    is_percent = isinstance(text, str) and text.endswith("%")
    return parse_number(text[:-1].rstrip(), "number") / 100 if is_percent else parse_number(text, "number")


class Sizing(Section):
    """`fluctuation` is the crank's greatest speed less its least, over the mean of the two."""

    fluctuation: (
        Annotated[float, Field(gt=0, lt=1), BeforeValidator(_share, json_schema_input_type=float | str)] | None
    ) = None
    bearing_pressure: Pressure | None = None
    bearing_length: Size | None = None
    shear_stress: Pressure | None = None
    shear_planes: Annotated[Count, Field(ge=1, le=2)] = 1
    cylinder_pressure: Pressure | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        pairs = ("bearing_pressure", "bearing_length"), ("bearing_length", "bearing_pressure")
        for key, other in (*pairs, ("shear_planes", "shear_stress")):
            if key in self.model_fields_set and other not in self.model_fields_set:
                raise Fault(f"'{key}' needs '{other}'", "Add it.", key)
        return self


def _shown(units: tuple[str, ...]) -> tuple[str, ...]:
    kinds = [kind_of(unit) if is_physical(unit) else None for unit in units]
    for index, (unit, kind) in enumerate(zip(units, kinds, strict=True)):
        if kind not in SHOWN:
            mend = "Name units such as lbf, lbf·in, lb, hp or psi. Lengths are shown in the spec's 'units'."
            raise Fault(f"tables cannot be shown in '{unit}'", mend, index)
        if kind in kinds[:index]:
            raise Fault(f"{units[kinds.index(kind)]} and {unit} are both for {kind}", "Keep one of them.", index)
    return units


ShownUnits = Annotated[tuple[str, ...], AfterValidator(_shown)]
