"""The edits that the page may ask for, by name. Each takes a reading and gives a changed draft."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import ConfigDict, Field, validate_call

from psalm.analysis.checking import check
from psalm.editing import asking, freeing, reshaping, sketching
from psalm.editing.conversion import convert, lost_in_converting
from psalm.editing.draft import Draft
from psalm.editing.in_sketch import coordinate_places
from psalm.editing.naming import rename
from psalm.editing.numbers import allowed, slot_at
from psalm.editing.reading import Change, Reading, Refusal
from psalm.editing.sketching import Spot
from psalm.errors import SpecError
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.spec.reader import spec_of

Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Point = tuple[Number, Number]
Points = Annotated[list[Point], Field(min_length=2, max_length=5000)]
Where = Annotated[Place, Field(min_length=1, max_length=10)]

Made = TypeVar("Made")


@dataclass(frozen=True)
class Gestures:
    """`at` and `motion` say how the linkage was shown. Every public method is an edit."""

    reading: Reading
    at: float | None
    motion: str | None

    @property
    def _sketch(self) -> Reading:
        return sketching.sketch_of(self.reading, self.at, self.motion)

    @property
    def _as_drawn(self) -> Reading:
        """For an edit that names no place on the sheet."""
        return (
            sketching.sketch_of(self.reading, None)
            if not self.reading.design or self.reading.form != "sketch"
            else self.reading
        )

    def move(self, joint: str, to: Point, keep_lengths: bool = False) -> Change:
        if keep_lengths and FRAME in self.reading.named.carriers(joint):
            return reshaping.reshape(self.reading, FRAME, joint, complex(*to), None if self.motion else self.at)
        return reshaping.move_joint(self.reading, joint, complex(*to), self.at, self.motion)

    def length(self, link: str, ends: tuple[str, str], text: str) -> Change:
        if (length := self.reading.number(text.strip())) is None:
            raise Refusal(
                f"'{text}' is not a length. In a sketch it must be a number.", "Write it as loops", do="as_loops"
            )
        return reshaping.set_length(self.reading, link, ends, length, self.at)

    def link(self, spots: Annotated[list[Spot], Field(min_length=2, max_length=20)]) -> Change:
        return sketching.add_link(self._sketch, spots)

    def ground(self, spot: Spot) -> Change:
        return sketching.ground(self._sketch, spot)

    def point(self, link: str, spot: Spot) -> Change:
        return sketching.add_point(self.reading, link, spot, self.at, self.motion)

    def slide(self, start: Spot, end: Spot) -> Change:
        return sketching.add_slide(self._sketch, start, end)

    def cylinder(self, start: Spot, end: Spot) -> Change:
        return self._redriven(sketching.add_cylinder(self._sketch, start, end))

    def drive(self, link: str, joint: str | None = None) -> Change:
        return self._redriven(sketching.drive(self._as_drawn, link, joint))

    def gears(self, links: tuple[str, str]) -> Change:
        return sketching.add_gears(self._as_drawn, links)

    def join(self, joint: str, onto: str) -> Change:
        return sketching.join(self._sketch, joint, onto)

    def remove_joint(self, joint: str) -> Change:
        return sketching.remove_joint(self._as_drawn, joint)

    def remove_link(self, link: str) -> Change:
        return sketching.remove_link(self._as_drawn, link)

    def remove_slide(self, rank: int) -> Change:
        return sketching.remove_slide(self._as_drawn, rank)

    def rename(self, name: str, text: str) -> Change:
        change = rename(self.reading, name, text)
        return change._replace(draft=self._no_worse(change.draft), at=self.at)

    def target(self, to: Point, angle: Number | None = None, point: str | None = None) -> Change:
        return asking.add_target(self.reading, complex(*to), angle, point, self.at)

    def curve(self, points: Points, slack: Annotated[Number, Field(ge=0)], point: str | None = None) -> Change:
        return asking.add_curve(self.reading, [complex(*one) for one in points], slack, point, self.at)

    def region(self, kind: asking.Kind, shape: asking.Shape, points: Points, joint: str | None = None) -> Change:
        return asking.add_region(self.reading, kind, shape, [complex(*one) for one in points], joint, self.at)

    def move_asked(self, place: Where, by: Point, handle: int | None = None, angle: Number | None = None) -> Change:
        return asking.move_asked(self.reading, place, handle, complex(*by), angle, self.at)

    def remove_asked(self, place: Where) -> Change:
        return asking.remove_asked(self.reading, place, self.at)

    def inline(self) -> Change:
        return Change(asking.with_files_written_in(self.reading.draft), self.at)

    def formula(self, key: Annotated[str, Field(pattern="^(require|minimize|maximize)$")], text: str) -> Change:
        if self.reading.form == "four_bar":
            raise Refusal("the four-bar methods take no formulas. Take one of their answers, and add it to that.")
        draft, place = asking.with_search(self.reading, self.reading.draft), ("synthesis", key)
        is_alone = key != "require" and not draft.data(*place)
        return Change(
            self._no_worse(draft.put(place, text.strip()) if is_alone else draft.append(place, text.strip())), self.at
        )

    def value(self, place: Where, text: str) -> Change:
        """Typed text takes the place of what is written. None at all removes the key."""
        reading, text = self.reading, text.strip()
        if place[:2] == asking.GOALS and place[3::2] == ("targets", "input"):
            change = asking.time_target(reading, place[:-1], text, self.at)
            return change._replace(draft=self._no_worse(change.draft))
        draft = reading.filled if place[0] != "name" and slot_at(reading, place) else reading.draft
        if not text:
            is_formula = place[0] == "synthesis" and place[1:2] != ("goals",)
            return self.remove_asked(place) if is_formula else Change(self._no_worse(draft.prune(place)), self.at)
        if (
            place[:2] == ("sketch", "joints")
            and len(place) == 4
            and reading.sketched.rails
            and not (reading.spec and reading.spec.actuators)
        ):
            joint, number = str(place[2]), reading.number(text)
            if number is not None and not allowed(reading, place, number).why:
                old, is_x = reading.sketched.having(joint).points[joint], place == coordinate_places(draft, joint)[0]
                return reshaping.move_joint(
                    reading, joint, complex(number, old.imag) if is_x else complex(old.real, number), None
                )
        draft = draft.put((*place, "value") if isinstance(draft.data(*place), dict) else place, text)
        notes = ["the numbers are as they were, and are now in this unit"] * (place == ("units",))
        return Change(self._no_worse(draft), None if place[0] == "sketch" else self.at, tuple(notes))

    def transmission(self, place: Where, text: str) -> Change:
        if not text.strip():
            return self.remove_asked(place)
        if (least := self.reading.number(text.strip(), "angle")) is None or not 0 <= least < 90:
            raise Refusal("give an angle from 0° to 90°, such as 40.")
        return Change(self.reading.draft.put(place, [least, 180 - least]), self.at)

    def switch(self, place: Where, on: bool | None) -> Change:
        """None removes the key."""
        return self.remove_asked(place) if on is None else Change(self.reading.draft.put(place, on), self.at)

    def parts(self, thickness: str, width: str, pin: str, units: str | None = None) -> Change:
        draft = self.reading.draft.put(("units",), units) if units else self.reading.draft
        sizes = {"thickness": thickness.strip(), "width": width.strip(), "pin": pin.strip()}
        return Change(self._no_worse(draft.put(("parts",), sizes)), self.at)

    def free(self, places: list[Where], on: bool) -> Change:
        return Change(self._no_worse(freeing.set_free(self.reading, places, on)), self.at)

    def free_all(self) -> Change:
        return Change(self._no_worse(freeing.free_all(self.reading)), self.at)

    def as_loops(self) -> Change:
        spec = self._whole()
        return Change(self.reading.draft.with_text(convert(spec).text), self.at, tuple(lost_in_converting(spec, False)))

    def as_sketch(self) -> Change:
        spec, state = self._whole(), self.reading.placed(None if self.motion else self.at)[1]
        text = convert(spec, at=float(state.inputs[0])).text
        return Change(self.reading.draft.with_text(text), None, tuple(lost_in_converting(spec, True)))

    def _whole(self) -> Spec:
        return check(spec_of(self.reading.filled.document)).spec

    def _redriven(self, change: Change) -> Change:
        """With a note, if the spec had numbers that were meant for another input."""
        old, new = self.reading.draft, change.draft
        before, after = (sketching.input_of(one) for one in (old, new))
        is_timed = any(one.input is not None for one in asking.asked_in(self.reading))
        if not any(before) or before == after or not (old.data("input") or is_timed):
            return change
        note = "the input is now another. Check its range and speed, and any inputs of targets and formulas"
        return change._replace(notes=(*change.notes, note))

    def _no_worse(self, draft: Draft) -> Draft:
        """Typing is refused if it would bring a fault into a spec that has none."""
        if (fault := _fault(draft)) and not _fault(self.reading.draft):
            raise Refusal(f"{fault.cause}. {fault.mend}")
        return draft


def _fault(draft: Draft) -> SpecError | None:
    try:
        check(spec_of(draft.document))
    except SpecError as fault:
        return fault
    return None


@cache
def checked(method: Callable[..., Made]) -> Callable[..., Made]:
    """The method, with its arguments read from JSON by their types."""
    return validate_call(config=ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True))(method)


def apply(reading: Reading, at: float | None, motion: str | None, do: str = "", **given: Any) -> Change:
    if do.startswith("_") or do not in vars(Gestures):
        raise Refusal(f"there is no edit '{do}'.")
    motion = motion if reading.spec and motion in reading.spec.motions else None
    change: Change = checked(vars(Gestures)[do])(Gestures(reading, at, motion), **given)
    is_filled = reading.is_sample and not Reading.of(change.draft).is_sample
    notes = change.notes + ("the open dimensions now have the values that were shown",) * is_filled
    if not do.startswith("remove") and (lost := reading.draft.comments - change.draft.comments):
        notes += (f"these comments went with the lines that they stood on: {'  '.join(lost)}",)
    return change._replace(notes=notes)
