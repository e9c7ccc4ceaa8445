"""A synthesis result, for a person and as JSON."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.grashof import four_bar_type
from psalm.output.text import (
    Table,
    amount,
    angle,
    counted,
    figure,
    heading,
    number,
    paragraphs,
    position,
    shown_heading,
    table,
)
from psalm.spec.actuators import INPUT
from psalm.synthesis.verifier.margins import Margin, error_lengths
from psalm.synthesis.verifier.paths import CurveFit
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import GoalResult

_MOST_ROWS = 60
_STOPPED = {
    "converged": "more starts had stopped helping",
    "exact": "the targets are met exactly",
    "effort": "it was still gaining, so another seed may do better",
    "time": "the time ran out",
    "interrupted": "it was interrupted",
}


def synthesis_data(result: Result, paths: Sequence[Path | None]) -> dict[str, object]:
    alternatives = [_design_data(other, path) for other, path in zip(result.alternatives, paths[1:], strict=True)]
    return _design_data(result, paths[0]) | {"search": result.search, "alternatives": alternatives}


def _design_data(result: Result, path: Path | None) -> dict[str, object]:
    return {
        "objective": result.objective,
        "objectives": result.objectives,
        "unrounded_objective": result.unrounded_objective,
        "output": path and str(path),
        "dimensions": result.dimensions,
        "closures": result.design.closures,
        "goals": result.goals,
        "constraints": result.constraints,
        "requirements": result.requirements,
        "transmission": result.transmission,
        "worst_transmission": result.worst_transmission,
        "size": result.size,
        "working_range": result.working_range,
        "direction": result.direction,
        "stacking": result.stacking,
        "warnings": result.warnings,
    }


def synthesis_text(result: Result, paths: Sequence[Path | None]) -> str:
    spec, design = result.spec, result.design
    kind = four_bar_type(design) if design.plan.loops == 1 else None
    lines = [
        f"Objective: {'least' if one.sense == 'minimize' else 'greatest'} {one.formula} "
        f"= {amount(spec, one.value, one.unit)}"
        for one in result.objectives
    ] or [f"Objective: {number(result.objective)}" if result.goals else "Objective: none but to meet the requirements"]
    if result.unrounded_objective is not None and (result.goals or result.objectives):
        lines[0] += (
            f" after rounding, {figure(spec, result.unrounded_objective, _objective_unit(result), digits=6)} before"
        )
    lines.insert(0, spec.title + (f" [{kind}]" if kind else ""))
    if search := result.search:
        starts = counted(search.starts, "start")
        lines.append(
            f"Search: {search.method}, seed {search.seed}, {starts} in {search.seconds:.1f} s; "
            + (_STOPPED[search.stopped] if result.goals or search.stopped != "exact" else "the requirements are met")
        )
    drive, (low, high) = spec.drive, result.working_range
    repeats = ", which then repeats" * (abs(drive.stop - drive.start) > drive.period <= high - low + 1e-6)
    lines.append(f"Working range: {drive.span_text(*(low, high)[:: result.direction])}{repeats}")
    lines.append(f"Worst transmission angle: {angle(result.worst_transmission)}°")
    lines += stacking_lines(result)
    return paragraphs(
        "\n".join(lines),
        _dimensions_text(result),
        *(goal_text(result, rank + 1) for rank in range(len(result.goals))),
        table(*requirements_table(result)[1:]),
        conditions_text(result),
        _choices_text(result, paths) if result.alternatives else "",
    )


def stacking_lines(result: Result) -> list[str]:
    found = result.stacking
    return [f"Parts: {'' if found.layers else 'cannot be stacked: '}{found.finding}"] if found else []


def conditions_text(result: Result) -> str:
    return table(["Constraint", "State", "Finding"], condition_rows(result), words=3)


def condition_rows(result: Result) -> list[tuple[str, str, str]]:
    return [(one.name, one.state, one.finding) for one in result.constraints if not isinstance(one, Margin)]


def _objective_unit(result: Result) -> str:
    return result.objectives[0].unit if result.objectives else ""


def requirements_table(result: Result) -> Table:
    spec, rows = result.spec, []
    for one in result.requirements:
        gain = ""
        if one.gain and one.relaxed_by:
            share = (
                f" ({one.gain / abs(result.objective):.2%})" if result.objective and len(result.objectives) < 2 else ""
            )
            gained = figure(spec, one.gain, _objective_unit(result), digits=3)
            gain = f"{gained}{share} at {amount(spec, one.bound + one.relaxed_by, one.unit)}"
        margin = figure(spec, one.margin, one.unit, 1e3 * max(abs(one.bound), abs(one.value), 1e-3), 3)
        rows.append((one.name, one.state, one.finding, margin, gain))
    return Table("Requirements", ["Requirement", "State", "Worst", "Margin", "Relaxed, it would gain"], rows, words=3)


def _dimensions_text(result: Result) -> str:
    spec, rows = result.spec, []
    for slot in (spec.dimensions.slots[index] for index in spec.dimensions.free):
        unit, values = slot.unit(spec.units), (slot.written.value, slot.written.min, slot.written.max)
        rows.append((shown_heading(spec, slot.name, unit), *(figure(spec, one, unit, digits=7) for one in values)))
    rows += [
        (f"loop {dyad.loop + 1} closure", str(dyad.closure), "", "")
        for dyad in result.design.linkage.dyads
        if dyad.bars
    ]
    return table(["Dimension", "Value", "Min", "Max"], rows)


def quantity_units(result: Result) -> dict[str, str | None]:
    length = result.spec.units
    rate = f"{length or 'units'}/s"
    return {
        "x": length,
        "y": length,
        "position": length,
        "distance": length,
        "angle": "°",
        "vx": rate,
        "vy": rate,
        "omega": "rad/s",
    }


def noise_scale(result: Result, quantity: str) -> float:
    """The scale beside which an error is mere rounding, and shows as 0."""
    return 0.1 if quantity in ("angle", "omega") else 1e-3 * result.size


def goal_text(result: Result, rank: int) -> str:
    goal = result.goals[rank - 1]
    if goal.curve:
        return _curve_text(result, rank, goal.curve)
    units, shown = quantity_units(result), np.arange(len(goal.inputs))
    spec = result.spec.during(goal.motion)
    title = f"Goal {rank}{f', in {goal.motion}' if goal.motion else ''}: {_errors_text(result, goal)}"
    running = heading("Input" if spec.running == INPUT else spec.running, spec.drive.unit)
    if len(shown) > _MOST_ROWS:
        shown = np.sort(np.argsort(-goal.terms)[:10])
        title += f"\nThe 10 worst of its {len(goal.inputs)} targets (--json has them all):"
    headings = [name for quantity in goal.wanted for name in (heading(quantity, units[quantity]), "Error")]
    rows = [
        (
            index + 1,
            position(goal.inputs[index], spec.drive),
            *(
                cell
                for name in goal.wanted
                for cell in (
                    number(goal.wanted[name][index]),
                    number(goal.errors[name][index], noise_scale(result, name), 3),
                )
            ),
        )
        for index in shown
    ]
    return f"{title}\n{table(['Target', running, *headings], rows)}"


def _curve_text(result: Result, rank: int, fit: CurveFit) -> str:
    spec, found = result.spec, result.goals[rank - 1]
    assert spec.synthesis
    goal, unit = spec.synthesis.goals[rank - 1], f" {spec.units or ''}".rstrip()
    assert goal.shape

    def distance(value: float) -> str:
        return number(value, noise_scale(result, "position"), 3) + unit

    def at(place: float) -> str:
        return spec.drive.text(float(f"{place:.4g}"))

    kind = (
        "a closed curve"
        if goal.shape.closed
        else f"an open curve, from {at(found.inputs[0])} to {at(found.inputs[-1])}"
    )
    lines = [
        f"Goal {rank}: {goal.point} follows {kind}",
        f"Distance: mean {distance(fit.mean_distance)}, greatest {distance(fit.greatest_distance)} "
        f"at {at(fit.greatest_at)}",
        f"Chamfer distance {number(fit.chamfer, 1e-3, 3)} and stray {number(fit.stray, 1e-3, 3)}, "
        f"in the curve's rms radius of {distance(goal.shape.radius)}",
        _errors_text(result, found, "position").capitalize(),
        *(f"Part {part}: the speed varies by up to {share:.1%}" for part, share in fit.speed_variations.items()),
    ]
    return "\n".join(filter(None, lines))


def error_sizes(goal: GoalResult) -> dict[str, Floats]:
    """The size of each kind of error at the targets that have one, with x and y together."""
    sizes = {name: np.abs(errors) for name, errors in goal.errors.items() if name not in ("x", "y")}
    if goal.errors.keys() & {"x", "y"}:
        sizes = {"position": error_lengths(goal, "position")} | sizes
    return {name: errors[~np.isnan(errors)] for name, errors in sizes.items()}


def main_errors(result: Result) -> tuple[str, Floats]:
    """The kind of error by which designs are compared, which is the first goal's first, and its sizes."""
    return next(iter(error_sizes(result.goals[0]).items()))


