"""The editor in Chromium, with real pointer events. The library reads the files that it saves."""

import math
import socket

import numpy as np
import pytest

import psalm
from tests.support.editor import Editor, serving
from tests.support.specs import edited, text_of

COMMENTED = """\
# Wiper drive, as built in March
psalm: 1
units: mm
frame:
  A: [0, 0]        # the motor
  D: [100, 0]      # may move along the rail
loops:
  - closure: 1     # elbow up
    arcs:
      - {arc: A-B, link: crank,   length: 40}
      - {arc: B-C, link: coupler, length: {value: 120, tol: 0.05}}
      - {arc: C-D, link: rocker,  length: {value: 80, tol: 0.1}}   # bought in
      - D-A

synthesis:
  require: range(rocker.angle) >= 55   # the swept arc
"""


@pytest.fixture
def editor(browser, tmp_path, monkeypatch):
    """Each test has a browser profile and a folder of its own, and the page may load nothing from elsewhere."""
    monkeypatch.chdir(tmp_path)
    page, errors = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.on("pageerror", errors.append)
    page.on("dialog", errors.append)
    page.on("request", lambda one: one.url.startswith(("http://127.0.0.1:", "data:")) or errors.append(one.url))
    page.set_default_timeout(30_000)
    yield Editor(page)
    page.close()
    assert errors == []


@pytest.fixture
def path(tmp_path):
    (tmp_path / "spec.yaml").write_text(text_of("sketch"), encoding="utf-8")
    return tmp_path / "spec.yaml"


def test_a_four_bar_is_drawn_from_nothing(editor, tmp_path):
    with serving(None) as server:
        editor.open(server).press("Link").click((0.3, -0.2))
        editor.keys.type("40,90\n")
        editor.click((120, 70), (100, 0.8)).keys.press("Escape")
        assert "Nothing is fixed" in editor.page.inner_text("#lacks")
        editor.press("Ground").click("A", "D")
        assert "no input" in editor.page.inner_text("#lacks")
        editor.press("Motor").click((0, 20)).press("Point").click((50, 90))
        assert editor.page.inner_text("#lacks") == "" and editor.page.locator("#charts .chart").count() == 3
        drawn = editor.text
        editor.press("Select").drag((0, 20), (-14, 14), (-20, 0))
        assert editor.text == drawn and np.allclose(*editor.pixels("B", (-40, 0)), atol=4)
        editor.press("Save").type("Its name, in the folder where PSALM was started", "mine")
        editor.page.wait_for_selector("#saved:text-is('Saved')")
    assert [one.name for one in tmp_path.iterdir()] == ["mine.yaml"]
    spec = psalm.load("mine.yaml")
    assert spec.sketch.joints == {"A": (0, 0), "B": (0, 40), "C": (120, 70), "D": (100, 0), "P": (50, 90)}
    assert psalm.check(spec).four_bar_type == "crank-rocker" and psalm.analyze(spec).assembled.all()


def test_a_pivot_of_a_commented_spec_is_dragged(editor, path):
    path.write_bytes(COMMENTED.replace("\n", "\r\n").encode())
    with serving(path) as server:
        page = editor.open(server).page
        at, chart = float(page.input_value("#scrub")), page.inner_html("#charts")
        assert page.inner_text("#demands b >> nth=0") == "met"
        editor.drag("D", (130, -30), drop=False)
        assert page.inner_text("#demands b >> nth=0") == "broken" and page.inner_html("#charts") != chart
        editor.mouse.up()
        dragged = editor.text
        assert editor.press("Undo").text == COMMENTED and editor.press("Redo").text == dragged
        editor.save()
    was = psalm.analyze(psalm.loads(COMMENTED), inputs=[at]).points["C"]
    length = math.hypot(was.x[0] - 130, was.y[0] + 30)
    expected = edited(COMMENTED, "[100, 0]", "[130, -30]", "value: 80,", f"value: {round(length, 2):g},")
    assert path.read_bytes() == expected.replace("\n", "\r\n").encode()
    now = psalm.analyze(psalm.load(path), inputs=[at]).points["C"]
    assert (now.x[0], now.y[0]) == pytest.approx((was.x[0], was.y[0]), abs=0.02)


def test_a_curve_is_drawn_and_searched_for_and_an_answer_is_taken(editor, tmp_path):
    oval = [(80 + 50 * math.cos(turn), 40 + 20 * math.sin(turn)) for turn in np.linspace(0, math.tau, 25)]
    (path := tmp_path / "oval.yaml").write_text("# mine\npsalm: 1\nunits: mm\n", encoding="utf-8")
    with serving(path) as server:
        page = editor.open(server).press("Curve").drag(*oval, steps=1).tab("Solve").page
        page.select_option("#links", "4")
        page.select_option("#seconds", "15")
        asked = editor.text
        editor.press("Find linkages").press("Finish early")
        page.wait_for_selector("#trial", timeout=200_000)
        assert "Four-bar" in page.inner_text(".answer >> nth=0")
        taken = editor.press("Take it").text
        assert editor.press("Undo").text == asked and editor.press("Redo").save().text == taken
    assert [one.name for one in tmp_path.iterdir()] == ["oval.yaml"] and taken.startswith("# mine\n")
    found = psalm.analyze(psalm.load(path))
    x, y = found.points["P"].x, found.points["P"].y
    assert found.assembled.all() and np.abs(np.hypot((x - 80) / 50, (y - 40) / 20) - 1).max() < 0.2
    assert (np.ptp(x), np.ptp(y)) == pytest.approx((100, 40), abs=6)


