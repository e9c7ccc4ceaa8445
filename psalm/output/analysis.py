"""An analysis as a summary for a person, as JSON and as a table."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psalm.kinematics.analysis import Analysis
from psalm.kinematics.assembly import degrees
from psalm.kinematics.grashof import four_bar_type
from psalm.kinematics.travel import Stroke, Travel
from psalm.output.data import write_csv
from psalm.output.text import angle, counted, heading, number, paragraphs, table
from psalm.topology.linkage import DYAD_JOINTS


def analysis_data(analysis: Analysis) -> dict[str, object]:
    spec = analysis.design.spec
    return {
        "name": spec.name,
        "units": spec.units,
        "speed": analysis.speed,
        "input": analysis.input,
        "assembled": analysis.assembled,
        "points": analysis.points,
        "links": analysis.links,
        "slides": analysis.slides,
        "transmission": analysis.transmission,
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


def _columns(analysis: Analysis) -> Iterator[tuple[str, NDArray[Any]]]:
    length = analysis.design.spec.units or "units"
    units = {"angle": "deg", "omega": "rad/s", "alpha": "rad/s^2"}
    units |= dict.fromkeys(("x", "y", "length"), length)
    units |= dict.fromkeys(("vx", "vy", "velocity"), f"{length}/s")
    units |= dict.fromkeys(("ax", "ay", "acceleration"), f"{length}/s^2")
    yield "input (deg)", analysis.input
    yield "assembled", analysis.assembled + 0
    for motions, advantage in (
        (analysis.points, ""),
        (analysis.links, "ratio"),
        (analysis.slides, f"1/{length}"),
    ):
        for name, motion in motions.items():
            for quantity, column in vars(motion).items():
                yield heading(f"{name} {quantity}", units.get(quantity, advantage)), column
    for loop, column in enumerate(analysis.transmission, start=1):
        yield f"loop {loop} transmission (deg)", column


def analysis_text(analysis: Analysis) -> str:
    design, inputs = analysis.design, analysis.input
    rpm = design.spec.input.rpm
    speed = "1 rad/s (the spec gives no rpm)" if rpm is None else f"{abs(rpm):g} rpm"
    kind = four_bar_type(design) if design.plan.loops == 1 else None
    lines = [
        design.spec.title + (f" [{kind}]" if kind else ""),
        f"Input: {design.linkage.crank.link} from {degrees(inputs[0])} to {degrees(inputs[-1])}"
        f" at {speed}{', clockwise' if analysis.speed < 0 else ''}",
        f"Assembled at {analysis.assembled.sum():,} of {counted(len(inputs), 'position')}",
    ]
    return paragraphs(
        "\n".join(lines),
        *(_travel_text(analysis, travel) for travel in analysis.travels),
        _peaks_text(analysis),
    )


def _travel_text(analysis: Analysis, travel: Travel) -> str:
    design = analysis.design
    units, scale = design.spec.units, design.scale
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
    loops = [
        (
            dyad.loop + 1,
            DYAD_JOINTS[dyad.type],
            *map(angle, (angles.least, angles.greatest, angles.worst, angles.worst_at)),
        )
        for dyad, angles in zip(design.linkage.dyads, travel.transmission, strict=True)
    ]
    stroke_headings = [heading(name, units) for name in ("From", "To", "Stroke")]
    return paragraphs(
        f"From {degrees(travel.start)} to {degrees(travel.stop)}:" if analysis.assembly.gaps else "",
        table(
            ["Point", *(heading(name, units) for name in ("Least x", "Greatest x", "Least y", "Greatest y"))],
            points,
        ),
        table(["Link", "From (°)", "To (°)", "Swing (°)", "Time ratio", "Least advantage"], links),
        table(
            ["Slide", *stroke_headings, "Time ratio", heading("Least advantage", units and f"1/{units}")],
            slides,
        ),
        table(["Loop", "Dyad", "Transmission from (°)", "To (°)", "Worst (°)", "At input (°)"], loops, words=2),
    )


def _ends(stroke: Stroke) -> tuple[float, float, float]:
    return stroke.least, stroke.greatest, stroke.span


def _ratios(stroke: Stroke) -> tuple[str, str]:
    return number(stroke.time_ratio, digits=4), number(stroke.least_mechanical_advantage, digits=4)


def _peaks_text(analysis: Analysis) -> str:
    length = analysis.design.spec.units or "units"
    rows = []
    for name in analysis.design.linkage.moving_points:
        motion = analysis.points[name]
        rates = np.hypot([motion.vx, motion.ax], [motion.vy, motion.ay])
        rows.append((name, *(number(peak, digits=5) for peak in np.fmax.reduce(rates, axis=1))))
    return table(["Point", f"Top speed at a step ({length}/s)", f"Top acceleration ({length}/s²)"], rows)
