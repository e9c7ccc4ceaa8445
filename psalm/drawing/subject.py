"""What a picture, a page or a CAD file shows: one design, with its targets and pivot curves if it has them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.fourbar.curves import PivotCurves, pivot_curves
from psalm.fourbar.poses import Points
from psalm.fourbar.solve import FourBarResult, design_four_bar
from psalm.kinematics.analysis import Analysis
from psalm.kinematics.design import Design
from psalm.spec.goals import Goal, Synthesis
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.synthesis.standing import standing
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import GoalResult
from psalm.synthesis.verifier.working import at_work
from psalm.tolerance.study import Tolerances
from psalm.topology.linkage import Dyad

Showable = Spec | Analysis | Result | FourBarResult | Tolerances


class WantedCurve(NamedTuple):
    """`distances` are the greatest between it and the path, in order, at these lengths `along` it.

    `allowed` is NaN where there is no limit.
    """

    point: str
    corners: Points
    along: Floats
    distances: Floats
    allowed: Floats


@dataclass(frozen=True, eq=False)
class Subject:
    design: Design
    known_result: Result | None = None
    curves: PivotCurves | None = None
    tolerances: Tolerances | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, spec: Spec, curves: PivotCurves | None = None, known: Result | None = None) -> "Subject":
        work = at_work(spec, known=known)
        return cls(Design.of(work.spec), work.result, curves, notes=tuple(work.warnings))

    def during(self, motion: str | None) -> "Subject":
        tolerances = self.tolerances if motion == self.design.spec.motion else None
        return replace(self, design=self.design.during(motion), known_result=self.result, tolerances=tolerances)

    @cached_property
    def synthesis(self) -> Synthesis | None:
        """What the spec asks, in all its motions."""
        return self.design.spec.during(None).synthesis

    @cached_property
    def result(self) -> Result | None:
        """How it meets its goals and requirements, if it has any."""
        return self.known_result or (standing(self.design.during(None)) if self.synthesis else None)

    @property
    def goals(self) -> list[tuple[Goal, GoalResult]]:
        """Those of the motion that is shown."""
        pairs = zip(self.synthesis.goals, self.result.goals, strict=True) if self.synthesis and self.result else ()
        return [(goal, found) for goal, found in pairs if goal.motion == self.design.spec.motion]

    @cached_property
    def wanted_curves(self) -> list[WantedCurve]:
        curves = []
        for goal, found in self.goals:
            if (shape := goal.shape) and found.distances is not None:
                # Each distance holds from its target to the next, so the line is in steps.
                along = np.repeat(shape.places * shape.length, 2)[1:-1]
                allowed = np.array([goal.allowance(target, "x") for target in goal.targets], dtype=float)
                steps = (np.repeat(values[:-1], 2) for values in (found.distances, allowed))
                curves.append(WantedCurve(str(goal.point), shape.points, along, *steps))
        return curves

    @property
    def first_target(self) -> float | None:
        """The input at which it is drawn unless told otherwise, if it has a target and assembles there."""
        first = float(self.goals[0][1].inputs[0]) if self.goals else None
        return first if first is not None and self.design.at(first).assembled[0] else None

    @property
    def direction(self) -> int:
        """The way that it is shown running: as `input` says, or else so as to meet the targets in order."""
        spec = self.design.spec
        is_open = self.result and not (spec.drive.has_speed or spec.input.has_range or spec.input.step)
        falls = spec.drive.speed < 0 or spec.drive.stop < spec.drive.start
        return self.result.direction if self.result and is_open else -1 if falls else 1

    @property
    def traced(self) -> list[str]:
        """The points whose paths matter: those under `points` and in goals, or else the last joint."""
        linkage = self.design.linkage
        named = [goal.point for goal in self.synthesis.goals] if self.synthesis else []
        bends = {point for body in self.design.spec.bodies.values() for point in body.route or ()}
        chosen = [
            point
            for point in dict.fromkeys([*named, *(one for one in linkage.traced_points if one not in bends)])
            if point and FRAME not in linkage.points[point]
        ]
        last = linkage.output_group
        joints = last.joints[1:2] if isinstance(last, Dyad) else linkage.links[linkage.output_link]
        return chosen or [point for point in joints if point in linkage.moving_points][:1]


def subjects_of(shown: Showable) -> list[Subject]:
    """The designs in anything that PSALM loads or returns, best first."""
    if isinstance(shown, Spec):
        return subjects_of(design_four_bar(shown)) if shown.four_bar else [Subject.of(shown)]
    if isinstance(shown, Analysis):
        return [Subject(shown.design, notes=shown.notes)]
    if isinstance(shown, Tolerances):
        return [replace(Subject.of(shown.spec), tolerances=shown)]
    if isinstance(shown, Result):
        return [Subject.of(result.spec, known=result) for result in (shown, *shown.alternatives)]
    curves = pivot_curves(shown.source.four_bar) if shown.source.four_bar else None
    return [Subject.of(linkage.result.spec, curves, linkage.result) for linkage in shown.linkages]


def trade_off(subjects: Sequence[Subject]) -> list[Result]:
    """The designs' results, if there are several and all have the same two objectives."""
    results = [one.result for one in subjects if one.result and len(one.result.objectives) == 2]
    kinds = {
        tuple((one.formula, one.sense, result.spec.shown(one.unit)) for one in result.objectives) for result in results
    }
    return results if len(results) == len(subjects) > 1 and len(kinds) == 1 else []
