"""Whether a spec's `input` takes in all that its goals ask."""

from collections.abc import Iterator

from psalm.kinematics.design import Design
from psalm.synthesis.verifier.motion import Stretch
from psalm.synthesis.verifier.scoring import GoalResult


def left_out(design: Design, stretches: list[Stretch], goals: list[GoalResult]) -> Iterator[str]:
    spec, first = design.spec, stretches[0]
    drive, own = spec.drive, (spec.drive.start, spec.drive.stop)
    if any(stretch.design.closures != design.closures for stretch in stretches):
        yield "some targets lie on loop 1's other closure, which a range of input does not reach"
    met, spans = (first.start, first.stop), [(first.start, first.stop)]
    if spec.synthesis and (spec.synthesis.constraints.full_rotation or spec.holds_its_range):
        spans = [(float(at), float(at)) for goal in goals if not goal.motion for at in goal.inputs]
        met = min(spans, default=met)[0], max(spans, default=met)[0]
    if spec.has_own_range and not all(drive.covers(own, span) for span in spans):
        has_offset = spec.synthesis and any(goal.input_offset for goal in spec.synthesis.goals)
        other = "narrow the goal's input_offset" if has_offset else "give the targets inputs within it"
        yield (
            f"the targets are met {drive.span_text(*met)}, partly or wholly outside the "
            f"{'stroke' if drive.straight else 'range'} under 'input', {drive.span_text(*own)}. "
            f"Change 'input', or {other}"
        )
