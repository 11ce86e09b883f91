"""Draws the kinds of Plotly trace that the page uses."""

from collections.abc import Sequence
from html import unescape
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.text import Annotation

from swipt_core.common.arrays import Floats

from ..figures.style import Trace, is_outline
from .looks import DASHES, SYMBOLS, colour, dash_of, set_apart
from .sizes import MM_PER_INCH, POINTS_PER_INCH, Size

# Matplotlib's ``zorder``. Shading lies below the grid, the traces above it in their order, and
# texts above them all.
_SHADING_LAYER = 0
_FIRST_TRACE_LAYER = 2
_TEXT_LAYER = 1000

# The share of the distance between places that bars fill, unless their trace sets a width.
_BAR_FILL = 0.8
# In pixels on screen. What is bolder there, to show a choice, would be too heavy on paper.
_WIDEST_LINE = 2.4
_LARGEST_MARKER = 18
# A line that has markers only to tell it from others has about so many.
_SPARSE_MARKERS = 6
# The plot takes about this share of the sheet's width.
_PLOT_SHARE = 0.85


class LegendEntry(NamedTuple):
    """What Matplotlib has drawn for a trace, and the trace's name."""

    artist: Artist
    text: str


def draw(
    axes: Axes, traces: Sequence[Trace], side_by_side: bool, size: Size
) -> tuple[list[LegendEntry], list[Annotation]]:
    """Draw the traces. Return the entries of the legend, and the labels that still need a place.

    Several traces of bars stand ``side_by_side``, or else one in front of the other.
    """
    set_apart(traces)
    bar_traces = sum(trace["type"] == "bar" for trace in traces)
    bars_drawn = 0
    entries = []
    labels = []
    for layer, trace in enumerate(traces, _FIRST_TRACE_LAYER):
        x = np.array(trace["x"], dtype=float)
        y = np.array(trace["y"], dtype=float)
        mode = trace.get("mode", "")
        artist = None
        if trace["type"] == "bar":
            if side_by_side:
                artist = _draw_bars(axes, trace, x, y, layer, place=bars_drawn, places=bar_traces)
            else:
                artist = _draw_bars(axes, trace, x, y, layer)
            bars_drawn += 1
            _draw_error_bars(axes, trace, x, y, "black", scale=size.scale, layer=layer)
        elif is_outline(trace):
            artist = _draw_outline(axes, trace, x, y, layer)
        elif trace.get("meta", {}).get("cells"):
            _draw_cells(axes, trace, x, y)
        elif trace.get("fill"):
            axes.fill(x, y, color="0.92", linewidth=0, zorder=_SHADING_LAYER)
        elif mode != "text":
            artist = _draw_points(axes, trace, x, y, scale=size.scale, layer=layer)

        if "text" in mode:
            labels += _draw_texts(axes, trace, x, y, size)
        if artist is not None and trace.get("showlegend", True):
            entries.append(LegendEntry(artist=artist, text=unescape(trace["name"])))
    return entries, labels


def _draw_bars(
    axes: Axes, trace: Trace, x: Floats, y: Floats, layer: int, place: int = 0, places: int = 1
) -> Any:
    """Draw a trace's bars, each at one ``place``, counted from 0, in a group of ``places``."""
    marker = trace["marker"]
    group_width = trace.get("width", _BAR_FILL * np.diff(x).min(initial=np.inf))
    width = np.divide(group_width, places)
    offset = width * (place - (places - 1) / 2)
    opacity = marker.get("opacity", 1)
    return axes.bar(
        x + offset,
        np.nan_to_num(y),
        width,
        bottom=trace.get("base", 0),
        color=to_rgba(colour(marker["color"]), opacity),
        hatch=trace.get("hatch"),
        hatchcolor="black" if opacity < 1 else "white",
        linewidth=0,
        zorder=layer,
    )


def _draw_outline(axes: Axes, trace: Trace, x: Floats, y: Floats, layer: int) -> Artist:
    """Draw one value for each user as filled steps."""
    edges = np.append(x - 0.5, x[-1] + 0.5)
    fill = colour(trace["fillcolor"])
    return axes.stairs(np.nan_to_num(y), edges, fill=True, color=fill, zorder=layer)


