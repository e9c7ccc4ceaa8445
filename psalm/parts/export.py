"""Take a design to CAD, to a cutter or to a spreadsheet."""

import math
from collections.abc import Iterator
from pathlib import Path

from psalm.drawing.bodies import Sketcher
from psalm.drawing.motion import Motion, motion_of, with_position
from psalm.drawing.subject import Showable, Subject, subjects_of
from psalm.errors import NoAnswerError, PsalmError
from psalm.kinematics.solver import drives_at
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
    motion, at = motion_of(design, ends=_both_ranges(subject)), subject.first_target if at is None else at
    beyond, left_out = _beyond(subject)
    if (ending == ".svg" and not parts) or (ending == ".csv" and parts):
        raise PsalmError("--parts writes .dxf or .svg; the assembly is .dxf or .csv. For a picture, use 'psalm plot'.")
    if (hole is not None or width is not None) and not parts:
        raise PsalmError("a hole or a width is for the parts. Add --parts.")
    motion, step = (motion, motion.clearest()) if at is None else with_position(motion, at)
    sketcher, warnings = Sketcher(motion, beyond, to_cut=parts), [*subject.notes, *motion.warnings, *left_out]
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
            dxf.write_assembly(sketcher, step, path, subject.wanted_curves)
    if sheet and hole is None:
        warnings.append(f"the holes' diameter of {sheet.hole:g} is a guess: set --hole to suit your pins")
    return warnings + (sheet.warnings if sheet else [])


def _beyond(subject: Subject) -> tuple[list[Motion], list[str]]:
    """The other motions that the same parts must allow for, and warnings of what those leave out."""
    design, stretches = subject.design, subject.result.stretches if subject.result else []
    motions = [motion_of(one.design, ends=one.inside) for one in stretches if one.design.closures != design.closures]
    warnings = []
    for name in (name for name in (None, *design.spec.motions) if name != design.spec.motion):
        other, label = subject.during(name), f"the motion {name}" if name else "the default motion"
        try:
            motions.append(motion_of(other.design, ends=_both_ranges(other)))
        except NoAnswerError:
            warnings.append(f"{label} assembles nowhere, so the parts do not allow for it")
        else:
            warnings += [f"in {label}, {warning}" for warning in motions[-1].warnings]
    if design.period == math.inf and not (design.plan.straight or design.spec.input.has_range):
        warnings.append("the motion does not repeat, and this allows only for one turn of it: give 'input' its range")
    return motions, warnings


def _both_ranges(subject: Subject) -> tuple[float, float]:
    """A part must allow for the spec's input and for its working range, even where those differ."""
    spec, period = subject.design.spec, subject.design.period
    drive = spec.drive
    if abs(drive.stop - drive.start) == drive.period < period < math.inf:
        return drive.start, drive.start + period
    own, work = (drive.start, drive.stop), subject.result.working_range if subject.result and not spec.motion else None
    if work is None or drive.covers(own, work):
        return own
    turns = 0 if period == math.inf else period * round((sum(own) - sum(work)) / (2 * period))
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
    yield from (("gear ratio", gear.links[1], gear.name, gear.ratio, None, "") for gear in design.spec.gears)
    for name, value in drives_at(design.spec, list(design.values), sketcher.motion.inputs[step]).items():
        own = unit if design.spec.slides(name) else "deg"
        yield "assembled", linkage.drives[name].link, name, float(value), None, own
    for name, _, strut in design.spec.loads.struts:
        for end, given in zip(strut.between, strut.links or (None, None), strict=True):
            link = given or linkage.points[end][0]
            yield from coordinates("mount in link axes", link, f"{name} {end}", sketcher.local(link, end)[step])
    for name in linkage.moving_points:
        yield from coordinates("assembled", linkage.points[name][0], name, sketcher.motion.path(name)[step])
