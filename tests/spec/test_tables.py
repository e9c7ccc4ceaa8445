import pytest

import psalm
from tests.support.specs import four_bar

CLEAN = [{"input": 0, "x": 1.5, "y": -20}, {"input": 45, "x": 1250.25, "y": 0.5}]


@pytest.mark.parametrize(
    "content",
    [
        "input,x,y\n0,1.5,-20\n45,1250.25,0.5\n",
        "input;x;y\r\n0;1,5;-20\r\n45;1250,25;0,5",
        "input;x;y\n0;1,5;-20\n45;1.250,25;0,5\n",
        "input\tx\ty\r0\t1,5\t-20\r45\t1 250,25\t,5\r",
        "  input   x      y\n  0     1.5   -20\n 45  1250.25  .5\n",
        "input x y\n0 1,5 -20\n45 1250,25 0,5\n",
        'input,x,y\n0,"1,5",-20\n45,"1250,25","0,5"\n',
        '"input","x","y"\n"0","1.5","\u221220"\n"45","1,250.25","5E-1"\n',
        "Input (deg), X (mm), Y [mm]\n0, 1.5, -20\n45, 1250.25, 0.5\n",
        "Input (°) X (cm) Y (m)\n0 0.15 -0.02\n45 125.025 0.0005\n",
        "INPUT,x_mm,y_mm\n0°,1.5 mm,-2 cm\n45°,1250.25,0.5\n",
        "input,x,y\nrad,cm,mm\n0,0.15,-20\n0.7853981633974483,125.025,0.5\n",
        "Foot path, revision 2\nExported 2026-01-05\n\ninput,x,y\n\n0,1.5,-20\n,,\n45,1250.25,0.5\n\n",
        "sep=;\ninput;x;y\n0;1.5;-20\n45;1250.25;0.5\n",
        "# input x y\n0 1.5 -20\n# the far end\n45 1250.25 0.5\n",
        "No.,Name,Y,X,Z,input,\n1,start,-20,1.5,7,0,\n2,end of stroke,0.5,1250.25,7,45,\n",
        ",input,x,y\n0,0,1.5,-20\n1,45,1250.25,0.5\n",
        "input,x,y\n0,1.5,-20\n45,1250.25,0.5\n".encode("utf-16"),
        "input (°),x,y\n0,1.5,-20\n45,1250.25,0.5\n".encode("cp1252"),
        "Траектория\ninput,x,y,Remarks\n0,1.5,-20,начало\n45,1250.25,0.5,\n".encode("cp1251"),
        "input,x,y\n0,1.5,-20\n45,1250.25,0.5\n".encode("utf-8-sig"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    assert read(content) == list(map(pytest.approx, CLEAN))


@pytest.mark.parametrize(
    ("content", "targets"),
    [
        ("y (in),x (in)\n# measured 3 May\n# twice\n2,1\n", "path.csv"),
        ("x,y\nin,in\n# measured\n1,2\n", "path.csv"),
        ("x (in),y (in)\n#0,0\n#5,6\n1,2\n", "path.csv"),
        ("x y\n(in) (in)\n1 2\n", "path.csv"),
        ("# x y\n# in in\n1 2\n", "path.csv"),
        ("x,y\nin,in\n---,---\n1,2\n", "path.csv"),
        ("x (in),y (in)\n1,2\n", "{table: path.csv, columns: [x, y]}"),
        ("Up (in),Along (in)\n2,1\n", "{table: path.csv, columns: [y, x]}"),
        ("Along,Up\nin,in\n1,2\n", "{table: path.csv, columns: [x, y]}"),
        ("Px(in) Py(in)\n1 2\n", "{table: path.csv, columns: [x, y]}"),
    ],
)
def test_units_outlast_comments_and_renamed_columns(read, content, targets):
    assert read(content, targets) == [pytest.approx({"x": 25.4, "y": 50.8})]


def test_a_header_with_units_is_never_taken_for_a_title(read):
    with pytest.raises(psalm.SpecError, match="none of the headings"):
        read("Px(in) Py(in)\n1 2\n")


@pytest.mark.parametrize("content", ["1.5,-20\n3,4\n", "1,5;-20\n3;4\n", "My path\n1.5 -20\n3 4\n", "1,5 -20\n3 4\n"])
def test_with_no_header_the_goal_says_what_the_columns_are(read, content):
    assert read(content) == [{"x": 1.5, "y": -20}, {"x": 3, "y": 4}]
    assert read(content, goal="link: rocker") == [{"input": 1.5, "angle": -20}, {"input": 3, "angle": 4}]


def test_the_spec_can_name_the_columns_and_the_decimal_mark(read):
    assert read("7\t1,250\t3\n", "{table: path.csv, columns: [skip, y, x (cm)], decimal: comma}") == [
        {"x": 30, "y": 1.25}
    ]


def test_an_empty_cell_leaves_a_quantity_out(read):
    assert read("x,y,weight\n1,,\n2,3,4\n") == [{"x": 1}, {"x": 2, "y": 3, "weight": 4}]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("0,1,2\n3,4,5\n", 1, "3 columns, and nothing says"),
        ("x\ty\n1,250\t3\n", 2, "decimals or thousands"),
        ("x;y\n1,5;2,5\n3.5;4\n", 3, "'3.5' in column x is not a number"),
        ("x,y\n1,2\n3,#N/A\n", 3, "not a number"),
        ("x,y\n1,oops\n3,4\n", 2, "not a number"),
        ("x,y\n1,2\n3\n", 3, "no cell for y"),
        ("x,y\n1,2\n3,5,4\n", 3, "no heading"),
        ("x,y,angel\n1,2,3\n", 1, "Did you mean 'angle'"),
        ("x,y,X\n1,2,3\n", 1, "two columns"),
        ("east,north\n1,2\n", 1, "none of the headings"),
        ("x (deg),y\n1,2\n", 2, "not a unit"),
        ("x,y,z\n1,2,0\n3,4,9\n", 3, "x-y plane"),
        ("x,y,weight\n1,2,1\n3,4,-1\n", 3, "too small"),
        ("x,y,z\n10,20,0\n30,22,0.01\n", 3, "x-y plane"),
        ("x,y,z\n10,20,1 mm\n30,22,1 in\n", 3, "x-y plane"),
        ("1,10,0\n2,20,0\n3,35,0\n", 1, r"\[x, y, z\], \[input, x, y\] or \[skip, x, y\]"),
        ("0,10,0\n22.5,20,0\n45,35,0\n", 1, "3 columns"),
        ("0,10,5\n20.5,20,5\n45,35,5\n", 1, "3 columns"),
        ("x;y\n1.250;2.100\n950;1.800\n", 2, "decimals or thousands"),
        ("x\ty\n950\t1.800\n1.250\t2.100\n", 3, "decimals or thousands"),
        ("x;y\n1,250;2,100\n950;1,800\n", 2, "decimals or thousands"),
        ("x;y\n1;2\n(1,5);(2,5)\n", 3, "not a number"),
        ("1,oops\n3,4\n", 1, "nothing says what its 1 means"),
        ("1;2\n3,4\n5,6\n", 1, "nothing says what its 1;2 means"),
        ("NaN 25\n1 2\n3 4\n", 1, "nothing says what its 25 means"),
        ('x,y,Note\n1,2,"big\n3,4,\n5,6,\n', 2, "a quote opened here"),
        ("x,y\n", 1, "no rows"),
        ("1,2\n" * 6000, 5001, "over 5,000 rows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_doubtful_table_is_refused_at_its_line(read, content, line, words):
    with pytest.raises(psalm.SpecError, match=words) as caught:
        read(content)
    assert (caught.value.file.endswith("path.csv"), caught.value.line) == (True, line)


@pytest.mark.parametrize(
    "content",
    [
        "10mm\t20mm\t0mm\n15.5mm\t25mm\t0mm\n30mm\t22mm\t0mm\n",
        "1cm 2cm 5cm\n1.55cm 2.5cm 5cm\n3cm 2.2cm 5cm\n",
        "10,20,0\n15.5,25,1e-15\n30,22,0\n",
        "X(mm),Y(mm),Z(mm)\n10,20,0\n15.5,25,1.2e-16\n30,22,-3.5E-15\n",
        "x,y,z\n10,20,5\n15.5,25,4.999999\n30,22,5.000001\n",
        "(10, 20)\n(15.5, 25)\n(30, 22)\n",
        "(x, y)\n(10,20)\n(15.5,25)\n(30,22)\n",
        "[\n [10, 20],\n [15.5, 25],\n [30, 22]\n]\n",
        "[[10. 20.]\n [15.5 25.]\n [30. 22.]]\n",
        "{{10, 20}, {15.5, 25}, {30, 22}}",
        "(10; 20)\n(15,5; 25)\n(30; 22)\n",
        '"(10, 20, 0)"\n"(15.5, 25, 0)"\n"(30, 22, 0)"\n',
        "3\n10 20\n15.5 25\n30 22\n",
        "########\nx,y\n#TODO\n10,20\n#12,21\n15.5,25\n#### far end\n30,22\n",
        "Name,x,y,Note\nmean line,10,20,max\n#OLD,1,2,\nb,15.5,25,#N/A\nc,30,22,\n",
    ],
)
def test_points_are_read_as_other_programs_list_them(read, content):
    assert [(target["x"], target["y"]) for target in read(content)] == [(10, 20), (15.5, 25), (30, 22)]


@pytest.mark.parametrize(
    ("content", "targets", "x"),
    [
        ("x;y\n1.250;2.100\n950;1.800\n", "{table: path.csv, decimal: comma}", 1250),
        ("x;y\n1.250;2.100\n950;1.800\n", "{table: path.csv, decimal: point}", 1.25),
        ("x,y\n1.250,2.100\n950,1.800\n", "path.csv", 1.25),
        ("x\ty\n1.250\t2.100\n9.500\t1.800\n", "path.csv", 1.25),
        ("x;y\n1,250;2,100\n9,500;1,800\n", "path.csv", 1.25),
    ],
)
def test_three_digits_after_a_mark_are_read_when_there_is_no_doubt(read, content, targets, x):
    assert read(content, targets)[0]["x"] == x


@pytest.mark.parametrize(
    "error",
    ["#N/A", "#DIV/0!", "#VALUE!", "#NV", "Err:502", "####", "#¡VALOR!", "#Н/Д", "#ЗНАЧ!", "#NOM?", "#HIÁNYZIK"],
)
@pytest.mark.parametrize(
    ("content", "line"),
    [("x,y\n1,2\n@,@\n3,4\n", 3), ("x;y\n@;2\n3;4\n", 2), ("x,y\n1,2\n3,@\n", 3), ("@ 2\n3 4\n5 6\n", 1)],
)
def test_a_row_with_a_spreadsheets_error_never_vanishes(read, content, line, error):
    with pytest.raises(psalm.SpecError, match=r"not a number|nothing says what its 2") as caught:
        read(content.replace("@", error))
    assert caught.value.line == line


@pytest.mark.parametrize("label", ["Mean", "TOTAL", "Sum:", "Average", "StdDev", "Std. Dev.", "Summe"])
@pytest.mark.parametrize("content", ["Name,x,y\na,10,20\nb,30,22\n@,20,21\n", "x,y,Note\n10,20,\n30,22,\n20,21,@\n"])
def test_a_summary_row_is_no_target(read, content, label):
    with pytest.raises(psalm.SpecError, match="sum up the others") as caught:
        read(content.replace("@", label))
    assert caught.value.line == 4


@pytest.mark.parametrize(("option", "words"), [("sheet: Path", "no sheets"), ("decimal: ", "no value")])
def test_an_option_that_would_do_nothing_is_refused(read, option, words):
    with pytest.raises(psalm.SpecError, match=words):
        read("1,2\n", f"{{table: path.csv, {option}}}")


def test_poses_come_from_a_table(tmp_path):
    (tmp_path / "poses.txt").write_text("0 0 0\n1 2 30\n")
    poses = psalm.loads("psalm: 1\nfour_bar: {poses: poses.txt}", folder=tmp_path).four_bar.poses
    assert [(pose.x, pose.y, pose.angle) for pose in poses] == [(0, 0, 0), (1, 2, 30)]


@pytest.mark.usefixtures("brief_search")
def test_a_result_in_another_folder_still_finds_its_table(command, tmp_path):
    for folder in ("work", "out"):
        (tmp_path / folder).mkdir()
    (tmp_path / "work" / "my path.csv").write_text("input,x\n0,30\n")
    text = four_bar("{min: 10, max: 50}", more="synthesis: {goals: [{point: B, targets: my path.csv}]}")
    (tmp_path / "work" / "spec.yaml").write_text(text)
    assert command("synthesize", "work/spec.yaml", "-o", "out/result.yaml").status == 0
    assert psalm.load("out/result.yaml").synthesis.goals[0].targets[0].x == 30
