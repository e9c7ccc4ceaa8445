"""A load's table from a file."""

import numpy as np
import openpyxl
import pytest

import psalm
from psalm.spec.rewrite import save
from tests.support.specs import four_bar

LBF = 4.4482216152605
IN_KN = [(0, 0), (12.7, 1250), (50.8, 3000)]


@pytest.fixture
def read(tmp_path):
    def read_load(text, options="", against="C.y", name="load.csv", more=""):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8")
        load = f"{{point: C, link: rocker, y: {{table: {name}, against: {against}{options}}}}}"
        return psalm.loads(four_bar(more=f"loads: {{forces: [{load}]}}\n{more}"), folder=tmp_path)

    return read_load


def rows(spec):
    return np.array(spec.loads.forces[0].y.table)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("travel (in),force (kN)\n0,0\n0.5,1.25\n2,3\n", ""),
        ("Press test\nWeg [mm];Kraft [KN]\n0;0\n12,7;1,25\n50,8;3\n", ""),
        ("force (kN)\ttravel (inches)\n0\t0\n1.25\t0.5\n3\t2\n", ""),
        ("No.,travel_in,Load in kilonewtons\n1,0,0\n2,0.5,1.25\n3,2,3\n", ""),
        ("s,F\nin,kN\n0,0\n0.5,1.25\n2,3\n", ""),
        ("mm,N\n0,0\n12.7,1250\n50.8,3000\n", ""),
        ("s/in,F/kN\n0,0\n0.5,1.25\n2,3\n", ""),
        ("0 in,0 kN\n0.5 in,1250 N\n2 in,3 kN\n", ""),
        ("0 0\n12.7 1250\n50.8 3000\n", ""),
        ("time (s),F (kN),s (in)\n1,0,0\n2,1.25,0.5\n3,3,2\n", ", columns: [skip, load, against]"),
        ("0\t0\n0,5\t1,250\n2\t3\n", ", columns: [against (in), load (kN)], decimal: comma"),
    ],
)
def test_units_and_columns_are_read_however_they_are_given(read, text, options):
    spec = read(text, options)
    assert rows(spec) == pytest.approx(np.array(IN_KN))
    assert psalm.check(spec).warnings == []


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("x (mm),force (tons)\n0,0\n1,5\n", 2, "'ton' is not a unit"),
        ("x (mm),force (N·m)\n0,0\n1,5\n", 2, "'N·m' is not a unit"),
        ("time (s),force (N)\n0,0\n1,5\n", 2, "'s' is not a unit"),
        ("Forces in kN\nx,F\n0,0\n1,5\n", 1, "speaks of 'kN'"),
        ("# travel in inches\n0,0\n1,5\n", 1, "speaks of 'in'"),
        ("0,0\n1,5\n# lbf\n", 3, "speaks of 'lbf'"),
        ("x (mm),force x1000 (N)\n0,0\n1,5\n", 1, "may scale"),
        ("x (mm),F (N)\nin,N\n0,0\n1,5\n", 2, "in in here, but in mm"),
        ("x (mm),F (N)\nNaN,0\n1,5\n2,6\n", 2, "'NaN' is not a number"),
        ("x (mm),F (N)\n0,0\n1,\n2,6\n", 3, "no number in column 2"),
        ("x (mm),F (N)\n0,0\n2,5\n1,6\n", 4, "turn back"),
        ("x (mm),F (N)\n0,0\n", 2, "covers no part"),
        ("1,0,0\n2,1,5\n", 1, "two columns, and this has 3"),
    ],
)
def test_a_doubtful_table_is_refused_at_its_line(read, text, line, cause):
    with pytest.raises(psalm.SpecError, match=cause) as raised:
        read(text)
    assert f"load.csv:{line}:" in str(raised.value)


def test_a_heading_with_no_unit_is_warned_of(read):
    (warning,) = psalm.check(read("x (mm),force sthenes\n0,0\n1,5\n")).warnings
    assert "'force sthenes' has no unit that is known, so it is read in N" in warning


def test_the_first_column_must_suit_what_it_is_against(read):
    with pytest.raises(psalm.SpecError, match="this is in °, but the table's first column is a length"):
        read("x (in),F (N)\n0,0\n1,5\n", against="input")
    with pytest.raises(psalm.SpecError, match="this is in mm, but the table's first column is an angle"):
        psalm.loads(four_bar(more="loads: {torques: {crank: {against: C.y, table: [[0, 0], [1 rad, 5]]}}}"))


def test_a_torque_is_read_from_a_sheet_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (("Crank angle (deg)", "Torque (in-lb)"), (0, 0), (360, 100)):
        (book["Run"] if "Run" in book else book.create_sheet("Run")).append(row)
    book.save(tmp_path / "load.xlsx")
    table = "{table: load.xlsx, sheet: Run, against: input}"
    for torque in (table, f"{{torque: {table}, when: rising(input)}}"):
        spec = psalm.loads(four_bar(more=f"input: [90, 180]\nloads: {{torques: {{crank: {torque}}}}}"), folder=tmp_path)
        assert psalm.forces(spec).effort == pytest.approx(-np.array([25, 50]) * LBF * 0.0254)


def test_a_long_table_is_thinned_and_says_by_how_much(read):
    places = np.linspace(0, 90, 4000)
    loads = 100 * np.sin(places / 7) + 500 * (np.arange(4000) == 1234)
    spec = read("".join(f"{place!r},{load!r}\n" for place, load in zip(places.tolist(), loads.tolist(), strict=True)))
    error = np.abs(np.interp(places, *rows(spec).T) - loads).max()
    assert error < 0.01
    assert f"1,000 of its 4,000 rows are used, and the rest lie within {error:.3g} N" in psalm.check(spec).warnings[0]
    with pytest.raises(psalm.SpecError, match="keep one row in 2"):
        read("1,2\n" * 30_000)


def test_results_and_conversions_keep_finding_the_file(read, tmp_path, brief_search):
    spec = read("x (in),F (kN)\n0,0\n0.5,1.25\n2,3\n", more="synthesis: {minimize: max(abs(input_torque))}")
    (tmp_path / "other").mkdir()
    sketch = psalm.convert(spec, at=40)
    for made in (sketch, psalm.convert(sketch), psalm.synthesize(psalm.convert(spec, free=0.01), local=True).spec):
        save(made, tmp_path / "other" / "saved.yaml")
        again = psalm.load(tmp_path / "other" / "saved.yaml")
        assert "../load.csv" in again.text
        assert rows(again) == pytest.approx(np.array(IN_KN))
