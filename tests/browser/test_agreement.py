"""After any edits by any means, the page equals its own link opened afresh."""

import os
import random
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import Error
from playwright.sync_api import TimeoutError as TimedOut

from tests.support.harness import settle
from tests.support.visitor import EDIT, PATIENCE_MS, is_due_to

# Set SWIPT_SEED to try other edits.
SEED = int(os.environ.get("SWIPT_SEED", 0))
TEXTS = ["2", "3", "5.50", "9", "0.4", "-47", "130", "1,3", "", "much"]
#: Those that make an edit. A simulation is left out, since no link holds it.
BUTTONS = (
    """:is([id*='"edit":']:not([id*='"edit":""']), button[name])"""
    """:not([id*='"present"'], [id*='"theory"'], [id*='"simulate"'], .menu *)"""
)

#: What was picked may go with the frame that is on its way, and is then not worth a long wait.
ACTION_TIMEOUT_MS = 2000


class NoTarget(Exception):
    """The page shows nothing that an action could use."""


class RandomEditor:
    """Uses the page by every means, without waiting for it, and keeps count of what came of it."""

    def __init__(self, user, seed):
        self.user = user
        self.page = user.page
        self.random = random.Random(seed)
        self.attempts = 0
        #: For each action that could not be carried out, the reason.
        self.failures = []
        self.edits_sent = 0
        user.listen("request", self._count_edit)

    def _count_edit(self, request):
        if is_due_to(EDIT, request):
            self.edits_sent += 1

    def pick(self, selector):
        found = self.page.locator(selector).locator("visible=true")
        return found.nth(self.random.randrange(found.count() or 1))

    def drag_between(self, start, end):
        with suppress(TimedOut):  # the drag is made, and only its drawing takes longer
            self.user.drag(start, end)

    def type(self):
        box = self.pick("#page .box input")
        box.fill(self.random.choice(TEXTS))
        box.press(self.random.choice(["Enter", "Tab", "Shift"]))

    def press(self):
        slider = self.pick("[type=range]:enabled")
        for _ in range(self.random.randint(1, 3)):
            slider.press(self.random.choice(["ArrowLeft", "ArrowRight", "Home"]))

    def drag(self):
        slider = self.pick("[type=range]:not(#field-n *)")
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        if not box:
            raise NoTarget("The slider has gone.")
        ends = [(box["x"] + box["width"] * self.random.random(), box["y"] + 9) for _ in range(2)]
        self.drag_between(*ends)

    def drag_with_previews(self):
        """Rest on a slider so that its previews can come, then move about and do something else."""
        slider = self.pick("[type=range]:enabled")
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        if not box:
            raise NoTarget("The slider has gone.")
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 9)
        self.page.mouse.down()
        for pause_ms in (600, 0, self.random.choice([0, 350]), 0):
            self.page.wait_for_timeout(pause_ms)
            self.page.mouse.move(box["x"] + box["width"] * self.random.random(), box["y"] + 9)
        if self.random.random() < 0.5:
            self.undo()
        self.page.mouse.up()

    def click(self):
        self.pick(BUTTONS).click()

    def switch_view(self):
        view = self.random.choice(["Explore", "Choose Sₐ", "Slot by slot", "Compare"])
        self.user.button(view).click()

    def load_preset(self):
        self.pick(".menu summary").click()
        self.pick(""".menu [id*='"preset"']""").click()

    def use_plot(self):
        """Drag the requirement's line in Choose, or click a point in Explore."""
        with suppress(TimedOut):  # a plot can be used while its slow results are missing
            settle(self.page)
        if self.page.locator("#choice").is_visible():
            line = self.user.of_plot("choice", "layout.shapes[0]")
            (left, right), (low, high) = self.user.ranges("choice")
            x = 0.8 * left + 0.2 * right
            y = self.random.uniform(low, high)
            self.drag_between(*(self.user.pixel("choice", x, end) for end in (line["y0"], y)))
        elif self.page.locator("#plane").is_visible() and "SNR" in self.user.traces("plane"):
            self.user.click_point("plane", "SNR", 0)
        else:
            raise NoTarget("This view has no plot to use.")

    def undo(self):
        self.page.keyboard.press(self.random.choice(["Control+z", "Control+Shift+Z"]))

    def go_back(self):
        if not self.page.evaluate("navigation.currentEntry.index"):
            raise NoTarget("This is the first entry in the history.")
        self.page.evaluate("history.back()")

    def act(self):
        """Try each means once or twice, in a random order."""
        means = [self.type, self.press, self.drag, self.click, self.switch_view, self.use_plot] * 2
        means += [self.drag_with_previews] * 2
        means += [self.load_preset, self.undo, self.undo, self.go_back]
        self.random.shuffle(means)
        self.page.set_default_timeout(ACTION_TIMEOUT_MS)
        for action in means:
            self.attempts += 1
            try:
                action()
            except (Error, NoTarget) as failure:
                self.failures.append(f"{action.__name__}: {failure}")
        self.page.set_default_timeout(PATIENCE_MS)

    def assert_most_actions_worked(self):
        """An action can also end without an error and yet reach nothing, so edits are counted."""
        assert len(self.failures) < self.attempts / 2, "\n".join(self.failures)
        assert self.edits_sent > self.attempts / 2


def test_random_edits(visit):
    user = visit("view=choose&energy=125")
    fresh = visit()
    editor = RandomEditor(user, SEED)
    links = set()
    for _ in range(3):
        user.snapshot()
        editor.act()
        user.page.evaluate("document.activeElement.blur()")
        settle(user.page)
        for refused in user.page.locator("[aria-invalid=true]:visible").element_handles():
            refused.press("Escape")
        links.add(user.address())
        assert user.snapshot() == fresh.open(user.address()).snapshot()
    editor.assert_most_actions_worked()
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
    assert (user.link()[key], user.spoken(slider)) == (value, value)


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
    user.listen("request", lambda request: sent.append(request.post_data or ""))
    user.button("Leave").click()
    while not any("shown-view" in route.request.post_data for route in held):
        user.page.wait_for_timeout(20)
    user.page.wait_for_timeout(300)
    assert not any(f"{view}-notes" in body for body in sent)
    for route in held:
        route.fallback()
    settle(user.page)
    assert user.snapshot() == visit(user.address()).snapshot()
