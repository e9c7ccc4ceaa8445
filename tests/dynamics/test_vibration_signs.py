"""The sign of each term in a link's vibration, against closed forms and a calculation that shares no code with it."""

import math

import numpy as np
import pytest

import psalm
from psalm.dynamics.beam import Beam
from tests.support.specs import four_bar

CRANK, LENGTH, ROCKER, GROUND = 0.06, 0.36, 0.18, 0.35
AREA, SECOND_MOMENT = 0.004 * 0.02, 0.02 * 0.004**3 / 12
PER_LENGTH, STIFFNESS = 7850 * AREA, 207e9 * SECOND_MOMENT
FIRST = (math.pi / LENGTH) ** 2 * math.sqrt(STIFFNESS / PER_LENGTH)
STEPS = 1024


@pytest.fixture(autouse=True)
def short_sweep(monkeypatch):
    monkeypatch.setattr("psalm.dynamics.vibrating._SWEEP", 2)


def studied(rpm, gravity=0, damping=0.01, torque=0, top=None):
    more = f"""\
input: {{rpm: {rpm}}}
masses: {{coupler: {{section: {{width: 4, thickness: 20}}, material: steel, damping: {damping}}}}}
loads: {{gravity: [0, {-gravity}], torques: {{rocker: {torque}}}}}
"""
    return psalm.vibration(psalm.loads(four_bar(60, 360, 180, 350, more=more)), top_rpm=top or abs(rpm))


def worked_out(rpm, gravity=0, damping=0.01, torque=0):
    """Over a turn in time: the greatest deflection in mm, the stress in MPa, and the tension at mid-span in N."""
    speed, harmonics = abs(rpm) * math.pi / 30, np.fft.fftfreq(STEPS, 1 / STEPS)
    start = CRANK * np.exp(1j * np.sign(rpm) * math.tau * np.arange(STEPS) / STEPS)
    span = GROUND - start
    axis = (
        span / abs(span) * np.exp(1j * np.arccos((LENGTH**2 + abs(span) ** 2 - ROCKER**2) / (2 * LENGTH * abs(span))))
    )
    end = start + LENGTH * axis
    # What each end must give a unit of mass, along and across the link.
    first, second = (
        (np.fft.ifft(np.fft.fft(path) * -((speed * harmonics) ** 2)) + 1j * gravity) / axis for path in (start, end)
    )
    # The force at C: across from the moments about B, and along from the massless rocker's moments about D.
    gyration = SECOND_MOMENT / AREA / LENGTH**2
    across = PER_LENGTH * LENGTH * (first / 6 + second / 3 + gyration * (second - first)).imag
    arm = (end - GROUND) / axis
    tension = (across * arm.real - torque) / arm.imag - PER_LENGTH * LENGTH * (first + 3 * second).real / 8
    stations, deflection, moment = np.linspace(0, 1, 81)[:, None], 0, 0
    for mode in range(1, 30):
        load = np.fft.fft(-2 / (mode * math.pi) * (first - (-1) ** mode * second).imag)
        natural, forcing = mode**2 * FIRST, speed * harmonics
        amplitude = np.fft.ifft(load / (natural**2 - forcing**2 + 2j * damping * natural * forcing)).real
        shape = np.sin(mode * math.pi * stations) * amplitude
        deflection, moment = deflection + shape, moment + STIFFNESS * (mode * math.pi / LENGTH) ** 2 * shape
    stress = abs(moment).max(axis=0) * 0.002 / SECOND_MOMENT + abs(tension) / AREA
    return 1000 * abs(deflection).max(), stress.max() / 1e6, tension


@pytest.mark.parametrize(
    "case",
    [
        {"rpm": 150, "gravity": 9.8},
        {"rpm": 150, "gravity": -9.8},
        {"rpm": 1900, "damping": 0.2},
        {"rpm": -1900, "damping": 0.2},
        {"rpm": 900, "torque": 20},
        {"rpm": 900, "torque": -20},
    ],
    ids=str,
)
def test_the_steady_figures_with_weight_a_load_and_either_way_round(case):
    deflection, stress, tension = worked_out(**case)
    found = studied(**case)
    assert (found.running["deflection"], found.running["stress"]) == pytest.approx((deflection, stress), rel=1e-3)
    share = -tension.min() / (STIFFNESS * (math.pi / LENGTH) ** 2)
    said = [warning for warning in found.warnings if "buckling" in warning]
    assert [f"reaches {share:.0%} of" in warning for warning in said] == [True] * bool(share > 0.1)


@pytest.mark.parametrize(("tension", "spin", "rate"), [(0, 5, 4), (-25, 0, 4), (-9, 4, 4), (16, 5, 0), (25, 0, 0)])
def test_spin_and_compression_soften_a_beam_and_tension_stiffens_it(tension, spin, rate):
    # Here q″ + (9 + tension − spin²) q = 0, which grows at the root of minus that stiffness.
    beam = Beam(length=math.pi, stiffness=9, mass_per_length=1, section_modulus=1, damping=0)
    growth = beam.growth(0, np.full((8, 1), tension), np.full((8, 1), spin), np.array([math.tau]))
    assert growth == pytest.approx([rate], abs=1e-6)


@pytest.mark.parametrize("rpm", [600, 6000])
def test_the_warnings_of_a_large_deflection(rpm):
    too_large = worked_out(rpm)[0] > 360 / 50
    assert any("over 2% of the length" in warning for warning in studied(rpm).warnings) == too_large
    assert too_large == (rpm == 6000)
