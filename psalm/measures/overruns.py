"""Find where a design would take a spring or a damper past the end of its stroke."""

from collections.abc import Iterator

import numpy as np

from psalm.algebra.reals import Floats
from psalm.errors import NoAnswerError
from psalm.kinematics.design import Design
from psalm.measures.gauge import Gauge
from psalm.measures.model import Model
from psalm.measures.springs import strokes
from psalm.spec.model import Spec


def has_strokes(spec: Spec) -> bool:
    return bool(spec.loads.struts or spec.loads.torsion_springs)


def overruns(design: Design, inputs: Floats | None = None, twists: bool = True) -> Iterator[str]:
    """At these inputs, or over the whole of the design's motion."""
    spec, gauge = design.spec, Gauge(design)
    drive, unit = spec.drive, f" {spec.units or ''}".rstrip()
    for stroke in strokes(Model.of(design)) if has_strokes(spec) else ():
        for end, overrun in stroke.overruns.items() if twists or not stroke.is_twist else ():
            at = gauge.greatest([overrun], drive.start, drive.stop)[1] if inputs is None else inputs
            excess, length = np.nan_to_num(gauge.along([overrun, stroke.length], np.nan_to_num(at)))
            if excess[worst := excess.argmax()] > 1e-7 * length[worst]:
                what = f"{spec.document.name}:{spec.document.find(stroke.place).line}: {stroke.name} would"
                where = f"at {spec.running} {drive.text(at[worst])}" + f" in {spec.motion}" * bool(spec.motion)
                yield (
                    f"{what} reach half a turn from its 'free_angle' {where}, where its "
                    "torque flips. Give as 'free_angle' the middle of its swing, and as 'preload' its torque there"
                    if stroke.is_twist
                    else f"{what} be {length[worst]:.6g}{unit} long {where}, which is {excess[worst]:.3g}{unit} past "
                    f"its {end}. Move its mounts, choose another, or narrow the motion"
                )


def check_strokes(design: Design, inputs: Floats | None = None) -> None:
    """A torsion spring's is left to a warning, since earlier versions gave forces for it."""
    if found := list(overruns(design, inputs, twists=False)):
        raise NoAnswerError("\n".join(f"{one}." for one in found))
