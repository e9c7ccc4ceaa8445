"""The published and recovered cases, each checked again from its written file."""

import numpy as np
import pytest
import yaml

import psalm
from tests.support import required
from tests.support.chains import path_problem, random_chain
from tests.support.problems import full_turn, recomputed, solve
from tests.support.specs import case, load

GOALS = case("goals.yml")


# One of each kind. The benchmark `cases` runs them all, on 20 seeds.
@pytest.mark.parametrize("name", [name for name in GOALS if name not in ("ellipse-10", "fbar-3", "eight-bar-path")])
def test_the_default_search_meets_the_best_known_objective(name):
    result = psalm.synthesize(load(name))
    objective = sum(recomputed(result))
    assert objective <= GOALS[name][0]
    assert result.objective == pytest.approx(objective, rel=1e-6, abs=1e-18)

    constraints = yaml.safe_load(result.spec.text)["synthesis"].get("constraints", {})
    if "four_bar_type" in constraints:
        assert psalm.check(result.spec).four_bar_type == constraints["four_bar_type"]
    (goal,) = result.goals
    between = np.linspace(goal.inputs.min(), goal.inputs.max(), 2000)
    analysis = full_turn(result) if constraints.get("full_rotation") else psalm.analyze(result.spec, between)
    least, greatest = constraints.get("transmission", (0, 180))
    assert least < analysis.transmission.min() < analysis.transmission.max() < greatest
    for closure in set(goal.closures):
        moves = np.diff(goal.inputs[np.array(goal.closures) == closure])
        assert len(set(np.sign(moves))) == 1
        assert abs(moves.sum()) <= 360


@pytest.mark.usefixtures("brief_search")
@pytest.mark.parametrize("name", ["lid", "bike", "press"])
def test_a_brief_search_meets_the_requirements_and_the_best_known_objective(name):
    result = psalm.synthesize(psalm.load(required.FOLDER / f"{name}.yaml"))
    assert result.objective == pytest.approx(required.OBJECTIVES[name](result.spec), rel=1e-5)
    assert result.objective <= required.GOALS[name][0]


@pytest.mark.parametrize(("types", "timed"), [((4, 1), True), ((3, 5), False), ((2, 8), True), ((6, 7, 1), False)])
def test_a_random_linkage_with_slides_is_recovered(types, timed):
    random = np.random.default_rng(sum(types))
    data, size = path_problem(random_chain(types, random, transmission=33), random, timed=timed)
    assert np.sqrt(np.mean(recomputed(solve(data)))) < 1e-4 * size


@pytest.mark.parametrize("timed", [True, False])
def test_many_targets_are_all_met_although_the_search_samples_them(timed):
    random = np.random.default_rng(5)
    data, size = path_problem(random_chain((1,), random, transmission=33), random, targets=200, timed=timed)
    result = solve(data)
    assert len(result.goals[0].inputs) == 200
    assert np.sqrt(max(recomputed(result))) < 1e-7 * size
