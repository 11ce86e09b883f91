"""Printed figures: their size, their fonts and their smallest text."""

import io
import math
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import font_manager, get_data_path
from matplotlib.image import imread
from pypdf import PdfReader

from components.figures.screen import Screen, fully_named, off_screen
from components.printing import captions, looks, sheet
from components.printing.for_paper import for_paper, labels_of, relabelled
from components.printing.sizes import SIZES
from components.printing.variables import pieces
from components.state.links import state_in
from swipt_core.reporting import fonts
from tests.support.page import upload
from tests.support.paths import ROOT

NAMES = "names=$x$,a_b%25,%3Cb%3E,K%C3%BCche,%5Cfrac,%E6%B8%A9,G"
VIEWS = [
    f"{NAMES}&harvester=piecewise&held=sched=snr;m=1",
    "view=choose&energy=125&pins=rr;nsnr:2",
    "view=compare&fig=4",
    "view=compare&fig=sweep&metric=total_energy&pins=nsnr:1",
    "view=slots&slot=50",
]


def as_shown(figure):
    """With the ranges that Plotly would work out, and as it is handed to the printer."""
    figure = off_screen(figure, Screen())
    for name in "xy":
        axis = figure["layout"][f"{name}axis"]
        values = np.array([v for trace in figure["data"] for v in trace[name]], dtype=float)
        ends = np.array([np.nanmin(values), np.nanmax(values) * 1.01])
        axis["range"] = np.log10(ends) if axis.get("type") == "log" else ends
    return figure


def text_sizes(page):
    sizes = []

    def note(text, matrix, text_matrix, font, size):
        if text.strip():
            sizes.append(size * math.hypot(*matrix[:2]) * math.hypot(*text_matrix[:2]))

    page.extract_text(visitor_text=note)
    return sizes


@pytest.mark.parametrize(
    ("link", "size"), [*((link, "column") for link in VIEWS), ("", "page"), ("", "slide")]
)
@pytest.mark.slow
def test_a_pdf_has_its_size_embedded_fonts_and_no_small_text(opened, link, size):
    for figure in opened(link).finished().figures.values():
        [page] = PdfReader(io.BytesIO(sheet.render(as_shown(figure), SIZES[size], "pdf"))).pages
        width = float(page.mediabox.width) / 72 * 25.4
        assert width == pytest.approx({"column": 88.9, "page": 181, "slide": 254}[size], abs=0.01)
        assert min(text_sizes(page)) >= 8 - 1e-6
        assert not page.images
        for font in page["/Resources"]["/Font"].values():
            assert "/FontFile2" in font["/DescendantFonts"][0].get_object()["/FontDescriptor"]


def test_names_stay_text_and_the_background_is_white(opened):
    figure = as_shown(opened(NAMES).figures["rates"])
    svg = ElementTree.fromstring(sheet.render(figure, SIZES["page"], "svg"))
    assert {"$x$", "a_b%", "<b>", "\\frac"} <= set(svg.itertext())
    pixels = imread(io.BytesIO(sheet.render(figure, SIZES["column"], "png")))
    assert (pixels.shape[1], pixels[0, 0].tolist()) == (2100, [1, 1, 1, 1])


@pytest.mark.parametrize(
    ("link", "plot"),
    [
        ("view=compare&fig=3", "fig3-energies"),
        ("view=slots&slot=9", "slot-energies"),
        (VIEWS[3], "sweep"),
    ],
)
def test_no_two_lines_differ_by_colour_alone(opened, link, plot):
    traces = opened(link).figures[plot]["data"]
    looks.set_apart(traces)
    lines = [t for t in traces if "lines" in t.get("mode", "") and t.get("showlegend", True)]
    assert len({(t["line"]["dash"], t["marker"]["symbol"]) for t in lines}) == len(lines) > 0


def test_a_caption_holds_what_the_curves_share_and_goes_into_latex(opened):
    figure = as_shown(opened().figures["rates"])
    for axis in ("xaxis", "yaxis"):
        figure["layout"][axis]["range"] = figure["layout"][axis]["range"].tolist()
    page = opened("m=1&held=sched=nsnr")
    about = {"name": "rates", "title": "Rate per user", "link": page.link, "screen": {}}
    page.set("exported", data={"figure": figure, "waiting": False, **about})
    page.set("figure-open", data=True)
    caption = page.text("figure-caption")
    assert caption.startswith("Rate per user for m = 3 and 1: N-SNR, j = 4, N = 7")
    page.act("caption", "latex")
    assert page.data("clipboard")["text"].isascii()
    assert r"\caption{5\$ \& 10\% of $S_{a}$}" in captions.latex("5$ & 10% of Sₐ", "x", wide=False)


