import math

import numpy as np
import pytest

import psalm
from psalm.spec.fields import Fault
from psalm.spec.formula import evaluate
from tests.support.specs import data_of, four_bar


@pytest.mark.parametrize(
    ("formula", "at_two"),
    [
        ("y = x^2", 4),
        ("-x**2", -4),
        ("2^x^3", 256),
        ("sin(pi/x)", 1),
        ("ln(e*x)", 1 + math.log(2)),
        ("7", 7),
        ("1/x", 0.5),
    ],
)
def test_a_formula_follows_ordinary_arithmetic(formula, at_two):
    assert evaluate(formula, np.array([2.0])) == pytest.approx([at_two])


@pytest.mark.parametrize(
    "formula",
    [
        "__import__('os')",
        "x.real",
        "[x]",
        "2x",
        "log(x)",
        "sine(x)",
        "t",
        "9^9^9^9",
        "1/(x-2)",
        "x if x else 1",
        "-" * 399 + "(",
        "True",
    ],
)
def test_anything_else_is_refused(formula):
    with pytest.raises(Fault):
        evaluate(formula, np.array([2.0]))


def goal(targets):
    section = f"synthesis:\n  goals:\n    - {{link: rocker, point: C, targets: {targets}}}"
    return psalm.loads(four_bar(more=section)).synthesis.goals[0]


def test_a_function_gives_the_same_targets_as_the_listed_case():
    targets = goal("{formula: y = x^2, x: [0, 1], count: 31, input: [0, 90], angle: [0, 90]}").targets
    listed = data_of("square-function")["synthesis"]["goals"][0]["targets"]
    assert [{"input": target.input, **target.wanted} for target in targets] == list(map(pytest.approx, listed))


def test_a_path_has_free_timing_unless_inputs_are_given():
    path = goal("{formula: 2*x + 1, x: [0, 2], count: 3}")
    assert [target.wanted for target in path.targets] == [
        {"x": 0, "y": 1},
        {"x": 1, "y": 3},
        {"x": 2, "y": 5},
    ]
    assert not path.timed
