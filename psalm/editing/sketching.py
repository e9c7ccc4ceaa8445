"""Add and remove the parts of a sketch: joints, links, slides, cylinders, gears and the input."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import count, product
from string import ascii_uppercase
from typing import Any, NamedTuple

from psalm.editing.draft import Draft, Lines, numeral
from psalm.editing.figure import axes_of, degrees
from psalm.editing.in_sketch import drawn_as_shown
from psalm.editing.numbers import rounded
from psalm.editing.reading import Change, Reading, Refusal
from psalm.kinematics.reach import reach_of
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.sketch import block_of

BLANK = "psalm: 1\nunits: mm\n"

JOINTS, LINKS, SLIDES, GEARS = (("sketch", key) for key in ("joints", "links", "slides", "gears"))
_STROKE = 0.2
"""A new cylinder runs this share of its length each way, if no dead point is nearer."""


class Spot(NamedTuple):
    """Where a tool was used: on a joint, on a link, or on the bare sheet."""

    x: float
    y: float
    joint: str | None = None
    link: str | None = None


def sketch_of(reading: Reading, at: float | None, motion: str | None = None) -> Reading:
    """The sketch to draw on, in the position in which it is shown."""
    if reading.form == "loops":
        cause = "this linkage is written as loops, and links are added, joined and removed only in a sketch."
        raise Refusal(cause, "Write it as a sketch", do="as_sketch")
    if reading.form == "four_bar":
        cause = "a 'four_bar' spec has poses and no linkage. Find its four-bars and take one, then draw on that."
        raise Refusal(cause, "Find one", do="solve")
    if reading.draft.entries(*JOINTS) and not reading.sketched.points:
        raise Refusal("the sketch's joints cannot be read. Mend them in the YAML first.")
    return drawn_as_shown(reading, at, motion)


def unused(stem: str, taken: Iterable[object], numbered: bool = False) -> str:
    names = set(taken)
    return next(name for rank in count(1) if (name := f"{stem}{rank if numbered or rank > 1 else ''}") not in names)


def _joint_name(taken: Iterable[object], letters: str = "") -> str:
    names = set(taken)
    usual = [letter for letter in ascii_uppercase if letter not in "IOPS"]
    suffixes = ("", *map(str, range(2, len(names) + 3)))
    return next(
        name for suffix, letter in product(suffixes, letters or usual) if (name := letter + suffix) not in names
    )


def _joint_at(draft: Draft, spot: Spot, bare: str | None = None, letters: str = "") -> tuple[Draft, str]:
    """A new joint goes on the link under it or, on the bare sheet, on the link `bare`."""
    if spot.joint is not None:
        if spot.joint not in draft.entries(*JOINTS):
            raise Refusal(f"{spot.joint} only marks a slide, and is no joint of the sketch. Pick another place.")
        return draft, spot.joint
    for name, place in draft.entries(*JOINTS).items():
        if place == [numeral(spot.x), numeral(spot.y)]:
            return draft, name
    if not isinstance(draft.data("sketch"), dict):
        draft = draft.put(("sketch",), Lines(joints={}, links=Lines({FRAME: []})))
    name = _joint_name(draft.entries(*JOINTS), letters)
    draft, link = draft.put((*JOINTS, name), [spot.x, spot.y]), spot.link or bare
    return draft.append((*LINKS, link), name) if link else draft, name


def add_link(reading: Reading, spots: Sequence[Spot]) -> Change:
    draft, joints = reading.filled, []
    for spot in spots:
        draft, joint = _joint_at(draft, spot)
        joints.append(joint)
    if len(set(joints)) < max(len(joints), 2) or len({(spot.x, spot.y) for spot in spots}) < 2:
        raise Refusal("a link needs two joints that are apart.")
    for link, own in draft.entries(*LINKS).items():
        if link != FRAME and isinstance(own, list) and all(joint in own for joint in joints):
            raise Refusal(f"{link} joins those already.")
    name = unused("link", draft.entries(*LINKS), numbered=True)
    return Change(draft.put((*LINKS, name), joints), made=("link", name))


def ground(reading: Reading, spot: Spot) -> Change:
    """Fix a joint to the frame, or free it if it is fixed."""
    draft, joint = _joint_at(reading.filled, spot)
    fixed = list(draft.entries(*LINKS, FRAME).values())
    if joint not in fixed:
        return Change(draft.append((*LINKS, FRAME), joint), made=("joint", joint))
    if reading.sketched.carriers(joint) == [FRAME]:
        return remove_joint(reading, joint)
    return Change(draft.remove((*LINKS, FRAME, fixed.index(joint))))


def add_point(reading: Reading, link: str, spot: Spot, at: float | None, motion: str | None) -> Change:
    """A point that a link carries. On a joint of another link, it pins the two together."""
    if reading.form == "loops" and spot.joint is None:
        design, state = reading.placed(at, motion)
        if link not in design.linkage.moving_links:
            raise Refusal(f"there is no moving link '{link}'.")
        origin, name = design.linkage.links[link][0], _joint_name(design.linkage.points, "PQRT")
        local = (complex(spot.x, spot.y) - state.position(origin)) / axes_of(state)[link]
        x, y = (rounded(part, design.scale, reading.figures) for part in (local.real, local.imag))
        arc = {"arc": f"{origin}-{name}", "link": link, "x": x, "y": y}
        return Change(reading.filled.append(("points",), arc), at, made=("joint", name))
    reading = sketch_of(reading, at, motion)
    if link not in reading.draft.entries(*LINKS):
        raise Refusal(f"there is no link '{link}' in the sketch.")
    if spot.joint in reading.sketched.links.get(link, ()):
        raise Refusal(f"{link} carries {spot.joint} already.")
    draft, name = _joint_at(reading.filled, spot._replace(link=None), letters="PQRT")
    return Change(draft.append((*LINKS, link), name), made=("joint", name))


def add_slide(reading: Reading, start: Spot, end: Spot) -> Change:
    """A joint slides towards `end` on the frame or, if that is on a moving link, in a slot along that link."""
    draft, joint = _joint_at(reading.filled, start)
    figure = Reading.of(draft).sketched.having(joint)
    line, guide = complex(end.x, end.y) - figure.points[joint], end.link or FRAME
    if FRAME in figure.carriers(joint) and guide == FRAME:
        raise Refusal(f"{joint} is fixed. To let a link slide through it, pick {joint} and then that link.")
    if guide in figure.carriers(joint) or guide not in figure.links:
        guide = FRAME
    if guide != FRAME:
        own = sorted(figure.links[guide], key=lambda one: abs(figure.points[one] - figure.points[joint]))
        pins = [one for one in own if figure.is_pin(one) and not figure.coincide(one, joint)]
        way: dict[str, Any] = {"through": pins[0]} if pins else {"angle": round(degrees(line), 3)}
        if figure.carriers(joint) and block_of(joint) not in figure.links:
            return Change(draft.append(SLIDES, {"pin": joint, "guide": guide} | way), made=("joint", joint))
    elif not line:
        raise Refusal("a slide needs a direction. Pick a second place along it.")
    else:
        way = {"angle": round(degrees(line), 3)}
    name = unused("slider", draft.entries(*LINKS))
    draft = draft.put((*LINKS, name), [joint]).append(SLIDES, {"link": name, "guide": guide} | way)
    return Change(draft, made=("joint", joint))


def add_cylinder(reading: Reading, foot: Spot, head: Spot) -> Change:
    """It takes the place of a motor as the input. After the first, each is an actuator that is held as drawn."""
    length = math.dist(foot[:2], head[:2])
    if not length:
        raise Refusal("a cylinder needs two ends that are apart.")
    draft, first = _joint_at(reading.filled, foot, FRAME)
    draft, second = _joint_at(draft, head, None if foot.joint is foot.link is None else FRAME)
    barrel, rod = (unused(name, draft.entries(*LINKS)) for name in ("barrel", "rod"))
    draft = draft.put((*LINKS, barrel), [first]).put((*LINKS, rod), [second])
    draft = draft.append(SLIDES, {"link": rod, "guide": barrel, "through": first})
    if _driven_slides(draft):
        name = unused("cylinder", draft.entries("actuators"))
        note = f"there is an input already, so this is the actuator '{name}', and is held as drawn"
        return Change(draft.put(("actuators", name), {"link": rod, "against": barrel}), None, (note,), ("link", rod))
    return Change(_slide_driven(draft, len(draft.entries(*SLIDES)) - 1, length, _STROKE * length), made=("link", rod))


def drive(reading: Reading, link: str, joint: str | None = None) -> Change:
    """Make a link the input: by a motor on its fixed pivot or at `joint`, or by its slide."""
    draft, figure = reading.filled, reading.sketched
    if link == FRAME or link not in figure.links:
        raise Refusal("pick a moving link to drive.")
    pins = [one for one in figure.links[link] if figure.is_pin(one)]
    pivots = [one for one in pins if FRAME in figure.carriers(one)]
    rails = [rank for rank, rail in enumerate(figure.rails) if link in (rail.link, rail.guide)]
    if rails and (len(figure.links[link]) == 1 or not pins):
        rail = figure.rails[rails[0]]
        length = abs(figure.points[rail.origin] - figure.points[rail.mark or rail.origin])
        return Change(_slide_driven(draft, rails[0], length, _STROKE * (length or figure.size)))
    if not pins:
        raise Refusal(f"{link} is pinned to nothing, so a motor has nothing to turn it against. Fix a joint first.")
    pin = pivots[0] if pivots else joint if joint in pins else pins[0]
    against = FRAME if pivots else next(other for other in figure.carriers(str(pin)) if other != link)
    had_slide = bool(_driven_slides(draft))
    draft = _undriven(draft)
    draft = draft.remove(("input",)) if had_slide else draft
    return Change(draft.put(("sketch", "input"), link if pivots else {"link": link, "against": against}))


def input_of(draft: Draft) -> tuple[Any, list[int]]:
    """The motor and the driven slides."""
    return draft.data("sketch", "input"), _driven_slides(draft)


def _driven_slides(draft: Draft) -> list[int]:
    slides = draft.entries(*SLIDES).items()
    return [rank for rank, one in slides if isinstance(one, dict) and str(one.get("input")).lower() == "true"]


def _undriven(draft: Draft) -> Draft:
    for rank in _driven_slides(draft):
        draft = draft.remove((*SLIDES, rank, "input")).remove((*SLIDES, rank, "drawn_at"))
    return draft


def _slide_driven(draft: Draft, rank: int, length: float, room: float) -> Draft:
    def over(low: float, high: float) -> Draft:
        return driven.put(("input",), {"from": rounded(low, room, 2), "to": rounded(high, room, 2)})

    driven = _undriven(draft).remove(("sketch", "input")).put((*SLIDES, rank, "input"), True).remove(("input",))
    design = Reading.of(over(length - room, length + room)).design
    if design is None or design.drawn_at is None or (reach := reach_of(design)) is None:
        return over(length - room, length + room)
    drawn = design.drawn_at
    return over(drawn - min(room, 0.8 * (drawn - reach[0])), drawn + min(room, 0.8 * (reach[1] - drawn)))


def add_gears(reading: Reading, links: tuple[str, str]) -> Change:
    """They start as equal gears in mesh, on the link that carries both."""
    figure = reading.sketched
    carriers = [
        carrier
        for carrier, own in figure.links.items()
        if carrier not in links and all(set(own) & set(figure.links.get(link, ())) for link in links)
    ]
    if links[0] == links[1] or not carriers:
        raise Refusal(f"gears need one link that carries both {links[0]} and {links[1]}.")
    gear = {"links": list(links), "ratio": -1} | ({} if FRAME in carriers else {"carrier": carriers[0]})
    return Change(reading.filled.append(GEARS, gear), made=("link", links[1]))


def join(reading: Reading, joint: str, onto: str) -> Change:
    """One pin takes the place of two."""
    figure, draft = reading.sketched.having(joint).having(onto), reading.filled
    if shared := set(figure.carriers(joint)) & set(figure.carriers(onto)):
        raise Refusal(f"{joint} and {onto} are both on {min(shared)}, so they cannot be one pin.")
    places = [(*LINKS, link, rank) for link in draft.entries(*LINKS) for rank in draft.entries(*LINKS, link)]
    places += [(*SLIDES, rank, key) for rank in draft.entries(*SLIDES) for key in ("pin", "through")]
    draft = draft.respelled({place: onto for place in places if draft.data(*place) == joint}, {})
    return Change(draft.remove((*JOINTS, joint)), made=("joint", onto))


def remove_joint(reading: Reading, joint: str) -> Change:
    """A link that this leaves as a mere point goes too."""
    figure, draft, notes = reading.sketched.having(joint), reading.filled, list[str]()
    for link in (link for link in figure.carriers(joint) if link in draft.entries(*LINKS)):
        own = list(draft.entries(*LINKS, link).values())
        is_spent = link != FRAME and len(own) <= 2
        draft = draft.remove((*LINKS, link) if is_spent else (*LINKS, link, own.index(joint)))
        if link != FRAME and not is_spent and joint in own[:2] and _is_named_elsewhere(draft, link):
            notes.append(f"{joint} set the axes of {link}. Check any centre of mass, outline or angle given in them")
    return Change(_tidied(draft.remove((*JOINTS, joint)), reading), notes=tuple(notes))


def _is_named_elsewhere(draft: Draft, link: str) -> bool:
    others = str([data for key, data in draft.entries().items() if key != "sketch"])
    return bool(re.search(rf"\b{re.escape(link)}\b", others))


def remove_link(reading: Reading, link: str) -> Change:
    if link == FRAME or link not in reading.draft.entries(*LINKS):
        raise Refusal(f"there is no moving link '{link}' in the sketch.")
    return Change(_tidied(reading.filled.remove((*LINKS, link)), reading))


def remove_slide(reading: Reading, rank: int) -> Change:
    return Change(_tidied(reading.filled.prune((*SLIDES, rank), keep=1), reading))


def _tidied(draft: Draft, reading: Reading) -> Draft:
    """Without whatever in the sketch has lost a part that it needs, such as a rod whose barrel has gone."""
    before = reading.sketched
    while True:
        links, joints = draft.entries(*LINKS), draft.entries(*JOINTS)
        slides = {rank: one for rank, one in draft.entries(*SLIDES).items() if isinstance(one, dict)}
        lost = [name for name in (*before.links, *before.points) if name not in links and name not in joints]
        sliding = [one.get(key) for one in slides.values() for key in ("link", "guide")]
        carried = [joint for own in links.values() if isinstance(own, list) for joint in own]
        users: list[Place] = [(*SLIDES, rank) for rank in slides] + [(*GEARS, rank) for rank in draft.entries(*GEARS)]
        users += [("sketch", "input"), *(("actuators", name) for name in draft.entries("actuators"))]
        spent = [place for place in users if any(name in lost for name in _names(draft.data(*place)))]
        spent += [(*JOINTS, joint) for joint in joints if joint not in carried]
        spent += [("sketch", "axes", link) for link in draft.entries("sketch", "axes") if link not in links]
        spent += [
            (*LINKS, link)
            for link in {name for rail in before.rails for name in (rail.link, rail.guide)} & links.keys() - {FRAME}
            if link not in sliding and len(links[link]) < 2
        ]
        if not spent:
            break
        draft = draft.prune(spent[0], keep=2 if spent[0][:2] in (JOINTS, LINKS) else int(spent[0][0] == "sketch"))
    if _driven_slides(reading.draft) and not _driven_slides(draft):
        draft = draft.remove(("input",))  # its range was one of lengths
    return draft if draft.entries(*JOINTS) else draft.remove(("sketch",))


def _names(data: Any) -> list[Any]:
    if isinstance(data, dict):
        parts = (value for key, value in data.items() if key not in ("angle", "ratio", "input", "drawn_at", "value"))
        return [name for part in parts for name in _names(part)]
    return data if isinstance(data, list) else [data]
