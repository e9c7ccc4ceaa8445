"""The `four_bar` section: poses or a function that a four-bar must meet, and the designer's choices."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from psalm.errors import suggest
from psalm.spec.constraints import Constraints
from psalm.spec.fields import Closure, Count, Degrees, Distance, Fault, Position, Section
from psalm.spec.goals import MOST_TARGETS, FormulaTargets

MOST_GRID_POINTS = 1000


class Pose(Section):
    x: Distance
    y: Distance
    angle: Degrees


class DyadChoice(Section):
    """What the designer prescribes of one side. `moving` is at the first pose; `beta` gives the turns from it."""

    fixed: Position | None = None
    moving: Position | None = None
    beta: Annotated[tuple[Degrees, ...], Field(min_length=1, max_length=2)] | None = None


def _check_grid(start: float, end: float, step: float | None) -> None:
    if end <= start:
        raise Fault("'to' must be above 'from'", "Swap them.", "to")
    if step and (end - start) / step > MOST_GRID_POINTS:
        raise Fault(f"this is more than {MOST_GRID_POINTS:,} steps", "Use a larger step.", "step")


class BetaRange(Section):
    """A range of the crank's turn from pose 1 to pose 2. With a `step`, only that grid is searched."""

    start: Degrees = Field(alias="from")
    end: Degrees = Field(alias="to")
    step: Annotated[Degrees, Field(gt=0)] | None = None
    branch: Closure = "any"

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_grid(self.start, self.end, self.step)
        return self


class Sweep(Section):
    """The values of one coordinate of the fixed pivot, for the numerical pivot curves."""

    coordinate: Literal["x", "y"] = "x"
    start: Distance = Field(alias="from")
    end: Distance = Field(alias="to")
    step: Annotated[Distance, Field(gt=0)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_grid(self.start, self.end, self.step)
        return self


class Function(FormulaTargets):
    """y = f(x), to be met exactly at `points` Chebyshev points by a four-bar whose frame is `ground` long."""

    input: tuple[Degrees, Degrees]
    angle: tuple[Degrees, Degrees]
    points: Annotated[Count, Field(ge=3, le=5)] = 3
    ground: Annotated[Distance, Field(gt=0)] = 1.0


class FourBar(Section):
    poses: Annotated[tuple[Pose, ...], Field(max_length=MOST_TARGETS)] = ()
    function: Function | None = None
    constraints: Constraints = Field(default_factory=Constraints.model_construct)
    rank: Literal["perimeter", "transmission"] = "perimeter"
    crank: DyadChoice | None = None
    follower: DyadChoice | None = None
    beta2: BetaRange | None = None
    sweep: Sweep | None = None
    position_scale: Annotated[Distance, Field(gt=0)] | None = None
    angle_scale: Annotated[Degrees, Field(gt=0)] = 1.0

    @property
    def prescribed(self) -> bool:
        """Whether the designer has said where to look, so that no other linkage will do."""
        return any((self.crank, self.follower, self.beta2, self.sweep))

    @model_validator(mode="after")
    def _check(self) -> Self:
        count = len(self.poses)
        if self.function and (self.poses or self.prescribed):
            raise Fault("a function cannot stand beside poses or choices of dyad", "Keep one of them.", "function")
        if not self.function and count < 2:
            raise Fault("'four_bar' needs two or more poses, or a function", "List them under 'poses'.", "poses")
        for key, needed in (("beta2", 4), ("sweep", 5)):
            if getattr(self, key) and count != needed:
                raise Fault(f"'{key}' is for {needed} poses, and there are {count}", "Remove it.", key)
        for key, choice in (("crank", self.crank), ("follower", self.follower)):
            if choice:
                _check_choice(key, choice, count)
        self._check_constraints()
        return self

    def _check_constraints(self) -> None:
        constraints = self.constraints
        for name, allowed, given in (
            ("pivots", ("A", "D", "all"), constraints.pivots),
            (
                "transmission",
                ("1", "all"),
                constraints.transmission if isinstance(constraints.transmission, dict) else (),
            ),
            ("envelope", ("B", "C", "P"), constraints.envelope and constraints.envelope.points),
            (
                "keep_out",
                ("crank", "coupler", "follower"),
                [link for zone in constraints.keep_out for link in zone.links or ()],
            ),
        ):
            for word in given or ():
                if word not in allowed:
                    cause = f"the four-bar A-B-C-D has no '{word}' for {name}"
                    raise Fault(cause, suggest(word, allowed), "constraints", name)


def _check_choice(key: str, choice: DyadChoice, count: int) -> None:
    pivots = [choice.fixed, choice.moving].count(None)
    if pivots == 2 and not choice.beta:
        raise Fault(f"'{key}' chooses nothing", "Give it fixed, moving or beta, or remove it.", key)
    allowed = {(2, 1): 1, (3, 2): 2}.get((count, pivots))
    if choice.beta and len(choice.beta) != allowed:
        mend = "Two poses take one beta with one pivot, and three poses take two betas alone."
        raise Fault(f"these choices do not suit {count} poses", mend, key, "beta")
