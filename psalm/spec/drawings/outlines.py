"""From strokes to outlines: joined end to end, and flattened into few points."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from psalm.spec.drawings.model import Label, Points, Stroke, size_of

FLATNESS = 1e-4
"""How far the straight lines may lie from what is drawn, as a share of its size."""
_GAPS = (1e-9, 1e-6, 1e-5, 1e-4, 1e-3)
"""Between ends that are joined, as shares of the size. The nearest go first, so short pieces keep their order."""
_MOST_SAMPLES = 1_000_000
_MOST_SPANS = 2000


@dataclass
class Outline:
    """Spans in close steps. It has the direction of the first of its strokes in the file."""

    spans: list[Points]
    labels: list[Label]
    straight: bool
    closed: bool = False

    @property
    def samples(self) -> Points:
        return np.concatenate(self.spans)

    def end(self, last: int) -> complex:
        return complex(self.spans[-last][-last])

    def flattened(self) -> Points:
        """Corners are kept. If it is closed, its last point is its first."""
        size = size_of(self.samples)
        # CAD often cuts a curve into thousands of lines, and those are one polyline.
        spans = [self.samples] if self.straight or len(self.spans) > _MOST_SPANS else self.spans
        points = np.concatenate([thinned(span, 0.9 * FLATNESS * size) for span in spans])
        points = points[np.append(True, abs(np.diff(points)) > 1e-6 * size)]
        if not self.closed:
            return np.asarray(points)
        return np.append(points[:-1] if abs(points[-1] - points[0]) < FLATNESS * size else points, points[0])


def sampled(strokes: Sequence[Stroke]) -> list[Outline]:
    curved = sum(callable(span) for stroke in strokes for span in stroke.spans)
    steps = 512
    while steps > 16 and steps * curved > _MOST_SAMPLES:
        steps //= 2
    with np.errstate(all="ignore"):
        return [
            Outline([span(steps) if callable(span) else span for span in spans], [label], not any(map(callable, spans)))
            for label, spans in strokes
        ]


def joined(pieces: list[Outline]) -> tuple[list[Outline], complex | None]:
    """The outlines in the file's order, and a place where more than two ends meet, if there is one."""
    size = size_of(np.concatenate([piece.samples for piece in pieces]))
    if not size:
        return [], None
    pieces, fork = _distinct(pieces, 1e-7 * size), None
    for gap in (share * size for share in _GAPS):
        pieces = [piece for piece in pieces if piece.closed or _is_longer(piece, gap)]
        partners, fork = _partners(pieces, gap)
        pieces = list(_chains(pieces, partners))
    return pieces, fork


def _is_longer(piece: Outline, gap: float) -> bool:
    return abs(piece.end(1) - piece.end(0)) > gap or size_of(piece.samples) > gap


def _distinct(pieces: list[Outline], grain: float) -> list[Outline]:
    """Exports often draw a line twice: once for each face, or for its fill and its edge."""
    seen: dict[bytes, Outline] = {}
    for piece in pieces:
        marks = (
            np.round(
                np.concatenate([span if piece.straight else span[:: max(len(span) // 8, 1)] for span in piece.spans])
                / grain
            )
            + 0j
        )
        key = min(marks.tobytes(), marks[::-1].tobytes())
        if seen.setdefault(key, piece) is not piece:
            seen[key].labels += piece.labels
    return list(seen.values())


_End = tuple[int, int]
"""The index of a piece, and 0 for its start or 1 for its end."""


def _partners(pieces: list[Outline], gap: float) -> tuple[dict[_End, _End], complex | None]:
    ends = {(rank, last): one.end(last) for rank, one in enumerate(pieces) if not one.closed for last in (0, 1)}
    cells: dict[tuple[float, ...], list[_End]] = defaultdict(list)
    for end, at in ends.items():
        cells[at.real // gap, at.imag // gap].append(end)
    nearest, fork = {}, None
    for end, at in ends.items():
        around = product(*((cell - 1, cell, cell + 1) for cell in (at.real // gap, at.imag // gap)))
        near = {one for cell in around for one in cells.get(cell, [])[:8] if one != end and abs(ends[one] - at) <= gap}
        if len(near) == 1:
            nearest[end] = near.pop()
        elif abs(ends[own := (end[0], 1 - end[1])] - at) <= gap:  # a closed shape that others touch
            nearest[end] = own
        elif near:
            fork = at
    return {end: other for end, other in nearest.items() if nearest.get(other) == end}, fork


def _chains(pieces: list[Outline], partners: dict[_End, _End]) -> Iterator[Outline]:
    taken = set()

    def onward(end: _End) -> Iterator[_End]:
        """The end by which each next piece is entered."""
        while (entry := partners.get(end)) and entry[0] not in taken:
            taken.add(entry[0])
            yield entry
            end = entry[0], 1 - entry[1]

    for rank, first in enumerate(pieces):
        if rank in taken:
            continue
        taken.add(rank)
        after = list(onward((rank, 1)))
        before = [(index, 1 - last) for index, last in onward((rank, 0))]
        order = [*reversed(before), (rank, 0), *after]
        spans = [span[:: 1 - 2 * back] for index, back in order for span in pieces[index].spans[:: 1 - 2 * back]]
        parts = [pieces[index] for index, _ in order]
        labels = [label for part in parts for label in part.labels]
        yield Outline(spans, labels, all(part.straight for part in parts), first.closed or order[0] in partners)


def thinned(points: Points, tolerance: float) -> Points:
    """By Douglas and Peucker's method. Turning back along a line counts as leaving it."""
    kept, todo = [0], [len(points) - 1]
    while todo:
        first, last = kept[-1], todo[-1]
        if last > first + 1:
            chord = points[last] - points[first]
            local = (points[first : last + 1] - points[first]) * (abs(chord) / chord if chord else 1)
            along = np.clip(np.minimum.accumulate(local.real[::-1])[::-1], 0, abs(chord))
            distances = abs(local - along)[1:-1]
            if distances.max() > tolerance:
                todo.append(first + 1 + int(distances.argmax()))
                continue
        kept.append(todo.pop())
    return points[kept]
