"""A real browser on the real server. Any console error or outside request fails a test."""

from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from tests.support.harness import FLAGS, browsing, installed_browser
from tests.support.tabs import Tabs
from tests.support.visitor import PATIENCE_MS, Visitor

CLIPBOARD = ["clipboard-read", "clipboard-write"]

expect.set_options(timeout=PATIENCE_MS)


class Visit(NamedTuple):
    """A visitor, and what becomes of its tab after the test."""

    visitor: Visitor
    tabs: Tabs
    is_reusable: bool


@pytest.fixture(scope="session")
def browser():
    with browsing() as running:
        yield running


@pytest.fixture(scope="session")
def desktop_tabs(browser, tmp_path_factory):
    """Only a profile on disk keeps Plotly compiled, which saves two seconds for each new tab."""
    with browser.browser_type.launch_persistent_context(
        tmp_path_factory.mktemp("profile"),
        executable_path=installed_browser(),
        args=FLAGS,
        permissions=CLIPBOARD,
    ) as context:
        yield Tabs(context)


@pytest.fixture(scope="session")
def phone_tabs(browser):
    with browser.new_context(is_mobile=True, has_touch=True, permissions=CLIPBOARD) as context:
        yield Tabs(context)


@pytest.fixture
def visit(request, desktop_tabs, phone_tabs, server):
    """Give a function that opens the dashboard on a link, and returns its `Visitor`.

    The dashboard starts afresh, but as a rule in a tab of an earlier test. Ask for a ``new_tab`` if
    the test is about loading, or changes the tab itself: its scripts, styles or network. Another
    server's ``url`` always gets one. The tabs of a test that has failed are not used again.
    """
    visits = []
    earlier_failures = request.session.testsfailed

    def open_page(
        query="", url=None, size=(1440, 900), color_scheme="light", phone=False, new_tab=False
    ):
        tabs = phone_tabs if phone else desktop_tabs
        is_reusable = not new_tab and url is None
        spare = tabs.spare() if is_reusable else None
        page = spare or tabs.new()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        # Without a graphics card, the pulse of "computing…" takes the processor from the workers.
        page.emulate_media(color_scheme=color_scheme, reduced_motion="reduce")
        visitor = Visitor(page, url or server.url)
        visits.append(Visit(visitor=visitor, tabs=tabs, is_reusable=is_reusable))
        return visitor.restart(query) if spare else visitor.open(query)

    yield open_page

    problems = []
    for visitor, _, _ in visits:
        visitor.stop_listening()
        problems += visitor.problems
    has_passed = request.session.testsfailed == earlier_failures and not problems
    # The first tab goes back last and so is taken next, since the most used is the quickest.
    for visitor, tabs, is_reusable in reversed(visits):
        if is_reusable and has_passed:
            tabs.give_back(visitor.page)
        else:
            tabs.close(visitor.page)
    assert problems == []
