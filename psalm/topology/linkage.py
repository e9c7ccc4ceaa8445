"""The one model of a linkage: its links, its joints and the order in which it is built.

It holds no numbers. Dimensions are indexes into the spec's table, so one linkage serves every design.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from psalm.spec.document import Place
from psalm.spec.loops import FRAME

DYAD_JOINTS = {1: "RRR", 2: "RPR", 3: "RPR", 4: "RRP", 5: "PRR", 6: "RPP", 7: "PPR", 8: "PRP"}

DYAD_GUIDES = {
    1: ("bar", "bar"),
    2: ("partner", "bar"),
    3: ("bar", "partner"),
    4: ("bar", "known"),
    5: ("known", "bar"),
    6: ("partner", "known"),
    7: ("known", "partner"),
    8: ("known", "known"),
}
"""How each arc of a dyad moves: it is a bar, or slides on its partner, or slides on a link already known."""


@dataclass(frozen=True)
class Offset:
    """A point fixed in a link: `base` plus `sign` times a vector in the link's axes.

    The vector is (length, angle) if `polar`, else (x, y). A missing slot is 0, and a missing base the origin.
    """

    point: str
    base: str | None
    link: str
    sign: int
    polar: bool
    slots: tuple[int, int | None]


@dataclass(frozen=True)
class Bar:
    """The first arc of a link that does not slide. `length` is its slot."""

    link: str
    ends: tuple[str, str]
    length: int

    @property
    def name(self) -> str:
        return "-".join(self.ends)


@dataclass(frozen=True)
class Slide:
    """A sliding arc. `origin` is the end that moves with `link`; the other is a point of `guide`."""

    link: str
    ends: tuple[str, str]
    guide: str
    angle: int
    origin: str
    place: Place

    @property
    def name(self) -> str:
        return "-".join(self.ends)

    @property
    def guide_point(self) -> str:
        return self.ends[1 - self.ends.index(self.origin)]


@dataclass(frozen=True)
class Cylinder:
    """A barrel and the driven slide in it, between two pins. At any one input it is as rigid as a bar."""

    barrel: Bar
    slide: Slide

    @property
    def link(self) -> str:
        return self.barrel.link

    @property
    def ends(self) -> tuple[str, str]:
        first, second = (
            (self.barrel, self.slide) if self.slide.ends[0] == self.barrel.ends[1] else (self.slide, self.barrel)
        )
        return first.ends[0], second.ends[1]

    @property
    def name(self) -> str:
        return "-".join(self.ends)


@dataclass(frozen=True)
class Dyad:
    """The two arcs that a loop leaves undetermined. `closure` is None where synthesis is to choose."""

    loop: int
    type: int
    arcs: tuple[Bar | Slide | Cylinder, Bar | Slide]
    closure: int | None

    @property
    def joints(self) -> tuple[str, str, str]:
        """The first, middle and last joint."""
        return (*self.arcs[0].ends, self.arcs[1].ends[1])

    @property
    def bars(self) -> list[Bar]:
        return [arc for arc in self.arcs if isinstance(arc, Bar)]

    @property
    def slides(self) -> list[Slide]:
        return [arc for arc in self.arcs if isinstance(arc, Slide)]


@dataclass(frozen=True)
class Linkage:
    """`links` gives each link's points, its origin first; `steps` gives the order of solving."""

    links: Mapping[str, tuple[str, ...]]
    driver: Bar | Slide
    steps: tuple[Offset | Dyad, ...]

    @property
    def input_pivot(self) -> str:
        return self.links[FRAME][0]

    @property
    def crank(self) -> str | None:
        """The input link, unless the input is a slide."""
        return self.driver.link if isinstance(self.driver, Bar) else None

    @property
    def cylinder(self) -> Cylinder | None:
        first = self.dyads[0].arcs[0]
        return first if isinstance(first, Cylinder) else None

    @cached_property
    def dyads(self) -> list[Dyad]:
        return [step for step in self.steps if isinstance(step, Dyad)]

    @cached_property
    def slides(self) -> list[Slide]:
        driven = [self.driver] if isinstance(self.driver, Slide) else []
        return [*driven, *(slide for dyad in self.dyads for slide in dyad.slides)]

    @cached_property
    def points(self) -> dict[str, list[str]]:
        """Every named point, with the links that carry it."""
        carriers: dict[str, list[str]] = {}
        for link, points in self.links.items():
            for point in points:
                carriers.setdefault(point, []).append(link)
        return carriers

    @cached_property
    def pins(self) -> dict[str, list[str]]:
        """The points that join two or more links."""
        return {point: links for point, links in self.points.items() if len(links) > 1}

    @property
    def pivots(self) -> list[str]:
        return [pin for pin in self.links[FRAME] if pin in self.pins]

    @property
    def moving_links(self) -> list[str]:
        return [link for link in self.links if link != FRAME]

    @property
    def moving_points(self) -> list[str]:
        return [point for point, links in self.points.items() if FRAME not in links]

    @property
    def traced_points(self) -> list[str]:
        """The moving points that are no part of any joint."""
        ends = {end for slide in self.slides for end in slide.ends}
        return [point for point in self.moving_points if point not in self.pins and point not in ends]
