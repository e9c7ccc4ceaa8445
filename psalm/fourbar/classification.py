"""A four-bar's type in FBAR's scheme, the limits of its input, and its cognates."""

from dataclasses import dataclass

import numpy as np

from psalm.errors import PsalmError
from psalm.fourbar.writing import Pivots, linkage_data
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_corners, four_bar_lengths, four_bar_type
from psalm.spec.model import Spec
from psalm.spec.writer import spec_from_data
from psalm.topology.linkage import Bar

_GRASHOF_NUMBERS = {"crank-rocker": 1, "double-crank": 2, "double-rocker": 3}


@dataclass(frozen=True)
class Classification:
    """`fbar_type` is 1 to 3 as in Gudavalli, or for a triple-rocker 4 to 7 as its crank, coupler, follower or frame is
    longest. `limits` are the ranges of input angle over which it assembles, and are empty if the input turns fully.
    """

    type: str
    fbar_type: int | None
    lengths: dict[str, float]
    limits: list[tuple[float, float]]

    @property
    def perimeter(self) -> float:
        return sum(self.lengths.values())


def classify_design(design: Design) -> Classification:
    dyad = design.linkage.crank_dyad
    if design.plan.loops > 1 or not dyad or dyad.type not in (1, 4):
        raise design.spec.error(
            ("loops",), "this linkage is not a four-bar or a slider-crank", "Use 'psalm analyze' for it."
        )
    assembly = examine(design, 0, 360)
    limits = list(assembly.ranges) if assembly.gaps else []
    lengths, kind = four_bar_lengths(design), four_bar_type(design)
    if lengths is None or kind is None:
        state, rod = design.at(0), design.linkage.first_arcs[dyad.bars[0].link]
        assert isinstance(rod, Bar)
        pivot, pin, guide = map(state.position, (design.linkage.input_pivot, *dyad.joints[::2]))
        axis = complex(*np.ravel(state.axis(dyad.slides[0].link)))
        sizes = {
            "crank": abs(pin - pivot),
            "coupler": float(design.values[rod.length]),
            "offset": abs(((guide - pivot) / axis).imag),
        }
        return Classification("slider-crank", None, sizes, limits)
    number = 4 + int(np.argmax(lengths)) if kind == "triple-rocker" else _GRASHOF_NUMBERS.get(kind)
    return Classification(
        kind, number, dict(zip(("crank", "coupler", "follower", "frame"), lengths, strict=True)), limits
    )


def cognates(design: Design) -> list[Spec]:
    """Roberts's two other four-bars that trace the same coupler curve. The second keeps the timing too."""
    corners, linkage = four_bar_corners(design.linkage), design.linkage
    if corners is None:
        raise PsalmError("only a four-bar with four pins has two cognates.")
    coupler = next(bar.link for bar in linkage.dyads[0].bars if corners[1] in bar.ends)
    traced = [point for point in linkage.links[coupler] if point not in corners]
    if not traced:
        raise design.spec.error(("loops",), "cognates need a coupler point", f"Add one on {coupler} under 'points'.")
    start, stop = examine(design, 0, 360).ranges[0]
    state = design.at(np.linspace(start, stop, 25))
    best = np.nanargmax(np.where(state.assembled, state.margins[0], np.nan))
    a, b, c, d, p = (complex(*np.array(state.point(name))[:, best]) for name in (*corners, traced[0]))
    ratio = (p - b) / (c - b)
    if min(abs(ratio), abs(1 - ratio)) < 1e-9:
        raise PsalmError(f"{traced[0]} lies on a pin, so it traces a circle and has no cognates.")
    third = a + ratio * (d - a)
    both = [
        Pivots(a, a + p - b, a + ratio * (c - a), third),
        Pivots(third, third + (1 - ratio) * (b - a), d + p - c, d),
    ]
    return [
        spec_from_data(
            linkage_data(design.spec, pivots, p, f"{design.spec.title}, cognate {number}"), design.spec.document.name
        )
        for number, pivots in enumerate(both, start=1)
    ]
