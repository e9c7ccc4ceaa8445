"""The `masses`, `loads` and `balance` sections. Lengths are in the spec's units, and the rest in kg, N and N·m."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from psalm.spec.fields import (
    Degrees,
    Distance,
    Fault,
    FreeLength,
    Name,
    Number,
    Position,
    Section,
    Stiffness,
    lower_case,
)

STANDARD_GRAVITY = 9.80665

MATERIALS = {"steel": (7850.0, 207.0), "aluminium": (2700.0, 69.0), "aluminum": (2700.0, 69.0)}
"""Typical density in kg/m³ and Young's modulus in GPa."""

Positive = Annotated[Number, Field(gt=0)]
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
    mass: Annotated[Number, Field(ge=0)]
    centre: Position


class Mass(Section):
    """Kilograms, the centre in the link's axes and the inertia about it in kg × units².

    Or a section and a material, with the `points` that the section joins if not all of the link's.
    """

    mass: Annotated[Number, Field(ge=0)] | None = None
    centre: Position | None = None
    inertia: Annotated[Number, Field(ge=0)] | None = None
    section: CrossSection | None = None
    points: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    material: Annotated[Literal["steel", "aluminium", "aluminum"], BeforeValidator(lower_case)] | None = None
    density: Positive | None = None
    modulus: Positive | None = None
    damping: Annotated[Number, Field(ge=0, lt=1)] = 0.01
    counterweight: Counterweight | None = None

    @property
    def density_used(self) -> float:
        return self.density or MATERIALS[str(self.material)][0]

    @property
    def modulus_used(self) -> float | None:
        return self.modulus or (MATERIALS[self.material][1] if self.material else None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        lumped = {"mass", "centre", "inertia"} & self.model_fields_set
        if self.section and lumped:
            raise Fault("the mass is given twice", "Give mass, centre and inertia, or a section, but not both.")
        if self.section and not (self.density or self.material):
            raise Fault("a section needs a material", "Add 'material: steel', or a density in kg/m³.")
        if self.density and self.density < 25:
            raise Fault(f"{self.density:g} kg/m³ is lighter than foam", "Give it in kg/m³: steel is 7850.", "density")
        if self.modulus and self.modulus > 2000:
            raise Fault(f"{self.modulus:g} GPa is stiffer than diamond", "Give it in GPa: steel is 207.", "modulus")
        if not self.section and (lumped or not self.counterweight) and not {"mass", "centre"} <= lumped:
            raise Fault(
                "this mass is incomplete",
                "Give both mass and centre, as in {mass: 0.8, centre: [0, 0]}, or a section and a material.",
            )
        return self


class Force(Section):
    """Newtons at a point, in the frame's axes. At a pin, `link` says what it acts on."""

    point: Name
    link: Name | None = None
    x: Number = 0.0
    y: Number = 0.0


class Spring(Section):
    """Between two points, in N per unit of the spec's length. It pushes as well as pulls. At pins, `links` take it."""

    between: tuple[Name, Name]
    links: tuple[Name, Name] | None = None
    stiffness: Stiffness
    free_length: FreeLength


class TorsionSpring(Section):
    """Between a link and the frame, in N·m a degree. The link is taken to be within half a turn of `free_angle`."""

    link: Name
    stiffness: Stiffness
    free_angle: Degrees


def _gravity(data: Any) -> Any:
    flags = {"true": ["0", str(-STANDARD_GRAVITY)], "false": ["0", "0"]}
    return flags.get(data.lower(), data) if isinstance(data, str) else data


class Loads(Section):
    gravity: Annotated[
        tuple[Number, Number], BeforeValidator(_gravity, json_schema_input_type=bool | tuple[float, float])
    ] = (0.0, 0.0)
    forces: tuple[Force, ...] = ()
    torques: dict[Name, Number] = Field(default_factory=dict)
    springs: tuple[Spring, ...] = ()
    torsion_springs: tuple[TorsionSpring, ...] = ()


class Balance(Section):
    """The links that may take a counterweight, and how far from its mounting pin each one's centre may lie."""

    links: Annotated[tuple[Name, ...], Field(min_length=1)]
    radius: Annotated[
        Annotated[Size, Tag("<number>")] | Annotated[dict[Name, Size], Tag("<mapping>")],
        Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<number>"),
    ]
    most_mass: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if isinstance(self.radius, dict) and set(self.radius) != set(self.links):
            raise Fault("the radii are not for the same links", "Give one radius, or one for each link.", "radius")
        return self
