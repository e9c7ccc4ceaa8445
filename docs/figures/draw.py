"""Remake the pictures in the docs with PSALM itself. Run `python -m docs.figures.draw` from the checkout's root."""

import re
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import psalm
from tests.support.editor import Editor, serving
from tests.support.specs import ROOT, SPECS, edited, four_bar, load

HERE = Path(__file__).parent
ROD = "{arc: B-C, link: coupler, length: 120}"
ROCKER = "{arc: C-D, link: rocker, length: 80}"
DYADS = {
    1: (ROD, ROCKER),
    2: ("{arc: B-C, link: slider, guide: guide, angle: -90}", "{arc: C-D, link: guide, length: 45}"),
    3: ("{arc: B-C, link: guide, length: 45}", "{arc: C-D, link: slider, guide: guide, angle: -90}"),
    4: ("{arc: B-C, link: rod, length: 60}", "{arc: C-D, link: slider, guide: frame, angle: -90}"),
    5: ("{arc: B-C, link: slider, guide: crank, angle: 0}", "{arc: C-D, link: rod, length: 95}"),
    6: ("{arc: B-C, link: block, guide: yoke, angle: 90}", "{arc: C-D, link: yoke, guide: frame, angle: -90}"),
    7: ("{arc: B-C, link: yoke, guide: crank, angle: 0}", "{arc: C-D, link: block, guide: yoke, angle: -110}"),
    8: ("{arc: B-C, link: block, guide: crank, angle: 0}", "{arc: C-D, link: ram, guide: frame, angle: -90}"),
}

STUDIES = (
    "motorcycle-six-bar",
    "knitting-needle-improved",
    "knitting-guide-improved",
    "six-bar-dwell",
    "walking-leg",
    "toggle-press",
    "pick-and-place-six-bar",
    "bike",
    "loader",
    "lid",
    "hand-press",
)


def example(page, title):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return psalm.loads(re.search(rf'title="{title}"\n(.*?)```', text, re.DOTALL)[1])


def draw_dyads():
    for number, (first, second) in DYADS.items():
        text = edited(four_bar(more="input: {from: 35, to: 50}"), ROD, first, ROCKER, second)
        text = edited(text, "length: 60", "length: 85") if number == 4 else text
        text = edited(text, "closure: 1\n    ", "") if number > 5 else text
        psalm.plot(psalm.loads(text), HERE / f"dyad-{number}.svg", arcs=True, at=45)


def photograph(shown, path, part=None):
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        psalm.report(shown, Path(folder) / "page.html")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.goto((Path(folder) / "page.html").as_uri())
        if part:
            page.locator(part).screenshot(path=path)
        else:
            page.screenshot(path=path)


def photograph_the_editor():
    with serving(SPECS / "walking-leg.yaml") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        editor = Editor(browser.new_page(viewport={"width": 1400, "height": 900})).open(server)
        editor.click("C").page.screenshot(path=HERE / "editor.png")


def draw_hinge():
    hinge = load("hinge")
    for name, at in (("shut", hinge.drive.start), ("open", hinge.drive.stop)):
        psalm.plot(hinge, HERE / f"hinge-{name}.svg", at=at)


def main():
    draw_dyads()
    draw_hinge()
    photograph_the_editor()
    psalm.plot(example("tutorial.md", "crank.yaml"), HERE / "tutorial-four-bar.svg", arcs=True, at=60)
    psalm.plot(example("tutorial.md", "ram.yaml"), HERE / "tutorial-six-bar.svg", arcs=True, at=120)
    psalm.plot(load("martin-crank-rocker"), HERE / "pivot-curves.png")
    psalm.plot(psalm.shifted_syntheses(load("mutawe")), HERE / "mutawe.svg")
    psalm.plot(psalm.topologies(6), HERE / "six-bars.svg")
    for name in STUDIES:
        psalm.plot(load(name), HERE / f"{name}.svg")
    psalm.plot(load("bike"), HERE / "leverage.svg", chart=["leverage"], against="W.y")
    for name in ("knitting-needle", "knitting-needle-improved", "knitting-guide", "knitting-guide-improved"):
        photograph(load(name), HERE / f"{name}-motion.png", "#charts")
    psalm.plot(psalm.search(load("foot")).answers[0].result, HERE / "foot-leg.svg")
    six_bar = psalm.synthesize(load("six-bar-path"))
    psalm.plot(six_bar, HERE / "six-bar.gif")
    photograph(six_bar, HERE / "report.png")


if __name__ == "__main__":
    main()
