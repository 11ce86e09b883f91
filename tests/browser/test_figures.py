"""The two figures of docs/figures.md, from opening the page to the file."""

from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import swipt_core as sc
from swipt_core.reporting.fonts import missing_letters_warning
from tests.support.cases import paper
from tests.support.harness import settle


def texts(path):
    return [node.text for node in ElementTree.parse(path).iter() if node.tag.endswith("text")]


def test_one_plane_for_three_fading_shapes(visit):
    user = visit(color_scheme="dark")
    for shape in ("1", "3"):
        user.type("Nakagami shape m", shape)
        user.click("Hold this scenario")
    user.type("Nakagami shape m", "10")
    expected = sc.evaluate(paper(sc.Nakagami(1)), sc.OrderNSNR(4))
    assert user.traces("rates")["m = 1"]["y"] == pytest.approx(expected.rates)
    assert visit(user.address()).traces("plane").keys() == {
        "m = 1",
        "m = 3",
        "m = 10",
        "Your choice",
    }
    user.click("Export: Rate-energy plane")
    expect(user.page.locator("#figure-preview img")).to_be_visible()
    [page] = PdfReader(user.download("Save PDF")).pages
    assert "".join(page.extract_text().split()).count("j=N") == 3
    user.click("Copy as LaTeX")
    assert r"$\sigma^{2}$~=~$-$96 dBm" in user.clipboard()
    user.unfold("Edit the titles")
    user.page.get_by_label("Title of the x-axis").fill("Throughput \N{CUNEIFORM SIGN A}")
    user.page.wait_for_timeout(700)  # the box waits for the typing to pause
    settle(user.page)
    assert user.text("#figure-warning") == missing_letters_warning(True, "\N{CUNEIFORM SIGN A}")
    assert "Throughput" in PdfReader(user.download("Save PDF")).pages[0].extract_text()
    user.click("Close")
    user.unfold("Rename")
    user.box("Name of held scenario 2").press_sequentially("The paper", delay=120)
    expect(user.button("Restore The paper")).to_be_visible()
    user.type("Name of held scenario 2", "")
    user.unfold("Rename")
    user.click("Restore m = 1")
    user.click("Remove m = 3")
    assert (user.link()["m"], user.link()["held"]) == ("1", "sched=nsnr;m=1")


def test_energy_against_transmit_power(visit):
    user = visit()
    user.click("Compare")
    user.click("Sweep any number")
    user.page.get_by_label("Plot", exact=True).select_option(label="Total energy")
    user.click("Pin N-SNR, j = 4")
    user.click("Round robin")
    user.click("Simulate to verify")
    lines = user.traces("sweep")
    assert user.ranges("sweep")[0] == pytest.approx([-2, 1], abs=0.2)
    table = sc.sweep(paper(), sc.RoundRobin(), "p", lines["Round robin"]["x"])
    assert lines["Round robin"]["y"] == pytest.approx([1e6 * w for w in table["total_energy"]])
    assert lines["Round robin, simulated"]["y"][0] == pytest.approx(
        lines["Round robin"]["y"][0], rel=0.02
    )
    user.page.mouse.move(*user.pixel("sweep", 0.99, 3.07))  # in powers of ten
    user.page.wait_for_selector("#sweep .hovertext")
    user.page.mouse.down()
    user.page.mouse.up()
    assert user.link()["p"] == "10"
    assert {"Total energy (µW)", "0.01", "Round robin, simulated"} <= set(
        texts(user.export("Sweep", "SVG"))
    )


def test_zoom_and_hidden_traces_are_respected_and_many_points_stay_vectors(visit):
    user = visit("n=12&others=all&hide=plane.snr")
    (left, right), (low, high) = user.ranges("plane")
    user.drag(user.pixel("plane", 27.05, high - 1), user.pixel("plane", 28.45, (low + high) / 2))
    path = user.export("Rate-energy plane", "SVG")
    assert {"N-SNR", "28", "27.2"} <= set(texts(path))
    assert {"SNR", "26", "29"}.isdisjoint(texts(path))
    assert left < 26 < 29 < right
    assert not ElementTree.parse(path).findall(".//{*}image")


def test_locked_axes_stay_where_they_are(visit):
    user = visit()
    user.click("Lock axes")
    axes = [user.ranges(plot) for plot in ("plane", "rates", "energies")]
    user.type("Nakagami shape m", "20")
    assert [user.ranges(plot) for plot in ("plane", "rates", "energies")] == axes
    user.type("Number of users N", "9")
    assert "outside them" in user.text("#plane-note")
    user.click("Lock axes")
    assert user.ranges("plane") != axes[0]


def test_the_legend_shows_each_simulation_by_its_own_marker(visit):
    user = visit("view=compare&fig=sweep&verify=1&slots=1000&pins=snr:7;snr:1;snr:2;et")
    entries = user.page.locator("#sweep-legend button", has_text="simulated")
    shapes = entries.evaluate_all("all => all.map(e => getComputedStyle(e, '::before').clipPath)")
    simulated = [name for name in user.traces("sweep") if name.endswith("simulated")]
    assert len(set(shapes) - {"none"}) == len(simulated) > 4
