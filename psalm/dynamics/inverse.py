"""The forces that give a design its motion, at some inputs, one way."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.dynamics.bodies import section_doubts, weighed
from psalm.dynamics.results import Forces, SpringForces
from psalm.errors import listed
from psalm.kinematics.design import Design
from psalm.measures import springs
from psalm.measures.forces import Equilibrium
from psalm.measures.formulas import Reader
from psalm.measures.friction import has_friction
from psalm.measures.gauge import Gauge
from psalm.measures.machine import efficiency
from psalm.measures.model import Model
from psalm.spec.loads import Named, Strut
from psalm.spec.model import Spec
from psalm.topology.doubts import doubts

_NOTHING = complex(np.nan, np.nan)


def solve(design: Design, inputs: Floats, speed: float, acceleration: float, rubbing: int = 1) -> Forces:
    return Run(design, Model.of(design, (speed, acceleration)), rubbing).at(inputs)


class Run:
    """A design's forces as terms, to be measured at any inputs."""

    def __init__(self, design: Design, model: Model, rubbing: int = 1) -> None:
        self.design, self.model, self.gauge, self.machine = design, model, Gauge(design), Reader(model).machine
        self.forces = Equilibrium(self.machine.loading, rubbing)
        self.rubs = bool(rubbing) and has_friction(design.spec)
        self.frictionless = Equilibrium(self.machine.loading, 0) if self.rubs else self.forces

    @cached_property
    def terms(self) -> dict[tuple[Any, ...], Sequence[Real]]:
        """In pairs."""
        forces, loading, model = self.forces, self.forces.loading, self.model
        asked: dict[tuple[Any, ...], Sequence[Real]] = {
            ("pin", pin, link): one for pin, own in forces.pins.items() for link, one in own.items()
        }
        asked |= {("slide", name): pair for name, pair in forces.slides.items()}
        asked |= {("actuator", name): (one, 0.0) for name, one in forces.efforts.items()}
        asked |= {("gear", index): (one, 0.0) for index, one in enumerate(forces.gears)}
        for name, place, load in (one for one in model.spec.loads.each() if isinstance(one[2], Named)):
            length = abs(springs.span(model, load)) if isinstance(load, Strut) else springs.twist(model, place, load)
            asked["spring", name] = length, loading.spring_force(place, load, forces.rubbing)
        if forces.hand:
            asked |= {("hand",): forces.hand.force, ("drive",): (forces.effort, forces.advantage * model.rates[0])}
        if self.rubs:
            asked["losses",] = efficiency(forces.work, self.frictionless.work), forces.moves
        return asked | {
            ("shaking",): forces.shaking_force,
            ("moment",): (forces.shaking_moment, 0.0),
            ("frame",): forces.frame_force,
        }

    @cached_property
    def _doubts(self) -> list[str]:
        return [*doubts(self.design.spec), *section_doubts(self.model)]

    def at(self, inputs: Floats) -> Forces:
        design, forces, spec, undecided = self.design, self.forces, self.design.spec, self.forces.undecided
        table = self.gauge.along([part for pair in self.terms.values() for part in pair], inputs)
        state = design.at(inputs)
        table[:, ~state.assembled] = np.nan
        table[np.isinf(table)] = np.nan  # as for a hand that has no leverage
        pairs = dict(zip(self.terms, zip(table[::2], table[1::2], strict=True), strict=True))
        found = {key: x + 1j * y + (_NOTHING if key[:2] in undecided else 0) for key, (x, y) in pairs.items()}
        efforts, gears = {name: found["actuator", name].real for name in forces.efforts}, _gear_names(spec)
        keys = dict.fromkeys(key[:2] for key in pairs)
        names = [gears[key[1]] if key[0] == "gear" else key[1] for key in keys if key in undecided]
        running, left_out = efforts.pop(design.linkage.running), list(_left_out(spec, names))
        effort, speed = pairs["drive",] if forces.hand else (running, float(self.model.rates[0] * forces.advantage))
        shares, moves = pairs.get(("losses",), (None, None))
        return Forces(
            design,
            inputs,
            effort,
            {pin: {link: found["pin", pin, link] for link in links} for pin, links in design.linkage.pins.items()},
            {name: (found["slide", name].real, found["slide", name].imag) for name in forces.slides},
            found["shaking",],
            found["moment",].real,
            found["frame",],
            weighed(self.model),
            speed,
            [*self._doubts, *left_out],
            efforts,
            {name: found["gear", index].real for index, name in enumerate(gears)},
            names,
            left_out,
            {
                name: SpringForces(load.noun, load.count, *pairs["spring", name])
                for name, _, load in spec.loads.each()
                if isinstance(load, Named)
            },
            found.get(("hand",)),
            shares,
            None if moves is None else (moves == 0) & (state.margins > design.tolerance).all(axis=0),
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
