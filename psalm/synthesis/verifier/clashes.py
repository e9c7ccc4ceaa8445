"""Find where a design breaks what its `bodies` ask, whether or not it came from synthesis."""

import numpy as np

from psalm.algebra.reals import Floats
from psalm.algebra.terms import varies
from psalm.errors import SpecError
from psalm.kinematics.design import Design
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.measures.outlines import placed_bodies
from psalm.synthesis.asked.constraints import body_constraints, in_motion

_TOUCHING = 1e-9


def clashes(design: Design, inputs: Floats | None = None) -> dict[str, str]:
    """A warning for each broken constraint, by its name: at these inputs, or over all of the design's motions."""
    spec = design.spec
    if not spec.bodies:
        return {}
    try:
        placed_bodies(design)
    except SpecError as error:
        return {"bodies": f"{spec.document.name}: the bodies are left out: {error.cause}"}
    found: dict[str, str] = {}
    for motion in dict.fromkeys([spec.motion, *([None, *spec.motions] if inputs is None else [])]):
        found |= _in_one_motion(design.during(motion), inputs)
    return found


def _in_one_motion(design: Design, inputs: Floats | None) -> dict[str, str]:
    spec, gauge, found = design.spec, Gauge(design), {}
    for constraint in body_constraints(Model.of(design), design.scale):
        keys, measures = zip(*constraint.measures.items(), strict=True)
        at = np.nan_to_num(gauge.greatest(measures, spec.drive.start, spec.drive.stop)[1]) if inputs is None else inputs
        excess = np.nan_to_num(gauge.along(measures, at), nan=-np.inf)
        row, column = np.unravel_index(excess.argmax(), excess.shape)
        if excess[row, column] > _TOUCHING:
            name = in_motion(constraint.name, spec.motion if varies(measures[row]) else None)
            line = spec.document.find(("bodies", str(constraint.body))).line
            text = (
                f"{spec.document.name}:{line}: {name} is broken: {constraint.finding(keys[row], excess[row, column])}"
            )
            if varies(measures[row]):
                text += f", at {spec.running} {spec.drive.text(at[column])}"
            found[name] = text + constraint.advice
    return found
