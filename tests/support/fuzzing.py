"""Feed the readers damaged specs, tables, drawings and formulas. Each must end in a result or a PsalmError.

Run `python -m tests.support.fuzzing SECONDS [SEED]` for a long run.
"""

import json
import random
import re
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import psalm
from psalm.output.analysis import analysis_data, analysis_text
from psalm.output.check import check_text
from psalm.output.data import to_json
from psalm.output.dynamics import forces_data, forces_tables
from tests.support.outlines import asking, svg
from tests.support.sketches import TRIAD_LOOPS
from tests.support.specs import CASES, SPECS, four_bar

TEXTS = [path.read_text(encoding="utf-8") for path in sorted(SPECS.glob("*.yaml"))]
TABLES = [
    "input,x,y\n0,1.5,-20\n45,12.25,0.5\n",
    "Path\nX (mm);Y (mm);z\n1,5;2;0\n1.250,5;4;0\n",
    "1 2\n3 4\n",
    'x\ty\tweight\n"1"\t2\t\n',
]
FORMULAS = ["y = x^2", "sin(pi*x)/2 + 1e-3", "log10(1 + abs(x))", "-(x - 1)**3"]
MEASURED = four_bar(
    crank="2 * L",
    coupler="{value: L * 12 * cos(radians(60°)), tol: 0.1}",
    more="""\
parameters: {L: {value: 20, min: 10, max: 30}, s: 10, end: s + 90}
input: {from: s, to: end, step: 30, rpm: 60}
masses: {rocker: {section: {diameter: 8}, material: steel}}
clearances: {B: 0.1}
measures:
  lift: -ratio(C.y, input) / 2
  top: at(lift^2 + band(C.x), s + 5)
synthesis:
  require: [1 <= distance(A, C) <= 9 in, range(rocker.angle, s, 45) = top]
  minimize: max(abs(input_torque))
  maximize: rms(force(B)) / moving_mass""",
)
MECHANISMS = [
    *(path.read_text(encoding="utf-8") for path in sorted((CASES / "drawn").glob("*.yaml"))),
    TRIAD_LOOPS,
    four_bar(
        more="""\
points: [{arc: D-W, link: wheel, length: 20}, {arc: W-T, link: finger, length: 10}]
gears: [{links: [rocker, wheel], carrier: frame, ratio: -20/50, phase: 15}]
drawn_at: 30
actuators: {grip: {link: finger, against: wheel, value: 10 + input / 4, drawn_at: 20}}
motions: {close: {input: 45, grip: {from: 0, to: 60, step: 20}}}
input: {from: 0, to: 90, step: 30}"""
    ),
    """\
psalm: 1
parameters: {reach: 30}
sketch:
  joints:
    A: [0, 0]
    B: [reach, {value: 5, min: 0, max: 9}]
    D: {box: [[-10, -90], [10, -70]], x: 0, y: -80}
    T: [60, 80]
    U: [70, 90]
  links: {frame: [A, D], crank: [A, B], lever: [D, T], hand: [T, U]}
  slides: [{pin: B, guide: lever, through: D}]
  input: {link: crank, against: frame}
actuators: {wrist: {link: hand, against: lever}}
motions: {wave: {input: 10, wrist: [0, 30]}}
measures: {sweep: "during(wave, range(U.x))"}
""",
]
LOADED = four_bar(
    more="""\
points: [{arc: B-P, link: coupler, x: 60, y: 40}]
parameters: {push: {value: 9 lbf, min: 5 lbf, max: 20 lbf}}
input: {from: 20, to: 160, step: 35, rpm: 30}
masses: {coupler: {mass: 2 lb, centre: [60, 5], inertia: 3 kg·cm²}}
loads:
  gravity: true
  forces:
    - {point: P, x: push * P.y / 2 in, axis: [B, C], when: [falling(P.y), 30 <= input <= 150]}
    - {point: C, link: rocker, y: {against: C.y, table: [[0, 0], [4 in, 1 kN]]}}
    - {point: P, y: {table: load.csv, against: P.x, columns: [against, load], decimal: point}}
  torques: {crank: 10 in-lb, rocker: {torque: {against: input, table: [[0°, 1], [90°, 2 N·m]]}, when: rising(input)}}
  payloads: [{point: P, mass: 500 g, when: input >= 50}]
  springs: [{name: band, between: [D, P], stiffness: 2 lb/in, free_length: 100, preload: 1 kgf, slack: true}]
  gas_springs: [{name: strut, between: [A, P], count: 2, force: push, extended: 200, stroke: 150, progression: 1.3}]
  dampers: [{between: [D, P], damping: 20 N·s/m, longest: 300}]
  torsion_springs: [{link: rocker, against: coupler, stiffness: 10 N·mm/deg, free_angle: -120}]
  hand: {point: P, angle: 10}
friction: {all: {coefficient: 0.1, diameter: 8}, B: 0.2}
sizing: {bearing_pressure: 3 ksi, bearing_length: 10, shear_stress: 80 MPa}
show_units: [lbf, lbf·in, lb]
measures: {pull: band.force}"""
)
LOAD_TABLES = ["travel (in),force (kN)\n0,0\n0.5,1.25\n2,3\n", "Test 3\nx;F\nmm;lbf\n1,5;2\n20;4 N\n"]
DRAWINGS = {
    "a.svg": svg(
        """<style>.off {display: none}</style><defs><symbol id="s" viewBox="0 0 9 9"><circle r="4"/></symbol></defs>
<g id="foot" transform="translate(5 3) rotate(20)"><path d="M20 40 H80 C88 40 70 22 50 22 s-9 0 -12 3 Q30 22 25 30"/>
<path d="M20 40 a8 6 10 0 1 5 -10"/></g><use href="#s" x="3" width="20" height="10" class="off"/>
<g id="zone"><rect x="1" y="2" width="30" height="20" rx="4"/></g><polygon points="0,0 5,0 5,5"/>"""
    ),
    "a.dxf": "\n".join(
        """0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 BLOCKS
0 BLOCK 2 foot 10 0 20 0 0 ARC 10 0 20 0 40 5 50 0 51 90 0 LINE 10 0 20 5 11 -9 21 5
0 SPLINE 100 AcDbEntity 100 AcDbSpline 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 -9 20 5 10 -9 20 0 10 5 20 0 0 ENDBLK
0 BLOCK 2 zone 10 0 20 0 0 LWPOLYLINE 100 AcDbEntity 100 AcDbPolyline 90 3 70 1 10 0 20 0 42 0.5 10 9 20 0 10 4 20 7
0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 foot 10 3 20 4 41 2 50 30 0 INSERT 2 zone 10 30 20 4
0 ENDSEC 0 EOF""".split()  # noqa: SIM905
    ),
}
DRAWN = asking(
    "{drawing: a.svg, id: foot, width: 50, move: [1, 2]}", "keep_out: [{polygon: {drawing: a.svg, id: zone}}]"
)
TOKEN = re.compile(r"[\w.]+|\s+|.", re.DOTALL)
ODD = [
    *"[]{}:,-#&*!|>'\"%@`?;()^/\\\t\n\r\0°é\ud800",
    *("", "0", "-1", "1e-300", "1e15", "1e999", ".nan", "any", "null", "true", "frame", "2 in", "A-A"),
    *("&a ", "*a", "<<: ", "[]", "{}", "{min: 0, max: 0}"),
]


