"""A linkage in one position, as points and lines, whichever form its spec has. Points are complex numbers."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from psalm.errors import PsalmError
from psalm.kinematics.state import State
from psalm.spec.loops import FRAME


class Rail(NamedTuple):
    """`origin` is a point of `link`, and runs along a line of `guide`. That passes through `mark`, if it has one."""

    link: str
    guide: str
    origin: str
    mark: str | None
    direction: complex


@dataclass(frozen=True)
class Figure:
    """`axes` has the x axes of links, which count only where no two points or rail set them."""

    points: Mapping[str, complex] = field(default_factory=dict)
    links: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    rails: tuple[Rail, ...] = ()
    axes: Mapping[str, complex] = field(default_factory=dict)

    @classmethod
    def of(cls, state: State) -> "Figure":
        """Of a design at one input, without what cannot be placed there."""
        linkage = state.design.linkage
        points = {name: at for name in linkage.points if cmath.isfinite(at := state.position(name))}
        axes = axes_of(state)
        rails = (
            Rail(slide.link, slide.guide, slide.origin, slide.guide_point, axes[slide.link])
            for slide in linkage.slides
            if set(slide.ends) <= points.keys() and cmath.isfinite(axes[slide.link])
        )
        links = {link: own for link, own in linkage.links.items() if set(own) <= points.keys()}
        return cls(points, links, tuple(rails), axes)

    @cached_property
    def size(self) -> float:
        first, *others = self.points.values() or [0j]
        return max((abs(point - first) for point in others), default=0.0) or 1.0

    def having(self, point: str) -> "Figure":
        """Itself, if it has this point."""
        if point not in self.points:
            raise PsalmError(f"there is no joint '{point}' in this position.")
        return self

    def carriers(self, point: str) -> list[str]:
        return [link for link, points in self.links.items() if point in points]

    def is_pin(self, point: str) -> bool:
        return len(self.carriers(point)) > 1

    def coincide(self, first: str, second: str) -> bool:
        return abs(self.points[first] - self.points[second]) < 1e-9 * self.size

    def moved(self, point: str, to: complex) -> "Figure":
        """With one joint elsewhere. The others stay, and each slide's line shifts or turns to keep its ends."""
        links = [link for link in self.carriers(point) if link != FRAME]
        held = {other for link in links for other in self.links[link] if self.coincide(other, point)} | {point}
        figure = replace(self, points={**self.points, **dict.fromkeys(held, to)})
        for _ in self.rails:
            for rank, rail in enumerate(figure.rails):
                if rail.mark and abs(figure._miss(rail) - self._miss(self.rails[rank])) > 1e-9 * self.size:
                    figure = figure._realigned(rank, self, held)
        return figure

    def _miss(self, rail: Rail) -> float:
        return ((self.points[rail.origin] - self.points[str(rail.mark)]) / rail.direction).imag

    def _realigned(self, rank: int, before: "Figure", held: set[str]) -> "Figure":
        """`held` are the points that may not move again, and gains any that this moves."""
        rail = self.rails[rank]
        ends, pins = (str(rail.mark), rail.origin), [point for point in self.links[rail.guide] if self.is_pin(point)]
        shares_guide = sum(rail.guide in (one.link, one.guide) for one in self.rails) > 1
        if rail.guide != FRAME and len(pins) == 1 and not shares_guide and (rail.mark not in held or pins[0] in held):
            return self._swung(rank, pins[0], before, held)
        for end, sign in zip(ends, (1, -1), strict=True):
            if end not in held and not self.is_pin(end):
                held.add(end)
                shift = sign * 1j * rail.direction * (self._miss(rail) - before._miss(before.rails[rank]))
                return replace(self, points={**self.points, end: self.points[end] + shift})
        line = _unit(self.points[rail.origin] - self.points[ends[0]], rail)
        along = ((before.points[rail.origin] - before.points[ends[0]]) / before.rails[rank].direction).real
        return self._turned(rank, line * math.copysign(1, along) / rail.direction, [rail.link])

    def _swung(self, rank: int, pin: str, before: "Figure", held: set[str]) -> "Figure":
        """A guide on one pin, such as a cylinder's barrel, turns about it. So does what slides in it."""
        rail = self.rails[rank]
        old = (before.points[rail.origin] - before.points[pin]) / before.rails[rank].direction
        reach = self.points[rail.origin] - self.points[pin]
        if abs(reach) <= abs(old.imag):
            raise PsalmError(
                f"{rail.origin} cannot come that near to {pin}: its slide passes {abs(old.imag):g} from it."
            )
        new = complex(math.copysign(math.sqrt(abs(reach) ** 2 - old.imag**2), old.real), old.imag)
        turn, points = _unit(reach / new, rail) / before.rails[rank].direction, dict(self.points)
        for link, centre in ((rail.guide, pin), (rail.link, rail.origin)):
            if sum(map(self.is_pin, self.links[link])) <= 1:
                for point in (one for one in self.links[link] if one not in held and not self.is_pin(one)):
                    points[point] = self.points[centre] + (before.points[point] - before.points[centre]) * turn
        turn *= before.rails[rank].direction / rail.direction
        return replace(self, points=points)._turned(rank, turn, [rail.link, rail.guide])

    def _turned(self, rank: int, turn: complex, links: list[str]) -> "Figure":
        rails = (
            one._replace(direction=one.direction * turn) if own == rank else one for own, one in enumerate(self.rails)
        )
        axes = {link: axis * (turn if link in links else 1) for link, axis in self.axes.items()}
        return replace(self, rails=tuple(rails), axes=axes)


def axes_of(state: State) -> dict[str, complex]:
    """Each link's, in a state of one input."""
    return {link: complex(*np.ravel(state.axis(link))) for link in state.design.linkage.links}


def _unit(vector: complex, rail: Rail) -> complex:
    if not vector:
        raise PsalmError(f"the slide of {rail.origin} would have no direction there.")
    return vector / abs(vector)


def degrees(vector: complex) -> float:
    return math.degrees(cmath.phase(vector))


def towards(angle: float) -> complex:
    return cmath.rect(1, math.radians(angle))
