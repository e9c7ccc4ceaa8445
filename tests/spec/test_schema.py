import jsonschema
import pytest
import yaml

from psalm.spec.schema import json_schema
from tests.support.specs import SPECS, edited, four_bar

VALIDATOR = jsonschema.Draft202012Validator(json_schema())


def test_the_command_prints_a_valid_schema(command):
    jsonschema.Draft202012Validator.check_schema(command("schema").json)


def test_every_example_and_short_form_passes():
    extra = four_bar(
        "2 in",
        "reach",
        more="parameters: {reach: 1e2}\ninput: [0, 30°]\nsynthesis: {goals: [{point: C, targets: a.csv}]}",
    )
    for text in [extra, *(path.read_text(encoding="utf-8") for path in SPECS.glob("*.yaml"))]:
        VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "changes",
    [
        ("length: 40", "lenght: 40"),
        ("units: mm", "units: feet"),
        ("closure: 1", "closure: 2"),
        ("[100, 0]", "[100]"),
        ("psalm: 1\n", ""),
    ],
)
def test_a_fault_is_caught(changes):
    assert not VALIDATOR.is_valid(yaml.safe_load(edited(four_bar(), *changes)))
