"""Small drawings, and specs that name them."""

import numpy as np

import psalm
from tests.support.specs import four_bar

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'


def svg(body, page=PAGE):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f"{page}>\n{body}\n</svg>\n"
    )


def asking(curve, limits=""):
    limits = ", ".join(filter(None, ["transmission: [10, 170]", limits]))
    return four_bar(more=f"synthesis:\n  constraints: {{{limits}}}\n  goals:\n    - {{point: B, curve: {curve}}}")


def points_of(folder, curve):
    return psalm.loads(asking(curve), folder=folder).synthesis.goals[0].shape.points


def with_middles(points):
    return np.append(points, (points[1:] + points[:-1]) / 2)


def round_the_crank(radius=41, goal="", crank=40):
    """The crank pin B runs on a circle of 40 about the origin, and is asked for one of this radius."""
    points = radius * np.exp(2j * np.pi * np.linspace(0, 1, 721))
    curve = np.round(points[:, None].view(float), 9).tolist()
    goals = f"[{{point: B, curve: {curve}{goal}}}]"
    return four_bar(crank, more=f"synthesis: {{constraints: {{transmission: [10, 170]}}, goals: {goals}}}")
