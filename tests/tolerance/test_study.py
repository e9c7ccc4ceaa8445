import copy
import math
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.stats import norm

import psalm
from psalm.tolerance.bands import Output
from tests.support.chains import dimensioned_arcs, random_chain, to_spec
from tests.support.specs import SPECS, data_of, edited, four_bar, load, text_of

SLIDER = edited(
    text_of("slider-crank"),
    "length: 40",
    "length: {value: 40, tol: 0.1}",
    "length: 140",
    "length: {value: 140, tol: 0.2}",
)


def slider_slopes(inputs):
    """Of the piston's x to the crank's length and the rod's, from x = r cos θ + √(l² − r² sin² θ)."""
    angle = np.radians(inputs)
    root = np.sqrt(140**2 - (40 * np.sin(angle)) ** 2)
    return np.cos(angle) - 40 * np.sin(angle) ** 2 / root, 140 / root


def test_bands_and_ranking_match_the_closed_form():
    study = psalm.analyze_tolerances(psalm.loads(SLIDER))
    crank, rod = slider_slopes(study.input)
    assert study.points["C"]["worst_case"]["x"] == pytest.approx(0.1 * np.abs(crank) + 0.2 * rod)
    assert study.points["C"]["rss"]["x"] == pytest.approx(np.hypot(0.1 * crank, 0.2 * rod))
    assert [one.name for one in study.rankings["C"]] == ["B-C length", "A-B length"]
    assert study.rankings["C"][0].share == pytest.approx(1 / (1 + (crank**2).sum() / (4 * (rod**2).sum())))


@pytest.mark.parametrize("types", [(1, 8, 2), (3, 6, 4), (5, 7)])
def test_sensitivities_agree_with_differences(types):
    data = random_chain(types, np.random.default_rng(1), transmission=15, sweep=60)
    toleranced = copy.deepcopy(data)
    toleranced["points"][0]["length"] = {"value": data["points"][0]["length"], "tol": 0.1}
    study, link = psalm.analyze_tolerances(to_spec(toleranced)), data["points"][0]["link"]
    for rank, arc in enumerate(dimensioned_arcs(data)):
        for key in {"length", "angle"} & set(arc):
            moved = [copy.deepcopy(data) for _ in range(2)]
            for sign, one in zip((-1, 1), moved, strict=True):
                dimensioned_arcs(one)[rank][key] += sign * 1e-4
            low, high = (psalm.analyze(to_spec(one)) for one in moved)
            name = f"{arc['arc']} {key}"
            assert study.slopes(Output("P", True))[name]["y"] == pytest.approx(
                (high.points["P"].y - low.points["P"].y) / 2e-4, abs=1e-5
            )
            assert study.slopes(Output(link, False))[name]["angle"] == pytest.approx(
                (high.links[link].angle - low.links[link].angle) / 2e-4, abs=1e-5
            )


@pytest.mark.parametrize("pin", "ABC")
def test_play_in_a_pin_acts_along_the_rod(pin):
    study = psalm.analyze_tolerances(
        psalm.loads(text_of("slider-crank") + f"clearances: {{{pin}: 0.2}}"), links=["rod"]
    )
    # Play of 0.1 along the rod is as much more rod. At C the rod's own end is reported, which leaves the line instead.
    rod = slider_slopes(study.input)[1]
    assert study.points["C"]["worst_case"]["x"] == pytest.approx(
        0.1 * (np.sqrt(rod**2 - 1) if pin == "C" else rod), abs=1e-7
    )


@pytest.mark.parametrize("name", ["draw-ten-bar", "jansen-leg", "excavator-bucket", "rapson-slide", "quick-return"])
def test_by_virtual_work_play_moves_a_point_as_far_as_a_load_there_loads_the_pin(name):
    data = data_of(name)
    point = psalm.check(load(name)).linkage.moving_points[-1]
    study = psalm.analyze_tolerances(to_spec(data | {"clearances": {"all": 0.2}}))
    load_on_pin = {"point": point, "link": psalm.check(to_spec(data)).linkage.points[point][0], "x": 1}
    pins = psalm.forces(to_spec(data | {"loads": {"forces": [load_on_pin]}})).pins
    loads = sum(np.abs(force) for on_links in pins.values() for force in list(on_links.values())[1:])
    assert study.points[point]["worst_case"]["x"] == pytest.approx(0.1 * loads, abs=1e-9)


