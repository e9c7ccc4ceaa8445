"""The `masses` and `balance` sections."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from psalm.spec.fields import (
    Distance,
    Fault,
    Name,
    Number,
    Position,
    Section,
    lower_case,
    reads,
)

MATERIALS = {"steel": (7850.0, 207.0), "aluminium": (2700.0, 69.0), "aluminum": (2700.0, 69.0)}
"""Typical density in kg/m³ and Young's modulus in GPa."""

Kilograms = Annotated[float, Field(ge=0), reads("mass")]
Inertia = Annotated[float, Field(ge=0), reads("inertia")]
Size = Annotated[Distance, Field(gt=0)]


class CrossSection(Section):
    """A round bar, or a flat one whose `width` lies in the plane of motion."""

    diameter: Size | None = None
    width: Size | None = None
    thickness: Size | None = None

    @property
    def depth(self) -> float:
        return self.diameter or self.width or 0.0

    @property
    def area(self) -> float:
        return math.pi * self.depth**2 / 4 if self.diameter else self.depth * (self.thickness or 0)

    @property
    def second_moment(self) -> float:
        """For bending in the plane of motion."""
        return self.area * self.depth**2 / (16 if self.diameter else 12)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.model_fields_set not in ({"diameter"}, {"width", "thickness"}):
            raise Fault("this section is neither round nor flat", "Give a diameter, or a width and a thickness.")
        return self


class Counterweight(Section):
    mass: Kilograms
    centre: Position


class Mass(Section):
    """Kilograms, the centre in the link's axes and the inertia about it in kg × units².

    Or a section and a material, with the `points` that the section joins if not all of the link's. Or a material alone,
    and the shape `from_parts`.
    """

    mass: Kilograms | None = None
    centre: Position | None = None
    inertia: Inertia | None = None
    section: CrossSection | None = None
    from_parts: bool = False
    points: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    material: Annotated[Literal["steel", "aluminium", "aluminum"], BeforeValidator(lower_case)] | None = None
    density: Annotated[float, Field(gt=0), reads("density")] | None = None
    modulus: Annotated[float, Field(gt=0), reads("modulus")] | None = None
    damping: Annotated[Number, Field(ge=0, lt=1)] = 0.01
    counterweight: Counterweight | None = None

    @property
    def has_shape(self) -> bool:
        return bool(self.section or self.from_parts)

    @property
    def density_used(self) -> float:
        return self.density or MATERIALS[str(self.material)][0]

    @property
    def modulus_used(self) -> float | None:
        return self.modulus or (MATERIALS[self.material][1] if self.material else None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        lumped = {"mass", "centre", "inertia"} & self.model_fields_set
        if [bool(self.section), bool(lumped), self.from_parts].count(True) > 1:
            raise Fault("the mass is given twice", "Give mass, centre and inertia, or a section, or 'from_parts'.")
        if self.has_shape and not (self.density or self.material):
            raise Fault(
                f"a {'section' if self.section else 'part'} needs a material",
                "Add 'material: steel', or a density in kg/m³.",
            )
        if self.density and self.density < 25:
            raise Fault(f"{self.density:g} kg/m³ is lighter than foam", "Give it in kg/m³: steel is 7850.", "density")
        if self.modulus and self.modulus > 2000:
            raise Fault(f"{self.modulus:g} GPa is stiffer than diamond", "Give it in GPa: steel is 207.", "modulus")
        if not self.has_shape and (lumped or not self.counterweight) and not {"mass", "centre"} <= lumped:
            raise Fault(
                "this mass is incomplete",
                "Give both mass and centre, as in {mass: 0.8, centre: [0, 0]}, or a section and a material.",
            )
        return self


class Balance(Section):
    """The links that may take a counterweight, and how far from its mounting pin each one's centre may lie."""

    links: Annotated[tuple[Name, ...], Field(min_length=1)]
    radius: Annotated[
        Annotated[Size, Tag("<number>")] | Annotated[dict[Name, Size], Tag("<mapping>")],
        Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<number>"),
    ]
    most_mass: Annotated[float, Field(gt=0), reads("mass")] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if isinstance(self.radius, dict) and set(self.radius) != set(self.links):
            raise Fault("the radii are not for the same links", "Give one radius, or one for each link.", "radius")
        return self
