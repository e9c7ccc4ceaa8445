"""The `sketch` section: a linkage as CAD gives it, in one position."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from psalm.errors import suggest
from psalm.spec.actuators import Motor, SketchGear
from psalm.spec.constraints import Region
from psalm.spec.document import Place
from psalm.spec.fields import Coordinate, Degrees, Dimension, Distance, Fault, Length, Name, Section
from psalm.spec.loops import FRAME, MOST_LOOPS, check_point_names


class JointRegion(Region):
    """Where synthesis may put a joint, with the place that it has now, if any."""

    x: Distance | None = None
    y: Distance | None = None

    @cached_property
    def coordinates(self) -> list[Length]:
        """Each free within the box round the region."""
        return [
            Length.model_construct(value=value, min=min(along) - self.radius, max=max(along) + self.radius)
            for value, along in zip((self.x, self.y), zip(*self.corners, strict=True), strict=True)
        ]

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        for key, one in zip("xy", self.coordinates, strict=True):
            if one.value is not None and not (one.min or 0) <= one.value <= (one.max or 0):
                raise Fault(f"{key} is {one.value:g}, outside the joint's region", "Move it, or remove it.", key)
        return self


SketchJoint = Annotated[
    Annotated[tuple[Coordinate, Coordinate], Tag("<pair>")] | Annotated[JointRegion, Tag("<mapping>")],
    Discriminator(lambda data: "<mapping>" if isinstance(data, dict) else "<pair>"),
]


def block_of(pin: str) -> str:
    """The link that stands for a pin's bearing in its slot."""
    return f"{pin}_block"


class SketchSlide(Section):
    """`link` slides on `guide`. Its first joint moves along the line at `angle`, or the one through `through`.

    A `pin` in place of the link runs in a slot, and may turn there. `drawn_at` is a driven slide's length in the
    sketch. With it, the link moves in the direction of `angle` as that grows.
    """

    link: Name = ""
    pin: Name | None = None
    guide: Name
    angle: Degrees | None = None
    through: Name | None = None
    input: bool = False
    drawn_at: Distance | None = None

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        if isinstance(data, dict) and ("link" in data) == ("pin" in data):
            raise Fault("a slide needs either 'link' or 'pin'", "Name the link that slides, or the pin in the slot.")
        return data | {"link": block_of(data["pin"])} if isinstance(data, dict) and "pin" in data else data

    @property
    def links(self) -> tuple[str, str]:
        return self.link, self.guide