def worst_error(result: Result) -> tuple[str, float, float]:
    """The first goal's worst error, between its heading and the scale of its noise."""
    quantity, errors = main_errors(result)
    unit, noise = quantity_units(result)[quantity], noise_scale(result, quantity)
    if fit := result.goals[0].curve:
        return heading("Greatest distance", unit), fit.greatest_distance, noise
    return heading(f"Worst {quantity} error", unit), float(errors.max()) if len(errors) else np.nan, noise


def _errors_text(result: Result, goal: GoalResult, without: str = "") -> str:
    parts = []
    for name, errors in error_sizes(goal).items():
        if name == without:
            continue
        unit = f" {quantity_units(result)[name] or ''}".rstrip().replace(" °", "°")
        rms, worst = (
            number(error, noise_scale(result, name), 3) for error in (np.sqrt(np.mean(errors**2)), errors.max())
        )
        parts.append(f"{name} error: rms {rms}{unit}, worst {worst}{unit}")
    return "; ".join(parts)


def objective_figure(result: Result) -> str:
    """A sum of squared errors is 0 if they are all mere rounding."""
    is_exact = not result.objectives and all(
        not (np.abs(errors) >= 1e-9 * noise_scale(result, name)).any()
        for goal in result.goals
        for name, errors in goal.errors.items()
    )
    is_exact = is_exact and result.objective < 1e-12
    return "0" if is_exact else figure(result.spec, result.objective, _objective_unit(result), digits=4)


def figures(result: Result) -> dict[str, str]:
    """What designs are compared by, under the heading of each."""
    found = {
        shown_heading(result.spec, one.formula, one.unit): figure(result.spec, one.value, one.unit)
        for one in result.objectives
    }
    if result.goals:
        found = found or {"Objective": objective_figure(result)}
        title, worst, noise = worst_error(result)
        if fit := result.goals[0].curve:
            found[heading("Mean distance", result.spec.units)] = number(fit.mean_distance, noise, 3)
        found[title] = number(worst, noise, 3)
    size = {heading("Size", result.spec.units): number(result.size, digits=4)}
    is_asked = any(one.formula == "size" for one in result.objectives)
    return found | {"Worst transmission (°)": angle(result.worst_transmission)} | ({} if is_asked else size)


def _choices_text(result: Result, paths: Sequence[Path | None]) -> str:
    designs = enumerate(zip([result, *result.alternatives], paths, strict=True), start=1)
    rows = [(path or rank, *figures(one).values()) for rank, (one, path) in designs]
    title = "The trade-off, in which no design is better than another in both\n" * (len(result.objectives) > 1)
    return title + table(["Design", *figures(result)], rows)
