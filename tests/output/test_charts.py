"""Pictures of measures and trade-offs."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import psalm
from tests.support.pictured import crank, traded
from tests.support.specs import boom, four_bar


@pytest.fixture
def figures(monkeypatch):
    """The figures that would have been saved."""
    found = []
    monkeypatch.setattr("psalm.drawing.plot._save", lambda figure, path, _: (found.append(figure), path.touch()))
    return found


def test_the_measures_and_their_limits_go_below_the_linkage(figures, tmp_path):
    psalm.plot(psalm.loads(crank()), tmp_path / "a.svg", at=30)
    _, height, required = figures[0].axes
    line, mark, *limits = height.lines
    assert line.get_ydata() == pytest.approx(40 * np.sin(np.radians(line.get_xdata())))
    assert mark.get_xydata()[0] == pytest.approx([30, 20])
    assert [limit.get_ydata()[0] for limit in limits] == [35, -5]
    assert (height.get_ylabel(), required.get_ylabel()) == ("height (mm)", "B.x (mm)")
    assert figures[0].texts[0].get_text() == "reach = 40 mm"


def test_one_formula_against_another_has_a_line_for_each_design(figures, command, saved):
    names = [saved(crank(30), "_a.yaml"), saved(crank(40), "b.yaml")]
    assert command("plot", *names, "--chart", "height", "--against", "B.x").status == 0
    (axes,) = figures[0].axes
    arcs = [np.hypot(*line.get_data()) for line in axes.lines if len(line.get_xdata()) > 2]
    assert np.array(arcs) == pytest.approx(np.broadcast_to([[30], [40]], np.shape(arcs)))
    assert [text.get_text() for text in axes.get_legend().get_texts()] == names


def test_a_cylinder_is_charted_by_its_length(figures, tmp_path):
    spec = psalm.loads(yaml.safe_dump(boom(0, 0, False, 300) | {"synthesis": {"require": ["C.x <= 900"]}}))
    psalm.plot(spec, tmp_path / "a.svg", against="input")
    length, x = figures[0].axes[0].lines[0].get_data()
    assert x == pytest.approx((length**2 + 400**2 - 300**2) / 800)


def test_several_designs_give_their_trade_off(figures, command, saved):
    run = command("plot", saved(traded(30), "a.yaml"), saved(traded(40), "b.yaml"))
    (axes,) = figures[0].axes
    assert np.vstack([line.get_xydata() for line in axes.lines]) == pytest.approx(np.array([[60, 30], [80, 40]]))
    assert [text.get_text() for text in axes.texts] == ["a.yaml", "b.yaml (broken)"]
    assert "design 2 breaks height <= 35" in run.err


def test_a_name_is_not_mathtext_and_a_notebook_shows_measures(command, saved):
    name = saved(traded(30), "$x^$.yaml")
    assert command("plot", name, saved(traded(20)), "-o", "a.svg").status == 0
    assert name in Path("a.svg").read_text(encoding="utf-8")
    assert "height (mm)" in psalm.analyze(psalm.loads(crank()))._repr_svg_()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["spec.yaml", "--chart", "hieght"], "Did you mean 'height'"),
        (["spec.yaml", "--against", "reach"], "one number, 40 mm"),
        (["spec.yaml", "--against", ""], "a name is needed"),
        (["spec.yaml", "--chart", "B.y", "--arcs"], "nor have arcs"),
        (["spec.yaml", "--chart", "B.y", "-o", "a.gif"], "GIF"),
        (["spec.yaml", "spec.yaml"], "the same two objectives"),
        (["spec.yaml", "spec.yaml", "--at", 10], "no input position"),
        (["plain.yaml", "--against", "B.x"], "--chart"),
        (["spec.yaml", "plain.yaml", "--against", "B.x"], "cannot share a chart"),
    ],
)
def test_a_chart_that_cannot_be_drawn_says_why(command, saved, arguments, words):
    saved(crank())
    saved(four_bar(), "plain.yaml")
    run = command("plot", *arguments)
    assert (run.status, len(list(Path().iterdir()))) == (2, 2)
    assert words in run.err
