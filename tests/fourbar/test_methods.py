import csv
from pathlib import Path

import numpy as np
import pytest

import psalm
from psalm.fourbar.curves import pivot_curves
from tests.support.chains import random_chain, to_spec
from tests.support.outlines import round_the_crank
from tests.support.problems import full_turn, recomputed
from tests.support.specs import SPECS, data_of, four_bar, load

TRUTH = psalm.loads(four_bar(more="points: [{arc: B-P, link: coupler, length: 50, angle: 30}]"))


def poses_of(spec, inputs, link="coupler"):
    analysis = psalm.analyze(spec, inputs)
    columns = [analysis.points["P"].x, analysis.points["P"].y, analysis.links[link].angle + 17]
    return [dict(zip(("x", "y", "angle"), row, strict=True)) for row in np.array(columns).T.tolist()]


def position(spec, name, angle):
    point = psalm.analyze(spec, [angle]).points[name]
    return complex(point.x[0], point.y[0])


def pair(point):
    return [point.real, point.imag]


def design(poses, **section):
    return psalm.design_four_bar(to_spec({"psalm": 1, "four_bar": {"poses": poses, **section}}), exact=True)


def rows(*poses):
    return [dict(zip(("x", "y", "angle"), pose, strict=True)) for pose in poses]


@pytest.mark.parametrize("seed", range(12))
def test_five_poses_give_back_a_random_four_bar_or_slider_crank(seed):
    random, slides = np.random.default_rng(seed), seed % 2
    data = random_chain((4 if slides else 1,), random, transmission=10, sweep=200)
    data["points"] = [{"arc": "B-P", "link": "first1", "length": 60, "angle": 50 * seed}]
    spec, inputs = to_spec(data), np.linspace(15, 185, 5) + random.uniform(-15, 15, 5)
    found = design(poses_of(spec, inputs, "first1"))
    assert len(found.dyads) in (2, 4)
    wanted = [0, position(spec, "B", inputs[0]), position(spec, "M1", inputs[0])]
    (same,) = [one for one in found.linkages if list(one.pivots.values())[:3] == pytest.approx(wanted, abs=1e-5)]
    assert (same.classification.type == "slider-crank") == slides
    assert same.result.goals[0].inputs == pytest.approx(inputs)
    assert max(recomputed(same.result)) < 1e-10


def test_a_line_of_the_body_through_a_fixed_point_is_a_swivel():
    data = data_of("oscillating-cylinder") | {"points": [{"arc": "B-P", "link": "piston", "length": 20, "angle": 70}]}
    with pytest.raises(psalm.NoAnswerError) as caught:
        design(poses_of(to_spec(data), [0, 50, 120, 200, 290], "piston"), constraints={"link_ratio": 1.001})
    (swivel,) = [dyad for dyad in caught.value.found.dyads if dyad.moving is None]
    assert swivel.fixed == pytest.approx(120)


def test_every_point_of_the_curves_is_a_dyad_and_the_true_pivots_lie_on_them():
    poses = poses_of(TRUTH, [10, 70, 150, 260])
    curves = pivot_curves(to_spec({"psalm": 1, "four_bar": {"poses": poses}}).four_bar)
    assert set(curves.branch) == {1, -1}
    assert (curves.misses / curves.lengths).max() < 1e-7
    assert max(np.abs(curves.fixed - pivot).min() for pivot in (0, 100)) < 1.5


@pytest.mark.parametrize("key", ["fixed", "moving", "beta"])
def test_three_poses_with_prescribed_choices(key):
    inputs = [10, 70, 150]
    rocker = psalm.analyze(TRUTH, inputs).links["rocker"].angle
    crank, follower = {
        "fixed": ([0, 0], [100, 0]),
        "moving": (pair(position(TRUTH, "B", 10)), pair(position(TRUTH, "C", 10))),
        "beta": ([60, 140], (rocker[1:] - rocker[0]).tolist()),
    }[key]
    found = design(poses_of(TRUTH, inputs), crank={key: crank}, follower={key: follower})
    assert list(found.linkages[0].classification.lengths.values()) == pytest.approx([40, 120, 80, 100])


def test_two_poses_with_a_pivot_and_a_turn():
    rocker = psalm.analyze(TRUTH, [10, 70]).links["rocker"].angle
    follower = {"moving": pair(position(TRUTH, "C", 10)), "beta": [float(rocker[1] - rocker[0])]}
    found = design(poses_of(TRUTH, [10, 70]), crank={"fixed": [0, 0], "beta": [60]}, follower=follower)
    assert list(found.linkages[0].classification.lengths.values()) == pytest.approx([40, 120, 80, 100])


