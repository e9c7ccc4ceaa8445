"""How a design stands with what its spec asks, as the page tells it."""

import math
from typing import Any

from psalm.output.data import plain
from psalm.output.synthesis import requirements_table, worst_error
from psalm.output.text import amount, heading, shown_heading
from psalm.synthesis.verifier.result import Result


def objectives_data(result: Result) -> list[dict[str, Any]]:
    return [
        {
            "title": f"{shown_heading(result.spec, one.formula, one.unit)}, to {one.sense}",
            "value": plain(one.value * result.spec.shown(one.unit)[0]),
            "text": f"{'least' if one.sense == 'minimize' else 'greatest'} {one.formula} "
            + ("has no value" if math.isnan(one.value) else f"= {amount(result.spec, one.value, one.unit)}"),
        }
        for one in result.objectives
    ]


def requirements_data(result: Result) -> dict[str, Any]:
    """Only synthesis finds the gains. With none the column goes, lest a blank be read as nothing to gain."""
    table = requirements_table(result)
    rows = [
        [
            name,
            state,
            finding,
            f"{margin} {result.spec.shown(one.unit)[1] * math.isfinite(one.margin)}".rstrip().replace(" °", "°"),
            gain,
        ]
        for one, (name, state, finding, margin, gain) in zip(result.requirements, table.rows, strict=True)
    ]
    columns = 5 if any(row[-1] for row in rows) else 4
    return {"headings": table.headings[:columns], "rows": [row[:columns] for row in rows]}


def standing_data(result: Result) -> dict[str, Any]:
    """Where a design with goals lies on the charts of error against its costs."""
    title, worst, noise = worst_error(result)
    costs = {
        "Links": len(result.design.linkage.links),
        heading("Size", result.spec.units): result.size,
        "Worst transmission (°)": result.worst_transmission,
    }
    return {
        "title": title,
        "error": plain(max(worst, 1e-9 * noise)),
        "costs": plain(list(costs.items())),
    }
