"""Sliders' stops, and previews that are never left on screen for another state."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

import swipt_core as sc
from swipt_core.common import formatting
from tests.support.cases import paper
from tests.support.harness import settle
from tests.support.visitor import CALLBACKS, EDIT, TAKEN, is_due_to

M = "Nakagami shape m"
GAIN = "Mean gain Ω of User 1"
SHIFT = "Shift the set"


def result_at(m):
    return sc.evaluate(paper(sc.Nakagami(m)), sc.OrderNSNR(4))


def assert_shows(user, m):
    """Check the headline, the box and the bars."""
    expected = result_at(m)
    expect(user.page.locator("#total-energy")).to_have_text(formatting.power(expected.total_energy))
    expect(user.box(M)).to_have_value(f"{m:g}")
    user.page.evaluate("new Promise(requestAnimationFrame)")
    assert user.traces("rates")["Your choice"]["y"] == pytest.approx(expected.rates, rel=1e-12)


def assert_agrees_with_its_link(user, visit, **options):
    assert user.snapshot() == visit(user.address(), **options).snapshot()


@contextmanager
def held_back(user, cause):
    """The requests with this cause are answered only when the block ends."""
    held = []
    user.intercept(cause, held.append)
    yield held
    for route in held:
        route.fallback()
    user.stop_intercepting()


def move_at_once(user, name, *stops):
    """Move a slider over some stops without a pause, however slow the machine."""
    script = """(slider, positions) => {
      for (const position of positions) {
        slider.valueAsNumber = position;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
      }
    }"""
    user.slider(name).evaluate(script, [user.stops(name).index(stop) for stop in stops])


def wait_for(user, requests):
    while not requests:
        user.page.wait_for_timeout(20)


def test_a_value_between_stops_is_kept_and_spoken_until_its_slider_moves(visit):
    user = visit("m=3.21&noise=-150")
    user.unfold("Link and harvester")
    user.press("Selection order j", "End")
    assert (user.spoken(M), user.spoken("Noise power"), user.spoken(GAIN)) == (
        "3.21", "-150 dBm", "-50 dB",
    )  # fmt: skip
    user.take(M)
    user.let_go()
    assert user.link()["m"] == "3.21"
    user.press(M, "ArrowRight")
    assert (user.link()["m"], user.spoken(M), user.link()["noise"]) == ("3.5", "3.5", "-150")


def test_a_drag_is_shown_without_the_server_and_is_one_step(visit):
    user = visit()
    user.take(M)
    with held_back(user, EDIT):
        for m in (1, 8, 0.5):
            user.move_to(M, f"{m:g}")
            assert_shows(user, m)
    user.let_go()
    assert user.traces("plane")["Best with equal turns"]["x"]
    assert_agrees_with_its_link(user, visit)
    user.click("Undo")
    assert_shows(user, 3)
    expect(user.button("Undo")).to_be_disabled()


def test_quick_presses_of_a_key_make_one_edit(visit):
    user = visit()
    user.take(M)
    user.let_go()
    edits = []
    user.listen("request", lambda request: is_due_to(EDIT, request) and edits.append(request))
    move_at_once(user, M, "3.5", "4", "4.5")
    assert (user.link()["m"], len(edits)) == ("4.5", 1)
    assert_shows(user, 4.5)


def test_a_drag_that_ends_where_it_began_leaves_no_trace(visit):
    user = visit()
    before = user.snapshot()
    user.take(M)
    user.move_to(M, "1")
    assert_shows(user, 1)
    user.move_to(M, "3")
    user.let_go()
    assert user.snapshot() == before
    expect(user.button("Undo")).to_be_disabled()


def test_previews_that_come_after_another_edit_are_not_used(visit):
    user = visit()
    with held_back(user, TAKEN) as held:
        user.press(M, "ArrowRight")
        wait_for(user, held)
        user.type("Number of users N", "4")
    with held_back(user, EDIT) as held:
        before = user.traces("rates")
        user.slider(M).press("ArrowRight")
        wait_for(user, held)
        assert user.traces("rates") == before
    assert_agrees_with_its_link(user, visit)


def test_a_late_reply_does_not_undo_the_preview_of_a_later_stop(visit):
    user = visit()
    user.take(M)
    with held_back(user, "state.data") as held:
        user.move_to(M, "1")
        wait_for(user, held)
        user.move_to(M, "8")
        assert_shows(user, 8)
    user.move_to(M, "1")
    user.let_go()
    assert_shows(user, 1)
    assert_agrees_with_its_link(user, visit)


def test_undo_in_mid_drag(visit):
    user = visit()
    user.type("Number of users N", "5")
    user.take(M)
    user.move_to(M, "1")
    user.page.keyboard.press("Control+z")
    settle(user.page)
    expect(user.box(M)).to_have_value("3")
    user.page.keyboard.press("Control+z")
    settle(user.page)
    user.move_to(M, "8")
    assert_shows(user, 8)  # with seven users again
    user.let_go()
    assert_agrees_with_its_link(user, visit)


def test_a_change_of_theme_in_mid_drag(visit):
    user = visit()
    user.take(M)
    user.move_to(M, "1")
    user.page.emulate_media(color_scheme="dark")
    user.move_to(M, "8")
    user.let_go()
    assert_agrees_with_its_link(user, visit, color_scheme="dark")


def test_a_refused_stop_takes_back_the_preview_before_it(visit):
    user = visit("harvester=piecewise")
    before = user.snapshot()
    user.take("Sensitivity")
    move_at_once(user, "Sensitivity", "-15", "0")
    user.let_go()
    expect(user.error("sensitivity")).to_contain_text("must lie above")
    assert user.snapshot() == before


def test_an_edit_that_fails_takes_back_its_preview_without_the_server(visit):
    user = visit("m=3.21")
    user.take(M)
    user.page.route(CALLBACKS, lambda route: route.fulfill(status=403, body="Forbidden"))
    user.move_to(M, "1")
    user.let_go()
    expect(user.page.locator("#notice")).to_contain_text("could not be made")
    assert_shows(user, 3.21)
    assert user.spoken(M) == "3.21"
    user.forgive("Failed to load resource")


def test_a_drag_goes_on_through_an_outage(visit):
    user = visit()
    user.take(M)
    user.page.route(CALLBACKS, lambda route: route.abort())
    user.move_to(M, "1")
    expect(user.page.locator("#connection")).to_contain_text("keeps trying")
    user.move_to(M, "8")
    assert_shows(user, 8)
    user.stop_intercepting()
    user.let_go()
    assert user.link()["m"] == "8"
    assert_agrees_with_its_link(user, visit)
    user.forgive("Failed to load resource")


def test_a_slider_works_when_its_previews_are_refused(visit):
    user = visit()
    user.intercept(TAKEN, lambda route: route.fulfill(status=403, body="Forbidden"))
    user.press(M, "Home")
    assert_shows(user, 0.5)
    assert user.text("#notice") == ""
    user.forgive("Failed to load resource")


def test_the_window_of_the_gains_stays_during_a_drag_and_follows_afterwards(visit):
    user = visit()
    window = user.stops(GAIN)
    user.take(GAIN)
    user.move_to(GAIN, "-65")
    settle(user.page)
    assert (user.stops(GAIN), user.slider(GAIN).input_value()) == (window, "0")
    user.let_go()
    assert user.stops(GAIN) == user.stops("Mean gain Ω of User 7") != window
    assert user.spoken(GAIN) == "-65 dB"
    assert_agrees_with_its_link(user, visit)


def test_the_sets_slider_moves_its_orders_and_the_recommendation_follows_the_energy(visit):
    user = visit("view=choose&sched=order-et&sa=1,3&energy=110")
    user.take(SHIFT)
    with held_back(user, EDIT):
        user.move_to(SHIFT, "4,6")
        expect(user.page.locator("#your-orders [aria-pressed=true]")).to_have_text(["4", "6"])
    user.let_go()
    user.take("Least total energy")
    with held_back(user, EDIT):
        user.move_to("Least total energy", "125")
        expect(user.page.locator("#recommended-title")).to_contain_text("{2–4}")
    user.let_go()
    assert (user.link()["sa"], user.spoken("Least total energy")) == ("4,6", "125 µW")
    assert_agrees_with_its_link(user, visit)


def test_many_users_are_an_outline_that_can_be_hovered_and_exported(visit):
    user = visit("n=40")
    expect(user.page.locator("#rates .bars")).to_have_count(0)
    user.page.mouse.move(*user.pixel("rates", 17, 0.1))
    expect(user.page.locator("#rates .hoverlayer")).to_contain_text("User 17 · Your choice")
    rows = user.export("Rate per user", "CSV").read_text("utf-8-sig").splitlines()
    assert len(rows) == 1 + 2 * 40


def test_present_keeps_a_control_for_the_gains(visit):
    user = visit("present=1", size=(1280, 720))
    for name in ("Selection order j", "Number of users N", "Mean gain Ω", M):
        expect(user.slider(name).first).to_be_in_viewport()
