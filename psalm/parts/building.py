"""Write a folder that a workshop can use as it is."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import tostring

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from psalm.algebra.reals import Floats
from psalm.drawing.subject import Showable, subjects_of
from psalm.errors import NoAnswerError, PsalmError, listed
from psalm.output.data import write_csv
from psalm.parts import dxf, svg
from psalm.parts.assembled import length
from psalm.parts.bill import Item, bill_of
from psalm.parts.fitting import Unstackable, kit_of
from psalm.parts.folder import MESHES, clear, file_stems, filling
from psalm.parts.kit import Kit, Strut
from psalm.parts.mesh import write_stl
from psalm.parts.page import assembly_page
from psalm.parts.pictures import clash_picture
from psalm.parts.profiles import Pose, profile_of
from psalm.parts.sheets import sheets_of
from psalm.spec.files import write_text
from psalm.spec.units import METRES_PER_UNIT
from psalm.stacking.pieces import hull, moved
from psalm.topology.doubts import doubts


class Pin(NamedTuple):
    """`layers` are its first and its last, a frame plate's included."""

    diameter: float
    layers: tuple[int, int]
    length: float


@dataclass(frozen=True, eq=False)
class Build:
    """`layers` and `outlines` are by moving link: its layer from 1 up, and its outer edge as (n, 2) in its own axes.

    `frame_layers` are those of the frame's plates. `pins` are by the linkage's points. Sizes are in the spec's units.
    """

    layers: dict[str, int]
    outlines: dict[str, Floats]
    pins: dict[str, Pin]
    frame_layers: list[int]
    bill: list[Item]
    files: list[Path]
    warnings: list[str]


def build(shown: Showable, folder: str | Path, *, step: bool | None = None) -> Build:
    """Stack the parts of a spec or a result, and write sheets, meshes, a bill of materials and a page of assembly.

    A STEP assembly is added if the `step` extra is installed: `step=True` insists, and `step=False` leaves it out.
    The files of an earlier build are deleted first. If the parts cannot be stacked, it writes only clash.svg, and
    raises NoAnswerError.
    """
    folder, files = Path(folder), list[Path]()
    kept = clear(folder)
    subject = subjects_of(shown)[0]
    spec = subject.design.spec
    if spec.parts is None:
        mend = "Add them, as in 'parts: {thickness: 3, width: 12, pin: 4}'" + " with 'units: mm'" * (not spec.units)
        raise spec.error((), "a build needs the sizes of the parts", f"{mend}.")
    if spec.units is None:
        raise spec.error((), "a build needs the spec's units", "Add 'units: mm', or cm, m or in.")
    try:
        kit = kit_of(subject, spec.parts)
    except Unstackable as error:
        raise _pictured(error, folder) from error
    warnings = list(dict.fromkeys([*doubts(spec), *subject.notes, *kit.warnings]))
    with filling(folder, files) as draft:
        bill = _write_parts(kit, draft)
        write_text(draft / "assembly.html", assembly_page(kit, bill, warnings))
        if step is not False:
            warnings += _write_step(kit, draft / "assembly.step", insisting=bool(step))
    return _described(kit, bill, files, warnings + kept)


def _write_parts(kit: Kit, folder: Path) -> list[Item]:
    units, sheets = str(kit.design.spec.units), sheets_of(kit)
    for sheet in sheets:
        dxf.write_sheet(sheet, units, folder / f"{sheet.name}.dxf")
        svg.write_sheet(sheet, units, folder / f"{sheet.name}.svg")
    (folder / MESHES).mkdir()
    distinct, scale = {plate.name: plate for plate in kit.plates}, METRES_PER_UNIT[units] * 1000
    meshes = {name: f"{MESHES}/{stem}.stl" for name, stem in file_stems(distinct).items()}
    for name, plate in distinct.items():
        write_stl(profile_of(plate, kit.parts).moved(Pose(0, scale)), scale * plate.thickness, folder / meshes[name])
    bill = bill_of(kit, sheets, meshes)
    write_csv(folder / "bill.csv", [*Item._fields, "unit"], [(*item, units) for item in bill])
    return bill


def _write_step(kit: Kit, path: Path, *, insisting: bool) -> list[str]:
    try:
        from psalm.parts.step import write_step
    except ImportError as error:
        lack = f"STEP needs the extra 'step' ({error}): run pip install 'psalm-linkage[step]'"
        if insisting:
            raise PsalmError(f"{lack}.") from None
        return [f"there is no {path.name}. {lack}"]
    write_step(kit, path)
    bought = [strut.name for strut in kit.struts]
    return [f"{path.name} leaves out what is bought to go between its pins: {listed(bought)}"] if bought else []


def _pictured(error: Unstackable, folder: Path) -> NoAnswerError:
    files: list[Path] = []
    if error.clashes:
        with filling(folder, files) as draft:
            picture = clash_picture(error.clashes)
            write_text(draft / "clash.svg", tostring(picture, encoding="unicode") + "\n")
    failure = NoAnswerError("\n".join([str(error), *(f"{path} shows it." for path in files)]))
    clashes = [{"names": one.names, "input": one.input, "motion": one.design.spec.motion} for one in error.clashes]
    failure.details = {**error.details, "clashes": clashes, "files": list(map(str, files))}
    return failure


def _halves(kit: Kit, cylinder: Strut) -> Iterator[tuple[str, BaseGeometry]]:
    """A barrel and a rod that slides in it, each in its link's axes, and both inside the cylinder's room."""
    least, radius = cylinder.lengths[0], cylinder.width / 2
    eye = min(radius, least / 3)
    rod = hull(0j).buffer(eye) | hull([0j, least - 1.5 * eye]).buffer(eye / 3)
    bore = hull([1.5 * eye, least]).buffer(0.4 * eye) | shapely.box(least - 1.1 * eye, -radius, least + radius, radius)
    shapes = hull([0j, least]).buffer(eye) - bore, rod
    ends = [kit.design.at(kit.shown_at).position(end) for end in cylinder.ends]
    for link, shape, start, stop in zip(cylinder.links, shapes, ends, ends[::-1], strict=True):
        origin, axis = kit.pose(link, kit.shown_at)
        yield link, moved(shape, (start - origin) / axis, cmath.rect(1, cmath.phase(stop - start)) / axis)


def _described(kit: Kit, bill: list[Item], files: list[Path], warnings: list[str]) -> Build:
    linkage, plates = kit.design.linkage, {one.link: one for one in kit.plates if one.kind == "link"}
    layers = {link: strut.layer for strut in kit.struts for link in strut.links}
    layers |= {link: plate.layer for link, plate in plates.items()}
    shapes = {link: shape for strut in kit.struts if strut.links for link, shape in _halves(kit, strut)}
    shapes |= {link: plate.shape for link, plate in plates.items()}
    links = [link for link in linkage.moving_links if link in layers]
    return Build(
        {link: layers[link] for link in links},
        {link: np.asarray(shapely.get_coordinates(shapely.get_exterior_ring(shapes[link]))[:-1]) for link in links},
        {point: Pin(rod.diameter, rod.layers, length(rod)) for rod in kit.rods for point in rod.points},
        sorted({plate.layer for plate in kit.plates if plate.kind == "frame"}),
        bill,
        files,
        warnings,
    )
