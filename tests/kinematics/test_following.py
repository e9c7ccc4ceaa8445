"""A linkage goes on from where it was drawn: it never jumps, passes its change points and stops at its dead points."""

import numpy as np
import pytest
from pytest import approx

import psalm
from tests.support.bodies import BodySolver
from tests.support.sketches import assert_same_motion, drawn, place, random_machine, sketch_of, spec_of
from tests.support.specs import edited, four_bar

TRIAD = sketch_of(drawn("steering-triad"))
PARALLELOGRAM = sketch_of(drawn("parallelogram-full-turn"))
TURNS = np.array([0, 0.01, 90, 179.9, 180, 270, 360, 540, 1000, -180, -725])


def moved(sketch, **joints):
    return sketch | {"joints": sketch["joints"] | joints}


KITE = moved(PARALLELOGRAM, C=[90, 90], D=[40, 0])
KITE_TRIAD = moved(TRIAD, B=[0, 40], C=[90, 90], E=[150, 100], G=[100, 10], F=[250, 130], H=[200, 40])
"""Its drag link hangs on a parallelogram, and so carries C as the kite's rocker does."""


def messages(spec, inputs=None):
    return "\n".join(psalm.analyze(spec, inputs).warnings)


def test_neither_step_nor_order_changes_a_triads_assembly():
    solver = BodySolver(TRIAD)
    expected = [solver.kinematics(step) for step in solver.follow(360).steps]
    spec, count = spec_of(TRIAD), len(expected)
    for ranks, turns in (([count // 2], 0), ([count - 9, 3], 7), (range(count)[::-25], -3)):
        chosen = [expected[rank] for rank in ranks]
        analysis = psalm.analyze(spec, [-90 + one.travel + 360 * turns for one in chosen])
        assert_same_motion(analysis, chosen, solver.size)


def test_a_dead_point_is_not_taken_for_a_change_point():
    sections, solver = random_machine("four-link group", 14)
    last = solver.follow(-360).steps[-40:]
    expected = [solver.kinematics(step) for step in last if solver.firmness(step) > 2e-3]
    spec = spec_of(sections["sketch"])
    start = psalm.check(spec).drawn_at
    analysis = psalm.analyze(psalm.convert(spec, at=-3.7619494621530336), [start + one.travel for one in expected])
    assert_same_motion(analysis, expected, solver.size)


def test_a_change_point_close_to_a_later_loops_dead_point_stays_exact():
    """The parallelogram lies flat at 180, and 0.7° later the rod stands square to the ram's slide."""
    links = PARALLELOGRAM["links"] | {"rod": ["C", "R"], "ram": ["R"]}
    sketch = moved(PARALLELOGRAM, R=[100 + np.sqrt(50**2 - 9.5**2), 49.5]) | {
        "links": links,
        "slides": [{"link": "ram", "guide": "frame", "angle": 0}],
    }
    inputs = np.array([179.8, 180, 180.2, 180.6])
    pin = 100 + 40 * np.exp(1j * np.radians(inputs))
    ram = psalm.analyze(spec_of(sketch), inputs).points["R"]
    assert ram.x == approx(pin.real + np.sqrt(50**2 - (49.5 - pin.imag) ** 2), abs=1e-7)


def test_a_triad_locks_where_its_three_links_point_at_one_place():
    spec = spec_of(moved(TRIAD, B=[0, -110]))
    reach = psalm.check(spec).reach
    analysis = psalm.analyze(spec, [reach[0] - 1e-3, *reach, reach[1] + 1e-3, -90])
    assert analysis.assembled.tolist() == [False, True, True, False, True]
    assert sorted(one.input for one in analysis.assembly.singularities) == approx(reach, abs=1e-6)
    assert {one.kind for one in analysis.assembly.singularities} == {"dead point"}
    assert analysis.transmission[-1, 1:3] == approx([0, 0], abs=0.01)
    assert 20 < analysis.transmission[-1, 4] <= 90
    for rank in (1, 2):
        ends = [[place(analysis, point)[rank] for point in link] for link in ("BC", "GE", "HF")]
        ways = [(tail, (head - tail) / abs(head - tail)) for tail, head in ends]
        lines = [[way.real, way.imag, (tail.conjugate() * way).imag / 100] for tail, way in ways]
        assert np.linalg.det(lines) == approx(0, abs=1e-4)


def test_the_locking_measure_does_not_hang_on_size_place_or_order():
    joints = {name: [500 - 3 * y, 3 * x] for name, (x, y) in TRIAD["joints"].items()}
    links = {link: own[::-1] if link != "crank" else own for link, own in reversed(TRIAD["links"].items())}
    inputs = np.array([-90, 0, 100])
    other = psalm.analyze(spec_of(TRIAD | {"joints": joints, "links": links}), inputs + 90)
    assert other.transmission == approx(psalm.analyze(spec_of(TRIAD), inputs).transmission, abs=1e-4)


@pytest.mark.parametrize(
    ("sketch", "point", "path"),
    [
        (PARALLELOGRAM, "C", lambda turn: (100 + 40 * turn, 40 * turn)),
        (moved(PARALLELOGRAM, C=[40, 40], D=[40, 0]), "C", lambda turn: (40 + 40 * turn, 40 * turn)),
        (sketch_of(drawn("equal-crank-and-rod")), "C", lambda turn: (100 * turn.real, 100 * turn.real)),
        (sketch_of(drawn("coupled-cranks")), "G", lambda turn: (300 + 50 * turn, 50 * turn)),
        (moved(TRIAD, G=[100, -50], H=[300, -50]), "F", lambda turn: (300 - 50j + 40 * turn, 40 * turn)),
    ],
    ids=["parallelogram", "rhombus", "equal crank and rod", "coupled cranks", "triad"],
)
def test_it_goes_straight_through_a_change_point_and_says_so(sketch, point, path):
    analysis = psalm.analyze(spec_of(sketch), TURNS)
    (position, swing), own = path(np.exp(1j * np.radians(TURNS))), analysis.points[point]
    assert place(analysis, point) == approx(position, abs=1e-5)
    assert own.ax + 1j * own.ay == approx(-swing, abs=1e-3)
    assert "has a change point at" in "\n".join(analysis.warnings)


@pytest.mark.parametrize("sketch", [KITE, KITE_TRIAD], ids=["dyad", "triad"])
def test_a_kite_needs_two_turns_to_come_home(sketch):
    analysis = psalm.analyze(spec_of(sketch), TURNS)
    half = np.radians(TURNS) / 2
    along = 40 * np.cos(half) + np.sqrt(90**2 + 50**2 - (40 * np.sin(half)) ** 2)
    assert place(analysis, "C") == approx(along * np.exp(1j * half), abs=1e-5)
    assert "the motion repeats only after 2 turns" in "\n".join(analysis.warnings)


def test_loops_keep_their_closure_unless_they_say_where_it_holds():
    kept, smooth = (psalm.loads(four_bar(40, 100, 40, more=more)) for more in ("", "drawn_at: 90"))
    # Crossed, C is the parallelogram's mirrored in the line from B to D.
    assert place(psalm.analyze(kept, [270]), "C") == approx([-40j + 100 * np.exp(2j * np.arctan2(40, 100))])
    assert "add 'drawn_at:'" in messages(kept)
    assert place(psalm.analyze(smooth, [270]), "C") == approx([100 - 40j])
    assert "may fold into another assembly" in messages(smooth)


def test_the_reach_is_the_range_that_it_was_drawn_in():
    spec = psalm.loads(drawn("which-range-was-drawn"))
    crank, frame, first, second = np.hypot([380, 320, 180, 240], [124, 340, 55, 161])
    spans = np.array([first + second, first - second])
    ends = np.degrees(np.arctan2(340, 320) - np.arccos((crank**2 + frame**2 - spans**2) / (2 * crank * frame)))
    assert psalm.check(spec).reach == approx(ends)
    assert psalm.check(spec).drawn_at == approx(np.degrees(np.arctan2(124, 380)))
    assert messages(spec).count("it also assembles from 56.712° to 113.034°") == 1


def test_bars_in_a_triangle_keep_their_names_and_turn_as_one():
    analysis = psalm.analyze(psalm.loads(drawn("triangle-of-bars")))
    for stay in ("stay1", "stay2"):
        assert analysis.links[stay].omega == approx(analysis.links["coupler"].omega)
    assert np.isnan(analysis.transmission).all(axis=1).sum() == 1


@pytest.mark.parametrize(
    ("pin", "message"),
    [
        ("[230, 40.2]", r"only nearly moves: .* the holes at E would be apart by 0\.3\d* mm\. Remove third"),
        ("[190, 40]", "third locks the linkage"),
    ],
)
def test_a_spare_link_that_does_not_fit_is_refused(pin, message):
    with pytest.raises(psalm.SpecError, match=message):
        psalm.loads(edited(drawn("coupled-cranks"), "[230, 40]", pin))


def test_a_sketch_is_not_drawn_at_a_turn_that_it_cannot_show():
    kite = spec_of(KITE)
    with pytest.raises(psalm.NoAnswerError, match="cannot show the whole turns of input"):
        psalm.convert(kite, at=400)
    assert place(psalm.analyze(psalm.convert(kite, at=820), [90]), "C") == approx([90 + 90j])


KNEE = {
    "joints": {"H": [0, 0], "K": [30, -40], "X": [0, -80]},
    "links": {"frame": ["H"], "thigh": ["H", "K"], "shin": ["K", "X"]},
    "slides": [{"pin": "X", "guide": "frame", "angle": 90}],
    "input": {"link": "shin", "against": "thigh"},
}


@pytest.mark.parametrize("tilt", [0, 33])
def test_a_knee_that_its_motor_folds_flat_carries_the_foot_past_the_hip(tilt):
    turn = np.exp(1j * np.radians(tilt))
    joints = {name: [(own := complex(*at) * turn).real, own.imag] for name, at in KNEE["joints"].items()}
    spec = spec_of(KNEE | {"joints": joints, "slides": [KNEE["slides"][0] | {"angle": 90 + tilt}]})
    bend = np.array([-60, -179.9, -180, -200, -400, 180, 250])
    for form in (spec, psalm.convert(spec)):
        analysis = psalm.analyze(form, bend)
        assert place(analysis, "K") == approx(-50j * turn * np.exp(-0.5j * np.radians(bend)), abs=1e-6)
        assert analysis.links["thigh"].omega == approx(-0.5, abs=1e-5)
        assert any("change point at 180°" in warning for warning in analysis.warnings)
