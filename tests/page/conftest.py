"""Headless Chromium. Set PSALM_REQUIRE_BROWSER to fail, not skip, where there is none."""

import os
import shutil

import pytest

import psalm


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = os.environ.get("PSALM_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        refuse = pytest.fail if os.environ.get("PSALM_REQUIRE_BROWSER") else pytest.skip
        refuse("the page's tests need Chromium or Chrome, on the PATH or named in PSALM_BROWSER")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic", "--disable-sync"])


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(viewport={"width": 1000, "height": 900}), []
    page.on("pageerror", errors.append)
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("dialog", errors.append)
    page.set_default_timeout(20_000)
    yield page
    assert errors == []
    page.close()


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
