"""A whole spec, checked for form. Whether its loops make a linkage is for `psalm.topology` to say."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from psalm.errors import SpecError
from psalm.spec import uses
from psalm.spec.clearances import Clearance
from psalm.spec.dimensions import Dimensions, gather_dimensions
from psalm.spec.document import Document, Place
from psalm.spec.drive import Drive, Input
from psalm.spec.fields import Count, Dimension, Fault, Name, Section, lower_case
from psalm.spec.formula import MOST_FORMULAS, Formula, Measure
from psalm.spec.goals import Synthesis
from psalm.spec.loops import MOST_LOOPS, Arc, FramePoint, Loop, check_point_names
from psalm.spec.masses import Balance, Loads, Mass
from psalm.spec.parameters import Parameters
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
    measures: Annotated[dict[Name, Measure], Field(max_length=MOST_FORMULAS)] = Field(default_factory=dict)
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
        written = [
            *uses.in_linkage(self.frame, self.loops, self.points),
            *uses.in_goals(self.synthesis.goals if self.synthesis else ()),
            *uses.in_input(self.input),
            *uses.in_loads(self.loads),
        ]
        parameters = Parameters(self._document, self.parameters, self.units)
        return gather_dimensions(parameters, written, self.formulas, "length" if self._straight else "angle")

    @property
    def formulas(self) -> list[tuple[Place, Formula]]:
        """Those of measures, requirements and objectives, with their places."""
        measures: list[tuple[Place, Formula]] = [(("measures", name), one) for name, one in self.measures.items()]
        return measures + (self.synthesis.formulas if self.synthesis else [])

    def asked_of(self, *quantities: str, outside: tuple[str, ...] = ()) -> list[str]:
        """The parts of which a requirement or objective asks one of these, other than within the calls `outside`."""
        waiting = [part for _, one in (self.synthesis.formulas if self.synthesis else ()) for part in one.expressions]
        unread, parts = dict(self.measures), []
        while waiting:
            part = waiting.pop()
            if part.operands and part.word in quantities:
                parts.append(part.operands[0].word)
            elif part.kind == "name" and part.word in unread:
                waiting += unread.pop(part.word).expressions
            elif part.word not in outside:
                waiting += part.operands
        return list(dict.fromkeys(parts))

    @property
    def asks_a_velocity(self) -> bool:
        """Whether a requirement or objective depends on which way the input runs."""
        return bool(self.asked_of("vx", "vy", "omega", "velocity"))

    def _as_made(self) -> Self:
        """The same spec, in which the uses of a parameter can differ."""
        copy = self.model_copy()
        vars(copy)["dimensions"] = self.dimensions.unshared()
        return copy

    @cached_property
    def drive(self) -> Drive:
        """Where an end follows a parameter that has no value yet, it is taken at the middle of its bounds."""
        values = self.dimensions.typical() if self.input.has_formulas else []
        ends = [
            float(values[self.dimensions.index["input", key]]) if isinstance(end, Dimension) else end
            for key, end in (("from", self.input.start), ("to", self.input.end))
        ]
        return self.input.drive(self._straight, self.units, ends)

    @property
    def has_own_range(self) -> bool:
        """Whether the user gave the input's range. One that synthesis wrote follows the design until it is edited."""
        record = self.synthesis.designed_for if self.synthesis else None
        is_written = (
            self.synthesis
            and self.synthesis.goals
            and record
            and record.as_input
            and record.range == (self.input.start, self.input.end)
        )
        return self.drive.straight or (self.input.has_range and not is_written)

    @property
    def moves_with_targets(self) -> bool:
        """Whether the motion is just the working range of the targets, wherever the design puts that."""
        synthesis = self.synthesis
        if synthesis is None or self.has_own_range or synthesis.means_to_turn:
            return False
        return any(len(goal.targets) > 1 for goal in synthesis.goals) and bool(synthesis.formulas)

    @property
    def repeats(self) -> bool:
        """Whether the motion is one or more whole turns, whatever the parameters."""
        drive = self.drive
        if drive.straight or self.moves_with_targets:
            return False
        if self.input.end is None and not drive.listed:
            return True
        return not self.input.has_formulas and drive.stop != drive.start and (drive.stop - drive.start) % 360 == 0

    def links_with_axes(self) -> list[str]:
        """The links in whose axes the spec gives a number, outside the loops."""
        goals = self.synthesis.goals if self.synthesis else ()
        return [
            *(link for link, mass in self.masses.items() if mass.centre or mass.counterweight),
            *(
                part.operands[0].word
                for _, one in self.formulas
                for part in one.walk()
                if part.operands and part.word == "angle"
            ),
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
        if self.four_bar and (self.measures or self.input.has_formulas):
            mend = "Add them to the spec that 'psalm fourbar -o' writes, and run 'psalm synthesize --free' on that."
            raise Fault("the four-bar methods take no formulas", mend, "measures" if self.measures else "input")
        check_point_names(self.frame, "frame")
        _ = self.drive
        return self
