"""A sketch's geometry. Where a coordinate is free, what is measured from it is a term."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable
from itertools import count

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, leaf, run
from psalm.algebra.vectors import Vector
from psalm.spec.fields import Dimension
from psalm.spec.model import Spec
from psalm.spec.sketch import Sketch, SketchSlide


class Drawing:
    """How the linkage is built must not hang on the free coordinates' values, so `sample` has generic ones for them."""

    def __init__(self, spec: Spec, sketch: Sketch) -> None:
        self.sketch, self._dimensions = sketch, spec.dimensions
        coordinates = [
            leaf("place", *place) if isinstance(written, Dimension) else written
            for _, place, written in sketch.coordinates()
        ]
        self.has_terms = any(isinstance(one, Term) for one in coordinates)
        self._generic = spec.dimensions.generic() if self.has_terms else []
        self._sampled: dict[Term, Real] = {}
        self._written: dict[Term, Real] = {}
        self.at = dict(zip(sketch.joints, map(Vector, coordinates[::2], coordinates[1::2]), strict=True))
        self.size = _size(map(self.sample, self.at.values()))

    def sample(self, vector: Vector) -> complex:
        return complex(*run(vector, lambda place: self._generic[self._dimensions.index[place.operands]], self._sampled))

    def written(self, number: Real) -> float:
        """At the coordinates that the spec gives, or NaN if it leaves one of them open."""
        guesses = self._dimensions.guesses() if self.has_terms else np.empty(0)
        return float(run([number], lambda place: guesses[self._dimensions.index[place.operands]], self._written)[0])

    def is_nothing(self, vector: Vector) -> bool:
        return not tidy(abs(self.sample(vector)), self.size)

    def coincide(self, first: str, second: str) -> bool:
        return self.is_nothing(self.at[first] - self.at[second])

    def direction(self, slide: SketchSlide) -> Vector:
        if slide.angle is not None:
            return Vector.towards(slide.angle)
        return (self.at[self.sketch.links[slide.link][0]] - self.at[str(slide.through)]).unit

    def off_line(self, slide: SketchSlide, point: str, origin: str) -> float:
        """How far a point lies from the line along which `origin` slides."""
        return abs(self.sample((self.at[point] - self.at[origin]).seen_from(self.direction(slide))).imag)

    def degrees(self, vector: Vector, axis: Vector) -> float:
        """Of a vector from an axis, in the sample."""
        return math.degrees(cmath.phase(self.sample(vector.seen_from(axis))))

    def new_point(self, position: Vector) -> str:
        name = next(name for number in count(1) if (name := f"S{number}") not in self.at)
        self.at[name] = position
        return name

    def length(self, number: Real, finer: float = 1) -> Real:
        return number if isinstance(number, Term) else tidy(float(number), self.size / finer)

    def angle(self, vector: Vector, axis: Vector) -> Real:
        angle = vector.seen_from(axis).angle
        if isinstance(angle, Term):
            return angle
        return 180 if (angle := tidy(float(angle), 10)) == -180 else angle


def _size(points: Iterable[complex]) -> float:
    first, *others = points
    return max((abs(point - first) for point in others), default=0.0) or 1.0


def tidy(number: float, scale: float) -> float | int:
    """Twelve figures, so that a length of 40 does not come back as 40.00000000000001."""
    number = round(number, 11 - math.floor(math.log10(scale)))
    return int(number) if number.is_integer() else number
