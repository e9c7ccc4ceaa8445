"""What the names in a spec stand for when its linkage has yet to be chosen."""

from collections.abc import Iterator
from typing import NamedTuple

from psalm.errors import listed
from psalm.measures.quantities import QUANTITIES
from psalm.spec.document import Place
from psalm.spec.loads import TorsionSpring
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.synthesis.asked.validation import check_weighable
from psalm.topology.shapes import check_bodies_for_search
from psalm.topology_search.templates import link_name

_CRANK = link_name(1)
_CHOSEN = "but a search chooses the parts"
_INSTEAD = {
    "pin": "Use pin_force.",
    "loop": "Use the constraint 'transmission'.",
    "sliding link": "Ask it of a point.",
    "motor": "Use input_torque.",
}

Mention = tuple[Place, str, str]
"""Where a part is named, its kind and its name."""


class Roles(NamedTuple):
    """The `points` lie on the output link, and the `references` on the frame. `link` is the output's name."""

    points: list[str]
    references: list[str]
    link: str | None


def roles_of(spec: Spec) -> Roles:
    """Raises SpecError at anything that a search cannot mean."""
    if spec.synthesis is None:
        raise spec.error((), "a search needs goals", "Add a 'synthesis' section: see 'psalm example search-path'.")
    _check_goals(spec)
    _check_constraints(spec)
    check_bodies_for_search(spec)
    goals = spec.synthesis.goals
    points, references = [goal.point for goal in goals if goal.point], [goal.about for goal in goals if goal.about]
    links: dict[str, Place] = {}
    for place, kind, name in _mentions(spec) if spec.formulas else ():
        if kind == "point":
            (references if name not in points and isinstance(spec.frame.get(name), tuple) else points).append(name)
        elif kind.endswith("spring"):
            raise spec.error(place, f"there is no {kind} '{name}'", "Give that name to one under 'loads'.")
        elif kind != "link":
            mend = "Give 'all' alone." if place[0] in ("friction", "clearances") else _INSTEAD.get(kind, "Remove it.")
            raise spec.error(place, f"{name} is a {kind}, {_CHOSEN}", mend)
        elif name not in (FRAME, _CRANK):
            links.setdefault(name, place)
    if spec.bodies or spec.parts:  # the parts are marked with the name
        named = ((goal.link, ("synthesis", "goals", index, "link")) for index, goal in enumerate(goals))
        links = {link: place for link, place in named if link and link not in (FRAME, _CRANK)} | links
    if len(links) > 1:
        mend = f"Name only the {_CRANK} and one link for the output. For masses, use 'all'."
        raise spec.error(list(links.values())[1], f"{listed(links)} are named, {_CHOSEN}", mend)
    roles = Roles(list(dict.fromkeys(points)), list(dict.fromkeys(references)), next(iter(links), None))
    if spec.formulas:
        _check_formulas(spec, roles)
        check_weighable(spec)
    if spec.parts:
        for link in spec.parts.links.keys() - {FRAME, _CRANK, roles.link, *(name for name, _, _ in spec.loads.struts)}:
            raise spec.error(
                ("parts", "links", link), f"{link} is named, {_CHOSEN}", f"Size only the {FRAME} and the {_CRANK}."
            )
        for pin in spec.parts.pins:
            raise spec.error(
                ("parts", "pins", pin), f"{pin} is a pin, {_CHOSEN}", "Give all of them one size, as 'pin'."
            )
    return roles


def _mentions(spec: Spec) -> Iterator[Mention]:
    assert spec.synthesis
    for index, goal in enumerate(spec.synthesis.goals):
        yield from [(("synthesis", "goals", index, "link"), "link", goal.link)] if goal.link else ()
    formulas = [*spec.formulas, *((place, formula) for place, formula, _ in spec.loads.formulas)]
    springs = {name for name, _, _ in spec.loads.each()}
    calls = [(place, part) for place, formula in formulas for part in formula.walk() if part.operands]
    named = []
    for place, part in calls:
        takes = next((one.takes for one in QUANTITIES if one.name == part.word), ())
        for kind, one in zip(takes, part.operands, strict=False):
            named.append((place, str(kind), one.word or f"{one.number:g}"))
    yield from (one for one in named if one[2] not in springs)
    known = {"input", *spec.measures, *spec.parameters, *(name for _, _, name in named)}
    for place, part in calls:
        if part.word.endswith("band") and part.operands[0].kind == "name" and part.operands[0].word not in known:
            yield place, "point", part.operands[0].word
    yield from _in_loads(spec)


