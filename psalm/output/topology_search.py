"""Topologies and a search's answers, as tables and as JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from psalm.output.synthesis import main_errors, noise_scale, objective_figure, quantity_units
from psalm.output.text import Table, angle, heading, number, paragraphs, shown_heading
from psalm.topology.enumeration import Topology
from psalm.topology_search.templates import link_name

if TYPE_CHECKING:
    from psalm.topology_search.tournament import Answer, SearchResult


def topologies_data(found: list[Topology]) -> dict[str, object]:
    def entry(topology: Topology) -> dict[str, object]:
        pairs = {"dyads": topology.dyads, "joints": topology.joints}
        named = {key: [list(map(link_name, pair)) for pair in value] for key, value in pairs.items()}
        return {
            "code": topology.code,
            "name": topology.name,
            **named,
            "outputs": list(map(link_name, topology.outputs())),
        }

    return {"topologies": list(map(entry, found))}


def topologies_table(found: list[Topology]) -> Table:
    rows = [
        (
            one.number,
            one.name,
            "; ".join("-".join(map(link_name, pair)) for pair in one.dyads),
            ", ".join(map(link_name, one.outputs())) or "-",
        )
        for one in found
    ]
    title = f"Linkages of {found[0].links} links: {len(found):,}. Dyad 1 is link2 and link3, dyad 2 is link4 and link5."
    return Table(title, ["Number", "Name", "Each dyad joins", "Outputs that use every link"], rows, words=4)


def _errors(answer: Answer) -> tuple[str, float, float] | None:
    """The first goal's main kind of error, with its rms and its worst."""
    if not answer.result.goals:
        return None
    quantity, errors = main_errors(answer.result)
    return quantity, float(np.sqrt(np.mean(errors**2))), float(errors.max())


def search_data(found: SearchResult) -> dict[str, object]:
    answers = [
        {
            "file": answer.file_name,
            "links": answer.topology.links,
            "topology": answer.topology.code,
            "name": answer.name,
            "dyad_types": list(answer.dyad_types),
            "output": answer.output,
            "objective": answer.result.objective,
            **dict(zip(("error_of", "rms_error", "worst_error"), _errors(answer) or [None] * 3, strict=True)),
            "size": answer.result.size,
            "worst_transmission": answer.result.worst_transmission,
            "goals": answer.result.goals,
            "requirements": answer.result.requirements,
            "stacking": answer.result.stacking,
            "warnings": answer.result.warnings,
        }
        for answer in found.answers
    ]
    best = {links: answer.file_name for links, answer in found.best_by_links.items()}
    return {"answers": answers, "best_by_links": best, "tried": found.tried, "tasks_resumed": found.tasks_resumed}


def _columns(answer: Answer) -> dict[str, object]:
    result, units = answer.result, answer.result.spec.units
    columns: dict[str, object] = {
        "File": answer.file_name,
        "Linkage": answer.name,
        "Links": answer.topology.links,
    }
    for name, unit in [(one.formula, one.unit) for one in result.objectives] or [("Objective", "")] * bool(
        result.goals
    ):
        columns[shown_heading(result.spec, name, unit)] = objective_figure(result)
    if fit := result.goals and result.goals[0].curve:
        for name, size in (("Mean distance", fit.mean_distance), ("Greatest", fit.greatest_distance)):
            columns[heading(name, units)] = number(size, digits=3)
    elif errors := _errors(answer):
        quantity, *sizes = errors
        for name, size in zip((f"Rms {quantity} error", "Worst"), sizes, strict=True):
            columns[heading(name, quantity_units(result)[quantity])] = number(size, noise_scale(result, quantity), 3)
    columns[heading("Size", units)] = number(result.size, digits=4)
    columns["Transmission (°)"] = angle(result.worst_transmission)
    return columns | ({"Layers": result.stacking.layers or "cannot stack"} if result.stacking else {})


def _search_table(found: SearchResult) -> Table:
    rows = list(map(_columns, found.answers))
    tried = ", ".join(f"{count:,} of {links} links" for links, count in found.tried.items())
    return Table(
        f"The best of the linkages tried: {tried}", list(rows[0]), [tuple(row.values()) for row in rows], words=2
    )


def _gains_table(found: SearchResult) -> Table:
    """By the error, which is easier to judge than its square, unless the objective is a formula."""
    rows, before = [], None
    for links, answer in found.best_by_links.items():
        result = answer.result
        assert result.spec.synthesis
        scale = result.spec.synthesis.position_scale
        size = abs(result.objective) if result.objectives else result.objective**0.5
        is_exact = not result.objectives and size < 1e-9 * result.size / scale
        change = "" if before is None else "exact" if is_exact else f"{size / before - 1:+.0%}" if before else ""
        rows.append((links, answer.file_name, change))
        before = size
    what = "the objective" if found.answers[0].result.objectives else "the error"
    has_gains = len(rows) > 1 and bool(found.answers[0].result.objectives or found.answers[0].result.goals)
    return Table("What each pair of links buys", ["Links", "Best", f"Change in {what}"], rows * has_gains, words=2)


def search_text(found: SearchResult) -> str:
    return paragraphs(str(_search_table(found)), str(_gains_table(found)))
