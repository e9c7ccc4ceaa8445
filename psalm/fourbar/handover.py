"""Where no exact four-bar will do, ask the optimizer for the one with FBAR's best utility, started from the dyads."""

from collections.abc import Callable
from itertools import permutations
from typing import Any, get_args

from psalm.errors import NoAnswerError
from psalm.fourbar.poses import Dyad, Poses
from psalm.fourbar.selection import Pair
from psalm.fourbar.writing import Pivots, linkage_data, pair_pivots, pose_goal, posed_spec, shape_data
from psalm.kinematics.grashof import classify
from psalm.spec.constraints import CRANK_TYPES, FourBarType
from psalm.spec.model import Spec
from psalm.spec.writer import spec_from_data
from psalm.synthesis.synthesize import synthesize
from psalm.synthesis.verifier.result import Progress

REACH = 6
"""The optimizer keeps pivots and lengths within this many times the poses' spread, unless the dyads lie further."""


def optimized(
    source: Spec,
    poses: Poses,
    dyads: list[Dyad],
    synthesis: dict[str, Any],
    seed: int,
    progress: Callable[[Progress], None] | None,
) -> dict[str, Spec | None]:
    """The best four-bar of the type asked for, or of each type. None where the search found none."""
    constraints = synthesis.get("constraints", {})
    every = CRANK_TYPES if constraints.get("full_rotation") else get_args(FourBarType)
    found: dict[str, Spec | None] = {}
    refusals = []
    for kind in [constraints["four_bar_type"]] if "four_bar_type" in constraints else every:
        typed = synthesis | {"constraints": constraints | {"four_bar_type": kind}}
        try:
            result = synthesize(_problem(source, poses, _guess(poses, dyads, kind), typed), seed, progress=progress)
        except NoAnswerError as refusal:
            found[kind] = None
            refusals.append(refusal)
            continue
        inputs = result.goals[0].inputs.tolist()
        state = result.design.at(inputs[0])
        *corners, origin = map(state.position, "ABCDP")
        angle = poses.angles[0] + result.goals[0].errors["angle"][0]
        found[kind] = posed_spec(source, poses, Pivots(*corners), origin, float(angle), inputs, typed)
    if not any(found.values()):
        raise refusals[0]
    return found


def _guess(poses: Poses, dyads: list[Dyad], kind: str) -> Pivots | None:
    """The smallest pair of the dyads that is of this type, or else the smallest."""
    pinned = [dyad for dyad in dyads if dyad.length and dyad.length < 50 * poses.size]
    pairs = [pair_pivots(poses, Pair(*pair, 1, 1)) for pair in permutations(pinned[:: 1 + len(pinned) // 30], 2)]

    def unfitness(pivots: Pivots) -> tuple[bool, float]:
        lengths = [
            abs(pivots.b - pivots.a),
            abs(pivots.c - pivots.b),
            abs(pivots.d - pivots.c),
            abs(pivots.a - pivots.d),
        ]
        return classify(*lengths) != kind, sum(lengths)

    return min((pair for pair in pairs if pair.b != pair.c and pair.b != pair.d), key=unfitness, default=None)


def _problem(source: Spec, poses: Poses, guess: Pivots | None, synthesis: dict[str, Any]) -> Spec:
    centre, origin = poses.centre, complex(poses.origins[-1])
    pivots = guess or Pivots(centre, centre + 1j, centre + 1 + 1j, centre + 1)
    reach = max(REACH * poses.size, *(2.1 * abs(point - centre) for point in (pivots[:4] if guess else (centre,))))

    def free(value: float, low: float, high: float) -> dict[str, float]:
        return ({"value": min(max(value, low), high)} if guess else {}) | {"min": low, "max": high}

    data = linkage_data(source, pivots, origin) | shape_data(source)
    for name, (x, y) in data["frame"].items():
        data["frame"][name] = [
            free(x, centre.real - reach, centre.real + reach),
            free(y, centre.imag - reach, centre.imag + reach),
        ]
    data["loops"][0]["closure"] = "any"
    for arc in data["loops"][0]["arcs"][:3]:
        arc["length"] = free(arc["length"], poses.size / 50, reach)
    data["points"][0] |= {axis: free(data["points"][0][axis], -reach, reach) for axis in "xy"}
    offset = pivots.angle_offset(float(poses.angles[-1]))
    goal = pose_goal(poses, free(offset, -180, 180), None)
    return spec_from_data(data | {"synthesis": synthesis | {"goals": [goal]}}, source.document.name)