class Sketch(Section):
    joints: Annotated[dict[Name, SketchJoint], Field(min_length=1)]
    links: Annotated[dict[Name, tuple[Name, ...]], Field(max_length=2 * MOST_LOOPS + 2)]
    slides: tuple[SketchSlide, ...] = ()
    gears: Annotated[tuple[SketchGear, ...], Field(max_length=100)] = ()
    axes: dict[Name, Degrees] = Field(default_factory=dict)
    input: Motor | None = None

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        """Add the block of each pin in a slot."""
        slides, links = (data.get(key) if isinstance(data, dict) else None for key in ("slides", "links"))
        for index, slide in enumerate(slides if isinstance(slides, list) else ()):
            if isinstance(links, dict) and isinstance(slide, dict) and isinstance(pin := slide.get("pin"), str):
                if block_of(pin) in links:
                    cause = f"{pin} runs in a slot already, or there is a link called {block_of(pin)}"
                    raise Fault(cause, f"Add a link with {pin} as its only joint, and let that slide.", "slides", index)
                data = data | {"links": (links := links | {block_of(pin): [pin]})}
        return data

    def coordinates(self) -> Iterator[tuple[str, Place, float | Dimension]]:
        """The x and then the y of each joint, with its name and place."""
        for name, joint in self.joints.items():
            is_region = isinstance(joint, JointRegion)
            for rank, written in enumerate(joint.coordinates if isinstance(joint, JointRegion) else joint):
                yield f"{name} {'xy'[rank]}", ("sketch", "joints", name, "xy"[rank] if is_region else rank), written

    @property
    def driven(self) -> Motor:
        """The input's two links, however it is written."""
        marked = (Motor.model_construct(link=one.link, against=one.guide) for one in self.slides if one.input)
        return self.input or next(marked)

    @property
    def bearings(self) -> list[str]:
        """The links that only stand for pins in slots."""
        return [slide.link for slide in self.slides if slide.pin]

    def slide_between(self, motor: Motor) -> SketchSlide | None:
        return next((slide for slide in self.slides if set(slide.links) == set(motor.links)), None)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        check_point_names(self.joints, "joints")
        if FRAME not in self.links:
            raise Fault("the sketch has no link called 'frame'", "Give that name to the link that is fixed.", "links")
        for index, slide in enumerate(self.slides):
            if slide.pin and slide.pin not in self.joints:
                raise Fault(f"there is no joint '{slide.pin}'", suggest(slide.pin, self.joints), "slides", index)
        for link, joints in self.links.items():
            if not joints and link != FRAME:
                raise Fault(f"{link} has no joints", "Give it one, to say where it is.", "links", link)
            for index, joint in enumerate(joints):
                if joint not in self.joints:
                    raise Fault(f"there is no joint '{joint}'", suggest(joint, self.joints), "links", link, index)
                if joint in joints[:index]:
                    raise Fault(f"{link} lists {joint} twice", "List it once.", "links", link)
        for joint in self.joints.keys() - {joint for joints in self.links.values() for joint in joints}:
            raise Fault(f"{joint} is on no link", "Add it to the link that carries it, or remove it.", "joints", joint)
        for index, slide in enumerate(self.slides):
            self._check_slide(index, slide)
        for link in self.axes:
            if link not in self.links or link == FRAME:
                raise Fault(f"there is no moving link '{link}'", suggest(link, self.links.keys() - {FRAME}), "axes")
        for index, gear in enumerate(self.gears):
            self._check_links((*gear.links, gear.carrier), "gears", index)
        self._check_links(self.input.links if self.input else (), "input")
        if (self.input is not None) + sum(slide.input for slide in self.slides) != 1:
            mend = "Name the crank, as in 'input: crank', or mark one slide with 'input: true'."
            raise Fault("a sketch needs exactly one input", f"{mend} Put any other under 'actuators'.", "input")
        return self

    def _check_links(self, links: tuple[str, ...], *place: str | int) -> None:
        for link in links:
            if link not in self.links:
                raise Fault(f"there is no link '{link}'", suggest(link, self.links), *place)

    def _check_slide(self, index: int, slide: SketchSlide) -> None:
        self._check_links(slide.links, "slides", index)
        if slide.link == slide.guide:
            raise Fault(f"{slide.link} cannot slide on itself", "Name another link as its guide.", "slides", index)
        if slide.pin and (slide.pin in self.links[slide.guide] or self.carriers(slide.pin) == [slide.link]):
            mend = f"List {slide.pin} under the link that carries it, and not under {slide.guide}, which has the slot."
            raise Fault(f"{slide.pin} cannot run in this slot", mend, "slides", index)
        if slide.through is not None and slide.through not in self.links[slide.guide]:
            cause = f"{slide.through} is not a point of {slide.guide}"
            raise Fault(cause, suggest(slide.through, self.links[slide.guide]), "slides", index)
        if slide.drawn_at is not None and slide.angle is None:
            mend = "Add the angle along which the slide's length grows, or remove it."
            raise Fault("drawn_at is for a driven slide, and needs its angle", mend, "slides", index)
        line = [*self.links[slide.link][:1], *[slide.through or ""] * bool(slide.through)]
        if slide.angle is None and (len(line) < 2 or line[0] == line[1] or self._coincide(*line)):
            mend = "Give its angle in the sketch, or with 'through' another point of the guide on its line."
            raise Fault(f"the slide of {slide.pin or slide.link} has no direction", mend, "slides", index)

    def _coincide(self, first: str, second: str) -> bool:
        joint = self.joints[first]
        is_free = isinstance(joint, JointRegion) or any(isinstance(one, Dimension) and one.free for one in joint)
        return not is_free and joint == self.joints[second]

    def carriers(self, joint: str) -> list[str]:
        return [link for link, joints in self.links.items() if joint in joints]
