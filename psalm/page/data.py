"""The numbers that the page draws. Users' names are only ever values here, never keys."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from psalm.algebra.reals import Floats
from psalm.drawing.bodies import Body, Shape
from psalm.drawing.loads import DrawnLoad
from psalm.drawing.motion import Motion
from psalm.drawing.scene import Scene
from psalm.drawing.series import Sampler, Series
from psalm.drawing.subject import Subject, WantedCurve
from psalm.fourbar.poses import Points
from psalm.kinematics.analysis import Analysis, analyze_design
from psalm.kinematics.grashof import four_bar_type
from psalm.measures.sizes import Sizes
from psalm.measures.units import SECOND
from psalm.output.analysis import measures_table
from psalm.output.data import plain
from psalm.output.dimensions import dimension_rows
from psalm.output.drives import motion_text
from psalm.output.groups import loops_text
from psalm.output.synthesis import condition_rows, figures, noise_scale, quantity_units
from psalm.output.text import Table, angle, counted, number
from psalm.page.demands import objectives_data, requirements_data, standing_data
from psalm.page.studies import Study, studies
from psalm.spec.actuators import INPUT
from psalm.spec.loops import FRAME
from psalm.synthesis.verifier.result import Result

Data = dict[str, Any]

_IN_OUTPUTS = ("x", "y", "vx", "vy", "ax", "ay")
"""The page takes these quantities from the outputs, which keeps it small."""


def design_data(subject: Subject, name: str, motion: Motion) -> Data:
    design, result = subject.design, subject.result
    scenes = [Scene(subject, one) for one in (motion, motion.other_assembly()) if one]
    warnings = [*subject.notes, *motion_warnings(motion), *(result.warnings if result else [])]
    warnings += [one.breach for one in (result.constraints if result else ()) if not one.met]
    return (
        heading_data(subject)
        | findings_data(subject, motion)
        | {
            "name": name,
            "warnings": list(dict.fromkeys(warnings)),
            "assemblies": [_assembly_data(scene, scene.motion is motion) for scene in scenes],
            "dimensions": [
                [
                    row.link,
                    row.name,
                    number(row.value, design.scale * 1e-3, 8),
                    "" if row.tolerance is None else f"± {row.tolerance:g}",
                    row.unit.replace("deg", "°").replace("units", ""),
                ]
                for row in dimension_rows(design)
            ],
        }
    )


def motion_warnings(motion: Motion) -> list[str]:
    source = re.compile(rf"^{re.escape(motion.design.spec.document.name)}(:\d+)?: ")
    return [source.sub("", warning) for warning in motion.warnings]


def heading_data(subject: Subject) -> Data:
    """What the design is, and what its charts are called."""
    design, spec, linkage = subject.design, subject.design.spec, subject.design.linkage
    kind = four_bar_type(design) if design.plan.loops == 1 else None
    facts = [
        kind,
        counted(len(linkage.links), "link"),
        counted(design.plan.loops, "loop"),
        f"{spec.running} at {spec.drive.speed_text}",
        motion_text(spec) if spec.actuators else None,
        None if design.drawn_at is None else f"drawn at {spec.drive.text(design.drawn_at)}",
    ]
    groups, synthesis = [group for group in linkage.groups if group.transmits], subject.synthesis
    limits = [synthesis and synthesis.constraints.transmission_limits(group.loop) for group in groups]
    return {
        "title": spec.title + f": {spec.motion}" * bool(spec.motion),
        "facts": " · ".join(filter(None, facts)),
        "units": spec.units,
        "direction": subject.direction,
        "running": "Input" if spec.running == INPUT else spec.running,
        "limits": limits,
        "loops": list(map(loops_text, groups)),
        "output": _main_output(subject),
    }


def findings_data(subject: Subject, motion: Motion) -> Data:
    """How it stands with what its spec asks."""
    design, linkage, result = subject.design, subject.design.linkage, subject.result
    return {
        "goals": _goals_data(subject, result) if result else [],
        "distances": [_distance_data(curve, design.scale) for curve in subject.wanted_curves],
        "summary": [["Links", str(len(linkage.links))], *_summary(motion, result)],
        "standing": standing_data(result) if result and result.goals else None,
        "objectives": objectives_data(result) if result else [],
        "requirements": requirements_data(result) if result else {"headings": [], "rows": []},
        "broken": bool(result and not result.feasible),
        "constraints": condition_rows(result) if result else [],
    }


def _rounded(values: Floats, size: float | None = None, natural: float = 0.0) -> Any:
    """Six figures of `size`, which by default is the values' own. What is mere rounding beside `natural` is 0."""
    values = np.where(np.abs(values) < 1e-9 * natural, 0.0, values) if natural else np.asarray(values)
    if not size:
        finite = np.abs(values[np.isfinite(values)])
        size = (float(np.quantile(finite, 0.9) or finite.max()) if len(finite) else 0) or 1.0
    return plain(values.round(min(5 - math.floor(math.log10(size)), 22)))


