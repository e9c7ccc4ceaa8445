"""The report in headless Chromium."""

import http.client
import threading
from dataclasses import replace

import numpy as np
import pytest

import psalm
from psalm.kinematics.design import Design
from psalm.page.server import LiveServer
from psalm.synthesis.standing import standing
from tests.support.kinds import kind
from tests.support.outlines import round_the_crank
from tests.support.pictured import carrying, crank, traded
from tests.support.specs import ROOT, case, edited, four_bar, load, text_of

HOSTILE = "</script><img src=x onerror=alert(1)> & $x$ /* data */"
JOINTS = """() => {
  const toWorld = document.querySelector('#stage > g').getCTM().inverse();
  const place = (node) => new DOMPoint(node.cx.baseVal.value, node.cy.baseVal.value).matrixTransform(toWorld);
  const shown = [...document.querySelectorAll('.joint')].filter((node) => node.style.display !== 'none');
  return shown.map(place).map(({x, y}) => [x, y]);
}"""
HIGHEST_BEFORE_RETURNING = """() => new Promise((resolve) => {
  let highest = 0;
  const watch = () => {
    const angle = Number(document.getElementById('scrub').value);
    highest = Math.max(highest, angle);
    angle < 80 ? resolve(highest) : requestAnimationFrame(watch);
  };
  document.getElementById('play').click();
  watch();
})"""
LINK_ENDS = """() => {
  const toWorld = document.querySelector('#stage > g').getCTM().inverse();
  return [...document.querySelectorAll('.bar, .plate')].map((node) => {
    const {x, y} = node.getPointAtLength(0);
    const end = new DOMPoint(x, y).matrixTransform(toWorld.multiply(node.getCTM()));
    return [end.x, end.y];
  });
}"""


