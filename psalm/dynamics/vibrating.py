"""How a link bends and vibrates under its own inertia, and the input speeds to keep away from."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from psalm.algebra.reals import Flags, Floats
from psalm.algebra.vectors import Vector
from psalm.dynamics.beam import Beam
from psalm.dynamics.bodies import Moving, Vectors
from psalm.dynamics.inverse import solve
from psalm.errors import NoAnswerError, PsalmError, listed, suggest
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.reach import warnings_of
from psalm.kinematics.travel import runs
from psalm.measures.formulas import Reader
from psalm.measures.friction import has_friction
from psalm.measures.gauge import Gauge
from psalm.measures.loading import needing_rates
from psalm.measures.model import Model
from psalm.spec.model import Spec
from psalm.synthesis.verifier.working import at_work
from psalm.topology.linkage import Motor
from psalm.topology.names import masses_of

RPM = 60 / math.tau
FELT = 0.1
"""A harmonic's critical speed is listed if its resonance adds this share to the deflection without it."""

_STEPS = 512
_SWEEP = 300
_MODES_SHOWN = 3


@dataclass(frozen=True)
class Critical:
    """An input speed at which a harmonic of the load meets a mode's frequency, with the deflection there."""

    rpm: float
    mode: int
    harmonic: int
    deflection: float


@dataclass(frozen=True, eq=False)
class Vibration:
    """Frequencies in Hz, speeds in rpm, deflections in the spec's units and stresses in MPa.

    `deflection`, `stress` and `stable` run along `sweep`. `running` gives the three at the spec's own speed.
    """

    spec: Spec = field(repr=False)
    link: str
    frequencies: list[float]
    running: dict[str, float | bool] | None
    critical: list[Critical]
    unstable: list[tuple[float, float]]
    sweep: Floats
    deflection: Floats
    stress: Floats
    stable: Flags
    warnings: list[str]


def vibration(spec: Spec, link: str | None = None, *, top_rpm: float | None = None) -> Vibration:
    """The vibration of a uniform link with a pin at each end, for input speeds up to `top_rpm`.

    By default the link is the first that can be analyzed, and the sweep runs a little past its first frequency.
    """
    design = Design.of(spec)
    if link is not None and link not in design.linkage.moving_links:
        raise PsalmError(f"there is no moving link '{link}'. {suggest(link, design.linkage.moving_links)}")
    if top_rpm is not None and not 0 < top_rpm < math.inf:
        raise PsalmError("the top speed must be a number above 0.")
    with_section = [name for name, mass in masses_of(spec, design.linkage).items() if mass.section]
    linkage = design.linkage
    usual = [*(dyad.arcs[0].link for dyad in linkage.dyads), *linkage.moving_links]
    link = link or (flexible_links(design) or with_section or usual)[0]
    _check_steady(design)
    if unfit := _unfit(design, link):
        raise spec.error(("masses", link), f"{link} {unfit[0]}", unfit[1])
    found, result = _Loading(design, link).study(top_rpm), at_work(spec).result
    if result and not spec.motion and not result.spec.synthesis.means_to_turn:  # type: ignore[union-attr]
        span = spec.drive.span_text(*result.working_range)
        return replace(found, warnings=[f"this is for whole turns, outside the working range, {span}", *found.warnings])
    return found


def _check_steady(design: Design) -> None:
    spec = design.spec
    needs = f"{spec.document.name}: steady vibration needs"
    if spec.drive.straight:
        raise NoAnswerError(f"{needs} a crank that turns fully, and this is driven by a slide.")
    for place in [*needing_rates(spec), *(("loads", key) for key in ("dampers", "hand") if getattr(spec.loads, key))]:
        cause = "a sweep over speed needs a motor, and loads that do not change with the speed"
        raise spec.error(place, cause, "Remove this, or put a steady load in its place.")
    assembly = examine(design, 0, 360)
    locks = tuple(one for one in assembly.singularities if one.kind != "near change point")
    if assembly.gaps or locks:
        clear = ", clear of change points" * (not assembly.gaps)
        why = warnings_of(design, replace(assembly, singularities=locks))[:1]
        raise NoAnswerError("\n".join([f"{needs} a crank that turns fully{clear}.", *why]))
    if design.period != 360:
        cause = "gears or actuators that follow the input keep this one from that"
        mend = "Make the slowest shaft the input, if the others then make whole turns."
        raise NoAnswerError(f"{needs} a motion that repeats with each turn of the input, and {cause}. {mend}")


