import pytest

import psalm
from psalm.output.analysis import write_analysis

# B runs on a circle of 1 in at 1 rad/s. With a rocker of 0.5 in, the loop cannot close at 90°.
SPEC = """psalm: 1
units: in
frame: {A: [0, 0], D: [4, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 1}
      - {arc: B-C, link: coupler, length: 3}
      - {arc: C-D, link: rocker, length: %s}
      - D-A
input: {from: 0, to: 90, step: 90}
"""


@pytest.fixture
def analysis(tmp_path):
    def written(rocker=3):
        write_analysis(psalm.analyze(psalm.loads(SPEC % rocker)), tmp_path / "analysis.csv")
        return (tmp_path / "analysis.csv").read_text()

    return written


@pytest.mark.parametrize(
    ("goal", "targets", "last"),
    [
        ("point: B", "path.csv", {"input": 90, "x": 0, "y": 25.4}),
        ("link: crank", "path.csv", {"input": 90, "angle": 90}),
        ("point: B, link: crank", "path.csv", {"input": 90, "x": 0, "y": 25.4, "angle": 90}),
        ("point: B", "{table: path.csv, columns: [x, y]}", {"x": 0, "y": 25.4}),
        ("point: C", "{table: path.csv, columns: [input, B y]}", {"input": 90, "y": 25.4}),
        ("link: crank", "{table: path.csv, columns: [input, omega]}", {"input": 90, "omega": 1}),
    ],
)
def test_a_goal_picks_its_columns_by_name(read, analysis, goal, targets, last):
    assert read(analysis(), targets, goal)[1:] == [pytest.approx(last)]


def test_columns_may_have_been_deleted(read):
    content = "input (deg),B x (in),B y (in),C x (in),C y (in)\n30,1,2,3,4\n"
    assert read(content) == [pytest.approx({"input": 30, "x": 76.2, "y": 101.6})]


def test_poses_need_their_columns_named(tmp_path, analysis):
    analysis()
    text = "psalm: 1\nunits: in\nfour_bar: {poses: {table: analysis.csv%s}}"
    pose = psalm.loads(text % ", columns: [B x, B y, crank angle]", folder=tmp_path).four_bar.poses[1]
    assert (pose.x, pose.y, pose.angle) == pytest.approx((0, 1, 90))
    with pytest.raises(psalm.SpecError, match="which columns"):
        psalm.loads(text % "", folder=tmp_path)


@pytest.mark.parametrize(
    ("rocker", "goal", "line", "words"), [(0.5, "point: B", 3, "not assembled"), (3, "point: Q", 1, "no column 'Q x'")]
)
def test_what_an_analysis_lacks_is_named(read, analysis, rocker, goal, line, words):
    with pytest.raises(psalm.SpecError, match=words) as caught:
        read(analysis(rocker), goal=goal)
    assert caught.value.line == line
