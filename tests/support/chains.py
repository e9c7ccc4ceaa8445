"""Random linkages of any dyads, as plain data in the spec's form, and synthesis problems made from them."""

import copy
import json
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

import psalm
from psalm.kinematics.design import Design

# What guides each of a dyad's two arcs: nothing, its partner, or the known link at its end.
GUIDES = {
    1: (None, None),
    2: ("partner", None),
    3: (None, "partner"),
    4: (None, "known"),
    5: ("known", None),
    6: ("partner", "known"),
    7: ("known", "partner"),
    8: ("known", "known"),
}


def to_spec(data):
    return psalm.loads(json.dumps(data))


def random_chain(types, random, transmission=25, sweep=360):
    """A linkage with these dyads that runs well from 0° to `sweep`, and whose point P moves with the last of them.

    Dyad 8 cannot come first in a linkage whose input turns fully.
    """
    for _ in range(200):
        data = {"psalm": 1, "units": "mm", "frame": {"A": [0.0, 0.0]}, "loops": [], "input": {"to": sweep}}
        links = {"frame": ["A"], "crank": ["A", "B"]}
        for dyad_type in types:
            tries = (_with_dyad(data, links, dyad_type, random) for _ in range(60))
            grown = next((one for one in tries if _runs_well(one[0], transmission)), None)
            if grown is None:
                break
            data, links = grown
        else:
            link = list(links)[-1 - random.integers(2)]
            data["points"] = [{"arc": f"{links[link][0]}-P", "link": link, **_polar(random)}]
            return data
    raise ValueError(f"no linkage found with the dyads {types}")


def _polar(random):
    return {"length": random.uniform(35, 120), "angle": random.uniform(-180, 180)}


def _with_dyad(data, links, dyad_type, random):
    data, links, number = copy.deepcopy(data), copy.deepcopy(links), len(data["loops"]) + 1
    start, middle, end = ("B" if number == 1 else f"S{number}"), f"M{number}", f"E{number}"
    driver = "crank" if number == 1 else list(links)[-1 - random.integers(2)]
    others = [link for link in links if link != driver]
    anchor = "frame" if random.random() < 0.6 else others[random.integers(len(others))]
    known = _known_arcs(data, links)
    if number == 1:
        before = [{"arc": "A-B", "link": "crank", "length": random.uniform(15, 45)}]
    else:
        before = _path(known, "A", links[driver][0])
        before.append({"arc": f"{links[driver][0]}-{start}", "link": driver, **_polar(random)})
        links[driver].append(start)
    if anchor == "frame":
        data["frame"][end] = random.uniform(-160, 160, 2).tolist()
        after = [f"{end}-A"]
    else:
        after = [{"arc": f"{end}-{links[anchor][0]}", "link": anchor, **_polar(random)}]
        after += _path(known, links[anchor][0], "A")
    links[anchor].append(end)

    names, dyad = (f"first{number}", f"second{number}"), []
    for side, (guide, outer, neighbour) in enumerate(
        zip(GUIDES[dyad_type], (start, end), (driver, anchor), strict=True)
    ):
        ends = [middle, outer] if side else [outer, middle]
        arc = {"arc": "-".join(ends), "link": names[side]}
        if guide is None:
            arc["length"] = random.uniform(5, 40) if dyad_type in (2, 3) else random.uniform(50, 170)
            links[names[side]] = ends
        else:
            arc |= {
                "guide": names[1 - side] if guide == "partner" else neighbour,
                "angle": random.uniform(-180, 180),
            }
            links[names[side]] = [outer if guide == "partner" else middle]
        dyad.append(arc)
    closure = {"closure": int(random.choice([1, -1]))} if dyad_type <= 5 else {}
    data["loops"].append({**closure, "arcs": [*before, *dyad, *after]})
    return data, links


def _known_arcs(data, links):
    known = nx.Graph(pair for points in links.values() for pair in combinations(points, 2))
    known.add_edges_from(arc["arc"].split("-") for arc in dimensioned_arcs(data) if "guide" in arc)
    return known


def _path(known, start, stop):
    return [f"{tail}-{head}" for tail, head in pairwise(nx.shortest_path(known, start, stop))]


def dimensioned_arcs(data):
    arcs = [arc for loop in data["loops"] for arc in loop["arcs"]] + data.get("points", [])
    return [arc for arc in arcs if isinstance(arc, dict)]


def _runs_well(data, transmission):
    try:
        design = Design.of(to_spec(data))
    except psalm.SpecError:
        return False
    state = design.at(np.linspace(0, data["input"]["to"], 361))
    if not (np.abs(state.transmission - 90) < 90 - transmission).all():
        return False
    dyad = design.linkage.dyads[-1]
    middle = np.array(state.point(dyad.joints[1]))
    return np.ptp(middle, axis=1).max() > 10 and np.abs(middle).max() < 400 and state.pin_distance(dyad).min() > 30


def opened(data, random):
    """Every dimension free. The bounds are off-centre, so that their middle says nothing of the answer."""
    problem = copy.deepcopy(data)
    for name, position in list(problem["frame"].items())[1:]:
        lows = [value - random.uniform(0, 100) for value in position]
        problem["frame"][name] = [{"min": low, "max": low + 100} for low in lows]
    for arc in dimensioned_arcs(problem):
        if "length" in arc:
            arc["length"] = (
                {"min": 10, "max": 60} if arc["arc"] == "A-B" else {"min": 5 if arc["length"] < 35 else 30, "max": 180}
            )
        if "angle" in arc:
            arc["angle"] = {"min": -180, "max": 180}
    for loop in problem["loops"]:
        if "closure" in loop:
            loop["closure"] = "any"
    return problem


def path_problem(data, random, targets=24, timed=True, transmission=(30, 150)):
    """A spec whose targets are the path of P, with every dimension free and no guess, and the path's size."""
    inputs = np.arange(targets) * 360 / targets
    path, problem = psalm.analyze(to_spec(data), inputs).points["P"], opened(data, random)
    rows = [
        {"input": angle, "x": x, "y": y} if timed else {"x": x, "y": y}
        for angle, x, y in np.array([inputs, path.x, path.y]).T.tolist()
    ]
    constraints = {"full_rotation": True, "transmission": list(transmission)}
    problem["synthesis"] = {"constraints": constraints, "goals": [{"point": "P", "targets": rows}]}
    return problem, float(np.hypot(np.ptp(path.x), np.ptp(path.y)))


def with_random_masses(data, random):
    links = dict.fromkeys(arc["link"] for arc in dimensioned_arcs(data) if arc["link"] != "frame")
    masses = {
        link: {
            "mass": random.uniform(0.1, 1),
            "centre": random.uniform(-30, 60, 2).tolist(),
            "inertia": random.uniform(0, 900),
        }
        for link in links
    }
    return data | {"masses": masses}
