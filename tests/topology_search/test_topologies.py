from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import psalm


@pytest.mark.parametrize(("links", "linkages", "chains"), [(4, 1, 1), (6, 6, 2), (8, 69, 12), (10, 1283, 140)])
def test_the_published_counts(links, linkages, chains):
    found, distinct = psalm.topologies(links), {}
    for topology in found:
        plain = nx.Graph(topology.joints)
        rivals = distinct.setdefault(np.poly(nx.to_numpy_array(plain)).round().astype(int).tobytes(), [])
        rivals += [plain] * (not any(nx.vf2pp_is_isomorphic(plain, rival) for rival in rivals))
    assert (len(found), sum(map(len, distinct.values()))) == (linkages, chains)


def test_the_six_bars_have_their_usual_names(command):
    listed = command("topologies", "--links", 6, "--json", "-o", "six.png").json["topologies"]
    assert Counter(one["name"] for one in listed) == {"Watt I": 2, "Watt II": 2, "Stephenson I": 1, "Stephenson III": 1}
    assert next(one for one in listed if one["dyads"][1] == ["link2", "frame"])["name"] == "Stephenson III"
    # Two four-bars on one crank: neither has any effect on the other.
    assert [one["dyads"][1] for one in listed if not one["outputs"]] == [["crank", "frame"]]
    assert Path("six.png").exists()


@pytest.mark.parametrize(
    ("links", "number", "types"),
    [
        *((6, number, None) for number in range(1, 7)),
        (8, 33, None),
        (10, 1283, None),
        (6, 2, (3, 4)),
        (8, 20, (6, 2, 5)),
        (6, 5, (8, 7)),
    ],
)
def test_a_topology_is_written_as_a_spec_that_runs(links, number, types):
    topology = psalm.topologies(links)[number - 1]
    spec = psalm.topology_spec(topology, types)
    check = psalm.check(spec)
    assert check.dyad_types == (types or (1,) * (links // 2 - 1))
    assert psalm.analyze(spec).assembled.all()
    joined = [*check.linkage.pins.values(), *((slide.link, slide.guide) for slide in check.linkage.slides)]
    assert nx.is_isomorphic(nx.Graph(map(tuple, joined)), topology.graph)


@pytest.mark.parametrize(
    "arguments", [[5], [6, "--pick", 7], [6, "-o", "a.yaml"], [6, "--pick", 1, "--dyads", "1,9", "-o", "a.yaml"]]
)
def test_a_bad_call_is_refused(command, arguments):
    assert command("topologies", "--links", *arguments).status == 2
