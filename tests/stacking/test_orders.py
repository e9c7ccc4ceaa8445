"""The order of a stack, against trying every way to give each plate a layer."""

from itertools import combinations, product

import numpy as np
import pytest

from psalm.stacking.orders import Puzzle, members


def random_puzzle(seed):
    random, count = np.random.default_rng(seed), 5
    carriers = [set(random.choice(count, 2, replace=False).tolist()) for _ in range(4)]
    carriers += [{int(plate), "frame"} for plate in random.choice(count, 3, replace=False)]
    pairs = product(range(count), range(len(carriers)))
    hits = {(plate, pin) for plate, pin in pairs if plate not in carriers[pin] and random.random() < 0.4}
    clashes = {pair for pair in combinations(range(count), 2) if random.random() < 0.2}
    # A plate that hits a pin hits the plates round it, and plates whose pins meet hit each other.
    meetings = {pair for pair in combinations(range(len(carriers)), 2) if random.random() < 0.04}
    for first, second in meetings:
        hits |= {
            (plate, pin)
            for one, pin in ((first, second), (second, first))
            for plate in carriers[one] - carriers[pin] - {"frame"}
        }
    groups = [*carriers, *({plate, other} for plate, pin in hits for other in carriers[pin])]
    clashes |= {pair for group in groups for pair in combinations(sorted(group - {"frame"}), 2)}
    return count, carriers, hits, clashes, meetings


def works(layers, front, carriers, hits, clashes, meetings):
    spans = []
    for pin, own in enumerate(carriers):
        ends = [(max(layers) + 1) * (pin in front) if one == "frame" else layers[one] for one in own]
        spans.append((min(ends), max(ends)))
    return not (
        any(layers[first] == layers[second] for first, second in clashes)
        or any(spans[pin][0] <= layers[plate] <= spans[pin][1] for plate, pin in hits)
        or any(max(spans[one][0], spans[two][0]) < min(spans[one][1], spans[two][1]) for one, two in meetings)
    )


@pytest.mark.parametrize("frame", ["any", "behind"])
def test_the_fewest_layers_are_found_whenever_there_is_an_order(frame):
    counts = []
    for seed in range(25):
        count, *rules = random_puzzle(seed)
        carriers, hits, clashes, meetings = rules
        fronts = [set(one) for size in range(4 if frame == "any" else 1) for one in combinations((4, 5, 6), size)]
        ways = (one for one in product(range(1, count + 1), repeat=count) if all(one[a] != one[b] for a, b in clashes))
        least = next(
            (max(one) for one in sorted(ways, key=max) if any(works(one, front, *rules) for front in fronts)), None
        )
        *pins, fixed = (
            sum(1 << pin for pin, own in enumerate(carriers) if one in own) for one in (*range(count), "frame")
        )
        puzzle = Puzzle(tuple(pins), fixed, frame)
        order = puzzle.cheapest(dict.fromkeys(hits, 1), dict.fromkeys(meetings, 1))
        plates, met = puzzle.crossings(order)
        assert bool(plates & hits or met & meetings) == (least is None)
        counts.append(least)
        if least:
            order = puzzle.lowest(
                [sum(1 << pin for one, pin in hits if one == plate) for plate in range(count)],
                [sum(1 << sum(pair) - plate for pair in clashes if plate in pair) for plate in range(count)],
                list(meetings),
                order,
            )
            layers = {plate: rank for rank, layer in enumerate(order.layers, start=1) for plate in members(layer)}
            assert len(order.layers) == least
            assert order.is_best
            assert works([layers[plate] for plate in range(count)], members(order.front), *rules)
    assert None in counts
    assert len(set(counts)) > 2


def test_a_long_chain_still_gets_an_order():
    """Forty plates in a row need two layers, and there are far too many orders to try."""
    puzzle = Puzzle(tuple(3 << plate for plate in range(40)), 1, "any")
    clashes = [(5 << plate >> 1) & (1 << 40) - 1 for plate in range(40)]
    order = puzzle.lowest([0] * 40, clashes, [], puzzle.cheapest({}, {}))
    assert len(order.layers) == 2
    assert not order.is_best
