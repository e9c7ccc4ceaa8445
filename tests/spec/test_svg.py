"""Every page here is 100 mm high unless it says otherwise, so y in the spec is 100 less y in the file."""

from itertools import pairwise

import numpy as np
import pytest

import psalm
from tests.support.outlines import PAGE, asking, points_of, svg, with_middles
from tests.support.specs import SPECS

LINE = '<path d="M10 20 L30 20"/>'
TWO = """<g inkscape:groupmode="layer" inkscape:label="Foot path" id="layer1">
<rect id="foot" width="20" height="10"/></g>
<g id="Zones"><path id="p7" inkscape:label="step" d="M50 50 h5"/><path d="M0 90 h7 M0 80 h8"/></g>"""


@pytest.fixture
def drawn(tmp_path):
    def read(body, options="", page=PAGE):
        (tmp_path / "a.svg").write_text(body if body.startswith("<?xml") else svg(body, page), encoding="utf-8")
        return points_of(tmp_path, f"{{drawing: a.svg, {options}}}" if options else "a.svg")

    return read


def test_the_foot_has_its_real_size_with_y_upwards_and_its_corners():
    points = points_of(SPECS, "foot.svg")
    assert list(points[[0, 1, -1]]) == [20 + 10j, 80 + 10j, 20 + 10j]
    assert points.imag.max() == 28


@pytest.mark.parametrize(
    ("page", "ends"),
    [
        ('width="20cm" height="100mm" viewBox="0 0 100 50"', (20 + 60j, 60 + 60j)),
        ('width="1in" viewBox="10 0 254 254"', (23.4j, 2 + 23.4j)),
        ('width="72pt" height="6pc" viewBox="0 0 254 254"', (1 + 23.4j, 3 + 23.4j)),
        ('width="200mm" height="100mm" viewBox="0,0,100,100"', (60 + 80j, 80 + 80j)),
        ('width="200mm" height="100mm" viewBox="0 0 100 100" preserveAspectRatio="none"', (20 + 80j, 60 + 80j)),
        ('width="1in" height="1in"', np.array([10 + 76j, 30 + 76j]) * 25.4 / 96),
    ],
)
def test_the_page_gives_the_scale(drawn, page, ends):
    assert drawn(LINE, page=page) == pytest.approx(ends, abs=1e-8)


@pytest.mark.parametrize(
    "page", ['viewBox="0 0 100 100"', 'width="100" height="100px"', 'width="100%" viewBox="0 0 9 100"']
)
def test_a_drawing_with_no_real_size_asks_for_one(drawn, page):
    with pytest.raises(psalm.SpecError, match=r"no real size: the outline is 20 by 0.*width"):
        drawn(LINE, page=page)
    assert drawn(LINE, "width: 4 cm", page) == pytest.approx([20 + 160j, 60 + 160j])
    assert drawn(LINE, "units: in, move: [1, 2], reverse: true", page) == pytest.approx([763 + 2034j, 255 + 2034j])


def test_nested_transforms_turn_a_rectangle(drawn):
    points = drawn(
        '<g transform="translate(50,40) scale(2)">'
        '<rect transform="rotate(30 1 1)" x="1" y="1" width="8" height="3"/></g>'
    )
    corners = 52 + 42j + 2 * np.exp(1j * np.pi / 6) * np.array([0, 8, 8 + 3j, 3j, 0])
    assert points == pytest.approx(corners.conjugate() + 100j, abs=1e-8)


@pytest.mark.parametrize(
    "shape",
    [
        '<ellipse rx="30" ry="10"/>',
        '<circle r="10" transform="scale(-3 1)"/>',
        '<path d="M30 0A30 10 0 1 0 0 10a10,30 90 0030-10z"/>',
        '<rect x="-30" y="-10" width="60" height="20" rx="99"/>',
    ],
)
def test_an_ellipse_under_a_shear_is_flattened_closely_into_few_points(drawn, shape):
    points = drawn(f'<g transform="matrix(1 0 0 1 50 50) skewX(45)">{shape}</g>')
    local = (with_middles(points) - 100j).conjugate() - (50 + 50j)
    x, y = local.real - local.imag, local.imag
    slope = np.hypot(x / 900, y / 100 - x / 900)
    assert (np.abs((x / 30) ** 2 + (y / 10) ** 2 - 1) / (2 * slope)).max() < 1e-4 * 64
    assert points[0] == points[-1]
    assert np.ptp(x) == pytest.approx(60, abs=0.01)
    assert len(points) < 200


