"""Printed figures: their size, their fonts and their smallest text."""

import io
import math
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from pypdf import PdfReader

from components.figures.screen import Screen, off_screen
from components.printing import captions, looks, sheet
from components.printing.sizes import SIZES
from tests.cases import ROOT
from tests.dashboard.page import upload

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
    page.set("exported", data={"figure": figure, **about})
    page.set("figure-open", data=True)
    caption = page.text("figure-caption")
    assert ("P = 1 W" in caption, "m = 1" in caption) == (True, False)
    page.act("caption", "latex")
    assert page.data("clipboard")["text"].isascii()
    assert r"\caption{5\$ \& 10\% of S$_{a}$}" in captions.latex("5$ & 10% of Sₐ", "x", wide=False)


@pytest.mark.parametrize("name", ["mixed_log.csv", "rectifier.csv"])
@pytest.mark.slow
def test_the_plots_of_an_import_print_too(client, opened, name):
    data = upload((ROOT / "examples" / name).read_bytes(), tx_dbm="0", frequency="915")
    reading = client.post("/_swipt/upload", data=data).json
    figures = opened("view=theory").imported(reading).figures.values()
    assert {sheet.render(as_shown(f), SIZES["column"], "pdf")[:4] for f in figures} == {b"%PDF"}