def _pairs(points: Points | complex | None, size: float) -> Any:
    return None if points is None else _rounded(np.array(points, dtype=complex)[..., None].view(float), size)


def _assembly_data(scene: Scene, with_studies: bool) -> Data:
    motion, size = scene.motion, scene.size
    goals, drive, data = scene.subject.goals, motion.design.spec.drive, moving_data(scene)
    first_target = drive.apart(motion.inputs, goals[0][1].inputs[0]) if goals else None
    sampler = Sampler(motion.design, motion.inputs)
    return data | {
        "start": scene.step
        if first_target is None
        else int(np.argmin(np.where(data["assembled"], first_target, np.inf))),
        "box": _pairs(np.array(scene.box), size),
        "measures": measures_data(sampler),
        "measuresTable": table_data(measures_table(motion.design)),
        "quantities": [_series_data(one) for one in sampler.quantities(without=_IN_OUTPUTS)],
        "loads": loads_data(scene),
        "studies": studies_data(scene.subject, motion) if with_studies else [],
        "regions": regions_data(scene.regions, size),
        "curves": [{"name": name, "corners": _pairs(points, size * 10)} for name, points in scene.curves()],
        "wantedCurves": [_pairs(curve.corners, size) for curve in scene.subject.wanted_curves],
        "marks": marks_data(scene),
    }


def travel_data(motion: Motion) -> Data:
    drive = motion.design.spec.drive
    return {
        "input": _rounded(motion.inputs, 10 * drive.degree),
        "inputUnit": drive.unit,
        "straight": drive.straight,
        "assembled": motion.state.assembled.astype(int).tolist(),
        "ranges": motion.ranges,
        "turnsFully": bool(motion.turns_fully),
    }


def moving_data(scene: Scene, rates_of: str | None = None) -> Data:
    """The part of an assembly that is quick to make. Naming an output leaves out the others' rates."""
    motion, linkage, size = scene.motion, scene.linkage, scene.size
    analysis, names = analyze_design(motion.design, motion.inputs, motion.assembly), list(linkage.points)
    traced = scene.subject.traced
    return travel_data(motion) | {
        "unit": scene.unit,
        "outputs": _outputs(analysis, size, rates_of),
        "points": [
            {
                "name": name,
                "pin": name in scene.pinned,
                "traced": name in traced,
                "moves": name in linkage.moving_points,
            }
            for name in names
        ],
        "labels": [
            {"text": label.text, "point": names.index(label.point), "side": _pairs(label.offset, 1000)}
            for label in scene.labels(scene.step)
        ],
        "bodies": bodies_data(scene.drawn, linkage.links, names, size),
        "transmission": _rounded(analysis.transmission[[one.loop for one in linkage.groups if one.transmits]], 1000),
    }


def bodies_data(
    bodies: Sequence[Body], links: Mapping[str, Sequence[str]], points: list[str], size: float
) -> list[Data]:
    return [
        {
            "name": body.link,
            "colour": body.colour,
            "origin": None if body.link == FRAME else points.index(links[body.link][0]),
            "angle": len(points) + list(links).index(body.link),
            "shapes": [
                {"style": shape.style, "corners": _pairs(shape.corners, size)} for shape in _with_one_hatch(body.shapes)
            ],
        }
        for body in bodies
    ]


def _with_one_hatch(shapes: list[Shape]) -> list[Shape]:
    """Hundreds of short lines would each be an element of the page. NaN lifts the pen between them."""
    lift = np.array([complex(np.nan, np.nan)])
    hatching = [part for shape in shapes if shape.style == "hatch" for part in (shape.corners, lift)]
    others = [shape for shape in shapes if shape.style != "hatch"]
    return [*others, Shape("hatch", np.concatenate(hatching))] if hatching else others


def regions_data(regions: list[tuple[str, Points]], size: float) -> list[Data]:
    return [{"kind": kind, "corners": _pairs(corners, size)} for kind, corners in regions]


def measures_data(sampler: Sampler) -> list[Data]:
    return [_series_data(one) for one in sampler.own()]


def loads_data(scene: Scene) -> list[Data]:
    return [
        {"direction": direction, "loads": [_load_data(load, scene.size) for load in scene.loads(direction)]}
        for direction in scene.directions
    ]


def studies_data(subject: Subject, motion: Motion) -> list[Data]:
    return [_study_data(study) for study in studies(motion.design, motion.inputs, subject.tolerances)]


def marks_data(scene: Scene) -> list[Data]:
    return [
        {
            "number": mark.number,
            "at": _pairs(np.array(mark[1:3]), scene.size),
            "ways": mark.wanted_direction and _pairs(np.array(mark[3:]), 1),
        }
        for mark in scene.marks
    ]


def _load_data(load: DrawnLoad, size: float) -> Data:
    """A glyph's pose at each step is an SVG matrix."""
    glyphs = [
        {
            "style": glyph.style,
            "corners": _pairs(glyph.corners, 100),
            "poses": [
                None if None in pose else pose
                for pose in _rounded(np.column_stack([glyph.along, glyph.across, glyph.origin]).view(float), size)
            ],
        }
        for glyph in load.glyphs
    ]
    return {"glyphs": glyphs, "name": load.name, "namedAt": _pairs(load.named_at if load.name else None, 100 * size)}


