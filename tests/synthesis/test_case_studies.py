"""The shipped case studies meet what was asked of them, and the figures in their page, by a fine analysis."""

import numpy as np
import pytest
import shapely
import yaml

import psalm
from tests.support.loaded import GRAVITY, lost_power
from tests.support.required import OBJECTIVES, greatest_pin_force, loads_over, over, parameters, place
from tests.support.shapes import carried, least_gap, places, plates
from tests.support.specs import load

SHAFT = np.linspace(0, 360, 3601)


def between(start, end):
    return (start <= SHAFT) & (end >= SHAFT)


def turn(name, limit=50):
    """The analysis at each angle of the shaft, which the crank leads by the spec's one offset."""
    spec = load(name)
    (offset,) = parameters(spec).values() or [spec.synthesis.goals[0].input_offset.value]
    analysis = over(spec, offset, offset + 360)
    assert np.abs(analysis.transmission - 90).max() <= limit
    return analysis


@pytest.mark.parametrize(
    ("name", "pivots", "beside_the_tyre", "load_on_a_pin"),
    [("motorcycle-four-bar", "AD", "BC", 2105), ("motorcycle-six-bar", "ADG", "BCEF", 2096)],
)
def test_the_suspension_holds_the_chain_s_length_over_the_travel(name, pivots, beside_the_tyre, load_on_a_pin):
    droop, swing = parameters(spec := load(name)).values()
    analysis = over(spec, droop, droop + swing)
    wheel = place(analysis, "W")
    assert wheel.imag[0] <= -100 < 100 <= wheel.imag[-1]
    assert np.diff(wheel.imag).min() > 0
    assert np.abs(np.abs(wheel) - 600).max() <= 0.05
    assert np.abs(analysis.transmission - 90).max() <= 50
    assert min(abs(place(analysis, pivot)[0]) for pivot in pivots) >= 60
    for joint in pivots + beside_the_tyre:
        assert np.abs(place(analysis, joint) - wheel).min() >= 325
        assert (place(analysis, joint) - wheel).imag.min() >= -230
    assert greatest_pin_force(loads_over(spec, droop, droop + swing)) == pytest.approx(load_on_a_pin, abs=0.5)


def test_the_needles_dwell_for_a_third_of_a_turn_only_once_improved():
    before, after = (turn(name).links["needle_lever"] for name in ("knitting-needle", "knitting-needle-improved"))
    assert np.ptp(before.angle[between(240, 360)]) > 0.25 * np.ptp(before.angle)
    assert np.ptp(after.angle[between(240, 360)]) < 0.01 * np.ptp(after.angle)
    assert 20 <= abs(after.angle[1200] - after.angle[3000]) <= np.ptp(after.angle) < 20.3
    assert np.abs(after.alpha).max() == pytest.approx(3733, abs=0.5)


def test_the_guides_dwell_at_each_end_of_their_stroke():
    guides = turn("knitting-guide-improved").links["guide_lever"]
    stroke = abs(guides.angle[1200] - guides.angle[3000])
    assert 14 <= stroke <= np.ptp(guides.angle) < 14.3
    assert max(np.ptp(guides.angle[between(*dwell)]) for dwell in ((100, 140), (250, 350))) <= 0.01 * stroke
    assert np.abs(guides.alpha).max() == pytest.approx(2797, abs=0.5)


def test_the_foot_moves_level_and_steadily_then_lifts():
    foot, stance = place(turn("walking-leg", 55), "P"), between(0, 180)
    assert np.ptp(foot.real[stance] - SHAFT[stance] * 120 / 180) <= 3
    assert -1 <= foot.imag.min() <= foot.imag[stance].max() <= 1
    assert foot.imag[2700] >= 35


def test_the_ram_stays_at_the_bottom():
    height = place(turn("toggle-press", 45), "F").imag
    assert height.max() >= 60
    assert -1e-9 <= height.min() <= height[between(0, 60)].max() <= 0.1


def test_the_gripper_stays_level_and_rests_at_both_stations():
    analysis = turn("pick-and-place-six-bar", 55)
    assert np.ptp(analysis.links["gripper"].angle) <= 2
    assert np.abs(place(analysis, "P")[between(0, 30)]).max() <= 3
    assert np.abs(place(analysis, "P")[between(180, 210)] - 150).max() <= 3


def test_the_dwell_and_the_bike_meet_their_requirements():
    assert OBJECTIVES["dwell"](load("six-bar-dwell")) == pytest.approx(17.7, abs=0.05)
    assert OBJECTIVES["bike"](load("bike"), within=0.03) == pytest.approx(3870, abs=0.5)


def _loader(joints, lift, tilt):
    """The bucket's pin and angle, and the sines of the transmission angles, by meeting circles."""

    def meeting(name, first, second, radius=None):
        (start, end), drawn = (at[first], at[second]), joints[name] - joints[first]
        radius, other, span = radius or abs(drawn), abs(joints[name] - joints[second]), abs(end - start)
        along = (span**2 + radius**2 - other**2) / (2 * span)
        side = np.sign((drawn / (joints[second] - joints[first])).imag)
        at[name] = start + (end - start) / span * (along + 1j * side * np.sqrt(radius**2 - along**2))
        return abs(np.sin(np.angle((at[name] - start) / (at[name] - end))))

    def carry(pivot, other, *names):
        turn = (at[other] - at[pivot]) / (joints[other] - joints[pivot])
        at.update({name: at[pivot] + (joints[name] - joints[pivot]) * turn for name in names})

    at = dict(joints)
    meeting("C", "A", "O", lift)
    carry("O", "C", "K", "H")
    sines = [meeting("U", "T", "K", tilt)]
    carry("K", "U", "L")
    sines.append(meeting("N", "L", "H"))
    carry("H", "N", "X")
    return at["H"].imag, np.degrees(np.angle(at["X"] - at["H"])), min(sines), at["X"].imag


