"""An analysis as a summary for a person, as JSON and as a table."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.analysis.measured import Meter
from psalm.kinematics.analysis import Analysis
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_type
from psalm.kinematics.reach import is_reached, reach_text, within_reach
from psalm.kinematics.travel import Stroke, Travel
from psalm.output.data import write_csv
from psalm.output.drives import driven_text, motion_data, title_text
from psalm.output.groups import group_joints, loops_text
from psalm.output.text import Table, angle, counted, figure, heading, number, paragraphs, position, shown_heading, table
from psalm.spec.actuators import INPUT
from psalm.topology.linkage import Dyad


def analysis_data(analysis: Analysis) -> dict[str, object]:
    spec = analysis.design.spec
    return {
        "name": spec.name,
        "units": spec.units,
        **motion_data(spec),
        "drawn_at": analysis.drawn_at,
        "reach": analysis.reach,
        "speed": analysis.speed,
        "input": analysis.input,
        "assembled": analysis.assembled,
        "points": analysis.points,
        "links": analysis.links,
        "slides": analysis.slides,
        "transmission": analysis.transmission,
        "measures": analysis.measures,
        "gaps": analysis.assembly.gaps,
        "singularities": analysis.assembly.singularities,
        "travels": analysis.travels,
        "warnings": analysis.warnings,
    }


def write_analysis(analysis: Analysis, path: Path) -> None:
    """Write one CSV row for each input angle, with units in the header."""
    headings, columns = zip(*_columns(analysis), strict=True)
    rows = (
        row
        for first in range(0, len(analysis.input), 4096)
        for row in zip(*((column[first : first + 4096] + 0).tolist() for column in columns), strict=True)
    )
    write_csv(path, headings, rows)


def _advantage_units(analysis: Analysis, ratio: str | None) -> tuple[str | None, str | None]:
    """For a link and for a slide: a torque or a force, over the input's torque or force."""
    length = analysis.design.spec.units or "units"
    return (length, ratio) if analysis.design.spec.drive.straight else (ratio, f"1/{length}")


def _columns(analysis: Analysis) -> Iterator[tuple[str, NDArray[Any]]]:
    length = analysis.design.spec.units or "units"
    units = {"angle": "deg", "omega": "rad/s", "alpha": "rad/s^2"}
    units |= dict.fromkeys(("x", "y", "length"), length)
    units |= dict.fromkeys(("vx", "vy", "velocity"), f"{length}/s")
    units |= dict.fromkeys(("ax", "ay", "acceleration"), f"{length}/s^2")
    yield f"input ({length if analysis.design.spec.drive.straight else 'deg'})", analysis.input
    yield "assembled", analysis.assembled + 0
    of_links, of_slides = _advantage_units(analysis, "ratio")
    for motions, advantage in ((analysis.points, ""), (analysis.links, of_links), (analysis.slides, of_slides)):
        for name, motion in motions.items():
            for quantity, column in vars(motion).items():
                yield heading(f"{name} {quantity}", units.get(quantity, advantage)), column
    for loop, column in enumerate(analysis.transmission, start=1):
        yield f"loop {loop} transmission (deg)", column
    for name, unit in _measure_units(analysis).items():
        factor, unit = analysis.design.spec.shown(unit)
        unit = unit.replace("°", "deg").replace("²", "^2").replace("·", " ")
        yield heading(name, unit), np.broadcast_to(analysis.measures[name] * factor, analysis.input.shape)


def _measure_units(analysis: Analysis) -> dict[str, str]:
    return {one.name: one.unit for one in Meter(analysis.design).named(np.empty(0))} if analysis.measures else {}


def measures_table(design: Design) -> Table:
    meter, rows = Meter(design), []
    for name, unit, values in meter.named(np.empty(0)):
        figures = meter.summary(name) if np.ndim(values) else (math.nan, float(values), math.nan)
        figures = meter.settled(name, np.array(figures)).tolist()
        size = np.nan_to_num(np.abs(figures), posinf=0).max()
        rows.append(
            (shown_heading(design.spec, name, unit), *(figure(design.spec, one, unit, size, 6) for one in figures))
        )
    return Table("Measures, over the whole motion", ["Measure", "Least", "Value or mean", "Greatest"], rows)


