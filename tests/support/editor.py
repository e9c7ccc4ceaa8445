"""The editor in Chromium, worked with real pointer events at places that are given in the model's coordinates."""

import threading
from contextlib import contextmanager

from psalm.editor.file import SpecFile
from psalm.editor.server import EditorServer


@contextmanager
def serving(path, port=0):
    with EditorServer(SpecFile.opened(path), port) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class Editor:
    def __init__(self, page):
        self.page, self.mouse, self.keys = page, page.mouse, page.keyboard

    def open(self, server):
        self.page.goto(server.address)
        return self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", state="attached")
        return self

    @property
    def text(self):
        return self.settle().page.input_value("#yaml")

    def pixels(self, *places):
        """A place is a joint's name, or x and y."""
        return self.settle().page.evaluate(
            """(places) => places.map((place) => {
              const joints = [...document.querySelectorAll('#stage [data-point]')];
              const joint = joints.find((one) => one.dataset.point === place);
              const [x, y] = joint ? [joint.cx.baseVal.value, joint.cy.baseVal.value] : place;
              const toScreen = (joint ?? document.querySelector('#stage > g')).getScreenCTM();
              const point = new DOMPoint(x, y).matrixTransform(toScreen);
              return [point.x, point.y];
            })""",
            list(places),
        )

    def click(self, *places):
        for pixel in self.pixels(*places):
            self.mouse.click(*pixel)
        return self.settle()

    def drag(self, *places, steps=3, drop=True):
        first, *others = self.pixels(*places)
        self.mouse.move(*first)
        self.mouse.down()
        for pixel in others:
            self.mouse.move(*pixel, steps=steps)
        if drop:
            self.mouse.up()
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True).locator("visible=true").first
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def save(self):
        self.keys.press("Control+s")
        self.page.wait_for_selector("#saved:text-is('Saved')")
        return self
