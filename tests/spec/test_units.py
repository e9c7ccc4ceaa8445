"""Units of loads and masses, by the definitions 1 lb = 0.45359237 kg, 1 in = 25.4 mm and g = 9.80665 m/s²."""

import pytest

import psalm
from tests.support.specs import edited, four_bar

PLACES = {
    "force": ("loads: {forces: [{point: C, link: rocker, y: @}]}", lambda spec: spec.loads.forces[0].y),
    "torque": ("loads: {torques: {rocker: @}}", lambda spec: spec.loads.torques["rocker"]),
    "mass": ("masses: {rocker: {mass: @, centre: [0, 0]}}", lambda spec: spec.masses["rocker"].mass),
    "inertia": ("masses: {rocker: {mass: 1, centre: [0, 0], inertia: @}}", lambda spec: spec.masses["rocker"].inertia),
    "density": ("masses: {rocker: {section: {diameter: 5}, density: @}}", lambda spec: spec.masses["rocker"].density),
    "modulus": (
        "masses: {rocker: {section: {diameter: 5}, density: 900, modulus: @}}",
        lambda spec: spec.masses["rocker"].modulus,
    ),
    "stiffness": (
        "loads: {springs: [{between: [A, C], links: [frame, rocker], stiffness: @, free_length: 1}]}",
        lambda spec: spec.loads.springs[0].stiffness,
    ),
    "twist": (
        "loads: {torsion_springs: [{link: rocker, stiffness: @, free_angle: 0}]}",
        lambda spec: spec.loads.torsion_springs[0].stiffness,
    ),
    "damping": (
        "loads: {dampers: [{between: [A, C], links: [frame, rocker], damping: @}]}",
        lambda spec: spec.loads.dampers[0].damping,
    ),
    "pressure": ("sizing: {shear_stress: @}", lambda spec: spec.sizing.shear_stress),
    "gravity": ("loads: {gravity: [0, @]}", lambda spec: spec.loads.gravity[1]),
    "parameter": ("parameters: {p: @}\nloads: {torques: {rocker: p}}", lambda spec: spec.parameters["p"].value),
    "bound": ("loads: {torques: {rocker: {min: 0, max: @}}}", lambda spec: spec.loads.torques["rocker"].max),
    "formula": ("measures: {m: 2 * @ / 2}", lambda spec: psalm.analyze(spec, [0]).measures["m"]),
    "length": ("balance: {links: [crank], radius: @}", lambda spec: spec.balance.radius),
}


def read(place, text, units="mm"):
    section, value = PLACES[place]
    return value(psalm.loads(edited(four_bar(more=section.replace("@", text)), "units: mm", f"units: {units}")))


@pytest.mark.parametrize(
    ("place", "units", "factor"),
    [
        ("force", "lbf|lb|lbs", 4.448222),
        ("force", "kgf|kg", 9.80665),
        ("force", "kip", 4448.222),
        ("force", "ozf", 0.2780139),
        ("force", "kN", 1000),
        ("torque", "lbf·in|lbf-in|in-lb|in·lbf|lb in|lbf*in|lbf.in", 0.1129848),
        ("torque", "lbf·ft|ft-lb", 1.355818),
        ("torque", "ozf·in|oz-in", 7.061552e-3),
        ("torque", "kgf·cm|kg·cm", 0.0980665),
        ("torque", "N·mm|Nmm|mN·m|mNm", 0.001),
        ("torque", "Nm|N m|kN·mm", 1),
        ("mass", "lb|lbm", 0.4535924),
        ("mass", "oz", 0.02834952),
        ("mass", "g", 0.001),
        ("inertia", "lb·in²|lb-in^2", 292.6397),
        ("inertia", "lb·ft²", 42140.11),
        ("inertia", "kg·cm²|kg cm^2", 100),
        ("density", "lb/in³", 27679.90),
        ("density", "lb/ft^3", 16.01846),
        ("density", "g/cm³", 1000),
        ("modulus", "ksi", 6.894757e-3),
        ("stiffness", "lbf/in|lb/in", 0.1751268),
        ("stiffness", "N/m", 0.001),
        ("twist", "lbf·in/deg|in-lb/°", 0.1129848),
        ("twist", "N·m/rad", 0.01745329),
        ("damping", "lbf·s/in", 0.1751268),
        ("damping", "N·s/m|Ns/m|kg/s", 0.001),
        ("pressure", "psi|lbf/in²", 6.894757e-3),
        ("pressure", "bar", 0.1),
        ("pressure", "N/mm²", 1),
        ("gravity", "ft/s²", 0.3048),
        ("parameter", "lbf·in|in-lb", 0.1129848),
        ("bound", "lbf·ft", 1.355818),
        ("formula", "lbf", 4.448222),
        ("formula", "lbf·in", 0.1129848),
        ("formula", "hp", 745.6999),
        ("length", "in", 25.4),
    ],
)
def test_a_unit_has_its_published_factor(place, units, factor):
    for unit in units.split("|"):
        assert read(place, f"3 {unit}") == pytest.approx(3 * factor, rel=5e-7), unit


def test_a_rate_is_for_the_specs_own_length():
    assert read("stiffness", "1 lbf/in", "in") == pytest.approx(4.448222)
    assert read("inertia", "1 lb·in²", "in") == pytest.approx(0.4535924)


@pytest.mark.parametrize(
    ("place", "text"),
    [
        *(("force", text) for text in ("3 N·m", "3 mm", "3 ton", "3 kn", "3 N/mm")),
        *(("torque", text) for text in ("3 lbf", "3 N/m", "3 nm", "3 lb/in")),
        *(("mass", text) for text in ("3 N", "3 lbf", "3 kgf")),
        *(("parameter", text) for text in ("3 lbf", "3 kg", "3 in")),
        ("inertia", "3 kg·m"),
        ("stiffness", "3 N·mm"),
        ("twist", "3 N·m"),
        ("pressure", "3 N"),
        ("length", "3 lb"),
    ],
)
def test_a_unit_of_something_else_is_refused(place, text):
    with pytest.raises(psalm.SpecError) as raised:
        read(place, text)
    assert raised.value.line >= 11


@pytest.mark.parametrize(("units", "cause"), [("[in]", "cannot be shown in 'in'"), ("[lbf, kN]", "both for force")])
def test_tables_take_one_unit_of_each_kind(units, cause):
    with pytest.raises(psalm.SpecError, match=cause):
        psalm.loads(four_bar(more=f"show_units: {units}"))
