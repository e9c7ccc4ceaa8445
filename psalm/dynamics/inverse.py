"""The forces that give a design its motion, at each step of the input."""

from dataclasses import dataclass, field

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.analysis.analyze import analyze_work
from psalm.dynamics.bodies import Body, Vectors, section_doubts, weighed
from psalm.kinematics.design import Design
from psalm.measures.forces import Equilibrium, check_loaded
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.spec.model import Spec
from psalm.synthesis.verifier.working import at_work
from psalm.topology.doubts import doubts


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
    check_loaded(spec)
    analysis = analyze_work(at_work(spec))
    drive = analysis.design.spec.drive
    return solve(analysis.design, analysis.input, drive.speed, drive.acceleration, analysis.warnings)


def solve(design: Design, inputs: Floats, speed: float, acceleration: float, warnings: list[str]) -> Forces:
    model = Model.of(design, (speed, acceleration))
    forces = Equilibrium(model)
    pairs: list[tuple[Real, Real]] = [force for on_links in forces.pins.values() for force in on_links.values()]
    pairs += [forces.shaking_force, forces.frame_force, *forces.slides.values(), (forces.effort, forces.shaking_moment)]
    table = Gauge(design).along([part for pair in pairs for part in pair], inputs)
    table[:, ~design.at(inputs).assembled] = np.nan
    found = iter(table.reshape(-1, 2, len(inputs)))

    def vector() -> Vectors:
        x, y = next(found)
        return np.asarray(x + 1j * y)

    pins = {pin: {link: vector() for link in on_links} for pin, on_links in forces.pins.items()}
    shaking, on_frame = vector(), vector()
    slides = {name: tuple(next(found)) for name in forces.slides}
    effort, moment = next(found)
    rate = speed * (forces.metres if design.plan.straight else 1)
    warnings = list(dict.fromkeys([*warnings, *doubts(design.spec), *section_doubts(model)]))
    return Forces(design, inputs, effort, pins, slides, shaking, moment, on_frame, weighed(model), rate, warnings)
