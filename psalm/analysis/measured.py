"""A spec's measures, or any other formula, along a design's motion."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.algebra.terms import varies
from psalm.errors import PsalmError, SpecError
from psalm.kinematics.design import Design
from psalm.measures import reductions
from psalm.measures.formulas import Reader
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.measures.sizes import Sizes
from psalm.measures.units import Measure
from psalm.spec.fields import Fault
from psalm.spec.formula import parse


class Measured(NamedTuple):
    """`values` run along the inputs, or are one number."""

    name: str
    unit: str
    values: Floats | float


class Meter:
    """Measures one design. `max` and the like are over its spec's `input`, whatever inputs are asked for."""

    def __init__(self, design: Design) -> None:
        self.design, self.gauge, self.reader = design, Gauge(design), Reader(Model.of(design))
        self.sizes = Sizes(design)

    @cached_property
    def _unfit(self) -> dict[str, str]:
        """Why each measure that was written for the spec's own input has no meaning in this motion."""
        spec, found = self.design.spec, {}
        for name in spec.measures if spec.motion else ():
            try:
                Reader(self.reader.model).named(name)
            except SpecError as error:
                found[name] = error.cause
        return found

    @property
    def names(self) -> list[str]:
        return [name for name in self.design.spec.measures if name not in self._unfit]

    def named(self, inputs: Floats) -> list[Measured]:
        """The spec's `measures`."""
        return [self._measured(name, self.reader.named(name), inputs) for name in self.names]

    def formula(self, text: str, inputs: Floats) -> Measured:
        """Any formula, such as the name of a measure."""
        try:
            with np.errstate(all="ignore"):
                return self._measured(text, self.reader.read(parse(text, self.design.spec.units)), inputs)
        except Fault as fault:
            raise PsalmError(f"{fault.cause}. {fault.mend}") from None

    def _measured(self, name: str, measure: Measure, inputs: Floats) -> Measured:
        values = self.gauge.along([measure.term], inputs)[0] if varies(measure.term) else self.gauge.value(measure.term)
        return Measured(name, measure.unit.text(self.design.spec.units), values)

    def settled(self, name: str, values: Floats | float) -> Floats:
        """A measure's values as they are shown, with 0 for mere rounding."""
        return self.sizes.settled(values, self.reader.named(name).unit)

    def summary(self, name: str) -> tuple[float, float, float]:
        """A measure's least, mean and greatest over the motion, between the steps too."""
        term = self.reader.named(name).term
        least, mean, most = map(
            self.gauge.value, (reductions.peak([-term]), reductions.mean(term), reductions.peak([term]))
        )
        return -least, mean, most

    def warnings(self, measured: list[Measured]) -> Iterator[str]:
        for name, cause in self._unfit.items():
            yield f"the measure '{name}' is left out of the motion {self.design.spec.motion}: {cause}"
        for name, _, values in measured:
            if not np.isfinite(self.summary(name) if np.ndim(values) else values).all():
                yield f"the measure '{name}' has no value, or no bound, over part of the motion"
