"""What a title, a comment or a footer says of the numbers."""

import re
from typing import NamedTuple

from psalm.spec.tables.headings import UNIT, UNIT_KINDS, unit_of
from psalm.spec.tables.model import Row, Table

UNITS_LABEL = r"units?|uom|(?:maß)?einheit(?:en)?|unités?|unidad(?:es)?"
_SUBJECT = r"dimensions?|dims|coordinates?|coords|values?|lengths?|positions?|measurements?|numbers|data|angles"
_FILLER = re.compile(rf"{UNITS_LABEL}|{_SUBJECT}|all|the|are|is|in|and|of|given|measured|note|linear|angular")
_NAME = r"x|y|z|distance|input|angle|vx|vy|omega"
_WORD = re.compile(rf"(?<![\w/])(?!in +\w|\")(?P<unit>{UNIT})(?![\w/])|\w+")
_QUANTITY = re.compile(rf"\d[ -]?(?!in +\w)(?:{UNIT})(?![\w/])")
_LABELLED = re.compile(
    rf"(?:\b(?:{UNITS_LABEL}) *[:=]|^\W*(?:unit *,|units\b)(?: are| of \w+)?)[\W_]*(?:in +(?=\w))?([^\W_]+)"
    rf"|\b(?:{_SUBJECT})(?: are)? in (?!order|sequence|plane|space|xy|cad|total)(\w+)\W*$"
)
_DOUBT = re.compile(r"\b(?:from|conver\w+|not?|was|were|original\w*|toleran\w+|accura\w+|error|except|or)\b")
_HARMLESS = re.compile(
    r"\bscale(?: factor)?\W*(?:1(?:\.0+)?(?: ?[:/] ?1)?|100 ?%)(?![.,:/]?\d| ?[:/=%]| [a-z])|\bfull[ -]scale"
    r"|\b(?:offset|origin)(?: at)?(?:[ :=,;(]+0(?:\.0+)?)+(?![ ,;.]*[-+\d])"
)
# A drawing's scale or origin is often given beside true coordinates.
_MAY_MOVE = re.compile(
    r"\b(?:scal(?:e|ing)|zoom|ma(?:ß|ss)stab|[ée]chelle)\b(?: *[:=]|.*\d)|\bscaled\b"
    r"|\b(?:half|quarter|double|\d+ ?[x×])[ -](?:scale|size)|(?:^\W*|\bm ?|drawn at )(?!1:1$)\d+ ?: ?\d+$"
    rf"|\b(?:factor|multiplier|offset|origin|datum|shift(?:ed)?|rotated)\W*(?:(?:[xy]|by|at|of|is|{UNIT})\W+)*\d"
    r"|\b(?:incremental|polar|relative) (?:coord|dim|pos|val)|\by\b(?:[ -]axis)?\W*(?:\w+ )?(?:down|flipped)"
    r"|\b(?:multiplied|divided)\b.*\d"
)
_MULTIPLIES = re.compile(
    r"\b(?:multiply|divide)\b.*\d|(?<![\w.])[x×*] ?10+\b|^\W*[x×*] ?[\d.]+$"
    rf"|\b(?:in (?:thousands|hundreds)|hundredths|tenths)\b|(?:\bin [\d./]+|\b1/10+) ?(?:{UNIT})\b"
    rf"|\b(?:{UNITS_LABEL}) *(?:[:=,]|of) *[\d.]"
)


class Mention(NamedTuple):
    """A unit that a line names. Unless it is `plain`, it may not be that of the numbers."""

    unit: str
    plain: bool
    names: tuple[str, ...] = ()  # none means every column of its kind

    @property
    def kind(self) -> str:
        return UNIT_KINDS.get(self.unit, "length")


def text_of(row: Row, delimiter: str) -> str:
    return " ".join((" " if delimiter == " " else ", ").join(row.filled).split())[:500]


def check_transforms(table: Table, line: int, text: str) -> bool:
    """Whether the line drew a warning."""
    said = _HARMLESS.sub("", text.lower())
    cause = f"'{text[:60]}' may scale or move the numbers, and that is not applied"
    if _MULTIPLIES.search(said):
        raise table.error(line, cause, "Give the true coordinates, and remove or reword this line.")
    if may_move := bool(_MAY_MOVE.search(said)):
        table.warn(line, cause)
    return may_move


def only_gives_units(text: str) -> bool:
    words = list(_WORD.finditer(_lower(text)))
    others = [word[0] for word in words if not word["unit"]]
    return len(others) < len(words) and all(_FILLER.fullmatch(word) or re.fullmatch(_NAME, word) for word in others)


def mentions(text: str) -> list[Mention]:
    if only_gives_units(text):
        return _listed_units(_lower(text))
    text = _QUANTITY.sub("0", _lower(text))  # the 40 mm of a crank says nothing of the table
    sure = not _DOUBT.search(text) and len(set(re.findall(r"\b[xy]\b", text))) != 1
    labelled = {unit_of(match[1] or match[2]) for match in _LABELLED.finditer(text)}
    found = [Mention(unit, False) for unit in labelled if unit not in UNIT_KINDS]
    found += [Mention("in", False)] * bool(re.search(r"\b(?:imperial|ips|g20|insunits)\b", text))
    for word in _WORD.finditer(text):
        if not word["unit"]:
            continue
        unit, before, after = unit_of(word[0]), text[: word.start()], text[word.end() :]
        introduced = re.search(r"(?:^|[(\[,:=]|\b[ie]n )\s*$", before)
        if unit in labelled or (introduced and re.match(r"[)\]]? *(?:$|[,;.]|- |and )", after)):
            found.append(Mention(unit, sure))
        elif (
            introduced or word[0] not in ("in", "m", "feet", "turns") or before.endswith(("/ ", "- "))
        ):  # everyday words
            found.append(Mention(unit, False))
    return found


def _lower(text: str) -> str:
    # A capital M is more likely a point's name than metres.
    text = text if re.search(UNITS_LABEL, text.lower()) else re.sub(r"(?<=.)\bM\b|^M(?= )", "_", text)
    return re.sub(r'(?<=[:=(\[])( *)(?:in(?= +(?:deg|rad|and))|"(?=[ )\]]|$))', r"\1inch", text.lower())


def _listed_units(text: str) -> list[Mention]:
    """Each unit goes with the columns named before it, as in 'x, y in mm, input in rad'."""
    found: list[Mention] = []
    names: list[str] = []
    for word in _WORD.finditer(text):
        if word["unit"]:
            found.append(Mention(unit_of(word[0]), True, tuple(names)))
            names = []
        elif re.fullmatch(_NAME, word[0]):
            names.append(word[0])
    # With a name left over, the units came first, and which goes with which is not known.
    found = [Mention(one.unit, False) for one in found] if names else found
    # 'Angle: rad' may be meant for the input too.
    return found + [Mention(one.unit, False) for one in found if one.names == ("angle",)]
