"""The `synthesis` section: goals, their targets, and the settings of the classic methods."""

from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from psalm.spec import formula
from psalm.spec.constraints import CRANK_TYPES, Constraints
from psalm.spec.fields import (
    Angle,
    Closure,
    Count,
    Degrees,
    Distance,
    Fault,
    InputOffset,
    InputValue,
    Name,
    Number,
    Section,
    whole_number,
)

MOST_TARGETS = 5000
METHODS = ("global", "simplex", "hooke-jeeves")

QUANTITIES = ("x", "y", "distance", "angle", "vx", "vy", "omega")
LINK_QUANTITIES = ("angle", "omega")

Fraction = Annotated[Number, Field(gt=0, lt=1)]


class Target(Section):
    input: InputValue | None = None
    x: Distance | None = None
    y: Distance | None = None
    distance: Annotated[Distance, Field(ge=0)] | None = None
    angle: Degrees | None = None
    vx: Number | None = None
    vy: Number | None = None
    omega: Number | None = None
    weight: Annotated[Number, Field(ge=0)] = 1.0
    closure: Closure | None = None

    @property
    def wanted(self) -> dict[str, float]:
        """The quantities that this target gives."""
        return {name: value for name in QUANTITIES if (value := getattr(self, name)) is not None}

    @model_validator(mode="after")
    def _check_wanted(self) -> Self:
        if not self.wanted:
            raise Fault("this target asks for nothing", f"Give it one or more of {', '.join(QUANTITIES)}.")
        if self.closure == "any":
            raise Fault("a target's closure cannot be 'any'", "Use 1 or -1, or leave it out.", "closure")
        return self


class FormulaTargets(Section):
    """Targets along y = f(x): points of a path, or with `angle` a function scaled onto two angle ranges."""

    formula: str
    x: tuple[Number, Number]
    count: Annotated[Count, Field(ge=2, le=MOST_TARGETS)] = 21
    input: tuple[InputValue, InputValue] | None = None
    angle: tuple[Degrees, Degrees] | None = None

    def columns(self, x: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
        """What the targets at these values of x give."""
        y = formula.evaluate(self.formula, x)
        columns = {"x": x, "y": y}
        if self.x[0] == self.x[1]:
            raise Fault("the range of x is empty", "Give its two ends, as in x: [0, 1].", "x")
        if self.angle:
            first, last = formula.evaluate(self.formula, np.array(self.x))
            if abs(last - first) <= 1e-9 * np.abs(y).max():
                cause = "y is the same at both ends of x, so it cannot be scaled onto the angles"
                raise Fault(cause, "Choose another range of x, or list the targets.", "angle")
            columns = {"angle": self.angle[0] + (y - first) / (last - first) * (self.angle[1] - self.angle[0])}
        if self.input:
            share = (x - self.x[0]) / (self.x[1] - self.x[0])
            columns["input"] = self.input[0] + share * (self.input[1] - self.input[0])
        return columns

    def expand(self) -> tuple[Target, ...]:
        columns = self.columns(np.linspace(*self.x, self.count))
        rows = ({name: float(column[row]) for name, column in columns.items()} for row in range(self.count))
        return tuple(Target.model_construct(None, **row) for row in rows)

    @model_validator(mode="after")
    def _check_formula(self) -> Self:
        if self.angle and not self.input:
            raise Fault("a function needs the input angles that x maps onto", "Add 'input: [0, 90]' or the like.")
        self.expand()
        return self


class Goal(Section):
    point: Name | None = None
    about: Name | None = None
    link: Name | None = None
    input_offset: InputOffset | None = None
    angle_offset: Angle | None = None
    written: Annotated[
        Annotated[tuple[Target, ...], Field(min_length=1, max_length=MOST_TARGETS), Tag("<list>")]
        | Annotated[FormulaTargets, Tag("<mapping>")],
        Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<list>"),
    ] = Field(alias="targets")

    @cached_property
    def targets(self) -> tuple[Target, ...]:
        return self.written.expand() if isinstance(self.written, FormulaTargets) else self.written

    @property
    def timed(self) -> bool:
        return self.targets[0].input is not None

    @model_validator(mode="after")
    def _check_targets(self) -> Self:
        for index, target in enumerate(self.targets):
            if (target.input is not None) != self.timed:
                mend = "Give every target of a goal an input, or none for free timing."
                raise Fault("only some of this goal's targets have an input", mend, "targets", index)
            for quantity in target.wanted:
                needs = ["link" if quantity in LINK_QUANTITIES else "point"]
                for key in [*needs, "about"] if quantity == "distance" else needs:
                    if getattr(self, key) is None:
                        cause = f"a target gives {quantity}, but its goal has no '{key}'"
                        raise Fault(cause, f"Add '{key}:' and a name to the goal.", "targets", index)
        if self.input_offset and not self.timed:
            cause = "input_offset has no effect when the timing is free"
            raise Fault(cause, "Remove it, or give each target an input.", "input_offset")
        return self


class Simplex(Section):
    """The coefficients and convergence tests of the constrained simplex."""

    reflection: Annotated[Number, Field(gt=0)] = 1.0
    expansion: Annotated[Number, Field(gt=1)] = 2.0
    translation: Annotated[Number, Field(ge=0, lt=1)] = 0.1
    contraction: Fraction = 0.5
    shrinkage: Fraction = 0.5
    vertices: Annotated[Count, Field(ge=2, le=2000)] | None = None
    iterations: Annotated[Count, Field(ge=1)] | None = None
    acceptable: Annotated[Number, Field(ge=0)] = 0.0
    tolerance: Fraction = 1e-7


class HookeJeeves(Section):
    """The step sizes and random search of the pattern search."""

    first_step: Fraction = 0.01
    last_step: Fraction = 1e-7
    iterations: Annotated[Count, Field(ge=1)] | None = None
    shots: Annotated[Count, Field(ge=0)] = 2
    trials: Annotated[Count, Field(ge=1)] = 100


class DesignedFor(Section):
    """What synthesis writes into a result. `inputs` are those of each goal with free timing.

    They are used for as long as they give this `objective`. With `as_input`, the range was written under `input` too.
    """

    range: tuple[InputValue, InputValue]
    direction: Annotated[Literal[1, -1], BeforeValidator(whole_number)] = 1
    as_input: bool = False
    objective: Number | None = None
    inputs: tuple[tuple[InputValue, ...], ...] = ()


class Synthesis(Section):
    goals: Annotated[tuple[Goal, ...], Field(min_length=1, max_length=100)]
    constraints: Constraints = Field(default_factory=Constraints.model_construct)
    position_scale: Annotated[Distance, Field(gt=0)] = 1.0
    angle_scale: Annotated[Degrees, Field(gt=0)] = 1.0
    objective: Literal["least-squares", "minimax"] = "least-squares"
    simplex: Simplex = Field(default_factory=Simplex.model_construct)
    hooke_jeeves: HookeJeeves = Field(default_factory=HookeJeeves.model_construct)
    designed_for: DesignedFor | None = None

    @property
    def means_to_turn(self) -> bool:
        """Whoever asks for a crank probably means to turn it, though only `full_rotation` holds it to that."""
        return self.constraints.full_rotation or self.constraints.four_bar_type in CRANK_TYPES

    @property
    def has_rates(self) -> bool:
        return any({"vx", "vy", "omega"} & set(target.wanted) for goal in self.goals for target in goal.targets)