@pytest.mark.parametrize("inputs", [[10, 130], [10, 70, 200], [10, 70, 150, 260]])
def test_a_search_in_regions_does_at_least_as_well_as_the_linkage_that_made_the_poses(inputs):
    regions = {"A": {"box": [[-15, -15], [15, 15]]}, "D": {"circle": {"centre": [100, 0], "radius": 20}}}
    constraints = {"four_bar_type": "crank-rocker", "transmission": [25, 155], "pivots": regions}
    found = design(poses_of(TRUTH, inputs), constraints=constraints)
    best = found.linkages[0]
    assert best.classification.perimeter <= 340
    assert max(abs(best.pivots["A"].real), abs(best.pivots["A"].imag)) <= 15
    assert abs(best.pivots["D"] - 100) <= 20
    assert max(recomputed(found.best)) < 1e-12
    assert np.abs(full_turn(found.best).transmission - 90).max() <= 65
    assert found.removed["pivot regions"] > 0


def test_ranking_by_transmission_angle():
    data = data_of("martin-crank-rocker")
    data["four_bar"]["rank"] = "transmission"
    assert psalm.design_four_bar(to_spec(data)).best.worst_transmission > 42.75  # the best on Martin's grid


@pytest.mark.parametrize("defect", ["order", "branch", "circuit"])
def test_a_defect_is_named(defect):
    lengths, points = (
        ((120, 40, 80) if defect == "circuit" else (40, 120, 80)),
        "points: [{arc: B-P, link: coupler, x: 20, y: 9}]",
    )
    spec, other = (psalm.loads(four_bar(*lengths, closure=closure, more=points)) for closure in (1, -1))
    poses = {
        "order": lambda: poses_of(spec, [30, 150, 70, 260]),
        "branch": lambda: poses_of(spec, [30, 70]) + poses_of(other, [150, 260]),
        "circuit": lambda: poses_of(spec, [30, 50, 315, 335]),
    }[defect]()
    with pytest.raises(psalm.NoAnswerError, match=f"{defect} defect: 1"):
        design(poses, crank={"fixed": [0, 0]}, follower={"fixed": [100, 0]})


@pytest.mark.parametrize(
    ("poses", "words"),
    [
        (rows((0, 0, 0), (1, 1, 10), (2, 0, 30), (1, 1, 370)), "poses 2 and 4 are alike"),
        (rows((0, 0, 5), (1, 1, 5), (3, 3, 5)), "translation along a line"),
        (rows((0, 0, 5), (1, 1, 5), (3, 1, 5), (4, 5, 5)), "pure translation"),
        (rows((0, 0, 0), (2, 1, 0), (4, 1, 0), (6, -1, 25)), "poses 1, 2 and 3 are parallel"),
        (rows((3, 1, 0), (1, 3, 90), (-1, 1, 180), (1, -1, 270)), r"one common pole, \(1, 1\)"),
    ],
)
def test_degenerate_poses_are_explained(poses, words):
    with pytest.raises(psalm.PsalmError, match=words):
        design(poses)


def test_a_translation_round_a_circle_gets_a_parallelogram():
    poses = rows(*((5 * np.cos(turn).item(), 5 * np.sin(turn).item(), 20) for turn in np.radians([40, 60, 90, 130])))
    crank, coupler, follower, frame = design(poses).linkages[0].classification.lengths.values()
    assert [crank, follower, coupler] == pytest.approx([5, 5, frame])


def test_a_moving_pivot_whose_positions_are_in_line_becomes_a_slider():
    found = design(rows((0, 0, 0), (2, 1, 15), (4, 2, 40)), follower={"moving": [0, 0]})
    assert found.dyads[1].fixed is None
    assert max(recomputed(found.best)) < 1e-12


def test_points_in_line_are_ordinary():
    assert max(recomputed(design(rows((0, 0, 0), (2, 0, 12), (4, 0, 30), (6, 0, 61))).best)) < 1e-10


def function_generator(points):
    data = data_of("reciprocal-function")
    data["four_bar"]["function"]["points"] = points
    return psalm.design_four_bar(to_spec(data))


def test_each_precision_point_lowers_the_error_between_them():
    three, four, five = (np.abs(function_generator(points).best.goals[0].errors["angle"]).max() for points in (3, 4, 5))
    assert three > four > five > 0


@pytest.mark.parametrize("points", [3, 4, 5])
def test_a_function_is_exact_at_chebyshevs_points(points):
    found = function_generator(points)
    x = 1.5 - 0.5 * np.cos((2 * np.arange(points) + 1) * np.pi / (2 * points))
    goal = found.spec.synthesis.goals[0]
    angles = psalm.analyze(found.spec, 30 + 90 * (x - 1) + goal.input_offset.value).links["follower"].angle
    assert (angles + goal.angle_offset.value) % 360 == pytest.approx(240 + 180 * (1 - 1 / x))


