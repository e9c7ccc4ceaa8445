"""Headless Chromium. Set PSALM_REQUIRE_BROWSER to fail, not skip, where there is none."""

import os
import shutil

import pytest

import psalm

UNWANTED = (
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "InitialWebUI", "WebUIReloadButton"),
    *("SpareRendererForSitePerProcess", "RenderDocument", "BackForwardCache", "PaintHolding"),
    *("MediaRouter", "DialMediaRouteProvider", "OptimizationHints", "Translate", "HttpsUpgrades"),
)
"""Chromium's own toolbar and spare processes cost more than the tests do, and the last few look for a network."""


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = os.environ.get("PSALM_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        refuse = pytest.fail if os.environ.get("PSALM_REQUIRE_BROWSER") else pytest.skip
        refuse("the page's tests need Chromium or Chrome, on the PATH or named in PSALM_BROWSER")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-quic", "--disable-sync", f"--disable-features={','.join(UNWANTED)}"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture(scope="module")
def tab(browser):
    """One for all of a file's tests, since opening it takes longer than most of them."""
    tab = browser.new_page()
    tab.set_default_timeout(20_000)
    return tab


@pytest.fixture
def page(tab):
    errors = []
    listeners = {
        "pageerror": lambda error: errors.append(error),
        "dialog": lambda dialog: errors.append(dialog),
        "console": lambda message: errors.append(message.text) if message.type == "error" else None,
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1000, "height": 900})
    tab.emulate_media(color_scheme="light")
    yield tab
    tab.goto("about:blank")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert errors == []


@pytest.fixture
def opened(page, tmp_path):
    def open_report(shown):
        path, requests = tmp_path / "report.html", []
        psalm.report(shown, path)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        assert requests == [path.as_uri()]
        assert path.stat().st_size < 1_000_000
        return page

    return open_report