@pytest.mark.parametrize(
    "data",
    [
        "M0 0 Q10 0 20 20",
        "M0 0 q5 0 10 5 t10 15",
        "M0 0 C3.33333333 0 6.66666667 1.66666667 10 5 S16.66666667 13.33333333 20 20",
    ],
)
def test_beziers_of_a_parabola(drawn, data):
    points = with_middles(drawn(f'<path d="{data}"/>'))
    assert 100 - points.imag == pytest.approx(points.real**2 / 20, abs=4e-3)
    assert points.real.max() == 20


def test_a_smooth_curve_mirrors_only_one_of_its_own_degree(drawn):
    points = drawn('<path d="M0 0 C0 9 10 9 10 0 T30 0"/>')
    assert list(points[-2:]) == [10 + 100j, 30 + 100j]
    assert points.imag.max() == 100


@pytest.mark.parametrize(
    ("body", "points"),
    [
        ('<polygon points="0,0 10,0 5.,5"/>', [0, 10, 5 + 5j, 0]),
        ('<polyline points="0 0 5 0 10 0 4 0 20 0"/>', [0, 10, 4, 20]),
        ('<line x1="10%" x2="1in" y2="5"/>', [10, 96 + 5j]),
        ('<path d="m1. 1h4v-1.5.5"/>', [1 + 1j, 5 + 1j, 5 - 0.5j, 5]),
        (
            '<defs><path id="a" d="M0 0h5"/></defs><use xlink:href="#a" x="1" y="2" transform="scale(2)"/>',
            [2 + 4j, 12 + 4j],
        ),
        (
            '<symbol id="a" viewBox="0 0 1 1"><path d="M0 0L1 1"/></symbol><use href="#a" x="5" width="8" height="8"/>',
            [5, 13 + 8j],
        ),
        ('<svg x="10" y="5"><rect width="2" height="1"/></svg>', [10 + 5j, 12 + 5j, 12 + 6j, 10 + 6j, 10 + 5j]),
        (
            '<path d="M5 0V5"/><path d="M0 9L9 9"/><path d="M0 0H5.001"/><path d="M9 9L5 5"/><path d="M5 5V0"/>',
            [0, 5.001, 5, 5 + 5j, 9 + 9j, 9j],
        ),
    ],
)
def test_shapes_copies_and_pieces(drawn, body, points):
    assert (drawn(body) - 100j).conjugate() == pytest.approx(points, abs=1e-8)


def test_pieces_shorter_than_the_gaps_that_are_closed_keep_their_order(drawn):
    corners = np.round(50 + 50j + 40 * np.exp(1j * np.append(np.arange(300) / 1000, [2, 4, 0])), 6)
    lines = [f'<path d="M{a.real} {a.imag} {b.real} {b.imag}"/>' for a, b in pairwise(corners)]
    points = drawn("".join(np.random.default_rng(1).permutation(lines)))
    assert points[0] == points[-1]
    assert np.abs(np.diff(points)).sum() == pytest.approx(np.abs(np.diff(corners)).sum(), rel=1e-5)
    assert len(points) < 20


@pytest.mark.parametrize(
    "other",
    [
        '<g style="display:none"><circle r="5"/></g>',
        '<g visibility="hidden"><circle r="5"/></g>',
        '<circle r="5" class="a b"/><style>/* x */ .c, .b {display: none}</style>',
        '<circle r="5" opacity="0"/><rect width="100" height="100" fill="none"/>',
        '<marker><circle r="5"/></marker><clipPath><circle r="5"/></clipPath><symbol><circle r="5"/></symbol>',
        '<text>Foot</text><image href="photo.png"/><script>draw()</script><path display="none" d="M oops"/>',
    ],
)
def test_what_shows_no_line_is_left_out(drawn, other):
    assert list(drawn(other + LINE)) == [10 + 80j, 30 + 80j]


