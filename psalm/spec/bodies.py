"""The `bodies` section: the shapes of links."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, ValidationInfo, model_validator

from psalm.spec.constraints import PivotRegion, Region
from psalm.spec.fields import Degrees, Distance, Fault, Name, Position, Section
from psalm.spec.goals import Goal

MOST_PIECES = 20
PLACING = ("point", "at", "angle")
"""The keys that say where a body's coordinates lie in its link."""


class Body(Section):
    """A link's outline, the regions for its pins, and the route of its bars.

    In the body's coordinates the link's `point` lies `at` the origin, and their x axis is at `angle` in the link's
    axes. Both are by default those of the goal that guides the link. Tracing a sketch sets them for one `as_drawn`.
    """

    outline: (
        Annotated[
            Annotated[Region, Tag("<mapping>")]
            | Annotated[tuple[Region, ...], Field(min_length=1, max_length=MOST_PIECES), Tag("<list>")],
            Discriminator(lambda data: "<list>" if isinstance(data, list) else "<mapping>"),
        ]
        | None
    ) = None
    pins: dict[Name, PivotRegion] = Field(default_factory=dict)
    route: Annotated[tuple[Name, ...], Field(min_length=2, max_length=50)] | None = None
    links: tuple[Name, ...] | None = None
    clearance: Annotated[Distance, Field(ge=0)] = 0.0
    point: Name | None = None
    at: Position = (0.0, 0.0)
    angle: Degrees | None = None
    as_drawn: bool = False

    @property
    def pieces(self) -> tuple[Region, ...]:
        return (self.outline,) if isinstance(self.outline, Region) else self.outline or ()

    @property
    def has_coordinates(self) -> bool:
        return bool(self.outline or self.pins)

    def pin_regions(self, pins: Iterable[str]) -> list[tuple[str, PivotRegion]]:
        """Each point with a region that it is held to. The region `all` is for each of these pins."""
        named = [(pin, region) for pin, region in self.pins.items() if pin != "all"]
        return named + [(pin, self.pins["all"]) for pin in pins if "all" in self.pins]

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        given, is_traced = self.model_fields_set, (info.context or {}).get("drawn") is not None
        if not (self.has_coordinates or self.route):
            raise Fault("this body has no shape", "Give it an 'outline', 'pins' or a 'route'.")
        for key in sorted(given & {"links", "clearance"}) if not self.outline else ():
            raise Fault(f"'{key}' is for an outline, and this body has none", "Add 'outline', or remove it.", key)
        if self.links == () and "clearance" in given:
            mend = "Remove it. A zone has a clearance of its own."
            raise Fault("no link is to keep clear of this outline, so it has no clearance", mend, "clearance")
        for key in sorted(given & {*PLACING, "as_drawn"}) if not self.has_coordinates else ():
            raise Fault(f"'{key}' places an outline or pins, and this body has neither", "Remove it.", key)
        for key in sorted(given & set(PLACING)) if self.as_drawn and not is_traced else ():
            raise Fault(f"'{key}' cannot stand beside 'as_drawn'", "Keep one of them.", key)
        return self


def guiding_goal(goals: Sequence[Goal], link: str, points: Iterable[str] | None = None) -> int | None:
    """The first that gives angles to a link and, if `points` are given, is also for one of those."""
    names = None if points is None else set(points)
    for index, goal in enumerate(goals):
        is_turned = goal.link == link and any(target.angle is not None for target in goal.targets)
        if is_turned and (names is None or goal.point in names):
            return index
    return None
