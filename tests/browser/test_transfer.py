"""Bringing a deployment in, and taking results away."""

import csv
import re
from xml.etree import ElementTree

import numpy as np
from playwright.sync_api import expect
from pypdf import PdfReader

from swipt_core.files.containers.formats import MAX_BYTES
from tests.support.accessibility import serious
from tests.support.cases import DATA
from tests.support.harness import settle
from tests.support.paths import ROOT

TRICKY = ["<b>a</b>", "=1+1", "$x$ & %{y}", "<img src=x onerror=alert(1)>"]


def upload(user, path):
    user.click("Import")
    user.page.get_by_label("Choose files").set_input_files(path)


def paste(user, text):
    user.click("Import")
    user.page.get_by_label("Or paste").fill(text)


def test_the_walk_through_as_written(visit):
    user = visit()
    upload(user, ROOT / "examples" / "office_log.csv")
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
    upload(user, ROOT / "examples" / "rectifier.csv")
    user.page.get_by_label("Frequency", exact=True).select_option("915")
    expect(user.page.locator("#read-curve .point").first).to_be_visible()
    user.click("Use this curve")
    assert len(user.traces("curve")["Users, at their mean received power"]["x"]) == 6
    assert "must rank each by its percentile" in user.text("#ranking-note")
    user.click("Choose Sₐ")
    user.type("Least total energy", "45.8")
    assert user.text("#advice-title") == "Recommended: Sₐ = {1, 2, 4}"
    user.click("Report")
    headline = user.page.locator("#report-headline")
    expect(headline).to_contain_text("Uncertain: Order ET, Sₐ = {1, 2, 4}")
    user.click("Use Sₐ = {1, 2}")
    expect(headline).to_contain_text("Met: Order ET, Sₐ = {1, 2} ")
    for words in ("46.32 to 48.43", "43 slots (21.5 s)", "within 18 slots"):
        assert words in user.text("#report-verdict")
    (page,) = PdfReader(user.download("Save as PDF")).pages
    assert "46.32 to 48.43" in page.extract_text()
    tables = user.download("Save the percentile tables as CSV").read_text("utf-8-sig")
    assert tables.startswith("percentile,gain of 1: Door (dB)")
    user.click("Close")
    assert (user.link()["sched"], user.link().get("sa", "1,2")) == ("order-et", "1,2")
    user.click("Share")
    assert visit(user.clipboard()).traces("pinned-rates") == user.traces("pinned-rates")


def test_the_report_says_when_the_site_has_changed_and_can_go_back(visit):
    user = visit("v=1&view=choose&energy=60")
    user.click("Report")
    headline = user.page.locator("#report-headline")
    expect(headline).to_contain_text("Met by the model alone")
    user.click("Close")
    upload(user, ROOT / "examples" / "office_log.csv")
    user.type("Transmit power (dBm)", "0")
    user.click("Apply a law for each user")
    user.type("of Door in dB", "-46")
    user.click("Report")
    expect(user.page.locator("#report-log")).to_contain_text("Door is 3.0 dB weaker")
    expect(headline).to_contain_text("by the model alone")
    user.click("Go back to the log's site")
    expect(user.page.locator("#report-verdict")).to_contain_text("Answer the question above")
    user.page.locator("#report").get_by_label("Age of the measurement").select_option(index=1)
    expect(headline).to_contain_text("meets the requirement on the log")


def test_a_log_without_times_takes_its_interval_in_the_report(visit):
    user, levels = visit("v=1&view=choose"), np.random.default_rng(0).normal(-50, 3, (90, 2))
    paste(user, "Door (dBm),Desk (dBm)\n" + "\n".join(f"{a:.1f},{b:.1f}" for a, b in levels))
    user.type("Transmit power (dBm)", "0")
    user.page.locator("#import-result .primary").click()
    user.page.get_by_label("Age of the measurement").select_option(index=1)
    user.click("Report")
    expect(user.page.locator("#report-verdict")).to_contain_text("give the time between readings")
    user.type("Time between readings", "0.25")
    expect(user.page.locator("#report-verdict")).to_contain_text(re.compile(r"slots \([\d.]+ s\)"))
    assert (user.unreadable(), serious(user.page)) == ([], [])