@pytest.fixture
def served(tmp_path):
    path = tmp_path / "live.yaml"
    path.write_text(four_bar())
    with LiveServer(path, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_the_loads_move_with_the_linkage_and_come_and_go(opened):
    page = opened(carrying(HOSTILE))
    ends = """(node) => [0, node.getTotalLength()].map((length) => {
      const toWorld = document.querySelector('#stage > g').getCTM().inverse().multiply(node.getCTM());
      const {x, y} = DOMPoint.fromPoint(node.getPointAtLength(length)).matrixTransform(toWorld);
      return [x, y];
    })"""
    for angle, pin, carried in ((90, [0, 40], True), (180, [-40, 0], False)):
        scrub(page, angle)
        assert page.locator(".wire").first.evaluate(ends) == pytest.approx(np.array([[100, 0], pin]), abs=0.01)
        assert page.locator(".payload").is_visible() == carried
    assert HOSTILE in page.locator(".load-name").all_text_contents()


def scrub(page, angle):
    page.locator("#scrub").evaluate(
        "(node, angle) => { node.value = angle; node.dispatchEvent(new Event('input')); }", angle
    )


def shown_input(page):
    return float(page.locator("#readout dd").first.inner_text().rstrip("°"))


def drawn(page, script=JOINTS):
    return np.array(page.evaluate(script)) @ [1, 1j]


def assert_drawn(page, positions, tolerance=0.02):
    joints = drawn(page)
    assert max(np.abs(joints - complex(*position)).min() for position in positions) < tolerance


@pytest.mark.parametrize("name", case("expected.yml"))
def test_the_drawn_joints_are_where_the_independent_solver_puts_them(opened, name):
    page = opened(load(name))
    for angle, joints in case("expected.yml")[name].items():
        scrub(page, angle)
        # Rapson's slide is drawn in steps of 0.19°, and the nearest is shown.
        assert_drawn(page, joints.values(), 1.2 if name == "rapson-slide" else 0.02)
        assert np.abs(drawn(page, LINK_ENDS)[:, None] - drawn(page)).min(axis=1).max() < 0.05


def test_each_motion_of_a_linkage_with_no_loop_can_be_chosen(opened):
    page = opened(kind("arm"))
    scrub(page, 60)
    assert_drawn(page, [(150, 259.81), (150 - 173.21, 359.81)])
    page.get_by_label("bend").check()
    scrub(page, 60)
    assert_drawn(page, [(259.81, 150), (259.81, 350)])
    assert "the input held at 30°" in page.locator("#facts").inner_text()
    assert "Transmission" not in page.locator("main").inner_text()


def test_play_reverse_keys_and_the_shared_cursor(opened):
    page = opened(load("four-bar"))
    scrub(page, 180)
    page.click("#play")
    page.wait_for_function("() => +document.getElementById('scrub').value > 185")
    page.click("#reverse")
    page.wait_for_function("() => +document.getElementById('scrub').value < 175")
    page.click("#play")
    page.click("h1")
    scrub(page, 0)
    page.keyboard.press("ArrowLeft")
    assert shown_input(page) == 359
    page.locator(".chart text.across", has_text="90").first.click()
    assert shown_input(page) == pytest.approx(90, abs=2)
    scrub(page, 90)
    misses = """(charts) => charts.map((chart) => chart.querySelector('.cursor').transform.baseVal[0].matrix.e
      - [...chart.querySelectorAll('.across')].find((number) => number.textContent === '90').getAttribute('x'))"""
    assert page.eval_on_selector_all("#charts .chart", misses) == pytest.approx([0] * 4, abs=1e-3)
    scrub(page, 0)
    assert "26.4°" in page.inner_text("#readout")  # the cosine rule, with B and D 60 apart


def test_zoom_and_pan_move_the_view_and_not_the_linkage(opened):
    page = opened(load("four-bar"))
    world, joints = page.locator("#stage > g").first, drawn(page)
    fitted = world.get_attribute("transform")
    page.click("#zoom-in")
    zoomed = world.get_attribute("transform")
    page.locator("#stage").drag_to(
        page.locator("#stage"), source_position={"x": 50, "y": 50}, target_position={"x": 150, "y": 90}
    )
    assert len({fitted, zoomed, world.get_attribute("transform")}) == 3
    assert drawn(page) == pytest.approx(joints, abs=1e-3)
    page.click("#fit")
    assert world.get_attribute("transform") == fitted


def test_a_rocker_swings_between_its_limits_and_has_another_assembly(opened):
    page = opened(psalm.loads(four_bar(60, 70, 50)))
    scrub(page, 180)
    assert page.is_visible("#open")
    assert page.locator("#gaps div").count() == 1
    scrub(page, 90)
    assert page.evaluate(HIGHEST_BEFORE_RETURNING) == pytest.approx(93.823, abs=1e-3)
    scrub(page, 0)
    height = (70**2 - 50**2) ** 0.5  # B is at 60, D at 100, and the triangle's foot at 110
    assert_drawn(page, [(110, height)], 1)
    page.check("#other")
    assert_drawn(page, [(110, -height)], 1)


@pytest.mark.usefixtures("brief_search")
def test_designs_are_compared_with_their_targets(opened):
    result = psalm.synthesize(load("ellipse-10"), keep=2)
    page = opened(result)
    assert page.locator("circle.wanted").count() == 10
    assert page.locator(".rival").count() == 1
    page.locator("#designs input").nth(1).check()
    pivot = psalm.analyze(result.alternatives[0].spec, [0]).points["D"]
    assert_drawn(page, [(pivot.x[0], pivot.y[0])])
    # A saved result has no timing in it, which is found again.
    page = opened(replace(result, alternatives=[]).spec)
    assert "0.000402" in page.inner_text("#designs")


def test_poses_bring_their_pivot_curves(opened):
    assert opened(load("martin-grid")).locator(".curve").count() == 2


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("loose-pins", "clearance at B"),
        ("loaded-slider", "Input torque"),
        ("fast-four-bar", "for full balance"),
        ("slender-coupler", "Critical speeds"),
    ],
)
def test_studies_appear_when_the_spec_has_their_data(opened, name, words):
    page = opened(load(name))
    assert words in page.inner_text("#studies")
    assert page.locator("#studies .chart").count() > 0


def test_a_cylinder_is_scrubbed_by_its_length(opened):
    page = opened(load("excavator-bucket"))
    scrub(page, 2050)
    tip = psalm.analyze(load("excavator-bucket"), [2050]).points["T"]
    assert_drawn(page, [(tip.x[0], tip.y[0])], 0.1)
    assert "2050 mm" in page.inner_text("#readout")


