"""axe-core on every view, in both themes, and nothing wider than the screen."""

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import serious
from tests.support.paths import ROOT

VIEWS = ["Explore", "Choose Sₐ", "Compare", "Slot by slot", "Theory"]
BUSY = "sched=order-et&distances=3,5,8,900&harvester=piecewise&method=closed_form&energy=200&m=x"


@pytest.mark.parametrize(("theme", "query"), [("light", BUSY), ("dark", "n=9&author=1&m=x")])
def test_no_serious_violation(visit, theme, query):
    user = visit(query, color_scheme=theme)
    user.unfold("Link and harvester")
    user.unfold("Method")
    for view in VIEWS:
        user.click(view)
        if view == "Theory":
            expect(user.page.locator("mjx-container").first).to_be_visible()
        assert serious(user.page) == []
    user.click("Import")
    user.page.get_by_label("Choose files").set_input_files(ROOT / "examples" / "signal_log.csv")
    user.type("Transmit power (dBm)", "0")
    expect(user.button("Apply Rice")).to_be_visible()
    assert serious(user.page) == []


@pytest.mark.parametrize(
    ("size", "query"),
    [((360, 740), ""), ((1024, 768), "present=1"), ((1280, 720), "n=24&sched=order-et")],
)
def test_no_view_scrolls_sideways(visit, size, query):
    user = visit(query, size=size)
    overflow = "s => { const e = document.querySelector(s); return e.scrollWidth - e.clientWidth }"
    for view in VIEWS:
        user.click(view)
        assert [user.page.evaluate(overflow, part) for part in ("html", "main", "#controls")] == [
            0
        ] * 3
