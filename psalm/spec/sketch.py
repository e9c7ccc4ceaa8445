"""The `sketch` section: a linkage as CAD gives it, in one position."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from psalm.errors import suggest
from psalm.spec.fields import Degrees, Distance, Fault, Name, Position, Section
from psalm.spec.loops import FRAME, MOST_LOOPS, check_point_names


class SketchSlide(Section):
    """`link` slides on `guide`. Its first joint moves along the line at `angle`, or the one through `through`.

    `drawn_at` is the input's value in the sketch. With it, the input grows in the direction of `angle`.
    """

    link: Name
    guide: Name
    angle: Degrees | None = None
    through: Name | None = None
    input: bool = False
    drawn_at: Distance | None = None


class Sketch(Section):
    joints: dict[Name, Position]
    links: Annotated[dict[Name, Annotated[tuple[Name, ...], Field(min_length=1)]], Field(max_length=2 * MOST_LOOPS + 2)]
    slides: tuple[SketchSlide, ...] = ()
    axes: dict[Name, Degrees] = Field(default_factory=dict)
    input: Name | None = None

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        check_point_names(self.joints, "joints")
        if FRAME not in self.links:
            raise Fault("the sketch has no link called 'frame'", "Give that name to the link that is fixed.", "links")
        for link, joints in self.links.items():
            for index, joint in enumerate(joints):
                if joint not in self.joints:
                    raise Fault(f"there is no joint '{joint}'", suggest(joint, self.joints), "links", link, index)
                if joint in joints[:index]:
                    raise Fault(f"{link} lists {joint} twice", "List it once.", "links", link)
        for joint in self.joints.keys() - {joint for joints in self.links.values() for joint in joints}:
            raise Fault(f"{joint} is on no link", "Add it to the link that carries it, or remove it.", "joints", joint)
        for index, slide in enumerate(self.slides):
            self._check_slide(index, slide)
        for key, link in [("axes", link) for link in self.axes] + [("input", self.input or "")] * bool(self.input):
            if link not in self.links or link == FRAME:
                raise Fault(f"there is no moving link '{link}'", suggest(link, self.links.keys() - {FRAME}), key)
        if (self.input is not None) + sum(slide.input for slide in self.slides) != 1:
            mend = "Name the crank, as in 'input: crank', or mark one slide with 'input: true'."
            raise Fault("a sketch needs exactly one input", mend, "input")
        return self

    def _check_slide(self, index: int, slide: SketchSlide) -> None:
        for link in (slide.link, slide.guide):
            if link not in self.links:
                raise Fault(f"there is no link '{link}'", suggest(link, self.links), "slides", index)
        if slide.link == slide.guide:
            raise Fault(f"{slide.link} cannot slide on itself", "Name another link as its guide.", "slides", index)
        if slide.through is not None and slide.through not in self.links[slide.guide]:
            cause = f"{slide.through} is not a point of {slide.guide}"
            raise Fault(cause, suggest(slide.through, self.links[slide.guide]), "slides", index)
        if slide.drawn_at is not None and not (slide.input and slide.angle is not None):
            mend = "Add 'input: true' and the angle along which the input grows, or remove it."
            raise Fault("drawn_at is for the input slide, and needs its angle", mend, "slides", index)
        origin = self.joints[self.links[slide.link][0]]
        if slide.angle is None and (slide.through is None or self.joints[slide.through] == origin):
            mend = "Give its angle in the sketch, or with 'through' another point of the guide on its line."
            raise Fault(f"the slide of {slide.link} has no direction", mend, "slides", index)