def analysis_text(analysis: Analysis) -> str:
    design, inputs = analysis.design, analysis.input
    drive = design.spec.drive
    speed = drive.speed_text + " (the spec gives no speed)" * (not drive.has_speed)
    speed += (", retracting" if drive.straight else ", clockwise") * (drive.speed < 0)
    kind = four_bar_type(design) if design.plan.loops == 1 else None
    label = "Input" if design.spec.running == INPUT else "Running"
    lines = [
        title_text(design.spec, kind),
        f"{label}: {driven_text(design.linkage)} from {drive.text(drive.start)} to {drive.text(drive.stop)} at {speed}",
        f"Assembled at {analysis.assembled.sum():,} of {counted(len(inputs), 'position')}",
        *([reach_text(design)] if analysis.drawn_at is not None else []),
    ]
    # The warnings sum up the ranges that it cannot get to.
    reached = [travel for travel in analysis.travels if is_reached(design, (travel.start, travel.stop))]
    return paragraphs(
        "\n".join(lines),
        *(_travel_text(analysis, travel) for travel in reached or analysis.travels),
        _peaks_text(analysis),
        str(measures_table(design)) if analysis.measures else "",
    )


def _travel_text(analysis: Analysis, travel: Travel) -> str:
    design = analysis.design
    units, scale, drive = design.spec.units, design.scale, design.spec.drive
    link_advantage, slide_advantage = (heading("Least advantage", unit) for unit in _advantage_units(analysis, None))
    points = [
        (name, *(number(value, scale) for extent in xy for value in (extent.least, extent.greatest)))
        for name, xy in travel.points.items()
    ]
    links = [
        (
            name,
            *(["-", "-", "turns fully"] if swing.turns_fully else map(angle, _ends(swing))),
            *_ratios(swing),
        )
        for name, swing in travel.links.items()
    ]
    slides = [
        (name, *(number(value, scale) for value in _ends(stroke)), *_ratios(stroke))
        for name, stroke in travel.slides.items()
    ]
    groups = [(one, travel.transmission[one.loop]) for one in design.linkage.groups if one.transmits]
    kind = "Dyad" if all(isinstance(group, Dyad) for group, _ in groups) else "Group"
    loops = [
        (
            loops_text(group),
            group_joints(group),
            *map(angle, (angles.least, angles.greatest, angles.worst)),
            position(angles.worst_at, drive),
        )
        for group, angles in groups
    ]
    stroke_headings = [heading(name, units) for name in ("From", "To", "Stroke")]
    return paragraphs(
        f"From {drive.text(travel.start)} to {drive.text(travel.stop)}:" if analysis.assembly.gaps else "",
        table(
            ["Point", *(heading(name, units) for name in ("Least x", "Greatest x", "Least y", "Greatest y"))],
            points,
        ),
        table(["Link", "From (°)", "To (°)", "Swing (°)", "Time ratio", link_advantage], links),
        table(
            ["Slide", *stroke_headings, "Time ratio", slide_advantage],
            slides,
        ),
        table(
            ["Loop", kind, "Transmission from (°)", "To (°)", "Worst (°)", heading("At input", drive.unit)],
            loops,
            words=2,
        ),
    )


def _ends(stroke: Stroke) -> tuple[float, float, float]:
    return stroke.least, stroke.greatest, stroke.span


def _ratios(stroke: Stroke) -> tuple[str, str]:
    return number(stroke.time_ratio, digits=4), number(stroke.least_mechanical_advantage, digits=4)


def _peaks_text(analysis: Analysis) -> str:
    length, shown = analysis.design.spec.units or "units", within_reach(analysis.design, analysis.input)
    rows = []
    for name in analysis.design.linkage.moving_points:
        motion = analysis.points[name]
        rates = np.hypot([motion.vx, motion.ax], [motion.vy, motion.ay])
        rows.append(
            (name, *(number(peak, digits=5) for peak in np.fmax.reduce(rates[:, shown], axis=1, initial=np.nan)))
        )
    return table(["Point", f"Top speed at a step ({length}/s)", f"Top acceleration ({length}/s²)"], rows)