def _series_data(series: Series) -> Data:
    """A dwell is a small change in a large number, so the figures kept are those of the change."""
    finite = series.values[np.isfinite(series.values)]
    size = max(np.ptp(np.quantile(finite, [0.1, 0.9])), 1e-3 * np.median(np.abs(finite))) if len(finite) else 0
    return series._asdict() | {"values": _rounded(series.values, size), "view": series.view}


def table_data(table: Table) -> Data:
    return table._asdict() | {"rows": [list(map(str, row)) for row in table.rows]}


def _study_data(study: Study) -> Data:
    charts = [
        {
            "title": chart.title,
            "parts": list(chart.series),
            "series": _rounded(np.array(list(chart.series.values())), natural=chart.natural),
            "speeds": None if chart.speeds is None else _rounded(chart.speeds),
            "shaded": chart.shaded,
        }
        for chart in study.charts
    ]
    tables = [table_data(table) for table in study.tables if table.rows]
    return {"title": study.title, "warnings": study.warnings, "charts": charts, "tables": tables}


def _outputs(analysis: Analysis, size: float, rates_of: str | None) -> list[Data]:
    """Each point, link and slide, in that order, with its series of displacement, velocity and acceleration."""
    linkage, length = analysis.design.linkage, analysis.design.spec.units or "units"
    straight, turning = [length, f"{length}/s", f"{length}/s²"], ["°", "rad/s", "rad/s²"]

    pace = 1 / Sizes(analysis.design).of(SECOND)

    def output(name: str, moves: bool, units: list[str], scale: float, parts: dict[str, list[Floats]]) -> Data:
        rates = [(None if rank else scale) for rank in range(3 if moves and rates_of in (None, name) else 1)]
        natural = size if units is straight else 1
        series = [
            [_rounded(part[rank], rate, natural * pace**rank) for part in parts.values()]
            for rank, rate in enumerate(rates)
        ]
        return {"name": name, "moves": moves, "units": units, "parts": list(parts), "series": series}

    outputs = [
        output(
            f"Point {name}",
            name in linkage.moving_points,
            straight,
            size,
            {"x": [one.x, one.vx, one.ax], "y": [one.y, one.vy, one.ay]},
        )
        for name, one in analysis.points.items()
    ]
    outputs += [
        output(f"Link {name}", name != FRAME, turning, 10, {"angle": [one.angle, one.omega, one.alpha]})
        for name, one in analysis.links.items()
    ]
    return outputs + [
        output(f"Slide {name}", True, straight, size, {"length": [one.length, one.velocity, one.acceleration]})
        for name, one in analysis.slides.items()
    ]


def _main_output(subject: Subject) -> str:
    linkage, synthesis = subject.design.linkage, subject.synthesis
    if synthesis and synthesis.goals:
        goal = subject.goals[0][0] if subject.goals else synthesis.goals[0]
        return f"Point {goal.point}" if goal.point else f"Link {goal.link}"
    if subject.design.spec.points and subject.traced:
        return f"Point {subject.traced[0]}"
    last = linkage.output_group
    on_frame = [slide for slide in (last.slides if last else linkage.slides) if slide.guide == FRAME]
    return f"Slide {on_frame[0].name}" if on_frame else f"Link {linkage.output_link}"


def _goals_data(subject: Subject, result: Result) -> list[Data]:
    """Each goal's errors, with those of one unit in one chart."""
    units, goals = quantity_units(result), []
    for _, goal in subject.goals:
        charts: dict[str | None, Data] = {}
        for name, errors in goal.errors.items():
            if goal.curve and name in ("x", "y"):
                continue
            chart = charts.setdefault(units[name], {"unit": units[name], "parts": [], "series": []})
            chart["parts"].append(name)
            chart["series"].append(plain(np.where(np.abs(errors) < 1e-9 * noise_scale(result, name), 0.0, errors)))
        goals.append({"input": plain(goal.inputs), "errors": list(charts.values())})
    return goals


def _distance_data(curve: WantedCurve, size: float) -> Data:
    series = {"distance": curve.distances} | ({"allowed": curve.allowed} if np.isfinite(curve.allowed).any() else {})
    return {
        "point": curve.point,
        "along": _rounded(curve.along),
        "parts": list(series),
        "series": [_rounded(values, natural=1e-3 * size) for values in series.values()],
    }


def _summary(motion: Motion, result: Result | None) -> list[list[str]]:
    """The columns of the table that compares designs."""
    if result is None:
        farthest = np.fmax.reduce(np.abs(motion.state.transmission - 90).ravel(), initial=np.nan)
        return [["Worst transmission (°)", angle(90 - farthest)]] * bool(np.isfinite(farthest))
    return [list(figure) for figure in figures(result).items()]
