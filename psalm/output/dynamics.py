"""Forces, balance and vibration as tables and as JSON."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from psalm.algebra.reals import Floats
from psalm.dynamics.bodies import Vectors
from psalm.dynamics.results import Forces
from psalm.kinematics.reach import within_reach
from psalm.output.data import write_csv
from psalm.output.duty import duty_tables
from psalm.output.text import Table, figure, heading, number, position, shown_heading
from psalm.spec.actuators import INPUT

if TYPE_CHECKING:
    from psalm.dynamics.balancing import Balanced
    from psalm.dynamics.vibrating import Vibration


def _parts(force: Vectors) -> dict[str, Floats]:
    return {"x": force.real, "y": force.imag}


def _named(actuator: str, quantity: str) -> str:
    return f"Input {quantity}" if actuator == INPUT else f"{quantity.capitalize()} of {actuator}"


def effort_name(forces: Forces, actuator: str | None = None) -> tuple[str, str]:
    """With its unit. By default it is of the hand, or of the actuator that runs."""
    spec = forces.design.spec
    if actuator is None and forces.hand is not None:
        return "Hand force", "N"
    actuator = actuator or spec.running
    return (_named(actuator, "force"), "N") if spec.slides(actuator) else (_named(actuator, "torque"), "N·m")


def efforts(forces: Forces) -> dict[tuple[str, str], Floats]:
    """Of each actuator and each pair of gears, by name and unit. The one that runs is first."""
    return (
        {effort_name(forces): forces.effort}
        | {effort_name(forces, name): effort for name, effort in forces.actuators.items()}
        | {(f"Gears {name}", "N·m"): torque for name, torque in forces.gears.items()}
    )


def magnitudes(forces: Forces) -> dict[tuple[str, str], Floats]:
    """What a designer sizes things for, by name and unit. A pin's is its greatest force on any of its links."""
    found = efforts(forces) | {(_named(forces.design.linkage.running, "power"), "W"): forces.power}
    found |= {(f"Pin {pin}", "N"): np.abs(list(on.values())).max(axis=0) for pin, on in forces.pins.items()}
    for name, (normal, couple) in forces.slides.items():
        found |= {(f"Slide {name}, normal", "N"): normal, (f"Slide {name}, couple", "N·m"): couple}
    return found | {
        ("Shaking force", "N"): np.abs(forces.shaking_force),
        ("Shaking moment", "N·m"): forces.shaking_moment,
    }


def sizings(forces: Forces) -> dict[tuple[str, str], dict[str, float]]:
    """Over the steps, unless a load may come and go between those."""
    spec = forces.design.spec
    own = forces.fine if forces.fine and spec.loads.formulas and not spec.drive.listed else forces
    return {name: _sizing(own, values) for name, values in magnitudes(own).items()}


def _sizing(forces: Forces, values: Floats) -> dict[str, float]:
    """The peak, where it is, and the rms. Each step of a range counts for the input that lies nearest to it."""
    values = np.where(within_reach(forces.design, forces.input), values, np.nan)
    weights = np.isfinite(values) * 1.0
    if not weights.any():
        return dict.fromkeys(("peak", "at", "rms"), np.nan)
    if len(values) > 1 and not forces.design.spec.drive.listed:
        weights *= np.convolve(np.abs(np.diff(forces.input)), [0.5, 0.5])
    top = int(np.nanargmax(np.abs(values)))
    return {
        "peak": abs(values[top]),
        "at": forces.input[top],
        "rms": float(np.sqrt(np.average(np.nan_to_num(values) ** 2, weights=weights))),
    }


def forces_data(forces: Forces) -> dict[str, object]:
    return {
        "input": forces.input,
        **_one_way(forces),
        "undecided": forces.undecided,
        "masses": {link: body.mass for link, body in forces.bodies.items()},
        "backwards": forces.backwards and _one_way(forces.backwards),
        "friction": forces.friction,
        "to_buy": forces.to_buy,
        "warnings": forces.warnings,
    }


