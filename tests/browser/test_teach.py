"""The views for teaching: Compare, Slot by slot and Theory, and presenting."""

import pytest
from playwright.sync_api import expect

import swipt_core as sc
from tests.cases import paper


def test_compare_follows_the_scenario(visit):
    user = visit()
    user.click("Compare")
    expected = sc.evaluate(paper(), sc.OrderSNR(2)).rates
    assert user.traces("fig3-rates")["j = 2"]["y"] == pytest.approx(expected)
    user.click("Fig. 4: every user")
    assert {"Best: User 7", "Worst: User 1"} <= user.traces("fig4-et").keys()
    user.click_point("fig4-et", "{6, 7}", 3)
    assert user.link()["sa"] == "6,7"
    user.click("Fig. 5: every N")
    user.click("Rayleigh")
    line = user.traces("fig5-rates")["j = N/2"]
    expected = sc.evaluate(paper(sc.Rayleigh(), users=10), sc.OrderNSNR(5)).sum_rate
    assert line["y"][line["x"].index(10)] == pytest.approx(expected)


def test_step_play_and_reset(visit):
    user = visit("view=slots&sched=order-et")
    user.click("Step")
    assert user.text("#slot-story").startswith("Slot 2: User")
    assert "received least so far" in user.text("#slot-story")
    assert user.text("#slot-table").count("eligible") == 1
    user.click("×100")
    user.button("Play").click()
    user.page.wait_for_function(
        "() => Number(new URLSearchParams(location.search).get('slot')) > 800"
    )
    user.click("Pause")
    lines = user.traces("slot-rates")
    assert lines["User 1"]["y"][-1] == pytest.approx(lines["User 1, theory"]["y"][0], rel=0.05)
    user.click("Reset")
    assert user.text("#slot-story").startswith("Slot 1:")


@pytest.mark.parametrize("fading", ["nakagami", "rayleigh", "rice"])
def test_theory_is_typeset_for_every_scheduler(visit, fading):
    user = visit(f"view=theory&method=closed_form&fading={fading}")
    formulas = user.page.locator("[id='markdown:formulas']")
    for name in ("SNR", "N-SNR", "Order ET", "Round robin", "Conventional ET"):
        user.click(name)
        expect(formulas.locator("h2").first).to_have_text(f"{name} scheduling")
        expect(formulas.locator("mjx-container").first).to_be_visible()
        expect(formulas).not_to_contain_text("\\")
        expect(user.page.locator("[data-mml-node=merror]")).to_have_count(0)
    assert "45.979" in user.text("#printed")


def test_presenting_enlarges_text_hides_controls_and_is_kept_in_the_link(visit):
    user = visit()
    user.click("Present")
    friend = visit(user.address())
    size = "document.getElementById('plane').layout.font.size"
    assert friend.page.evaluate(size) == user.page.evaluate(size) > 14
    expect(friend.slider("Mean gain Ω of User 1")).to_be_hidden()
    expect(friend.slider("Selection order j")).to_be_visible()
