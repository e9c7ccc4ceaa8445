"""What a spec may say of a drawing."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from psalm.spec.fields import Count, Distance, Fault, Name, Position, Section, lower_case

SIZES = ("width", "height", "units")


class Drawn(Section):
    """An outline in an SVG or DXF file. Its size and `move` hold for all that the spec takes from that file."""

    short_form = ({"type": "string", "description": "The name of a drawing."},)

    drawing: Name
    id: Name | None = None
    layer: Name | None = None
    piece: Annotated[Count, Field(ge=1)] | None = None
    width: Annotated[Distance, Field(gt=0)] | None = None
    height: Annotated[Distance, Field(gt=0)] | None = None
    units: Annotated[Literal["mm", "cm", "m", "in", "ft", "pt", "pc", "px"], BeforeValidator(lower_case)] | None = None
    move: Position | None = None

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"drawing": data} if isinstance(data, str) else data

    @property
    def sized_by(self) -> list[str]:
        return [key for key in SIZES if getattr(self, key)]

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if len(keys := self.sized_by) > 1:
            raise Fault(f"both {keys[0]} and {keys[1]} give the size", "Keep one: a drawing keeps its shape.", keys[1])
        return self


class DrawnCurve(Drawn):
    """An outline in an SVG or DXF file. Its size and `move` hold for all that the spec takes from that file."""

    reverse: bool = False
