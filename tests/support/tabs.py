"""Browser tabs that serve one test after another.

Loading the dashboard in a new tab takes several times as long as starting it afresh in a tab that
has its libraries already. restart.js does the latter.
"""

from contextlib import suppress
from pathlib import Path

from playwright.sync_api import Error

_RESTART = Path(__file__).with_name("restart.js")


class Tabs:
    """The tabs of one browser context. Those that no test is using hold a stopped dashboard."""

    def __init__(self, context):
        self._context = context
        self._spare = []
        context.add_init_script(path=_RESTART)

    def new(self):
        """Return a blank tab."""
        return self._context.new_page()

    def spare(self):
        """Return the tab that was last given back, or None if all are in use."""
        return self._spare.pop() if self._spare else None

    def give_back(self, page):
        """Stop the dashboard in a tab, and keep the tab for the next test."""
        try:
            page.evaluate("stopDashboard()")
        except Error:  # the test has left the dashboard, or it never started
            self.close(page)
            return
        page.unroute_all(behavior="ignoreErrors")
        page.mouse.move(0, 0)
        session = self._context.new_cdp_session(page)
        session.send("Page.resetNavigationHistory")
        session.detach()
        self._spare.append(page)

    def close(self, page):
        """Close a tab, and clear the storage that it shares with the others."""
        with suppress(Error):  # it may be closed already, or show no page of ours
            page.evaluate("localStorage.clear(); void indexedDB.deleteDatabase('swipt')")
        page.close()
