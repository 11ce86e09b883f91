"""The views for teaching: Compare, Slot by slot and Theory, and presenting."""

import pytest
from playwright.sync_api import expect

import swipt_core as sc
from tests.support.cases import paper


def test_compare_follows_the_scenario(visit):
    user = visit()
    user.click("Compare")
    expected = sc.evaluate(paper(), sc.OrderSNR(2)).rates
    assert user.traces("fig3-rates")["j = 2"]["y"] == pytest.approx(expected)
    user.click("Every user")
    assert {"Best: User 7", "Worst: User 1"} <= user.traces("fig4-et").keys()
    user.click_point("fig4-et", "{6, 7}", 3)
    assert user.link()["sa"] == "6,7"
    user.click("Every N")
    user.click("Rayleigh")
    line = user.traces("fig5-rates")["j = N/2"]
    expected = sc.evaluate(paper(sc.Rayleigh(), users=10), sc.OrderNSNR(5)).sum_rate
    assert line["y"][line["x"].index(10)] == pytest.approx(expected)


def test_step_play_and_reset(visit):
    user = visit("view=slots&sched=order-et")
    user.click("Step")
    assert user.text("#slot-story").startswith("Slot 2: Sₐ admits User")
    assert user.text("#slot-table").count("admitted") == 1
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


@pytest.mark.parametrize("fading", ["nakagami", "rice"])
def test_theory_is_typeset_for_every_scheduler(visit, fading):
    user = visit(f"view=theory&method=closed_form&fading={fading}")
    formulas = user.page.locator("#theory-formulas")
    for name in ("SNR", "N-SNR", "Order ET", "Optimal", "Round robin", "Conventional ET"):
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
    size = "plane", "layout.font.size"
    assert friend.of_plot(*size) == user.of_plot(*size) > 14
    expect(friend.slider("Transmit power P")).to_be_hidden()
    expect(friend.slider("Mean gain Ω of User 1")).to_be_visible()
    expect(friend.slider("Selection order j")).to_be_visible()


def test_the_picture_follows_the_simulator(visit):
    user = visit("view=slots&sched=snr&j=7")
    for slots in range(1, 4):
        served = sc.simulate(paper(), sc.OrderSNR(7), slots).access * slots
        before = (
            sc.simulate(paper(), sc.OrderSNR(7), slots - 1).access * (slots - 1) if slots > 1 else 0
        )
        assert f"User {(served - before).argmax() + 1}\ndecodes" in user.text(
            "#scene .user.decodes"
        )
        assert user.text("#scene .user.decodes > i") == "7"
        user.click("Step")
    user.click("Optimal")
    assert "score" in user.text("#scene .user.decodes")
    assert "Score" in user.text("#slot-table")


def test_on_a_phone_the_picture_has_its_size(visit):
    user = visit("view=slots", size=(390, 844), phone=True)
    assert user.page.locator("#scene .ring").last.bounding_box()["width"] > 250


def test_users_are_moved_on_the_map_by_pointer_and_by_keys(visit):
    user = visit("distances=4,10&bearings=0,90&names=Door,Desk&harvester=piecewise&p=0.1")
    door, ring = (user.page.locator(s).first.bounding_box() for s in ("#map .user", "#map .edge"))
    x, y = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
    metre = (door["x"] + door["width"] / 2 - x) / 4
    assert ring["width"] / 2 / metre == pytest.approx(6.44, abs=0.05)
    assert user.text("#total-energy").endswith("µW")
    user.drag((x + 4 * metre, y), (x - 8 * metre, y))
    assert [
        float(user.link()[key].split(",")[0]) for key in ("distances", "bearings")
    ] == pytest.approx([8, 180], abs=0.3)
    assert user.text("#total-energy").endswith("nW")
    user.page.get_by_role("button", name="Desk, 10 m away").press("ArrowDown")
    assert user.link()["distances"].endswith(",9.6")
    for _ in range(2):
        user.click("Undo")
    assert user.link()["distances"] == "4,10"


def test_presenting_on_a_projector_cuts_no_plot(visit):
    user = visit("present=1", size=(1280, 720))
    expect(user.button("Simulate to verify")).to_be_in_viewport(ratio=1)
    for view in ("Explore", "Choose Sₐ", "Compare", "Slot by slot"):
        user.click(view)
        boxes = [plot.bounding_box() for plot in user.page.locator(".plot:visible").all()]
        assert [box for box in boxes if box["y"] < 720 < box["y"] + box["height"]] == []
        assert min(box["height"] for box in boxes) > 120
