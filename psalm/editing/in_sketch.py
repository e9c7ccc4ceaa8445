"""Write a changed figure back into a sketch: its coordinates, and the angles of its slides and axes."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from psalm.editing.draft import Draft
from psalm.editing.figure import Figure, axes_of, degrees
from psalm.editing.in_loops import reshaped_link
from psalm.editing.numbers import allowed, rounded, slot_at, with_numbers
from psalm.editing.reading import Change, Reading, Refusal
from psalm.kinematics.state import State
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.topology.sketch_writer import Writer


def move_in_sketch(reading: Reading, joint: str, to: complex, at: float | None, motion: str | None) -> Change:
    """A fixed pivot or a traced point moves on its own link, in whatever position the linkage is shown."""
    carriers, notes = reading.sketched.having(joint).carriers(joint), list[str]()
    is_carried = _is_carried(reading, joint)
    if FRAME in carriers and at is not None and reading.design:
        notes.append("the other joints stay where the sketch draws them, so in this position they move")
    elif not is_carried and FRAME not in carriers:
        try:
            shown = drawn_as_shown(reading, at, motion)
            notes += ["the sketch is now drawn in this position"] * (shown is not reading)
            reading, at = shown, None
        except Refusal as refusal:
            is_carried, notes = True, [f"{joint} only roughly follows the pointer: {str(refusal).rstrip('.')}"]
    if is_carried:
        state = reading.placed(at, motion)[1]
        to = reading.sketched.points[joint] + (to - state.position(joint)) / _turns(reading, state)[carriers[0]]
        to = complex(*(rounded(part, reading.sketched.size, reading.figures) for part in (to.real, to.imag)))
    figure, places = reading.sketched, coordinate_places(reading.draft, joint)
    wanted = [allowed(reading, place, value) for place, value in zip(places, (to.real, to.imag), strict=True)]
    notes += [why for _, why in wanted if why]
    to = complex(*(value for value, _ in wanted))
    if to == figure.points[joint] and any(why for _, why in wanted):
        raise Refusal(f"{joint} cannot move: {notes[-1]}.")
    draft, more = _redrawn(reading, figure.moved(joint, to), reading.figures + 3)
    return Change(draft, at, tuple(dict.fromkeys(notes + more)))


def reshape_in_sketch(reading: Reading, link: str, joint: str, to: complex) -> Draft:
    """The linkage is solved with the changed link, and drawn at the nearest input at which it closes."""
    design, state = reading.placed(None)
    numbers, values = reshaped_link(design, state, link, joint, to), design.values.copy()
    values[[design.spec.dimensions.index[place] for place in numbers]] = list(numbers.values())
    changed = replace(design, values=values)
    inputs = state.inputs[0] + np.array(sorted(range(-180, 181, 5), key=abs)) * design.spec.drive.degree
    tried = changed.at(inputs)
    sound = tried.assembled & (tried.margins.min(axis=0, initial=1) > 1e-3)
    if not sound.any():
        raise Refusal(f"with that change to {link}, the linkage would not close at any input.")
    figure = _posed(reading, changed.at(inputs[sound.argmax()]))
    draft, notes = _redrawn(reading, figure, reading.figures + 3)
    rider = None if figure.is_pin(joint) else joint
    if notes := notes + [f"{why}, and that link would move" for why in _left_behind(reading, figure, rider)]:
        raise Refusal(f"{notes[0]}.", "Write it as loops", do="as_loops")
    return draft


@lru_cache(maxsize=2)
def drawn_as_shown(reading: Reading, at: float | None, motion: str | None = None) -> Reading:
    """A sketch, drawn again in the position in which it is shown if that is another."""
    if reading.design is None or reading.form != "sketch" or (at is None and not reading.design.spec.actuators):
        return reading
    design, state = reading.placed(at, motion)
    drawn, spec = reading.sketched, design.spec
    if all(abs(state.position(name) - point) < 1e-5 * drawn.size for name, point in drawn.points.items()):
        return reading
    reasons = [
        f"{joint} has bounds or a formula"
        for joint in drawn.points
        if FRAME not in drawn.carriers(joint)
        and any(slot_at(reading, place) for place in coordinate_places(reading.draft, joint))
    ]
    figure = _posed(reading, state)
    reasons += _left_behind(reading, figure)
    if not spec.drive.straight and design.period > 360 and abs(state.inputs[0]) > 180:
        reasons.append("a sketch cannot show whole turns")
    if motion:
        held = (name for name in spec.actuators if not reading.draft.data("actuators", name, "value"))
        reasons += [f"{name} is held as it is drawn" for name in held]
    if reasons:
        cause = f"the sketch stays in the position in which it is drawn, since {reasons[0]}."
        if at is None and not motion:
            raise Refusal(cause, "Write it as loops", do="as_loops")
        raise Refusal(cause, "Go to that position", do="home")
    return Reading.of(_redrawn(reading, figure, reading.figures + 2)[0])


def _left_behind(reading: Reading, new: Figure, but: str | None = None) -> list[str]:
    """Tells of each body in the sketch's coordinates, which would not go along if its link were drawn elsewhere."""
    assert reading.design
    old = reading.sketched
    moved = {name for name, point in old.points.items() if abs(new.points[name] - point) > 1e-5 * old.size} - {but}
    turned = {link for link, axis in old.axes.items() if abs(new.axes[link] - axis) > 1e-5}
    turned |= {
        was.link for was, now in zip(old.rails, new.rails, strict=True) if abs(now.direction - was.direction) > 1e-5
    }
    return [
        f"the outline of {link} is given as drawn"
        for link, body in reading.design.spec.bodies.items()
        if body.as_drawn and (link in turned or moved.intersection(old.links[link]))
    ]


