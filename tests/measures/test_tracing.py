import numpy as np
import pytest

import psalm
from psalm.algebra.jet import Jet
from psalm.kinematics.design import Design
from tests.support.specs import case, four_bar, load

FREE = "{min: 1, max: 200}"


def test_a_batch_takes_the_free_dimensions_in_file_order():
    spec = psalm.loads(four_bar(FREE, 120, FREE, FREE))
    expected = case("expected.yml")["four-bar"]
    paths = psalm.trace(spec, "C", list(expected), [[100, 40, 80], [200, 10, 10], [100, 40, 80]])
    assert paths.shape == (3, 3, 2)
    assert paths[0] == pytest.approx(np.array([joints["C"] for joints in expected.values()]), abs=1e-8)
    assert np.isnan(paths[1]).all()
    assert (paths[2] == paths[0]).all()


def test_an_open_design_does_not_spoil_the_next():
    paths = psalm.trace(psalm.loads(four_bar(40, FREE)), "D", [0], [[1], [120]])
    np.testing.assert_equal(paths[:, 0], [[np.nan, np.nan], [100, 0]])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("Q", [0]), "no point 'Q'"),
        (("P", [0], [[1, 2]]), r"shape \(n, 0\)"),
        (("P", [np.nan]), "finite angles"),
    ],
)
def test_a_bad_call_is_explained(arguments, words):
    with pytest.raises(psalm.PsalmError, match=words):
        psalm.trace(load("four-bar"), *arguments)


def test_jets_give_derivatives_with_respect_to_a_dimension():
    design = Design.of(load("slider-crank"))
    values = [Jet(value, 1.0) if value == 140 else value for value in design.values]
    x, _ = design.state(np.array([90.0]), values).point("C")
    assert x.first == pytest.approx([140 / np.sqrt(140**2 - 40**2)])
