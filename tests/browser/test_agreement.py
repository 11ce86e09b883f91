"""After any edits by any means, the page equals its own link opened afresh."""

import os
import random
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import Error

from tests.support.harness import settle
from tests.support.visitor import EDIT

SNAPSHOT = """() => {
  const seen = (selector) => [...document.querySelectorAll(selector)]
    .filter((e) => e.checkVisibility() && !e.closest('#undo, #redo, .error, .menu'));
  const plot = ({data, layout}) => [data.map((t) => [t.name, t.x, t.y]), layout.shapes?.map(
    (s) => [s.x0, s.x1, s.y0, s.y1])];
  return {
    inputs: Object.fromEntries(seen('#page input').map((i) => [i.id, [i.value, i.min, i.max]])),
    buttons: seen('#page button').map((b) => [b.textContent, b.ariaPressed]),
    texts: seen('#page :is(p, h2, td, .stat, .box)').map((e) => e.textContent),
    plots: Object.fromEntries(seen('.js-plotly-plot').map((p) => [p.closest('.plot').id, plot(p)])),
  };
}"""
# Set SWIPT_SEED to try other edits.
SEED = int(os.environ.get("SWIPT_SEED", 0))
TEXTS = ["2", "3", "5.50", "9", "0.4", "-47", "130", "1,3", "", "much"]
BUTTONS = (
    """:is([id*='"edit":']:not([id*='"edit":""']), button[name])"""
    """:not([id*='"present"'], [id*='"theory"'], .menu *)"""
)


class Hand:
    def __init__(self, user, seed):
        self.user, self.page, self.random = user, user.page, random.Random(seed)

    def any(self, selector):
        found = self.page.locator(selector).locator("visible=true")
        return found.nth(self.random.randrange(found.count() or 1))

    def type(self):
        box = self.any("#page .box input")
        box.fill(self.random.choice(TEXTS))
        box.press(self.random.choice(["Enter", "Tab", "Shift"]))

    def press(self):
        slider = self.any("[type=range]")
        for _ in range(self.random.randint(1, 3)):
            slider.press(self.random.choice(["ArrowLeft", "ArrowRight", "Home"]))

    def drag(self):
        slider = self.any("[type=range]:not(#field-n *)")
        slider.scroll_into_view_if_needed()
        if not (box := slider.bounding_box()):  # it went with the frame that was on its way
            return
        ends = [(box["x"] + box["width"] * self.random.random(), box["y"] + 9) for _ in range(2)]
        self.user.drag(*ends)

    def click(self):
        self.any(BUTTONS).click()

    def switch_view(self):
        self.user.button(
            self.random.choice(["Explore", "Choose Sₐ", "Slot by slot", "Compare"])
        ).click()

    def load_preset(self):
        self.any(".menu summary").click()
        self.any(""".menu [id*='"preset"']""").click()

    def use_plot(self):
        settle(self.page)
        if self.page.locator("#choice").is_visible():
            shape = self.user.of_plot("choice", "layout.shapes[0]")
            (left, right), (low, high) = self.user.ranges("choice")
            x, y = 0.8 * left + 0.2 * right, self.random.uniform(low, high)
            self.user.drag(*(self.user.pixel("choice", x, end) for end in (shape["y0"], y)))
        elif self.page.locator("#plane").is_visible() and "SNR" in self.user.traces("plane"):
            self.user.click_point("plane", "SNR", 0)

    def undo(self):
        self.page.keyboard.press(self.random.choice(["Control+z", "Control+Shift+Z"]))

    def go_back(self):
        self.page.evaluate("navigation.currentEntry.index && history.back()")

    def act(self):
        means = [self.type, self.press, self.drag, self.click, self.switch_view, self.use_plot] * 2
        means += [self.load_preset, self.undo, self.undo, self.go_back]
        self.random.shuffle(means)
        self.page.set_default_timeout(1500)
        for one in means:
            with suppress(Error):  # what was picked may go with the frame that is on its way
                one()
        self.page.set_default_timeout(30_000)


def snapshot(user):
    user.page.evaluate(
        "document.querySelectorAll('aside :not([open]) > summary').forEach(s => s.click())"
    )
    settle(user.page)
    return user.page.evaluate(SNAPSHOT)


def test_random_edits(visit):
    user, fresh = visit("view=choose&energy=125"), visit()
    hand, links = Hand(user, SEED), set()
    for _ in range(3):
        snapshot(user)
        hand.act()
        user.page.evaluate("document.activeElement.blur()")
        settle(user.page)
        for refused in user.page.locator("[aria-invalid=true]:visible").element_handles():
            refused.press("Escape")
        links.add(user.address())
        assert snapshot(user) == snapshot(fresh.open(user.address()))
    assert len(links) > 1


@contextmanager
def late_reply(user, action):
    """The edit that this action makes is answered only when the block ends."""
    held = []
    user.intercept(EDIT, held.append, times=1)
    action()
    while not held:
        user.page.wait_for_timeout(20)
    yield
    held[0].fallback()
    settle(user.page)


@pytest.mark.parametrize(
    ("slider", "key", "value"), [("Nakagami shape m", "m", "50"), ("Selection order j", "j", "7")]
)
def test_a_slider_moved_while_an_earlier_edit_is_on_its_way_stays_there(visit, slider, key, value):
    user = visit()
    user.follow("v=1&m=5&j=2")
    with late_reply(user, user.page.go_back):
        user.slider(slider).press("End")
    assert (user.link()[key], user.slider(slider).input_value()) == (value, value)


def test_text_typed_while_an_earlier_edit_is_on_its_way_stays_there(visit):
    user = visit()
    user.follow("v=1&m=5")
    box = user.box("Nakagami shape m")
    with late_reply(user, user.page.go_back):
        box.fill("8")
        user.page.wait_for_timeout(700)  # the box waits for the typing to pause
    assert (user.link()["m"], box.input_value()) == ("8", "8")
    box.press("Enter")
    assert user.link()["m"] == "8"


@pytest.mark.parametrize(
    ("start", "view"), [("lesson=tour&step=8", "choose"), ("lesson=fairness&step=1", "explore")]
)
def test_a_view_that_gets_new_cards_is_drawn_only_once_they_are_there(visit, start, view):
    """A drawing meant for the old cards would leave the new ones empty, but count as sent."""
    user, held, sent = visit(start), [], []
    user.intercept("outline.data", held.append)
    user.page.on("request", lambda request: sent.append(request.post_data or ""))
    user.button("Leave").click()
    while not any("shown-view" in route.request.post_data for route in held):
        user.page.wait_for_timeout(20)
    user.page.wait_for_timeout(300)
    assert not any(f"{view}-notes" in body for body in sent)
    for route in held:
        route.fallback()
    settle(user.page)
    assert snapshot(user) == snapshot(visit(user.address()))
