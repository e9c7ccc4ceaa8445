"""Everything in a drawing of a design, for matplotlib and the page to share."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from psalm.drawing.bodies import Body, Shape, Sketcher, edge_of
from psalm.drawing.loads import DrawnLoad, drawn_loads, swept
from psalm.drawing.motion import Motion
from psalm.drawing.subject import Subject
from psalm.errors import SpecError
from psalm.fourbar.poses import Points
from psalm.measures.model import Model
from psalm.measures.outlines import placed_region
from psalm.spec.constraints import Region
from psalm.synthesis.verifier.motion import on_closure

_MARK_EVERY = 8
"""A curve is drawn as a line, with marks only to show its angles."""
_DWARFING = 3
"""A view that bodies would make this many times the linkage's size shows only their nearest parts."""


class Mark(NamedTuple):
    """A target beside what is achieved. The directions are None if it has no angle, and the number on a curve."""

    number: int | None
    wanted: complex
    achieved: complex
    wanted_direction: complex | None
    achieved_direction: complex | None


class Scene(Sketcher):
    def __init__(self, subject: Subject, motion: Motion, unit: float | None = None, step: int | None = None) -> None:
        super().__init__(motion, step=step)
        self.subject, self.size, self.unit = subject, 48 * self.unit, unit or self.unit
        self.drawn = self.bodies()
        self._loads: dict[int, list[DrawnLoad]] = {}

    @property
    def directions(self) -> list[int]:
        """The way that the input runs, and then the way back if it comes back and its loads may differ there."""
        spec, direction = self.motion.design.spec, self.subject.direction
        differs = spec.loads.has_way or (spec.loads.hand and spec.friction)
        return [direction, -direction] if differs and not self.motion.turns_fully else [direction]

    def loads(self, direction: int | None = None) -> list[DrawnLoad]:
        direction = direction if direction in self.directions else self.directions[0]
        if direction not in self._loads:
            self._loads[direction] = drawn_loads(self, direction)
        return self._loads[direction]

    @cached_property
    def marks(self) -> list[Mark]:
        marks = []
        for goal, found in self.subject.goals:
            for index, target in enumerate(goal.targets if goal.point else ()):
                if goal.curve and (target.angle is None or index % _MARK_EVERY):
                    continue
                state = on_closure(self.subject.design, found.closures[index]).at(found.inputs[index])
                achieved = state.position(str(goal.point))
                wanted = complex(target.wanted.get("x", achieved.real), target.wanted.get("y", achieved.imag))
                ways: list[complex | None] = [None, None]
                if target.angle is not None:
                    ways = [
                        complex(np.exp(1j * np.radians(target.angle + error)))
                        for error in (0, found.errors["angle"][index])
                    ]
                marks.append(Mark(None if goal.curve else index + 1, wanted, achieved, *ways))
        return marks

    @property
    def regions(self) -> list[tuple[str, Points]]:
        """The outline of each region, as "allowed" or "forbidden"."""
        synthesis = self.subject.synthesis
        if synthesis is None:
            return []
        constraints = synthesis.constraints
        kinds: list[tuple[str, Region]] = [
            ("forbidden" if one.outside else "allowed", one) for one in constraints.pivots.values()
        ]
        kinds += [("allowed", constraints.envelope)] if constraints.envelope else []
        sketch = self.subject.design.spec.sketch
        kinds += [("allowed", one) for one in (sketch.joints.values() if sketch else ()) if isinstance(one, Region)]
        kinds += [("forbidden", zone) for zone in constraints.keep_out if not zone.around]
        return [(kind, _outline(region)) for kind, region in kinds] + self.moving_zones

    @property
    def moving_zones(self) -> list[tuple[str, Points]]:
        """A zone that moves with a point is drawn at both ends of the motion."""
        zones = self.subject.synthesis.constraints.keep_out if self.subject.synthesis else ()
        return [
            ("forbidden", _outline(zone) + place)
            for zone in zones
            if zone.around
            for place in self.motion.path(zone.around)[list(self.motion.reached[0])]
        ]

    @cached_property
    def box(self) -> tuple[complex, complex]:
        forbidden = [corner for kind, outline in self.regions if kind == "forbidden" for corner in outline]
        still = np.array([*(mark.wanted for mark in self.marks), *forbidden], dtype=complex)
        loads = [points for direction in self.directions for points in swept(self.loads(direction))]
        wanted = [curve.corners for curve in self.subject.wanted_curves]
        low, high = self.extent(self.drawn, np.concatenate([still, *loads, *wanted]))
        near_low, near_high = self.extent([], np.concatenate([still[: len(self.marks)], *loads, *wanted]))
        if not self.placed or abs(high - low) < _DWARFING * abs(near_high - near_low):
            return low, high
        beyond = 0.15 * abs(near_high - near_low) * (1 + 1j)
        return near_low - beyond, near_high + beyond

    def bodies(self) -> list[Body]:
        """With the regions of each body's pins, in thin lines."""
        model, bodies = Model.of(self.motion.design), super().bodies()
        for body in (body for body in bodies if body.link in model.spec.bodies):
            with suppress(SpecError):
                for region in model.spec.bodies[body.link].pins.values():
                    edge = edge_of(*placed_region(model, body.link, region))
                    body.shapes.append(Shape("hatch", np.append(edge, edge[0])))
        return bodies

    def curves(self) -> list[tuple[str, Points]]:
        """The pivot curves, with NaN wherever one leaves the neighbourhood or jumps to another of its parts."""
        curves, (low, high) = self.subject.curves, self.box
        if curves is None:
            return []
        return [
            (name, broken(points, (low + high) / 2, abs(high - low)))
            for name, points in (("Fixed pivots", curves.fixed), ("Moving pivots", curves.moving))
        ]


def _outline(region: Region) -> Points:
    return edge_of(np.array(region.corners) @ [1, 1j], region.radius)


def broken(points: Points, middle: complex, size: float) -> Points:
    near = np.where(np.abs(points - middle) < 3 * size, points, complex(np.nan, np.nan))
    steps = np.abs(np.diff(points))
    usual = np.minimum(np.append(steps[1:], np.inf), np.append(np.inf, steps[:-1]))
    return np.insert(near, np.flatnonzero(steps > 8 * usual + 1e-3 * size) + 1, complex(np.nan, np.nan))
