"""Every command on each kind of linkage that is more than dyads on a crank, against closed forms and energy."""

import csv
import math
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import yaml

import psalm
from psalm.page.report import report_data
from tests.support.kinds import kind, kind_data, kind_text

STEEL_ROD = {"section": {"diameter": 8}, "material": "steel"}
FORCE = 100
LOAD = {"forces": [{"point": "P", "x": 0, "y": -FORCE}]}
MOTIONS = {
    "coupled-cranks": {"from": 60, "to": 270, "step": 35},
    "cranked-trammel": {"from": 40, "to": 175, "step": 45},
    "equal-crank-and-rod": {"from": 40, "to": 175, "step": 45},
    "frame-with-only-slides": {"from": -20, "to": 0, "step": 10},
    "gears": {"from": 0, "to": 720, "step": 100},
    "geared-five-bar": {"from": 20, "to": 90, "step": 35},
    "lid": {"from": 0, "to": 80, "step": 40},
    "loader-two-cylinders": {"from": 1120, "to": 1300, "step": 60},
    "motor-at-a-moving-pin": None,
    "pin-in-a-slot": {"from": 0, "to": 360, "step": 50},
    "scissor-cylinder-between-arms": {"from": 340, "to": 440, "step": 50},
    "steering-triad": {"from": -90, "to": -60, "step": 15},
    "triangle-of-bars": {"from": 90, "to": 120, "step": 15},
}
SHOWN = ["boom", "coupled-cranks", "frame-with-only-slides", "gears", "lid", "pin-in-a-slot", "steering-triad"]


def heavy(name):
    """With a steel rod between the first two joints of each link, under gravity and at speed."""
    plain = kind(name)
    drawn_at, links = psalm.check(plain).drawn_at, kind_data(name)["sketch"]["links"]
    rods = {link: joints[:2] for link, joints in links.items() if link != "frame" and len(joints) > 1}
    motion = MOTIONS[name] or {"from": drawn_at, "to": drawn_at + 20, "step": 10}
    speed = {"speed": "400 mm/s" if plain.drive.straight else "120 rpm"}
    masses = {link: STEEL_ROD | {"points": ends} for link, ends in rods.items()}
    return kind(name, masses=masses, loads={"gravity": True}, input=motion | speed), rods


def energy(spec, rods, inputs):
    found, total = psalm.analyze(spec, inputs), 0
    for link, ends in rods.items():
        (a, va), (b, vb) = (((p.x + 1j * p.y) / 1000, (p.vx + 1j * p.vy) / 1000) for p in map(found.points.get, ends))
        mass, omega = 7850 * math.pi * 0.004**2 * abs(b - a), found.links[link].omega
        inertia = mass * (abs(b - a) ** 2 / 12 + 0.004**2 / 4)
        total += mass * (9.80665 * (a + b).imag / 2 + abs(va + vb) ** 2 / 8) + inertia * omega**2 / 2
    return total


@pytest.mark.parametrize("name", MOTIONS)
def test_the_power_goes_into_the_energy(name):
    spec, rods = heavy(name)
    found, drive = psalm.forces(spec), spec.drive
    step = 1e-3 * drive.degree
    before, after = np.split(energy(spec, rods, np.concatenate([found.input - step, found.input + step])), 2)
    power = (after - before) / (2 * step) * drive.rate_unit * drive.speed
    assert found.power == pytest.approx(power, abs=1e-6 * np.abs(power).max())
    assert bool(found.undecided) == (name in ("coupled-cranks", "cranked-trammel"))


