"""Seeded random chains of all eight dyads."""

import copy

import numpy as np
import pytest

import psalm
from tests.support.chains import dimensioned_arcs, random_chain, to_spec
from tests.support.newton import NewtonSolver

# Each dyad comes first, and comes later, at least once.
TYPES = [
    (1, 8, 2),
    (2, 7, 3),
    (3, 6, 4),
    (4, 1, 5),
    (5, 4, 8, 1),
    (6, 2),
    (7, 3, 1),
    (8, 5, 6, 7),
    (1, 1, 1, 1, 1),
]


@pytest.fixture(scope="module", params=enumerate(TYPES), ids=lambda param: "".join(map(str, param[1])))
def chain(request):
    seed, types = request.param
    data = random_chain(types, np.random.default_rng(seed), transmission=15, sweep=60)
    data["input"] |= {"step": 3, "rpm": 77}
    spec = to_spec(data)
    assert psalm.check(spec).dyad_types == types
    return data, psalm.analyze(spec)


def position(analysis, name):
    return analysis.points[name].x + 1j * analysis.points[name].y


def test_every_arc_is_rigid_in_its_link_and_so_every_loop_is_closed(chain):
    data, analysis = chain
    for arc in dimensioned_arcs(data):
        tail, head = arc["arc"].split("-")
        length = analysis.slides[arc["arc"]].length if "guide" in arc else arc["length"]
        angle = analysis.links[arc.get("guide", arc["link"])].angle + arc.get("angle", 0)
        assert position(analysis, head) - position(analysis, tail) == pytest.approx(
            length * np.exp(1j * np.radians(angle)), abs=1e-9
        )


def test_closures_follow_the_format(chain):
    data, analysis = chain
    for number, loop in enumerate(data["loops"]):
        dyad = analysis.design.linkage.dyads[number]
        first, middle, last = (position(analysis, joint) for joint in dyad.joints)
        if dyad.type == 1:
            assert (np.sign(((middle - first) / (last - first)).imag) == loop["closure"]).all()
        elif dyad.type <= 5:
            other = copy.deepcopy(data)
            other["loops"][number]["closure"] *= -1
            del other["loops"][number + 1 :], other["points"]
            name = dyad.slides[0].name
            longer = analysis.slides[name].length - psalm.analyze(to_spec(other)).slides[name].length
            assert (np.sign(longer) == loop["closure"]).all()


def test_rates_agree_with_differences(chain):
    data, analysis = chain
    step = 1e-3
    before, after = (psalm.analyze(to_spec(data), analysis.input + shift) for shift in (-step, step))
    seconds = 2 * step / (77 * 6)
    for group, pairs in (
        ("points", [("x", "vx"), ("y", "vy"), ("vx", "ax"), ("vy", "ay")]),
        ("links", [("angle", "omega"), ("omega", "alpha")]),
        ("slides", [("length", "velocity"), ("velocity", "acceleration")]),
    ):
        for name, motion in getattr(analysis, group).items():
            for quantity, rate in pairs:
                change = getattr(getattr(after, group)[name], quantity) - getattr(
                    getattr(before, group)[name], quantity
                )
                change = np.radians((change + 180) % 360 - 180) if quantity == "angle" else change
                assert getattr(motion, rate) == pytest.approx(change / seconds, rel=1e-5, abs=1e-4), (
                    name,
                    rate,
                )


def test_newton_raphson_agrees(chain):
    data, analysis = chain
    solver = NewtonSolver(data)
    # It is told the assembly once, roughly, and follows the motion by itself from there.
    unknowns = np.array(solver.guess_from(analysis, 0)) + 0.01
    for index, angle in enumerate(analysis.input):
        points, unknowns = solver.solve(angle, unknowns)
        assert {name: position(analysis, name)[index] for name in analysis.points} == pytest.approx(points, abs=1e-8)


def test_the_compiled_kernel_agrees_and_is_nan_where_a_loop_is_open(chain):
    data, _ = chain
    inputs = np.linspace(0.1, 359.9, 301)
    analysis = psalm.analyze(to_spec(data), inputs)
    path = psalm.trace(to_spec(data), "P", inputs)[0]
    expected = np.where(analysis.assembled, [analysis.points["P"].x, analysis.points["P"].y], np.nan)
    np.testing.assert_allclose(path, expected.T, rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize(("scale", "shift"), [(1e-3, 0), (1e6, 0), (1, 1e5)])
def test_results_do_not_depend_on_scale_or_origin(chain, scale, shift):
    data, analysis = chain
    moved = copy.deepcopy(data)
    moved["frame"] = {name: [scale * x + shift, scale * y - shift] for name, (x, y) in data["frame"].items()}
    for arc in dimensioned_arcs(moved):
        if "length" in arc:
            arc["length"] *= scale
    result = psalm.analyze(to_spec(moved))
    assert (position(result, "P") - shift * (1 - 1j)) / scale == pytest.approx(position(analysis, "P"), abs=1e-7)
    assert result.points["P"].ax / scale == pytest.approx(analysis.points["P"].ax, rel=1e-6, abs=1e-5)
    assert result.transmission == pytest.approx(analysis.transmission)
