"""Links and gears that add no constraint are left out of the solving. Check that they do fit all along the motion."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from psalm.algebra.jet import Jet, as_jet
from psalm.algebra.reals import Floats
from psalm.algebra.vectors import Vector
from psalm.errors import listed
from psalm.kinematics.course import Course
from psalm.kinematics.placing import local_points
from psalm.kinematics.state import Dimensioned, State
from psalm.spec.document import Place

FITS = 1e-6
"""A share of the linkage's size, or of a radian."""

_CLEAR = 1e-2
"""Nearer than this margin to a singular position, a harmless error grows."""


class Misfit(NamedTuple):
    """`shares` run along the inputs. Times `scale`, they are in `unit`."""

    place: Place
    links: list[str]
    what: str
    shares: Floats
    scale: float
    unit: str


def misfits(state: State) -> Iterator[Misfit]:
    """The state must be of jets."""
    design, linkage = state.design, state.design.linkage
    units, values = design.spec.units or "", list(design.values)

    def vector(parts: Sequence[Jet]) -> Vector:
        return Vector(parts[0].value, parts[1].value)

    def on(link: str, point: str) -> Vector:
        """Where the link itself would have a point."""
        origin = Vector(*state.registers.of(design.plan.origins[link]))
        return vector(Vector(*map(as_jet, origin))) + local_points(linkage, link, values)[point].turned(
            vector(state.axis(link))
        )

    for group in (group for group in linkage.groups if group.has_spare):
        place, links = ("loops", group.loop), group.links
        for pair in group.pairs:
            gap = on(pair.links[1], pair.points[1]) - on(pair.links[0], pair.points[0])
            if slide := pair.slide:
                way = Vector.towards(values[slide.angle]).turned(vector(state.axis(slide.guide)))
                what, twist = f"the slide of {slide.link} on {slide.guide}", way.cross(vector(state.axis(slide.link)))
                yield Misfit(
                    place,
                    links,
                    f"{what} would be out of line by",
                    abs(gap.cross(way)) / design.scale,
                    design.scale,
                    units,
                )
                yield Misfit(place, links, f"{what} would be twisted by", abs(twist), np.degrees(1), "°")
            else:
                yield Misfit(
                    place,
                    links,
                    f"the holes at {pair.by} would be apart by",
                    abs(gap) / design.scale,
                    design.scale,
                    units,
                )
    for index, gear in enumerate(design.spec.gears):
        rates = [factor * state.angle(link).first for link, factor in gear.lead.items()]
        slip = np.abs(sum(rates)) / (np.abs(rates).sum(axis=0) + (1 / design.scale if design.plan.straight else 1))
        yield Misfit(("gears", index), list(gear.links), f"the gears from {gear.name} would slip by", slip, 100, "%")


def worst_misfit(design: Dimensioned, course: Course, inputs: Floats) -> tuple[Misfit, int] | None:
    """The first that is too large, and the input at which it is greatest."""
    state = State(design, course, Jet(inputs, design.spec.drive.rate_unit))
    margin = state.margins.min(axis=0, initial=1)
    is_clear = state.assembled & (margin >= min(_CLEAR, margin.max() / 2))
    for misfit in misfits(state):
        if (shares := np.where(is_clear, np.nan_to_num(misfit.shares), 0)).max() > FITS:
            return misfit, int(shares.argmax())
    return None


def check_fit(design: Dimensioned, course_over: Callable[[Floats], Course]) -> None:
    """Refuse a linkage that is locked, or that only nearly moves."""
    spec, drive = design.spec, design.spec.drive
    if not (design.plan.origins or spec.gears):
        return
    inputs = np.linspace(drive.start, drive.stop, 181) + np.linspace(-1, 1, 181) * drive.degree * (
        drive.start == drive.stop
    )
    course = course_over(inputs)
    if spec.drawn_at is not None:
        # Elsewhere it may be in another assembly, in which it need not fit.
        inputs = course.start + np.linspace(-1, 1, 361) * (design.scale if drive.straight else 180)
        closes = State(design, course, inputs).assembled
        inputs = inputs[np.cumsum(~closes) == np.cumsum(~closes)[180]]
    if found := worst_misfit(design, course, inputs):
        misfit, rank = found
        share, amount = misfit.shares[rank], misfit.shares[rank] * misfit.scale
        text = f"{float(f'{amount:.3g}'):g}{' ' * misfit.unit.isalpha()}{misfit.unit}"
        verb = "lock" + "s" * (len(misfit.links) == 1)
        cause = f"{listed(misfit.links)} {verb} the linkage" if share > 0.02 else "the linkage only nearly moves"
        cause += f": at {drive.text(inputs[rank])} {misfit.what} {text}"
        spare = "these gears" if misfit.place[0] == "gears" else listed(misfit.links, "or")
        spare = f"an actuator, if there are more than it has freedoms. Or remove {spare}" if spec.actuators else spare
        mend = f"Remove {spare}, or make the dimensions agree exactly"
        mend += ", by parameters if they are free" * bool(spec.dimensions.free)
        mend += ". If it should stay in shape through a change point, add 'drawn_at'" * (
            spec.drawn_at is None and not spec.gears
        )
        place = ("sketch", "links", misfit.links[-1]) if spec.sketch and misfit.place[0] == "loops" else misfit.place
        raise spec.error(place, cause, f"{mend}.")
