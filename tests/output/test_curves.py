"""A crank pin on a circle of 40 mm is 1 mm from a wanted circle of 41 mm, all the way round."""

import ezdxf
import numpy as np
import pytest

import psalm
from psalm.drawing.subject import Subject
from psalm.output.synthesis import figures, goal_text
from tests.support.outlines import round_the_crank
from tests.support.specs import four_bar


@pytest.fixture(scope="module")
def spec():
    return psalm.loads(round_the_crank(goal=", parts: [{from: 0, to: 0.5, even_speed: true, within: 2}]"))


def test_the_text_gives_distances_in_place_of_targets(spec):
    result = Subject.of(spec).result
    lines = goal_text(result, 1).splitlines()
    assert lines[1].startswith("Distance: mean 1 mm, greatest 1 mm at ")
    assert lines[2:] == [
        f"Chamfer distance {2 / 41:.3g} and stray {1 / 41:.3g}, in the curve's rms radius of 41 mm",
        "Part 1: the speed varies by up to 0.0%",
    ]
    assert figures(result)["Greatest distance (mm)"] == "1"


def test_the_picture_has_the_curve_as_a_line_and_its_distance_below(spec, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr("psalm.drawing.plot._save", lambda figure, *_: saved.append(figure))
    psalm.plot(spec, tmp_path / "a.png")
    stage, chart = saved[0].axes
    lines = {line.get_label(): line for line in stage.lines}
    assert "wanted" not in lines
    assert np.hypot(*lines["wanted curve"].get_data()) == pytest.approx(41)
    (along, distances), (_, allowed) = (line.get_data() for line in chart.lines)
    assert along[-1] == pytest.approx(82 * np.pi, rel=1e-4)
    assert distances == pytest.approx(1, abs=1e-3)
    assert set(allowed[along < 120]) == {2}
    assert np.isnan(allowed[along > 135]).all()


def test_the_dxf_has_a_layer_for_the_curve(spec, tmp_path):
    psalm.export(spec, tmp_path / "a.dxf")
    (line,) = ezdxf.readfile(tmp_path / "a.dxf").query('*[layer=="wanted B"]')
    assert line.closed
    assert np.hypot(*np.transpose(line.get_points("xy"))) == pytest.approx(41)


def test_a_build_misses_a_curve_by_its_distance():
    """The crank's length is even over 40 ± 1, so half of the builds are within 0.5."""
    text = round_the_crank(40, ", within: 0.5", crank="{value: 40, tol: 1}")
    found = psalm.analyze_tolerances(psalm.loads(text), builds=1000, distribution="uniform")
    assert found.monte_carlo.miss_targets == pytest.approx(0.5, abs=0.05)


def test_a_build_that_is_only_late_along_a_curve_does_not_miss_it():
    """C keeps to a circle about D, however long the coupler is, but not to its place on it."""
    arc = 100 + 80 * np.exp(1j * np.radians(np.linspace(70, 110, 81)))
    curve = arc[:, None].view(float).tolist()
    goal = f"{{point: C, curve: {curve}, within: 3, parts: [{{from: 0.2, to: 0.8, within: 0.05}}]}}"
    spec = psalm.loads(four_bar(coupler="{value: 120, tol: 0.5}", more=f"synthesis: {{goals: [{goal}]}}"))
    assert psalm.analyze_tolerances(spec, builds=200, distribution="uniform").monte_carlo.miss_targets == 0
