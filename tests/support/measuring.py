"""Formulas on small linkages, and the closed forms to hold them against. Points are complex numbers."""

import numpy as np

import psalm
from tests.support.specs import four_bar

POINT = "points: [{arc: B-P, link: coupler, x: 60, y: 30}]\n"


def with_measures(text, *formulas):
    return text + "\nmeasures:\n" + "".join(f"  m{index}: {formula}\n" for index, formula in enumerate(formulas))


def measured(text, *formulas):
    return list(psalm.analyze(psalm.loads(with_measures(text, *formulas))).measures.values())


def rocker(more="", **lengths):
    return four_bar(more=POINT + more, **lengths)


def pins(degrees, crank=40, coupler=120, rocker=80, ground=100):
    """B, C and P of `rocker()`, by the cosine rule."""
    b = crank * np.exp(1j * np.radians(degrees))
    across = abs(ground - b)
    axis = (ground - b) / across * np.exp(1j * np.arccos((coupler**2 + across**2 - rocker**2) / (2 * coupler * across)))
    return b, b + coupler * axis, b + (60 + 30j) * axis


def slope(function, step=0.03):
    """By differences of the fourth order."""
    return lambda at: (
        (8 * (function(at + step) - function(at - step)) - function(at + 2 * step) + function(at - 2 * step))
        / (12 * step)
    )


def rates(function, at, speed, acceleration=0.0, unit=180 / np.pi):
    """Velocity and acceleration. `unit` is the input that the speed counts as 1."""
    first, second = slope(function)(at) * unit, slope(slope(function))(at) * unit**2
    return first * speed, second * speed**2 + first * acceleration
