"""The parts of the page that appear when a spec has tolerances, masses or a section to vibrate."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.analysis.analyze import analyze_work
from psalm.dynamics.duty import forces_of, ways_of
from psalm.dynamics.inverse import solve
from psalm.dynamics.results import Forces
from psalm.dynamics.vibrating import flexible_links, vibration
from psalm.errors import PsalmError
from psalm.kinematics.design import Design
from psalm.measures.bodies import metres
from psalm.measures.loading import check_loaded
from psalm.output import dynamics
from psalm.output.duty import spring_quantities
from psalm.output.text import Table, heading
from psalm.output.tolerance import tolerance_tables
from psalm.synthesis.verifier.working import at_work
from psalm.tolerance.bands import Sensitivity, chosen_outputs
from psalm.tolerance.study import Tolerances, study


class Chart(NamedTuple):
    """Series against the input or, if `speeds` is given, against those. Beside `natural`, a tiny value is rounding."""

    title: str
    series: dict[str, Floats]
    speeds: Floats | None = None
    shaded: Any = ()
    natural: float = 0.0


class Study(NamedTuple):
    title: str
    tables: list[Table]
    charts: list[Chart]
    warnings: list[str]


def studies(design: Design, inputs: Floats, tolerances: Tolerances | None) -> Iterator[Study]:
    """One that cannot be made says why, and the rest of the page still stands. `tolerances` is one made already."""
    spec = design.spec
    makers: list[tuple[str, object, Callable[[Design, Floats], tuple[list[Table], list[Chart], list[str]]]]] = [
        (
            "Tolerances",
            spec.clearances or any(slot.written.tol for slot in spec.dimensions.slots if slot.place[0] != "loads"),
            partial(_tolerances, tolerances),
        ),
        ("Forces", spec.masses or spec.loads.model_fields_set or spec.friction, _forces),
        ("Balance", spec.balance, _balance),
        ("Vibration", not design.plan.straight and flexible_links(design), _vibration),
    ]
    for title, wanted, make in makers:
        try:
            yield from [Study(title, *make(design, inputs))] if wanted else []
        except PsalmError as error:
            yield Study(title, [], [], [str(error)])


def _tolerances(made: Tolerances | None, design: Design, inputs: Floats) -> tuple[list[Table], list[Chart], list[str]]:
    outputs = made.outputs if made else chosen_outputs(design, (), ())
    found, charts = study(Sensitivity.of(design, inputs), outputs, []), []
    for output in found.outputs:
        bands = (found.points if output.is_point else found.links)[output.name]
        series = {
            f"{part} {name}": np.where(found.linear, bands[kind][part], np.nan)
            for kind, name in (("worst_case", "worst"), ("rss", "rss"))
            for part in output.parts
        }
        unit, size = (design.spec.units, design.scale) if output.is_point else ("°", 1)
        charts.append(Chart(heading(f"Error band of {output.label}, ±", unit), series, natural=1e-3 * size))
    return tolerance_tables(made or found), charts, found.warnings


def _chart(forces: Forces, name: str, unit: str, series: dict[str, Floats]) -> Chart:
    design = forces.design
    pins = np.abs([force for on in forces.pins.values() for force in on.values()]).ravel()
    usual = float(np.median(pins[pins > 0])) if (pins > 0).any() else 0.0
    natural = {"N": usual, "N·m": usual * design.scale * metres(design.spec)}.get(unit, 1e-3)
    factor, unit = design.spec.shown(unit)
    shown = {part: values * factor for part, values in series.items()}
    return Chart(heading(name, unit), shown, natural=natural * factor)


def _forces(design: Design, inputs: Floats) -> tuple[list[Table], list[Chart], list[str]]:
    """The page itself warns of the motion, and of a spring that is past its stroke."""
    check_loaded(design.spec)
    analysis = analyze_work(at_work(design.spec))
    whole = forces_of(analysis)
    runs = [run.at(inputs) for run in ways_of(design)[: 1 if design.spec.repeats else 2]]
    ways = dict(zip(("forwards", "way back") if runs[1:] else ("",), runs, strict=True))
    charts = [_chart(runs[0], *one) for one in _force_series(ways)]
    return (
        dynamics.forces_tables(whole),
        [chart for chart in charts if any(np.isfinite(one).any() for one in chart.series.values())],
        [warning for warning in whole.warnings if warning not in analysis.warnings],
    )


def _force_series(ways: dict[str, Forces]) -> Iterator[tuple[str, str, dict[str, Floats]]]:
    """Each chart's name, unit and lines."""
    found = next(iter(ways.values()))
    for effort in dynamics.efforts(found):
        yield *effort, {way: dynamics.efforts(one)[effort] for way, one in ways.items()}
    yield "Efficiency", "%", {way: 100 * one.efficiency for way, one in ways.items() if one.efficiency is not None}
    for name, spring in found.springs.items():
        forces = {way: one.springs[name].force for way, one in ways.items()}
        is_alike = all(np.allclose(one, spring.force, equal_nan=True) for one in forces.values())
        size, force = spring_quantities(found.design.spec, spring)
        yield f"{name}: {size[0].lower()}", size[1], {"": spring.length}
        yield f"{name}: {force[0].lower()}", force[1], {"": spring.force} if is_alike else forces
    joints = {
        name.removeprefix("Pin ").removesuffix(", normal"): values
        for (name, unit), values in dynamics.magnitudes(found).items()
        if name.startswith(("Pin", "Slide")) and unit == "N" and np.isfinite(values).any()
    }
    yield "Joint forces" + ", forwards" * (len(ways) > 1), "N", joints
    yield "Shaking force", "N", {"x": found.shaking_force.real, "y": found.shaking_force.imag}
    yield "Shaking moment", "N·m", {"": found.shaking_moment}


def _balance(design: Design, inputs: Floats) -> tuple[list[Table], list[Chart], list[str]]:
    from psalm.dynamics.balancing import balance  # SciPy is slow to import

    found, drive = balance(design.spec), design.spec.drive
    runs = {
        name: solve(one.design, inputs, drive.speed, drive.acceleration)
        for name, one in (("before", found.before), ("after", found.after))
    }
    charts = [
        _chart(found.before, "Shaking force", "N", {name: np.abs(run.shaking_force) for name, run in runs.items()}),
        _chart(found.before, *dynamics.effort_name(found.before), {name: run.effort for name, run in runs.items()}),
    ]
    return dynamics.balance_tables(found), charts, [found.why_partial] if found.why_partial else []


def _vibration(design: Design, _: Floats) -> tuple[list[Table], list[Chart], list[str]]:
    found = [vibration(design.spec, link) for link in flexible_links(design)]
    charts = [
        Chart(
            heading(f"Deflection of {one.link}", design.spec.units) + ", unstable where shaded",
            {"": np.where(one.stable, one.deflection, np.nan)},
            one.sweep,
            one.unstable,
        )
        for one in found
    ]
    return (
        [table for one in found for table in dynamics.vibration_tables(one)],
        charts,
        [warning for one in found for warning in one.warnings],
    )
