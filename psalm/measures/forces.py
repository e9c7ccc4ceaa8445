"""Inverse dynamics: the forces that give a linkage its motion, from the equilibrium of every link. No friction."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.elimination import Equation, solve
from psalm.algebra.reals import Real
from psalm.algebra.vectors import Vector
from psalm.errors import listed
from psalm.measures.bodies import bodies, metres
from psalm.measures.gauge import Gauge
from psalm.measures.model import REGULAR, SMOOTH, Model
from psalm.spec.actuators import INPUT
from psalm.spec.fields import Fault
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Slide
from psalm.topology.names import masses_of


class Action(NamedTuple):
    """A force on a link in newtons, where it acts in the spec's units, and a couple in newton-metres."""

    link: str
    force: Vector = Vector()
    at: Vector = Vector()
    couple: Real = 0.0


def check_loaded(spec: Spec) -> None:
    if not spec.masses and not spec.loads.model_fields_set:
        mend = "Add masses: {coupler: {mass: 0.8, centre: [60, 5], inertia: 1200}}, or loads."
        raise spec.error((), "the spec has no masses and no loads, so there are no forces", mend)
    if spec.masses and not spec.drive.has_speed:
        example = "50 mm/s" if spec.drive.straight else "240 rpm"
        mend = f"Add one to '{spec.running}', as in speed: {example}. 0 gives statics."
        whose = "the input's speed" if spec.running == INPUT else f"the speed of {spec.running}"
        raise spec.error(spec.range_place, f"the masses need {whose}", mend)


