"""A real browser on the real server. Any console error or outside request fails a test."""

import pytest
from playwright.sync_api import expect

from tests.support.harness import FLAGS, browsing, installed_browser, serving
from tests.support.visitor import Visitor

CLIPBOARD = ["clipboard-read", "clipboard-write"]

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with browsing() as running:
        yield running


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    """Only a profile on disk keeps Plotly compiled, which saves two seconds for each page."""
    context = browser.browser_type.launch_persistent_context(
        tmp_path_factory.mktemp("profile"),
        executable_path=installed_browser(),
        args=FLAGS,
        permissions=CLIPBOARD,
    )
    yield context
    context.close()


@pytest.fixture
def visit(browser, profile, server):
    visitors = []

    def open_page(query="", url=None, size=(1440, 900), color_scheme="light", phone=False):
        touch = {"is_mobile": True, "has_touch": True, "permissions": CLIPBOARD}
        page = browser.new_page(**touch) if phone else profile.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        # Without a graphics card, the pulse of "computing…" takes the processor from the workers.
        page.emulate_media(color_scheme=color_scheme, reduced_motion="reduce")
        visitors.append(Visitor(page, url or server.url))
        return visitors[-1].open(query)

    yield open_page
    for visitor in visitors:
        if not visitor.page.is_closed():
            visitor.page.evaluate("localStorage.clear()")
            visitor.page.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []
