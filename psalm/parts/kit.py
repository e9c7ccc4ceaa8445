"""Everything that goes into a machine, as it is finished: in the spec's units, with no kerf.

Each thing moves with a `link`, and its points are complex numbers in that link's axes. `heights` are measured along the
pins, towards the viewer, from the back of the rearmost plate.
"""

from dataclasses import dataclass
from typing import Literal

from shapely import Polygon

from psalm.kinematics.design import Design
from psalm.spec.parts import Parts

Heights = tuple[float, float]


@dataclass(frozen=True)
class Hole:
    """A keyed hole has a `flat`, which lies that far from its centre, square to the link's x axis on its + side."""

    name: str
    centre: complex
    diameter: float
    fit: Literal["running", "press", "keyed", "fixing", "nominal"]
    flat: float | None = None


@dataclass(frozen=True)
class Plate:
    """A part that is cut from sheet. `shape` has its edge and its slots, without the `holes`.

    `marks` are named points that get no hole. Names are unique, but for spacers that are alike.
    """

    name: str
    kind: Literal["link", "frame", "block", "spacer"]
    link: str
    shape: Polygon
    holes: list[Hole]
    marks: list[tuple[str, complex]]
    layer: int
    heights: Heights

    @property
    def thickness(self) -> float:
        return round(self.heights[1] - self.heights[0], 9)


@dataclass(frozen=True)
class Rod:
    """Round stock, cut to length. It is fast in the plates `held_by`. A shaft has a `flat` all along it.

    A pin joins links or holds a spring, a dowel fixes a block to its link, and a bolt joins the frame's two plates.
    """

    name: str
    kind: Literal["pin", "shaft", "dowel", "bolt"]
    link: str
    centre: complex
    diameter: float
    layers: tuple[int, int]
    heights: Heights
    held_by: tuple[str, ...]
    flat: float | None = None
    points: tuple[str, ...] = ()  # the linkage's names for it


@dataclass(frozen=True)
class Washer:
    """It fills the gap between two layers, or makes up a thin plate, on the rod of this name. It is bought."""

    rod: str
    link: str
    centre: complex
    inner: float
    outer: float
    heights: Heights


@dataclass(frozen=True)
class Strut:
    """A bought cylinder, spring or damper between two of the linkage's points, with the room that it is given."""

    name: str
    kind: str
    ends: tuple[str, str]
    width: float
    lengths: tuple[float, float]  # the least and the greatest
    layer: int
    heights: Heights
    links: tuple[str, ...] = ()  # a cylinder's two
    count: int = 1  # side by side, sharing its heights


@dataclass(frozen=True, eq=False)
class Kit:
    """The moving links are in layers 1 to `layers`. A frame plate is in layer 0, or in the one after the last.

    It is best shown at the input `shown_at`. `limits` are the motions that it allows for, in words, unless the input
    can turn for ever.
    """

    design: Design
    parts: Parts
    layers: int
    plates: list[Plate]
    rods: list[Rod]
    washers: list[Washer]
    struts: list[Strut]
    shown_at: float
    warnings: list[str]
    limits: tuple[str, ...] = ()

    def pose(self, link: str, at: float) -> tuple[complex, complex]:
        """A link's origin and its axis at this input, so that its point p is at origin + axis × p."""
        origin, axis = self.design.at(at).pose(link)
        return complex(origin[0]), complex(axis[0])
