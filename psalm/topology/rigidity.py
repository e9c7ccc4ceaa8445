"""Find a sketch's smallest higher group, from the equations of its joints as drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from psalm.algebra.reals import Floats
from psalm.topology.bodies import Bodies, Vertex
from psalm.topology.drawn import Drawing

_DEPENDENT = 1e-6

Row = dict[tuple[Vertex, int], float]
"""An equation's slope with respect to the x, y and angle of each body, and the x and y of each pin."""


class Freedom(NamedTuple):
    """`spare` is what a count of the equations leaves, and `found` what their rank does."""

    bodies: list[str]
    spare: int
    found: int


class Rigidity:
    """Of these bodies, with the first one held still."""

    def __init__(self, drawing: Drawing, bodies: Bodies, chosen: Sequence[str]) -> None:
        self.drawing, self.bodies, self.chosen = drawing, bodies, chosen
        self._centre = np.mean([drawing.sample(point) for point in drawing.at.values()])
        graph = bodies.among(chosen)
        pins = [vertex for vertex in graph if vertex[0] == "joint" and isinstance(vertex[1], str)]
        self.columns = [(("body", body), part) for body in chosen[1:] for part in range(3)]
        self.columns += [(pin, part) for pin in pins for part in range(2)]
        self.rows = [row for pin in pins for body in graph[pin] for row in self._pin_rows(pin, body)]
        for slide in (slide for slide in drawing.sketch.slides if ("joint", slide) in graph):
            ends = [("body", bodies.of[link]) for link in slide.links]
            at, across = self._at(drawing.sketch.links[slide.link][0]), 1j * drawing.sample(drawing.direction(slide))
            self.rows.append(_moving(ends[0], at, across) | _moving(ends[1], at, -across))
            self.rows.append({(ends[0], 2): 1.0, (ends[1], 2): -1.0})
        for gear in drawing.sketch.gears:
            row: Row = {}
            for link, factor in gear.lead.items():
                key = ("body", bodies.of[link]), 2
                row[key] = row.get(key, 0.0) + factor
            self.rows += [row] * all(body in chosen or abs(row[("body", body), 2]) < 1e-12 for (_, body), _ in row)
        self.matrix: Floats = np.array([[row.get(key, 0.0) for key in self.columns] for row in self.rows])
        self.matrix = self.matrix.reshape(len(self.rows), len(self.columns))

    def _at(self, point: str) -> complex:
        return complex(self.drawing.sample(self.drawing.at[point]) - self._centre) / self.drawing.size

    def _pin_rows(self, pin: Vertex, body: Vertex) -> list[Row]:
        return [_moving(body, self._at(pin[1]), way) | {(pin, part): -1.0} for part, way in enumerate((1, 1j))]

    def _independent(self) -> tuple[list[int], Floats]:
        """Rows of which none follows from those before it, and orthogonal unit vectors that span the same."""
        kept, basis = list[int](), np.zeros((0, len(self.columns)))
        for rank, row in enumerate(self.matrix):
            rest = row - basis.T @ (basis @ row)
            rest -= basis.T @ (basis @ rest)
            if (size := np.linalg.norm(rest)) > _DEPENDENT:
                kept, basis = [*kept, rank], np.vstack([basis, rest / size])
        return kept, basis

    def freedom(self) -> Freedom:
        kept, basis = self._independent()
        loose = (key[0] for key, held in zip(self.columns, (basis**2).sum(axis=0), strict=True) if held < 1 - 1e-9)
        bodies = [body for kind, body in dict.fromkeys(loose) if kind == "body"]
        return Freedom(bodies, len(self.columns) - len(self.rows), len(self.columns) - len(kept))

    def smallest(self) -> list[str]:
        """The fewest bodies that make a rigid whole with the first. There must be no freedom.

        Each unknown is matched to an equation, and needs all that is in that (Dulmage and Mendelsohn).
        """
        rows = self._independent()[0]
        incidence: nx.Graph[object] = nx.Graph()
        incidence.add_edges_from(
            (row, -1 - rank) for row in rows for rank, key in enumerate(self.columns) if key in self.rows[row]
        )
        matched = nx.bipartite.hopcroft_karp_matching(incidence, rows)
        needs: nx.DiGraph[Vertex] = nx.DiGraph()
        for row in rows:
            needs.add_edges_from((self.columns[-1 - matched[row]][0], part) for part, _ in self.rows[row])
        wholes = ({("body", body), *nx.descendants(needs, ("body", body))} for body in self.chosen[1:])
        groups = ([body for body in self.chosen[1:] if ("body", body) in whole] for whole in wholes)
        return [self.chosen[0], *min(groups, key=len)]


def _moving(body: Vertex, at: complex, way: complex) -> Row:
    """How far a point of a body moves in one direction."""
    slopes = way.real, way.imag, (1j * at * way.conjugate()).real
    return {(body, part): slope for part, slope in enumerate(slopes) if slope or part == 2}
