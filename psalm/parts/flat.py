"""The plates of `export --parts`, all on one sheet."""

import math

from psalm.drawing.subject import Subject
from psalm.errors import PsalmError
from psalm.parts.fitting import Unstackable, kit_of, loose_kit
from psalm.parts.sheets import Sheet, one_sheet
from psalm.spec.parts import Parts


def laid_flat(subject: Subject, hole: float | None, width: float | None) -> tuple[Sheet, list[str]]:
    """Those of a build, if the spec has `parts` that can be stacked. Returns any warnings too."""
    given, warnings = subject.design.spec.parts, []
    parts = _overridden(given, hole, width) if given else _guessed(subject.design.scale, hole, width)
    if not 0 < parts.pin < parts.width < math.inf:
        raise PsalmError(f"a hole of {parts.pin:g} does not fit in a link {parts.width:g} wide. Both must be above 0.")
    if parts.kerf >= parts.pin:
        raise PsalmError(f"a hole of {parts.pin:g} cannot be cut with a kerf of {parts.kerf:g}. Make it larger.")
    try:
        kit = kit_of(subject, parts) if given else loose_kit(subject, parts)
    except Unstackable as error:
        kit = loose_kit(subject, parts)
        warnings.append(f"these plates will not turn, and their holes have no fits. {error}")
    if not kit.plates:
        raise PsalmError("all its links are bought, so there is no plate to cut. Leave out --parts.")
    sheet = one_sheet(kit, layered=bool(kit.layers))
    if not given and hole is None:
        warnings.append(f"the holes' diameter of {parts.pin:g} is a guess: set --hole to suit your pins")
    if len({plate.thickness for plate in kit.plates}) > 1:
        warnings.append("these plates are of several thicknesses: 'psalm build' gives each its own sheet")
    if parts.sheet and (sheet.size.real > parts.sheet[0] or sheet.size.imag > parts.sheet[1]):
        warnings.append("this one drawing is larger than the spec's sheet: 'psalm build' packs sheets of that size")
    return sheet, warnings + kit.warnings


def _guessed(scale: float, hole: float | None, width: float | None) -> Parts:
    """A hole is a round number near 1/25 of the longest arc, and a link is 2.5 holes wide."""
    if hole is None:
        hole = float(f"{(scale / 25 if width is None else width / 2.5):.1g}")
    return Parts.model_construct(thickness=hole, width=2.5 * hole if width is None else width, pin=hole)


def _overridden(parts: Parts, hole: float | None, width: float | None) -> Parts:
    if hole is not None:
        pins = {name: one.model_copy(update={"diameter": None}) for name, one in parts.pins.items()}
        parts = parts.model_copy(update={"pin": hole, "pins": pins, "running_fit": 0.0, "press_fit": 0.0})
    if width is not None:
        links = {name: one.model_copy(update={"width": None}) for name, one in parts.links.items()}
        parts = parts.model_copy(update={"width": width, "links": links})
    return parts
