import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.driving import chromium, serving
from tests.browser.visit import PATIENCE_MS, Visit

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            launched = chromium(playwright)
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("Browser tests need Chromium: install it, or run `playwright install chromium`.")
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server_temp(tmp_path_factory):
    return tmp_path_factory.mktemp("server_temp")


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory, server_temp):
    with serving(tmp_path_factory.mktemp("server") / "log", env={"TMPDIR": str(server_temp)}) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens links in fresh browser profiles. Any script error, outside request or logged traceback fails."""
    visits, logged = [], len(server.log.read_text())

    def open_link(link, url=server.url, **context):
        visits.append(Visit(browser, url, link, **context))
        return visits[-1]

    yield open_link
    for one in visits:
        one.page.context.close()
    assert [fault for one in visits for fault in one.faults] == []
    assert "Traceback" not in server.log.read_text()[logged:]
