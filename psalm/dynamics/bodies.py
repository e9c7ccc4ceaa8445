"""One design's masses as plain numbers, and its motion in metres."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.jet import Jet
from psalm.algebra.reals import Floats
from psalm.errors import listed
from psalm.kinematics.design import Design
from psalm.measures.bodies import bodies, metres, off_line, section_points
from psalm.measures.model import Model
from psalm.measures.regions import greatest_distance
from psalm.topology.names import masses_of

Vectors = NDArray[Any]

_PLAINLY_IN_LINE, _PLAINLY_APART = 0.1, 3.0
"""In widths of the section, off the longest side. Between these, a link might be either a bar or a triangle."""


@dataclass(frozen=True)
class Body:
    """The mass, its centre in the link's axes, and the inertia about that centre."""

    mass: float = 0.0
    centre: complex = 0j
    inertia: float = 0.0


def weighed(model: Model) -> dict[str, Body]:
    return {
        link: Body(float(mass), complex(*at), float(inertia)) for link, (mass, at, inertia) in bodies(model).items()
    }


def section_doubts(model: Model) -> Iterator[str]:
    """Warnings of sections whose mass could be read in another way."""
    linkage, sketch = model.linkage, model.spec.sketch
    marks = {slide.guide_point for slide in linkage.slides} - linkage.pins.keys()
    for link, given in masses_of(model.spec, linkage).items():
        if not given.section or link not in linkage.moving_links:
            continue
        names, local, width = section_points(model, link), model.local[link], given.section.depth
        every = list(sketch.links[link] if sketch else linkage.links[link])
        for mark in [] if given.points else [name for name in every if name in marks and len(every) > 2]:
            others = [name for name in every if name != mark]
            whole, rest = ([local[name] for name in group] for group in (every, others))
            if off_line(whole) > width / 2 or greatest_distance(whole) > greatest_distance(rest) + 1e-5 * width:
                yield (
                    f"{mark} marks the line of a slide, and the section of {link} is taken "
                    f"{'to reach' if mark in names else 'not to reach'} it. "
                    f"Say which points it joins, as in 'points: [{', '.join(others)}]' beside the section"
                )
        if _PLAINLY_IN_LINE * width < (height := off_line([local[name] for name in names])) < _PLAINLY_APART * width:
            count = "three" if len(names) == 3 else "several"
            yield (
                f"{listed(names)} are nearly in line, and {link} is weighed as "
                f"{'one bar' if height <= width / 2 else f'{count} whole bars, though they overlap'}. "
                "Name the ends of one bar in 'points' beside its section, or give its mass, centre and inertia"
            )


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

    def carried(self, link: str, local: complex) -> tuple[Vectors, Vectors]:
        """The position and acceleration of a point given in a link's axes."""
        (origin, origin_rate), (axis, axis_rate) = self.point(self.design.linkage.links[link][0]), self.axis(link)
        return origin + local * axis, origin_rate + local * axis_rate

    def local(self, link: str, point: str) -> complex:
        offsets = (self.point(point)[0] - self.carried(link, 0)[0]) * self.axis(link)[0].conjugate()
        return complex(offsets[np.argmax(np.isfinite(offsets))])
