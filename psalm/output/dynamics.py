"""Forces, balance and vibration as tables and as JSON."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from psalm.algebra.reals import Floats
from psalm.dynamics.bodies import Vectors
from psalm.dynamics.inverse import Forces
from psalm.output.data import write_csv
from psalm.output.text import Table, heading, number, position
from psalm.spec.actuators import INPUT

if TYPE_CHECKING:
    from psalm.dynamics.balancing import Balanced
    from psalm.dynamics.vibrating import Vibration


def _parts(force: Vectors) -> dict[str, Floats]:
    return {"x": force.real, "y": force.imag}


def _named(actuator: str, quantity: str) -> str:
    return f"Input {quantity}" if actuator == INPUT else f"{quantity.capitalize()} of {actuator}"


def effort_name(forces: Forces, actuator: str | None = None) -> tuple[str, str]:
    """With its unit. By default it is of the actuator that runs."""
    spec = forces.design.spec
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


def _sizing(forces: Forces, values: Floats) -> dict[str, float]:
    """The peak, where it is, and the rms. Each step of a range counts for the input that lies nearest to it."""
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
        "input_force" if forces.design.plan.straight else "input_torque": forces.effort,
        "power": forces.power,
        "actuators": forces.actuators,
        "gears": forces.gears,
        "undecided": forces.undecided,
        "pins": {pin: {link: _parts(force) for link, force in on.items()} for pin, on in forces.pins.items()},
        "slides": {name: {"normal": normal, "couple": couple} for name, (normal, couple) in forces.slides.items()},
        "shaking_force": _parts(forces.shaking_force),
        "shaking_moment": forces.shaking_moment,
        "frame_force": _parts(forces.frame_force),
        "masses": {link: body.mass for link, body in forces.bodies.items()},
        "sizing": {name: _sizing(forces, values) for (name, _), values in magnitudes(forces).items()},
        "warnings": forces.warnings,
    }


def _noise(forces: Forces) -> float:
    sizes = [np.abs(force) for on in forces.pins.values() for force in on.values()]
    return float(np.nan_to_num(sizes).max(initial=0))


def _figure(forces: Forces, sizing: dict[str, float], kind: str, noise: float) -> str:
    return "undecided" if forces.undecided and np.isnan(sizing[kind]) else number(sizing[kind], noise, 5)


def forces_tables(forces: Forces) -> list[Table]:
    drive, noise, rows = forces.design.spec.drive, _noise(forces), []
    for name, values in magnitudes(forces).items():
        sizing = _sizing(forces, values)
        rows.append(
            (
                heading(*name),
                _figure(forces, sizing, "peak", noise),
                position(sizing["at"], drive),
                number(sizing["rms"], noise, 5),
            )
        )
    mass = sum(body.mass for body in forces.bodies.values())
    speed = f" at {drive.speed_text}" * drive.has_speed
    title = f"Forces{speed}, over {len(forces.input):,} steps, with {mass:.4g} kg moving"
    return [Table(title, ["Quantity", "Peak", heading("At input", drive.unit), "Rms"], rows)]


def write_forces(forces: Forces, path: Path) -> None:
    drive = forces.design.spec.drive
    columns = {
        heading("input", drive.unit.replace("°", "deg") or "units"): forces.input,
        **{
            heading(name[0].lower() + name[1:], unit.replace("·", " ")): effort
            for (name, unit), effort in efforts(forces).items()
        },
    }
    vectors = {f"pin {pin} on {link}": force for pin, on in forces.pins.items() for link, force in on.items()}
    for name, force in (vectors | {"shaking force": forces.shaking_force, "frame force": forces.frame_force}).items():
        columns |= {f"{name} {axis} (N)": part for axis, part in _parts(force).items()}
    for name, (normal, couple) in forces.slides.items():
        columns |= {f"slide {name} normal (N)": normal, f"slide {name} couple (N m)": couple}
    columns["shaking moment (N m)"] = forces.shaking_moment
    write_csv(path, list(columns), (row.tolist() for row in np.column_stack(list(columns.values()))))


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
    units, both, scale = balanced.spec.units, (balanced.before, balanced.after), balanced.before.design.scale
    weights = [
        (
            one.link,
            one.about,
            number(one.mass, digits=5),
            *(number(part, scale, 5) for part in (*one.centre, one.radius)),
        )
        for one in balanced.weights
    ]
    rows = [
        (
            "Moving mass (kg)",
            *(number(sum(body.mass for body in one.bodies.values()), digits=5) for one in both),
            "",
            "",
        )
    ]
    noise, after = _noise(balanced.before), magnitudes(balanced.after)
    for name, before in magnitudes(balanced.before).items():
        sizings = [_sizing(balanced.before, before), _sizing(balanced.after, after[name])]
        rows.append(
            (
                heading(*name),
                *(_figure(balanced.before, sizing, kind, noise) for kind in ("peak", "rms") for sizing in sizings),
            )
        )
    title = (
        "Counterweights for full balance"
        if balanced.why_partial is None
        else "Counterweights for the best partial balance"
    )
    return [
        Table(
            title,
            ["Link", "About", "Mass (kg)", *(heading(name, units) for name in ("x in link", "y in link", "Radius"))],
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
                *(number(running[key], digits=4) for key in ("rpm", "deflection", "stress")),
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
        Table(f"Steady vibration of {link}", ["Input (rpm)", deflection, "Stress (MPa)", "Stable"], steady),
        Table(f"Critical speeds of {link}", ["Input (rpm)", "Mode", "Harmonic", deflection], critical),
        Table(f"Unstable speeds of {link}, up to {found.sweep[-1]:.0f} rpm", ["From (rpm)", "To (rpm)"], bands),
    ]


def write_sweep(found: Vibration, path: Path) -> None:
    columns = (found.sweep, found.deflection, found.stress, found.stable + 0)
    headings = ["input (rpm)", heading("deflection", found.spec.units), "stress (MPa)", "stable"]
    write_csv(path, headings, zip(*(column.tolist() for column in columns), strict=True))
