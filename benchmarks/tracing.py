"""Positions a second on Jansen's leg, one core each: psalm.trace, pylinkage's step_fast and Newton-Raphson."""

import math

import numba
import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRRDyad
from pylinkage.simulation import Linkage

import psalm
from benchmarks.common import best_times, report
from tests.support.specs import edited, text_of

STEPS, DESIGNS = 360, 1000
INPUTS = np.arange(1, STEPS + 1) * 360 / STEPS
LINKS = ["upper_rod", "hip", "lower_rod", "inner_thigh", "outer_thigh", "shin"]
HIP_ARM, FOOT = 40.1 * np.exp(1j * math.radians(266.27)), 49 * np.exp(1j * math.radians(279.11))
# Each loop is the sum of these times each link's axis, plus CRANK times the crank's, plus FRAME.
LOOPS = np.array([[50, 41.5, 0, 0, 0, 0], [0, 0, 61.9, 39.3, 0, 0], [0, HIP_ARM, 0, 39.3, 39.4, 36.7]])
CRANK, FRAME = np.array([15.0, 15, 0]), np.array([38 + 7.8j, 38 + 7.8j, 0])


def pylinkage_leg(start):
    def near(name):
        return {"x": start.points[name].x[0], "y": start.points[name].y[0]}

    a, g = Ground(0, 0), Ground(-38, -7.8)
    crank = Crank(a, 15, math.tau / STEPS)
    c, e = RRRDyad(crank.output, g, 50, 41.5, **near("C")), RRRDyad(crank.output, g, 61.9, 39.3, **near("E"))
    d = FixedDyad(g, c, 40.1, math.radians(266.27 - 180))
    f = RRRDyad(d, e, 39.4, 36.7, **near("F"))
    return Linkage([a, g, crank, c, e, d, f, FixedDyad(e, f, 49, math.radians(279.11 - 180))])


@numba.njit
def newton_raphson(inputs, angles):
    """The foot's path, solving the six loop equations to 1e-8 with an exact Jacobian, each step from the last."""
    path, system, axes = np.empty(len(inputs), np.complex128), np.empty((6, 7)), np.exp(1j * angles)
    for step, degrees in enumerate(inputs):
        crank = np.exp(1j * math.radians(degrees))
        while True:
            worst = 0.0
            for loop in range(3):
                miss = FRAME[loop] + CRANK[loop] * crank
                for link in range(6):
                    arc = LOOPS[loop, link] * axes[link]
                    system[2 * loop, link], system[2 * loop + 1, link] = -arc.imag, arc.real
                    miss += arc
                system[2 * loop, 6], system[2 * loop + 1, 6] = miss.real, miss.imag
                worst = max(worst, abs(miss.real), abs(miss.imag))
            if worst < 1e-8:
                break
            eliminate(system)
            for link in range(6):
                angles[link] -= system[link, 6] / system[link, link]
                axes[link] = complex(math.cos(angles[link]), math.sin(angles[link]))
        path[step] = 15 * crank + 61.9 * axes[2] + FOOT * axes[5]
    return path


@numba.njit
def eliminate(system):
    """Gauss-Jordan with pivoting. At this size it is faster than a call to LAPACK."""
    for column in range(6):
        pivot = column
        for row in range(column + 1, 6):
            pivot = row if abs(system[row, column]) > abs(system[pivot, column]) else pivot
        for entry in range(7):
            system[column, entry], system[pivot, entry] = system[pivot, entry], system[column, entry]
        for row in range(6):
            if row != column and system[row, column]:
                factor = system[row, column] / system[column, column]
                for entry in range(column, 7):
                    system[row, entry] -= factor * system[column, entry]


def main():
    spec = psalm.loads(edited(text_of("jansen-leg"), "length: 15}", "length: {value: 15, min: 14, max: 15}}"))
    designs, start = np.linspace(15, 14, DESIGNS)[:, None], psalm.analyze(spec, [0])
    leg, angles = pylinkage_leg(start), np.radians([start.links[link].angle[0] for link in LINKS])
    path = psalm.trace(spec, "P", INPUTS, designs)[0]
    np.testing.assert_allclose(leg.step_fast(STEPS)[:, -1], path, atol=1e-6)
    np.testing.assert_allclose(newton_raphson(INPUTS, angles.copy()), path @ [1, 1j], atol=1e-6)
    solvers = {
        "psalm.trace": lambda: psalm.trace(spec, "P", INPUTS, designs),
        "pylinkage step_fast, a turn a call": lambda: [leg.step_fast(STEPS) for _ in range(DESIGNS)],
        "pylinkage step_fast, one long call": lambda: leg.step_fast(STEPS * DESIGNS),
        "Newton-Raphson, compiled": lambda: [newton_raphson(INPUTS, angles.copy()) for _ in range(DESIGNS)],
    }
    times = best_times(list(solvers.values()), 7)
    rows = [
        [name, f"{seconds / STEPS / DESIGNS * 1e9:.0f}", f"{seconds / times[0]:.1f}"]
        for name, seconds in zip(solvers, times, strict=True)
    ]
    report(["Solver", "Nanoseconds a position", "Times as long as psalm.trace"], rows)


if __name__ == "__main__":
    main()
