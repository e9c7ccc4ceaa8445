"""How far the tolerances and clearances can move a measure, to first order."""

from collections.abc import Sequence

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Derivatives, Term, leaf, run
from psalm.kinematics.loose import loose_plan
from psalm.measures.model import Model
from psalm.spec.dimensions import is_made
from psalm.topology.builder import build_linkage


class Errors:
    """`model` is the linkage as it is made: each dimension, load and clearance link has a leaf for its error."""

    def __init__(self, exact: Model) -> None:
        spec = exact.spec._as_made()
        slots, linkage = spec.dimensions.slots, build_linkage(spec)
        homes = {slot.place: value for slot, value in zip(exact.spec.dimensions.slots, exact.values, strict=False)}
        plan, plays = loose_plan(spec, linkage, len(slots))
        made = sorted(
            {index for place, index in spec.dimensions.index.items() if is_made(place) or place[0] == "loads"}
        )
        self.sources = [(tol, [index]) for index in made if (tol := slots[index].written.tol)]
        self.sources += [(play.length, [play.slot, play.slot + 1]) for play in plays]
        values = [*(homes[slot.place] for slot in slots), *[0.0] * (2 * len(plays))]
        for index in (index for _, indexes in self.sources for index in indexes):
            values[index] = values[index] + leaf("error", index)
        self.model = Model(spec, linkage, plan, values, exact.rates)
        self.model.is_backwards = exact.is_backwards

    def reaches(self, parts: Sequence[Real]) -> list[Real]:
        """The most that each source moves a number or a vector of `model`, in any direction."""
        known: dict[Term, Real] = {}

        def without_errors(term: Term) -> Real:
            if term.operation == "unwrapped":
                return leaf("unwrapped", *run(term.operands, without_errors, known), varies=True)
            return 0.0 if term.operation == "error" else term

        reaches = []
        for size, indexes in self.sources:
            derivatives = (Derivatives(leaf("error", index)) for index in indexes)
            slopes = [run([of(part).first for part in parts], without_errors, known) for of in derivatives]
            square = sum(slope * slope for row in slopes for slope in row)
            if len(slopes) == len(parts) == 2:
                # The greater singular value of a 2 × 2 matrix.
                determinant = slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0]
                square = square / 2 + np.sqrt(np.maximum(square * square / 4 - determinant * determinant, 0.0))
            reaches.append(size * np.sqrt(square))
        return reaches
