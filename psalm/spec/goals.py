"""The `synthesis` section: goals, their targets, and the settings of the classic methods."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    ModelWrapValidatorHandler,
    Tag,
    ValidationInfo,
    model_validator,
)

from psalm.spec import formula
from psalm.spec.constraints import CRANK_TYPES, Constraints
from psalm.spec.curves import Curve, CurvePoint, Part
from psalm.spec.document import Place
from psalm.spec.fields import (
    Angle,
    Closure,
    Count,
    Degrees,
    Distance,
    Fault,
    InputOffset,
    InputValue,
    Magnitude,
    Name,
    Number,
    Section,
    in_units_of,
    whole_number,
)
from psalm.spec.formula import MOST_FORMULAS, Formula, Measure, Requirement

MOST_TARGETS = 5000
TRADE_OFF_DESIGNS = 7
CURVE_TRANSMISSION = (20, 160)
METHODS = ("global", "simplex", "hooke-jeeves")

QUANTITIES = ("x", "y", "distance", "angle", "vx", "vy", "omega")
LINK_QUANTITIES = ("angle", "omega")

Allowance = Annotated[Magnitude, Field(gt=0)]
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
    within: Allowance | None = None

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
    motion: Name | None = None
    point: Name | None = None
    about: Name | None = None
    link: Name | None = None
    input_offset: InputOffset | None = None
    angle_offset: Angle | None = None
    within: Allowance | None = None
    angle_within: Annotated[Degrees, Field(gt=0)] | None = None
    written: Annotated[
        Annotated[tuple[Target, ...], Field(min_length=1, max_length=MOST_TARGETS), Tag("<list>")]
        | Annotated[FormulaTargets, Tag("<mapping>")],
        Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<list>"),
    ] = Field((), alias="targets")
    curve: Annotated[tuple[CurvePoint, ...], Field(min_length=2, max_length=MOST_TARGETS)] = ()
    parts: Annotated[tuple[Part, ...], Field(max_length=20)] = ()
    angle: Degrees | None = None

    @cached_property
    def shape(self) -> Curve | None:
        return Curve.through(self.curve, self.parts) if self.curve else None

    def _along(self, shape: Curve) -> Iterator[Target]:
        """Their weights add up to 1, so that the objective is a mean."""
        places, given = shape.places, np.nan if self.angle is None else self.angle
        angles = shape.values(
            "angle", places, given if shape.angles is None else np.interp(places, shape.along, shape.angles)
        )
        # Where two parts meet, the closer limit holds.
        limits = np.pad(shape.values("within", shape.middles, self.within or np.inf), 1, mode="edge")
        limits = np.nan_to_num(np.minimum(limits[1:], limits[:-1]), posinf=0)
        columns = shape.at(places), angles, shape.shares * shape.values("weight", places, 1), limits
        for point, angle, weight, within in zip(*(column.tolist() for column in columns), strict=True):
            own = None if math.isnan(angle) else angle
            yield Target.model_construct(x=point.real, y=point.imag, angle=own, weight=weight, within=within or None)

    @cached_property
    def targets(self) -> tuple[Target, ...]:
        if self.shape:
            return tuple(self._along(self.shape))
        return self.written.expand() if isinstance(self.written, FormulaTargets) else self.written

    @property
    def timed(self) -> bool:
        return self.targets[0].input is not None

    def allowance(self, target: Target, quantity: str) -> float | None:
        """How far a target's quantity may be out, in its own unit."""
        if self.curve and quantity == "angle":
            return self.angle_within or self.within
        return target.within or (self.angle_within if quantity == "angle" else None) or self.within

    @model_validator(mode="wrap")
    @classmethod
    def _in_own_units(cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        with in_units_of(info, "motions", data.get("motion") if isinstance(data, dict) else None):
            return handler(data)

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if bool(self.written) == bool(self.curve):
            both = Fault("a goal has targets or a curve, not both", "Make it two goals.", "curve")
            raise both if self.curve else Fault("the key 'targets' is missing", "Add 'targets:' or 'curve:' here.")
        for key in sorted(self.model_fields_set & ({"about", "motion"} if self.curve else {"parts", "angle"})):
            cause = f"'{key}' is {'not ' * bool(self.curve)}for a goal with a curve"
            raise Fault(cause, "Remove it" + ", and give each target its own" * (not self.curve) + ".", key)
        if self.shape:
            has_angles = any(target.angle is not None for target in self.targets)
            if not self.point:
                raise Fault("a curve needs a point to follow it", "Add 'point:' and a name to the goal.")
            if has_angles != bool(self.link) or (self.angle_offset and not has_angles):
                mend = "Give both 'link' and an angle, for the whole curve, a part or each point. Or give neither."
                raise Fault("a curve's angles are those of its goal's link", mend)
            if self.angle is not None and self.shape.angles is not None:
                raise Fault("the curve's points have angles of their own", "Keep one or the other.", "angle")
        return self

    @model_validator(mode="after")
    def _check_targets(self) -> Self:
        if self.angle_within and all(target.angle is None for target in self.targets):
            raise Fault("no target of this goal gives an angle", "Remove angle_within.", "angle_within")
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
        if self.motion and (not self.timed or any(target.closure for target in self.targets)):
            mend = "Give each target an input and no closure. A free 'input_offset' lets them shift together."
            raise Fault("the targets of a named motion cannot choose their timing or closure", mend, "motion")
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
    steps: tuple[Number, Number] | None = None  # to which its lengths and angles were rounded
    objective: Number | None = None
    inputs: tuple[tuple[InputValue, ...], ...] = ()


_ONE_OR_MORE = BeforeValidator(
    lambda data: [data] if isinstance(data, str) else data, json_schema_input_type=str | list[str]
)


class Synthesis(Section):
    goals: Annotated[tuple[Goal, ...], Field(max_length=100)] = ()
    require: Annotated[tuple[Requirement, ...], _ONE_OR_MORE, Field(max_length=MOST_FORMULAS)] = ()
    minimize: Annotated[tuple[Measure, ...], _ONE_OR_MORE] = ()
    maximize: Annotated[tuple[Measure, ...], _ONE_OR_MORE] = ()
    constraints: Constraints = Field(default_factory=Constraints.model_construct)
    position_scale: Annotated[Distance, Field(gt=0)] = 1.0
    angle_scale: Annotated[Degrees, Field(gt=0)] = 1.0
    objective: Literal["least-squares", "minimax"] = "least-squares"
    simplex: Simplex = Field(default_factory=Simplex.model_construct)
    hooke_jeeves: HookeJeeves = Field(default_factory=HookeJeeves.model_construct)
    designed_for: DesignedFor | None = None

    @property
    def formulas(self) -> list[tuple[Place, Formula]]:
        keys = {"require": self.require, "minimize": self.minimize, "maximize": self.maximize}
        return [(("synthesis", key, index), one) for key, given in keys.items() for index, one in enumerate(given)]

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        """A linkage that follows a curve as closely as it can is apt to lock, so it gets a limit."""
        goals, given = (data.get("goals"), data.get("constraints", {})) if isinstance(data, dict) else (None, None)
        if (
            isinstance(goals, list)
            and isinstance(given, dict)
            and any(isinstance(one, dict) and "curve" in one for one in goals)
        ):
            return data | {"constraints": {"transmission": list(map(str, CURVE_TRANSMISSION))} | given}
        return data

    @property
    def has_curve(self) -> bool:
        return any(goal.curve for goal in self.goals)

    @property
    def has_objective(self) -> bool:
        """Whether a formula, and not the targets' errors, says which design is best."""
        return bool(self.minimize or self.maximize)

    @model_validator(mode="after")
    def _check_asked(self) -> Self:
        if not (self.goals or self.formulas):
            raise Fault("the key 'goals' is missing", "Add 'goals:', 'require:' or 'minimize:' here.")
        key = "minimize" if self.minimize else "maximize"
        if len(self.minimize + self.maximize) > 2:
            raise Fault("there are more than two objectives", "Keep two, and put limits on the rest in 'require'.", key)
        unused = {"objective"} if self.goals else {"objective", "position_scale", "angle_scale"}
        for name in sorted(unused & self.model_fields_set) if self.has_objective or not self.goals else ():
            cause = f"'{name}' is for the targets' errors, and " + (
                f"'{key}' is the objective" if self.goals else "there are none"
            )
            raise Fault(cause, "Remove it.", name)
        if self.has_objective and self.simplex.acceptable:
            raise Fault(
                "'acceptable' is for the targets' errors", "Remove it, and put a limit in 'require'.", "simplex"
            )
        for index, goal in enumerate(self.goals if self.has_objective else ()):
            if goal.shape and goal.shape.steady:
                cause = f"'{key}' is the objective, so nothing would hold this part to its speed"
                mend = f"In place of '{key}', put a limit in 'require'. Or ask for no speed here."
                raise Fault(cause, mend, "goals", index, "parts", goal.shape.steady[0])
            if goal.link and goal.curve and not (goal.angle_within or goal.within):
                cause = f"'{key}' is the objective, so nothing would hold {goal.link} to its angles"
                raise Fault(cause, "Say how closely they must be met, as in 'angle_within: 2'.", "goals", index)
            held = [all(goal.allowance(target, name) for name in target.wanted) for target in goal.targets]
            if not (any if goal.curve else all)(held):
                cause = f"'{key}' is the objective, so nothing would hold this goal to its targets"
                raise Fault(cause, "Say how closely they must be met, as in 'within: 0.5'.", "goals", index)
        return self

    @property
    def means_to_turn(self) -> bool:
        """Whoever asks for a crank probably means to turn it, though only `full_rotation` holds it to that."""
        return self.constraints.full_rotation or self.constraints.four_bar_type in CRANK_TYPES

    @property
    def has_rates(self) -> bool:
        return any({"vx", "vy", "omega"} & set(target.wanted) for goal in self.goals for target in goal.targets)