class Equilibrium:
    """Newtons and newton-metres. The shaking force and moment are those of inertia alone, about the input pivot."""

    def __init__(self, model: Model) -> None:
        self.model, self.metres, self.bodies = model, metres(model.spec), bodies(model)

    def _origin(self, link: str) -> Vector:
        return self.model.point(self.model.linkage.links[link][0])

    def _centre(self, link: str) -> Vector:
        return self._origin(link) + (self.bodies[link].centre * (1 / self.metres)).turned(self.model.axis(link))

    @cached_property
    def _inertia(self) -> list[Action]:
        model, actions = self.model, []
        for link, (mass, _, inertia) in self.bodies.items():
            if link in masses_of(model.spec, model.linkage):
                force = Vector(*map(model.acceleration, self._centre(link))) * (-mass * self.metres)
                actions.append(Action(link, force, self._centre(link), -inertia * model.alpha(link)))
        return actions

    def point_loads(self) -> Iterator[tuple[str, str, Vector]]:
        """Each force and each end of a spring: the link that takes it, the point, and the force."""
        model, loads, carriers = self.model, self.model.spec.loads, self.model.linkage.points
        for force in loads.forces:
            yield force.link or carriers[force.point][0], force.point, Vector(force.x, force.y)
        for index, spring in enumerate(loads.springs):
            stiffness, free_length = (
                model.dimension(("loads", "springs", index, key), getattr(spring, key))
                for key in ("stiffness", "free_length")
            )
            stretch = model.point(spring.between[1]) - model.point(spring.between[0])
            pull = stretch * (stiffness * (1 - (np.divide(free_length, abs(stretch)) if free_length != 0 else 0)))
            first, second = spring.links or (carriers[point][0] for point in spring.between)
            yield first, spring.between[0], pull
            yield second, spring.between[1], -pull

    @cached_property
    def _loads(self) -> list[Action]:
        model, loads = self.model, self.model.spec.loads
        actions = [
            Action(link, Vector(*loads.gravity) * body.mass, self._centre(link), loads.torques.get(link, 0.0))
            for link, body in self.bodies.items()
        ]
        actions += [Action(link, force, model.point(point)) for link, point, force in self.point_loads()]
        for index, torsion in enumerate(loads.torsion_springs):
            stiffness = model.dimension(("loads", "torsion_springs", index, "stiffness"), torsion.stiffness)
            twist = model.angle(torsion.link) - torsion.free_angle
            actions.append(Action(torsion.link, couple=-stiffness * (twist - 360 * np.floor(twist / 360 + 0.5))))
        return actions

    @cached_property
    def _blocks(self) -> list[list[str]]:
        """Gears may set a link's angle by way of links that are placed after it, so with gears all are taken as one."""
        linkage = self.model.linkage
        return [linkage.moving_links] if self.model.spec.gears else linkage.blocks

    @cached_property
    def _hubs(self) -> dict[str, str]:
        """The link that holds each pin: the first to be placed."""
        ranks = {FRAME: -1} | {link: rank for rank, block in enumerate(self._blocks) for link in block}
        return {pin: min(links, key=ranks.__getitem__) for pin, links in self.model.linkage.pins.items()}

    def _unknowns(self) -> Iterator[tuple[Any, list[Action]]]:
        """What a unit of each unknown does to the links."""
        model, linkage = self.model, self.model.linkage

        def both(action: Action, other: str) -> list[Action]:
            return [action, Action(other, -action.force, action.at, -action.couple)]

        for pin, hub in self._hubs.items():
            for link in (link for link in linkage.pins[pin] if link != hub):
                for axis, way in enumerate((Vector(1.0, 0.0), Vector(0.0, 1.0))):
                    yield ("pin", pin, link, axis), both(Action(link, way, model.point(pin)), hub)
        for slide in linkage.slides:
            normal = Action(slide.link, model.axis(slide.link).normal, model.point(slide.origin))
            yield ("slide", slide.name, "normal"), both(normal, slide.guide)
            yield ("slide", slide.name, "couple"), both(Action(slide.link, couple=1.0), slide.guide)
        for name, drive in linkage.drives.items():
            if isinstance(drive, Slide):
                outwards = model.axis(drive.link) * (1 if drive.origin == drive.ends[1] else -1)
                yield ("actuator", name), both(Action(drive.link, outwards, model.point(drive.origin)), drive.guide)
            else:
                yield ("actuator", name), both(Action(drive.link, couple=1.0), drive.against)
        for index, gear in enumerate(model.spec.gears):
            yield ("gear", index), [Action(link, couple=share) for link, share in gear.lead.items()]

    def _moment(self, action: Action, about: Vector) -> Real:
        return (action.at - about).cross(action.force) * self.metres + action.couple

    @cached_property
    def _solved(self) -> dict[Any, Real]:
        return self._solution(strain=0.0)

    def _solution(self, strain: float) -> dict[Any, Real]:
        """From the last links placed back to the first, each block takes the forces of those that hang on it.

        Links that add no constraint can strain against one another. `strain` is the size of some such forces.
        """
        acting: dict[str, list[tuple[Any, Action]]] = {link: [] for link in self.model.linkage.links}
        for unknown, actions in [(None, [*self._inertia, *self._loads]), *self._unknowns()]:
            for action in actions:
                acting[action.link].append((unknown, action))
        solved: dict[Any, Real] = {}
        for block in reversed(self._blocks):
            by_link = [self._equations(link, acting[link], solved) for link in block]
            solved |= solve([rows[kind] for kind in range(3) for rows in by_link], strain)
        return {unknown: value * (SMOOTH if unknown[0] == "actuator" else REGULAR) for unknown, value in solved.items()}

    @cached_property
    def undecided(self) -> set[tuple[str, Any]]:
        """Each "pin", "slide", "gear" and "actuator" whose force statics alone cannot decide."""
        linkage, spec = self.model.linkage, self.model.spec
        if not (spec.gears or any(group.has_spare or group.rigid for group in linkage.groups)):
            return set()
        if not self.model.sample:
            is_spare = any(group.has_spare for group in linkage.groups)
            return {unknown[:2] for unknown, _ in self._unknowns() if is_spare and unknown[0] != "actuator"}
        design, inputs = self.model.sample
        cosines = design.at(inputs).cosines
        for dyad in (dyad for dyad in linkage.dyads if dyad.rigid and np.abs(cosines[dyad.loop]).max() > 1 - 1e-8):
            cause = (
                f"{listed(dyad.links)} lie in line with what they brace, so as bars they could bear no load across it"
            )
            raise spec.error(("loops", dyad.loop), cause, "List the joints of all three as one link.")
        sample = Equilibrium(Model.of(design, (0.0, 0.0)))
        sample._inertia = sample._loads = []
        strained = sample._solution(strain=1.0)
        sizes = np.abs(Gauge(design).along(list(strained.values()), inputs)).max(axis=1)
        return {unknown[:2] for unknown, size in zip(strained, sizes, strict=True) if size > 1e-5 * sizes.max()}

    def check_decided(self, **parts: str) -> None:
        for kind, name in self.undecided.intersection(parts.items()):
            cause = f"statics cannot decide the force of the {kind} {name}, since some links add no constraint"
            raise Fault(cause, "Ask for another force, or remove those links.")

    def _equations(self, link: str, acting: Iterable[tuple[Any, Action]], solved: dict[Any, Real]) -> list[Equation]:
        rows: list[Equation] = [{None: 0.0}, {None: 0.0}, {None: 0.0}]
        for unknown, action in acting:
            key, size = (None, solved[unknown]) if unknown in solved else (unknown, 1.0)
            for row, effect in zip(rows, (*action.force, self._moment(action, self._origin(link))), strict=True):
                row[key] = row.get(key, 0.0) + size * effect
        return rows

    @property
    def efforts(self) -> dict[str, Real]:
        """Each motor's torque on its link, anticlockwise, and the force with which each driven slide lengthens."""
        return {name: self._solved["actuator", name] for name in self.model.linkage.drives}

    @property
    def gears(self) -> list[Real]:
        """The torque of each pair of gears on its second link, anticlockwise."""
        return [self._solved["gear", index] for index in range(len(self.model.spec.gears))]

    @cached_property
    def pins(self) -> dict[str, dict[str, Vector]]:
        """The force of each pin on each of its links."""
        pins = {}
        for pin, links in self.model.linkage.pins.items():
            others = (link for link in links if link != self._hubs[pin])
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
        return sum((action.force for action in self._inertia), Vector())

    @property
    def shaking_moment(self) -> Real:
        pivot = self.model.point(self.model.linkage.input_pivot)
        return sum((self._moment(action, pivot) for action in self._inertia), 0.0)

    @property
    def frame_force(self) -> Vector:
        return sum((action.force for action in self._loads), self.shaking_force)
