"""Each link's mass, and the motion of a design in metres."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.dynamics.outline import Side, outline
from psalm.kinematics.design import Design, Floats
from psalm.kinematics.jet import Jet
from psalm.spec.fields import METRES_PER_UNIT
from psalm.spec.masses import Mass
from psalm.spec.model import Spec

Vectors = NDArray[Any]


def metres(spec: Spec) -> float:
    """Metres in the spec's unit of length."""
    if spec.units is None:
        raise spec.error((), "forces need the spec's units", "Add 'units: mm', or cm, m or in.")
    return METRES_PER_UNIT[spec.units]


def cross(first: Vectors, second: Vectors) -> Floats:
    return np.asarray((np.conjugate(first) * second).imag)


@dataclass(frozen=True)
class Body:
    """The mass, its centre in the link's axes, and the inertia about that centre."""

    mass: float = 0.0
    centre: complex = 0j
    inertia: float = 0.0

    def __add__(self, other: "Body") -> "Body":
        mass = self.mass + other.mass
        centre = (self.mass * self.centre + other.mass * other.centre) / mass if mass else self.centre
        return Body(mass, centre, sum(one.inertia + one.mass * abs(one.centre - centre) ** 2 for one in (self, other)))


class Moving:
    """A design at some inputs, with the input's speed and acceleration."""

    def __init__(self, design: Design, inputs: Floats, speed: float, acceleration: float) -> None:
        self.design, self.inputs, self.speed, self.acceleration = design, inputs, speed, acceleration
        self.state, self.metres = design.moving_at(inputs), metres(design.spec)

    def _in_time(self, jet: Jet) -> tuple[Vectors, Vectors]:
        """A value and its second derivative in time."""
        return jet.value, jet.second * self.speed**2 + jet.first * self.acceleration

    def point(self, name: str) -> tuple[Vectors, Vectors]:
        """A point's position and acceleration."""
        x, y = self.state.point(name)
        return self._in_time((x + 1j * y) * self.metres)

    def axis(self, link: str) -> tuple[Vectors, Vectors]:
        cosine, sine = self.state.axis(link)
        return self._in_time(cosine + 1j * sine)

    def alpha(self, link: str) -> Floats:
        return self._in_time(self.state.angle(link))[1]

    def carried(self, link: str, local: complex) -> tuple[Vectors, Vectors]:
        """The position and acceleration of a point given in a link's axes."""
        (origin, origin_rate), (axis, axis_rate) = self.point(self.design.linkage.links[link][0]), self.axis(link)
        return origin + local * axis, origin_rate + local * axis_rate

    def local(self, link: str, point: str) -> complex:
        offsets = (self.point(point)[0] - self.carried(link, 0)[0]) * self.axis(link)[0].conjugate()
        return complex(offsets[np.argmax(np.isfinite(offsets))])

    def bodies(self) -> dict[str, Body]:
        """Every moving link. One that the spec leaves out has no mass."""
        masses = self.design.spec.masses
        return {
            link: self._body(link, masses[link]) if link in masses else Body()
            for link in self.design.linkage.moving_links
        }

    def _body(self, link: str, given: Mass) -> Body:
        body = self._from_section(link, given) if given.section else Body()
        if given.mass is not None and given.centre:
            body = Body(given.mass, complex(*given.centre) * self.metres, (given.inertia or 0) * self.metres**2)
        weight = given.counterweight
        return body + Body(weight.mass, complex(*weight.centre) * self.metres) if weight else body

    def _outline(self, link: str) -> tuple[list[Side], list[str]]:
        places = {point: self.local(link, point) / self.metres for point in self.design.linkage.links[link]}
        return outline(self.design, link, places)

    def doubts(self) -> list[str]:
        """Warnings of sections whose mass could be read in another way."""
        masses, moving = self.design.spec.masses, self.design.linkage.moving_links
        return [doubt for link in moving if link in masses and masses[link].section for doubt in self._outline(link)[1]]

    def _from_section(self, link: str, given: Mass) -> Body:
        assert given.section
        body, gyration = Body(), given.section.second_moment / given.section.area * self.metres**2
        for side in self._outline(link)[0]:
            start, end = (point * self.metres for point in side)
            mass = given.density_used * given.section.area * self.metres**2 * abs(end - start)
            body += Body(mass, (start + end) / 2, mass * (abs(end - start) ** 2 / 12 + gyration))
        return body
