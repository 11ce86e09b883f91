"""Gives Matplotlib's axes the scales, titles, ticks and guide lines of a Plotly layout."""

from collections.abc import Sequence
from html import unescape
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from .italics import italicise
from .looks import DASHES, colour
from .sizes import INCHES_PER_MM, POINTS_PER_INCH, Size

# The x-axis takes about this share of the sheet's width.
_AXIS_SHARE = 0.8
# A named tick on the x-axis needs the width of more than so many letters, even if turned upright.
_LEAST_TICK_LETTERS = 2.2
# So many named ticks would crowd the y-axis, so it shows fewer.
_CROWDING_NAMES = 16

# The gap between a line and its label, as a share of the text's height.
_LABEL_GAP = 0.35

# A logarithmic axis with fewer decades than this has ticks at 2 and 5 as well.
_FEW_DECADES = 2
# A tick within this share of the axis's length from zero is zero, but for rounding.
_ROUNDING = 1e-9


def set_axis(axes: Axes, name: str, described: dict[str, Any], size: Size) -> None:
    """Set up the axis ``name``, x or y, as Plotly's layout has ``described`` it.

    Ticks are plain text, since exponents and offsets would come out below the least size.
    """
    axis = getattr(axes, f"{name}axis")
    is_log = described.get("type") == "log"
    axes.set(**{f"{name}scale": "log" if is_log else "linear"})
    if limits := _limits(described, is_log):
        axes.set(**{f"{name}lim": limits})
    ends = getattr(axes, f"get_{name}lim")()
    start, stop = axis.get_transform().transform(ends)
    length = stop - start  # in decades, on a logarithmic axis

    axis.set_label_text(unescape(described.get("title", {}).get("text", "")))
    italicise(axis.label, size.serif, is_title=True)
    axis.set_tick_params(which="both", direction="in", width=size.scale)
    axis.grid(described.get("showgrid", True))

    zero_below = 0 if is_log else _ROUNDING * abs(length)
    axis.set_minor_formatter(ticker.NullFormatter())
    axis.set_major_formatter(lambda value, _: _tick_text(value, zero_below))
    if "tickvals" in described:
        _set_named_ticks(axis, name, described, size)
        axes.set(**{f"{name}lim": ends})  # ticks beyond the ends have widened the axis
    elif is_log:
        multiples = (1, 2, 5) if length < _FEW_DECADES else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=multiples))
    else:
        is_whole = described.get("dtick") == 1
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=is_whole))


def _limits(described: dict[str, Any], is_log: bool) -> list[float]:
    """Return the ends of an axis, or an empty list if Matplotlib is to choose them.

    A browser adds the range that it shows. Without one, the figure's own span stands.
    """
    if is_log:  # Plotly gives such a range as exponents
        return [10**end for end in described.get("range", [])]
    allowed = described.get("autorangeoptions", {})
    span = [allowed[end] for end in ("minallowed", "maxallowed") if end in allowed]
    return list(described.get("range", span))


def _tick_text(value: float, zero_below: float) -> str:
    """Write a tick's value with a true minus sign, and with no padding in its exponent."""
    if abs(value) < zero_below:
        value = 0
    return f"{value:.12g}".replace("e-0", "e-").replace("e+0", "e").replace("-", "−")


def _set_named_ticks(axis: Axis, name: str, described: dict[str, Any], size: Size) -> None:
    """Show as many of the given ticks as fit. Long names along the x-axis are turned upright."""
    texts = [unescape(text.replace("<br>", "\n")) for text in described["ticktext"]]
    axis_pt = _AXIS_SHARE * size.width_mm * INCHES_PER_MM * POINTS_PER_INCH
    letters_per_tick = axis_pt / len(texts) / size.letter_pt
    if name == "x":
        step = int(_LEAST_TICK_LETTERS / letters_per_tick) + 1
        longest = max(len(line) for text in texts for line in text.split("\n"))
        rotation = 90 if longest > letters_per_tick * step else 0
    else:
        step = len(texts) // _CROWDING_NAMES + 1
        rotation = 0
    axis.set_ticks(described["tickvals"][::step], texts[::step], rotation=rotation)


def draw_line_across(panels: Sequence[Axes], shape: dict[str, Any], size: Size) -> None:
    """Draw a shape that is a line across the plot, unless it is only a handle for the pointer."""
    if shape.get("name") == "handle":
        return
    line = shape.get("line", {})
    look = {
        "linewidth": 1.4 * size.scale,
        "color": colour(line.get("color")),
        "linestyle": DASHES[line.get("dash", "solid")],
    }
    if shape.get("xref") not in ("paper", "x domain"):
        panels[0].axvline(shape["x0"], **look)
        return
    for axes in panels:
        axes.axhline(shape["y0"], **look)
    if "label" in shape:
        _label_line(panels, shape["y0"], shape["label"], size)


def _label_line(panels: Sequence[Axes], height: float, label: dict[str, Any], size: Size) -> None:
    """Write a level line's label at one of its ends, above or below it."""
    is_right = label.get("textposition") == "end"
    is_below = label.get("yanchor") == "top"
    axes = panels[-1] if is_right else panels[0]
    gap_pt = _LABEL_GAP * size.text_pt
    axes.annotate(
        unescape(label["text"]).strip(),
        xy=(1 if is_right else 0, height),
        xycoords=axes.get_yaxis_transform(),
        xytext=(-gap_pt if is_right else gap_pt, -gap_pt if is_below else gap_pt),
        ha="right" if is_right else "left",
        textcoords="offset points",
        va="top" if is_below else "bottom",
        color=colour(label.get("font", {}).get("color")),
        in_layout=False,
    )
