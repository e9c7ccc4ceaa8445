"""The `masses` section."""

from typing import Annotated

from pydantic import Field

from psalm.spec.fields import Number, Position, Section


class Mass(Section):
    """Kilograms, the centre in the link's axes, and the inertia about it in kg × units²."""

    mass: Annotated[Number, Field(ge=0)]
    centre: Position
    inertia: Annotated[Number, Field(ge=0)] = 0.0
