"""Journeys through the Choose view."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.visitor import PAUSE, is_due_to


def test_set_a_requirement_take_the_recommendation_and_verify_it(visit):
    user = visit()
    user.click("Choose Sₐ")
    user.type("Least total energy", "125")
    assert user.text("#advice-title") == "Recommended: Sₐ = {2–4}"
    assert "N-SNR, j = 3" in user.text("#price")
    assert re.search(r"rates cost 0\.05 %.*by order costs 1\.15 %", user.text("#costs"), re.S)
    user.click("Apply and verify")
    agreed = re.compile("^1,000,000 slots: All 14 values agree")
    expect(user.page.locator("#verdict")).to_have_text(agreed, timeout=90_000)
    assert (user.link()["sa"], user.text("#total-energy")) == ("2-4", "125.5 µW")


def test_drag_a_requirement_on_the_plane_and_on_its_slider(visit):
    user = visit("view=choose&energy=100")
    user.type("Least total energy", "110")
    user.drag(user.pixel("choice", 26, 110), user.pixel("choice", 26, 128.5))
    assert float(user.link()["energy"]) == pytest.approx(128.5, abs=0.2)
    assert user.box("Least total energy").input_value() == user.link()["energy"]
    assert "{1–3}" in user.text("#advice-title")
    user.press("Least total energy", "End")
    assert user.text("#advice-title") == "Closest: Sₐ = {1, 2}"
    user.click("Clear")
    assert "energy" not in user.link()


def test_the_table_sorts_and_is_linked_with_the_plot(visit):
    user = visit("view=choose")
    rows = user.page.locator("#good-sets tbody tr")
    expect(rows).to_have_count(28)
    user.click("Rate per user (bit/use)")
    expect(rows.first).to_contain_text("{6, 7}")
    rows.first.hover()
    expect(user.page.locator("#choice .hovertext")).to_contain_text("{6, 7}")
    user.click_point("choice", "Good sets", 27)
    expect(user.page.locator("#good-sets .marked")).to_contain_text("{1, 2}")
    expect(user.page.locator("#good-sets .marked")).to_be_in_viewport()
    user.click("{1, 3}")
    assert user.link()["sa"] == "1,3"


def test_pin_choices_of_different_schedulers(visit):
    user = visit("view=choose")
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
    assert user.text("#advice-title") == "Recommended: Sₐ = {2–4}"


def test_the_table_scrolls_to_the_recommended_row(visit):
    user = visit("view=choose&n=16&energy=640", new_tab=True)  # whose first table is drawn late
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