@pytest.mark.parametrize("name", ["gears", "pin-in-a-slot", "steering-triad"])
def test_a_hand_does_the_work_of_a_gas_spring_a_payload_and_friction(name):
    sketch = kind_data(name)["sketch"]
    link, (*_, point) = list(sketch["links"].items())[-1]
    point = next(one for one in (point, *sketch["links"][link]) if one not in sketch["links"]["frame"])
    base, speed = sketch["links"]["frame"][0], "0 mm/s" if kind(name).drive.straight else "0 rpm"
    strut = {"between": [base, point], "links": ["frame", link], "force": "10 lbf", "extended": 9000, "stroke": 8999}
    at = {"point": point, "link": link}
    loads = {"gravity": True, "gas_springs": [strut], "payloads": [at | {"mass": "2 lb"}], "hand": at}
    sections = {"loads": loads, "input": MOTIONS[name] | {"speed": speed}}
    spec = kind(name, **sections)
    found, step = psalm.forces(spec), 1e-4
    before, after = (psalm.analyze(spec, found.input + way * step).points for way in (-1, 1))
    (a, b), (base,) = (
        (one[point].x + 1j * one[point].y for one in (before, after)),
        [before[base].x + 1j * before[base].y],
    )
    pushed = (2 * (b - a).imag - 10 * (abs(b - base) - abs(a - base))) / abs(b - a) * 4.4482216152605
    assert found.effort == pytest.approx(pushed, abs=1e-4)
    rubbing = kind(name, **sections, friction={"all": {"coefficient": 0.02, "diameter": 4}})
    slowed = psalm.forces(rubbing)
    assert (slowed.backwards.effort < found.effort).all()
    assert (found.effort < slowed.effort).all()
    again = psalm.convert(psalm.convert(rubbing), at=float(found.input[1]))
    assert psalm.forces(again).effort == pytest.approx(slowed.effort, rel=1e-6)
    drawn = report_data(rubbing)["designs"][0]["assemblies"][0]["loads"][0]["loads"]
    assert [[glyph["style"] for glyph in one["glyphs"]] for one in drawn] == [
        ["payload"],
        ["wire", "barrel"],
        ["arrow"],
    ]


@pytest.mark.parametrize("name", SHOWN)
def test_the_page_and_the_export_have_it_as_drawn(name, command, saved):
    joints, path = kind_data(name)["sketch"]["joints"], saved(kind_text(name))
    drawn_at = command("check", path, "--json").json["drawn_at"]
    assert command("export", path, "--at", drawn_at, "-o", "table.csv").status == 0
    with Path("table.csv").open(encoding="utf-8") as file:
        rows = {row["name"]: row for row in csv.DictReader(file) if row["kind"] in ("assembled", "frame point")}
    for joint, place in joints.items():
        assert [float(rows[f"{joint} {axis}"]["value"]) for axis in "xy"] == pytest.approx(place, abs=1e-6)
    spec = psalm.load(path)
    assert rows["input"]["unit"] == ("mm" if spec.drive.straight else "deg")
    page = report_data(kind(name, input={"from": drawn_at, "to": drawn_at + 1}))["designs"][0]["assemblies"][0]
    shown = {one["name"]: np.array(one["series"][0])[:, 0] for one in page["outputs"]}
    for joint, place in joints.items():
        assert shown[f"Point {joint}"] == pytest.approx(place, abs=0.02)
    assert all(page["outputs"][body["angle"]]["name"] == f"Link {body['name']}" for body in page["bodies"])


def test_check_says_which_groups_are_iterated_and_which_add_nothing(command, saved):
    def groups(name):
        found = command("check", saved(kind_text(name)), "--json").json["groups"]
        return [(one["kind"], one["loops"], one["iterated"], sorted(one["links"])) for one in found]

    assert groups("lid") == []
    assert groups("coupled-cranks")[1:] == [("redundant", [2], False, ["third"]), ("redundant", [3], False, ["fourth"])]
    assert [one[0] for one in groups("triangle-of-bars")] == ["dyad", "rigid"]
    assert groups("steering-triad") == [("higher group", [1, 2], True, ["drag", "left", "push", "right"])]
    assert "by iteration" in command("check", "spec.yaml").out
    assert "1-2     higher group" in command("analyze", "spec.yaml").out


def test_every_command_tells_of_the_range_that_was_drawn(command, saved):
    path = saved(kind_text("which-range-was-drawn", loads={"torques": {"tilt": 1}}, clearances={"all": 0.01}))
    crank, pivot, short, long = 380 + 124j, 320 + 340j, abs(180 + 55j), abs(240 - 161j)

    def apart(reach):
        return math.acos((abs(crank) ** 2 + abs(pivot) ** 2 - reach**2) / (2 * abs(crank * pivot)))

    turns = np.array([-apart(long + short), -apart(long - short), apart(long - short), apart(long + short)])
    ends, checked = np.degrees(np.angle(pivot) + turns), command("check", path, "--json").json
    assert checked["drawn_at"] == pytest.approx(np.angle(crank, deg=True))
    assert [*checked["reach"], *checked["other_ranges"][0]] == pytest.approx(ends)
    warnings = command("analyze", path, "--json").json["warnings"]
    assert sum("also assembles" in warning for warning in warnings) == 1
    for words in ("forces", "tolerance", "report", "plot", "export"):
        assert command(words, path, "--json").json["warnings"][: len(warnings)] == warnings, words


