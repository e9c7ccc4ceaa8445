"""The unit of a measure, worked out from its formula so that tables and charts can be labelled."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from psalm.algebra.reals import Real
from psalm.spec.formula import Expression, Formula
from psalm.spec.model import Spec

_POWERS = {1: "", 2: "²", 3: "³"}


@dataclass(frozen=True)
class Unit:
    """Powers of symbols, of which "length" is the spec's own. None stands for a mixture that has no name."""

    powers: tuple[tuple[str, float], ...] | None = ()

    def __mul__(self, other: "Unit") -> "Unit":
        if self.powers is None or other.powers is None:
            return MIXED
        powers: Counter[str] = Counter()
        powers.update(dict(self.powers))
        powers.update(dict(other.powers))
        return Unit(tuple(sorted((symbol, power) for symbol, power in powers.items() if power)))

    def __pow__(self, exponent: float) -> "Unit":
        return (
            MIXED if self.powers is None else Unit(tuple((one, power * exponent) for one, power in self.powers)) * PLAIN
        )

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __add__(self, other: "Unit") -> "Unit":
        """A plain number takes the unit of what it is added to."""
        return other if self == PLAIN else self if other in (PLAIN, self) else MIXED

    def text(self, length: str | None) -> str:
        powers = [(length or "units" if symbol == "length" else symbol, power) for symbol, power in self.powers or ()]
        above, below = (
            "·".join(one + _POWERS.get(sign * power, f"^{sign * power:g}") for one, power in powers if sign * power > 0)  # type: ignore[call-overload]
            for sign in (1, -1)
        )
        if not length and above == "units" and not below:
            return ""
        return f"{above or 1}/{f'({below})' if '·' in below else below}" if below else above


PLAIN, MIXED = Unit(), Unit(None)
LENGTH, DEGREE, RADIAN, SECOND, NEWTON, METRE, KILOGRAM, WATT, MEGAPASCAL = (
    Unit(((symbol, 1),)) for symbol in ("length", "°", "rad", "s", "N", "m", "kg", "W", "MPa")
)
PHYSICAL = {
    "force": NEWTON, "torque": NEWTON * METRE, "mass": KILOGRAM, "stiffness": NEWTON / LENGTH, "power": WATT,
    "torsional stiffness": NEWTON * METRE / DEGREE, "damping": NEWTON * SECOND / LENGTH, "pressure": MEGAPASCAL,
    "moment of inertia": KILOGRAM * METRE**2, "acceleration": NEWTON / KILOGRAM, "density": KILOGRAM / METRE**3,
}  # fmt: skip
OF_KIND = {"length": LENGTH, "angle": DEGREE} | PHYSICAL


class Measure(NamedTuple):
    term: Real
    unit: Unit = PLAIN


def check_unit(formula: Formula, part: Expression, unit: Unit, other: Unit, spec: Spec) -> None:
    """Refuse a force or the like that is written with its unit, where it stands for something else."""
    written = (
        spec.dimensions.parameters.written_in(one.word) if one.kind == "name" else one.written_in for one in part.walk()
    )
    if MIXED not in (unit, other) and unit + other == MIXED and any(kind in PHYSICAL for kind in written):
        cause = f"this is in {unit.text(spec.units) or 'units'} where {other.text(spec.units) or 'units'} are meant"
        mend = "Give every number its unit, as in 10 N·m * P.x / 100 mm, with lbf or kgf for a weight. Or give none."
        raise formula.fault(part, cause, mend)
