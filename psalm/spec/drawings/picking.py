"""Find the one outline of a drawing that a spec means."""

from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from psalm.errors import SpecError, listed, suggest
from psalm.spec.drawings.model import Drawing, Label, Points, extent, size_of
from psalm.spec.drawings.outlines import Outline, joined, sampled
from psalm.spec.fields import LARGEST_NUMBER, Fault

_MOST_LISTED = 12
_MOST_STROKES = 20_000
_NEARLY_CLOSED = 0.02


class Choice(NamedTuple):
    """`piece` counts from 1, among the outlines that the others leave."""

    id: str | None = None
    layer: str | None = None
    piece: int | None = None

    def takes(self, label: Label) -> bool:
        layers = (layer.casefold() for layer in label.layers)
        return self.id in (None, *label.ids) and (self.layer is None or self.layer.casefold() in layers)


class Picked(NamedTuple):
    """In the drawing's own unit, whose size is `metres` if it has a real one."""

    outline: Outline
    points: Points
    metres: float | None
    warnings: tuple[str, ...]


@lru_cache(maxsize=4)
def _drawing(path: Path, content: bytes) -> Drawing:
    if path.suffix.lower() == ".dxf":
        from psalm.spec.drawings.dxf import read_dxf

        return read_dxf(str(path), content)
    if path.suffix.lower() == ".svg":
        from psalm.spec.drawings.svg import read_svg

        return read_svg(str(path), content)
    raise SpecError(str(path), None, "only SVG and DXF drawings are read", "Export it as one, named .svg or .dxf.")


# Synthesis reads a spec again for every design that it verifies.
@lru_cache(maxsize=32)
def pick(path: Path, content: bytes, choice: Choice) -> Picked:
    """A fault in the file is a SpecError, and one in the choice a Fault."""
    drawing = _drawing(path, content)
    _check_names(drawing, choice)
    unread = [one for one in drawing.unread if choice.takes(one.label) and not one.label.hidden]
    for one in unread:
        if one.fault:
            raise one.fault
    strokes = [one for one in drawing.strokes if choice.takes(one.label) and not one.label.hidden]
    if len(strokes) > _MOST_STROKES:
        raise Fault(f"{path.name} has over {_MOST_STROKES:,} lines", "Pick fewer with 'id' or 'layer'.")
    pieces = sampled(strokes)
    for piece in pieces:
        if not np.all(abs(piece.samples) < LARGEST_NUMBER):
            raise drawing.error(piece.labels[0].line, "a coordinate is too large, or no number", "Export it again.")
    outlines, fork = joined(pieces) if pieces else ([], None)
    if not outlines:
        raise _nothing(drawing, choice)
    if (choice.piece or 1) > len(outlines):
        raise Fault(f"there is no piece {choice.piece}", f"Use {len(outlines)} or less.", "piece")
    if len(outlines) > 1 and not choice.piece:
        raise _several(drawing, choice, outlines, fork)
    outline = outlines[(choice.piece or 1) - 1]
    return Picked(outline, outline.flattened(), drawing.metres, _doubts(drawing, choice, outline))


def _doubts(drawing: Drawing, choice: Choice, outline: Outline) -> tuple[str, ...]:
    """Of what was picked, and of the groups that hold it."""
    held = {label.ids[-rank:] if rank else () for label in outline.labels for rank in range(len(label.ids) + 1)}
    doubts = {
        one.what: f"{drawing.name}{f', line {one.label.line}' if one.label.line else ''}: {one.what} is passed over."
        for one in drawing.unread
        if one.doubt
        and not one.label.hidden
        and (choice.takes(one.label) or (one.label.line and one.label.ids in held))
    }
    gap = abs(outline.end(1) - outline.end(0)) / size_of(outline.samples)
    if not outline.closed and gap < _NEARLY_CLOSED:
        doubts[""] = (
            f"{drawing.name}: the outline's ends are {gap:.1%} of its size apart, so it is open. Join them to close it."
        )
    return tuple(doubts.values())[-_MOST_LISTED:]


def _labels(drawing: Drawing) -> list[Label]:
    return [one.label for one in drawing.strokes] + [one.label for one in drawing.unread]


def _check_names(drawing: Drawing, choice: Choice) -> None:
    labels, file = _labels(drawing), Path(drawing.name).name
    for key, alone in (("id", Choice(id=choice.id)), ("layer", Choice(layer=choice.layer))):
        if (name := alone.id or alone.layer) and not any(map(alone.takes, labels)):
            known = list(dict.fromkeys(one for label in labels for one in (label.ids if alone.id else label.layers)))
            mend = suggest(name, known) if known else f"It has none: remove '{key}'."
            if len(known) > _MOST_LISTED and mend.startswith("Use"):
                mend = f"Remove '{key}' to see the choices."
            raise Fault(f"nothing drawn in {file} has the {key} '{name}'", mend, key)


def _nothing(drawing: Drawing, choice: Choice) -> Fault:
    cause = f"there is no line in {'that part of ' * any(choice[:2])}{Path(drawing.name).name}"
    if any(choice.takes(one.label) and one.label.hidden for one in drawing.strokes):
        return Fault(f"{cause} but hidden ones", "Show the one that you mean, give it a stroke, and save again.")
    if others := sorted({one.what.rstrip(",") for one in drawing.unread if choice.takes(one.label)}):
        return Fault(f"{cause}, only {listed(others[:4])}", "Turn it into a path or a polyline, or trace it.")
    return Fault(cause, "Draw the outline as a path or a polyline. In a DXF, it must be in model space.")


def _several(drawing: Drawing, choice: Choice, outlines: list[Outline], fork: complex | None) -> Fault:
    """Each outline is listed by a name that picks all of it and nothing else, if it has one."""

    def names(label: Label) -> list[tuple[str, str]]:
        ids, layers = [("id", one) for one in label.ids], [("layer", one) for one in label.layers]
        return ids + layers if label.line else layers + ids

    uses = Counter(name for one in outlines for name in {name for label in one.labels for name in names(label)})
    ways = []
    for number, one in enumerate(outlines[:_MOST_LISTED], start=1):
        own = (
            name for name in names(one.labels[0]) if uses[name] == 1 and all(name in names(two) for two in one.labels)
        )
        key, name = next((name for name in own if not getattr(choice, name[0])), ("piece", str(number)))
        size, start = extent(one.samples), one.end(0)
        shape = f"{'closed' if one.closed else 'open'}, {size.real:.4g} by {size.imag:.4g}, from {_position(start)}"
        ways.append(f"'{key}: {name[:60]}' ({shape})")
    ways += [f"{len(outlines) - _MOST_LISTED:,} more by 'id', 'layer' or 'piece'"] * (len(outlines) > _MOST_LISTED)
    file = Path(drawing.name).name
    cause = f"{'that part of ' * any(choice[:2])}{file} has {len(outlines):,} separate outlines"
    cause += f", and more than two ends meet at {_position(fork)}" if fork is not None else ""
    return Fault(
        cause, f"Join them in the drawing, or pick one, as {{drawing: {file}, ...}} with {listed(ways, 'or')}."
    )


def _position(point: complex) -> str:
    return f"[{round(point.real, 9) + 0:.5g}, {round(point.imag, 9) + 0:.5g}]"
