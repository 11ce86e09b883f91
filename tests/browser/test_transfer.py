"""Bringing a deployment in, and taking results away."""

import csv
import re
from xml.etree import ElementTree

import numpy as np
from playwright.sync_api import expect

from swipt_core.files.containers.formats import MAX_BYTES
from tests.support.cases import DATA
from tests.support.harness import settle

TRICKY = ["<b>a</b>", "=1+1", "$x$ & %{y}", "<img src=x onerror=alert(1)>"]


def test_an_ambiguous_table_is_asked_about_and_can_be_corrected(visit):
    user = visit()
    user.paste("A\t5\nB\t12")
    expect(user.page.locator("#import-status")).to_contain_text("The file does not say")
    user.page.get_by_label("They are").select_option(label="Distance in m")
    user.click("Use these 2 users")
    assert user.link()["distances"] == "5,12"
    user.page.locator("#map [data-user='2']").click()
    expect(user.page.locator("#gain-rows .received")).to_have_text("−19.5 dBm")


def test_a_bad_or_huge_file_is_refused_and_changes_nothing(visit, tmp_path):
    user = visit()
    link = user.link()
    user.paste("name,gain\nA,1e-5\nB,much\nC,1e-5")
    expect(user.page.locator("#import-status")).to_contain_text("Line 3")
    (tmp_path / "huge.csv").write_bytes(b"1" * (MAX_BYTES + 1))
    user.page.get_by_label("Choose files").set_input_files(tmp_path / "huge.csv")
    expect(user.page.locator("#import-status")).to_contain_text("limit of 25 MB")
    assert user.link() == link


def test_names_stay_text_on_the_page_and_in_a_spreadsheet(visit):
    user = visit("view=theory")  # loads MathJax, which must leave the names alone
    user.paste("name;gain\n" + "".join(f"{name};1e-5\n" for name in TRICKY))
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
    user.paste("name,gain\n" + "".join(f"Датчик номер {n},{1e-5 / n}\n" for n in range(1, 129)))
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
    friend.upload(path)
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
    user.upload(tmp_path / "slow.csv")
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
    user.paste("-20,10\n-10,40\n0,55")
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
    user.upload(tmp_path / "large.csv")
    user.page.locator("#import-status button").click()  # the remedy for unsigned bytes
    user.type("Transmit power (dBm)", "0")
    expect(user.page.locator("#import-result")).to_contain_text("40,000")
    assert parts == ["", "sample", "sample", "whole"]


def test_positions_and_a_single_link(visit):
    user = visit()
    user.paste("name,x,y\nDoor,4,5\nDesk,1,13")
    user.type("Access point", "1,1")
    user.click("Use these 2 users")
    assert (user.link()["distances"], user.link()["bearings"]) == ("5,12", "53.1,90")
    user.upload(DATA / "cases" / "10a_one_link_pipes.txt")
    user.type("Transmit power (dBm)", "0")
    expect(user.page.locator("#import-result")).to_contain_text("a single link")
    expect(user.page.locator("#import-result button")).to_have_count(0)
