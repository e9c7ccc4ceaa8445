from decimal import Decimal

import numpy as np
import pytest

import psalm
from psalm.spec.rewrite import with_design
from tests.support.problems import full_turn, problem, recomputed, solve
from tests.support.specs import load

pytestmark = pytest.mark.usefixtures("brief_search")


def test_a_seed_gives_the_same_file_on_any_number_of_cores():
    texts = [psalm.synthesize(load("line-6"), seed, cores=cores).spec.text for seed, cores in ((3, 1), (3, 5), (4, 1))]
    assert texts[0] == texts[1] != texts[2]


def test_kept_designs_are_clearly_different_and_in_order():
    best = psalm.synthesize(load("ellipse-10"), keep=3)
    designs = [best, *best.alternatives]
    objectives = [sum(recomputed(design)) for design in designs]
    assert len(designs) == 3
    assert objectives == pytest.approx(sorted(objectives))
    joints = [psalm.analyze(design.spec, design.goals[0].inputs).points for design in designs]
    for one, other in ((0, 1), (0, 2), (1, 2)):
        apart = (
            np.hypot(joints[one][name].x - joints[other][name].x, joints[one][name].y - joints[other][name].y)
            for name in "ABCD"
        )
        assert max(map(np.max, apart)) > 2


def test_rounding_keeps_an_active_constraint_and_reports_its_cost():
    data = problem("fbar-2", full_rotation=True, transmission=[45, 135])
    exact, result = solve(data), solve(data, round_to=0.05, round_angles_to=0.5)
    for name, value in result.dimensions.items():
        assert Decimal(repr(value)) % Decimal("0.5" if name in ("tilt", "goal 1 angle_offset") else "0.05") == 0
    assert np.abs(full_turn(result).transmission - 90).max() <= 45
    assert result.unrounded_objective == exact.objective < result.objective
    assert result.objective == pytest.approx(sum(recomputed(result)))


def test_rounding_costs_less_than_rounding_each_dimension_alone():
    spec = load("six-bar-path")
    exact, result = psalm.synthesize(spec), psalm.synthesize(spec, round_to=0.1)
    values = {index: round(exact.design.values[index], 1) for index in spec.dimensions.free}
    plain = with_design(spec, values, exact.design.closures)
    assert result.objective < path_objective(plain)


def path_objective(spec):
    targets = spec.synthesis.goals[0].targets
    path = psalm.trace(spec, "P", [target.input for target in targets])[0]
    return ((path - [(target.x, target.y) for target in targets]) ** 2).sum()


def with_guess(values):
    spec = load("square-function")
    return with_design(spec, dict(zip(spec.dimensions.free, values, strict=True)), [1])


def test_a_local_search_stays_near_a_poor_guess_and_says_so():
    guess = [5.0, 5.0, 1.0, 100.0, 0.0]
    result = psalm.synthesize(with_guess(guess), local=True, reach=0.1)
    moves = np.abs(np.array(list(result.dimensions.values())) - guess)
    assert (moves <= [0.5 + 1e-9] * 3 + [13.5 + 1e-9] * 2).all()
    assert any("as far as the local search may go" in one.finding for one in result.constraints)


def test_a_local_search_needs_values():
    with pytest.raises(psalm.SpecError, match="has no value"):
        psalm.synthesize(load("arc-5"), local=True)


def test_the_time_cap_ends_the_search_with_a_valid_design():
    result = psalm.synthesize(load("ten-bar-path"), seconds=1e-3)
    assert result.search.stopped == "time"
    assert np.abs(full_turn(result).transmission - 90).max() <= 55


def test_an_interrupt_keeps_the_best_so_far():
    def interrupt(progress):
        raise KeyboardInterrupt

    result = psalm.synthesize(load("six-bar-path"), progress=interrupt)
    assert (result.search.stopped, result.search.starts) == ("interrupted", 384)
    assert result.objective == pytest.approx(sum(recomputed(result)))


@pytest.mark.parametrize(
    "options", [{"method": "simplx"}, {"keep": 0}, {"seconds": -1}, {"round_to": float("nan")}, {"seed": -1}]
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(psalm.PsalmError):
        psalm.synthesize(load("arc-5"), **options)
