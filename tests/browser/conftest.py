"""A real browser on the real server. Any console error or outside request fails a test."""

import pytest
from playwright.sync_api import expect

from benchmarks.harness import browsing, serving
from tests.browser.visitor import Visitor

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with browsing() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    visitors = []

    def open_page(query="", url=None, size=(1440, 900), **options):
        context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            permissions=["clipboard-read", "clipboard-write"],
            **options,
        )
        visitors.append(Visitor(context.new_page(), url or server.url))
        return visitors[-1].open(query)

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []
