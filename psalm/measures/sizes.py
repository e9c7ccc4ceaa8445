"""The natural size of a quantity in a design, beside which a tiny value is mere rounding."""

import math
from contextlib import suppress

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import PsalmError
from psalm.kinematics.design import Design
from psalm.measures.formulas import Reader
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.measures.units import Unit
from psalm.spec.fields import Fault
from psalm.spec.units import METRES_PER_UNIT

_ROUNDING = 1e-12
"""A share of the natural size. It is low, since a formula may square a small but real error."""


class Sizes:
    def __init__(self, design: Design) -> None:
        drive = design.spec.drive
        pace = math.sqrt(drive.pace**2 + abs(drive.acceleration) * drive.rate_unit / math.degrees(drive.degree)) or 1
        metres = design.scale * METRES_PER_UNIT.get(design.spec.units or "", 0)
        self.design = design
        self._sizes = {"length": design.scale, "m": metres, "s": 1 / pace, "rad": 1.0, "°": math.degrees(1)}

    def of(self, unit: Unit) -> float:
        """It is 0 for a unit that has no natural size, so that nothing in it is taken for rounding."""
        powers = dict(unit.powers or ())
        if powers.keys() & {"N", "W"} and "N" not in self._sizes:
            self._sizes["N"] = force = self._usual_force()
            self._sizes["W"] = force * self._sizes["m"] / self._sizes["s"]
        if unit.powers is None or not all(map(self._sizes.get, powers)):
            return 0.0
        with np.errstate(all="ignore"):
            size = np.prod([np.float64(self._sizes[symbol]) ** power for symbol, power in powers.items()])
        return float(np.nan_to_num(size, posinf=0))

    def settled(self, values: Floats | float, unit: Unit) -> Floats:
        """With 0 for what is mere rounding."""
        sizes = np.abs(values)
        # Finding a force's size is slow, and needless unless some value is small by any standard.
        if dict(unit.powers or ()).keys() & {"N", "W"} and not ((sizes > 0) & (sizes < 1e-4)).any():
            return np.asarray(values)
        return np.where(sizes < _ROUNDING * self.of(unit), 0.0, values)

    def _usual_force(self) -> float:
        """The median along the motion, since forces have no bound at a dead point."""
        gauge = Gauge(self.design)
        with suppress(Fault, PsalmError), np.errstate(all="ignore"):
            pins = Reader(Model.of(self.design)).machine.forces.pins
            forces = gauge.along(
                [abs(one) for on in pins.values() for one in on.values()], np.linspace(*gauge.motion, 13)
            )
            greatest = np.fmax.reduce(forces, initial=0.0)
            return float(np.median(greatest[greatest > 0])) if greatest.any() else 0.0
        return 0.0
