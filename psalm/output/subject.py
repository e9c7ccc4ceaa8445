"""What a picture, a page or a CAD file shows: one design, with its targets and pivot curves if it has them."""

from dataclasses import dataclass
from functools import cached_property

from psalm.fourbar.curves import PivotCurves, pivot_curves
from psalm.fourbar.solve import FourBarResult, design_four_bar
from psalm.kinematics.analysis import Analysis
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.synthesis.measuring import measure
from psalm.synthesis.verifier.result import Result
from psalm.tolerance.study import Tolerances

Showable = Spec | Analysis | Result | FourBarResult | Tolerances


@dataclass(frozen=True, eq=False)
class Subject:
    design: Design
    known_result: Result | None = None
    curves: PivotCurves | None = None
    tolerances: Tolerances | None = None

    @cached_property
    def result(self) -> Result | None:
        """How it meets its goals, if it has any."""
        synthesis = self.design.spec.synthesis
        return self.known_result or (measure(self.design, synthesis) if synthesis else None)

    @property
    def first_target(self) -> float | None:
        """The input at which it is drawn unless told otherwise, if it has a target and assembles there."""
        first = float(self.result.goals[0].inputs[0]) if self.result else None
        return first if first is not None and self.design.at(first).assembled[0] else None

    @property
    def working_range(self) -> tuple[float, float] | None:
        """The range of its targets, for a rocker whose spec gives no range: beyond that it was never meant to go."""
        given = {"start", "end", "at"} & self.design.spec.input.model_fields_set
        if given or not self.result or not self.result.feasible or not examine(self.design, 0, 360).gaps:
            return None
        first, *others = self.result.stretches
        return None if others or first.start == first.stop else (first.start, first.stop)

    @property
    def traced(self) -> list[str]:
        """The points whose paths matter: those under `points` and in goals, or else the last joint."""
        spec, linkage = self.design.spec, self.design.linkage
        named = [goal.point for goal in spec.synthesis.goals] if spec.synthesis else []
        chosen = [
            point
            for point in dict.fromkeys([*named, *linkage.traced_points])
            if point and FRAME not in linkage.points[point]
        ]
        return chosen or [point for point in linkage.dyads[-1].joints[1:2] if point in linkage.moving_points]


def subjects_of(shown: Showable) -> list[Subject]:
    """The designs in anything that PSALM loads or returns, best first."""
    if isinstance(shown, Spec):
        return subjects_of(design_four_bar(shown)) if shown.four_bar else [Subject(Design.of(shown))]
    if isinstance(shown, Analysis):
        return [Subject(shown.design)]
    if isinstance(shown, Tolerances):
        return [Subject(shown.sensitivity.design, tolerances=shown)]
    if isinstance(shown, Result):
        return [Subject(result.design, result) for result in (shown, *shown.alternatives)]
    curves = pivot_curves(shown.source.four_bar) if shown.source.four_bar else None
    return [Subject(linkage.result.design, linkage.result, curves) for linkage in shown.linkages]
