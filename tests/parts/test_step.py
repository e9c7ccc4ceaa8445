"""The STEP assembly, read back."""

import math
from itertools import combinations

import pytest
from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

import psalm
from tests.support.specs import edited, four_bar
from tests.support.workshop import machine


def read_step(path):
    """The assembly's solids by name, each in its place."""
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader.ReadFile(str(path))
    assert reader.Transfer(document)
    copies, solids = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()).FindChild(1)), {}
    while copies.More():
        copies.Value().FindAttribute(TDataStd_Name.GetID_s(), name := TDataStd_Name())
        solids[name.Get().ToExtString()] = XCAFDoc_ShapeTool.GetShape_s(copies.Value())
        copies.Next()
    return solids


def volume(shape):
    BRepGProp.VolumeProperties_s(shape, found := GProp_GProps())
    return found.Mass()


def box(shape):
    BRepBndLib.AddOptimal_s(shape, found := Bnd_Box(), False, False)
    return found


def assert_sound(solids):
    assert all(solid.ShapeType() == TopAbs_ShapeEnum.TopAbs_SOLID for solid in solids.values())
    assert all(BRepCheck_Analyzer(solid).IsValid() and volume(solid) > 0 for solid in solids.values())
    boxes = {name: box(solid) for name, solid in solids.items()}
    for first, second in combinations(solids, 2):
        one, other = boxes[first], boxes[second]
        shared = min(one.CornerMax().Z(), other.CornerMax().Z()) - max(one.CornerMin().Z(), other.CornerMin().Z())
        if shared > 1e-5 and not one.IsOut(other):
            assert volume(BRepAlgoAPI_Common(solids[first], solids[second]).Shape()) < 1e-6, (first, second)


@pytest.mark.parametrize("name", ["jansen-leg", "two-slots"])
def test_every_part_is_a_valid_solid_and_none_interferes(name, tmp_path, capfd):
    made = psalm.build(machine(name), tmp_path, step=True)
    assert capfd.readouterr() == ("", "")
    solids = read_step(tmp_path / "assembly.step")
    assert len(solids) == sum(item.quantity for item in made.bill if item.name != "fixing")
    assert set(made.layers) < set(solids)
    assert_sound(solids)


def test_inches_become_millimetres(tmp_path):
    parts = "parts: {thickness: 0.25, width: 0.75, pin: 0.25, running_fit: 0, press_fit: 0.01, kerf: 0.02}"
    text = edited(four_bar(2, 6, 4, 5, more=parts), "units: mm", "units: in", "link: coupler", 'link: "l\'épée"')
    made = psalm.build(psalm.loads(text), tmp_path, step=True)
    solids = read_step(tmp_path / "assembly.step")
    area = 6 * 0.75 + math.pi * 0.375**2 - 2 * math.pi * 0.125**2
    assert volume(solids["l'épée"]) == pytest.approx(area * 0.25 * 25.4**3)
    low, high = (corner.Coord() for corner in (box(solids["pin D"]).CornerMin(), box(solids["pin D"]).CornerMax()))
    assert [*low[:2], *high[:2]] == pytest.approx([127 - 3.175, -3.175, 127 + 3.175, 3.175], abs=1e-5)
    assert high[2] - low[2] == pytest.approx(25.4 * made.pins["D"].length)
    assert_sound(solids)
