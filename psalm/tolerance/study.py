"""A whole tolerance study of a linkage."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.analysis.analyze import analyze_work
from psalm.errors import PsalmError, listed, suggest
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.loose import check_unstrained
from psalm.kinematics.reach import within_reach
from psalm.kinematics.travel import runs
from psalm.spec.model import Spec
from psalm.spec.rewrite import with_keys
from psalm.synthesis.standing import standing
from psalm.synthesis.verifier.working import at_work
from psalm.tolerance.bands import Output, Sensitivity, chosen_outputs, offset_tolerances
from psalm.topology.doubts import doubts

if TYPE_CHECKING:
    from psalm.tolerance.monte_carlo import MonteCarlo

DISTRIBUTIONS = ("normal", "uniform")
MOST_STEPS = 20_000

Bands = dict[str, dict[str, Floats]]


@dataclass(frozen=True)
class Share:
    """One dimension or clearance. `share` is of the output's variance, and `worst` the most that it alone moves it."""

    name: str
    size: float
    share: float
    worst: float


@dataclass(frozen=True, eq=False)
class Tolerances:
    """`points` and `links` give the half-width of the `worst_case` and `rss` band of each part, along `input`.

    `linear` says where those can be trusted. `rankings` is for the `outputs`.
    """

    spec: Spec = field(repr=False)
    sensitivity: Sensitivity = field(repr=False)
    input: Floats
    outputs: list[Output]
    points: dict[str, Bands]
    links: dict[str, Bands]
    linear: Flags
    rankings: dict[str, list[Share]]
    monte_carlo: "MonteCarlo | None"
    warnings: list[str]

    def slopes(self, output: Output) -> dict[str, dict[str, Floats]]:
        """The change in each part of an output for a unit change in each dimension."""
        pairs = zip(self.sensitivity.names, self.sensitivity.slopes(output), strict=True)
        return {name: dict(zip(output.parts, slope, strict=True)) for name, slope in pairs}


def analyze_tolerances(
    spec: Spec,
    *,
    points: Sequence[str] = (),
    links: Sequence[str] = (),
    builds: int = 0,
    seed: int = 0,
    distribution: str = "normal",
) -> Tolerances:
    """What each `tol` and clearance does to the motion. With `builds`, a Monte Carlo run of that many too.

    `points` and `links` are the outputs to rank the dimensions for. A normal distribution takes `tol` as three
    standard deviations.
    """
    if distribution not in DISTRIBUTIONS:
        raise PsalmError(f"there is no distribution '{distribution}'. {suggest(distribution, DISTRIBUTIONS)}")
    sensitivity, warnings = _sensitivity(spec)
    offsets = list(offset_tolerances(spec))
    if offsets and not builds and not sensitivity.sizes.any():
        raise spec.error(offsets[0], _offsets_left_out(spec), "Add --builds 1000, or give a dimension a tol.")
    if not offsets and not sensitivity.sizes.any():
        mend = "Add some, as in length: {value: 40, tol: 0.05}, or let --allow propose them."
        if spec.sketch:
            mend = "Add 'clearances: {all: 0.05}', or run 'psalm convert' and give the loops' lengths a tol."
        raise spec.error(
            ("sketch" if spec.sketch else "loops",), "no dimension has a tolerance, and no pin a clearance", mend
        )
    return study(sensitivity, chosen_outputs(sensitivity.design, points, links), warnings, builds, seed, distribution)


def study(
    sensitivity: Sensitivity,
    outputs: list[Output],
    warnings: list[str],
    builds: int = 0,
    seed: int = 0,
    distribution: str = "normal",
) -> Tolerances:
    design, inputs = sensitivity.design, sensitivity.inputs
    spec, linear, assembled = design.spec, sensitivity.linear(sensitivity.sizes), design.at(inputs).assembled
    warnings = warnings + [
        f"from {spec.drive.text(inputs[first])} to {spec.drive.text(inputs[last])} loop {loop} is too near "
        "a dead point for the linear bands to hold: the real error may be larger, or it may not assemble"
        for loop, holds in enumerate(linear, start=1)
        for first, last in runs(~holds & assembled)
    ]
    trusted, sizes = np.asarray(linear.all(axis=0)), sensitivity.sizes
    for output in outputs:
        straight, exact = (
            (sizes @ np.nan_to_num(reaches[:, trusted])).max(initial=0)
            for reaches in (sensitivity.reaches(output), sensitivity.reaches_over(output, sizes))
        )
        if exact > 1.1 * straight + 1e-9 * (design.scale if output.is_point else 1):
            warnings.append(
                f"the linear bands understate the error in {output.label}: the tolerances, taken whole, add up to "
                f"{exact:.3g} in place of {straight:.3g}. Use --builds"
            )
    if spec.gears:
        warnings.append("gears and belts are taken to have no backlash, and their ratios to be exact")
    if _changes_passed(design, inputs):
        warnings.append("the bands hold on each side of a change point, for a build that has not folded there")
    if offset_tolerances(spec):
        warnings.append(_offsets_left_out(spec) + ". Use --builds" * (builds <= 0))
    sampled = None
    if builds > 0:
        from psalm.tolerance.monte_carlo import monte_carlo  # it brings in numba

        _check_clear(design, inputs, "random builds")
        usual = design.during(None)
        synthesis = usual.spec.synthesis
        if synthesis and synthesis.require:
            warnings.append(
                "the builds are not judged by 'require'. To see how far a measure can stray, use its band()"
            )
        result = standing(usual) if synthesis and synthesis.goals else None
        sampled = monte_carlo(design, inputs, outputs, result, builds, seed, distribution)
    return Tolerances(
        spec,
        sensitivity,
        inputs,
        outputs,
        {name: sensitivity.bands(Output(name, True)) for name in design.linkage.points},
        {name: sensitivity.bands(Output(name, False)) for name in design.linkage.moving_links},
        trusted,
        {output.name: _ranking(sensitivity, output, trusted & within_reach(design, inputs)) for output in outputs},
        sampled,
        warnings,
    )


