"""A whole spec, checked for form. Whether its loops make a linkage is for `psalm.topology` to say."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from psalm.errors import SpecError
from psalm.spec.clearances import Clearance
from psalm.spec.dimensions import Dimensions, gather_dimensions
from psalm.spec.document import Document, Place
from psalm.spec.drive import Drive, Input
from psalm.spec.fields import Count, Dimension, Fault, Name, Section, lower_case
from psalm.spec.goals import Synthesis
from psalm.spec.loops import MOST_LOOPS, Arc, FramePoint, Loop, check_point_names
from psalm.spec.masses import Balance, Loads, Mass
from psalm.spec.poses import FourBar
from psalm.spec.sketch import Sketch
from psalm.spec.space import Space

FORMAT_VERSION = 1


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
    sketch: Sketch | None = None
    search: Space | None = None
    four_bar: FourBar | None = None
    clearances: dict[Name, Clearance] = Field(default_factory=dict)
    masses: dict[Name, Mass] = Field(default_factory=dict)
    loads: Loads = Field(default_factory=Loads.model_construct)
    balance: Balance | None = None

    _document: Document = PrivateAttr()
    _straight: bool = PrivateAttr()
    _traced: bool = PrivateAttr()  # whether the loops were found from the sketch

    def model_post_init(self, context: Any, /) -> None:
        self._document, self._straight, self._traced = context["document"], context["straight"], context["traced"]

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
        return gather_dimensions(
            self._document, self.parameters, self.frame, self.loops, self.points, self.synthesis, self._straight
        )

    def _as_made(self) -> Self:
        """The same spec, in which the uses of a parameter can differ."""
        copy = self.model_copy()
        vars(copy)["dimensions"] = self.dimensions.unshared()
        return copy

    @cached_property
    def drive(self) -> Drive:
        return self.input.drive(self._straight, self.units)

    @property
    def has_own_range(self) -> bool:
        """Whether the user gave the input's range. One that synthesis wrote follows the design until it is edited."""
        record = self.synthesis.designed_for if self.synthesis else None
        is_written = record and record.as_input and record.range == (self.input.start, self.input.end)
        return self.drive.straight or (self.input.has_range and not is_written)

    def links_with_axes(self) -> list[str]:
        """The links in whose axes the spec gives a number, outside the loops."""
        goals = self.synthesis.goals if self.synthesis else ()
        return [
            *(link for link, mass in self.masses.items() if mass.centre or mass.counterweight),
            *(spring.link for spring in self.loads.torsion_springs),
            *(goal.link for goal in goals if goal.link and not (goal.angle_offset and goal.angle_offset.wraps)),
        ]

    def error(self, place: Place, cause: str, mend: str) -> SpecError:
        """An error that points at the line of `place`."""
        return self._document.error(place, cause, mend)

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        forms = [key for key in ("four_bar", "sketch") if getattr(self, key)]
        written = [key for key in ("frame", "loops", "points") if getattr(self, key) and not self._traced]
        for key in (*forms[1:], *written, *["synthesis"] * bool(self.four_bar and self.synthesis)) if forms else ():
            raise Fault(f"'{key}' cannot stand beside '{forms[0]}'", "Keep one of them.", key)
        if self.search and not self.synthesis:
            raise Fault("a search needs goals", "Add a 'synthesis' section.", "search")
        if not forms and not self.search and not (self.frame and self.loops):
            cause = f"the spec has no {'loops' if self.frame else 'frame'}"
            raise Fault(cause, "Give 'frame' and 'loops', a 'sketch' or a 'search': 'psalm example' has each.")
        check_point_names(self.frame, "frame")
        _ = self.drive
        return self
