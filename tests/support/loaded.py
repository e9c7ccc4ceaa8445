"""Small machines whose forces have closed forms."""

import numpy as np
import yaml

import psalm
from tests.support.chains import to_spec

GRAVITY, POUND = 9.80665, 4.4482216152605

LEVER = """
sketch:
  joints: {H: [0, 0], S: [0, 100], K: [200, 0], E: [500, 0]}
  links: {frame: [H, S], lever: [H, E, K]}
  input: lever
input: {from: -60, to: 60, step: 10, speed: 0 rpm}
"""

SLIDER_CRANK = """
frame: {A: [0, 0], D: [400, 0]}
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: 50}
      - {arc: B-C, link: rod, length: 150}
      - {arc: C-D, link: piston, guide: frame, angle: 0}
      - D-A
input: {from: 5, to: 355, step: 10, speed: 0 rpm}
"""


def machine(base, more):
    """`more` is YAML, whose sections replace those of the base."""
    return to_spec({"psalm": 1, "units": "mm"} | yaml.safe_load(base) | yaml.safe_load(more))


def forces_of(base, more):
    found = psalm.forces(machine(base, more))
    return found, np.radians(found.input)


def piston(angle, crank=50, rod=150):
    """Its place, and the slope of that for a radian."""
    root = np.sqrt(rod**2 - (crank * np.sin(angle)) ** 2)
    return crank * np.cos(angle) + root, -crank * np.sin(angle) * (1 + crank * np.cos(angle) / root)


def lost_power(found, analysis, coefficient, diameter, length):
    """Watts, with each pin fixed in its first link."""
    omega, lost = {"frame": 0} | {name: link.omega for name, link in analysis.links.items()}, 0
    for on_links in found.pins.values():
        hub, *others = on_links
        lost += sum(np.abs(on_links[link] * (omega[link] - omega[hub])) for link in others)
    lost *= coefficient * diameter / 2000
    for name, (normal, couple) in found.slides.items():
        ends = np.abs(normal / 2 + 1000 * couple / length) + np.abs(normal / 2 - 1000 * couple / length)
        lost += coefficient * ends * np.abs(analysis.slides[name].velocity) / 1000
    return lost
