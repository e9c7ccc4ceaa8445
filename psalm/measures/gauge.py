"""Measure terms on a design with NumPy. Whatever an open loop leaves undetermined is NaN."""

from collections.abc import Sequence

import numpy as np

from psalm.kinematics import scan
from psalm.kinematics.design import Design, Floats
from psalm.kinematics.dyads import Real
from psalm.measures import terms
from psalm.measures.terms import Term

_CHUNK = 4096


class Gauge:
    def __init__(self, design: Design) -> None:
        self.design = design

    def along(self, numbers: Sequence[Real], inputs: Floats) -> Floats:
        """Shape (numbers, inputs)."""
        table = np.empty((len(numbers), len(inputs)))
        for first in range(0, len(inputs), _CHUNK):
            chunk = slice(first, first + _CHUNK)
            for row, values in zip(table, self._at(numbers, inputs[chunk]), strict=True):
                row[chunk] = values
        return table

    def _at(self, numbers: Sequence[Real], inputs: Floats) -> list[Real]:
        state = self.design.at(inputs)

        def supply(term: Term) -> Real:
            if term.operation == "regular":
                return np.where((state.margins > self.design.tolerance).all(axis=0), 1.0, np.nan)
            return inputs if term.operation == "input" else self._constant(term)

        return [
            np.where(state.assembled, values, np.nan) if terms.varies(number) else values
            for number, values in zip(numbers, terms.run(numbers, supply), strict=True)
        ]

    def _constant(self, term: Term) -> float:
        if term.operation == "branch":
            return 1.0
        return float((self.design.values if term.operation == "slot" else self.design.closures)[term.operands[0]])

    def greatest(self, numbers: Sequence[Real], start: float, stop: float) -> tuple[Floats, Floats]:
        """Each number's greatest value between two inputs, and where it has it."""
        return scan.maxima(lambda inputs: self.along(numbers, inputs), min(start, stop), max(start, stop))
