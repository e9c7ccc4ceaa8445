"""Pack shapes on sheets: the largest first, each turned and placed to lie as low as it can."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from psalm.fourbar.poses import Points
from psalm.parts.profiles import Pose
from psalm.stacking.pieces import coordinates, corners_of

_QUARTERS = np.array([1, -1, 1j, -1j])
_EVERY_WAY = np.exp(1j * np.radians(np.arange(0, 180, 0.5)))


@dataclass
class Packed:
    """One sheet, with the pose of each shape on it by its index. `taken` has the convex room that each needs."""

    size: complex
    poses: dict[int, Pose] = field(default_factory=dict)
    taken: list[Points] = field(default_factory=list)

    def place(self, index: int, room: Points, turns: Points) -> bool:
        """Whether there was a place for it."""
        options = [(place, turn) for turn in turns if (place := self._lowest(room * turn))]
        if options:
            (_, origin), turn = min(options, key=lambda option: option[0][0])
            self.poses[index] = Pose(origin, complex(turn))
            self.taken.append(origin + turn * room)
        return bool(options)

    def _lowest(self, room: Points) -> tuple[float, complex] | None:
        """How far up it reaches at its best origin, and that origin."""
        low, high = _box(room)
        first, last = -low, self.size - high
        if last.real <= first.real or last.imag <= first.imag:
            return None
        # Two convex shapes overlap just where one's origin is in the hull of their corners' differences.
        barred = [LineString(coordinates((other[:, None] - room).ravel())).convex_hull for other in self.taken]
        free = shapely.box(first.real, first.imag, last.real, last.imag) - shapely.union_all(barred)
        if free.is_empty:
            return None
        origins = corners_of(free)
        # Of places that are nearly as low, the one to the left wins.
        reaches = (origins + high).imag + 0.02 * (origins + low).real
        return round(float(reaches.min()) / self.size.real, 9), complex(origins[reaches.argmin()])


class TooLargeError(Exception):
    """The shape of this index fits on no sheet. `size` is one that would take it."""

    def __init__(self, index: int, size: complex) -> None:
        self.index, self.size = index, size


def pack(shapes: list[Polygon], gap: float, size: complex | None = None, *, turning: bool = True) -> list[Packed]:
    """`gap` is kept between shapes, and half of it at the sheet's edge. With no `size` there is one compact sheet.

    Without `turning`, each shape lies as it is, in a box of its own.
    """
    rooms = [_room(shape if turning else shapely.envelope(shape), gap) for shape in shapes]
    turns = [_turns(shape) if turning else _QUARTERS[:1] for shape in shapes]
    areas = [Polygon(coordinates(room)).area for room in rooms]
    order = sorted(range(len(shapes)), key=lambda index: -round(areas[index] / max(areas), 6))
    lying = [_size(room * own[0]) for room, own in zip(rooms, turns, strict=True)]

    def fill(size: complex) -> list[Packed]:
        sheets: list[Packed] = []
        for index in order:
            if not any(sheet.place(index, rooms[index], turns[index]) for sheet in sheets):
                sheets.append(Packed(size))
                if not any(sheets[-1].place(index, rooms[index], own) for own in (turns[index], _EVERY_WAY)):
                    raise TooLargeError(index, lying[index])
        return sheets

    if size:
        return fill(size)
    least, tall = 1.001 * max(one.real for one in lying), 2 * sum(abs(one) for one in lying)
    widths = sorted({max(least, share * math.sqrt(sum(areas))) for share in (1.1, 1.35, 1.6)})
    trials = [fill(complex(width, tall))[0] for width in widths]
    for trial in trials:
        trial.size = _box(np.concatenate(trial.taken))[1]
    return [min(trials, key=lambda trial: trial.size.real * trial.size.imag)]


def lying_size(shape: Polygon) -> complex:
    """The length and the width of the least rectangle round it."""
    return _size(corners_of(shape) * _turns(shape)[0])


def _room(shape: BaseGeometry, gap: float) -> Points:
    """A convex polygon of few corners that holds the shape and half the gap all round."""
    coarse = shape.convex_hull.simplify(gap / 10)
    return corners_of(coarse.buffer(0.6 * gap, join_style="mitre", mitre_limit=1.5))[:-1]


def _turns(shape: Polygon) -> Points:
    """The turns that set its least rectangle square to the sheet, lying down first. A disc needs only one."""
    if 4 * math.pi * shape.convex_hull.area > 0.99 * shape.convex_hull.length**2:
        return _QUARTERS[:1]
    sides = np.diff(corners_of(shapely.oriented_envelope(shape))[:3])
    longer = sides[np.abs(sides).argmax()]
    return np.asarray(_QUARTERS * abs(longer) / longer)


def _box(points: Points) -> tuple[complex, complex]:
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def _size(points: Points) -> complex:
    low, high = _box(points)
    return high - low
