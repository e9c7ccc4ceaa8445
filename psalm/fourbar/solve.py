"""Find the best four-bar for a `four_bar` section, by the method that suits it."""

import cmath
import json
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from psalm.errors import NoAnswerError, listed
from psalm.fourbar import families
from psalm.fourbar.classification import Classification, classify_design, cognates
from psalm.fourbar.five_poses import burmester_dyads
from psalm.fourbar.function import function_generators
from psalm.fourbar.poses import Dyad, Poses, check_poses
from psalm.fourbar.selection import Pair, Selection
from psalm.fourbar.sweeping import Bulk
from psalm.fourbar.writing import crank_angles, pair_pivots, posed_spec
from psalm.kinematics.design import Design
from psalm.spec.constraints import CRANK_TYPES, Constraints
from psalm.spec.model import Spec
from psalm.spec.poses import FourBar
from psalm.synthesis.verifier.measuring import measure
from psalm.synthesis.verifier.result import Progress, Result
from psalm.topology.doubts import doubts
from psalm.topology.shapes import check_bodies_for_four_bar

PREFERRED = ({"transmission": (30, 150), "link_ratio": 10}, {"transmission": (10, 170), "link_ratio": 30})
"""Among endless exact answers the smallest is useless, so the first of these that can hold fills in for the spec."""

_MOST_VERIFIED = 40
_EXACT = 1e-12


@dataclass(frozen=True)
class Linkage:
    """One verified four-bar."""

    result: Result
    classification: Classification

    @property
    def pivots(self) -> dict[str, complex]:
        """Each joint at the first target."""
        state = self.result.design.at(self.result.goals[0].inputs[0])
        return {name: state.position(name) for name in "ABCD"}

    @property
    def dyads(self) -> list[Dyad]:
        (a, b, c, d), design = self.pivots.values(), self.result.design
        slides = [cmath.rect(1, math.radians(design.values[slide.angle])) for slide in design.linkage.slides]
        return [Dyad(a, b), Dyad(None, c, slides[0]) if slides else Dyad(d, c)]

    @property
    def utility(self) -> float:
        """FBAR's: the objective over the number of poses."""
        return self.result.objective / len(self.result.goals[0].inputs)


@dataclass(frozen=True, eq=False)
class FourBarResult:
    """`linkages` are ranked, best first. `removed` counts the pairs tried, then those that each filter removed.

    `dyads` holds all the exact ones for five poses, and otherwise the two of the best exact linkage.
    """

    source: Spec = field(repr=False)
    method: str
    linkages: list[Linkage] = field(default_factory=list)
    dyads: list[Dyad] = field(default_factory=list)
    removed: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """Those of the source, then those of the best linkage."""
        return doubts(self.source) + (self.best.warnings + self.best.stacking_warnings if self.linkages else [])

    @property
    def best(self) -> Result:
        return self.linkages[0].result

    @property
    def spec(self) -> Spec:
        """The best linkage, with a goal that lists the poses and their input angles."""
        return self.best.spec

    def cognates(self) -> list[Spec]:
        return cognates(self.best.design)

    def save(self, path: str | Path) -> None:
        self.best.save(path)

    def _repr_svg_(self) -> str:
        return self.best._repr_svg_()


class NoFourBarError(NoAnswerError):
    """No linkage passes. `found` still has the dyads and the count of each filter."""

    def __init__(self, message: str, found: FourBarResult) -> None:
        super().__init__(message)
        self.found = found


def design_four_bar(
    spec: Spec, seed: int = 0, *, exact: bool = False, progress: Callable[[Progress], None] | None = None
) -> FourBarResult:
    """The best four-bar for a spec's `four_bar` section. Raises NoAnswerError, naming the cause, if there is none.

    Where no exact four-bar passes, the optimizer takes over, unless `exact` is set or the spec chooses dyads.
    """
    section = spec.four_bar
    if section is None:
        raise spec.error(
            (), "this spec has no 'four_bar' section", "Run 'psalm example martin-crank-rocker' to see one."
        )
    check_bodies_for_four_bar(spec)
    found = _for_function(spec, section) if section.function else _for_poses(spec, section, seed, exact, progress)
    dropped = [
        key
        for key in ("masses", "loads", "friction", "sizing", "balance", "clearances")
        if spec.document.root.child(key)
    ]
    note = f"the linkage has no {listed(dropped, 'or')} yet, since those depend on its links. Add them to the result"
    return replace(found, notes=[*found.notes, note]) if dropped else found


