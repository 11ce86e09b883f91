"""Journeys through the Choose view."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.visitor import PAUSE, is_due_to


def handle_of(user):
    """Return the middle of the line's handle in the window."""
    box = user.page.locator("#line-handle i").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_set_a_requirement_take_the_recommendation_and_verify_it(visit):
    user = visit()
    user.click("Choose Sₐ")
    user.type("Least total energy", "125")
    assert user.text("#recommended-title") == "Recommended: {2–4}"
    user.click("Costs")
    assert "N-SNR, j = 3" in user.text("#price")
    assert re.search(r"rates cost 0\.05 %.*by order costs 1\.15 %", user.text("#costs"), re.S)
    user.click("Verify")
    agreed = re.compile("^1,000,000 slots: All 14 values agree")
    expect(user.page.locator("#verdict")).to_have_text(agreed, timeout=90_000)
    assert (user.link()["sa"], user.text("#total-energy")) == ("2-4", "125.5 µW")


def test_all_follows_the_line_while_it_is_dragged_and_the_axes_stay(visit):
    user = visit("view=choose&sched=order-et&sa=1,7&energy=110")
    before = user.ranges("choice"), user.page.locator("#choice").bounding_box()
    x, y = handle_of(user)
    assert y == pytest.approx(user.pixel("choice", 26, 110)[1], abs=1)
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    for energy, orders in ((128.5, "{1–3}"), (125, "{2–4}")):
        user.page.mouse.move(x, user.pixel("choice", 26, energy)[1])
        expect(user.page.locator("#recommended-title")).to_contain_text(orders)
        expect(user.page.locator("#choice .shape-label-text")).to_contain_text(f"{energy} µW")
        assert (user.ranges("choice"), user.page.locator("#choice").bounding_box()) == before
    assert user.text("#judgement").startswith("{1, 7} misses by 7.3 µW; {2–4} meets it")
    user.let_go()
    assert user.link()["energy"] == user.box("Least total energy").input_value() == "125"
    assert handle_of(user)[1] == pytest.approx(user.pixel("choice", 26, 125)[1], abs=1)
    user.click("Undo")
    assert user.link()["energy"] == "110"


def test_a_drag_that_misses_the_line_moves_it_too_and_keys_move_its_slider(visit):
    user = visit("view=choose&sched=order-et&sa=1,7")
    ranges = user.ranges("choice")
    good = user.traces("choice")["Good sets"]
    user.drag(user.pixel("choice", good["x"][3], good["y"][3]), user.pixel("choice", 26.2, 120))
    assert (user.link()["energy"], user.link()["sa"]) == ("120", "1,7")
    assert user.ranges("choice") == ranges
    user.press("Least total energy", "ArrowRight")
    assert user.link()["energy"] == "120.5"
    user.press("Least total energy", "End")
    assert user.text("#recommended-title") == "Closest: {1, 2}"
    user.click("Clear")
    assert "energy" not in user.link()


