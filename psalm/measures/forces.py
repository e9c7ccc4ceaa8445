"""Inverse dynamics: the forces that give a linkage its motion, from the equilibrium of every link."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from psalm.algebra.elimination import Equation, solve
from psalm.algebra.reals import RADIANS, TINY, Real
from psalm.algebra.vectors import Vector
from psalm.errors import listed
from psalm.measures.bodies import metres
from psalm.measures.friction import Contact, contacts
from psalm.measures.gauge import Gauge
from psalm.measures.loading import Action, Loading
from psalm.measures.model import REGULAR, SMOOTH, Model
from psalm.spec.actuators import INPUT
from psalm.spec.fields import Fault
from psalm.spec.loops import FRAME
from psalm.topology.linkage import Slide

Acting = list[tuple[Any, Action]]
"""What a unit of each unknown does. Under None are the actions that are known."""

_DRIVEN, _HAND = ("actuator", INPUT), ("actuator", None)


class Equilibrium:
    """Newtons and newton-metres. The shaking force and moment are those of inertia alone, about the input pivot.

    `rubbing` is 1 for friction against the motion, 0 for none, and -1 for that of the other way, under the same loads.
    """

    def __init__(self, loading: Loading, rubbing: int = 1) -> None:
        self.loading, self.rubbing, self.model = loading, rubbing, loading.model
        self.metres = metres(self.model.spec)

    @cached_property
    def _loads(self) -> list[Action]:
        return self.loading.actions(self.rubbing)

    @cached_property
    def hand(self) -> Action | None:
        """A newton of the hand, if that drives."""
        model, hand = self.model, self.model.spec.loads.hand
        if not hand or model.linkage.running != INPUT:
            return None
        at, angle = model.point(hand.point), model.dimension(("loads", "hand", "angle"), hand.angle)
        if angle is None and not hand.axis:
            direction = Vector(*map(model.slope, at)).unit * model.forwards
        else:
            direction = Vector.towards(0.0 if angle is None else angle).turned(self.loading.axis(hand))
        return Action(self.loading.taker(hand.point, hand.link), direction, at)

    @cached_property
    def _blocks(self) -> list[list[str]]:
        """Gears may set a link's angle by way of links that are placed after it, so with gears all are taken as one."""
        linkage = self.model.linkage
        return [linkage.moving_links] if self.model.spec.gears else linkage.blocks

    @cached_property
    def hubs(self) -> dict[str, str]:
        """The link that holds each pin: the first to be placed."""
        ranks = {FRAME: -1} | {link: rank for rank, block in enumerate(self._blocks) for link in block}
        return {pin: min(links, key=ranks.__getitem__) for pin, links in self.model.linkage.pins.items()}

    @cached_property
    def _unknowns(self) -> Acting:
        return [(unknown, one) for unknown, action, other in self._joints() for one in action.against(other)] + [
            (("gear", index), Action(link, couple=share))
            for index, gear in enumerate(self.model.spec.gears)
            for link, share in gear.lead.items()
        ]

    def _joints(self) -> Iterator[tuple[Any, Action, str]]:
        """What a unit of each unknown does to one link, and the link that takes the reaction."""
        model, linkage = self.model, self.model.linkage
        for pin, hub in self.hubs.items():
            for link in (link for link in linkage.pins[pin] if link != hub):
                for axis, way in enumerate((Vector(1.0, 0.0), Vector(0.0, 1.0))):
                    yield ("pin", pin, link, axis), Action(link, way, model.point(pin)), hub
        for slide in linkage.slides:
            normal = Action(slide.link, model.axis(slide.link).normal, model.point(slide.origin))
            yield ("slide", slide.name, "normal"), normal, slide.guide
            yield ("slide", slide.name, "couple"), Action(slide.link, couple=1.0), slide.guide
        for name, drive in linkage.drives.items():
            if isinstance(drive, Slide):
                outwards = model.axis(drive.link) * (1 if drive.origin == drive.ends[1] else -1)
                yield ("actuator", name), Action(drive.link, outwards, model.point(drive.origin)), drive.guide
            else:
                yield ("actuator", name), Action(drive.link, couple=1.0), drive.against

    def _moment(self, action: Action, about: Vector) -> Real:
        return (action.at - about).cross(action.force) * self.metres + action.couple

    @cached_property
    def _contacts(self) -> list[Contact]:
        if not (self.rubbing and self.model.spec.friction):
            return []
        found = list(contacts(self.model, self.hubs, self.model.way * self.rubbing))
        for kind, name, *_ in (one.unknowns[0] for one in found if one.unknowns[0][:2] in self.undecided):
            cause = f"the friction at {name} depends on a force that statics cannot decide, as links there share it"
            mend = f"Remove the links that add no constraint, or give that {kind} a coefficient of 0."
            raise self.model.spec.error(("friction",), cause, mend)
        return found

    @cached_property
    def _passes(self) -> list[dict[Any, Real]]:
        """The first has no friction in the joints. A kernel makes do with fewer."""
        passes = [self._driven(self._unknowns)]
        for _ in range((6 if self.model.followed else 3) if self._contacts else 0):
            drags = [action for contact in self._contacts for action in contact.actions(passes[-1])]
            passes.append(self._driven([*self._unknowns, *drags]))
        return passes

    @cached_property
    def moves(self) -> Real:
        """1, or 0 where friction jams the linkage. No forces are then in balance, and so the passes never agree."""
        if not self._contacts:
            return 1.0
        *_, before, last = self._passes
        taken, true = (sum(one.load(last, directions) for one in self._contacts) for directions in (before, last))
        return np.where(taken + TINY >= true * (1 - (1e-5 if self.model.followed else 1e-3)), 1.0, 0.0)

    @cached_property
    def _solved(self) -> dict[Any, Real]:
        free = np.where(self.moves, 1.0, math.nan) + 0.0
        return {
            key: one * ((SMOOTH if key[0] == "actuator" else REGULAR) * free) for key, one in self._passes[-1].items()
        }

    def _driven(self, unknowns: Acting) -> dict[Any, Real]:
        """A hand adds as much of its own solution as leaves the input with nothing to do."""
        solved = self._solution([*self.loading.inertia, *self._loads], unknowns)
        if not self.hand:
            return solved
        own = self._solution([self.hand], unknowns)
        size = np.divide(-solved[_DRIVEN], own[_DRIVEN])
        return {key: solved[key] + size * own[key] for key in solved} | {_DRIVEN: 0.0, _HAND: size}

    def _solution(self, known: list[Action], unknowns: Acting, strain: float = 0.0) -> dict[Any, Real]:
        """From the last links placed back to the first, each block takes the forces of those that hang on it.

        Links that add no constraint can strain against one another. `strain` is the size of some such forces.
        """
        acting: dict[str, Acting] = {link: [] for link in self.model.linkage.links}
        for unknown, action in [*((None, action) for action in known), *unknowns]:
            acting[action.link].append((unknown, action))
        solved: dict[Any, Real] = {}
        for block in reversed(self._blocks):
            by_link = [self._equations(link, acting[link], solved) for link in block]
            solved |= solve([rows[kind] for kind in range(3) for rows in by_link], strain)
        return solved

    @cached_property
    def undecided(self) -> set[tuple[str, Any]]:
        """Each "pin", "slide", "gear" and "actuator" whose force statics alone cannot decide."""
        linkage, spec = self.model.linkage, self.model.spec
        if not (spec.gears or any(group.has_spare or group.rigid for group in linkage.groups)):
            return set()
        if not self.model.sample:
            is_spare = any(group.has_spare for group in linkage.groups)
            return {unknown[:2] for unknown, _ in self._unknowns if is_spare and unknown[0] != "actuator"}
        design, inputs = self.model.sample
        cosines = design.at(inputs).cosines
        for dyad in (dyad for dyad in linkage.dyads if dyad.rigid and np.abs(cosines[dyad.loop]).max() > 1 - 1e-8):
            cause = (
                f"{listed(dyad.links)} lie in line with what they brace, so as bars they could bear no load across it"
            )
            raise spec.error(("loops", dyad.loop), cause, "List the joints of all three as one link.")
        sample = Equilibrium(Loading(Model.of(design), lambda *_: 0.0))
        strained = sample._solution([], sample._unknowns, strain=1.0)
        sizes = np.abs(Gauge(design).along([one * REGULAR for one in strained.values()], inputs)).max(axis=1)
        return {unknown[:2] for unknown, size in zip(strained, sizes, strict=True) if size > 1e-5 * sizes.max()}

    def check_decided(self, **parts: str) -> None:
        for kind, name in self.undecided.intersection(parts.items()):
            cause = f"statics cannot decide the force of the {kind} {name}, since some links add no constraint"
            raise Fault(cause, "Ask for another force, or remove those links.")

    def _equations(self, link: str, acting: Iterable[tuple[Any, Action]], solved: dict[Any, Real]) -> list[Equation]:
        rows: list[Equation] = [{None: 0.0}, {None: 0.0}, {None: 0.0}]
        for unknown, action in acting:
            key, size = (None, solved[unknown]) if unknown in solved else (unknown, 1.0)
            for row, effect in zip(rows, (*action.force, self._moment(action, self.loading.origin(link))), strict=True):
                row[key] = row.get(key, 0.0) + size * effect
        return rows

    @property
    def efforts(self) -> dict[str, Real]:
        """Each motor's torque on its link, anticlockwise, and the force with which each driven slide lengthens."""
        return {name: self._solved["actuator", name] for name in self.model.linkage.drives}

    @property
    def effort(self) -> Real:
        """That of the hand, or else of the actuator that runs."""
        return self._solved[_HAND if self.hand else ("actuator", self.model.linkage.running)]

    @property
    def advantage(self) -> Real:
        """The work of a unit of `effort`, in joules for a radian or a unit length of the input."""
        if self.hand:
            return self.hand.force.dot(Vector(*map(self.model.slope, self.hand.at))) * self.metres
        return self.metres if self.model.plan.straight else 1.0

    @property
    def own_work(self) -> Real:
        """The same for all of the effort, as the input moves its way. It means nothing where the linkage jams."""
        effort = self._passes[-1][_HAND if self.hand else ("actuator", self.model.linkage.running)]
        return effort * SMOOTH * self.advantage * self.model.way

    @property
    def work(self) -> Real:
        """With that of the actuators that follow."""
        model, work = self.model, self.effort * self.advantage
        for name, effort in self.efforts.items():
            if name != model.linkage.running:
                work = work + effort * model.slope(model.drives[name]) * (
                    self.metres if model.spec.slides(name) else RADIANS
                )
        return work * model.way

    @property
    def gears(self) -> list[Real]:
        """The torque of each pair of gears on its second link, anticlockwise."""
        return [self._solved["gear", index] for index in range(len(self.model.spec.gears))]

    @cached_property
    def pins(self) -> dict[str, dict[str, Vector]]:
        """The force of each pin on each of its links."""
        pins = {}
        for pin, links in self.model.linkage.pins.items():
            others = (link for link in links if link != self.hubs[pin])
            known = {link: Vector(*(self._solved["pin", pin, link, axis] for axis in (0, 1))) for link in others}
            pins[pin] = {link: known[link] if link in known else -sum(known.values(), Vector()) for link in links}
        return pins

    @property
    def slides(self) -> dict[str, tuple[Real, Real]]:
        """The guide's force on each sliding link, along the slide's normal at that link's origin, and its couple."""
        names = (slide.name for slide in self.model.linkage.slides)
        return {name: (self._solved["slide", name, "normal"], self._solved["slide", name, "couple"]) for name in names}

    @property
    def shaking_force(self) -> Vector:
        return sum((action.force for action in self.loading.inertia), Vector())

    @property
    def shaking_moment(self) -> Real:
        pivot = self.model.point(self.model.linkage.input_pivot)
        return sum((self._moment(action, pivot) for action in self.loading.inertia), 0.0)

    @property
    def frame_force(self) -> Vector:
        held = self.hand.force * self.effort if self.hand else Vector()
        return sum((action.force for action in self._loads), self.shaking_force + held)
