"""The structure of a spec, for a person and as JSON."""

from psalm.analysis.checking import Check
from psalm.output.text import counted, paragraphs, table
from psalm.topology.linkage import DYAD_JOINTS


def check_data(check: Check) -> dict[str, object]:
    dyads: list[dict[str, object]] = [{"type": type_, "joints": DYAD_JOINTS[type_]} for type_ in check.dyad_types]
    for entry, dyad in zip(dyads, check.linkage.dyads if check.linkage else (), strict=False):
        entry |= {"links": [arc.link for arc in dyad.arcs], "arcs": [arc.name for arc in dyad.arcs]}
    dimensions = check.spec.dimensions
    return {
        "name": check.spec.name,
        "links": check.links,
        "joints": check.joints,
        "loops": check.loops,
        "dof": check.dof,
        "dyads": dyads,
        "four_bar_type": check.four_bar_type,
        "free_dimensions": [dimensions.slots[index].name for index in dimensions.free],
        "warnings": check.warnings,
    }


def check_text(check: Check) -> str:
    spec, linkage = check.spec, check.linkage
    counts = [counted(check.links, "link"), counted(check.joints, "joint"), counted(check.loops, "loop")]
    lines = [spec.title, f"{', '.join(counts)}, {check.dof} degree of freedom"]
    if spec.four_bar:
        wanted = counted(len(spec.four_bar.poses), "pose") if spec.four_bar.poses else "a function"
        lines.append(f"A four-bar is wanted for {wanted}.")
    if spec.search and not linkage:
        lines.append("A search is wanted, for linkages up to that size.")
    if check.four_bar_type:
        lines.append(f"Four-bar class{' of loop 1' if check.loops > 1 else ''}: {check.four_bar_type}")
    if spec.synthesis:
        targets = sum(len(goal.targets) for goal in spec.synthesis.goals)
        free = counted(len(spec.dimensions.free), "free dimension")
        asked = {"goal": len(spec.synthesis.goals), "target": targets, "requirement": len(spec.synthesis.require)}
        asked["objective"] = len(spec.synthesis.minimize + spec.synthesis.maximize)
        lines.append(
            f"Synthesis: {', '.join([free, *(counted(count, noun) for noun, count in asked.items() if count)])}"
        )
    if linkage is None:
        return "\n".join(lines)
    links = [
        (link + " (input)" * (link == linkage.driver.link), ", ".join(points)) for link, points in linkage.links.items()
    ]
    joints = [(pin, "pin", ", ".join(carriers)) for pin, carriers in linkage.pins.items()]
    joints += [(slide.name, "slide", f"{slide.link} on {slide.guide}") for slide in linkage.slides]
    loops = [
        (
            dyad.loop + 1,
            f"{dyad.type} ({DYAD_JOINTS[dyad.type]})",
            ", ".join(f"{arc.name} ({arc.link})" for arc in dyad.arcs),
            (dyad.closure or "any") if dyad.bars else "-",
        )
        for dyad in linkage.dyads
    ]
    return paragraphs(
        "\n".join(lines),
        table(["Link", "Points"], links, words=2),
        table(["Joint", "Kind", "Links"], joints, words=3),
        table(["Loop", "Dyad type", "Arcs solved", "Closure"], loops, words=3),
    )
