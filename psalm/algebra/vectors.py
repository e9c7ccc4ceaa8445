"""Vectors of the plane whose parts may be numbers, arrays or terms."""

from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import RADIANS, TINY, Real, turned


class Vector(NamedTuple):
    x: Real = 0.0
    y: Real = 0.0

    def __add__(self, other: "Vector") -> "Vector":  # type: ignore[override]
        return Vector(self.x + other.x, self.y + other.y)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y)

    def __neg__(self) -> "Vector":
        return Vector(-self.x, -self.y)

    def __mul__(self, factor: Real) -> "Vector":
        return Vector(self.x * factor, self.y * factor)

    def __abs__(self) -> Real:
        return np.hypot(self.x, self.y)

    def dot(self, other: "Vector") -> Real:
        return self.x * other.x + self.y * other.y

    def cross(self, other: "Vector") -> Real:
        return self.x * other.y - self.y * other.x

    def turned(self, axis: "Vector") -> "Vector":
        """From a link's axes to the frame's, given the link's x axis."""
        return Vector(*turned(self.x, self.y, *axis))

    def seen_from(self, axis: "Vector") -> "Vector":
        """The other way: into the axes of a link."""
        return Vector(self.dot(axis), axis.cross(self))

    @property
    def unit(self) -> "Vector":
        inverse = 1 / np.sqrt(np.maximum(self.dot(self), TINY))
        return Vector(self.x * inverse, self.y * inverse)

    @property
    def angle(self) -> Real:
        """In degrees, from -180 to 180."""
        return np.degrees(np.arctan2(self.y, self.x))

    @classmethod
    def towards(cls, degrees: Real) -> "Vector":
        radians = degrees * RADIANS
        return cls(np.cos(radians), np.sin(radians))

    @property
    def normal(self) -> "Vector":
        """A quarter of a turn anticlockwise."""
        return Vector(-self.y, self.x)
