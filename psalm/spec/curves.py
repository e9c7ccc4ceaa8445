"""A goal's curve: corners joined by straight lines, and the parts of it that ask for something of their own."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Discriminator, Field, Tag, model_validator

from psalm.algebra.reals import Flags, Floats
from psalm.spec.fields import Degrees, Distance, Fault, InputValue, Number, Position, Section

Points = NDArray[np.complex128]

STRIDE, GAPS = 4, 36
"""A curve is met at STRIDE × GAPS + 1 targets. A search sees one in each STRIDE, with the corners among them."""

_SHARP = 25
"""Degrees by which a curve turns at a corner."""
_NEAR = 0.1
"""Of the curve's radius: how far from it the end of a part may be given."""
_SAME = 1e-9
"""Places that are no further apart are one."""


class CurvePoint(Section):
    x: Distance
    y: Distance
    angle: Degrees | None = None

    short_form = ({"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 3},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        if isinstance(data, list) and len(data) not in (2, 3):
            raise Fault("a point of a curve needs two values", "Write it as [x, y], or [x, y, angle].")
        return dict(zip(("x", "y", "angle"), data, strict=False)) if isinstance(data, list) else data


_End = Annotated[
    Annotated[Position, Tag("<pair>")] | Annotated[Number, Field(ge=0, le=1), Tag("<number>")],
    Discriminator(lambda data: "<pair>" if isinstance(data, list) else "<number>"),
]


class Part(Section):
    """From one point of the curve to another, or between two shares of its length.

    With `even_speed` the point goes along it steadily, and with `takes` it does so over that much of the input.
    """

    start: _End = Field(alias="from")
    end: _End = Field(alias="to")
    weight: Annotated[Number, Field(ge=0)] | None = None
    within: Annotated[Distance, Field(gt=0)] | None = None
    angle: Degrees | None = None
    even_speed: bool = False
    takes: Annotated[InputValue, Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.model_fields_set <= {"start", "end"}:
            raise Fault("this part asks for nothing", "Give it a weight, within, angle, even_speed or takes.")
        if self.takes and "even_speed" in self.model_fields_set and not self.even_speed:
            raise Fault("'takes' asks for an even speed", "Remove one of them.", "takes")
        return self


def nearest(points: Points, line: Points) -> tuple[Floats, Floats]:
    """Each point's distance from a line of corners, and the place there, counted in its sides."""
    starts, sides = line[..., :-1], np.diff(line)
    apart = points[..., None] - starts
    shares = np.clip((apart * sides.conjugate()).real / np.maximum(np.abs(sides) ** 2, 1e-300), 0, 1)
    distances = np.abs(apart - shares * sides)
    side = distances.argmin(axis=-1)[..., None]
    return distances.min(axis=-1), (side + np.take_along_axis(shares, side, axis=-1))[..., 0]


def shares_along(line: Points) -> Floats:
    """Of its length, at each corner."""
    gone = np.append(0, np.cumsum(np.abs(np.diff(line))))
    return np.asarray(gone / (gone[-1] or 1))


@dataclass(frozen=True, eq=False)
class Curve:
    """A place on it is a share of its length. `angles` are those of the body at its points, if they are given."""

    points: Points
    angles: Floats | None
    parts: tuple[Part, ...] = ()

    @classmethod
    def through(cls, given: tuple[CurvePoint, ...], parts: tuple[Part, ...] = ()) -> Self:
        """Raises Fault."""
        points, angles = np.array([complex(one.x, one.y) for one in given]), [one.angle for one in given]
        size = np.abs(points - points[0]).max()
        if not size:
            raise Fault("all the points of this curve are one", "Give two or more, or use 'targets'.", "curve")
        if 0 < angles.count(None) < len(angles):
            mend = "Give every point one, or put the angle in one of the curve's 'parts'."
            raise Fault("only some points of the curve have an angle", mend, "curve", angles.index(None))
        points[-1] = points[0] if abs(points[-1] - points[0]) < 1e-6 * size else points[-1]
        kept = np.append(True, np.diff(points) != 0)
        return cls(points[kept], None if None in angles else np.unwrap(np.array(angles)[kept], period=360), parts)

    @property
    def closed(self) -> bool:
        return bool(self.points[0] == self.points[-1])

    @cached_property
    def along(self) -> Floats:
        return shares_along(self.points)

    @cached_property
    def length(self) -> float:
        return float(np.abs(np.diff(self.points)).sum())

    @cached_property
    def radius(self) -> float:
        """The rms distance from its centroid, evenly along its length."""
        shares, middles = np.diff(self.along), (self.points[1:] + self.points[:-1]) / 2
        squares = np.abs(middles - shares @ middles) ** 2 + np.abs(np.diff(self.points)) ** 2 / 12
        return float(np.sqrt(shares @ squares))

    def at(self, places: ArrayLike) -> Points:
        return np.asarray(np.interp(np.asarray(places), self.along, self.points))

    @cached_property
    def spans(self) -> list[tuple[float, float]]:
        """Of each part. On a closed curve one may run past the start, and then ends above 1."""
        found = []
        for index, part in enumerate(self.parts):
            start, end = (self._place(one, index, key) for one, key in ((part.start, "from"), (part.end, "to")))
            found.append((start, end + (end < start)) if self.closed else (min(start, end), max(start, end)))
            if np.ptp(found[-1]) < 1e3 * _SAME:
                raise Fault("this part has no length", "For the whole curve, write from: 0, to: 1.", "parts", index)
        return found

    def _place(self, end: tuple[float, float] | float, index: int, key: str) -> float:
        if not isinstance(end, tuple):
            return end
        distance, side = nearest(np.array(complex(*end)), self.points)
        if distance > _NEAR * self.radius:
            mend = "Give a point of the curve, or a share of its length from 0 to 1."
            raise Fault(f"this point is {distance:.3g} away from the curve", mend, "parts", index, key)
        return float(np.interp(side, np.arange(len(self.along)), self.along))

    def within(self, index: int, places: Floats) -> Flags:
        """Which of these places lie in a part."""
        start, end = self.spans[index]
        gone = places - start + _SAME
        return np.asarray((gone % 1 if self.closed else gone) // (end - start + 2 * _SAME) == 0)

    def values(self, key: str, places: Floats, usual: ArrayLike) -> Floats:
        """A part's weight, `within` or angle at each place. A later part counts before an earlier."""
        found = np.array(np.broadcast_to(usual, places.shape), dtype=float)
        for index, part in enumerate(self.parts):
            if (own := getattr(part, key)) is not None:
                found[self.within(index, places)] = own
        return found

    def _ends(self) -> dict[int, float]:
        """Of the curve and its parts, by rank. Each has one of its own, so that no part falls between two targets."""
        ends = np.sort([0.0, 1.0, *(end % 1 for span in self.spans for end in span)])
        ends = np.append(ends[:-1][np.diff(ends) > _SAME], 1.0)
        order = np.arange(len(ends))
        if len(ends) > GAPS + 1:
            raise Fault(f"the parts cut the curve into more than {GAPS} pieces", "Use fewer.", "parts")
        spare = np.minimum(np.maximum.accumulate(np.round(ends * GAPS) - order), GAPS - order[-1])
        return dict(zip((spare + order).astype(int).tolist(), ends.tolist(), strict=True))

    @cached_property
    def places(self) -> Floats:
        """Of its targets: evenly along it, but with one on each sharp corner and each end of a part."""
        turns = np.abs(np.angle(np.diff(self.points)[1:] / np.diff(self.points)[:-1], deg=True))
        sharpest = np.argsort(-turns, kind="stable")
        knots = self._ends()
        for place in self.along[1:-1][sharpest[turns[sharpest] > _SHARP]].tolist():
            own = round(place * GAPS)
            if all((own - rank) * (place - other) > _SAME for rank, other in knots.items()):
                knots[own] = place
        ranks, places = np.transpose(sorted(knots.items()))
        return np.asarray(np.interp(np.arange(STRIDE * GAPS + 1) / STRIDE, ranks, places))

    @property
    def middles(self) -> Floats:
        """Of the gaps between its targets. Each gap lies wholly in a part, or wholly out of it."""
        return (self.places[1:] + self.places[:-1]) / 2

    @cached_property
    def shares(self) -> Floats:
        """Of its length, for which each target stands."""
        return np.convolve(np.diff(self.places), [0.5, 0.5])

    @property
    def steady(self) -> list[int]:
        """The parts that ask for an even speed."""
        return [index for index, part in enumerate(self.parts) if part.even_speed or part.takes]

    def paces(self, index: int, places: Floats) -> Flags:
        """At which of these places a part sets the speed. A later part counts before an earlier."""
        found = self.within(index, places)
        for later, part in enumerate(self.parts[index + 1 :], index + 1):
            if part.takes or "even_speed" in part.model_fields_set:
                found &= ~self.within(later, places)
        return found

    def part_length(self, index: int) -> float:
        return self.length * float(np.ptp(self.spans[index]))
