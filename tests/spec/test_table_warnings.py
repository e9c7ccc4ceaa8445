import json

import pytest

import psalm
from tests.support.specs import four_bar

GOAL = "synthesis: {goals: [{point: C, targets: path.csv}]}"


@pytest.fixture
def warned(tmp_path):
    def load(content, text=None):
        (tmp_path / "path.csv").write_text(content)
        spec = psalm.loads(text or four_bar(more=GOAL), folder=tmp_path)
        return [(one.x, one.y) for one in spec.synthesis.goals[0].targets], psalm.check(spec).warnings

    return load


@pytest.mark.parametrize(
    "remark",
    [
        *("Speed,240", "25.4", "Gain,2.5", "Crank (in),4", "furlongs", "furlong,furlong", "Imperial", "Inch worm"),
        *("Converted from inches", "Units: furlongs", "Coordinates in cubits", "Scale 1:2", "Scale,10"),
        *("Origin: 10, 20", "Offset (in): 5", "Drawn at 1:10", "Y axis points down"),
    ],
)
def test_a_line_that_may_matter_is_passed_over_with_a_warning(warned, remark):
    points, warnings = warned(f"{remark}\nx,y\n1,2\n")
    assert points == [(1, 2)]
    assert warnings
    assert all("path.csv, line 1: '" + remark[:4] in warning for warning in warnings)


@pytest.mark.parametrize("title", ["Path", "Foot path", "Revision,3", "Units: mm"])
def test_a_title_draws_no_warning(warned, title):
    assert warned(f"{title}\nx,y\n1,2\n") == ([(1, 2)], [])


@pytest.mark.parametrize(
    ("content", "points", "words"),
    [
        ("oops,25\n1,2\n3,4\n", [(1, 2), (3, 4)], "line 1: 'oops, 25'"),
        ("Speed 240\nx y\n1 2\n", [(1, 2)], "line 1: 'Speed 240'"),
        ("x;y\n1.250;2.100\n", [(1.25, 2.1)], "line 2: the point in 1.250"),
        ("Name,x,y\na,1,2\nb,3,6\nMax,2,9\n", [(1, 2), (3, 6), (2, 9)], "line 4: the row 'Max'"),
        ("Name,x,y\na,1,2\nb,3,6\nMin,2,4\n", [(1, 2), (3, 6), (2, 4)], "line 4: the row 'Min'"),
        ("x,y\n1,2\n3,6\n2,4\n", [(1, 2), (3, 6), (2, 4)], "line 4: this row is the mean"),
        ("x,y\n1,2\n3,6\n4,8\n", [(1, 2), (3, 6), (4, 8)], "line 4: this row is the sum"),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(warned, content, points, words):
    found, (warning,) = warned(content)
    assert (found, words in warning) == (points, True)


@pytest.mark.parametrize("row", ["Min,1,2", "Max,3,6"])
def test_a_true_extreme_is_no_target(warned, row):
    with pytest.raises(psalm.SpecError, match="sum up the others"):
        warned(f"Name,x,y\na,1,6\nb,3,2\n{row}\n")


@pytest.mark.parametrize("unit", ["Units: mm", "in", "ft"])
def test_a_spec_with_no_units_takes_the_numbers_as_they_are(warned, unit):
    points, (warning,) = warned(f"{unit}\nx,y\n1,2\n", four_bar(more=GOAL).replace("units: mm", ""))
    assert (points, "no 'units'" in warning) == ([(1, 2)], True)


def test_the_specs_unit_wins_over_a_heading(warned):
    goal = GOAL.replace("path.csv", "{table: path.csv, columns: [x (cm), y (cm)]}")
    points, warnings = warned("a (in),b (in)\n1,2\n", four_bar(more=goal))
    assert (points, len(warnings)) == ([(10, 20)], 2)


@pytest.mark.parametrize("name", ["check", "analyze", "convert", "export", "report"])
def test_a_command_shows_a_warning_once(command, tmp_path, name):
    (tmp_path / "path.csv").write_text("Speed,240\ninput,x,y\n0,1,2\n")
    (tmp_path / "spec.yaml").write_text(four_bar(more=GOAL))
    ran = command(name, "spec.yaml", "--json")
    assert ran.err.count("Speed, 240") == str(json.loads(ran.out)["warnings"]).count("Speed, 240") == 1


def test_a_sketch_says_what_it_drops(command, tmp_path):
    (tmp_path / "spec.yaml").write_text(four_bar("{value: 30, min: 10, max: 50, tol: 0.1}"))
    said = command("convert", "spec.yaml", "--at", "30").err
    assert "tolerances of A-B length" in said
    assert "bounds of A-B length" in said
