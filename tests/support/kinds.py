"""A small sketch of each kind of linkage that is more than dyads on a crank."""

import yaml

import psalm
from tests.support.specs import ROOT

DRAWN = ROOT / "tests" / "cases" / "drawn"
_OWN = yaml.safe_load("""
lid:
  sketch: {joints: {O: [0, 0], P: [300, 0]}, links: {frame: [O], lid: [O, P]}, input: lid}
  input: {from: 0, to: 80, step: 10}
pin-in-a-slot:
  sketch:
    joints: {O: [0, 0], B: [30, 0], D: [0, -80], T: [60, 80]}
    links: {frame: [O, D], crank: [O, B], lever: [D, T]}
    slides: [{pin: B, guide: lever, through: D}]
    input: crank
  input: {step: 30}
gears:
  sketch:
    joints: {O: [0, 0], A: [0, 20], D: [90, 0], B: [90, 35], C: [40, 110]}
    links: {frame: [O, D], crank: [O, A], wheel: [D, B], left: [A, C], right: [B, C]}
    gears: [{links: [crank, wheel], ratio: -0.5}]
    input: crank
  input: {step: 60}
arm:
  sketch:
    joints: {O: [0, 0], K: [300, 0], P: [300, 200]}
    links: {frame: [O], upper: [O, K], fore: [K, P]}
    input: upper
  actuators: {elbow: {link: fore, against: upper}}
  motions:
    bend: {input: 30, elbow: {from: 0, to: 120, step: 30, rpm: 10}}
    level: {elbow: -input}
  input: {from: 0, to: 80, step: 20}
boom:
  sketch:
    joints: {O: [0, 0], E: [100, 0], P: [300, 0]}
    links: {frame: [O], boom: [O, E], fly: [P]}
    slides: [{link: fly, guide: boom, angle: 0, drawn_at: 300}]
    input: boom
  actuators: {extend: {link: fly, against: boom}}
  motions: {out: {input: 20, extend: {from: 300, to: 700, speed: 50 mm/s}}}
  input: {from: 0, to: 60, step: 20}
""")


def kind_data(name):
    own = _OWN.get(name) or yaml.safe_load((DRAWN / f"{name}.yaml").read_text("utf-8"))
    return {"psalm": 1, "units": "mm"} | own


def kind_text(name, **sections):
    return yaml.safe_dump(kind_data(name) | sections, sort_keys=False)


def kind(name, **sections):
    return psalm.loads(kind_text(name, **sections))
