"""Check that a `synthesis` section makes sense for its linkage."""

import math

from psalm.kinematics.grashof import four_bar_corners
from psalm.kinematics.plan import Plan
from psalm.spec.constraints import CRANK_TYPES
from psalm.spec.dimensions import is_made
from psalm.spec.goals import Synthesis
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.synthesis.asked.schedule import first_directions, runs_of
from psalm.topology.linkage import Higher, Linkage
from psalm.topology.names import check_name

_CONSTRAINTS = ("synthesis", "constraints")


def check_synthesis(spec: Spec, synthesis: Synthesis, linkage: Linkage) -> None:
    for index, goal in enumerate(synthesis.goals):
        place = ("synthesis", "goals", index)
        check_name(spec, (*place, "point"), goal.point, "point", linkage.points)
        check_name(spec, (*place, "about"), goal.about, "point", linkage.points)
        check_name(spec, (*place, "link"), goal.link, "link", linkage.links)
        if any(target.closure for target in goal.targets):
            _check_closures(spec, synthesis, linkage, index)
        if synthesis.formulas and any(target.closure for target in goal.targets):
            cause = "formulas are of a motion on one closure, and these targets choose their own"
            raise spec.error((*place, "targets"), cause, "Remove the targets' closures, or the formulas.")
        if not spec.drive.wraps and spec.input.has_formulas and not goal.timed:
            cause = "free timing needs a range of input that is given in plain numbers"
            raise spec.error((*place, "targets"), cause, "Give each target an input, or write 'input' as numbers.")
        if goal.motion and not goal.input_offset and not (own := spec.during(goal.motion)).input.has_formulas:
            low, high = sorted((own.drive.start, own.drive.stop))
            if not all(low <= (target.input or 0.0) <= high for target in goal.targets):
                cause = f"{goal.motion} runs {own.drive.span_text(low, high)}, and a target lies outside that"
                raise spec.error((*place, "targets"), cause, "Change the target's input, or the motion.")
    _check_constraints(spec, synthesis, linkage)


def must_be_reached(spec: Spec, plan: Plan) -> bool:
    """Whether a design must get to its motion from where it is drawn. It must if synthesis can change the drawing."""
    slots = spec.dimensions.slots
    is_open = any(
        slot.written.free
        and any(is_made(place) or place[0] == "sketch" for place in (*spec.dimensions.uses(slot), *slot.readers))
        for slot in slots
    )
    return spec.drawn_at is not None and (is_open or bool(plan.roots))


def _check_closures(spec: Spec, synthesis: Synthesis, linkage: Linkage, index: int) -> None:
    place, constraints = ("synthesis", "goals", index, "targets"), synthesis.constraints
    if not linkage.crank:
        raise spec.error(place, "only a crank can take a linkage through a dead point", "Remove 'closure'.")
    if (
        not (linkage.crank_dyad and linkage.wraps)
        or spec.motions
        or spec.dimensions.drawn
        or any(isinstance(one, Higher) for one in linkage.groups)
    ):
        cause = "a target can choose its closure only in loops of plain dyads on a crank, with one motion"
        raise spec.error(
            place, cause, "Remove 'closure'." + " Or run 'psalm convert' first." * bool(spec.dimensions.drawn)
        )
    if not linkage.dyads[0].bars:
        raise spec.error(place, "the first loop has one assembly, so a target cannot choose one", "Remove 'closure'.")
    schedules = [runs_of(goal, linkage) for goal in synthesis.goals]
    starts, runs = {runs[0].closure for runs in schedules}, schedules[index]
    if linkage.dyads[0].closure is None:
        cause = "a target overrides the first loop's closure, which is 'any'"
        raise spec.error(("loops", 0, "closure"), cause, "Give the loop the closure of the first target.")
    if len(starts) > 1:
        raise spec.error(place, "the goals start on different closures", "Start every goal on the same closure.")
    if len(runs) > 3:
        cause = f"the closure changes {len(runs) - 1} times, but one cycle of a rocker has two dead points"
        raise spec.error(place, cause, "List the targets in the order of the motion.")
    if not set.intersection(*map(first_directions, schedules[: index + 1])):
        cause = "the inputs do not run one way to a dead point and back from it"
        raise spec.error(
            place, cause, "List the targets in the order of the motion, turning back as the closure changes."
        )
    limits = constraints.transmission_limits(0)
    if len(runs) > 1 and limits and limits != (0, 180):
        cause = "the targets pass through a dead point of loop 1, where its transmission angle is 0° or 180°"
        mend = "Remove the limits, or give them for other loops only, as in transmission: {2: [40, 140]}."
        raise spec.error((*_CONSTRAINTS, "transmission"), cause, mend)
    if len(runs) > 1 and (constraints.full_rotation or constraints.four_bar_type in CRANK_TYPES):
        cause = "the targets change closure at a dead point, which an input that turns fully never reaches"
        raise spec.error(_CONSTRAINTS, cause, "Let the input rock, or keep the targets on one closure.")


