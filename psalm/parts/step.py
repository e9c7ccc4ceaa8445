"""The assembly as a STEP file of named solids, in millimetres, from OpenCASCADE."""

import cmath
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Message import Message, Message_Gravity
from OCP.Quantity import Quantity_Color
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from psalm.errors import PsalmError
from psalm.output.text import number, printable
from psalm.parts.assembled import Assembled, length, rod_title
from psalm.parts.kit import Heights, Hole, Kit, Plate
from psalm.parts.pictures import ROD, WASHER, colour_of
from psalm.parts.profiles import Contour, Pose, Profile, profile_of, round_contour
from psalm.spec.units import METRES_PER_UNIT


def write_step(kit: Kit, path: Path) -> None:
    """Each part is a solid in its own axes, and the assembly places it."""
    machine, spec = Assembled(kit), kit.design.spec
    assembly = _Assembly(spec.title, METRES_PER_UNIT[str(spec.units)] * 1000)
    for plate in kit.plates:
        filled = replace(plate, holes=[_as_assembled(machine, plate, hole) for hole in plate.holes])
        pose = machine.poses[plate.link]
        assembly.add(plate.name, profile_of(filled, kit.parts), pose, plate.heights, colour_of(kit, plate))
    for rod in kit.rods:
        pose = Pose(machine.centre(rod), machine.poses[rod.link].axis)
        assembly.add(
            rod_title(rod), Profile(round_contour(0, rod.diameter / 2, rod.flat), [], []), pose, rod.heights, ROD
        )
    for washer in kit.washers:
        ring = Profile(round_contour(0, washer.outer / 2), [], [(0, washer.inner / 2)])
        name = "washer " + " x ".join(map(number, (washer.inner, washer.outer, length(washer))))
        assembly.add(name, ring, Pose(machine.centre(washer), 1), washer.heights, WASHER)
    assembly.save(path)


def _as_assembled(machine: Assembled, plate: Plate, hole: Hole) -> Hole:
    """A hole that is pressed on a rod takes the rod's size, so that the solids do not interfere."""
    centre = machine.poses[plate.link].point(hole.centre)
    for rod in machine.rods_through(plate):
        if abs(machine.centre(rod) - centre) < hole.diameter / 2:
            flat = hole.flat and max(hole.flat, rod.flat or 0)
            return replace(hole, diameter=max(hole.diameter, rod.diameter), flat=flat)
    return hole


class _Assembly:
    def __init__(self, name: str, scale: float) -> None:
        self.scale, self.document = scale, TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(self.document, 0.001)
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.document.Main())
        self.colours = XCAFDoc_DocumentTool.ColorTool_s(self.document.Main())
        self.root = _named(self.shapes.NewShape(), name)
        self.products: dict[tuple[str, str, float], Any] = {}
        self.copies: Counter[str] = Counter()

    def add(self, name: str, profile: Profile, pose: Pose, heights: Heights, colour: str) -> None:
        """Things that are alike are copies of one product."""
        thickness = round(self.scale * (heights[1] - heights[0]), 6)
        if (key := (name, repr(profile), thickness)) not in self.products:
            solid = _solid(profile.moved(Pose(0, self.scale)), thickness)
            if not BRepCheck_Analyzer(solid).IsValid():
                raise PsalmError(f"OpenCASCADE cannot make a valid solid of {name}. Build with --no-step.")
            self.products[key] = _named(self.shapes.AddShape(solid, False), name)
            Quantity_Color.ColorFromHex_s(colour, shade := Quantity_Color())
            self.colours.SetColor(self.products[key], shade, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        place, origin = gp_Trsf(), self.scale * pose.origin
        place.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), cmath.phase(pose.axis))
        place.SetTranslationPart(gp_Vec(origin.real, origin.imag, self.scale * heights[0]))
        self.copies[name] += 1
        copy = self.shapes.AddComponent(self.root, self.products[key], TopLoc_Location(place))
        _named(copy, name if self.copies[name] == 1 else f"{name} ({self.copies[name]})")

    def save(self, path: Path) -> None:
        self.shapes.UpdateAssemblies()
        with _quiet():
            writer = STEPCAFControl_Writer()
            if not writer.Transfer(self.document) or writer.Write(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
                raise PsalmError(f"OpenCASCADE could not write {path.name}. Check the disk, or build with --no-step.")


def _named(label: Any, name: str) -> Any:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(printable(name).replace("\n", " "), True))
    return label


def _solid(profile: Profile, thickness: float) -> Any:
    face = BRepBuilderAPI_MakeFace(gp_Pln(), _wire(profile.edge, anticlockwise=True))
    for contour in profile.openings:
        face.Add(_wire(contour, anticlockwise=False))
    for centre, radius in profile.circles:
        circle = gp_Circ(gp_Ax2(_point(centre), gp_Dir(0, 0, -1)), radius)
        face.Add(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(circle).Edge()).Wire())
    return BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, thickness)).Shape()


def _wire(contour: Contour, *, anticlockwise: bool) -> Any:
    wire = BRepBuilderAPI_MakeWire()
    for edge in contour:
        start, middle, stop = map(_point, (edge.start, edge.middle, edge.stop))
        curve = [GC_MakeArcOfCircle(start, middle, stop).Value()] if edge.bulge else [start, stop]
        wire.Add(BRepBuilderAPI_MakeEdge(*curve).Edge())
    is_anticlockwise = Profile(contour, [], []).polygon.exterior.is_ccw
    return wire.Wire() if is_anticlockwise == anticlockwise else TopoDS.Wire(wire.Wire().Reversed())


def _point(point: complex) -> Any:
    return gp_Pnt(point.real, point.imag, 0)


@contextmanager
def _quiet() -> Iterator[None]:
    """OpenCASCADE prints its statistics on standard output, which is for the result."""
    levels = [(printer, printer.GetTraceLevel()) for printer in Message.DefaultMessenger_s().Printers()]
    for printer, _ in levels:
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    try:
        yield
    finally:
        for printer, level in levels:
            printer.SetTraceLevel(level)
