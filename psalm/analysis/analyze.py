"""Analyze a spec over the motion that it is meant for."""

from dataclasses import replace

from numpy.typing import ArrayLike

from psalm.analysis.measured import Meter
from psalm.kinematics.analysis import Analysis, analyze_design, input_angles
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import motions_out_of_reach
from psalm.measures.overruns import check_strokes
from psalm.spec.model import Spec
from psalm.synthesis.verifier.clashes import clashes
from psalm.synthesis.verifier.working import AtWork, at_work
from psalm.topology.doubts import doubts


def analyze(spec: Spec, inputs: ArrayLike | None = None) -> Analysis:
    """Analyze a spec over its `input`, or at the given input angles in degrees.

    Raises NoAnswerError if the linkage assembles nowhere in that range, or takes a spring past its stroke.
    """
    analysis = analyze_work(at_work(spec, exploring=True) if inputs is None else AtWork(spec, doubts(spec)), inputs)
    check_strokes(analysis.design, None if inputs is None else analysis.input)
    if inputs is not None:
        analysis = replace(analysis, notes=(*analysis.notes, *clashes(analysis.design, analysis.input).values()))
    if not spec.measures:
        return analysis
    meter = Meter(analysis.design)
    measured = meter.named(analysis.input)
    notes = (*analysis.notes, *meter.warnings(measured))
    return replace(analysis, measures={one.name: one.values for one in measured}, notes=notes)


def analyze_work(work: AtWork, inputs: ArrayLike | None = None) -> Analysis:
    design = Design.of(work.spec)
    angles = work.spec.drive.positions() if inputs is None else input_angles(inputs)
    analysis = analyze_design(design, angles, examine(design, float(angles.min()), float(angles.max())))
    return replace(analysis, notes=(*work.warnings, *motions_out_of_reach(design)))