def flexible_links(design: Design) -> list[str]:
    masses = masses_of(design.spec, design.linkage)
    return [link for link in masses if link in design.linkage.moving_links and not _unfit(design, link)]


def _unfit(design: Design, link: str) -> tuple[str, str] | None:
    spec, linkage, mass = design.spec, design.linkage, masses_of(design.spec, design.linkage).get(link)
    points, other = linkage.links[link], "Choose a link that only two pins load."
    moving = (linkage.links[name] for name in linkage.moving_links)
    if not any(len(own) == 2 and set(own) <= set(linkage.pins) for own in moving):
        other = "This linkage has no link that only two pins load, so use a finite-element program."
    if not mass or not mass.section:
        return "has no section", f"Add masses: {{{link}: {{section: {{width: 12, thickness: 4}}, material: steel}}}}."
    if not mass.modulus_used:
        return "has no Young's modulus", "Add 'modulus' in GPa, or 'material: steel'."
    loaded = {one.point for one in spec.loads.forces} | {end for *_, one in spec.loads.struts for end in one.between}
    if between := [point for point in points if point in loaded and point not in linkage.pins]:
        return f"is loaded at {listed(between)}, away from its pins, which the pinned beam leaves out", other
    if (
        len(points) != 2
        or not set(points) <= set(linkage.pins)
        or any(link in (one.link, one.guide) for one in linkage.slides)
    ):
        return "is not a plain bar with a pin at each end", other
    turned = (
        any(link in (one.link, one.against) for one in linkage.drives.values() if isinstance(one, Motor))
        or any(gear.lead.get(link) for gear in spec.gears)
        or link in spec.loads.torques
        or any(link in (one.link, one.against) for one in spec.loads.torsion_springs)
        or any(link == (one.link or linkage.points[one.point][0]) for one in spec.loads.payloads)
    )
    return (
        ("carries a torque or a counterweight or a payload, which the pinned beam leaves out", other)
        if turned or mass.counterweight
        else None
    )