def test_an_outside_edit_is_followed_and_never_overwritten(editor, path):
    with serving(path) as server:
        page = editor.open(server).page
        path.write_text(theirs := edited(text_of("sketch"), "D: [100, 0]", "D: [110, 0]"), encoding="utf-8")
        page.wait_for_selector("#toast:has-text('changed outside')")
        assert editor.text == theirs and np.allclose(*editor.pixels("D", (110, 0)), atol=0.1)

        editor.drag("D", (120, -20))
        path.write_text(theirs := theirs + "input: {rpm: 33}\n", encoding="utf-8")
        editor.press("Save").page.wait_for_selector("#outside")
        assert path.read_text("utf-8") == theirs
        editor.press("Keep both").page.wait_for_selector("#outside", state="detached")
        editor.save()
        spec = psalm.load(path)
        assert (spec.sketch.joints["D"], spec.input.rpm) == ((120, -20), 33)

        mine = editor.drag("D", (100, -20)).text
        path.write_text(theirs := edited(spec.text, "D: [120", "D: [125"), encoding="utf-8")
        page.wait_for_selector("#outside:has-text('on the same lines')")
        editor.press("Save mine as a copy").page.wait_for_selector("#outside", state="detached")
        assert editor.text == path.read_text("utf-8") == theirs
        assert psalm.load(path.with_name("spec-copy.yaml")).text == mine


def test_unsaved_work_survives_a_reload_and_a_server_on_another_port(editor, path):
    with serving(path) as server:
        mine = editor.open(server).drag("D", (120, -20)).text
        editor.page.reload()
        assert editor.text == mine and editor.press("Undo").text == text_of("sketch")
        editor.press("Redo")
    editor.page.goto("about:blank")
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
    with serving(path, port) as other:
        assert other.server_port != server.server_port and editor.open(other).text == mine
        assert [one.name for one in path.parent.iterdir()] == ["spec.yaml"] and path.read_text("utf-8") != mine
        editor.save()
        assert psalm.load(path).sketch.joints["D"] == (120, -20)
        path.unlink()
        editor.page.wait_for_selector("#saved:text-is('Unsaved changes')")
        editor.page.reload()
        assert editor.text == mine


def test_typing_changes_the_drawing_and_names_stay_text(editor, path):
    name = "<img src=x onerror=alert(1)>"
    with serving(path) as server:
        page = editor.open(server).page
        page.fill("#yaml", text_of("sketch").replace("P: [63, 64]", f"'{name}': [60, 90]").replace("P]", f"'{name}']"))
        assert np.allclose(*editor.pixels(name, (60, 90)), atol=0.1)
        assert name in editor.click(name).page.inner_text("#inspector") and page.locator("img").count() == 0
        page.fill("#yaml", "psalm: 1\nsketch: [\n")
        assert "last text that could be read" in editor.settle().page.inner_text("#lacks")
        assert "stale" in page.get_attribute("body", "class")


def test_a_picture_is_set_to_scale_and_traced(editor, tmp_path):
    svg = (
        b'<svg xmlns="http://www.w3.org/2000/svg" width="400" height="200"><path d="M100 100h200" stroke="red"/></svg>'
    )
    with serving(tmp_path / "traced.yaml") as server:
        page = editor.open(server).page
        page.set_input_files("#picture", {"name": "part.svg", "mimeType": "image/svg+xml", "buffer": svg})

        def click_the_ends():
            box = page.locator("#stage image").bounding_box()
            for share in (0.25, 0.75):
                editor.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)

        click_the_ends()
        editor.type("The true distance between the two points, in mm", "750").press("Link").keys.down("Alt")
        click_the_ends()
        editor.keys.up("Alt")
        editor.press("Ground").click("A").press("Drive link1").save()
    assert math.dist(*psalm.load("traced.yaml").sketch.joints.values()) == pytest.approx(750, abs=4)
    assert [one.name for one in tmp_path.iterdir()] == ["traced.yaml"]


def test_the_report_and_the_parts_are_a_click_away(editor, tmp_path):
    with serving(tmp_path / "four-bar.yaml") as server:
        editor.open(server).press("Examples").type("Filter", "coupler point")
        editor.page.wait_for_selector("#stage [data-point=P]")
        for names, words in ((["Report"], "Crank-rocker with a coupler point"), (["Parts", "Use these"], "coupler")):
            with editor.page.expect_popup() as opened:
                for name in names:
                    editor.press(name)
            opened.value.wait_for_url("**.html")
            assert words in opened.value.inner_text("body")
            opened.value.close()
    assert [one.name for one in tmp_path.iterdir()] == ["four-bar-parts"]
