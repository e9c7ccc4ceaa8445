import codecs

import pytest
from click.testing import CliRunner

import psalm
from psalm.cli.main import main
from tests.support.specs import SPECS, four_bar


@pytest.mark.parametrize(("name", "marked"), [("曲柄", True), ("Kurbel_ä", True), ("crank", False)])
def test_a_csv_is_marked_as_utf_8_if_any_cell_needs_it(command, saved, tmp_path, name, marked):
    assert command("export", saved(four_bar().replace("crank", name)), "-o", "parts.csv").status == 0
    content = (tmp_path / "parts.csv").read_bytes()
    assert (content.startswith(codecs.BOM_UTF8), name.encode() in content) == (marked, True)


def test_a_printed_spec_is_utf_8_whatever_the_terminal_is(saved, tmp_path):
    path = tmp_path / saved(four_bar().replace("crank", "曲柄_ä"))
    printed = CliRunner(charset="cp1252").invoke(main, ["convert", str(path), "--at", "30"]).stdout_bytes
    assert "曲柄_ä" in psalm.loads(printed.decode()).sketch.links


def test_a_printed_example_is_its_file():
    path = next(path for path in sorted(SPECS.glob("*.yaml")) if not path.read_bytes().isascii())
    assert CliRunner(charset="cp1252").invoke(main, ["example", path.stem, "-o", "-"]).stdout_bytes == path.read_bytes()
