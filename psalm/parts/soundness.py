"""Refuse sizes that are each allowed, but that together leave no metal round a hole."""

from psalm.errors import listed
from psalm.parts.kit import Kit, Plate
from psalm.stacking.pieces import hull


def check_sizes(kit: Kit) -> None:
    """Raises SpecError."""
    spec = kit.design.spec
    for one in (one for one in kit.washers if one.inner >= one.outer):
        cause = f"the washers of {one.rod} are {one.outer:g} across, and need a bore of {one.inner:g}"
        raise spec.error(("parts", "spacer"), cause, "Make the spacers and their links wider, or the fit closer.")
    for plate in kit.plates:
        _check_holes(kit, plate)
    for rod in kit.rods:
        holders = {plate.link for plate in kit.plates if plate.name in rod.held_by}
        for name in (name for name in rod.points if name in kit.parts.pins):
            if (link := kit.parts.pins[name].pressed_in) and link not in holders:
                why = f"it is fast in {listed(rod.held_by)}" if len(rod.points) > 1 else "that has no plate"
                cause = f"{name} cannot be pressed in {link}, since {why}"
                raise spec.error(("parts", "pins", name, "pressed_in"), cause, "Name another link, or remove this.")


def _check_holes(kit: Kit, plate: Plate) -> None:
    spec, kerf = kit.design.spec, kit.parts.kerf
    for hole in plate.holes:
        title = f"the hole {hole.name} of {plate.name}, {hole.diameter:g} across with its fit,"
        if hole.diameter <= kerf:
            mend = "Use thicker pins and wider links, or a finer cutter."
            raise spec.error(("parts", "kerf"), f"{title} cannot be cut with a kerf of {kerf:g}", mend)
        room = [abs(one.centre - hole.centre) - one.diameter / 2 for one in plate.holes if one is not hole]
        if min([plate.shape.boundary.distance(hull(hole.centre)), *room]) <= hole.diameter / 2:
            mend = "Make the link wider, or the pin, its fit or its entry in 'clearances' smaller."
            raise spec.error(("parts",), f"{title} breaks out of its metal", mend)
