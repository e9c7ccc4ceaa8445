"""How long a drag in the editor takes in Chromium: from the pointer's event until the frame that shows it is drawn."""

import math
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import sync_playwright

import psalm
from benchmarks.common import PSALM, report
from tests.support.editor import Editor
from tests.support.specs import load

MOVES, ROUNDS = 30, 5

WATCH = """() => {
  let moved = 0;
  window.waits = [];
  document.addEventListener('pointermove', (event) => (moved = event.timeStamp), true);
  // The charts are the last thing to be redrawn, and a task that a frame's callback posts runs after its painting.
  new MutationObserver(() => {
    const since = moved;
    moved = 0;
    if (since) requestAnimationFrame(() => setTimeout(() => window.waits.push(performance.now() - since)));
  }).observe(document.querySelector('#charts svg'), {childList: true});
}"""
DRAWN = "(count) => new Promise(function wait(done) { waits.length > count ? done() : setTimeout(wait, 20, done); })"


def served(stack, path):
    command = [*PSALM, "edit", path, "--no-browser"]
    server = stack.enter_context(
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    )
    stack.callback(server.terminate)
    return server.stdout.readline().strip()


def waits(browser, address, joint):
    """In ms, for each move of a joint round a small circle."""
    with closing(browser.new_page(viewport={"width": 1400, "height": 900})) as page:
        page.goto(address)
        ((x, y),) = Editor(page).pixels(joint)
        page.mouse.move(x, y)
        page.mouse.down()
        page.evaluate(WATCH)
        for move in range(MOVES):
            page.mouse.move(x + 8 * math.cos(move), y + 8 * math.sin(move))
            page.evaluate(DRAWN, move)
        return page.evaluate("waits")


def main():
    ten_bar, path = load("draw-ten-bar"), psalm.synthesize(load("ten-bar-path")).spec
    cases = [
        ("draw-ten-bar, a pivot", ten_bar, "D"),
        ("draw-ten-bar, a moving pin", ten_bar, "C"),
        ("draw-ten-bar as a sketch", psalm.convert(ten_bar, at=60), "C"),
        ("ten-bar-path, with 24 targets", path, "F"),
    ]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright, ExitStack() as stack:
        browser, drags = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
        for rank, (_, spec, joint) in enumerate(cases):
            psalm.save(spec, file := Path(folder) / f"spec-{rank}.yaml")
            drags.append((served(stack, file), joint))
        # The drags take turns, since a busy spell slows everything.
        rounds = [[waits(browser, *drag) for drag in drags] for _ in range(ROUNDS)]
    pooled = [[wait for one in own for wait in one] for own in zip(*rounds, strict=True)]
    rows = [
        [name, f"{median(own):.0f}", f"{quantiles(own, n=10)[-1]:.0f}"]
        for (name, *_), own in zip(cases, pooled, strict=True)
    ]
    report(["Dragged", "Median (ms)", "Nine in ten (ms)"], rows)


if __name__ == "__main__":
    main()
