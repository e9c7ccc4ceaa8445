"""Say where each body's coordinates lie in its link, and check that `bodies` suits the linkage."""

from typing import NamedTuple

from psalm.errors import listed
from psalm.spec.bodies import guiding_goal
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage
from psalm.topology.names import check_name, pinned_points


class Seat(NamedTuple):
    """The point from which a body is measured, and the goal whose `angle_offset` turns it, unless it has an `angle`."""

    point: str
    goal: int | None


def seat_of(spec: Spec, linkage: Linkage, link: str) -> Seat:
    body, goals = spec.bodies[link], spec.goals
    guiding = guiding_goal(goals, link, linkage.links[link])
    turning = guiding_goal(goals, link) if guiding is None else guiding
    point = body.point or (None if guiding is None else goals[guiding].point)
    if point is None or (body.angle is None and turning is None):
        origin = point or linkage.links[link][0]
        raise spec.error(
            ("bodies", link),
            f"no goal guides {link} by a point and an angle, so its body's coordinates have no place in it",
            f"Give their origin, and the angle of their x axis in the link's axes, as 'point: {origin}, angle: 0'.",
        )
    return Seat(point, turning if body.angle is None else None)


def joints_of(spec: Spec, linkage: Linkage, link: str) -> list[str]:
    """A link's pins, and the mounts of springs on it."""
    pinned = pinned_points(spec, linkage)
    return [point for point in linkage.links[link] if point in pinned]


def check_bodies(spec: Spec, linkage: Linkage) -> None:
    for link, body in spec.bodies.items():
        place = ("bodies", link)
        if link == FRAME:
            raise spec.error(place, "the frame cannot have a body", "Give what is fixed as a zone, under 'keep_out'.")
        check_name(spec, place, link, "moving link", linkage.moving_links)
        if body.as_drawn and not spec.sketch:
            mend = "Remove it, and give the body's 'point' and 'angle'."
            raise spec.error((*place, "as_drawn"), "only a sketch is drawn", mend)
        own, kind = linkage.links[link], f"point of {link} called"
        check_name(spec, (*place, "point"), body.point, kind, own)
        for pin in body.pins:
            check_name(spec, (*place, "pins", pin), pin, kind, [*own, "all"])
        if "all" in body.pins and not linkage.pins.keys() & own:
            raise spec.error((*place, "pins"), f"{link} has no pins", "Name its points, or remove this.")
        for other in body.links or ():
            others = [one for one in linkage.moving_links if one != link]
            check_name(spec, (*place, "links"), other, "other moving link", others)
        if body.has_coordinates:
            seat_of(spec, linkage, link)
        if body.route:
            _check_route(spec, linkage, link, body.route)


def check_bodies_for_search(spec: Spec) -> None:
    """Only the link that a goal guides is known beforehand, and none of its pins."""
    points = [goal.point for goal in spec.goals if goal.point]
    for link, body in spec.bodies.items():
        if guiding_goal(spec.goals, link, points) is None or len(spec.bodies) > 1:
            mend = "Give one body, named after the 'link' of a goal that has a point and angles."
            raise spec.error(("bodies", link), "a search can put a body only on the link that a goal guides", mend)
        _refuse(spec, link, "a search", as_drawn=body.as_drawn, route=body.route, angle=body.angle is not None)
        check_name(spec, ("bodies", link, "point"), body.point, "goal's point", points)
        if body.links or body.pins.keys() - {"all"}:
            key, mend = ("links", "Remove it, or write [] for none.") if body.links else ("pins", "Give 'all' alone.")
            raise spec.error(("bodies", link, key), f"{key} names a part, but a search chooses the parts", mend)


def check_bodies_for_four_bar(spec: Spec) -> None:
    for link, body in spec.bodies.items():
        place = ("bodies", link)
        if link != "coupler" or not (spec.four_bar and spec.four_bar.poses):
            mend = "Remove this body, and add it to the spec that 'psalm fourbar -o' writes."
            raise spec.error(place, "the four-bar methods take only a body called 'coupler', with poses", mend)
        given = {key: key in body.model_fields_set for key in ("route", "point", "angle", "as_drawn")}
        _refuse(spec, link, "'four_bar'", **given)
        for pin in body.pins:
            check_name(spec, (*place, "pins", pin), pin, "pin of the coupler called", ["B", "C", "all"])
        for other in body.links or ():
            check_name(spec, (*place, "links"), other, "other moving link", ["crank", "follower"])


def _refuse(spec: Spec, link: str, chooser: str, **keys: object) -> None:
    for key in (key for key, given in keys.items() if given):
        mend = "Remove it, and give the body in the coordinates that the poses place."
        raise spec.error(("bodies", link, key), f"'{key}' needs a linkage, and {chooser} has yet to choose one", mend)


def _check_route(spec: Spec, linkage: Linkage, link: str, route: tuple[str, ...]) -> None:
    place = ("bodies", link, "route")
    for point in route:
        check_name(spec, place, point, f"point of {link} called", linkage.links[link])
    if any(link in (slide.link, slide.guide) for slide in linkage.slides):
        raise spec.error(place, f"{link} is part of a slide, and a route is for bars", "Give it an 'outline' instead.")
    needed = joints_of(spec, linkage, link) if spec.bodies[link].outline else linkage.links[link]
    if missed := [point for point in needed if point not in route]:
        mend = "Add each to it. For a branch, go back along the route."
        raise spec.error(place, f"the route of {link} leaves out {listed(missed)}", mend)
