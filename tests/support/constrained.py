"""Random problems built round a known design, with constraints that it only just meets."""

from itertools import combinations

import numpy as np

import psalm
from tests.support.chains import opened, random_chain, to_spec

FEATURES = ("zone", "moving zone", "envelope", "type", "cylinder", "minimax")


def cylinder_chain(random):
    """A cylinder that swings a lever, which drives a dyad that carries P."""
    while True:
        length = random.uniform(50, 150, 5).tolist()
        stroke = random.uniform(90, 170)
        first = [
            {"arc": "A-B", "link": "barrel", "length": 0},
            {"arc": "B-C", "link": "rod", "guide": "barrel", "angle": 0, "input": True},
            {"arc": "C-D", "link": "lever", "length": length[0]},
            "D-A",
        ]
        second = [
            "A-D",
            {"arc": "D-E", "link": "lever", "length": length[1], "angle": random.uniform(-180, 180)},
            {"arc": "E-F", "link": "coupler", "length": length[2]},
            {"arc": "F-G", "link": "rocker", "length": length[3]},
            "G-A",
        ]
        data = {
            "psalm": 1,
            "units": "mm",
            "frame": {"A": [0.0, 0.0]} | {name: random.uniform(-160, 160, 2).tolist() for name in "DG"},
            "loops": [{"closure": int(random.choice([1, -1])), "arcs": arcs} for arcs in (first, second)],
            "points": [{"arc": "E-P", "link": "coupler", "length": length[4], "angle": random.uniform(-180, 180)}],
            "input": {"from": stroke, "to": stroke + 50},
        }
        try:
            if (np.abs(psalm.analyze(to_spec(data)).transmission - 90) < 55).all():
                return data
        except psalm.NoAnswerError:
            continue


def paths(data, steps=721):
    """Each point's path as x + iy, and the points of each moving link, with a cylinder from pin to pin."""
    spec = to_spec({key: value for key, value in data.items() if key != "synthesis"})
    analysis = psalm.analyze(spec, np.linspace(spec.drive.start, spec.drive.stop, steps))
    links = {link: list(points) for link, points in analysis.design.linkage.links.items() if link != "frame"}
    links |= {link: ["A", "C"] for link in ("barrel", "rod") if link in links}
    return {name: point.x + 1j * point.y for name, point in analysis.points.items()}, links, analysis


def distance_to_plate(corners, centre):
    """From a point to the convex plate through some points, along the motion. It is 0 inside."""
    nearest = np.abs(corners[0] - centre)
    for start, end in combinations(corners, 2):
        along = np.clip(((centre - start) / np.where(start == end, 1, end - start)).real, 0, 1)
        nearest = np.minimum(nearest, np.abs(start + along * (end - start) - centre))
    for triangle in combinations(corners, 3):
        sides = np.array([((centre - triangle[k]) * (triangle[k - 1] - triangle[k]).conj()).imag for k in range(3)])
        nearest = np.where((sides > 0).all(axis=0) | (sides < 0).all(axis=0), 0, nearest)
    return nearest


def _zone(path, links, random, around):
    shift = path[around] if around else 0
    chosen = [link for link, points in links.items() if around not in points]
    while True:
        centre = complex(*random.uniform(-1, 1, 2) * (60 if around else 200))
        room = min(distance_to_plate([path[name] - shift for name in links[link]], centre).min() for link in chosen)
        if room > 8 or (around and room > 3):
            zone = {"circle": {"centre": [centre.real, centre.imag], "radius": float(room) - 2}, "clearance": 1.5}
            return zone | ({"around": around, "links": chosen} if around else {})
        if random.random() < 0.02:
            raise ValueError("no room for a zone")


def constrained_problem(features, random):
    """A spec with no guess, the known design's own spec, and that design's objective.

    The targets are its path with noise, so that the constraints stand in the way of a closer fit.
    """
    while True:
        try:
            return _attempt(features, random)
        except ValueError:
            continue


def _attempt(features, random):
    is_straight = "cylinder" in features
    data = cylinder_chain(random) if is_straight else random_chain([1] * int(random.integers(1, 3)), random, 33)
    path, links, analysis = paths(data)
    problem = opened(data, random)
    if is_straight:
        problem["loops"][0]["arcs"][:2] = data["loops"][0]["arcs"][:2]
    steps = np.linspace(0, 720, 12, endpoint=is_straight).astype(int)
    size = np.hypot(np.ptp(path["P"].real), np.ptp(path["P"].imag))
    if size < 30:
        raise ValueError("the path is too small")
    noise = 0.02 * size * (random.standard_normal((12, 2)) @ [1, 1j])
    targets = [
        {"input": float(analysis.input[step]), "x": float(point.real), "y": float(point.imag)}
        for step, point in zip(steps, path["P"][steps] + noise, strict=True)
    ]
    limits = [float(analysis.transmission.min()) - 1, float(analysis.transmission.max()) + 1]
    constraints = {"transmission": limits} | ({} if is_straight else {"full_rotation": True})
    zones = [
        _zone(path, links, random, around)
        for around, name in ((None, "zone"), ("P", "moving zone"))
        if name in features
    ]
    constraints |= {"keep_out": zones} if zones else {}
    if "envelope" in features:
        joints = np.concatenate([path[name] for name in analysis.design.linkage.moving_points if name != "P"])
        corners = [
            [float(part(joints.real)) + room, float(part(joints.imag)) + room] for part, room in ((min, -1), (max, 1))
        ]
        constraints["envelope"] = {"box": corners}
    if "type" in features and not is_straight:
        constraints["four_bar_type"] = psalm.check(to_spec(data)).four_bar_type
    objective, total = ("minimax", np.max) if "minimax" in features else ("least-squares", np.sum)
    synthesis = {"objective": objective, "constraints": constraints, "goals": [{"point": "P", "targets": targets}]}
    return problem | {"synthesis": synthesis}, data | {"synthesis": synthesis}, float(total(np.abs(noise) ** 2))