def test_names_stay_text_and_a_phone_needs_no_sideways_scrolling(opened):
    page = opened(
        psalm.loads(
            edited(
                text_of("four-bar"),
                "Crank-rocker with a coupler point",
                f"'{HOSTILE}'",
                "link: crank",
                f"link: '{HOSTILE}'",
            )
        )
    )
    assert page.inner_text("h1") == HOSTILE
    assert HOSTILE in page.inner_text("#legend")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_page_follows_the_file_and_keeps_its_view(page, served):
    page.goto(served.address)
    scrub(page, 90)
    page.click("#zoom-in")
    view = page.locator("#stage > g").first.get_attribute("transform")
    served.path.write_text(edited(four_bar(), "length: 120", "lenght: 120"))
    page.wait_for_selector("#error:has-text('live.yaml:8: unknown key')")
    assert "8:       - {arc: B-C" in page.inner_text("#error pre")
    served.path.write_text(four_bar(crank=30))
    page.wait_for_selector("#error", state="hidden")
    assert_drawn(page, [(0, 30)])
    assert page.locator("#stage > g").first.get_attribute("transform") == view
    page.goto("about:blank")


def test_the_server_is_on_loopback_and_serves_only_its_page(served):
    def status(path, **headers):
        connection = http.client.HTTPConnection(*served.server_address)
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status

    assert served.server_address[0] == "127.0.0.1"
    assert [status("/"), status("/live.yaml"), status("/../live.yaml"), status("/", Host="other.example")] == [
        200,
        404,
        404,
        403,
    ]


def test_the_key_of_a_chart_of_dots_promises_no_value(opened):
    charts = opened(psalm.load(ROOT / "tests" / "release" / "results" / "table.yaml")).locator(".chart")
    assert charts.filter(has_text="Error at each target").locator("li").all_text_contents() == ["x", "y"]
    assert charts.filter(has_text="Transmission angle").locator("li").text_content().startswith("loop 1: ")


def cells(page, table):
    return [row.locator("td").all_text_contents() for row in page.locator(f"{table} tbody tr").all()]


@pytest.mark.parametrize("goals", ["", "goals: [{point: B, within: 1, targets: [{input: 90, x: 0, y: 40}]}]"])
def test_requirements_have_their_margins_and_measures_their_charts(opened, goals):
    page = opened(psalm.loads(crank(goals=goals)))
    assert "least max(height) = 40 mm" in page.inner_text("#objectives")
    assert cells(page, "#requirements")[0] == ["height <= 35", "BROKEN", "40 mm at input 90°", "-5 mm"]
    assert page.locator("#requirements .broken").count() == 1
    assert ["reach (mm)", "-", "40", "-"] in cells(page, "#measures")
    scrub(page, 30)
    chart = page.locator("#measure-charts .chart").first
    assert (chart.locator("li").inner_text(), chart.locator(".limit").count()) == ("20", 2)
    page.select_option("#up", "B.y")
    page.select_option("#across", "crank.angle")
    assert page.inner_text("#cross li") == "20 at 30"


def test_a_curve_is_a_line_with_a_chart_of_its_distance(opened):
    page = opened(psalm.loads(round_the_crank()))
    assert page.eval_on_selector("#stage .wanted-curve", "(line) => line.getBBox().width") == pytest.approx(82)
    assert page.locator("#stage circle.wanted").count() == 0
    assert page.locator("figure", has_text="B from its curve (mm)").count() == 1


def test_a_gain_is_shown_where_it_is_known(opened):
    result = standing(Design.of(psalm.loads(crank(35, "maximize: reach"))))
    gained = replace(result.requirements[0], relaxed_by=7.0, gain=7.0)
    assert cells(opened(replace(result, constraints=[gained])), "#requirements")[0][-1] == "7 (20.00%) at 42 mm"


def test_a_mark_on_the_trade_off_chooses_its_design(opened):
    page = opened([psalm.loads(traded(radius)) for radius in (20, 30, 40)])
    page.locator(".mark").nth(1).click()
    assert "greatest 2 * reach = 60 mm" in page.inner_text("#objectives")
    assert page.locator("#designs input").nth(1).is_checked()
    assert page.locator(".mark.chosen > text").text_content() == "2"
    assert page.locator(".mark.broken > text").text_content() == "3"
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
