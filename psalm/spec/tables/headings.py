"""The words that name a column or a unit."""

import re

from psalm.spec.tables.model import Column, Row, Table
from psalm.spec.tables.numbers import is_number

# Units that a spec cannot have are here too, so that they are refused and not taken for a title.
_SPELLINGS = {
    "length": {
        "mm": "mm|millimet(?:er|re|ro)s?|millimètres?|milímetros?",
        "cm": "cm|[cz]entimet(?:er|re|ro)s?|centimètres?|centímetros?",
        "m": "m|met(?:er|re)s?|mètres?|metros",
        "in": 'in|inch(?:es)?|zoll|pouces?|pulgadas?|pollici|["″]',
        "ft": "ft|feet",
        "µm": "[uµμ]m|microns?|micromet(?:er|re)s?",
        "thou": "thou|mils?|thousandths",
        "px": "px|pixels?",
        **{unit: unit for unit in ("nm", "dm", "km", "yd", "yards")},
    },
    "angle": {
        "deg": "degs?|degrees?|degrés?|[°º]",
        "rad": "rads?|radians?|bogenmaß",
        "gon": "gon|grads?|gradians?",
        **{unit: unit for unit in ("mrad", "turns", "revolutions", "arcmin")},
    },
    "vx": {f"{unit}/s": f"{unit}/s(?:ec)?" for unit in ("mm", "cm", "m", "in", "ft")},
    "omega": {"rad/s": "rad/s(?:ec)?", "deg/s": "(?:deg|°)/s(?:ec)?", "rpm": "rpm"},
}
_PATTERNS = {unit: pattern for units in _SPELLINGS.values() for unit, pattern in units.items()}
UNIT_KINDS = {unit: kind for kind, units in _SPELLINGS.items() for unit in units}
UNIT = "|".join(reversed(_PATTERNS.values()))  # rates first, so that mm/s is not mm

_HEADING = re.compile(rf"(.*?)[ _]*(?:[(\[] *(.*?) *[)\]]|(?:[ _/]|\bin )({UNIT})|(°))?", re.IGNORECASE)
LABEL = re.compile(
    r"|n[or]?\.?|i|id|index|number|name|label|point|pose|target|(note|comment|remark)s?|description|skip"
)
_OTHER_NAMES = {
    **dict.fromkeys(("theta", "θ", "rotation", "output", "output angle"), "angle"),
    **dict.fromkeys(("crank", "crank angle", "input angle"), "input"),
}


def unit_of(text: str) -> str:
    """The usual spelling of a unit. Other text stays as it is, but a rule of dashes says nothing."""
    text = text.lower().strip("#()[]-:=. ")
    return next((unit for unit, pattern in _PATTERNS.items() if re.fullmatch(pattern, text)), text)


def split_heading(cell: str) -> Column:
    """A heading's name as it is written, and its unit."""
    match = _HEADING.fullmatch(" ".join(cell.split()).lstrip("# ")) if len(cell) < 200 else None
    return Column(match[1], unit_of(match[2] or match[3] or match[4] or "")) if match else Column(cell, "")


def heading(cell: str) -> Column:
    """A heading's name as a target's key, and its unit."""
    name, unit = split_heading(cell)
    name = " ".join(name.lower().replace("_", " ").split())
    name = re.sub(
        r"^(?:position|pos|point|coordinate) ([xyz])$|^([xyz])[ -](?:position|pos|coordinate|coord)$", r"\1\2", name
    )
    return Column(_OTHER_NAMES.get(name, name), unit)


def is_header(row: Row, table: Table) -> bool:
    if any(map(is_number, row.cells)):
        return False
    return "assembled" in row.cells[1:2] or any(heading(cell).name in table.allowed for cell in row.cells)


def kind_of(name: str, table: Table) -> str:
    """Which of the kinds of unit a column takes."""
    if name in ("x", "y", "z", "distance") or (name == "input" and table.straight):
        return "length"
    return {"input": "angle", "vy": "vx"}.get(name, name)
