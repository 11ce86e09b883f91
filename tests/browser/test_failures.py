"""What may pass is tried again, and what will not is explained."""

import pytest
from playwright.sync_api import expect

from tests.support.harness import settle
from tests.support.visitor import EDIT, PAUSE


@pytest.fixture
def user(visit):
    visitor = visit()
    yield visitor
    visitor.forgive("Failed to load resource")


@pytest.mark.parametrize(
    "reply",
    [
        {"status": 502, "json": {"message": "Bad gateway"}},
        {"status": 429, "body": "Slow down"},
        {"status": 200, "body": "<html>Sign in to the Wi-Fi</html>"},
        {"status": 200, "json": {"status": "maintenance"}},
    ],
)
def test_a_proxys_passing_reply_is_tried_again(user, reply):
    user.intercept(EDIT, lambda route: route.fulfill(**reply))
    user.slider("Selection order j").press("End")
    expect(user.page.locator("#connection")).to_contain_text("keeps trying")
    expect(user.page.locator("#working")).to_be_visible()
    user.stop_intercepting()
    expect(user.page.locator("#sentence")).to_contain_text("j = 7")
    expect(user.page.locator("#connection")).to_be_hidden()


def test_a_failure_of_the_first_drawing_is_explained_and_can_be_overcome(user):
    user.intercept(EDIT, lambda route: route.fulfill(status=500, json={"refused": "It broke."}))
    user.page.goto(f"{user.url}?j=2")
    expect(user.page.locator("#notice")).to_contain_text("It broke.")
    user.stop_intercepting()
    user.click("Try again")
    assert ("j = 2" in user.text("#sentence"), user.text("#notice")) == (True, "")


def test_a_refused_change_leaves_the_slider_at_the_state(user):
    user.intercept(EDIT, lambda route: route.fulfill(status=403, body="<h1>Forbidden</h1>"))
    user.press("Selection order j", "End")
    assert "status 403" in user.text("#notice")
    expect(user.slider("Selection order j")).to_have_value("3")  # the fourth stop


@pytest.mark.parametrize("part", ["**/plotly*.js*", "**/js/edits.mjs", "**/_dash-layout"])
def test_a_part_that_fails_to_load_is_loaded_again(user, part):
    user.page.route(part, lambda route: route.fulfill(status=502), times=1)
    user.page.goto(f"{user.url}?j=2")
    expect(user.page.locator("#rates .bars").first).to_be_visible()
    assert user.link()["j"] == "2"
    user.forgive("")


def test_an_upload_that_a_proxy_refuses_is_sent_once(user):
    sent = []
    refuse = {"status": 413, "body": "<h1>413 Request Entity Too Large</h1>"}
    user.page.route("**/_swipt/upload*", lambda route: sent.append(1) or route.fulfill(**refuse))
    user.click("Import")
    user.page.get_by_label("Or paste").fill("gain\n1e-5\n2e-5")
    expect(user.page.locator("#import-status")).to_contain_text(
        "larger than the server, or a proxy"
    )
    assert sent == [1]


def test_slow_results_that_fail_say_so_and_can_be_asked_for_again(user):
    refusal = {"status": 422, "json": {"refused": "It took too long."}}
    user.intercept(PAUSE, lambda route: route.fulfill(**refusal), times=1)
    user.type("Nakagami shape m", "7.123")
    assert "It took too long." in user.text("#notice")
    user.click("Try again")
    settle(user.page)
    assert user.traces("plane")["Best with equal turns"]["x"]
