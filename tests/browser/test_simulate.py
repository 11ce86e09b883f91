"""Simulate to verify."""

import re

from playwright.sync_api import expect

MARKS = "Simulated (95 %)"


def verdict(user, pattern):
    expect(user.page.locator("#verdict")).to_have_text(re.compile(pattern), timeout=90_000)


def test_estimates_converge_and_agree(visit):
    user = visit("sched=order-et&slots=3000000")
    user.button("Simulate to verify").click()
    verdict(user, "^So far")
    early = user.traces("energies")[MARKS]["error_y"]["array"][0]
    verdict(user, "^3,000,000 slots: All 14 values agree with the exact")
    assert user.traces("energies")[MARKS]["error_y"]["array"][0] < early / 2
    assert MARKS in user.traces("plane")


def test_the_closed_form_fails_at_low_snr(visit):
    user = visit()
    user.unfold("Lessons")
    user.click("Low SNR: the closed form fails")
    user.click("Simulate to verify")
    verdict(user, "^1,000,000 slots: 7 of 14 values disagree with the closed form")


def test_a_rarely_served_user_is_not_judged(visit):
    user = visit("sched=snr&j=3&gains=1e-5,1e-5,1e-9&slots=20000")
    user.click("Simulate to verify")
    verdict(user, "^20,000 slots.*Served too rarely to judge: user 3")


def test_cancel_keeps_the_marks_and_a_change_clears_them(visit):
    user, other = visit("slots=1000000000"), visit("slots=1000000000")
    user.click("Simulate to verify")
    verdict(user, "^So far")
    user.click("Cancel")
    verdict(user, "^Cancelled")
    assert MARKS in user.traces("rates")
    assert MARKS not in other.traces("rates")
    user.click("Simulate to verify")
    verdict(user, "^So far")
    user.press("Nakagami shape m", "ArrowRight")
    user.page.wait_for_timeout(400)
    expect(user.button("Simulate to verify")).to_be_visible()
    assert all(MARKS not in user.traces(plot) for plot in ("plane", "rates", "energies"))
