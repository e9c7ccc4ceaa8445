"""What to buy: each motor or cylinder, the flywheel and the pins."""

from collections.abc import Iterator

import numpy as np

from psalm.algebra.reals import RADIANS, Floats
from psalm.dynamics.inverse import Run
from psalm.dynamics.results import Duty, Forces, PinSize, ToBuy
from psalm.errors import listed
from psalm.measures.machine import diameter_for, pin_diameters, why_no_flywheel
from psalm.spec.actuators import INPUT

Motion = tuple[list[Run], list[Forces]]
"""Each way, with its forces in fine steps."""


def mean(values: Floats, inputs: Floats) -> float:
    return float(np.trapezoid(values, inputs) / np.ptp(inputs) if len(inputs) > 1 else values[0])


def to_buy(motions: list[Motion]) -> tuple[ToBuy, list[str]]:
    """With warnings. The first motion is the one that is shown. A figure is NaN if it has no bound."""
    run, spec = motions[0][0][0], motions[0][0][0].design.spec
    used = [(ways[:1], fine[:1]) if ways[0].design.spec.repeats else (ways, fine) for ways, fine in motions]
    drives = {name: _duty(name, used) for name in run.design.linkage.drives}
    loads = {
        pin: float(np.max([np.abs(list(one.pins[pin].values())).max() for _, fine in used for one in fine]))
        for pin in run.design.linkage.pins
    }
    sizes = {
        pin: max(own.items(), key=lambda item: item[1])
        for pin, load in loads.items()
        if (own := pin_diameters(spec, load))
    }
    pins = {pin: PinSize(loads[pin], float(diameter), limit) for pin, (limit, diameter) in sizes.items()}
    is_wanted, why_not = spec.sizing.fluctuation is not None, why_no_flywheel(spec)
    flywheel = float(np.maximum(run.gauge.value(run.machine.flywheel), 0)) if is_wanted and not why_not else None
    bought = ToBuy(drives, pins, flywheel)
    return bought, [*([f"{why_not}, so none is sized"] if is_wanted and why_not else []), *_doubts(bought, motions)]


def _duty(name: str, motions: list[Motion]) -> Duty:
    """The rms and the mean are those of the motion in which they are greatest."""
    usual = next(ways[0] for ways, _ in motions if not ways[0].design.spec.motion)
    is_hand, slides = bool(usual.forces.hand) and name == INPUT, usual.design.spec.slides(name)
    efforts, places, squares, powers, means = [], [], [], [], []
    for ways, fine in (one for one in motions if not is_hand or one[0][0].forces.hand):
        model, inputs = ways[0].model, fine[0].input
        own = np.array([one.effort if name == model.linkage.running else one.actuators[name] for one in fine])
        place, rate = ways[0].gauge.along([model.drives[name], model.velocity(model.drives[name])], inputs)
        if is_hand:
            points = ways[0].gauge.along(ways[0].forces.hand.at, inputs)  # type: ignore[union-attr]
            place = np.array([0, np.hypot(*np.diff(points)).sum()])
        rate = np.asarray(fine[0].speed) if is_hand else rate * (usual.forces.metres if slides else RADIANS)
        power = [own[0] * rate, *([] if model.spec.repeats else [-own[-1] * rate])]
        efforts.append(own.ravel())
        places.append(place)
        squares.append(mean((own**2).mean(axis=0), inputs))
        if model.spec.drive.has_speed and model.spec.drive.speed:
            powers.append(np.max(power))
            means.append(mean(np.mean(power, axis=0), inputs))
    effort, place, pressure = (
        np.concatenate(efforts),
        np.concatenate(places),
        usual.design.spec.sizing.cylinder_pressure,
    )
    is_cylinder = slides and not is_hand
    return Duty(
        "hand" if is_hand else "cylinder" if slides else "motor",
        float(effort.min()),
        float(effort.max()),
        float(np.sqrt(np.max(squares))),
        float(np.ptp(place)),
        float(np.max(powers)) if powers else None,
        float(np.max(means)) if means else None,
        float(place.min()) if is_cylinder else None,
        float(place.max()) if is_cylinder else None,
        float(diameter_for(np.abs(effort).max(), pressure) / usual.forces.metres) if is_cylinder and pressure else None,
    )


def _doubts(bought: ToBuy, motions: list[Motion]) -> Iterator[str]:
    spec = motions[0][0][0].design.spec
    specs = [ways[0].design.spec for ways, _ in motions]
    if still := [one.motion or "the input's motion" for one in specs if one.masses and not one.drive.has_speed]:
        yield f"no speed is given for {listed(still)}, so what to buy leaves out inertia there"
    for name, duty in bought.drives.items():
        if duty.bore and -duty.least > duty.greatest:
            yield f"the bore of {name} is set by a pull, which acts on less than the whole piston: add its rod's area"
    if spec.sizing.cylinder_pressure and not any(duty.kind == "cylinder" for duty in bought.drives.values()):
        yield "there is no cylinder, so nothing uses 'cylinder_pressure'"
    for pin, size in bought.pins.items():
        given = next(filter(None, (one.diameter for name in (pin, "all") if (one := spec.friction.get(name)))), None)
        if given and given < size.diameter:
            yield f"pin {pin} needs a diameter of {size.diameter:.4g} {spec.units}, but its friction is for {given:g}"