@pytest.mark.parametrize(
    ("clearance", "greatest"),
    [
        ("{hole: [10, 10.02], pin: [9.98, 9.96]}", 0.06),
        ("{fit: RC4, size: 0.12 in}", 1.3 * 0.0254),
        ("{fit: rc7, size: 80}", 8.8 * 0.0254),
    ],
)
def test_the_forms_of_a_clearance(clearance, greatest):
    assert psalm.loads(four_bar(more=f"clearances: {{B: {clearance}}}")).clearances["B"].greatest(
        "mm"
    ) == pytest.approx(greatest)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("clearances: {B: {fit: RC5, size: 90}}", "ends at 80.01 mm"),
        ("clearances: {B: {fit: RC5}}", "incomplete"),
        ("clearances: {B: {hole: [10, 10.1], pin: [10, 10.05]}}", "larger than the hole"),
        ("clearances: {E: 0.1}", "no pin 'E'"),
        ("", "no dimension has a tolerance"),
    ],
)
def test_missing_or_bad_data_says_what_to_add(more, words):
    with pytest.raises(psalm.SpecError, match=words):
        psalm.analyze_tolerances(psalm.loads(four_bar(more=more)))


@pytest.mark.parametrize(("distribution", "factor"), [("normal", 1), ("uniform", math.sqrt(3))])
def test_monte_carlo_agrees_with_the_root_sum_of_squares(distribution, factor):
    runs = [
        psalm.analyze_tolerances(psalm.loads(SLIDER), builds=20_000, seed=1, distribution=distribution)
        for _ in range(2)
    ]
    first, second = (run.monte_carlo.spread["C"]["x"] for run in runs)
    crank, rod = slider_slopes(runs[0].input)
    assert first == pytest.approx(factor * np.hypot(0.1 * crank, 0.2 * rod), rel=0.02)  # four standard errors
    assert (first == second).all()


def test_the_share_that_fails_to_assemble_is_found_between_the_steps_and_the_bands_are_doubted():
    text = four_bar(40, "{value: 80, tol: 0.3}", 60.1, more="input: {from: 5, to: 355, step: 10}")
    study = psalm.analyze_tolerances(psalm.loads(text), builds=40_000)
    assert study.monte_carlo.fail_to_assemble == pytest.approx(norm.cdf(-1), abs=0.008)
    assert study.input[~study.linear].tolist() == [165, 175, 185, 195]
    assert "from 165° to 195° loop 1 is too near a dead point" in study.warnings[-1]


def test_the_share_that_misses_a_target():
    goal = "synthesis: {position_scale: 0.1, goals: [{point: C, targets: [{input: 0, x: 180}]}]}"
    sampled = psalm.analyze_tolerances(psalm.loads(SLIDER + goal), builds=40_000).monte_carlo
    assert sampled.miss_targets == pytest.approx(2 * norm.cdf(-0.3 / math.hypot(0.1, 0.2)), abs=0.008)


@pytest.mark.parametrize(("rss", "each"), [(False, 0.15), (True, 0.21)])
def test_two_dimensions_that_count_alike_share_the_allowance(rss, each):
    spec = psalm.propose_tolerances(psalm.loads(edited(SLIDER, "to: 360", "to: 0")), 0.301, rss=rss)
    assert [slot.written.tol for slot in spec.dimensions.slots if slot.written.tol] == [each, each]


def test_proposed_tolerances_hold_for_real_builds_and_leave_little_to_spare(command):
    run = command("tolerance", SPECS / "loose-pins.yaml", "--allow", 0.6, "-o", "out.yaml", "--json")
    assert len(run.json["tolerances"]) == 7
    data = yaml.safe_load(Path("out.yaml").read_text())
    del data["clearances"]
    sampled = psalm.analyze_tolerances(to_spec(data), builds=5000, distribution="uniform").monte_carlo
    assert np.max(list(sampled.farthest["P"].values())) < 0.6
    bands = run.json["points"]["P"]["worst_case"]
    assert np.hypot(bands["x"], bands["y"]).max() > 0.5
    assert command("tolerance", SPECS / "loose-pins.yaml", "--allow", 0.01).status == 1


