"""The forces that give a design its motion, at each step of the input."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.analysis.analyze import analyze_work
from psalm.dynamics.bodies import Body, Vectors, section_doubts, weighed
from psalm.errors import listed
from psalm.kinematics.design import Design
from psalm.measures.forces import Equilibrium, check_loaded
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.spec.model import Spec
from psalm.synthesis.verifier.working import at_work
from psalm.topology.doubts import doubts

_NOTHING = complex(np.nan, np.nan)


@dataclass(frozen=True, eq=False)
class Forces:
    """Newtons and newton-metres along `input`, with forces as x + iy. NaN where a loop is open or locked.

    `effort` is the torque on the crank, anticlockwise, or the force along a driven slide. `pins` gives the force of
    each pin on each of its links. `slides` gives the guide's force on the sliding link, along the slide's normal
    at that link's origin, and its couple. The shaking force and moment are those of inertia alone, on the frame and
    about the input pivot. `frame_force` takes in weight and loads too.

    `actuators` has the effort of each one that does not run, and `gears` the torque of each pair on its second link.
    `undecided` names the joints whose forces statics cannot decide, and those are NaN.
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
    actuators: dict[str, Floats] = field(default_factory=dict)
    gears: dict[str, Floats] = field(default_factory=dict)
    undecided: list[str] = field(default_factory=list)

    @property
    def power(self) -> Floats:
        """Watts into the input."""
        return self.effort * self.speed

    @property
    def left_out(self) -> list[str]:
        """Those of the warnings that say which forces are not given."""
        return list(_left_out(self.design.spec, self.undecided))


def forces(spec: Spec) -> Forces:
    """The input torque or cylinder force, and every joint's reaction, from the spec's `masses` and `loads`."""
    check_loaded(spec)
    analysis = analyze_work(at_work(spec))
    drive = analysis.design.spec.drive
    return solve(analysis.design, analysis.input, drive.speed, drive.acceleration, analysis.warnings)


def solve(design: Design, inputs: Floats, speed: float, acceleration: float, warnings: list[str]) -> Forces:
    model = Model.of(design, (speed, acceleration))
    forces = Equilibrium(model)
    undecided, gauge = forces.undecided, Gauge(design)
    asked: dict[tuple[Any, ...], Sequence[Real]] = {
        ("pin", pin, link): one for pin, own in forces.pins.items() for link, one in own.items()
    }
    asked |= {("slide", name): pair for name, pair in forces.slides.items()}
    asked |= {("actuator", name): (one, 0.0) for name, one in forces.efforts.items()}
    asked |= {("gear", index): (one, 0.0) for index, one in enumerate(forces.gears)}
    asked |= {
        ("shaking",): forces.shaking_force,
        ("moment",): (forces.shaking_moment, 0.0),
        ("frame",): forces.frame_force,
    }
    table = gauge.along([part for pair in asked.values() for part in pair], inputs)
    table[:, ~design.at(inputs).assembled] = np.nan
    found = {
        key: x + 1j * y + (_NOTHING if key[:2] in undecided else 0)
        for key, x, y in zip(asked, table[::2], table[1::2], strict=True)
    }
    efforts, gears = {name: found["actuator", name].real for name in forces.efforts}, _gear_names(design.spec)
    names = [
        gears[key[1]] if key[0] == "gear" else key[1]
        for key in dict.fromkeys(key[:2] for key in asked)
        if key in undecided
    ]
    return Forces(
        design,
        inputs,
        efforts.pop(design.linkage.running),
        {pin: {link: found["pin", pin, link] for link in links} for pin, links in design.linkage.pins.items()},
        {name: (found["slide", name].real, found["slide", name].imag) for name in forces.slides},
        found["shaking",],
        found["moment",].real,
        found["frame",],
        weighed(model),
        speed * (forces.metres if design.plan.straight else 1),
        list(dict.fromkeys([*warnings, *doubts(design.spec), *section_doubts(model), *_left_out(design.spec, names)])),
        efforts,
        {name: found["gear", index].real for index, name in enumerate(gears)},
        names,
    )


def _gear_names(spec: Spec) -> list[str]:
    names = [gear.name for gear in spec.gears]
    return [name + f" ({index + 1})" * (names.count(name) > 1) for index, name in enumerate(names)]


def _left_out(spec: Spec, undecided: list[str]) -> Iterator[str]:
    if undecided:
        yield (
            f"statics cannot decide the forces at {listed(undecided)}, so they are left out. Some links there add no "
            "constraint, and how they share the load depends on their stiffness and fit. Remove those to see the "
            "forces if the rest bore it all"
        )
    if spec.gears:
        yield "gears and belts pass pure torques here: the pins' forces leave out tooth loads and belt tension"
