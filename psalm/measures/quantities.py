"""Every quantity that a formula can name. To add one, add a function here: nothing else needs to know of it."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.vectors import Vector
from psalm.measures import reductions, springs
from psalm.measures.bodies import bodies
from psalm.measures.friction import has_friction
from psalm.measures.machine import Machine, efficiency, pin_diameters
from psalm.measures.model import Model
from psalm.measures.regions import greatest, greatest_distance
from psalm.measures.units import DEGREE, KILOGRAM, LENGTH, METRE, NEWTON, PLAIN, RADIAN, SECOND, WATT, Unit
from psalm.spec.document import Place
from psalm.spec.fields import Fault

Part = Literal["point", "pin", "link", "sliding link", "loop", "cylinder", "motor", "spring", "torsion spring"]
Function = TypeVar("Function", bound=Callable[..., Real])


class Quantity(NamedTuple):
    """One that takes nothing is written `size`, and one that takes a part either `P.x` or `x(P)`."""

    name: str
    takes: tuple[Part, ...]
    unit: Unit
    formula: Callable[..., Real]


QUANTITIES: list[Quantity] = []


def quantity(unit: Unit, *takes: Part, name: str | None = None) -> Callable[[Function], Function]:
    def register(formula: Function) -> Function:
        QUANTITIES.append(Quantity(name or formula.__name__, takes, unit, formula))
        return formula

    return register


def _with_rates(names: tuple[str, str, str], part: Part) -> Callable[[Function], Function]:
    """A length, its velocity and its acceleration."""

    def register(length: Function) -> Function:
        quantity(LENGTH, part, name=names[0])(length)
        quantity(LENGTH / SECOND, part, name=names[1])(
            lambda machine, one: machine.model.velocity(length(machine, one))
        )
        quantity(LENGTH / SECOND**2, part, name=names[2])(
            lambda machine, one: machine.model.acceleration(length(machine, one))
        )
        return length

    return register


@_with_rates(("x", "vx", "ax"), "point")
def x(machine: Machine, point: str) -> Real:
    return machine.model.point(point).x


@_with_rates(("y", "vy", "ay"), "point")
def y(machine: Machine, point: str) -> Real:
    return machine.model.point(point).y


@quantity(LENGTH / SECOND, "point")
def speed(machine: Machine, point: str) -> Real:
    return np.hypot(*map(machine.model.velocity, machine.model.point(point)))


@quantity(LENGTH / SECOND**2, "point")
def acceleration(machine: Machine, point: str) -> Real:
    return np.hypot(*map(machine.model.acceleration, machine.model.point(point)))


@quantity(LENGTH, "point", "point")
def distance(machine: Machine, first: str, second: str) -> Real:
    return abs(machine.model.point(first) - machine.model.point(second))


@quantity(DEGREE, "link")
def angle(machine: Machine, link: str) -> Real:
    return reductions.continuous(machine.model.angle(link))


@quantity(RADIAN / SECOND, "link")
def omega(machine: Machine, link: str) -> Real:
    return machine.model.omega(link)


@quantity(RADIAN / SECOND**2, "link")
def alpha(machine: Machine, link: str) -> Real:
    return machine.model.alpha(link)


def _instant_centre(model: Model, link: str) -> Vector:
    origin, turning = model.point(model.linkage.links[link][0]), model.turning(link)
    if turning == 0:
        raise Fault(f"{link} never turns, so it has no instant centre", "Choose another link.")
    arm: Vector = Vector(*map(model.slope, origin)).normal * (1 / turning)
    return origin + arm


@quantity(LENGTH, "link")
def instant_centre_x(machine: Machine, link: str) -> Real:
    return _instant_centre(machine.model, link).x


@quantity(LENGTH, "link")
def instant_centre_y(machine: Machine, link: str) -> Real:
    return _instant_centre(machine.model, link).y


@_with_rates(("length", "velocity", "acceleration"), "sliding link")
def slide_length(machine: Machine, link: str) -> Real:
    model = machine.model
    tail, head = next(slide.ends for slide in model.linkage.slides if slide.link == link)
    return (model.point(head) - model.point(tail)).dot(model.axis(link))


@quantity(DEGREE, "loop")
def transmission(machine: Machine, loop: str) -> Real:
    cosine = machine.model.registers.cosines[machine.model.linkage.by_loop[int(loop) - 1].loop]
    return np.degrees(np.arctan2(np.sqrt(np.maximum((1 - cosine) * (1 + cosine), 0.0)), cosine))


@quantity(NEWTON * METRE)
def input_torque(machine: Machine) -> Real:
    if machine.model.plan.straight:
        raise Fault("the input is a slide, so it has no torque", "Use input_force.")
    return effort(machine, machine.model.linkage.running)


@quantity(NEWTON)
def input_force(machine: Machine) -> Real:
    if not machine.model.plan.straight:
        raise Fault("the input is a crank, so it has no force", "Use input_torque.")
    return effort(machine, machine.model.linkage.running)


@quantity(NEWTON, "pin")
def force(machine: Machine, pin: str) -> Real:
    machine.forces.check_decided(pin=pin)
    on_links = list(machine.forces.pins[pin].values())
    return greatest(map(abs, on_links[-1:] if len(on_links) == 2 else on_links))


@quantity(NEWTON, "cylinder", name="force")
@quantity(NEWTON * METRE, "motor", name="torque")
def effort(machine: Machine, actuator: str) -> Real:
    if machine.forces.hand and actuator == machine.model.linkage.running:
        raise Fault("a hand drives in place of the input", "Use hand_force, or remove 'hand' from the loads.")
    machine.forces.check_decided(actuator=actuator)
    return machine.forces.efforts[actuator]


@quantity(NEWTON)
def hand_force(machine: Machine) -> Real:
    if not machine.forces.hand:
        raise Fault("no hand drives this motion", "Add one under 'loads', as in hand: {point: P}.")
    return machine.forces.effort


@quantity(WATT)
def input_power(machine: Machine) -> Real:
    if not machine.model.spec.drive.has_speed:
        raise Fault("power needs the input's speed", "Add one to 'input', as in speed: 240 rpm.")
    return machine.forces.effort * machine.forces.advantage * machine.model.rates[0]


def _check_friction(machine: Machine) -> None:
    if not has_friction(machine.model.spec):
        raise Fault("the spec has no friction", "Add friction: {all: {coefficient: 0.12, diameter: 12}}.")


@quantity(PLAIN, name="efficiency")
def efficiency_now(machine: Machine) -> Real:
    _check_friction(machine)
    return efficiency(machine.forces.work, machine.frictionless.work)


@quantity(PLAIN)
def overall_efficiency(machine: Machine) -> Real:
    _check_friction(machine)
    return efficiency(reductions.mean(machine.forces.work), reductions.mean(machine.frictionless.work))


@quantity(PLAIN)
def holding(machine: Machine) -> Real:
    _check_friction(machine)
    return machine.holding


@quantity(KILOGRAM * METRE**2)
def flywheel(machine: Machine) -> Real:
    return np.maximum(machine.flywheel, 0.0)


@quantity(LENGTH, "pin")
def pin_diameter(machine: Machine, pin: str) -> Real:
    if not (diameters := pin_diameters(machine.model.spec, force(machine, pin))):
        raise Fault("a pin's diameter needs a limit", "Add sizing: {shear_stress: 80 MPa}, or a bearing_pressure.")
    return greatest(diameters.values())


def _spring(machine: Machine, name: str) -> tuple[Place, Any]:
    return next((place, load) for own, place, load in machine.model.spec.loads.each() if own == name)


@_with_rates(("length", "velocity", "acceleration"), "spring")
def spring_length(machine: Machine, spring: str) -> Real:
    return abs(springs.span(machine.model, _spring(machine, spring)[1]))


@quantity(DEGREE, "torsion spring")
def twist(machine: Machine, spring: str) -> Real:
    return springs.twist(machine.model, *_spring(machine, spring))


@quantity(NEWTON, "spring", name="force")
@quantity(NEWTON * METRE, "torsion spring", name="torque")
def spring_force(machine: Machine, spring: str) -> Real:
    return machine.forces.loading.spring_force(*_spring(machine, spring))


@quantity(NEWTON)
def pin_force(machine: Machine) -> Real:
    if not machine.model.linkage.pins:
        raise Fault("the linkage has no pins", "Use input_force.")
    return greatest(force(machine, pin) for pin in machine.model.linkage.pins)


@quantity(NEWTON)
def shaking_force(machine: Machine) -> Real:
    return abs(machine.forces.shaking_force)


@quantity(NEWTON * METRE)
def shaking_moment(machine: Machine) -> Real:
    return machine.forces.shaking_moment


@quantity(LENGTH)
def size(machine: Machine) -> Real:
    points = [machine.model.point(name) for name in machine.model.linkage.points]
    sides = [reductions.peak(along) + reductions.peak(-one for one in along) for along in zip(*points, strict=True)]
    return np.hypot(*sides)


@quantity(LENGTH)
def total_length(machine: Machine) -> Real:
    model = machine.model
    links = ([model.local[link][name] for name in model.own_points(link)] for link in model.linkage.moving_links)
    return sum(greatest_distance(points) for points in links if len(points) > 1)


@quantity(KILOGRAM)
def moving_mass(machine: Machine) -> Real:
    if not machine.model.spec.masses:
        raise Fault("the spec has no masses", "Add them under 'masses'.")
    return sum(body.mass for body in bodies(machine.model).values())
