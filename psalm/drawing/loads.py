"""Springs, forces and payloads as outlines that move and stretch. Points are complex numbers."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.algebra.vectors import Vector
from psalm.drawing.bodies import CIRCLE, Sketcher
from psalm.errors import PsalmError
from psalm.fourbar.poses import Points
from psalm.measures.formulas import Reader
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.spec.document import Place
from psalm.spec.loads import Damper, Force, GasSpring, Hand, Payload, Spring, Strut, TorsionSpring

Style = Literal["wire", "barrel", "dashpot", "arrow", "payload"]

_NOWHERE = complex(np.nan, np.nan)
_COIL = np.array([0, 0.12, *(np.linspace(0.15, 0.85, 12) + 1j * (-1) ** np.arange(12)), 0.88, 1])
_SAG = np.linspace(0, 1, 17) + 1j * np.sin(np.linspace(0, np.pi, 17))
_LINE = np.array([0, 1 + 0j])
_BOX = np.array([-1j, 1 - 1j, 1 + 1j, 1j])
_HALF_ARROW = np.array([-1.3 + 0.55j, -1.3 + 0.1j])
_TURNS = np.linspace(0, 1, 73)
_SPIRAL = np.append((0.5 + 1.3 * _TURNS) * np.exp(6j * np.pi * _TURNS), 3)
_BENT_ARROW = np.concatenate([2.1 * CIRCLE[:44], CIRCLE[43] * np.array([2.55, 2 + 1.2j, 1.45]), 1.9 * CIRCLE[43::-1]])


class Glyph(NamedTuple):
    """At each step a corner x + iy lies at `origin` + x `along` + y `across`. The origin is NaN where it is not drawn.

    Wires are open lines, and the rest are closed outlines.
    """

    style: Style
    corners: Points
    origin: Points
    along: Points
    across: Points

    def at(self, step: Any) -> Points:
        origin, along, across = (part[step, None] for part in self[2:])
        return np.asarray(origin + self.corners.real * along + self.corners.imag * across)


class DrawnLoad(NamedTuple):
    """Its `name`, if it has one, is written at `named_at`."""

    glyphs: list[Glyph]
    name: str | None = None
    named_at: Points | None = None


def drawn_loads(sketcher: Sketcher, direction: int) -> list[DrawnLoad]:
    """The spec's loads while the input grows, or for a direction of -1 while it falls."""
    loads = list(sketcher.motion.design.spec.loads.each())
    drawer = _Drawer(sketcher, direction) if loads else None
    with np.errstate(all="ignore"):
        return [drawer.drawn(place, load) for _, place, load in loads] if drawer else []


def _arrow(length: float) -> Points:
    """Its tip is at the origin, and it points along x."""
    half = np.append(_HALF_ARROW, -length + 0.1j)
    return np.concatenate([[0], half, half[::-1].conjugate()])


def _shares(sizes: Floats) -> Floats:
    """Of an arrow's full size, which it has near its peak. NaN where there is nothing to show."""
    known = sizes[np.isfinite(sizes) & (sizes > 0)]
    peak = np.quantile(known, 0.95) if len(known) else 1.0
    return np.where(sizes > 1e-9 * peak, 0.55 + 0.45 * np.minimum(sizes / peak, 1), np.nan)