def test_each_actuator_has_its_effort_in_each_motion(command, saved):
    path = saved(kind_text("arm", loads=LOAD))
    for motion, running, angles in (
        ([], "input", lambda at: (at, at + 90)),
        (["--motion", "level"], "input", lambda at: (at, 0 * at)),
        (["--motion", "bend"], "elbow", lambda at: (30 + 0 * at, 30 + at)),
    ):
        found = command("forces", path, *motion, "--json", "-o", "forces.csv").json
        upper, fore = np.cos(np.radians(angles(np.array(found["input"]))))
        efforts = found["actuators"] | {found["running_actuator"]: found["input_torque"]}
        assert found["running_actuator"] == running
        assert efforts["elbow"] == pytest.approx(FORCE * 0.2 * fore)
        assert efforts["input"] == pytest.approx(FORCE * (0.3 * upper + 0.2 * fore))
    assert Path("forces.csv").read_text("utf-8").startswith("input (deg),torque of elbow (N m),input torque (N m),")
    assert "Motion bend: elbow runs from 0° to 120°, with the input held at 30°" in command("forces", path, *motion).out
    assert "Did you mean 'bend'?" in command("analyze", path, "--motion", "bent").err


def test_a_measure_with_no_meaning_in_a_motion_is_left_out_by_name():
    spec = kind("boom", loads=LOAD, measures={"lift": "input_torque", "push": "force(extend)"})
    found = psalm.analyze(spec.during("out"))
    assert list(found.measures) == ["push"]
    assert found.measures["push"] == pytest.approx(FORCE * math.sin(math.radians(20)))
    assert "'lift' is left out of the motion out" in found.warnings[0]
    assert [one["name"] for one in report_data(spec)["designs"]] == ["default", "out"]


def test_gears_pass_the_torque_and_say_what_is_left_out(command, saved):
    found = command("forces", saved(kind_text("gears", loads={"torques": {"wheel": 6}})), "--json").json
    assert found["input"][-1] == 720
    assert found["gears"]["crank to wheel"] == pytest.approx([-6] * 13)
    assert found["input_torque"] == pytest.approx([3] * 13)
    assert "tooth loads" in found["warnings"][0]


def test_forces_that_statics_cannot_decide_are_named(command, saved):
    path = saved(kind_text("coupled-cranks", loads={"torques": {"fourth": 2}}))
    found = command("forces", path, "--json").json
    assert found["input_torque"] == pytest.approx([-2, -2])
    assert sorted(found["undecided"]) == list("ABCDEFGH")
    assert found["pins"]["G"]["bar"]["x"] == [None, None]
    assert command("forces", path).out.count("undecided") == 8
    (study,) = report_data(psalm.load(path))["designs"][0]["assemblies"][0]["studies"]
    assert "statics cannot decide" in study["warnings"][0]


def test_a_balance_is_for_the_motion_that_is_asked():
    masses = {"fore": {"mass": 2, "centre": [100, 0]}}
    spec = kind("arm", masses=masses, balance={"links": ["fore"], "radius": 50})
    found = psalm.balance(spec.during("bend"))
    (weight,) = found.weights
    assert (weight.mass, *weight.centre) == pytest.approx((4, -50, 0), abs=1e-6)
    assert np.abs(found.after.shaking_force).max() < 1e-9
    assert found.after.input[-1] == 120
    assert "this motion alone" in found.warnings[-1]


