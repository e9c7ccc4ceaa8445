"""Random sketches of every kind, and their comparison with the solver in body coordinates.

Run `python -m tests.support.sketches COUNT [FIRST_SEED]` for a long run.
"""

import json
import random
import sys
import traceback
from collections import Counter

import numpy as np
import yaml

import psalm
from tests.support.bodies import BodySolver
from tests.support.specs import CASES

CHAINS = {
    "four-bar": "01 12 23 30",
    "five-bar": "01 12 23 34 40",
    "watt": "01 12 23 30 34 45 50",
    "stephenson": "01 12 23 30 14 45 53",
    "butterfly": "01 12 23 34 45 50 06 63 27 75",
    "seven-bar": "01 12 23 34 40 25 56 60",
}
"""Each joint by the two links that it joins."""

KINDS = ("triad", "four-link group", "slides", "motor", "cylinder", "slot", "gears", "actuator", "bars")

TRIAD_LOOPS = """\
psalm: 1
units: mm
frame: {A: [0, 0], G: [90, 10], H: [320, 10]}
loops:
  - arcs:
      - A-H
      - {arc: H-F, link: right, length: 101.98039}
      - {arc: F-E, link: drag, length: 200}
      - {arc: E-G, link: left, length: 100.49876}
      - G-A
  - closure: {right: -100, drag: 175, left: 90, push: 0}
    arcs:
      - {arc: A-B, link: crank, length: 40}
      - {arc: B-C, link: push, length: 150.33296}
      - {arc: C-F, link: drag, x: -150, y: 40}
      - F-H
      - H-A
motor: crank
drawn_at: -90
input: [-90, -60]
"""
"""The steering triad in loop form."""


def drawn(name):
    """The text of a small linkage with a known answer."""
    return (CASES / "drawn" / f"{name}.yaml").read_text(encoding="utf-8")


def spec_of(sketch, **sections):
    return psalm.loads(json.dumps({"psalm": 1, "units": "mm", "sketch": sketch} | sections))


def place(analysis, point):
    return analysis.points[point].x + 1j * analysis.points[point].y


def sketch_of(text):
    return yaml.safe_load(text)["sketch"]


class _Sketcher:
    def __init__(self, chance, chain, frame=None):
        self.chance, self.pairs = chance, CHAINS[chain].split()
        digits = sorted(set("".join(self.pairs)))
        frame = frame or chance.choice(digits)
        self.names = {digit: "frame" if digit == frame else f"link{digit}" for digit in digits}
        self.sketch = {
            "joints": {},
            "links": {link: [] for link in chance.sample(list(self.names.values()), len(digits))},
            "slides": [],
        }
        self.actuators, self.rates = {}, []
        for link in self.sketch["links"]:
            self.point(link)

    def point(self, *links):
        name = f"J{len(self.sketch['joints'])}"
        self.sketch["joints"][name] = [round(self.chance.uniform(-100, 100), 2) for _ in "xy"]
        for link in links:
            joints = self.sketch["links"].setdefault(link, [])
            joints.insert(self.chance.randint(0, len(joints)), name)
        return name

    def join(self, driven=(), slides=0, slot=False):
        """Pin each pair, or let it slide. Returns the drives, of which the first is to be the input."""
        pairs = self.pairs if not slot else self.chance.sample(self.pairs, len(self.pairs))
        sliding, drives = self.chance.sample(pairs, slides), {}
        for pair in pairs:
            link, other = (self.names[digit] for digit in self.chance.sample(pair, 2))
            link, other = (other, link) if link == "frame" and pair in driven else (link, other)
            if pair in sliding:
                slide = {"link": link, "guide": other, "angle": self.chance.randrange(-180, 180)}
                self.sketch["slides"].append(slide | ({"drawn_at": 25} if pair in driven else {}))
            elif slot and pair == pairs[-1]:
                self.sketch["slides"].append(
                    {"pin": self.point(link), "guide": other, "angle": self.chance.randrange(180)}
                )
            else:
                self.point(link, other)
            drives[pair] = {"link": link, "against": other}
        return [drives[pair] for pair in driven]

    def cylinder(self, name):
        ends = self.chance.sample(list(self.names.values()), 2)
        foot, _ = (self.point(end, f"{name}_{part}") for end, part in zip(ends, ("barrel", "rod"), strict=True))
        self.sketch["slides"].append({"link": f"{name}_rod", "guide": f"{name}_barrel", "through": foot})
        return {"link": f"{name}_rod", "against": f"{name}_barrel"}

    def split_into_bars(self, drive):
        """Hold each further joint of some links by two bars, so that many pins join three links or more."""
        links = self.sketch["links"]
        for link in [link for link in links if link not in drive.values() and self.chance.random() < 0.6]:
            joints, links[link] = links[link], links[link][:2]
            for rank, joint in enumerate(joints[2:], start=2):
                for other in self.chance.sample(joints[:rank], 2):
                    links[f"{other}_{joint}"] = [other, joint]


