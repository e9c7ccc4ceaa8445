import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import psalm
from tests.support.specs import ROOT, four_bar


def workbook(*rows, change=lambda sheet: None, stored=None):
    """`stored` is the value that a spreadsheet would have kept for each formula."""
    book, saved, result = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.create_sheet("Other").append([7, 8])
    change(book.active)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for empty in (b"<v></v>", b"<v />", b"<v/>") if stored is not None else ():
                part = part.replace(empty, f"<v>{stored}</v>".encode())
            target.writestr(name, part)
    return result.getvalue()


def test_the_first_sheet_is_read_or_the_one_named(read):
    content = workbook([], [None, "Units: cm"], [None, "x", "y"], [None, 1.125, "2,5"], [None, "=1+2", 4], stored=3)
    assert read(content) == [{"x": 11.25, "y": 25}, {"x": 30, "y": 40}]
    assert read(content, "{table: path.csv, sheet: Other}") == [{"x": 7, "y": 8}]
    with pytest.raises(psalm.SpecError, match="Did you mean 'Other'"):
        read(content, "{table: path.csv, sheet: others}")


def formatted(sheet):
    sheet["A2"].number_format, sheet["B2"].number_format = '0.00" in"', '0.0\\"'


@pytest.mark.parametrize(
    ("rows", "change"),
    [
        ([["x", "y"], [1, 2]], formatted),
        ([["x", "y"], ["in"], [1, 2]], lambda sheet: sheet.merge_cells("A2:B2")),
        ([["x", "y"], [1, 2]], lambda sheet: setattr(sheet["A1"], "comment", openpyxl.comments.Comment("inches", ""))),
    ],
)
def test_a_unit_counts_in_a_format_a_merged_cell_or_a_note(read, rows, change):
    assert read(workbook(*rows, change=change)) == [pytest.approx({"x": 25.4, "y": 50.8})]


@pytest.mark.parametrize(
    ("last", "options", "words"),
    [
        (["=A2*2", 4], {}, "A4 has no stored value"),
        (["=A2*2", 4], {"stored": 0}, "A4 has no stored value"),
        (["=AVERAGE(A2:A3)", 3], {"stored": 2}, "sums up its column"),
        (["#N/A", "#N/A"], {}, "spreadsheet's error"),
        ([5, True], {}, "not a number"),
        ([5, 6], {"change": lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True)}, "hidden"),
        ([5, 6], {"change": lambda sheet: setattr(sheet["A4"], "number_format", "d-mmm")}, "not a number"),
    ],
)
def test_a_doubtful_row_is_refused_by_its_number(read, last, options, words):
    with pytest.raises(psalm.SpecError, match=words) as caught:
        read(workbook(["x", "y"], [1, 2], [3, 4], last, **options))
    assert caught.value.line == 4


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("path.xlsx", workbook([1, 2])[:900], "damaged"),
        ("path.xlsx", b"1,2\n", "not .xlsx"),
        ("path.xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "password"),
        ("path.xlsx", workbook(), "no rows"),
        ("path.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Save it as .xlsx or CSV"),
        ("path.ods", b"PK\x03\x04", "Save it as .xlsx or CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_workbook_that_cannot_be_read_says_why(read, tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(psalm.SpecError, match=words):
        read("", name)


def test_a_spec_saved_elsewhere_still_finds_its_sheet(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "path.xlsx").write_bytes(workbook([1, 2]))
    text = four_bar(more="synthesis: {goals: [{point: C, targets: {table: path.xlsx, sheet: Other}}]}")
    psalm.save(psalm.loads(text, folder=tmp_path), tmp_path / "out" / "spec.yaml")
    assert psalm.load(tmp_path / "out" / "spec.yaml").synthesis.goals[0].targets[0].wanted == {"x": 7, "y": 8}


def test_openpyxl_is_not_loaded_at_start():
    code = "import sys, psalm.spec.reader; print('openpyxl' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"
