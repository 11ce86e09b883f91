"""One figure on a sheet of exact size, with its axes and its legend."""

import io
import re
import textwrap
import warnings
from html import unescape
from typing import Any

import matplotlib as mpl
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from swipt_core import InputError
from swipt_core.reporting.fonts import missing_letters_warning, text_style

from . import labels, traces
from .italics import italicise
from .looks import DASHES, colour
from .sizes import Size

_MM = 1 / 25.4
_DPI = {"png": 600, "preview": 192}
_MOST_TRACES = 200
_TIMES = "'STIXGeneral', 'Times New Roman', 'Liberation Serif', 'Times'"


def as_file(figure: dict[str, Any], size: Size, file_type: str) -> bytes:
    """``file_type`` is pdf, svg, png, or preview for a smaller PNG."""
    try:
        return render(figure, size, file_type)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"This figure cannot be printed: {error!r}.") from None


def render(figure: dict[str, Any], size: Size, file_type: str) -> bytes:
    data, layout, file = figure["data"][:_MOST_TRACES], figure["layout"], io.BytesIO()
    with mpl.rc_context(_style(size, _words(figure))), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a box stands in for a letter that no font has
        sheet = Figure((size.width_mm * _MM, size.height_mm * _MM), layout="constrained")
        FigureCanvasAgg(sheet)
        axes = sheet.add_subplot()
        entries, loose = traces.draw(axes, data, layout.get("barmode") != "overlay", size)
        for name in "xy":
            _axis(axes, name, layout[f"{name}axis"], size)
        for shape in layout.get("shapes", []):
            _rule(axes, shape, size)
        for label in loose:
            italicise(label, size.serif)
        _legend(sheet, entries, size)
        sheet.draw_without_rendering()
        sheet.set_layout_engine("none")
        labels.place(axes, loose, 0.7 * size.text_pt)
        dpi = _DPI.get(file_type, 72) * (0.5 if size.fixed else 1)
        sheet.savefig(file, format=file_type.replace("preview", "png"), dpi=dpi)
    if file_type == "svg":  # its text stays text, so the reader's fonts must be of like width
        return re.sub(rb"(?<=font-family: )'STIXGeneral'", _TIMES.encode(), file.getvalue())
    return file.getvalue()


def font_warning(figure: dict[str, Any], size: Size) -> str:
    return missing_letters_warning(size.serif, _words(figure))


def _words(figure: dict[str, Any]) -> str:
    """All the text in it that a user may have written."""
    axes = [figure["layout"][f"{name}axis"] for name in "xy"]
    parts = [
        *(trace["name"] for trace in figure["data"] if trace.get("showlegend", True)),
        *(
            text
            for trace in figure["data"]
            if "text" in trace.get("mode", "")
            for text in trace["text"]
        ),
        *(text for axis in axes for text in axis.get("ticktext", ())),
        *(axis.get("title", {}).get("text", "") for axis in axes),
    ]
    return unescape("".join(map(str, parts)))


def _style(size: Size, words: str) -> dict[Any, Any]:
    return {
        **text_style(size.serif, size.text_pt, words),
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
        "figure.constrained_layout.h_pad": size.text_pt**2 / 2400,
        "figure.constrained_layout.w_pad": size.text_pt**2 / 2400,
    }


def _axis(axes: Axes, name: str, described: dict[str, Any], size: Size) -> None:
    """Ticks are plain text, since exponents and offsets would come out below the least size."""
    axis, log = getattr(axes, f"{name}axis"), described.get("type") == "log"
    axes.set(**{f"{name}scale": "log" if log else "linear"})
    # A browser adds the range that it shows. Without one, the figure's own span stands.
    allowed = described.get("autorangeoptions", {})
    span = [allowed[end] for end in ("minallowed", "maxallowed") if end in allowed and not log]
    if limits := list(described.get("range", span)):
        axes.set(**{f"{name}lim": [10**end for end in limits] if log else limits})
    limits = axis.get_transform().transform(ends := getattr(axes, f"get_{name}lim")())
    axis.set_label_text(unescape(described.get("title", {}).get("text", "")))
    italicise(axis.label, size.serif, is_title=True)
    axis.set_tick_params(which="both", direction="in", width=size.scale)
    axis.grid(described.get("showgrid", True))
    axis.set_minor_formatter(ticker.NullFormatter())
    axis.set_major_formatter(lambda value, _: _tick(value, 0 if log else limits[1] - limits[0]))
    if "tickvals" in described:
        texts = [unescape(text.replace("<br>", "\n")) for text in described["ticktext"]]
        room = 0.8 * size.width_mm * _MM * 72 / len(texts) / (0.55 * size.text_pt)
        step = int(2.2 / room) + 1 if name == "x" else len(texts) // 16 + 1
        upright = (
            name == "x"
            and max(len(line) for text in texts for line in text.split("\n")) > room * step
        )
        axis.set_ticks(described["tickvals"][::step], texts[::step], rotation=90 if upright else 0)
        axes.set(**{f"{name}lim": ends})  # which ticks beyond the ends would widen
    elif log:
        axis.set_major_locator(
            ticker.LogLocator(subs=(1, 2, 5) if limits[1] - limits[0] < 2 else (1,))
        )
    else:
        whole = described.get("dtick") == 1
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))


def _tick(value: float, span: float) -> str:
    value = 0 if abs(value) < 1e-9 * abs(span) else value
    return f"{value:.12g}".replace("e-0", "e-").replace("e+0", "e").replace("-", "−")


def _rule(axes: Axes, shape: dict[str, Any], size: Size) -> None:
    """A line across the plot. One that only serves the hand is left out."""
    if shape.get("name") == "handle":
        return
    line = shape.get("line", {})
    look = {"color": colour(line.get("color")), "linestyle": DASHES[line.get("dash", "solid")]}
    if shape.get("xref") in ("paper", "x domain"):
        axes.axhline(shape["y0"], linewidth=1.4 * size.scale, **look)
    else:
        axes.axvline(shape["x0"], linewidth=1.4 * size.scale, **look)


def _legend(sheet: Figure, entries: list[tuple[Artist, str]], size: Size) -> None:
    """Above the axes, where it covers nothing, in as many columns as fit."""
    if not entries:
        return
    letters = int(size.width_mm * _MM * 72 / (0.55 * size.text_pt)) - 8
    handles, texts = [h for h, _ in entries], [_wrapped(text, letters) for _, text in entries]
    for columns in range(min(len(entries), 8), 0, -1):
        legend = sheet.legend(handles, texts, loc="outside upper center", ncols=columns)
        for label in legend.get_texts():
            italicise(label, size.serif)
        box = legend.get_window_extent()
        if box.width <= 0.97 * sheet.bbox.width or columns == 1:
            break
        legend.remove()
    if not size.fixed:
        sheet.set_figheight(sheet.get_figheight() + box.height / sheet.dpi)


def _wrapped(text: str, letters: int) -> str:
    """No line ends within a formula such as "m = 1"."""
    return textwrap.fill(text.replace(" = ", "\0=\0"), letters).replace("\0", " ")
