"""The structure of a spec, for a person and as JSON."""

from collections.abc import Iterator
from typing import Any

from psalm.analysis.checking import Check
from psalm.errors import listed
from psalm.kinematics.reach import reach_of, reach_text
from psalm.output.drives import drive_kind, held_values, motion_data, motion_text
from psalm.output.groups import group_joints, group_kind, loops_text
from psalm.output.text import counted, number, paragraphs, table
from psalm.spec.actuators import INPUT
from psalm.spec.curves import Curve
from psalm.spec.goals import Goal
from psalm.spec.loads import TorsionSpring
from psalm.spec.model import Spec
from psalm.topology.linkage import DYAD_JOINTS, Dyad, Group, Higher, Linkage, Motor
from psalm.topology.names import friction_of

_MOST_NAMED = 4
_SOLVED = {
    "dyad": "in closed form",
    "rigid": "once: a rigid body",
    "higher group": "by iteration",
    "redundant": "adds no constraint",
}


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
        "groups": [_group_data(group) for group in (check.linkage.groups if check.linkage else ())],
        **motion_data(check.spec),
        "drawn_at": check.drawn_at,
        "reach": check.reach,
        "other_ranges": check.other_ranges,
        "actuators": _actuators(check.linkage) if check.linkage else {},
        "gears": [{"links": one.links, "carrier": one.carrier, "ratio": one.ratio} for one in check.spec.gears],
        "motions": {name: _motion_data(check, name) for name in check.spec.motions},
        "loads": list(_loads(check.spec)),
        "four_bar_type": check.four_bar_type,
        "free_dimensions": [dimensions.slots[index].name for index in dimensions.free],
        "warnings": check.warnings,
    }


def _group_data(group: Group) -> dict[str, object]:
    return {
        "kind": group_kind(group),
        "loops": [loop + 1 for loop in group.loops],
        "links": group.links,
        "iterated": isinstance(group, Higher),
        "redundant": group.has_spare,
    }


def _actuators(linkage: Linkage) -> dict[str, dict[str, str]]:
    return {
        name: {
            "kind": drive_kind(linkage, name),
            "link": drive.link,
            "against": drive.against if isinstance(drive, Motor) else drive.guide,
        }
        for name, drive in linkage.drives.items()
    }


def _motion_data(check: Check, name: str) -> dict[str, object]:
    spec = check.spec.during(name)
    return {
        "running_actuator": spec.running,
        "range": [spec.drive.start, spec.drive.stop],
        "held": held_values(spec),
        "reach": reach_of(check.design.during(name)) if check.design else None,
    }


def check_text(check: Check) -> str:
    spec, linkage = check.spec, check.linkage
    counts = [counted(check.links, "link"), counted(check.joints, "joint"), counted(check.loops, "loop")]
    lines = [spec.title, f"{', '.join(counts)}, {counted(check.dof, 'degree')} of freedom"]
    if spec.four_bar:
        wanted = counted(len(spec.four_bar.poses), "pose") if spec.four_bar.poses else "a function"
        lines.append(f"A four-bar is wanted for {wanted}.")
    if spec.search and not linkage:
        lines.append("A search is wanted, for linkages up to that size.")
    if check.four_bar_type:
        lines.append(f"Four-bar class{' of loop 1' if check.loops > 1 else ''}: {check.four_bar_type}")
    if spec.synthesis:
        targets = sum(len(goal.targets) for goal in spec.synthesis.goals if not goal.curve)
        free = counted(len(spec.dimensions.free), "free dimension")
        asked = {"goal": len(spec.synthesis.goals), "target": targets, "requirement": len(spec.synthesis.require)}
        asked["objective"] = len(spec.synthesis.minimize + spec.synthesis.maximize)
        lines.append(
            f"Synthesis: {', '.join([free, *(counted(count, noun) for noun, count in asked.items() if count)])}"
        )
        lines += [_curve_text(spec, goal, goal.shape) for goal in spec.synthesis.goals if goal.shape]
    if linkage is None:
        return "\n".join(lines)
    lines += [reach_text(check.design)] if check.design and check.drawn_at is not None else []
    if others := check.other_ranges:
        spans = [spec.drive.span_text(*span) for span in others[:_MOST_NAMED]]
        spans += [f"over {counted(len(others) - _MOST_NAMED, 'more range')}"] * (len(others) > _MOST_NAMED)
        lines.append(f"It also assembles {listed(spans)}, but only if it is taken apart to get there")
    driven = linkage.drives[INPUT].link
    links = [(link + " (input)" * (link == driven), ", ".join(points)) for link, points in linkage.links.items()]
    joints = [(pin, "pin", ", ".join(carriers)) for pin, carriers in linkage.pins.items()]
    joints += [(slide.name, "slide", f"{slide.link} on {slide.guide}") for slide in linkage.slides]
    actuators = [(name, *one.values()) for name, one in _actuators(linkage).items()]
    gears = [(*gear.links, gear.carrier, number(gear.ratio)) for gear in spec.gears]
    return paragraphs(
        "\n".join(lines),
        table(["Link", "Points"], links, words=2),
        table(["Joint", "Kind", "Links"], joints, words=3),
        _groups_text(linkage),
        table(["Actuator", "Kind", "Link", "Against"], actuators * bool(spec.actuators or not linkage.crank), words=4),
        table(["Gears from", "To", "Carrier", "Ratio"], gears, words=3),
        _motions_text(spec),
        table(["Load", "Kind", "Acts at", "When"], map(_load_row, _loads(spec)), words=4),
        _friction_text(spec, linkage),
    )


