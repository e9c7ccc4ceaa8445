"""Plates laid out on sheets, with what is to be cut and what is to be marked."""

from dataclasses import dataclass

from psalm.fourbar.poses import Points
from psalm.output.text import number
from psalm.parts.kit import Kit, Plate
from psalm.parts.lettering import Engraver, Words
from psalm.parts.packing import Packed, TooLargeError, pack
from psalm.parts.profiles import Pose, Profile, profile_of
from psalm.spec.parts import Parts


@dataclass(frozen=True)
class Blank:
    """A plate on its sheet, front face up. `cuts` allow for the kerf. `words` are those left as text, for CAD."""

    plate: Plate
    cuts: Profile
    marks: list[Points]
    words: list[Words]


@dataclass(frozen=True)
class Sheet:
    """It reaches from the origin to `size`."""

    name: str
    size: complex
    blanks: list[Blank]


def sheets_of(kit: Kit) -> list[Sheet]:
    """One or more for each thickness."""
    spec, parts, sheets = kit.design.spec, kit.parts, []
    for thickness in sorted({plate.thickness for plate in kit.plates}):
        plates = [plate for plate in kit.plates if plate.thickness == thickness]
        try:
            found = pack([plate.shape for plate in plates], _gap(parts), complex(*parts.sheet) if parts.sheet else None)
        except TooLargeError as error:
            size = " × ".join(number(1.005 * side, digits=3) for side in (error.size.real, error.size.imag))
            cause = f"{plates[error.index].name} does not fit on the sheet: with its margin it takes {size}"
            raise spec.error(("parts", "sheet"), cause, "Give a larger sheet, or leave 'sheet' out.") from None
        for count, packed in enumerate(found, start=1):
            name = f"sheet-{thickness:.9g}{spec.units}" + (f"-{count}" if len(found) > 1 else "")
            sheets.append(_sheet(name, packed, plates, parts, layered=True))
    return sheets


def one_sheet(kit: Kit, *, layered: bool) -> Sheet:
    """Every plate in its link's axes, whatever its thickness. They are marked with their layers if `layered`."""
    (packed,) = pack([plate.shape for plate in kit.plates], _gap(kit.parts), turning=False)
    return _sheet("parts", packed, kit.plates, kit.parts, layered=layered, as_text=True)


def _gap(parts: Parts) -> float:
    return parts.kerf + parts.width / 6


def _sheet(
    name: str, packed: Packed, plates: list[Plate], parts: Parts, *, layered: bool, as_text: bool = False
) -> Sheet:
    blanks = []
    for index, pose in sorted(packed.poses.items()):
        plate = plates[index]
        marks, words = ([], []) if plate.kind == "spacer" else _marks(plate, pose, parts, layered)
        marks += [] if as_text else [line for one in words for line in one.outlines]
        blanks.append(Blank(plate, profile_of(plate, parts, parts.kerf).moved(pose), marks, words * as_text))
    return Sheet(name, packed.size, blanks)


def _marks(plate: Plate, pose: Pose, parts: Parts, layered: bool) -> tuple[list[Points], list[Words]]:
    engraver = Engraver(profile_of(plate, parts).moved(pose).polygon, parts.width_of(plate.link) / 4)
    for _, point in plate.marks:
        engraver.cross(pose.point(point))
    name, layer = plate.name, f"L{plate.layer}"
    if not (layered and engraver.title(f"{name} {layer}")):
        shortened = [f"{name[:count]}…{name[-count:]}" for count in (8, 4, 2) if 2 * count + 1 < len(name)]
        if any(map(engraver.title, [name, *shortened])) and layered:
            engraver.title(layer)
    named = [(hole.name, hole.centre, hole.diameter / 2) for hole in plate.holes if hole.name != "dowel"]
    named += [(words, point, engraver.height / 3) for words, point in plate.marks]
    for words, point, radius in named:
        others = [pose.point(other) for _, other, _ in named if abs(other - point) > radius]
        engraver.beside(words, pose.point(point), radius, others)
    return engraver.lines, engraver.words
