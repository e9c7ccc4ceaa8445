"""Each constraint is set so that the unconstrained best breaks it, and is then measured by plain sampling."""

import numpy as np
import pytest

import psalm
from psalm.measures import regions
from psalm.spec.constraints import Region
from psalm.synthesis.verifier.result import PoorTransmission
from tests.support.problems import full_turn, problem, solve
from tests.support.specs import case, data_of

pytestmark = pytest.mark.usefixtures("brief_search")

GOALS = case("goals.yml")
L_SHAPE = [(0, 0), (4, 0), (4, 1), (1, 1), (1, 3), (0, 3)]


def constrained(name, constraint, **constraints):
    result = solve(problem(name, **constraints))
    assert result.objective > GOALS[name][0]
    assert constraint in [one.name for one in result.constraints if one.active]
    return result


def position(analysis, name):
    return analysis.points[name].x + 1j * analysis.points[name].y


def test_transmission_holds_between_the_targets():
    angles = full_turn(constrained("arc-5", "transmission of loop 1", transmission=[50, 120])).transmission
    assert 50 <= angles.min() < angles.max() <= 120
    assert min(angles.min() - 50, 120 - angles.max()) < 0.01


def test_transmission_limits_apply_to_the_loop_named():
    angles = full_turn(constrained("six-bar-path", "transmission of loop 2", transmission={2: [80, 100]})).transmission
    assert 80 <= angles[1].min() < angles[1].max() <= 100
    assert np.abs(angles[0] - 90).max() > 10


@pytest.mark.parametrize("kind", ["crank-rocker", "double-crank", "rocker-crank", "double-rocker", "triple-rocker"])
def test_four_bar_type(kind):
    crank, coupler, follower = list(solve(problem("square-function", four_bar_type=kind)).dimensions.values())[:3]
    lengths = {"crank-rocker": crank, "double-rocker": coupler, "rocker-crank": follower, "double-crank": 1}
    shortest, second, third, longest = sorted(lengths.values())
    assert kind == (min(lengths, key=lengths.get) if shortest + longest < second + third else "triple-rocker")


def test_link_ratio():
    lengths = list(constrained("arc-5", "link_ratio", link_ratio=1.5).dimensions.values())[:4]
    assert 1.499 < max(lengths) / min(lengths) <= 1.5


@pytest.mark.parametrize(
    ("region", "holds"),
    [
        ({"box": [[11, 3], [13, 4]]}, lambda z: 11 <= z.real <= 13 and 3 <= z.imag <= 4),
        ({"polygon": [[12, 4], [14, 4], [14, 6]]}, lambda z: 4 <= z.imag <= z.real - 8 <= 6),
        ({"circle": {"centre": [12, 5], "radius": 1}, "outside": True}, lambda z: abs(z - 12 - 5j) >= 1),
    ],
)
def test_a_pivot_stays_in_its_region(region, holds):
    assert holds(position(full_turn(constrained("fbar-2", "region of pivot D", pivots={"D": region}), 1), "D")[0])


def test_the_moving_joints_stay_in_the_envelope():
    analysis = full_turn(constrained("fbar-2", "envelope", full_rotation=True, envelope={"box": [[2.5, 1], [14, 9]]}))
    joints = np.concatenate([position(analysis, "B"), position(analysis, "C")])
    assert 2.5 <= joints.real.min() < joints.real.max() <= 14
    assert 1 <= joints.imag.min() < joints.imag.max() <= 9


def test_links_stay_out_of_a_zone_along_their_whole_length():
    zone = {"circle": {"centre": [8, 3.6], "radius": 0.4}, "clearance": 0.1}
    analysis = full_turn(constrained("fbar-2", "keep_out zone 1", full_rotation=True, keep_out=[zone]), 720)
    along = np.linspace(0, 1, 200)[:, None]
    for tail, head in ("AB", "BC", "CD", "BP", "CP"):
        assert (
            np.abs((1 - along) * position(analysis, tail) + along * position(analysis, head) - (8 + 3.6j)).min() >= 0.5
        )


def test_a_crank_that_breaks_a_constraint_beyond_its_targets_is_warned_of():
    result = solve(problem("fbar-2", envelope={"box": [[2.5, 1], [14, 9]]}))
    assert full_turn(result).points["C"].x.max() > 14
    assert "a full turn, beyond the targets, breaks envelope" in result.warnings[-1]


def test_an_impossible_problem_names_what_blocks_it():
    data = problem("square-function", full_rotation=True, transmission=[89, 91])
    with pytest.raises(psalm.NoAnswerError, match=r"(?s)breaks:\n  transmission of loop 1.*bound on"):
        solve(data)


def test_poor_transmission_and_a_near_change_point_are_warned_of():
    warnings = "\n".join(solve(problem("square-function", four_bar_type="double-crank")).warnings)
    assert "close to a change point" in warnings
    assert "may jam" in "\n".join(one for one in solve(problem("arc-5")).warnings if isinstance(one, PoorTransmission))


@pytest.mark.parametrize(
    ("point", "distance"), [((0.5, 0.4), -0.4), ((2, 2), 1), ((7, 5), 5), ((-2, 1), 2), ((0.8, 1), -0.2)]
)
def test_signed_distance_to_a_polygon_with_a_notch(point, distance):
    assert regions.signed_distance(*point, L_SHAPE, 0.0) == pytest.approx(distance)


@pytest.mark.parametrize(
    ("points", "distance"),
    [
        ([(2, 2), (3, 2)], 1),  # in the notch
        ([(7, 5)], 5),
        ([(4, 3), (6, 1)], 2**0.5),  # past a corner
        ([(3, -1), (3, 2)], None),  # across an arm, with both ends outside
        ([(-9, -9), (30, -9), (-9, 30)], None),  # a plate that covers it all
    ],
)
def test_separation_of_a_link_from_a_polygon_with_a_notch(points, distance):
    pieces = regions.convex_pieces(Region.model_construct(polygon=L_SHAPE[::-1]))
    found = min(regions.separation(points, piece, 0.0) for piece in pieces)
    assert found < 0 if distance is None else found == pytest.approx(distance)


def test_a_problem_that_holds_too_much_fixed_gets_advice():
    goal = {"link": "rocker", "targets": [{"input": 0, "angle": 0}, {"input": 180, "angle": 60}]}
    data = data_of("four-bar") | {"synthesis": {"goals": [goal]}}
    assert "no dimension is free" in solve(data).warnings[-1]
    data["loops"][0]["arcs"][0]["length"] = {"min": 30, "max": 40}
    assert "input_offset and angle_offset" in solve(data).warnings[-1]


def test_a_target_beyond_a_cylinder_s_stroke_is_pointed_out():
    data = data_of("cylinder-mounts")
    data["input"] |= {"from": data["input"]["to"], "to": data["input"]["from"]}  # it may run either way
    assert not any("outside the stroke" in warning for warning in solve(data).warnings)
    data["synthesis"]["goals"][0]["input_offset"] = 5
    assert any("outside the stroke" in warning for warning in solve(data).warnings)
