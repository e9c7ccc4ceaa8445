"""A linkage with its loads, and what follows from its forces for whoever must drive and build it."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from psalm.algebra.reals import TINY, Real
from psalm.measures import reductions
from psalm.measures.bodies import metres
from psalm.measures.forces import Equilibrium
from psalm.measures.loading import Loading, Read, check_loaded
from psalm.measures.model import Model
from psalm.spec.fields import Fault
from psalm.spec.model import Spec

_CREEP = 1e-9
"""Of the speed: too slow for inertia and dampers to count, but rates keep their signs."""


class Machine:
    """The forces are solved only if they are asked for. `reader` reads the loads' formulas, which have none."""

    def __init__(self, model: Model, reader: Callable[[Model], Read] | None) -> None:
        self.model, self._reader = model, reader

    @cached_property
    def loading(self) -> Loading:
        if self._reader is None:
            raise Fault("a load cannot be worked out from a force", "Use positions, rates and parameters.")
        return Loading(self.model, self._reader(self.model))

    @cached_property
    def forces(self) -> Equilibrium:
        loading = self.loading
        check_loaded(self.model.spec)
        return Equilibrium(loading)

    @cached_property
    def frictionless(self) -> Equilibrium:
        return Equilibrium(self.forces.loading, rubbing=0)

    @property
    def holding(self) -> Real:
        """At rest with no drive: the friction that the linkage has, over what would just hold it still."""
        loading = Machine(self.model.running(_CREEP, keeps_acceleration=False), self._reader).forces.loading
        ahead, back = Equilibrium(loading, 1), Equilibrium(loading, -1)
        endless = 1e6 * (abs(ahead.own_work) + abs(back.own_work))
        most, least = np.where(ahead.moves, ahead.own_work, endless), np.where(back.moves, back.own_work, -endless)
        return np.minimum((most - least + TINY) / (abs(most + least) + TINY), 1e6)

    @property
    def flywheel(self) -> Real:
        """The kg·m² to add to the crank, so that a steady torque keeps its speed within the fluctuation.

        By Wittenbauer's method, which allows for the changing inertia of the links. It is below 0 if those are enough.
        """
        model, spec, share = self.model, self.model.spec, self.model.spec.sizing.fluctuation
        if share is None:
            raise Fault("a flywheel needs the fluctuation of speed", "Add sizing: {fluctuation: 5%}.")
        if cause := why_no_flywheel(spec):
            raise Fault(cause, "Give 'input' a speed and no range, and no acceleration.")
        energy, ends = self.forces.loading.kinetic_energy, model.ends
        radians, rise, start = (
            abs(ends[1] - ends[0]) * math.pi / 180,
            model.slope(energy),
            reductions.at(energy, ends[0]),
        )
        fastest, slowest, torque = (1 + share / 2) ** 2, (1 - share / 2) ** 2, self.forces.effort
        # Its window runs from one end to the other, whichever way the crank turns.
        along = np.where(ends[1] >= ends[0], 1.0, -1.0)
        most = radians * reductions.crest(-along * (torque + (fastest - 1) * rise)) - fastest * start
        least = -radians * reductions.crest(along * (torque + (slowest - 1) * rise)) - slowest * start
        return (most - least) / (share * model.rates[0] ** 2)


def why_no_flywheel(spec: Spec) -> str | None:
    if (
        not spec.repeats
        or spec.drive.listed
        or not (spec.drive.has_speed and spec.drive.speed)
        or spec.drive.acceleration
    ):
        return "a flywheel needs a crank that makes whole turns at a steady speed"
    return "a flywheel needs a motor, and a hand drives this" if spec.loads.hand else None


def efficiency(work: Real, frictionless: Real) -> Real:
    """The work that comes out over what goes in, whether the drive moves the loads or the loads move the drive."""
    given = np.maximum(work, 0.0) + np.maximum(-frictionless, 0.0)
    return (np.maximum(frictionless, 0.0) + np.maximum(-work, 0.0) + 1e-12) / (given + 1e-12)


def pin_diameters(spec: Spec, force: Real) -> dict[str, Real]:
    """In the spec's units, for each limit that it gives."""
    sizing, scale, found = spec.sizing, metres(spec), {}
    if sizing.bearing_pressure and sizing.bearing_length:
        found["bearing"] = force / (sizing.bearing_pressure * 1e6 * sizing.bearing_length * scale**2)
    if sizing.shear_stress:
        found["shear"] = diameter_for(force / sizing.shear_planes, sizing.shear_stress) / scale
    return found


def diameter_for(force: Real, megapascals: float) -> Real:
    """In metres, of the circle over which a force makes this stress."""
    return np.sqrt(force * (4e-6 / (math.pi * megapascals)))