class _Drawer:
    def __init__(self, sketcher: Sketcher, direction: int) -> None:
        design = sketcher.motion.design
        self.motion, self.unit, self.linkage, self.closed = (
            sketcher.motion,
            sketcher.unit,
            design.linkage,
            sketcher.closed,
        )
        self.gauge, model = Gauge(design), Model.of(design)
        self.model = model if self.gauge.value(model.forwards) == direction else model.running(-1)
        self.machine = Reader(self.model).machine
        self.loading = self.machine.loading

    def _along(self, number: Real) -> Floats:
        return np.where(self.closed, self.gauge.along([number], self.motion.inputs)[0], np.nan)

    def _vectors(self, vector: Vector) -> Points:
        x, y = map(self._along, vector)
        return np.asarray(x + 1j * y)

    def _while_acting(self, place: Place, path: Points) -> Points:
        return np.where(self.closed & (self._along(self.loading.switches[place]) > 0), path, _NOWHERE)

    def _glyph(self, style: Style, corners: Points, origin: Points, axis: Any, across: Any = None) -> Glyph:
        along, across = (
            np.broadcast_to(one + 0j, origin.shape) for one in (axis, 1j * axis if across is None else across)
        )
        return Glyph(style, corners, np.where(np.isfinite(along + across), origin, _NOWHERE), along, across)

    def drawn(self, place: Place, load: Any) -> DrawnLoad:
        if isinstance(load, Strut):
            return self._strut(place, load)
        if isinstance(load, TorsionSpring):
            return self._torsion_spring(place, load)
        if isinstance(load, Force):
            return self._force(load.point, self._vectors(self.loading.force(place, load)))
        if isinstance(load, Hand):
            return self._hand(load)
        if isinstance(load, Payload):
            centre = self._while_acting(place, self.motion.path(load.point))
            axis = self.motion.axis(self.loading.taker(load.point, load.link))
            return DrawnLoad(
                [self._glyph("payload", 2.6 * (_BOX.real - 0.5) + 1.3j * _BOX.imag, centre, self.unit * axis)]
            )
        torque, link = self._along(self.loading.torque(place, load)), str(place[-1])
        centre = np.mean([self.motion.path(point) for point in self.linkage.links[link]], axis=0)
        size = self.unit * _shares(np.abs(torque))
        return DrawnLoad([self._glyph("arrow", _BENT_ARROW, centre, size, 1j * size * np.sign(torque))])

    def _force(self, point: str, force: Points, name: str | None = None) -> DrawnLoad:
        axis = self.unit * _shares(np.abs(force)) * force / np.abs(force)
        tip = self.motion.path(point) - 0.4 * axis
        return DrawnLoad([self._glyph("arrow", _arrow(5), tip, axis)], name, tip - 6 * axis)

    def _hand(self, hand: Hand) -> DrawnLoad:
        """Where the forces cannot be solved there is no arrow, since it might point the wrong way."""
        with suppress(PsalmError):
            if action := self.machine.forces.hand:
                return self._force(hand.point, self._vectors(action.force * self.machine.forces.effort), "hand")
        return DrawnLoad([])

    def _strut(self, place: Place, strut: Strut) -> DrawnLoad:
        start, stop = (self._while_acting(place, self.motion.path(point)) for point in strut.between)
        span = stop - start
        length = np.abs(span)
        axis = span / length
        side, middle = 1j * self.unit * axis, start + span / 2
        if isinstance(strut, GasSpring | Damper):
            # As in a cylinder, the barrel is a little shorter than the whole at its shortest.
            barrel = 0.8 * np.fmin.reduce(length, initial=np.inf)
            glyphs = [
                self._glyph("wire", _LINE, start, span, side),
                self._glyph(
                    "barrel" if isinstance(strut, GasSpring) else "dashpot",
                    _BOX,
                    start + 0.1 * barrel * axis,
                    barrel * axis,
                    0.36 * side,
                ),
            ]
        elif isinstance(strut, Spring) and strut.slack:
            # A shallow arch is longer than its chord by 8/3 of its height squared over the chord.
            spare = np.maximum(self.model.dimension((*place, "free_length"), strut.free_length) - length, 0)
            sag = np.hypot(np.sqrt(3 / 8 * length * spare), spare / 2)
            down = -1j * axis * (1 if np.nan_to_num(axis.real).sum() >= 0 else -1)
            glyphs = [self._glyph("wire", _SAG, start, span, down * np.maximum(sag, 0.01 * self.unit))]
            middle = middle + down * sag
        else:
            glyphs = [self._glyph("wire", _COIL, start, span, 0.6 * side)]
        return DrawnLoad(glyphs, strut.name, middle + 2.2 * side)

    def _torsion_spring(self, place: Place, spring: TorsionSpring) -> DrawnLoad:
        """At the pin that the two links share, or else on the link, with its outer leg along that."""
        own = self.linkage.links[spring.link]
        pin = next((point for point in own if point in self.linkage.links[spring.against]), own[0])
        centre = self._while_acting(place, self.motion.path(pin))
        reach = np.mean([self.motion.path(point) for point in own], axis=0) - centre
        leg = np.where(np.abs(reach) > 1e-6 * self.unit, reach / np.abs(reach), self.motion.axis(spring.link))
        glyph = self._glyph("wire", _SPIRAL, centre, self.unit * leg)
        return DrawnLoad([glyph], spring.name, centre - 3.2j * self.unit)


def swept(loads: list[DrawnLoad]) -> Iterator[Points]:
    """Wherever they come in the motion."""
    for load in loads:
        yield from (glyph.at(slice(None)).ravel() for glyph in load.glyphs)
        yield from [load.named_at] if load.name and load.named_at is not None else ()
