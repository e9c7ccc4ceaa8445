"""Tables of the springs, of what friction does, and of what to buy."""

from collections.abc import Iterator

import numpy as np

from psalm.dynamics.results import Duty, Forces, Friction, Span, SpringForces, ToBuy
from psalm.output.text import Table, figure, heading, number, shown_heading
from psalm.spec.actuators import INPUT
from psalm.spec.model import Spec

_MOST_SPANS = 4


def duty_tables(forces: Forces, noise: float) -> Iterator[Table]:
    spec = forces.design.spec
    yield Table("Springs", ["Name", "Quantity", "Least", "Greatest"], list(_springs(forces, noise)), words=2)
    if forces.friction:
        yield _friction(spec, forces.friction, noise)
    if forces.to_buy:
        motions = "every motion" if spec.motions else "whole turns" if spec.repeats else "the motion, there and back"
        rows = [row for name, duty in forces.to_buy.drives.items() for row in _drive(spec, name, duty, noise)]
        yield Table(
            f"What to buy, for {motions}", ["Part", "Quantity", "Needed"], [*rows, *_parts(spec, forces.to_buy)], 2
        )


def spring_quantities(spec: Spec, spring: SpringForces) -> tuple[tuple[str, str], tuple[str, str]]:
    """What its `length` and its `force` are called, with their units."""
    each = f", each of {spring.count}" * (spring.count > 1)
    if spring.is_torsion:
        return ("Twist", "°"), (f"Torque{each}", "N·m")
    return ("Length", str(spec.units)), (("Pull" if spring.kind == "spring" else "Push") + each, "N")


def _springs(forces: Forces, noise: float) -> Iterator[tuple[str, ...]]:
    spec, ways = forces.design.spec, [forces, *filter(None, [forces.backwards] * (not forces.design.spec.repeats))]
    for name, spring in forces.springs.items():
        own, (size, force) = [(one.fine or one).springs[name] for one in ways], spring_quantities(spec, spring)
        for label, (quantity, unit), values in (
            (name, size, own[0].length),
            ("", force, np.concatenate([one.force for one in own])),
        ):
            ends = (figure(spec, extreme.reduce(values), unit, noise) for extreme in (np.fmin, np.fmax))
            yield label, shown_heading(spec, quantity, unit), *ends


def _ranges(spec: Spec, spans: list[Span]) -> str:
    drive = spec.drive
    if spans == [tuple(sorted((drive.start, drive.stop)))]:
        return "everywhere"
    texts = [drive.span_text(*(float(f"{end:.4g}") for end in span)) for span in spans[:_MOST_SPANS]]
    return ", ".join(texts + [f"and {len(spans) - _MOST_SPANS} more"] * (len(spans) > _MOST_SPANS)) or "nowhere"


def _friction(spec: Spec, friction: Friction, noise: float) -> Table:
    ways = friction.forwards, friction.backwards
    rows = [
        ("Efficiency", *("-" if np.isnan(one.efficiency) else f"{one.efficiency:.1%}" for one in ways)),
        ("Work lost (J)", *(number(one.work, noise, 5) for one in ways)),
        ("Jams", *(_ranges(spec, one.jams) for one in ways)),
        ("Holds with no drive", _ranges(spec, friction.holds), ""),
        *((f"Pin {pin} is fixed in", link, "") for pin, link in friction.fixed_in.items()),
    ]
    return Table("Friction", ["", "Forwards", "Backwards"], rows, words=3)


def _drive(spec: Spec, name: str, duty: Duty, noise: float) -> Iterator[tuple[str, str, str]]:
    length, effort = str(spec.units), ("torque", "N·m") if duty.kind == "motor" else ("force", "N")
    figures: list[tuple[str, str, float | None]] = [(f"Peak {effort[0]}", effort[1], duty.peak)]
    if duty.kind == "cylinder":
        figures = [("Push", "N", np.maximum(duty.greatest, 0)), ("Pull", "N", np.maximum(-duty.least, 0))]
    figures += [
        (f"Rms {effort[0]}", effort[1], duty.rms),
        ("Peak power", "W", duty.peak_power),
        ("Mean power", "W", duty.mean_power),
        ("Stroke", length, None if duty.kind == "motor" else duty.travel),
        ("Shortest", length, duty.shortest),
        ("Longest", length, duty.longest),
        ("Least bore", length, duty.bore),
    ]
    part = duty.kind.capitalize() + f" {name}" * (name != INPUT)
    for rank, (quantity, unit, value) in enumerate(one for one in figures if one[2] is not None):
        yield part * (not rank), shown_heading(spec, quantity, unit), figure(spec, value, unit, noise)


def _parts(spec: Spec, bought: ToBuy) -> Iterator[tuple[str, str, str]]:
    if bought.flywheel is not None:
        quantity = f"Inertia to add, for {100 * (spec.sizing.fluctuation or 0):g}% fluctuation"
        yield "Flywheel", shown_heading(spec, quantity, "kg·m²"), figure(spec, bought.flywheel, "kg·m²")
    for pin, size in bought.pins.items():
        yield f"Pin {pin}", heading(f"Least diameter, by {size.limit}", spec.units), number(size.diameter, digits=4)