def coordinate_places(draft: Draft, joint: str) -> list[Place]:
    is_region = isinstance(draft.data("sketch", "joints", joint), dict)
    return [("sketch", "joints", joint, key) for key in (("x", "y") if is_region else (0, 1))]


def _is_carried(reading: Reading, joint: str) -> bool:
    """Whether a point only rides on its link: no joint, slide or axis hangs on it."""
    linkage = reading.design and reading.design.linkage
    if not linkage or joint not in linkage.traced_points:
        return False
    is_mark = any(joint == rail.mark for rail in reading.sketched.rails)
    return not is_mark and all(joint not in arc.ends for arc in linkage.first_arcs.values())


def _turns(reading: Reading, state: State) -> dict[str, complex]:
    """How far each link has turned from the drawing."""
    now = axes_of(state)
    return {link: now[link] / axis for link, axis in _drawn_axes(reading).items()}


@lru_cache(maxsize=2)
def _drawn_axes(reading: Reading) -> dict[str, complex]:
    assert reading.spec and reading.spec.sketch
    writer = Writer(reading.spec, reading.spec.sketch)
    return {link: complex(*map(writer.drawing.written, axis)) for link, axis in writer.axes.items()}


def _posed(reading: Reading, state: State) -> Figure:
    """The sketch's own joints and slides in another state."""
    drawn, turns = reading.sketched, _turns(reading, state)
    rails = (one._replace(direction=one.direction * turns[one.guide]) for one in drawn.rails)
    axes = {link: axis * turns[link] for link, axis in drawn.axes.items()}
    return Figure({name: state.position(name) for name in drawn.points}, drawn.links, tuple(rails), axes)


def _redrawn(reading: Reading, new: Figure, figures: int) -> tuple[Draft, list[str]]:
    """The sketch's text for another figure, and what holds any coordinate back."""
    old, draft = reading.sketched, reading.filled
    numbers, notes = dict[Place, float](), []
    for joint, point in new.points.items():
        before = old.points[joint]
        pairs = zip(coordinate_places(draft, joint), (point.real, point.imag), (before.real, before.imag), strict=True)
        for place, wanted, now in pairs:
            if abs(wanted - now) > 1e-9 * old.size:
                wanted = rounded(wanted, old.size, figures)
                value, why = allowed(reading, place, wanted)
                notes += [why] * bool(why and abs(value - wanted) > 1e-6 * old.size)
                numbers |= {place: value} if value != now else {}
    slides = draft.entries("sketch", "slides")
    for rank, (was, rail) in enumerate(zip(old.rails, new.rails, strict=True)) if len(slides) == len(old.rails) else ():
        if "angle" in slides[rank] and abs(rail.direction - was.direction) > 1e-9:
            numbers["sketch", "slides", rank, "angle"] = round(degrees(rail.direction), figures)
        if (length := reading.number(slides[rank].get("drawn_at"))) is not None:
            with suppress(IndexError):
                base = rail.mark or new.links[rail.guide][0]
                change = sum(
                    sign * ((figure.points[one.origin] - figure.points[base]) / one.direction).real
                    for sign, figure, one in ((1, new, rail), (-1, old, was))
                )
                if abs(change) > 1e-9 * old.size:
                    numbers["sketch", "slides", rank, "drawn_at"] = rounded(length + change, old.size, figures)
    for link, axis in new.axes.items():
        if abs(axis - old.axes[link]) > 1e-9:
            numbers["sketch", "axes", link] = round(degrees(axis), figures)
    return with_numbers(reading, numbers), notes
