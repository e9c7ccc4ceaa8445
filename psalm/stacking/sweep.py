"""The motion that parts must allow for, in steps so short that a straight line between two of them is good enough."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import is_reached
from psalm.spec.curves import Points

_FIRST_STEPS, _MOST_HALVINGS, _MOST_STEPS = 360, 18, 50_000
_NEARLY_PARALLEL = 0.05
"""A pin between two slides runs off to infinity if they come parallel. It is then followed only down to this margin."""


class Span(NamedTuple):
    design: Design
    start: float
    stop: float


class Run(NamedTuple):
    """Rising inputs, between which the linkage stays assembled."""

    design: Design
    inputs: Floats


class Sweep:
    """Its arrays hold the steps of all its runs, one run after another."""

    def __init__(self, runs: Sequence[Run], warnings: Iterable[str] = ()) -> None:
        self.runs, self.warnings = runs, list(dict.fromkeys(warnings))
        self.design = runs[0].design.during(None)
        self.slices = [slice(*ends) for ends in pairwise(accumulate((len(run.inputs) for run in runs), initial=0))]
        self._states = [run.design.at(run.inputs) for run in runs]

    @cached_property
    def poses(self) -> dict[str, Points]:
        """By link, its origins and its axes."""
        return {link: np.hstack([state.pose(link) for state in self._states]) for link in self.design.linkage.links}

    @cached_property
    def paths(self) -> dict[str, Points]:
        return {name: np.hstack([state.path(name) for state in self._states]) for name in self.design.linkage.points}

    def placed(self, link: str, points: Points | complex) -> Points:
        """The paths of points that are fixed in a link, a row for each."""
        origin, axis = self.poses[link]
        return np.asarray(origin + np.multiply.outer(points, axis))

    def seen(self, link: str, paths: Points) -> Points:
        """Paths as a link sees them."""
        origin, axis = self.poses[link]
        return np.asarray((paths - origin) * axis.conjugate())

    @cached_property
    def own(self) -> dict[str, dict[str, complex]]:
        """Each link's points in its own axes."""
        middle = len(self.runs[0].inputs) // 2
        return {
            link: {name: complex(self.seen(link, self.paths[name])[middle]) for name in names}
            for link, names in self.design.linkage.links.items()
        }

    def around(self, step: int) -> "Sweep":
        """A much finer one, from the step before this to the step after."""
        run, steps = next((run, steps) for run, steps in zip(self.runs, self.slices, strict=True) if step < steps.stop)
        near = run.inputs[max(step - steps.start - 1, 0) : step - steps.start + 2]
        return Sweep([Run(run.design, np.linspace(near[0], near[-1], 201))])


def sweep_of(spans: Sequence[Span], tolerance: float, overhang: float = 0.0) -> Sweep | None:
    """Over what assembles of the spans, if any does, and can be reached from the drawing.

    Any link sees any point keep within `tolerance` of the lines between the steps, up to `overhang` beyond the joints.
    """
    runs, warnings = [], []
    for design, start, stop in spans:
        assembly = examine(design, start, stop)
        ranges, parallel = assembly.ranges, [one for one in assembly.singularities if one.kind == "parallel slides"]
        label = f"the motion {design.spec.motion}" if design.spec.motion else "the default motion"
        if not ranges:
            warnings.append(f"{label} assembles nowhere, so the parts do not allow for it")
        for low, high in [one for one in ranges if is_reached(design, one)] or ranges:
            turns = 1 if design.plan.straight else math.ceil((high - low) / 360 - 1e-9)
            inputs = np.linspace(low, high, min(_FIRST_STEPS * max(turns, 1), _MOST_STEPS) + 1)
            pieces = list(_in_view(design, inputs, [one.loop - 1 for one in parallel]))
            runs += [Run(design, _refined(design, piece, tolerance, overhang)) for piece in pieces]
            if sum(map(len, pieces)) < len(inputs) - 2:
                warnings.append(
                    f"in {label} a pin runs off as two slides come parallel, and the parts allow only for the input "
                    + " and ".join(design.spec.drive.span_text(piece[0], piece[-1]) for piece in pieces)
                )
    return Sweep(runs, warnings) if runs else None


def _in_view(design: Design, inputs: Floats, loops: list[int]) -> Iterator[Floats]:
    """In these `loops`, two slides come parallel."""
    state = design.at(inputs)
    margins = np.nan_to_num(state.margins[loops])
    shown = state.assembled & (margins >= np.minimum(_NEARLY_PARALLEL, margins.max(axis=1)[:, None] / 2)).all(axis=0)
    if len(margins):
        pieces = np.split(np.arange(len(inputs)), np.flatnonzero(np.diff(shown)) + 1)
    else:
        pieces = [np.flatnonzero(shown)]  # rounding may lose a step at a singular position
    yield from (inputs[piece] for piece in pieces if len(piece) > 1 and shown[piece[0]])


def _refined(design: Design, inputs: Floats, tolerance: float, overhang: float) -> Floats:
    """Halve each step in which a link turns or moves too far, or swerves."""
    state = design.at(inputs)
    points = np.array([state.path(name) for name in design.linkage.points])
    size = float(np.hypot(np.ptp(points.real, axis=0), np.ptp(points.imag, axis=0)).max()) + overhang or design.scale
    stride = math.sqrt(2 * tolerance * size)

    def poses(at: Floats) -> Points:
        state = design.at(at)
        pairs = (state.pose(link) for link in design.linkage.moving_links)
        return np.array([part for origin, axis in pairs for part in (origin, axis * size)])

    known, low, high = [inputs], inputs[:-1], inputs[1:]
    for _ in range(_MOST_HALVINGS):
        middle = (low + high) / 2
        before, between, after = np.split(poses(np.concatenate([low, middle, high])), 3, axis=1)
        is_long = (np.abs(after - before) > stride) | (np.abs((before + after) / 2 - between) > tolerance / 2)
        halved = is_long.any(axis=0) & np.isfinite(between).all(axis=0)
        if not halved.any() or sum(map(len, known)) > _MOST_STEPS:
            break
        known.append(middle[halved])
        low, high = np.append(low[halved], middle[halved]), np.append(middle[halved], high[halved])
    return np.unique(np.concatenate(known))
