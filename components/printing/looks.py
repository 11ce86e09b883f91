"""Plotly's colours, dashes and symbols in Matplotlib's terms, told apart without colour."""

import re
from collections.abc import Sequence
from typing import Any

from matplotlib.colors import is_color_like

from ..figures.style import BASELINE, Trace
from ..figures.themes import palette

#: Matplotlib's line style for each of Plotly's: an offset, and the lengths of dashes and gaps.
DASHES: dict[str, Any] = {
    "solid": "-",
    "dash": (0, (4, 2)),
    "dot": (0, (1, 1.6)),
    "dashdot": (0, (5, 1.5, 1, 1.5)),
    "longdash": (0, (9, 2.5)),
    "longdashdot": (0, (9, 1.5, 1, 1.5, 1, 1.5)),
}
#: Matplotlib's marker for each of Plotly's, and the factor that gives it its area on screen.
SYMBOLS = {
    "circle": ("o", 1),
    "square": ("s", 0.95),
    "triangle-up": ("^", 1.1),
    "diamond": ("D", 0.9),
    "triangle-down": ("v", 1.1),
    "x": ("X", 1.1),
    "star": ("*", 1.6),
    "cross": ("P", 1.1),
    "pentagon": ("p", 1.1),
    "hexagon": ("h", 1.1),
    "triangle-left": ("<", 1.1),
    "triangle-right": (">", 1.1),
}
# A sign that is repeated more often gives a denser pattern.
_HATCHES = ("", "/" * 6, "." * 6, "\\" * 6, "x" * 4)


def colour(value: str | None) -> Any:
    """Return Matplotlib's colour for a token, or for a user's own colour as CSS writes it.

    A token has its colour of the light theme, whichever theme the page has. What is unknown is
    black.
    """
    if not value:
        return "black"
    value = palette().get(value, value)
    if match := re.fullmatch(r"rgba?\((.*)\)", value):
        red, green, blue, *opacity = map(float, match[1].split(","))
        return red / 255, green / 255, blue / 255, *opacity
    return value if is_color_like(value) else "black"


def set_apart(traces: Sequence[Trace]) -> None:
    """Give lines that only colour tells apart other symbols or dashes, and bars hatching."""
    in_legend = [trace for trace in traces if trace.get("showlegend", True)]
    _hatch_bars(in_legend)
    _vary_lines(in_legend)


def _hatch_bars(traces: Sequence[Trace]) -> None:
    """Give each trace of bars its own ``hatch``, except for the pale ones in the background."""
    bars = [
        trace for trace in traces if trace["type"] == "bar" and trace["marker"]["color"] != BASELINE
    ]
    for index, trace in enumerate(bars):
        trace["hatch"] = _HATCHES[index % len(_HATCHES)]


def _vary_lines(traces: Sequence[Trace]) -> None:
    """Give each line a pair of dash and symbol that no earlier line has, while there is one."""
    used: set[tuple[str, str]] = set()
    for trace in traces:
        if "lines" not in trace.get("mode", ""):
            continue
        line = trace.setdefault("line", {})
        marker = trace.setdefault("marker", {})
        has_markers = "markers" in trace["mode"]

        # The line's own look comes first. One without markers tries other dashes before symbols.
        own_dash = dash_of(line)
        if has_markers:
            options = [(own_dash, marker.get("symbol", "circle"))]
        else:
            options = [(dash, "") for dash in (own_dash, *DASHES)]
        options += [(own_dash, symbol) for symbol in SYMBOLS]
        unused = [option for option in options if option not in used]
        dash, symbol = unused[0] if unused else options[0]

        used.add((dash, symbol))
        line["dash"] = dash
        marker["symbol"] = symbol
        if symbol and not has_markers:
            # ``sparse`` asks `traces.draw` for a marker at only a few of the points.
            trace.update(mode="lines+markers", sparse=True)
            marker.update(color=line.get("color"), size=7)


def dash_of(line: dict[str, Any]) -> str:
    """Return the name of a line's dash, which a solid line may leave out or set to None."""
    return line["dash"] if line.get("dash") else "solid"
