"""The kernel and the verifier see the same constraints, and a design that exists is found."""

import re

import numpy as np
import pytest
import yaml

import psalm
from psalm.kinematics.design import Design
from psalm.spec.goals import METHODS
from psalm.synthesis.optimizer.engine import POLISH, SEARCH, Engine
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.verification import verify
from psalm.synthesis.verifier.measuring import measure
from tests.support.chains import to_spec
from tests.support.constrained import FEATURES, constrained_problem, distance_to_plate, paths
from tests.support.problems import problem, recomputed, solve
from tests.support.specs import edited, fault, four_bar

pytestmark = pytest.mark.usefixtures("brief_search")

NOTCHED = [[60, 20], [140, 20], [140, 60], [100, 60], [100, 110], [60, 110]]
CONSTRAINTS = [
    {"transmission": [30, 90]},
    {"link_ratio": 3},
    *({"four_bar_type": kind} for kind in ("crank-rocker", "double-crank", "triple-rocker")),
    {"pivots": {"D": {"polygon": [[60, -30], [100, -30], [100, 40]]}}},
    {"pivots": {"all": {"circle": {"centre": [90, 0], "radius": 20}, "outside": True}}},
    {"envelope": {"box": [[-50, -50], [170, 80]]}},
    {"envelope": {"polygon": [[-90, -90], [190, -90], [190, 120], [60, 120], [20, 85], [-90, 120]], "points": ["P"]}},
    {"keep_out": [{"polygon": [[x + 70, y + 40] for x, y in NOTCHED]}]},
    {"keep_out": [{"box": [[140, 50], [170, 90]], "clearance": 8}]},
    {"keep_out": [{"circle": {"centre": [0, 0], "radius": 70}, "around": "P", "links": ["rocker"]}]},
    {"keep_out": [{"circle": {"centre": [0, 0], "radius": 50}, "around": "P", "links": ["crank"], "clearance": 2}]},
]


@pytest.mark.parametrize("constraints", CONSTRAINTS, ids=lambda constraints: next(iter(constraints)))
def test_the_kernel_and_the_verifier_agree_on_random_designs(constraints):
    random = np.random.default_rng(1)
    free, goals = {"min": -999, "max": 999}, [{"point": "P", "targets": [{"input": at, "x": 0} for at in (45, 140)]}]
    length = free | {"min": 1}
    data = yaml.safe_load(four_bar(length, length, length, free))
    data["frame"]["D"][1] = free
    data |= {"points": [{"arc": "B-P", "link": "coupler", "length": length, "angle": free}]}
    spec = to_spec(data | {"synthesis": {"constraints": constraints, "goals": goals}})
    engine, states = Engine(Problem(spec, spec.synthesis), threads=None), set()
    for number in range(14):
        candidate = engine.problem.blank.copy()
        ground, crank = [(100, 40), (25, 90), (100, 90)][number % 3 * ("four_bar_type" in constraints)]
        candidate[spec.dimensions.free] = np.array([ground, 5, crank, 120, 80, 60, 30]) * random.uniform(0.6, 1.4, 7)
        rough, fine = (engine.read(candidate, effort).levels.max() for effort in (SEARCH, POLISH))
        states.add(feasible := verify(engine, candidate).feasible)
        assert feasible == (fine <= 0)
        assert rough == pytest.approx(fine, abs=0.01)
    assert states == {True, False}