def test_the_choices_are_listed_and_each_can_be_followed(drawn):
    choices = r"4 separate.*'id: foot' \(closed, 20 by 10, from \[0, 100\]\), 'id: step' .*'piece: 3' .* or 'piece: 4'"
    with pytest.raises(psalm.SpecError, match=choices):
        drawn(TWO)
    widths = {"id: foot": 20, "layer: foot path": 20, "id: layer1": 20, "id: step": 5, "id: p7": 5, "piece: 4": 8}
    for options, width in (widths | {"layer: Zones, piece: 2": 7}).items():
        assert np.ptp(drawn(TWO, options).real) == width


@pytest.mark.parametrize(
    ("body", "options", "words"),
    [
        (TWO, "id: fot", "has the id 'fot'. Did you mean 'foot'"),
        (TWO, "piece: 5", "no piece 5"),
        (TWO, "ID: foot", "unknown key 'ID'. Did you mean 'id'"),
        (LINE, "width: 3, height: 2", "both width and height"),
        (LINE, "height: 2", "has no height"),
        (LINE, "units: furlong", "units cannot be 'furlong'"),
        ('<path d="M0 0H9 M9 0V9 M9 0H20"/>', "", r"more than two ends meet at \[9, 100\]"),
        ("<text>M</text>", "", "only text. Turn it into a path"),
        ('<circle r="5" display="none"/>', "", "but hidden ones"),
        ('<path d="M0 0 L5 5 L9 x 3"/>', "", r"a.svg:3: the path's data near"),
        ('<path d="M0 0 L5 5 H"/>', "", r"a.svg:3: the path's data near"),
        ('<path d="M0 0 L5 5 L1e999 3"/>', "", r"a.svg:3: a coordinate is too large"),
        (f'<g transform="translate(3 4) twist(2)">\n{LINE}</g>', "", "a.svg:3: the transform"),
        (f'<g style="transform: rotate(3deg)">{LINE}</g>', "", "a transform in CSS"),
        ('<circle r="2em"/>', "", "the length '2em'"),
        ("<g>", "", "a.svg:4: this is not valid SVG"),
        ('<g id="a"><use href="#a"/></g>', "", "one holds itself"),
        ('<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><svg>&b;</svg>', "", "entity 'b'"),
        ('<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY a SYSTEM "b.svg">]><svg>&a;</svg>', "", "entity 'a'"),
    ],
)
def test_refusals(drawn, body, options, words):
    with pytest.raises(psalm.SpecError, match=words):
        drawn(body, options)


def test_copies_of_copies_are_counted(drawn, monkeypatch):
    monkeypatch.setattr("psalm.spec.drawings.model.MOST_ELEMENTS", 500)
    with pytest.raises(psalm.SpecError, match="over 500 elements"):
        drawn("".join(f'<g id="g{rank}">' + f'<use href="#g{rank + 1}"/>' * 9 + "</g>" for rank in range(12)))


def test_the_entities_that_illustrator_writes_are_read(drawn):
    head = '<?xml version="1.0"?><!DOCTYPE svg SYSTEM "svg11.dtd" [<!ENTITY ns "http://www.w3.org/2000/svg">]>'
    body = f'<switch><foreignObject requiredExtensions="&ns;"/><g>{LINE}</g></switch>'
    assert list(drawn(f'{head}<svg xmlns="&ns;" {PAGE}>{body}</svg>')) == [10 + 80j, 30 + 80j]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (f'<use href="b.svg#c"/>{LINE}', "line 3: a copy of 'b.svg#c', which is not in this file, is passed over"),
        (f'<g clip-path="url(#c)">{LINE}</g>', "a clip or mask is passed over"),
        (f"<style>g > path {{display: none}}</style>{LINE}", "the style rule 'g > path'"),
        ('<path d="M0 0H50V50H0V0.5"/>', "ends are 1.0% of its size apart, so it is open"),
    ],
)
def test_warnings(tmp_path, body, words):
    (tmp_path / "a.svg").write_text(svg(body))
    (tmp_path / "b.svg").write_text(svg('<circle id="c" r="5"/>'))
    assert words in " ".join(psalm.check(psalm.loads(asking("a.svg"), folder=tmp_path)).warnings)
