"""A solver in body coordinates. It reads a sketch's plain data itself, shares no code with PSALM and knows no groups.

Each moving link has three unknowns: how far it has moved and turned from the drawing. The last unknown is how far the
input has gone. The motion is followed along its own arc in short steps, so a dead point is where the input turns back.
Inside, lengths are in units of the drawing's size and angles in radians.
"""

import cmath
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

STEP = 0.03


class Way(NamedTuple):
    """The unknowns at each step from the drawing, and the input's travel to the dead point, if it met one."""

    steps: list
    dead_point: float | None


class Kinematics(NamedTuple):
    """Points as x + iy and links' turns in radians, each with two derivatives per radian or unit length of input."""

    travel: float
    points: dict
    turns: dict


class BodySolver:
    """`actuators` gives, for each further drive, its two links and its travel for a unit of the input's."""

    def __init__(self, sketch, actuators=()):
        drawn = {name: complex(*place) for name, place in sketch["joints"].items()}
        self.centre = np.mean(list(drawn.values()))
        self.size = max(abs(place - self.centre) for place in drawn.values())
        self.drawn = {name: (place - self.centre) / self.size for name, place in drawn.items()}
        self.links = {"frame": []} | sketch["links"]
        self.rank = {link: rank for rank, link in enumerate(self.links)}
        self._gaps, self._turns, self._slides = [], [], {}
        for name, place in self.drawn.items():
            first, *others = (link for link, joints in self.links.items() if name in joints)
            self._gaps += [(other, first, place, way, 0) for other in others for way in (1, 1j)]
        driven = sketch.get("input")
        driven = {"link": driven} if isinstance(driven, str) else driven
        for slide in sketch.get("slides", ()):
            self._add_slide(slide)
            driven = {"link": slide["link"], "against": slide["guide"]} if slide.get("input") else driven
        for gear in sketch.get("gears", ()):
            (first, second), ratio = gear["links"], float(Fraction(gear["ratio"]))
            self._turns.append(({second: 1, first: -ratio, gear.get("carrier", "frame"): ratio - 1}, 0))
        self.unit = self._add_drive(driven["link"], driven.get("against", "frame"), 1.0, None)
        for link, against, rate in actuators:
            self._add_drive(link, against, rate, self.unit)
        links, guides, *numbers = zip(*self._gaps, strict=True)
        self._ends = [[self.rank[link] for link in side] for side in (links, guides)]
        self._places, self._ways, self._rates = (np.array(one)[:, None] for one in numbers)
        self._angles = np.array([[factors.get(link, 0) for link in self.links] for factors, _ in self._turns])
        self._angle_rates = np.array([rate for _, rate in self._turns])[:, None]
        self.start = np.zeros(3 * len(self.links) - 2)

    def _add_slide(self, slide):
        pin = slide.get("pin")
        link = slide.get("link") or next(link for link, joints in self.links.items() if pin in joints)
        place = self.drawn[pin or self.links[link][0]]
        way = cmath.rect(1, math.radians(slide["angle"])) if "angle" in slide else place - self.drawn[slide["through"]]
        self._slides[link, slide["guide"]] = place, way / abs(way)
        self._gaps.append((link, slide["guide"], place, 1j * way / abs(way), 0))
        self._turns += [] if pin else [({link: 1, slide["guide"]: -1}, 0)]

    def _add_drive(self, link, against, rate, input_unit):
        """Returns the drive's travel, in degrees or the sketch's lengths, for one unit inside."""
        slide = self._slides.get((link, against))
        unit = self.size if slide else math.degrees(1)
        rate *= (input_unit or unit) / unit
        if slide:
            self._gaps.append((link, against, *slide, rate))
        else:
            self._turns.append(({link: 1, against: -1}, rate))
        return unit

    def _equations(self, columns):
        """For each column of unknowns. The arithmetic is real, so that an imaginary step gives a derivative."""
        x, y, turn = (
            np.vstack([np.zeros((3, columns.shape[1])), columns[:-1]]).reshape(len(self.links), 3, -1).swapaxes(0, 1)
        )
        cosine, sine, (links, guides) = np.cos(turn), np.sin(turn), self._ends

        def turned(vectors, ranks):
            return (
                vectors.real * cosine[ranks] - vectors.imag * sine[ranks],
                vectors.real * sine[ranks] + vectors.imag * cosine[ranks],
            )

        own, other, way = turned(self._places, links), turned(self._places, guides), turned(self._ways, guides)
        gaps = (x[links] + own[0] - x[guides] - other[0]) * way[0] + (y[links] + own[1] - y[guides] - other[1]) * way[1]
        return np.vstack([gaps - self._rates * columns[-1], self._angles @ turn - self._angle_rates * columns[-1]])

    def _linearized(self, unknowns):
        table = self._equations(unknowns[:, None] + 1e-30j * np.eye(len(unknowns)))
        return table[:, 0].real, table.imag * 1e30

    def _advanced(self, unknowns, tangent, step):
        """The unknowns and the tangent one step along the arc."""
        unknowns = unknowns + step * tangent
        for _ in range(12):
            gaps, slopes = self._linearized(unknowns)
            right = np.column_stack([np.append(gaps, 0), np.append(0 * gaps, 1)])
            change, ahead = _solved(np.vstack([slopes, tangent]), right).T
            unknowns = unknowns - change
            if np.abs(change).max() < 1e-11:
                return unknowns, ahead / np.linalg.norm(ahead)
        return unknowns, -tangent

    def firmness(self, unknowns):
        """The least singular value with the input held. It is 0 at a dead point, or if links are free."""
        slopes = self._linearized(unknowns)[1][:, :-1]
        return np.linalg.svd(slopes, compute_uv=False)[-1] if len(slopes) >= slopes.shape[1] else 0.0

    def follow(self, travel):
        """Until the input has gone at least so far, in degrees or lengths, or a slide has run far off."""
        steps, step, way = [self.start], STEP, math.copysign(1, travel)
        tangent = way * np.append(self._derivatives(self.start)[0], 1)
        tangent /= np.linalg.norm(tangent)
        while abs(steps[-1][-1]) * self.unit < abs(travel) and np.abs(steps[-1][:-1].reshape(-1, 3)[:, :2]).max() < 8:
            unknowns, ahead = self._advanced(steps[-1], tangent, step)
            if ahead @ tangent > 0.999 and way * ahead[-1] > 0:
                steps, tangent, step = [*steps, unknowns], ahead, min(1.5 * step, STEP, 1e-3 + way * ahead[-1])
            elif (step := step / 4) < 1e-6:
                return Way(steps, steps[-1][-1] * self.unit)
        return Way(steps, None)

    def _derivatives(self, unknowns):
        slopes = self._linearized(unknowns)[1]
        first = _solved(slopes[:, :-1], -slopes[:, -1])
        along = np.append(first, 1)
        step = 1e-5 / np.linalg.norm(along)
        before, after = (self._linearized(unknowns + way * step * along)[1] @ along for way in (-1, 1))
        return first, _solved(slopes[:, :-1], (before - after) / (2 * step))

    def kinematics(self, unknowns):
        per_input = 1 / self.size if self.unit == self.size else 1.0
        first, second = self._derivatives(unknowns)
        table = np.array([unknowns[:-1], first * per_input, second * per_input**2])
        poses = dict(zip(self.links, np.hstack([np.zeros((3, 3)), table]).T.reshape(-1, 3, 3), strict=True))
        points = {}
        for link, (x, y, (turn, omega, alpha)) in poses.items():
            for name in self.links[link]:
                arm = self.drawn[name] * cmath.rect(1, turn) * np.array([1, 1j * omega, 1j * alpha - omega**2])
                points[name] = (x + 1j * y + arm) * self.size + [self.centre, 0, 0]
        return Kinematics(unknowns[-1] * self.unit, points, {link: pose[2] for link, pose in poses.items()})


def _solved(matrix, right):
    """Links that add no constraint give more equations than unknowns."""
    is_square = matrix.shape[0] == matrix.shape[1]
    return np.linalg.solve(matrix, right) if is_square else np.linalg.lstsq(matrix, right, rcond=None)[0]
