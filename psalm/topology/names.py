"""Check that the sections after the loops name only links and points that the linkage has."""

from collections.abc import Collection, Sequence

from psalm.errors import listed, suggest
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.masses import Mass
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage


def check_name(spec: Spec, place: Place, name: str | None, kind: str, names: Collection[str]) -> None:
    if name is not None and name not in names:
        raise spec.error(place, f"there is no {kind} '{name}'", suggest(name, names))


def masses_of(spec: Spec, linkage: Linkage) -> dict[str, Mass]:
    """By link. `all` gives its section to each moving link that has no mass of its own."""
    masses = dict(spec.masses)
    usual = None if "all" in linkage.links else masses.pop("all", None)
    bearings = spec.sketch.bearings if spec.sketch else ()
    for link in (link for link in linkage.moving_links if link not in bearings) if usual else ():
        own = masses.get(link)
        if usual and not (own and (own.section or own.mass is not None)):
            masses[link] = usual.model_copy(update={"counterweight": own.counterweight if own else None})
    return masses


def check_physical_names(spec: Spec, linkage: Linkage) -> None:
    loads, moving = spec.loads, linkage.moving_links
    for link, mass in spec.masses.items():
        check_name(spec, ("masses", link), link, "link", [*linkage.links, "all"])
        if link not in linkage.links and (not mass.section or mass.points or mass.counterweight):
            raise spec.error(("masses", link), "'all' takes only a section and its material", "Name each link instead.")
        for point in mass.points or ():
            check_name(spec, ("masses", link, "points"), point, f"point of {link} called", linkage.links[link])
    for pin in spec.clearances:
        check_name(spec, ("clearances", pin), pin, "pin", [*linkage.pins, "all"])
    for link in spec.balance.links if spec.balance else ():
        check_name(spec, ("balance", "links"), link, "moving link", moving)
    for link in loads.torques:
        check_name(spec, ("loads", "torques", link), link, "moving link", moving)
    for index, force in enumerate(loads.forces):
        _check_load(spec, linkage, ("loads", "forces", index), [force.point], [force.link])
    for index, spring in enumerate(loads.springs):
        _check_load(spec, linkage, ("loads", "springs", index), spring.between, spring.links or [None, None])
    for index, torsion in enumerate(loads.torsion_springs):
        check_name(spec, ("loads", "torsion_springs", index), torsion.link, "moving link", moving)


def _check_load(spec: Spec, linkage: Linkage, place: Place, points: Sequence[str], links: Sequence[str | None]) -> None:
    for point in points:
        check_name(spec, place, point, "point", linkage.points)
    for point, link in zip(points, links, strict=True):
        carriers = linkage.points[point]
        check_name(spec, place, link, f"link at {point} called", carriers)
        if link is None and len(carriers) > 1 and FRAME not in carriers:
            cause = f"{point} joins {listed(carriers)}, and the pin's force depends on which of them takes this load"
            likely = {FRAME, *(slide.link for slide in linkage.slides if slide.guide == FRAME)}
            example = ", ".join(max(linkage.points[one], key=likely.__contains__) for one in points)
            key = f"link: {example}" if len(points) == 1 else f"links: [{example}]"
            raise spec.error(place, cause, f"Say which, as in '{key}'.")
