"""The `four_bar` section: poses that a coupler must pass through."""

from typing import Annotated

from pydantic import Field

from psalm.spec.constraints import Constraints
from psalm.spec.fields import Degrees, Distance, Section


class Pose(Section):
    x: Distance
    y: Distance
    angle: Degrees


class FourBar(Section):
    poses: Annotated[tuple[Pose, ...], Field(min_length=2)]
    constraints: Constraints = Field(default_factory=Constraints.model_construct)
