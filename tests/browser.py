"""Real Chromium, for the tests of pages."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        yield browser
        browser.close()


def watched(page):
    """Two lists that fill with the page's errors and dialogs, and with what it asks for."""
    faults, asked = [], []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda note: note.type == "error" and faults.append(note.text))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: asked.append(request.url))
    return faults, asked


@contextmanager
def opened(path, width=1200, height=900):
    """Yield the page, and fail if it raises an error, opens a dialog or asks for another file."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        faults, asked = watched(page)
        page.goto(path.as_uri())
        yield page
    assert faults == []
    assert [url for url in asked if not url.startswith("data:")] == [path.as_uri()]
