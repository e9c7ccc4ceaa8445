"""Inverse dynamics: the forces that give a design its motion, from the equilibrium of every link. No friction."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from psalm.analysis.analyze import analyze_work
from psalm.dynamics.bodies import Body, Moving, Vectors, cross
from psalm.kinematics.design import Design, Floats
from psalm.kinematics.travel import wrap
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.synthesis.verifier.working import at_work
from psalm.topology.doubts import doubts
from psalm.topology.linkage import Slide

_NUMBERS_AT_A_TIME = 2_000_000

# What acts on a link: a force, where it acts, and a couple.
_Action = tuple[str, Vectors | complex, Vectors | complex, Floats | float]


@dataclass(frozen=True, eq=False)
class Forces:
    """Newtons and newton-metres along `input`, with forces as x + iy. NaN where a loop is open or locked.

    `effort` is the torque on the crank, anticlockwise, or the force along a driven slide. `pins` gives the force of
    each pin on each of its links. `slides` gives the guide's force on the sliding link, along the slide's normal
    at that link's origin, and its couple. The shaking force and moment are those of inertia alone, on the frame and
    about the input pivot. `frame_force` takes in weight and loads too.
    """

    design: Design = field(repr=False)
    input: Floats
    effort: Floats
    pins: dict[str, dict[str, Vectors]]
    slides: dict[str, tuple[Floats, Floats]]
    shaking_force: Vectors
    shaking_moment: Floats
    frame_force: Vectors
    bodies: dict[str, Body]
    speed: float
    warnings: list[str]

    @property
    def power(self) -> Floats:
        """Watts into the input."""
        return self.effort * self.speed


def forces(spec: Spec) -> Forces:
    """The input torque or cylinder force, and every joint's reaction, from the spec's `masses` and `loads`."""
    if not spec.masses and not spec.loads.model_fields_set:
        mend = "Add masses: {coupler: {mass: 0.8, centre: [60, 5], inertia: 1200}}, or loads."
        raise spec.error((), "the spec has no masses and no loads, so there are no forces", mend)
    analysis = analyze_work(at_work(spec))
    drive = analysis.design.spec.drive
    if spec.masses and not drive.has_speed:
        mend = f"Add one to 'input', as in speed: {'50 mm/s' if drive.straight else '240 rpm'}. 0 gives statics."
        raise spec.error(("input",), "the masses need the input's speed", mend)
    return solve(analysis.design, analysis.input, drive.speed, drive.acceleration, analysis.warnings)


def solve(design: Design, inputs: Floats, speed: float, acceleration: float, warnings: list[str]) -> Forces:
    whole, linkage = Moving(design, inputs, speed, acceleration), design.linkage
    bodies = whole.bodies()
    size = max(_NUMBERS_AT_A_TIME // (3 * len(bodies)) ** 2, 1)
    parts = (
        [whole]
        if len(inputs) <= size
        else (
            Moving(design, inputs[first : first + size], speed, acceleration) for first in range(0, len(inputs), size)
        )
    )
    found = iter(np.vstack([_reactions(part, bodies) for part in parts]).T)
    pins = {}
    for pin, (first, *others) in linkage.pins.items():
        on_others = {link: next(found) + 1j * next(found) for link in others}
        pins[pin] = {first: -sum(on_others.values(), np.zeros(len(inputs)))} | on_others
    slides = {slide.name: (next(found), next(found)) for slide in linkage.slides}
    pivot, inertial = whole.point(linkage.input_pivot)[0], list(_inertia(whole, bodies))
    shaking = sum((np.asarray(force) for _, force, _, _ in inertial), np.zeros(len(inputs), complex))
    moment = sum(
        (cross(at - pivot, np.asarray(force)) + couple for _, force, at, couple in inertial), np.zeros(len(inputs))
    )
    on_frame = sum((np.asarray(force) for _, force, _, _ in _loads(whole, bodies)), shaking)
    rate = speed * (whole.metres if design.plan.straight else 1)
    warnings = list(dict.fromkeys([*warnings, *doubts(design.spec), *whole.doubts()]))
    return Forces(design, inputs, next(found), pins, slides, shaking, moment, on_frame, bodies, rate, warnings)


def _inertia(moving: Moving, bodies: dict[str, Body]) -> Iterator[_Action]:
    for link, body in bodies.items():
        centre, acceleration = moving.carried(link, body.centre)
        yield link, -body.mass * acceleration, centre, -body.inertia * moving.alpha(link)


def point_loads(moving: Moving) -> Iterator[tuple[str, str, Vectors | complex]]:
    """Each force and each end of a spring: the link that takes it, the point, and the force."""
    loads, carriers = moving.design.spec.loads, moving.design.linkage.points
    for force in loads.forces:
        yield force.link or carriers[force.point][0], force.point, complex(force.x, force.y)
    for spring in loads.springs:
        (start, _), (end, _) = map(moving.point, spring.between)
        stretch = (end - start) / moving.metres
        with np.errstate(invalid="ignore"):
            pull = spring.stiffness * (
                stretch - (spring.free_length * stretch / np.abs(stretch) if spring.free_length else 0)
            )
        first, second = spring.links or (carriers[point][0] for point in spring.between)
        yield first, spring.between[0], pull
        yield second, spring.between[1], -pull


def _loads(moving: Moving, bodies: dict[str, Body]) -> Iterator[_Action]:
    loads = moving.design.spec.loads
    for link, body in bodies.items():
        yield (
            link,
            body.mass * complex(*loads.gravity),
            moving.carried(link, body.centre)[0],
            loads.torques.get(link, 0.0),
        )
    for link, point, force in point_loads(moving):
        yield link, force, moving.point(point)[0], 0.0
    for torsion in loads.torsion_springs:
        twist = wrap(np.degrees(moving.state.angle(torsion.link).value) - torsion.free_angle)
        yield torsion.link, 0j, 0j, -torsion.stiffness * twist


def _unknowns(moving: Moving) -> Iterator[list[_Action]]:
    """What a unit of each unknown does: two for each further link on a pin, two for a slide, then the effort."""
    linkage = moving.design.linkage

    def pair(on: str, against: str, force: Vectors | complex, at: Vectors | complex, couple: float) -> list[_Action]:
        return [(on, force, at, couple), (against, -force, at, -couple)]

    for pin, (first, *others) in linkage.pins.items():
        yield from (pair(link, first, way, moving.point(pin)[0], 0.0) for link in others for way in (1 + 0j, 1j))
    for slide in linkage.slides:
        yield pair(slide.link, slide.guide, 1j * moving.axis(slide.link)[0], moving.point(slide.origin)[0], 0.0)
        yield pair(slide.link, slide.guide, 0j, 0j, 1.0)
    driver = linkage.driver
    if isinstance(driver, Slide):
        outwards = moving.axis(driver.link)[0] * (1 if driver.origin == driver.ends[1] else -1)
        yield pair(driver.link, driver.guide, outwards, moving.point(driver.origin)[0], 0.0)
    else:
        yield pair(driver.link, FRAME, 0j, 0j, 1.0)


def _reactions(moving: Moving, bodies: dict[str, Body]) -> Floats:
    """The unknowns, shape (inputs, 3 × moving links)."""
    rows = {link: 3 * rank for rank, link in enumerate(bodies)}
    origins = {link: moving.carried(link, 0)[0] for link in bodies}
    columns = [*_unknowns(moving), [*_inertia(moving, bodies), *_loads(moving, bodies)]]
    system = np.zeros((len(moving.inputs), 3 * len(bodies), len(columns)))
    for column, actions in enumerate(columns):
        for link, force, at, couple in actions:
            if link != FRAME:
                system[:, rows[link], column] += force.real
                system[:, rows[link] + 1, column] += force.imag
                system[:, rows[link] + 2, column] += cross(at - origins[link], np.asarray(force)) + couple
    regular = np.isfinite(system).all(axis=(1, 2)) & (moving.state.margins > moving.design.tolerance).all(axis=0)
    found = np.full(system.shape[:2], np.nan)
    found[regular] = np.linalg.solve(system[regular, :, :-1], -system[regular, :, -1:])[..., 0]
    return found
