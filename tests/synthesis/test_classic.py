import math

import numpy as np
import pytest
import yaml

import psalm
from psalm.synthesis.optimizer.classic import coefficients
from psalm.synthesis.optimizer.engine import POLISH, Engine
from psalm.synthesis.optimizer.kernels.repairs import both_extended, shorter_extended
from psalm.synthesis.optimizer.kernels.simplex import simplex
from psalm.synthesis.optimizer.problem import Problem
from tests.support.chains import to_spec
from tests.support.fbar import PUBLISHED, from_printed_start, with_variables
from tests.support.problems import FREE, crank_problem, full_turn, problem, recomputed, recomputed_terms, solve
from tests.support.specs import case, four_bar, load


def angle_between(first, second, span):
    return math.degrees(math.acos((first**2 + second**2 - span**2) / (2 * first * second)))


def test_two_short_arcs_grow_equally_to_the_limit():
    first, second = both_extended(30, 50, 100, math.cos(math.radians(140)))
    assert second - first == pytest.approx(20)
    assert angle_between(first, second, 100) == pytest.approx(140)


@pytest.mark.parametrize(("span", "longer_becomes"), [(70, 100), (50, 25 / math.sin(math.radians(20)))])
def test_one_short_arc_grows_to_the_limit_or_both_become_equal(span, longer_becomes):
    shorter, longer = shorter_extended(100, span, math.cos(math.radians(40)))
    assert longer == pytest.approx(longer_becomes)
    assert angle_between(shorter, longer, span) == pytest.approx(40)


def test_the_simplex_reaches_the_best_known_design():
    data, goal = problem("fbar-2"), case("goals.yml")["fbar-2"][0]
    data["synthesis"]["simplex"] = {"acceptable": goal}
    assert sum(recomputed(solve(data, method="simplex"))) <= goal


@pytest.mark.parametrize("method", ["simplex", "hooke-jeeves"])
def test_fbars_problem_2_from_its_printed_start(method):
    published = PUBLISHED["fbar-2"]
    result = psalm.synthesize(from_printed_start("fbar-2"), method=method, local=True)
    assert sum(recomputed(result)) / 5 == pytest.approx(published["utility"], rel=1e-3)


@pytest.mark.parametrize("method", ["simplex", "hooke-jeeves"])
def test_a_classic_method_holds_the_transmission_limits(method):
    data = problem("arc-5", transmission=[50, 130])
    data["synthesis"][method.replace("-", "_")] = {"iterations": 100}
    result = solve(data, method=method)
    assert np.abs(full_turn(result).transmission - 90).max() <= 40
    assert sum(recomputed(result)) < 0.01


def one_iteration(data, vertices, **settings):
    """The free dimensions of each vertex after one iteration of the simplex."""
    data["synthesis"]["simplex"] = settings
    spec = to_spec(data)
    engine, free = Engine(Problem(spec, spec.synthesis), threads=None), spec.dimensions.free
    points = np.tile(engine.problem.blank, (len(vertices), 1))
    points[:, free] = np.reshape(vertices, (len(vertices), -1))
    effort = POLISH._replace(iterations=0 if len(free) > 1 else 1)
    memory = np.zeros(len(points)), np.zeros((4, points.shape[1]))
    simplex(engine.tables, engine.memory()[0], effort, coefficients(spec.synthesis), points, *memory)
    return points[:, free].squeeze().tolist()


@pytest.mark.parametrize(
    ("vertices", "settings", "after"),
    [
        ([10, 20], {"translation": 0}, [100, 20]),  # reflected to 30, then expanded to 40, 60 and 100, but not 180
        ([10, 20], {}, [90, 100]),  # the same, and the rest of the simplex follows
        ([10, 20], {"translation": 0, "expansion": 3}, [110, 20]),
        ([60, 80], {"reflection": 0.75}, [95, 80]),  # the expansion to 110 fails
        ([90, 130], {"contraction": 0.25}, [90, 100]),  # contracted towards the worst vertex
        ([95, 70], {}, [95, 107.5]),  # contracted towards the reflection, at 120
    ],
)
def test_the_moves_of_the_simplex_on_a_parabola(vertices, settings, after):
    data = crank_problem([{"input": 0, "x": 100}])
    assert one_iteration(data, vertices, **settings) == pytest.approx(after)


def test_an_infeasible_vertex_is_repaired_or_else_retreats():
    data = yaml.safe_load(four_bar(40, FREE, FREE))
    goals = [{"link": "rocker", "targets": [{"input": 0, "angle": 0}]}]
    data["synthesis"] = {"constraints": {"full_rotation": True, "transmission": [40, 140]}, "goals": goals}
    first, repaired, retreated = one_iteration(data, [[80, 80], [50, 60], [200, 10]])
    assert first == [80, 80]
    assert repaired[1] - repaired[0] == pytest.approx(10)
    assert angle_between(*repaired, 140) == pytest.approx(140, abs=1e-3)
    assert 40 <= angle_between(*retreated, 60) < angle_between(*retreated, 140) <= 140


@pytest.mark.parametrize("name", PUBLISHED)
def test_fbars_published_designs_have_their_published_utility(name):
    variables = PUBLISHED[name]["optimum"]
    spec = with_variables(load(name), variables, PUBLISHED[name]["closure"])
    angles = variables[10:] or [target.input for target in spec.synthesis.goals[0].targets]
    terms = recomputed_terms(spec.text, [[angle + variables[8] for angle in angles]])
    assert np.mean(terms) == pytest.approx(PUBLISHED[name]["utility"], rel=2e-3)
