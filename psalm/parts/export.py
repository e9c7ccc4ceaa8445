"""Take a design to CAD, to a cutter or to a spreadsheet."""

from collections.abc import Iterator
from pathlib import Path

from psalm.drawing.bodies import Sketcher
from psalm.drawing.motion import motion_of, with_position
from psalm.drawing.subject import Showable, Subject, subjects_of
from psalm.errors import NoAnswerError, PsalmError
from psalm.kinematics.solver import drives_at
from psalm.output.data import write_csv
from psalm.output.dimensions import dimension_rows
from psalm.parts.fitting import spans_for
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
    `width` wide and with holes of diameter `hole`, in the spec's units. Those override the spec's `parts`.
    """
    path = Path(path)
    ending, subject = file_kind(path, ENDINGS), subjects_of(shown)[0]
    spec, warnings = subject.design.spec, list(subject.notes)
    if (ending == ".svg" and not parts) or (ending == ".csv" and parts):
        raise PsalmError("--parts writes .dxf or .svg; the assembly is .dxf or .csv. For a picture, use 'psalm plot'.")
    if (hole is not None or width is not None) and not parts:
        raise PsalmError("a hole or a width is for the parts. Add --parts.")
    if spec.units is None and ending == ".svg":
        raise spec.error((), "true scale needs the spec's units", "Add 'units: mm', or cm, m or in.")
    if spec.units is None and ending == ".dxf":
        warnings.append("the spec has no units, so CAD must guess those of the DXF: add 'units'")
    return warnings + (_write_parts(subject, path, hole, width) if parts else _write_assembly(subject, path, at))


def _write_parts(subject: Subject, path: Path, hole: float | None, width: float | None) -> list[str]:
    from psalm.parts import dxf, flat, svg  # slow to import, and a table needs none of them

    (sheet, warnings), units = flat.laid_flat(subject, hole, width), subject.design.spec.units
    if path.suffix.lower() == ".svg":
        svg.write_sheet(sheet, str(units), path)
    else:
        dxf.write_sheet(sheet, units, path, layer_each=True)
    return warnings


def _write_assembly(subject: Subject, path: Path, at: float | None) -> list[str]:
    """Its slots allow for all that the parts' do."""
    design, spans = subject.design, spans_for(subject)
    own = next((one for one in spans if one.design.spec.motion == design.spec.motion), None)
    motion, beyond, warnings = motion_of(design, ends=own and (own.start, own.stop)), [], []
    for span in (span for span in spans if span is not own):
        label = f"the motion {span.design.spec.motion}" if span.design.spec.motion else "the default motion"
        try:
            beyond.append(motion_of(span.design, ends=(span.start, span.stop)))
        except NoAnswerError:
            warnings.append(f"{label} assembles nowhere, so the slots do not allow for it")
        else:
            warnings += [f"in {label}, {warning}" for warning in beyond[-1].warnings]
    at = subject.first_target if at is None else at
    motion, step = (motion, motion.clearest()) if at is None else with_position(motion, at)
    sketcher = Sketcher(motion, beyond)
    if path.suffix.lower() == ".csv":
        write_csv(path, ["kind", "link", "name", "value", "tolerance", "unit"], _rows(sketcher, step))
    else:
        from psalm.parts import dxf

        dxf.write_assembly(sketcher, step, path, subject.wanted_curves)
    return [*motion.warnings, *warnings]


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