FORMULAS = [
    "max(P.acceleration) + min(P.vy) + at(coupler.alpha, 33)",
    "range(rocker.angle, 20, 200) + max(crank.angle) + mean(transmission(1))",
    "rms(input_torque) + max(force(B)) + max(pin_force) + max(shaking_force) + min(shaking_moment)",
    "size + total_length + moving_mass + max(distance(P, D)) + at(instant_centre_x(coupler), 10)",
    "max(band(P)) + mean(rss_band(rocker)) + max(abs(ratio(P.y, input) - mean(ratio(P.x, input), 0, 90)))",
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_the_kernel_and_the_verifier_agree_on_every_kind_of_formula(formula):
    random, length = np.random.default_rng(1), {"min": 1, "max": 999, "tol": 0.1}
    data = yaml.safe_load(four_bar(length, length, length)) | {
        "points": [{"arc": "B-P", "link": "coupler", "length": length, "angle": 30}],
        "input": {"rpm": -90},
        "masses": {"all": {"section": {"width": 9, "thickness": 4}, "material": "steel"}},
        "loads": {"gravity": True, "springs": [{"between": ["P", "D"], "stiffness": 0.1, "free_length": 50}]},
        "clearances": {"all": 0.05},
    }
    spec = to_spec(data | {"synthesis": {"require": [f"({formula}) / 1e6 <= 0"]}})
    problem = Problem(spec, spec.synthesis)
    engine = Engine(problem, threads=None).aiming(requirements=problem.demands.requirements)
    for _ in range(3):
        candidate = problem.blank.copy()
        candidate[spec.dimensions.free] = np.array([35, 120, 90, 60]) * random.uniform(0.9, 1.1, 4)
        verified = verify(engine, candidate).requirements[0].value
        assert engine.read(candidate).levels[-1] == pytest.approx(verified, rel=1e-6)


@pytest.mark.parametrize(("limits", "met"), [([26, 87], True), ([27, 87], False), ([26, 86], False)])
def test_the_verifier_holds_both_transmission_limits(limits, met):
    # By the cosine rule, with B from 60 to 140 mm from D, the angle runs from 26.38° to 86.42°.
    asked = {
        "constraints": {"transmission": limits},
        "goals": [{"point": "C", "targets": [{"input": at, "x": 0} for at in (0, 180)]}],
    }
    assert measure(Design.of(to_spec(yaml.safe_load(four_bar()) | {"synthesis": asked}))).feasible == met


def clearance(spec, link, centre, radius):
    path, links, _ = paths(yaml.safe_load(spec.text))
    return distance_to_plate([path[name] for name in links[link]], centre(path)).min() - radius


@pytest.mark.parametrize("seed", [1])
def test_a_zone_that_moves_with_a_point_of_the_same_body_is_seen(seed):
    text = re.sub(r"closure: -1", "closure: any", re.sub(r"value: [-.\d]+, ", "", fault("around-zone-local")))
    result = psalm.synthesize(psalm.loads(text), seed)
    assert result.objective < 11.2
    assert 6 <= clearance(result.spec, "rocker", lambda path: path["W"], 372) < 6.01


@pytest.mark.parametrize("method", METHODS)
def test_a_local_search_never_returns_worse_than_a_feasible_start(method):
    text = edited(
        fault("around-zone-local"), "  goals:", "  simplex: {iterations: 1}\n  hooke_jeeves: {iterations: 1}\n  goals:"
    )
    start = measure(Design.of(psalm.loads(text)))
    assert start.objective == pytest.approx(11.38, abs=0.01)
    assert psalm.synthesize(psalm.loads(text), method=method, local=True, round_to=0.1).objective <= start.objective


def test_a_cylinder_is_a_bar_from_pin_to_pin():
    result = psalm.synthesize(psalm.loads(fault("cylinder-through-keep-out")))
    assert clearance(result.spec, "rod", lambda _: 230 - 100j, 40) >= 10


def test_a_poor_design_is_found_where_the_good_ones_are_all_infeasible(monkeypatch):
    monkeypatch.setattr("psalm.synthesis.optimizer.global_method.PATIENCE", 2)
    result = solve(problem("fbar-5", four_bar_type="rocker-crank"))
    lengths = [result.dimensions[f"{arc} length"] for arc in ("C-D", "A-B", "B-C", "A-D")]
    assert lengths[0] == min(lengths)
    assert 2 * (lengths[0] + max(lengths)) < sum(lengths)


def test_what_holds_a_design_back_is_named_after_rounding():
    result = psalm.synthesize(
        psalm.loads(fault("active-lost-by-rounding")), local=True, round_to=1, round_angles_to=0.1
    )
    active = {one.name for one in result.constraints if one.active}
    assert "transmission of loop 1" in active
    assert not active & {f"bound on {name}" for name in ("T y", "U-T length", "N-H length", "K-L angle")}
    assert "The spec allows 20° to 160°" in result.warnings[0]


# The benchmark `constrained` has every feature.
@pytest.mark.parametrize("feature", ["moving zone", "cylinder", "type"])
def test_a_known_design_is_feasible_and_is_matched(feature):
    data, known, objective = constrained_problem({feature}, np.random.default_rng(FEATURES.index(feature)))
    own = measure(Design.of(to_spec(known)))
    assert own.feasible
    assert own.objective == pytest.approx(objective)
    assert (max if feature == "minimax" else sum)(recomputed(solve(data))) <= objective