@pytest.mark.parametrize("name", ["mixed_log.csv", "rectifier.csv"])
@pytest.mark.slow
def test_the_plots_of_an_import_print_too(client, opened, name):
    data = upload((ROOT / "examples" / name).read_bytes(), tx_dbm="0", frequency="915")
    reading = client.post("/_swipt/upload", data=data).json
    figures = opened("view=theory").imported(reading).figures.values()
    assert {sheet.render(as_shown(f), SIZES["column"], "pdf")[:4] for f in figures} == {b"%PDF"}


def printed(page, plot):
    return for_paper(fully_named(as_shown(page.figures[plot])))


def test_the_plane_for_several_shapes_has_no_ring_and_its_caption_no_one_order(opened):
    page = opened("m=10&held=sched=nsnr;m=1/sched=nsnr")
    assert [trace["name"] for trace in printed(page, "plane")["data"]] == [
        "m = 1",
        "m = 3",
        "m = 10",
    ]
    caption = captions.caption(state_in(page.link), "Plane", "plane")
    assert caption.startswith("Plane for m = 1, 3 and 10: N-SNR, j from 1 to N, N = 7,")
    named = state_in("held=sched=order-et;m=1&labels=Lab")
    assert captions.caption(named, "Plane", "plane").startswith(
        "Plane for Lab (Order ET, m = 1) and (N-SNR, m = 3): N = 7,"
    )
    points = printed(opened("j=1&held=sched=nsnr"), "plane")
    assert points["data"][-1]["name"] == "N-SNR, j = 1"


def test_a_legend_lists_what_is_visible_in_a_papers_words_and_can_be_edited(opened):
    figure = fully_named(as_shown(opened("others=all&j=1").finished().figures["plane"]))
    figure["layout"]["xaxis"]["range"], figure["layout"]["yaxis"]["range"] = [25, 26], [129, 134]
    labels = labels_of(figure := for_paper(figure))
    assert {"Order ET, Pareto-optimal Sₐ", "SNR", "N-SNR, j = 1"} <= set(labels.values())
    assert {"Good sets", "Round robin"}.isdisjoint(labels.values())
    edited = relabelled(figure, {"xaxis": "R <sum> $", "trace SNR": "", "trace N-SNR": "Ours"})
    texts = set(ElementTree.fromstring(sheet.render(edited, SIZES["page"], "svg")).itertext())
    assert ({"R <sum> $", "Ours"} <= texts, "SNR" in texts) == (True, False)


@pytest.mark.parametrize(
    ("text", "is_title", "variables"),
    [
        ("N-SNR, j = N/2, σ² = −96 dBm", False, ["j", "N", r"\sigma"]),
        ("Transmit power P (W)", True, ["P"]),
        ("Order ET, Sₐ = {1, 2}, d₁ = 3 m", False, ["S", "d"]),
        ("Best: Room a", False, []),
        ("Distance (m)", True, []),
    ],
)
def test_variables_are_told_from_units_and_names(text, is_title, variables):
    assert [one.variable for one in pieces(text, is_title) if one.variable] == variables


def test_variables_are_set_in_italics(opened):
    figure = printed(opened("sched=order-et"), "rates")
    [page] = PdfReader(io.BytesIO(sheet.render(figure, SIZES["column"], "pdf"))).pages
    italic = []
    page.extract_text(
        visitor_text=lambda text, _a, _b, font, _c: (
            "Italic" in str(font and font["/BaseFont"]) and italic.append(text.strip())
        )
    )
    assert sorted(filter(None, italic)) == ["S", "n"]


def test_a_missing_letter_is_named_and_a_font_installed_later_is_found(tmp_path, monkeypatch):
    for folders in ("X11FontDirectories", "OSXFontDirectories"):
        monkeypatch.setattr(font_manager, folders, [str(tmp_path)])
    letter = "\N{TELEPHONE RECORDER}"
    assert f"the letters {letter}," in fonts.missing_letters_warning(False, f"Küche {letter}")
    shutil.copy(Path(get_data_path(), "fonts", "ttf", "DejaVuSansMono.ttf"), tmp_path)
    assert fonts.missing_letters_warning(False, f"Küche {letter}") == ""
    assert fonts.text_style(False, 8, letter)["font.family"] == ["DejaVu Sans", "DejaVu Sans Mono"]
