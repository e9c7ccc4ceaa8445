"""A design's forces over its whole motion, there and back, with what friction costs and what must be bought."""

from dataclasses import replace

import numpy as np

from psalm.analysis.analyze import analyze_work
from psalm.dynamics.buying import Motion, mean, to_buy
from psalm.dynamics.inverse import Run
from psalm.dynamics.load_doubts import load_doubts, spans
from psalm.dynamics.results import Forces, Friction, Losses
from psalm.errors import PsalmError
from psalm.kinematics import scan
from psalm.kinematics.analysis import Analysis
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.measures.loading import check_loaded
from psalm.measures.machine import efficiency
from psalm.measures.model import Model
from psalm.measures.overruns import check_strokes
from psalm.spec.model import Spec
from psalm.synthesis.verifier.working import at_work


def forces(spec: Spec) -> Forces:
    """The drive's effort, every joint's reaction and what to buy, from the spec's `masses`, `loads` and `friction`.

    Raises NoAnswerError if the motion takes a spring past its stroke.
    """
    check_loaded(spec)
    analysis = analyze_work(at_work(spec))
    check_strokes(analysis.design)
    return forces_of(analysis)


def forces_of(analysis: Analysis) -> Forces:
    """Whether or not the springs keep within their strokes."""
    motions = _motions(analysis.design)
    (ways, fine), (bought, notes) = motions[0], to_buy(motions)
    found = [replace(run.at(analysis.input), fine=own) for run, own in zip(ways, fine, strict=True)]
    friction = _friction(ways, fine) if ways[0].rubs else None
    warnings = [*analysis.warnings, *found[0].warnings, *load_doubts(motions), *notes]
    return replace(
        found[0],
        warnings=list(dict.fromkeys(warnings)),
        backwards=next(iter(found[1:]), None),
        friction=friction,
        to_buy=bought,
    )


def load_warnings(spec: Spec) -> list[str]:
    """What `forces` would say of the loads, such as that friction jams the linkage. Nothing if it would refuse."""
    try:
        check_loaded(spec)
        return list(dict.fromkeys(load_doubts(_motions(Design.of(at_work(spec).spec)))))
    except PsalmError:
        return []


def _motions(design: Design) -> list[Motion]:
    """The design's own is first."""
    names = dict.fromkeys([design.spec.motion, None, *design.spec.motions])
    return [(ways, _finely(ways)) for ways in (ways_of(design.during(name)) for name in names)]


def ways_of(design: Design) -> list[Run]:
    """Forwards, and backwards if that differs. Masses with no speed are taken at rest."""
    spec = design.spec
    model = Model.of(design, (0.0, 0.0) if spec.masses and not spec.drive.has_speed else None)
    ways = [Run(design, model)]
    if spec.friction or spec.loads.has_way:
        back = Run(design, model.running(-1))
        ways += [back] * (back.rubs or back.forces.efforts != ways[0].forces.efforts or bool(back.forces.hand))
    return ways


def _finely(ways: list[Run]) -> list[Forces]:
    """At rising inputs, with both sides of each load's edge, and each singular position, where forces have no value."""
    design, gauge = ways[0].design, ways[0].gauge
    low, high = sorted((design.spec.drive.start, design.spec.drive.stop))
    grid, switches = scan.grid(low, high), [one for run in ways for one in run.machine.loading.edges]
    edges = scan.edges(lambda at: gauge.along([0.0, *switches], at) > 0.5, grid).inputs
    beside = edges[:, None] + 1e-9 * (high - low) * np.array([-1.0, 1.0])
    singular = [one.input for one in examine(design, low, high).singularities if one.kind != "near change point"]
    inputs = np.unique(np.clip([*grid, *beside.ravel(), *singular], low, high))
    return [run.at(inputs) for run in ways]


def _friction(ways: list[Run], fine: list[Forces]) -> Friction:
    inputs, gauge, losses = fine[0].input, ways[0].gauge, []
    for run, found in zip(ways, fine, strict=True):
        assert found.jammed is not None
        work, ideal = (mean(one, inputs) for one in gauge.along([run.forces.work, run.frictionless.work], inputs))
        lost = (work - ideal) * float(np.ptp(inputs)) / run.design.spec.drive.rate_unit
        share = float(efficiency(work, ideal)) if work or ideal else np.nan
        losses.append(Losses(share, lost, spans(found.jammed, inputs)))
    holds = gauge.along([ways[0].machine.holding], inputs)[0] > 1  # with no load it is just 1
    hubs = {pin: hub for pin, hub in ways[0].forces.hubs.items() if len(ways[0].design.linkage.pins[pin]) > 2}
    return Friction(losses[0], losses[1], spans(holds, inputs), hubs)
