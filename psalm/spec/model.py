"""A whole spec, checked for form. Whether its loops make a linkage is for `psalm.topology` to say."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from psalm.errors import SpecError
from psalm.spec.dimensions import Dimensions, gather_dimensions
from psalm.spec.document import Document, Place
from psalm.spec.fields import Count, Dimension, Fault, Name, Section, lower_case
from psalm.spec.goals import Synthesis
from psalm.spec.loops import DASHES, Arc, FramePoint, Input, Loop
from psalm.spec.masses import Mass
from psalm.spec.poses import FourBar

FORMAT_VERSION = 1
MOST_LOOPS = 500


class Spec(Section):
    """An immutable spec. It keeps its text, for the lines in errors and for writing results."""

    psalm: Count
    name: str | None = None
    units: Annotated[Literal["mm", "cm", "m", "in"], BeforeValidator(lower_case)] | None = None
    parameters: dict[Name, Dimension] = Field(default_factory=dict)
    frame: dict[Name, FramePoint] = Field(default_factory=dict)
    loops: Annotated[tuple[Loop, ...], Field(max_length=MOST_LOOPS)] = ()
    points: tuple[Arc, ...] = ()
    input: Input = Field(default_factory=Input.model_construct)
    synthesis: Synthesis | None = None
    four_bar: FourBar | None = None
    masses: dict[Name, Mass] = Field(default_factory=dict)

    _document: Document = PrivateAttr()

    def model_post_init(self, context: Any, /) -> None:
        self._document = context["document"]

    @property
    def document(self) -> Document:
        return self._document

    @property
    def text(self) -> str:
        """The spec as YAML."""
        return self._document.text

    @property
    def title(self) -> str:
        return self.name or self._document.name

    @cached_property
    def dimensions(self) -> Dimensions:
        return gather_dimensions(self._document, self.parameters, self.frame, self.loops, self.points, self.synthesis)

    def error(self, place: Place, cause: str, mend: str) -> SpecError:
        """An error that points at the line of `place`."""
        return self._document.error(place, cause, mend)

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.four_bar:
            for key in ("frame", "loops", "points", "synthesis"):
                if getattr(self, key):
                    raise Fault(f"'{key}' cannot stand beside 'four_bar'", "Keep one of them.", key)
        elif not (self.frame and self.loops):
            cause = f"the spec has no {'loops' if self.frame else 'frame'}"
            raise Fault(cause, "A linkage needs 'frame' and 'loops': run 'psalm example' to see one.")
        for name in self.frame:
            if DASHES.search(name):
                raise Fault(f"the point name '{name}' holds a dash", "Dashes join arcs: use _.", "frame", name)
        return self
