"""A tolerance study as tables and as JSON."""

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.kinematics.reach import within_reach
from psalm.output.text import Table, heading, number
from psalm.tolerance.bands import Output
from psalm.tolerance.mutawe import SHIFTS, ShiftedSyntheses
from psalm.tolerance.study import Tolerances


def tolerance_data(study: Tolerances) -> dict[str, object]:
    return {
        "input": study.input,
        "points": study.points,
        "links": study.links,
        "linear": study.linear,
        "sensitivity": {output.name: study.slopes(output) for output in study.outputs},
        "rankings": study.rankings,
        "monte_carlo": study.monte_carlo,
        "warnings": study.warnings,
    }


def _unit(study: Tolerances, output: Output) -> str | None:
    return study.spec.units if output.is_point else "°"


def tolerance_tables(study: Tolerances) -> list[Table]:
    reached = within_reach(study.sensitivity.design, study.input)

    def widest(values: Floats, where: Flags = reached) -> str:
        known = values[np.isfinite(values) & where]
        return number(float(known.max()) if len(known) else None, 1e-3 * study.sensitivity.design.scale, 3)

    sampled, rows = study.monte_carlo, []
    for output in study.outputs:
        bands = (study.points if output.is_point else study.links)[output.name]
        for part in output.parts:
            row = [
                heading(f"{output.name} {part}", _unit(study, output)),
                widest(bands["worst_case"][part], reached & study.linear),
                widest(bands["rss"][part], reached & study.linear),
            ]
            rows.append(
                row + [widest(found[output.name][part]) for found in (sampled.spread, sampled.farthest)]
                if sampled
                else row
            )
    headings = [
        "Output",
        "Worst case ±",
        "Root sum square ±",
        *(["Monte Carlo 3σ", "Farthest build"] if sampled else []),
    ]
    where = "" if study.linear.all() else ", where the linear bands hold"
    builds = "; the builds cover all of it" if where and sampled else ""
    tables = [Table(f"Widest error band over the motion{where}{builds}", headings, rows)]
    for output in study.outputs:
        shares = [
            (one.name, number(one.size, digits=4), f"{one.share:.1%}", number(one.worst, 1e-3 * one.size, 3))
            for one in study.rankings[output.name]
        ]
        tables.append(
            Table(
                f"What moves {output.label}{where * bool(study.linear.any())}",
                ["Dimension", "±", "Share of variance", heading("Most, alone", _unit(study, output))],
                shares,
            )
        )
    if sampled:
        failures = [("Fail to assemble", sampled.fail_to_assemble), ("Fail or miss a target", sampled.miss_targets)]
        title = f"{sampled.builds:,} builds, {sampled.distribution} errors, seed {sampled.seed}"
        tables.append(
            Table(
                title,
                ["Builds that", "Share"],
                [(name, f"{share:.2%}") for name, share in failures if share is not None],
            )
        )
    return tables


def mutawe_data(found: ShiftedSyntheses) -> dict[str, object]:
    sides = {
        name: {
            "moving": np.column_stack([side.moving.real, side.moving.imag]),
            "lengths": side.lengths,
            "limits": {
                part: [values.min(), values.max()]
                for part, values in (("x", side.moving.real), ("y", side.moving.imag), ("length", side.lengths))
            },
            "circle": {"centre": [side.centre.real, side.centre.imag], "radius": side.radius},
        }
        for name, side in found.sides.items()
    }
    return {"joints": found.joints, "stack": found.stack, "cases": list(SHIFTS), **sides}


def mutawe_tables(found: ShiftedSyntheses) -> list[Table]:
    units, sides = found.spec.units, found.sides
    stack = [(pin, number(value, digits=4)) for pin, value in (*found.joints.items(), ("Stack", found.stack))]
    columns = np.array([part for side in sides.values() for part in (side.moving.real, side.moving.imag, side.lengths)])
    rows = zip([*SHIFTS, "Least", "Greatest"], [*columns.T, columns.min(axis=1), columns.max(axis=1)], strict=True)
    circles = [
        (pin, number(side.centre.real), number(side.centre.imag), number(side.radius, digits=3))
        for pin, side in zip("BC", sides.values(), strict=True)
    ]
    return [
        Table("Worst-case stack of the fits", ["Pin", heading("Mean clearance", units)], stack),
        Table(
            heading("Moving pivots and lengths with poses 2 to 4 shifted by the stack", units),
            ["Shift", "B x", "B y", "Crank", "C x", "C y", "Follower"],
            [(name, *map(number, row)) for name, row in rows],
        ),
        Table(heading("Best-fit circles", units), ["Pivot", "Centre x", "Centre y", "Radius"], circles),
    ]
