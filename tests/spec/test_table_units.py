import pytest

import psalm


@pytest.mark.parametrize(
    "remark",
    [
        "in",
        "in,in,",
        "in,in",
        "(in)",
        "Inches",
        "Units: inches",
        "Units,in",
        "Unit,in,in",
        "UNITS = INCH",
        "# units: in",
        "# in inches",
        "Units: in, deg",
        "All dimensions are in inches.",
        "Foot path (inches)",
        "Foot path of a 40 mm crank in inches",
        "x and y in inches",
        "Einheit: Zoll",
    ],
)
@pytest.mark.parametrize(
    "form", ["@\nx,y,z\n1,2,0\n", "x,y\n@\n1,2\n", "x,y\n1,2\n@\n", "@\n1,2\n", "Leg\n@\nx y\n1 2\n"]
)
def test_a_unit_counts_wherever_it_stands(read, remark, form):
    content = form.replace("@", remark.replace(",", " ") if "x y" in form else remark)
    assert read(content) == [pytest.approx({"x": 25.4, "y": 50.8})]


@pytest.mark.parametrize(
    "content",
    [
        "in,,\nx,y,input (rad)\n0.3937008,2,1\n",
        "rad,cm,in\ninput,x,y\n1,1,2\n",
        "input,x,y\n1,1,2\nrad,cm,in\n",
        "Unit,rad,cm,in\nName,input,x,y\na,1,1,2\n",
        "# x in cm, y in inches, input in radians\ninput,x,y\n1,1,2\n",
        "Lengths in cm, angles in rad\ninput,x,y\n1,1,5.08\n",
        "Length unit: cm\nAngle units: radians\ninput (rad),x,y\n1,1,5.08\n",
        'input (rad),x (cm),y (")\n1,1,2\n',
        "input (rad),x (cm),y (in)\nFirst stroke\n1,1,2\n",
        "input rad,x centimetres,y inches\n1,1,2\n",
        "input,x,y,,Units: cm rad\n1,1,5.08\n",
    ],
)
def test_each_column_gets_its_own_unit(read, content):
    assert read(content) == [pytest.approx({"input": 57.29578, "x": 10, "y": 50.8})]


@pytest.mark.parametrize(
    "title",
    [
        "Path in the plane",
        "Path of point (M)",
        "Offset slider-crank, revision 2",
        "Path of the feet",
        "Toe in",
        "Quick return, time ratio 2:1",
        "# values in order",
        "For the 2 inch crank at 240 rpm",
        "Exported 2026-01-05 11:30",
        "Revision,3",
        "Scale 1:1",
        "Offset: 0",
        "Units: mm",
        "# in mm",
        "Drive unit, left",
    ],
)
@pytest.mark.parametrize("form", ["@\nx,y\n1,2\n3,4\n", "@\nx y\n1 2\n3 4\n"])
def test_a_plain_title_changes_nothing(read, title, form):
    assert read(form.replace("@", title)) == [{"x": 1, "y": 2}, {"x": 3, "y": 4}]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("Units: in\nx (mm),y (mm)\n1,2\n", 1, "in in here, but in mm by line 2"),
        ("x (in),y (in)\ncm,cm\n1,2\n", 2, "in cm here, but in in by line 1"),
        ("cm\nx,y\n1,2\n# units: mm\n", 4, "in mm here"),
        ("x,y\n1,2\n# units: in\n3,4\n", 3, "speaks of 'in'"),
        ("Units: in\nx,y\n1,2\n# now in mm\n3,4\n", 4, "speaks of 'mm'"),
        ("x,y (in)\n1,2\n", 1, "x would be read in mm"),
        ("x,y\nin,\n1,2\n", 2, "y would be read in mm"),
        ("x,y\ncm,furlong\n1,2\n", 2, "'furlong' is not a unit"),
        ("cm,furlong\nx,y\n1,2\n", 1, "'furlong' is not a unit"),
        ("in,in\nName,x,y\na,1,2\n", 1, "y would be read in mm"),
        ("ft\nx,y\n1,2\n", 1, "'ft' is not a unit"),
        ("x,y\n1,2\n# in pixels\n", 3, "'px' is not a unit"),
        ("Units: in\nx (in),y,vx\n1,2,3\n", 3, "vx is in in/s"),
        ("x,y,Unit\n1,2,in\n", 1, "column of units"),
        ("x,y\n1,2\n# multiply by 25.4\n", 3, "scale or move"),
        ("Units: 0.1 mm\nx,y\n1,2\n", 1, "scale or move"),
        ("# 1 unit = 5 mm\nx,y\n1,2\n", 1, "scale or move"),
        ("1/1000 in\nx,y\n1,2\n", 1, "scale or move"),
        ("x,y,Note\n1,2,\n3,4,in inches\n", 3, "speaks of 'in'"),
        ("Values x1000\nx,y\n1,2\n", 1, "scale or move"),
    ],
)
def test_a_line_that_may_change_the_numbers_is_refused(read, content, line, words):
    with pytest.raises(psalm.SpecError, match=words) as caught:
        read(content)
    assert caught.value.line == line


def test_units_in_the_headings_settle_a_doubt(read):
    assert read("Converted from inches\nx (cm),y (cm)\n1,2\n") == [{"x": 10, "y": 20}]


def test_a_unit_above_poses_leaves_their_angles_alone(tmp_path):
    (tmp_path / "poses.txt").write_text("Units: cm\n(0, 0, 0)\n(1, 2, 30)\n")
    poses = psalm.loads("psalm: 1\nunits: mm\nfour_bar: {poses: poses.txt}", folder=tmp_path).four_bar.poses
    assert [(pose.x, pose.y, pose.angle) for pose in poses] == [(0, 0, 0), (10, 20, 30)]