def propose_tolerances(
    spec: Spec, allowed: float, *, point: str | None = None, link: str | None = None, rss: bool = False
) -> Spec:
    """The spec with the widest tolerances that keep a point within `allowed`, or a link within that many degrees.

    They hold in the worst case, or with `rss` as a root sum of squares.
    """
    from psalm.tolerance.allocation import widest_tolerances  # SciPy is slow to import

    if not 0 < allowed < math.inf:
        raise PsalmError("the error allowed must be a number above 0.")
    if spec.sketch:
        raise spec.error(("sketch",), "a sketch has no place for tolerances", "Run 'psalm convert' on it first.")
    sensitivity, _ = _sensitivity(spec, fine=True)
    _check_clear(sensitivity.design, sensitivity.inputs, "proposed tolerances")
    outputs = chosen_outputs(sensitivity.design, [point] if point else [], [link] if link else [])
    if len(outputs) > 1:
        raise PsalmError("the error allowed is for one output. Choose it with --point or --link.")
    widths, slots = widest_tolerances(sensitivity, outputs[0], allowed, rss), sensitivity.design.spec.dimensions.slots
    # A parameter has one tolerance, which must suit each of its uses.
    keys = {
        index: {"tol": min(width for slot, width in widths.items() if slots[slot].place == own.place)}
        for index, own in enumerate(spec.dimensions.slots)
        if index in widths
    }
    return with_keys(spec, keys).during(spec.motion)


def _changes_passed(design: Design, inputs: Floats) -> list[float]:
    """The change points that the design goes straight through between these inputs."""
    low, high = float(inputs.min()), float(inputs.max())
    found = examine(design, low, high).singularities if design.course(inputs).changes else ()
    return [one.input for one in found if one.kind == "change point"]


def _check_clear(design: Design, inputs: Floats, asked: str) -> None:
    if changes := _changes_passed(design, inputs):
        spec = design.spec
        cause = (
            f"{asked} cannot be followed through the change point at {spec.drive.text(changes[0])}: "
            "with the least error, a rigid linkage locks or folds there"
        )
        raise spec.error(spec.range_place, cause, "Narrow the range to one side of it.")


def _sensitivity(spec: Spec, fine: bool = False) -> tuple[Sensitivity, list[str]]:
    """With `fine`, the inputs are close enough that nothing is missed between them."""
    work = at_work(spec)
    inputs = work.spec.drive.positions()
    if len(inputs) > MOST_STEPS:
        raise spec.error(
            spec.range_place, f"a tolerance study takes at most {MOST_STEPS:,} steps", "Use a larger step."
        )
    analysis = analyze_work(
        work,
        np.union1d(inputs, np.linspace(inputs.min(), inputs.max(), 721)) if fine and not spec.drive.listed else inputs,
    )
    check_unstrained(spec, analysis.design.linkage)
    return Sensitivity.of(analysis.design, analysis.input), list(dict.fromkeys(analysis.warnings + doubts(spec)))


def _offsets_left_out(spec: Spec) -> str:
    names = listed(spec.dimensions.names[place] for place in offset_tolerances(spec))
    return f"the tol on {names} is in no band, and counts only in the share of builds that miss a target"


def _ranking(sensitivity: Sensitivity, output: Output, linear: Flags) -> list[Share]:
    terms = (
        np.nan_to_num(sensitivity.reaches(output)[:, linear if linear.any() else ~linear]) * sensitivity.sizes[:, None]
    )
    variances = (terms**2).sum(axis=1)
    rows = zip(
        sensitivity.names,
        sensitivity.sizes.tolist(),
        (variances / (variances.sum() or 1)).tolist(),
        terms.max(axis=1).tolist(),
        strict=True,
    )
    return sorted((Share(*row) for row in rows if row[1]), key=lambda share: -share.share)