def _draw_cells(axes: Axes, trace: Trace, x: Floats, y: Floats) -> None:
    """Fill rectangles, which the trace gives by their corners with a gap after each."""
    corners = np.column_stack([x, y])[~np.isnan(x)].reshape(-1, 4, 2)
    fill = colour(trace["fillcolor"])
    cells = PolyCollection(list(corners), facecolors=fill, linewidths=0, zorder=_SHADING_LAYER)
    axes.add_collection(cells, autolim=False)


def _draw_points(
    axes: Axes, trace: Trace, x: Floats, y: Floats, scale: float, layer: int
) -> Artist:
    """Draw a trace's line, markers and error bars. ``scale`` is that of the sheet's `Size`."""
    line = trace.get("line", {})
    marker = trace.get("marker", {})
    has_line = "lines" in trace["mode"]
    has_markers = "markers" in trace["mode"]

    # Plotly's symbols have names such as "diamond", "diamond-open" and "diamond-open-dot".
    symbol = marker["symbol"] if marker.get("symbol") else "circle"
    outline, suffix, _ = symbol.partition("-open")
    is_hollow = bool(suffix)
    shape, size_factor = SYMBOLS.get(outline, SYMBOLS["circle"])
    marker_colour = colour(marker["color"] if marker.get("color") else line.get("color"))
    if not is_hollow:
        face_colour = marker_colour
    elif has_line:
        face_colour = "white"  # this hides the line within the marker
    else:
        face_colour = "none"

    _draw_error_bars(axes, trace, x, y, marker_colour, scale=scale, layer=layer)
    [artist] = axes.plot(
        x,
        y,
        color=colour(line.get("color")),
        linestyle=DASHES[dash_of(line)] if has_line else "none",
        linewidth=min(line.get("width", 1.5), _WIDEST_LINE) * scale * 1.1,
        marker=shape if has_markers else "none",
        markersize=min(marker.get("size", 6), _LARGEST_MARKER) * size_factor * scale,
        markerfacecolor=face_colour,
        markeredgecolor=marker_colour,
        markeredgewidth=1.4 * scale if is_hollow else 0,
        markevery=max(len(x) // _SPARSE_MARKERS, 1) if trace.get("sparse") else 1,
        zorder=layer,
    )
    return artist


def _draw_error_bars(
    axes: Axes, trace: Trace, x: Floats, y: Floats, bar_colour: Any, scale: float, layer: int
) -> None:
    """Draw a trace's error bars, if it has any. One of unknown or endless length is left out."""
    errors: dict[str, Any] = {}
    for axis in "xy":
        lengths = trace.get(f"error_{axis}", {}).get("array")
        if lengths is not None:
            errors[f"{axis}err"] = np.nan_to_num(np.array(lengths, dtype=float), posinf=0)
    if not errors:
        return
    axes.errorbar(
        x,
        y,
        **errors,
        fmt="none",
        ecolor=bar_colour,
        capthick=scale,
        elinewidth=scale,
        capsize=3 * scale,
        zorder=layer,
    )


def _draw_texts(axes: Axes, trace: Trace, x: Floats, y: Floats, size: Size) -> list[Annotation]:
    """Draw a trace's texts if they all fit, and return those that still need a place.

    These are the texts beside points. Values on bars stay where they are.
    """
    # The em spaces make room on screen only.
    texts = [
        unescape(str(text).replace("\u2003", "").replace("<br>", "\n")) for text in trace["text"]
    ]
    # Values on bars say what share of the plot's width a bar has.
    bar_share = trace.get("meta", {}).get("share")
    share = bar_share if bar_share else 1
    room_pt = share * _PLOT_SHARE * size.width_mm / MM_PER_INCH * POINTS_PER_INCH
    longest = max((len(text) for text in texts), default=0)
    if size.letter_pt * longest > room_pt:
        return []

    colours = np.broadcast_to(trace.get("textfont", {}).get("color", ""), len(texts))
    sides = np.broadcast_to(trace.get("textposition", ""), len(texts))
    annotations = []
    for text, text_colour, side, at_x, at_y in zip(texts, colours, sides, x, y, strict=True):
        if not text.strip():
            continue
        annotation = axes.annotate(
            text,
            xy=(at_x, at_y),
            xytext=(0, 0),
            textcoords="offset points",
            ha="center",
            va="bottom" if side.startswith("top") else "center",
            color=colour(text_colour),
            zorder=_TEXT_LAYER,
            in_layout=False,
            linespacing=1,
        )
        annotations.append(annotation)
    are_beside_points = "textposition" in trace and not bar_share
    return annotations if are_beside_points else []
