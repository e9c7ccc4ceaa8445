"""Check that the sections after the loops name only links and points that the linkage has."""

from collections.abc import Collection

from psalm.errors import suggest
from psalm.spec.document import Place
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage


def check_name(spec: Spec, place: Place, name: str | None, kind: str, names: Collection[str]) -> None:
    if name is not None and name not in names:
        raise spec.error(place, f"there is no {kind} '{name}'", suggest(name, names))


def check_physical_names(spec: Spec, linkage: Linkage) -> None:
    loads, moving = spec.loads, linkage.moving_links
    for link in spec.masses:
        check_name(spec, ("masses", link), link, "link", linkage.links)
    for pin in spec.clearances:
        check_name(spec, ("clearances", pin), pin, "pin", [*linkage.pins, "all"])
    for link in spec.balance.links if spec.balance else ():
        check_name(spec, ("balance", "links"), link, "moving link", moving)
    for link in loads.torques:
        check_name(spec, ("loads", "torques", link), link, "moving link", moving)
    for index, force in enumerate(loads.forces):
        check_name(spec, ("loads", "forces", index), force.point, "point", linkage.points)
        check_name(
            spec, ("loads", "forces", index), force.link, f"link at {force.point} called", linkage.points[force.point]
        )
    for index, spring in enumerate(loads.springs):
        for point in spring.between:
            check_name(spec, ("loads", "springs", index), point, "point", linkage.points)
    for index, torsion in enumerate(loads.torsion_springs):
        check_name(spec, ("loads", "torsion_springs", index), torsion.link, "moving link", moving)