def _one_way(forces: Forces) -> dict[str, object]:
    effort = (
        "hand_force" if forces.hand is not None else "input_force" if forces.design.plan.straight else "input_torque"
    )
    return {
        effort: forces.effort,
        **({} if forces.hand is None else {"hand_direction": _parts(forces.hand)}),
        "power": forces.power,
        "actuators": forces.actuators,
        "gears": forces.gears,
        "pins": {pin: {link: _parts(force) for link, force in on.items()} for pin, on in forces.pins.items()},
        "slides": {name: {"normal": normal, "couple": couple} for name, (normal, couple) in forces.slides.items()},
        "springs": forces.springs,
        "efficiency": forces.efficiency,
        "shaking_force": _parts(forces.shaking_force),
        "shaking_moment": forces.shaking_moment,
        "frame_force": _parts(forces.frame_force),
        "sizing": {name: sizing for (name, _), sizing in sizings(forces).items()},
    }


def _noise(forces: Forces) -> float:
    sizes = [np.abs(force) for on in forces.pins.values() for force in on.values()]
    return float(np.nan_to_num(sizes).max(initial=0))


def _figure(forces: Forces, value: float, unit: str, noise: float) -> str:
    return "undecided" if forces.undecided and np.isnan(value) else figure(forces.design.spec, value, unit, noise)


def forces_tables(forces: Forces) -> list[Table]:
    spec, noise = forces.design.spec, _noise(forces)
    back = sizings(forces.backwards) if forces.backwards and not spec.repeats else {}
    rows = [
        (
            shown_heading(spec, *name),
            _figure(forces, sizing["peak"], name[1], noise),
            position(sizing["at"], spec.drive),
            figure(spec, sizing["rms"], name[1], noise),
            *([_figure(forces, back[name]["peak"], name[1], noise)] if back else []),
        )
        for name, sizing in sizings(forces).items()
    ]
    mass, (factor, unit) = sum(body.mass for body in forces.bodies.values()), spec.shown("kg")
    speed = f" at {spec.drive.speed_text}" * spec.drive.has_speed
    title = f"Forces{speed}, over {len(forces.input):,} steps, with {mass * factor:.4g} {unit} moving"
    headings = ["Quantity", "Peak", heading("At input", spec.drive.unit), "Rms", *["Peak, way back"] * bool(back)]
    return [Table(title, headings, rows), *duty_tables(forces, noise)]


def write_forces(forces: Forces, path: Path) -> None:
    spec = forces.design.spec
    found = _columns(forces)
    if forces.backwards:
        found |= {(f"{name} backwards", unit): one for (name, unit), one in _columns(forces.backwards).items()}
    columns = {heading("input", spec.drive.unit.replace("°", "deg") or "units"): forces.input}
    for (name, unit), values in found.items():
        factor, unit = spec.shown(unit)
        columns[heading(name, unit.replace("·", " "))] = values * factor
    write_csv(path, list(columns), (row.tolist() for row in np.column_stack(list(columns.values()))))


def _columns(forces: Forces) -> dict[tuple[str, str], Floats]:
    columns = {(name[0].lower() + name[1:], unit): effort for (name, unit), effort in efforts(forces).items()}
    vectors = {f"pin {pin} on {link}": force for pin, on in forces.pins.items() for link, force in on.items()}
    for name, force in (vectors | {"shaking force": forces.shaking_force, "frame force": forces.frame_force}).items():
        columns |= {(f"{name} {axis}", "N"): part for axis, part in _parts(force).items()}
    for name, (normal, couple) in forces.slides.items():
        columns |= {(f"slide {name} normal", "N"): normal, (f"slide {name} couple", "N·m"): couple}
    columns["shaking moment", "N·m"] = forces.shaking_moment
    for name, spring in forces.springs.items():
        keys = ("twist", "deg"), ("torque", "N·m")
        keys = keys if spring.is_torsion else (("length", str(forces.design.spec.units)), ("force", "N"))
        columns |= {
            (f"{name} {key}", unit): one for (key, unit), one in zip(keys, (spring.length, spring.force), strict=True)
        }
    return columns | ({} if forces.efficiency is None else {("efficiency", ""): forces.efficiency})


