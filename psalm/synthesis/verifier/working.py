"""A design carries its motion: write it into a result, and run every command over it."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.measures.overruns import has_strokes, overruns
from psalm.spec.fields import LARGEST_NUMBER
from psalm.spec.model import Spec
from psalm.spec.rewrite import with_entries
from psalm.synthesis.verifier.clashes import clashes
from psalm.synthesis.verifier.coverage import left_out
from psalm.synthesis.verifier.measuring import measure
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.scoring import total
from psalm.topology.doubts import doubts
from psalm.topology.from_sketch import with_loops_found

_MOST_RECORDED = 10_000
"""More inputs than this would make a spec too large to read, so they are found again when they are needed."""


class AtWork(NamedTuple):
    """A spec whose `input` is the one to run, with what a command should say of that."""

    spec: Spec
    warnings: list[str]
    result: Result | None = None  # if it had to be measured


def recorded(result: Result) -> Result:
    """The result with its motion written into its spec, and measured again on that text."""
    spec, ends = result.spec, _input_range(result)
    assert spec.synthesis
    start, stop = ends or result.working_range
    record: dict[str, Any] = {"range": [start, stop], "direction": result.direction}
    record |= {"as_input": True} if ends else {}
    free: list[list[float]] = [
        [] if goal.timed else own.inputs.tolist() for goal, own in zip(spec.synthesis.goals, result.goals, strict=True)
    ]
    if result.steps and result.requirements:
        record["steps"] = list(result.steps)
    if 0 < sum(map(len, free)) <= _MOST_RECORDED and (score := total(spec.synthesis, result.goals)) < LARGEST_NUMBER:
        record |= {"objective": score, "inputs": free}
    written = with_entries(spec, ("synthesis",), {"designed_for": record})
    written = _over(written, ends) if ends else with_loops_found(written)
    measured = measure(Design.of(written))
    is_narrowed = ends and not spec.input.has_range and _is_motor_driven(result.design)
    advice = (
        f"'input' now runs only {written.drive.span_text(start, stop)}, where the constraints were held. "
        "If it will turn fully, add 'full_rotation: true' to the constraints"
    )
    return replace(measured, warnings=measured.warnings + measured.stacking_warnings + [advice] * bool(is_narrowed))


def afresh(spec: Spec) -> Spec:
    """The spec to design from. If it is now to turn fully, the range that an earlier design left in it must go."""
    is_stale = spec.synthesis and spec.synthesis.means_to_turn and spec.input.has_range and not spec.has_own_range
    return _over(spec, _whole_turn(spec)) if is_stale else spec


def _whole_turn(spec: Spec) -> tuple[float, float]:
    return 0.0, -360.0 if spec.drive.speed < 0 else 360.0


def at_work(spec: Spec, exploring: bool = False, known: Result | None = None) -> AtWork:
    """A spec that gives no range of its own is run over its working range.

    One that was not written by synthesis keeps its whole turn if a motor can drive that, or if `exploring`. A result
    is measured again, in case an edit has broken it, unless its figures are `known`.
    """
    work = _checked(spec.during(None), exploring, known)
    work = work._replace(spec=spec) if spec.motion else work
    if has_strokes(spec) and spec.has_linkage and not np.isnan(spec.dimensions.guesses()).any():
        design = Design.of(work.spec)
        work.warnings.extend(one for motion in (None, *spec.motions) for one in overruns(design.during(motion)))
    return work


def clashes_at_work(design: Design) -> list[str]:
    """The warnings of its bodies alone."""
    return list(clashes(Design.of(_at_work(design.spec.during(None), exploring=False).spec)).values())


def _checked(spec: Spec, exploring: bool, known: Result | None) -> AtWork:
    work = _at_work(spec, exploring)
    result, is_result = known or work.result, bool(spec.synthesis and spec.synthesis.designed_for and spec.has_linkage)
    if is_result and result is None and not np.isnan((design := Design.of(spec)).values).any():
        result = measure(design)
    # Each command tells of a loop that cannot close, and of a spring past its stroke.
    conditions = (
        [one for one in result.constraints if not one.name.startswith(("closure", "stroke"))]
        if is_result and result
        else []
    )
    broken = {one.name: one.breach for one in conditions if not one.met}
    broken |= clashes(Design.of(work.spec)) if spec.bodies and spec.has_linkage else {}
    return AtWork(work.spec, [*doubts(spec), *work.warnings, *broken.values()], result)


def _at_work(spec: Spec, exploring: bool) -> AtWork:
    synthesis, drive = spec.synthesis, spec.drive
    if not (synthesis and synthesis.goals and spec.has_linkage):
        return AtWork(spec, [])
    design = Design.of(spec)
    is_whole = abs(drive.stop - drive.start) >= drive.period and (spec.has_own_range or synthesis.means_to_turn)
    has_closures = any(target.closure for goal in synthesis.goals for target in goal.targets)
    if (is_whole and not has_closures) or np.isnan(design.values).any():
        return AtWork(spec, [])
    result = measure(design)
    ends = _input_range(result)
    if ends is None or np.allclose(ends, (drive.start, drive.stop), rtol=0, atol=1e-6):
        return AtWork(spec, list(left_out(result.design, result.stretches, result.goals)), result)
    return _with_range(result, ends, exploring)._replace(result=result)


def _with_range(result: Result, ends: tuple[float, float], exploring: bool) -> AtWork:
    spec = result.spec
    name, span = spec.document.name, spec.drive.span_text(*ends)
    if spec.input.has_range:
        assert spec.synthesis
        before = spec.synthesis.designed_for and spec.synthesis.designed_for.objective
        note = f"{name} has changed since it was designed, and now comes nearest to its targets {span}: that is used"
        note += f". They score {total(spec.synthesis, result.goals):.4g}" + (f", not {before:.4g}" if before else "")
        return AtWork(_over(spec, ends), [note])
    entry = f"input: {{from: {ends[0]:.6g}, to: {ends[1]:.6g}}}"
    if exploring or _is_motor_driven(result.design):
        mend = f"For that alone add '{entry}', or for the whole turn add 'full_rotation: true' to the constraints"
        return AtWork(
            spec, [f"{name}: this covers a whole turn, outside the working range of the targets, {span}. {mend}"]
        )
    note = f"{name} gives no range of input, so this covers the working range of its targets, {span}. To choose, add"
    return AtWork(_over(spec, ends), [f"{note} '{entry}' or another range"])


def _over(spec: Spec, ends: tuple[float, float]) -> Spec:
    return with_loops_found(with_entries(spec, ("input",), dict(zip(("from", "to"), ends, strict=True))))


def _is_motor_driven(design: Design) -> bool:
    drive = design.spec.drive
    return drive.has_speed and drive.speed != 0 and not examine(design, 0, 360).gaps


def _input_range(result: Result) -> tuple[float, float] | None:
    """What `input` should be, unless that is the user's own, a whole turn, or no one range."""
    spec, (low, high) = result.spec, result.working_range
    synthesis, drive = spec.synthesis, spec.drive
    assert synthesis
    if spec.has_own_range or not synthesis.goals:
        return None
    closes = all(one.met for one in result.constraints if one.name.startswith("closure"))
    is_whole = synthesis.means_to_turn or (synthesis.formulas and not spec.moves_with_targets)
    if is_whole or len(result.stretches) > 1 or high - low < 1e-6 or not closes:
        # A range left by an earlier design must not stay.
        return _whole_turn(spec) if spec.input.has_range else None
    # A falling range turns the speed round, which must not change what the spec asks.
    is_open = not (drive.has_speed or drive.acceleration or spec.input.step or synthesis.has_rates)
    is_open = is_open and not (spec.asks_a_velocity or spec.asked_of("angle", outside=("range", "ratio")))
    return (high, low) if (result.direction if is_open else math.copysign(1, drive.speed)) < 0 else (low, high)
