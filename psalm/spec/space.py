"""The `search` section: the space in which `psalm search` may build."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from psalm.spec.fields import Count, Distance, Fault, Position, Section

MOST_LINKS = 20


class Space(Section):
    """`pivots` is a box by two opposite corners, and `lengths` the least and greatest length of an arc."""

    links: Count = 6
    slides: bool = True
    input_pivot: Position | None = None
    pivots: tuple[Position, Position] | None = None
    lengths: tuple[Annotated[Distance, Field(gt=0)], Distance] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.links not in range(4, MOST_LINKS + 1, 2):
            mend = f"Use an even number from 4 to {MOST_LINKS}."
            raise Fault(f"a search cannot go up to {self.links} links", mend, "links")
        if self.lengths and self.lengths[0] >= self.lengths[1]:
            raise Fault("the least length is not below the greatest", "Swap them.", "lengths")
        return self
