"""Exact sensitivities, and the worst-case and root-sum-square bands that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from psalm.algebra.jet import Jet
from psalm.algebra.reals import Flags, Floats
from psalm.errors import PsalmError, suggest
from psalm.kinematics.design import Design
from psalm.kinematics.loose import loosened
from psalm.kinematics.state import State
from psalm.spec.dimensions import is_made
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec

LINEAR = 0.2
"""The linear bands are trusted while the tolerances use less than this share of each loop's margin from locking.

Position goes as the square root of that margin, so at this share the bands are about 5% out.
"""

_POSITIONS_AT_A_TIME = 50_000


@dataclass(frozen=True)
class Output:
    """A point, or a link's angle."""

    name: str
    is_point: bool

    @property
    def label(self) -> str:
        return f"point {self.name}" if self.is_point else f"the angle of {self.name}"

    @property
    def parts(self) -> tuple[str, ...]:
        return ("x", "y") if self.is_point else ("angle",)


def chosen_outputs(design: Design, points: Sequence[str], links: Sequence[str]) -> list[Output]:
    """Those asked for, or else those in the goals, the traced points, or what the last loop moves."""
    spec, linkage = design.spec, design.linkage
    for names, known, kind in ((points, linkage.points, "point"), (links, linkage.moving_links, "moving link")):
        for name in set(names) - set(known):
            raise PsalmError(f"there is no {kind} '{name}'. {suggest(name, known)}")
    if not (points or links):
        synthesis = spec.during(None).synthesis
        goals = synthesis.goals if synthesis else ()
        points, links = [goal.point for goal in goals if goal.point], [goal.link for goal in goals if goal.link]
    if not (points or links):
        last = linkage.output_group
        points = linkage.traced_points or [
            slide.origin for slide in (last.slides if last else ()) if slide.guide == FRAME
        ]
        links = [] if points else [linkage.output_link]
    return [
        Output(name, is_point) for names, is_point in ((points, True), (links, False)) for name in dict.fromkeys(names)
    ]


def paths(design: Design, output: Output, values: Floats, inputs: Floats) -> NDArray[np.complex128]:
    """A point or a link's axis as x + iy, shape (builds, inputs). Each build may have a row of inputs of its own."""
    inputs = np.broadcast_to(inputs, (len(values), inputs.shape[-1]))
    found, size = np.empty(inputs.shape, complex), max(_POSITIONS_AT_A_TIME // inputs.shape[1], 1)
    for first in range(0, len(values), size):
        rows = slice(first, first + size)
        state = design.state(inputs[rows], list(values[rows].T[:, :, None]))
        x, y = state.point(output.name) if output.is_point else state.axis(output.name)
        found[rows] = x + 1j * y
    return found


def offset_tolerances(spec: Spec) -> dict[Place, float]:
    """The `tol` of each goal's offset that has one. These move no part, so they are in no band."""
    slots, places = spec.dimensions.slots, spec.dimensions.index
    return {place: tol for place in places if place[0] == "synthesis" and (tol := slots[places[place]].written.tol)}


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """How everything moves with each dimension and each clearance link, at some inputs.

    A source is a dimension with its `tol` (0 if it has none), or a clearance link with its length.
    """

    design: Design = field(repr=False)
    inputs: Floats

    @classmethod
    def of(cls, design: Design, inputs: Floats) -> "Sensitivity":
        """With each use of a parameter as a source of its own."""
        return cls(replace(Design.of(design.spec._as_made()), closures=design.closures).on_course_of(design), inputs)

    @cached_property
    def _loose(self) -> tuple[Design, list[tuple[str, float, list[int]]]]:
        loose, plays = loosened(self.design)
        slots = self.design.spec.dimensions.slots
        used = {index for place, index in self.design.spec.dimensions.index.items() if is_made(place)}
        sources = [(slots[index].name, slots[index].written.tol or 0.0, [index]) for index in sorted(used)]
        return loose, sources + [(play.name, play.length, [play.slot, play.slot + 1]) for play in plays]

    @property
    def names(self) -> list[str]:
        return [name for name, _, _ in self._loose[1]]

    @property
    def sizes(self) -> Floats:
        return np.array([size for _, size, _ in self._loose[1]])

    @property
    def slots(self) -> list[int | None]:
        """Each source's slot, or None for a clearance link."""
        return [slots[0] if len(slots) == 1 else None for _, _, slots in self._loose[1]]

    @cached_property
    def _states(self) -> list[list[State]]:
        loose, sources = self._loose

        def nudged(slot: int) -> State:
            return loose.state(
                self.inputs,
                [Jet(value, 1.0) if index == slot else value for index, value in enumerate(loose.values)],
            )

        return [[nudged(slot) for slot in slots] for _, _, slots in sources]

    def _slopes(self, state: State, output: Output) -> Floats:
        if output.is_point:
            return np.array([part.first for part in state.point(output.name)])
        return np.degrees([state.angle(output.name).first])

    def slopes(self, output: Output) -> Floats:
        """Shape (sources, parts, inputs). For a clearance link it is the size of the slope in its worst direction."""
        slopes = [[self._slopes(state, output) for state in states] for states in self._states]
        return np.array([each[0] if len(each) == 1 else np.hypot(*each) for each in slopes])

    def reaches(self, output: Output) -> Floats:
        """Shape (sources, inputs): the most that a unit of each source moves the output, in any direction."""
        matrices = [np.transpose([self._slopes(state, output) for state in states]) for states in self._states]
        return np.array(
            [
                np.where(np.isnan(one).any(axis=(1, 2)), np.nan, np.linalg.norm(np.nan_to_num(one), 2, axis=(1, 2)))
                for one in matrices
            ]
        )

    def errors(self, output: Output, changes: Floats) -> Floats:
        """Shape (builds, inputs): how far the output really moves. `changes` has a row of sources for each build."""
        values = np.tile(self.design.values, (len(changes), 1))
        for slot, change in zip(self.slots, changes.T, strict=True):
            if slot is not None:
                values[:, slot] += change
        nominal, built = (paths(self.design, output, rows, self.inputs) for rows in (self.design.values[None], values))
        moved = built - nominal if output.is_point else np.angle(built * nominal.conjugate(), deg=True)
        return np.asarray(np.abs(moved))

    def reaches_over(self, output: Output, sizes: Floats) -> Floats:
        """As `reaches`, but over each whole tolerance, which matters where the slope starts at zero."""
        errors = np.fmax(*(self.errors(output, np.diag(sign * sizes)) for sign in (1, -1)))
        return np.asarray(np.fmax(self.reaches(output), errors / np.where(sizes, sizes, np.inf)[:, None]))

    def bands(self, output: Output) -> dict[str, dict[str, Floats]]:
        """The half-width of each band, by part."""
        terms = self.slopes(output) * self.sizes[:, None, None]
        widths = {"worst_case": np.abs(terms).sum(axis=0), "rss": np.sqrt((terms**2).sum(axis=0))}
        return {kind: dict(zip(output.parts, width, strict=True)) for kind, width in widths.items()}

    def linear(self, sizes: Floats) -> Flags:
        """Where each loop is far enough from locking for the linear bands to hold: shape (loops, inputs)."""
        state = self._states[0][0]
        with np.errstate(invalid="ignore"):
            used = sum(
                size * np.linalg.norm([one.cosine_slopes for one in states], axis=0)
                for size, states in zip(sizes, self._states, strict=True)
            )
            return np.asarray((used < LINEAR * (1 - np.abs(state.cosines))) & state.solved)