def test_an_ambiguous_table_is_asked_about_and_can_be_corrected(visit):
    user = visit()
    paste(user, "A\t5\nB\t12")
    expect(user.page.locator("#import-status")).to_contain_text("The file does not say")
    user.page.get_by_label("They are").select_option(label="Distance in m")
    user.click("Use these 2 users")
    assert user.link()["distances"] == "5,12"
    user.page.locator("#map [data-user='2']").click()
    expect(user.page.locator("#gain-rows .received")).to_have_text("−19.5 dBm")


def test_a_bad_or_huge_file_is_refused_and_changes_nothing(visit, tmp_path):
    user = visit()
    link = user.link()
    paste(user, "name,gain\nA,1e-5\nB,much\nC,1e-5")
    expect(user.page.locator("#import-status")).to_contain_text("Line 3")
    (tmp_path / "huge.csv").write_bytes(b"1" * (MAX_BYTES + 1))
    user.page.get_by_label("Choose files").set_input_files(tmp_path / "huge.csv")
    expect(user.page.locator("#import-status")).to_contain_text("limit of 25 MB")
    assert user.link() == link


def test_names_stay_text_on_the_page_and_in_a_spreadsheet(visit):
    user = visit("view=theory")  # loads MathJax, which must leave the names alone
    paste(user, "name;gain\n" + "".join(f"{name};1e-5\n" for name in TRICKY))
    user.click("Use these 4 users")
    user.click("Explore")
    assert user.page.locator("#rates .xtick").all_text_contents()[:3] == TRICKY[:3]
    user.page.mouse.move(*user.pixel("rates", 3, 1))
    expect(user.page.locator("#rates .hovertext")).to_contain_text(TRICKY[2])
    with open(user.export("Energy per user", "CSV"), encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["Series"] == "N-SNR, j = 4"]
    assert [row["Point"] for row in rows] == [TRICKY[0], "'=1+1", *TRICKY[2:]]
    assert [float(row["Energy (µW)"]) for row in rows] == user.traces("energies")["Your choice"][
        "y"
    ]
    user.click("Slot by slot")
    assert TRICKY[3] in user.text("#slot-table")
    assert user.page.locator("main img").count() == 0


def test_share_restores_128_named_users_and_the_harvester(visit):
    user = visit("harvester=piecewise&sensitivity=-30")
    paste(user, "name,gain\n" + "".join(f"Датчик номер {n},{1e-5 / n}\n" for n in range(1, 129)))
    user.click("Use these 128 users")
    user.click("Share")
    friend = visit(user.clipboard())
    assert friend.traces("energies") == user.traces("energies")
    assert friend.link() == user.link()


def test_save_a_scenario_and_open_it_again(visit):
    user = visit("sched=order-et&sa=2,4&distances=3,5,8,13&fading=weibull")
    user.unfold("Export")
    path = user.download("Save scenario as JSON")
    friend = visit()
    upload(friend, path)
    friend.click("Open this scenario")
    assert friend.link() == user.link()


def test_copy_as_python(visit):
    user, variables = visit("sched=snr&j=2"), {}
    user.unfold("Export")
    user.click("Copy as Python")
    settle(user.page)
    exec(user.clipboard(), variables)
    assert variables["result"].rates.tolist() == user.traces("rates")["Your choice"]["y"]


def test_a_file_that_opens_slowly_does_not_replace_a_later_one(visit, tmp_path):
    user = visit(new_tab=True)
    user.page.evaluate("""() => {
        const open = File.prototype.arrayBuffer;
        File.prototype.arrayBuffer = async function () {
            const bytes = await open.call(this);
            if (!this.name) return bytes;  // pasted text
            return new Promise((resolve) => (window.finishOpening = () => resolve(bytes)));
        };
    }""")
    (tmp_path / "slow.csv").write_text("gain\n1e-5\n2e-5\n")
    upload(user, tmp_path / "slow.csv")
    user.page.get_by_label("Or paste").fill("gain\n1e-5\n2e-5\n3e-5\n")
    expect(user.button("Use these 3 users")).to_be_visible()
    user.page.evaluate("finishOpening()")
    user.page.get_by_label("They are").select_option(index=0)  # reads the file again
    expect(user.button("Use these 3 users")).to_be_visible()


