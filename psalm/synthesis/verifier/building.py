"""Whether a design's parts can be stacked. Shapely is slow to import, so only a spec with `parts` comes here."""

from collections.abc import Sequence
from dataclasses import dataclass

from psalm.errors import NoAnswerError, SpecError
from psalm.kinematics.design import Design
from psalm.measures.stacked import spans_of, stack_of
from psalm.stacking.fixings import fixings_of
from psalm.stacking.omissions import unstacked
from psalm.stacking.sweep import Span
from psalm.synthesis.verifier.motion import Stretch


@dataclass(frozen=True)
class Stacking:
    """`layers` is None if they cannot be stacked. They are `buildable` if they also keep out of every zone."""

    buildable: bool
    layers: int | None
    finding: str


def spans_at_work(design: Design, stretches: Sequence[Stretch], is_result: bool = True) -> list[Span]:
    """A result runs over its working range alone, unless its spec gives a range or has it turn fully."""
    spec = design.spec
    goes_further = spec.has_own_range or (spec.synthesis and spec.synthesis.means_to_turn)
    working = [Span(one.design, *one.inside) for one in stretches if one.inside[1] > one.inside[0]]
    return spans_of(design, working, is_all=bool(working) and is_result and not goes_further)


def stacking(design: Design, stretches: Sequence[Stretch]) -> Stacking:
    assert design.spec.parts
    try:
        stack = stack_of(spans_at_work(design, stretches), design.spec.parts)
    except NoAnswerError:
        return Stacking(False, None, "the linkage does not assemble")
    finding = "; ".join([stack.text, *unstacked(design)])
    if stack.layers and design.spec.parts.fixings:
        try:
            fixings_of(stack)
        except SpecError as fault:
            return Stacking(False, None, fault.cause)
    return Stacking(bool(stack.layers and not stack.clashes), stack.count or None, finding)