def test_a_finger_drags_the_line_with_the_slider_and_the_verdict_in_sight(visit):
    user = visit("view=choose&sched=order-et&sa=1,7&energy=110", size=(390, 844), phone=True)
    screen = user.page.context.new_cdp_session(user.page)
    x, start = user.pixel("choice", 26.5, 110)
    _, end = user.pixel("choice", 26.5, 125)
    for kind, y in (("Start", start), ("Move", start - 20), ("Move", end), ("End", None)):
        points = [] if y is None else [{"x": x, "y": y}]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    screen.detach()
    expect(user.page.locator("#recommended-title")).to_have_text("Recommended: {2–4}")
    assert (user.link()["energy"], user.link()["sa"]) == ("125", "1,7")
    for part in ("#field-energy", "#choice", "#judgement", "#recommended-title"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_a_click_on_the_map_or_on_an_order_chooses_a_set(visit):
    user = visit("view=choose&sched=rr")
    x = user.page.locator("#choice .nsewdrag").last.bounding_box()["x"] + 20
    user.page.mouse.move(x, user.pixel("choice", 26, 125)[1])
    expect(user.page.locator("#choice .hovertext")).to_contain_text("{2–4}")
    user.page.mouse.down()
    user.let_go()
    assert (user.link()["sched"], user.link()["sa"]) == ("order-et", "2-4")
    user.click("Round robin")
    user.click("Order 7")
    assert (user.link()["sched"], user.text("#yours-title")) == ("order-et", "Yours: {2–4, 7}")


def test_among_many_orders_yours_are_scrolled_into_sight(visit):
    user = visit("view=choose&sched=order-et&n=40&sa=37,38&hide=choice.best-with-equal-rates")
    expect(user.button("Order 37")).to_be_in_viewport()


def test_the_table_sorts_and_is_linked_with_the_plot(visit):
    user = visit("view=choose")
    user.click("Table")
    rows = user.page.locator("#good-sets tbody tr")
    expect(rows).to_have_count(28)
    user.click("Rate per user (bit/use)")
    expect(rows.first).to_contain_text("{6, 7}")
    rows.first.hover()
    expect(user.page.locator("#choice .hovertext")).to_contain_text("{6, 7}")
    user.click_point("choice", "Good sets", 0)
    expect(user.page.locator("#good-sets .marked")).to_contain_text("{6, 7}")
    expect(user.page.locator("#good-sets .marked")).to_be_in_viewport()
    user.click("{1, 3}")
    assert user.link()["sa"] == "1,3"


def test_pin_choices_of_different_schedulers(visit):
    user = visit("view=choose&energy=100")
    user.click("Pins")
    user.click("Pin N-SNR, j = 4")
    user.click("Round robin")
    user.click("Pin Round robin")
    user.click("Apply")
    names = ["N-SNR, j = 4", "Round robin", "Order ET, Sₐ = {6, 7}"]
    assert list(visit(user.address()).traces("pinned-rates")) == names


def test_the_feasibility_picture_shows_where_theorem_1_fails(visit):
    user = visit()
    user.unfold("Lessons")
    user.click("Counter-example to Theorem 1")
    user.click("Choose Sₐ")
    lines = user.traces("feasibility")
    assert lines["Too much"]["x"] == [2]
    assert lines["They require"]["y"][1] < lines["The paper's Theorem 1 allows"]["y"][1]


def test_a_slow_search_is_pending_and_does_not_block_a_slider(visit):
    user = visit("others=all")
    held = []
    user.intercept(PAUSE, held.append)
    with user.page.expect_request(lambda request: is_due_to(PAUSE, request)):
        user.box("Number of users N").fill("41")
    assert "Looking for" in user.text("#plane-note")
    user.slider("Selection order j").press("End")
    expect(user.page.locator("#sentence")).to_contain_text("j = 41")
    user.stop_intercepting()
    expect(user.page.locator("#plane-note")).to_contain_text("A search found", timeout=60_000)


def test_a_requirement_is_typed_in_the_unit_of_its_axis(visit):
    user = visit("view=choose&p=10")
    user.type("Least total energy, typed in mW", "1.25")
    unit = user.page.locator("#field-energy .box").get_attribute("data-unit")
    assert (unit, user.link()["energy"]) == ("mW", "1250")
    assert user.text("#recommended-title") == "Recommended: {2–4}"


def test_the_table_scrolls_to_the_recommended_row(visit):
    user = visit("view=choose&n=16&energy=640&more=sets", new_tab=True)  # its table is drawn late
    row = user.page.locator("#good-sets .recommended")
    expect(row).to_be_in_viewport()
    user.type("Least total energy", "664")
    expect(row).to_be_in_viewport()


@pytest.mark.parametrize(("link", "plot"), [("view=choose", "choice"), ("sched=order-et", "plane")])
def test_among_many_sets_the_front_fills_the_plot_and_a_click_near_it_picks_one(visit, link, plot):
    user = visit(f"n=20&{link}")
    front = user.traces(plot)["Good sets"]
    for axis, (low, high) in zip("xy", user.ranges(plot), strict=True):
        assert max(front[axis]) - min(front[axis]) > 0.7 * (high - low)
    x, y = user.pixel(plot, front["x"][100], front["y"][100])
    user.page.mouse.move(x + 6, y - 6)
    user.page.wait_for_selector(f"#{plot} .hovertext")
    user.page.mouse.down()
    user.page.mouse.up()
    assert f"order-et:{user.link()['sa']}" in front["customdata"]
