"""Move a joint or change a length, in a sketch or in loops."""

import cmath

from psalm.editing.figure import Figure
from psalm.editing.in_loops import move_in_loops, reshaped_link, with_dimensions
from psalm.editing.in_sketch import move_in_sketch, reshape_in_sketch
from psalm.editing.reading import Change, Reading, Refusal


def move_joint(reading: Reading, joint: str, to: complex, at: float | None, motion: str | None = None) -> Change:
    """The other joints stay where they are at the input `at`, so the links that meet there change."""
    return (move_in_sketch if reading.form == "sketch" else move_in_loops)(reading, joint, to, at, motion)


def reshape(reading: Reading, link: str, joint: str, to: complex, at: float | None) -> Change:
    """Move a joint on one of its links. The other links keep their shapes, and the linkage settles round it."""
    if reading.form != "sketch":
        design, state = reading.placed(at)
        return Change(with_dimensions(reading, reshaped_link(design, state, link, joint, to), design.scale), at)
    if reading.design is None:
        return move_in_sketch(reading, joint, to, None, None)
    return Change(reshape_in_sketch(reading, link, joint, to))


def set_length(reading: Reading, link: str, ends: tuple[str, str], length: float, at: float | None) -> Change:
    """The second end moves along the line from the first."""
    is_drawn = reading.form == "sketch"
    if is_drawn and reading.design is None:
        figure = reading.sketched
    else:
        figure = Figure.of(reading.placed(None if is_drawn else at)[1])
    first, second = (figure.having(end).points[end] for end in ends)
    if length <= 0:
        raise Refusal("a length must be above 0.")
    return reshape(reading, link, ends[1], first + cmath.rect(length, cmath.phase(second - first)), at)
