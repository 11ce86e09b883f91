"""One figure on a sheet of exact size, with its axes and its legend."""

import io
import re
import textwrap
import warnings
from html import unescape
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from swipt_core import InputError
from swipt_core.reporting.fonts import missing_letters_warning, text_style

from ..figures.style import axes_of
from . import labels, plot_axes, traces
from .italics import italicise
from .sizes import INCHES_PER_MM, POINTS_PER_INCH, Size

# The dots per inch of each kind of picture. A slide, which is large, has half as many.
_DPI = {"png": 600, "preview": 192}
# Traces beyond so many are left out, which limits the work that one figure can ask for.
_MOST_TRACES = 200
# The serif font, and then fonts of like width for a reader who lacks it.
_SERIF_FONTS = b"'STIXGeneral', 'Times New Roman', 'Liberation Serif', 'Times'"

# The gap between a point and its label, as a share of the text's height.
_LABEL_GAP = 0.7

# The legend has at most so many columns, and takes at most this share of the sheet's width.
_MOST_COLUMNS = 8
_LEGEND_SHARE = 0.97
# An entry's sample of its line, with the gaps around it, is about as wide as so many letters.
_SAMPLE_LETTERS = 8


def as_file(figure: dict[str, Any], size: Size, file_type: str) -> bytes:
    """Return what `render` does, or raise `InputError` if the figure is malformed."""
    try:
        return render(figure, size, file_type)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"This figure cannot be printed: {error!r}.") from None


def render(figure: dict[str, Any], size: Size, file_type: str) -> bytes:
    """Return the figure as a file. ``file_type`` is pdf, svg, png, or preview for a smaller PNG."""
    data = figure["data"][:_MOST_TRACES]
    layout = figure["layout"]
    dpi: float = _DPI.get(file_type, POINTS_PER_INCH)
    if size.fixed:
        dpi /= 2

    file = io.BytesIO()
    with mpl.rc_context(_style(size, _all_text(figure))), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a box stands in for a letter that no font has
        sheet = _drawn_sheet(data, layout, size)
        sheet.savefig(file, format="png" if file_type == "preview" else file_type, dpi=dpi)
    if file_type == "svg":  # its text stays text, and is set in the reader's own fonts
        return re.sub(rb"(?<=font-family: )'STIXGeneral'", _SERIF_FONTS, file.getvalue())
    return file.getvalue()


def _drawn_sheet(data: list[dict[str, Any]], layout: dict[str, Any], size: Size) -> Figure:
    """Draw the traces, the axes and the legend, and then find places for the points' labels."""
    inches = (size.width_mm * INCHES_PER_MM, size.height_mm * INCHES_PER_MM)
    sheet = Figure(inches, layout="constrained")
    FigureCanvasAgg(sheet)  # this gives the sheet a canvas, on which text can be measured
    axes, *beside = _add_axes(sheet, layout)

    side_by_side = layout.get("barmode") != "overlay"
    on_first = [trace for trace in data if not beside or trace.get("xaxis") != "x2"]
    entries, point_labels = traces.draw(axes, on_first, side_by_side, size)
    for name in "xy":
        plot_axes.set_axis(axes, name, layout[f"{name}axis"], size)
    for second in beside:
        on_second = [trace for trace in data if trace.get("xaxis") == "x2"]
        traces.draw(second, on_second, side_by_side, size)
        plot_axes.set_axis(second, "x", layout["xaxis2"], size)
        second.tick_params(axis="y", direction="in", width=size.scale)
    for shape in layout.get("shapes", []):
        plot_axes.draw_line_across([axes, *beside], shape, size)
    for label in point_labels:
        italicise(label, size.serif)
    _add_legend(sheet, entries, size)

    # The labels need the final layout, and must not change it.
    sheet.draw_without_rendering()
    sheet.set_layout_engine("none")
    labels.place(axes, point_labels, gap_pt=_LABEL_GAP * size.text_pt)
    return sheet


def _add_axes(sheet: Figure, layout: dict[str, Any]) -> list[Axes]:
    """Add one pair of axes, or with a second x-axis two that share their y-axis."""
    if "xaxis2" not in layout:
        return [sheet.add_subplot()]
    domains = [layout[key]["domain"] for key in ("xaxis", "xaxis2")]
    widths = [right - left for left, right in domains]
    return list(sheet.subplots(ncols=2, sharey=True, width_ratios=widths))


def font_warning(figure: dict[str, Any], size: Size) -> str:
    """Return a warning if no installed font has some of the figure's letters, or else nothing."""
    return missing_letters_warning(size.serif, _all_text(figure))


def _all_text(figure: dict[str, Any]) -> str:
    """Join all the text in the figure that a user may have written."""
    axes = axes_of(figure["layout"]).values()
    parts = [trace["name"] for trace in figure["data"] if trace.get("showlegend", True)]
    for trace in figure["data"]:
        if "text" in trace.get("mode", ""):
            parts.extend(trace["text"])
    for axis in axes:
        parts.extend(axis.get("ticktext", ()))
    for axis in axes:
        parts.append(axis.get("title", {}).get("text", ""))
    return unescape("".join(str(part) for part in parts))


def _style(size: Size, text: str) -> dict[Any, Any]:
    """Return Matplotlib's settings for a sheet, with fonts that have the letters of ``text``."""
    margin_inches = size.text_pt**2 / 2400  # 0.7 mm for a column, and 2.7 mm for a slide
    return {
        **text_style(size.serif, size.text_pt, text),
        "axes.axisbelow": True,
        "axes.linewidth": size.scale,
        "grid.color": "0.9",
        "grid.linewidth": 0.8 * size.scale,
        "hatch.linewidth": size.scale,
        "xtick.major.pad": size.text_pt / 2,
        "ytick.major.pad": size.text_pt / 2.5,
        "legend.borderaxespad": 0.2,
        "legend.frameon": False,
        "legend.borderpad": 0.1,
        "legend.labelspacing": 0.25,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "legend.handlelength": 2.6,
        "figure.constrained_layout.h_pad": margin_inches,
        "figure.constrained_layout.w_pad": margin_inches,
    }


def _add_legend(sheet: Figure, entries: list[traces.LegendEntry], size: Size) -> None:
    """Put the legend above the axes, where it covers nothing, in as many columns as fit."""
    if not entries:
        return
    width_pt = size.width_mm * INCHES_PER_MM * POINTS_PER_INCH
    letters_per_line = int(width_pt / size.letter_pt) - _SAMPLE_LETTERS
    artists = [entry.artist for entry in entries]
    texts = [_wrapped(entry.text, letters_per_line) for entry in entries]

    for columns in range(min(len(entries), _MOST_COLUMNS), 0, -1):
        legend = sheet.legend(artists, texts, loc="outside upper center", ncols=columns)
        for label in legend.get_texts():
            italicise(label, size.serif)
        box = legend.get_window_extent()
        if box.width <= _LEGEND_SHARE * sheet.bbox.width or columns == 1:
            break
        legend.remove()
    if not size.fixed:
        sheet.set_figheight(sheet.get_figheight() + box.height / sheet.dpi)


def _wrapped(text: str, letters: int) -> str:
    """Break a text into lines of at most so many letters, but not within a formula like "m = 1"."""
    unbreakable = text.replace(" = ", "\0=\0")
    return textwrap.fill(unbreakable, letters).replace("\0", " ")
