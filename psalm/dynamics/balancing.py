"""Counterweights that hold a linkage's centre of mass still, for the least added mass.

A weight anywhere in a disc acts as a mix of weights on its rim, and the shaking force is linear in those. So the
best balance is a non-negative least-squares problem, and the least mass that gives it is a linear program.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.optimize import linprog, nnls

from psalm.algebra.reals import Floats
from psalm.dynamics.bodies import Moving, Vectors, weighed
from psalm.dynamics.duty import forces
from psalm.dynamics.results import Forces
from psalm.errors import listed
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import within_reach
from psalm.measures.model import Model
from psalm.spec.document import parse
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec
from psalm.spec.rewrite import save, with_sections
from psalm.spec.turning import turned
from psalm.spec.writer import to_yaml, with_numbers
from psalm.topology.from_sketch import axis_turns, with_loops_found

PARTIAL_MASS = 3
"""Where full balance is impossible, at most this many times the moving mass is added, unless the spec sets a limit."""

_RIM = np.exp(2j * np.pi * np.arange(180) / 180)


@dataclass(frozen=True)
class Weight:
    """Kilograms, with the centre in the link's axes and its distance from the pin `about`, in the spec's units."""

    link: str
    mass: float
    centre: tuple[float, float]
    about: str
    radius: float


@dataclass(frozen=True, eq=False)
class Balanced:
    """`why_partial` is None if the centre of mass stays still, so that no motion of the input shakes the frame."""

    spec: Spec
    weights: list[Weight]
    why_partial: str | None
    before: Forces
    after: Forces

    @property
    def warnings(self) -> list[str]:
        found = self.before.warnings + [f"the balance is partial: {self.why_partial}"] * bool(self.why_partial)
        alone = "the weights are for this motion alone: with the actuators set otherwise, it may shake the frame"
        return found + [alone] * bool(self.spec.actuators or self.spec.motions)

    def save(self, path: str | Path) -> None:
        save(self.spec, path)


def balance(spec: Spec) -> Balanced:
    """Add counterweights to the links under `balance`. Any that those links already have are replaced."""
    if spec.balance is None:
        mend = "Say where weights may go, as in balance: {links: [crank, rocker], radius: 50}."
        raise spec.error((), "the spec has no 'balance' section", mend)
    if not spec.masses:
        raise spec.error((), "the spec has no masses to balance", "Add them under 'masses'.")
    if spec.drive.start == spec.drive.stop:
        mend = "Give the range that it runs over, as in {from: 0, to: 360}."
        raise spec.error(spec.range_place, "the input has one position, and a balance is for a motion", mend)
    if spec.loads.payloads:
        mend = "Remove it to balance the empty linkage, or add its mass to its link's."
        raise spec.error(("loads", "payloads"), "counterweights cannot allow for a payload", mend)
    allowed = list(dict.fromkeys(spec.balance.links))
    before, most_mass = forces(_with_weights(spec, dict.fromkeys(allowed))), spec.balance.most_mass
    spec = before.design.spec
    problem = _Problem(before.design, allowed)
    weights, complete = problem.best(most_mass)
    why = None if complete else _why_partial(problem, most_mass)
    if not complete:
        speed, acceleration = spec.drive.speed, spec.drive.acceleration
        running = _Problem(before.design, allowed, speed if speed or acceleration else 1.0, acceleration)
        weights, _ = running.best(most_mass or PARTIAL_MASS * problem.moving_mass)
    turns = axis_turns(spec)
    weights = [
        replace(one, centre=turned(one.centre, -turns[one.link])) if one.link in turns else one for one in weights
    ]
    balanced = _with_weights(spec, dict.fromkeys(allowed) | {weight.link: weight for weight in weights})
    return Balanced(balanced, weights, why, before, forces(balanced))


def _with_weights(spec: Spec, weights: dict[str, Weight | None]) -> Spec:
    masses = with_numbers(parse(spec.text, spec.document.name, spec.document.folder).find(("masses",)).data())
    if not any(weights.values()) and not any("counterweight" in masses.get(link, ()) for link in weights):
        return spec
    for link, weight in weights.items():
        masses.setdefault(link, {}).pop("counterweight", None)
        masses[link] |= {"counterweight": {"mass": weight.mass, "centre": list(weight.centre)}} if weight else {}
    text = with_sections(
        spec, ["masses"], to_yaml({"masses": {link: entry for link, entry in masses.items() if entry}})
    )
    return with_loops_found(parse_spec(text, spec.document.name, spec.document.folder)).during(spec.motion)


class _Problem:
    """The shaking force at a speed and acceleration of the input.

    By default it starts from rest. That force goes as the travel of the centre of mass, so if it is gone, all are.
    """

    def __init__(self, design: Design, links: list[str], speed: float = 0.0, acceleration: float = 1.0) -> None:
        self.design, self.links, drive = design, links, design.spec.drive
        ranges = examine(design, drive.start, drive.stop).ranges
        inputs = np.concatenate([np.linspace(start, stop, 241)[1::2] for start, stop in ranges])
        inputs = inputs[within_reach(design, inputs)]
        # Accelerations have no limit at a dead point, and would outweigh all the rest.
        margins = design.at(inputs).margins.min(axis=0, initial=1)
        self.moving = Moving(design, inputs[margins >= min(0.02, np.median(margins))], speed, acceleration)
        bodies = weighed(Model.of(design))
        self.moving_mass = sum(body.mass for body in bodies.values())
        self.massive = [link for link, body in bodies.items() if body.mass]
        self.shaking = sum(body.mass * self.moving.carried(link, body.centre)[1] for link, body in bodies.items())

    def mounting(self, link: str) -> str:
        """The pin by which a link hangs on the frame, or else on an earlier link."""
        carriers, points = self.design.linkage.points, self.design.linkage.links[link]
        pins = [point for point in points if len(carriers[point]) > 1]
        return min(pins or points, key=lambda point: (FRAME not in carriers[point], carriers[point][0] == link))

    def _radius(self, link: str) -> float:
        assert self.design.spec.balance
        given = self.design.spec.balance.radius
        return (given.get(link, max(given.values())) if isinstance(given, dict) else given) * self.moving.metres

    def _columns(self, rims: dict[str, Vectors]) -> tuple[Floats, Floats, list[tuple[str, complex]]]:
        """The shaking force of a kilogram at each place on the rims, and the one to cancel, in independent rows."""
        places, motions, mixes = [], [], []
        for link, rim in rims.items():
            pin, radius = self.moving.local(link, self.mounting(link)), self._radius(link)
            places += [(link, complex(place)) for place in pin + radius * rim]
            # Every place on a rim moves as a mix of these three, which keeps the decomposition small.
            turning = radius * self.moving.axis(link)[1]
            motions += [self.moving.carried(link, pin)[1], turning, 1j * turning]
            mixes.append(np.array([np.ones(len(rim)), rim.real, rim.imag], dtype=float))
        both = np.column_stack([*motions, -self.shaking])
        both = np.vstack([both.real, both.imag]) / (np.linalg.norm(self.shaking) or 1)
        directions, strengths, _ = np.linalg.svd(both, full_matrices=False)
        reduced = directions[:, strengths > 1e-11 * strengths[0]].T @ both
        matrix = np.hstack([reduced[:, 3 * rank : 3 * rank + 3] @ mix for rank, mix in enumerate(mixes)])
        return matrix, reduced[:, -1], places

    def best(self, most_mass: float | None) -> tuple[list[Weight], bool]:
        """The weights, and whether they balance it fully."""
        rims, weights, left = dict.fromkeys(self.links, _RIM), [], 0.0
        for _ in range(4 if np.linalg.norm(self.shaking) else 0):
            matrix, wanted, places = self._columns(rims)
            masses, left = _nearest(matrix, wanted, most_mass)
            masses = _lightest(matrix, masses)
            weights = [weight for link in self.links if (weight := self._weight(link, places, masses))]
            # Each weight's own direction joins the rim, so that it can move right out to it.
            for weight in weights:
                arm = complex(*weight.centre) * self.moving.metres - self.moving.local(weight.link, weight.about)
                rims[weight.link] = np.append(rims[weight.link], arm / (abs(arm) or 1))
        return weights, left < 1e-10

    def _weight(self, link: str, places: list[tuple[str, complex]], masses: Floats) -> Weight | None:
        own = [(mass, place) for (owner, place), mass in zip(places, masses.tolist(), strict=True) if owner == link]
        total, about = sum(mass for mass, _ in own), self.mounting(link)
        if total <= 1e-12 * self.moving_mass:
            return None
        centre, scale = sum(mass * place for mass, place in own) / total, self.moving.metres
        return Weight(
            link,
            total,
            (centre.real / scale, centre.imag / scale),
            about,
            abs(centre - self.moving.local(link, about)) / scale,
        )


def _nearest(matrix: Floats, wanted: Floats, most_mass: float | None) -> tuple[Floats, float]:
    """Masses that leave the least shaking force, and the share of it that is left."""
    system, target = matrix, wanted
    if most_mass is not None:
        # One more unknown takes up what is not used, in a row stiff enough to act as a limit.
        system = np.block([[matrix, np.zeros((len(matrix), 1))], [np.full((1, matrix.shape[1] + 1), 1e4 / most_mass)]])
        target = np.append(wanted, 1e4)
    masses = nnls(system, target, maxiter=100 * system.shape[1])[0][: matrix.shape[1]]
    masses *= min(1.0, most_mass / (masses.sum() or 1)) if most_mass else 1
    return masses, float(np.linalg.norm(matrix @ masses - wanted))


def _lightest(matrix: Floats, masses: Floats) -> Floats:
    """The least total mass with the same effect as these masses."""
    effect = matrix @ masses
    found = linprog(np.ones(len(masses)), A_eq=matrix, b_eq=effect, method="highs-ds")
    if not found.success or found.x is None or not found.x.any():
        return masses
    # The solver works to about 1e-7, so the masses that it uses are found again to full precision.
    used, lightest = found.x > 0, np.zeros(len(masses))
    lightest[used] = nnls(matrix[:, used], effect)[0]
    return lightest if np.linalg.norm(matrix @ lightest - effect) < 1e-11 else masses


def _why_partial(problem: _Problem, most_mass: float | None) -> str:
    design, linkage = problem.design, problem.design.linkage
    if most_mass is not None and (unlimited := problem.best(None))[1]:
        return f"full balance needs {sum(weight.mass for weight in unlimited[0]):.4g} kg, which is over most_mass"
    pinned: nx.Graph[str] = nx.Graph((links[0], other) for links in linkage.pins.values() for other in links[1:])
    pinned.add_nodes_from(linkage.links)
    if cut_off := [link for link in problem.massive if not nx.has_path(pinned, FRAME, link)]:
        return f"no path of pins alone leads from {listed(cut_off)} to the frame, so nothing cancels its sliding"
    others = [link for link in linkage.moving_links if link not in problem.links]
    needed, complete = _Problem(design, [*problem.links, *others]).best(None) if others else ([], False)
    if complete:
        return f"weights on {listed(problem.links)} alone cannot do it: use {listed(one.link for one in needed)}"
    return "no weights within the radius can do it: allow a larger one"