def _loads(spec: Spec) -> Iterator[dict[str, Any]]:
    for name, place, load in spec.loads.each():
        ends = (load.link, load.against) if isinstance(load, TorsionSpring) else getattr(load, "between", None)
        yield {
            "name": name,
            "kind": str(place[1]).removesuffix("s").replace("_", " "),
            "at": list(ends or [getattr(load, "point", place[-1])]),
            "count": getattr(load, "count", 1),
            "when": [one.text for one in getattr(load, "when", ())],
        }


def _load_row(load: dict[str, Any]) -> tuple[str, ...]:
    kind = counted(load["count"], load["kind"]).removeprefix("1 ")
    return load["name"], kind, " and ".join(load["at"]), " and ".join(load["when"]) or "always"


def _friction_text(spec: Spec, linkage: Linkage) -> str:
    pins, slides = friction_of(spec, linkage)
    places = [*pins, *(slide.name for slide in slides)]
    return f"Friction at {listed(places)}" if places else ""


def _groups_text(linkage: Linkage) -> str:
    def row(group: Group) -> tuple[object, ...]:
        solved = _SOLVED[group_kind(group)] + ", with links to spare" * (isinstance(group, Higher) and group.has_spare)
        if not isinstance(group, Dyad):
            return loops_text(group), group_kind(group), ", ".join(group.links), solved, "-"
        arcs = ", ".join(f"{arc.name} ({arc.link})" for arc in group.arcs)
        closure = (group.closure or "any") if group.bars else "-"
        return loops_text(group), f"{group.type} ({group_joints(group)})", arcs, solved, closure

    named = ["Dyad type", "Arcs"] if linkage.dyads == linkage.groups else ["Dyad type or group", "Arcs or links"]
    return table(["Loop", *named, "Solved", "Closure"], map(row, linkage.groups), words=4)


def _motions_text(spec: Spec) -> str:
    names = [None, *spec.motions] * bool(spec.actuators or spec.motions)
    return table(
        ["Motion", "In it"], [(name or "(default)", motion_text(spec.during(name))) for name in names], words=2
    )


def _curve_text(spec: Spec, goal: Goal, shape: Curve) -> str:
    """Its size and place show whether a drawing was read as it was meant."""
    spans = (
        f"{axis} from {number(values.min(), shape.radius, 5)} to {number(values.max(), shape.radius, 5)}"
        for axis, values in (("x", shape.points.real), ("y", shape.points.imag))
    )
    kind = f"{'closed' if shape.closed else 'open'}, {counted(len(shape.points), 'point')}"
    return f"Curve for {goal.point}: {kind}, {' and '.join(spans)} {spec.units or ''}".rstrip()