def damaged(text, chance):
    tokens = TOKEN.findall(text)
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        words = [index for index, token in enumerate(tokens) if token[:1].isalnum()] or [0]
        index, kind = chance.choice(words), chance.random()
        if kind < 0.4:
            like = [
                token
                for token in tokens
                if token[:1].isalnum()
                and (token[0].isdigit(), len(token) > 1) == (tokens[index][:1].isdigit(), len(tokens[index]) > 1)
            ]
            tokens[index] = chance.choice(like or ODD)
        elif kind < 0.65:
            tokens[index] = chance.choice(ODD)
        elif kind < 0.8:
            tokens.insert(chance.randrange(len(tokens)), chance.choice(ODD))
        else:
            lines = "".join(tokens).splitlines(keepends=True) or [""]
            line = lines.pop(chance.randrange(len(lines)))
            for _ in range(chance.randrange(3)):
                lines.insert(chance.randint(0, len(lines)), line)
            tokens = TOKEN.findall("".join(lines)) or [""]
    return "".join(tokens)


def trial(seed, folder, kind=None):
    """One damaged input. Returns its kind and whether it was accepted."""
    chance = random.Random(seed)
    kind, targets = kind or chance.choice(["spec", "spec", "table", "formula"]), "path.csv"
    if kind == "table":
        (folder / targets).write_bytes(damaged(chance.choice(TABLES), chance).encode(errors="surrogatepass"))
    elif kind == "formula":
        targets = json.dumps({"formula": damaged(chance.choice(FORMULAS), chance), "x": [0, 2], "count": 3})
    elif kind in ("loads", "load table"):
        rows = damaged(chance.choice(LOAD_TABLES), chance) if kind == "load table" else LOAD_TABLES[0]
        (folder / "load.csv").write_bytes(rows.encode(errors="surrogatepass"))
    elif kind in ("drawn", *DRAWINGS):
        name = "a.svg" if kind == "drawn" else kind
        content = DRAWINGS[name] if kind == "drawn" else damaged(DRAWINGS[name], chance)
        (folder / name).write_bytes(content.encode(errors="surrogatepass"))
    whole = {"drawn": [DRAWN], "spec": TEXTS, "measures": [MEASURED], "mechanism": MECHANISMS, "loads": [LOADED]}
    text = (
        damaged(chance.choice(whole[kind]), chance)
        if kind in whole
        else DRAWN.replace("a.svg", kind)
        if kind in DRAWINGS
        else LOADED
        if kind == "load table"
        else four_bar(more=f"synthesis: {{goals: [{{point: C, targets: {targets}}}]}}")
    )
    try:
        with warnings.catch_warnings(action="error"):
            spec = psalm.loads(text, folder=folder)
            if kind in whole and spec.four_bar is None and len(spec.drive.positions()) < 2000:
                analysis = psalm.analyze(spec)
                to_json([analysis_data(analysis), analysis_text(analysis)])
            if kind == "loads" and len(spec.drive.positions()) < 2000:
                found = psalm.forces(spec)
                to_json([forces_data(found), list(map(str, forces_tables(found))), check_text(psalm.check(spec))])
            if kind == "mechanism":
                for motion in spec.motions:
                    psalm.analyze(spec.during(motion))
                psalm.convert(spec, at=spec.drive.start)
    except psalm.PsalmError:
        return kind, "refused"
    except Exception as error:
        error.add_note(f"Seed {seed}:\n{text}")
        raise
    return kind, "accepted"


if __name__ == "__main__":
    seconds, first = float(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    deadline, outcomes = time.monotonic() + seconds, Counter()
    with tempfile.TemporaryDirectory() as scratch:
        while time.monotonic() < deadline:
            kind = ("measures", "mechanism", "loads", "load table", "drawn", *DRAWINGS, None, None)[
                outcomes.total() % 9
            ]
            outcomes[trial(first + outcomes.total(), Path(scratch), kind)] += 1
    print(outcomes.total(), "inputs:", dict(outcomes))
