"""Warnings of loads that, over a design's motion, may not do what was meant."""

from collections.abc import Iterator

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.dynamics.buying import Motion
from psalm.dynamics.inverse import Run
from psalm.dynamics.results import Forces, Span
from psalm.kinematics.travel import runs
from psalm.spec.document import Place
from psalm.spec.loads import LoadTable
from psalm.spec.model import Spec
from psalm.topology.names import friction_of

_BRIEF = 1e-3
"""Of the motion."""
_WEAK = 0.01
"""Of the hand's best leverage."""
_TIPPING = 0.05
"""Of the linkage's size: the arm of a slide's couple beyond which the length of its bearing matters."""


def load_doubts(motions: list[Motion]) -> Iterator[str]:
    """The first motion is the one that is shown. What to buy takes in the others too."""
    spec = motions[0][0][0].design.spec
    if spec.loads.payloads and "gravity" not in spec.loads.model_fields_set:
        yield "there is no gravity, so a payload has inertia but no weight. Add 'gravity: true' to the loads, or false"
    if spec.loads.dampers and not spec.drive.speed:
        yield "the speed is 0, so the dampers do nothing"
    for name, place, load in spec.loads.each():
        if getattr(load, "when", ()) and not any(_acts(place, *motion) for motion in motions):
            yield f"{name} never acts: its 'when' holds nowhere in the motion"
    for ways, fine in motions:
        own = ways[0].design.spec
        where = "" if own.motion == spec.motion else f"in {own.motion or 'the motion of the input'}, "
        yield from (where + one for one in (*_tables(ways[0], fine[0]), *_hand(ways[0], fine[0]), *_jams(own, fine)))
        yield from (*_tipping(ways[0], fine[0]), *_brief(ways[0], fine[0].input))


def _brief(run: Run, inputs: Floats) -> Iterator[str]:
    for name, place, _ in (one for one in run.design.spec.loads.each() if getattr(one[2], "when", ())):
        acts = spans(run.gauge.along([run.machine.loading.switches[place]], inputs)[0] > 0, inputs)
        if acts and 0 < max(stop - start for start, stop in acts) < _BRIEF * np.ptp(inputs):
            yield f"{name} acts so briefly that the flywheel, and a formula's mean or rms, may miss it"


def _acts(place: Place, ways: list[Run], fine: list[Forces]) -> bool:
    switches = [one.machine.loading.switches[place] for one in (ways[:1] if ways[0].design.spec.repeats else ways)]
    return bool((ways[0].gauge.along(switches, fine[0].input) > 0).any())


def spans(flags: Flags, inputs: Floats) -> list[Span]:
    return [(float(inputs[first]), float(inputs[last])) for first, last in runs(flags)]


def _jams(spec: Spec, fine: list[Forces]) -> Iterator[str]:
    for way, found in zip(("",) if spec.repeats else ("", " on the way back"), fine, strict=False):
        for span in spans(found.jammed, found.input)[:3] if found.jammed is not None else ():
            yield f"friction jams the linkage{way} {spec.drive.span_text(*span)}: no drive can move it there"


def _tipping(run: Run, fine: Forces) -> Iterator[str]:
    for slide, given in friction_of(run.design.spec, run.design.linkage)[1].items():
        normal, couple = np.nan_to_num(np.abs(fine.slides[slide.name]))
        loads = np.nan_to_num(np.abs([force for on in fine.pins.values() for force in on.values()]))
        arm = _TIPPING * run.design.scale * run.forces.metres
        if not given.length and couple.max() > arm * max(normal.max(), loads.max(initial=0)):
            yield (
                f"a couple tips {slide.link} in its slide, which adds friction that is left out. Give the length of "
                f"its bearing, as in friction: {{{slide.link}: {{length: 50}}}}"
            )


def _tables(run: Run, fine: Forces) -> Iterator[str]:
    loading = run.machine.loading
    for name, place, table in (one for one in run.design.spec.loads.entries() if isinstance(one[2], LoadTable)):
        values, acts = run.gauge.along(
            [loading.argument(place, table), loading.switches.get(place[:3], 1.0)], fine.input
        )
        (low, first), (high, last) = sorted((table.table[0], table.table[-1]))
        values, slack = values[acts > 0], 1e-3 * (high - low)
        if len(values) and ((first and values.min() < low - slack) or (last and values.max() > high + slack)):
            yield (
                f"the table of {name} runs from {low:g} to {high:g}, but {table.against} runs from {values.min():.6g} "
                f"to {values.max():.6g}. Beyond the table, the load keeps its value at the end"
            )


def _hand(run: Run, fine: Forces) -> Iterator[str]:
    if run.forces.hand:
        leverage = run.gauge.along([run.forces.advantage], fine.input)[0]
        if (size := np.nan_to_num(np.abs(leverage), nan=np.inf)).min() <= _WEAK * np.nan_to_num(np.abs(leverage)).max():
            where = run.design.spec.drive.text(fine.input[size.argmin()])
            yield f"the hand has almost no leverage at {where}, so its force there has no bound. Try another direction"