def test_a_coupler_vibrates_the_same_when_gears_turn_its_crank(monkeypatch):
    monkeypatch.setattr("psalm.dynamics.vibrating._SWEEP", 3)
    joints = {"A": [0, 0], "B": [0, 40], "C": [250, 120], "D": [260, 0]}
    links = {"frame": ["A", "D"], "crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["C", "D"]}

    def running(sketch, link="coupler"):
        spec = kind("lid", sketch=sketch, input={"rpm": 600}, masses={link: STEEL_ROD})
        return psalm.vibration(spec, top_rpm=700).running

    def geared(ratio):
        return {
            "joints": joints | {"M": [-60, 0], "N": [-50, 0]},
            "links": links | {"frame": ["A", "D", "M"], "pinion": ["M", "N"]},
            "gears": [{"links": ["pinion", "crank"], "ratio": ratio}],
            "input": "pinion",
        }

    assert running(geared(1)) == pytest.approx(running({"joints": joints, "links": links, "input": "crank"}), rel=1e-4)
    with pytest.raises(psalm.NoAnswerError, match="repeats with each turn"):
        running(geared(0.5))
    with pytest.raises(psalm.SpecError, match="crank carries a torque"):
        running(geared(1), "crank")


def test_the_bands_of_a_higher_group_are_those_of_builds():
    data = yaml.safe_load(psalm.convert(kind("steering-triad")).text)
    arc = next(arc for loop in data["loops"] for arc in loop["arcs"] if "push" in str(arc))
    length = arc["length"]

    def built(value):
        arc["length"] = value
        return psalm.loads(yaml.safe_dump(data, sort_keys=False))

    short, long = (psalm.analyze(built(length + error)).links["left"].angle for error in (-0.05, 0.05))
    spec = built({"value": length, "tol": 0.05})
    found = psalm.analyze_tolerances(spec, links=["left"], builds=2000)
    assert found.links["left"]["worst_case"]["angle"] == pytest.approx(abs(long - short) / 2, rel=1e-4)
    assert found.monte_carlo.spread["left"]["angle"] == pytest.approx(abs(long - short) / 2, rel=0.05)


def test_the_bands_follow_the_motion():
    spec = kind("arm", clearances={"O": 0.2, "K": 0.4}).during("bend")
    found = psalm.analyze_tolerances(spec, builds=500)
    assert found.points["P"]["worst_case"]["x"] == pytest.approx([0.3] * 5)
    assert found.monte_carlo.farthest["P"]["x"] == pytest.approx([0.3] * 5, rel=0.05)


def test_tolerances_are_refused_where_the_parts_would_bind_or_fold():
    with pytest.raises(psalm.SpecError, match="redundant links: third and fourth will fit only"):
        psalm.analyze_tolerances(kind("coupled-cranks", clearances={"all": 0.1}))
    through = kind("parallelogram-full-turn", clearances={"all": 0.1})
    assert any("has not folded" in warning for warning in psalm.analyze_tolerances(through).warnings)
    with pytest.raises(psalm.SpecError, match="through the change point at 180°"):
        psalm.analyze_tolerances(through, builds=10)
    beyond = kind("parallelogram-crossed-silently", clearances={"B": 0.1})
    assert psalm.analyze_tolerances(beyond, points=["C"], builds=200).monte_carlo.farthest["C"]["x"][-1] < 0.0501


def outlines(spec, link, path):
    """The width and length of each that has four corners."""
    psalm.export(spec, path, parts=True, hole=4, width=10)
    found = [one for one in ezdxf.readfile(path).modelspace().query("LWPOLYLINE") if one.dxf.layer == link]
    corners = [np.array(one.get_points("xy")) @ [1, 1j] for one in found]
    return [sorted(np.abs(one - np.roll(one, 1)))[1:3] for one in corners]


def test_a_slot_allows_for_every_motion(tmp_path):
    for motion in (None, "out"):
        assert outlines(kind("boom").during(motion), "boom", tmp_path / "parts.dxf")[0] == pytest.approx([10, 400 + 15])


def test_a_pin_has_a_slot_of_its_own_width_and_no_block(tmp_path):
    spec, path = kind("pin-in-a-slot"), tmp_path / "parts.dxf"
    assert outlines(spec, "lever", path)[0] == pytest.approx([4, 60 + 4])
    assert outlines(spec, "B_block", path) == []
    weighed = psalm.forces(kind("pin-in-a-slot", masses={"all": STEEL_ROD}, input={"at": [0], "rpm": 0}))
    assert weighed.bodies["B_block"].mass == 0


def test_gears_are_drawn_as_pitch_circles_that_touch():
    bodies = report_data(kind("gears"))["designs"][0]["assemblies"][0]["bodies"]
    wheels = {one["name"]: shape["corners"] for one in bodies for shape in one["shapes"] if shape["style"] == "wheel"}
    diameters = {link: np.ptp(corners, axis=0)[0] for link, corners in wheels.items()}
    assert diameters == pytest.approx({"crank": 60, "wheel": 120})


def test_a_goal_is_shown_and_judged_in_its_own_motion():
    tip = 300 * np.exp(1j * math.radians(30)) + 200j
    target = {"input": 60, "x": float(tip.real), "y": float(tip.imag)}
    goal = {"point": "P", "motion": "bend", "within": 0.5, "targets": [target]}
    spec = kind("arm", synthesis={"goals": [goal]}, clearances={"K": 0.4})
    marks = {one["name"]: one["assemblies"][0]["marks"] for one in report_data(spec)["designs"]}
    assert (marks["default"], marks["level"]) == ([], [])
    assert np.array(marks["bend"][0]["at"]) @ [1, 1j] == pytest.approx([tip, tip], abs=0.01)
    assert psalm.analyze_tolerances(spec, builds=50).monte_carlo.miss_targets == 0
    loose = kind("arm", synthesis={"goals": [goal]}, clearances={"K": 1.2})
    assert psalm.analyze_tolerances(loose.during("level"), builds=50).monte_carlo.miss_targets == 1


def test_arcs_are_labelled_for_a_higher_group_and_refused_with_no_loop(tmp_path):
    psalm.plot(kind("steering-triad"), tmp_path / "arcs.svg", arcs=True)
    assert (tmp_path / "arcs.svg").read_text("utf-8").count("are a higher group") == 2
    with pytest.raises(psalm.PsalmError, match="no loop"):
        psalm.plot(kind("lid"), tmp_path / "arcs.svg", arcs=True)


def test_peaks_and_slots_leave_out_what_cannot_be_reached(command, saved, tmp_path):
    """A crank of 100 and a rod of 50 close within 30° of 0° and of 180°."""
    sketch = {
        "joints": {"A": [0, 0], "B": [100, 0], "C": [150, 0]},
        "links": {"frame": ["A"], "crank": ["A", "B"], "rod": ["B", "C"]},
        "slides": [{"pin": "C", "guide": "frame", "angle": 0}],
        "input": "crank",
    }
    loads = {"forces": [{"point": "C", "x": 1000, "link": "rod"}]}
    data = {"psalm": 1, "units": "mm", "sketch": sketch, "loads": loads, "input": {"at": [0, 10, 209]}}
    sine, cosine = math.sin(math.radians(10)), math.cos(math.radians(10))
    sizing = command("forces", saved(yaml.safe_dump(data)), "--json").json["sizing"]["Input torque"]
    assert sizing["peak"] == pytest.approx(100 * sine * (1 + cosine / math.sqrt(0.25 - sine**2)))
    psalm.export(psalm.loads(yaml.safe_dump(data | {"input": {}})), tmp_path / "parts.dxf", parts=True, hole=4)
    outlines = ezdxf.readfile(tmp_path / "parts.dxf").modelspace().query("LWPOLYLINE")
    widths = [np.ptp([point[0] for point in outline.get_points()]) for outline in outlines]
    assert pytest.approx(150 - 50 * math.sqrt(3) + 4, abs=0.01) in widths


@pytest.mark.parametrize(
    ("name", "slider", "twisted"),
    [("pin-in-a-slot", "B_block", ("lever", "crank")), ("boom", "fly", ("boom", "frame"))],
)
def test_friction_springs_and_their_parameters_survive_converting(name, slider, twisted):
    coil = {"link": twisted[0], "against": twisted[1], "stiffness": "rate", "free_angle": 10}
    point = "P" if name == "boom" else "T"
    sections = {
        "parameters": {"rate": "2 lbf·in/deg", "weight": "9 lbf", "twice": "2 * weight", "level": 20},
        "loads": {"torsion_springs": [coil], "forces": [{"point": point, "y": "-twice", "when": "input >= level"}]},
        "friction": {slider: {"coefficient": 0.2, "length": 80}},
        "input": {"from": 10, "to": 70, "step": 30},
    }
    spec = kind(name, **sections)
    loops = psalm.convert(spec)
    for motion in (None, *spec.motions):
        found, *others = (psalm.forces(one.during(motion)) for one in (spec, loops, psalm.convert(loops, at=40)))
        assert (found.friction.forwards.work > 0) == (name != "boom" or motion == "out")
        for other in others:
            assert other.effort == pytest.approx(found.effort)


@pytest.mark.parametrize("name", [name for name in SHOWN if name != "lid"] + ["loader-two-cylinders"])
def test_a_body_that_is_drawn_over_another_link_is_hit_by_it(name):
    sketch = kind_data(name)["sketch"]
    first, *_, last = (link for link in sketch["links"] if link != "frame")
    bead = {"circle": {"centre": sketch["joints"][sketch["links"][last][-1]], "radius": 2}}
    parts, drawn_at = {"thickness": 3, "width": 12, "pin": 4}, psalm.check(kind(name)).drawn_at
    spec = kind(name, bodies={first: {"outline": bead, "links": [last]}}, parts=parts)
    assert f"outline of {first} is broken: {last} enters it by 8 mm" in psalm.analyze(spec, [drawn_at]).warnings[-1]
