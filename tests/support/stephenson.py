"""Random Stephenson II function generators, with a solver of their own that shares no code with PSALM.

The plate A-B-C turns on the frame at A. Rods B-E and C-F join it to the plate E-F-G, and the arm D-G turns on the frame
at D. Whichever of the two is the input, the other four links must be solved together.
"""

import numpy as np

SWEEP, TARGETS = 90, 19
SIDES = ("AB", "AC", "BC", "BE", "CF", "EF", "EG", "FG", "DG")


def _gaps(joints, angles):
    """The two loops, with the plate, the rods, the floating plate and the arm each turned from where it was drawn."""
    a, b, c, d, e, f, g = (joints[name] for name in "ABCDEFG")
    plate, upper, lower, floating, arm = np.exp(1j * angles)
    to_g = d + arm * (g - d)
    first = a + plate * (b - a) + upper * (e - b) + floating * (g - e) - to_g
    second = a + plate * (c - a) + lower * (f - c) + floating * (g - f) - to_g
    return np.array([first.real, first.imag, second.real, second.imag])


def outputs(joints, from_arm, travel):
    """The output's turn in degrees at each turn of the input, which start at 0. None if it locks on the way."""
    driven, output = (4, 0) if from_arm else (0, 4)
    unknown, angles, side, found = np.arange(5) != driven, np.zeros(5), 0, []
    fine = np.linspace(0, travel[-1], 10 * (len(travel) - 1) + 1)
    for turn in np.radians(fine):
        before, angles[driven] = angles.copy(), turn
        for _ in range(4):
            gaps = _gaps(joints, angles)
            slopes = np.transpose([(_gaps(joints, angles + 1e-7 * one) - gaps) / 1e-7 for one in np.eye(5)[unknown]])
            angles[unknown] -= np.linalg.solve(slopes, gaps)
        side = side or np.sign(np.linalg.det(slopes))
        if np.abs(_gaps(joints, angles)).max() > 1e-8 or np.linalg.det(slopes) * side <= 0:
            return None
        if np.abs(angles - before).max() > 0.2:
            return None
        found.append(np.degrees(angles[output]))
    return np.array(found[::10])


def random_generator(random, from_arm):
    """Joints, and the targets that they give. It swings 30° or more, at most 4 times as fast as the input."""
    travel = np.linspace(0, SWEEP, TARGETS)
    while True:
        joints = {name: complex(*random.uniform(-80, 180, 2)) for name in "BCEFG"} | {"A": 0j, "D": 100 + 0j}
        if min(abs(joints[one] - joints[other]) for one, other in SIDES) < 25:
            continue
        turns = outputs(joints, from_arm, travel)
        if turns is not None and np.ptp(turns) > 30 and np.abs(np.diff(turns) / np.diff(travel)).max() < 4:
            return joints, [
                {"input": float(one), "angle": float(turn)} for one, turn in zip(travel, turns, strict=True)
            ]


def problem(targets, from_arm):
    """As loops, with every dimension and the assembly open, and no guess."""
    length, angle = {"min": 10, "max": 400}, {"min": -180, "max": 180}

    def arc(name, link, **more):
        return {"arc": name, "link": link, "length": length} | more

    chain = [arc("A-B", "plate"), arc("B-E", "upper"), arc("E-G", "floating"), arc("G-D", "arm"), "D-A"]
    other = [arc("A-C", "plate", angle=angle), arc("C-F", "lower"), arc("F-E", "floating", angle=angle), "E-B", "B-A"]
    goal = {"link": "plate" if from_arm else "arm", "input_offset": angle, "angle_offset": angle, "targets": targets}
    return {
        "psalm": 1,
        "frame": {"A": [0, 0], "D": [100, 0]},
        "loops": [{"arcs": chain}, {"closure": "any", "arcs": other}],
        "motor": "arm" if from_arm else "plate",
        "synthesis": {"goals": [goal]},
    }


def worst_error(joints, from_arm, targets):
    """In degrees, of a linkage whose joints are given at the first target. Infinite if it locks on the way."""
    turns = outputs(joints, from_arm, np.array([target["input"] for target in targets]))
    if turns is None:
        return np.inf
    return np.ptp(turns - [target["angle"] for target in targets]) / 2
