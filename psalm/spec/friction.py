"""The `friction` section: by pin, by sliding link, or for `all`."""

from typing import Annotated, Any

from pydantic import Field

from psalm.spec.fields import Number, Section
from psalm.spec.masses import Size


class Friction(Section):
    """A pin needs its `diameter`. A slide's `length` is that of its bearing. What is left out comes from `all`."""

    coefficient: Annotated[Number, Field(ge=0, le=2)] | None = None
    diameter: Size | None = None
    length: Size | None = None

    short_form = ({"type": "number"},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"coefficient": data} if isinstance(data, str) else data

    def over(self, usual: "Friction | None") -> "Friction":
        return usual.model_copy(update={key: getattr(self, key) for key in self.model_fields_set}) if usual else self
