"""The report as a person meets it: what is in view, what can be read, and what the wheel and the keys do."""

import csv
import json
import re
from itertools import combinations, product

import numpy as np
import pytest

import psalm
from psalm.drawing.charts import Charts, charts_figure
from psalm.drawing.subject import subjects_of
from psalm.kinematics.design import Design
from psalm.page.report import page as page_of
from psalm.page.report import report_data
from psalm.topology.kinds import linkage_name
from tests.support.pictured import carrying, crank, traded
from tests.support.specs import ROOT, edited, four_bar, load, text_of

BOXES = """(nodes) => nodes.map((node) => {
  const {left, top, right, bottom} = node.getBoundingClientRect();
  return [left, top, right, bottom];
})"""
SCRUB = "(node, angle) => { node.value = angle; node.dispatchEvent(new Event('input')); }"
SHOW_EVERY_STEP = """async (angles) => angles.map((angle) => {
  Object.assign(document.getElementById('scrub'), {value: angle}).dispatchEvent(new Event('input'));
  return ['#stage text:not(.scale)', '#stage .joint', '#stage .ground'].map((kind) =>
    [...document.querySelectorAll(kind)].filter((node) => node.textContent || node.tagName !== 'text').map((node) => {
      const {left, top, right, bottom} = node.getBoundingClientRect();
      return [left, top, right, bottom];
    }));
})"""


def boxes(page, selector):
    return page.eval_on_selector_all(selector, BOXES)


