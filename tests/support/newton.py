"""A Newton-Raphson solver of the loop equations. It reads a spec's plain data itself and shares no code with PSALM.

The unknowns are the angles of the pinned links and the lengths of the slides. Points are complex numbers.
"""

import cmath
import math

import numpy as np


class NewtonSolver:
    def __init__(self, data):
        self.frame = {name: complex(*position) for name, position in data["frame"].items()}
        written = [arc for loop in data["loops"] for arc in loop["arcs"]] + data.get("points", [])
        self.arcs = [arc for arc in written if isinstance(arc, dict)]
        self.first_arcs = {}
        for arc in self.arcs:
            if arc["link"] != "frame":
                self.first_arcs.setdefault(arc["link"], arc)
        self.crank, *self.unknowns = self.first_arcs

    def link_angle(self, link, values):
        if link == "frame":
            return 0.0
        arc = self.first_arcs[link]
        return self.link_angle(arc["guide"], values) + math.radians(arc["angle"]) if "guide" in arc else values[link]

    def vector(self, arc, values):
        axis = cmath.rect(1, self.link_angle(arc["link"], values))
        if "guide" in arc:
            return values[arc["link"]] * axis
        local = (
            complex(arc["x"], arc["y"]) if "x" in arc else cmath.rect(arc["length"], math.radians(arc.get("angle", 0)))
        )
        return local * axis

    def place(self, crank_angle, unknowns):
        """Every point, and how far each arc that closes a loop misses its far end."""
        values = dict(zip(self.unknowns, unknowns, strict=True)) | {self.crank: math.radians(crank_angle)}
        points, misses, waiting = dict(self.frame), [], list(self.arcs)
        while waiting:
            arc = next(arc for arc in waiting if points.keys() & set(_ends(arc)))
            waiting.remove(arc)
            (tail, head), vector = _ends(arc), self.vector(arc, values)
            if tail in points and head in points:
                misses.append(points[tail] + vector - points[head])
            elif tail in points:
                points[head] = points[tail] + vector
            else:
                points[tail] = points[head] - vector
        return points, np.array(misses).view(float)

    def solve(self, crank_angle, unknowns):
        """The points and the unknowns at a crank angle in degrees, from a guess at the unknowns."""
        unknowns = np.array(unknowns, dtype=float)
        for _ in range(30):
            points, misses = self.place(crank_angle, unknowns)
            if np.abs(misses).max() < 1e-11:
                return points, unknowns
            nudged = [self.place(crank_angle, unknowns + nudge)[1] for nudge in 1e-7 * np.eye(len(unknowns))]
            unknowns -= np.linalg.solve((np.array(nudged) - misses).T / 1e-7, misses)
        raise ArithmeticError("Newton-Raphson did not converge")

    def guess_from(self, analysis, index):
        """The unknowns at one step of an analysis."""
        arcs = [self.first_arcs[link] for link in self.unknowns]
        return [
            analysis.slides[arc["arc"]].length[index]
            if "guide" in arc
            else math.radians(analysis.links[arc["link"]].angle[index])
            for arc in arcs
        ]


def _ends(arc):
    return tuple((arc if isinstance(arc, str) else arc["arc"]).split("-"))
