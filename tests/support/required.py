"""The cases with requirements, worked out again from fine tables of `analyze` and `forces`, with no formula."""

import numpy as np
import yaml

import psalm
from tests.support.specs import CASES, case

FOLDER = CASES / "requirements"
GOALS = case("requirements/goals.yml")


def parameters(spec):
    return {name: one["value"] for name, one in yaml.safe_load(spec.text).get("parameters", {}).items()}


def place(analysis, point):
    return analysis.points[point].x + 1j * analysis.points[point].y


def over(spec, start, stop, count=3601):
    return psalm.analyze(spec, np.linspace(start, stop, count))


def loads_over(spec, start, stop):
    data = yaml.safe_load(spec.text)
    data["input"] |= {"from": float(start), "to": float(stop), "step": abs(stop - start) / 2000}
    data |= {"synthesis": None, "parameters": parameters(spec)}
    return psalm.forces(psalm.loads(yaml.safe_dump({key: one for key, one in data.items() if one}, sort_keys=False)))


def greatest_pin_force(forces):
    return max(np.abs(force).max() for on_links in forces.pins.values() for force in on_links.values())


def _dwell(spec, link, stroke, length, within):
    rest, turn = parameters(spec)["rest"], over(spec, 0, 360)
    assert np.ptp(turn.links[link].angle) >= stroke - 1e-4
    assert np.ptp(over(spec, rest, rest + length).links[link].angle) <= within
    assert np.abs(turn.transmission - 90).max() <= 50
    return np.abs(turn.links[link].alpha).max()


def _lid(spec):
    motion = over(spec, 135, 80)
    spring = np.abs(place(motion, "S") - place(motion, "T"))
    assert 310 <= spring.min() <= spring.max() <= 490
    return np.abs(loads_over(spec, 135, 80).effort).max()


def _press(spec):
    start, contact = parameters(spec).values()
    assert np.allclose(psalm.analyze(spec, start + np.array([0, contact, 90])).points["F"].y, [30, 2, 0], atol=1e-3)
    motion = over(spec, start, start + 90)
    assert np.diff(motion.points["F"].y).max() <= 1e-9
    assert np.abs(motion.transmission - 90).max() <= 55
    return np.abs(loads_over(spec, start + contact, start + 90).effort).max()


def _bike(spec, within=1e-3):
    motion = over(spec, 210, 155)
    wheel = place(motion, "W")
    leverage = -np.gradient(wheel.imag, motion.input, edge_order=2)
    assert np.allclose([wheel[0].real, *wheel.imag[[0, -1]]], [-435, 30, 180], rtol=0, atol=within)
    assert 2.95 - 1e-6 <= leverage[0] <= leverage.max() <= 3.1
    assert 2.3 <= leverage.min() <= leverage[-1] <= 2.45 + 1e-6
    assert np.abs(motion.transmission - 90).max() <= 70
    return greatest_pin_force(loads_over(spec, 210, 155))


OBJECTIVES = {
    "bike": _bike,
    "dwell": lambda spec: _dwell(spec, "output", 30, 90, 0.1),
    "lid": _lid,
    "needle-bar": lambda spec: _dwell(spec, "needle_lever", 20, 120, 0.2),
    "press": _press,
}
"""Each asserts that a design meets its case's requirements, and returns its objective."""
