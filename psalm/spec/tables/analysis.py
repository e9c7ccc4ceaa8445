"""Pick a goal's columns, by name, from the CSV that `psalm analyze` writes."""

import re
from difflib import get_close_matches

from psalm.errors import suggest
from psalm.spec.tables.headings import heading, split_heading
from psalm.spec.tables.layout import Layout
from psalm.spec.tables.model import Row, Table
from psalm.spec.tables.numbers import any_number

_WRITTEN = re.compile(
    r"assembled|.+ (?:[va]?[xy]|angle|omega|alpha|length|velocity|acceleration|mechanical_advantage|transmission)"
)
_ADDED = ("weight", "closure", "within")


def is_analysis(table: Table, header: Row) -> bool:
    """It is known by `assembled`, or if columns were deleted, by the input and a heading with the goal's name."""
    names = _names(header)
    own = [_full_name(table, key) for key in ("x", "y", "angle")]
    is_named = any(name in names and heading(name).name not in table.allowed for name in own)
    return "assembled" in names or ("input" in names and is_named)


def picked_headings(table: Table, layout: Layout, header: Row) -> list[str]:
    """A heading for each column. Without `columns`, the input and the positions are taken, and no rates."""
    names, picked = _names(header), {}
    if not table.columns and (not table.usual or not table.subjects or "about" in table.subjects):
        example = table.with_option("columns: [P x, P y, coupler angle]")
        raise table.error(header.line, "nothing says which columns of this analysis to take", f"Name them: {example}.")
    for wanted in table.columns or dict.fromkeys(["input", *table.usual]):
        name = _full_name(table, split_heading(wanted).name)
        if name not in names:
            alike = [one for one in names if one.split()[-1:] == name.split()[-1:]] or names
            mend = f"{suggest(name, alike)} Name the columns in the spec: {table.with_option('columns: [...]')}."
            raise table.error(header.line, f"the analysis has no column '{name}'", mend)
        picked[name] = wanted.replace(name, name.split()[-1])
    for row in layout.data if "assembled" in names else ():
        flag = any_number(row.cell(names.index("assembled")))
        if flag and float(flag[0]) == 0:
            mend = "Delete such rows, or analyze a range of input over which it is."
            raise table.error(row.line, "the linkage was not assembled at this input", mend)
    return [
        picked.get(name, "skip" if name == "input" or _WRITTEN.fullmatch(name) or _is_measure(cell) else name)
        for name, cell in zip(names, header.cells, strict=True)
    ]


def _is_measure(cell: str) -> bool:
    """A measure may have any name. What a person adds, such as a weight, has no unit, and may be misspelt."""
    name = split_heading(cell).name
    is_added = heading(name).name in _ADDED or get_close_matches(name.lower(), _ADDED, cutoff=0.75)
    return not is_added or bool(split_heading(cell).unit and name.lower() != "within")


def _names(header: Row) -> list[str]:
    # An apostrophe guards a name that a spreadsheet would take for a formula.
    return [re.sub("^'(?=[-=+@])", "", split_heading(cell).name) for cell in header.cells]


def _full_name(table: Table, key: str) -> str:
    owners = dict.fromkeys(("x", "y", "vx", "vy"), "point") | dict.fromkeys(("angle", "omega"), "link")
    owner = table.subjects.get(owners.get(key, ""))
    return f"{owner} {key}" if owner else key
