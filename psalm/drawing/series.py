"""What can be charted along a design's motion, for matplotlib and the page to share."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats, Real
from psalm.algebra.terms import varies
from psalm.analysis.measured import Meter
from psalm.errors import PsalmError
from psalm.kinematics.design import Design
from psalm.measures.quantities import QUANTITIES, Part
from psalm.measures.reductions import peak
from psalm.measures.units import Measure
from psalm.output.text import amount
from psalm.spec.fields import Fault
from psalm.spec.formula import parse
from psalm.spec.loops import FRAME


class Series(NamedTuple):
    """`limits` are the constant bounds that requirements put on it over the whole motion."""

    name: str
    unit: str
    values: Floats
    limits: list[float]

    @property
    def view(self) -> tuple[float, float] | None:
        """The values worth showing, if it runs off to infinity somewhere and would flatten the rest."""
        finite = self.values[np.isfinite(self.values)]
        if not len(finite):
            return None
        low, high = np.quantile(finite, [0.05, 0.95]).tolist()
        if not 1e-3 * np.abs(finite).max() < 20 * (high - low) < np.ptp(finite):
            return None
        low, high = min([low, *self.limits]), max([high, *self.limits])
        return low - 0.3 * (high - low), high + 0.3 * (high - low)


class Sampler:
    """Samples formulas on one design at these inputs."""

    def __init__(self, design: Design, inputs: Floats) -> None:
        self.meter, self.spec, self.inputs = Meter(design), design.spec, inputs

    def formula(self, text: str) -> Series:
        _, unit, values = self.meter.formula(text, np.empty(0))  # this words any mistake
        if not np.ndim(values):
            raise PsalmError(
                f"'{text}' is one number, {amount(self.spec, float(values), unit)}, so it makes no chart. "
                "Give a formula that changes along the motion."
            )
        with np.errstate(all="ignore"):
            return self._sampled([(text, self.meter.reader.read(parse(text, self.spec.units)))])[0]

    def own(self) -> list[Series]:
        """The spec's measures that vary, then whatever else its requirements limit all along the motion."""
        named = [(name, self.meter.reader.named(name)) for name in self.meter.names]
        named = [(name, measure) for name, measure in named if varies(measure.term)]
        for name, measure, _ in self._sides:
            if varies(measure.term) and all(measure.term is not other.term for _, other in named):
                named.append((name, measure))
        return self._sampled(named)

    def quantities(self, without: tuple[str, ...] = ()) -> list[Series]:
        """Each quantity of the linkage, or of one part of it, that changes along the motion."""
        return [
            one
            for one in self._sampled(list(self._quantities(without)))
            if len(finite := one.values[np.isfinite(one.values)]) and np.ptp(finite) > 1e-9 * (1 + np.abs(finite).max())
        ]

    def _quantities(self, without: tuple[str, ...]) -> Iterator[tuple[str, Measure]]:
        reader, linkage = self.meter.reader, self.meter.design.linkage

        def parts_of(kind: Part) -> Iterable[str]:
            # The running actuator's effort is the input's torque or force.
            left_out = {
                "point": linkage.links[FRAME],
                "link": [FRAME],
                "motor": [linkage.running],
                "cylinder": [linkage.running],
            }
            return (part for part in reader.parts(kind) if part not in left_out.get(kind, ()))

        for name, takes, unit, formula in QUANTITIES:
            if len(takes) > 1 or name in without:
                continue
            for parts in [[part] for part in parts_of(takes[0])] if takes else [[]]:
                form = (
                    "{1}"
                    if not takes
                    else "{1}({0})"
                    if takes[0] in ("pin", "loop", "motor", "cylinder")
                    else "{0}.{1}"
                )
                # Not every linkage has every quantity: one with no loads has no forces.
                with suppress(Fault, PsalmError), np.errstate(all="ignore"):
                    if varies(term := formula(reader.machine, *parts)):
                        yield form.format("".join(parts), name), Measure(term, unit)

    @cached_property
    def _sides(self) -> list[tuple[str, Measure, Real]]:
        """Each side of each requirement, with what it is compared to."""
        found: list[tuple[str, Measure, Real]] = []
        reader = self.meter.reader
        for place, formula in self.spec.synthesis.formulas if self.spec.synthesis else ():
            for comparison in formula.expressions if place[1] == "require" else ():
                with reader.at_place(place):
                    left, right = (reader.read(formula, side) for side in comparison.operands)
                names = [formula.of(side) for side in comparison.operands]
                found += [(names[0], left, right.term), (names[1], right, left.term)]
        return found

    def _limits(self, term: Real) -> list[float]:
        """A bound on its `max` or `min` is a bound on it."""
        forms = (term, peak([term]), -peak([-term]))
        bounds = [
            other for _, side, other in self._sides if not varies(other) and any(side.term is one for one in forms)
        ]
        return [bound for bound in map(self.meter.gauge.value, bounds) if np.isfinite(bound)]

    def _sampled(self, named: list[tuple[str, Measure]]) -> list[Series]:
        table = self.meter.gauge.along([measure.term for _, measure in named], self.inputs)
        units = [self.spec.shown(measure.unit.text(self.spec.units)) for _, measure in named]
        settled = self.meter.sizes.settled
        return [
            Series(
                name,
                unit,
                settled(values, measure.unit) * factor,
                [limit * factor for limit in self._limits(measure.term)],
            )
            for (name, measure), (factor, unit), values in zip(named, units, table, strict=True)
        ]
