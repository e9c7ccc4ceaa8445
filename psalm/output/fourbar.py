"""The four-bar methods' results, for a person, as JSON and as a table of the pivot curves."""

from pathlib import Path

import numpy as np

from psalm.fourbar.classification import Classification
from psalm.fourbar.curves import PivotCurves
from psalm.fourbar.function import precision_points
from psalm.fourbar.poses import Dyad, Poses
from psalm.fourbar.solve import FourBarResult, Linkage
from psalm.output.data import write_csv
from psalm.output.synthesis import conditions_text, goal_text, stacking_lines
from psalm.output.text import angle, heading, number, paragraphs, table


def _pair(point: complex | None) -> list[float] | None:
    return None if point is None else [point.real, point.imag]


def _poses(found: FourBarResult) -> Poses | None:
    section = found.source.four_bar
    return Poses.of(section) if section and section.poses else None


def _dyad_data(dyad: Dyad, poses: Poses) -> dict[str, object]:
    return {
        "fixed": _pair(dyad.fixed),
        "moving": _pair(dyad.moving),
        "moving_in_body": None if dyad.moving is None else _pair(poses.in_body(dyad.moving)),
        "length": dyad.length,
        "direction": None if dyad.direction is None else float(np.degrees(np.angle(dyad.direction))),
        "miss": dyad.misses(poses).max(),
    }


def classification_data(classification: Classification) -> dict[str, object]:
    return vars(classification) | {"perimeter": classification.perimeter}


def _linkage_data(linkage: Linkage) -> dict[str, object]:
    result = linkage.result
    return classification_data(linkage.classification) | {
        "pivots": {name: _pair(point) for name, point in linkage.pivots.items()},
        "transmission": result.transmission[0],
        "objective": result.objective,
        "utility": linkage.utility,
        "goals": result.goals,
        "stacking": result.stacking,
        "warnings": result.warnings,
    }


def fourbar_data(found: FourBarResult) -> dict[str, object]:
    poses, section = _poses(found), found.source.four_bar
    linkages = list(map(_linkage_data, found.linkages))
    data = {"method": found.method, "notes": found.notes, "removed": found.removed, "linkages": linkages}
    if poses:
        data["dyads"] = [_dyad_data(dyad, poses) for dyad in found.dyads]
    if section and section.function:
        data["precision_points"] = precision_points(section.function)
    return (linkages[0] if linkages else {}) | data | {"warnings": found.warnings}


def classification_text(classification: Classification, units: str | None) -> str:
    kind = classification.type + (f" (FBAR's type {classification.fbar_type})" if classification.fbar_type else "")
    lengths = ", ".join(
        f"{name} {number(length, classification.perimeter)}" for name, length in classification.lengths.items()
    )
    limits = " or ".join(f"from {angle(start)}° to {angle(stop)}°" for start, stop in classification.limits)
    motion = f"rocks {limits}" if limits else "has no position" if kind == "cannot assemble" else "turns fully"
    sizes = f"{heading('Lengths', units)}: {lengths}; perimeter {number(classification.perimeter)}"
    return f"Type: {kind}; the input {motion}\n{sizes}"


def search_text(found: FourBarResult) -> str:
    """The dyads and the filters' counts, which are worth showing even where no linkage passes."""
    poses, rows, left = _poses(found), [], found.removed.get("pairs", 0)
    for name, count in list(found.removed.items())[1:]:
        left = max(left - count, 0)
        rows += [(name, f"{count:,}", f"{left:,}")] * bool(count)
    filters = table(
        ["Filter", "Removed", "Left"], [("pairs tried", "", f"{found.removed['pairs']:,}"), *rows] if rows else []
    )
    if rows and not left and found.linkages and found.method != "optimizer":
        filters += "\nThe linkage above was found between the grid's points."
    if not poses:
        return filters
    dyads = [
        (
            "slider" if dyad.fixed is None else "swivel" if dyad.moving is None else "pinned",
            *(number(part, poses.size) for point in (dyad.fixed, dyad.moving) for part in _pair(point) or (None, None)),
            number(dyad.length) if dyad.direction is None else f"along {angle(np.degrees(np.angle(dyad.direction)))}°",
        )
        for dyad in found.dyads
    ]
    return paragraphs(table(["Dyad", "Fixed x", "Fixed y", "Moving x at pose 1", "Moving y", "Length"], dyads), filters)


def fourbar_text(found: FourBarResult) -> str:
    best, units = found.linkages[0], found.source.units
    angles = best.result.transmission[0]
    lines = [
        found.source.title,
        f"Method: {found.method}",
        classification_text(best.classification, units),
        f"Transmission angle: {angle(angles.least)}° to {angle(angles.greatest)}° over the range driven",
        *[f"Utility: {number(best.utility, digits=4)}"] * (found.method == "optimizer"),
        *stacking_lines(best.result),
    ]
    pivots = [
        (name, *(number(part, best.result.size) for part in (point.real, point.imag)))
        for name, point in best.pivots.items()
    ]
    ranked = [
        (
            rank,
            one.classification.type,
            number(one.classification.perimeter),
            angle(one.result.worst_transmission),
            number(one.utility, 1e-6, 4),
        )
        for rank, one in enumerate(found.linkages, start=1)
    ]
    return paragraphs(
        "\n".join(lines),
        table(["Joint at the first target", heading("x", units), heading("y", units)], pivots),
        goal_text(best.result, 1),
        conditions_text(best.result),
        search_text(found),
        table(
            ["Rank", "Type", heading("Perimeter", units), "Worst transmission (°)", "Utility"],
            ranked if len(ranked) > 1 else [],
            words=2,
        ),
    )


def write_curves(curves: PivotCurves, units: str | None, path: Path) -> None:
    lengths = [
        "fixed x",
        "fixed y",
        "moving x",
        "moving y",
        "length",
        *(f"miss at pose {rank + 1}" for rank in range(len(curves.misses))),
    ]
    columns = [
        curves.beta2,
        curves.branch,
        curves.fixed.real,
        curves.fixed.imag,
        curves.moving.real,
        curves.moving.imag,
        curves.lengths,
        *curves.misses,
    ]
    write_csv(
        path,
        ["beta2 (deg)", "branch", *(heading(name, units or "units") for name in lengths)],
        np.column_stack(columns).tolist(),
    )
