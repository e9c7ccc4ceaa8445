"""Take a design to CAD, to a cutter or to a spreadsheet."""

from collections.abc import Iterator
from pathlib import Path

from psalm.drawing.bodies import Sketcher
from psalm.drawing.motion import motion_of, with_position
from psalm.drawing.subject import Showable, Subject, subjects_of
from psalm.errors import PsalmError
from psalm.output.data import write_csv
from psalm.output.dimensions import dimension_rows
from psalm.parts import svg
from psalm.parts.parts import lay_out
from psalm.spec.files import file_kind
from psalm.spec.loops import FRAME

ENDINGS = (".dxf", ".svg", ".csv")


def export(
    shown: Showable,
    path: str | Path,
    *,
    at: float | None = None,
    parts: bool = False,
    hole: float | None = None,
    width: float | None = None,
) -> list[str]:
    """Write a spec or a result as DXF, SVG or CSV, by the file's ending. Returns any warnings.

    `at` is the input angle at which the linkage is assembled. `parts` lays the links out flat in place of that,
    `width` wide and with holes of diameter `hole`, in the spec's units.
    """
    path = Path(path)
    ending, subject = file_kind(path, ENDINGS), subjects_of(shown)[0]
    design, spec = subject.design, subject.design.spec
    stretches = subject.result.stretches if subject.result else []
    motion, at = motion_of(design, ends=_both_ranges(subject)), subject.first_target if at is None else at
    beyond = [motion_of(one.design, ends=one.inside) for one in stretches if one.design.closures != design.closures]
    if (ending == ".svg" and not parts) or (ending == ".csv" and parts):
        raise PsalmError("--parts writes .dxf or .svg; the assembly is .dxf or .csv. For a picture, use 'psalm plot'.")
    if (hole is not None or width is not None) and not parts:
        raise PsalmError("a hole or a width is for the parts. Add --parts.")
    motion, step = (motion, motion.clearest()) if at is None else with_position(motion, at)
    sketcher, warnings = Sketcher(motion, beyond), [*subject.notes, *motion.assembly.warnings(spec)]
    if ending == ".csv":
        write_csv(path, ["kind", "link", "name", "value", "tolerance", "unit"], _rows(sketcher, step))
        return warnings
    if spec.units is None:
        if ending == ".svg":
            raise spec.error((), "true scale needs the spec's units", "Add 'units: mm', or cm, m or in.")
        warnings.append("the spec has no units, so CAD must guess those of the DXF: add 'units'")
    sheet = lay_out(sketcher, hole, width) if parts else None
    if sheet and ending == ".svg":
        svg.write_parts(sheet, str(spec.units), path)
    else:
        from psalm.parts import dxf  # ezdxf is slow to import

        if sheet:
            dxf.write_parts(sheet, spec.units, path)
        else:
            dxf.write_assembly(sketcher, step, path)
    if sheet and hole is None:
        warnings.append(f"the holes' diameter of {sheet.hole:g} is a guess: set --hole to suit your pins")
    return warnings + (sheet.warnings if sheet else [])


def _both_ranges(subject: Subject) -> tuple[float, float]:
    """A part must allow for the spec's input and for its working range, even where those differ."""
    drive = subject.design.spec.drive
    own, work = (drive.start, drive.stop), subject.result.working_range if subject.result else None
    if work is None or drive.covers(own, work):
        return own
    turns = 0 if drive.straight else 360 * round((sum(own) - sum(work)) / 720)
    return min(*own, work[0] + turns), max(*own, work[1] + turns)


def _rows(sketcher: Sketcher, step: int) -> Iterator[tuple[object, ...]]:
    design, linkage = sketcher.motion.design, sketcher.linkage
    unit = design.spec.units or "units"

    def coordinates(kind: str, link: str, name: str, point: complex) -> Iterator[tuple[object, ...]]:
        for axis, value in (("x", point.real), ("y", point.imag)):
            yield (
                kind,
                link,
                f"{name} {axis}",
                0.0 if abs(value) < 1e-12 * design.scale else float(f"{value:.13g}"),
                None,
                unit,
            )

    yield from (("dimension", *row) for row in dimension_rows(design))
    for link, names in linkage.links.items():
        for name, point in zip(names, sketcher.own_points(link).tolist(), strict=True):
            yield from coordinates("frame point" if link == FRAME else "in link axes", link, name, point)
    yield (
        "assembled",
        linkage.driver.link,
        "input",
        float(sketcher.motion.inputs[step]),
        None,
        "deg" if linkage.crank else unit,
    )
    for name in linkage.moving_points:
        yield from coordinates("assembled", linkage.points[name][0], name, sketcher.motion.path(name)[step])
