"""A whole spec, checked for form. Whether its loops make a linkage is for `psalm.topology` to say."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, leaf, leaves
from psalm.errors import PsalmError, SpecError, suggest
from psalm.spec import uses
from psalm.spec.actuators import INPUT, Actuators, Gear, Motion, Motor, check_motions, repeat
from psalm.spec.bodies import Body
from psalm.spec.clearances import Clearance
from psalm.spec.dimensions import Dimensions, gather_dimensions
from psalm.spec.document import Document, Place
from psalm.spec.drive import Drive, Input
from psalm.spec.fields import Count, Dimension, Fault, InputValue, Kind, Name, Section, lower_case
from psalm.spec.formula import MOST_FORMULAS, Formula, Measure, parts_of
from psalm.spec.friction import Friction
from psalm.spec.goals import Goal, Synthesis
from psalm.spec.loads import WAYS, Loads
from psalm.spec.loops import FRAME, MOST_LOOPS, Arc, FramePoint, Loop, check_point_names
from psalm.spec.masses import Balance, Mass
from psalm.spec.parameters import Parameters
from psalm.spec.parts import Parts
from psalm.spec.poses import FourBar
from psalm.spec.sizing import ShownUnits, Sizing
from psalm.spec.sketch import Sketch
from psalm.spec.space import Space
from psalm.spec.units import shown_in

FORMAT_VERSION = 1
LOOP_FORM = ("frame", "loops", "points", "motor", "gears", "drawn_at")
"""The sections that a sketch stands for."""

_IN_A_SKETCH = {
    "gears": "Indent it under 'sketch', with no 'phase'.",
    "motor": "Write it under 'sketch', as 'input'.",
    "drawn_at": "Remove it: the sketch says where it is drawn.",
}


class Spec(Section):
    """An immutable spec. It keeps its text, for the lines in errors and for writing results."""

    psalm: Count
    name: str | None = None
    units: Annotated[Literal["mm", "cm", "m", "in"], BeforeValidator(lower_case)] | None = None
    parameters: dict[Name, Dimension] = Field(default_factory=dict)
    frame: dict[Name, FramePoint] = Field(default_factory=dict)
    loops: Annotated[tuple[Loop, ...], Field(max_length=MOST_LOOPS)] = ()
    points: tuple[Arc, ...] = ()
    motor: Motor | None = None
    gears: Annotated[tuple[Gear, ...], Field(max_length=100)] = ()
    drawn_at: InputValue | None = None
    actuators: Actuators = Field(default_factory=dict)
    motions: Annotated[dict[Name, Motion], Field(max_length=20)] = Field(default_factory=dict)
    input: Input = Field(default_factory=Input.model_construct)
    measures: Annotated[dict[Name, Measure], Field(max_length=MOST_FORMULAS)] = Field(default_factory=dict)
    synthesis: Synthesis | None = None
    sketch: Sketch | None = None
    search: Space | None = None
    four_bar: FourBar | None = None
    bodies: dict[Name, Body] = Field(default_factory=dict)
    clearances: dict[Name, Clearance] = Field(default_factory=dict)
    masses: dict[Name, Mass] = Field(default_factory=dict)
    loads: Loads = Field(default_factory=Loads.model_construct)
    friction: dict[Name, Friction] = Field(default_factory=dict)
    sizing: Sizing = Field(default_factory=Sizing.model_construct)
    show_units: ShownUnits = ()
    balance: Balance | None = None
    parts: Parts | None = None

    _document: Document = PrivateAttr()
    _sliding: set[str] = PrivateAttr()  # the actuators that slide, and the input if it does
    _drawn: Mapping[Place, Term] | None = PrivateAttr()  # set once the loops have been found from the sketch
    _motion: str | None = PrivateAttr(None)
    _usual: dict[str, Any] = PrivateAttr(default_factory=dict)  # the sections that a named motion takes the place of

    def model_post_init(self, context: Any, /) -> None:
        self._document, self._sliding, self._drawn = context["document"], context["actuators"], context["drawn"]

    @property
    def document(self) -> Document:
        return self._document

    @property
    def text(self) -> str:
        """The spec as YAML."""
        return self._document.text

    @property
    def has_linkage(self) -> bool:
        """Whether it has arcs, written or found from its sketch."""
        return bool(self.loops or self.points)

    @property
    def title(self) -> str:
        return self.name or self._document.name

    @property
    def goals(self) -> tuple[Goal, ...]:
        """Those that are written, even in a named motion."""
        synthesis = self._usual.get("synthesis", self.synthesis)
        return synthesis.goals if synthesis else ()

    @cached_property
    def dimensions(self) -> Dimensions:
        written = [
            *uses.in_sketch(self.sketch),
            *uses.in_linkage(self.frame, self.loops, self.points),
            *uses.in_gears(self.gears),
            *uses.in_range(INPUT, (INPUT,), self.input),
            *uses.in_loads(self.loads),
        ]
        for index, goal in enumerate(self.goals):
            running = self._running_in(goal.motion)
            written += uses.of_kind(uses.in_goal(index, goal), running in self._sliding)
        varying: list[tuple[Place, Formula, Kind]] = [(place, one, "number") for place, one in self.formulas]
        varying += self.loads.formulas
        for label, name, place, setting in self._all_settings():
            if formula := self._following(place, setting):
                varying.append((place, formula, self._kind(name)))
            else:
                own = uses.in_range(label, place, setting) if isinstance(setting, Input) else [(label, place, setting)]
                written += uses.of_kind(own, name in self._sliding)
        return gather_dimensions(self._parameters, written, varying, self._kind(INPUT), self._drawn or {})

    @cached_property
    def _parameters(self) -> Parameters:
        return Parameters(self._document, self.parameters, self.units)

    def slides(self, actuator: str) -> bool:
        return actuator in self._sliding

    def _kind(self, actuator: str) -> Kind:
        return "length" if self.slides(actuator) else "angle"

    def _all_settings(self) -> Iterator[tuple[str, str, Place, Dimension | Input]]:
        """Each value or range that an actuator is given: its label, the actuator, its place and itself."""
        for name, actuator in self.actuators.items():
            if actuator.value:
                yield name, name, ("actuators", name, "value"), actuator.value
        for motion, settings in self.motions.items():
            for name, setting in settings.items():
                yield f"{name} in {motion}", name, ("motions", motion, name), setting

    def _following(self, place: Place, setting: Dimension | Input) -> Formula | None:
        """The formula of a setting that follows the input."""
        text = setting.parameter if isinstance(setting, Dimension) else None
        formula = self._parameters.parsed(place, text, INPUT) if text and INPUT not in self.parameters else None
        return formula if formula and any(part.word == INPUT for part in formula.walk()) else None

    def during(self, motion: str | None) -> Self:
        """The same linkage in one of its `motions`. That motion's range is its `input`, and it has no `synthesis`.

        None gives the spec as it is written.
        """
        if motion == self._motion:
            return self
        if motion is not None and motion not in self.motions:
            mend = suggest(motion, self.motions) if self.motions else "The spec names no motions."
            raise PsalmError(f"there is no motion '{motion}'. {mend}")
        _ = self.dimensions
        usual = self._usual or {"input": self.input, "synthesis": self.synthesis}
        own = self.motions.get(motion or "", {}).get(self._running_in(motion), usual["input"])
        copy = self.model_copy(update={"input": own, "synthesis": None} if motion else usual)
        copy._motion, copy._usual = motion, usual if motion else {}
        for name in ("drive", "settings"):
            vars(copy).pop(name, None)
        return copy

    @property
    def motion(self) -> str | None:
        """The named motion that this spec is in, if any."""
        return self._motion

    def _running_in(self, motion: str | None) -> str:
        settings = self.motions.get(motion or "", {})
        return next((name for name, setting in settings.items() if isinstance(setting, Input)), INPUT)

    @property
    def running(self) -> str:
        """The actuator that runs in this motion."""
        return self._running_in(self._motion)

    @property
    def range_place(self) -> Place:
        is_own = self.running in self.motions.get(self._motion or "", {})
        return ("motions", str(self._motion), self.running) if is_own else (INPUT,)

    @property
    def _arcs(self) -> list[Arc]:
        return [*(arc for loop in self.loops for arc in loop.arcs), *self.points]

    @property
    def drives(self) -> dict[str, Motor]:
        """The two links of the input and of each actuator."""
        arcs = self._arcs
        first = next((arc for arc in arcs if arc.input), arcs[0] if arcs else None)
        marked = first and Motor.model_construct(link=first.link, against=first.guide or FRAME)
        own = self.sketch.driven if self.sketch else self.motor or marked
        return ({INPUT: own} if own else {}) | dict(self.actuators)

    @cached_property
    def settings(self) -> dict[str, Real]:
        """The value of the input and of each actuator, as a term of the leaves "slot" and "running"."""
        slots, running = [leaf("slot", index) for index in range(len(self.dimensions.slots))], leaf("running")
        own = {
            name: self._setting(("motions", str(self._motion), name), setting, slots, running)
            for name, setting in self.motions.get(self._motion or "", {}).items()
            if isinstance(setting, Dimension)
        } | {self.running: running}
        return {INPUT: own[INPUT]} | self.usual_settings(slots, own[INPUT]) | own

    def usual_settings(self, values: Sequence[Real], given: Real) -> dict[str, Real]:
        """Each actuator's own value, for these dimensions and this input."""
        return {
            name: self._setting(("actuators", name, "value"), actuator.value, values, given)
            for name, actuator in self.actuators.items()
            if actuator.value
        }

    def _setting(self, place: Place, setting: Dimension, values: Sequence[Real], given: Real) -> Real:
        if formula := self._following(place, setting):
            named = self.dimensions.by_name(values[: len(self.dimensions.slots)])
            return self._parameters.value(formula, named | {INPUT: given})
        return values[self.dimensions.index[place]]

    @property
    def formulas(self) -> list[tuple[Place, Formula]]:
        """Those of measures, requirements and objectives, with their places."""
        measures: list[tuple[Place, Formula]] = [(("measures", name), one) for name, one in self.measures.items()]
        return measures + (self.synthesis.formulas if self.synthesis else [])

    def asked_of(self, *quantities: str, outside: tuple[str, ...] = ()) -> list[str]:
        """The parts of which a requirement or objective asks one of these, other than within the calls `outside`."""
        parts = parts_of(
            (one for _, one in (self.synthesis.formulas if self.synthesis else ())), self.measures, outside
        )
        return list(dict.fromkeys(part.operands[0].word for part in parts if part.operands and part.word in quantities))

    @property
    def asks_a_velocity(self) -> bool:
        """Whether a requirement or objective depends on which way the input runs."""
        is_directed = self.friction or self.loads.has_way
        return bool(self.asked_of("vx", "vy", "omega", "velocity", *WAYS) or (is_directed and self.holds_its_range))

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
            float(values[self.dimensions.index[*self.range_place, key]]) if isinstance(end, Dimension) else end
            for key, end in (("from", self.input.start), ("to", self.input.end))
        ]
        return self.input.drive(self.running in self._sliding, self.units, ends, self._period(ends))

    def _period(self, ends: list[float | None]) -> float:
        others = [setting for name, setting in self.settings.items() if name != self.running] if self.actuators else []
        if self.running in self._sliding or leaves(others, "running"):
            return math.inf
        motors = {name: one for name, one in self.drives.items() if name not in self._sliding} if self.gears else {}
        if not motors:
            return 360.0
        slides = [Motor.model_construct(link=arc.link, against=arc.guide) for arc in self._arcs if arc.guide]
        return repeat(motors.pop(self.running), [*motors.values(), *slides], self.gears, self._asked_travel(ends))

    def _asked_travel(self, ends: list[float | None]) -> float:
        """The widest range of input that synthesis is given, under `input` or in a goal."""
        if not self.synthesis or self.synthesis.means_to_turn:
            return 0.0
        goals = ([one.input for one in goal.targets] for goal in self.synthesis.goals if goal.motion == self.motion)
        known = ([one for one in inputs if one is not None] or [0.0] for inputs in (ends, *goals))
        return max(max(inputs) - min(inputs) for inputs in known)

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
        return not self.drive.wraps or bool(self.motions) or (self.input.has_range and not is_written)

    @property
    def holds_its_range(self) -> bool:
        """Whether the constraints hold over all of `input`, and not only from the first target to the last."""
        return bool(self.synthesis and (self.synthesis.formulas or self.motions))

    @property
    def moves_with_targets(self) -> bool:
        """Whether the motion is just the working range of the targets, wherever the design puts that."""
        synthesis = self.synthesis
        if synthesis is None or self.has_own_range or synthesis.means_to_turn:
            return False
        return any(len(goal.targets) > 1 for goal in synthesis.goals) and bool(synthesis.formulas)

    @property
    def repeats(self) -> bool:
        """Whether the motion is one or more whole periods, whatever the parameters."""
        drive = self.drive
        if drive.straight or self.moves_with_targets:
            return False
        if self.input.end is None and not drive.listed:
            return drive.period < math.inf
        slots = (self.dimensions.index.get((*self.range_place, key)) for key in ("from", "to"))
        is_fixed = all(slot is None or self.dimensions.fixed_value(slot) is not None for slot in slots)
        return is_fixed and drive.stop != drive.start and not drive.folded(drive.stop - drive.start)

    def links_with_axes(self) -> list[str]:
        """The links in whose axes the spec gives a number, outside the loops."""
        goals = self.synthesis.goals if self.synthesis else ()
        return [
            *(link for link, mass in self.masses.items() if mass.centre or mass.counterweight),
            *(
                part.operands[0].word
                for one in (*(one for _, one in self.formulas), *(one for _, one, _ in self.loads.formulas))
                for part in one.walk()
                if part.operands and part.word == "angle"
            ),
            *(link for link, body in self.bodies.items() if body.point and not body.as_drawn),
            *(link for spring in self.loads.torsion_springs for link in (spring.link, spring.against)),
            *(goal.link for goal in goals if goal.link and not (goal.angle_offset and goal.angle_offset.wraps)),
        ]

    def shown(self, unit: str) -> tuple[float, str]:
        """The factor and the unit for a table's numbers that are in this one."""
        return shown_in(unit, self.show_units, self.units)

    def error(self, place: Place, cause: str, mend: str) -> SpecError:
        """An error that points at the line of `place`."""
        is_sketched = self.sketch and place[:1] == ("gears",)
        return self._document.error(("sketch", *place) if is_sketched else place, cause, mend)

    @model_validator(mode="before")
    @classmethod
    def _check_sketch_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if isinstance(data, dict) and "sketch" in data and (info.context or {}).get("drawn") is None:
            for key in (key for key in _IN_A_SKETCH if key in data):
                raise Fault(f"'{key}' cannot stand beside 'sketch'", _IN_A_SKETCH[key], key)
        return data

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        forms = [key for key in ("four_bar", "sketch") if getattr(self, key)]
        written = [key for key in LOOP_FORM if key in self.model_fields_set and self._drawn is None]
        for key in (*forms[1:], *written, *["synthesis"] * bool(self.four_bar and self.synthesis)) if forms else ():
            raise Fault(f"'{key}' cannot stand beside '{forms[0]}'", "Keep one of them.", key)
        if self.synthesis and self.synthesis.constraints.buildable and not self.parts:
            mend = "Add their sizes, as in 'parts: {thickness: 3, width: 12, pin: 4}'."
            raise Fault("'buildable' needs the 'parts' section", mend, "synthesis", "constraints", "buildable")
        if self.search and not self.synthesis:
            raise Fault("a search needs goals", "Add a 'synthesis' section.", "search")
        if not forms and not self.search and not (self.frame and self.has_linkage):
            if self.synthesis and not self.has_linkage:
                mend = "For 'psalm search' to choose one, add 'search: {links: 6}'. Or give 'loops' or a 'sketch'."
                raise Fault("the spec has no linkage", mend)
            cause = f"the spec has no {'loops' if self.frame else 'frame'}"
            raise Fault(cause, "Give 'frame' and 'loops', a 'sketch' or a 'search': 'psalm example' has each.")
        if self.four_bar and (self.measures or self.input.has_formulas):
            mend = "Add them to the spec that 'psalm fourbar -o' writes, and run 'psalm synthesize --free' on that."
            raise Fault("the four-bar methods take no formulas", mend, "measures" if self.measures else "input")
        for key in ("motor", "gears", "drawn_at", "actuators", "motions"):
            is_found = key == "drawn_at" and self.sketch
            if key in self.model_fields_set and (self.four_bar or self.search) and not is_found:
                asked = "four_bar" if self.four_bar else "search"
                raise Fault(f"'{key}' cannot stand beside '{asked}'", "Keep one of them.", key)
        check_point_names(self.frame, "frame")
        self._check_actuators()
        for motion in (None, *self.motions):
            try:
                _ = self.during(motion).drive
            except Fault as fault:
                raise Fault(fault.cause, fault.mend, *self.during(motion).range_place, *fault.place[1:]) from None
        return self

    def _check_actuators(self) -> None:
        check_motions(self.actuators, self.motions)
        for index, goal in enumerate(self.goals):
            if goal.motion and goal.motion not in self.motions:
                mend = suggest(goal.motion, self.motions) if self.motions else "Add it under 'motions'."
                raise Fault(f"there is no motion '{goal.motion}'", mend, "synthesis", "goals", index, "motion")
