import numpy as np
import pytest

import psalm
from tests.support.chains import random_chain, to_spec, with_random_masses
from tests.support.specs import SPECS, data_of, edited, load


def left(balanced):
    return np.abs(balanced.after.shaking_force).max() / np.abs(balanced.before.shaking_force).max()


def test_a_four_bar_agrees_with_berkof_and_lowen():
    # The coupler's mass is shared between its pins, as complex masses, and each side link then balances its share.
    share = (130 + 15j) / 280
    crank = -(0.25 * 25 + 0.4 * (1 - share) * 60)
    rocker = -(0.3 * (80 - 160) + 0.4 * share * -160)  # about D, which is at x = 160
    balanced = psalm.balance(load("fast-four-bar"))
    for weight, moment, pivot in zip(balanced.weights, (crank, rocker), (0, 160), strict=True):
        assert weight.mass * (complex(*weight.centre) - pivot) == pytest.approx(moment)
        assert weight.mass == pytest.approx(abs(moment) / 50)
    assert balanced.why_partial is None
    assert left(balanced) < 1e-9


@pytest.mark.parametrize("loops", [2, 3])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_six_and_an_eight_bar_are_balanced_fully(loops, seed):
    random = np.random.default_rng(seed)
    data = with_random_masses(random_chain((1,) * loops, random), random)
    data |= {"input": {"step": 7, "rpm": 300}, "balance": {"links": list(data["masses"]), "radius": 60}}
    balanced = psalm.balance(to_spec(data))
    assert left(balanced) < 1e-9
    assert max(weight.radius for weight in balanced.weights) <= 60 + 1e-9


def test_a_scotch_yoke_is_half_balanced_and_the_slide_is_blamed():
    data = data_of("scotch-yoke") | {
        "masses": {"yoke": {"mass": 2, "centre": [0, 0]}},
        "balance": {"links": ["crank"], "radius": 30},
    }
    balanced = psalm.balance(to_spec(data))
    assert (balanced.weights[0].mass, *balanced.weights[0].centre) == pytest.approx((1, -30, 0), abs=1e-5)
    assert "no path of pins alone leads from yoke" in balanced.why_partial


@pytest.mark.parametrize(
    ("change", "words"),
    [({"links": ["crank"]}, "weights on crank alone cannot do it"), ({"most_mass": 0.5}, "over most_mass")],
)
def test_a_partial_balance_says_why(change, words):
    data = data_of("fast-four-bar")
    data["balance"] |= change
    balanced = psalm.balance(to_spec(data))
    assert words in balanced.why_partial
    assert 1e-3 < left(balanced) < 1
    assert sum(weight.mass for weight in balanced.weights) <= change.get("most_mass", 3) + 1e-9


def test_the_written_spec_is_balanced_and_balancing_it_again_changes_nothing(command):
    first = command("balance", SPECS / "fast-four-bar.yaml", "-o", "balanced.yaml", "--json").json
    assert np.abs(command("forces", "balanced.yaml", "--json").json["shaking_force"]["x"]).max() < 1e-7
    assert command("balance", "balanced.yaml", "--json").json["added_mass"] == pytest.approx(first["added_mass"])
    assert "Rms after" in command("balance", "balanced.yaml").out


def test_one_position_is_not_enough_to_balance():
    with pytest.raises(psalm.SpecError, match="a balance is for a motion"):
        psalm.balance(to_spec(data_of("fast-four-bar") | {"input": {"at": [30]}}))


DRIVEN_RAM = """\
psalm: 1
units: mm
frame: {A: [0, 0], D: [200, 60]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: ram, guide: frame, angle: 0, input: true}
      - {arc: B-C, link: rod, length: 150}
      - {arc: C-D, link: lever, length: 100}
      - D-A
input: {from: 20, to: 120, speed: 500 mm/s, acceleration: 10 m/s^2}
masses:
  ram: {mass: 5, centre: [0, 0]}
  rod: {mass: 0.4, centre: [75, 0], inertia: 700}
  lever: {mass: 0.3, centre: [50, 0], inertia: 250}
balance: {links: [rod, lever], radius: 50}
"""


@pytest.mark.parametrize("acceleration", [10, -10, 0])
def test_a_driven_slide_is_balanced_in_part_at_its_own_speed_and_acceleration(acceleration):
    text = edited(DRIVEN_RAM, "10 m/s^2", f"{acceleration} m/s^2")
    balanced = psalm.balance(psalm.loads(text))
    assert "no weights within the radius" in balanced.why_partial
    # Weights that cancel all else leave the ram and half the rod, 5.2 kg. The best ones cancel some of that too.
    rms = np.sqrt(np.mean(np.abs(balanced.after.shaking_force) ** 2))
    assert rms <= (0.99 * 5.2 * abs(acceleration) or 1e-6)


def test_a_driven_slide_is_balanced_fully_by_a_weight_beyond_the_far_pin_of_its_rod():
    balanced = psalm.balance(psalm.loads(edited(DRIVEN_RAM, "radius: 50", "radius: 250")))
    assert balanced.why_partial is None
    assert left(balanced) < 1e-9


@pytest.mark.parametrize(("first", "pin"), [("barrel", "A"), ("rod", "C")])
def test_a_cylinder_is_balanced_about_its_pins(first, pin):
    arcs = ["link: barrel, length: 100", "link: rod, guide: barrel, angle: 0, input: true"][:: 1 - 2 * (first == "rod")]
    text = edited(
        DRIVEN_RAM,
        *("link: ram, guide: frame, angle: 0, input: true", arcs[0], "link: rod, length: 150", arcs[1]),
        *(
            "  ram: {mass: 5, centre: [0, 0]}",
            "  barrel: {mass: 1, centre: [40, 0]}",
            "[rod, lever]",
            "[barrel, lever]",
        ),
    )
    balanced = psalm.balance(psalm.loads(text))
    assert balanced.why_partial is None
    assert left(balanced) < 1e-9
    # The barrel and the rod turn together, so one weight cancels the moments of both about their pins.
    moment = 1 * (40 if first == "barrel" else 40 - 100) + 0.4 * 75
    assert (balanced.weights[0].about, balanced.weights[0].mass) == (pin, pytest.approx(abs(moment) / 50))


def test_a_partial_balance_uses_all_the_mass_allowed_if_that_is_too_little():
    data = data_of("fast-four-bar")
    data["balance"]["most_mass"] = 0.3
    assert sum(weight.mass for weight in psalm.balance(to_spec(data)).weights) == pytest.approx(0.3, rel=1e-4)


def test_all_gives_a_section_to_each_link_without_a_mass_of_its_own():
    bar, data = {"section": {"width": 10, "thickness": 4}, "material": "steel"}, data_of("fast-four-bar")
    own = {"coupler": data["masses"]["coupler"]}
    short, long = (to_spec(data | {"masses": masses | own}) for masses in ({"all": bar}, {"crank": bar, "rocker": bar}))
    assert psalm.forces(short).bodies["crank"].mass == pytest.approx(7850e-9 * 10 * 4 * 60)
    assert psalm.balance(short).after.effort == pytest.approx(psalm.balance(long).after.effort)
    assert psalm.vibration(short, "rocker").frequencies == psalm.vibration(long, "rocker").frequencies
    with pytest.raises(psalm.SpecError, match="'all' takes only a section"):
        to_spec(data | {"masses": {"all": own["coupler"]}})
