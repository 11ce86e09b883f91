"""Journeys through the Explore view."""

import csv

import pytest
from playwright.sync_api import expect

import swipt_core as sc
from tests.support.cases import paper


def test_opens_on_figure_2_with_everything_in_sight(visit):
    user = visit(new_tab=True)
    assert (user.text("#sum-rate"), user.text("#total-energy")) == ("26.82 bit/use", "121.7 µW")
    expect(user.box("Seed")).to_be_hidden()
    user.click("All schedulers")
    assert "All 120 sets" in user.text("#plane-note")
    for part in ("#plane", "#rates", "#energies", "#verify", "#section-channel"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_a_point_that_had_no_label_gets_one(visit):
    user = visit("v=1&sched=order-et&held=m=1")
    user.follow("v=1")
    labels = user.page.locator("#plane .textpoint text").filter(has_text="j =")
    expect(labels).to_have_text(["j = 1", "j = N"])


def test_move_sliders_then_reload_the_link(visit):
    user = visit()
    history = user.page.evaluate("history.length")
    user.press("Nakagami shape m", "ArrowRight")
    user.press("Number of users N", "ArrowLeft")
    user.press("Selection order j", "End")
    expected = sc.evaluate(paper(sc.Nakagami(3.5), users=6), sc.OrderNSNR(6))
    assert user.traces("rates")["Your choice"]["y"] == pytest.approx(expected.rates)
    expect(user.box("Nakagami shape m")).to_have_value("3.5")
    assert user.page.evaluate("history.length") == history
    friend = visit(user.address(), new_tab=True)
    assert friend.traces("energies") == user.traces("energies")
    assert friend.spoken("Selection order j") == "6"


def test_plots_follow_a_drag_before_it_ends(visit):
    user = visit()
    x, y = user.thumb("Nakagami shape m")
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    for distance in (40, 150):
        before = user.text("#total-energy")
        user.page.mouse.move(x + distance, y, steps=5)
        expect(user.page.locator("#total-energy")).not_to_have_text(before)
    user.let_go()
    position = int(user.slider("Nakagami shape m").input_value())
    final = user.stops("Nakagami shape m")[position]
    expect(user.box("Nakagami shape m")).to_have_value(final)


def test_hover_names_a_point_and_a_click_selects_it(visit):
    user = visit()
    axes = user.ranges("plane")
    assert "SNR, j = 7" in user.hover_point("plane", "SNR", 6)
    user.click_point("plane", "SNR", 6)
    assert (user.link()["sched"], user.link()["j"]) == ("snr", "7")
    assert user.ranges("plane") == axes
    bars = user.ranges("rates"), user.ranges("energies")
    user.press("Selection order j", "Home")
    assert (user.ranges("rates"), user.ranges("energies")) == bars


def test_zoom_and_hidden_traces_survive_updates(visit):
    user = visit("others=all")
    user.drag(user.pixel("plane", 26, 130), user.pixel("plane", 27.5, 110))
    user.page.locator("#plane-legend").get_by_role("button", name="Other sets").click()
    assert user.link()["hide"] == "plane.other-sets"
    zoomed = user.ranges("plane")
    assert zoomed[0] == pytest.approx([26, 27.5], abs=0.02)
    user.press("Nakagami shape m", "ArrowRight")
    assert user.ranges("plane") == zoomed
    assert "Other sets" not in user.traces("plane")
    assert "Other sets" not in visit(user.address()).traces("plane")
    user.click("Compare")
    user.click("Explore")
    assert user.ranges("plane") == zoomed
    user.click("Reset zoom")
    assert user.ranges("plane")[0][0] < 25


def test_toggle_orders_by_keyboard(visit):
    user = visit("sched=order-et")
    user.button("Order 2").press("Enter")
    expect(user.error("toggle")).to_contain_text("at least 2 orders")
    user.page.keyboard.press("Tab")
    user.page.keyboard.press("Space")
    expect(user.button("Order 3")).to_have_attribute("aria-pressed", "true")
    expect(user.button("Order 3")).to_be_focused()
    assert (user.link()["sa"], user.error("toggle").inner_text()) == ("1-3", "")


def test_an_infeasible_set_names_the_starved_users(visit):
    user = visit(
        "sched=order-et&sa=1,2,3&fading=rayleigh&gains=1e-5,1e-5,1e-5,1e-5,1e-5,5e-12,5e-12"
    )
    assert user.text("#badge") == "Infeasible"
    assert (
        user.text("#verdicts") == "Starves users 6, 7. The paper's Theorem 1 wrongly says feasible."
    )
    assert user.traces("plane")["Infeasible sets"]["x"]


def test_bad_input_keeps_the_plots_and_the_typed_text(visit):
    user = visit()
    plots = user.traces("rates")
    user.type("Number of users N", "500")
    assert "from 2 to 128, not '500'" in user.error("n").inner_text()
    assert user.traces("rates") == plots
    user.press("Nakagami shape m", "ArrowRight")
    expect(user.box("Number of users N")).to_have_value("500")
    user.press("Number of users N", "ArrowRight")
    expect(user.box("Number of users N")).to_have_value("8")
    assert user.error("n").inner_text() == ""


def test_edited_gains_and_the_order_survive_a_change_of_n(visit):
    user = visit("j=7")
    user.type("Mean gain Ω of User 7", "−62,5")
    user.type("Number of users N", "3")
    assert user.link()["j"] == "3"
    user.type("Number of users N", "20")
    user.type("Edit user", "7")
    expect(user.box("Mean gain Ω of User 7")).to_have_value("-62.5")
    assert user.link()["j"] == "3"


def test_dragging_n_down_and_up_restores_the_set_and_keeps_the_slider_in_place(visit):
    user = visit("sched=order-et&sa=6,7")
    thumb, track = user.thumb("Number of users N"), user.slider("Number of users N")
    top = track.bounding_box()["y"]
    user.page.mouse.move(*thumb)
    user.page.mouse.down()
    for x, users in ((0, "2"), (600, "128")):
        user.page.mouse.move(x, thumb[1], steps=3)
        expect(user.box("Number of users N")).to_have_value(users)
    assert track.bounding_box()["y"] == top
    user.page.mouse.up()
    assert user.link()["sa"] == "6,7"
    user.type("Allowed orders", "1-60")
    assert user.link()["sa"] == "1-60"


def test_the_closed_form_warns_when_it_is_off(visit):
    user = visit("fading=rice&kf=6")
    user.unfold("Method")
    user.click("Closed form")
    assert "largest deviation" in user.text("#method-note")
    assert "Warning" not in user.text("#method-note")
    user.press("Rice factor K", "End")
    user.press("Selection order j", "End")
    assert "more than 1 %" in user.text("#method-note")


def test_a_broken_link_names_the_bad_value_and_keeps_the_rest(visit):
    user = visit("v=1&n=5&m=<b>3</b>")
    assert "m=<b>3</b>" in user.text("#notice")
    assert user.link()["n"] == "5"


def test_plots_follow_the_theme(visit):
    user = visit(color_scheme="dark")
    assert user.of_plot("plane", "layout.paper_bgcolor") != "#ffffff"
    user.click("Switch between light and dark")
    assert user.open().of_plot("plane", "layout.paper_bgcolor") == "#ffffff"


def test_on_a_phone_the_controls_are_in_a_drawer(visit):
    user = visit(size=(390, 844), phone=True)
    expect(user.slider("Selection order j")).to_be_hidden()
    user.click("Controls")
    user.press("Selection order j", "Home")
    plane, drawer = (user.page.locator(part).bounding_box() for part in ("#plane", "#controls"))
    assert 0 <= plane["y"] < plane["y"] + plane["height"] <= drawer["y"]
    user.click("Done")
    assert "j = 1" in user.text("#sentence")
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_optimal_starts_at_the_present_energy_and_gives_its_rule_away(visit):
    user = visit()
    user.click("Optimal")
    assert (user.text("#total-energy"), user.text("#badge")) == ("121.7 µW", "Yes")
    user.click("Equal turns")
    user.type("Total energy to harvest", "140")
    most = sc.optimal_boundary(paper(), "access").total_energies[-1]
    assert f"The most that can be had is {most * 1e6:.1f} µW" in user.text("#reach-note")
    user.type("Total energy to harvest", "125")
    user.unfold("Export")
    with open(user.download("Save the optimal rule as CSV"), encoding="utf-8-sig") as file:
        offsets = [float(row["offset (bit/use)"]) for row in csv.DictReader(file)]
    assert offsets == pytest.approx(sc.evaluate(paper(), sc.Optimal(125e-6, "access")).offsets)


def test_a_legend_entry_explains_itself_on_focus(visit):
    user = visit("sched=order-et")
    entry = user.page.locator("#plane-legend").get_by_role("button", name="Good sets")
    entry.focus()
    assert "no other feasible set beats" in entry.evaluate(
        "e => getComputedStyle(e, '::after').content"
    )