def is_within(inner, outer):
    return inner[0] >= outer[0] and inner[1] >= outer[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def overlap(one, other):
    return min(one[2], other[2]) - max(one[0], other[0]) > 1 and min(one[3], other[3]) - max(one[1], other[1]) > 1


@pytest.fixture
def shown(page, tmp_path):
    def show(data, width=1400, height=900):
        (tmp_path / "page.html").write_text(page_of(data), encoding="utf-8")
        page.set_viewport_size({"width": width, "height": height})
        page.goto((tmp_path / "page.html").as_uri())
        return page

    return show


@pytest.fixture(scope="module")
def slider_crank():
    return report_data(load("slider-crank"))


def answers():
    """As many rows as a long search gives."""
    data = report_data(psalm.load(ROOT / "tests" / "release" / "results" / "table.yaml"))
    return data | {"designs": [data["designs"][0] | {"name": "Stephenson III six-bar", "file": "6-2-link4.yaml"}] * 20}


def demanding():
    limits = ", ".join(f"height <= {limit}" for limit in range(20, 50))
    return report_data([psalm.loads(edited(traded(radius), "height <= 35", limits)) for radius in (30, 40)])


@pytest.mark.parametrize(
    "made", [lambda: report_data(load("four-bar")), lambda: report_data(carrying()), demanding, answers]
)
def test_the_linkage_the_controls_and_a_chart_are_in_view_together(shown, made):
    page, screen = shown(made()), [0, 0, 1400, 900]
    stage, *controls = boxes(page, "#stage, #play, #scrub, #readout")
    assert all(is_within(box, screen) for box in (stage, *controls))
    assert stage[3] - stage[1] > 400
    assert any(is_within(box, screen) for box in boxes(page, ".chart"))
    page.evaluate("scrollTo(0, 1e5)")
    assert is_within(boxes(page, "#stage")[0], [0, -1, 1400, 900])

    page.set_viewport_size({"width": 360, "height": 640})
    page.evaluate("scrollTo(0, 0)")
    stage, play = boxes(page, "#stage, #play")
    assert is_within(stage, [0, 0, 360, 640])
    assert is_within(play, [0, 0, 360, 640])
    assert all(box[1] > play[3] for box in boxes(page, "table, .chart, .warnings li") if box[3] > box[1])
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("width", [1400, 340])
def test_axis_numbers_are_whole_apart_and_distinct_at_any_magnitude(shown, slider_crank, width):
    data = json.loads(json.dumps(slider_crank))
    assembly = data["designs"][0]["assemblies"][0]
    wave = np.sin(np.radians(assembly["input"]))
    levels = [
        (0, 5e6),
        (-1e6, 3),
        (-1.2345e9, 1e4),
        (-1e-7, 1e-12),
        (0, 1e-30),
        (-3e25, 1e25),
        (-0.001234, 1e-8),
        (7, 0),
    ]
    assembly["measures"] = [
        {"name": f"a very long name of measure {rank} " * 2, "unit": "", "values": (level + swing * wave).tolist()}
        for rank, (level, swing) in enumerate(levels)
    ]
    page = shown(data, width)
    page.select_option("#across", assembly["measures"][2]["name"])
    charts = page.eval_on_selector_all(
        ".chart > svg",
        f"""(pictures) => pictures.map((picture) => {{
          const texts = [...picture.querySelectorAll('text')];
          return [({BOXES})([picture, ...texts]), texts.map((text) => text.classList + text.textContent)];
        }})""",
    )
    assert len(charts) == len(levels) + 5
    for (frame, *numbers), texts in charts:
        assert all(is_within(box, frame) for box in numbers), texts
        assert not any(overlap(*pair) for pair in combinations(numbers, 2)), texts
        assert len(set(texts)) == len(texts) >= 4
    assert "up−4000000" in charts[len(levels) + 2][1]  # r ω² (1 + r / l) is 5.08e6 mm/s²


def test_rounding_shows_as_zero_and_real_small_values_do_not(shown):
    more = """
measures: {drift: C.y, lift: C.ay, tiny: C.x / 1e9, least: min(C.y)}
synthesis: {require: [abs(C.y) <= 1], minimize: max(abs(C.vy))}"""
    page = shown(report_data(psalm.loads(text_of("slider-crank") + more)))
    page.select_option("#output", "Point C")
    page.locator("#scrub").evaluate(SCRUB, 90)
    assert page.locator("#charts li", has_text="y:").all_text_contents() == ["y: 0"] * 3
    assert page.locator("#measure-charts li").all_text_contents()[:3] == ["0", "0", "1.342e−7"]  # √(140² − 40²)
    assert not re.search(r"e[-−][1-9]\d", page.inner_text("main"))

    slow = report_data(psalm.loads(edited(text_of("slider-crank"), "rpm: 3000", "rpm: 0.000001")))
    (slide,) = (one for one in slow["designs"][0]["assemblies"][0]["outputs"] if one["name"].startswith("Slide"))
    assert slide["series"][2][0][0] == pytest.approx(-40 * (1e-6 * np.pi / 30) ** 2 * (1 + 40 / 140), rel=1e-4, abs=0)


def test_an_exact_design_scores_zero_and_a_balanced_one_does_not_shake():
    assert dict(report_data(load("martin-crank-rocker"))["designs"][0]["summary"])["Objective"] == "0"
    studies = report_data(psalm.balance(load("fast-four-bar")).spec)["designs"][0]["assemblies"][0]["studies"]
    (shaking,) = (one for one in studies[0]["charts"] if one["title"].startswith("Shaking force"))
    sizes = np.abs(shaking["series"])
    assert not ((sizes > 0) & (sizes < 1e-9)).any()


@pytest.mark.parametrize(("name", "width"), [("jansen-leg", 1400), ("knitting-guide", 375), ("draw-ten-bar", 375)])
def test_labels_keep_off_each_other_and_off_the_pivots(shown, name, width):
    data = report_data(load(name))
    page = shown(data, width)
    for labels, pins, grounds in page.evaluate(SHOW_EVERY_STEP, data["designs"][0]["assemblies"][0]["input"][::12]):
        assert len(labels) > 5
        assert not any(overlap(*pair) for pair in (*combinations(labels, 2), *product(labels, pins + grounds)))


def test_the_wheel_scrolls_the_page_and_zooms_only_with_control(shown, slider_crank):
    page = shown(slider_crank, 800, 600)
    world = page.locator("#stage > g").first
    fitted = world.get_attribute("transform")
    page.hover("#stage")
    page.mouse.wheel(0, 60)
    page.wait_for_function("() => scrollY === 60")
    assert world.get_attribute("transform") == fitted
    assert page.eval_on_selector("#stage", "(stage) => getComputedStyle(stage).touchAction") == "pan-y"
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_selector("#stage:not(.fitted)")
    assert world.get_attribute("transform") != fitted
    assert page.evaluate("scrollY") == 60


def test_space_plays_after_a_click_but_presses_a_button_reached_with_tab(shown):
    page = shown(report_data(psalm.loads(four_bar(60, 70, 50))))
    world = page.locator("#stage > g").first
    for control, label in (("#zoom-in", "Pause"), ("#other", "Play")):
        page.click(control)
        view = world.get_attribute("transform")
        page.keyboard.press("Space")
        assert (page.inner_text("#play"), world.get_attribute("transform")) == (label, view)
    assert page.is_checked("#other")
    page.click("#zoom-in")
    view = world.get_attribute("transform")
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    assert page.inner_text("#play") == "Play"
    assert world.get_attribute("transform") != view


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_and_links_stand_out_in_either_mode(shown, slider_crank, page, scheme):
    page.emulate_media(color_scheme=scheme)
    shown(slider_crank)

    def luminance(selector, style):
        painted = """(node, style) => {
          const pen = new OffscreenCanvas(1, 1).getContext('2d');
          pen.fillStyle = getComputedStyle(node)[style];
          pen.fillRect(0, 0, 1, 1);
          return [...pen.getImageData(0, 0, 1, 1).data];
        }"""
        red_green_blue = np.array(page.eval_on_selector(selector, painted, style)[:3]) / 255
        return ((red_green_blue + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722] + 0.05

    paper = luminance("body", "backgroundColor")
    assert (paper < 0.1) == (scheme == "dark")
    inks = {"h1": "color", "#play": "color", ".chart text": "fill", "#stage text": "fill", ".bar": "stroke"}
    for selector, style in (inks | {".hatch": "stroke", ".chart g path": "stroke"}).items():
        ink = luminance(selector, style)
        assert max(ink / paper, paper / ink) > 4.5, selector  # WCAG 2, level AA


def test_different_linkages_go_by_their_names(shown):
    specs = [
        psalm.loads(four_bar(), "short.yaml"),
        load("six-bar-dwell"),
        psalm.loads(text_of("slider-crank"), "ram.yaml"),
    ]
    labels = shown(report_data(specs)).locator("#designs label").all_inner_texts()
    assert [label.strip().split("\n") for label in labels] == [
        ["1. Four-bar", "short.yaml"],
        ["2. Stephenson III six-bar", "six-bar-dwell.yaml"],
        ["3. Four-bar with a slide", "ram.yaml"],
    ]
    assert linkage_name(Design.of(load("jansen-leg")).linkage) is None
    six_bars = {linkage_name(Design.of(psalm.topology_spec(one)).linkage) for one in psalm.topologies(6)}
    assert six_bars == {f"{name} six-bar" for name in ("Watt I", "Watt II", "Stephenson I", "Stephenson III")}


def test_a_chart_is_downloaded_with_names_as_text(shown):
    data = report_data(psalm.loads(crank()))
    data["designs"][0]["assemblies"][0]["measures"][0]["name"] = '=SUM(1, "2")'
    page = shown(data)
    with page.expect_download() as download:
        page.locator("#measure-charts .save").first.click()
    assert download.value.suggested_filename == "spec-sum-1-2-mm.csv"
    assert download.value.path().read_bytes().startswith(b"\xef\xbb\xbf")
    headings, *rows = csv.reader(download.value.path().read_text("utf-8-sig").splitlines())
    assert headings == ["Input (°)", '\'=SUM(1, "2") (mm)']
    inputs, heights = np.array(rows, dtype=float).T
    assert (inputs[0], inputs[-1]) == (0, 90)
    assert heights == pytest.approx(40 * np.sin(np.radians(inputs)), abs=1e-4)


def test_another_page_can_claim_a_pointer_and_redraw_under_a_held_view(shown, slider_crank):
    page = shown(slider_crank)
    pivot = page.evaluate(
        """async (assembly) => {
          const {Stage} = await import('psalm/stage.js');
          const element = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
          element.style = 'position: fixed; inset: 0; width: 600px; height: 400px; z-index: 9';
          const stage = (window.own = new Stage(document.body.appendChild(element)));
          stage.load(assembly);
          const move = () => stage.load({...assembly, box: [[0, 0], [1, 1]]});
          stage.claim = (at) => Math.hypot(...at) < 5 ? {move, end: (to) => (window.dropped = to)} : null;
          return [stage.toScreen([0, 0]), stage.toScreen([30, 20])];
        }""",
        slider_crank["designs"][0]["assemblies"][0],
    )
    page.mouse.move(*pivot[0])
    page.mouse.down()
    page.mouse.move(*pivot[1], steps=3)
    page.mouse.up()
    assert page.evaluate("dropped") == pytest.approx([30, 20], abs=0.5)
    assert page.evaluate("own.toScreen([0, 0])") == pytest.approx(pivot[0])


def test_a_picture_too_shows_rounding_as_level_and_keeps_its_numbers_whole():
    formulas = ["C.ay", "distance(B, C)", "-C.ax * 1e6"]
    figure = charts_figure([Charts(subjects_of(load("slider-crank"))[0], formulas)])
    figure.draw_without_rendering()
    still, level, _ = figure.axes
    assert not still.lines[0].get_ydata().any()
    assert level.get_ylim() == pytest.approx((126, 154))
    for axes in figure.axes:
        assert is_within(axes.get_tightbbox().extents, figure.bbox.extents)
