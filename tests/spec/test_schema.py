import jsonschema
import pytest
import yaml

from psalm.spec.schema import json_schema
from tests.support.fuzzing import LOADED, MECHANISMS, TEXTS
from tests.support.specs import edited, four_bar

VALIDATOR = jsonschema.Draft202012Validator(json_schema())


def test_the_command_prints_a_valid_schema(command):
    jsonschema.Draft202012Validator.check_schema(command("schema").json)


def test_every_example_and_short_form_passes():
    extra = four_bar(
        "2 in",
        "reach",
        more="parameters: {reach: 1e2}\ninput: [0, 30°]\nsynthesis: {goals: [{point: C, targets: a.csv}]}",
    )
    for text in [extra, LOADED, *TEXTS, *MECHANISMS]:
        VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "changes",
    [
        ("length: 40", "lenght: 40"),
        ("units: mm", "units: feet"),
        ("closure: 1", "closure: 2"),
        ("[100, 0]", "[100]"),
        ("psalm: 1\n", ""),
        ("units: mm", "gears: [{links: [a, b], ratio: 2}]"),
        ("units: mm", "actuators: {tilt: {link: a, agianst: b}}"),
        ("units: mm", "loads: {forces: [{point: C, y: {table: a.csv}}]}"),
        ("units: mm", "loads: {gas_springs: [{between: [A, C], force: 100}]}"),
        ("units: mm", "friction: {all: {coefficent: 0.1}}"),
        ("units: mm", "motions: {dump: {tilt: {form: 1}}}"),
    ],
)
def test_a_fault_is_caught(changes):
    assert not VALIDATOR.is_valid(yaml.safe_load(edited(four_bar(), *changes)))
