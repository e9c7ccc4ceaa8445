"""Find where a design would take a spring or a damper past the end of its stroke."""

from collections.abc import Iterator

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.kinematics.design import Design
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.measures.springs import strokes


def overruns(design: Design, inputs: Floats | None = None) -> Iterator[str]:
    """At these inputs, or over the whole motion."""
    spec, gauge = design.spec, Gauge(design)
    drive, unit = spec.drive, f" {spec.units or ''}".rstrip()
    for stroke in strokes(Model.of(design)) if spec.loads.struts else ():
        for end, overrun in stroke.overruns.items():
            at = gauge.greatest([overrun], drive.start, drive.stop)[1] if inputs is None else inputs
            excess, length = np.nan_to_num(gauge.along([overrun, stroke.length], np.nan_to_num(at)))
            if excess[worst := excess.argmax()] > 1e-7 * length[worst]:
                yield (
                    f"{spec.document.name}:{spec.document.find(stroke.place).line}: {stroke.name} would be "
                    f"{length[worst]:.6g}{unit} long at {spec.running} {drive.text(at[worst])}, which is "
                    f"{excess[worst]:.3g}{unit} past its {end}. Move its mounts, choose another, or narrow the motion"
                )


def check_strokes(design: Design, inputs: Floats | None = None) -> None:
    if found := list(overruns(design, inputs)):
        raise NoAnswerError("\n".join(f"{one}." for one in found))
