import os
import shutil

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.driving import chromium_options, serving
from tests.browser.visit import PATIENCE_MS, Visit

expect.set_options(timeout=PATIENCE_MS)

SCREEN = {"viewport": {"width": 1366, "height": 768}}
# A page lives for a few seconds, which repays neither an emulated GPU nor V8's optimising compilers. Tabs
# share one process, which then reuses the scripts that it has compiled and seldom collects garbage.
V8_FLAGS = "--no-turbofan --no-maglev --max-lazy --min-semi-space-size=64 --no-flush-bytecode"
LIGHT = ["--disable-gpu", "--disable-software-rasterizer", "--process-per-site", f"--js-flags={V8_FLAGS}"]


def launch_options():
    """Chromium's headless shell, where it is installed, opens a page in two thirds of the time."""
    options = chromium_options()
    executable = shutil.which("chromium-headless-shell") or options["executable_path"]
    return {"executable_path": executable, "args": [*options["args"], *LIGHT]}


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(**launch_options())
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("Browser tests need Chromium: install it, or run `playwright install chromium`.")
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def profile(browser, server, tmp_path_factory):
    """One profile on disk for most visits, so that the dashboard's scripts are fetched and compiled once."""
    folder = tmp_path_factory.mktemp("profile")
    context = browser.browser_type.launch_persistent_context(folder, **launch_options(), **SCREEN)
    context.new_page().goto(f"{server.url}/_stcore/health")  # This tab keeps the shared process alive.
    yield context
    context.close()


@pytest.fixture(scope="session")
def server_temp(tmp_path_factory):
    return tmp_path_factory.mktemp("server_temp")


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory, server_temp):
    with serving(tmp_path_factory.mktemp("server") / "log", env={"TMPDIR": str(server_temp)}) as running:
        yield running


@pytest.fixture
def visit(browser, profile, server):
    """Opens links in new tabs. Any script error, outside request or logged traceback fails.

    A visit with options, such as a phone's screen, gets a fresh profile of its own. `prepare` is given the
    tab before it loads, and the visit then does not wait for the page to be drawn.
    """
    visits, logged = [], len(server.log.read_text())

    def open_link(link, url=server.url, prepare=None, **options):
        context = browser.new_context(**SCREEN | options) if options else profile
        page = context.new_page()
        if prepare:
            prepare(page)
        visits.append(Visit(page, url, link, wait=not prepare))
        return visits[-1]

    yield open_link
    for page in (one.page for one in visits):
        if page.context is not profile:
            page.context.close()
        elif not page.is_closed():
            page.evaluate("location.protocol === 'http:' && localStorage.clear()")
            page.close()
    profile.set_offline(False)
    assert [fault for one in visits for fault in one.faults] == []
    assert "Traceback" not in server.log.read_text()[logged:]
