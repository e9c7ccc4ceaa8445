"""What is engraved on a plate: its name and layer, its holes' names and its marks, all on its material."""

from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import shapely
from matplotlib import get_data_path
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.textpath import TextPath
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from psalm.fourbar.poses import Points
from psalm.stacking.pieces import coordinates, corners_of

_FONT = Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
CAPITAL = 0.73  # of the font's size
_SHRINKING = (1.0, 0.8, 0.65, 0.5, 0.4)
_CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2


class Words(NamedTuple):
    """`height` is that of capitals."""

    text: str
    centre: complex
    direction: complex
    height: float

    @property
    def outlines(self) -> list[Points]:
        """For a cutter, which may lack a font or set it in another size."""
        return [self.centre + self.direction * self.height * line for line in _set(self.text)[0]]


class Engraver:
    """It keeps `room`, the material that is still blank. `height` is that of capitals, where they fit."""

    def __init__(self, material: Polygon, height: float) -> None:
        self.height = height
        self.room: BaseGeometry = material.buffer(-height / 6, quad_segs=4)
        self.middle = corners_of(material.centroid)[0]
        self.lines: list[Points] = []
        self.words: list[Words] = []
        sides = np.diff(corners_of(material.exterior))
        sides = np.append(sides[np.argsort(-np.abs(sides))[: min(6, np.sum(np.abs(sides) > height))]], [1, 1j])
        # The square root of a square points to the right, so that no words are upside down.
        self.directions = np.sqrt((sides / np.abs(sides)) ** 2)

    def cross(self, centre: complex) -> None:
        for arm in (self.height / 3, 1j * self.height / 3):
            line = LineString(coordinates(np.array([centre - arm, centre + arm]))) & self.room
            self.lines += [corners_of(piece) for piece in shapely.get_parts(line) if piece.length]
        self.room -= Point(centre.real, centre.imag).buffer(self.height / 2, quad_segs=4)

    def title(self, words: str) -> bool:
        """Write them as large as they fit, and as far from any edge. Returns whether they do."""
        if self.room.is_empty:
            return False
        heart, rim = corners_of(shapely.maximum_inscribed_circle(cast(Polygon, self.room), self.height / 20))
        middle, deepest = self.middle, abs(rim - heart)
        for height in self.height * np.array(_SHRINKING):
            depths = (0.98 * deepest, 0.7 * deepest, 0.51 * height * _set(words)[1].imag)
            step = max(height / 2, self.room.length / 150)
            ridges = [corners_of(self.room.buffer(-depth, quad_segs=2).segmentize(step)) for depth in depths]
            centres, directions, boxes = self._fitting(words, height, np.concatenate([[heart, middle], *ridges]))
            if len(boxes):
                margins = np.minimum(shapely.distance(boxes, self.room.boundary), 2 * height)
                merit = margins - 0.01 * np.abs(centres - middle) - 0.1 * height * np.abs(directions.imag)
                best = merit.argmax()
                self._write(words, height, centres[best], directions[best], boxes[best])
                self.directions = directions[best : best + 1]
                return True
        return False

    def beside(self, words: str, point: complex, radius: float, others: list[complex]) -> None:
        """Name a hole or a mark, if there is room where the name cannot be taken for that of the `others`."""
        for height in 0.75 * self.height * np.array(_SHRINKING[:4]):
            reaches = radius + height * np.linspace(0.6, 1.6 + _set(words)[1].real / 2, 8)
            around = point + np.outer(reaches, self.directions[0] * np.exp(1j * np.radians(np.arange(0, 360, 15))))
            around = around.ravel()
            for other in others:
                around = around[1.2 * np.abs(around - point) < np.abs(around - other)]
            centres, directions, boxes = self._fitting(words, height, around)
            if len(boxes):
                # It is best near, in line with the title, and off the thin wall round the hole's far side.
                cost = np.abs(centres - point) + 0.2 * np.abs(((centres - point) / directions).imag)
                best = (cost + 0.2 * np.abs(centres - self.middle)).argmin()
                self._write(words, height, centres[best], directions[best], boxes[best])
                return

    def _fitting(self, words: str, height: float, centres: Points) -> tuple[Points, Points, np.ndarray]:
        size = height * _set(words)[1]
        corners = _CORNERS.real * size.real + 1j * _CORNERS.imag * size.imag
        centres, directions = (one.ravel() for one in np.meshgrid(centres, self.directions))
        shapely.prepare(self.room)
        for corner in corners:  # points are far quicker to try than boxes
            at = centres + directions * corner
            is_inside = shapely.intersects_xy(self.room, at.real, at.imag)
            centres, directions = centres[is_inside], directions[is_inside]
        boxes = np.asarray(shapely.polygons(coordinates(centres[:, None] + directions[:, None] * corners)))
        fits = shapely.contains(self.room, boxes)
        return centres[fits], directions[fits], boxes[fits]

    def _write(self, words: str, height: float, centre: complex, direction: complex, box: Polygon) -> None:
        self.words.append(Words(words, complex(centre), complex(direction), float(height)))
        self.room -= box.buffer(height / 2, join_style="mitre")


@cache
def _set(words: str) -> tuple[list[Points], complex]:
    """The outlines of the words about their centre, with capitals 1 high, and their size."""
    known = get_font(_FONT).get_charmap()
    words = "".join(one if one.isprintable() and ord(one) in known else ascii(one)[1:-1] for one in words)
    # A dollar would start a formula. The size sets how finely the curves are followed.
    path = TextPath((0, 0), words.replace("$", r"\$").strip() or "?", size=40, prop=FontProperties(fname=_FONT))
    outlines = (LineString(np.asarray(line) / (40 * CAPITAL)).simplify(0.01) for line in path.to_polygons())
    lines = [corners_of(outline) for outline in outlines] or [_CORNERS]
    points = np.concatenate(lines)
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return [line - (low + high) / 2 for line in lines], high - low