def test_the_loader_lifts_level_and_dumps_at_full_height():
    spec = load("loader")
    level, dumped, crowded = parameters(spec).values()
    drawn = yaml.safe_load(spec.text)["sketch"]["joints"]
    joints = {name: complex(one["x"], one["y"]) if "x" in one else complex(*one) for name, one in drawn.items()}
    height, angle, lifting, lip = np.transpose([_loader(joints, lift, level) for lift in np.arange(1200, 1951)])
    dump, crowd = (
        np.transpose([_loader(joints, lift, tilt) for tilt in np.linspace(level, end)])
        for lift, end in ((1950, dumped), (1200, crowded))
    )
    assert 240 <= height[0] <= 260 < 3800 <= height[-1]
    assert np.abs(angle).max() <= 2
    assert dump[1, -1] <= -45 < 40 <= crowd[1, -1]
    assert min(*lifting, *dump[2], *crowd[2]) >= np.sin(np.radians(25))
    assert 35 * np.gradient(lip, edge_order=2).max() == pytest.approx(163.5, abs=0.05)


def test_the_lid_opens_and_shuts_with_a_light_hand_by_the_balance_of_power():
    spec = psalm.loads(load("lid").text.replace("speed: 0 rpm", "speed: 1e-3 rad/s"))
    found, analysis = psalm.forces(spec), psalm.analyze(spec)
    strut, lid, pin = place(analysis, "T") - place(analysis, "S"), analysis.links["lid"], analysis.points["B"]
    rate = (strut.conjugate() * (analysis.points["T"].vx + 1j * analysis.points["T"].vy)).real / np.abs(strut)
    rise = pin.vy + lid.omega * ((474.5 + 50j) * np.exp(1j * np.radians(lid.angle))).real
    push = 455 * (1 + 0.3 * (445 - np.abs(strut)) / 160)
    for way, one in ((1, found), (-1, found.backwards)):
        lost = 1000 * lost_power(one, analysis, 0.12, 12, None) + 2 * 20 * np.abs(rate)
        hand = (20 * GRAVITY * rise - 2 * push * rate + way * lost) / np.hypot(
            analysis.points["H"].vx, analysis.points["H"].vy
        )
        assert one.effort == pytest.approx(hand, abs=1e-4)
        assert 15 <= np.abs(hand).max() <= 15.1
    assert 285 < np.abs(strut).min() < np.abs(strut).max() < 445


def test_the_hand_press_by_the_balance_of_power():
    found = psalm.forces(spec := load("hand-press")).fine
    analysis = psalm.analyze(spec, found.input)
    ram = analysis.points["F"]
    useful = -5 * ram.vy * (ram.y <= ram.y.min() + 2)
    hand = (useful + lost_power(found, analysis, 0.1, 12, 60)) / 0.4
    assert ram.y[0] - ram.y[-1] >= 30
    assert found.effort == pytest.approx(hand, abs=1e-6)
    assert hand.max() == pytest.approx(117.1, abs=0.05)
    assert np.trapezoid(useful, np.radians(found.input)) == pytest.approx(10, rel=1e-5)


def test_the_hinge_opens_its_door_and_nothing_touches(tmp_path):
    spec = load("hinge")
    analysis = psalm.analyze(spec, np.linspace(spec.drive.start, spec.drive.stop, 1001))
    at, angles = places(analysis), {link: one.angle for link, one in analysis.links.items()}
    opening = angles["door"] + spec.synthesis.goals[0].angle_offset.value
    assert (opening[[0, -1]] + 180) % 360 - 180 == pytest.approx([0, 110], abs=0.05)
    assert np.diff(opening).min() > 0
    assert at["P"][0] == pytest.approx(-16 + 2j, abs=0.1)
    assert np.abs(analysis.transmission - 90).max() <= 60
    wood = shapely.box(0, 0, 416, 18).difference(cup := shapely.box(5, 0, 40, 12))
    door = carried(shapely.get_coordinates(wood), at["P"], opening)
    assert shapely.contains(carried(shapely.get_coordinates(cup), at["P"], opening), plates(at, "EG")).all()
    built = psalm.build(spec, tmp_path / "hinge", step=False)
    origins = {"rear_arm": "A", "lever": "B", "front_arm": "C", "strap": "G", "door": "E"}
    metal = {link: carried(built.outlines[link], at[origin], angles[link]) for link, origin in origins.items()}
    metal["frame"] = shapely.MultiPoint(
        [*spec.parts.fixings, *((at[pin][0].real, at[pin][0].imag) for pin in "AD")]
    ).convex_hull.buffer(2.5)
    cabinet = shapely.box(-18, -560, 0, 0) | shapely.box(-435, 2, -19, 20)
    assert min(least_gap(cabinet, one) for one in (door, *metal.values())) > 0.499
    assert min(least_gap(door, one) for link, one in metal.items() if link != "door") > 0.499