def _attempt(kind, chance):
    """A sketch, and its second drive if it has one."""
    one_freedom = ["four-bar", "watt", "stephenson", "stephenson", "butterfly"]
    if kind in ("triad", "four-link group"):
        # A Stephenson chain, driven at a joint of its two-link arm.
        own = _Sketcher(chance, "stephenson", chance.choice("5" if kind == "four-link group" else "3"))
        drives = own.join(["45" if kind == "four-link group" else "53"], slides=chance.choice([0, 0, 1, 2]))
    elif kind == "cylinder":
        own = _Sketcher(chance, chance.choice(one_freedom))
        drives = [*own.join(slides=chance.choice([0, 0, 1])), own.cylinder("lift")]
    elif kind == "slot":
        own = _Sketcher(chance, chance.choice(one_freedom))
        drives = [*own.join(slot=True), own.cylinder("lift"), own.cylinder("tilt")]
    else:
        own = _Sketcher(
            chance, chance.choice(["five-bar", "seven-bar"] if kind in ("gears", "actuator") else one_freedom)
        )
        slides = {"slides": chance.randint(1, 3), "motor": 0}.get(kind, chance.choice([0, 0, 1]))
        drives = own.join(chance.sample(own.pairs, 1 + (kind == "actuator")), slides)
    if kind == "gears":
        first, second, carrier = chance.sample(list(own.names.values()), 3)
        own.sketch["gears"] = [
            {"links": [first, second], "carrier": carrier, "ratio": chance.choice([-2, -1, -0.5, 0.4, 3])}
        ]
    if kind == "bars":
        own.split_into_bars(drives[0])
    return own.sketch | {"input": drives[0]}, drives[1:]


def random_machine(kind, seed):
    """A spec's sections that the input moves firmly as drawn, with loads, and the solver of it."""
    chance = random.Random(f"{kind} {seed}")
    while True:
        sketch, others = _attempt(kind, chance)
        rate = chance.choice([0, 0.3])
        solver = BodySolver(sketch, [(one["link"], one["against"], rate) for one in others])
        if solver.firmness(solver.start) > 0.02:
            break
    sections = {"sketch": sketch}
    if others:
        sections["actuators"] = {"second": others[0]}
        spec = spec_of(**sections, input=[0])
        start, own = psalm.check(spec).drawn_at, spec.actuators["second"].value.value
        sections["actuators"] = {
            "second": others[0] | ({"value": f"{own} + {rate} * (input - {start})"} if rate else {})
        }
    carriers = Counter(joint for joints in sketch["links"].values() for joint in joints)
    slotted = [slide.get("pin") for slide in sketch["slides"]]
    loaded = [
        name for name, count in carriers.items() if count == 1 and name not in (*slotted, *sketch["links"]["frame"])
    ]
    moving = [link for link in sketch["links"] if link != "frame"]
    return sections | {
        "loads": {
            "forces": [{"point": name, "x": chance.randint(-50, 50), "y": chance.randint(1, 50)} for name in loaded],
            "torques": {link: chance.randint(1, 5) for link in moving},
        },
    }, solver


