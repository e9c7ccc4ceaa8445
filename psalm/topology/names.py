"""Check that the sections after the loops name only links and points that the linkage has."""

from collections.abc import Collection, Sequence

from psalm.errors import listed, suggest
from psalm.spec.document import Place
from psalm.spec.friction import Friction
from psalm.spec.loads import Force, Hand, Named, PointLoad, Strut, TorsionSpring
from psalm.spec.loops import FRAME
from psalm.spec.masses import Mass
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage, Slide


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
        if usual and not (own and (own.has_shape or own.mass is not None)):
            masses[link] = usual.model_copy(update={"counterweight": own.counterweight if own else None})
    return masses


def check_physical_names(spec: Spec, linkage: Linkage) -> None:
    moving = linkage.moving_links
    for link, mass in spec.masses.items():
        check_name(spec, ("masses", link), link, "link", [*linkage.links, "all"])
        if link == FRAME and mass.from_parts:
            raise spec.error(("masses", link), "the frame's plates do not move, and are not weighed", "Remove this.")
        if link not in linkage.links and (not mass.has_shape or mass.points or mass.counterweight):
            raise spec.error(
                ("masses", link),
                "'all' takes only a section or 'from_parts', and a material",
                "Name each link instead.",
            )
        for point in mass.points or ():
            check_name(spec, ("masses", link, "points"), point, f"point of {link} called", linkage.links[link])
    for pin in spec.clearances:
        check_name(spec, ("clearances", pin), pin, "pin", [*linkage.pins, "all"])
    for link in spec.balance.links if spec.balance else ():
        check_name(spec, ("balance", "links"), link, "moving link", moving)
    _check_loads(spec, linkage)
    _check_friction(spec, linkage)
    _check_parts(spec, linkage)


def pinned_points(spec: Spec, linkage: Linkage) -> dict[str, list[str]]:
    """The points that need a hole, which are the pins and the springs' mounts, each with its links."""
    mounts = {point for _, _, strut in spec.loads.struts for point in strut.between}
    return {point: links for point, links in linkage.points.items() if len(links) > 1 or point in mounts}


def _check_parts(spec: Spec, linkage: Linkage) -> None:
    if not (parts := spec.parts):
        for link in (link for link, mass in spec.masses.items() if mass.from_parts):
            mend = "Add their sizes, as in 'parts: {thickness: 3, width: 12, pin: 4}'."
            raise spec.error(("masses", link, "from_parts"), "the spec has no 'parts' to weigh", mend)
        return
    pins, struts = pinned_points(spec, linkage), [name for name, _, _ in spec.loads.struts]
    for link in {f"{FRAME} behind", f"{FRAME} in front"} & {*linkage.links, *struts}:
        raise spec.error(("parts",), f"'{link}' is the name of a plate of the frame", "Give yours another name.")
    for link in parts.links:
        check_name(spec, ("parts", "links", link), link, "link", [*linkage.links, *struts])
    for pin, stock in parts.pins.items():
        check_name(spec, ("parts", "pins", pin), pin, "pin", pins)
        check_name(spec, ("parts", "pins", pin, "pressed_in"), stock.pressed_in, f"link at {pin} called", pins[pin])
    for pin, links in pins.items():
        slotted = [slide.guide for slide in (spec.sketch.slides if spec.sketch else ()) if slide.pin == pin]
        narrowest, diameter = min([*links, *slotted], key=parts.width_of), parts.pin_of(pin)
        width, spacer = parts.width_of(narrowest), parts.spacer_of(pin, links)
        place: Place = ("parts", "pins", pin) if pin in parts.pins else ("parts", "links", narrowest)
        if diameter >= width:
            cause = f"the pin {pin}, of {diameter:g}, does not fit in {narrowest}, which is {width:g} wide"
            raise spec.error(place, cause, "Make the link wider, or the pin thinner.")
        if not diameter < spacer <= (width := min(map(parts.width_of, links))):
            cause = f"the spacers of {pin} cannot be {spacer:g} across"
            raise spec.error(place, cause, f"Make them wider than the pin, {diameter:g}, and at most {width:g}.")


def friction_of(spec: Spec, linkage: Linkage) -> tuple[dict[str, Friction], dict[Slide, Friction]]:
    """That of each pin and each slide that has any."""
    usual = None if "all" in (*linkage.pins, *linkage.links) else spec.friction.get("all")

    def of(name: str) -> Friction | None:
        own = spec.friction[name].over(usual) if name in spec.friction else usual
        return own if own and own.coefficient else None

    pins = {pin: own for pin in linkage.pins if (own := of(pin))}
    return pins, {slide: own for slide in linkage.slides if (own := of(slide.link))}


def _check_friction(spec: Spec, linkage: Linkage) -> None:
    sliding, usual = [slide.link for slide in linkage.slides], spec.friction.get("all")
    for name, given in spec.friction.items():
        check_name(spec, ("friction", name), name, "pin or sliding link", [*linkage.pins, *sliding, "all"])
        if given.over(usual).coefficient is None and (name != "all" or len(spec.friction) == 1):
            raise spec.error(("friction", name), f"{name} has no coefficient", "Add one, as in 'coefficient: 0.12'.")
        for key, owner, names in (("diameter", "pin", linkage.pins), ("length", "slide", sliding)):
            if getattr(given, key) and (name not in names if name != "all" else not names):
                cause = f"only a {owner} has a {key} here, and {'there' if name == 'all' else name} is none"
                raise spec.error(("friction", name, key), cause, "Remove it.")
    for pin, own in friction_of(spec, linkage)[0].items():
        if not own.diameter:
            place = ("friction", pin if pin in spec.friction else "all")
            mend = "Add it, as in {coefficient: 0.12, diameter: 12}."
            raise spec.error(place, f"the friction of the pin {pin} needs its diameter", mend)


def _check_loads(spec: Spec, linkage: Linkage) -> None:
    taken = {*linkage.links, *linkage.points, *linkage.drives}
    for name, place, load in spec.loads.each():
        if isinstance(load, Strut):
            _check_load(spec, linkage, place, load.between, load.links or [None, None])
        elif isinstance(load, PointLoad | Hand):
            _check_load(spec, linkage, place, [load.point], [load.link])
            if not isinstance(load, Force) and (load.link or linkage.points[load.point][0]) == FRAME:
                raise spec.error(place, f"{name} is on the frame, which never moves", "Put it on a moving link.")
        elif isinstance(load, TorsionSpring):
            check_name(spec, place, load.link, "moving link", linkage.moving_links)
            others = [link for link in linkage.links if link != load.link]
            check_name(spec, (*place, "against"), load.against, "other link", others)
        else:
            check_name(spec, place, str(place[-1]), "moving link", linkage.moving_links)
        if isinstance(load, Force | Hand) and load.axis:
            for point in load.axis:
                check_name(spec, (*place, "axis"), point, "point", linkage.points)
            if load.axis[0] == load.axis[1]:
                raise spec.error((*place, "axis"), "an axis needs two points", "Name two that lie apart.")
        if isinstance(load, Named):
            if name in taken and load.name:
                raise spec.error((*place, "name"), f"something else is called '{name}'", "Give it another name.")
            taken.add(name)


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
