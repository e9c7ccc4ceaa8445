import pytest
import yaml

import psalm
from psalm.spec.files import replacing, write_text
from psalm.spec.rewrite import format_number, with_design
from tests.support.specs import edited, four_bar

BLOCK = """\
      - arc: B-C      # the long one
        link: coupler
        length:
          min: 20     # mm
          max: 200
"""


@pytest.mark.parametrize("number", [1e-5, 1e22, 0.1 + 0.2, -3.0, 123456789.123456789, 5e-324])
def test_numbers_read_back_exactly_in_plain_yaml(number):
    assert yaml.safe_load(format_number(number)) == number


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_only_values_and_closures_change(line_end):
    text = four_bar("{value: 30, min: 1, max: 60}", 120, "{ min: 1, max: 99 }", closure="any  # either", more="# end")
    text = edited(text, "      - {arc: B-C, link: coupler, length: 120}\n", BLOCK).replace("\n", line_end)
    spec = psalm.loads(text)
    result = with_design(spec, dict(zip(spec.dimensions.free, [40.5, 120.25, 1e-5 + 80], strict=True)), [-1])
    assert result.text == edited(
        text,
        *("value: 30", "value: 40.5"),
        *("min: 20", f"value: 120.25{line_end}          min: 20"),
        *("{ min: 1", "{ value: 80.00001, min: 1"),
        *("any", "-1"),
    )


@pytest.mark.parametrize("copy", ["*bounds", "{<<: *bounds, max: 150}"])
def test_each_alias_of_a_dimension_gets_its_own_value(copy):
    spec = psalm.loads(four_bar(40, "&bounds {min: 20, max: 200}", copy))
    result = with_design(spec, dict(zip(spec.dimensions.free, [120.0, 80.0], strict=True)), [1])
    arcs = yaml.safe_load(result.text)["loops"][0]["arcs"]
    assert [arc["length"]["value"] for arc in arcs[1:3]] == [120, 80]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "result.yaml"
    write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result.yaml", "old")]