def _check_constraints(spec: Spec, synthesis: Synthesis, linkage: Linkage) -> None:
    constraints = synthesis.constraints
    if isinstance(constraints.transmission, dict):
        loops = [*(str(loop + 1) for loop, group in enumerate(linkage.by_loop) if group.transmits), "all"]
        for loop in constraints.transmission:
            check_name(spec, (*_CONSTRAINTS, "transmission", loop), loop, "loop", loops)
    if constraints.full_rotation and spec.drive.period == math.inf:
        cause = (
            "the input is a slide, which cannot rotate"
            if spec.drive.straight
            else "this motion does not repeat with the input's turns"
        )
        raise spec.error(
            (*_CONSTRAINTS, "full_rotation"), cause, "Remove it, and put targets at both ends of the range."
        )
    if constraints.four_bar_type and four_bar_corners(linkage) is None:
        cause = (
            "four_bar_type needs a first loop of four pins with a crank on the frame, and this one has a slide or more"
        )
        raise spec.error((*_CONSTRAINTS, "four_bar_type"), cause, "Remove it; full_rotation may be what you need.")
    if constraints.full_rotation and constraints.four_bar_type not in (None, *CRANK_TYPES):
        cause = f"the input of a {constraints.four_bar_type} cannot turn fully"
        raise spec.error((*_CONSTRAINTS, "full_rotation"), cause, "Remove full_rotation, or change four_bar_type.")
    for point in constraints.pivots:
        check_name(spec, (*_CONSTRAINTS, "pivots", point), point, "frame point", [*linkage.links[FRAME], "all"])
    for point in (constraints.envelope.points or ()) if constraints.envelope else ():
        check_name(spec, (*_CONSTRAINTS, "envelope", "points"), point, "point", linkage.points)
    for index, zone in enumerate(constraints.keep_out):
        check_name(spec, (*_CONSTRAINTS, "keep_out", index, "around"), zone.around, "point", linkage.points)
        for link in zone.links or ():
            check_name(spec, (*_CONSTRAINTS, "keep_out", index, "links"), link, "moving link", linkage.moving_links)


def check_weighable(spec: Spec) -> None:
    """Parts are weighed as they are cut, which the optimizer cannot follow."""
    is_free = spec.search or any(spec.dimensions.slots[index].place[0] != "loads" for index in spec.dimensions.free)
    for link, mass in spec.masses.items() if is_free and spec.synthesis and spec.synthesis.formulas else ():
        if mass.from_parts and spec.parts:
            sizes = f"width: {spec.parts.width_of(link):g}, thickness: {spec.parts.thickness_of(link):g}"
            mend = f"While there are requirements or an objective, write 'section: {{{sizes}}}' in its place."
            raise spec.error(
                ("masses", link, "from_parts"), "masses from the parts cannot follow free dimensions", mend
            )
