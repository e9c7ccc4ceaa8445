"""Martin's examples, the landing gear of Ge and others, and Gudavalli's problems."""

import numpy as np
import pytest

import psalm
from psalm.fourbar.curves import pivot_curves
from psalm.fourbar.poses import Poses
from tests.support.chains import to_spec
from tests.support.fbar import PUBLISHED, PUBLISHED_6, with_variables
from tests.support.problems import full_turn, recomputed, recomputed_terms
from tests.support.specs import data_of, load


def test_example_4_1_on_his_grid():
    best = psalm.design_four_bar(load("martin-grid")).linkages[0]
    published = [2.5693 + 1.2089j, 2.3082 + 0.8245j, 2.0298 + 1.4117j, 3.1379 + 3.8533j]
    assert list(best.pivots.values()) == pytest.approx(published, abs=2e-4)
    assert best.classification.perimeter == pytest.approx(6.501, abs=5e-4)
    angles, inputs = best.result.transmission[0], best.result.goals[0].inputs
    assert (angles.least, angles.greatest) == pytest.approx((41.9, 134.3), abs=0.05)
    # He prints 4.2538 for the last, from an equation that pairs it with the other branch.
    assert np.radians(inputs[1:] - inputs[0]) == pytest.approx([0.65, 1.0162, 4.5749], abs=1e-4)


def test_the_whole_curves_hold_a_far_smaller_crank_rocker():
    found = psalm.design_four_bar(load("martin-crank-rocker"))
    assert found.linkages[0].classification.perimeter <= 2.481
    assert psalm.check(found.spec).four_bar_type == "crank-rocker"
    assert max(recomputed(found.best)) < 1e-12
    assert np.abs(full_turn(found.best).transmission - 90).max() <= 50
    assert len(set(np.sign(np.diff(found.best.goals[0].inputs)))) == 1


@pytest.mark.parametrize(
    ("name", "fixed", "moving"),
    [
        ("martin-drag-link", 2 - 1.4431j, 3.6147 + 0.9465j),
        ("martin-drag-link", 1.5 - 0.6340j, 2.6912 + 2.1234j),
        ("martin-double-rocker", 1.4 + 0.1920j, 1.2642 + 1.1494j),
        ("martin-double-rocker", 1.6 + 0.2968j, 1.4457 + 1.2373j),
    ],
)
def test_the_pivots_of_examples_4_2_and_4_3(name, fixed, moving):
    curves = pivot_curves(load(name).four_bar)
    nearest = np.argmin(np.abs(curves.fixed - fixed))
    assert [curves.fixed[nearest], curves.moving[nearest]] == pytest.approx([fixed, moving], abs=3e-4)
    assert curves.misses[1:, nearest].max() < 1e-9 < curves.misses[0, nearest]


def test_example_4_2_breaks_its_own_limit_unless_the_other_link_drives():
    assert psalm.design_four_bar(load("martin-drag-link")).linkages[0].pivots["A"] == pytest.approx(
        1.5 - 0.634j, abs=1e-4
    )
    data = data_of("martin-drag-link")
    del data["four_bar"]["sweep"]
    data["four_bar"] |= {
        "crank": {"fixed": [2, -1.4431], "moving": [3.6147, 0.9465]},
        "follower": {"fixed": [1.5, -0.634], "moving": [2.6912, 2.1234]},
    }
    with pytest.raises(psalm.NoAnswerError, match="transmission angle: 1"):
        psalm.design_four_bar(to_spec(data))
    del data["four_bar"]["constraints"]["transmission"]
    assert psalm.design_four_bar(to_spec(data)).best.worst_transmission == pytest.approx(33.2, abs=0.1)


def test_example_4_4_is_refused_because_its_follower_misses_a_pose():
    with pytest.raises(
        psalm.NoAnswerError, match=r"follower .* misses pose 4: its length would be 0\.554 there, not 0\.414"
    ):
        psalm.design_four_bar(load("martin-triple-rocker"))


def test_the_landing_gears_two_dyads():
    spec = load("landing-gear")
    found = psalm.design_four_bar(spec)
    pinned, slider = found.dyads
    assert (pinned.fixed, pinned.length) == pytest.approx((6.5204 + 10.091j, 5.874), abs=1e-3)
    assert slider.fixed is None
    assert Poses.of(spec.four_bar).in_body(slider.moving) == pytest.approx(2.8282 + 3.7737j, abs=1e-3)
    assert found.linkages[0].classification.type == "slider-crank"


@pytest.mark.parametrize(("name", "number"), [("fbar-2", 1), ("fbar-5", 2), ("fbar-3", 3), ("fbar-4", 7)])
def test_fbars_designs_have_the_types_that_he_gives(name, number, command, saved):
    spec = with_variables(load(name), PUBLISHED[name]["optimum"], PUBLISHED[name]["closure"])
    assert command("fourbar", saved(spec.text), "--json").json["fbar_type"] == number


def test_fbars_problem_6_has_its_utility_and_his_pivots_give_an_exact_linkage():
    published, data = PUBLISHED_6["optimum"], data_of("fbar-6")
    template = data_of("fbar-5")
    template["synthesis"]["goals"][0]["targets"] = data["four_bar"]["poses"]
    spec = with_variables(to_spec(template), published, PUBLISHED_6["closure"])
    terms = recomputed_terms(spec.text, [[angle + published[8] for angle in published[10:]]])
    assert np.mean(terms) == pytest.approx(PUBLISHED_6["utility"], rel=0.02)

    frame = psalm.analyze(spec, [0]).points
    for side, name in (("crank", "A"), ("follower", "D")):
        data["four_bar"][side] = {"fixed": [frame[name].x.item(), frame[name].y.item()]}
    best = psalm.design_four_bar(to_spec(data)).linkages[0]
    assert best.classification.type == "double-crank"
    assert best.utility < 1e-18


@pytest.mark.usefixtures("brief_search")
def test_nine_poses_go_to_the_optimizer_which_ranks_the_types_and_beats_fbar():
    poses = data_of("fbar-5")["synthesis"]["goals"][0]["targets"]
    found = psalm.design_four_bar(to_spec({"psalm": 1, "four_bar": {"poses": poses, "position_scale": 0.1}}))
    assert found.method == "optimizer"
    assert "the optimizer took over" in found.notes[0]
    assert found.linkages[0].classification.type == "double-crank"
    ranked = [linkage.classification.type for linkage in found.linkages]
    assert sorted(ranked) == ["crank-rocker", "double-crank", "double-rocker", "rocker-crank", "triple-rocker"]
    assert np.mean(recomputed(found.best)) < PUBLISHED["fbar-5"]["utility"]