def assert_same_motion(analysis, expected, size):
    """Positions, velocities and accelerations, at a speed of 1."""
    assert analysis.assembled.all()
    for name in expected[0].points:
        own, known = analysis.points[name], np.array([one.points[name] for one in expected]).T
        found = own.x + 1j * own.y, own.vx + 1j * own.vy, own.ax + 1j * own.ay
        for order, tolerance in enumerate((1e-8, 1e-6, 1e-5)):
            scale = max(size ** (1 - order), *(abs(point[order]) for one in expected for point in one.points.values()))
            np.testing.assert_allclose(found[order], known[order], rtol=0, atol=tolerance * scale, err_msg=name)


def compare(sections, solver):
    """The reach, and in shuffled order the motion and the balance of power."""
    straight = solver.unit == solver.size
    travel = 2 * solver.size if straight else 360
    ways = [solver.follow(way * travel) for way in (-1, 1)]
    steps = [step for way in ways for step in way.steps[:: len(way.steps) // 12 + 1] if solver.firmness(step) > 2e-3]
    random.Random(0).shuffle(steps)
    expected = list(map(solver.kinematics, steps))
    start = psalm.check(spec_of(**sections, input=[0])).drawn_at
    inputs = [start + one.travel for one in expected]
    spec = spec_of(**sections, input=inputs)
    analysis = psalm.analyze(spec)
    for way, end in zip(ways, analysis.reach, strict=True):
        if way.dead_point is None:
            assert abs(end - start) >= abs(way.steps[-1][-1]) * solver.unit - 1e-6
        else:
            np.testing.assert_allclose(end - start, way.dead_point, rtol=0, atol=1e-5)
    assert_same_motion(analysis, expected, solver.size)
    if "loads" in sections:
        _assert_power_balances(psalm.forces(spec), sections, expected)
    return spec, expected


def _assert_power_balances(forces, sections, expected):
    loads = sections["loads"]
    powers = [
        [(complex(force["x"], -force["y"]) * one.points[force["point"]][1]).real / 1000 for one in expected]
        for force in loads["forces"]
    ]
    powers += [[torque * one.turns[link][1] for one in expected] for link, torque in loads["torques"].items()]
    powers.append(forces.power)
    for name, drive in sections.get("actuators", {}).items():
        slides = any(set(drive.values()) >= {one.get("link"), one["guide"]} for one in sections["sketch"]["slides"])
        per_input = 1 if forces.design.plan.straight else np.degrees(1)
        powers.append(
            forces.actuators[name] * ("value" in drive) * 0.3 * per_input * (1e-3 if slides else np.radians(1))
        )
    np.testing.assert_allclose(np.sum(powers, axis=0) / np.abs(powers).sum(axis=0), 0, atol=1e-6)


def trial(kind, seed):
    """Returns the spec. It must also move the same as loops, and when drawn afresh at another input."""
    sections, solver = random_machine(kind, seed)
    spec, expected = compare(sections, solver)
    turned = psalm.convert(spec, at=next(one for one in spec.input.at if spec.drive.straight or abs(one) <= 180))
    for form in (psalm.convert(spec), turned):
        assert_same_motion(psalm.analyze(form), expected, solver.size)
    return spec


if __name__ == "__main__":
    first, outcomes = int(sys.argv[2]) if sys.argv[2:] else 0, Counter()
    for seed in range(first, first + int(sys.argv[1])):
        for kind in KINDS:
            try:
                trial(kind, seed)
                outcomes["agreed"] += 1
            except (AssertionError, psalm.PsalmError) as error:
                outcomes[type(error).__name__] += 1
                frames = [f"{one.name}:{one.lineno}" for one in traceback.extract_tb(error.__traceback__)[1:]]
                print(kind, seed, *frames[:2], frames[-1], " ".join(repr(error).split())[:300], flush=True)
    print(dict(outcomes))