def _for_poses(
    spec: Spec, section: FourBar, seed: int, exact: bool, progress: Callable[[Progress], None] | None
) -> FourBarResult:
    poses = Poses.of(section)
    check_poses(spec, poses)
    found, starts = _exactly(spec, section, poses)
    if found.linkages:
        return found if len(poses) == 5 else replace(found, dyads=found.linkages[0].dyads)
    if exact or section.prescribed:
        raise NoFourBarError(f"{spec.document.name}: {_why_none(found)}.", found)

    from psalm.fourbar.handover import optimized  # it brings in numba

    try:
        specs = optimized(spec, poses, starts, _synthesis(section, poses), seed, progress)
    except NoAnswerError as refusal:
        raise NoFourBarError(
            f"{spec.document.name}: {_why_none(found)}. The optimizer did no better.\n{refusal}", found
        ) from None
    linkages = sorted(
        _verified(filter(None, specs.values())),
        key=lambda linkage: (max(linkage.utility, _EXACT), linkage.classification.perimeter),
    )
    if not linkages:
        raise NoFourBarError(f"{spec.document.name}: {_why_none(found)}. The optimizer did no better.", found)
    note = f"{_why_none(found)}, so the optimizer took over"
    note += ". Its linkage meets the poses only approximately" * (linkages[0].utility > _EXACT)
    missing = [kind for kind in specs if kind not in {linkage.classification.type for linkage in linkages}]
    notes = [note, f"it found no {' or '.join(missing)} that meets the constraints"] if missing else [note]
    return replace(found, method="optimizer", linkages=linkages, notes=notes)


def _pivot_family(section: FourBar, poses: Poses) -> tuple[str, families.Family, list[Dyad]]:
    """The method's name, the dyads that it offers, and for five or more poses those dyads as a list."""
    if len(poses) <= 3 or poses.only_translate:
        return "standard form", families.free_family(poses), []
    if len(poses) == 4:
        return "Burmester curves", families.curve_family(poses, section.beta2), []
    dyads = burmester_dyads(poses)
    if section.sweep:
        return "numerical pivot curves", families.listed(families.swept_dyads(poses, section.sweep)), dyads or []
    if dyads is None:
        # The fifth pose adds no condition, so the curves of the first four serve, and verification has the last word.
        return "Burmester curves", families.curve_family(poses[:4], None), []
    return "Burmester dyads", families.listed(dyads), dyads


def _exactly(spec: Spec, section: FourBar, poses: Poses) -> tuple[FourBarResult, list[Dyad]]:
    """The linkages that pass, and the dyads from which the optimizer may start."""
    method, family, dyads = _pivot_family(section, poses)
    grid = family.dyads(family.valid_grid())
    starts = [grid.dyad(index) for index in range(len(grid.fixed))]
    found = FourBarResult(spec, method, dyads=dyads if len(poses) == 5 else [])
    if len(poses) > 5 and not section.prescribed and not poses.only_translate:
        family = families.listed([dyad for dyad in starts if dyad.misses(poses).max() < 1e-7 * poses.size])
    try:
        sides = [
            families.chosen_family(poses, choice, side)
            if choice
            else families.region_family(poses, section.constraints, pivot) or family
            for side, pivot, choice in (("crank", "A", section.crank), ("follower", "D", section.follower))
        ]
    except NoAnswerError as refusal:
        raise NoFourBarError(f"{spec.document.name}: {refusal}", found) from None
    constraints, endless = _constraints(section), any(side.steps.any() for side in sides)
    unsaid = [key for key in PREFERRED[0] if endless and getattr(constraints, key) is None]
    for preferred in [*({key: limits[key] for key in unsaid} for limits in PREFERRED if unsaid), {}]:
        limits, with_reach = constraints.model_copy(update=preferred), "link_ratio" in preferred
        pairs, removed = Selection(poses, sides[0], sides[1], limits, Bulk.of(spec), section.rank, with_reach).run()
        wanted = 1 if endless or len(pairs) > 12 else len(pairs)
        specs = (_pair_spec(spec, section, poses, pair) for pair in pairs[:_MOST_VERIFIED])
        linkages = list(islice(_verified(specs), wanted))
        if pairs and not linkages:
            removed["verification"] = min(len(pairs), _MOST_VERIFIED)
        found = replace(found, linkages=linkages, removed=removed)
        if linkages:
            return replace(found, notes=list(_notes(linkages[0], poses, preferred, bool(unsaid)))), starts
    return found, starts


