"""Draws the kinds of Plotly trace that the page uses."""

from collections.abc import Sequence
from html import unescape
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.text import Annotation

from .looks import DASHES, SYMBOLS, Trace, colour, set_apart
from .sizes import Size

_SPARSE_MARKERS = 6
# A digit is about this share of the text's height wide.
_DIGIT = 0.55


def draw(
    axes: Axes, traces: Sequence[Trace], grouped: bool, size: Size
) -> tuple[list[tuple[Artist, str]], list[Annotation]]:
    """Return the entries of the legend, and the labels that still need a free place."""
    set_apart(traces)
    bars, entries, labels = [trace for trace in traces if trace["type"] == "bar"], [], []
    for layer, trace in enumerate(traces, 2):
        x, y = (np.array(trace[name], dtype=float) for name in "xy")
        mode, artist = trace.get("mode", ""), None
        if trace["type"] == "bar":
            place = ([bar is trace for bar in bars].index(True), len(bars)) if grouped else (0, 1)
            artist = _bars(axes, trace, x, y, place, layer)
            _error_bars(axes, trace, x, y, "black", size.scale, layer)
        elif trace.get("fill"):
            axes.fill(x, y, color="0.92", linewidth=0, zorder=0)
        elif mode != "text":
            artist = _points(axes, trace, x, y, size.scale, layer)
        if "text" in mode:
            labels += _texts(axes, trace, x, y, size)
        if artist is not None and trace.get("showlegend", True):
            entries.append((artist, unescape(trace["name"])))
    return entries, labels


def _bars(axes: Axes, trace: Trace, x: Any, y: Any, place: tuple[int, int], layer: int) -> Any:
    (index, count), marker = place, trace["marker"]
    width = np.divide(trace.get("width", 0.8 * np.diff(x).min(initial=np.inf)), count)
    return axes.bar(
        x + width * (index - (count - 1) / 2),
        np.nan_to_num(y),
        width,
        trace.get("base", 0),
        color=to_rgba(colour(marker["color"]), marker.get("opacity", 1)),
        hatch=trace.get("hatch"),
        hatchcolor="black" if marker.get("opacity", 1) < 1 else "white",
        linewidth=0,
        zorder=layer,
    )


def _points(axes: Axes, trace: Trace, x: Any, y: Any, scale: float, layer: int) -> Artist:
    line, marker, mode = trace.get("line", {}), trace.get("marker", {}), trace["mode"]
    symbol, hollow, _ = (marker.get("symbol") or "circle").partition("-open")
    shape, factor = SYMBOLS.get(symbol, SYMBOLS["circle"])
    paint = colour(marker.get("color") or line.get("color"))
    _error_bars(axes, trace, x, y, paint, scale, layer)
    [artist] = axes.plot(
        x,
        y,
        color=colour(line.get("color")),
        linestyle=DASHES[line.get("dash") or "solid"] if "lines" in mode else "none",
        linewidth=min(line.get("width", 1.5), 2.4) * scale * 1.1,
        marker=shape if "markers" in mode else "none",
        markersize=min(marker.get("size", 6), 18) * factor * scale,
        markerfacecolor=("white" if "lines" in mode else "none") if hollow else paint,
        markeredgecolor=paint,
        markeredgewidth=1.4 * scale if hollow else 0,
        markevery=max(len(x) // _SPARSE_MARKERS, 1) if trace.get("sparse") else 1,
        zorder=layer,
    )
    return artist


def _error_bars(
    axes: Axes, trace: Trace, x: Any, y: Any, paint: Any, scale: float, layer: int
) -> None:
    lengths = {name: trace.get(f"error_{name}", {}).get("array") for name in "xy"}
    errors: dict[str, Any] = {
        f"{name}err": np.nan_to_num(np.array(values, dtype=float), posinf=0)
        for name, values in lengths.items()
        if values is not None
    }
    if errors:
        look: dict[str, Any] = {"elinewidth": scale, "capsize": 3 * scale, "zorder": layer}
        axes.errorbar(x, y, **errors, fmt="none", ecolor=paint, capthick=scale, **look)


def _texts(axes: Axes, trace: Trace, x: Any, y: Any, size: Size) -> list[Annotation]:
    """Texts beside points are returned to be placed. Values on bars stay put, if they fit."""
    lines = (str(text).replace("\u2003", "").replace("<br>", "\n") for text in trace["text"])
    texts, share = list(map(unescape, lines)), trace.get("meta", {}).get("share")
    room = (share or 1) * 0.85 * size.width_mm / 25.4 * 72
    if _DIGIT * size.text_pt * max(map(len, texts), default=0) > room:
        return []
    paints = np.broadcast_to(trace.get("textfont", {}).get("color", ""), len(texts))
    sides = np.broadcast_to(trace.get("textposition", ""), len(texts))
    made = [
        axes.annotate(
            text, (across, up), (0, 0), textcoords="offset points", ha="center",
            va="bottom" if side.startswith("top") else "center",
            color=colour(paint), zorder=1000, in_layout=False, linespacing=1,
        )
        for text, paint, side, across, up in zip(texts, paints, sides, x, y, strict=True)
        if text.strip()
    ]  # fmt: skip
    return made if "textposition" in trace and not share else []
