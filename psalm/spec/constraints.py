"""What a design must respect: the `constraints` of a spec."""

from collections.abc import Iterable
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from psalm.spec.fields import Degrees, Distance, Fault, Name, Number, Position, Section, lower_case

MOST_CORNERS = 200

FourBarType = Literal["crank-rocker", "double-crank", "rocker-crank", "double-rocker", "triple-rocker"]
CRANK_TYPES = ("crank-rocker", "double-crank")
"""The types whose input turns fully."""


def _check_limits(limits: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= limits[0] < limits[1] <= 180:
        cause = f"transmission angles cannot run from {limits[0]:g} to {limits[1]:g}"
        raise Fault(cause, "Give the least and the greatest, between 0 and 180, as in [40, 140].")
    return limits


Limits = Annotated[tuple[Degrees, Degrees], AfterValidator(_check_limits)]


def twice_area(a: Position, b: Position, c: Position) -> float:
    """Twice the area of a triangle, positive if it runs anticlockwise."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


class Circle(Section):
    centre: Position
    radius: Annotated[Distance, Field(gt=0)]


class Region(Section):
    """A box by two opposite corners, a polygon by its corners, or a circle."""

    box: tuple[Position, Position] | None = None
    polygon: Annotated[tuple[Position, ...], Field(min_length=3, max_length=MOST_CORNERS)] | None = None
    circle: Circle | None = None

    @property
    def radius(self) -> float:
        return self.circle.radius if self.circle else 0.0

    @property
    def corners(self) -> list[Position]:
        """The corners, anticlockwise; for a circle, its centre."""
        if self.circle:
            return [self.circle.centre]
        if self.box:
            (left, right), (bottom, top) = (sorted(pair) for pair in zip(*self.box, strict=True))
            return [(left, bottom), (right, bottom), (right, top), (left, top)]
        written = self.polygon or ()
        corners = [corner for index, corner in enumerate(written) if corner != written[index - 1]]
        return corners if _polygon_area(corners) > 0 else corners[::-1]

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if [self.box, self.polygon, self.circle].count(None) != 2:
            raise Fault("a region needs exactly one shape", "Give it a box, a polygon or a circle.")
        corners = self.corners
        edges = zip(corners, corners[1:] + corners[:1], strict=True)
        for (a, b), (c, d) in combinations(edges, 2):
            if twice_area(a, b, c) * twice_area(a, b, d) < 0 and twice_area(c, d, a) * twice_area(c, d, b) < 0:
                raise Fault("this polygon crosses itself", "List its corners in order round the edge.")
        if not self.circle and _polygon_area(corners) == 0:
            raise Fault("this region has no area", "Give a box two opposite corners, or a polygon three or more.")
        return self


def _polygon_area(corners: list[Position]) -> float:
    return sum(twice_area(corners[0], *corners[index : index + 2]) for index in range(1, len(corners) - 1)) / 2


class PivotRegion(Region):
    outside: bool = False


class Envelope(Region):
    points: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None


class Zone(Region):
    links: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    clearance: Annotated[Distance, Field(ge=0)] = 0.0
    around: Name | None = None


class Constraints(Section):
    full_rotation: bool = False
    transmission: (
        Annotated[
            Annotated[Limits, Tag("<pair>")] | Annotated[dict[str, Limits], Tag("<mapping>")],
            Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<pair>"),
        ]
        | None
    ) = None
    four_bar_type: Annotated[FourBarType, BeforeValidator(lower_case)] | None = None
    pivots: dict[Name, PivotRegion] = Field(default_factory=dict)
    envelope: Envelope | None = None
    keep_out: tuple[Zone, ...] = ()
    link_ratio: Annotated[Number, Field(gt=1)] | None = None
    buildable: bool = False

    def pivot_regions(self, pivots: Iterable[str]) -> list[tuple[str, PivotRegion]]:
        """Each frame point with a region that it is held to. The region `all` is for each of these pivots."""
        named = [(point, region) for point, region in self.pivots.items() if point != "all"]
        return named + [(pivot, self.pivots["all"]) for pivot in pivots if "all" in self.pivots]

    def transmission_limits(self, *loops: int) -> tuple[float, float] | None:
        """The limits in degrees for a loop, counted from 0, or the narrowest for those of one group."""
        if not isinstance(self.transmission, dict):
            return self.transmission
        own = [limits for loop in loops if (limits := self.transmission.get(str(loop + 1)))]
        return (max(low for low, _ in own), min(high for _, high in own)) if own else self.transmission.get("all")