def balance_data(balanced: Balanced) -> dict[str, object]:
    return {
        "complete": balanced.why_partial is None,
        "why_partial": balanced.why_partial,
        "counterweights": balanced.weights,
        "added_mass": sum(weight.mass for weight in balanced.weights),
        "before": forces_data(balanced.before),
        "after": forces_data(balanced.after),
    }


def balance_tables(balanced: Balanced) -> list[Table]:
    spec, both, scale = balanced.spec, (balanced.before, balanced.after), balanced.before.design.scale
    weights = [
        (
            one.link,
            one.about,
            figure(spec, one.mass, "kg"),
            *(number(part, scale, 5) for part in (*one.centre, one.radius)),
        )
        for one in balanced.weights
    ]
    masses = (figure(spec, sum(body.mass for body in one.bodies.values()), "kg") for one in both)
    rows = [(shown_heading(spec, "Moving mass", "kg"), *masses, "", "")]
    noise, after = _noise(balanced.before), sizings(balanced.after)
    for name, before in sizings(balanced.before).items():
        figures = (one[kind] for kind in ("peak", "rms") for one in (before, after[name]))
        rows.append((shown_heading(spec, *name), *(_figure(balanced.before, one, name[1], noise) for one in figures)))
    title = (
        "Counterweights for full balance"
        if balanced.why_partial is None
        else "Counterweights for the best partial balance"
    )
    return [
        Table(
            title,
            [
                "Link",
                "About",
                shown_heading(spec, "Mass", "kg"),
                *(heading(name, spec.units) for name in ("x in link", "y in link", "Radius")),
            ],
            weights,
            words=2,
        ),
        Table("Before and after", ["Quantity", "Peak before", "Peak after", "Rms before", "Rms after"], rows),
    ]


def vibration_data(found: Vibration) -> dict[str, object]:
    return {name: value for name, value in vars(found).items() if name != "spec"}


def vibration_tables(found: Vibration) -> list[Table]:
    deflection, running, link = heading("Deflection", found.spec.units), found.running, found.link
    modes = [
        (mode, number(hertz, digits=5), number(60 * hertz, digits=5))
        for mode, hertz in enumerate(found.frequencies, start=1)
    ]
    steady = (
        [
            (
                *(number(running[key], digits=4) for key in ("rpm", "deflection")),
                number(running["stress"] * found.spec.shown("MPa")[0], digits=4),
                "yes" if running["stable"] else "NO",
            )
        ]
        if running
        else []
    )
    critical = [
        (number(one.rpm, digits=5), one.mode, one.harmonic, number(one.deflection, digits=3)) for one in found.critical
    ]
    bands = [[f"{speed:.0f}" for speed in band] for band in found.unstable] or [["none", ""]]
    return [
        Table(f"Bending frequencies of {link}", ["Mode", "Hz", "Cycles a minute"], modes),
        Table(
            f"Steady vibration of {link}",
            ["Input (rpm)", deflection, shown_heading(found.spec, "Stress", "MPa"), "Stable"],
            steady,
        ),
        Table(f"Critical speeds of {link}", ["Input (rpm)", "Mode", "Harmonic", deflection], critical),
        Table(f"Unstable speeds of {link}, up to {found.sweep[-1]:.0f} rpm", ["From (rpm)", "To (rpm)"], bands),
    ]


def write_sweep(found: Vibration, path: Path) -> None:
    columns = (found.sweep, found.deflection, found.stress * found.spec.shown("MPa")[0], found.stable + 0)
    headings = [
        "input (rpm)",
        heading("deflection", found.spec.units),
        shown_heading(found.spec, "stress", "MPa"),
        "stable",
    ]
    write_csv(path, headings, zip(*(column.tolist() for column in columns), strict=True))