def test_a_name_that_xml_forbids_does_not_break_the_exports(visit):
    user = visit("n=2&names=a%EF%BF%BF,b%EF%BF%BE")
    svg = ElementTree.parse(user.export("Rate per user", "SVG"))
    assert "a\ufffd" in "".join(svg.getroot().itertext())
    assert user.export("Rate per user", "PNG").read_bytes().startswith(b"\x89PNG")


def test_the_kind_is_worked_out_and_correcting_it_keeps_the_file(visit):
    user = visit()
    paste(user, "-20,10\n-10,40\n0,55")
    expect(user.page.get_by_label("This is")).to_have_value("curve")
    user.page.get_by_label("This is").select_option(label="A table of users")
    # One column is enough for a table of users, so the commas are now taken as decimal marks.
    expect(user.page.locator("#import-status")).to_contain_text("What does 'Column 1' hold?")
    user.page.get_by_label("This is").select_option(label="A harvester curve")
    user.click("Use this curve")
    assert user.link()["curve"] == "-20:0.1,-10:0.4,0:0.55"


def test_a_folder_of_logs_and_the_choice_of_its_users(visit):
    user = visit()
    user.click("Import")
    user.page.get_by_label("Choose a folder").set_input_files(DATA / "cases" / "24a_one_file_each")
    expect(user.page.locator("#import-files")).to_contain_text("3 files")
    user.type("Transmit power (dBm)", "0")
    for node in ("node2", "node3", "node3"):
        tick = user.button(f"{node} (150)")
        before = tick.get_attribute("aria-pressed")
        tick.press("Space")
        expect(tick).not_to_have_attribute("aria-pressed", before)
        expect(tick).to_be_focused()
    expect(user.page.locator("#import-result")).to_contain_text("Left out 1 as not chosen: node2")
    user.click("Apply Nakagami")
    assert user.link()["names"] == "node1,node3"


def test_files_can_be_dropped(visit):
    user = visit()
    user.click("Import")
    folder = DATA / "cases" / "24a_one_file_each"
    box = user.page.locator(".sources").bounding_box()
    dragged = {"items": [], "files": [str(folder)], "dragOperationsMask": 1}
    browser = user.page.context.new_cdp_session(user.page)
    for step in ("dragEnter", "dragOver", "drop"):
        place = {"x": box["x"] + 5, "y": box["y"] + 5}
        browser.send("Input.dispatchDragEvent", {"type": step, "data": dragged, **place})
    expect(user.page.locator("#import-files")).to_contain_text("24a_one_file_each/node3.csv")


def test_a_large_log_is_sent_whole_only_at_first_and_once_it_is_settled(visit, tmp_path):
    levels = np.random.default_rng(0).normal([200, 185], 3, (40_000, 2)).round().astype(int)
    rows = (f"Door,{door}\nDesk,{desk}\n" for door, desk in levels)
    (tmp_path / "large.csv").write_text("node,rssi\n" + "".join(rows))
    user, parts = visit(), []
    user.listen("request", lambda r: parts.extend(re.findall(r"upload.*part=(\w*)", r.url)))
    upload(user, tmp_path / "large.csv")
    user.page.locator("#import-status button").click()  # the remedy for unsigned bytes
    user.type("Transmit power (dBm)", "0")
    expect(user.page.locator("#import-result")).to_contain_text("40,000")
    assert parts == ["", "sample", "sample", "whole"]


def test_positions_and_a_single_link(visit):
    user = visit()
    paste(user, "name,x,y\nDoor,4,5\nDesk,1,13")
    user.type("Access point", "1,1")
    user.click("Use these 2 users")
    assert (user.link()["distances"], user.link()["bearings"]) == ("5,12", "53.1,90")
    upload(user, DATA / "cases" / "10a_one_link_pipes.txt")
    user.type("Transmit power (dBm)", "0")
    expect(user.page.locator("#import-result")).to_contain_text("a single link")
    expect(user.page.locator("#import-result button")).to_have_count(0)