def test_cognates_trace_the_same_curve(command):
    assert command("fourbar", SPECS / "four-bar.yaml", "--cognates", "twin.yaml").status == 0
    curve = psalm.analyze(load("four-bar"), np.arange(0, 360, 0.02)).points["P"]
    for name in ("twin-1.yaml", "twin-2.yaml"):
        analysis = psalm.analyze(psalm.load(name))
        path = (analysis.points["P"].x + 1j * analysis.points["P"].y)[analysis.assembled]
        near = np.abs(path[:, None] - (curve.x + 1j * curve.y)).min(axis=1) < 0.015
        # The first is a double-rocker, whose other circuit traces the other assembly's curve.
        assert near.all() if name == "twin-2.yaml" else near.mean() > 0.4


@pytest.mark.parametrize(
    ("lengths", "kind", "number"),
    [
        ((100, 60, 70, 50), "triple-rocker", 4),
        ((60, 100, 70, 50), "triple-rocker", 5),
        ((60, 70, 100, 50), "triple-rocker", 6),
        ((80, 120, 40, 100), "rocker-crank", None),
        ((40, 100, 40, 100), "change-point", None),
    ],
)
def test_classification(command, saved, lengths, kind, number):
    data = command("fourbar", saved(four_bar(*lengths)), "--json").json
    assert (data["type"], data["fbar_type"]) == (kind, number)
    crank, coupler, follower, ground = lengths
    for limit in np.ravel(data["limits"]):
        span = abs(ground - crank * np.exp(1j * np.radians(limit)))
        assert span in (pytest.approx(coupler + follower), pytest.approx(abs(coupler - follower)))
    assert bool(data["limits"]) == (kind != "change-point")


def test_the_command_writes_the_linkage_the_curves_and_the_plot(command):
    run = command(
        "fourbar", SPECS / "martin-grid.yaml", "-o", "out.yaml", "--curves", "curves.csv", "--plot", "curves.png"
    )
    assert "transmission angle" in run.out
    assert all(command("analyze", "out.yaml", "--json").json["assembled"])
    with Path("curves.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if float(row["beta2 (deg)"]) == pytest.approx(np.degrees(0.65)))
    assert float(row["fixed x (units)"]) == pytest.approx(2.5693, abs=1e-4)
    assert Path("curves.png").read_bytes().startswith(b"\x89PNG")


def test_a_refusal_still_gives_the_dyads(command, saved):
    text = (SPECS / "landing-gear.yaml").read_text() + "  constraints: {transmission: [40, 140]}\n"
    run = command("fourbar", saved(text), "--exact", "--json")
    assert run.status == 1
    assert [dyad["fixed"] is None for dyad in run.json["dyads"]] == [False, True]
    assert run.json["removed"]["transmission angle"] == 1


LID = rows((0, 0, 0), (-10, 40, 40), (-45, 60, 90))
MARTIN = data_of("martin-crank-rocker")["four_bar"]["poses"]


def is_usable(found):
    lengths = found.linkages[0].classification.lengths.values()
    return max(lengths) <= 30 * min(lengths)


@pytest.mark.parametrize("count", [2, 3])
def test_a_small_region_for_the_pivots_is_searched(count):
    found = design(LID[:count], constraints={"pivots": {"all": {"box": [[10, -120], [150, -15]]}}})
    assert is_usable(found)
    assert sum(recomputed(found.best)) < 1e-12
    for pivot in (found.linkages[0].pivots[name] for name in "AD"):
        assert 10 <= pivot.real <= 150
        assert -120 <= pivot.imag <= -15


def test_a_zone_steers_the_selection():
    zone = {"circle": {"centre": [1.2, 1.3], "radius": 0.1}}
    found = design([*MARTIN[:2], MARTIN[3]], constraints={"keep_out": [zone]})
    assert is_usable(found)
    inputs = found.best.goals[0].inputs
    analysis = psalm.analyze(found.spec, np.linspace(inputs[0], inputs[-1], 500))
    at = {name: point.x + 1j * point.y for name, point in analysis.points.items()}
    for tail, head in ("AB", "BC", "CD", "BP", "CP"):
        assert np.abs(np.linspace(at[tail], at[head], 100) - (1.2 + 1.3j)).min() >= 0.1


def test_a_pivot_given_to_a_few_figures_never_gives_a_sliver_that_misses_the_poses():
    found = design(MARTIN, crank={"fixed": [0, 0]})
    assert is_usable(found)
    assert np.abs(found.best.goals[0].errors["angle"]).max() < 0.01


def test_masses_that_are_left_behind_are_mentioned():
    spec = to_spec({"psalm": 1, "four_bar": {"poses": LID}, "masses": {"coupler": {"mass": 2, "centre": [0, 0]}}})
    assert "has no masses yet" in psalm.design_four_bar(spec).notes[-1]


def test_fourbar_sends_a_curve_to_the_command_that_takes_it(command, saved):
    run = command("fourbar", saved(round_the_crank(crank="{min: 30, max: 50}")), "-o", "out.yaml")
    assert run.status == 2
    assert "not for a curve. Run 'psalm synthesize'" in run.err
    assert "crank-rocker" in command("fourbar", saved(round_the_crank())).out