def _notes(best: Linkage, poses: Poses, preferred: dict[str, Any], unsaid: bool) -> Iterator[str]:
    if preferred:
        assumed = " and ".join(f"{key}: {json.dumps(value)}" for key, value in preferred.items())
        mend = "Set your own under 'constraints', or try 'rank: transmission'"
        yield f"the search assumed {assumed}, to keep the linkage usable. {mend}"
    elif unsaid:
        yield "every linkage that passes has a very short link or nearly locks, so this one may be of no use"
    errors = best.result.goals[0].errors
    misses, twist = np.hypot(errors["x"], errors["y"]), np.abs(errors["angle"]).max()
    if misses.max() > 1e-3 * poses.size or twist > 0.1:
        yield f"the pivots are not exact, so the linkage misses the poses by up to {misses.max():.2g} and {twist:.2g}°"


def _constraints(section: FourBar) -> Constraints:
    """Whoever asks for a crank means to turn it."""
    turns = section.constraints.four_bar_type in CRANK_TYPES
    return section.constraints.model_copy(update={"full_rotation": True}) if turns else section.constraints


def _synthesis(section: FourBar, poses: Poses | None) -> dict[str, Any]:
    """The result's `synthesis` section, but for its goal."""
    constraints = _constraints(section).model_dump(mode="json", exclude_defaults=True)
    scales = {"position_scale": section.position_scale or float(f"{poses.size / 100:.1g}")} if poses else {}
    return ({"constraints": constraints} if constraints else {}) | scales | {"angle_scale": section.angle_scale}


def _pair_spec(spec: Spec, section: FourBar, poses: Poses, pair: Pair) -> Spec:
    origin, angle = complex(poses.origins[-1]), float(poses.angles[-1])
    return posed_spec(
        spec, poses, pair_pivots(poses, pair), origin, angle, crank_angles(poses, pair), _synthesis(section, poses)
    )


def _verified(specs: Iterable[Spec]) -> Iterable[Linkage]:
    results = (measure(Design.of(spec)) for spec in specs)
    return (Linkage(result, classify_design(result.design)) for result in results if result.feasible)


def _why_none(found: FourBarResult) -> str:
    pairs, *_ = found.removed.values()
    count = len(found.source.four_bar.poses) if found.source.four_bar else 0
    if not pairs:
        return f"no four-bar passes exactly through these {count} poses"
    causes = ", ".join(f"{name}: {number:,}" for name, number in list(found.removed.items())[1:] if number)
    parallel = Poses.of(found.source.four_bar).parallel() if count else []  # type: ignore[arg-type]
    why = f": poses {listed(parallel)} are parallel, which only a parallelogram can give" * (2 < len(parallel) < count)
    if found.removed.get("branch defect") == pairs:
        why += ": the linkage would have to be taken apart between two poses. Move a pivot, or swap crank and follower"
    return f"no pair of dyads passes, of {pairs:,} tried ({causes}){why}"


def _for_function(spec: Spec, section: FourBar) -> FourBarResult:
    assert section.function
    specs = list(function_generators(spec, section.function, _synthesis(section, None)))
    results = [measure(Design.of(one)) for one in specs if one]
    removed = {"pairs": len(specs), "branch defect": specs.count(None)}
    faults = [next(one for one in result.constraints if not one.met) for result in results if not result.feasible]
    removed |= Counter(fault.name for fault in faults)
    linkages = [Linkage(result, classify_design(result.design)) for result in results if result.feasible]
    found = FourBarResult(
        spec, "precision points", sorted(linkages, key=lambda linkage: linkage.utility), removed=removed
    )
    if not linkages:
        causes = [f"{fault.name}: {fault.finding}" for fault in faults] + ["a branch defect"] * (None in specs)
        why = "no four-bar through the precision points passes: " + ("; ".join(causes) or "none is real")
        raise NoFourBarError(
            f"{spec.document.name}: {why}. Try other angle ranges, or 'psalm synthesize' with the formula.", found
        )
    return found