def test_mutawes_tables_1_and_3(command):
    data = command("tolerance", SPECS / "mutawe.yaml", "--json", "--plot", "spread.svg").json
    assert [value / 0.0254 for value in (*data["joints"].values(), data["stack"])] == pytest.approx(
        [0.00205, 0.0025, 0.0025, 0.00205, 0.0091]
    )
    table = [
        [0.3233, 0.3230, 0.3235, 0.3233, 0.3233, 0.3231, 0.3235, 0.3230, 0.3235],
        [0.3233, 0.3232, 0.3233, 0.3230, 0.3236, 0.3229, 0.3236, 0.3236, 0.3230],
        [0.4572, 0.4572, 0.4572, 0.4571, 0.4573, 0.4571, 0.4573, 0.4573, 0.4571],
        [0.8466, 0.8464, 0.8469, 0.8467, 0.8466, 0.8464, 0.8469, 0.8464, 0.8469],
        [0.5068, 0.5067, 0.5070, 0.5064, 0.5072, 0.5063, 0.5074, 0.5071, 0.5066],
        [0.6095, 0.6094, 0.6097, 0.6094, 0.6097, 0.6093, 0.6098, 0.6096, 0.6095],
    ]
    found = np.vstack(
        [part for side in ("crank", "follower") for part in (np.transpose(data[side]["moving"]), data[side]["lengths"])]
    )
    assert found == pytest.approx(np.array(table), abs=4e-4)
    # The shifts are smaller than that, so their pattern is checked too, to the rounding of two entries.
    assert found - found[:, :1] == pytest.approx(np.array(table) - np.array(table)[:, :1], abs=1.01e-4)
    assert Path("spread.svg").exists()


def test_each_use_of_a_parameter_has_its_own_error(command, saved):
    # In a parallelogram, a crank and a rocker that differ by d tilt the coupler by d / (100 sin θ).
    lengths = ("length: 40", "length: arm", "length: 80", "length: arm", "length: 120", "length: 100")
    more = "parameters: {arm: {value: 40, tol: 0.1}}\ninput: {at: [60]}"
    spec = psalm.loads(edited(four_bar(more=more), *lengths))
    slope = math.degrees(2 / (100 * math.sin(math.radians(60))))
    study = psalm.analyze_tolerances(spec, links=["coupler"], builds=2000, distribution="uniform")
    assert study.links["coupler"]["worst_case"]["angle"] == pytest.approx([0.1 * slope])
    assert study.monte_carlo.farthest["coupler"]["angle"] == pytest.approx([0.1 * slope], rel=0.1)
    command("tolerance", saved(spec.text), "--link", "coupler", "--builds", 500, "--report", "study.html")
    command("report", "spec.yaml", "-o", "plain.html")
    assert all(words in Path("study.html").read_text("utf-8") for words in (f"{0.1 * slope:.3g}", "500 builds"))
    assert '["C-D length","0.1",' in Path("plain.html").read_text("utf-8")
    proposed = yaml.safe_load(psalm.propose_tolerances(spec, 0.01, link="coupler").text)
    assert proposed["parameters"]["arm"]["tol"] == pytest.approx(0.0075)
    assert 0.0075 < 0.01 / slope < 0.0076


def test_a_dimension_with_no_slope_is_still_held_within_what_is_allowed():
    # Tilting the rod in its barrel shortens the cylinder only in the second order.
    arcs = [
        {"arc": "A-B", "link": "barrel", "length": 250},
        {"arc": "B-C", "link": "rod", "guide": "barrel", "angle": {"value": 0, "tol": 2}, "input": True},
        {"arc": "C-D", "link": "boom", "length": 300},
        "D-A",
    ]
    frame, stroke = {"A": [0, 0], "D": [400, 0]}, {"from": 100, "to": 350, "step": 10}
    spec = to_spec({"psalm": 1, "frame": frame, "loops": [{"closure": 1, "arcs": arcs}], "input": stroke})
    assert "understate" in psalm.analyze_tolerances(spec, links=["boom"]).warnings[0]
    proposed = yaml.safe_load(psalm.propose_tolerances(spec, 0.01, link="boom").text)
    tilt = math.radians(proposed["loops"][0]["arcs"][1]["angle"]["tol"])
    spans = np.abs(250 + 350 * np.exp(1j * np.array([0, tilt])))
    assert 0.003 < np.ptp(np.degrees(np.arccos((400**2 + 300**2 - spans**2) / (2 * 400 * 300)))) <= 0.01