class _Loading:
    """One turn's loads on the link. Each has a part that is steady and a part that goes as the speed squared."""

    def __init__(self, design: Design, link: str) -> None:
        spec, mass = design.spec, masses_of(design.spec, design.linkage)[link]
        inputs = np.arange(_STEPS) * math.copysign(360, spec.drive.speed or 1) / _STEPS
        moving, (start, end) = Moving(design, inputs, 1.0, 0.0), design.linkage.links[link]
        self.spec, self.link, self.metres, self.section = spec, link, moving.metres, mass.section
        assert mass.section and mass.modulus_used
        second_moment, self.area = mass.section.second_moment * self.metres**4, mass.section.area * self.metres**2
        length, half_depth = abs(moving.local(link, end)), mass.section.depth * self.metres / 2
        self.beam = Beam(
            length,
            mass.modulus_used * 1e9 * second_moment,
            mass.density_used * self.area,
            second_moment / half_depth,
            mass.damping,
        )

        def along_and_across(vector: Vectors | complex) -> Vectors:
            return np.asarray(vector * moving.axis(link)[0].conjugate())

        first, second, weight = (
            along_and_across(one)
            for one in (moving.point(start)[1], moving.point(end)[1], complex(*spec.loads.gravity))
        )
        self.loads = self.beam.modal_loads(-weight.imag, -weight.imag), self.beam.modal_loads(first.imag, second.imag)
        solved = [solve(design, inputs, speed, 0.0, rubbing=0) for speed in (0.0, 1.0)]
        if undecided := [pin for pin in (start, end) if pin in solved[0].undecided]:
            cause = f"statics cannot decide the tension in {link}, since links at {listed(undecided)} share the load"
            raise spec.error(("masses", link), cause, "Choose another link, or remove those that add no constraint.")
        self.doubts = solved[0].warnings
        # A load that is said to act on this link is no part of the pin's force on it, but stretches it just the same.
        loads = Reader(Model.of(design)).machine.loading.point_loads()
        stretching = sum((force if at == end else -force for on, at, force in loads if on == link), Vector())
        applied = [1, 1j] @ Gauge(design).along(stretching, inputs)
        still, turning = (
            along_and_across(one.pins[end][link] - one.pins[start][link] + applied).real / 2 for one in solved
        )
        # This is the tension at mid-span.
        self.tension = still, turning - still + self.beam.mass_per_length * length * (first - second).real / 8
        self.spin = moving.state.angle(link).first

    def response(self, speed: float) -> tuple[float, float]:
        """The greatest deflection in the spec's units, and the greatest bending plus axial stress in MPa."""
        deflection, bending = self.beam.peaks(
            self.beam.steady_amplitudes(self.loads[0] + speed**2 * self.loads[1], speed)
        )
        axial = np.abs(self.tension[0] + speed**2 * self.tension[1]) / self.area
        return float(deflection.max() / self.metres), float((bending + axial).max() / 1e6)

    def unstable(self, speeds: Floats) -> Flags:
        tension = self.tension[0][:, None] + np.outer(self.tension[1], speeds**2)
        growths = [self.beam.growth(mode, tension, np.outer(self.spin, speeds), speeds) for mode in range(_MODES_SHOWN)]
        return np.asarray(np.max(growths, axis=0) > 1e-6)

    def critical(self, top: float) -> list[Critical]:
        found = []
        for mode, natural in enumerate(self.beam.frequencies[:_MODES_SHOWN]):
            for harmonic in range(math.ceil(natural / top), _STEPS // 8):
                speed = natural / harmonic
                loads = self.loads[0] + speed**2 * self.loads[1]
                resonant = abs(np.fft.rfft(loads[mode])[harmonic]) / _STEPS / max(self.beam.damping, 1e-3) / natural**2
                if resonant > FELT * np.abs(loads[0]).max() / self.beam.frequencies[0] ** 2:
                    found.append(Critical(speed * RPM, mode + 1, harmonic, self.response(speed)[0]))
        return sorted(found, key=lambda one: one.rpm)

    def study(self, top_rpm: float | None) -> Vibration:
        drive, first = self.spec.drive, float(self.beam.frequencies[0])
        running = abs(drive.speed) if drive.has_speed else 0.0
        top = top_rpm / RPM if top_rpm else max(1.2 * first, 1.2 * running)
        critical = self.critical(top)
        # Bands of instability open out from twice the frequency over a whole number, and may be narrower than a step.
        roots = 2 * first / np.arange(1, 40)
        speeds = np.unique(
            np.concatenate(
                [np.linspace(0, top, _SWEEP + 1)[1:], [one.rpm / RPM for one in critical], roots[roots < top]]
            )
        )
        fine = np.union1d(speeds, np.linspace(0, top, 10 * _SWEEP + 1)[1:])
        unstable = self.unstable(fine)
        bands = [(float(fine[low] * RPM), float(fine[high] * RPM)) for low, high in runs(unstable)]
        deflection, stress = np.array([self.response(speed) for speed in speeds]).T
        at_speed = None
        if running:
            bend, load = self.response(running)
            at_speed = {
                "rpm": running * RPM,
                "deflection": bend,
                "stress": load,
                "stable": not self.unstable(np.array([running]))[0],
            }
        frequencies = (self.beam.frequencies[:_MODES_SHOWN] / math.tau).tolist()
        stable = ~unstable[np.searchsorted(fine, speeds)]
        return Vibration(
            self.spec,
            self.link,
            frequencies,
            at_speed,
            critical,
            bands,
            speeds * RPM,
            deflection,
            stress,
            stable,
            self._warnings(running, at_speed, critical),
        )

    def _warnings(self, speed: float, running: dict[str, float | bool] | None, critical: list[Critical]) -> list[str]:
        beam, warnings = self.beam, list(self.doubts)
        depth = self.section.depth * self.metres  # type: ignore[union-attr]
        if beam.length < 10 * depth:
            warnings.append(
                f"{self.link} is under 10 times as long as it is deep, so its true frequencies are lower than these"
            )
        if has_friction(self.spec):
            warnings.append("friction is left out of these figures")
        if self.spec.drive.acceleration:
            warnings.append("the input's acceleration is left out: these figures are for a crank that turns steadily")
        share = -(self.tension[0] + speed**2 * self.tension[1]).min() / (beam.stiffness * beam.wavenumbers[0] ** 2)
        if share > 0.1:
            outcome = f"{self.link} may buckle" if share >= 1 else "the true deflection is larger"
            warnings.append(f"the axial load reaches {share:.0%} of the buckling load, so {outcome}")
        if running is None:
            return warnings
        if not running["stable"]:
            warnings.append(f"{self.link} is unstable at {running['rpm']:g} rpm, so the steady figures do not hold")
        for near in [one for one in critical if abs(one.rpm / running["rpm"] - 1) < 0.05][:1]:
            warnings.append(f"{running['rpm']:g} rpm is within 5% of a critical speed, {near.rpm:.0f} rpm")
        if running["deflection"] * self.metres > beam.length / 50:
            warnings.append("the deflection is over 2% of the length, where linear theory no longer holds")
        return warnings
