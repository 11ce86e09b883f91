"""A site from its log to its report."""

import re

import numpy as np
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.accessibility import serious
from tests.support.cases import DATA
from tests.support.harness import settle
from tests.support.paths import ROOT

OFFICE = ROOT / "examples" / "office_log.csv"
SELDOM = DATA / "cases" / "38a_seldom_in_range.csv"


def apply_log(user, path):
    user.upload(path)
    # Until this file is read, the dialog still has the box of an earlier one.
    expect(user.page.locator("#import-status")).to_contain_text("At what transmit power")
    user.type("Transmit power (dBm)", "0")
    user.page.locator("#import-result .primary").click()
    expect(user.page.locator("#import")).to_be_hidden()


def test_the_walk_through_as_written(visit):
    user = visit()
    user.upload(ROOT / "examples" / "office_log.csv")
    expect(user.page.locator("#import-status")).to_contain_text("At what transmit power")
    user.type("Transmit power (dBm)", "0")
    expect(user.page.locator("#import-result")).to_contain_text("for each user (recommended)")
    expect(user.page.locator("#own-fits .ytick")).to_have_count(6)
    assert "at an interval of 0.5 s" in user.text("#import-result")
    user.click("Apply a law for each user")
    age = user.page.get_by_label("Age of the measurement")
    age.select_option(label="1 slot (0.5 s) old: ρ = 0.787")
    expect(user.box("Channel knowledge")).to_have_value("0.787")
    expect(age).to_have_count(0)
    user.upload(ROOT / "examples" / "rectifier.csv")
    user.page.get_by_label("Frequency", exact=True).select_option("915")
    expect(user.page.locator("#read-curve .point").first).to_be_visible()
    user.click("Use this curve")
    assert len(user.traces("curve")["Users, at their mean received power"]["x"]) == 6
    assert "must rank each by its percentile" in user.text("#ranking-note")
    user.click("Choose Sₐ")
    user.type("Least total energy", "45.8")
    expect(user.page.locator("#recommended-title")).to_have_text("Recommended: {1, 2}")
    assert user.text("#recommended-figures").count("46.07 to 48.23") == 1
    assert "38 slots" in user.text("#recommended-figures")
    user.click("Order 4")
    assert user.text("#judgement").startswith("On the log, {1, 2, 4} may miss, by up to 1.")
    user.click("Apply")
    user.click("Report on the recommended set")
    headline = user.page.locator("#report-headline")
    expect(headline).to_contain_text("Met: Order ET, Sₐ = {1, 2} ")
    for words in ("46.07 to 48.23", "38 slots (19 s)", "within 18 slots"):
        assert words in user.text("#report-verdict")
    (page,) = PdfReader(user.download("Save as PDF")).pages
    assert "46.07 to 48.23" in page.extract_text()
    tables = user.download("Save the percentile tables as CSV").read_text("utf-8-sig")
    assert tables.startswith("percentile,gain of 1: Door (dB)")
    user.click("Close")
    assert (user.link()["sched"], user.link().get("sa", "1,2")) == ("order-et", "1,2")

    user.open(user.address())
    user.click("Report on yours")
    expect(headline).to_contain_text("Met: Order ET, Sₐ = {1, 2} meets the requirement on the log")
    user.click("Report on the model's choice: Order ET, Sₐ = {1, 2, 4}")
    expect(headline).to_contain_text("Uncertain: Order ET, Sₐ = {1, 2, 4}")
    user.click("Use Sₐ = {1, 2}")
    expect(headline).to_contain_text("Met: Order ET, Sₐ = {1, 2} ")
    user.click("Close")
    user.click("Share")
    assert visit(user.clipboard()).link() == user.link()


def test_the_report_says_when_the_site_has_changed_and_can_go_back(visit):
    user = visit("v=1&view=choose&energy=60")
    user.click("Report on the recommended set")
    headline = user.page.locator("#report-headline")
    expect(headline).to_contain_text("Met by the model alone")
    expect(headline).not_to_contain_class("good")
    user.click("Close")
    user.upload(ROOT / "examples" / "office_log.csv")
    user.type("Transmit power (dBm)", "0")
    user.click("Apply a law for each user")
    user.type("of Door in dB", "-46")
    user.click("Report on the recommended set")
    expect(user.page.locator("#report-verdict")).to_contain_text("Door is 3.0 dB weaker")
    expect(headline).to_contain_text("by the model alone")
    user.click("Go back to the log's site")
    expect(user.page.locator("#report-verdict")).to_contain_text("Say above how old")
    user.page.locator("#report").get_by_label("Age of the measurement").select_option(index=1)
    expect(headline).to_contain_text("meets the requirement on the log")


def test_a_log_without_times_takes_its_interval_in_the_report(visit):
    user, levels = visit("v=1&view=choose"), np.random.default_rng(0).normal(-50, 3, (90, 2))
    user.paste("Door (dBm),Desk (dBm)\n" + "\n".join(f"{a:.1f},{b:.1f}" for a, b in levels))
    user.type("Transmit power (dBm)", "0")
    user.page.locator("#import-result .primary").click()
    user.page.get_by_label("Age of the measurement").select_option(index=1)
    user.click("Report on yours")
    expect(user.page.locator("#report-verdict")).to_contain_text("give the time between readings")
    user.type("Time between readings", "0.25")
    expect(user.page.locator("#report-verdict")).to_contain_text(re.compile(r"slots \([\d.]+ s\)"))
    assert (user.unreadable(), serious(user.page)) == ([], [])


def test_lost_readings_are_asked_about_and_kept_in_the_link(visit):
    user = visit("view=choose&energy=0.68")
    apply_log(user, SELDOM)
    user.page.get_by_label("Age of the measurement").select_option(index=1)
    expect(user.page.locator("#site-log")).to_contain_text("lost readings?")
    expect(user.page.locator("#sensitivity-note")).to_contain_text("With the piecewise one")
    expect(user.page.locator("#judgement")).to_contain_text("On the log")
    settle(user.page)
    assert (user.unreadable(), serious(user.page)) == ([], [])
    user.click("Report on the recommended set")
    verdict = user.page.locator("#report-verdict")
    expect(verdict).to_contain_text("The verdict turns on the lost readings.")
    user.page.locator("#report").get_by_label("Lost readings").select_option("weak")
    expect(verdict).to_contain_text("Missed:")
    assert (user.link()["lost"], user.text("#site-log")) == ("weak", "")


def test_a_log_outlasts_a_second_import_and_can_be_removed(visit):
    user = visit("view=choose&energy=30")
    apply_log(user, OFFICE)
    user.page.get_by_label("Age of the measurement").select_option(index=1)
    first = user.link()
    apply_log(user, SELDOM)
    assert {"knowledge", "delay"} & set(user.link()) == set()
    user.click("Undo")
    assert user.link() == first
    user.click("Report on the recommended set")
    headline = user.page.locator("#report-headline")
    expect(headline).to_contain_text("meets the requirement on the log")

    user.page.locator("#report").get_by_role("button", name="Remove all logs").click()
    expect(headline).to_contain_text("by the model alone")
    assert "readings are not in this browser" in user.text("#report-verdict")
    user.open(user.address())
    expect(user.page.locator("#site-log")).to_contain_text("readings are not in this browser")
    apply_log(user, OFFICE)
    assert user.link() == first  # the same log keeps its answers
    expect(user.page.locator("#site-log")).to_be_empty()
