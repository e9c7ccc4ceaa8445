"""What `forces` gives. Forces are in N, torques in N·m, powers in W and lengths in the spec's units."""

from dataclasses import dataclass, field
from typing import Literal

from psalm.algebra.reals import Flags, Floats
from psalm.dynamics.bodies import Body, Vectors
from psalm.kinematics.design import Design

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class SpringForces:
    """Of one of its `count`: the pull of a spring, or the push of a gas spring or a damper.

    For a torsion spring, `length` is its twist in degrees and `force` its torque.
    """

    kind: str
    count: int
    length: Floats
    force: Floats

    @property
    def is_torsion(self) -> bool:
        return self.kind == "torsion spring"


@dataclass(frozen=True)
class Losses:
    """Over the motion one way: the share of the work that comes out, the joules lost, and where friction jams it."""

    efficiency: float
    work: float
    jams: list[Span]


@dataclass(frozen=True)
class Friction:
    """`holds` are the ranges of input in which the linkage holds its loads with no drive.

    `fixed_in` has the link that each pin of more than two is taken to be fixed in, while the others rub on it.
    """

    forwards: Losses
    backwards: Losses
    holds: list[Span]
    fixed_in: dict[str, str]


@dataclass(frozen=True)
class Duty:
    """What one drive must do. `least` and `greatest` are its effort, signed, and `bore` is for a cylinder's pressure.

    `travel` is a hand's or a cylinder's stroke, and a motor's degrees. Powers are None if no speed is given.
    """

    kind: Literal["motor", "cylinder", "hand"]
    least: float
    greatest: float
    rms: float
    travel: float
    peak_power: float | None
    mean_power: float | None
    shortest: float | None = None
    longest: float | None = None
    bore: float | None = None

    @property
    def peak(self) -> float:
        return max(-self.least, self.greatest)


@dataclass(frozen=True)
class PinSize:
    """Its greatest force, its least diameter, and whether "bearing" or "shear" sets that."""

    force: float
    diameter: float
    limit: str


@dataclass(frozen=True)
class ToBuy:
    """Between the steps too, in every motion, and there and back unless it makes whole turns.

    `flywheel` is the kg·m² to add to the crank.
    """

    drives: dict[str, Duty]
    pins: dict[str, PinSize]
    flywheel: float | None


@dataclass(frozen=True, eq=False)
class Forces:
    """Along `input`, with forces as x + iy. NaN where a loop is open, locked or `jammed` by friction.

    `effort` is the torque on the crank, anticlockwise, the force along a driven slide, or that of the hand along the
    direction `hand`. `pins` gives the force of each pin on each of its links. `slides` gives the guide's force on the
    sliding link, along the slide's normal at that link's origin, and its couple. The shaking force and moment are
    those of inertia alone, on the frame and about the input pivot. `frame_force` takes in weight and loads too.

    `actuators` has the effort of each one that does not run, and `gears` the torque of each pair on its second link.
    `undecided` names the joints whose forces statics cannot decide, and those are NaN.

    `backwards` is the way back, if that differs. `fine` is the same motion in steps that miss no edge of a load.
    """

    design: Design = field(repr=False)
    input: Floats
    effort: Floats
    pins: dict[str, dict[str, Vectors]]
    slides: dict[str, tuple[Floats, Floats]]
    shaking_force: Vectors
    shaking_moment: Floats
    frame_force: Vectors
    bodies: dict[str, Body]
    speed: float | Floats
    """Of what takes the effort, in radians or metres a second."""
    warnings: list[str]
    actuators: dict[str, Floats] = field(default_factory=dict)
    gears: dict[str, Floats] = field(default_factory=dict)
    undecided: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """Those of the warnings that say which forces are not given."""
    springs: dict[str, SpringForces] = field(default_factory=dict)
    hand: Vectors | None = None
    efficiency: Floats | None = None
    jammed: Flags | None = None
    backwards: "Forces | None" = field(default=None, repr=False)
    fine: "Forces | None" = field(default=None, repr=False)
    friction: Friction | None = None
    to_buy: ToBuy | None = None

    @property
    def power(self) -> Floats:
        """Watts into the input, or from the hand."""
        return self.effort * self.speed