def _in_loads(spec: Spec) -> Iterator[Mention]:
    for _, place, load in spec.loads.each():
        points = [*getattr(load, "between", ()), getattr(load, "point", None), *(getattr(load, "axis", None) or ())]
        links = [getattr(load, "link", None), *(getattr(load, "links", None) or ())]
        links += [load.against] if isinstance(load, TorsionSpring) else [place[-1]] * (place[1] == "torques")
        yield from ((place, "point", point) for point in points if point)
        yield from ((place, "link", link) for link in links if link)
    yield from ((("friction", pin), "pin", pin) for pin in spec.friction if pin != "all")
    yield from ((("masses", link), "link", link) for link in spec.masses if link != "all")
    yield from ((("clearances", pin), "pin", pin) for pin in spec.clearances if pin != "all")


def _check_formulas(spec: Spec, roles: Roles) -> None:
    assert spec.synthesis
    objectives = [place for place, _ in spec.synthesis.formulas if place[1] != "require"]
    if len(objectives) > 1:
        mend = "Search with one. For the trade-off, add the other to an answer and run 'psalm synthesize'."
        raise spec.error(objectives[1], "a search ranks linkages by one objective", mend)
    if not (roles.points or roles.link):
        raise spec.error(("synthesis",), "nothing names an output", "Name a point or a link, as in P.y or lever.angle.")
    in_axes: list[Place] = [
        ("masses", link) for link, mass in spec.masses.items() if mass.centre or mass.counterweight if link != _CRANK
    ]
    in_axes += [
        ("loads", "torsion_springs", index)
        for index, spring in enumerate(spec.loads.torsion_springs)
        if {spring.link, spring.against} - {_CRANK, FRAME}
    ]
    for place in in_axes:
        mend = "Use a section for a mass, and a force at a point for a weight."
        raise spec.error(place, "this is given in a link's axes, but a search chooses those", mend)
    is_placed = any({"x", "y"} & set(target.wanted) for goal in spec.synthesis.goals for target in goal.targets)
    if roles.points and not is_placed and not (spec.search and spec.search.pivots and spec.search.lengths):
        mend = "Add search: {pivots: [[x, y], [x, y]], lengths: [least, greatest]}."
        raise spec.error(("search",), "with no positions to reach, the search cannot tell where to build", mend)


def _check_constraints(spec: Spec) -> None:
    assert spec.synthesis
    constraints = spec.synthesis.constraints
    named = {
        "transmission": isinstance(constraints.transmission, dict) and set(constraints.transmission) - {"all"},
        "pivots": set(constraints.pivots) - {"all"},
        "envelope": constraints.envelope and constraints.envelope.points,
        "keep_out": any(zone.links or zone.around for zone in constraints.keep_out),
    }
    for key in (key for key, names in named.items() if names):
        raise spec.error(
            ("synthesis", "constraints", key), f"{key} names a part, {_CHOSEN}", "Apply it to all of them."
        )
    if spec.drive.straight:
        raise spec.error(("input",), "a search builds linkages with a crank", "Use 'psalm synthesize' for a cylinder.")


def _check_goals(spec: Spec) -> None:
    assert spec.synthesis
    for index, goal in enumerate(spec.synthesis.goals):
        place = ("synthesis", "goals", index)
        if any(target.closure for target in goal.targets):
            raise spec.error(place, "a search keeps each loop on one closure", "Remove the targets' closures.")
        if goal.about and not isinstance(spec.frame.get(goal.about), tuple):
            cause = f"'{goal.about}' is not a point that the search knows"
            raise spec.error((*place, "about"), cause, f"Add frame: {{{goal.about}: [x, y]}}.")
