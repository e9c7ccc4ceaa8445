"""The way that a linkage takes from where it was drawn: which assembly it is in at each input, and how far it gets."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.kinematics.solver import Branch

_NODES = np.array([-5.0, -3, -1, 1, 3, 5])
"""In half-widths from a change point."""


class Change(NamedTuple):
    """A change point, which the linkage goes straight through. Within `width` of it, rates come from either side.

    So do positions if it is `blind`, as where a dyad's end pins meet. A dyad's closure `flips` there. `miss` is how
    far its margin is from 0.
    """

    loop: int
    input: float
    width: float
    flips: bool
    blind: bool
    miss: float = 0.0

    def clear_of(self, ends: Iterable["End | None"]) -> "Change":
        """So narrow that no dead point spoils what is interpolated across it."""
        room = min((abs(end.input - self.input) for end in ends if end), default=math.inf) / 40
        return self if self.miss else self._replace(width=min(self.width, max(room, 1e-4 * self.width)))


class Track(NamedTuple):
    """Roots, shape (inputs, unknowns), at rising inputs that are close enough to interpolate between."""

    inputs: Floats
    roots: Floats


class End(NamedTuple):
    """The last input that the linkage reaches, and the loop that stops it."""

    input: float
    loop: int


class Bridge(NamedTuple):
    """For the `chosen` inputs, others on both sides of a change point, and the weights that interpolate from those."""

    change: Change
    chosen: Flags
    nodes: Floats
    weights: Floats


@dataclass(frozen=True)
class Course:
    """It has been followed over `span`, and stands as it did after `period`, which may be infinite.

    A course with no changes and no tracks keeps its closures even where
    it cannot get to, and any other has no position past its `ends`.
    """

    start: float
    closures: tuple[int, ...]
    span: tuple[float, float] = (-math.inf, math.inf)
    period: float = math.inf
    changes: tuple[Change, ...] = ()
    tracks: Mapping[Hashable, Track] = field(default_factory=dict)
    ends: tuple[End | None, End | None] = (None, None)

    def covers(self, low: float, high: float) -> bool:
        below, above = self.ends
        return self.period < math.inf or bool((below or self.span[0] <= low) and (above or high <= self.span[1]))

    def laps(self, inputs: Floats) -> Floats:
        """The whole periods by which each input lies beyond the span."""
        if self.period == math.inf:
            return np.zeros(np.shape(inputs))
        below, above = self.ends
        first = (below.input + above.input - self.period) / 2 if below and above else self.start
        return np.asarray(np.floor((inputs - first) / self.period))

    def folded(self, inputs: Floats) -> Floats:
        return inputs - self.laps(inputs) * self.period if self.period < math.inf else inputs

    def branch(self, inputs: Floats) -> Branch:
        if not (self.changes or self.tracks):
            return Branch(self.closures)
        folded, closures = self.folded(inputs), list(map(np.asarray, self.closures))
        for change in (change for change in self.changes if change.flips):
            closures[change.loop] = closures[change.loop] * np.where(
                (folded > change.input) != (self.start > change.input), -1, 1
            )
        laps = self.laps(inputs) * (self.ends == (None, None))
        guesses = {
            key: [np.interp(folded, track.inputs, roots) + laps * (roots[-1] - roots[0]) for roots in track.roots.T]
            for key, track in self.tracks.items()
        }
        return Branch(closures, guesses)

    def beyond(self, inputs: Floats) -> Iterator[tuple[int, Floats]]:
        """Each loop that ends the course, and how far past that each input is."""
        for way, end in zip((-1, 1), self.ends, strict=True):
            if end:
                # Folding rounds, and the end itself must stay within.
                yield end.loop, way * (self.folded(inputs) - end.input) - 1e-15 * np.abs(inputs)

    def offsets(self, change: Change, inputs: Floats) -> Floats:
        """From a change point, in half-widths."""
        apart = inputs - change.input
        return (apart - self.period * np.round(apart / self.period) if self.period < math.inf else apart) / change.width

    def bridges(self, inputs: Floats) -> Iterator[Bridge]:
        for change in self.changes:
            offsets = self.offsets(change, inputs)
            if (chosen := np.abs(offsets) < 1).any():
                own = offsets[chosen][:, None]
                others = (np.delete(_NODES, rank) for rank in range(len(_NODES)))
                weights = [
                    ((own - rest) / (node - rest)).prod(axis=1) for node, rest in zip(_NODES, others, strict=True)
                ]
                yield Bridge(
                    change, chosen, inputs[chosen][:, None] + (_NODES - own) * change.width, np.transpose(weights)
                )
